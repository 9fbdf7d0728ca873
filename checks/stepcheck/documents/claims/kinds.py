"""The kinds of claim, in the order in which they are tried. The later ones are the more specific."""

from stepcheck.documents.claims import announced, approximation, arrow, inequality, limit, rewriting, row
from stepcheck.documents.claims.interface import ClaimKind
from stepcheck.documents.claims.stated import diffusions, probability, solution

KINDS: tuple[ClaimKind, ...] = (
    arrow,
    inequality,
    announced,
    limit,
    rewriting,
    approximation,
    row,
    solution,
    *probability.KINDS,
    *diffusions.KINDS,
)
