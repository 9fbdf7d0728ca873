"""Every number that the policy of the document checker rests on, each with its reason."""

# How far things reach, in formulas or in sentences.

NEAR = 8
"""Within so many formulas, a reader still has a fact in mind."""
FRESH = 80
"""After so many formulas a name may have been taken for something else, headings or no headings."""
PASSAGE = 40
"""For so many formulas, a mention of residues, binary numbers or degrees colours what follows."""
ROW_GAP = 4
"""So many formulas may lie between two rows of one solution: the remarks on a step are few."""
SENTENCES_BACK = 6
"""A result is looked for among the equations of so many sentences before it, about a long paragraph."""
ADJACENT = 1
"""What the sentence before says is as good as said of the step itself."""
WORDS_OF_A_NOUN = 4
"""The longest description of a name that is read, as in "arbitrary real wave number"."""
WORDS_OF_A_TIE = 14
"""So many words may part a result from the noun that names it, as in "the solution of this problem is"."""

# How much of the context a step is given. More would slow the search, and hardly ever helps.

LOOK_BACK = 16
VALUES_OF_ONE_NAME = 3
MOST_FACTS = 14
MOST_CONDITIONS = 6
MOST_PREMISES = 8
MOST_ROWS = 3
MOST_BRIDGES = 5
"""The facts that may bring two rows together, if prose lies between them."""
DEFINITION_DEPTH = 3
"""A definition may use another, which uses a third."""
LARGEST_CONDITION = 24
"""In nodes. A larger inequality is a result."""

# The search over variants and edits, counted in evaluations, so that it is the same on every machine.

MOST_READINGS = 6
VARIANTS_OF_FIRST_READING = 20
VARIANTS_OF_A_DEFINITION = 6
"""Most steps that open with a name define it, so they get less."""
VARIANTS_OF_OTHER_READINGS = 4
VARIANTS_OF_A_ROW = 5
READINGS_OF_A_RESULT = 3
MOST_SUBSTITUTIONS = 8
MOST_IDLE = 6
"""Variants in a row that bring no closer two sides that differ in more names than a slip explains."""
MOST_UNSCREENED = 3
"""Variants that the screen cannot evaluate, and that cost the engine a hundred times as much."""
VARIANTS_TO_REPAIR = 2
MOST_EDITS = 80
"""The edit that mends a planted slip is among these in 96 cases of 100 where there is one."""
MOST_RIVAL_EDITS = 24
"""How many more are tried after the first that fits, to say whether it is the only one."""
MOST_EDITS_CHECKED = 12
"""By the engine, where the screen cannot choose among them."""

# Shares of the time limit, as a net under those counts.

SHARE_FOR_A_STEP = 1.5
"""The engine stops a proof at the limit and keeps what it has. The rest is for the search around it."""
SHARE_NESTED = 0.3
"""For integrals within integrals, which mostly take a moment or else all the time that there is."""
SHARE_TO_SCREEN = 0.05
SHARE_UNSCREENED = 0.1
SHARE_FOR_A_MODEL = 0.3
"""To work out a moment, a probability or a differential from the model that the text gives."""
SHARE_FOR_A_FIX = 0.25
SHARE_FOR_ALGEBRA = 0.03
"""For SymPy to solve, factor or work out something. What takes longer is too large to be plain to a reader.
"""
SHARE_FOR_A_TRANSFORM = 0.15
"""For SymPy to find a transform, a residue or a series. Its tables are searched rule by rule."""

# Evidence.

LARGE = 14
"""The size, in nodes, from which two sides do not come within one edit of each other by chance."""
TELLING = 5
"""The size from which a result does not come within one edit of the right one by chance."""
MOST_UNEXPLAINED = 2
"""One edit can exchange a name for another, so it accounts for two names that only one side has."""
NEAR_MISS = 0.08
"""Two numbers that differ by less than this share are not the same quantity in different units."""
OTHER_UNIT = 20
"""Where a word may name a unit, a larger factor is more often a change of unit than a slip."""
AGREEING_ENTRIES = 0.75
"""Matrices that agree in this share of four or more entries are meant to be equal."""
ROUNDED_FROM = 3
"""An input with fewer significant digits, such as 0.5, is taken to be exact."""
MOST_DECIMALS = 12
"""The inputs whose rounding is followed through."""
CARRIED_ROUNDING = 0.02
"""A root that is worked out from rounded figures may be off by this share."""
ROUGH_UNITS = 4
"""A whole number after ≈ may be off by half this many units in its last digit, as in "about 70"."""
HIGHEST_DEGREE = 12
"""No text prints a longer Taylor polynomial."""
SIMPLE_RELATION = 4
"""The terms of a relation that a text might give in words, such as p + q + r = 1."""
FAR_OUT = 20
"""A value beyond which "for large x" holds in any text."""
MISREAD_FROM = 3
"""Authors are nearly always right: this many like failures of a construct, and fewer successes, are ours."""
LARGEST_SYSTEM = 4
"""In equations. A text solves no larger one without a matrix."""
LARGEST_PROBLEM = 400
"""In nodes, for a result with its sources and their definitions."""
LARGEST_EQUATION = 120
"""In operations. A larger one is not solved, and only a quarter of that if it is not linear."""
TABLE_ERROR = 0.004
"""A probability that is read from a table of the normal law, at a rounded z, may be off by this much."""
CARRIED_ERROR = 0.01
"""The share by which a figure may be off, when it is worked out through several rounded ones."""
MOST_EVENTS = 5
"""The probabilities of all their intersections are solved for."""
LARGEST_MATRIX = 12
"""In rows or columns. No text reduces a larger one, or lists its eigenvalues."""
CARRIED_UNITS = 4
"""A figure that was worked out from rounded ones may be off by half this many units in its last digit."""
AGREEING_CELLS = 0.6
"""A column that agrees with its head in this share of the other cells was worked out, not measured."""
ROUNDED_CONSTANTS = 0.01
"""A result with units may be off by this share, since 1.6 km to the mile and 3.14 for π are good enough."""
PORTION = 500
"""Formulas and stretches of prose, at least, that are planned together: about 0.2 s of work."""
