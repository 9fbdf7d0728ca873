"""The words that go with the expected value, as in `15% increase`, against those of the answer."""

from __future__ import annotations

from stepcheck.grading.rules import Judgement, unsure, wrong
from stepcheck.grading.text import english
from stepcheck.grading.text.page import Page

_STEM = 3


def label_fault(expected: Page, answer: Page) -> Judgement | None:
    """For an answer whose value is right."""
    for pair in english.OPPOSITES:
        for same, other in (map(str.split, pair), map(str.split, reversed(pair))):
            word = next((each for each in expected.label if each in same), None)
            # "5 left" is more often what remains than a direction.
            if word is None or (word == "left" and "right" not in answer.wording):
                continue
            agrees = any(each in same for each in answer.wording)
            opposite = next((each for each in answer.wording if each in other), None)
            if opposite and not agrees:
                return wrong(f'The number is right, but it says "{opposite}" where "{word}" is expected.')
            return (
                unsure(f'The number is right, but it does not plainly say "{word}".')
                if opposite or not agrees
                else None
            )
    theirs, yours = (
        [word for word in page.label[:2] if word not in english.NO_NOUNS] for page in (expected, answer)
    )
    if (
        theirs
        and yours
        and {word[:_STEM] for word in theirs}.isdisjoint(word[:_STEM] for word in answer.wording)
    ):
        return unsure(
            f'The number is right, but it says "{yours[0]}" where the expected answer says "{theirs[0]}".'
        )
    return None


def may_be_negative(answer: Page) -> bool:
    """Whether a word such as "decrease" may stand for a minus sign."""
    return any(word in answer.wording for _, words in english.OPPOSITES for word in words.split())
