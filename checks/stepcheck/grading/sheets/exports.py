"""Sheets with a row for each student: the exports of learning platforms, and plain wide sheets."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from stepcheck.grading.sheets.columns import id_columns, identifies, plain

_MOODLE = {
    "answer": re.compile(r"(?:response|antwort|réponse|respuesta|resposta) (\d+)"),
    "expected": re.compile(r"(?:right answer|richtige antwort|réponse correcte|re\w+ta correc?ta) (\d+)"),
    "text": re.compile(r"(?:question|frage|pregunta|questão) (\d+)"),
}
_CANVAS_QUESTION = re.compile(r"\s*(\d+):\s*(.*)", re.DOTALL)
_CANVAS_POINTS = re.compile(r"(?:\d+(?:[.,]\d+)?(?:[eE][-+]?\d\d?)?)?")
_CANVAS_IMPORT = (
    ("Student", "name"),
    ("ID", "id"),
    ("SIS User ID", "sis id"),
    ("SIS Login ID", ""),
    ("Section", "section"),
)
"""Canvas imports a gradebook only under these headings, in this order."""
_BESIDE_A_QUESTION = re.compile(
    r"\s*(?:points|feedback) [-–] .*|.* \[(?:score|feedback)\]\s*", re.I | re.DOTALL
)
_ABOUT_THE_ATTEMPT = re.compile(
    r"timestamp|zeitstempel|horodateur|date|(?:start|completion|last modified|grade posted) time"
    r"|(?:total )?(?:score|points|marks?)|total|grade(?: \d+)*|(?:quiz )?feedback|attempt|submitted"
    r"|state|status|started(?: on)?|completed|time taken|duration|comments?|notes?"
)
_STACK_PART = re.compile(
    r"(?:^|; )(\w+): ((?:(?!; \w+: ).)*?) ?\[(?:score|valid|invalid|blank)\](?=;|$)", re.DOTALL
)
_STACK_EMPTY = re.compile(r"Seed: \d+(?:;.*)?", re.DOTALL)
_CLOZE_PART = re.compile(r"(?:^|; )(part \d+): ?(.*?)(?=; part \d+:|$)", re.DOTALL)


@dataclass(frozen=True)
class Asked:
    """The columns of one question."""

    label: str
    answer: int
    names: tuple[str, ...] = ()
    """What else a key may call it."""
    expected: int | None = None
    text: int | None = None
    """The column of its wording, which can differ from student to student."""
    score: int | None = None
    """A column that is empty if the student was not given this question."""
    points: str = ""


@dataclass(frozen=True)
class Export:
    questions: tuple[Asked, ...]
    identity: tuple[tuple[str, int | None], ...]
    ids: tuple[tuple[int, ...], ...]
    platform: str | None = None
    """None for a plain wide sheet, in which any column might be a question."""


def export_of(header: Sequence[str]) -> Export:
    return next(filter(None, (shape(header) for shape in _SHAPES)), None) or _wide(header)


def with_questions(header: Sequence[str], questions: Sequence[Asked], platform: str | None = None) -> Export:
    taken = {place for each in questions for place in (each.answer, each.expected)}
    own = [at for at, heading in enumerate(header) if identifies(heading) and at not in taken]
    identity = tuple((header[at].strip(), at) for at in own)
    return Export(tuple(questions), identity, tuple(id_columns(header, own)), platform)


def _moodle(header: Sequence[str]) -> Export | None:
    """The Responses report of a quiz."""
    places = {
        role: {
            found[1]: at for at, heading in enumerate(header) if (found := pattern.fullmatch(plain(heading)))
        }
        for role, pattern in _MOODLE.items()
    }
    questions = [
        Asked(f"Q{n}", at, (header[at],), places["expected"].get(n), places["text"].get(n))
        for n, at in places["answer"].items()
    ]
    return with_questions(header, questions, "Moodle") if questions else None


def _canvas(header: Sequence[str]) -> Export | None:
    """The Student Analysis of a classic quiz, in which each question is followed by its points."""
    headings = [plain(each) for each in header]
    if not {"section id", "n correct"} & set(headings):
        return None
    questions = []
    for at, (heading, points) in enumerate(pairwise(each.strip() for each in header)):
        found, priced = _CANVAS_QUESTION.fullmatch(heading), _CANVAS_POINTS.fullmatch(points)
        if found or (priced and points):
            names = found.groups() if found else ()
            questions.append(
                Asked(heading or f"column {at + 1}", at, names, score=at + 1, points=points if priced else "")
            )
    if not questions:
        return None
    identity = tuple(
        (new, headings.index(old) if old and old in headings else None) for new, old in _CANVAS_IMPORT
    )
    return replace(with_questions(header, questions, "Canvas"), identity=identity)


def _microsoft_forms(header: Sequence[str]) -> Export | None:
    if not {"start time", "completion time"} <= {plain(each) for each in header}:
        return None
    # Its column ID numbers the responses, and not the students.
    return replace(
        _wide(["" if plain(each) == "id" else each for each in header]), platform="Microsoft Forms"
    )


def _google_forms(header: Sequence[str]) -> Export | None:
    return (
        replace(_wide(header), platform="Google Forms")
        if header and plain(header[0]) == "timestamp"
        else None
    )


def _wide(header: Sequence[str]) -> Export:
    beside = {f"{word} {plain(each)}" for each in header for word in ("points", "feedback")}
    questions = [
        Asked(heading.strip(), at)
        for at, heading in enumerate(header)
        if heading.strip()
        and not (identifies(heading) or plain(heading) in beside or _BESIDE_A_QUESTION.fullmatch(heading))
        and not _ABOUT_THE_ATTEMPT.fullmatch(plain(heading))
    ]
    return with_questions(header, questions)


_SHAPES: tuple[Callable[[Sequence[str]], Export | None], ...] = (
    _moodle,
    _canvas,
    _microsoft_forms,
    _google_forms,
)


def parts_of(cell: str) -> dict[str, str] | None:
    """By name, the inputs in the summary of a STACK or a cloze question. None for any other cell.

    >>> parts_of("Seed: 7; ans1: [1,2] [score]; ans2: x [invalid]; prt1: # = 1 | prt1-1-T")
    {'ans1': '[1,2]', 'ans2': 'x'}
    """
    found = _CLOZE_PART.findall(cell) if cell.startswith("part 1:") else _STACK_PART.findall(cell)
    return dict(found) if found or _STACK_EMPTY.fullmatch(cell) else None
