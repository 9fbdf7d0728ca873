"""Rules that need all the results of a document. They import no SymPy, since they run on cached outcomes."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from stepcheck import notation
from stepcheck.documents import thresholds
from stepcheck.documents.link import Link
from stepcheck.documents.rules.registry import rule
from stepcheck.notation import tree
from stepcheck.notation.tree import Node
from stepcheck.results import Outcome, Verdict

_ELEMENTARY = frozenset({"sin", "cos", "sqrt", "exp", "ln"})


@rule("H501", "misread")
def misread(outcomes: Sequence[Outcome]) -> dict[str, list[int]]:
    r"""Authors are nearly always right. When most steps with some notation fail, and not by unlike
    small slips, the reading is at fault: that is one notice, not many errors.

    Fires:    $\binom{5}{2} = 20$, $\binom{7}{3} = 210$ and $\binom{9}{4} = 3024$.
    Does not: $\binom{5}{2} = 10$, $\binom{7}{3} = 35$ and $\binom{9}{4} = 3024$.
    """
    holding = Counter(each for outcome in outcomes if outcome.verdict.holds for each in outcome.constructs)
    failing: dict[str, list[int]] = defaultdict(list)
    for index, outcome in enumerate(outcomes):
        if (outcome.verdict is Verdict.REFUTED or outcome.suspect) and outcome.slip is None:
            for each in outcome.constructs:
                failing[each].append(index)
    held = sum(outcome.verdict.holds for outcome in outcomes)
    found = {}
    for construct, steps in failing.items():
        edits = Counter(_kind_of_edit(outcomes[index]) for index in steps)
        alike = edits.pop("", 0) + max(edits.values(), default=0)
        # A plain letter is in most steps, so it is to blame only if the steps without it do well.
        apart = not construct.startswith("the name") or held - holding[construct] >= len(steps)
        if (
            alike >= thresholds.MISREAD_FROM
            and alike > holding[construct]
            and 2 * alike > len(steps)
            and apart
        ):
            found[construct] = steps
    return found


def _kind_of_edit(outcome: Outcome) -> str:
    """Empty if no small edit mends the step, or if only its result was worked out afresh."""
    fix = outcome.fix
    afresh = fix is None or (
        "E120" not in outcome.rules
        and (
            fix.edit.startswith(("work out", "add the term"))
            or not any(map(str.isalpha, fix.replacement.latex))
        )
    )
    return "" if afresh or fix is None else fix.edit


@rule("H502", "refuted fact")
def refuted_fact(used: Sequence[Outcome]) -> bool:
    """The step holds, or fails, only by a formula that is itself refuted.
    The slip is reported where it arises.

    Fires:    Expanding, $$(a+b)^2 = a^2 + b^2.$$ Therefore $$(a+b)^2 - a^2 = b^2.$$
    Does not: Expanding, $$(a+b)^2 = a^2 + b^2.$$ But $$(a+b)(a-b) = a^2 - b^2.$$
    """
    return any(each.verdict is Verdict.REFUTED or "H502" in each.rules for each in used)


def constructs_of(link: Link) -> tuple[str, ...]:
    """Its notation beyond school algebra, and its names."""
    return tuple(
        sorted(
            {
                each
                for side in (link.left, link.right)
                for part in tree.walk(side.node)
                for each in _constructs(part)
            }
        )
    )


def _constructs(node: Node) -> Iterator[str]:
    match node:
        case tree.Function(name) if name not in _ELEMENTARY:
            yield f"the function `{name}`"
        case tree.BigOperator(name):
            yield f"the operator `{name}`"
        case tree.Postfix(_, sign) | tree.Prefix(sign, _) | tree.Operation(sign, _):
            yield f"the sign `{sign}`"
        case tree.Group(opening, closing) if opening + closing not in ("()", ""):
            yield f"the brackets `{opening} {closing}`"
        case tree.Power(tree.Subscript(tree.Group())) | tree.Subscript(tree.Group()):
            yield "a bracket with scripts"
        case tree.Evaluation():
            yield "an evaluation bar"
        case tree.Apply(head) if notation.is_name(head):
            yield f"the name `{notation.canonical(head)}` before a bracket"
        case tree.Name(text) if text != r"\infty":
            yield f"the name `{text}`"
