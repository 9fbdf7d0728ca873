"""LaTeX that a derivation file types: a name, a quotation or a line of its model. It is shown, never run."""

from __future__ import annotations

import re

from latex2mathml.symbols_parser import convert_symbol

from stepcheck.errors import UsageError
from stepcheck.escaping import contained_latex
from stepcheck.results import Math

_TOKEN = re.compile(r"\\(?:begin|end)\{\w+\}|\\[A-Za-z]+|\\.|.", re.S)
_NO_FIX = r"a quote marks each change as \fix{printed}{corrected}, and needs at least one"
_ACCENTS = {r"\bar": "\u0304", r"\hat": "\u0302", r"\tilde": "\u0303", r"\dot": "\u0307"}
_FONTS = {r"\text", r"\operatorname", r"\mathrm", r"\mathbf", r"\mathbb", r"\mathcal"}
_WORDS = {
    **dict.fromkeys((r"\left", r"\right", r"\!", r"\limits"), ""),
    **dict.fromkeys((r"\,", r"\;", "\\ ", r"\quad", r"\qquad"), " "),
    r"\\": "; ",
    "&": ",",
    r"\{": "{",
    r"\}": "}",
    r"\|": "‖",
    r"\mid": "|",
    r"\iff": "<=>",
    r"\implies": "=>",
    r"\to": "->",
    r"\cdots": "...",
    r"\dots": "...",
}


def typed(latex: object, what: str) -> Math:
    r"""The formula, with a form for terminals.

    >>> typed(r"\mu_X(x) = \frac{\sigma^2}{2 e^{x}}", "a name").text
    'μ_X(x) = σ^2/(2 e^x)'
    """
    if not isinstance(latex, str):
        raise UsageError(f'{what} is a string of LaTeX, such as r"\\mu(x)", not {latex!r}')
    if not latex.isprintable() and re.search("[\a\b\f\r\t\v]", latex):
        raise UsageError(f'{what} holds a control character; write it as a raw string, r"..."')
    if contained_latex(latex) is None:
        raise UsageError(f"{what} must be one formula, with balanced braces and no dollar signs: {latex}")
    tokens = _TOKEN.findall(latex)[::-1]
    text = " ".join(_row(tokens).split())
    return Math(re.sub(r"(?<=[(\[]) | (?=[)\],;])", "", text), latex)


def quoted(latex: object) -> tuple[Math, Math]:
    r"""A formula as printed and as corrected, from one in which each change is `\fix{printed}{corrected}`.

    >>> [each.text for each in quoted(r"(a + b)^2 = a^2 \fix{}{+ 2 a b} + b^2")]
    ['(a + b)^2 = a^2 + b^2', '(a + b)^2 = a^2 + 2 a b + b^2']
    """
    tokens = _TOKEN.findall(typed(latex, "a quote").latex)[::-1]
    versions: tuple[list[str], list[str]] = ([], [])
    while tokens:
        token = tokens.pop()
        for version in versions:
            version += _group(tokens) if token == r"\fix" else [token]
    printed, corrected = (typed(_joined(version), "a quote") for version in versions)
    if printed == corrected:
        raise UsageError(_NO_FIX)
    return printed, corrected


def _group(tokens: list[str]) -> list[str]:
    if tokens[-1:] != ["{"]:
        raise UsageError(_NO_FIX)
    inside = [tokens.pop()]
    while inside.count("{") > inside.count("}"):
        inside.append(tokens.pop())
    return inside[1:-1]


def _joined(tokens: list[str]) -> str:
    """A command is kept apart from a letter that has come to stand after it."""
    pairs = zip(tokens, [*tokens[1:], ""], strict=False)
    return re.sub(" +", " ", "".join(a + " " * (a[1:].isalpha() and b.isalpha()) for a, b in pairs)).strip()


def _row(tokens: list[str]) -> str:
    """Up to the closing brace. The tokens are in reverse, so that the next one is popped."""
    pieces = []
    while tokens and tokens[-1] != "}":
        pieces.append(_item(tokens))
    del tokens[-1:]
    return "".join(pieces)


def _item(tokens: list[str]) -> str:
    token = tokens.pop()
    if token == "{":
        return _row(tokens)
    if token in ("^", "_"):
        return token + _enclosed(_argument(tokens), r"\w+|\S")
    if token in (r"\frac", r"\tfrac", r"\dfrac"):
        top, bottom = (_enclosed(_argument(tokens), r"[\w.^]+(\([^()]*\))?") for _ in range(2))
        factor = re.match(r" *(?!\\right|\\end|\\q?quad|\\approx|\\to)(\w|\(|\\[A-Za-z])", _ahead(tokens))
        return f"({top}/{bottom})" if factor else f"{top}/{bottom}"
    if token == r"\binom":
        return f"C({_argument(tokens)}, {_argument(tokens)})"
    if token == r"\sqrt":
        return f"sqrt({_argument(tokens)})"
    if token in _ACCENTS:
        return _argument(tokens) + _ACCENTS[token]
    if token in _FONTS:
        return _argument(tokens)
    if token.startswith((r"\begin", r"\end")):
        return "[" if token.startswith(r"\begin") else "]"
    if token in (r"\left", r"\right") and tokens[-1:] == ["."]:
        tokens.pop()
    if token in _WORDS or token[0] != "\\":
        return _WORDS.get(token, token)
    code = convert_symbol(token)
    return chr(int(code, 16)) if code else token[1:]


def _ahead(tokens: list[str]) -> str:
    return "".join(reversed(tokens[-3:]))


def _argument(tokens: list[str]) -> str:
    while tokens[-1:] == [" "]:
        tokens.pop()
    return _item(tokens) if tokens and tokens[-1] != "}" else ""


def _enclosed(text: str, simple: str) -> str:
    return text.strip() if re.fullmatch(simple, text.strip()) else f"({text.strip()})"
