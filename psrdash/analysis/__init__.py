"""Whole tasks that join the science and the shipped data."""
