"""Charts of one binary's forecast."""
