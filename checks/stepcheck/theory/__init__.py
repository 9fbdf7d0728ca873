"""Population models as plain functions on SymPy objects, computed from their definitions."""
