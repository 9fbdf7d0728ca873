"""A checked fix, or a comment that settles a step, as edits of the author's own text."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from itertools import pairwise
from pathlib import PurePath

from stepcheck.output.author_file import AuthorFile, Edit
from stepcheck.results import Outcome, Result, Span

_TOKEN = re.compile(r"\\(?:label|tag\*?)\{[^{}]*\}|\\[A-Za-z]+|\\\S|&#?\w+;|\d+(?:\.\d+)?|[^\W\d_]+|\S")
_COMMAND = re.compile(r"\\[A-Za-z]+\Z")
_NESTING = {"{": 1, "}": -1, r"\left": 1, r"\right": -1}
_HINT = re.compile(r"`(stepcheck: [^`]+)`")
_TEX_OPENER = re.compile(
    r"(?:(?:\{math\}|\$)`+|\$\$?|\\?\\[\[(]|\\begin\s*\{[^{}]*\}(?:\[[^\]]*\]|\{[^{}]*\})*"
    r"|(?:```+|~~~+|:::+) *\{?math.*(?:\n[ \t]*:.*)*|\\[A-Za-z]+\{?)[\s>]*\Z"
)
_XML_OPENER = re.compile(r"<(?:m|men?|mdn?)(?:\s[^<>]*)?>(?:(?!</?(?:m|men?|mdn?)[\s>]).)*\Z", re.DOTALL)
_TYPST_OPENER = re.compile(r"\$\s*\Z")
_MARGIN = re.compile(r"[ \t>]*(?:(?:[-+*]|\d+[.)]) +)?")
_LOOK_BACK = 2000


def tokens(text: str) -> tuple[str, ...]:
    """A side's text without its spacing."""
    return tuple(_TOKEN.findall(text))


def fixed_spans(result: Result) -> tuple[Span, ...]:
    """Where the side that the fix replaces is written."""
    if result.fix is None or (spans := result.step.spans) is None:
        return ()
    return spans.lhs if result.fix.side == "lhs" else spans.rhs


def fix_edits(result: Result, file: AuthorFile) -> list[Edit]:
    """The fewest changes that apply a fix. Rows, alignment marks, labels and comments stay.

    There are none if the side is not spelt out in the file, as when it comes from the body of a macro.
    """
    spans = fixed_spans(result)
    if result.fix is None or len({(each.file, each.cell) for each in spans}) != 1:
        return []
    source = file.source(spans[0].cell)
    written = [found for span in spans for found in _TOKEN.finditer(source, span.start, span.end)]
    old = _shown_among(written, tokens(getattr(result.step, result.fix.side).text))
    changes = _changes(source, old, result.fix.replacement.text) if old else []
    return [file.edit(replace(spans[0], start=start, end=end), text) for start, end, text in changes]


def _shown_among(written: list[re.Match[str]], shown: tuple[str, ...]) -> list[re.Match[str]]:
    """The written tokens that the step shows; the others are layout. Empty if one is not written."""
    remaining = iter(written)
    found = [each for token in shown if (each := next((t for t in remaining if t[0] == token), None))]
    return found if len(found) == len(shown) else []


def _changes(source: str, old: list[re.Match[str]], text: str) -> list[Edit]:
    new = list(_TOKEN.finditer(text))
    matcher = SequenceMatcher(None, [each[0] for each in old], [each[0] for each in new], autojunk=False)
    changes: list[Edit] = []
    depth = reached = 0
    for tag, low, high, first, last in matcher.get_opcodes():
        if tag == "equal":
            continue
        sign = old[high - 1]
        if tag == "delete" and low > reached and old[low - 1][0] == sign[0] and _opens_line(source, sign):
            low, high, first, last = low - 1, high - 1, first - 1, last - 1  # A term goes with its own sign.
        # A group that is opened in one row and closed in another would not compile.
        if depth and _has_layout(source, old[max(reached - 1, 0) : high]):
            return []
        depth += _depth(new[first:last]) - _depth(old[low:high])
        reached = high
        stretch = text[new[first - 1].end() if first else 0 : new[last].start() if new[last:] else len(text)]
        changes += (_kept_apart(source, each) for each in _replaced(source, old, low, high, stretch))
    return changes


def _opens_line(source: str, token: re.Match[str]) -> bool:
    return not source[source.rfind("\n", 0, token.start()) + 1 : token.start()].strip(" \t>&")


def _depth(found: Sequence[re.Match[str]]) -> int:
    return sum(_NESTING.get(each[0], 0) for each in found)


def _has_layout(source: str, found: Sequence[re.Match[str]]) -> bool:
    return any(source[a.end() : b.start()].strip() for a, b in pairwise(found))


def _replaced(source: str, old: list[re.Match[str]], low: int, high: int, stretch: str) -> Iterator[Edit]:
    """Put `stretch`, which has its own spacing, between the tokens on either side of `old[low:high]`."""

    def joined(index: int) -> bool:
        """Nothing but spaces parts this token from the one before."""
        return 0 < index < len(old) and not source[old[index - 1].end() : old[index].start()].strip(" \t")

    if low == high:
        if joined(low):
            yield Edit(old[low - 1].end(), old[low].start(), stretch)
        elif low == len(old) or (low and old[low - 1][0] not in "+-(["):
            yield Edit(old[low - 1].end(), old[low - 1].end(), stretch.rstrip())
        else:
            yield Edit(old[low].start(), old[low].start(), stretch.lstrip())
        return
    opening = [index for index in range(low, high) if index == low or not joined(index)]
    for first, after in zip(opening, [*opening[1:], high], strict=True):
        start, end = old[first].start(), old[after - 1].end()
        text = stretch.strip() if first == low else ""
        if first == low and joined(low):
            start, text = old[low - 1].end(), stretch.rstrip() if text else ""
        if after == high and joined(high):
            keeps_gap = text or (first == low and joined(low))
            end, text = old[high].start(), text + (stretch[len(stretch.rstrip()) :] if keeps_gap else "")
        yield _without_blank_line(source, Edit(start, end, text))


def _kept_apart(source: str, edit: Edit) -> Edit:
    r"""No letter may run into a command that stands before the side, as `x` would into `\le`."""
    after_command = _COMMAND.search(source, max(edit.start - _LOOK_BACK, 0), edit.start)
    following = (edit.text or source[edit.end :])[:1]
    return edit._replace(text=f" {edit.text}") if after_command and following.isalpha() else edit


def _without_blank_line(source: str, edit: Edit) -> Edit:
    """A blank line would end the formula, so a line that loses all that it has goes too."""
    start, end = source.rfind("\n", 0, edit.start) + 1, source.find("\n", edit.end)
    if edit.text or end < 0 or (source[start : edit.start] + source[edit.end : end]).strip(" \t>"):
        return edit
    return Edit(start, end + 1, "")


def hints(outcome: Outcome) -> list[str]:
    """The whole comments that an outcome's notes offer, such as "stepcheck: assume x > 0"."""
    found = (hint for note in outcome.notes for hint in _HINT.findall(note))
    return [hint for hint in dict.fromkeys(found) if "..." not in hint and "…" not in hint]


def comment_edit(comment: str, formula: Span, file: AuthorFile) -> Edit:
    """Put a comment just before a formula, in the syntax of its file."""
    source, suffix = file.source(formula.cell), PurePath(file.name).suffix.lower()
    pattern = {".typ": _TYPST_OPENER, ".ptx": _XML_OPENER, ".xml": _XML_OPENER}.get(suffix, _TEX_OPENER)
    opener = pattern.search(source, max(formula.start - _LOOK_BACK, 0), formula.start)
    at = opener.start() if opener else formula.start
    before = source[source.rfind("\n", 0, at) + 1 : at]
    margin = re.sub(r"[^\s>]", " ", before)
    opens_line = _MARGIN.fullmatch(before) is not None
    if suffix in (".tex", ".ltx", ".latex"):
        text = f"% {comment}\n{before[: len(before) - len(before.lstrip())]}"
    elif suffix == ".typ":
        text = f"// {comment}\n{margin}" if opens_line else f"/* {comment.replace('*/', '* /')} */ "
    else:
        text = f"<!-- {re.sub('-(?=-)', '- ', comment)} -->" + (f"\n{margin}" if opens_line else "")
    return file.edit(replace(formula, start=at, end=at), text)
