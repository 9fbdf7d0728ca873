"""The macros of common packages, in terms of the LaTeX that the notation knows."""

from __future__ import annotations

from functools import cache

from stepcheck.documents.readers.definitions import DEFINERS
from stepcheck.documents.readers.macros import Macro, Macros
from stepcheck.documents.readers.tex import COMMAND, Cursor


def _each(names: str, signature: str, body: str) -> str:
    return "".join(rf"\NewDocumentCommand{name}{{{signature}}}{{{body}}}" for name in names.split())


def _fenced(names: str, left: str, right: str, inside: str = "#3", count: int = 1) -> str:
    """A star or a size may come first."""
    return _each(names, r"s t\big" + " m" * count, rf"\left{left} {inside} \right{right}")


def _matrix(names: str, environment: str) -> str:
    return _each(names, "m", rf"\begin{{{environment}}}#1\end{{{environment}}}")


_QUICK_TEXT = (
    "if then else otherwise unless given using assume since let for all even odd integer and or as in"
)
_PHYSICS = [
    _fenced(r"\pqty", "(", ")"),
    _fenced(r"\bqty", "[", "]"),
    _fenced(r"\Bqty", r"\{", r"\}"),
    _fenced(r"\vqty \absolutevalue", "|", "|"),
    _each(r"\quantity", "", r"\qty"),
    _each(
        r"\eval \evaluated",
        "s g d(| d[|",
        r"\left. \IfValueT{#2}{#2}\IfValueT{#3}{#3}\IfValueT{#4}{#4} \right|",
    ),
    _each(r"\order", "s m", r"O\left(#2\right)"),
    _fenced(r"\comm \commutator", "[", "]", "#3, #4", 2),
    _each(
        r"\acomm \anticommutator \pb \poissonbracket", "s m m", r"\operatorname{braces}\left(#2, #3\right)"
    ),
    _each(r"\va \vectorarrow", "s m", r"\vec{#2}"),
    _each(r"\vu \vectorunit", "s m", r"\hat{\mathbf{#2}}"),
    _each(r"\vdot \dotproduct", "", r"\cdot"),
    _each(r"\cp \crossproduct", "", r"\times"),
    _each(r"\gradient", "", r"\nabla"),
    _each(r"\div \divergence", "", r"\nabla\cdot"),
    _each(r"\divisionsymbol", "", "÷"),
    _each(r"\curl", "", r"\nabla\times"),
    _each(r"\laplacian", "", r"\nabla^2"),
    _each(r"\derivative", "", r"\dv"),
    _each(r"\partialderivative \pderivative", "", r"\pdv"),
    _each(r"\trace \Trace", "", r"\operatorname{tr}"),
    _each(r"\ip \innerproduct", "", r"\braket"),
    _each(r"\ev \expectationvalue", "", r"\expval"),
    _each(r"\op \dyad \ketbra \outerproduct", "s m g", r"\ket{#2}\bra{\IfValueTF{#3}{#3}{#2}}"),
    _each(r"\mel \matrixel \matrixelement", "s s m m m", r"\left\langle #3 \mid #4 \mid #5 \right\rangle"),
    _each(r"\qq \qqtext", "s m", r"\quad\text{#2}\quad"),
    _each(r"\qc \qcomma", "", r",\quad"),
    *(_each(rf"\q{word}", "s", rf"\quad\text{{{word}}}\quad") for word in _QUICK_TEXT.split()),
    _matrix(r"\pmqty \Pmqty \spmqty", "pmatrix"),
    _matrix(r"\bmqty \sbmqty", "bmatrix"),
    _matrix(r"\vmqty \svmqty \mdet \smdet \matrixdeterminant", "vmatrix"),
    _each(
        r"\mqty \smqty \matrixquantity",
        "s g d() o d||",
        r"\IfValueTF{#2}{\begin{matrix}#2\end{matrix}}"
        r"{\IfValueTF{#3}{\pmqty{#3}}{\IfValueTF{#4}{\bmqty{#4}}{\vmqty{#5}}}}",
    ),
]


def _leibniz(names: str, sign: str) -> str:
    order = r"\IfValueT{#2}{^{#2}}"
    return _each(names, "s o m m", rf"\frac{{{sign}{order} #3}}{{{sign} #4{order}}}")


_SOURCES = {
    "physics": _PHYSICS,
    "commath": [
        _each(r"\dif", "", r"\mathrm{d}"),
        _leibniz(r"\od \tod \dod", r"\mathrm{d}"),
        _leibniz(r"\pd \tpd \dpd", r"\partial"),
        _each(r"\del", "o m", r"\left(#2\right)"),
        _each(r"\sbr", "o m", r"\left[#2\right]"),
        _each(r"\cbr", "o m", r"\left\{#2\right\}"),
        _each(r"\eval", "o m", r"\left. #2 \right|"),
    ],
    "esdiff": [_leibniz(r"\diff", r"\mathrm{d}"), _leibniz(r"\diffp", r"\partial")],
    "cases": [
        rf"\newenvironment{{{name}}}[1]{{\begin{{equation}}#1\begin{{cases}}}}{{\end{{cases}}\end{{equation}}}}"
        for name in ("numcases", "subnumcases")
    ],
}


def load_package(name: str, macros: Macros) -> None:
    """What the author has defined stays."""
    macros.packages.add(name)
    if name in _SOURCES:
        for command, macro in _macros_of(name).items():
            macros.known.setdefault(command, macro)


@cache
def _macros_of(name: str) -> dict[str, Macro]:
    macros, cursor = Macros(), Cursor("".join(_SOURCES[name]))
    while definer := cursor.match(COMMAND):
        DEFINERS[definer[0]](cursor, macros)
    return macros.known
