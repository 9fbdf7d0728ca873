"""A value put to the equations that it is said to solve. Roots, equilibria and optima all come to this."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import sympy as sp

from stepcheck import solving
from stepcheck.claims import Claim, Relation
from stepcheck.display import show
from stepcheck.documents import thresholds
from stepcheck.documents.claims.interface import Failure
from stepcheck.documents.claims.stated.frame import Frame, Sides, Trial, is_plain, names_of
from stepcheck.documents.context.model import SENTENCE, Premise, Where
from stepcheck.documents.link import Link
from stepcheck.documents.structure.relations import APPROXIMATELY
from stepcheck.documents.variants.decimals import decimals_in
from stepcheck.documents.words import Cue
from stepcheck.notation import is_name, tree
from stepcheck.results import Outcome
from stepcheck.symbolic import trees
from stepcheck.symbolic.algebra import substituted
from stepcheck.symbolic.constants import Setting, added_constants, is_constant_name
from stepcheck.symbolic.expressions import TRIGONOMETRIC, is_modest, symbols_of
from stepcheck.symbolic.figures import Figure, figure_of

Point = dict[sp.Symbol, sp.Expr]


def quoted(sources: Sequence[Premise]) -> str:
    return " and ".join(f"`{each.text}`" for each in sources)


def solved(frame: Frame, gaps: Sequence[sp.Expr], unknowns: Sequence[sp.Symbol]) -> list[Point] | None:
    """The real zeros, if they are few and all known."""
    if not all(is_modest(each) for each in gaps):
        return None
    with frame.limited():
        plain = [_without_exponentials(each) if each.has(sp.exp) else each for each in gaps]
        found = solving.solve(
            solving.all_of(*(solving.Comparison(each, "==", sp.S.Zero) for each in plain)), unknowns
        )
        if found is None and gaps[1:] and all(each.is_rational_function(*unknowns) for each in plain):
            found = [
                at for at in sp.solve(plain, unknowns, dict=True) if not sp.Tuple(*at.values()).has(sp.I)
            ]
        return found if found is not None and all(len(each) == len(unknowns) for each in found) else None
    return None


def _without_exponentials(gap: sp.Expr) -> sp.Expr:
    """A factor that is never zero only hides the others from the solver."""
    return sp.Mul(*(each for each in sp.Mul.make_args(sp.factor(gap)) if not isinstance(each, sp.exp)))


def constants_of_integration(link: Link, gap: sp.Expr) -> list[sp.Symbol]:
    """The letters that may be one, and so may stand for another number in the next line."""
    likely = gap.has(sp.log, sp.exp) or link.words.find(Cue.INTEGRATE, *SENTENCE, Where.PREVIOUS)
    added = added_constants(gap, Setting.GENERAL_SOLUTION) + added_constants(-gap, Setting.GENERAL_SOLUTION)
    return [each for each in symbols_of(gap) if is_constant_name(each.name) or (likely and each in added)]


def _letters(names: frozenset[str]) -> set[str]:
    """With all the totals of a sample as one."""
    return {each.partition("(")[0] for each in names}


def is_close(failure: Failure) -> bool:
    """Whether it is so like the right value that it cannot be meant for another thing."""
    if failure.value is not None and names_of(failure.value) and is_plain(failure.variant.rhs, failure.value):
        stated = failure.variant.rhs.doit()
        if is_modest(stated) and sp.cancel((stated / failure.value) ** 2).is_number:
            return True
    return failure.repair() is not None


def by_likeness(failure: Failure | None, *, named: bool = False) -> Failure | None:
    """A failure that only its place ties to its source. Unless it is close, it is in doubt, if `named`."""
    if failure is None or is_close(failure):
        return failure
    return replace(failure, tie="") if named else None


@dataclass
class Problem:
    frame: Frame
    written: Sequence[Sides]
    targets: Sequence[sp.Symbol]
    """The unknowns that the link gives values."""
    sources: tuple[Premise, ...]
    others: Mapping[sp.Symbol, Sequence[sp.Expr]] = field(default_factory=dict)
    """The other unknowns of a system, with the values that the same sentence gives them."""

    @property
    def is_posed(self) -> bool:
        """It is understood, and is no identity, which anything would solve."""
        frame, size = self.frame, len(self.targets)
        parts = [
            part for value in frame.values for part in (value if isinstance(value, sp.Tuple) else [value])
        ]
        sides = [side for pair in self.written for side in pair]
        return (
            len(parts) == size * len(frame.values)
            and all(each.is_Symbol for each in (*self.targets, *self.others))
            and len(set(self.targets)) == size
            and is_plain(*parts, *sides)
            and not sp.Tuple(*parts).has(*self.targets)
            and set(self.targets) <= sp.Tuple(*self.gaps).free_symbols
            and not any(frame.agree(*pair) for pair in self.written)
        )

    @property
    def equations(self) -> list[Sides]:
        return [(self.frame.put(lhs), self.frame.put(rhs)) for lhs, rhs in self.written]

    @property
    def gaps(self) -> list[sp.Expr]:
        return [lhs - rhs for lhs, rhs in self.equations]

    def point(self, value: sp.Basic) -> Point:
        left = self.frame.check.link.left.node
        value = sp.sqrt(value) if isinstance(left, tree.Power) and not is_name(left) else value
        return dict(zip(self.targets, value if isinstance(value, sp.Tuple) else [value], strict=True))

    def _as_stated(self, root: sp.Expr) -> sp.Expr:
        left = self.frame.check.link.left.node
        return root**2 if isinstance(left, tree.Power) and not is_name(left) else root

    def substitution(self, rest: Point | None = None) -> Trial:
        equations = self.equations

        def pose(value: sp.Basic) -> list[Sides]:
            at = (rest or {}) | self.point(value)
            return [(substituted(lhs, at), substituted(rhs, at)) for lhs, rhs in equations]

        return Trial(self.frame, pose, self.sources)

    @cached_property
    def points(self) -> list[Point] | None:
        """The solutions, for as many unknowns as there are equations. Only once the definitions are in."""
        gaps, stated = self.gaps, sp.Tuple(*map(self.frame.put, self.frame.values))
        rest = [each for each in symbols_of(*gaps) if each not in self.targets and not stated.has(each)]
        if len(self.targets) + len(rest) > len(gaps):
            rest = [each for each in rest if each in self.others and len(gaps) > 1]
        return solved(self.frame, gaps, [*self.targets, *rest])

    @property
    def roots(self) -> list[sp.Expr]:
        """The values that the link's one unknown takes among them."""
        points = self.points if len(self.targets) == 1 else None
        return list(dict.fromkeys(self._as_stated(each[self.targets[0]]) for each in points or ()))

    @property
    def _is_partial(self) -> bool:
        """The link gives only one of the unknowns of a system."""
        return len(self.written) > len(self.targets) == 1

    def _among_roots(self) -> Trial:
        roots = self.roots

        def pose(value: sp.Expr) -> list[Sides]:
            nearest = (
                next((each for each in roots if self.frame.agree(value, each)), None) if roots[1:] else None
            )
            return [(value, self.likeliest if nearest is None else nearest)]

        return Trial(self.frame, pose, self.sources)

    def upheld(self, reason: str) -> Outcome | None:
        frame = self.frame
        # Values that are in already may have cancelled the unknown.
        if not self._is_partial and (not frame.used or self.is_posed) and (trial := self._solving()):
            return trial.outcome(reason)
        changed = frame.reconcile([*self.gaps], [*frame.values, *self.targets, *self.others])
        if not self._is_partial:
            if changed and self.is_posed and (trial := self._solving()):
                return trial.outcome(reason)
        elif self.roots:
            if (trial := self._among_roots()).holds and self._is_paired():
                return trial.outcome(reason)
        elif self.points is None and self.others and all(len(each) == 1 for each in self.others.values()):
            if (trial := self.substitution({name: each[0] for name, each in self.others.items()})).holds:
                return trial.outcome(reason)
        claim = self._rounding()
        return frame.outcome(claim, self.sources, reason) if claim and frame.check.holds(claim) else None

    def _solving(self) -> Trial | None:
        """The substitution, if it holds and would not for any other value."""
        trial = self.substitution()
        if not trial.holds:
            return None
        value = self.frame.put(self.frame.values[0])
        shifted = [sp.Rational(7, 5) * each + sp.Rational(1, 7) for each in sp.flatten([value])]
        other = sp.Tuple(*shifted) if isinstance(value, sp.Tuple) else shifted[0]
        return None if all(self.frame.agree(*pair) for pair in trial.pose(other)) else trial

    def _is_paired(self) -> bool:
        """Values that each belong to some solution must belong to the same one."""
        agree, points = self.frame.agree, self.points or []
        mine = [
            at
            for at in points
            if any(agree(at[self.targets[0]], self.frame.put(each)) for each in self.frame.values)
        ]

        def fits(name: sp.Symbol, among: list[Point]) -> bool:
            return any(agree(at[name], each) for at in among if name in at for each in self.others[name])

        return all(fits(name, mine) or not fits(name, points) for name in self.others)

    @property
    def _figure(self) -> Figure | None:
        link = self.frame.check.link
        figure = figure_of(trees.without_unit(link.right.node))
        return figure if figure and (not figure.whole or link.relation == APPROXIMATELY) else None

    def _rounding(self) -> Claim | None:
        """That a root rounds to the figure, or that a continuous function changes its sign so near it."""
        figure = self._figure
        if figure is None or not names_of(*self.gaps) <= names_of(*self.targets, *self.others):
            return None
        value, unit = sp.Rational(figure.value), sp.Rational(figure.unit)
        if self.roots:
            return Claim(self.likeliest, Relation.ROUNDS_TO, value, unit=unit)
        gap, *more = self.gaps
        unbroken = (sp.exp, sp.log, sp.sin, sp.cos)
        broken = gap.as_numer_denom()[1].atoms(sp.Add) or not all(
            isinstance(f, unbroken) for f in gap.atoms(sp.Function)
        )
        if more or broken or not value or len(names_of(gap)) > 1:
            return None
        low, high = (substituted(gap, self.point(value + side * unit / 2)) for side in (-1, 1))
        return Claim(sp.Mul(low, high, evaluate=False), Relation.LE, sp.S.Zero)

    @cached_property
    def likeliest(self) -> sp.Expr:
        """The root that the stated value is nearest to, among those with the same names."""
        value = self.frame.put(self.frame.values[0])
        at = {each: sp.Rational(3 + number, 7) for number, each in enumerate(symbols_of(value, *self.roots))}

        def distance(root: sp.Expr) -> tuple[int, float]:
            gap = abs(sp.N((root - value).xreplace(at)))
            return len(names_of(root) ^ names_of(value)), float(gap) if gap.is_Float else 0.0

        return min(self.roots, key=distance)

    def refuted(self, reason: str, tie: str) -> Failure | None:
        """After `upheld` has found nothing. It takes a solution in just the names that the value has."""
        frame, link = self.frame, self.frame.check.link
        names = names_of(*map(frame.put, frame.values))
        unknowns = names_of(*self.targets, *(self.others if self._is_partial else ()))
        closed = not names and names_of(*self.gaps) <= unknowns
        if len(self.targets) > 1:
            stated = (names_of(*each.values()) == names for each in self.points or ())
            trial = self.substitution()
            fair = (closed or any(stated)) and not decimals_in(link.right.node)
            return trial.failure(reason, tie) if fair and trial.fails else None
        if (
            self.points is None
            and names
            and not self._is_partial
            and names == names_of(*self.gaps) - unknowns
        ):
            if not (tie and (trial := self.substitution()).fails):
                return None
            if (root := self._positive_root()) is not None and names_of(root) == names:
                return trial.failure(f"{reason}, which gives {show(root).text}", tie, root)
            # It could not be solved, so only a small edit shows that the value is meant to solve it.
            return failure if (failure := trial.failure(reason, tie)).repair() else None
        if not (self.roots or (closed and not self._is_partial)) or self._may_be_rounded():
            return None
        periodic = sp.Tuple(*self.gaps).has(*TRIGONOMETRIC) and not names and not frame.values[0].has(sp.pi)
        trial = self._among_roots() if self._is_partial else self.substitution()
        if periodic or not trial.fails:
            return None
        if not self.roots:
            return trial.failure(reason, tie)
        right = self.likeliest
        if _letters(names) != _letters(names_of(right)):
            dropped = [each for each in symbols_of(right) if each.name not in names]
            if not (tie and names and names < names_of(right) and len(dropped) == 1):
                return None
            tie = "" if self._is_special_case(right, dropped[0]) else tie
        shown = ", ".join(
            show(frame.totals.restored(each)).text for each in self.roots[: thresholds.MOST_ROWS]
        )
        failure = trial.failure(f"{reason}, which gives {shown}", tie, sp.factor(right) if names else right)
        figure = self._figure
        if figure is not None and (claim := self._rounding()) is not None:
            return replace(failure, claim=claim)
        return failure

    def _positive_root(self) -> sp.Expr | None:
        """The one root when every name is positive, as it is under a fractional power."""
        gap, *more = self.gaps
        if more or not any(
            each.base.has(*self.targets) for each in gap.atoms(sp.Pow) if not each.exp.is_Integer
        ):
            return None
        positive = {each: sp.Dummy(positive=True) for each in symbols_of(gap)}
        roots = []
        with self.frame.limited():
            roots = sp.solve(gap.xreplace(positive), positive[self.targets[0]])
        back = {dummy: each for each, dummy in positive.items()}
        return self._as_stated(roots[0].xreplace(back)) if len(roots) == 1 else None

    def _is_special_case(self, root: sp.Expr, parameter: sp.Symbol) -> bool:
        """Whether the value is the root with a parameter switched off, or words may have fixed that."""
        link, value = self.frame.check.link, self.frame.put(self.frame.values[0])
        if link.words.find((Cue.IF, Cue.SUPPOSE, Cue.CASE, Cue.SPECIAL), *SENTENCE) or any(
            each.sentences > thresholds.ADJACENT for each in self.sources
        ):
            return True
        return any(self.frame.agree(value, root.xreplace({parameter: each})) for each in (sp.S.Zero, sp.oo))

    def _may_be_rounded(self) -> bool:
        """Whether rounding, here or in the equation, could have taken a figure so far off."""
        link = self.frame.check.link
        figure = figure_of(link.right.node)
        if figure is None:
            return link.relation == APPROXIMATELY or bool(
                decimals_in(link.right.node) and not names_of(*self.frame.values)
            )
        if not self.roots or names_of(self.likeliest):
            return not figure.whole or link.relation == APPROXIMATELY
        exact = link.relation != APPROXIMATELY and figure.whole
        given = decimals_in(*(node for each in (*self.sources, *self.frame.used) for node in each.members))
        if (
            exact
            and not given
            and (self.likeliest.is_Integer or figure.digits < 2)
            and not link.words.find(Cue.ROUNDED)
        ):
            return False
        slack = max(
            figure.rough_unit * 3 / 2, abs(figure.value) * thresholds.CARRIED_ROUNDING if given else 0
        )
        return bool(link.words.find(Cue.ESTIMATE)) or bool(abs(sp.N(self.likeliest) - figure.value) <= slack)
