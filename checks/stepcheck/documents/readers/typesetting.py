"""From a formula whose macros are expanded to the plain LaTeX that it typesets.

This is for the commands of packages that no macro can stand for, as they look at what follows them.
"""

from __future__ import annotations

import re
from functools import partial

from stepcheck.documents.readers import quantities
from stepcheck.documents.readers.arithmetic import as_latex
from stepcheck.documents.readers.delimiters import Found
from stepcheck.documents.readers.expansion import Expander
from stepcheck.documents.readers.items import Items, formulas
from stepcheck.documents.readers.overlays import versions_of
from stepcheck.documents.readers.splicing import Parts, rewritten, unknown
from stepcheck.documents.readers.tex import COMMAND, Cursor
from stepcheck.documents.source import Boundary, Excerpt, Prose

COMPUTED = (
    "Sexpr",
    "py",
    "pyc",
    "sage",
    "jl",
    "fpeval",
    "inteval",
    "pgfmathprintnumber",
    "directlua",
    "rinline",
)
"""Commands that print what a program gives."""

_TRIGONOMETRIC = "a?(?:rc)?(?:sin|cos|tan|csc|sec|cot)h?"
_DROPPED = {
    **dict.fromkeys(
        ("IEEEnonumber", "IEEEyesnumber", "IEEEyessubnumber", "IEEEnosubnumber", "IEEEQEDhere"), 0
    ),
    **dict.fromkeys(("sisetup", "stepcounter", "refstepcounter", "usebeamercolor", "noeqref"), 1),
    **dict.fromkeys(("setcounter", "addtocounter", "setlength", "addtolength"), 2),
}
_NAMES = "|".join(
    [*quantities.ARGUMENTS, *COMPUTED, *_DROPPED, "hiderel", "IEEEeqnarraymulticol", "condition"]
)
_COMMAND = re.compile(
    rf"\\(?:(?P<name>{_NAMES}|dd|p?dv(?=\*)|braket|expval)(?![A-Za-z])"
    rf"|(?P<function>{_TRIGONOMETRIC}|log|ln)(?=\s*\[)|(?P<wrapper>(?:begin|end)\{{(?:subequations|dgroup\*?)\}})|\\)"
)
_BREQN_OPTION = re.compile(r"\s*\[\s*(?:[a-z]{4,}\s*=|(?:compact|frame|center)\s*[],])")
_POWER = re.compile(r"\[([^][]{1,20})\](?=\s*(?:\(|\\left\s*\(|\{))")


def add_formula(items: Items, found: Found, latex: Excerpt, expander: Expander, label: str = "") -> None:
    latex = as_latex(latex) if found.plain else latex
    if found.fault or ("\\" not in latex.text and "[" not in latex.text):
        items.formula(found, latex, label)
        return
    if expander.macros.doubtful:
        for name in sorted(expander.macros.doubtful.intersection(COMMAND.findall(latex.text))):
            cause = (
                f"what {name} means depends on a conditional that cannot be decided, so it was not expanded"
            )
            expander.files.remark_once(
                latex.place(), f"{cause}; a file given to --macros can set the condition"
            )
    if found.environment in ("dmath", "dseries", "darray") and _BREQN_OPTION.match(latex.text):
        if option := Cursor(latex.text).option():
            named = re.search(r"label\s*=\s*\{?([^{},\]]+)", latex.text[slice(*option)])
            latex, label = latex.cut(option[1] + 1, len(latex.text)), named[1] if named else label
    latex = rewritten(latex, _COMMAND, partial(_rule, physics="physics" in expander.macros.packages))
    (final, *earlier), lost = versions_of(latex)
    items.formula(found, final, label)
    for version in earlier:
        place = version.place()
        items.items += [Boundary("frame", place), Prose("\n\n", place)]
        whole = version.text[:8] == final.text[:8]  # Only then does it have the environment's argument.
        items.items += formulas(version, found.display, found.environment if whole else "")
        items.items.append(Boundary("frame", place, closes=True))
    if lost:
        expander.files.remark(latex.place(), "a part that no finished slide shows was not checked")


def _rule(found: re.Match[str], cursor: Cursor, *, physics: bool) -> Parts | None:
    if found["wrapper"]:
        return ()
    if found["function"]:
        return _power_of_function(found, cursor, physics)
    if (name := found["name"]) is None:
        return None
    if name == "qty" and not _is_quantity(cursor, physics):
        body = cursor.group()
        return None if body is None else (r"\left\{", body, r"\right\}")
    if name in quantities.ARGUMENTS:
        return quantities.quantity(name, found.start(), cursor)
    if name in COMPUTED:
        cursor.option()
        code = cursor.read(cursor.group())
        return None if code is None else [unknown(code)]
    if name in ("dd", "dv", "pdv", "braket", "expval"):
        return _physics(name, cursor)
    cursor.take("*")
    cursor.option()
    if name in _DROPPED:
        return () if all(cursor.argument() for _ in range(_DROPPED[name])) else None
    body = [cursor.argument() for _ in range(3 if name == "IEEEeqnarraymulticol" else 1)][-1]
    if body is None:
        return None
    return (r",\quad\text{", body, "}") if name == "condition" else (body,)


def _is_quantity(cursor: Cursor, physics: bool) -> bool:
    r"""`\qty` is a number with its unit in siunitx, and a pair of brackets in physics."""
    start = cursor.position
    cursor.option()
    number, unit = cursor.read(cursor.group()), cursor.group()
    cursor.position = start
    return number is not None and unit is not None and (not physics or quantities.is_number(number))


def _power_of_function(found: re.Match[str], cursor: Cursor, physics: bool) -> Parts | None:
    power = cursor.match(_POWER)
    if power and (physics or (power[1].isdigit() and found["function"] not in ("log", "ln"))):
        return (found[0] + "^{", power.span(1), "}")
    return None


def _physics(name: str, cursor: Cursor) -> Parts | None:
    """The forms that the notation does not read by itself."""
    if name == "dd":
        order = cursor.option()
        return None if order is None else (r"\mathrm{d}^{", order, "}")
    if cursor.take("*") and name.endswith("dv"):
        return [f"\\{name}"]
    first, second = cursor.group(), cursor.group()
    if first is None or second is None:
        return None
    if name == "braket":
        return (r"\left\langle", first, r"\mid", second, r"\right\rangle")
    return (r"\left\langle", second, r"\mid", first, r"\mid", second, r"\right\rangle")
