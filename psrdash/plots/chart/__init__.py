"""A chart as plain data, and its renderers for print and for tables."""
