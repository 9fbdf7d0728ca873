"""The checked fixes as a patch for `git apply`. Nothing is written."""

from __future__ import annotations

import os
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import diff_bytes, unified_diff
from pathlib import Path

from stepcheck.decoding import unsaved
from stepcheck.documents import plan_document
from stepcheck.errors import StepcheckError
from stepcheck.output import wording
from stepcheck.output.author_file import AuthorFile, Edit
from stepcheck.output.edits import fix_edits, fixed_spans, tokens
from stepcheck.output.findings import is_suspect, sift
from stepcheck.output.text import count
from stepcheck.results import Document, Report, Result, Span, Step, Verdict

_Says = tuple[str, tuple[str, ...], tuple[str, ...]]
"""A step's file, and the tokens of its two sides."""


@dataclass(frozen=True)
class Patch:
    data: bytes
    remarks: tuple[str, ...]
    """For the reader, a line for each finding: what the patch does about it, or why it does nothing."""


def make_patch(report: Report, *, strict: bool = False) -> Patch:
    """The fixes of refuted steps, and with `strict` those of suspects, which may be right as they stand."""
    steps = sift(report, strict=strict).steps
    found = [r for r in steps if (r.verdict is Verdict.REFUTED and not r.step.erratum) or is_suspect(r)]
    draft = _Draft()
    obstacles = {result.step.id: draft.add(result, strict=strict) for result in found}
    for result in draft.unconfirmed(report):
        obstacles[result.step.id] = "the edited text would not read as the fix that was checked"
        del draft.fixes[result.step.id]
    changed = draft.contents()
    folder = Path(os.path.commonpath([os.path.realpath(Path.cwd()), *map(os.path.realpath, changed)]))
    data = b"".join(_diff(draft.files[name], new, folder) for name, new in changed.items())
    remarks = [_remark(result, obstacles[result.step.id]) for result in found]
    if draft.fixes:
        where = "" if folder.samefile(".") else f" Apply it in {folder}."
        fixes = f"{count(len(draft.fixes), 'fix', 'fixes')} for {count(len(found), 'finding')}"
        remarks.append(
            f"The patch has {fixes}. A fix that holds may not be the one meant: read it first.{where}"
        )
    else:
        remarks.append("There is nothing to patch.")
    return Patch(data, tuple(remarks))


def _remark(result: Result, obstacle: str | None) -> str:
    place, fix = wording.where(result.step.place), result.fix
    if fix is None:
        return f"{place}: not patched: {obstacle}"
    said = (
        f"{place}: {fix.edit}"
        if obstacle is None
        else f"{place}: not patched: {obstacle}; the fix: {fix.edit}"
    )
    return f"{said}. {wording.alternatives(result.outcome)}" if fix.others else said


class _Draft:
    def __init__(self) -> None:
        self.files: dict[str, AuthorFile] = {}
        self.fixes: dict[str, tuple[Result, str, list[Edit]]] = {}
        """By the step's id: the step, the name of its file, and the edits."""
        self._sides: set[Span] = set()

    def add(self, result: Result, *, strict: bool) -> str | None:
        """Take in a step's fix, or say what prevents that."""
        if result.fix is None:
            return "no small edit mends it"
        if is_suspect(result) and not strict:
            return "it is only a suspect, and --strict includes those"
        spans = fixed_spans(result)
        file = spans and (self.files.get(spans[0].file) or AuthorFile.read(spans[0].file))
        if not file:
            return "only a document that is stored as text can be patched"
        if self._sides.intersection(spans):
            return "another fix changes the same side"
        if not (edits := fix_edits(result, file)):
            return "the change lies in a macro, or reaches across rows"
        if file.edited(edits) is None:
            return "the file's encoding cannot spell it"
        taken = [each for _, name, others in self.fixes.values() if name == file.name for each in others]
        if any(new.start <= old.end and old.start <= new.end for new in edits for old in taken):
            return "another fix changes the same text"
        self.files[file.name] = file
        self.fixes[result.step.id] = result, file.name, edits
        self._sides.update(spans)
        return None

    def contents(self) -> dict[str, bytes]:
        edits: dict[str, list[Edit]] = defaultdict(list)
        for _, name, own in self.fixes.values():
            edits[name] += own
        return {name: self.files[name].edited(own) or self.files[name].data for name, own in edits.items()}

    def unconfirmed(self, report: Report) -> list[Result]:
        """Read the patched documents, and list the steps that do not come out as they were checked."""
        fixed = [result for result, _, _ in self.fixes.values()]
        texts = {fixed_spans(result): result.fix.replacement.text for result in fixed if result.fix}
        expected = Counter(_says(result.step, texts) for result in report.steps)
        sections = {result.step.section for result in fixed}
        documents = [d for d in report.documents if any(name.startswith(d.shown) for name in sections)]
        with unsaved({os.path.realpath(name): data for name, data in self.contents().items()}):
            missing = expected - Counter(_says(step, {}) for step in _steps(documents))
        return [result for result in fixed if missing[_says(result.step, texts)]]


def _says(step: Step, fixed: dict[tuple[Span, ...], str]) -> _Says:
    lhs, rhs = (step.spans.lhs, step.spans.rhs) if step.spans else ((), ())
    return step.place.file, tokens(fixed.get(lhs, step.lhs.text)), tokens(fixed.get(rhs, step.rhs.text))


def _steps(documents: Sequence[Document]) -> Iterator[Step]:
    for each in documents:
        try:
            plan = plan_document(Path(each.path), each.shown, macros=list(map(Path, each.macros)))
        except StepcheckError:
            continue
        yield from (planned[0] if isinstance(planned, tuple) else planned.step for planned in plan.steps)


def _diff(file: AuthorFile, new: bytes, folder: Path) -> bytes:
    """With no `diff --git` line, git takes the names from the working folder, as `patch -p1` does."""
    name = os.fsencode(Path(os.path.realpath(file.name)).relative_to(folder).as_posix())
    before, after = (re.findall(rb"[^\n]*\n|[^\n]+", data) for data in (file.data, new))
    lines = diff_bytes(unified_diff, before, after, _quoted(b"a/" + name), _quoted(b"b/" + name))
    return b"".join(
        each if each.endswith(b"\n") else each + b"\n\\ No newline at end of file\n" for each in lines
    )


def _quoted(name: bytes) -> bytes:
    special = re.compile(rb'["\\\x00-\x1f\x7f]')
    if special.search(name):
        return b'"%s"' % special.sub(lambda found: b"\\%03o" % found[0][0], name)
    return name + b"\t" * (b" " in name)
