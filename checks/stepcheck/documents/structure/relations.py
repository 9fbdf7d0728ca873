"""The signs that a chain may have between two members, by kind."""

EQUALS = ("=", "≡")
DEFINES = (":=", "=:")
INEQUALITIES = ("<", "<=", ">", ">=", "!=")
ARROWS = ("=>", "<=>", "<==")
APPROXIMATELY = "≈"
TENDS = "->"
CHECKED = (*EQUALS, APPROXIMATELY, *INEQUALITIES, *ARROWS)
