"""LaTeX cut into atoms, and written out as Typst."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from stepcheck.documents.readers.tex import Cursor, Span
from stepcheck.documents.readers.typst.symbols import COMMANDS, OPERATORS, SHORTHANDS, SYMBOLS

_TOKEN = re.compile(
    r"\\(?:text|operatorname|mathbb|mathrm)\{[^{}\\]*\}|\\begin\{(\w+)\}|\\[A-Za-z]+|\\.|\d+(?:\.\d+)?|:=|=:|\S",
    re.DOTALL,
)
_SCRIPT = re.compile(r"[\^_']")
_CELL_EDGE = re.compile(r"\\(begin|end)\{\w+\}|\\\\|\\.|&")
_FUNCTIONS = {latex: name for name, latex in reversed(COMMANDS.items())}
_FUNCTIONS |= {rf"\{name}": name for name in ("underbrace", "overbrace", "binom")}
_FUNCTIONS |= {r"\boldsymbol": "bold", r"\widehat": "hat", r"\operatorname": "op"}
_FRACTIONS = (r"\frac", r"\tfrac", r"\dfrac")
_ARITY = dict.fromkeys(_FUNCTIONS, 1) | dict.fromkeys((*_FRACTIONS, r"\binom", r"\overset", r"\underset"), 2)
_NAMES = {latex: name for name, latex in reversed(SYMBOLS.items()) if latex.startswith("\\") or latex == "°"}
_NAMES |= {latex: short for short, latex in reversed(SHORTHANDS.items())}
_NAMES |= {r"\{": "{", r"\}": "}", r"\%": "%", r"\\": "\\ ", "/": r"\/", r"\le": "<=", r"\ge": ">="}
_NAMES |= dict.fromkeys((r"\left", r"\right", "{", "}", r"\!", *_ARITY), "")
_DELIMITERS = {"bmatrix": '"["', "Bmatrix": '"{"', "vmatrix": '"|"', "Vmatrix": '"‖"', "matrix": "#none"}
_ONE_TOKEN = re.compile(r'\d+(?:\.\d+)?|[^\W\d_][^\W_]*(?:\.[a-z]+)*|"[^"]*"|[*+-]')
_BRACKETS = re.compile(r"\([^()]*\)")
_ONE_OPERAND = re.compile(
    rf"(?:(?:[^\W\d_][^\W_]*)?\0|{_ONE_TOKEN.pattern})(?:[\^_](?:\0|{_ONE_TOKEN.pattern}))*!?"
)
_CALLED = re.compile(rf"(?<![^\s(\[+,\d-])(?<![/^_] )(?:[^\W\d_]|{'|'.join(OPERATORS)})\Z")


@dataclass(frozen=True)
class Atom:
    """A token with its arguments and its scripts."""

    latex: str
    """All the text that the spans point into."""
    start: int
    end: int
    head: str
    arguments: tuple[Span, ...]
    scripts: tuple[tuple[str, Span], ...]
    rows: tuple[int, ...] = ()
    """For a matrix, whose arguments are its cells, how many are in each row."""

    @property
    def key(self) -> str:
        return squeezed(self.latex[self.start : self.end])

    @property
    def groups(self) -> tuple[Span, ...]:
        return (*self.arguments, *(span for _, span in self.scripts))

    @property
    def shape(self) -> object:
        return self.head, len(self.arguments), self.rows, [mark for mark, _ in self.scripts]


def squeezed(latex: str) -> str:
    return " ".join(found[0] for found in _TOKEN.finditer(latex))


def atoms_of(latex: str, start: int, end: int) -> list[Atom]:
    cursor, atoms = Cursor(latex[:end], start), []
    while (first := cursor.ahead()) < end:
        rows: list[list[Span]] = []
        if (group := cursor.group()) is not None:
            head, arguments = "{}", [group]
        else:
            token = cursor.match(_TOKEN)
            assert token is not None
            head = token[1] or token[0]
            rows = _cells(cursor, cases=head == "cases") if token[1] else []
            index = [cursor.option()] if head == r"\sqrt" else []
            spans = [*index, *(cursor.argument() for _ in range(_ARITY.get(head, 0)))]
            arguments = [span for span in spans if span] + [cell for row in rows for cell in row]
        scripts = []
        while mark := cursor.match(_SCRIPT):
            script = None if mark[0] == "'" else cursor.argument()
            scripts.append((mark[0], script or (mark.end(), mark.end())))
        last = cursor.position = min(cursor.position, end)
        atoms.append(Atom(latex, first, last, head, tuple(arguments), tuple(scripts), tuple(map(len, rows))))
    return atoms


def _cells(cursor: Cursor, *, cases: bool) -> list[list[Span]]:
    rows: list[list[Span]] = [[]]
    depth = 0
    for edge in _CELL_EDGE.finditer(cursor.text, cursor.position):
        if depth == 0 and (edge[1] == "end" or edge[0] == r"\\" or (edge[0] == "&" and not cases)):
            rows[-1].append((cursor.position, edge.start()))
            cursor.position = edge.end()
            if edge[1]:
                break
            rows += [[]] if edge[0] == r"\\" else []
        elif edge[1]:
            depth += 1 if edge[1] == "begin" else -1
    return rows


def glued(left: str, right: str) -> str:
    """Two pieces of Typst, with a blank between them unless they are sure to stay apart without."""
    if not left or not right or left[-1].isspace() or right[0].isspace():
        return left + right
    apart = not re.search(r"#[\w.-]+\Z", left) and (
        (left[-1] in "([{" and right[0] != "|")
        or (right[0] in ")]},;" and left[-1] != "|")
        or (left.endswith((r"\/", ",")) and right[0].isalnum())
        or (left[-1] in "+-" and right[0] not in "->")
        or (right[0] in "+-" and left[-1] not in "<|->")
        or (right[0] in "!(" and left[-1] == ")" and not re.search("[/^_]", left + right))
        or (re.search(r"(?<![\w.^_/])\d+\Z", left) and (right[0].isalpha() or right[0] in "(!"))
        or (right[0] in "(!" and _CALLED.search(left) and "/" not in right)
    )
    return left + right if apart else f"{left} {right}"


def operand(typst: str, *, script: bool) -> str:
    """In brackets, unless it holds together without them as a script, or as half of a fraction."""
    outline = typst = typst.strip()
    while not script and (shorter := _BRACKETS.sub("\0", outline)) != outline:
        outline = shorter
    holds = _ONE_TOKEN.fullmatch(typst) if script else outline != "\0" and _ONE_OPERAND.fullmatch(outline)
    return typst if holds else f"({typst})"


class Printer:
    """`known` has the author's own spelling of some atoms, by their keys."""

    def __init__(self, known: Mapping[str, str]) -> None:
        self.known = known

    def latex(self, latex: str, start: int, end: int) -> str:
        return self.atoms(atoms_of(latex, start, end))

    def atoms(self, atoms: Sequence[Atom]) -> str:
        typst = ""
        for index, atom in enumerate(atoms):
            if atom.head == "." and index and atoms[index - 1].head in (r"\left", r"\right"):
                continue
            spaced = atom.latex[atom.start - 1 : atom.start].isspace() and atom.head not in "([)]"
            typst = glued(typst + " " * spaced, self.known.get(atom.key) or self._atom(atom))
        return typst.strip()

    def _atom(self, atom: Atom) -> str:
        typst = self._nucleus(atom)
        for mark, span in atom.scripts:
            script = "" if mark == "'" else operand(self.latex(atom.latex, *span), script=True)
            typst = (typst or '""') + mark + script
        return typst

    def _nucleus(self, atom: Atom) -> str:
        head, parts = atom.head, [self.latex(atom.latex, *span) for span in atom.arguments]
        if head == "{}":
            return parts[0]
        if head in _FRACTIONS and len(parts) == 2 and not atom.scripts:
            return "/".join(operand(part, script=False) for part in parts)
        parts = [_one_argument(part) for part in parts]
        if atom.rows:
            return _grid(head, parts, atom.rows)
        if head in (r"\overset", r"\underset") and len(parts) == 2:
            return parts[1] + ("^" if head == r"\overset" else "_") + f"({parts[0]})"
        if parts:
            name = "frac" if head in _FRACTIONS else "root" if head == r"\sqrt" and parts[1:] else None
            return f"{name or _FUNCTIONS.get(head, head[1:])}({', '.join(parts)})"
        if head in self.known or head in _NAMES:
            return self.known.get(head) or _NAMES[head]
        return _word(head)


def _word(head: str) -> str:
    command, _, word = head.removesuffix("}").partition("{")
    if not word:
        return head.removeprefix("\\")
    if word.startswith("?"):
        return word[1:]
    letter = word if len(word) == 1 else f'"{word}"'
    return {r"\text": f'"{word}"', r"\operatorname": f'op("{word}")'}.get(command) or (
        f"{_FUNCTIONS[command]}({letter})"
    )


def _one_argument(typst: str) -> str:
    depth, escaped = 0, []
    for character in typst:
        depth += (character in "([{") - (character in ")]}")
        escaped.append(f"\\{character}" if depth == 0 and character in ",;" else character)
    return "".join(escaped)


def _grid(environment: str, cells: list[str], rows: Sequence[int]) -> str:
    setting = [f"delim: {_DELIMITERS[environment]}"] if environment in _DELIMITERS else []
    if max(rows) <= 1:
        return f"{'cases' if environment == 'cases' else 'vec'}({', '.join(setting + cells)})"
    remaining = iter(cells)
    body = "; ".join(", ".join(next(remaining) for _ in range(count)) for count in rows)
    return f"mat({', '.join([*setting, body])})"
