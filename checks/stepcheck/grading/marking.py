"""Marking one answer, from its text to its feedback."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import sympy as sp

from stepcheck.engine.evaluation.values import Failure
from stepcheck.errors import NotationError, UsageError
from stepcheck.grading.answers import Answer, expressions, is_single, names
from stepcheck.grading.comparison import compare
from stepcheck.grading.forms import form_fault
from stepcheck.grading.gathering import model_answer
from stepcheck.grading.likeness import likeness
from stepcheck.grading.marks import Fault, Grade, Mark, Question, undecided
from stepcheck.grading.options import BLANKS, read_forms, read_tolerance
from stepcheck.grading.rules import Rules, unsure, wrong
from stepcheck.grading.scope import Scope, answer_of, read_scope
from stepcheck.grading.text.leaves import Leaves
from stepcheck.grading.text.lines import Page, is_easily_misread, read_pages, unread_place
from stepcheck.grading.text.spelling import harmonised
from stepcheck.grading.text.steps import Step, read_steps
from stepcheck.grading.working import Review, check_working
from stepcheck.grading.writing import written
from stepcheck.limits import time_limit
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
            if is_impossible(paper.rules.given):
                return f"no value meets the assumptions {question.assume!r}", None
            own = paper.mark(expected)[0]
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


def _out_of_time(settings: Settings) -> Grade:
    return undecided(f"the time limit of {settings.timeout:g} s ran out")


@lru_cache(maxsize=512)
def _row_paper(question: Question, settings: Settings) -> _Paper:
    scope = read_scope([] if question.assume.strip() in BLANKS else [question.assume], ())
    return _paper(question.expected, scope, question.tolerance, question.form, settings)


@dataclass(frozen=True)
class _Paper:
    """A question made ready, with each way in which its expected answer can be read."""

    expected: tuple[Answer, ...]
    scope: Scope
    rules: Rules
    fault: str | None = None
    """Why there is no expected answer."""

    def mark(self, answer: object) -> tuple[Grade, str]:
        if self.fault is not None:
            return Grade(Mark.UNREAD, f"Not graded, through no fault of the answer: {self.fault}."), ""
        if isinstance(answer, str) and answer.strip() in BLANKS:
            return Grade(Mark.UNREAD, "No answer was given."), ""
        try:
            review = self._best_reading(answer)
        except NotationError as error:
            return Grade(Mark.UNREAD, f"The answer could not be read {unread_place(str(answer), error)}."), ""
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
        return result, likeness(final, self.expected[0], self._rules_for([final])) if judgement.wrong else ""

    def _best_reading(self, answer: object) -> Review:
        """Only a comma, as in `2,5`, has two readings: a list, or a decimal. The other answer decides."""
        pages = read_pages(answer) if isinstance(answer, str) else [None]
        reviews = [(each, self._review(each, page, answer)) for each in self.expected for page in pages]
        if good := next((review for _, review in reviews if review.judgement.right), None):
            numbers = [r for each, r in reviews if is_single(each) and is_single(r.final.result.answer)]
            if numbers and all(review.judgement.wrong for review in numbers):
                words = "It is right if the comma parts a list, and wrong if it is a decimal comma."
                return replace(good, judgement=unsure(words))
            return good
        if doubt := next((review for _, review in reviews if not review.judgement.wrong), None):
            return doubt
        alike = (review for expected, review in reviews if type(review.final.result.answer) is type(expected))
        return next(alike, reviews[0][1])

    def _review(self, expected: Answer, page: Page | None, answer: object) -> Review:
        leaves = Leaves(self.scope)
        if page is None:
            steps = [Step.of(answer_of(answer, self.scope))]
        else:
            steps = read_steps(page, leaves, expected, self._same)
        spots = [spot for step in steps for spot in (step.opening, step.result)]
        rules = self._rules_for([expected, *(spot.answer for spot in spots)])
        review = check_working(expected, steps, rules)
        if review.judgement.wrong and page is not None and is_easily_misread(page):
            reading = written(review.final.result.answer)
            words = f"Your answer was read as {reading}; brackets make the meaning sure."
            return replace(review, judgement=review.judgement.adding(words))
        if not (review.judgement.right and rules.forms):
            return review
        final = review.final
        if page is None or final.node is None:
            [page] = read_pages(written(final.result.answer).text)[:1]
            final = replace(final, node=page.statements[-1])
        fault = (
            form_fault(rules.forms, final.node, final.result.answer, expected, leaves, page)
            if final.node
            else None
        )
        return review if fault is None else replace(review, judgement=wrong(fault), fault=Fault.FORM)

    def _rules_for(self, answers: list[Answer]) -> Rules:
        imaginary = any(expr.has(sp.I) for answer in answers for expr in expressions(answer))
        plane = any(not x.is_real for answer in answers for x in names(answer))
        return replace(self.rules, real=False) if imaginary or plane else self.rules

    def _same(self, a: Answer, b: Answer) -> bool:
        return compare(a, b, replace(self._rules_for([a, b]).quick, within_working=True)).right


def _paper(expected: object, scope: Scope, tolerance: str, form: str, settings: Settings) -> _Paper:
    rules = Rules(settings, scope.assumptions, tolerance=read_tolerance(tolerance), forms=read_forms(form))
    paper = _Paper((), scope, rules)
    if not isinstance(expected, str):
        return replace(paper, expected=(answer_of(expected, scope),))
    if not expected.strip():
        return replace(paper, fault="no expected answer is given")
    try:
        readings = (read_steps(page, Leaves(scope), None, paper._same) for page in read_pages(expected))
        return replace(paper, expected=tuple(model_answer(steps) for steps in readings))
    except NotationError as error:
        return replace(paper, fault=f"the expected answer could not be read {unread_place(expected, error)}")
    except Failure:
        return replace(paper, fault="the expected answer is too intricate to work with")
