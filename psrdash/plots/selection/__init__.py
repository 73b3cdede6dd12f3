"""Charts of what gets through a survey."""
