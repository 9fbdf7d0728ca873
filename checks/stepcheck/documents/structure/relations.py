"""The signs that a chain may have between two members, by kind."""

EQUALS = ("=", "≡")
DEFINES = (":=", "=:")
INEQUALITIES = ("<", "<=", ">", ">=", "!=")
ARROWS = ("=>", "<=>", "<==")
APPROXIMATELY = "≈"
PROPORTIONAL = "∝"
PARALLEL = "∥"
"""Between resistances it is an operation, so that its members are no values of the chain."""
TENDS = "->"
CHECKED = (*EQUALS, APPROXIMATELY, *INEQUALITIES, *ARROWS)
