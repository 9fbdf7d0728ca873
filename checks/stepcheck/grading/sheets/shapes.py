"""Whether a header is that of a long sheet, with a row for each answer, or of a wide one."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from stepcheck.errors import InputError
from stepcheck.grading.sheets.columns import Layout, compact, places_of
from stepcheck.grading.sheets.exports import Asked, Export, export_of, with_questions
from stepcheck.grading.sheets.files import Headed
from stepcheck.grading.sheets.key import Key, number_of


def missing_roles(header: Sequence[str], layout: Layout, key: Key | None) -> list[str]:
    """The roles that a sheet with a row for each answer would need a column for."""
    needed = ("answer", "expected" if key is None or len(key.entries) == 1 else "question", *layout.columns)
    found = {*layout.find(header), *layout.values, *(["expected"] if key else [])}
    return [role for role in needed if role not in found]


def as_export(header: Sequence[str], layout: Layout, key: Key | None) -> Export | None:
    """The sheet as one with a row for each student, if it can be that."""
    if layout.several:
        places = [[places_of(name, header) if name else [None] for name in pair] for pair in layout.several]
        if not all(all(pair) for pair in places):
            return None
        questions = [
            Asked(header[at].strip(), at, expected=expected[0])
            for (at, *_), expected in places
            if at is not None
        ]
        known = {each.answer: each for each in export_of(header).questions}
        export = with_questions(header, questions, "named")
        merged = (
            replace(known.get(q.answer, q), expected=q.expected or known.get(q.answer, q).expected)
            for q in questions
        )
        return replace(export, questions=tuple(merged))
    export = export_of(header)
    if "answer" in layout.columns:
        pair = (layout.columns["answer"], layout.columns.get("expected"))
        return as_export(header, replace(layout, several=(pair,)), key)
    if export.platform or key is None:
        return export if export.platform and export.questions else None
    if not export.questions or not {"answer", "question"}.isdisjoint(layout.find(header)):
        return None
    if export.identity:
        return export
    wanted = {number_of(entry.name) or compact(entry.name) for entry in key.entries}
    keyed = [each for each in export.questions if (number_of(each.label) or compact(each.label)) in wanted]
    if len(keyed) < min(2, len(wanted)):
        return None
    first, *rest = export.questions
    # Whatever it is headed, a column before all the questions says whose row it is.
    return (
        export if first in keyed else Export(tuple(rest), ((first.label, first.answer),), ((first.answer,),))
    )


def rate_header(header: Sequence[str], layout: Layout, key: Key | None) -> tuple[bool, int]:
    found = layout.find(header)
    if not layout.several and not missing_roles(header, layout, key):
        return True, len(found)
    export = as_export(header, layout, key)
    if export is None or not layout.columns.keys() <= found.keys() or sum(map(bool, header)) < 2:
        return False, len(found)
    expected = (
        key is not None
        or "expected" in layout.values
        or any(q.expected is not None for q in export.questions)
    )
    return expected, len(export.questions) + len(export.identity)


def no_header(table: Headed, shown: str, layout: Layout, key: Key | None) -> InputError:
    header = table.header.cells
    export = export_of(header)
    absent = [name for pair in layout.several for name in pair if name and not places_of(name, header)]
    roles = [role for role in layout.columns if role not in layout.find(header)]
    if absent:
        cause = f"no column is headed '{absent[0]}' (found {table.headings})"
    elif key is None and not roles and (export.platform or layout.several):
        cause = f"this {export.platform or 'wide'} sheet has no right answers in it; give them with --key"
    else:
        role = (roles or missing_roles(header, layout, key))[0]
        advice = f"name it with --{role}-column"
        if role == "expected":
            advice += ", give one answer for all rows with --expected, or give a --key"
        elif role == "answer" and key is None:
            advice += ", or give a --key if there is a column for each question"
        cause = f"no column is headed '{layout.columns.get(role, role)}' (found {table.headings}); {advice}"
    return InputError(shown, cause, table.header.line)
