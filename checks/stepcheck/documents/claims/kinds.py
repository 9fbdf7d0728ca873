"""The kinds of claim, in the order in which they are tried. The later ones are the more specific."""

from stepcheck.documents.claims import announced, approximation, arrow, inequality, limit, rewriting, row
from stepcheck.documents.claims.interface import ClaimKind
from stepcheck.documents.claims.stated import (
    augmented,
    component,
    congruence,
    derived,
    diffusions,
    eigen,
    equilibrium,
    evolution,
    field,
    implicit,
    interval,
    inverse,
    optimum,
    probability,
    quantity,
    reduction,
    residue,
    series,
    solution,
    stability,
    table,
    transform,
    worked,
)
from stepcheck.documents.link import Link

KINDS: tuple[ClaimKind, ...] = (
    arrow,
    inequality,
    announced,
    limit,
    worked,
    rewriting,
    approximation,
    row,
    stability,
    optimum,
    solution,
    equilibrium,
    evolution,
    derived,
    implicit,
    interval,
    *probability.KINDS,
    *diffusions.KINDS,
    *(reduction, augmented, eigen, inverse, field, component, series, transform, residue, congruence, table),
)


def kinds_of(link: Link) -> list[ClaimKind]:
    """A link with units has one kind only, since the others would strike them out."""
    return [quantity] if quantity.recognises(link) else [each for each in KINDS if each.recognises(link)]
