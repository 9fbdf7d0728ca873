"""A long document is planned a portion at a time, and after an edit only that portion is planned again."""

import pytest

from checking_documents import run_plan, verdicts
from stepcheck.documents import plan_document, thresholds
from twins import twins


@pytest.fixture
def plan(tmp_path, monkeypatch):
    monkeypatch.setattr(thresholds, "PORTION", 16)

    def plan(text, before=None):
        (tmp_path / "book.md").write_text(text)
        known, rest = {}, list(before.steps if before else ())
        for stamp in before.stamps if before else ():
            known[stamp.digest], rest = (stamp, rest[: stamp.size]), rest[stamp.size :]
        return plan_document(tmp_path / "book.md", "book.md", known=known)

    return plan


def book(*sections, opening=""):
    filler = "We write $a$ and $b$. " * 5
    return f"# Book\n\n{opening}\n\n" + "".join(f"## Part\n\n{filler}\n\n{each}\n\n" for each in sections)


def spelt(plan):
    return [each if isinstance(each, tuple) else (each.step, each.key) for each in plan.steps], plan.sections


def kept(after, before):
    """The numbers of the steps whose links were not made again."""
    links = [each.link for each in before.steps if not isinstance(each, tuple)]
    jobs = (each for each in after.steps if not isinstance(each, tuple))
    return [number for number, job in enumerate(jobs) if any(job.link is link for link in links)]


SQUARE, CUBE = "So $(x + 1)^2 = x^2 + 2x + 1$.", "So $x (x^2 + 1) = x^3 + x$."


def test_after_an_edit_the_other_portions_are_kept_and_the_plan_is_as_if_made_afresh(plan):
    before = plan(book(CUBE, CUBE, SQUARE))
    edited = book(CUBE, f"More\nlines.\n\n{SQUARE}", SQUARE)
    after = plan(edited, before)
    assert len(before.stamps) == 3
    assert kept(after, before) == [0, 2]
    assert spelt(after) == spelt(plan(edited))
    assert len({each.step.id for each in after.steps}) == 3


@pytest.mark.parametrize(
    ("opening", "first", "last"),
    [
        ("<!-- stepcheck: let q = 1 «-¦+» p -->", CUBE, "So $(p + q)^2 - q = p$."),
        ("Let $g(t) = t^«3¦4»$.", CUBE, "Then $g'(t) = 3 t^2$."),
        ("", r"Throughout, $\log$ has base «10¦2».", r"So $\log 1000 + 1 = 4$."),
        ("", r"$$3 y + 6 = «12¦15» z \tag{7}$$", "From (7), $y = 4z - 2$."),
    ],
)
def test_what_bears_on_a_later_portion_reaches_it_and_so_does_an_edit(plan, opening, first, last):
    right, wrong = twins(book(first, CUBE, last, opening=opening))
    before = plan(right)
    after = plan(wrong, before)
    assert len(before.stamps) == 3
    assert verdicts(run_plan(before)).endswith("holds")
    assert not verdicts(run_plan(after)).endswith("holds")
    assert spelt(after) == spelt(plan(wrong))


def test_a_step_of_an_opening_is_listed_once(plan):
    assert len(plan(book(CUBE, CUBE, CUBE, opening=SQUARE)).steps) == 4
