"""One reader for each format. Each turns a file into a `Source`.

Those of PreTeXt, Typst and Word are imported when they are needed, since every run would pay for them.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from stepcheck.decoding import MAX_BYTES, read_text
from stepcheck.documents.readers.expansion import Expander
from stepcheck.documents.readers.files import Files
from stepcheck.documents.readers.latex import read_latex
from stepcheck.documents.readers.markdown import learn_from_project, read_markdown
from stepcheck.documents.readers.notebook import MAX_NOTEBOOK_BYTES, read_notebook
from stepcheck.documents.readers.project import File
from stepcheck.documents.readers.tex import line_starts, whole
from stepcheck.documents.source import Formula, Item, Origin, Source
from stepcheck.errors import InputError

__all__ = ["SUFFIXES", "included_by", "is_document", "read_formula", "read_source"]

_LATEX = (".tex", ".ltx", ".latex")
_MARKDOWN = (".md", ".markdown", ".mdx", ".myst", ".qmd", ".rmd", ".txt")
_PRETEXT, _TYPST = (".ptx", ".xml"), (".typ",)
SUFFIXES = (*_MARKDOWN, *_LATEX, ".ipynb", *_PRETEXT, *_TYPST, ".docx")
"""In lower case, though a file's suffix may be in any."""


def is_document(path: Path) -> bool:
    """Whether a file that is found in a folder is one to check."""
    suffix = path.suffix.lower()
    if suffix in _PRETEXT:
        from stepcheck.documents.readers import pretext

        try:
            text = read_text(path, "")
        except InputError:
            return suffix == ".ptx"
        return pretext.is_pretext(text) or (suffix == ".ptx" and text.lstrip().startswith("<"))
    # A .txt file is nearly always a log or data, and Word keeps a lock file beside an open document.
    return suffix in SUFFIXES and suffix != ".txt" and not path.name.startswith("~$")


def included_by(path: Path) -> list[Path]:
    """The files that a PreTeXt or Typst file seems to include, at a glance."""
    from stepcheck.documents.readers import pretext, typst

    formats = (each for each in (pretext.INCLUDES, typst.INCLUDES) if path.suffix.lower() in each.suffixes)
    return [included for each in formats for included in each.of(path)]


def read_source(path: Path, shown: str, macros: Sequence[Path] = ()) -> Source:
    """Read a document, with the definitions in `macros`. Raises InputError, which calls it `shown`."""
    suffix = path.suffix.lower()
    if suffix == ".docx":
        from stepcheck.documents.readers.word import read_word

        return read_word(path, shown)
    text = read_text(path, shown, limit=MAX_NOTEBOOK_BYTES if suffix == ".ipynb" else MAX_BYTES)
    if suffix not in SUFFIXES:
        cause = f"stepcheck reads {', '.join(SUFFIXES)}; rename the file, or convert it with pandoc"
        raise InputError(shown, f"unknown kind of file: {cause}")
    if suffix in _TYPST:
        from stepcheck.documents.readers.typst import read_typst

        return read_typst(File(path, shown, text), _with_suffix(macros, _TYPST))
    if suffix in _PRETEXT:
        return _read_pretext(File(path, shown, text), macros)
    expander = _expander(path, shown, macros)
    files = expander.files
    items = _items(text, suffix, expander)
    return Source(tuple(items), tuple(dict.fromkeys(files.messages)), (*files.read, *files.absent))


def _with_suffix(paths: Sequence[Path], suffixes: Sequence[str]) -> list[Path]:
    return [path for path in paths if path.suffix.lower() in suffixes]


def _expander(path: Path, shown: str, macros: Sequence[Path]) -> Expander:
    expander = Expander(Files(path, shown))
    for file in macros:
        if file.suffix.lower() not in _TYPST:
            expander.learn(expander.files.tex(file, str(file)))
    return expander


def _read_pretext(file: File, macros: Sequence[Path]) -> Source:
    from stepcheck.documents.readers import pretext

    if file.path.suffix.lower() == ".xml" and not pretext.may_be_pretext(file.text):
        raise InputError(file.shown, "this is not PreTeXt, which is the only XML that stepcheck reads")
    books = _with_suffix(macros, _PRETEXT)
    expander = _expander(file.path, file.shown, [path for path in macros if path not in books])
    source, files = pretext.read_pretext(file, expander, books), expander.files
    return replace(
        source,
        messages=(*source.messages, *dict.fromkeys(files.messages)),
        files=tuple(dict.fromkeys((*files.read, *source.files))),
    )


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
