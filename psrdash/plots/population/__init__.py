"""Charts of a population fit."""
