"""Formulas for a Markdown page, within what GitHub will typeset."""

from __future__ import annotations

import re
from dataclasses import dataclass

from stepcheck.escaping import contained_latex, markdown_code
from stepcheck.output.mathml import mathml
from stepcheck.output.text import shorten
from stepcheck.results import Math

# GitHub charges a formula one more than its number of opening braces. It shows an error in place
# of one that costs too much, and of every one after the page's total has passed its limit.
FORMULA_LIMIT = 100
PAGE_LIMIT = 2000

_LONGEST_CODE = 2000
_REFUSED = re.compile(r"\\(?:[hv]?phantom|f?colorbox|mathchoice|operatorname)")
_RESPELLINGS = (
    (r"\\operatorname\*?\s*\{([^{}]*)\}", r"\\mathop{\\mathrm{\1}}\\nolimits "),
    # SymPy braces every script, which would spend the page's allowance twice as fast.
    (r"(?<!\\)([_^])\{([A-Za-z0-9])\}", r"\1\2 "),
    (r" {2,}", " "),
)


@dataclass
class Typesetter:
    """Writes the formulas of one page in order: typeset while its allowance lasts, then as code."""

    spent: int = 0

    @property
    def exhausted(self) -> bool:
        return self.spent > PAGE_LIMIT

    def block(self, formula: Math) -> str:
        """A block of its own. GitHub does not typeset one inside a list or a table."""
        latex = None if self.exhausted else _for_github(formula.latex)
        if latex is not None:
            self.spent += latex.count("{") + 1
        return code(formula.text) if latex is None or self.exhausted else f"```math\n{latex}\n```"

    def inline(self, formula: Math, *, within: int = PAGE_LIMIT) -> str:
        """For a list. It is typeset only if the page has then spent no more than `within`."""
        latex = _for_github(formula.latex) if self.spent < within else None
        cost = 0 if latex is None else latex.count("{") + 1
        if latex is None or self.spent + cost > within:
            return code(formula.text)
        self.spent += cost
        return f"$`{latex}`$"


def code(text: str) -> str:
    return markdown_code(shorten(text, _LONGEST_CODE))


def _for_github(source: str) -> str | None:
    latex = contained_latex(source)
    # Converting it shows that it is well formed, and uses no macro that only its author has.
    if latex is None or mathml(source, display=True) is None:
        return None
    for pattern, replacement in _RESPELLINGS:
        latex = re.sub(pattern, replacement, latex)
    return None if _REFUSED.search(latex) or latex.count("{") >= FORMULA_LIMIT else latex.strip()
