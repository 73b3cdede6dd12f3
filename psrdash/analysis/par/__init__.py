"""From a par file to the scenario of a forecast."""
