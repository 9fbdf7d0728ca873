"""Read PreTeXt: a book with all that it includes, or one of its files with the book's macros."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from urllib.parse import unquote

from stepcheck.decoding import read_text
from stepcheck.documents.readers.collector import Collector
from stepcheck.documents.readers.expansion import Expander
from stepcheck.documents.readers.macros import Macro
from stepcheck.documents.readers.pretext import elements
from stepcheck.documents.readers.pretext.elements import INCLUDES, is_book, is_pretext, may_be_pretext
from stepcheck.documents.readers.pretext.formulas import Latex, XmlExcerpt
from stepcheck.documents.readers.pretext.tree import UNDEFINED, Comment, Element, Text, Tree, parse
from stepcheck.documents.readers.project import COVERED, File, Project
from stepcheck.documents.readers.tex import directive_in
from stepcheck.documents.source import BoundaryKind, Directive, Source
from stepcheck.errors import InputError
from stepcheck.results import Place

__all__ = ["INCLUDES", "is_pretext", "may_be_pretext", "read_pretext"]

Read = Callable[[Element, Tree], None]

_BLANKS = re.compile(r"\s+")


def read_pretext(file: File, expander: Expander, macros: Sequence[Path]) -> Source:
    """`macros` are further PreTeXt files, whose own `macros` elements count."""
    project = Project(file.path, file.shown, INCLUDES)
    tree = parse(file, project)
    reader = _Reader(project, expander)
    expander.files.size += len(file.text)
    if not is_book(file.text) and project.book != project.path:
        project.include(project.book, Place(file.shown, 1, 1), reader.learn_from)
    for path in macros:
        project.read[path] = None
        reader.learn_from(File(path, str(path), read_text(path, str(path))))
    try:
        reader.children(tree.top, tree)
    except RecursionError:
        raise InputError(file.shown, "its elements and includes are nested too deeply") from None
    return project.source(reader.out.finish())


def _place(element: Element, tree: Tree) -> Place:
    return tree.origin.place(element.opening[0], element.closing[1])


def _title(element: Element) -> str:
    return next((title.text() for title in element.elements("title")), "")


class _Reader:
    def __init__(self, project: Project, expander: Expander) -> None:
        self.project = project
        self.expander = expander
        self.out = Collector()
        self.level = 1
        self.included: set[tuple[Path, str, Read]] = set()
        expander.macros.define(r"\amp", Macro(("&",)))

    def learn_from(self, file: File) -> None:
        """Take the macros of a book, or of a file that is its `docinfo`."""
        tree = parse(file, self.project)
        for root in tree.top.elements():
            for child in root.elements("docinfo", "include") if root.name in elements.ROOTS else [root]:
                self._learn(child, tree)

    def _learn(self, element: Element, tree: Tree) -> None:
        if element.name == "include":
            self._include(element, tree, self._learn)
        elif element.name == "docinfo":
            for child in element.elements("macros", "include"):
                self._learn(child, tree)
        elif element.name == "macros":
            for child in element.elements("include"):
                self._include(child, tree, self._learn)
            text = "".join(child.text for child in element.children if isinstance(child, Text))
            above = "\n" * (_place(element, tree).line - 1)
            self._define(File(tree.path, tree.origin.file, above + text))

    def _define(self, file: File) -> None:
        self.expander.learn(self.expander.files.tex(file.path, file.shown, file.text))

    def children(self, element: Element, tree: Tree) -> None:
        for child in element.children:
            if isinstance(child, Text):
                self.out.words(_BLANKS.sub(" ", child.text), tree.origin.place(child.start, child.end))
            elif isinstance(child, Comment):
                self._comment(child, tree)
            elif child.name in elements.LAYOUTS:
                with self.out.layout(_layout(child, element), _place(child, tree)):
                    self.children(child, tree)
            else:
                self._element(child, tree)

    def _element(self, element: Element, tree: Tree) -> None:
        name, place = element.name, _place(element, tree)
        if name == elements.INLINE_MATH or name in elements.DISPLAYS:
            self._math(element, tree)
        elif name == "include":
            self._include(element, tree, self._element)
        elif name in ("docinfo", "macros"):
            self._learn(element, tree)
        elif name in elements.LEVELS or name in elements.DIVISIONS:
            self._division(element, tree)
        elif name in elements.BLOCKS:
            with self.out.block(elements.BLOCKS[name], _title(element), place):
                self.children(element, tree)
        elif name in elements.LAYOUTS or (name == "statement" and "correct" in element.attributes):
            with self.out.layout(_layout(element, None), place):
                self.children(element, tree)
        elif name == "xref":
            self.children(element, tree)
            labels = element.attributes.get("ref", "").replace(",", " ").split()
            self.out.words(", ".join(rf"\eqref{{{label}}}" for label in labels), place)
        elif name in elements.SIGNS:
            self.out.words(elements.SIGNS[name], place)
        elif name not in elements.NOT_TEXT and name != UNDEFINED:
            self.children(element, tree)
            if name in elements.PARAGRAPHS:
                self.out.end_paragraph()

    def _division(self, element: Element, tree: Tree) -> None:
        outer, self.level = self.level, elements.LEVELS.get(element.name, self.level + 1)
        title = _title(element) or element.name.replace("-", " ").capitalize()
        self.out.section(title, self.level, tree.origin.place(*element.opening))
        try:
            self.children(element, tree)
        finally:
            self.level = outer

    def _comment(self, comment: Comment, tree: Tree, *, inside: bool = False) -> None:
        if (said := directive_in(comment.text)) is not None:
            self.out.add(Directive(said, tree.origin.place(comment.start, comment.end), inside))

    def _math(self, element: Element, tree: Tree) -> None:
        has_rows = any(element.elements("mrow"))
        latex, resumed, row = Latex(tree.origin), False, None
        for child in element.children:
            if isinstance(child, Element) and child.name == "intertext":
                self._formula(latex, element, tree, resumed)
                self.children(child, tree)
                latex, resumed, row = Latex(tree.origin), True, None
            elif not (has_rows and isinstance(child, Text)):
                if isinstance(child, Element) and child.name == "mrow":
                    if row is not None:
                        latex.produce(r" \\ ", row.closing)
                    row = child
                latex.take(child)
        self._formula(latex, element, tree, resumed)

    def _formula(self, latex: Latex, element: Element, tree: Tree, resumed: bool) -> None:
        for comment in latex.comments:
            self._comment(comment, tree, inside=True)
        if latex:
            expanded = self.expander.expand(latex.excerpt())
            self.out.formula(
                XmlExcerpt(expanded.text, expanded.pieces),
                display=element.name != elements.INLINE_MATH,
                environment="align" if any(element.elements("mrow")) else "",
                label=element.attributes.get("xml:id", ""),
                resumed=resumed,
            )

    def _include(self, element: Element, tree: Tree, read: Read) -> None:
        attributes, place = element.attributes, _place(element, tree)
        fallback = next(element.elements("fallback"), None)
        name, pointer = unquote(attributes.get("href", "")), attributes.get("xpointer", "")
        if not name:
            self.project.notice(place, "this include names no file, so nothing was read for it")
        elif (path := self.project.find(name, tree.path.parent, place, quiet=fallback is not None)) is None:
            for child in fallback.elements() if fallback else ():
                read(child, tree)
        elif attributes.get("parse") == "text":
            if read == self._learn:
                self.project.include(path, place, self._define)
        elif self.project.is_open(path) and read == self._learn:
            return  # The book whose macros are wanted includes the very file that is being checked.
        elif (path, pointer, read) not in self.included or self.project.is_open(path):
            self.included.add((path, pointer, read))
            self.project.include(path, place, partial(self._included, pointer, place, read))

    def _included(self, pointer: str, place: Place, read: Read, file: File) -> None:
        if str(file.path) in COVERED.get() and elements.is_division(file.text):
            return
        tree = parse(file, self.project)
        self.expander.files.size += len(file.text)
        if not pointer:
            chosen = [tree.top] if read == self._element else list(tree.top.elements())
        elif re.fullmatch(r"(?:xpointer\()?/[\w*-]+/(?:\*|node\(\))\)?", pointer):
            chosen = [child for root in tree.top.elements() for child in root.elements()]
        else:
            chosen = [each for each in tree.top.descendants() if each.attributes.get("xml:id") == pointer]
        if not chosen:
            self.project.notice(place, f"{pointer} is no id in {file.shown}, so nothing was read from there")
        for element in chosen:
            read(element, tree)


def _layout(element: Element, parent: Element | None) -> BoundaryKind:
    """An option is wrong if it is marked so, or if another is marked as right and it is not."""
    kind, correct = elements.LAYOUTS.get(element.name, "option"), element.attributes.get("correct")
    others = parent.elements(element.name) if parent and element.name == "choice" else ()
    passed_over = correct is None and any(other.attributes.get("correct") == "yes" for other in others)
    return "wrong option" if correct == "no" or passed_over else kind
