"""One reader for each format. Each turns a file into a `Source`."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from stepcheck.decoding import MAX_BYTES, read_text
from stepcheck.documents.readers.expansion import Expander
from stepcheck.documents.readers.files import Files
from stepcheck.documents.readers.latex import read_latex
from stepcheck.documents.readers.markdown import learn_from_project, read_markdown
from stepcheck.documents.readers.notebook import MAX_NOTEBOOK_BYTES, read_notebook
from stepcheck.documents.readers.tex import line_starts, whole
from stepcheck.documents.source import Formula, Item, Origin, Source
from stepcheck.errors import InputError

__all__ = ["SUFFIXES", "read_formula", "read_source"]

_LATEX = (".tex", ".ltx", ".latex")
_MARKDOWN = (".md", ".markdown", ".mdx", ".myst", ".qmd", ".rmd", ".txt")
SUFFIXES = (*_MARKDOWN, *_LATEX, ".ipynb")
"""In lower case, though a file's suffix may be in any."""


def read_source(path: Path, shown: str, macros: Sequence[Path] = ()) -> Source:
    """Read a document, with the definitions in `macros`. Raises InputError, which calls it `shown`."""
    suffix = path.suffix.lower()
    text = read_text(path, shown, limit=MAX_NOTEBOOK_BYTES if suffix == ".ipynb" else MAX_BYTES)
    if suffix not in SUFFIXES:
        cause = f"stepcheck reads {', '.join(SUFFIXES)}; rename the file, or convert it with pandoc"
        raise InputError(shown, f"unknown kind of file: {cause}")
    files = Files(path, shown)
    expander = Expander(files)
    for file in macros:
        expander.learn(files.tex(file, str(file)))
    items = _items(text, suffix, expander)
    return Source(tuple(items), tuple(dict.fromkeys(files.messages)), (*files.read, *files.absent))


def _items(text: str, suffix: str, expander: Expander) -> list[Item]:
    if suffix in _LATEX or (suffix == ".txt" and text.lstrip().startswith(r"\documentclass")):
        return read_latex(text, expander)
    expander.files.size += min(len(text), MAX_BYTES // 2)
    learn_from_project(expander)
    if suffix == ".ipynb":
        return read_notebook(text, expander)
    origin = Origin(expander.files.shown, text, line_starts(text))
    return read_markdown(origin, expander, indented_code=suffix not in (".txt", ".mdx"))


def read_formula(text: str, shown: str) -> Formula:
    """Text that is one formula without delimiters, such as a command-line argument."""
    return Formula(whole(Origin(shown, text, line_starts(text))), display=True)
