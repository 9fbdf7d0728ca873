"""Extinction."""
