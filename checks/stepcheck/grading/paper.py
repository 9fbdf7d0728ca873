"""A question made ready, and the marking of an answer in each way that the two can be read."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace

import sympy as sp

from stepcheck.engine.evaluation.values import Failure
from stepcheck.errors import NotationError
from stepcheck.grading.answers import (
    Answer,
    Statement,
    Value,
    expressions,
    is_single,
    is_worded,
    names,
    solutions,
)
from stepcheck.grading.comparison import compare
from stepcheck.grading.conventions import Convention, conventions
from stepcheck.grading.forms import form_fault
from stepcheck.grading.gathering import model_answer
from stepcheck.grading.labels import label_fault, may_be_negative
from stepcheck.grading.marks import Fault
from stepcheck.grading.notes import convention_note, skipped_note
from stepcheck.grading.options import Form
from stepcheck.grading.quantities import Footing, footing
from stepcheck.grading.rules import Judgement, Rules, unsure, wrong
from stepcheck.grading.scope import Scope, answer_of
from stepcheck.grading.text.editors import with_ratios, with_spaced_units
from stepcheck.grading.text.leaves import Leaves
from stepcheck.grading.text.lines import is_easily_misread, read_pages
from stepcheck.grading.text.page import Page
from stepcheck.grading.text.steps import Spot, Step, read_steps
from stepcheck.grading.working import Review, check_working
from stepcheck.grading.writing import written
from stepcheck.grading.written_figures import angle_fault, as_percentage, figure_scale
from stepcheck.notation import is_name, tree
from stepcheck.symbolic.algebra import times, variables


@dataclass(frozen=True)
class Model:
    """One reading of the expected answer."""

    spot: Spot
    page: Page | None = None
    """None if it was given in SymPy."""

    @property
    def answer(self) -> Answer:
        return self.spot.answer


@dataclass
class Paper:
    scope: Scope
    rules: Rules
    models: list[Model] = field(default_factory=list)
    _converted: dict[tuple[int, Convention], Model] = field(default_factory=dict)

    def expect(self, expected: object) -> None:
        """Raises NotationError and Failure."""
        if not isinstance(expected, str):
            self.models.append(Model(Spot(answer_of(expected, self.scope))))
            return
        expected = self._as_asked(expected)
        pages = read_pages(expected, self._assumed)
        if Form.UNITS in self.rules.forms:
            pages = [page for page in pages if page.units] or pages
        for page in pages:
            self.models.append(self._model(page, Convention()))
            if (
                any(unit.letters and not unit.glued for unit in page.units)
                and Form.UNITS not in self.rules.forms
            ):
                letters = self._assumed.union(*(unit.letters for unit in page.units))
                self.models += [self._model(each, Convention()) for each in read_pages(expected, letters)[:1]]

    def _as_asked(self, text: str) -> str:
        """With the spellings that only the question makes plain."""
        if Form.UNITS in self.rules.forms:
            text = with_spaced_units(text)
        is_ratio = any(re.search(r"\d ?: ?\d", each.spot.source) for each in self.models)
        return with_ratios(text) if is_ratio else text

    @property
    def _assumed(self) -> frozenset[str]:
        return frozenset(x.name for x in variables(*self.scope.assumptions)).union(self.scope.symbols)

    def _model(self, page: Page, convention: Convention) -> Model:
        steps = read_steps(page, Leaves(self.scope, convention), None, self._same)
        answer = model_answer(steps)
        found = solutions(answer) if isinstance(answer, Statement) else None
        if found and is_single(answer) and all(map(is_worded, found[0])):
            answer = Value(*found[0].values())  # `area = 12` is no equation that a student must repeat.
        return Model(replace(steps[-1].result, answer=answer), page)

    def review(self, answer: object) -> Review:
        """An answer is right if it is so in some reading. Raises NotationError and Failure."""
        answer = self._as_asked(answer) if isinstance(answer, str) else answer
        reviews: list[tuple[Model, Review]] = []
        errors: list[NotationError] = []
        has_comma = any(
            re.search(r"\d,\d", each) for each in (str(answer), *(m.spot.source for m in self.models))
        )
        for model, page, convention in self._readings(answer, errors):
            try:
                reviews.append((model, self._review(model, page, convention, answer)))
            except NotationError as error:
                errors.append(error)
                continue
            if reviews[-1][1].judgement.right and not has_comma:
                return reviews[-1][1]
        if not reviews:
            raise errors[0]
        if good := next((review for _, review in reviews if review.judgement.right), None):
            numbers = [
                r for each, r in reviews if is_single(each.answer) and is_single(r.final.result.answer)
            ]
            if numbers and all(review.judgement.wrong for review in numbers):
                words = "It is right if the comma parts a list, and wrong if it is a decimal comma."
                return replace(good, judgement=unsure(words))
            return good
        # A glued letter in the key, as in `3m`, is a unit only if the student has one too.
        fair = [(m, r) for m, r in reviews if r.final.result.units or not _may_be_algebra(m)] or reviews
        if doubt := next((review for _, review in fair if not review.judgement.wrong), None):
            return doubt
        return max(fair, key=lambda pair: _nearness(*pair))[1]

    def _readings(
        self, answer: object, errors: list[NotationError]
    ) -> Iterator[tuple[Model, Page | None, Convention]]:
        for number, model in enumerate(self.models):
            try:
                letters = self._assumed.union(x.name for x in names(model.answer))
                pages: list[Page | None] = (
                    [*read_pages(answer, letters)] if isinstance(answer, str) else [None]
                )
            except NotationError as error:
                errors.append(error)
                continue
            for page in pages:
                nodes = (list(each.statements) if each else [] for each in (model.page, page))
                for theirs, yours in conventions(next(nodes), next(nodes), self.scope.fixed):
                    if (
                        model.page is not None
                        and theirs != Convention()
                        and (number, theirs) not in self._converted
                    ):
                        self._converted[number, theirs] = self._model(model.page, theirs)
                    yield self._converted.get((number, theirs), model), page, yours

    def _review(self, model: Model, page: Page | None, convention: Convention, answer: object) -> Review:
        leaves = Leaves(self.scope, convention)
        if page is None:
            steps = [Step.of(answer_of(answer, self.scope))]
        else:
            steps = read_steps(page, leaves, model.answer, self._same)
        level = footing(model.spot, steps[-1].result, required=Form.UNITS in self.rules.forms)
        if level.whatever is not None:
            return Review(level.whatever, steps[-1])
        if level.in_base_units:
            steps = [step.in_base_units() for step in steps]
        spots = [spot for step in steps for spot in (step.opening, step.result)]
        rules = self.rules_for([level.expected, *(spot.answer for spot in spots)])
        if rules.tolerance is not None:
            scale = level.scale * figure_scale(model.page, convention, rules.tolerance)
            rules = replace(rules, tolerance=replace(rules.tolerance, scale=scale, origin=level.origin))
        review = check_working(
            level.expected,
            steps,
            rules,
            branches=page is not None and page.branches,
            skipped=page is not None and any(re.search(r"[\d=]", each) for each in page.skipped),
        )
        if review.judgement.right and convention.degrees:
            if angle := angle_fault(model.spot, review.final.result, bool(self.scope.fixed.degrees)):
                return replace(review, judgement=angle)
        if review.judgement.right and model.page and page and (label := label_fault(model.page, page)):
            return replace(review, judgement=label)
        if review.judgement.right:
            review = self._in_form(review, model, level, leaves, page)
        if page is None:
            return review
        judgement = self._in_its_prose(review, level.expected, page, leaves, rules)
        judgement = as_percentage(judgement, model.spot, review, rules)
        notes = (
            level.note,
            convention_note(convention, model.spot.source, page, self.scope),
            skipped_note(page),
        )
        fault = review.fault if judgement.wrong else None
        return replace(review, judgement=judgement.adding(*notes), fault=fault)

    def _in_form(
        self, review: Review, model: Model, level: Footing, leaves: Leaves, page: Page | None
    ) -> Review:
        if level.if_right is not None:
            words_after = (
                level.fault and page is not None and page.skipped and page.is_in_prose(page.statements[-1])
            )
            judgement = (
                unsure("The number is right, but no known unit was found.") if words_after else level.if_right
            )
            return replace(review, judgement=judgement, fault=level.fault)
        if not self.rules.forms:
            return review
        final = review.final
        if page is None or final.node is None:
            [page] = read_pages(written(final.result.answer).text)[:1]
            final = replace(final, node=page.statements[-1])
        assert final.node is not None
        theirs = model.page.statements[-1] if model.page else None
        fault = form_fault(
            self.rules.forms, final.node, final.result.answer, level.expected, leaves, page, theirs
        )
        return review if fault is None else replace(review, judgement=wrong(fault), fault=Fault.FORM)

    def _in_its_prose(
        self, review: Review, expected: Answer, page: Page, leaves: Leaves, rules: Rules
    ) -> Judgement:
        """What the words around the final answer do to its mark."""
        judgement, final = review.judgement, review.final
        if page.doubt is not None:
            return unsure(page.doubt)
        parts = set(tree.walk(final.node)) if final.node else set()
        for node in page.denied:
            value = node.sides[-1] if isinstance(node, tree.Chain) else node
            repeated = value in parts and not is_name(value) and not is_single(final.result.answer)
            if repeated or self._matches(final.result.answer, node, page, leaves, rules):
                return unsure("It gives an answer, and then denies all or part of it.")
        if not judgement.wrong:
            return judgement
        if review.line in (None, final.result.line) and any(
            self._matches(expected, node, page, leaves, rules) for node in page.rivals
        ):
            return unsure("The expected value is in it, but something else seems to be its final answer.")
        if may_be_negative(page) and isinstance(expected, Value) and review.line in (None, final.result.line):
            opposite = Value(times(sp.S.NegativeOne, expected.expr))
            if compare(opposite, final.result.answer, rules.quick).right:
                return unsure("It is right if its words stand for a minus sign.")
        if (
            final.result.loose
            and isinstance(expected, Value)
            and isinstance(ending := final.result.answer, Statement)
        ):
            if review.line in (None, final.result.line) and not solutions(ending):
                return unsure("No final answer of the expected kind was found in its sentences.")
        if is_easily_misread(page):
            reading = written(final.result.answer)
            return judgement.adding(f"Your answer was read as {reading}; brackets make the meaning sure.")
        return judgement

    def _matches(self, answer: Answer, node: tree.Node, page: Page, leaves: Leaves, rules: Rules) -> bool:
        with suppress(NotationError, Failure):
            [*_, step] = read_steps(replace(page, statements=(node,)), leaves, answer, self._same)
            return compare(answer, step.result.answer, replace(rules.quick, within_working=True)).right
        return False

    def rules_for(self, answers: list[Answer]) -> Rules:
        imaginary = any(expr.has(sp.I) for answer in answers for expr in expressions(answer))
        plane = any(not x.is_real for answer in answers for x in names(answer))
        return replace(self.rules, real=False) if imaginary or plane else self.rules

    def _same(self, a: Answer, b: Answer) -> bool:
        return compare(a, b, replace(self.rules_for([a, b]).quick, within_working=True)).right


def _may_be_algebra(model: Model) -> bool:
    return any(unit.letters and unit.glued and "/" not in unit.text for unit in model.spot.units)


def _nearness(model: Model, review: Review) -> tuple[bool, bool, int]:
    """Of the readings in which an answer is wrong, the fairest is the one in which it goes wrong last."""
    alike = type(review.final.result.answer) is type(model.answer)
    return review.fault in (Fault.FORM, Fault.SLIP), alike, review.line or 0
