"""The population model, its prior and its likelihood."""
