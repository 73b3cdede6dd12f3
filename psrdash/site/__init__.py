"""The static site: views of the live pages, computed beforehand for every stop of each control."""
