"""The block structure of Markdown: code, quotes, headings and the fences of MyST and Quarto.

markdown-it-py parses the blocks. Its inline tokens and those of its mathematics plugins have no
offsets, and know nothing of a delimiter left open, so formulas are found in the text itself.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from functools import cache

from markdown_it import MarkdownIt
from markdown_it.rules_block import StateBlock
from markdown_it.token import Token

from stepcheck.documents.readers.blocks import Edge, block_kind
from stepcheck.documents.readers.delimiters import Found, has_words
from stepcheck.documents.readers.tex import DISPLAYS, Span, line_starts
from stepcheck.documents.source import BLOCK, BoundaryKind

_FRONT_MATTER = re.compile(
    r"\s*(---|\+\+\+)[ \t]*\n(?=[\w\"'#-]).*?\n(?:\1|\.\.\.)[ \t]*(?:\n|\Z)", re.DOTALL
)
_FENCE = re.compile(r"(`{3,}|~{3,}|:{3,})\s*(.*)")
_DIRECTIVE = re.compile(r"\{(?:prf:)?([\w-]+)[^}]*\}(.*)")
_ADMONITION = re.compile(r"(?:!!!|\?\?\?\+?|===) +[\w\"]")
_HOLDS_TEXT = re.compile(
    "admonition|attention|caution|danger|error|important|note|seealso|tip|warning|dropdown|toggle|margin"
    "|sidebar|aside|topic|card|div|container|epigraph|figure|table|list-table|tab-.*|grid.*|axiom|criterion"
    "|block2?|asis|only|glossary|pull-quote|highlights|hlist|observation|property|assumption|algorithm"
)
_MATH_FENCE = re.compile(r"(?:math|katex|\{math\}|\{=(?:la)?tex\})(?:\s|$)")
_CODE = re.compile(
    r"code.*|literalinclude|raw|r|R|python|julia|bash|sh|sql|ojs|js|css|verbatim|tikz|comment|cat"
)
_CHILD = re.compile(r"\bchild\s*=(.*)|^#\|\s*child:(.*(?:\n#\|\s*-.*)*)", re.MULTILINE)
_DOCUMENT = re.compile(r"""(?:(?<=["'])[^"'\n]+|[^\s"',\[(]+)\.(?:[RrQq]?md|markdown)\b""")
_OPTION = re.compile(r"[\s>]*:[\w-]+:")
_OPENS = re.compile(rf"\$\$|(?<!\\)\\\[|\\begin\{{(?:{DISPLAYS})\*?\}}")
_QUOTE = re.compile(r"(?:[ \t]*+(?:[-+*]|\d+[.)])(?= ))*+[ \t]*+>")
_LABEL = re.compile(r"[\s>]*:?(?:label|name):\s*[\"']?([^\s\"']+)")
_NUMBER = r"(?:\d{1,3}|[a-zA-Z]|[ivx]{2,5}|[IVX]{2,5}|#|@[\w-]*)"
# As in Pandoc, a capital with a full stop needs two blanks, since it may be an initial.
_MARKER = re.compile(
    rf"(?:\({_NUMBER}\)|(?![A-Z]\. \S|p\. \d){_NUMBER}[.)]|[:~]|(?P<footnote>\[\^[^\]\s]+\]:))(?:[ \t]+|$)"
)
_CHECKBOX = re.compile(r"[\s>]*(?:[-+*]|\d+[.)]) +\[([ xX])\] ")
_LONGEST_DISPLAY = 1000


@dataclass(frozen=True)
class Break:
    """A heading, or the edge of a block, at an offset."""

    offset: int
    title: str
    level: int = BLOCK
    kind: str = "section"
    closes: bool = False


@dataclass
class Layout:
    hidden: list[Span] = field(default_factory=list)
    """Code and markup, to be blanked."""
    displays: list[Found] = field(default_factory=list)
    breaks: list[Break] = field(default_factory=list)
    labels: dict[int, str] = field(default_factory=dict)
    """By the offset at which the display ends."""
    edges: list[Edge] = field(default_factory=list)
    includes: list[tuple[int, str]] = field(default_factory=list)
    """The documents that fences name."""
    scripts: list[Span] = field(default_factory=list)
    """Raw HTML, which may set up MathJax."""
    remarks: list[tuple[int, str]] = field(default_factory=list)
    front_matter: Span = (0, 0)


def layout_of(text: str, *, indented_code: bool, front_matter: bool) -> Layout:
    found = _FRONT_MATTER.match(text) if front_matter else None
    if found and not re.search(r"^[\w\"'-]+ ?[:=]", found[0], re.MULTILINE):
        found = None
    body = "\n" * found[0].count("\n") + text[found.end() :] if found else text
    reader = _Reader(text)
    for token in _parser(indented_code).parse(body, {"fences": []}):
        reader.take(token)
    if found:
        reader.layout.front_matter = found.span()
    return reader.layout


@cache
def _parser(indented_code: bool) -> MarkdownIt:
    parser = MarkdownIt("commonmark").disable(["inline", "text_join", "reference"])
    interrupts = ["paragraph", "blockquote", "list"]
    parser.block.ruler.before("fence", "container", _container, {"alt": interrupts})
    parser.block.ruler.before("lheading", "display", _display, {"alt": ["paragraph"]})
    parser.block.ruler.after("list", "pandoc_item", _pandoc_item, {"alt": ["paragraph"]})
    return parser if indented_code else parser.disable("code")


def _line(state: StateBlock, number: int) -> str:
    return state.src[state.bMarks[number] + state.tShift[number] : state.eMarks[number]].rstrip()


def _push(state: StateBlock, kind: str, start: int, end: int, info: str = "") -> None:
    token = state.push(kind, "", 0)
    token.map, token.info = [start, end], info
    state.line = end


def _container(state: StateBlock, start: int, end: int, silent: bool) -> bool:
    """A line that opens or closes a fence whose content is Markdown, not code."""
    line, fences = _line(state, start), state.env["fences"]
    if _ADMONITION.match(line):
        return silent or _indented(state, start, end)
    if not (found := _FENCE.fullmatch(line)):
        return False
    marker, info = found.groups()
    directive = _DIRECTIVE.match(info)
    if not info and fences and marker.startswith(fences[-1]):
        kind = "container_close"
    elif directive and (_HOLDS_TEXT.fullmatch(directive[1]) or block_kind(directive[1])):
        kind = "container_open"
    elif marker[0] == ":" and info:
        kind = "fence" if directive and re.match("math|code|include", directive[1]) else "container_open"
    else:
        return False
    if silent:
        return True
    last = start
    if kind == "fence":
        last = next((n for n in range(start + 1, end) if _line(state, n).startswith(marker)), end - 1)
    elif kind == "container_open":
        fences.append(marker)
    else:
        fences.pop()
    _push(state, kind, start, last + 1, info)
    return True


def _indented(state: StateBlock, start: int, end: int) -> bool:
    """An admonition of MkDocs, whose content is indented but is not code."""
    indent, state.blkIndent = state.blkIndent, state.sCount[start] + 4
    state.line = start + 1
    state.level += 1
    state.md.block.tokenize(state, start + 1, end)
    state.level -= 1
    state.blkIndent = indent
    return True


def _pandoc_item(state: StateBlock, start: int, end: int, silent: bool) -> bool:
    """An item such as `(a)`, `b.` or `(@)`, a definition or a footnote. What is indented under it is text."""
    if state.is_code_block(start) or not (found := _MARKER.match(_line(state, start))):
        return False
    if silent:  # A line of a paragraph may well begin with "(1)" or "x." by chance.
        listed = state.sCount[start] < state.blkIndent or state.src[state.eMarks[start - 1] - 1] in ":.?"
        return listed or bool(found["footnote"]) or found[0][0] in ":~"
    before = state.blkIndent, state.tShift[start], state.sCount[start]
    token = state.push("pandoc_item_open", "", 1)
    state.blkIndent = state.sCount[start] + min(found.end(), 4)
    state.tShift[start] += found.end()
    state.sCount[start] = state.blkIndent
    state.md.block.tokenize(state, start, end)
    state.blkIndent, state.tShift[start], state.sCount[start] = before
    state.line = max(state.line, start + 1)
    token.map, token.info = [start, state.line], "footnote" if found["footnote"] else ""
    state.push("pandoc_item_close", "", -1)
    return True


def _display(state: StateBlock, start: int, end: int, silent: bool) -> bool:
    """Keep the rows of a display from being taken for code, a quote, a list or a heading."""
    line = re.sub("`[^`]*`", "", _line(state, start))
    if not (found := _OPENS.search(line)):
        return False
    closer = {"$$": "$$", r"\[": r"\]"}.get(found[0]) or found[0].replace("begin", "end")
    if line.count("$$") % 2 == 0 if closer == "$$" else closer in line:
        return False
    for number in range(start + 1, min(end, start + _LONGEST_DISPLAY)):
        row = _line(state, number)
        if closer in row:
            if not silent:
                _push(state, "display", start, number + 1)
            return True
        after_gap = state.isEmpty(number - 1) and has_words(f"\n{row}\n")
        if after_gap or found[0] in row or _FENCE.match(row):
            break
    return False


class _Reader:
    """Turns tokens, which know lines, into offsets."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.starts = [0, *line_starts(text), len(text) + 1]
        self.content = self.starts[:]
        """Where each line starts after the quote marks that are known so far."""
        self.layout = Layout()
        self.blocks: list[str | None] = []
        self.heading: Token | None = None
        self.item_ends: list[Edge] = []
        self.lists: list[list[tuple[Edge, Edge, bool]]] = []
        """For each open list, the edges of its items that have a check box, and whether that is ticked."""

    def take(self, token: Token) -> None:
        if token.type.endswith("item_close"):
            self.layout.edges.append(self.item_ends.pop())
        elif token.type.endswith("list_close"):
            self._end_list()
        if token.map is None:
            return
        first, last = token.map
        if token.type.endswith("list_open"):
            self.lists.append([])
        elif token.type.endswith("item_open"):
            self._item(token, first, last)
        elif token.type == "code_block":
            self._hide(first, last)
            if _OPENS.match(self._row(first).strip()):
                self._remark(first, "this formula is indented so far that it is code, and was not checked")
        elif token.type == "fence":
            self._fence(token.info.strip(), first, last)
        elif token.type == "blockquote_open":
            self._quote(first, last)
        elif token.type.startswith("container"):
            self._container(token.info, first)
        elif token.type == "inline" and self.heading and not _OPENS.search(token.content):
            title = re.sub(r"\{[#.-][^{}]*\}$", "", " ".join(token.content[:300].split())).strip()
            self.layout.breaks.append(Break(self.starts[first], title, int(self.heading.tag[1])))
        self.heading = token if token.type == "heading_open" else None

    def _span(self, line: int) -> Span:
        return self.content[line], self.starts[line + 1] - 1

    def _row(self, line: int) -> str:
        return self.text[slice(*self._span(line))]

    def _hide(self, first: int, last: int) -> None:
        self.layout.hidden += [self._span(line) for line in range(first, last)]

    def _item(self, token: Token, first: int, last: int) -> None:
        while last > first + 1 and not self._row(last - 1).strip():
            last -= 1
        box = _CHECKBOX.match(self._row(first)) if token.type == "list_item_open" else None
        kind: BoundaryKind = "footnote" if token.info == "footnote" else "item"
        start, end = Edge(self.starts[first], kind), Edge(self._span(last - 1)[1], kind, closes=True)
        self.layout.edges.append(start)
        self.item_ends.append(end)
        if box:
            self.lists[-1].append((start, end, box[1] != " "))

    def _end_list(self) -> None:
        """Check boxes offer answers, of which the ticked ones are right."""
        boxes = self.lists.pop()
        kind: BoundaryKind = "wrong option" if any(ticked for _, _, ticked in boxes) else "option"
        for start, end, ticked in boxes:
            if not ticked:
                start.kind = end.kind = kind

    def _quote(self, first: int, last: int) -> None:
        for line in range(first, last):
            if found := _QUOTE.match(self.text, *self._span(line)):
                self.layout.hidden.append(found.span())
                self.content[line] = found.end()

    def _fence(self, info: str, first: int, last: int) -> None:
        closed = last - first > 1 and re.fullmatch(r"`{3,}|~{3,}|:{3,}", self._row(last - 1).strip())
        if not closed:
            self._remark(first, "this fence is never closed, so what follows was not checked")
        if not (found := _MATH_FENCE.match(info)) or not closed:
            self._code(info, first, last)
            self._hide(first, last)
            return
        top = first + 1
        if self._row(top).strip() == "---":  # The options may be a block of YAML.
            top = next((n + 1 for n in range(top + 1, last - 1) if self._row(n).strip() == "---"), top)
        while top < last - 1 and _OPTION.match(self._row(top)):
            top += 1
        label = next((each[1] for n in range(first + 1, top) if (each := _LABEL.match(self._row(n)))), "")
        self._hide(last - 1, last)
        argument = info[found.end() :].strip() if info.startswith("{math}") else ""
        if argument and top == last - 1:
            start = self.text.rfind(argument, *self._span(first))
            self.layout.hidden.append((self.content[first], start))
            self._hide(first + 1, top)
            end = start + len(argument)
            self.layout.displays.append(Found(start, start, end, end, display=True))
            self.layout.labels[end] = label
            return
        self._hide(first, top)
        low, high = self.starts[top], self.starts[last - 1]
        if not info.startswith("{=") and not self.text[low:high].lstrip().startswith("$"):
            self.layout.displays.append(Found(low, low, high, high, display=True))
            self.layout.labels[high] = label

    def _remark(self, line: int, text: str) -> None:
        self.layout.remarks.append((self.starts[line], text))

    def _code(self, info: str, first: int, last: int) -> None:
        """A fence whose text is not read may still name a document."""
        start, end = self.starts[first], self.starts[last]
        if info.startswith("{=html"):
            self.layout.scripts.append((start, end))
        if not (directive := _DIRECTIVE.match(info)):
            return
        body = self.text[start:end]
        if directive[1] == "include":
            if not re.search(r"^\s*:(?:literal|code|lang\w*):", body, re.MULTILINE):
                self.layout.includes.append((start, directive[2].strip()))
        elif directive[1] in ("r", "R") and (child := _CHILD.search(info) or _CHILD.search(body)):
            if not re.search(r"eval\s*[=:]\s*(?:F|false)", body):
                names = _DOCUMENT.findall(child[1] or child[2] or "")
                self.layout.includes += [(start, name) for name in names]
                if not names:
                    self._remark(first, "it takes R to tell which child document this is, so it was not read")
        elif not _CODE.fullmatch(directive[1]) and re.search(r"\$\$|\$[^$\n]*=[^$\n]*\$|\.\. math::", body):
            self._remark(first, f"the formulas in this {{{directive[1]}}} block were not checked")

    def _container(self, info: str, line: int) -> None:
        self._hide(line, line + 1)
        if not info:
            kind, title = self.blocks.pop(), ""
        else:
            directive = _DIRECTIVE.match(info)
            names = [directive[1]] if directive else re.findall(r"(?:^|[#.])([A-Za-z]+)", info)
            kind = next(filter(None, map(block_kind, names)), None)
            title = directive[2].strip() if directive else ""
            self.blocks.append(kind)
        if kind:
            self.layout.breaks.append(Break(self.starts[line], title, kind=kind, closes=not info))
