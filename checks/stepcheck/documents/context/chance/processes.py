"""The diffusions that a text gives, by an SDE or by their drift and variance."""

from __future__ import annotations

import re
from collections.abc import Iterator

from stepcheck import notation
from stepcheck.documents import thresholds
from stepcheck.documents.context.chance.model import Dynamics
from stepcheck.documents.context.chance.passages import Passage, premise_of
from stepcheck.documents.context.model import Fact, Premise
from stepcheck.documents.context.records import Site
from stepcheck.documents.structure.sentences import Sentence
from stepcheck.documents.words import Cue
from stepcheck.notation import tree
from stepcheck.notation.tree import Node
from stepcheck.symbolic import trees

_NOISES = ("W", "B")
_TIMED_B = re.compile(r"^\s*B\s*$|B(?:_\{?|\()[tsT]")


def process_of(node: Node) -> str:
    """The X of `X`, `X_t` and `X(t)`, or the `W_{1}` of `W_1` and `W_1(t)`."""
    if isinstance(node, tree.Apply):
        node = node.head
    elif isinstance(node, tree.Subscript) and notation.canonical(node.index) in ("t", "s", "T", "u", "0"):
        node = node.base
    return notation.canonical(node) if notation.is_name(node) else ""


def noises_in(node: Node) -> set[str]:
    """The Brownian motions, by their usual letters, that it has increments of or integrates against."""
    drivers = [each.variable for each in tree.walk(node) if isinstance(each, tree.Integral) and each.variable]
    return {
        process_of(each) for each in (*trees.differentials(node), *drivers) if trees.stem(each) in _NOISES
    }


def equation_of(site: Site) -> Dynamics | None:
    chain = site.chain
    if not chain.relations or set(chain.relations) - {"=", ":="}:
        return None
    left, right = chain.nodes[0], chain.nodes[-1]
    states = trees.differentials(left) if trees.size(left) <= 10 else []
    if len(states) != 1 or trees.stem(states[0]) in (*_NOISES, "t") or not noises_in(right):
        return None
    return Dynamics(process_of(states[0]), (left, right), (premise_of(chain),))


def coefficients_in(passage: Passage) -> Iterator[tuple[Site, Dynamics]]:
    """ "has drift a(x) = ... and infinitesimal variance b(x) = ...", with the words apart or together."""
    if not (passage.has(Cue.DRIFT) and passage.has(Cue.NOISE, Cue.VARIANCE)):
        return
    start = min(at for at, cues in passage.cues.items() if Cue.DRIFT in cues)
    after = [each for each in passage.all_sites if each.chain.position > start]
    named = [each for each in after if each.chain.relations[:1] == ["="] and _variable(each.chain.nodes[0])]
    if any(passage.cues[at] & {Cue.NOISE, Cue.VARIANCE} for at in range(start)):
        return
    if len(named) < 2:
        yield from _constant_coefficients(passage, after)
        return
    drift, variance = (each.chain for each in named[:2])
    variable = _variable(drift.nodes[0])
    if variable != _variable(variance.nodes[0]) or is_amplitude(passage, variance.nodes[0]):
        return
    nodes = (drift.nodes[0], drift.nodes[-1], variance.nodes[0], variance.nodes[-1])
    capitals = [name for name in passage.names_before(named[0]) if name[0].isupper()]
    name = variable.upper() if variable.isalpha() else capitals[-1][0] if capitals else "X"
    yield named[1], Dynamics(name, nodes, (premise_of(drift), premise_of(variance)))


def _constant_coefficients(passage: Passage, sites: list[Site]) -> Iterator[tuple[Site, Dynamics]]:
    """ "has constant drift m and variance v", with each value straight after its word."""
    if len(sites) != 2 or not passage.has(Cue.CONSTANT) or not passage.has(Cue.VARIANCE):
        return
    drift, variance = (each.chain for each in sites)
    spoken = (
        Cue.DRIFT in passage.cues[drift.position - 1] and Cue.VARIANCE in passage.cues[variance.position - 1]
    )
    if spoken and all(
        trees.is_quantity(each.nodes[0]) and "=" not in each.relations for each in (drift, variance)
    ):
        names = (notation.parse(rf"\zeta_{number}(x)", "latex") for number in (1, 2))
        nodes = tuple(
            node for pair in zip(names, (drift.nodes[0], variance.nodes[0]), strict=True) for node in pair
        )
        text = passage.quote(drift.position - 1, variance.position + 1)
        source = Premise(nodes[1::2], (), text)
        yield sites[1], Dynamics("X", nodes, (source, source))


def amended(dynamics: Dynamics, site: Site) -> Dynamics | None:
    """With a new formula for its drift or its variance, under the same letter."""
    chain = site.chain
    if (
        dynamics.is_equation
        or set(chain.relations) != {"="}
        or _variable(chain.nodes[0]) != _variable(dynamics.nodes[0])
    ):
        return None
    left, right = chain.nodes[0], chain.nodes[-1]
    assert isinstance(left, tree.Apply)
    if left.head not in (
        tree.Name(trees.stem(left)),
        tree.Subscript(tree.Name(trees.stem(left)), tree.Name(dynamics.name)),
    ):
        return None
    if trees.stem(left) == trees.stem(dynamics.nodes[0]):
        return Dynamics(
            dynamics.name,
            (left, right, *dynamics.nodes[2:]),
            (premise_of(chain), dynamics.sources[1]),
            firm=False,
        )
    if trees.stem(left) == trees.stem(dynamics.nodes[2]):
        return Dynamics(
            dynamics.name,
            (*dynamics.nodes[:2], left, right),
            (dynamics.sources[0], premise_of(chain)),
            firm=False,
        )
    return None


def as_facts(dynamics: Dynamics) -> Iterator[Fact]:
    """Its drift and variance as functions, with or without the subscript that names the process."""
    for left, source in zip(
        () if dynamics.is_equation else dynamics.nodes[::2], dynamics.sources, strict=False
    ):
        assert isinstance(left, tree.Apply)
        letter = tree.Name(trees.stem(left))
        for head in dict.fromkeys(
            (left.head, letter) if isinstance(left.head, tree.Subscript) else (left.head,)
        ):
            yield Fact(tree.Apply(head, left.group), source.right, source.text, origin=source.origin)


def is_amplitude(passage: Passage, name: Node) -> bool:
    """A "diffusion coefficient" may be the variance, half of it or its root, unless it is named a square."""
    squared = any(isinstance(each, tree.Power) for each in tree.walk(name))
    return not (squared or passage.has(Cue.VARIANCE))


def _variable(node: Node) -> str:
    if isinstance(node, tree.Apply) and len(node.group.items) == 1 and trees.has_parameters(node):
        return "" if notation.moment_of(node) else trees.stem(node.group.items[0])
    return ""


def is_rescaled(start: Sentence) -> bool:
    """Whether this sentence or one just before gives Brownian motion a variance or a drift of its own."""
    recent = (start, start.previous, start.previous and start.previous.previous)
    said = ({each.cue for each in sentence.phrases} for sentence in recent if sentence)
    return any(
        Cue.BROWNIAN in cues and Cue.STANDARD not in cues and cues & {Cue.DRIFT, Cue.VARIANCE}
        for cues in said
    )


def brownian_letters(start: Sentence) -> set[str]:
    """If this sentence or one just before speaks of standard Brownian motion, its likely letters."""
    sentence: Sentence | None = start
    while sentence is not None and start.number - sentence.number < thresholds.SENTENCES_BACK:
        cues = {each.cue for each in sentence.phrases}
        if Cue.BROWNIAN in cues and cues & {Cue.QUALIFIED, Cue.DRIFT, Cue.VARIANCE}:
            break
        if cues & {Cue.BROWNIAN, Cue.ITO}:
            texts = (each.latex.text for one in (sentence, start) for each in one.formulas.values())
            return {"W", *("B" for text in texts if _TIMED_B.search(text))}
        sentence = sentence.previous
    return set()
