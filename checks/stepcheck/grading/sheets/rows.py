"""From a file, and perhaps a key, to the rows that are to be graded."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import astuple, dataclass, field, replace
from fractions import Fraction
from pathlib import Path

from stepcheck.errors import InputError, UsageError
from stepcheck.grading.marks import Question, Row, Scheme, Sheet
from stepcheck.grading.options import BLANKS
from stepcheck.grading.sheets.columns import Layout, id_columns, identifies, plain
from stepcheck.grading.sheets.exports import Asked, Export, parts_of
from stepcheck.grading.sheets.files import Headed, converted, headed_tables, typed
from stepcheck.grading.sheets.key import Entry, Key, read_points
from stepcheck.grading.sheets.matching import Named, listed, match
from stepcheck.grading.sheets.shapes import as_export, missing_roles, no_header, rate_header
from stepcheck.grading.sheets.table import Record
from stepcheck.results import Message

_ROLES = ("expected", "assume", "tolerance", "form")
_NOBODY = ("", "anonymous")
_UNFINISHED = ("in progress", "never submitted", "overdue")
_SUMMARIES = ("total", "totals", "overall average", "group average", "points possible")


def read_sheet(path: Path, shown: str, layout: Layout | None = None, key: Key | None = None) -> Sheet:
    """Read every answer below the header. Raises InputError."""
    layout = layout or Layout()
    table, *others = headed_tables(
        path, shown, layout.worksheet, lambda cells: rate_header(cells, layout, key)
    )
    if not table.usable:
        raise no_header(table, shown, layout, key)
    reader = _Reader(shown, table, layout, key)
    for other in others:
        reader.note(f"the worksheet '{other.worksheet}' has answers too; grade it with --worksheet")
    return reader.sheet()


@dataclass
class _Reader:
    shown: str
    table: Headed
    layout: Layout
    key: Key | None
    notices: list[Message] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.header = tuple(cell.strip() for cell in self.table.header.cells)
        self.found = self.layout.find(self.header)
        self.records: list[Record] = []
        for record in self.table.records():
            first = next(cell.strip() for cell in record.cells if cell.strip())
            if plain(first) in _SUMMARIES:
                self.note(f"the row '{first}' is taken for no student", record.line)
            elif record.cells != self.table.header.cells:
                self.records.append(record)

    def note(self, words: str, line: int | None = None) -> None:
        self.notices.append(Message(self.shown, line, words))

    def sheet(self) -> Sheet:
        is_long = not self.layout.several and not missing_roles(self.header, self.layout, self.key)
        export = None if is_long else as_export(self.header, self.layout, self.key)
        rows = self._long() if export is None else self._wide(export)
        if not self.records:
            self.note("there are no rows below the header")
        self._note_repeats(rows, wide=export is not None)
        identity = self._identity(export)
        priced = "points" in self.found if export is None else any(each.points for each in export.questions)
        notices = (*(self.key.notices if self.key else ()), *self.notices)
        return Sheet(
            self.shown, self.header, tuple(rows), notices, identity, not is_long, priced or bool(self.key)
        )

    def _identity(self, export: Export | None) -> tuple[tuple[str, int | None], ...]:
        roles = {places[0] for role, places in self.found.items() if role != "id"}
        own = [(name, at) for at, name in enumerate(self.header) if identifies(name) and at not in roles]
        identity = tuple(own) if export is None else export.identity
        given = self.found["id"][0] if "id" in self.layout.columns else None
        if given is None or given in {at for _, at in identity}:
            return identity
        return ((self.header[given], given), *identity)

    def _long(self) -> list[Row]:
        for role, places in self.found.items():
            if len(places) > 1 and role not in ("points", "attempt"):
                cause = f"two columns are headed '{self.header[places[0]]}'; rename one"
                raise InputError(self.shown, cause, self.table.header.line)
        own = [at for _, at in self._identity(None) if at is not None]
        ids = [tuple(self.found["id"])] if "id" in self.found else id_columns(self.header, own)
        cells = [{role: typed(r.cells[at[0]]) for role, at in self.found.items()} for r in self.records]
        labels = list(dict.fromkeys(each.get("question", "") for each in cells))
        if self.key is not None and "question" not in self.found:
            entries = {0: self.key.entries[0]} if len(self.key.entries) == 1 else {}
        else:
            answered = {each.get("question", "") for each in cells if each.get("expected")}
            entries = self._entries([Named((label,), label in answered) for label in labels], in_order=False)
        positions = {label: at for at, label in enumerate(labels)}
        spelt: dict[str, str] = {}
        rows: list[Row] = []
        for record, given, name in zip(self.records, cells, self._ids(ids), strict=True):
            entry = entries.get(positions[given.get("question", "")])
            label = given.get("question", "")
            if entry is not None:  # `Q1` and `1` may both mean it.
                label = spelt.setdefault(entry.name, label or entry.name)
            rows += self._row(record, name, label, given, entry)
        return rows

    def _wide(self, export: Export) -> list[Row]:
        named = self.found["id"] if "id" in self.layout.columns else []
        questions = [each for each in export.questions if each.answer not in named]
        names = self._ids([tuple(named)] if named else export.ids)
        for record, name in zip(self.records, names, strict=True):
            for at, heading in enumerate(self.header):
                if plain(heading) in ("state", "status") and plain(record.cells[at]) in _UNFINISHED:
                    self.note(
                        f"the attempt of {name} is {plain(record.cells[at])}; it is marked as it stands",
                        record.line,
                    )
        parts = [(each, part) for each in questions for part in self._parts(each, export)]
        wanted = [
            *(Named(self._names(q), self._has_answer(q), divided=q in dict(parts)) for q in questions),
            *(Named((f"{q.label} {part}",), self._has_answer(q), questions.index(q)) for q, part in parts),
        ]
        entries = self._entries(wanted, in_order=True)
        columns: list[tuple[Asked, str | None, str, Entry | None]] = []
        seen: Counter[str] = Counter()
        for at, asked in enumerate(questions):
            seen[asked.label] += 1
            label = asked.label if seen[asked.label] == 1 else f"{asked.label} ({seen[asked.label]})"
            own = [(n, part) for n, (each, part) in enumerate(parts, len(questions)) if each is asked]
            columns += [] if own else [(asked, None, label, entries.get(at))]
            for n, part in own:
                columns.append(
                    (asked, part, wanted[n].names[0], entries.get(n) or self._share(entries.get(at), own))
                )
        self._note_variants(columns)
        rows: list[Row] = []
        for record, name in zip(self.records, names, strict=True):
            for asked, piece, label, entry in columns:
                given = _cells(record, asked, piece, export)
                if asked.score is None or given["answer"] or record.cells[asked.score].strip():
                    rows += self._row(record, name, label, given, entry)
        return rows

    def _has_answer(self, asked: Asked) -> bool:
        """Moodle has a column for the right answer even of an essay."""
        at = asked.expected
        return at is not None and any(typed(record.cells[at]) not in BLANKS for record in self.records)

    def _names(self, asked: Asked) -> tuple[str, ...]:
        texts = (
            {typed(r.cells[asked.text]) for r in self.records} - set(BLANKS) if asked.text is not None else ()
        )
        return (asked.label, *asked.names, *(texts if len(texts) == 1 else ()))

    def _parts(self, asked: Asked, export: Export) -> list[str]:
        """The inputs of a question that has several."""
        if export.platform not in ("Moodle", "named"):
            return []
        places = [at for at in (asked.expected, asked.answer) if at is not None]
        found = {
            name: None for at in places for r in self.records for name in parts_of(typed(r.cells[at])) or ()
        }
        return list(found) if len(found) > 1 else []

    def _share(self, entry: Entry | None, parts: list[tuple[int, str]]) -> Entry | None:
        """A row of the key for a whole question gives each of its inputs an equal share."""
        if entry is None or self.key is None:
            return None
        if entry.question.expected:
            cause = (
                f"{entry.name} has several inputs; give each a row, named like '{entry.name} {parts[0][1]}'"
            )
            raise InputError(self.key.file, cause, entry.line)
        share = _scaled(entry.scheme, Fraction(1, len(parts)))
        return replace(entry, scheme=replace(share, name=""), has_points=True)

    def _entries(self, questions: list[Named], *, in_order: bool) -> dict[int, Entry]:
        if self.key is None or not self.records:
            return {}
        if "expected" in self.layout.values:
            questions = [replace(each, has_answer=True) for each in questions]
        entries, notices = match(self.key, questions, self.shown, in_order=in_order)
        self.notices += notices
        return entries

    def _note_variants(self, columns: list[tuple[Asked, str | None, str, Entry | None]]) -> None:
        for asked, part, label, entry in columns:
            if entry is not None and entry.question.expected and asked.expected is not None:
                own = {_part(typed(record.cells[asked.expected]), part) for record in self.records}
                if len(own - set(BLANKS)) > 1:
                    self.note(
                        f"the right answer to {label} varies, but the key's is used for all; "
                        "leave `expected` blank in the key to use each student's own"
                    )

    def _ids(self, ways: Sequence[tuple[int, ...]]) -> list[str]:
        names = []
        for record in self.records:
            options = (" ".join(typed(record.cells[at]) for at in way).strip() for way in ways)
            name = next((each for each in options if each.lower() not in _NOBODY), None)
            names.append(name or f"row {record.line}")
        if nameless := [name for name, r in zip(names, self.records, strict=True) if name == f"row {r.line}"]:
            if any(ways) or self.key is not None:
                self.note(f"no student is named in {listed(nameless)}; each is marked under its row's number")
        spellings: dict[str, str] = {}
        return [spellings.setdefault(name.casefold(), name) if "@" in name else name for name in names]

    def _row(
        self, record: Record, name: str, label: str, cells: dict[str, str], entry: Entry | None
    ) -> Iterator[Row]:
        given = {**cells, **self.layout.values}
        question = Question(*(given.get(role, "") for role in _ROLES))
        scheme: Scheme | None = Scheme(self._points(given.get("points", ""), record, entry))
        if entry is not None:
            if not (entry.scheme.points or entry.question.expected):
                return
            question = Question(
                *(a or b for a, b in zip(astuple(entry.question), astuple(question), strict=True))
            )
            # A key that gives no points counts 1, so its parts are shares of what the sheet gives.
            scheme = (
                entry.scheme if entry.has_points or scheme is None else _scaled(entry.scheme, scheme.points)
            )
        elif self.key is not None and not question.expected:
            scheme = None
        damage = (
            record.damage
            or converted(cells["answer"], "the answer")
            or converted(question.expected, "the expected answer")
            or ("the key has no row for this question" if scheme is None else None)
        )
        number = typed(record.cells[self.found["attempt"][0]]) if "attempt" in self.found else ""
        attempt = (int(number) if number.isdecimal() and len(number) < 9 else 0, record.line)
        yield Row(name, record.line, question, cells["answer"], record.cells, label, damage, scheme, attempt)

    def _points(self, text: str, record: Record, entry: Entry | None) -> Fraction:
        try:
            points = None if entry is not None and entry.has_points else read_points(text, "points")
        except UsageError as error:
            self.note(f"{error}; the question counts 1", record.line)
            points = None
        return Fraction(1) if points is None else points

    def _note_repeats(self, rows: list[Row], *, wide: bool) -> None:
        counts = Counter((row.id, row.label) for row in rows if row.label or wide)
        if repeated := list(dict.fromkeys(name for (name, _), count in counts.items() if count > 1)):
            words = (
                f"there is more than one attempt by {listed(repeated)}; the best counts, or see --attempts"
            )
            if not all(re.search(r"[\d@]", name) for name in repeated):
                words += "; students who share a name need a column of IDs or emails"
            self.note(words)


def _scaled(scheme: Scheme, factor: Fraction) -> Scheme:
    others = tuple(replace(each, points=each.points * factor) for each in scheme.others)
    whole, form, slip = (each * factor for each in (scheme.points, scheme.form_points, scheme.slip_points))
    return Scheme(whole, form, slip, scheme.feedback, others, scheme.name)


def _cells(record: Record, asked: Asked, part: str | None, export: Export) -> dict[str, str]:
    places = {"answer": asked.answer, "expected": asked.expected}
    cells = {role: typed(record.cells[at]) for role, at in places.items() if at is not None}
    if export.platform in ("Moodle", "named"):
        cells = {role: _part(text, part) for role, text in cells.items()}
    if cells.get("expected") in BLANKS:
        del cells["expected"]
    return {**cells, "points": asked.points}


def _part(cell: str, name: str | None) -> str:
    parts = parts_of(cell)
    if parts is None:
        return cell
    return next(iter(parts.values()), "") if name is None else parts.get(name, "")
