r"""References to equations, which every format spells in its own way and prose gives as `\eqref{label}`."""

from __future__ import annotations

import re

_LABEL = r"\w+(?:[-:.]\w+)*"
_REFERENCE = re.compile(
    rf"""(?=[(\\\[@{{-])(?P<round>\([ ~]?)?(?:
        \\(?:eq|[cCvV]|auto|labelc|)ref\*?[ ]?\{{(?P<latex>[^{{}}]{{1,200}})\}}
      | \\?\\@ref\((?P<bookdown>[^()\s]{{1,100}})\)
      | (?P<square>\[)?[-+*!]?(?<!\w)@(?P<quarto>[Ee]q[-:]{_LABEL})(?(square)\])
      | \{{(?:eq|math:numref|numref|ref)\}}`(?:[^`<]{{0,100}}<)?(?P<role>[^`<>]{{1,100}})>?`
      | \[\]\(\#(?P<link>{_LABEL})\)
    )(?(round)[ ~]?\))""",
    re.VERBOSE,
)
_SIGNS = re.compile(r"ref|@|\{eq\}|\[\]\(")
ROLES = ("{eq}", "{ref}", "{numref}", "{math:numref}")
"""The roles of MyST whose text is a label, and no code."""


def with_plain_references(text: str) -> str:
    return _REFERENCE.sub(_plain, text) if _SIGNS.search(text) else text


def is_reference(latex: str) -> bool:
    """Whether a formula is nothing but a reference, as notebooks need to write one."""
    return "ref" in latex and _REFERENCE.fullmatch(latex.strip()) is not None


def _plain(found: re.Match[str]) -> str:
    if found["quarto"]:
        return rf"\eqref{{e{found['quarto'][1:]}}}"
    labels = found["latex"] or found["bookdown"] or found["role"] or found["link"]
    return ", ".join(rf"\eqref{{{label.strip()}}}" for label in labels.split(","))
