"""Serving the dashboard: its `site`, one `process` of it, and the `dispatch` among several."""
