"""Growth in continuous time."""
