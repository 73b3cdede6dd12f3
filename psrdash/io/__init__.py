"""Bytes to records and back. Nothing here computes physics."""
