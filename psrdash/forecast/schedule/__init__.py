"""A budget of hours placed where it shrinks the mass error most."""
