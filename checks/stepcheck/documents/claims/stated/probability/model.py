"""The random variables of a link, as `theory` takes them, under each convention for their parameters."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from stepcheck import nodes, notation
from stepcheck.documents import thresholds
from stepcheck.documents.claims.interface import Finding
from stepcheck.documents.claims.stated import modelled
from stepcheck.documents.claims.stated.modelled import Comparison, Expectation, Scene, symbol
from stepcheck.documents.claims.stated.probability.conventions import Meaning, meanings
from stepcheck.documents.context.chance.laws import name_of
from stepcheck.documents.context.chance.model import Law
from stepcheck.documents.context.model import Fact, Premise, Reach, Reliance
from stepcheck.documents.link import Link
from stepcheck.documents.variants.check import Check
from stepcheck.documents.words import Cue
from stepcheck.errors import Undetermined
from stepcheck.notation import tree
from stepcheck.symbolic import trees
from stepcheck.symbolic.expressions import vocabulary
from stepcheck.theory import families
from stepcheck.theory.families import Family, X
from stepcheck.theory.variables import Variables, sum_of_copies

_STANDARD = "Z"
_MAY_BE_RANDOM = re.compile(r"^\W*[A-Z]|hat|bar|tilde")
_NOISES = ("epsilon", "varepsilon", "eta", "xi", "zeta", "e", "w", "y")
"""Small letters that are as likely to be random as constant."""


def examined(check: Check, derive: modelled.Derive) -> Iterator[Finding]:
    link = check.link
    said = link.randomness
    definitions = definitions_of(link)
    names = {*_random_names(link), *(name_of(each.left) for each in definitions)}
    random = frozenset(name.rstrip("_") for name in names)
    laws = (*said.laws, *filter(None, [said.own]))
    parameters = [node for law in laws for _, node in law.parameters]
    plain = frozenset().union(*map(trees.mentions, parameters)) - random - trees.CONSTANTS
    context = replace(
        link.context,
        random=link.context.random | random,
        constants=link.context.constants | {name for name in plain if not name.endswith("_")},
        processes=frozenset(),
        dependent=(),
        letters=link.context.letters - random,
        functions=link.context.functions - random,
    )
    argument = trees.mentions(link.left.node.group) if isinstance(link.left.node, tree.Apply) else frozenset()
    kept = random | (frozenset() if trees.has_moment(link.left.node) else argument)
    right = parameters[-1] if link.relation == "~" else link.right.node
    sides = (link.left.node, right, *(each.right for each in definitions))
    # The 1 of "J = 1 if it survives" is one of its values.
    inside = [
        part
        for side in sides[:2]
        for each in tree.walk(side)
        if notation.moment_of(each)
        for part in tree.walk(each)
    ]
    inside += [part for each in definitions for part in tree.walk(each.right)]
    kept |= {
        trees.stem(each) for each in inside if isinstance(each, tree.Name) and trees.is_capital(each)
    } - plain
    return modelled.examined(check, (*sides, *parameters), context, kept, derive)


def _random_names(link: Link) -> set[str]:
    return {name for law in link.randomness.laws for name in (law.name, law.given) if name}.union(
        *link.randomness.independent
    )


def definitions_of(link: Link) -> list[Fact]:
    """The nearest for each variable that is a function of others. `X = ln N` defines N, if X has a law."""
    known, found = _random_names(link), list[Fact]()
    facts = [
        each for each in link.randomness.facts if each.reach <= Reach.OWN and trees.is_variable(each.left)
    ]
    for fact in facts * thresholds.DEFINITION_DEPTH:
        name, right = name_of(fact.left), fact.right
        if name in known and isinstance(right, tree.Function) and right.name in ("ln", "log"):
            if (
                trees.is_variable(inner := trees.unwrapped(right.arguments[0]))
                and name_of(inner) not in known
            ):
                fact = replace(fact, left=inner, right=tree.Power(tree.Name("e"), fact.left))
                name, right = name_of(inner), fact.right
        mentioned = trees.mentions(right) | {f"{each[5:-1]}_" for each in trees.mentions(right)}
        fresh = all(name != name_of(each.left) for each in found) and name not in mentioned
        circular = any(name in trees.mentions(each.right) for each in found)
        if fresh and mentioned & known and not (circular or trees.has_moment(right)):
            if (
                not any(isinstance(each, tree.Name) and each.text == "x" for each in (fact.left,))
                or "x" in known
            ):
                found.append(fact)
                known.add(name)
    return found


def models_of(scene: Scene) -> Iterator[Model]:
    defined = {name_of(each.left) for each in definitions_of(scene.link)}
    options: dict[Law, list[Meaning]] = {}
    for law in (each for each in scene.link.randomness.laws if each.name not in defined):
        try:
            options[law] = meanings(scene, law)
        except Undetermined:
            continue
    for chosen in product(*options.values()):
        # One text has one convention for each family.
        hows = {(law.family, how) for law, (_, how) in zip(options, chosen, strict=True) if how}
        if len(hows) == len({family for family, _ in hows}):
            yield Model(scene, dict(zip(options, chosen, strict=True)))


class Model:
    def __init__(self, scene: Scene, chosen: dict[Law, Meaning]) -> None:
        self.scene, self.said = scene, scene.link.randomness
        self._chosen = {law.name: (law, *meaning) for law, meaning in chosen.items()}
        self._definitions = {scene.bare(each.left): each for each in definitions_of(scene.link)}
        self._names: dict[sp.Symbol, str] = {}
        """For each variable that was met, the name under which the text gives its law."""
        self._sums: dict[sp.Expr, sp.Symbol] = {}
        self._used: dict[Fact, None] = {}
        self._covariances = {sp.Mul(*scene.bare(each.left).args): each for each in self.said.given}
        covariances = {pair: scene.read(each.right) for pair, each in self._covariances.items()}
        self.variables = Variables({}, self._are_independent, covariances)

    def resolved(self, expr: sp.Basic) -> sp.Expr:
        """In terms of variables with laws, which are then among `variables`."""
        expr = expr.replace(lambda part: isinstance(part, AppliedUndef), _as_moments)
        for _ in range(thresholds.DEFINITION_DEPTH):
            for name, fact in self._definitions.items():
                if expr.has(name):
                    expr, self._used[fact] = expr.xreplace({name: self.scene.read(fact.right)}), None
        for name, (law, _, _) in self._chosen.items():
            mean = self.scene.name(rf"\bar{{{name[:-1]}}}") if law.count else None
            if mean is not None and law.count is not None and expr.has(mean):
                count, i = self.scene.read(law.count), symbol("i")
                total = sp.Sum(sp.IndexedBase(self.scene.name(name[:-1]).name, real=True)[i], (i, 1, count))
                expr = expr.xreplace({mean: total / count})
        expr = expr.replace(lambda part: isinstance(part, sp.Sum), self._as_variable)
        members = {each: symbol(f"{each.base}_{each.indices[0]}") for each in expr.atoms(sp.Indexed)}
        if any(not each.indices[0].is_Symbol for each in members) or (
            expr.atoms(sp.Indexed) and expr.has(sp.Sum)
        ):
            raise Undetermined("these members of a family are not told apart")
        expr = expr.xreplace(members)
        for each in sorted(expr.free_symbols, key=str):
            self._meet(each, expr)
        return expr

    def _spelt(self, name: str) -> str:
        return f"{self.scene.name(name[:-1])}_" if name.endswith("_") else self.scene.name(name).name

    def _meet(self, variable: sp.Symbol, expr: sp.Basic) -> None:
        if variable in self.variables.laws:
            return
        known = {self._spelt(name): name for name in sorted(_random_names(self.scene.link))}
        name = known.get(variable.name) or known.get("".join(variable.name.partition("_")[:2]))
        if name is not None:
            law = self._chosen[name][1] if name in self._chosen else families.with_moments(variable.name)
        elif variable.name == _STANDARD and any(law.family is Cue.NORMAL for law in self.said.laws):
            if any(
                each.has(variable) and not isinstance(each, nodes.Pr) for each in expr.atoms(nodes.Moment)
            ):
                return
            name, law = _STANDARD, families.normal(sp.S.Zero, sp.S.One)
        else:
            return
        self._names[variable], self.variables.laws[variable] = name, law
        if sp.Tuple(*law.parameters).has(*self._definitions):
            raise Undetermined("a parameter is itself a function of random variables")
        for each in sorted(sp.Tuple(*law.parameters).free_symbols, key=str):
            self._meet(each, expr)

    def _as_variable(self, total: Any) -> sp.Expr:
        members = total.function.atoms(sp.Indexed)
        (index, lower, upper), *others = total.limits
        if len(members) != 1 or others or (member := members.pop()).indices != (index,):
            return total
        name = next((each for each in self._chosen if self._spelt(each) == f"{member.base}_"), None)
        term = total.function.xreplace({member: X})
        if name is None or term.has(index) or not any(name in each for each in self.said.independent):
            raise Undetermined("the terms may depend on each other")
        if self.variables.among(self.resolved(term)):
            raise Undetermined("the terms share a variable")
        count = self.resolved(upper - lower + 1)
        factor, term = term.as_independent(X, as_Add=False)
        variable = self._sums.setdefault(sp.Tuple(member.base, term, lower, upper), sp.Dummy("S", real=True))
        law = sum_of_copies(self._chosen[name][1], term, count)
        whole = () if count.is_number else (sp.Q.integer(count), count > 0)
        self._names[variable] = name
        self.variables.laws[variable] = replace(law, conditions=(*law.conditions, *whole))
        return factor * variable

    def _are_independent(self, first: sp.Symbol, second: sp.Symbol) -> bool:
        pair = {self._names[first], self._names[second]}
        summed = {first, second} & set(self._sums.values())
        numbered = all(each.name.partition("_")[2].isdigit() for each in (first, second))
        apart = any(getattr(each.node, "relations", ()) == ("!=",) for each in self.scene.link.stated)
        overlapping = len(pair) == 1 and (summed or not (numbered or apart))
        return not overlapping and any(pair <= group for group in self.said.independent)

    def worked_out(self, expr: sp.Basic) -> sp.Expr:
        """With values for its moments. Every name in them must be a variable or a constant."""
        expr = self.resolved(expr)
        for moment in expr.atoms(nodes.Moment):
            strangers = moment.free_symbols - set(self.variables.laws) - self._constants
            random = {self.scene.name(name) for name in self.scene.link.context.random}
            if not isinstance(moment, nodes.Pr):
                random |= {
                    each
                    for each in strangers
                    if each.name.partition("_")[0] in _NOISES and not self._is_fixed(each)
                }
            if any(
                each in random or (_MAY_BE_RANDOM.search(each.name) and not self._is_fixed(each))
                for each in strangers
            ):
                raise Undetermined("it may hold another random variable")
            if not self.variables.among(sp.Tuple(*moment.operands)) or moment.has(AppliedUndef):
                raise Undetermined("it is of something else")
        return self.variables.worked_out(expr)

    def _is_fixed(self, name: sp.Symbol) -> bool:
        return name.name.endswith("_0") or name in {
            self.scene.name(n) for n in self.scene.link.context.constants
        }

    @property
    def _constants(self) -> set[sp.Basic]:
        nodes_ = (node for law in self.said.laws for _, node in law.parameters)
        return set(sp.Tuple(*map(self.scene.read, nodes_)).free_symbols)

    @property
    def names(self) -> frozenset[str]:
        return vocabulary(sp.Tuple(*self._constants))

    @property
    def conventions(self) -> set[str]:
        return {how for _, _, how in self._chosen.values() if how}

    def law_of(self, expr: sp.Expr) -> Family:
        return self.variables.law_of(self.resolved(expr))

    def compared(self, expected: sp.Expr, printed: sp.Expr, *conditions: sp.Basic) -> Comparison:
        printed = self.worked_out(printed)
        if self.variables.among(sp.Tuple(expected)) != self.variables.among(sp.Tuple(printed)):
            raise Undetermined("only one side is random")
        supports = [
            bound
            for each in self.variables.among(expected)
            for bound in (each > self.variables.laws[each].lower, each < self.variables.laws[each].upper)
        ]
        return Comparison(expected, printed, (*self.variables.conditions, *conditions, *supports))

    def expectation(self, what: str, compare: Any, *exprs: sp.Basic, **options: Any) -> Expectation:
        """Call it once the expected value is worked out, so that it names the laws that were needed."""
        used = [self._chosen[name] for name in dict.fromkeys(self._names.values()) if name in self._chosen]
        laws = [law for law, _, _ in used]
        facts = [Premise((each.left, each.right), ("=",), each.text, each.origin) for each in self._used]
        given = [each for pair, each in self._covariances.items() if pair.free_symbols <= set(self._names)]
        sources = (*(law.source for law in laws), *facts, *given)
        if self.scene.link.left.node in (
            node for each in sources for node in each.members if notation.moment_of(node)
        ):
            raise Undetermined("it is one of the givens")
        hows = "; ".join(f"the law of `{law.name.rstrip('_')}` is read {how}" for law, _, how in used if how)
        parts = [*exprs, *self._constants, *(self.scene.read(each.right) for each in self._used)]
        table = any(law.family in (Cue.NORMAL, Cue.LOGNORMAL) for law in laws) and any(
            each.has(nodes.Pr) for each in exprs
        )
        settings = {
            "firm": all(law.firm for law in laws)
            and all(each.reliance <= Reliance.SOLE for each in self._used),
            "accuses": options.pop("accuses", True) and all(law.exact for law in laws),
            "note": f"Here {hows}." if hows else "",
            "slack": thresholds.TABLE_ERROR if table else 0.0,
        }
        names = vocabulary(sp.Tuple(*parts)) | {each.name for each in self._names} | {_STANDARD}
        sources = sources or (Premise((), (), "independence"),)
        return Expectation(what, compare, sources, names, **{**settings, **options})


def _as_moments(call: Any) -> sp.Expr:
    """`SD(X)`, `Corr(X, Y)` and `CV(X)`."""
    match call.func.__name__.lower(), call.args:
        case "sd", (x,):
            return sp.sqrt(nodes.Var(x))
        case "cv", (x,):
            return sp.sqrt(nodes.Var(x)) / nodes.E(x)
        case "corr" | "cor", (x, y):
            return nodes.Cov(x, y) / sp.sqrt(nodes.Var(x) * nodes.Var(y))
    return call
