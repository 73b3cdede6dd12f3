"""Charts of the real pulsars' masses."""
