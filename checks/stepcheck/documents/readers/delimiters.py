"""Find where a formula ends, so that a delimiter without a partner costs one formula at most."""

from __future__ import annotations

import re
from dataclasses import dataclass

from stepcheck.documents.readers.tex import DISPLAYS, PARAGRAPH, brace_partners

_INNER = "aligned|alignedat|gathered|split"
OPENER = rf"\$\$?|\\[\[(]|\\begin\s*\{{(?:{DISPLAYS}|math|{_INNER})\*?\}}"

_DOLLAR_STOPS = re.compile(
    rf"\$\$?|[{{}}]|\n[ \t]*(?=\n)|\\begin\s*\{{(?:{DISPLAYS})\*?\}}|\\(?:item|(?:sub)*section)\b|\\."
)
_SIMPLE = re.compile(r"(?:[^$\\{}\n]++|\\(?!begin|item|su|se)[^\n]|\{[^$\\{}\n]*+\}){0,200}+\$")
"""The rest of a formula that holds none of those stops."""
_DOUBLE_DOLLAR = re.compile(r"\\.|\$\$")
_BRACKETS = re.compile(r"\\(?:(?:begin|end)\s*\{[A-Za-z]+\*?\}|(?:sub)*section\b|chapter\b|.)|\$\$")
_DISPLAY_EDGE = re.compile(rf"\\(?:begin|end)\{{(?:{DISPLAYS})\*?\}}|\\[\[\]]|\$\$|\\\w*(?:section|chapter)")
_NOT_WORDS = re.compile(r"\\[A-Za-z]+|\{[^{}]*\}")
_WORDS = re.compile(r"\b[^\W\d_]{2,}+,? +[^\W\d_]{3,}|\b[^\W\d_]{3,}+,? +[^\W\d_]{2,}|\$")
_LINE_OF_WORDS = re.compile(r"\n[ \t]*+(?:#+ |[^\W\d_]{2,}+[,:.]?[ \t]*\n)")
_MATHS = re.compile(r"[=^_+<>]|\\(?:[dt]?frac|int|sum|sqrt|[lg]eq?|approx)\b|\A(?:\w|\\[A-Za-z]+)\Z")
_AMOUNT = re.compile(r" ?[-+]?[\d.,]*\d(?:[kKMB]|bn)?(?![\w^\\({])")
_LONGEST_LOOK = 5000


@dataclass(frozen=True)
class Found:
    """A formula's place in the text: `start:end` with its delimiters, and `low:high` without."""

    start: int
    low: int
    high: int
    end: int
    display: bool
    environment: str = ""
    fault: str | None = None
    plain: bool = False
    """It is arithmetic in running text."""
    gaps: tuple[tuple[int, int, int, int], ...] = ()
    """Where it breaks off for words: the start and the end of the delimiter on each side of them."""


def has_words(text: str) -> bool:
    """Whether text reads as prose, outside its commands and braces."""
    text = text[:_LONGEST_LOOK]
    for _ in range(3):
        text = _NOT_WORDS.sub("~", text)
    return bool(_WORDS.search(text) or _LINE_OF_WORDS.search(text))


def _is_maths(text: str) -> bool:
    return bool(_MATHS.search(text)) and not has_words(text) and not PARAGRAPH.search(text.strip())


class Delimiters:
    """In Markdown a dollar may be money, and a bracket after a backslash may be just a bracket."""

    def __init__(self, text: str, *, markdown: bool) -> None:
        self.text = text
        self.markdown = markdown
        self._paragraph: tuple[int, int, dict[int, int]] = 0, 0, {}
        """The last one whose braces were paired."""

    def _partner(self, brace: int) -> int | None:
        """Within its paragraph."""
        low, high, partners = self._paragraph
        if not low <= brace < high:
            gap = PARAGRAPH.search(self.text, brace)
            known = high if high <= brace else 0
            low = max(self.text.rfind("\n\n", known, brace), known)
            high = gap.start() if gap else len(self.text)
            partners = brace_partners(self.text[low:high], by_paragraph=True)
            self._paragraph = low, high, partners
        partner = partners.get(brace - low)
        return None if partner is None else low + partner

    def formula(self, start: int, low: int) -> Found | None:
        """The formula that `text[start:low]` opens; None if that is no delimiter after all."""
        opener = "".join(self.text[start:low].split())
        if opener == "$":
            return self._inline(start, low)
        if opener == "$$":
            return self._display(start, low)
        return self._bracketed(start, low, opener)

    def _inline(self, start: int, low: int) -> Found | None:
        high = self._next_dollar(low)
        if high is not None and not self._opens_another(low, high) and not self._is_money(start, high):
            return Found(start, low, high, high + 1, display=False)
        if self.markdown and not self._touches_maths(start, high):
            return None
        return self._unclosed(start, low, "$", display=False)

    def _touches_maths(self, dollar: int, following: int | None) -> bool:
        """Whether a lone dollar is the half of a pair, as opposed to money or a shell variable."""
        before = re.split(r"[\n$]", self.text[max(dollar - 200, 0) : dollar])[-1]
        after = self.text[dollar + 1 : min(following or len(self.text), dollar + 200)].partition("\n")[0]
        if after[:1].strip() and not _AMOUNT.match(after) and re.search(r"[=\\^]", after):
            return True
        return bool(
            re.search(r"[^\s\d(]", before[-1:]) and re.search(r"[=\\^]", before) and not _AMOUNT.match(after)
        )

    def _next_dollar(self, position: int) -> int | None:
        r"""Within the paragraph, and not in an inner group such as `\text{if $x$}`."""
        first = position
        if simple := _SIMPLE.match(self.text, position):
            return simple.end() - 1
        while found := _DOLLAR_STOPS.search(self.text, position):
            token, position = found[0], found.end()
            if token[0] == "$":
                return found.start()
            if token == "{":
                position = (self._partner(found.start()) or found.start()) + 1
            elif token == "}":
                if (partner := self._partner(found.start())) is not None and partner < first:
                    return None
            elif token[0] == "\n" or (len(token) > 2 and not self.markdown):
                return None
        return None

    def _opens_another(self, low: int, high: int) -> bool:
        """Whether the dollar at `high` starts the next formula rather than ends this one."""
        if not self.text[high - 1].isspace() and self.text[high - 2 : high] not in (" (", "\n(", "~("):
            return False
        if self.text.startswith("$$", high):
            return has_words(self.text[low:high]) or self.text[high - 1] == "\n"
        if self.text[low].isspace() and _is_maths(self.text[low:high]):
            return False  # The author pads formulas with blanks.
        rest = PARAGRAPH.split(self.text[high + 1 : high + _LONGEST_LOOK], maxsplit=1)[0].replace(r"\$", "")
        following, dollar, _ = rest.partition("$")
        if not dollar or following != following.strip() or following.startswith(tuple(".,;:)")):
            return False
        return rest.count("$") % 2 == 1 or _is_maths(following)

    def _is_money(self, start: int, high: int) -> bool:
        if not self.markdown:
            return False
        body = self.text[start + 1 : high]
        loose = body != body.strip()
        if self.text[start - 1 : start].isdigit() and not re.match(r"[\w\\^{(]", body):
            return True
        if _AMOUNT.match(body) and "\\" not in body:
            return self.text[high + 1 : high + 2].isdigit() or has_words(body) or (loose and _wordy(body))
        return has_words(body) and not re.search(r"[=\\^]", body)

    def _display(self, start: int, low: int) -> Found:
        high = self._next_double(low)
        if high is None or self._is_gap(low, high):
            return self._unclosed(start, low, "$$", display=True)
        return Found(start, low, high, high + 2, display=True)

    def _next_double(self, position: int) -> int | None:
        tokens = _DOUBLE_DOLLAR.finditer(self.text, position)
        return next((found.start() for found in tokens if found[0] == "$$"), None)

    def _is_gap(self, low: int, high: int) -> bool:
        """Whether the text up to the next `$$` runs on into what lies between two displays."""
        body = self.text[low:high]
        paragraphs = PARAGRAPH.split(body)
        if any(has_words(f"\n{paragraph}\n") for paragraph in paragraphs[1:]):
            return True
        if len(paragraphs) == 1 and not has_words(body):
            return False
        after = self._next_double(high + 2)
        following = "" if after is None else self.text[high + 2 : after]
        return _is_maths(following) and not PARAGRAPH.match(following.lstrip(" "))

    def _bracketed(self, start: int, low: int, opener: str) -> Found | None:
        name = opener.removeprefix(r"\begin{").rstrip("*}") if opener.endswith("}") else ""
        closer = opener.replace("begin", "end") if name else opener.translate(str.maketrans("[(", "])"))
        display = name != "math" and not opener.endswith("(")
        span = self._closer(low, opener[-2:] if not name else opener, closer[-2:] if not name else closer)
        if self.markdown and not name:
            body = self.text[low : span[0]] if span else self.text[low : low + 200].partition("\n\n")[0]
            if (display or not span) and not re.search(r"[=^_+<>\\]", body):
                return None
        if span is None:
            return self._unclosed(start, low, opener, display=display)
        return Found(start, low, span[0], span[1], display, name)

    def _closer(self, position: int, opener: str, closer: str) -> tuple[int, int] | None:
        doubled = self.markdown and self.text.startswith("\\" + opener, position - 3) and len(opener) == 2
        if doubled:
            end = self.text.find("\\" + closer, position, position + _LONGEST_LOOK)
            return (end, end + 3) if end >= 0 else None
        depth = 0
        for found in _BRACKETS.finditer(self.text, position):
            token = "".join(found[0].split())
            if token == closer and not depth:
                return found.span()
            if opener == r"\(" and token in (opener, closer):
                # One may stand inside another only through \text, and so within a closed group.
                depth += 1 if token == opener else -1
                if depth > 1 or (depth and self._outside_groups(position, found.start())):
                    return None
            elif token == opener or _DISPLAY_EDGE.fullmatch(token):
                return None
        return None

    def _outside_groups(self, start: int, position: int) -> bool:
        brace = self.text.rfind("{", start, position)
        return brace < 0 or (self._partner(brace) or -1) < position

    def _unclosed(self, start: int, low: int, opener: str, *, display: bool) -> Found:
        line = self.text[low : low + 80].partition("\n\n")[0]
        return Found(start, low, low + len(line), low, display, fault=f"{opener} is never closed")


def _wordy(body: str) -> bool:
    return bool(re.search(r"[^\W\d_]{2}", body)) and "=" not in body
