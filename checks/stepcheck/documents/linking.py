"""Each relation of a chain as a `Link`, with the part of the context that can bear on it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

from stepcheck import notation
from stepcheck.documents import thresholds
from stepcheck.documents.context import kinds
from stepcheck.documents.context.chance.selection import Selection
from stepcheck.documents.context.model import Condition, Declaration, Fact, Premise, Reach, Where
from stepcheck.documents.context.origins import ORDERS, may_lead_to
from stepcheck.documents.context.phrasing import phrasing_of
from stepcheck.documents.context.records import Site
from stepcheck.documents.context.table import ContextTable
from stepcheck.documents.link import Link, Mark, Position
from stepcheck.documents.structure.chains import Chain
from stepcheck.documents.structure.members import Member
from stepcheck.documents.structure.outline import Entry
from stepcheck.documents.structure.relations import APPROXIMATELY, ARROWS, EQUALS, PROPORTIONAL
from stepcheck.documents.words import TOPICS, Cue
from stepcheck.notation import tree
from stepcheck.symbolic import trees

_DENSITIES = (r"\phi", r"\varphi")
_MUCH = re.compile(r"\\(?:ll|gg)(?![A-Za-z])|<<|>>|[≪≫]")
_FIRST_TERMS = ("-1", "0", "1")
_EMPTY = (tree.Number("0"), tree.Number("1"))


class Linker:
    def __init__(self, table: ContextTable) -> None:
        self._table = table

    def link(self, entry: Entry, chain: Chain, index: int, *, with_derivation: bool = True) -> Link:
        """The link at `index`, both of whose sides were read."""
        left, right = chain.members[index : index + 2]
        assert left is not None and right is not None
        site = Site(entry, chain, right.order)
        position = Position.LATER if index else Position.FIRST if chain.relations[1:] else Position.ALONE
        rows = self._table.premises.rows(chain)
        marks = {
            Mark.LOOSE: index in chain.loose,
            Mark.CASES: index in chain.cases,
            Mark.SOLVING: not index and rows.solving and bool(rows.above),
        }
        link = Link(
            left.side,
            chain.relations[index],
            right.side,
            position,
            frozenset(mark for mark, has in marks.items() if has),
            self._table.words(chain),
            earlier=_earlier(chain, index),
            following=_following(chain, index),
        )
        if not index:
            arrow = chain.joiner if chain.joiner in ARROWS and rows.above and rows.above[0].above else ""
            sequel = None if link.is_naming else rows.below
            link = replace(
                link, rows=rows.above, arrow=arrow, sequel=sequel, premises=self._premises(site, link)
            )
        elif set(chain.relations) <= set(ORDERS) and len(chain.relations) == 2:
            link = replace(link, premises=self._premises(site, link))
        if link.premises:
            given = self._table.directives(entry)
            commented = bool(given.cited) or any(each.relations != ("~",) for each in given.premises)
            unread = self._table.premises.unread_before(site)
            link = replace(link, phrasing=phrasing_of(chain, unread, commented=commented))
        link = self._with_randomness(site, self._in_context(site, link))
        return replace(link, derivation=self._derivation(site, link)) if with_derivation else link

    def between(self, entry: Entry, chain: Chain, left: Member, relation: str, right: Member) -> Link:
        link = Link(left.side, relation, right.side, words=self._table.words(chain))
        return self._in_context(Site(entry, chain, right.order), link)

    def _in_context(self, site: Site, link: Link) -> Link:
        table, chain = self._table, site.chain
        names = own_names = trees.mentions(link.left.node) | trees.mentions(link.right.node)
        names |= trees.differentiated(link.left.node)
        antiderivative = any(map(trees.has_antiderivative, chain.nodes))
        # What follows an equation may be its solution, which would make it look true.
        rewriting = antiderivative or (
            link.position is Position.LATER and not trees.is_literal(link.right.node)
        )
        facts = table.facts(site, names, ahead=chain.sentence_end if rewriting else -1)
        facts += tuple(each for each in self._empty_terms(site, link, names) if each not in facts)
        related = (node for each in (*link.premises, *link.rows) for node in each.members)
        names = names.union(*(trees.mentions(fact.right) for fact in facts), *map(trees.mentions, related))
        assumed = _bearing_on(table.directives(site.entry).conditions, names)
        names = names.union(*(trees.mentions(each.node) for each in assumed))
        declarations = table.kinds(site, names, (link.left.node, link.right.node))
        declarations = kinds.prevailing((*declarations, *self._changing_too(site, link, facts)))
        context = kinds.as_context(declarations, link.words)
        special = names - context.functions if table.has_normal(site) else ()
        densities = tuple((f"special:{name}", "special") for name in _DENSITIES if name in special)
        marks = {
            Mark.DISPLAYED: chain.display,
            Mark.ANTIDERIVATIVE: antiderivative,
            Mark.UNEQUAL_SIZES: any(
                _MUCH.search(each.latex.text) for each in chain.sentence.formulas.values()
            ),
            Mark.OPTION: chain.sentence.layout.option,
            Mark.IN_PROSE: not chain.display and len(chain.sentence.words) > thresholds.WORDS_OF_A_NOUN + 1,
            Mark.QUESTION: chain.sentence.words[-1] == "?" or chain.formula.latex.text.rstrip().endswith("?"),
        }
        return replace(
            link,
            marks=link.marks | {mark for mark, has in marks.items() if has},
            kinds=declarations,
            context=replace(context, choices=context.choices + densities, variable=_variable(site)),
            assumed=assumed,
            stated=table.conditions(site, names if link.premises else own_names),
            facts=facts,
        )

    def _changing_too(self, site: Site, link: Link, facts: tuple[Fact, ...]) -> Iterator[Declaration]:
        """With `N = S + R`, the R is no constant in dN/dt if the text has a dR/dt too."""
        slopes = tree.by_kind(link.left.node).get(tree.Derivative, ())
        varied = {each.body for each in slopes}
        brought = (trees.variables(fact.right) for fact in facts if fact.left in varied)
        variables = {notation.canonical(each.variables[0]) for each in slopes}
        return self._table.changing(site, frozenset().union(*brought), variables)

    def _empty_terms(self, site: Site, link: Link, names: frozenset[str]) -> Iterator[Fact]:
        """Such as `a_0 = 0`, for a sum or a product over the a's, which need not show that term."""
        kinds = (kind for side in (link.left, link.right) for kind in tree.by_kind(side.node))
        if {tree.BigOperator, tree.Dots}.isdisjoint(kinds):
            return
        ends = (*_FIRST_TERMS, *(name for name in names if len(name) == 1 and name.isupper()))
        terms = frozenset(f"{name}{{{end}}}" for name in names if name.endswith("_") for end in ends)
        for fact in self._table.facts(site, terms, ahead=site.chain.sentence_end) if terms else ():
            if trees.subject(fact.left) <= terms and fact.right in _EMPTY and fact.reach < Reach.OUTSIDE:
                yield fact

    def _with_randomness(self, site: Site, link: Link) -> Link:
        if link.relation not in (*EQUALS, APPROXIMATELY, PROPORTIONAL, "~"):
            return link
        table, left = self._table, link.left.node
        found = Selection(
            table.chance,
            site,
            (*link.earlier, left)[0],
            left,
            link.right.node,
            lambda names: table.facts(site, names, ahead=site.chain.sentence_end),
            table.directives(site.entry).premises,
        ).randomness()
        return replace(link, randomness=found) if found else link

    def _premises(self, site: Site, link: Link) -> tuple[Premise, ...]:
        """All that is at hand, if the words or one formula give reason to look for a derivation."""
        directives = self._table.directives(site.entry)
        topic = link.words.find(TOPICS, Where.CLAUSE, Where.BEFORE, Where.AFTER, Where.PREVIOUS)
        cited = (*directives.cited, *site.chain.sentence.references)
        found = (*directives.premises, *self._table.premises.of(site, cited))
        return found if topic or any(_may_give(each, link) for each in found) else ()

    def _derivation(self, site: Site, link: Link) -> tuple[Link, ...]:
        """The links of the last chain further down that works out what a "show that" announces."""
        quantity = link.left.node
        announced = link.position is Position.ALONE and link.words.find(
            Cue.SHOW, Where.CLAUSE, Where.BEFORE, Where.HEADING
        )
        if not (announced and link.relation in (*EQUALS, APPROXIMATELY) and trees.is_quantity(quantity)):
            return ()
        later = self._table.later(site, quantity, min(trees.subject(quantity), default=""))
        if any(each.said.right == link.right.node for each in later):
            return ()
        for each in reversed(later):
            chain, result = each.site.chain, each.said.right
            derives = (
                chain.is_whole and chain.display and (chain.nodes[0], chain.nodes[-1]) == (quantity, result)
            )
            if derives and trees.variables(result) == trees.variables(link.right.node):
                indices = range(len(chain.relations))
                return tuple(self.link(each.site.entry, chain, i, with_derivation=False) for i in indices)
        return ()


def _may_give(premise: Premise, link: Link) -> bool:
    """Whether a formula has what the link's left side names, and does not merely define it again."""
    left = link.left.node
    if premise.cited:
        return True
    if may_lead_to(premise, left, link.relation, link.right.node, link.words):
        return True
    if premise.left == left or link.supposition:
        return False
    model = trees.is_model(premise.members, premise.relations)
    if model and (trees.has_moment(left) or trees.has_rate(left)):
        return premise.relations[0] == "~" or trees.has_rate(premise.left)
    letters = {trees.stem(part) for node in premise.members for part in tree.walk(node)}
    if not (trees.is_quantity(left) and trees.stem(left) in letters and premise.relations):
        return False
    solvable = (
        not trees.is_quantity(premise.left) or link.words.find(Cue.CONSEQUENCE, Where.CLAUSE) is not None
    )
    changing = model and (trees.has_rate(premise.left) or isinstance(premise.left, tree.Subscript))
    return changing or (solvable and premise.sentences <= thresholds.ADJACENT + 1)


def _earlier(chain: Chain, index: int) -> tuple[tree.Node, ...]:
    """The first member and the last but one, as far as they are said to equal the left side."""
    start = index
    while start and chain.relations[start - 1] in EQUALS:
        start -= 1
    members = [chain.members[i] for i in dict.fromkeys((start, index - 1)) if start <= i < index]
    return tuple(member.node for member in members if member and member.node)


def _following(chain: Chain, index: int) -> tree.Node | None:
    member = chain.members[index + 2] if chain.relations[index + 1 : index + 2] == ["="] else None
    return member.node if member else None


def _variable(site: Site) -> str | None:
    """`[F]_a^b` takes its variable from the last integral before it in the chain."""
    before = [each.node for each in site.chain.members if each and each.node and each.order <= site.order]
    brackets = [part for node in before[-2:] for part in tree.walk(node) if isinstance(part, tree.Evaluation)]
    if not brackets:
        return None
    parts = (part for node in reversed(before) for part in tree.walk(node))
    variables = (
        notation.canonical(each.variable)
        for each in parts
        if isinstance(each, tree.Integral) and each.variable
    )
    inside = [trees.mentions(each.body) for each in brackets]
    return next((name for name in variables if all(name in each for each in inside)), None)


def _bearing_on(conditions: tuple[Condition, ...], names: frozenset[str]) -> tuple[Condition, ...]:
    """The conditions on these names, and on the names that those conditions tie them to."""
    while True:
        found = tuple(each for each in conditions if trees.variables(each.node) & names)
        wider = names.union(*(trees.variables(each.node) for each in found))
        if wider == names:
            return found
        names = wider
