r"""The laws that a text gives its random variables: `X \sim N(0, 1)`, "is Poisson with mean 3", a density."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from stepcheck import notation
from stepcheck.documents import thresholds
from stepcheck.documents.context.chance.model import Law, Parameter, Spelt
from stepcheck.documents.context.chance.passages import Passage, premise_of
from stepcheck.documents.context.model import Premise
from stepcheck.documents.context.records import Site
from stepcheck.documents.structure.chains import Chain
from stepcheck.documents.words import FORMULA, Cue
from stepcheck.notation import tree
from stepcheck.notation.tree import Node
from stepcheck.symbolic import trees

_SPELLINGS = {
    Cue.NORMAL: "n normal norm gaussian gauss",
    Cue.LOGNORMAL: "ln lognormal logn lognorm log-normal",
    Cue.POISSON: "poisson poiss pois poi po p",
    Cue.BINOMIAL: "binomial binom bin bi b",
    Cue.BERNOULLI: "bernoulli bern ber be",
    Cue.GEOMETRIC: "geometric geom geo ge",
    Cue.NEGATIVE_BINOMIAL: "nb negbin nbin negbinom negativebinomial",
    Cue.EXPONENTIAL: "exponential expo expon exp",
    Cue.UNIFORM: "uniform unif uni u",
    Cue.GAMMA: "gamma gam ga",
    Cue.BETA: "beta",
    Cue.CHI_SQUARED: "chi2",
}
_FAMILY_OF = {spelling: cue for cue, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_MOMENTS = (Cue.MEAN, Cue.VARIANCE, Cue.DEVIATION)
_ROLES = (*_MOMENTS, Cue.RATE, Cue.SCALE, Cue.SHAPE, Cue.SUCCESS, Cue.PARAMETER)
_LABELS = {r"\sigma": Cue.DEVIATION, r"\sigma^{2}": Cue.VARIANCE, r"\mu": Cue.MEAN}
_SQUARED = re.compile(r"N\}?\s*(?:\\left)?\([^(),]*,\s*\\sigma\s*\^\{?2")
_VERBS = {Cue.COPULA, Cue.HAS}
_FILLERS = {Cue.ARTICLE, Cue.INDEPENDENT, Cue.STANDARD, Cue.RANDOM, Cue.ROUNDED, Cue.DISTRIBUTED, Cue.AND}
_ZERO, _ONE = tree.Number("0"), tree.Number("1")
_INFINITY = tree.Name(r"\infty")


def name_of(node: Node) -> str:
    """`X_i` stands for its whole family."""
    general = isinstance(node, tree.Subscript) and trees.mentions(node.index) & set("ijk")
    return f"{trees.stem(node)}_" if general else notation.canonical(node)


def variables_in(node: Node) -> list[tuple[str, Node | None]]:
    r"""The names in `X`, `X, Y` or `X_1, \dots, X_n`, the last with its count."""
    items = node.items if isinstance(node, tree.Group) and not node.open else (node,)
    if any(isinstance(each, tree.Dots) for each in items):
        first, last = items[0], items[-1]
        if not isinstance(first, tree.Subscript):
            return []
        count = last.index if isinstance(last, tree.Subscript) and first.index == _ONE else None
        return [(f"{trees.stem(first)}_", count)]
    plain = all(map(trees.is_variable, items)) and "|" not in getattr(node, "separators", ())
    return [(name_of(each), None) for each in items] if plain else []


def in_symbols(members: Sequence[Node], source: Premise, passage: Passage | None = None) -> Iterator[Law]:
    r"""Of `X \sim ...`, `Z = X - 1 \sim ...`, `\ln N \sim ...` and `Y \mid X \sim ...`."""
    subject, written = members[0], members[-1]
    family, parameters = named(written, passage)
    if isinstance(subject, tree.Group) and subject.separators == ("|",):
        above = members[1] if len(members) > 2 else subject.items[1]
        if not (trees.is_variable(above) and trees.mentions(above) <= trees.mentions(written)):
            return
        known = {above: subject.items[1]}
        parameters = tuple((role, tree.replace(value, known.get)) for role, value in parameters)
        given = name_of(subject.items[1])
        yield from (replace(law, given=given) for law in _laws(subject.items[0], family, parameters, source))
    else:
        yield from _laws(subject, family, parameters, source)


def _laws(
    subject: Node, family: Cue | Spelt | None, given: tuple[Parameter, ...], source: Premise
) -> Iterator[Law]:
    if isinstance(subject, tree.Function) and subject.name in ("ln", "log") and not subject.base:
        if family is not Cue.NORMAL or subject.power:
            return
        subject, family = subject.arguments[0], Spelt.NORMAL_LOG
    yield from (Law(name, family, given, source, count) for name, count in variables_in(subject))


def named(node: Node, passage: Passage | None = None) -> tuple[Cue | None, tuple[Parameter, ...]]:
    law = notation.law_of(node)
    family = _FAMILY_OF.get(law.name.lower().replace(" ", "")) if law else None
    parts = list(tree.walk(node))
    listed = any(
        isinstance(each, tree.Dots | tree.Matrix) or getattr(each, "open", "") == "{" for each in parts
    )
    if law is None or family is None or not law.parameters or listed or any(map(_is_array, law.parameters)):
        return None, ()
    if passage and family is Cue.UNIFORM and passage.has(Cue.MASS):
        return None, ()
    roles = [_labelled(label, passage) for label in law.labels]
    if passage and not any(roles):
        roles = [_role_in_words(passage, value) for value in law.parameters]
        said = [cue for cue in (Cue.RATE, Cue.SCALE) if passage.has(cue)]
        if len(said) == 1 and not roles[-1] and family in (Cue.EXPONENTIAL, Cue.GAMMA):
            roles[-1] = said[0]
        if family is Cue.EXPONENTIAL and not (said or roles[-1]) and passage.has(Cue.PARAMETER):
            roles[-1] = Cue.MEAN if _is_parametrised_by(passage, Cue.MEAN) else None
        if family is Cue.NORMAL and not roles[-1] and _follows_a_square(passage):
            roles[-1] = Cue.VARIANCE
        spread = [cue for cue in (Cue.VARIANCE, Cue.DEVIATION) if passage.has(cue)]
        if len(spread) == 1 and not roles[-1] and family is Cue.NORMAL and passage.has(Cue.PARAMETER):
            roles[-1] = spread[0]  # "The second parameter is the variance."
    return family, (*zip(roles, law.parameters, strict=True), *_counting(family, passage))


def _is_parametrised_by(passage: Passage, role: Cue) -> bool:
    starts = (at for at in range(len(passage.words)) if Cue.PARAMETER in passage.cues[at])
    return any(
        role in passage.cues[at + step] and at + step + 1 not in passage.sites
        for at in starts
        for step in (2, 3)
    )


def _follows_a_square(passage: Passage) -> bool:
    r"""Whether the sentence before writes `N(\mu, \sigma^2)`, which settles the convention."""
    before = passage.sentence.previous
    return before is not None and any(_SQUARED.search(each.latex.text) for each in before.formulas.values())


def _is_array(node: Node) -> bool:
    names = trees.mentions(node)
    return any(name in ("I", "I_", r"\Sigma") or name.startswith((r"\mathbf", r"\bold")) for name in names)


def _labelled(label: str | None, passage: Passage | None) -> Cue | None:
    if label is None or passage is None or label in _LABELS:
        return _LABELS.get(label or "")
    return next((cue for cue in _ROLES if cue in passage.cues_in(label)), None)


def _role_in_words(passage: Passage, value: Node) -> Cue | None:
    said = (role for role, each in _Parameters(passage, 0, strict=False).found if each == value)
    roles = set(said)
    return roles.pop() if len(roles) == 1 else None


def _counting(family: Cue | None, passage: Passage | None) -> list[Parameter]:
    """Whether a waiting time counts the failures only, if the words say so."""
    if passage is None or family not in (Cue.GEOMETRIC, Cue.NEGATIVE_BINOMIAL):
        return []
    if passage.has(Cue.FAILURES):
        return [(Cue.FAILURES, _ZERO)]
    return [(Cue.FAILURES, _ONE)] if passage.has(Cue.TRIALS) else []


class _Parameters:
    """The values after a law's name: "with mean 0 and variance 1", "with rates a and b", "on [0, 1]"."""

    def __init__(self, passage: Passage, start: int, *, strict: bool = True) -> None:
        self.found: list[Parameter] = []
        self.end = at = start
        waiting: list[Cue | None] = []
        last: list[Cue | None] = []
        while at < len(passage.words):
            cues = passage.cues[at]
            role = next((cue for cue in _ROLES if cue in cues), None)
            node, after = passage.value_at(at)
            if Cue.CENTRED in cues:
                self.found += [(Cue.MEAN, _ZERO)] if (Cue.MEAN, _ZERO) not in self.found else []
            elif node is not None and (waiting or last or strict):
                if not waiting and (Cue.HAS in passage.cues[after] or Cue.COPULA in passage.cues[after]):
                    break  # It is the subject of another clause.
                if not waiting and self.found and at - self.end > 1 + (passage.words[self.end] == ","):
                    break
                if (
                    not waiting
                    and at in passage.sites
                    and trees.has_moment(passage.sites[at][0].chain.nodes[0])
                ):
                    break
                last = [waiting.pop(0)] if waiting else last or [None]
                counted = passage.cues[after] & {Cue.TRIALS, Cue.FREEDOM}
                bare = isinstance(node, tree.Group) and len(node.items) == 2 and node.open != "{"
                items = tree.children(node) if bare else (trees.unwrapped(node),)
                self.found += [(None if counted else last[0], item) for item in items]
                self.end = after
                last = last if strict else []
            elif role is Cue.PARAMETER:
                waiting = waiting or [None]
            elif role is not None:
                waiting = [*(each for each in waiting if each not in (None, role)), role]
            elif not (
                cues & {*_FILLERS, Cue.WITH, Cue.TRIALS, Cue.FREEDOM, Cue.INTERVAL}
                or passage.words[at] in ",()"
            ):
                if strict:
                    break
                waiting = waiting if Cue.COPULA in cues else []
            at = max(after, at + 1)
        if len(self.found) == 1:  # As in "mean and variance m".
            self.found += [
                (role, self.found[0][1]) for role in waiting if role in _MOMENTS and at == self.end
            ]


def in_words(passage: Passage) -> Iterator[tuple[Site, Law]]:
    """A name that is introduced anew has a law of no family, which ends the one that it had."""
    done = 0
    for first, end in passage.lists():
        sites = [passage.sites[at][0] for at in range(first, end) if at in passage.sites]
        before = passage.cues[first - 1]
        if (
            first < done
            or (Cue.PREPOSITION in before and Cue.RANGE not in before)
            or _is_parameter(passage, first)
        ):
            continue
        family, given, done = _predicated(passage, first, end)
        subjects = [site.chain.nodes[0] for site in sites]
        if not given:
            if before & {Cue.SUPPOSE, Cue.RANDOM} and not sites[0].chain.relations and _is_new(passage, end):
                source = premise_of(sites[0].chain)
                yield from ((sites[0], law) for each in subjects for law in _laws(each, None, (), source))
            continue
        single = len({role for role, _ in given}) == 1 and len(given) == len(subjects) > 1
        shared = not single or family in (Cue.UNIFORM, Cue.BINOMIAL, Cue.GAMMA, Cue.BETA, Cue.NORMAL)
        for number, (site, subject) in enumerate(zip(sites, subjects, strict=True)):
            own = given if shared else given[number : number + 1]
            text = passage.quote(first, max(done, end))
            source = Premise((subject, *(value for _, value in own)), ("~",), text)
            own += tuple(_counting(family, passage))
            yield from ((site, law) for law in _laws(subject, family, own, source))


def _is_parameter(passage: Passage, at: int) -> bool:
    """The r of "with rate r", unlike the R of "the growth rate R"."""
    roles = passage.cues[at - 1] & set(_ROLES)
    return bool(roles & set(_MOMENTS) or (roles and passage.cues[at - 2] & {Cue.WITH, Cue.AND}))


def _is_new(passage: Passage, end: int) -> bool:
    """ "Let X and Y be independent" adds to what is known of them."""
    said = [passage.cues[at] for at in range(end + 1, min(end + 3, len(passage.words)))]
    return not (said and Cue.INDEPENDENT in said[0] and Cue.RANDOM not in said[-1])


def _predicated(passage: Passage, first: int, end: int) -> tuple[Cue | None, tuple[Parameter, ...], int]:
    """The family, its parameters and where they end. An unknown word, such as "truncated", stops it."""
    cues, words = passage.cues, passage.words
    start = first
    while start and cues[start - 1] & {*_FILLERS, *_SPELLINGS} - {Cue.AND, Cue.ARTICLE}:
        start -= 1
    opening = not start or cues[start - 1] & {Cue.ARTICLE, Cue.SUPPOSE, Cue.RANGE, Cue.ANY}
    naming = [at for at in range(start, first) if opening and cues[at] & _SPELLINGS.keys()]
    at = end
    apposed = first > 1 and not cues[first - 1] and not cues[end] and Cue.PREPOSITION in cues[end + 1]
    if (Cue.PREPOSITION in cues[end] or apposed) and not any(
        cues[end + 1 + i] & set(_ROLES) for i in (0, 1)
    ):  # "the offspring X of a female is"
        ahead = range(end, min(end + 2 * thresholds.WORDS_OF_A_NOUN, len(words)))
        at = next(
            (each for each in ahead if cues[each] & {*_VERBS, Cue.RELATIVE} or words[each] == FORMULA), end
        )
        at = at if cues[at] & _VERBS else end
    elif cues[end] & {Cue.POINTER, Cue.RELATIVE} and words[end + 1 : end + 2] != [FORMULA]:
        # "the number X that fail is"
        ahead = range(end + 2, min(end + thresholds.WORDS_OF_A_NOUN + 2, len(words)))
        at = next((each for each in ahead if cues[each] & _VERBS or not words[each].isalpha()), end)
        at = at if Cue.COPULA in cues[at] and not cues[end + 1] & _VERBS else end
    while at < len(words) and (cues[at] & {*_VERBS, *_FILLERS} or words[at] == ","):
        if cues[at] & _SPELLINGS.keys():
            break
        at += 1
    node, after = passage.value_at(at)
    if node is not None and at > end and (found := named(node, passage))[0]:
        return *found, after
    while cues[at] & _SPELLINGS.keys():
        naming.append(at)
        at += 1
    families = {cue for each in naming for cue in cues[each] & _SPELLINGS.keys()}
    families -= {Cue.NORMAL} if Cue.LOGNORMAL in families else set()
    families -= {Cue.BINOMIAL} if Cue.NEGATIVE_BINOMIAL in families else set()
    family = families.pop() if len(families) == 1 else None
    found_parameters = _Parameters(passage, at)
    given = tuple(found_parameters.found)
    if family is Cue.NORMAL and not given and any(Cue.STANDARD in cues[each - 1] for each in naming):
        return family, ((Cue.MEAN, _ZERO), (Cue.VARIANCE, _ONE)), at
    if families or (family is None and not all(role in _MOMENTS for role, _ in given)):
        return None, (), end
    if family is None and len({role for role, _ in given}) < len(given) and end - first == 1:
        return None, (), end
    usable = not any(_is_array(value) or getattr(value, "open", "") == "{" for _, value in given)
    return (family, given, found_parameters.end) if usable and given else (None, (), end)


def by_formula(passage: Passage, site: Site) -> Law | None:
    """`f(x) = ...` that is called a density, or `P(X = k) = ...`, with the range that follows it."""
    chain = site.chain
    if chain.relations[:1] not in (["="], [":="]) or set(chain.relations[1:]) - {"="}:
        return None
    left, body = chain.nodes[0], chain.nodes[-1]
    if not isinstance(left, tree.Apply) or len(left.group.items) != 1 or trees.has_moment(body):
        return None
    argument = left.group.items[0]
    if isinstance(argument, tree.Chain) and notation.moment_of(left) == "Pr" and argument.relations == ("=",):
        name, argument = notation.canonical(argument.sides[0]), argument.sides[1]
    elif passage.topic(site) is Cue.DENSITY and not notation.moment_of(left):
        subscript = notation.canonical(left.head.index) if isinstance(left.head, tree.Subscript) else ""
        capital = trees.stem(argument).upper()
        before = [each for each in passage.names_before(site) if each[0].isupper()]
        name = subscript if subscript.isupper() else before[-1] if before else capital
        if not (capital in (subscript, *before) or passage.has(Cue.PDF) or passage.has(Cue.RANDOM)):
            return None
    else:
        return None
    if not isinstance(argument, tree.Name):
        return None
    ranges = [each.chain for each in passage.all_sites if each is not site]
    ends = [found for each in ranges if (found := _range(argument, each.nodes, each.relations))]
    after = (each for each in ranges if each.position > chain.position and not each.relations)
    ends = ends or [found for each in after if (found := _spoken_range(passage, each))]
    if isinstance(body, tree.Cases):
        pieces = [pair for pair in zip(body.values, body.conditions, strict=True) if pair[0] != _ZERO]
        ends = [
            _range(argument, case.sides, case.relations) if isinstance(case, tree.Chain) else None  # type: ignore[misc]
            for _, case in pieces
        ]
        if not ends or not all(ends):
            return None
        bodies = [value for value, _ in pieces]
    else:
        bodies = [body]
    if bodies == [_ZERO] or len(ends) != len(bodies) or len({each[0] for each in ends}) > 1:
        return None
    discrete = ends[0][0]
    if not discrete and (notation.moment_of(left) or passage.has(Cue.MASS)):
        return None
    nodes = [argument, *(n for value, end in zip(bodies, ends, strict=True) for n in (value, *end[1:]))]
    law = Law(
        name, Spelt.MASS if discrete else Spelt.DENSITY, tuple((None, n) for n in nodes), premise_of(chain)
    )
    partial = passage.has(Cue.ALTERNATIVE) or any(
        each.nodes[:1] != [argument]
        and each.relations[:1] == ["="]
        and trees.stem(each.nodes[0]) == trees.stem(left)
        for each in ranges
    )
    return replace(law, exact=not partial)


def _spoken_range(passage: Passage, chain: Chain) -> tuple[bool, Node, Node] | None:
    """That of "on [0, 2]"."""
    match chain.nodes[0]:
        case tree.Group("(" | "[", _, (lower, upper), (",",)):
            said = passage.cues[chain.position - 1] & {Cue.WITH, Cue.INTERVAL}
            return (False, lower, upper) if said else None
    return None


def _range(variable: Node, nodes: Sequence[Node], signs: Sequence[str]) -> tuple[bool, Node, Node] | None:
    """Whether it is of whole numbers, and its ends."""
    match tuple(nodes), tuple(signs):
        case (lower, middle, upper), ("<" | "<=", "<" | "<=") if middle == variable:
            return False, lower, upper
        case (first, lower), (">" | ">=",) if first == variable:
            return False, lower, _INFINITY
        case (first, tree.Group("(" | "[", _, (lower, upper))), ("∈",) if first == variable:
            return False, lower, upper
        case (first, tree.Name(r"\mathbb{R}")), ("∈",) if first == variable:
            return False, tree.Add((_INFINITY,), ("-",)), _INFINITY
        case (first, tree.Group("" | "{", _, (lower, *rest))), ("=" | "∈",) if first == variable and rest:
            numbers = [each.value for each in (lower, *rest) if isinstance(each, tree.Number)]
            leading = (
                numbers[:-1] if tree.Dots() in rest[:-1] and isinstance(rest[-1], tree.Number) else numbers
            )
            if isinstance(lower, tree.Number) and leading == [lower.value + i for i in range(len(leading))]:
                return True, lower, _INFINITY if isinstance(rest[-1], tree.Dots) else rest[-1]
    return None
