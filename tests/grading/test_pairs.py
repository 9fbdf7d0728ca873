"""pairs.tsv and school.tsv hold model-labelled answers, right and subtly wrong.

A new kind of fault gets a row. The label `refused` allows any outcome but `correct`.
"""

import csv
from pathlib import Path

import pytest

from stepcheck.grading.marking import grade


def rows(name):
    with Path(__file__).with_name(name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t", restval=""))


@pytest.mark.parametrize("pair", rows("pairs.tsv") + rows("school.tsv"), ids=lambda pair: pair["id"])
def test_pair(pair):
    result = grade(
        pair["expected"],
        pair["answer"],
        assuming=pair["assume"],
        tolerance=pair["tolerance"],
        form=pair["form"],
    )
    assert result.outcome == pair["truth"] or (pair["truth"] == "refused" and not result.correct), (
        result.feedback
    )
