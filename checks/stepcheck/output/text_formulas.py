"""A document's formula as MathML, in which each relation sign carries its verdict."""

from __future__ import annotations

import re
from collections.abc import Sequence

from markupsafe import Markup

from stepcheck.documents.source import Formula
from stepcheck.escaping import one_line
from stepcheck.output import wording
from stepcheck.output.mathml import mathml
from stepcheck.output.page import anchor
from stepcheck.results import Result

_MARK = "\ue002"
# The converter knows no classes. So a mark goes before each sign, and is then traded for attributes.
_MARKED = re.compile(rf"<mtext>{_MARK}(\d+)</mtext>((?:<[^<>]*>)*?)<(m[oi])\b([^<>]*>)(?=[^<])")
_NESTING = re.compile(r"\\begin\b|\\end\b|\\\\|\\.|[{}&]", re.DOTALL)
_DECORATION = re.compile(
    r"\\(?:text)?color(?:\[\w+\])?\{[^{}]*\}|\\(?:qedhere|hfill?|allowbreak)\b|(?<=\\\\)\s*\[[^\]]*\]"
)
_ROWS = re.compile(r"\\(begin|end)\s*\{(?:split|eqnarray\*?|align|gather\*?|multline\*?)\}")


def attributes(result: Result) -> Markup:
    """What makes an element show a step's verdict, and open its evidence."""
    template = Markup(' class="sign {}" data-step="{}" tabindex="0" role="button" title="{}" aria-label="{}"')
    label = wording.label(result) + (", under conditions" if result.outcome.conditions else "")
    return template.format(tone(result), anchor(result.step.id), label, label)


def tone(result: Result) -> str:
    return "conditional" if result.holds and result.outcome.conditions else wording.kind(result)


def typeset_formula(formula: Formula, results: Sequence[Result]) -> Markup:
    """`results` are the steps whose signs stand in it. What cannot be typeset is shown as source."""
    latex = formula.latex.text.replace(_MARK, " ")
    signs = sorted({each.step.spans.sign: each for each in results if each.step.spans}.items())
    marked = latex
    for number, ((start, end), _) in reversed(list(enumerate(signs))):
        sign = re.sub(r"^:\s*=", r"\\coloneqq ", marked[start:end])
        marked = rf"{marked[:start]}\text{{{_MARK}{number}}}{sign}{marked[end:]}"
    marked = _ROWS.sub(r"\\\1{aligned}", _DECORATION.sub("", marked))
    marked = re.sub(r"\\cr\b", r"\\\\", marked).strip().removesuffix(r"\\")
    if _has_rows(marked):
        marked = rf"\begin{{aligned}}{marked}\end{{aligned}}"

    def signed(found: re.Match[str]) -> str:
        return f"{found[2]}<{found[3]}{attributes(signs[int(found[1])][1])}{found[4]}"

    html, number = _MARKED.subn(signed, mathml(marked, display=formula.display) or "")
    return Markup(html) if html and number == len(signs) and _MARK not in html else _as_source(latex, signs)


def _has_rows(latex: str) -> bool:
    depth = 0
    for token in _NESTING.findall(latex):
        depth += (token in ("{", r"\begin")) - (token in ("}", r"\end"))
        if token == r"\\" and depth == 0:
            return True
    return False


def _as_source(latex: str, signs: list[tuple[tuple[int, int], Result]]) -> Markup:
    html, position = Markup(), 0
    for (start, end), result in signs:
        before, sign = one_line(latex[position:start]), one_line(latex[start:end])
        html += Markup("{} <span{}>{}</span> ").format(before, attributes(result), sign)
        position = end
    return Markup("<code>{}{}</code>").format(html, one_line(latex[position:]))
