"""Blank what a LaTeX file does not typeset as text: comments, verbatim code and pictures."""

from __future__ import annotations

import re

from stepcheck.documents.readers.tex import Span, blanked, comment_span, directive_in, line_starts
from stepcheck.documents.source import Directive, Origin
from stepcheck.results import Message

_HIDDEN = (
    "[BL]?[Vv]erbatim|lstlisting|minted|alltt|comment|filecontents|tcblisting|Sinput|Soutput|Highlighting"
    "|pycode|python|sageblock|sagesilent|luacode|algorithmic"
    "|tikzpicture|tikzcd|circuitikz|pgfpicture|pspicture|picture|asy|forest"
)
_TOKEN = re.compile(
    rf"""(?P<comment>%.*)
    | \\begin[ ]*\{{(?P<hidden>(?:{_HIDDEN})\*?)\}}
    | (?P<code>
        \\(?:url|href|path|nolinkurl|lstinline|mintinline\{{\w+\}})(?:\[[^]\n]{{0,200}}\])?\{{[^}}\n]{{0,2000}}\}}
      | \\(?:[vV]erb\*?|lstinline(?:\[[^]\n]{{0,200}}\])?|mintinline\{{\w+\}})
        (?P<fence>[^A-Za-z\s{{]).{{0,2000}}?(?P=fence)
      | [<>]\{{(?:\$|\\[()])(?:\\displaystyle[ ]?)?\}}  # A table column that is set as mathematics.
      )
    | \\[\\%]""",
    re.VERBOSE,
)


def without_comments(text: str, shown: str, messages: list[Message]) -> tuple[Origin, dict[int, Directive]]:
    """The file with those parts blanked, and its directives by offset."""
    raw = Origin(shown, text, line_starts(text))
    spans: list[Span] = []
    directives: dict[int, Directive] = {}
    never_closed: set[str] = set()
    position = 0
    while found := _TOKEN.search(text, position):
        start, position = found.span()
        if found["comment"]:
            spans.append(comment_span(text, start, position))
            if (said := directive_in(found[0])) is not None:
                directives[start] = Directive(said, raw.place(start, position))
        elif found["code"]:
            spans.append(found.span())
        elif (name := found["hidden"]) and name not in never_closed:
            closer = rf"\end{{{name}}}"
            if (end := text.find(closer, position)) >= 0:
                position = end + len(closer)
                spans.append(comment_span(text, start, position))
            else:
                never_closed.add(name)
                cause = rf"\begin{{{name}}} is never closed, so what follows is read as text"
                messages.append(Message(shown, raw.place(start, start).line, cause))
    return Origin(shown, blanked(text, spans), raw.breaks), directives
