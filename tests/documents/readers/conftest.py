import pytest

from stepcheck.documents.readers import read_source
from stepcheck.documents.source import Boundary, Broken, Directive, Formula, Heading


class Reading:
    """A source, sorted by kind of item."""

    def __init__(self, source):
        self.source = source
        self.formulas, self.broken, self.directives, self.headings = (
            [item for item in source.items if isinstance(item, kind)]
            for kind in (Formula, Broken, Directive, Heading)
        )
        self.latex = ["".join(formula.latex.text.split()) for formula in self.formulas]
        self.messages = [str(message) for message in source.messages]

    @property
    def sketch(self):
        """The formulas, within the boundaries that hold them."""
        parts = []
        for item in self.source.items:
            if isinstance(item, Boundary):
                parts.append(")" if item.closes else f"{item.kind}(")
            elif isinstance(item, Formula):
                parts.append("".join(item.latex.text.split()))
        return "".join(parts)


@pytest.fixture
def read(tmp_path):
    def read(name, text, others=None, macros=()):
        for each, content in {name: text, **(others or {})}.items():
            (tmp_path / each).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / each).write_text(content, encoding="utf-8")
        return Reading(read_source(tmp_path / name, name, [tmp_path / each for each in macros]))

    return read
