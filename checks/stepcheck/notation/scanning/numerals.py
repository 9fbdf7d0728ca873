"""Numbers, and whether a comma between digits is a decimal mark, groups thousands or makes a list."""

from __future__ import annotations

import re
from fractions import Fraction
from typing import TYPE_CHECKING

from stepcheck.errors import NotationError
from stepcheck.notation.tokens import MAX_DIGITS, Kind, Token

if TYPE_CHECKING:
    from stepcheck.notation.scanning.scanner import Scanner

_PLAIN = re.compile(r"[0-9]+(?:\.[0-9]+)?|\.[0-9]+")
_GROUPED = re.compile(
    r"[1-9][0-9]{0,2}(?:(?:(?:\\[,; ]|[~ \u202f\u2009\xa0]|,\\!)\s*[0-9]{3})+(?:\.[0-9]+)?"
    r"|(?:(?:,|\{,\})[0-9]{3})+\.[0-9]+|(?:\{,\}[0-9]{3}){2,}"
    r"|(?:\{,\}[0-9]{2})+\{,\}[0-9]{3}(?:\.[0-9]+)?|(?:,[0-9]{2})*,00,000)(?![0-9])"
)
"""In threes, or in twos before the last three as in India."""
_MILLIONS = re.compile(r"[1-9][0-9]{0,2}(?:,[0-9]{3}){2,}(?![0-9]|,[0-9])")
_POINTS = re.compile(r"[1-9][0-9]{0,2}(?:\.[0-9]{3})+(?![0-9]|[.,][0-9])")
_POINTS_AND_COMMA = re.compile(r"[1-9][0-9]{0,2}(?:\.[0-9]{3})+,[0-9]+(?![0-9]|[.,][0-9])")
_SURE_DECIMAL = re.compile(r"(?<![0-9,.(\[])0(?:,|\{,\})[0-9]{2}")
"""One `0,25` shows what the other commas of its formula are."""
_COMMA = re.compile(r"([0-9]+)(,|\{,\}|,\\!)([0-9]+)")
_LIST_GOES_ON = re.compile(r"\.[0-9]|,(?:[0-9a-zA-Z-]|\s*(?:\\[lc]?dots|\.\.\.|…))")
_MORE_DECIMALS = re.compile(r"(?:\\[,; ]\s*[0-9]{3,5}(?![0-9]))+(?:\\[,; ]\s*[0-9]{1,2}(?![0-9]))?")
_EXPONENT = re.compile(r"[eE][-+−]?[0-9]+(?![0-9]*\.[0-9])")
_REPEATING = re.compile(r"([0-9]{0,99})\.([0-9]{0,99})\\(?:overline|bar|dot)\s*(?:\{([0-9]{1,99})\}|([0-9]))")
_ENDS_SIDE = re.compile(r"\s*(?:$|[,.;)]|\\q?quad|\\\\|\\text)")
_ENDS_BRACKET = re.compile(r"\s*(?:\\[a-zA-Z]+\s*)?(?:[)\]]|\\?\})(?!\s*\^)")


def scan_number(scanner: Scanner) -> bool:
    """Scan a number, if one starts here."""
    start = scanner.at
    if repeating := scanner.peek(_REPEATING):
        _repeating_decimal(scanner, repeating)
        return True
    if scanner.text[start] == "." and _follows_operand(scanner):
        return False
    digits = _with_points(scanner) or _grouped(scanner) or _with_comma(scanner) or scanner.take(_PLAIN)
    if not digits:
        return False
    if "." in digits:
        digits += re.sub("[^0-9]", "", scanner.take(_MORE_DECIMALS))
    exponent = _exponent(scanner, digits)
    if len(digits) > MAX_DIGITS or len(exponent) > 6 or abs(int(exponent or 0)) > MAX_DIGITS:
        raise NotationError(f"this number has more than {MAX_DIGITS:,} digits", start, scanner.at)
    scanner.emit(Kind.NUMBER, f"{digits}e{exponent}" if exponent else digits, start)
    return True


def _follows_operand(scanner: Scanner) -> bool:
    """The point of `x.5` or `1.2.3` does not start a number."""
    last = scanner.out[-1] if scanner.out else None
    return last is not None and last.end == scanner.at and last.kind in (Kind.NUMBER, Kind.NAME, Kind.CLOSE)


def _exponent(scanner: Scanner, digits: str) -> str:
    """In LaTeX, `2e-1` is twice e less one; only `2.5e-10`, with a point, is in scientific notation."""
    found = scanner.peek(_EXPONENT)
    if found is None or not (scanner.typed or "." in digits):
        return ""
    return scanner.take(_EXPONENT)[1:].replace("−", "-").lstrip("+")


def _with_points(scanner: Scanner) -> str:
    """Where the comma is the decimal mark, `12.500` may have its thousands grouped."""
    if not scanner.brackets and scanner.decimal_comma and (both := scanner.take(_POINTS_AND_COMMA)):
        return both.replace(".", "").replace(",", ".")
    found = scanner.peek(_POINTS)
    if found is None or (
        found[0].count(".") == 1 and not (scanner.decimal_comma and found[0].endswith("00"))
    ):
        return ""
    scanner.at = found.end()
    return found[0].replace(".", "," if found[0].count(".") == 1 else "")


def _grouped(scanner: Scanner) -> str:
    found = scanner.peek(_GROUPED) or scanner.peek(_MILLIONS)
    if found is None:
        return ""
    is_exponent = scanner.out and scanner.out[-1].kind is Kind.SCRIPT and not scanner.out[-1].args
    if re.search("[ ~;]", found[0]) and r"\," not in found[0] and (scanner.brackets or is_exponent):
        return ""
    bare_comma = re.search("[0-9],[0-9]", found[0])
    if bare_comma and (scanner.brackets or scanner.decimal_comma is False) and ",0" not in found[0]:
        return ""
    scanner.at = found.end()
    return re.sub("[^0-9.]", "", found[0])


def _with_comma(scanner: Scanner) -> str:
    found = scanner.peek(_COMMA)
    if found is None or (found[2] == "," and _is_list(scanner, found)):
        return ""
    scanner.at = found.end()
    whole, _, part = found.groups()
    may_group = len(part) == 3 and len(whole) <= 3 and whole[0] != "0"
    decimal = scanner.decimal_comma or (may_group and _SURE_DECIMAL.search(scanner.text))
    return f"{whole},{part}" if may_group and not decimal else f"{whole}.{part}"


def _is_list(scanner: Scanner, found: re.Match[str]) -> bool:
    text, whole, part = scanner.text, found[1], found[3]
    if scanner.in_subscript or text[found.start() - 1 : found.start()] == ",":
        return True
    if len(part) > 1 and part[0] == "0":
        return False
    if scanner.decimal_comma is False or _LIST_GOES_ON.match(text, found.end()):
        return True
    last = scanner.out[-1].kind if scanner.out else None
    if scanner.brackets:
        is_pair = last is Kind.OPEN and len(part) == 1 and _ENDS_BRACKET.match(text, found.end())
        return not scanner.decimal_comma or bool(is_pair)
    counts_up = len(whole) == len(part) == 1 and int(part) == int(whole) + 1
    is_range = counts_up and last is Kind.RELATION and _ENDS_SIDE.match(text, found.end())
    return bool(is_range) and not scanner.decimal_comma


def _repeating_decimal(scanner: Scanner, found: re.Match[str]) -> None:
    fixed, period = found[2], found[3] or found[4]
    value = (int(found[1] + fixed or "0") + Fraction(int(period), 10 ** len(period) - 1)) / 10 ** len(fixed)
    scanner.at = found.end()
    parts = ([Token(Kind.NUMBER, str(part), *found.span())] for part in value.as_integer_ratio())
    scanner.emit(Kind.CONSTRUCT, "frac", found.start(), *parts)
