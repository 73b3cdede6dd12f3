"""Words, tables and files about a list of targets."""
