"""Rules that hold back because some part of the step has no known kind or meaning."""

from __future__ import annotations

import re
from itertools import takewhile

import sympy as sp
from sympy.core.function import AppliedUndef

from stepcheck import notation
from stepcheck.documents import thresholds
from stepcheck.documents.claims.interface import Failure, Form
from stepcheck.documents.context.model import SENTENCE, Fact, Kind, Premise, Reach, Reliance, Where
from stepcheck.documents.link import Link, Mark, Position
from stepcheck.documents.rules.plausibility import goes_on, puts_values_in
from stepcheck.documents.rules.registry import Hold, rule
from stepcheck.documents.variants import relations
from stepcheck.documents.variants.figures import is_near_miss
from stepcheck.documents.words import Cue
from stepcheck.nodes import Moment
from stepcheck.notation import tree
from stepcheck.notation.names import has_unknown
from stepcheck.symbolic import trees
from stepcheck.symbolic.expressions import (
    OPERATORS,
    TRIGONOMETRIC,
    abstractions,
    computes,
    name_of_head,
    symbols_of,
    vocabulary,
)

_IDENTITIES = (Form.REWRITING, Form.VALUE, Form.FIGURE, Form.APPROXIMATION, Form.INEQUALITY)
_ANALYSIS = re.compile(r"\d\.\d|\\(?:int|lim|sin|cos|tan|ln|exp|pi)(?![a-z])")
_BITS = re.compile(r"(?<![\d.,])[01]\.?[01]+(?![\d.,])")
_LONGEST_NAME = 40
_EVEN_CHOICES = frozenset({"call", "constant", "unit", "matrices", "base", "angle", "random", "increment"})
"""The ambiguities whose second reading is nearly as likely as the first."""


def _listed(names: list[str]) -> str:
    short = (name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…" for name in names[:3])
    quoted = [f"`{name}`" for name in short] + (["others"] if names[3:] else [])
    return " and ".join(filter(None, (", ".join(quoted[:-1]), quoted[-1])))


@rule("H301", "other arithmetic")
def other_arithmetic(step: Failure) -> Hold | None:
    r"""The passage is about residues, truth values or machine numbers, or has binary numerals.

    Fires:    In $\mathbb{Z}_7$ we have $3 \cdot 5 = 1$.
    Does not: For a binary outcome, $(1-p)^2 = 1 - 3p + p^2$.
    """
    link = step.link
    latex = f"{link.left.latex} {link.right.latex}"
    word = link.words.find((Cue.ARITHMETIC, Cue.MACHINE) if step.variant.closed else Cue.ARITHMETIC)
    if word is None and not _ANALYSIS.search(latex):
        word = link.words.find(Cue.ARITHMETIC, Where.PASSAGE)
    if word is None and step.variant.closed and _BITS.search(latex):
        word = link.words.find(Cue.BINARY, Where.PASSAGE)
    if word is None and link.relation == "≡" and step.variant.closed:
        return Hold("≡ may be a congruence")
    return Hold(f"“{word.text}” speaks of another arithmetic") if word else None


@rule("H316", "kind of whole number")
def kind_of_whole_number(step: Failure) -> Hold | None:
    r"""Its value turns on remainders, and the words call some number odd, even, prime or the like.

    Fires:    Let $n$ be odd. $$a = 2 (1 - \cos n \pi) (n + 1) = 4 n + 4 \cos^2 n \pi$$
    Does not: $$a = 2 (1 - \cos n \pi) (n + 1) = 4 n + 4 \cos^2 n \pi$$
    """
    word = step.link.words.find(Cue.PARITY, *SENTENCE, Where.PREVIOUS)
    if word is None or step.variant.closed:
        return None
    both = sp.Tuple(*step.variant.sides)
    signs = any(each.base.is_negative and each.exp.free_symbols for each in both.atoms(sp.Pow))
    turns = any(each.has(sp.pi) and each.free_symbols for each in both.atoms(*TRIGONOMETRIC, sp.exp))
    congruence = step.form is Form.RESULT and not step.sources and not step.link.randomness
    remainders = signs or turns or congruence or both.has(sp.floor, sp.ceiling, sp.Mod)
    return Hold(f"“{word.text}” may say which whole numbers are meant") if remainders else None


@rule("H302", "unknown notation")
def unknown_notation(step: Failure) -> Hold | None:
    r"""Some part has no computable meaning. It is as good as a name only where both sides have it.

    Fires:    $$A = 2 \|f\|_\infty + x(x + 1) = 2 \|f\|_\infty + x^2 - x$$
    Does not: $$A = 2 c + x(x + 1) = 2 c + x^2 - x$$
    """
    link, variant = step.link, step.variant
    if variant.closed and not variant.likeliest and link.position is Position.ALONE:
        return Hold("it is plain arithmetic only in a less likely reading")
    unsettled = (
        each for each in variant.reading.ambiguities if (each.key, each.chosen) not in link.context.choices
    )
    turned = {each.kind for each in unsettled if each.chosen != each.options[0]}
    bars = (
        part
        for side in (link.left, link.right)
        for part in tree.walk(side.node)
        if isinstance(part, tree.Evaluation)
    )
    unnamed = (each for each in bars if not isinstance(each.lower, tree.Chain))
    if link.context.variable is None and any(len(trees.variables(each.body)) > 1 for each in unnamed):
        return Hold("it does not say which variable an evaluation bar is for", firm=False)
    if turned - _EVEN_CHOICES:
        return Hold("its sides have the same names only in a less likely reading")
    bare = [side for side in variant.sides if not side.has(*OPERATORS)]
    if variant.closed and not variant.lhs.has(*OPERATORS) and sp.Tuple(*bare).has(sp.oo, -sp.oo):
        return Hold("it reckons with infinity")
    if not variant.opaque:
        return None
    worked = link.position is Position.LATER and not trees.is_literal(trees.without_unit(link.left.node))
    if variant.closed and worked and is_near_miss(variant.lhs, variant.rhs):
        return None  # A unit after a figure.
    lone = any(name.startswith("{") for name in variant.one_sided)
    firm = (
        lone
        or variant.closed
        or any(
            part.startswith((r"\mathrm{d}", "d "))
            or has_unknown(link.left.node)
            or has_unknown(link.right.node)
            for part in variant.opaque
        )
    )
    ranges = all(part.startswith((r"\sum", r"\prod")) for part in variant.opaque) and bool(variant.used)
    carried = link.position is Position.LATER and (ranges or not variant.lhs.has(*OPERATORS))
    return Hold(f"it depends on what {_listed(list(variant.opaque))} means", firm=firm or not carried)


@rule("H303", "unexplained names", *_IDENTITIES)
def unexplained_names(step: Failure) -> Hold | None:
    r"""Only one side has a function, several names, or a name that a fact brought. No edit makes up for that.

    Fires:    $$A = (x + 1)^2 + \operatorname{Var}(a + b + c + X) = x^2 - 2x + 1 + \operatorname{Var}(X)$$
    Does not: $$A = 2 r^2 x + 3 x^2 + 5 r = 2 r^2 x + 3 x^2 + 5 r^2$$
    """
    variant = step.variant
    if step.is_passed_by:
        return None
    written = vocabulary(variant.reading.exprs[0]) | vocabulary(variant.reading.exprs[1])
    unshared = abstractions(variant.lhs) ^ abstractions(variant.rhs) if variant.one_sided else ()
    function = any(
        name_of_head(part) in variant.one_sided
        for part in sp.Tuple(*unshared).atoms(AppliedUndef, sp.Indexed)
    )
    brought = variant.one_sided - written and step.form is not Form.VALUE
    if len(variant.one_sided) > thresholds.MOST_UNEXPLAINED or brought or function:
        return Hold(f"only one side has {_listed(variant.spelt(variant.one_sided))}, for no known reason")
    return None


@rule("H304", "doubtful fact")
def doubtful_fact(step: Failure) -> Hold | None:
    """It fails only by a fact that may not apply: a special value, one of several, or another example's.

    Fires:    a) $f(x) = x^3 + x^2$ b) $f'(x) = 3x^2 - 2x$
    Does not: Let $f(x) = x^3 + x^2$. Then $f'(x) = 3x^2 - 2x$.
    """
    link, variant = step.link, step.variant
    if step.form is Form.RESULT:
        facts = [fact for fact in variant.facts if fact.reach > Reach.OWN or fact.reliance > Reliance.SOLE]
        return _doubt(facts[0], firm=False) if facts else None
    if placed := next((each for each in variant.facts if _is_of_one_place(link, each)), None):
        return _doubt(placed, firm=True)
    if step.restates_a_substitution or (step.change_of_variable and goes_on(link)) or step.is_passed_by:
        return None
    for fact in variant.facts:
        if fact.reach is Reach.OUTSIDE or relations.is_passed_over(step.check, variant, fact):
            return _doubt(fact, firm=True)
        if _names_a_transform(link, fact):
            return Hold(f"the letter in `{fact.text}` may stand for a function and its transform")
    if notation.is_name(link.right.node) and (
        old := [each for each in variant.facts if not each.adjacent and not each.declared]
    ):
        return _doubt(old[0], firm=True)  # The name may be given anew.
    if any(notation.is_name(side.node) for side in (link.left, link.right)) and (
        solved := [each for each in variant.used if each.solves]
    ):
        return _doubt(solved[0].fact, firm=not solved[0].fact.together)
    anew = [
        each
        for each in variant.facts
        if each.left == link.left.node and trees.is_value(each.right) and not each.declared
    ]
    if anew and trees.is_quantity(link.left.node):
        return _doubt(anew[0], firm=True)  # One number for another is a new case.
    if variant.reliance >= Reliance.SPECIAL_CASE:
        return _doubt(variant.weakest, firm=True)
    stated = link.position is not Position.LATER and not step.variant.reading.exprs[0].has(*OPERATORS)
    for each in variant.special:
        unsure = each.fact.reliance > Reliance.SOLE or each.fact.right == tree.Number("0")
        if (
            not each.fact.near
            or (unsure and not each.fact.adjacent)
            or (stated and not puts_values_in(link, variant))
        ):
            return _doubt(each.fact, firm=True)
    for each in variant.available if variant.special else ():
        if each.particular and each.name == "value" and each.fact.near and each.needs <= variant.all_names:
            return Hold(f"`{each.fact.text}` may apply too")
    # A long step does not come within one edit of holding under the wrong one of several definitions.
    rewriting = link.position is Position.LATER or computes(variant.reading.exprs[0]) or goes_on(link)
    telling = rewriting and link.size >= thresholds.LARGE and not (variant.one_sided or variant.closed)
    brief = not rewriting and not variant.reading.exprs[0].has(AppliedUndef, *OPERATORS)
    for fact in (each for each in variant.facts if not each.declared):
        several = fact.reliance is Reliance.ONE_OF_SEVERAL and not (
            telling or (fact.near and notation.is_name(fact.left))
        )
        if several or fact.reach is Reach.SIBLING or not (rewriting or fact.near):
            return _doubt(fact, firm=not fact.near and (variant.closed or brief))
    return None


def _is_of_one_place(link: Link, fact: Fact) -> bool:
    """Whether the L of `y(L) = ...` is a constant of another formula for y, and so no variable."""
    own = link.left.node
    if not (isinstance(fact.left, tree.Apply) and isinstance(own, tree.Apply)) or fact.left == own:
        return False
    places, head = trees.variables(fact.left.group), fact.left.head
    others = (
        each
        for each in link.facts
        if trees.stem(each.left) == trees.stem(head) and not trees.has_rate(each.left)
    )
    return any(places & (trees.variables(each.right) - trees.variables(each.left)) for each in others)


def _names_a_transform(link: Link, fact: Fact) -> bool:
    """Whether the step gives `G(t)` as an integral of `G(w)`, which is the function that the fact defines."""
    integrals = (each for each in tree.walk(link.right.node) if isinstance(each, tree.Integral))
    return (
        isinstance(fact.left, tree.Apply)
        and isinstance(link.left.node, tree.Apply)
        and link.left.node != fact.left
        and link.left.node.head == fact.left.head
        and any(fact.left in tree.walk(each) for each in integrals)
    )


def _is_long_row(link: Link) -> bool:
    """It would hardly come within one edit of holding in general, if it rested on something special."""
    return link.position is Position.LATER and link.size >= 4 * thresholds.LARGE


def _doubt(fact: Fact, *, firm: bool) -> Hold:
    return Hold(f"`{fact.text}` may not apply here", firm=firm)


@rule("H305", "doubtful tie", Form.RESULT)
def doubtful_tie(step: Failure) -> Hold | None:
    """A stated result fails against a formula, and neither words, a label nor adjacency say that it
    comes from it.

    Fires:    a) $r^2 + 5r + 6 = 0$ b) $r = 2$ is a root.
    Does not: Consider $r^2 + 5r + 6 = 0$. One root is $r = 2$.
    """
    return None if step.tie else Hold(f"the text may not derive it from `{step.sources[0].text}`", firm=False)


@rule("H314", "given anew", Form.RESULT, Form.REWRITING, Form.VALUE)
def given_anew(step: Failure) -> Hold | None:
    r"""The text has worked out the same quantity already, so the words may have changed the setting since.

    Fires:    Let $X \sim \mathrm{Poisson}(4)$, so $E[X] = 4$. Downstream there are more. There $E[X] = 12$.
    Does not: Let $X \sim \mathrm{Poisson}(4)$. Downstream we count. There $E[X] = 12$.
    """
    link = step.link
    left, right = link.left.node, link.right.node
    sources = {digest for each in (*step.sources, *step.variant.facts) for digest in each.origin}
    if link.position is Position.LATER or not sources or step.own_side:
        return None
    for fact in (each for each in link.facts if each.left == left and each.near):
        alike = trees.variables(right) <= trees.variables(fact.right) and fact.right != right
        if not alike or not sources.isdisjoint(fact.origin):
            continue
        spent = step.variant.closed and relations.follows(step.check, step.variant, fact)
        if spent or (not fact.together and _is_since(link, fact, sources)):
            reason = f"`{fact.text}` was said before, and this may be another case"
            return Hold(reason, firm=link.position is Position.ALONE, premise=True)
    return None


@rule("H315", "value in words", Form.RESULT, Form.VALUE)
def value_in_words(step: Failure) -> Hold | None:
    r"""It lacks a parameter of the right value, which words such as "half" or "equal" may have fixed.

    Fires:    Let $f(x) = r x (1 - x^k)$. Most books take the exponent to be one, and then $f'(1) = -r$.
    Does not: Let $f(x) = r x (1 - x^k)$. Then $f'(1) = -r$.
    """
    right = step.variant.sides[0] if step.form is Form.VALUE else step.value
    lacking = frozenset() if right is None else vocabulary(right) - step.variant.names[1]
    word = step.link.words.find(Cue.FIXES, Where.CLAUSE, Where.BEFORE, Where.PREVIOUS)
    if word is None or not lacking:
        return None
    return Hold(f"“{word.text}” may give {_listed(step.variant.spelt(lacking))} a value")


@rule("H317", "changed in words", Form.RESULT, Form.REWRITING, Form.VALUE)
def changed_in_words(step: Failure) -> Hold | None:
    r"""Since the formula that it fails by, words alone have supposed something, or call this case different.

    Fires:    Let $\dot N = rN(1 - N/K)$. Now let a fleet fish it. The equilibrium is $N^* = K/2$.
    Does not: Let $\dot N = rN(1 - N/K)$. It is well known. The equilibrium is $N^* = K/2$.
    """
    link, facts = step.link, [each for each in step.variant.facts if not each.declared]
    if link.position is Position.LATER or not (facts or step.sources) or link.phrasing.commented:
        return None
    if any(each.together for each in facts) or any(
        each.cited or not each.sentences for each in _placed(step)
    ):
        return None
    word = link.words.find(Cue.CHANGED, Where.CLAUSE, Where.BEFORE)
    back = {each.sentences for each in link.premises}
    if thresholds.ADJACENT not in back and max(back, default=0) > thresholds.ADJACENT:
        word = word or link.words.find((Cue.SUPPOSE, Cue.CHANGED), Where.PREVIOUS)
    return Hold(f"“{word.text}” may have changed the setting", firm=False) if word else None


def _placed(step: Failure) -> list[Premise]:
    """Its sources, as far as it is known how many sentences back they stand."""
    origins = {each.origin for each in step.sources}
    return [each for each in step.link.premises if each.origin in origins]


def _is_since(link: Link, fact: Fact, sources: set[str]) -> bool:
    """Whether no source is nearer than the fact, as a new definition would be."""
    formulas = link.premises if any(each.origin == fact.origin for each in link.premises) else link.facts
    nearer = takewhile(lambda each: set(each.origin).isdisjoint(fact.origin), formulas)
    return all(sources.isdisjoint(each.origin) for each in nearer)


@rule("H306", "special objects", Form.REWRITING, Form.VALUE, Form.INEQUALITY)
def special_objects(step: Failure) -> Hold | None:
    r"""Its sentence says that some things are orthogonal, independent, symmetric or the like.

    Fires:    As they are perpendicular, $|u + v|^2 = |u|^2 + |v|^2$.
    Does not: As they are numbers, $|u + v|^2 = |u|^2 + |v|^2$.
    """
    variant = step.variant
    objects = variant.abstract or variant.has_matrices
    word = step.link.words.find(Cue.SPECIAL, *SENTENCE, *([Where.PREVIOUS] if variant.has_matrices else []))
    loose = objects or (
        step.link.position is Position.ALONE and not variant.closed and not computes(variant.lhs)
    )
    events = sp.Tuple(variant.lhs, variant.rhs).has(sp.Product) and variant.abstract
    return Hold(f"“{word.text}” may account for that", firm=bool(events)) if word and loose else None


@rule("H310", "special functions", Form.REWRITING, Form.VALUE, Form.APPROXIMATION)
def special_functions(step: Failure) -> Hold | None:
    r"""It is said of an unknown function under a condition in words, or it integrates one, as a theorem
    about even or negative functions does.

    Fires:    If $f$ vanishes on the left, then
              $$\int_{-a}^a f(x) \, dx = \int_0^a f(x) \, dx - \int_{-a}^0 f(x) \, dx.$$
    Does not: $$\frac{d}{dx} [f(x) g(x)] = f'(x) g(x) - f(x) g'(x)$$
    """
    link, variant = step.link, step.variant
    both = sp.Tuple(variant.lhs, variant.rhs)
    if not variant.abstract or link.position is Position.LATER or not both.has(AppliedUndef, sp.Indexed):
        return None
    if step.is_passed_by:
        return None
    # The word may only have introduced a definition.
    spent = any(
        each.together and isinstance(each.left, tree.Subscript | tree.Apply) for each in variant.facts
    )
    word = None if spent else link.words.find((Cue.IF, Cue.SUPPOSE))
    if word is not None and not variant.lhs.has(sp.Derivative, Moment):
        return Hold(f"“{word.text}” may say what is special about its functions")
    spread = (
        not link.words.find(Cue.ANY, Where.CLAUSE)
        and both.has(sp.Integral, sp.Limit, sp.Abs)
        and both.has(AppliedUndef)
        and not variant.lhs.has(sp.Derivative)
    )
    return Hold("its functions may be of a special kind", firm=False) if spread else None


@rule("H307", "special matrices", Form.REWRITING, Form.VALUE)
def special_matrices(step: Failure) -> Hold | None:
    r"""It fails only for general matrices, and the text has not just introduced them as such.

    Fires:    $$A = (B + C)^T (B + C) = (B + C) (B + C)$$
    Does not: Let $A$ and $B$ be square matrices. Then $(A + B)^2 = A^2 + 2AB + B^2$.
    """
    link, variant = step.link, step.variant
    names = {
        name
        for name, each in variant.reading.symbols.items()
        if isinstance(each, sp.MatrixSymbol) and each.name in variant.all_names
    }
    general = {each.name for each in link.declared(Kind.MATRIX, Kind.VECTOR) if each.near}
    square = {name for name in names if variant.reading.symbols[name].is_square}
    related = any(
        trees.variables(fact.left) <= names and fact.near
        for fact in link.facts
        if fact not in variant.facts
        and not {fact.left, fact.right} <= {link.left.node, *link.earlier}
        and trees.variables(fact.left)
    )
    if names and (square - general or not names & general or related):
        long = _is_long_row(link) and not square
        return Hold(f"{_listed(sorted(names))} may be special, such as symmetric or commuting", firm=not long)
    return None


@rule("H311", "unlike objects", *_IDENTITIES)
def unlike_objects(step: Failure) -> Hold | None:
    r"""As read, the sides have different shapes, or a written-out matrix meets one of which nothing is known.

    Fires:    $$A = M^2 \begin{pmatrix} 1 \\ 0 \end{pmatrix} = M \begin{pmatrix} 2 \\ 0 \end{pmatrix}$$
    Does not: $$A = m^2 \begin{pmatrix} 1 \\ 0 \end{pmatrix} = m \begin{pmatrix} 2 \\ 0 \end{pmatrix}$$
    """
    variant = step.variant
    shapes = {side.shape if side.is_Matrix else (1, 1) for side in variant.sides}
    if len(shapes) > 1 and (variant.used or not variant.closed):
        return Hold("they have different shapes as read")
    both = sp.Tuple(*variant.sides)
    written = both.atoms(sp.ImmutableDenseMatrix)
    if written and variant.used and variant.closed and step.check.look(step.check.claim(variant)) is None:
        return Hold("what is put in does not fit together as read")
    entries = frozenset().union(*map(vocabulary, written))
    capitals = (each for each in symbols_of(both) if each.name[:1].isupper() and each.name not in entries)
    unknown = [*both.atoms(sp.MatrixSymbol), *capitals] if written else []
    if not unknown:
        return None
    names = _listed(sorted(variant.spelt(vocabulary(sp.Tuple(*unknown)))))
    return Hold(f"more may be known of {names}", firm=not _is_long_row(step.link))


@rule("H318", "order matters", Form.REWRITING, Form.VALUE)
def order_matters(step: Failure) -> Hold | None:
    r"""The text writes a product in both orders, as only one about things that do not commute would.

    Fires:    We have $ij = k$ but $ji = -k$.
    Does not: We have $ij = k$ but $ij = -k$.
    """
    link = step.link
    own = [link.left.node, link.right.node, *link.earlier]
    crossed = _pairs(own, "×")
    both = {pair for pair in crossed if pair[::-1] in crossed}
    for fact in (each for each in link.facts if each.reach <= Reach.OWN and trees.size(each.left) < 8):
        stated = _pairs([fact.left], "")
        turned = _pairs(
            [fact.left, fact.right, *(own[:1] if isinstance(fact.left, tree.Product) else ())], ""
        )
        bare = trees.size(fact.left) == 3 or isinstance(fact.left, tree.Add)
        both |= {pair for pair in stated if bare and pair[::-1] in turned}
    pair = next((each for each in sorted(both) if set(each) <= trees.letters(link.left.node)), None)
    return Hold(f"{_listed(sorted(pair))} may not commute") if pair else None


def _pairs(nodes: list[tree.Node], sign: str) -> set[tuple[str, str]]:
    """The letters of each product of two names, or of their powers."""
    products = (part for node in nodes for part in tree.by_kind(node).get(tree.Product, ()))
    short = (
        each.factors
        for each in products
        if each.operators[-1] == sign and len(each.factors) <= 2 + bool(sign)
    )
    found = {(trees.stem(a), trees.stem(b)) for *_, a, b in short if trees.size(a) + trees.size(b) <= 5}
    return {(a, b) for a, b in found if a and b and a != b}


@rule("H308", "half substituted", Form.REWRITING)
def half_substituted(step: Failure) -> Hold | None:
    r"""Midway through a substitution, an integral over u still holds the x that u depends on.

    Fires:    Let $u = x^2 + 1$. $$A = \int_2^5 (x^2 + u) \, du = \int_2^5 (2u - 1) x \, du$$
    Does not: Let $c = x^2 + 1$. $$\int_1^2 (x^2 + 1) u \, du = \int_1^2 (x^2 + 2) u \, du$$
    """
    for integral in sp.Tuple(step.variant.lhs, step.variant.rhs).atoms(sp.Integral):
        variable, *ends = integral.limits[0]
        others = vocabulary(integral.function) - {variable.name}
        for fact in (each for each in step.link.facts if ends and each.near):
            names = notation.free_names(fact.left) | notation.free_names(fact.right)
            if (
                trees.stem(fact.left) in {variable.name} | others
                and variable.name in names
                and names & others
            ):
                return Hold(f"`{fact.text}` ties the variable of integration to another")
    return None


@rule("H309", "loose chain")
def loose_chain(step: Failure) -> Hold | None:
    """Prose parts the two sides, so the left one is a guess.

    Fires:    $$A = x(x + 1) + 2x^3$$ and the second area is $$= x^2 - x + 2x^3$$
    Does not: $$A = x(x + 1) + 2x^3$$ $$= x^2 - x + 2x^3$$
    """
    return (
        Hold("words part its sides, so the left one is a guess", firm=False)
        if Mark.LOOSE in step.link.marks
        else None
    )
