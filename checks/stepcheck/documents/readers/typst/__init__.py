"""Read Typst. Its formulas are translated to LaTeX, and fixes are translated back.

No library does this: Typst's own gives no offsets and needs every package, and Pandoc stops at an
unknown name.
"""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from pathlib import Path

from stepcheck.decoding import read_text
from stepcheck.documents.readers.collector import Collector
from stepcheck.documents.readers.project import File, Includes, Project
from stepcheck.documents.readers.tex import blanked, line_starts
from stepcheck.documents.readers.typst.emitting import emit
from stepcheck.documents.readers.typst.evaluator import Evaluator
from stepcheck.documents.readers.typst.markup_parser import MarkupParser
from stepcheck.documents.readers.typst.values import Content, Scope, Site, Value
from stepcheck.documents.source import Origin, Source
from stepcheck.errors import InputError

__all__ = ["INCLUDES", "read_typst"]

_INCLUDE = re.compile(r'^[^/\n]*?\binclude\s*\(?"([^"\n]*)"', re.MULTILINE)
INCLUDES = Includes((".typ",), _INCLUDE.findall, lambda text: "include" in text)
_NAMES_SHOWN = 8
_TOO_DEEP = "its code or its formulas are nested too deeply"


def read_typst(file: File, macros: Sequence[Path]) -> Source:
    """`macros` are Typst files, whose definitions serve wherever a name is not defined."""
    reader = _Reader(Project(file.path, file.shown, INCLUDES))
    for path in macros:
        reader.project.read[path] = None
        reader.evaluator.given |= reader.run(File(path, str(path), read_text(path, str(path))))[1]
    out = Collector()
    try:
        emit(reader.run(file)[0], out)
    except RecursionError:
        raise InputError(file.shown, _TOO_DEEP) from None
    reader.remark_on_unknowns()
    return reader.project.source(out.finish())


class _Reader:
    def __init__(self, project: Project) -> None:
        self.project = project
        self.evaluator = Evaluator(self)
        self._modules: dict[Path, dict[str, Value]] = {}
        self._included: set[Path] = set()
        self._packages: dict[str, None] = {}

    def run(self, file: File) -> tuple[Content, dict[str, Value]]:
        """What a file prints, and what it defines."""
        parser = MarkupParser(file.text, file.shown)
        try:
            tree = parser.document()
            comments = [(each.start, each.end) for each in parser.scanner.comments.values()]
            origin = Origin(file.shown, blanked(file.text, comments), line_starts(file.text))
            for fault in parser.faults.values():
                place = origin.place(fault.offset, fault.offset)
                if fault.damage:
                    self.project.error(InputError(file.shown, fault.cause, place.line))
                else:
                    self.project.notice(place, f"{fault.cause}, so it is read as text")
            self.evaluator.allowance += 5 * len(file.text)
            scope = Scope(origin, file.path, {})
            return self.evaluator.document(tree, scope), scope.names
        except RecursionError:
            raise InputError(file.shown, _TOO_DEEP) from None

    def remark(self, site: Site, text: str) -> None:
        self.project.notice(site.place, text)

    def _find(self, name: str, scope: Scope, site: Site) -> Path | None:
        """A name that starts with a slash is taken from the root, which is the nearest folder that has it."""
        folder = scope.path.parent
        if name.startswith("/"):
            name, tops = name.lstrip("/"), list(self.project.tops())
            roots = [f for f in self.project.path.parents if any(map(f.is_relative_to, tops))]
            folder = next((root for root in roots if os.path.isfile(root / name)), roots[0])
        return self.project.find(name, folder, site.place)

    def included(self, name: str, scope: Scope, site: Site) -> Content:
        contents = [Content()]
        path = self._find(name, scope, site)
        if path is not None and (path not in self._included or self.project.is_open(path)):
            self._included.add(path)
            self.project.include(path, site.place, lambda file: contents.append(self.run(file)[0]))
        return contents[-1]

    def imported(self, name: str, scope: Scope, site: Site) -> dict[str, Value] | None:
        """None for a package or a file that is not there."""
        if name.startswith("@"):
            self._packages[name] = None
            return None
        if (path := self._find(name, scope, site)) is None:
            return None
        if path not in self._modules:
            self.project.include(
                path, site.place, lambda file: self._modules.update({path: self.run(file)[1]})
            )
        return self._modules.get(path)

    def remark_on_unknowns(self) -> None:
        if (site := self.evaluator.first_unknown) is None:
            return
        names = [name for name, _ in self.evaluator.unknown.most_common()]
        more = f" and {len(names) - _NAMES_SHOWN} more" if names[_NAMES_SHOWN:] else ""
        why = f"packages are not read ({', '.join(self._packages)}), so " if self._packages else ""
        what = f"these names are unknowns: {', '.join(names[:_NAMES_SHOWN])}{more}"
        self.remark(site, f"{why}{what}; define them in a .typ file, and give it to --macros")
