"""Tokens to a tree: the grammar in `parser`, and a module for each family of constructs."""
