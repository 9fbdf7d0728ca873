"""pairs.tsv holds model-labelled answers, right and subtly wrong. A new kind of fault gets a row there."""

import csv
from pathlib import Path

import pytest

from stepcheck.grading.marking import grade

with Path(__file__).with_name("pairs.tsv").open(encoding="utf-8", newline="") as file:
    PAIRS = list(csv.DictReader(file, delimiter="\t", restval=""))


@pytest.mark.parametrize("pair", PAIRS, ids=lambda pair: pair["id"])
def test_pair(pair):
    result = grade(
        pair["expected"],
        pair["answer"],
        assuming=pair["assume"],
        tolerance=pair["tolerance"],
        form=pair["form"],
    )
    assert result.outcome == pair["truth"], result.feedback
