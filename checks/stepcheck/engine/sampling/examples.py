"""Hypothesis strategies for the points that meet a claim's assumptions.

Every number is made of booleans. Into draws of any other type Hypothesis mixes constants from whatever
local modules are loaded, so that a verdict would depend on them, and it writes `.hypothesis/` to keep them.
"""

from __future__ import annotations

from functools import partial
from itertools import accumulate
from operator import xor

from flint import fmpq
from hypothesis import strategies as st

from stepcheck.engine.evaluation.values import Value
from stepcheck.engine.sampling.domains import Domain
from stepcheck.engine.sampling.sampler import Candidate
from stepcheck.engine.sampling.space import Space

_PLACES = 18
_EXPONENTS = {False: (0, 1, 2, -1, -2, 3, 1, -3), True: (0, -1)}
_LARGEST_WHOLE = {False: (2**6, 2**9, 2**12, 2**12), True: (2**4,)}
"""Both by whether the values are to be mild. The spot checks have seen to small and to extreme ones."""
_LARGEST_SIZE = 2**4


def _below(bound: int) -> st.SearchStrategy[int]:
    """Whole numbers below a power of 2, in Gray's code, so that one flip reaches either neighbour."""
    return st.tuples(*[st.booleans()] * (bound - 1).bit_length()).map(
        lambda bits: sum(bit << place for place, bit in enumerate(reversed(list(accumulate(bits, xor)))))
    )


def numbers(domain: Domain, *, mild: bool = False) -> st.SearchStrategy[Value]:
    """Values in a variable's range, of many sizes or else `mild` ones. They shrink towards 1."""
    one_sided = (domain.low is None) != (domain.high is None) or domain.size
    sides = st.just(False) if one_sided else st.booleans()
    if domain.integer:
        bounds = (_LARGEST_SIZE,) if domain.size else _LARGEST_WHOLE[mild]
        sizes = _below(len(bounds)).flatmap(lambda scale: _below(bounds[scale]))
        return st.builds(partial(_whole, domain), sides, sizes)
    exponents = _below(len(_EXPONENTS[mild])).map(_EXPONENTS[mild].__getitem__)
    return st.builds(partial(_real, domain), sides, _below(8), exponents, _below(2**_PLACES))


def _whole(domain: Domain, negative: bool, size: int) -> Value:
    nearby = [domain.fit(fmpq(-size if negative else size + 1))]
    nearby += (
        [nearby[0] + side * k for k in range(1, 20) for side in (1, -1)] if nearby[0] not in domain else []
    )
    return next((each for each in nearby if each in domain), nearby[0])


def _real(domain: Domain, negative: bool, fineness: int, exponent: int, digits: int) -> Value:
    """With a `fineness` of 0 it is whole if it can be, since exceptions tend to lie there."""
    share, low, high = fmpq(digits, 2**_PLACES), domain.low, domain.high
    size = (1 + 9 * share) * fmpq(10) ** exponent
    if low is not None and high is not None:
        inset = (high - low) / 2 * (1 - share) * fmpq(10) ** min(exponent, 0)
        value = high - inset if negative else low + inset
    elif low is not None or high is not None:
        value = low + size if low is not None else high - size
    else:
        value = -size if negative else size
    whole = fmpq(value.floor())
    return whole if fineness == 0 and whole in domain else domain.fit(value)


def candidates(space: Space, *, mild: bool = False) -> st.SearchStrategy[Candidate]:
    """What `Sampler.near` makes an admissible point of."""
    names = [name for name in space.symbols if name not in space.random]
    values = st.tuples(*(st.tuples(st.just(name), numbers(space.domains[name], mild=mild)) for name in names))
    turns = _below(2**10 if space.has_entries else len(space.branches))
    return st.tuples(values, turns).map(Candidate._make)
