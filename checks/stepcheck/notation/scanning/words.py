"""Runs of letters: products such as `xy`, known words such as `sinx`, and words that are not mathematics."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from stepcheck.errors import NotationError
from stepcheck.notation.tokens import OPERAND_ENDS, Kind, Token
from stepcheck.notation.vocabulary import CALLS, FUNCTION_WORDS, GREEK, TYPED_WORDS

if TYPE_CHECKING:
    from stepcheck.notation.scanning.scanner import Scanner

_LETTERS = re.compile("[a-zA-Z]+")
_DIGITS = re.compile(r"[0-9]{1,99}(?![0-9]|\.[0-9])")
_LABEL = re.compile("[a-zA-Z]+[0-9]*|[0-9]{1,99}")
_BRACKET_NEXT = re.compile(r"\s*(?:\\left|\\[bB]igg?l?)?\s*(?:[(\[]|\\\{)")
_ARGUMENT_NEXT = re.compile(r"\s*[(\[{|^_\w]|\s*\\(?!cdot|times|right|le|ge|\\)")
_EVENT_NEXT = re.compile(r"[^)]{0,200}?(?:[=<>|≤≥]|\\(?:[lg]eq?|in|mid|text|cap|cup|neq?)\b)|\W*[A-Z]\W")
_SCRIPT_NEXT = re.compile(r"\s*[_^]")
_LOG_BASE = re.compile(r"(?:10|2)(?=\()")
_COMBINATIONS = re.compile(
    r"(?:\{\s*\}|\{(?=[_^]\w\}))?[_^](\w|\{[^{}]*\})\}?\s*(?:\\!)?(?:C|\\(?:mathrm|text)\{C\})\s*_"
)
_TIMES_TEN = re.compile(r"\s*10\s*(?:\^|\*\*|[⁰¹²³⁴-⁹⁻])")
_NUMBER_NEXT = re.compile(r"\s*[0-9]")
_COEFFICIENT_B = re.compile(r"(?<![a-z])b(?:sin|cos)")
_SHORT_WORDS = ("yes", "idk", "dne", "nan", "true", "all", "any", "the", "is", "if")
_ATAN2 = re.compile(r"2(?=\()")

_COMMON = ("sin", "cos", "tan", "cot", "sec", "csc", "exp", "log", "ln", "sqrt", "abs")
_INSIDE_RUNS = {
    word: meaning
    for word, meaning in TYPED_WORDS.items()
    if any(stem in word for stem in _COMMON) or word == "pi" or (word in GREEK and len(word) > 3)
}
"""Words that are found without a space around them, as in `2pir` and `xsinx`."""
_PIECE = re.compile("|".join([*sorted(_INSIDE_RUNS, key=len, reverse=True), "."]))
_WITHOUT_BACKSLASH = {word for word, meaning in _INSIDE_RUNS.items() if meaning[0] is Kind.FUNCTION}
_MOMENTS = ("Var", "Cov", "Pr", "var", "cov", "Corr", "Prob")


def scan_letters(scanner: Scanner) -> None:
    start = scanner.at
    run = scanner.take(_LETTERS)
    if run in _MOMENTS and scanner.peek(_BRACKET_NEXT) and (run != "Pr" or scanner.peek(_EVENT_NEXT)):
        scanner.emit(Kind.NAME, rf"\mathrm{{{run}}}", start)
    elif scanner.typed:
        _typed_run(scanner, run, start)
    elif len(run) == 1:
        scanner.emit(Kind.NAME, run, start)
    else:
        _latex_run(scanner, run, start)


def _latex_run(scanner: Scanner, run: str, start: int) -> None:
    called = len(run) > 2 and run in FUNCTION_WORDS and scanner.peek(_BRACKET_NEXT)
    if called or (run in _WITHOUT_BACKSLASH and scanner.peek(_ARGUMENT_NEXT)):
        scanner.emit(Kind.FUNCTION, FUNCTION_WORDS[run], start)
    elif scanner.lenient and (run in TYPED_WORDS or len(_PIECE.findall(run)) < len(run)):
        _typed_run(scanner, run, start)
    elif len(run) > 4 and _is_word(run) and not scanner.peek(_SCRIPT_NEXT):
        scanner.emit(Kind.NAME, rf"\mathrm{{{run}}}", start)
    else:
        _emit_pieces(scanner, list(run), start)


def _typed_run(scanner: Scanner, run: str, start: int) -> None:
    called = scanner.peek(_BRACKET_NEXT)
    lower = run.lower()
    if run == "atan" and scanner.take(_ATAN2):
        scanner.emit(Kind.FUNCTION, "atan2", start)
    elif run in ("x", "X") and _after_number(scanner) and scanner.peek(_NUMBER_NEXT):
        if not scanner.peek(_TIMES_TEN):
            raise NotationError("write * for times, ^ for a power or _ for a subscript", start, scanner.at)
        scanner.emit(Kind.TIMES, "×", start)
    elif run.startswith(("asin", "acos", "atan")) and _has_coefficient(scanner, run):
        _emit_pieces(scanner, ["a", *_PIECE.findall(run[1:])], start)
    elif run == "C" and _after_number(scanner) and not scanner.spaces and scanner.peek(_DIGITS):
        above = scanner.out.pop()
        below = Token(Kind.NUMBER, scanner.take(_DIGITS), start + 1, scanner.at)
        scanner.emit(Kind.CONSTRUCT, "binomial", above.start, [above], [below])
    elif run == "P" and _after_number(scanner) and not scanner.spaces and scanner.peek(_DIGITS):
        raise NotationError("write nPr(n, r) for permutations, or P_r for a name", start, scanner.at)
    elif run == "In" and called:
        raise NotationError("this has a capital I; the logarithm is ln, with a small L", start, scanner.at)
    elif run in ("re", "im") and called and "i" in _bracket_after(scanner):
        scanner.emit(Kind.FUNCTION, run.capitalize(), start)
    elif run == "deg" and _after_number(scanner) and not called:
        scanner.emit(Kind.POSTFIX, "°", start)
    elif run in TYPED_WORDS:
        scanner.emit(*TYPED_WORDS[run], start)
    elif lower in CALLS and called:
        scanner.emit(Kind.FUNCTION, lower, start)
    elif lower in FUNCTION_WORDS and (called or lower in _COMMON):
        scanner.emit(Kind.FUNCTION, FUNCTION_WORDS[lower], start)
    else:
        pieces = _PIECE.findall(run)
        loose = "".join(piece for piece in pieces if len(piece) == 1)
        is_long = len(loose) >= (3 if called or len(loose) < len(run) else 4)
        if (is_long and _is_word(loose)) or lower in _SHORT_WORDS or (len(run) > 1 and "o" in loose):
            raise NotationError(f"the word '{run[:40]}' is not understood", start, scanner.at)
        _emit_pieces(scanner, pieces, start)
    _attached_digits(scanner)


def _bracket_after(scanner: Scanner) -> str:
    return scanner.text[scanner.at : scanner.at + 200].partition(")")[0]


def _after_number(scanner: Scanner) -> bool:
    kinds = [token.kind for token in scanner.out[-2:]]
    return kinds[-1:] == [Kind.NUMBER] and kinds[0] is not Kind.SCRIPT


def _has_coefficient(scanner: Scanner, run: str) -> bool:
    """`asinx` and `asin(x) + bcos(x)` have a factor a, where `asin(x)` alone is the inverse sine."""
    return run not in TYPED_WORDS or bool(_COEFFICIENT_B.search(scanner.text[:999]))


def _is_word(letters: str) -> bool:
    """Products tend to be in alphabetical order (`abcd`), to lack vowels (`mgh`) or to mix cases (`nRT`)."""
    has_vowel = re.search("[aeiou]", letters.lower().removesuffix("e"))
    is_differential = re.search("d[a-z]d[a-z]|d[xt]$", letters)
    in_order = list(letters) == sorted(set(letters)) or re.fullmatch("[a-e]*i?[k-n]?[t-z]+", letters)
    return bool(has_vowel) and letters[1:].islower() and not (in_order or is_differential)


def _emit_pieces(scanner: Scanner, pieces: list[str], start: int) -> None:
    for piece in pieces:
        scanner.at = start + len(piece)
        scanner.emit(*_INSIDE_RUNS.get(piece, (Kind.NAME, piece)), start)
        start = scanner.at


def _attached_digits(scanner: Scanner) -> None:
    """`x1` has a subscript, and `log10(x)` a base."""
    last, start = scanner.out[-1], scanner.at
    is_name = last.kind is Kind.NAME and last.text != r"\pi"
    digits = scanner.take(_DIGITS if is_name else _LOG_BASE) if is_name or last.text == "log" else ""
    if not digits:
        return
    scanner.emit(Kind.SCRIPT, "_", start, [Token(Kind.NUMBER, digits, start, scanner.at)])


def scan_label(scanner: Scanner, start: int) -> bool:
    """A typed subscript takes a whole word or number: `v_max`, `x_12`."""
    first = scanner.at
    label = scanner.take(_LABEL)
    if not label:
        return False
    if label.isdigit():
        tokens = [Token(Kind.NUMBER, label, first, scanner.at)]
    elif len(label) > 2 and label not in GREEK:
        tokens = [Token(Kind.NAME, rf"\mathrm{{{label}}}", first, scanner.at)]
    elif label in GREEK:
        tokens = [Token(Kind.NAME, rf"\{label}", first, scanner.at)]
    else:
        kinds = [Kind.NUMBER if char.isdigit() else Kind.NAME for char in label]
        tokens = [Token(kind, label[i], first + i, first + i + 1) for i, kind in enumerate(kinds)]
    scanner.emit(Kind.SCRIPT, "_", start, tokens)
    return True


def scan_combinations(scanner: Scanner) -> bool:
    """`{}^nC_k` and `{}_nC_k`, if one starts here."""
    found = scanner.peek(_COMBINATIONS)
    follows_operand = scanner.out and scanner.out[-1].kind in (
        *OPERAND_ENDS,
        Kind.FUNCTION,
        Kind.BIG,
        Kind.INTEGRAL,
    )
    if found is None or (follows_operand and found[0][0] != "{"):
        return False
    scanner.at = found.end()
    parts = scanner.enclosed(*found.span(1)), scanner.argument()
    scanner.emit(Kind.CONSTRUCT, "binomial", found.start(), *parts)
    return True
