"""What `check` and `plan` share: their inputs, and how they print a forecast."""
