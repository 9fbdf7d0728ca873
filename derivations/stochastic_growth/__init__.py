"""Stochastic population growth."""
