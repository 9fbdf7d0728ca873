"""Exact reasoning that the proof strategies share: a normal form, and what assumptions imply."""
