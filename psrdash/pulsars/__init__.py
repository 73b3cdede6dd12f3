"""The record of a real pulsar, and what its measurements mean."""
