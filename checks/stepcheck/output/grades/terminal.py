"""The summary of a graded sheet for a terminal."""

from __future__ import annotations

from stepcheck.grading.marks import GradedSheet, Mark, tally
from stepcheck.grading.points import points_text, students
from stepcheck.output.grades.questions import Group, QuestionReport, by_question
from stepcheck.output.terminal import Line, print_lines
from stepcheck.output.text import count, one_line, shorten

_STYLES = {Mark.CORRECT: "green", Mark.INCORRECT: "red", Mark.UNDECIDED: "yellow", Mark.UNREAD: "magenta"}
_IDS_SHOWN = 8
_MISTAKES_SHOWN = 10


def render(graded: GradedSheet) -> str:
    return "".join("".join(text for text, _ in line) + "\n" for line in _lines(graded))


def print_grades(graded: GradedSheet) -> None:
    """Print the summary, in colour on a terminal."""
    print_lines(_lines(graded))


def _lines(graded: GradedSheet) -> list[Line]:
    questions = by_question(graded)
    lines = [line for report in questions if not _all_correct(report) for line in _question(report)]
    if perfect := sum(map(_all_correct, questions)):
        lines.append([(f"Every answer to {count(perfect, 'question')} is correct.", "green")])
    return [*lines, *_totals(graded), summary_line(graded)]


def _totals(graded: GradedSheet) -> list[Line]:
    if not (graded.sheet.has_points or graded.sheet.wide):
        return []
    everyone = students(graded)
    totals = [each.points for each in everyone if each.points is not None]
    line: Line = [(f"{count(len(everyone), 'student')}", "bold")]
    if totals:
        low, high, most = map(points_text, (min(totals), max(totals), max(s.max_points for s in everyone)))
        line.append((f": {low} to {high} of {most} points, mean {float(sum(totals) / len(totals)):.3g}", ""))
    if waiting := len(everyone) - len(totals):
        line.append((f"; {count(waiting, 'total')} left empty until a person has looked", "yellow"))
    return [line]


def summary_line(graded: GradedSheet) -> Line:
    line: Line = [(f"{count(len(graded.rows), 'answer')}:", "bold")]
    for index, (outcome, number) in enumerate(tally(graded.rows).items()):
        line += [
            (", " if index else " ", ""),
            (f"{number:,} {outcome}", _STYLES[Mark(outcome)] if number else ""),
        ]
    return line


def _all_correct(report: QuestionReport) -> bool:
    return all(each.grade.correct for each in report.rows)


def _question(report: QuestionReport) -> list[Line]:
    score = f"  ({report.summary['correct']:,} of {len(report.rows):,} correct)"
    heading = f"{_short(report.title, 60)}: {_short(report.question.expected)}"
    lines: list[Line] = [[(heading, "bold"), (score, "dim")]]
    mistakes = [group for group in report.groups if group.typical.grade.outcome is Mark.INCORRECT]
    others = [
        group for group in report.groups if group.typical.grade.outcome in (Mark.UNDECIDED, Mark.UNREAD)
    ]
    lines += [line for group in mistakes[:_MISTAKES_SHOWN] for line in _group(group)]
    if rare := sum(group.size for group in mistakes[_MISTAKES_SHOWN:]):
        lines.append([(f"  and {count(rare, 'more incorrect answer')}; the other formats list all", "dim")])
    return [*lines, *(line for group in others for line in _group(group)), []]


def _group(group: Group) -> list[Line]:
    grade = group.typical.grade
    ids = [each.row.id for spelling in group.spellings for each in spelling]
    who = ", ".join(_short(name, 40) for name in ids[:_IDS_SHOWN])
    if len(ids) > _IDS_SHOWN:
        who += f" and {len(ids) - _IDS_SHOWN:,} more"
    answer = _short(" ⏎ ".join(group.typical.row.answer.splitlines())) or "(blank)"
    return [
        [(f"  {grade.outcome:<9}", _STYLES[grade.outcome]), (f"  {answer}", ""), (f"  [{who}]", "dim")],
        [(" " * 13 + _short(grade.feedback, 600), "")],
    ]


def _short(text: str, limit: int = 100) -> str:
    return shorten(one_line(text), limit)
