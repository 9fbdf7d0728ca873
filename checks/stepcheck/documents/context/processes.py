"""The diffusions that a text gives, by an SDE or by their drift and variance."""

from __future__ import annotations

from collections.abc import Iterator

from stepcheck import notation
from stepcheck.documents.context.passages import Passage, premise_of
from stepcheck.documents.context.randomness import Dynamics
from stepcheck.documents.context.records import Site
from stepcheck.documents.words import Cue
from stepcheck.notation import tree
from stepcheck.notation.tree import Node
from stepcheck.symbolic import trees

_NOISES = ("W", "B")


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
    if len(named) < 2 or any(passage.cues[at] & {Cue.NOISE, Cue.VARIANCE} for at in range(start)):
        return
    drift, variance = (each.chain for each in named[:2])
    variable = _variable(drift.nodes[0])
    if variable != _variable(variance.nodes[0]) or is_amplitude(passage, variance.nodes[0]):
        return
    nodes = (drift.nodes[0], drift.nodes[-1], variance.nodes[0], variance.nodes[-1])
    capitals = [name for name in passage.names_before(named[0]) if name[0].isupper()]
    name = variable.upper() if variable.isalpha() else capitals[-1][0] if capitals else "X"
    yield named[1], Dynamics(name, nodes, (premise_of(drift), premise_of(variance)))


def is_amplitude(passage: Passage, name: Node) -> bool:
    """A "diffusion coefficient" may be the variance, half of it or its root, unless it is named a square."""
    squared = any(isinstance(each, tree.Power) for each in tree.walk(name))
    return not (squared or passage.has(Cue.VARIANCE))


def _variable(node: Node) -> str:
    if isinstance(node, tree.Apply) and len(node.group.items) == 1 and trees.has_parameters(node):
        return "" if notation.moment_of(node) else trees.stem(node.group.items[0])
    return ""
