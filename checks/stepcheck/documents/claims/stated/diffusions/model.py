"""The processes of a link, as `theory` takes them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import sympy as sp

from stepcheck import nodes
from stepcheck.documents import thresholds
from stepcheck.documents.claims.interface import Finding
from stepcheck.documents.claims.stated import modelled
from stepcheck.documents.claims.stated.modelled import Expectation, Scene, symbol
from stepcheck.documents.context.chance.model import Dynamics
from stepcheck.documents.context.chance.processes import process_of
from stepcheck.documents.context.model import Fact, Premise, Reach, Reliance, Where
from stepcheck.documents.link import Link
from stepcheck.documents.variants.check import Check
from stepcheck.documents.words import Cue
from stepcheck.errors import Undetermined
from stepcheck.notation import tree
from stepcheck.notation.tree import Node
from stepcheck.subexpressions import parts_of
from stepcheck.symbolic import trees
from stepcheck.symbolic.expressions import vocabulary
from stepcheck.theory.ito import DT, Processes

TIME = symbol("t")


def examined(check: Check, derive: modelled.Derive, *others: Node) -> Iterator[Finding]:
    link = check.link
    said, definitions = link.randomness, definitions_of(link)
    names = frozenset({*said.noises, *(each.name for each in said.diffusions), *definitions})
    models = [
        node for each in said.diffusions for node in (each.nodes if each.is_equation else each.nodes[1::2])
    ]
    sides = [
        link.left.node,
        link.right.node,
        *models,
        *(each.right for each in definitions.values()),
        *others,
    ]
    lower = {name.lower() for name in names - said.noises if len(name) == 1} - names
    forced = (("differential", "differential"),) if any(map(_has_increment, sides)) else ()
    context = replace(
        link.context,
        processes=names,
        random=frozenset(),
        dependent=(),
        functions=link.context.functions - names - lower,
        letters=(link.context.letters - names) | lower,
        choices=link.context.choices + forced,
    )
    arguments = {
        trees.stem(each.nodes[0].group) for each in said.diffusions if isinstance(each.nodes[0], tree.Apply)
    }
    kept = names | lower | arguments | {"t"}
    return modelled.examined(check, [without_circles(each) for each in sides], context, kept, derive)


def _has_increment(node: Node) -> bool:
    return any(trees.stem(each) in ("t", "W", "B") for each in trees.differentials(node))


def has_circle(*some: Node) -> bool:
    return any(
        isinstance(each, tree.Operation) and each.operator == "∘" for n in some for each in tree.walk(n)
    )


def without_circles(node: Node) -> Node:
    r"""`b \circ dW` as a product."""

    def change(part: Node) -> Node | None:
        if not (isinstance(part, tree.Operation) and part.operator == "∘"):
            return None
        # The circle binds more loosely than a sum, so it joins the terms on either side of it.
        terms: list[Node] = []
        signs: list[str] = []
        for each in part.operands:
            more, marks = (each.terms, each.signs) if isinstance(each, tree.Add) else ((each,), ("",))
            if terms:
                factors = (*_factors(terms.pop()), *_factors(more[0]))
                more, marks = (tree.Product(factors, ("",) * (len(factors) - 1)), *more[1:]), marks[1:]
            terms += more
            signs += marks
        return terms[0] if signs == [""] else tree.Add(tuple(terms), tuple(signs))

    return tree.replace(node, change)


def _factors(node: Node) -> tuple[Node, ...]:
    return node.factors if isinstance(node, tree.Product) and not any(node.operators) else (node,)


def definitions_of(link: Link) -> dict[str, Fact]:
    """The nearest for each process that is a function of others, or that a modelled one is a function of."""
    said = link.randomness
    given = {*said.noises, *(each.name for each in said.diffusions)}
    found: dict[str, Fact] = {}
    facts = [each for each in said.facts if each.reach <= Reach.OWN and not trees.has_moment(each.right)]
    for fact in sorted(facts, key=lambda each: len(trees.applications(each.right))) * 2:
        name = process_of(fact.left)
        timed = not isinstance(fact.left, tree.Subscript | tree.Apply) or "t" in trees.mentions(fact.left)
        inside = {process_of(each) for each in tree.walk(fact.right)}
        if not (
            name and (name[0].isupper() or name == _differentiated(link)) and timed and name not in inside
        ) or trees.differentials(fact.right):
            continue
        if name in said.noises or fact.left == link.left.node:
            continue
        if inside & {*given, *found}:
            if name not in given or inside & (given - said.noises) or name == _differentiated(link):
                found.setdefault(name, fact)
        elif name in given and len(others := [each for each in inside if each in _named(link)]) == 1:
            found.setdefault(others[0], fact)
    return found


def _named(link: Link) -> set[str]:
    return {link.randomness.subject, *map(process_of, trees.differentials(link.left.node))} - {""}


def _differentiated(link: Link) -> str:
    return next(map(process_of, trees.differentials(link.left.node)), "")


def senses(link: Link) -> list[tuple[bool, bool]]:
    """Whether the model, and whether the link, may be meant in Stratonovich's sense."""
    spoken = link.words.find(Cue.STRATONOVICH, *Where) is not None
    of_model = has_circle(*(node for each in link.randomness.diffusions for node in each.nodes))
    of_link = has_circle(link.left.node, link.right.node)
    if of_model or of_link:
        bare = spoken and not link.words.find(Cue.ITO)
        return [(of_model, of_link), *([(of_model, True)] if bare and not of_link else [])]
    if not spoken:
        return [(False, False)]
    mixed = [(True, False), (False, True), (False, False)] if link.words.find(Cue.ITO, *Where) else []
    return [
        (True, True),
        *(mixed if link.words.find(Cue.ITO, Where.CLAUSE, Where.BEFORE, Where.PREVIOUS) else []),
    ]


def from_its_start(scene: Scene, value: sp.Expr, starts: set[sp.Symbol]) -> sp.Expr:
    """With the numbers that the text gives for the start, unless the result keeps the name."""
    printed = scene.read(scene.link.right.node)
    for fact in scene.link.randomness.facts:
        if fact.near and isinstance(fact.left, tree.Subscript) and trees.is_value(fact.right):
            if (start := scene.bare(fact.left)) in starts and value.has(start) and not printed.has(start):
                value, scene.used[fact] = value.subs(start, scene.bare(fact.right)), None
    return value


class Model:
    """Each process is one symbol, for its value at the time of the link."""

    def __init__(self, scene: Scene, *, stratonovich: bool = False, time: sp.Symbol = TIME) -> None:
        self.scene, self.said, self.time = scene, scene.link.randomness, time
        self.processes = Processes(time, independent=bool(self.said.independent))
        for name in sorted(self.said.noises):
            self.processes.add_noise(scene.name(name))
        self._facts = {scene.name(name): fact for name, fact in definitions_of(scene.link).items()}
        self.states = {scene.name(each.name): each for each in self.said.diffusions}
        self._all = {*self.processes.noises, *self._facts, *self.states}
        self.definitions: dict[sp.Symbol, sp.Expr] = {}
        for name, fact in self._facts.items():
            self._define(name, fact)
        self._used: dict[sp.Symbol, None] = {}
        self._differentials: dict[sp.Expr, sp.Expr] = {}
        self._integrals: dict[sp.Basic, sp.Symbol] = {}
        for name, dynamics in list(self.states.items()):
            if name in self.definitions:
                del self.states[name]
                continue
            try:
                self._add(name, dynamics, stratonovich)
            except Undetermined:
                del self.states[name]
        self._used.clear()

    def _define(self, name: sp.Symbol, fact: Fact) -> None:
        left, right = (self.now(self.scene.read(each), TIME) for each in (fact.left, fact.right))
        if left != name:
            positive = sp.Dummy(positive=True)
            (right,) = sp.solve(right - positive, name)
            right = right.xreplace({positive: left})
        if not any(value.has(name) for key, value in self.definitions.items() if right.has(key)):
            self.definitions[name] = right

    def _add(self, name: sp.Symbol, dynamics: Dynamics, stratonovich: bool) -> None:
        if dynamics.is_equation:
            left, right = (self.now(self.scene.read(without_circles(each)), TIME) for each in dynamics.nodes)
            own = sp.Dummy()
            change = left.xreplace(
                {each: own for each in left.atoms(nodes.Differential) if each.expr == name}
            )
            if change.has(nodes.Differential) or not change.has(own) or change.diff(own).has(own):
                raise Undetermined("it is not an equation for the process itself")
            form = self.increments(right) / change.diff(own)
            if sp.expand(form.xreplace(dict.fromkeys((DT, *self.processes.noises.values()), 0))) != 0:
                raise Undetermined("a term has no increment")
        else:
            assert isinstance(dynamics.nodes[0], tree.Apply)
            at = {self.scene.bare(dynamics.nodes[0].group.items[0]): name}
            drift, variance = (self.scene.read(each).xreplace(at) for each in dynamics.nodes[1::2])
            self.processes.add_noise(noise := symbol(f"W^{name}"))
            form = drift * DT + sp.sqrt(variance) * self.processes.noises[noise]
        self.processes.differentials[name] = form = self.processes.reduced(form)
        if stratonovich and dynamics.is_equation:
            self.processes.differentials[name] = self.processes.from_stratonovich(form)

    def now(self, expr: sp.Basic, time: sp.Symbol | None = None) -> sp.Expr:
        """With X for `X[t]`. A value at another time is left."""
        when = time or self.time
        values = {each: symbol(str(each.base)) for each in expr.atoms(sp.Indexed) if each.indices == (when,)}
        zero = {symbol(f"{name}_0"): sp.S.Zero for name in self.processes.noises}
        expr = expr.xreplace({**{old: new for old, new in values.items() if new in self._all}, **zero})
        return expr if when == self.time else expr.subs(when, self.time)

    def resolved(self, expr: sp.Expr) -> sp.Expr:
        """In terms of the processes that have differentials of their own."""
        for _ in range(thresholds.DEFINITION_DEPTH):
            for name, value in self.definitions.items():
                start = symbol(f"{name}_0")
                if expr.has(name) or expr.has(start):
                    self._used[name] = None
                    expr = expr.xreplace({name: value, start: self.at_start(value)})
        self._used |= dict.fromkeys(name for name in self.states if expr.has(name))
        return expr

    def at_start(self, expr: sp.Expr) -> sp.Expr:
        zero = dict.fromkeys((self.time, *self.processes.noises, *self._integrals.values()), sp.S.Zero)
        return expr.subs({**zero, **{name: symbol(f"{name}_0") for name in self.states}})

    def increments(self, expr: sp.Expr) -> sp.Expr:
        """With each differential worked out by Itô's formula."""
        return expr.replace(
            lambda part: isinstance(part, nodes.Differential), lambda d: self.differential(d.expr)
        )

    def differential(self, expr: sp.Expr) -> sp.Expr:
        expr = self.resolved(expr)
        known = self.processes.differentials.keys()
        if expr.free_symbols & self._all - known or not expr.free_symbols & known or expr.has(sp.Indexed):
            raise Undetermined("it is not a function of the processes")
        if expr not in self._differentials:
            self._differentials[expr] = self.processes.differential(expr)
        return self._differentials[expr]

    def with_integrals(self, expr: sp.Expr, *, stratonovich: bool = False) -> sp.Expr:
        """With a new process for each integral up to the present."""
        found = [
            each
            for each in expr.atoms(nodes.StochasticIntegral, sp.Integral)
            if each.has(self.time) or not each.args[3:]
        ]
        return expr.xreplace({each: self._integral(each, stratonovich) for each in found})

    def _integral(self, integral: Any, stratonovich: bool) -> sp.Expr:
        if isinstance(integral, sp.Integral):
            ((variable, *ends),), body, driver = integral.limits, integral.function, integral.limits[0][0]
        else:
            body, driver, variable, *ends = integral.args
        if (ends and ends != [0, self.time]) or body.has(nodes.StochasticIntegral, sp.Integral):
            raise Undetermined("it does not run from the start to the present")
        total = sp.S.Zero
        for term in sp.Add.make_args(sp.expand(body)):
            factor, inner = (
                (sp.S.One, term)
                if variable == self.time
                else term.as_independent(variable, *self._all, as_Add=False)
            )
            if variable != self.time and inner.has(self.time):
                raise Undetermined("the integrand does not separate")
            inner, step = (
                self.resolved(self.now(inner, variable)),
                self.differential(self.now(driver, variable)),
            )
            total += factor * self._process_for(inner, step, stratonovich)
        return total

    def _process_for(self, inner: sp.Expr, step: sp.Expr, stratonovich: bool) -> sp.Expr:
        """A sure function is integrated by parts, or its integral would pass for unrelated to the noise."""
        noise = next((name for name, increment in self.processes.noises.items() if increment == step), None)
        if noise is not None and self._by_parts and not inner.has(*self._all):
            terms = sp.Add.make_args(sp.expand(inner.diff(self.time) * noise))
            parts = (each.as_independent(self.time, noise, as_Add=False) for each in terms if each != 0)
            return inner * noise - sp.Add(*(c * self._process_for(rest, DT, False) for c, rest in parts))
        name = self._integrals.setdefault(sp.Tuple(inner, step), sp.Dummy("I", real=True))
        form = self.processes.reduced(inner * step)
        self.processes.differentials[name] = self.processes.from_stratonovich(form) if stratonovich else form
        return name

    @property
    def _by_parts(self) -> bool:
        """Whether the step has an ordinary integral of a noise too."""
        ordinary = parts_of(sp.Tuple(*self.scene.reading.exprs[:2]), sp.Integral)
        return any(str(noise) in vocabulary(each) for each in ordinary for noise in self.processes.noises)

    def in_states(self, expr: sp.Expr) -> sp.Expr:
        """With X for its value x, unless the model has an x of its own."""
        taken = self.names | {self.time.name}
        lower = {symbol(name.name.lower()): name for name in self._all - set(self.processes.noises)}
        return expr.xreplace({old: new for old, new in lower.items() if old.name not in taken})

    @property
    def names(self) -> frozenset[str]:
        forms = (*self.processes.differentials.values(), *self.definitions.values(), *self._all, self.time)
        return vocabulary(sp.Tuple(*forms)) | {f"{name}_0" for name in self._all}

    @property
    def conditions(self) -> tuple[sp.Basic, ...]:
        return (self.time > 0,)

    def expectation(self, what: str, compare: Any, extra: Sequence[str] = (), **options: Any) -> Expectation:
        """Call it once the expected value is worked out, so that it names the models that were needed."""
        models = [self.states[name] for name in self._used if name in self.states]
        facts = [self._facts[name] for name in self._used if name in self.definitions]
        defined = (Premise((each.left, each.right), ("=",), each.text, each.origin) for each in facts)
        sources = (*(source for each in models for source in each.sources), *defined)
        firm = all(each.firm for each in models) and all(each.reliance <= Reliance.SOLE for each in facts)
        sources = sources or (Premise((), (), r"(dW)^2 = dt"),)
        return Expectation(what, compare, sources, self.names | set(extra), **{"firm": firm, **options})
