"""The part of the table that bears on one step."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from stepcheck import notation
from stepcheck.documents import thresholds
from stepcheck.documents.context.chance import laws, processes
from stepcheck.documents.context.chance.model import Dynamics, Law, Randomness, Spelt
from stepcheck.documents.context.chance.passages import Passage, premise_of
from stepcheck.documents.context.chance.table import ChanceTable, before, events_in, is_probability
from stepcheck.documents.context.model import Fact, Premise, Reach
from stepcheck.documents.context.records import Record, Site
from stepcheck.documents.structure.chains import Chain
from stepcheck.documents.structure.relations import PROPORTIONAL
from stepcheck.documents.words import Cue
from stepcheck.notation import tree
from stepcheck.notation.tree import Node
from stepcheck.symbolic import trees

_OF_DIFFUSIONS = (Cue.DRIFT, Cue.NOISE, Cue.SCALE_FUNCTION, Cue.SCALE_DENSITY, Cue.SPEED, Cue.STATIONARY)
_NOTHING = Randomness()


def derives_a_law(table: ChanceTable, site: Site) -> bool:
    """Whether a chain ends in a tilde and a named law, said of an expression in variables with laws."""
    chain = site.chain
    if chain.relations[-1:] != ["~"] or not chain.is_whole or laws.named(chain.nodes[-1])[0] is None:
        return False
    if isinstance(chain.nodes[0], tree.Group) and not chain.nodes[0].open:
        return False
    earlier = {
        each.said.name
        for each in before(table.laws, site)
        if each.site.chain is not chain and each.said.family
    }
    subject = chain.nodes[-2]
    if not trees.is_variable(subject):
        return bool(earlier & trees.mentions(subject))
    name = notation.canonical(subject)
    return _averaged(name) in earlier or any(each.said == name for each in before(table.derived, site))


def shapes_a_density(table: ChanceTable, chain: Chain) -> bool:
    """Whether a chain gives a function of a diffusion up to a factor, as `p(x) ∝ ...` does."""
    if chain.relations != [PROPORTIONAL] or not (chain.is_whole and table.diffusions):
        return False
    spoken = table.passages[chain.sentence].has(Cue.STATIONARY, Cue.STEADY, Cue.SPEED, Cue.SCALE_DENSITY)
    return spoken and isinstance(chain.nodes[0], tree.Apply)


def _averaged(name: str) -> str:
    r"""The family `X_` of `\bar{X}`."""
    return f"{name[5:-1]}_" if name.startswith(r"\bar{") else ""


@dataclass(frozen=True)
class Selection:
    table: ChanceTable
    site: Site
    head: Node
    """The first member of the step's chain."""
    left: Node
    right: Node
    facts_of: Callable[[frozenset[str]], tuple[Fact, ...]]
    comments: Sequence[Premise]

    def randomness(self) -> Randomness:
        chain = self.site.chain
        passage = self.table.passages.get(chain.sentence)
        # What is shown as wrong, or was not read in full, is not in the table.
        if passage is None or all(each.chain is not chain for each in passage.sites.get(chain.position, ())):
            return _NOTHING
        found = self._of_events() or self._of_variables()
        if not (events_in(self.left) or any(law.family for law in found.laws)):
            found = self._of_diffusions() or found
        if not found:
            return _NOTHING
        return replace(found, narrowed=passage.is_narrowed(self.site), concluded=passage.concludes(self.site))

    @property
    def _passage(self) -> Passage:
        return self.table.passages[self.site.chain.sentence]

    @property
    def _names(self) -> frozenset[str]:
        return trees.mentions(self.left) | trees.mentions(self.right)

    def _given(self) -> list[Record[Premise]]:
        site = self.site
        earlier = (each for each in before(self.table.given, site) if each.order < site.order)
        return [each for each in earlier if each.site.chain is not site.chain and each.covers(site)]

    def _subject(self, topic: Cue | None) -> str:
        r"""The variable of `M_X(t)` and `\sigma_X^2`, or the one that "the density of Y is" speaks of."""
        name = self.head.head if isinstance(self.head, tree.Apply) else self.head
        name = name.base if isinstance(name, tree.Power) else name
        if notation.moment_of(self.head) or not notation.is_name(name):
            return ""
        if (
            isinstance(name, tree.Subscript)
            and trees.is_variable(name.index)
            and trees.is_capital(name.index)
        ):
            return notation.canonical(name.index)
        named = [each for each in self._passage.names_before(self.site) if each[0].isupper()]
        return named[-1] if topic not in (None, Cue.QUALIFIED) and named else ""

    def _of_events(self) -> Randomness:
        if not events_in(self.left):
            return _NOTHING
        site, names = self.site, events_in(self.left, self.right)
        latest: dict[Node, Premise] = {}
        for record in (each for each in self._given() if is_probability(each.said.left)):
            latest.setdefault(record.said.left, replace(record.said, reach=site.reach(record.site)))
        for _ in latest:
            names = names.union(*(events_in(left) for left in latest if events_in(left) & names))
        return Randomness(
            given=tuple(said for left, said in reversed(latest.items()) if events_in(left) & names),
            independent=self.table.groups_at(site, Cue.INDEPENDENT),
            disjoint=self.table.groups_at(site, Cue.DISJOINT),
        )

    def _of_variables(self) -> Randomness:
        site, left = self.site, self.left
        records = list(before(self.table.laws, site))
        others = [each for each in records if each.site.chain is not site.chain]
        if not (records or self.comments or trees.has_moment(left)) or any(
            map(self._is_made_of_step, others)
        ):
            return _NOTHING
        given = self._given()
        known = {law.name: law for law in _from_givens(site, given)}
        known |= _in_force(site, others, known)
        declared = (each for each in reversed(self.comments) if each.relations[-1:] == ("~",))
        known |= {law.name: law for each in declared for law in laws.in_symbols(each.members, each)}
        own, topic = self._own(records, known), self._passage.topic(site)
        subject = self._subject(topic) or (
            self._implied(others, known)
            if topic and trees.is_quantity(self.head) and not trees.has_moment(self.head)
            else ""
        )
        normalised = [law.name for law in known.values() if left == self.head and _may_normalise(left, law)]
        if not (subject or own or normalised or trees.has_moment(left) or has_named_moment(left)):
            return _NOTHING
        names, facts = self._closure(
            self._names | {subject, *normalised, *map(_averaged, self._names)}, known
        )
        used = tuple(law for law in known.values() if law.name in names)
        independent = self.table.groups_at(site, Cue.INDEPENDENT)
        if not (used or own or any(group & names for group in independent)) or _is_under_another_law(
            left, used
        ):
            return _NOTHING
        covariances = tuple(each.said for each in given if notation.moment_of(each.said.left) == "Cov")
        return Randomness(
            used,
            given=covariances,
            independent=independent,
            facts=facts,
            topic=topic,
            subject=subject,
            own=own,
        )

    def _is_made_of_step(self, record: Record[Law]) -> bool:
        """A law that takes a parameter from this very step cannot show it."""
        chain = self.site.chain
        return record.site.chain.sentence is chain.sentence and any(
            value is chain.nodes[-1] for _, value in record.said.parameters
        )

    def _own(self, records: list[Record[Law]], known: dict[str, Law]) -> Law | None:
        chain, passage = self.site.chain, self._passage
        if chain.relations[-1] == "~" and self.right is chain.nodes[-1]:
            exact = not passage.has(Cue.ROUNDED, Cue.ASYMPTOTIC, Cue.QUALIFIED)
            return Law("", *laws.named(self.right, passage), premise_of(chain), exact=exact)
        own = next((each.said for each in records if each.site.chain is chain), None)
        spelt = own and own.family in (Spelt.DENSITY, Spelt.MASS) and own.name not in known
        derived = own and any(each.said == own.name for each in before(self.table.derived, self.site))
        return own if spelt and not derived and self.left == self.head else None

    def _implied(self, records: list[Record[Law]], known: dict[str, Law]) -> str:
        """The variable of "its mean is": the only one in sight, or the one that the argument names."""
        sites = [each.site for each in records[:1]] + [
            each.site for each in before(self.table.derived, self.site)
        ][:1]
        adjacent = any(self.site.sentences_after(each) <= thresholds.ADJACENT for each in sites)
        argument = trees.stem(self.head.group).upper() if isinstance(self.head, tree.Apply) else ""
        if (
            self._passage.topic(self.site) is Cue.QUALIFIED
            or self._passage.is_narrowed(self.site)
            or not (adjacent or argument)
        ):
            return ""
        sighted = {*known, *(each.said for each in before(self.table.derived, self.site))}
        sighted |= {each.said.name for each in records[:1]}
        return min(sighted) if len(sighted) == 1 else argument if argument in sighted - {"T", "S"} else ""

    def _closure(
        self, names: frozenset[str], known: dict[str, Law]
    ) -> tuple[frozenset[str], tuple[Fact, ...]]:
        """These names, with those in their definitions and their laws; and the facts about them."""
        facts: tuple[Fact, ...] = ()
        for _ in range(thresholds.DEFINITION_DEPTH):
            facts = self.facts_of(names if names & known.keys() else names.union(known))
            parts = [each.right for each in facts if trees.subject(each.left) & names]
            parts += [each.left for each in facts if _is_log_of(each.right, names)]
            names = names.union(*map(trees.mentions, parts))
            values = (value for law in known.values() if law.name in names for _, value in law.parameters)
            names, earlier = names.union(*map(trees.mentions, values)), names
            if not parts and names == earlier:
                break
        return names, facts

    def _of_diffusions(self) -> Randomness:
        found = self._dynamics()
        noises = self._noises(found)
        if not (found or (noises and not processes.is_rescaled(self.site.chain.sentence))):
            return _NOTHING
        topic = self._passage.topic(self.site)
        subject = self._subject(topic)[:1]
        names = self._names.union(
            trees.mentions(self.head),
            found,
            [subject],
            *(trees.mentions(node) for each in found.values() for node in each.nodes),
        )
        letters = {each for name in names for each in (name.rstrip("_"), name.upper()) if len(each) == 1}
        timed = (f"{each}_{index}" for each in letters if each.isupper() for index in ("", "{0}"))
        said = self.facts_of(names.union(letters, timed))
        facts = (*(fact for each in found.values() for fact in processes.as_facts(each)), *said)
        states = {name[0] for name in (*found, *noises) if name}
        states |= {trees.stem(each.left) for each in facts if _stems(each.right) & states}
        applied = isinstance(self.head, tree.Apply) and not notation.moment_of(self.head)
        told = topic in _OF_DIFFUSIONS or (topic and self._passage.has(Cue.STEADY))
        if not ((_stems(self.left) | _stems(self.right)) & states or (found and (applied or told))):
            return _NOTHING
        independent = (noises,) if self.table.groups_at(self.site, Cue.INDEPENDENT) else ()
        return Randomness(
            (),
            tuple(found.values()),
            noises,
            independent=independent,
            facts=facts,
            topic=topic,
            subject=subject,
        )

    def _dynamics(self) -> dict[str, Dynamics]:
        """The nearest for each process. An exercise with none of its own may go on with the last one."""
        site = self.site
        records = [
            each for each in before(self.table.diffusions, site, Reach.OUTSIDE) if each.order < site.order
        ]
        found: dict[str, Dynamics] = {}
        for record in records:
            said, inside = record.said, site.reach(record.site) <= Reach.OWN
            sentence = record.site.chain.sentence
            if (inside or not found) and record.site.chain is not site.chain:
                alone = (
                    sum(
                        each.site.chain.sentence is sentence and each.said.name == said.name
                        for each in records
                    )
                    == 1
                )
                near = record.covers(site) and site.distance(record.site) <= 2 * thresholds.NEAR
                found.setdefault(said.name, replace(said, firm=said.firm and inside and near and alone))
        return found

    def _noises(self, found: dict[str, Dynamics]) -> frozenset[str]:
        names = self._names
        # A moment may be of a name for an Itô integral.
        given = (
            [each.right for each in self.facts_of(names) if each.near] if trees.has_moment(self.left) else []
        )
        names = names.union(*(trees.mentions(each) for each in given if processes.noises_in(each)))
        if not (found or {name[0] for name in names if name} & {"W", "B"}):
            return frozenset()
        spoken = processes.brownian_letters(self.site.chain.sentence)
        noises = set[str]().union(*map(processes.noises_in, (self.left, self.right, *given)))
        if not (found or spoken or "t" in map(trees.stem, trees.differentials(self.right))):
            noises = {each for each in noises if f"{each}_" in names}
        noises = noises.union(*(processes.noises_in(each.nodes[-1]) for each in found.values()))
        return frozenset(noises | (spoken - found.keys()))


def _stems(node: Node) -> set[str]:
    return {trees.stem(each) for each in tree.walk(node)}


def _is_under_another_law(node: Node, used: Sequence[Law]) -> bool:
    """A subscript on E or P may name a parameter or a variable. Any other names another law."""
    known = {law.name for law in used}.union(
        *(trees.mentions(value) for law in used for _, value in law.parameters)
    )
    heads = (
        each.head for each in tree.walk(node) if isinstance(each, tree.Apply) and notation.moment_of(each)
    )
    return any(
        isinstance(each, tree.Subscript) and notation.canonical(each.index) not in known for each in heads
    )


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
            found[name] = replace(record.said, source=source, exact=exact, firm=near and record is said[0])
    return found


def _from_givens(site: Site, given: list[Record[Premise]]) -> Iterator[Law]:
    """`E[X] = 2` and `Var(X) = 3` as a law, or `P(X = 0) = 0.2` and so on as a table."""
    said: dict[tuple[str, Spelt | None], dict[Cue | Node, Record[Premise]]] = defaultdict(dict)
    for record in given:
        left = record.said.left
        assert isinstance(left, tree.Apply)
        kind, operand = notation.moment_of(left), left.group.items[0]
        if len(left.group.items) > 1 or isinstance(left.head, tree.Power):
            continue
        if kind in ("E", "Var") and trees.variables(operand) & trees.variables(record.said.right):
            continue  # `E(h) = h^2` defines a function.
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
                [(key, each.said.right)] if isinstance(key, Cue) else [(None, key), (None, each.said.right)]
            )
        ]
        text, origin = (
            ", ".join(each.text for each in sources),
            sum((each.origin for each in sources), ()),
        )
        source = Premise(tuple(each.left for each in sources), ("=",), text, origin)
        near = all(site.reach(each.site) is Reach.NEAR for each in records.values())
        yield Law(name, family, tuple(parameters), source, firm=near)


def has_named_moment(node: Node) -> bool:
    heads = (trees.stem(each.head).lower() for each in tree.walk(node) if isinstance(each, tree.Apply))
    return any(head in (r"\mathrm{sd}", r"\mathrm{corr}", r"\mathrm{cor}", r"\mathrm{cv}") for head in heads)


def _may_normalise(left: Node, law: Law) -> bool:
    given = law.family in (Spelt.DENSITY, Spelt.MASS) and law.firm and isinstance(left, tree.Name)
    return given and left != law.parameters[0][1] and left in tree.walk(law.parameters[1][1])


def _is_log_of(node: Node, names: frozenset[str]) -> bool:
    return isinstance(node, tree.Function) and node.name in ("ln", "log") and trees.mentions(node) <= names
