"""The HTML report as a reader meets it, in Chromium."""

import os
import shutil
from dataclasses import replace

import pytest

from planned_reports import report_of
from report_samples import awkward, derivation, everything, joined, math, result
from stepcheck.output import render
from stepcheck.results import Report

NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome")


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, NAMES)), None)
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("no Chromium is on the PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def visit(browser, tmp_path):
    """Opens a report offline. The test fails if the page fetches anything or logs a complaint."""
    complaints, contexts = [], []

    def opened(report, **options):
        file = tmp_path / "report.html"
        file.write_text(render(report, "html"), encoding="utf-8")
        contexts.append(browser.new_context(offline=True, **options))
        page = contexts[-1].new_page()
        page.on("console", lambda message: complaints.append(message.text))
        page.on("pageerror", lambda error: complaints.append(error))
        page.on("request", lambda request: request.url == file.as_uri() or complaints.append(request.url))
        page.goto(file.as_uri())
        return page

    yield opened
    for context in contexts:
        context.close()
    assert complaints == []


def shown(page):
    script = "steps => steps.filter(step => !step.closest('[hidden]')).map(step => step.dataset.kind)"
    return page.locator(".step").evaluate_all(script)


def test_totals_and_errata_come_first_with_typeset_mathematics_and_a_plot(visit):
    page = visit(everything())
    assert page.locator("h2").all_text_contents()[:6] == [
        "Findings",
        "Changes since the baseline",
        "Results",
        "Errata",
        "Not checked",
        "Derivations",
    ]
    assert page.locator(".tile b").all_text_contents() == ["3", "1", "2", "1", "1", "1"]
    above, below = (part.bounding_box() for part in page.locator(".right mfrac > *").all()[:2])
    assert above["y"] + above["height"] <= below["y"]
    assert page.get_by_role("img", name="Both sides against x").locator("g path").count() == 2
    assert page.evaluate("[...document.links].every(link => document.querySelector(link.hash))")


def test_the_entries_of_a_matrix_stand_apart(visit):
    page = visit(Report((result("proved", math("[1, 1]", r"\begin{pmatrix}1 & 1\end{pmatrix}")),)))
    left, right = (entry.bounding_box() for entry in page.locator("mtd mn").all())
    assert right["x"] - left["x"] > 2 * left["width"]


def test_filter_and_search(visit):
    page = visit(everything())
    page.get_by_role("button", name="refuted").click()
    assert shown(page) == ["refuted", "refuted"]
    assert page.get_by_role("status").text_content() == "Showing 2 of 9 steps"
    page.get_by_role("searchbox").fill("POWER 3.9")
    assert shown(page) == ["refuted"]
    assert page.locator("#errata").is_visible() and not page.locator("#findings").is_visible()
    page.get_by_role("button", name="all").click()
    assert len(shown(page)) == 4
    for word, kinds in (("sigma", ["tested"]), ("λ", ["assumed"]), ("nowhere", [])):
        page.get_by_role("searchbox").fill(word)
        assert shown(page) == kinds
    page.get_by_role("link", name="Errata").click()
    assert len(shown(page)) == 9


def test_the_marks_filter_whole_derivations(visit):
    holding = derivation(name="holding")
    page = visit(joined(derivation(), replace(holding, steps=holding.steps[:1])))
    for button, results, steps in (("with a slip", 1, 4), ("hold", 1, 1), ("all", 2, 5)):
        page.get_by_role("button", name=button, exact=True).click()
        assert (page.locator(".result:not([hidden])").count(), len(shown(page))) == (results, steps)


def test_a_phone_does_not_scroll_sideways(visit):
    long_sum = " + ".join(f"{n} x^{{{n}}}" for n in range(40))
    steps = (result("proved", long_sum), result("proved", math("wide", rf"\frac{{{long_sum}}}{{2}}")))
    page = visit(joined(everything(), awkward(), Report(steps)), viewport={"width": 360, "height": 700})
    wrapped = page.locator(".step .formula").nth(-2)
    wrapped.scroll_into_view_if_needed()
    assert wrapped.evaluate("formula => formula.scrollWidth <= formula.clientWidth")
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_dark_on_screen_but_not_on_paper(visit):
    page = visit(everything(), color_scheme="dark")
    background = "getComputedStyle(document.body).backgroundColor"
    assert page.evaluate(background) == "rgb(23, 24, 27)"
    page.emulate_media(media="print")
    assert page.evaluate(background) == "rgb(255, 255, 255)"
    assert not page.get_by_role("searchbox").is_visible()


def test_without_scripts_every_step_shows_and_no_dead_control_does(visit):
    page = visit(everything(), java_script_enabled=False)
    assert page.locator(".step:not([hidden])").count() == 9
    assert not page.locator(".controls").is_visible()


def test_users_text_stays_text(visit):
    page = visit(awkward())
    assert page.evaluate("window.ran") is None
    assert (page.locator("script").count(), page.locator("img, [onerror]").count()) == (1, 0)
    assert "<script>window.ran=1</script>" in page.locator("h1").text_content()
    assert "default-src 'none'" in page.locator("meta[http-equiv]").get_attribute("content")


def test_a_sign_in_the_text_opens_its_evidence(visit, tmp_path):
    (notes := tmp_path / "notes.md").write_text("So $1 + 1 = 2 = 5 - 2$.")
    page = visit(report_of(str(notes), {"5 - 2": "5 - 3"}))
    holding, failing = page.locator(".sign[data-step]").all()
    colour = "sign => getComputedStyle(sign).backgroundColor"
    assert holding.evaluate(colour) != failing.evaluate(colour)
    failing.click()
    assert "mend it" in page.locator(".opened").inner_text()
    holding.press("Enter")
    assert "by algebra" in page.locator(".opened").inner_text()
    page.keyboard.press("Escape")
    assert page.locator(".opened").count() == 0
