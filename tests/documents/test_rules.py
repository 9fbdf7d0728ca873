"""Each rule's own examples, in the mode that ships."""

from pathlib import Path

import pytest

from checking_documents import plan_of, run_plan
from stepcheck.documents.rules import manual

RULES = manual.all_rules()


def outcomes(text, **options):
    return [result.outcome for result in run_plan(plan_of(text), prove=True, **options)]


@pytest.mark.parametrize("rule", RULES, ids=lambda rule: rule.code)
def test_a_rule_fires_on_its_example_and_turning_it_off_changes_a_verdict(rule):
    example = rule.examples[0]
    pairs = zip(outcomes(example), outcomes(example, disable=(rule.code,)), strict=True)
    decided = [(on, off) for on, off in pairs if rule.code in on.rules]
    assert decided
    assert any((on.verdict, on.suspect) != (off.verdict, off.suspect) for on, off in decided)


@pytest.mark.parametrize("rule", RULES, ids=lambda rule: rule.code)
def test_a_rule_does_not_fire_on_its_counterexample(rule):
    found = outcomes(rule.examples[1])
    assert found and not any(rule.code in each.rules or each.verdict == "unread" for each in found)


def test_the_manual_page_is_current():
    assert (Path(__file__).parents[2] / "docs" / "rules.md").read_text("utf-8") == manual.page()
