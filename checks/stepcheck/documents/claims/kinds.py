"""The kinds of claim, in the order in which they are tried. The later ones are the more specific."""

from stepcheck.documents.claims import (
    announced,
    approximation,
    arrow,
    inequality,
    limit,
    repeated,
    rewriting,
    row,
    terms,
)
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
    extremum,
    far_value,
    field,
    implicit,
    instance,
    interval,
    inverse,
    iterate,
    joint_optimum,
    limiting_case,
    optimum,
    probability,
    quantity,
    rate,
    reduction,
    residue,
    series,
    solution,
    stability,
    table,
    transform,
    vector_slope,
    worked,
)
from stepcheck.documents.link import Link
from stepcheck.documents.structure.relations import PROPORTIONAL

KINDS: tuple[ClaimKind, ...] = (
    arrow,
    inequality,
    announced,
    limit,
    worked,
    rewriting,
    approximation,
    row,
    repeated,
    terms,
    stability,
    optimum,
    joint_optimum,
    extremum,
    solution,
    equilibrium,
    evolution,
    derived,
    rate,
    vector_slope,
    implicit,
    interval,
    instance,
    iterate,
    limiting_case,
    far_value,
    *probability.KINDS,
    *diffusions.KINDS,
    *(reduction, augmented, eigen, inverse, field, component, series, transform, residue, congruence, table),
)


def kinds_of(link: Link) -> list[ClaimKind]:
    """A link with units or with ∝ has one kind only, since the others would misread it."""
    if link.relation == PROPORTIONAL:
        return [diffusions.scale]
    return [quantity] if quantity.recognises(link) else [each for each in KINDS if each.recognises(link)]
