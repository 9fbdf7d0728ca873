"""Expand the author's macros, decide plain conditionals and follow includes, in one pass."""

from __future__ import annotations

import os
import re
from collections.abc import Hashable
from itertools import pairwise
from pathlib import Path
from typing import NoReturn

from stepcheck.documents.readers.calls import Call
from stepcheck.documents.readers.conditionals import TESTS, set_switch, value_of
from stepcheck.documents.readers.definitions import DEFINERS
from stepcheck.documents.readers.files import Files, TexFile, refuse_circle
from stepcheck.documents.readers.frames import Builder, Directives, Frame
from stepcheck.documents.readers.inclusion import INCLUDES, PACKAGES, wanted_by
from stepcheck.documents.readers.macros import Macros
from stepcheck.documents.readers.packages import load_package
from stepcheck.documents.readers.tex import DISPLAYS, Span, whole
from stepcheck.documents.source import Excerpt
from stepcheck.errors import InputError
from stepcheck.results import Place

MAX_DEPTH = 100
MAX_WORK = 300_000
"""What macros may produce, in pieces, beyond one for each character of the input."""
MAX_WORK_OF_CALL = 50_000
_CHARACTERS_PER_PIECE = 20

_TOKEN = re.compile(r"\\(?:(begin|end)\s*\{([^{}\\]{1,60})\}|[A-Za-z@]+|.)", re.DOTALL)
_EDGES = (r"\begin{document}", r"\end{document}")
_PRIMITIVES = {*DEFINERS, *TESTS, *INCLUDES, *PACKAGES, *_EDGES, r"\endinput", r"\@ifstar"}
_TAKES_TOKENS = {
    **dict.fromkeys((r"\frac", r"\dfrac", r"\tfrac", r"\cfrac", r"\binom", r"\dbinom", r"\tbinom"), 2),
    **dict.fromkeys((r"\sqrt", r"\overline", r"\bar", r"\hat", r"\widehat", r"\tilde", r"\vec"), 1),
}
_HOLDS_STEP = re.compile(rf"(?:\$|\\[\[(]|\\begin\{{(?:{DISPLAYS}))[^$]{{0,500}}?(?:=|\\[lg]eq?\b|\\approx)")
_HOLDS_MACROS = re.compile(r"macro|command|def|notation|preamble|symbol|shortcut|style|header", re.IGNORECASE)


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
        self._in_preamble = False
        self._past_preamble = False
        """Of a file that is read for its definitions alone."""

    def expand(self, excerpt: Excerpt) -> Excerpt:
        known = self.macros.known
        names = (
            rf"\{found[1]}{{{found[2]}}}" if found[1] else found[0] for found in _TOKEN.finditer(excerpt.text)
        )
        if not any(name in known or self._is_primitive(name) for name in names):
            return excerpt
        return self._run(Frame(excerpt))

    def expand_file(self, file: TexFile) -> Excerpt:
        return self._run(self._frame(file, silent=False))

    def learn(self, file: TexFile) -> None:
        """Take the definitions from a file. After a preamble, only files named for macros are followed."""
        self._run(self._frame(file, silent=True))

    def _frame(self, file: TexFile, *, silent: bool) -> Frame:
        frame = Frame(whole(file.origin), path=file.path)
        frame.silent = silent
        if not silent:
            frame.waiting.extend(sorted(file.directives))
            self.directives.expect(file.origin, file.directives)
        return frame

    def _run(self, first: Frame) -> Excerpt:
        self._frames, self._output, self._past_preamble = [first], Builder(), False
        while self._frames:
            self._read(self._frames[-1])
        return self._output.excerpt() if self._output.pieces else first.excerpt.cut(0, 0)

    def _read(self, frame: Frame) -> None:
        """Copy text up to the next command that means something here, and carry that out."""
        start, known = frame.position, self.macros.known
        for found in _TOKEN.finditer(frame.text, start):
            name = rf"\{found[1]}{{{found[2]}}}" if found[1] else found[0]
            if frame.restored:
                self._leave_groups(frame, found.start())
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
        self._leave_groups(self._frames.pop(), len(frame.text))

    def _leave_groups(self, frame: Frame, position: int) -> None:
        while frame.restored and frame.restored[-1][0] <= position:
            _, name, macro = frame.restored.pop()
            self.macros.known[name] = macro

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
        elif name in INCLUDES:
            return self._input(frame, name, start)
        elif name in PACKAGES:
            self._package(frame, name, start)
        elif name in _EDGES:
            return self._document_edge(frame, name)
        elif name == r"\endinput":
            self._end_input()
        elif name in TESTS or name == r"\@ifstar":
            return self._test(frame, name, start)
        else:
            return self._conditional(frame, name, start)
        return True

    def _skip(self, frame: Frame, end: int) -> None:
        self.directives.passed(frame, end, None)
        frame.position = max(end, frame.position)

    def _left_out(self, frame: Frame, span: Span, cause: str) -> None:
        if not frame.silent and (found := _HOLDS_STEP.search(frame.text, *span)):
            self.files.remark_once(_place(frame, found.start()), f"formulas that {cause} were not checked")

    def _branch(self) -> Hashable:
        return next(((frame, span) for frame in reversed(self._frames) if (span := frame.branch())), None)

    def _define(self, frame: Frame, name: str, start: int) -> bool:
        self.macros.branch, self.macros.replaced = self._branch(), None
        complete = DEFINERS[name](frame, self.macros)
        self.macros.branch = None
        if not complete and not frame.depth and frame.text.startswith("{", frame.ahead()):
            cause = f"a brace of this {name} is never closed, so the macro is not defined"
            self.files.remark(_place(frame, start), cause)
        lasting = name in (r"\gdef", r"\xdef") or frame.text.endswith(r"\global", 0, start)
        # In a preamble, the two ends of an environment stand in definitions and enclose nothing.
        lasting = lasting or frame.silent or self._in_preamble
        if self.macros.replaced and frame.path and not lasting and (end := frame.group_end(start)):
            frame.restored.append((end, *self.macros.replaced))
        return complete

    def _document_edge(self, frame: Frame, name: str) -> bool:
        if name == r"\end{document}":
            if self._branch() is None:
                self._skip(frame, len(frame.text))
            return True
        self._in_preamble, self._past_preamble = False, frame.silent
        return len(self._frames) > 1 or frame.silent  # That of the main file stays, to end the preamble.

    def _end_input(self) -> None:
        """Under a guard that is not decided, the rest of the file is read."""
        frame = next((each for each in reversed(self._frames) if each.path), None)
        if frame is None or frame.branch() or (frame is not self._frames[-1] and self._branch()):
            return
        self._left_out(frame, (frame.position, len(frame.text)), r"follow \endinput")
        self._skip(frame, len(frame.text))

    def _conditional(self, frame: Frame, name: str, start: int) -> bool:
        self.macros.branch = self._branch()
        is_switch = set_switch(name, self.macros)
        holds = None if is_switch else value_of(name, frame, self.macros)
        self.macros.branch = None
        if is_switch or not name.startswith(r"\if") or (ends := frame.branches.get(start)) is None:
            return is_switch
        if holds is None:
            offsets = [start, *(end for end, _ in ends)]
            frame.undecided += reversed(list(pairwise(offsets)))
            return False
        if frame.text.endswith(r"\unless", 0, start):
            holds = not holds
        frame.jumps[ends[-1][0]] = ends[-1][1]
        if name not in (r"\iffalse", r"\iftrue", r"\ifmmode"):  # Those stand for comments.
            span = (ends[0][0], ends[-1][0]) if holds else (frame.position, ends[0][0])
            self._left_out(frame, span, f"{name} switches off")
        if holds:
            frame.jumps[ends[0][0]] = ends[-1][1]
        else:
            self._skip(frame, ends[0][1])
        return True

    def _test(self, frame: Frame, name: str, start: int) -> bool:
        """A conditional whose branches are arguments."""
        call, test = Call(self._frames, start), TESTS.get(name)
        values = test.branches if test else (True, False)
        spans = [
            span for _ in range(len(values) + (test.operands if test else 0)) if (span := frame.argument())
        ]
        operands, branches = spans[: -len(values)], spans[-len(values) :]
        if len(branches) < len(values) or (test and len(operands) < test.operands):
            return False
        self.macros.branch = self._branch()
        holds = test.decide(self.macros, *map(frame.read, operands)) if test else call.source().take("*")
        self.macros.branch = None
        if holds is None:
            frame.undecided += [(low, high + 1) for low, high in reversed(branches)]
            return False
        kept = [
            call.taken(frame, span) for span, value in zip(branches, values, strict=True) if value == holds
        ]
        for span, value in zip(branches, values, strict=True):
            if value != holds and not name.startswith((r"\If", r"\@")):
                self._left_out(frame, span, f"{name} switches off")
        self._push(frame, name, start, call, call.result((" ", 0, " "), kept or [""]))
        return True

    def _input(self, frame: Frame, name: str, start: int) -> bool:
        if (wanted := wanted_by(name, frame, self.macros)) is None:
            return False
        current, place = self._current_file(), _place(frame, start)
        if wanted.name.startswith("|"):
            self.files.remark_once(place, "no command is run, so what such an \\input prints was not read")
            return True
        folder = next((each.folder for each in reversed(self._frames) if each.folder), None)
        first = folder or (current.parent if current and wanted.relative else None)
        path = self.files.find((f"{wanted.name}.tex", wanted.name), current, first)
        own = self.files.real_path
        if frame.silent and path and Path(os.path.realpath(path)) == own:
            for each in self._frames:  # What a main file defines after the chapter is not for it.
                each.position = len(each.text) if each.silent else each.position
        elif frame.silent and self._past_preamble:
            leads_here = path and own.is_relative_to(os.path.realpath(path.with_suffix("")))
            if path and (leads_here or _HOLDS_MACROS.search(path.name)):
                self._open(path, place, silent=True, imported=wanted.imported)
        elif path:
            self._open(path, place, silent=frame.silent, imported=wanted.imported)
        elif not wanted.optional:
            self.files.remark(place, f"cannot find {wanted.name}, so its formulas and macros were not read")
        return True

    def _package(self, frame: Frame, name: str, start: int) -> None:
        self._in_preamble |= name == r"\documentclass" and not frame.silent
        options = frame.read(frame.option())
        wanted = self.macros.spelt_out(frame.read(frame.group()) or "")
        if name == r"\documentclass" and wanted == "subfiles" and options:
            choices = [(f"{options}.tex", options)] if len(self._frames) == 1 else []
        else:
            choices = [(part.strip() + PACKAGES[name],) * 2 for part in wanted.split(",")]
        for names in reversed(choices):  # The last one opened is the first one read.
            path = self.files.find(names, self._current_file())
            if path is None:
                load_package(names[0][:-4], self.macros)
            elif (real := os.path.realpath(path)) not in self._loaded:
                self._loaded.add(real)
                if wanted == "subfiles":
                    self.files.folders.append(path.parent)
                if file := self.files.include(path, _place(frame, start)):
                    self._frames.append(self._frame(file, silent=True))

    def _current_file(self) -> Path | None:
        return next((frame.path for frame in reversed(self._frames) if frame.path), None)

    def _open(self, path: Path, place: Place, *, silent: bool, imported: bool) -> None:
        refuse_circle(path, [frame.path for frame in self._frames if frame.path], place)
        if file := self.files.include(path, place):
            self._frames.append(self._frame(file, silent=silent))
            self._frames[-1].folder = path.parent if imported else None

    def _expand_call(self, frame: Frame, name: str, start: int) -> bool:
        macro, call = self.macros.known[name], Call(self._frames, start)
        if (arguments := call.arguments(macro)) is None:
            return False
        for index, each in enumerate(() if macro.final else arguments):
            if index not in macro.body and not isinstance(each, str) and "=" in each.text:
                self._left_out(Frame(each), (0, len(each.text)), f"{name} leaves out")
        body = ("{", *macro.body, "}") if start in frame.arguments else macro.body
        self._push(frame, name, start, call, call.result(body, arguments), final=macro.final)
        return True

    def _push(
        self, frame: Frame, name: str, start: int, call: Call, result: Excerpt, *, final: bool = False
    ) -> None:
        if not frame.depth:
            self._call = name, call.name
            # A call may wrap a whole chapter, so its own length raises its allowance.
            self._call_limit = self._work + MAX_WORK_OF_CALL + frame.position - start
        self._charge(name, result, frame.depth)
        if final:
            self._output.add(result)
        else:
            self._frames.append(Frame(result, depth=frame.depth + 1))
            self._frames[-1].silent = frame.silent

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
