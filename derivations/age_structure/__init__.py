"""Age-structured populations."""
