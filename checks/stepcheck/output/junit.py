"""JUnit XML: a suite a file, and a test case a step. Only a step that holds passes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from stepcheck.output import wording
from stepcheck.output.findings import sift
from stepcheck.output.text import one_line, shorten
from stepcheck.results import Report, Result

_LONGEST_NAME = 160


def render(report: Report, *, strict: bool = False) -> str:
    root = Element("testsuites", name="stepcheck")
    suites: dict[str, Element] = {}
    names: Counter[tuple[str, str]] = Counter()

    def suite_of(file: str) -> Element:
        if file not in suites:
            suites[file] = SubElement(root, "testsuite", name=one_line(file))
        return suites[file]

    for file, group, name, outcome in _cases(report, strict=strict):
        # Names hold no line numbers, so that a test keeps its history; namesakes are numbered.
        name = shorten(one_line(name), _LONGEST_NAME)
        names[group, name] += 1
        name += f" ({names[group, name]})" if names[group, name] > 1 else ""
        SubElement(suite_of(file), "testcase", classname=one_line(group), name=name).extend(outcome)
    for file in dict.fromkeys(notice.file for notice in report.notices):
        said = (one_line(str(notice)) for notice in report.notices if notice.file == file)
        SubElement(suite_of(file), "system-out").text = "\n".join(said)
    for suite in suites.values():
        _count(suite, tests="testcase", failures="failure", errors="error", skipped="skipped")
    _count(root, tests="testcase", failures="failure", errors="error")
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="us-ascii").decode()}\n'


def _cases(report: Report, *, strict: bool) -> Iterator[tuple[str, str, str, list[Element]]]:
    """The file, the class name, the name and the children of each test case."""
    sifted = sift(report, strict=strict)
    reporters = {each.step.id: result for result in sifted.steps for each in sifted.bordering(result)}
    for result in report.steps:
        step = result.step
        yield (
            step.place.file,
            step.section or step.place.file,
            step.statement().text,
            [_folded(reporters[step.id])]
            if step.id in reporters
            else _outcome(result, sifted.bordering(result), strict),
        )
    for section in report.sections:
        for each in section.unchecked:
            yield section.file, section.id, each.statement, [_mark("skipped", f"not checked: {each.reason}")]
    for error in report.errors:
        yield (
            error.file,
            error.file,
            "input",
            [_mark("error", error.text, one_line(str(error)), type="input")],
        )


def _folded(reporter: Result) -> Element:
    return _mark("skipped", f"it fails through the slip at {wording.where(reporter.step.place)}")


def _outcome(result: Result, bordering: list[Result], strict: bool) -> list[Element]:
    body = f"{one_line(wording.where(result.step.place))}: {wording.explain(result, bordering)}"
    if result.fails(strict=strict):
        kind = "alert" if result.alert else wording.kind(result)
        return [_mark("failure", result.alert or wording.headline(result), body, type=kind)]
    if not result.holds:
        return [_mark("skipped", wording.headline(result), body)]
    output = Element("system-out")
    output.text = body
    return [output] if result.change or result.outcome.conditions else []


def _mark(tag: str, message: str, body: str | None = None, **attributes: str) -> Element:
    element = Element(tag, {"message": one_line(message), **attributes})
    element.text = body
    return element


def _count(element: Element, **tags: str) -> None:
    for attribute, tag in tags.items():
        element.set(attribute, str(len(element.findall(f".//{tag}"))))
