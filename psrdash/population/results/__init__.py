"""What a finished fit says."""
