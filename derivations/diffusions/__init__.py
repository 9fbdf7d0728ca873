"""Diffusion approximations."""
