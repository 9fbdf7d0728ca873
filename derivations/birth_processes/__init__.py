"""Birth processes."""
