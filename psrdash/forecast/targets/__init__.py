"""Many binaries on one telescope: each one's chance against hours, and how to share the hours."""
