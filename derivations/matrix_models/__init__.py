"""Matrix models."""
