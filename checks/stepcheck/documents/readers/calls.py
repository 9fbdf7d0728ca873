"""A call of a macro: its arguments, and the text that it stands for."""

from __future__ import annotations

from collections.abc import Sequence

from stepcheck.documents.readers.frames import Builder, Frame
from stepcheck.documents.readers.macros import Macro
from stepcheck.documents.readers.tex import OVERLAY, Span, ends_in_word
from stepcheck.documents.source import Excerpt

Argument = Excerpt | str


class Call:
    def __init__(self, frames: Sequence[Frame], start: int) -> None:
        """The macro's name runs from `start` to the position of the last frame."""
        self._frames = frames
        self.name = frames[-1].excerpt.cut(start, frames[-1].position)
        self._ends = [self.name]
        """The name, and the last character of each argument."""
        self._overlay: Argument = ""

    def source(self) -> Frame:
        """Where the next argument is: a macro at the end of another's body takes it from outside."""
        return next(
            frame for frame in reversed(self._frames) if not frame.depth or frame.ahead() < len(frame.text)
        )

    def arguments(self, macro: Macro) -> list[Argument] | None:
        """None, with nothing read, if the call lacks one."""
        before = [(each, each.position) for each in self._frames[-self._frames[-1].depth - 1 :]]
        arguments = self._xparse(macro) if macro.parameters else self._classic(macro)
        if arguments is None:
            for each, position in before:
                each.position = position
        return arguments

    def taken(self, frame: Frame, span: Span) -> Excerpt:
        """An argument that has just been read."""
        self._ends.append(frame.excerpt.cut(frame.position - 1, frame.position))
        return frame.excerpt.cut(*span)

    def _xparse(self, macro: Macro) -> list[Argument] | None:
        arguments: list[Argument] = []
        for parameter in macro.parameters:
            frame = self.source()
            if (found := parameter.read(frame)) is None:
                return None
            arguments.append(_spaced(found) if isinstance(found, str) else self.taken(frame, found))
        return arguments

    def _classic(self, macro: Macro) -> list[Argument] | None:
        arguments: list[Argument] = []
        if macro.starred:
            self.source().take("*")
        if macro.prefix and not self.source().take(macro.prefix):
            return None
        for delimiter in [None] * (macro.default is not None) + [*macro.delimiters]:
            self._take_overlay(macro)
            frame = self.source()
            if delimiter is None:
                span = frame.option()
            else:
                span = frame.until(delimiter) if delimiter else frame.argument()
            if span is not None:
                arguments.append(self.taken(frame, span))
            elif delimiter is None:
                arguments.append(_spaced(macro.default or ""))
            else:
                return None
        self._take_overlay(macro)
        return [*arguments, self._overlay] if macro.overlay else arguments

    def _take_overlay(self, macro: Macro) -> None:
        """Beamer looks for the slides before, between and after the arguments."""
        if macro.overlay and (found := (frame := self.source()).match(OVERLAY)):
            self._overlay = self.taken(frame, found.span())

    def result(self, body: Sequence[str | int], arguments: Sequence[Argument]) -> Excerpt:
        """A body with the arguments in place. The body is mapped to the whole call."""
        origin = self.name.pieces[0].origin
        pieces = [piece for part in self._ends for piece in part.pieces if piece.origin is origin]
        extent = origin, min(piece.start for piece in pieces), max(piece.end for piece in pieces)
        result = Builder()
        for part in body:
            value = arguments[part] if isinstance(part, int) else part
            if isinstance(value, str):
                result.produce(value, *extent)
            else:
                result.add(value, called=True)
                if ends_in_word(value.text):
                    result.produce(" ", *extent)
        return result.excerpt()


def _spaced(text: str) -> str:
    return f"{text} " if ends_in_word(text) else text
