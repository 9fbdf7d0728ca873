"""Passages in which «right¦wrong» marks the one place where a true text and its near miss differ."""

import re

from checking_documents import check_text

_CHOICE = re.compile("«(.*?)¦(.*?)»")
_MATRIX = re.compile(r"⟦(.*?)⟧")


def spelt(text):
    """⟦1 2; 3 4⟧ is short for a `pmatrix`."""

    def matrix(found):
        rows = r" \\ ".join(" & ".join(row.split()) for row in found[1].split(";"))
        return rf"\begin{{pmatrix}} {rows} \end{{pmatrix}}"

    return _MATRIX.sub(matrix, text)


def outcomes(text):
    return [result.outcome for result in check_text(spelt(text))]


def accused(text):
    return [each for each in outcomes(text) if each.verdict == "refuted" or each.suspect]


def assert_twins(text):
    """The wrong one has one step refuted, and in the right one that step holds and none is accused."""
    right, wrong = (outcomes(_CHOICE.sub(lambda found, at=at: found[at], text)) for at in (1, 2))
    refuted = [at for at, each in enumerate(wrong) if each.verdict == "refuted"]
    assert len(refuted) == 1, [each.reason for each in wrong]
    assert right[refuted[0]].verdict.holds, right[refuted[0]].reason
    assert not any(each.verdict == "refuted" or each.suspect for each in right)
    return wrong[refuted[0]]
