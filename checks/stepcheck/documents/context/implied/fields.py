"""What "the gradient is", "the Jacobian is" and their kin are said of."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from stepcheck import notation
from stepcheck.documents import thresholds
from stepcheck.documents.context.facts import origin_of
from stepcheck.documents.context.implied.model import Field, Given, Implied, Placed, entries_of, standing_for
from stepcheck.documents.context.implied.wording import cues_at, leads_to
from stepcheck.documents.structure.chains import Chain
from stepcheck.documents.words import Cue
from stepcheck.notation import tree
from stepcheck.notation.tree import Node
from stepcheck.symbolic import trees

_OPERATORS = (Cue.GRADIENT, Cue.DIVERGENCE, Cue.CURL, Cue.LAPLACIAN, Cue.JACOBIAN, Cue.HESSIAN)
_ELSEWHERE = (Cue.NEGATION, Cue.SUPPOSE, Cue.IF)


def find(chains: Sequence[Placed]) -> Iterator[Implied | Given]:
    for at, (entry, chain) in enumerate(chains):
        sentence = chain.sentence
        said = [each for each in sentence.phrases if each.cue in _OPERATORS and each.end <= chain.position]
        if not said or not chain.is_whole or set(chain.relations) - {"="}:
            continue
        named = chain.nodes[0] if chain.relations else None
        before = [
            each for other, each in chains[max(at - thresholds.NEAR, 0) : at] if other.unit == entry.unit
        ]
        point, places = _point(named, [each for each in before if each.sentence is sentence])
        if named and not (_is_a_name(named) or (point and isinstance(named, tree.Apply))):
            continue
        if not leads_to(sentence, said[-1], chain.position, Cue.EQUILIBRIUM, Cue.POINT):
            continue
        if named is None and (
            trees.is_quantity(chain.nodes[0]) or r"\nabla" in notation.canonical(chain.nodes[0])
        ):
            continue
        before = [each for each in before if each not in places]
        field = _field(before[::-1], said[-1].cue)
        if field is None or (member := chain.members[0]) is None:
            continue
        if len(point) == len(field.variables):
            field = replace(field, point=() if point == field.variables else point)
        elif point:
            continue
        source = next(each for each in before[::-1] if each.relations)
        others = [each for each in before if each.sentence is sentence and not each.relations]
        plain = all(trees.stem(each.nodes[0]) == trees.stem(source.nodes[0]) for each in others if each.nodes)
        near = sentence.number - source.sentence.number <= thresholds.ADJACENT + 1
        items = source.sentence.layout.items
        elsewhere = _ELSEWHERE if field.point else (*_ELSEWHERE, Cue.EQUILIBRIUM, Cue.OPTIMUM)
        aside = any(each.cue in elsewhere for each in sentence.phrases if source.sentence is not sentence)
        if plain and near and not aside and sentence.layout.items[: len(items)] == items:
            field = replace(field, tie=f"“{sentence.quote(said[-1])}”")
        if named is not None:
            yield Given(chain, 0, field)
        elif field.tie:
            yield Implied(entry, standing_for(member, rf"\text{{{field.operator}}}"), "=", member, (field,))


def _point(named: Node | None, own: list[Chain]) -> tuple[tuple[Node, ...], list[Chain]]:
    """The point of `J(1, 2)` or of "at (1, 2)", and the formulas of the sentence that name one."""
    places = [
        each
        for each in own
        if each.is_whole and isinstance(each.nodes[-1], tree.Group) and entries_of(each.nodes[-1])
        if cues_at(each.sentence, each.position - 1) & {Cue.AT, Cue.EQUILIBRIUM, Cue.POINT}
    ]
    if isinstance(named, tree.Apply) and notation.is_name(named.head) and named.group.items[1:]:
        items = named.group.items
        if not (places and all(map(trees.is_variable, items))):
            return () if trees.has_parameters(named) else items, places
    return (entries_of(places[0].nodes[-1]) or () if len(places) == 1 else ()), places


def _is_a_name(node: Node) -> bool:
    """`J` or `J(x, y)`. Other sides say for themselves what they are, or are taken at a point."""
    return notation.is_name(node) or (
        isinstance(node, tree.Apply) and notation.is_name(node.head) and trees.has_parameters(node)
    )


def _field(before: list[Chain], operator: Cue) -> Field | None:
    """From the last definition, or the last run of rates of change. The nearest chain comes first."""
    said = [each for each in before if each.relations]
    rates: list[tuple[Node, Chain]] = []
    for chain in said if operator is Cue.JACOBIAN else ():
        if (state := _state(chain)) is None or any(state == each for each, _ in rates):
            break
        rates.insert(0, (state, chain))
    if len(rates) > 1:
        chains, variables = [each for _, each in rates], tuple(state for state, _ in rates)
        components = tuple(each.nodes[-1] for each in chains)
    elif said and _is_an_equation(said[0]) and _is_a_name(head := said[0].nodes[0]):
        chains, value = said[:1], said[0].nodes[-1]
        components = entries_of(value) or (value,)
        letters = "xyz"[: max(len(components), 3 if "z" in trees.mentions(value) else 2)]
        variables = head.group.items if isinstance(head, tree.Apply) else tuple(map(tree.Name, letters))
    else:
        return None
    text = ", ".join(
        " = ".join(m.math.text for m in (each.members[0], each.members[-1]) if m) for each in chains
    )
    origin = tuple(digest for each in chains for digest in origin_of(each, range(len(each.relations))))
    return Field(components, (), text, origin, operator=operator, variables=variables)


def _is_an_equation(chain: Chain) -> bool:
    return chain.is_whole and set(chain.relations) <= {"=", ":="}


def _state(chain: Chain) -> Node | None:
    r"""The x of `dx/dt = ...`, `x' = ...` or `\dot x = ...`."""
    match chain.nodes[0] if _is_an_equation(chain) else None:
        case tree.Derivative(body, (tree.Name("t"),), (tree.Number("1"),)) | tree.Postfix(body, "'"):
            return body if notation.is_name(body) else None
        case tree.Name(text) if text.startswith(r"\dot{"):
            return tree.Name(text[5:-1])
    return None
