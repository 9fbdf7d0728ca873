"""Expand the author's macros, decide plain conditionals and follow includes, in one pass."""

from __future__ import annotations

import os
import re
from pathlib import Path
from typing import NoReturn

from stepcheck.documents.readers.conditionals import set_switch, value_of
from stepcheck.documents.readers.files import Files, TexFile
from stepcheck.documents.readers.frames import Builder, Directives, Frame
from stepcheck.documents.readers.macros import DEFINERS, Macro, Macros
from stepcheck.documents.readers.tex import ends_in_word, whole
from stepcheck.documents.source import Excerpt
from stepcheck.errors import InputError
from stepcheck.results import Place

MAX_DEPTH = 100
MAX_WORK = 300_000
"""What macros may produce, in pieces, beyond one for each character of the input."""
MAX_WORK_OF_CALL = 50_000
_CHARACTERS_PER_PIECE = 20

_TOKEN = re.compile(r"\\(?:(begin|end)\s*\{([^{}\\]{1,60})\}|[A-Za-z@]+|.)", re.DOTALL)
_INPUTS = {r"\input", r"\include", r"\subfile", r"\InputIfFileExists"}
_IMPORTS = {r"\import", r"\subimport", r"\inputfrom", r"\subinputfrom", r"\includefrom"}
_PACKAGES = {r"\usepackage": ".sty", r"\RequirePackage": ".sty", r"\documentclass": ".cls"}
_PRIMITIVES = {
    *DEFINERS,
    *_INPUTS,
    *_IMPORTS,
    *_PACKAGES,
    r"\begin{document}",
    r"\end{document}",
    r"\endinput",
}
_TAKES_TOKENS = {
    **dict.fromkeys((r"\frac", r"\dfrac", r"\tfrac", r"\cfrac", r"\binom", r"\dbinom", r"\tbinom"), 2),
    **dict.fromkeys((r"\sqrt", r"\overline", r"\bar", r"\hat", r"\widehat", r"\tilde", r"\vec"), 1),
}
_BARE_NAME = re.compile(r"[\w./-]+")


class Expander:
    """Macros stay defined from one call of `expand` to the next."""

    def __init__(self, files: Files) -> None:
        self.files = files
        self.macros = Macros()
        self.directives = Directives()
        self._frames: list[Frame] = []
        self._output = Builder()
        self._loaded: set[str] = set()
        self._work = self._call_limit = 0
        self._call: tuple[str, Excerpt] | None = None

    def expand(self, excerpt: Excerpt) -> Excerpt:
        return self._run(Frame(excerpt))

    def expand_file(self, file: TexFile) -> Excerpt:
        return self._run(self._frame(file, silent=False))

    def learn(self, file: TexFile) -> None:
        """Take the definitions from a file, or from its preamble if it has one."""
        self._run(self._frame(file, silent=True))

    def _frame(self, file: TexFile, *, silent: bool) -> Frame:
        frame = Frame(whole(file.origin), path=file.path)
        frame.silent = silent
        if not silent:
            frame.waiting.extend(sorted(file.directives))
            self.directives.expect(file.origin, file.directives)
        return frame

    def _run(self, first: Frame) -> Excerpt:
        self._frames, self._output = [first], Builder()
        while self._frames:
            self._read(self._frames[-1])
        return self._output.excerpt() if self._output.pieces else first.excerpt.cut(0, 0)

    def _read(self, frame: Frame) -> None:
        """Copy text up to the next command that means something here, and carry that out."""
        start, known = frame.position, self.macros.known
        for found in _TOKEN.finditer(frame.text, start):
            name = rf"\{found[1]}{{{found[2]}}}" if found[1] else found[0]
            if name in _TAKES_TOKENS:
                self._note_arguments(frame, found.end(), _TAKES_TOKENS[name])
            elif name in known or self._is_primitive(name) or found.start() in frame.jumps:
                self._copy(frame, start, found.start())
                frame.position = found.end()
                if not self._perform(frame, name, found.start()):
                    frame.position = found.end()
                    self._copy(frame, *found.span())
                return
        self._copy(frame, start, len(frame.text))
        self._frames.pop()

    def _is_primitive(self, name: str) -> bool:
        return name in _PRIMITIVES or name.startswith(r"\if") or name.endswith(("true", "false"))

    def _note_arguments(self, frame: Frame, position: int, count: int) -> None:
        frame.position = position
        frame.option()
        for _ in range(count):
            frame.arguments.add(frame.ahead())
            frame.argument()

    def _copy(self, frame: Frame, start: int, end: int) -> None:
        if frame.silent:
            return
        self.directives.passed(frame, start, self._output.size)
        if start < end:
            count = len(self._output.pieces)
            self._output.add(frame.excerpt.cut(start, end))
            self.directives.within(self._output.pieces[count:])

    def _perform(self, frame: Frame, name: str, start: int) -> bool:
        """False leaves the command in the text as it is."""
        if start in frame.jumps:
            self._skip(frame, frame.jumps[start])
        elif name in DEFINERS:
            return self._define(frame, name, start)
        elif name in self.macros.known:
            return not frame.silent and self._expand_call(frame, name, start)
        elif name in _INPUTS or name in _IMPORTS:
            return self._input(frame, name, start)
        elif name in _PACKAGES:
            self._package(frame, name, start)
        elif name in (r"\begin{document}", r"\end{document}", r"\endinput"):
            return self._document_edge(frame, name, start)
        else:
            return self._conditional(frame, name, start)
        return True

    def _skip(self, frame: Frame, end: int) -> None:
        self.directives.passed(frame, end, None)
        frame.position = max(end, frame.position)

    def _define(self, frame: Frame, name: str, start: int) -> bool:
        complete = DEFINERS[name](frame, self.macros)
        if not complete and not frame.depth and frame.text.startswith("{", frame.ahead()):
            cause = f"a brace of this {name} is never closed, so the macro is not defined"
            self.files.remark(_place(frame, start), cause)
        return complete

    def _document_edge(self, frame: Frame, name: str, start: int) -> bool:
        if name != r"\begin{document}" or frame.silent:
            self._skip(frame, len(frame.text))
            return True
        return len(self._frames) > 1  # That of the main file stays, to mark the end of the preamble.

    def _conditional(self, frame: Frame, name: str, start: int) -> bool:
        if set_switch(name, self.macros):
            return True
        holds = value_of(name, frame, self.macros)
        if holds is None or (ends := frame.branches.get(start)) is None:
            return False
        frame.jumps[ends[-1][0]] = ends[-1][1]
        if holds:
            frame.jumps[ends[0][0]] = ends[-1][1]
        else:
            self._skip(frame, ends[0][1])
        return True

    def _input(self, frame: Frame, name: str, start: int) -> bool:
        folder = frame.read(frame.group()) if name in _IMPORTS else ""
        wanted = frame.read(frame.group())
        if wanted is None and (bare := frame.match(_BARE_NAME)):
            wanted = bare[0]
        if wanted is None or folder is None:
            return False
        wanted = os.path.join(
            folder, _TOKEN.sub(lambda found: self.macros.plain(found[0]), wanted).strip('" ')
        )
        place = _place(frame, start)
        if path := self.files.find((f"{wanted}.tex", wanted), self._current_file()):
            self._open(path, place, silent=frame.silent)
        elif name != r"\InputIfFileExists":
            self.files.remark(place, f"cannot find {wanted}, so its formulas and macros were not read")
        return True

    def _package(self, frame: Frame, name: str, start: int) -> None:
        options, wanted = frame.read(frame.option()), frame.read(frame.group()) or ""
        if name == r"\documentclass" and wanted == "subfiles" and options:
            choices = [(f"{options}.tex", options)] if len(self._frames) == 1 else []
        else:
            choices = [(part.strip() + _PACKAGES[name],) * 2 for part in wanted.split(",")]
        for names in reversed(choices):  # The last one opened is the first one read.
            path = self.files.find(names, self._current_file())
            if path and (real := os.path.realpath(path)) not in self._loaded:
                self._loaded.add(real)
                if wanted == "subfiles":
                    self.files.folders.append(path.parent)
                if file := self.files.include(path, _place(frame, start)):
                    self._frames.append(self._frame(file, silent=True))

    def _current_file(self) -> Path | None:
        return next((frame.path for frame in reversed(self._frames) if frame.path), None)

    def _open(self, path: Path, place: Place, *, silent: bool) -> None:
        reading = [frame.path for frame in self._frames if frame.path]
        if any(os.path.samefile(path, other) for other in reading):
            circle = " -> ".join(each.name for each in [*reading, path])
            raise InputError(place.file, f"the includes are recursive: {circle}", place.line)
        if len(reading) > MAX_DEPTH:
            raise InputError(place.file, f"includes are nested more than {MAX_DEPTH} deep", place.line)
        if file := self.files.include(path, place):
            self._frames.append(self._frame(file, silent=silent))

    def _expand_call(self, frame: Frame, name: str, start: int) -> bool:
        macro = self.macros.known[name]
        call = [frame.excerpt.cut(start, frame.position)]
        before = [(each, each.position) for each in self._frames[-frame.depth - 1 :]]
        arguments = self._arguments(macro, call)
        if arguments is None:
            for each, position in before:
                each.position = position
            return False
        if not frame.depth:
            self._call = name, call[0]
            # A call may wrap a whole chapter, so its own length raises its allowance.
            self._call_limit = self._work + MAX_WORK_OF_CALL + frame.position - start
        result = _substituted(macro, arguments, call, braced=start in frame.arguments)
        self._charge(name, result, frame.depth)
        if macro.final:
            self._output.add(result)
        else:
            self._frames.append(Frame(result, depth=frame.depth + 1))
        return True

    def _arguments(self, macro: Macro, call: list[Excerpt]) -> list[Excerpt | str] | None:
        """Read a call's arguments, and add the last character of each to `call`."""
        arguments: list[Excerpt | str] = []
        if macro.starred:
            self._source().take("*")
        if macro.prefix and not self._source().take(macro.prefix):
            return None
        for delimiter in [None] * (macro.default is not None) + [*macro.delimiters]:
            frame = self._source()
            if delimiter is None:
                span = frame.option()
            else:
                span = frame.until(delimiter) if delimiter else frame.argument()
            if span is not None:
                arguments.append(frame.excerpt.cut(*span))
                call.append(frame.excerpt.cut(frame.position - 1, frame.position))
            elif delimiter is None:
                arguments.append(
                    f"{macro.default} " if ends_in_word(macro.default or "") else macro.default or ""
                )
            else:
                return None
        return arguments

    def _source(self) -> Frame:
        """Where the next argument is: a macro at the end of another's body takes it from outside."""
        return next(
            frame for frame in reversed(self._frames) if not frame.depth or frame.ahead() < len(frame.text)
        )

    def _charge(self, name: str, result: Excerpt, depth: int) -> None:
        self._work += len(result.pieces) + len(result.text) // _CHARACTERS_PER_PIECE
        if depth >= MAX_DEPTH:
            self._refuse(f"never ends: {name} is recursive, or macros are nested over {MAX_DEPTH} deep")
        if self._work > self._call_limit:
            self._refuse("produces too much text; is a macro recursive?")
        if self._work > MAX_WORK + self.files.size:
            self._refuse("passes the limit on the text that a document's macros may produce")

    def _refuse(self, cause: str) -> NoReturn:
        assert self._call is not None
        name, place = self._call[0], self._call[1].place()
        raise InputError(place.file, f"expanding {name} {cause}", place.line)


def _place(frame: Frame, start: int) -> Place:
    return frame.excerpt.place(start, start + 1)


def _substituted(
    macro: Macro, arguments: list[Excerpt | str], call: list[Excerpt], *, braced: bool
) -> Excerpt:
    """A macro's body with its arguments in place. The body is mapped to the whole call."""
    origin = call[0].pieces[0].origin
    pieces = [piece for part in call for piece in part.pieces if piece.origin is origin]
    extent = origin, min(piece.start for piece in pieces), max(piece.end for piece in pieces)
    result = Builder()
    for part in ("{", *macro.body, "}") if braced else macro.body:
        value = arguments[part] if isinstance(part, int) else part
        if isinstance(value, str):
            result.produce(value, *extent)
        else:
            result.add(value, called=True)
            if ends_in_word(value.text):
                result.produce(" ", *extent)
    return result.excerpt()
