"""The table of a document's laws, given probabilities and diffusions, and what of it bears on a step."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import TypeVar

from stepcheck import notation
from stepcheck.documents import thresholds
from stepcheck.documents.context import laws, processes
from stepcheck.documents.context.model import Fact, Premise, Reach
from stepcheck.documents.context.passages import Passage, premise_of
from stepcheck.documents.context.randomness import Dynamics, Law, Randomness, Spelt
from stepcheck.documents.context.records import Extent, Record, Site
from stepcheck.documents.structure.sentences import Sentence
from stepcheck.documents.words import Cue
from stepcheck.notation import tree
from stepcheck.notation.tree import Node
from stepcheck.symbolic import trees

T = TypeVar("T")
FactsOf = Callable[[frozenset[str]], tuple[Fact, ...]]
_OF_DIFFUSIONS = (Cue.DRIFT, Cue.NOISE, Cue.SCALE_FUNCTION, Cue.SCALE_DENSITY, Cue.SPEED, Cue.STATIONARY)
_NOTHING = Randomness()


def is_probability(node: Node) -> bool:
    """`P(A)` or `P(A | B)`, of events that are named and not spelt out as comparisons."""
    if not isinstance(node, tree.Apply) or not (
        node.head == tree.Name("P") or notation.moment_of(node) == "Pr"
    ):
        return False
    parts = list(tree.walk(node.group))
    named = all(not name.islower() or len(name) > 1 or name == "c" for name in trees.mentions(node.group))
    spelt = any(isinstance(each, tree.Chain | tree.Add | tree.Apply | tree.Dots) for each in parts)
    return named and not spelt and not any(isinstance(each, tree.Number) for each in node.group.items)


def events_in(*nodes: Node) -> frozenset[str]:
    found = (each for node in nodes for each in tree.walk(node) if is_probability(each))
    names = frozenset().union(*(trees.mentions(each.group) for each in found if isinstance(each, tree.Apply)))
    return frozenset(name for name in names - {"c", r"\mathrm{c}", r"\complement"} if not name.endswith("_"))


class ChanceTable:
    def __init__(self, sites: Sequence[Site]) -> None:
        grouped: dict[Sentence, list[Site]] = defaultdict(list)
        for site in sites:
            if site.chain.is_whole:
                grouped[site.chain.sentence].append(site)
        self._passages = {sentence: Passage(some) for sentence, some in grouped.items()}
        self._laws: list[Record[Law]] = []
        self._given: list[Record[Premise]] = []
        self._groups: list[Record[Cue]] = []
        self._diffusions: list[Record[Dynamics]] = []
        for passage in self._passages.values():
            self._read(passage)
        for records in (self._laws, self._given, self._groups, self._diffusions):
            records.sort(key=lambda each: each.order)

    def _read(self, passage: Passage) -> None:
        def record(said: T, site: Site, names: frozenset[str] = frozenset()) -> Record[T]:
            passing = passage.has(Cue.IF) and not passage.has(Cue.SUPPOSE)
            return Record(said, names, site, Extent.PARAGRAPH if passing else Extent.UNIT)

        found = list(laws.in_words(passage))
        diffusions = list(processes.coefficients_in(passage))
        for site in passage.all_sites:
            chain = site.chain
            if chain.relations[-1:] == ["~"]:
                found += ((site, law) for law in laws.in_symbols(chain.nodes, premise_of(chain), passage))
            elif law := laws.by_formula(passage, site):
                found.append((site, law))
            elif dynamics := processes.equation_of(site):
                diffusions.append((site, dynamics))
            elif chain.relations and set(chain.relations) <= {"=", "≈"} and _is_given(chain.nodes):
                self._given.append(record(premise_of(chain), site))
        exact = bool(found) and not (
            passage.has(Cue.ROUNDED, Cue.ASYMPTOTIC, Cue.QUALIFIED, Cue.OR)
            or _is_a_case(passage, found[0][0])
        )
        if not (found and passage.has(Cue.NEGATION)) or not all(law.family for _, law in found):
            self._laws += (record(replace(law, exact=law.exact and exact), site) for site, law in found)
        else:
            self._laws += (record(replace(law, family=None, parameters=()), site) for site, law in found)
        self._diffusions += (record(dynamics, site) for site, dynamics in diffusions)
        for cue in (Cue.INDEPENDENT, Cue.DISJOINT):
            if names := self._group(passage, cue):
                self._groups.append(record(cue, passage.all_sites[0], names))

    def _group(self, passage: Passage, cue: Cue) -> frozenset[str]:
        """The names that a sentence calls independent or disjoint; or the next does, with no formula."""
        following = passage.sentence.next
        later = {each.cue for each in following.phrases} if following and not following.formulas else set()
        tildes = (each.chain.formula.latex.text for each in passage.all_sites if "~" in each.chain.relations)
        said = passage.said if passage.has(cue) else later.union(*map(passage.cues_in, tildes))
        if cue not in said or said & {Cue.NEGATION, Cue.QUALIFIED, Cue.QUIZ} or passage.words[-1] == "?":
            return frozenset()
        chains = [each.chain for each in passage.all_sites]
        listed = [each.nodes[0] for each in chains if not each.relations or "~" in each.relations]
        names = frozenset(name for node in listed for name, _ in laws.variables_in(node))
        capitals = frozenset(
            name for name in names if trees.is_capital(notation.parse(name.rstrip("_"), "latex"))
        )
        lawful = {each.said.name for each in self._laws[-thresholds.LOOK_BACK :]}
        values = (value for each in self._laws[-thresholds.LOOK_BACK :] for _, value in each.said.parameters)
        names -= frozenset().union(*map(trees.mentions, values)) - lawful
        return (names & (capitals | lawful) if capitals else names) or events_in(
            *(each.nodes[0] for each in chains)
        )

    def at(
        self, site: Site, nodes: Sequence[Node], facts_of: FactsOf, comments: Sequence[Premise]
    ) -> Randomness:
        """For a step whose chain's first member, left side and right side are `nodes`."""
        passage = self._passages.get(site.chain.sentence)
        if passage is None or not site.chain.is_whole:
            return _NOTHING
        found = (
            self._of_diffusions(site, passage, nodes, facts_of)
            or (events_in(nodes[1]) and self._of_events(site, events_in(*nodes[1:])))
            or self._of_variables(site, passage, nodes, facts_of, comments)
        )
        return replace(found, narrowed=passage.is_narrowed(site)) if found else _NOTHING

    @staticmethod
    def _before(records: list[Record[T]], site: Site, reach: Reach = Reach.OWN) -> Iterator[Record[T]]:
        """The nearest first, and then those in the rest of the sentence."""
        end = bisect_left(records, site.order, key=lambda each: each.order)
        for record in reversed(records[max(end - 2 * thresholds.LOOK_BACK, 0) : end]):
            if site.distance(record.site) <= thresholds.FRESH and site.reach(record.site) <= reach:
                yield record
        ahead = records[end : end + thresholds.LOOK_BACK]
        yield from (each for each in ahead if each.site.chain.sentence is site.chain.sentence)

    def _groups_at(self, site: Site, cue: Cue) -> tuple[frozenset[str], ...]:
        return tuple(
            each.subject
            for each in self._before(self._groups, site)
            if each.said is cue and each.covers(site)
        )

    def _of_events(self, site: Site, names: frozenset[str]) -> Randomness:
        latest: dict[Node, Premise] = {}
        for record in self._before(self._given, site):
            said = record.said
            if (
                record.site.chain is not site.chain
                and record.order < site.order
                and is_probability(said.left)
            ):
                if record.covers(site):
                    latest.setdefault(said.left, replace(said, reach=site.reach(record.site)))
        for _ in latest:
            names = names.union(*(events_in(left) for left in latest if events_in(left) & names))
        independent, disjoint = (self._groups_at(site, cue) for cue in (Cue.INDEPENDENT, Cue.DISJOINT))
        given = tuple(said for left, said in reversed(latest.items()) if events_in(left) & names)
        return Randomness(given=given, independent=independent, disjoint=disjoint)

    def _of_variables(
        self,
        site: Site,
        passage: Passage,
        nodes: Sequence[Node],
        facts_of: FactsOf,
        comments: Sequence[Premise],
    ) -> Randomness:
        head, left, right = nodes
        records = list(self._before(self._laws, site))
        independent = self._groups_at(site, Cue.INDEPENDENT) if trees.has_moment(left) or records else ()
        given = [each for each in self._before(self._given, site) if each.site.chain is not site.chain]
        if not (records or comments or (trees.has_moment(left) and (independent or given))):
            return _NOTHING
        own = next((each.said for each in records if each.site.chain is site.chain), None)
        own = own if own and own.family in (Spelt.DENSITY, Spelt.MASS) and left == head else None
        known = {law.name: law for law in self._from_givens(site, given)}
        known |= self._in_force(site, [each for each in records if each.site.chain is not site.chain], known)
        declared = (each for each in reversed(comments) if each.relations[-1:] == ("~",))
        known |= {law.name: law for each in declared for law in laws.in_symbols(each.members, each)}
        own = own if own and own.name not in known else None
        topic = passage.topic(site)
        subject = _subject(head, passage, site, topic, list(known))
        normalising = [law for law in known.values() if _may_normalise(left, law)] if left == head else []
        if not (subject or own or normalising or trees.has_moment(left) or has_named_moment(left)):
            return _NOTHING
        names = trees.mentions(left) | trees.mentions(right) | {subject, *(law.name for law in normalising)}
        names |= {f"{name[5:-1]}_" for name in names if name.startswith(r"\bar{")}
        facts: tuple[Fact, ...] = ()
        used: list[Law] = []
        for _ in range(thresholds.DEFINITION_DEPTH):
            facts = facts_of(names | {name for name in known if not used})
            names = names.union(
                *(trees.mentions(each.right) for each in facts if trees.subject(each.left) & names)
            )
            names = names.union(
                *(trees.mentions(each.left) for each in facts if _is_log_of(each.right, names))
            )
            used = [law for law in known.values() if law.name in names]
            names = names.union(*(trees.mentions(value) for law in used for _, value in law.parameters))
        if not (used or own or any(group & names for group in independent)):
            return _NOTHING
        marks = (
            each.head for each in tree.walk(left) if isinstance(each, tree.Apply) and notation.moment_of(each)
        )
        own_names = frozenset().union(*(trees.mentions(value) for law in used for _, value in law.parameters))
        if any(
            isinstance(each, tree.Subscript) and notation.canonical(each.index) not in {*own_names, *known}
            for each in marks
        ):
            return _NOTHING  # It is taken under another law.
        covariances = tuple(each.said for each in given if notation.moment_of(each.said.left) == "Cov")
        return Randomness(
            tuple(used), (), frozenset(), covariances, independent, (), facts, topic, subject, own
        )

    @staticmethod
    def _in_force(site: Site, records: list[Record[Law]], moments: dict[str, Law]) -> dict[str, Law]:
        found: dict[str, Law] = {}
        for name in dict.fromkeys(each.said.name for each in records):
            said = [each for each in records if each.said.name == name]
            said.sort(key=lambda each: (site.sentences_after(each.site), not each.said.parameters))
            # Moments that are stated of a named law are results, and leave it in force.
            record = next((each for each in said if each.said.family or not each.said.parameters), said[0])
            record = record if record.said.family else said[0]
            if not record.said.parameters and name in moments:
                continue
            sentence = record.site.chain.sentence
            rivals = [each for each in said if each.site.chain.sentence is sentence and each.said.family]
            near = site.sentences_after(record.site) <= thresholds.SENTENCES_BACK
            source = replace(record.said.source, reach=site.reach(record.site))
            exact = record.said.exact and len(rivals) < 2
            if record.covers(site) and record.said.parameters:
                found[name] = replace(
                    record.said, source=source, exact=exact, firm=near and record is said[0]
                )
        return found

    @staticmethod
    def _from_givens(site: Site, given: list[Record[Premise]]) -> Iterator[Law]:
        """`E[X] = 2` and `Var(X) = 3` as a law, or `P(X = 0) = 0.2` and so on as a table."""
        said: dict[tuple[str, Spelt | None], dict[Cue | Node, Record[Premise]]] = defaultdict(dict)
        for record in (each for each in given if each.covers(site) and each.order < site.order):
            left = record.said.left
            assert isinstance(left, tree.Apply)
            kind, operand = notation.moment_of(left), left.group.items[0]
            if len(left.group.items) > 1 or isinstance(left.head, tree.Power):
                continue
            if kind in ("E", "Var") and trees.is_variable(operand):
                role = Cue.MEAN if kind == "E" else Cue.VARIANCE
                said[laws.name_of(operand), None].setdefault(role, record)
            elif isinstance(operand, tree.Chain) and operand.relations == ("=",):
                if trees.is_literal(operand.sides[1]):
                    said[laws.name_of(operand.sides[0]), Spelt.TABLE].setdefault(operand.sides[1], record)
        for (name, family), records in sorted(said.items(), key=lambda pair: pair[0][1] is not None):
            sources = [each.said for each in reversed(records.values())]
            parameters = [
                pair
                for key, each in records.items()
                for pair in (
                    [(key, each.said.right)]
                    if isinstance(key, Cue)
                    else [(None, key), (None, each.said.right)]
                )
            ]
            text, origin = (
                ", ".join(each.text for each in sources),
                sum((each.origin for each in sources), ()),
            )
            source = Premise(tuple(each.left for each in sources), ("=",), text, origin)
            near = all(site.reach(each.site) is Reach.NEAR for each in records.values())
            yield Law(name, family, tuple(parameters), source, firm=near)

    def _of_diffusions(
        self, site: Site, passage: Passage, nodes: Sequence[Node], facts_of: FactsOf
    ) -> Randomness:
        head, left, right = nodes
        records = [
            each
            for each in self._before(self._diffusions, site, Reach.OUTSIDE)
            if each.order < site.order
            and head not in each.said.nodes[::2][: 2 * (each.site.chain.sentence is site.chain.sentence)]
        ]
        names = trees.mentions(left) | trees.mentions(right)
        brownian = _speaks_of_noise(passage)
        if not (records or brownian or names & {"W", "B", "W_", "B_"}):
            return _NOTHING
        noises = processes.noises_in(left) | processes.noises_in(right)
        if not (records or brownian or any(trees.stem(each) == "t" for each in trees.differentials(right))):
            noises = {each for each in noises if f"{each}_" in names}
        found: dict[str, Dynamics] = {}
        for record in records:
            inside = site.reach(record.site) <= Reach.OWN
            if inside or not found:
                firm = inside and record.covers(site) and site.distance(record.site) <= 2 * thresholds.NEAR
                rivals = [each for each in records if each.said.name == record.said.name]
                firm &= sum(each.site.chain.sentence is record.site.chain.sentence for each in rivals) == 1
                found.setdefault(record.said.name, replace(record.said, firm=firm))
        noises = noises.union(*(processes.noises_in(each.nodes[-1]) for each in found.values()))
        noises |= {
            name
            for name in ("W", "B")
            if brownian and name not in found and (f"{name}_" in names or name in brownian)
        }
        topic = passage.topic(site)
        names |= {each for name in names for each in (name.rstrip("_"), name.upper()) if len(each) == 1}
        names |= {trees.stem(head.index)} if isinstance(head, tree.Subscript) else set()
        if not (noises or found):
            return _NOTHING
        subject = _subject(head, passage, site, topic, [])[:1]
        names |= {
            subject,
            *found,
            *(n for each in found.values() for node in each.nodes for n in trees.mentions(node)),
        }
        facts = facts_of(names | {f"{name}_" for name in names if len(name) == 1 and name.isupper()})
        states = {*found, *noises}
        states |= {
            trees.stem(each.left)
            for each in facts
            if {n.rstrip("_") for n in trees.mentions(each.right)} & states
        }
        stems = {trees.stem(each) for side in (left, right) for each in tree.walk(side)}
        named = isinstance(head, tree.Apply) and not notation.moment_of(head) and found
        if not (stems & {each[0] for each in states if each} or named or (found and topic in _OF_DIFFUSIONS)):
            return _NOTHING
        independent = (frozenset(noises),) if self._groups_at(site, Cue.INDEPENDENT) else ()
        return Randomness(
            (), tuple(found.values()), frozenset(noises), (), independent, (), facts, topic, subject
        )


def _speaks_of_noise(passage: Passage) -> set[str]:
    """If this sentence or one just before names a Brownian motion, the letters that it may have."""
    sentence: Sentence | None = passage.sentence
    for _ in range(thresholds.SENTENCES_BACK):
        if sentence is None:
            break
        cues = {each.cue for each in sentence.phrases}
        if cues & {Cue.BROWNIAN, Cue.ITO}:
            return (
                set()
                if cues & {Cue.QUALIFIED, Cue.DRIFT, Cue.VARIANCE} and Cue.BROWNIAN in cues
                else {"W"}
                | {"B" for each in sentence.formulas.values() if each.latex.text.strip().startswith("B")}
            )
        sentence = sentence.previous
    return set()


def _is_given(nodes: Sequence[Node]) -> bool:
    left, right = nodes[0], nodes[-1]
    if not (is_probability(left) or notation.moment_of(left)) or not tree.children(left)[-1:]:
        return False
    return bool(getattr(left, "group").items) and not (trees.has_moment(right) or events_in(right))  # noqa: B009


def _is_a_case(passage: Passage, site: Site) -> bool:
    """ "Given J = 1, B is Poisson" is not the law of B."""
    others = (each.chain for each in passage.all_sites if each.chain is not site.chain)
    return any(
        each.relations in (["="], [">"], ["<"], [">="], ["<="])
        and trees.is_variable(each.nodes[0])
        and trees.is_capital(each.nodes[0])
        and trees.is_literal(each.nodes[1])
        for each in others
    )


def _subject(head: Node, passage: Passage, site: Site, topic: Cue | None, known: list[str]) -> str:
    r"""The variable of `M_X(t)` and `\sigma_X^2`, or the one that "the density of Y is" speaks of."""
    name = head.head if isinstance(head, tree.Apply) else head
    name = name.base if isinstance(name, tree.Power) else name
    if notation.moment_of(head) or not trees.is_variable(name):
        return ""
    if isinstance(name, tree.Subscript) and trees.is_variable(name.index) and trees.is_capital(name.index):
        return notation.canonical(name.index)
    if topic is None:
        return ""
    named = [each for each in passage.names_before(site) if each[0].isupper() or each in known]
    return named[-1] if named else known[0] if len(known) == 1 else ""


def has_named_moment(node: Node) -> bool:
    heads = (trees.stem(each.head).lower() for each in tree.walk(node) if isinstance(each, tree.Apply))
    return any(head in (r"\mathrm{sd}", r"\mathrm{corr}", r"\mathrm{cor}", r"\mathrm{cv}") for head in heads)


def _may_normalise(left: Node, law: Law) -> bool:
    given = law.family in (Spelt.DENSITY, Spelt.MASS) and law.firm and isinstance(left, tree.Name)
    return given and left != law.parameters[0][1] and left in tree.walk(law.parameters[1][1])


def _is_log_of(node: Node, names: frozenset[str]) -> bool:
    return isinstance(node, tree.Function) and node.name in ("ln", "log") and trees.mentions(node) <= names
