"""The signs that a chain may have between two members, by kind."""

EQUALS = ("=", "≡")
DEFINES = (":=", "=:")
INEQUALITIES = ("<", "<=", ">", ">=", "!=")
ARROWS = ("=>", "<=>", "<==")
APPROXIMATELY = "≈"
PROPORTIONAL = "∝"
TENDS = "->"
CHECKED = (*EQUALS, APPROXIMATELY, *INEQUALITIES, *ARROWS)
