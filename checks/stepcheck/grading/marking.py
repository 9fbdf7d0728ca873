"""Marking one answer, from its text to its feedback."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import sympy as sp

from stepcheck.engine.evaluation.values import Failure
from stepcheck.errors import NotationError, UsageError
from stepcheck.grading import word_answers
from stepcheck.grading.answers import Answer, Listing, Statement, Value
from stepcheck.grading.likeness import likeness
from stepcheck.grading.marks import Grade, Mark, Question, undecided
from stepcheck.grading.options import BLANKS, Form, read_forms, read_tolerance
from stepcheck.grading.paper import Paper
from stepcheck.grading.rules import Rules
from stepcheck.grading.scope import Scope, read_scope
from stepcheck.grading.text.lines import MAX_LENGTH, read_pages, unread_place
from stepcheck.grading.text.spelling import harmonised
from stepcheck.grading.word_answers import DIVERGES, DNE
from stepcheck.grading.writing import written
from stepcheck.limits import time_limit
from stepcheck.notation import tree
from stepcheck.settings import Settings
from stepcheck.solving.solver import is_impossible

_OPENINGS = {
    Mark.CORRECT: "Correct.",
    Mark.INCORRECT: "",
    Mark.UNDECIDED: "A person should look at this answer.",
}


def grade(
    expected: object,
    answer: object,
    *,
    assuming: object = (),
    tolerance: object = "",
    form: str | None = "",
    settings: Settings | None = None,
) -> Grade:
    """Mark an answer, which like the expected one is text or a SymPy object.

    Raises UsageError for assumptions, a tolerance or a form that make no sense.

    >>> grade("abs(x)", "sqrt(x^2)").outcome.value
    'correct'
    """
    conditions: Sequence[object] = (
        list(assuming) if isinstance(assuming, Iterable) and not isinstance(assuming, str) else [assuming]
    )
    settings = settings or Settings()
    with time_limit(settings.timeout):
        texts = [each for each in (expected, answer, *conditions) if isinstance(each, str)]
        if len(texts) == len(conditions) + 2:  # A SymPy object has its own names.
            expected, answer, *conditions = harmonised(*texts)
        objects = [each for each in (expected, answer) if not isinstance(each, str)]
        scope = read_scope(conditions, objects)
        paper = _paper(expected, scope, "" if tolerance is None else str(tolerance), form or "", settings)
        return paper.mark(answer)[0]
    return _out_of_time(settings)


def mark(question: Question, answer: str, settings: Settings) -> tuple[Grade, str]:
    """The grade for a row of a sheet, and a key that equivalent wrong answers share."""
    with time_limit(settings.timeout):
        try:
            expected, assume, answer = harmonised(question.expected, question.assume, answer)
            return _row_paper(replace(question, expected=expected, assume=assume), settings).mark(answer)
        except UsageError as error:
            return Grade(Mark.UNREAD, f"Not graded, through no fault of the answer: {error}."), ""
    return _out_of_time(settings), ""


def key_fault(question: Question, settings: Settings) -> tuple[str | None, str | None]:
    """Why no answer could be marked against a row of a key, and what is merely odd about it."""
    with time_limit(settings.timeout):
        try:
            expected, assume = harmonised(question.expected or "0", question.assume)
            paper = _row_paper(replace(question, expected=expected, assume=assume), settings)
            if paper.fault is not None:
                return paper.fault, None
            if is_impossible(paper.paper.rules.given):
                return f"no value meets the assumptions {question.assume!r}", None
            own = paper.mark(expected)[0]
            if own.correct and question.tolerance and _accepts_zero(paper):
                return None, f"the tolerance {question.tolerance} is so wide that 0 would be marked correct"
        except UsageError as error:
            return str(error), None
        except Failure:
            return None, None
        fine = own.correct or not question.expected
        return (
            None,
            None if fine else f"the expected answer would not itself be marked correct. {own.feedback}",
        )
    return None, "the expected answer could not be checked in time"


def _accepts_zero(marker: _Marker) -> bool:
    """Whether only the tolerance makes it do so."""
    exact = Paper(marker.paper.scope, replace(marker.paper.rules, tolerance=None), marker.paper.models)
    return marker.words is None and marker.mark("0")[0].correct and not exact.review("0").judgement.right


def _out_of_time(settings: Settings) -> Grade:
    return undecided(f"the time limit of {settings.timeout:g} s ran out")


@lru_cache(maxsize=512)
def _row_paper(question: Question, settings: Settings) -> _Marker:
    scope = read_scope([] if question.assume.strip() in BLANKS else [question.assume], ())
    return _paper(question.expected, scope, question.tolerance, question.form, settings)


@dataclass(frozen=True)
class _Marker:
    paper: Paper
    words: str | None = None
    """The expected answer, if it is words."""
    fault: str | None = None
    """Why there is no expected answer."""

    def mark(self, answer: object) -> tuple[Grade, str]:
        if self.fault is not None:
            return Grade(Mark.UNREAD, f"Not graded, through no fault of the answer: {self.fault}."), ""
        if isinstance(answer, str) and answer.strip() in BLANKS:
            return Grade(Mark.UNREAD, "No answer was given."), ""
        text = str(answer)
        if self.words is not None and len(text) <= MAX_LENGTH:
            return _against_words(self.words, text), ""
        try:
            if isinstance(answer, str) and (grade := self._in_words(answer)) is not None:
                return grade, ""
            review = self.paper.review(answer)
        except NotationError as error:
            return Grade(Mark.UNREAD, f"The answer could not be read {unread_place(text, error)}."), ""
        except (Failure, RecursionError):
            return undecided("it has a number too large, or a part too intricate, to work with"), ""
        judgement, final = review.judgement, review.final.result.answer
        feedback = " ".join(filter(None, (_OPENINGS[judgement.outcome], *judgement.remarks)))
        proved = judgement.right and judgement.proved
        result = Grade(
            judgement.outcome,
            feedback,
            judgement.counterexample,
            review.line,
            proved,
            written(final),
            review.fault,
        )
        if not judgement.wrong:
            return result, ""
        key = likeness(final, self.paper.models[0].answer, self.paper.rules_for([final]))
        return result, key + "".join(sorted({unit.text for unit in review.final.result.units}))

    def _in_words(self, answer: str) -> Grade | None:
        """For an answer that ends by saying that there is no value, where mathematics is expected."""
        ending = re.split(r"\n|[.,;] |\b(?:so|therefore|hence|thus)\b", answer[-200:].strip(" .\n"))[-1]
        said = word_answers.conclusion(ending, DNE)
        if said is None or said.meaning is None or (said.rest and said.meaning not in (DNE, DIVERGES)):
            return None
        if (
            said.rest
            and ending != answer.strip(" .\n")
            and not re.search(r"\b(?:limit|it|series|sum|integral|answer)\b", ending, re.I)
        ):
            return None
        expected = self.paper.models[0].answer
        if said.meaning in ("true", "false") and isinstance(expected, Statement):
            return None
        if said.meaning in (DNE, DIVERGES) and _is_no_number(expected):
            return undecided(f'it says "{said.meaning}", which may be what the expected answer means')
        return Grade(
            Mark.INCORRECT, f'Your answer is "{said.meaning}", but {written(expected).text} is expected.'
        )


def _is_no_number(answer: Answer) -> bool:
    infinite = isinstance(answer, Value) and answer.expr.has(sp.oo, -sp.oo)
    return infinite or answer == Listing(())


def _against_words(expected: str, answer: str) -> Grade:
    meaning = word_answers.meaning_of(expected)
    if word_answers.bare(expected) == word_answers.bare(answer):
        return Grade(Mark.CORRECT, "Correct.", proved=True)
    said = word_answers.conclusion(answer, meaning)
    if meaning is not None and said is not None and said.meaning is not None:
        if said.meaning == meaning:
            rest = " Only the conclusion was marked; the rest was skipped." if said.rest else ""
            return Grade(Mark.CORRECT, f"Correct.{rest}", proved=True)
        if word_answers.contradicts(meaning, said.meaning):
            return Grade(Mark.INCORRECT, f'Your answer is "{said.meaning}", but "{meaning}" is expected.')
    if said is None and meaning in (DNE, DIVERGES) and _is_a_value(answer):
        return Grade(Mark.INCORRECT, f'Your answer is a value, but "{meaning}" is expected.')
    return undecided(f'the expected answer is the words "{expected.strip()}", and this is worded otherwise')


def _is_a_value(answer: str) -> bool:
    """Whether it ends in mathematics that is neither infinite nor empty."""
    try:
        page = read_pages(answer)[0]
    except NotationError:
        return False
    last = page.statements[-1]
    last = last.sides[-1] if isinstance(last, tree.Chain) else last
    return not page.skipped and {tree.Name(r"\infty"), tree.Name(r"\emptyset")}.isdisjoint(tree.walk(last))


def _paper(expected: object, scope: Scope, tolerance: str, form: str, settings: Settings) -> _Marker:
    rules = Rules(settings, scope.assumptions, tolerance=read_tolerance(tolerance), forms=read_forms(form))
    paper, text = Paper(scope, rules), expected if isinstance(expected, str) else None
    if text is not None and not text.strip():
        return _Marker(paper, fault="no expected answer is given")
    if text is not None and word_answers.meaning_of(text) is not None:
        return _Marker(paper, words=text)
    try:
        paper.expect(expected)
    except NotationError as error:
        if text is not None and re.fullmatch(r"[^\W\d_]+(?:[- '][^\W\d_]+){0,5}\.?", text.strip()):
            return _Marker(paper, words=text)
        return _Marker(paper, fault=f"the expected answer could not be read {unread_place(str(text), error)}")
    except Failure:
        return _Marker(paper, fault="the expected answer is too intricate to work with")
    spot = paper.models[0].spot
    if Form.UNITS in rules.forms and not (spot.units or re.search(r"[°%]|\\circ|deg", str(text))):
        return _Marker(
            paper, fault="the form 'units' is asked for, but the expected answer has no known unit"
        )
    return _Marker(paper)
