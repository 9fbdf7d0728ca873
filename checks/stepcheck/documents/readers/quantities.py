r"""The numbers, angles and quantities of siunitx, as plain LaTeX such as `3\,\text{m/s}`."""

from __future__ import annotations

import re

from stepcheck.documents.readers.splicing import Parts, unknown
from stepcheck.documents.readers.tex import Cursor, Span

ARGUMENTS = {
    **dict.fromkeys(("num", "ang", "si", "unit", "numlist", "numproduct", "complexnum", "tablenum"), 1),
    **dict.fromkeys(("SI", "qty", "numrange", "SIlist", "qtylist", "qtyproduct", "complexqty"), 2),
    **dict.fromkeys(("SIrange", "qtyrange"), 3),
}


def _table(text: str) -> dict[str, str]:
    return dict(pair.split(":") for pair in text.split())


_PREFIXES = _table(
    "yocto:y zepto:z atto:a femto:f pico:p nano:n micro:µ milli:m centi:c deci:d deca:da deka:da hecto:h"
    " kilo:k mega:M giga:G tera:T peta:P exa:E zetta:Z yotta:Y kibi:Ki mebi:Mi gibi:Gi mu:µ"
)
_UNITS = _table(
    "metre:m meter:m second:s gram:g kilogram:kg ampere:A kelvin:K mole:mol candela:cd becquerel:Bq coulomb:C"
    " degreeCelsius:°C celsius:°C farad:F gray:Gy hertz:Hz henry:H joule:J katal:kat lumen:lm lux:lx newton:N"
    " ohm:Ω Omega:Ω pascal:Pa radian:rad siemens:S sievert:Sv steradian:sr tesla:T volt:V watt:W weber:Wb"
    " astronomicalunit:au bel:B dalton:Da day:d decibel:dB degree:° electronvolt:eV hectare:ha hour:h litre:L"
    " liter:L minute:min neper:Np tonne:t angstrom:Å percent:% arcminute:arcmin arcsecond:arcsec byte:B"
    " atomicmassunit:u um:µm us:µs ug:µg uA:µA uV:µV uF:µF uL:µL kohm:kΩ Mohm:MΩ"
)
_POWERS = {"square": "2", "cubic": "3", "squared": "2", "cubed": "3"}
_RAISED = str.maketrans("-0123456789.", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹·")
_UNIT_TOKEN = re.compile(
    r"(?:\^|\\(?P<how>tothe|raiseto))\s*(?:\{\s*(?P<power>-?[\d.]+)\s*\}|(?P<digit>-?\d))"
    r"|\\(?:of\s*\{[^{}]*\}|(?:highlight|color)\s*\{[^{}]*\}|cancel|text\w*|mathrm|cdot)"
    r"|\\(?P<name>[A-Za-z]+)|\\?(?P<literal>[^\W\d_]+|[/()%°])"
)
_NUMBER = re.compile(r"([-+]?)(\d+[.,]?\d*|[.,]\d+|\d{1,3}(?:,\d{3})+)?(?:[eEdD]([-+]?)0*(\d+))?")
_UNCERTAIN = re.compile(r"[\d.]\(\d|\+-|\\pm|±")
_BINDS_BEFORE = re.compile(r"(?:[/^_\d)÷]|\\div|\\(?:sqrt|ln|log|exp|sin|cos|tan))\s*\Z")
_BINDS_AFTER = re.compile(r"[\s{}]*[\^!]")


def is_number(text: str) -> bool:
    return bool(text.strip()) and _NUMBER.fullmatch("".join(text.split())) is not None


def quantity(name: str, start: int, cursor: Cursor) -> Parts | None:
    """Read the arguments of one of `ARGUMENTS`, which stands at `start`."""
    option = cursor.option()
    spans = [cursor.argument()]
    if name == "SI":
        cursor.option()  # A currency.
    spans += [cursor.argument() for _ in range(ARGUMENTS[name] - 1)]
    if None in spans or (first := spans[0]) is None:
        return None
    texts = [cursor.read(span) or "" for span in spans]
    if name in ("si", "unit"):
        # The units package gives the number as an option.
        given = option and name == "unit" and is_number(cursor.read(option) or "")
        return [*([option] if option and given else []), _unit(texts[0])]
    if name == "ang":
        return _angle(texts[0], first)
    if name not in ("num", "tablenum", "SI", "qty") or _UNCERTAIN.search(texts[0]):
        return [unknown(" ".join(texts))]
    parts = [*_number(texts[0], first), *map(_unit, texts[1:])]
    bound = _BINDS_BEFORE.search(cursor.text, max(start - 12, 0), start) or _BINDS_AFTER.match(
        cursor.text, cursor.position
    )
    is_figure = len(texts) == 1 and re.fullmatch(r"[\d.,\s]+", texts[0])
    if bound and not is_figure:
        return [r"\left(", *parts, r"\right)"]
    return ["{", *parts, "}"] if bound else parts


def _number(text: str, span: Span) -> Parts:
    plain = re.sub(r"\\,|[\s{}~]", "", text)
    found = _NUMBER.fullmatch(plain)
    if found is None:
        return [plain.replace("x", r"\times ")] if re.fullmatch(r"[\d.]+(?:x[\d.]+)+", plain) else [span]
    sign, digits, way, exponent = found.groups()
    if digits and not re.fullmatch(r"[1-9]\d{0,2}(?:,\d{3})+", digits):  # That has two readings.
        digits = digits.replace(",", ".")
    if exponent is None:
        return [span] if sign + (digits or "") == text else [sign + (digits or "")]
    return [sign + (rf"{digits}\times " if digits else "") + f"10^{{{way.strip('+')}{exponent}}}"]


def _angle(text: str, span: Span) -> Parts:
    if ";" not in text:
        return [*_number(text, span), r"^\circ"]
    parts = [part.strip().replace(",", ".") for part in text.split(";")]
    terms = [
        f"{part.lstrip('-')}{per}" for part, per in zip(parts, ("", "/60", "/3600"), strict=False) if part
    ]
    return ["-" * ("-" in text) + rf"\left({'+'.join(terms) or 0}\right)^\circ"]


def _unit(text: str) -> str:
    written = prefix = power = ""
    for token in _UNIT_TOKEN.finditer(text):
        name, literal, raised = token["name"], token["literal"], token["power"] or token["digit"]
        if name in ("square", "cubic") or token["how"] == "raiseto":
            power = raised or _POWERS[name]
        elif raised or name in _POWERS:
            written += (raised or _POWERS[name]).translate(_RAISED)
        elif name in _PREFIXES:
            prefix = _PREFIXES[name]
        elif name == "per" or literal in ("/", "(", ")"):
            written += literal or "/"
        elif name or literal:
            gap = " " * (written[-1:] not in "/(")
            written += gap + prefix + (literal or _UNITS.get(name, name)) + power.translate(_RAISED)
            prefix = power = ""
    if written in ("%", "°", ""):
        return {"%": r"\%", "°": r"^\circ", "": ""}[written]
    return r"\,\text{" + ("1" * written.startswith("/") + written).replace("%", r"\%") + "}"
