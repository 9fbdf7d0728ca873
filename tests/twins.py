"""A passage with its result written as «right¦wrong», and what the checker makes of each."""

import re

from checking_documents import check_text, plan_of, run_plan

_CHOICE = re.compile("«(.*?)¦(.*?)»")


def twins(text):
    return _CHOICE.sub(lambda found: found[1], text), _CHOICE.sub(lambda found: found[2], text)


def findings(text):
    return [each for each in check_text(text) if each.verdict == "refuted" or each.outcome.suspect]


def assert_told_apart(text):
    right, wrong = (run_plan(plan_of(each), explain=False) for each in twins(text))
    (at, *_) = [i for i, (a, b) in enumerate(zip(right, wrong, strict=True)) if a.step.id != b.step.id]
    assert right[at].holds, right[at].outcome
    assert not any(each.verdict == "refuted" or each.outcome.suspect for each in right)
    assert wrong[at].verdict == "refuted", wrong[at].outcome
