"""Interacting species and patches."""
