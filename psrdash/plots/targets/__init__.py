"""Charts and the report of a list of targets."""
