"""LaTeX commands that take arguments or leave no token. To add one, add a row to `COMMANDS`."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

from stepcheck.errors import NotationError
from stepcheck.notation.scanning import delimiters, environments, fonts
from stepcheck.notation.tokens import Kind, Token
from stepcheck.notation.vocabulary import NEGATED

if TYPE_CHECKING:
    from stepcheck.notation.scanning.scanner import Scanner

_OPTION = re.compile(r"\*?(?:\s*\[[^\[\]]*\])?")
_LENGTH = r"\s*[-+]?\s*(?:[0-9.]+\s*(?:true)?(?:pt|in|cm|mm|em|ex|mu|pc|bp)|[0-9.]*\\[a-zA-Z]+)"
_DIMENSION = re.compile(_LENGTH)
_ROW_OPTION = re.compile(rf"\*?(?:\s*\[{_LENGTH}\s*\])?")
_ROOT_INDEX = re.compile(r"\s*\[((?:[^\[\]]|\[[^\[\]]*\])*)\]")
_PLAIN_ROOT_INDEX = re.compile(r"(.{0,99}?)\\of(?![a-zA-Z])", re.DOTALL)
_BRACE_LABEL = re.compile(r"\s*(?:\\limits\s*)?[_^]")
_NEGATED_NEXT = re.compile(r"\s*(?:\\[a-zA-Z]+|.)")
_BRACE_NEXT = re.compile(r"\s*\{")
_REST_OF_LINE = re.compile(".*")
_CALL_NEXT = re.compile(r"\s*\(")


@dataclass(frozen=True)
class Command:
    scan: Callable[[Scanner, int], None]
    """Called just after the command's name, with the offset of its backslash."""
    arity: int = 0
    r"""The arguments that go with it when it is itself an argument, as in `x^\frac12`."""


def _drop(count: int, scanner: Scanner, start: int) -> None:
    if count:
        scanner.take(_OPTION)
    for _ in range(count):
        scanner.argument_span()


def _drop_option(scanner: Scanner, start: int) -> None:
    scanner.take(_OPTION)


def _space(width: int, scanner: Scanner, start: int) -> None:
    """Wide spaces add up to a gap; thin ones only show."""
    scanner.spaces = max(scanner.spaces + width, 1)


def _gap(scanner: Scanner, start: int) -> None:
    _drop(1, scanner, start)
    scanner.emit(Kind.GAP, "narrow", start)


def _skip(scanner: Scanner, start: int) -> None:
    if "-" not in scanner.take(_DIMENSION):
        scanner.emit(Kind.GAP, "narrow", start)


def _row(scanner: Scanner, start: int) -> None:
    scanner.take(_ROW_OPTION)
    scanner.emit(Kind.ROW, "", start)


def _between_rows(scanner: Scanner, start: int) -> None:
    first, last = scanner.argument_span()
    scanner.emit(Kind.ROW, "", start).note = " ".join(scanner.text[first:last].split())


def _unwrap(dropped: int, scanner: Scanner, start: int) -> None:
    """Keep the last argument alone, as if it had been written without the command."""
    scanner.take(_OPTION)
    notes = [scanner.argument_span() for _ in range(dropped)]
    tokens = scanner.between(*scanner.argument_span())
    if notes and len(tokens) == 1 and tokens[0].kind in (Kind.RELATION, Kind.ARROW):
        tokens[0].start, tokens[0].end = start, scanner.at
    scanner.dissolve(tokens, start)


def _underlined(scanner: Scanner, start: int) -> None:
    """A line makes one letter a vector, and stresses anything longer."""
    tokens = scanner.between(*scanner.argument_span())
    if len(tokens) == 1 and tokens[0].kind is Kind.NAME:
        scanner.emit(Kind.NAME, rf"\underline{{{tokens[0].text}}}", start)
    else:
        scanner.dissolve(tokens, start)


def _stacked(mark: str, scanner: Scanner, start: int) -> None:
    r"""`\overset` annotates a relation or a term, but gives an operator its limit, and a letter an accent."""
    note = scanner.argument_span()
    tokens = scanner.between(*scanner.argument_span())
    said = scanner.text[note[0] : note[1]].strip()
    only = tokens[0] if len(tokens) == 1 else None
    if only and only.kind in (Kind.RELATION, Kind.ARROW):
        only.start, only.end, only.note = start, scanner.at, said
        if only.text == "=" and re.search(r"\bdef|\\Delta$|\\triangle$", said, re.IGNORECASE):
            only.text = ":="
    elif only and only.kind is Kind.NAME and said in (r"\circ", r"\sim", "*", ".", r"\cdot", r"\to"):
        only.text = rf"\overset{{{said}}}{{{only.text}}}"
    elif tokens and (tokens[0].kind in (Kind.BIG, Kind.INTEGRAL) or tokens[0].text == r"\mathrm{Res}"):
        if all(token.kind is Kind.SCRIPT for token in tokens[1:]):
            tokens.append(Token(Kind.SCRIPT, mark, start, scanner.at, (scanner.enclosed(*note),)))
    scanner.dissolve(tokens, start)


def _brace(scanner: Scanner, start: int) -> None:
    tokens = scanner.between(*scanner.argument_span())
    if scanner.take(_BRACE_LABEL):
        scanner.argument_span()
    scanner.dissolve(tokens, start)


def _labelled_arrow(kind: Kind, text: str, scanner: Scanner, start: int) -> None:
    scanner.take(_OPTION)
    first, last = scanner.argument_span()
    scanner.emit(kind, text, start).note = scanner.text[first:last].strip()


def _construct(name: str, count: int, scanner: Scanner, start: int) -> None:
    scanner.emit(Kind.CONSTRUCT, name, start, *[scanner.argument() for _ in range(count)])


def _general_fraction(scanner: Scanner, start: int) -> None:
    opener, _, rule, _ = (scanner.text[slice(*scanner.argument_span())].strip() for _ in range(4))
    ruled = not re.match(r"0[a-z]", rule)
    if opener not in (("",) if ruled else ("", "(")):
        raise NotationError(r"this kind of \genfrac is not known", start, scanner.at)
    _construct("frac" if ruled else "binomial" if opener else "stack", 2, scanner, start)


def _root(index_pattern: re.Pattern[str], scanner: Scanner, start: int) -> None:
    index = scanner.peek(index_pattern)
    if index is not None:
        scanner.at = index.end()
        scanner.emit(Kind.CONSTRUCT, "root", start, scanner.argument(), scanner.enclosed(*index.span(1)))
    elif scanner.lenient and scanner.peek(_CALL_NEXT):
        scanner.emit(Kind.FUNCTION, "sqrt", start)
    else:
        _construct("sqrt", 1, scanner, start)


def _fenced(opener: str, closer: str, scanner: Scanner, start: int) -> None:
    scanner.take(_OPTION)
    inside = scanner.argument()
    scanner.out.append(Token(Kind.OPEN, opener, start, start + 1))
    scanner.out.extend([*inside, Token(Kind.CLOSE, closer, scanner.at - 1, scanner.at)])


def _bracket(scanner: Scanner, start: int) -> None:
    r"""`\braket{a}{b}` has a bar between its arguments."""
    _fenced("⟨", "⟩", scanner, start)
    if scanner.peek(_BRACE_NEXT):
        scanner.out[-1].kind, scanner.out[-1].text = Kind.SEPARATOR, "|"
        scanner.out.extend([*scanner.argument(), Token(Kind.CLOSE, "⟩", scanner.at - 1, scanner.at)])


def _prescripts(scanner: Scanner, start: int) -> None:
    """Scripts on the left are part of a name. Of anything else they are an unknown function."""
    labels = ["".join(scanner.text[slice(*scanner.argument_span())].split()) for _ in range(2)]
    tokens = scanner.argument()
    if not tokens or tokens[0].kind is not Kind.NAME:
        spelt = "-".join("".join(c if c.isalnum() else f".{ord(c)}" for c in label) for label in labels)
        scanner.emit(Kind.CONSTRUCT, rf"\operatorname{{prescript-{spelt}}}", start, tokens)
        return
    tokens[0].text = rf"\prescript{{{labels[0]}}}{{{labels[1]}}}{{{tokens[0].text}}}"
    tokens[0].start, tokens[-1].end = start, scanner.at
    scanner.out.extend(tokens)


def _leibniz(letter: str, scanner: Scanner, start: int) -> None:
    r"""`\dv[2]{f}{x}` and `\dv{x}` of the physics package."""
    order = scanner.peek(_ROOT_INDEX)
    scanner.at = order.end() if order else scanner.at
    power = [Token(Kind.SCRIPT, "^", *order.span(), (scanner.enclosed(*order.span(1)),))] if order else []
    parts = [scanner.argument()]
    while scanner.peek(_BRACE_NEXT) and len(parts) < 3:
        parts.append(scanner.argument())
    mark = Token(Kind.PREFIX, letter, start, start + 1)
    body = parts.pop(0) if len(parts) > 1 else []
    below = [token for part in parts for token in (mark, *part, *power)]
    scanner.emit(Kind.CONSTRUCT, "frac", start, [mark, *power, *body], below)


def _modulus(scanner: Scanner, start: int) -> None:
    scanner.emit(Kind.OPERATION, "mod", start)
    scanner.dissolve(scanner.argument(), start)


def _negation(scanner: Scanner, start: int) -> None:
    first = scanner.at
    tokens = scanner.between(first, first + len(scanner.take(_NEGATED_NEXT)))
    if len(tokens) != 1 or tokens[0].text not in NEGATED:
        raise NotationError(r"\not is understood only before a common relation", start, scanner.at)
    scanner.emit(Kind.RELATION, NEGATED[tokens[0].text], start)


def _percent(scanner: Scanner, start: int) -> None:
    """After a number, a bare % is a slip for the sign. Elsewhere it starts one of TeX's comments."""
    if scanner.lenient or (
        scanner.out and scanner.out[-1].kind is Kind.NUMBER and scanner.out[-1].end == start
    ):
        scanner.emit(Kind.POSTFIX, "%", start)
    else:
        scanner.take(_REST_OF_LINE)


def _unknown(scanner: Scanner, start: int) -> None:
    """What a reader could not turn into notation, such as inline code."""
    words = re.findall(r"[\w.]+", scanner.text[slice(*scanner.argument_span())])
    scanner.emit(Kind.NAME, rf"\operatorname{{?{'-'.join(words)}}}", start)


def _quantity(scanner: Scanner, start: int) -> None:
    scanner.take(_OPTION)
    scanner.dissolve(scanner.argument(), start)
    _unit(scanner, start)


def _unit(scanner: Scanner, start: int) -> None:
    first, last = scanner.argument_span()
    scanner.emit(Kind.NAME, rf"\mathrm{{{re.sub('[^a-zA-Z0-9]', '', scanner.text[first:last])}}}", start)


_INVISIBLE = r"""\normalfont \upshape \itshape \slshape \rmfamily \sffamily \ttfamily \mdseries \bfseries
    \displaystyle \textstyle \scriptstyle \scriptscriptstyle \limits \nolimits \nonumber \notag
    \! \hfil \hidewidth \allowbreak \strut \mathstrut \relax \hline \centering \qedhere \negthinspace
    \protect \negmedspace \negthickspace \tiny \scriptsize \footnotesize \small \normalsize \large \Large
    \LARGE \huge \Huge \it \mit \/ \- \nobreak \noindent \boldmath \unboldmath \toprule \midrule
    \bottomrule \hdashline \qty \smallskip \medskip \bigskip \pause \xspace"""
_DROPPED = r"""\label \tag \color \vphantom \vspace \noalign \cline \eqref \ref \cref \cite \footnote \index
    \leftroot \uproot \require \includegraphics"""
_WRAPPERS = r"""\boxed \smash \cancel \bcancel \xcancel \mathop \mathrel \mathbin \mathord \mathopen
    \mathclose \mathpunct \mathinner \mathclap \mathllap \mathrlap \llap \rlap \ensuremath \lefteqn
    \shoveleft \shoveright \mathnormal \num \bbox \Aboxed \substack \eqalign
    \displaylines \alert"""

_ROWS: list[tuple[str, Callable[[Scanner, int], None], int]] = [
    (_INVISIBLE, partial(_drop, 0), 0),
    (_DROPPED, partial(_drop, 1), 1),
    (r"\rule \FPeval \setlength \setcounter \addtocounter", partial(_drop, 2), 2),
    (r"\displaybreak \pagebreak \MoveEqLeft", _drop_option, 0),
    (r"\, \: \> \thinspace \medspace", partial(_space, 0), 0),
    (r"\; ~ \enspace \enskip \thickspace \space", partial(_space, 1), 0),
    (r"\hspace \mspace \phantom \hphantom", _gap, 1),
    (r"\hskip \kern \mkern \mskip", _skip, 0),
    (r"\\", _row, 0),
    (r"\intertext \shortintertext", _between_rows, 1),
    (_WRAPPERS, partial(_unwrap, 0), 1),
    (r"\textcolor \cancelto \class \cssId \href \raisebox \mathcolor", partial(_unwrap, 1), 2),
    (r"\underline \underbar", _underlined, 1),
    (r"\overset \stackrel", partial(_stacked, "^"), 2),
    (r"\underset", partial(_stacked, "_"), 2),
    (r"\underbrace \overbrace \underbracket \overbracket", _brace, 1),
    (r"\xrightarrow \xlongrightarrow", partial(_labelled_arrow, Kind.RELATION, "->"), 1),
    (r"\xlongequal", partial(_labelled_arrow, Kind.RELATION, "="), 1),
    (r"\xRightarrow", partial(_labelled_arrow, Kind.ARROW, "=>"), 1),
    (r"\frac \dfrac \tfrac \cfrac \nicefrac \sfrac \flatfrac", partial(_construct, "frac", 2), 2),
    (r"\binom \dbinom \tbinom", partial(_construct, "binomial", 2), 2),
    (r"\pmatrix", partial(_construct, "matrix", 1), 1),
    (r"\matrix", partial(_construct, "grid", 1), 1),
    (r"\cases", partial(_construct, "cases", 1), 1),
    (r"\genfrac", _general_fraction, 6),
    (r"\sqrt", partial(_root, _ROOT_INDEX), 1),
    (r"\root", partial(_root, _PLAIN_ROOT_INDEX), 0),
    (r"\abs", partial(_fenced, "|", "|"), 1),
    (r"\norm", partial(_fenced, "‖", "‖"), 1),
    (r"\floor", partial(_fenced, "⌊", "⌋"), 1),
    (r"\ceil", partial(_fenced, "⌈", "⌉"), 1),
    (r"\expval \braket", _bracket, 1),
    (r"\prescript", _prescripts, 3),
    (r"\ket", partial(_construct, r"\operatorname{ket}", 1), 1),
    (r"\bra", partial(_construct, r"\operatorname{bra}", 1), 1),
    (r"\dv \odv", partial(_leibniz, r"\mathrm{d}"), 1),
    (r"\pdv", partial(_leibniz, r"\partial"), 1),
    (r"\pmod \mod", _modulus, 1),
    ("%", _percent, 0),
    (r"\not", _negation, 0),
    (r"\unknown", _unknown, 1),
    (r"\SI", _quantity, 2),
    (r"\si \unit", _unit, 1),
    (r"\left \mleft", partial(delimiters.scan_sized, Kind.OPEN), 0),
    (r"\right \mright", partial(delimiters.scan_sized, Kind.CLOSE), 0),
    (r"\middle \bigm \Bigm \biggm \Biggm", partial(delimiters.scan_big, Kind.SEPARATOR), 0),
    (r"\big \Big \bigg \Bigg", partial(delimiters.scan_big, Kind.BAR), 0),
    (r"\bigl \Bigl \biggl \Biggl", partial(delimiters.scan_big, Kind.OPEN), 0),
    (r"\bigr \Bigr \biggr \Biggr", partial(delimiters.scan_big, Kind.CLOSE), 0),
    (r"\begin", environments.scan_environment, 0),
    (
        r"\text \mbox \hbox \textrm \textnormal \textit \textbf \textsf \texttt \emph \textup \fbox",
        fonts.scan_text,
        1,
    ),
    *((names, partial(fonts.scan_font, font), 1) for font, names in fonts.FONTS.items()),
    *((name, partial(fonts.scan_switch, font), 0) for name, font in fonts.SWITCHES.items()),
    *((names, partial(fonts.scan_accent, accent), 1) for accent, names in fonts.ACCENTS.items()),
]

COMMANDS = {name: Command(scan, arity) for names, scan, arity in _ROWS for name in names.split()}
COMMANDS |= {f"\\{blank}": Command(partial(_space, 1)) for blank in " \n\t"}
