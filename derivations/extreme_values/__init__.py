"""Extreme values."""
