"""Growth in discrete time."""
