"""An equation that is said to come from others: by rearranging, by substituting or by differentiating."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import sympy as sp

from stepcheck import notation
from stepcheck.claims import Claim
from stepcheck.documents import thresholds, triage
from stepcheck.documents.claims.interface import Failure, Finding, Form
from stepcheck.documents.claims.stated import ties
from stepcheck.documents.claims.stated.frame import Frame, frames, is_plain, leniently, names_of, stand_in
from stepcheck.documents.claims.stated.zeros import Point, constants_of_integration, quoted, solved
from stepcheck.documents.context.model import Kind, Premise, Reach, Where
from stepcheck.documents.context.origins import defined, is_bound, is_supposed, sides_of, whole
from stepcheck.documents.link import Link, Position
from stepcheck.documents.variants.check import Check
from stepcheck.documents.variants.decimals import has_decimals
from stepcheck.documents.variants.variant import Variant
from stepcheck.documents.words import Cue
from stepcheck.notation import tree
from stepcheck.notation.tree import Node
from stepcheck.symbolic import states, trees
from stepcheck.symbolic.algebra import tidy
from stepcheck.symbolic.expressions import symbols_of
from stepcheck.symbolic.states import PRIME, Occurrence
from stepcheck.symbolic.substitution import linear_solution

_VARIABLES = (tree.Name("x"), tree.Name("t"))


def _own(link: Link) -> Node:
    return tree.Group("", "", (link.left.node, link.right.node))


def recognises(link: Link) -> bool:
    if (
        link.relation != "="
        or link.position is Position.LATER
        or is_supposed(link.words)
        or not link.premises
    ):
        return False
    if states.named_by(link.left.node) and not trees.has_rate(link.left.node):
        return False
    return bool(_sources(link))


def _sources(link: Link) -> list[Premise]:
    """Those that are cited or put into each other, or else the one before."""
    own = {link.left.node, link.right.node}
    before = [
        each
        for each in link.premises
        if each.relations and not (each.after or is_bound(each)) and {each.left, each.right} != own
    ]
    cited = [each for each in before if each.cited]
    near = [
        each
        for each in before
        if not each.cited and each.reach is Reach.NEAR and each.sentences <= thresholds.ADJACENT
    ]
    if link.words.find(Cue.SUBSTITUTE, Where.CLAUSE, Where.BEFORE):
        found = [*cited, *(each for each in near if not each.sentences)]
        found += [each for each in near if each not in found][: max(2 - len(found), 0)]
    elif cited or link.words.find(Cue.REARRANGE, Where.CLAUSE, Where.BEFORE) or states.changing(_own(link)):
        found = cited or near[:1]
        if (
            not cited
            and near[1:]
            and near[0].sentences == near[1].sentences
            and not (
                states.changing(_own(link))
                or (near[0].words.find(Cue.CONSEQUENCE, Where.CLAUSE) is not None and near[0].sentences == 0)
            )
        ):
            found = near[:2] if near[1].is_equation else found
        if (
            found[:1] == near[:1]
            and near[1:]
            and states.changing(whole(near[0]))
            and not states.changing(whole(near[1]))
        ):
            found = near[:2] if states.names_in(whole(near[1])) <= states.names_in(whole(near[0])) else found
    else:
        found = []
    return (
        found if len(found) <= thresholds.LARGEST_SYSTEM and all(each.is_equation for each in found) else []
    )


class Jets:
    """A name for each derivative, so that differentiating is algebra."""

    def __init__(self, link: Link, sources: Sequence[Premise]) -> None:
        everything = tree.Group("", "", (_own(link), *map(whole, sources)))
        self.states = states.changing(everything)
        dependent = (tree.Name(each.name) for each in link.declared(Kind.DEPENDENT) if self.states)
        bare = [each for each in dependent if each in states.names_in(everything)]
        self.states = tuple(dict.fromkeys((*self.states, *bare)))
        found = list(states.occurrences(everything, self.states))
        named = {name for each in found for name in each.by} - {PRIME}
        usual = [
            each for each in _VARIABLES if each in states.names_in(everything) and each not in self.states
        ]
        self.variable = notation.parse(min(named)) if named else usual[0] if usual else stand_in(0)
        self.order = max((len(each.by) for each in found), default=0)
        given = (
            len(each.by) for source in sources for each in states.occurrences(whole(source), self.states)
        )
        self.lacking = self.order - max(given, default=0)
        """How often the sources have to be differentiated."""
        self.fits = (
            len(named) <= 1
            and states.STEP not in named
            and (bool(named) or len(usual) < 2)
            and self.order <= 2
            and all(each.at in ((), (self.variable,)) for each in found)
        )
        self.names = [
            self._name(Occurrence(state, (PRIME,) * order))
            for state in self.states
            for order in range(self.order + 1)
        ]

    def _name(self, found: Occurrence) -> Node:
        return stand_in(1 + 3 * self.states.index(found.state) + len(found.by)) if found.by else found.state

    def plain(self, node: Node) -> Node:
        return states.with_occurrences(node, self.states, self._name)

    def derivative(self, gap: sp.Expr, variable: sp.Symbol, symbols: Sequence[sp.Symbol]) -> sp.Expr:
        steps = (pair for at, pair in enumerate(pairwise(symbols)) if (at + 1) % (self.order + 1))
        return gap.diff(variable) + sp.Add(*(gap.diff(lower) * higher for lower, higher in steps))


def _points(
    frame: Frame, gaps: Sequence[sp.Expr], wanted: sp.Basic, first: Sequence[sp.Symbol]
) -> list[Point]:
    """The solutions, with one unknown for each equation; rather those that the result no longer has."""
    at: Point = {}
    for number, written in enumerate(gaps):
        gap = tidy(written, at)
        if frame.agree(gap, sp.S.Zero):
            continue
        symbols = sorted(
            symbols_of(gap), key=lambda each: (each not in first, wanted.has(each) == (len(gaps) > 1))
        )
        linear = ((each, linear_solution(gap, each)) for each in symbols)
        name, value = next(
            (
                (name, value)
                for name, value in linear
                if value is not None and (value != 0 or len(symbols) == 1)
            ),
            (None, None),
        )
        if name is not None:
            at = {key: tidy(each, {name: value}) for key, each in at.items()} | {name: value}
            continue
        roots = solved(frame, [gap], symbols[:1]) if number == len(gaps) - 1 and symbols else None
        return [{key: tidy(each, root) for key, each in at.items()} | root for root in roots or ()]
    return [at] if at else []


@leniently
def examine(check: Check) -> Iterator[Finding]:
    link, sources = check.link, _sources(check.link)
    jets = Jets(link, sources)
    if (
        not jets.fits
        or (jets.lacking and len(sources) > 1)
        or (link.is_naming and not jets.states and not sources[0].cited)
    ):
        return
    sides = [
        jets.plain(side)
        for each in sources
        for side in ((each.left, each.right) if jets.lacking or defined(each) else sides_of(each))
    ]
    nodes = [jets.plain(link.left.node), jets.variable, *jets.names, *sides]
    for frame in frames(
        check,
        nodes,
        unknowns=(jets.variable, *jets.names),
        without=sources,
        result=jets.plain(link.right.node),
    ):
        left, variable, *rest = frame.exprs
        symbols, written = rest[: len(jets.names)], rest[len(jets.names) :]
        if (
            not is_plain(left, *frame.values, *written)
            or frame.values[1:]
            or frame.agree(left, frame.values[0])
        ):
            return
        gaps = [lhs - rhs for lhs, rhs in zip(written[::2], written[1::2], strict=True)]
        for each in (variable, *symbols) if jets.lacking else ():
            frame.expand(gaps[0], each)
        gaps = [*map(frame.put, gaps)]
        for _ in range(jets.lacking):
            gaps.insert(0, jets.derivative(gaps[0], variable, symbols))
        frame.reconcile(gaps, [left, *frame.values, variable, *symbols])
        yield from _compared(frame, jets, sources, frame.put(left), [*map(frame.put, gaps)], symbols)
        return


def _compared(
    frame: Frame,
    jets: Jets,
    sources: Sequence[Premise],
    left: sp.Expr,
    gaps: list[sp.Expr],
    symbols: Sequence[sp.Symbol],
) -> Iterator[Finding]:
    check, link = frame.check, frame.check.link
    right = frame.put(frame.values[0])
    both = sp.Tuple(left, right)
    if not names_of(both) <= names_of(*gaps) or not names_of(both):
        return
    rates = [each for number, each in enumerate(symbols) if number % (jets.order + 1)]
    attempts = (
        [gaps[-2::-1], gaps[-2::-1] + gaps[-1:]]
        if jets.lacking
        else [sorted(gaps, key=lambda each: (not each.has(*rates), sp.count_ops(each)))]
    )
    verb = "differentiating" if jets.lacking else ""
    source = f"{verb} {quoted(sources)}".strip()
    claims: list[Claim] = []
    points: list[Point] = []
    for equations in attempts:
        found = _points(frame, equations, both, rates)
        claim = frame.claim([(tidy(left, at), tidy(right, at)) for at in found]) if found else None
        if claim is not None and check.look(claim) and check.holds(claim):
            yield frame.outcome(claim, sources, f"it follows from {source}")
            return
        if claim is not None:
            claims, points = [claim], found
        elif not (points and _is_coprime(tidy(left - right, points[0]), gaps[-1])):
            return
    # To divide by a factor drops solutions, and to integrate or to exponentiate renames a constant.
    if not claims or any(
        check.look(frame.claim([(tidy(left, at), tidy(right, at))])) is not False for at in points
    ):
        return
    if not jets.lacking and len(sources) == 1 and constants_of_integration(link, gaps[0]):
        return
    if jets.lacking and (defined(sources[0]) and link.is_naming and len(jets.states) == 1):
        return
    tie = _tie(link, sources, differentiating=bool(jets.lacking))
    unknowns = [*jets.states] if jets.lacking else []
    if (
        not tie
        or has_decimals(link)
        or frame.is_in_doubt(sources, unknowns)
        or (len(sources) == 1 and not jets.lacking and names_of(both) != names_of(*gaps))
    ):
        return

    if (
        len(sources) == 1
        and not (jets.states or sources[0].cited)
        and len(names_of(both)) > 1
        and all(gaps[0].diff(each).is_number for each in symbols_of(both))
    ):
        return  # The two may be rows of a linear system.

    def build(variant: Variant) -> Claim | None:
        node = variant.reading.nodes[1]
        edited = variant.rhs if node == link.right.node else None
        if states.changing(link.right.node) and edited is not None:
            return None
        values = [each for each in frame.values_of(variant) if is_plain(each) and not frame.agree(left, each)]
        return frame.claim([(tidy(left, at), tidy(values[0], at)) for at in points]) if values else None

    failure = Failure(
        check,
        frame.variant,
        Form.RESULT,
        triage.RESULT,
        claims[0],
        build,
        (*sources, *frame.used),
        f"it does not follow from {source}",
        tie,
    )
    value = (
        tidy(left, (_points(frame, attempts[0][: jets.lacking or 1], both, rates) or [{}])[0])
        if left in rates
        else None
    )
    if value is not None and not value.has(*rates):
        failure = replace(failure, value=sp.factor(value))
    sure = link.phrasing.commented or value is not None or len(names_of(both)) == 1
    sure = sure or any(_terms(left - right) == _terms(each) for each in gaps)
    if (
        sure
        or (all(each.cited for each in sources) and link.words.find((Cue.SUBSTITUTE, Cue.REARRANGE)))
        or failure.repair()
    ):
        yield failure


def _is_coprime(residual: sp.Expr, curve: sp.Expr) -> bool:
    """Whether a rational function cannot vanish all along an algebraic curve, or a part of it."""
    top = residual.as_numer_denom()[0]
    return bool(top.is_polynomial() and curve.is_polynomial() and sp.gcd(top, curve).is_number)


def _terms(gap: sp.Expr) -> set[sp.Expr]:
    """Without their coefficients. Equations that have the same ones differ by a sign or a number."""
    return {each.as_coeff_Mul()[1] for each in sp.Add.make_args(sp.expand(gap))}


def _tie(link: Link, sources: Sequence[Premise], *, differentiating: bool) -> str:
    if link.phrasing.commented:
        return ties.quoting(link, sources, "", named=False)
    if (
        not ties.is_offered(link)
        or link.phrasing.unread <= thresholds.ADJACENT
        or link.words.find(Cue.INTEGRATE)
    ):
        return ""
    word = link.words.find(Cue.DIFFERENTIATE, Where.CLAUSE, Where.BEFORE)
    if word and not differentiating and not link.is_naming:
        return ""
    before = link.phrasing.before
    spoken = word or link.words.find((Cue.SUBSTITUTE, Cue.REARRANGE), Where.CLAUSE, Where.BEFORE)
    drawn = ties.drawn(link, directly=True) or (
        spoken.text if spoken and before and before[0].text in ",:" else ""
    )
    if not (spoken or link.is_naming or all(each.cited for each in sources)):
        return ""
    loose = [each for each in sources if not each.cited]
    return ties.quoting(link, loose or sources, drawn, named=False)
