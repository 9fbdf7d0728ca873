"""The finer points of TeX's typesetting, which browsers leave to whoever writes the MathML."""

from __future__ import annotations

import contextlib
import unicodedata
from xml.etree.ElementTree import Element

_SEQUENCES = {"mrow", "mstyle", "msqrt", "mtd", "mphantom", "mpadded", "menclose"}
_SCRIPTED = {"msub", "msup", "msubsup", "munder", "mover", "munderover"}
_OPENING, _CLOSING = set("([{⟨⌊⌈"), set(")]}⟩⌋⌉")
_SIGNS = set("+−±∓")
# From the loosest to the tightest. Logic gets more room than the relations that it joins.
_ARROWS, _CONNECTIVES, _COMPARISONS = set("⟺⟹⇔⇒"), set("∧∨"), set("=<>≤≥≠≈")
_RELATIONS = _ARROWS | _CONNECTIVES | _COMPARISONS
_TALL = {"mfrac", "mtable", "munder", "munderover"}
_LARGE = set("∫∬∭∮∑∏⋃⋂")
_OPERATORS = set("⟸⟶⟼;:∼")
_ORDINARY = set("∞∂∇∅")
_BARS = set("|‖")
_LIMITS = {"lim", "max", "min", "sup", "inf"}
_STYLES = {"bold-script": "BOLD SCRIPT", "double-struck": "DOUBLE-STRUCK", "sans-serif": "SANS-SERIF"}
_SHORT_EM = 12


def polish(element: Element) -> None:
    """Adjust a tree in place: upright capitals, signs, space round function names, fences."""
    for child in element:
        polish(child)
    element[:] = [_unwrapped(child) for child in element]
    if element.tag in ("mi", "mn", "mo"):
        _polish_token(element)
    elif element.tag in _SEQUENCES:
        element[:] = _spaced(list(element))
        _relax_fences(element)
    elif element.tag == "msub" and element[0].text in _LIMITS:
        element.tag, element[0].tag = "munder", "mo"
        element[0].attrib.update(movablelimits="true", lspace="0", rspace="0")
    elif element.tag == "msup" and element[1].text in ("′", "″", "‴"):
        element.tag = "mrow"  # The character is small and raised already.
    elif element.tag == "mover" and element[1].text == "―":
        element.tag, element.attrib = "menclose", {"notation": "top"}  # No browser stretches this bar.
        del element[1]
    elif element.tag == "mover" and element[1].tag == "mo" and element[1].text in ("¯", "^", "~"):
        element.set("accent", "true")


def _unwrapped(element: Element) -> Element:
    """A row of one item is that item, but for an operator, whose braces take its spacing away."""
    single = element.tag == "mrow" and len(element) == 1 and not element.attrib
    return element[0] if single and element[0].tag != "mo" else element


def _polish_token(token: Element) -> None:
    text = token.text or ""
    # Browsers know no variant but "normal"; the others are characters of their own.
    if (variant := token.get("mathvariant", "normal")) != "normal":
        token.text = "".join(_styled(letter, variant) for letter in text)
        del token.attrib["mathvariant"]
    elif token.tag == "mo" and text.isalpha() and "movablelimits" not in token.attrib:
        token.tag = "mi"
        token.set("mathvariant", "normal")
    elif text in _ARROWS | _CONNECTIVES:
        room = "0.8em" if text in _ARROWS else "0.55em"
        token.tag, token.attrib = "mo", {"lspace": room, "rspace": room}
    elif text in _ORDINARY:
        token.tag, token.attrib = "mi", {"mathvariant": "normal"}
    elif text == "*":
        token.text = "∗"
    elif token.tag == "mi" and text in _OPERATORS:
        token.tag = "mo"
    elif token.tag == "mi" and len(text) == 1 and "Α" <= text <= "Ω":
        token.set("mathvariant", "normal")
    elif token.tag == "mo" and (text in _BARS or text in ("/", "")):
        token.attrib.update(lspace="0", rspace="0")


def _styled(letter: str, variant: str) -> str:
    name = unicodedata.name(letter, "")
    for word in ("LATIN ", "GREEK ", "LETTER "):
        name = name.replace(word, "")
    style = _STYLES.get(variant, variant.replace("-", " ").upper())
    for candidate in (f"MATHEMATICAL {style} {name}", f"{style} {name}"):
        with contextlib.suppress(KeyError):
            return unicodedata.lookup(candidate)
    return letter


def _relax_fences(row: Element) -> None:
    """Browsers pad a stretchy bracket, so one round low content is made an ordinary one."""
    fences = [item for item in row if item.tag == "mo" and item.get("stretchy") == "true"]
    if fences and not any(each.tag in _TALL or each.text in _LARGE for each in row.iter()):
        for fence in fences:
            fence.set("stretchy", "false")
            fence.attrib.pop("form", None)


def _spaced(items: list[Element]) -> list[Element]:
    spaced: list[Element] = []
    for before, item in zip([None, *items], items, strict=False):
        if before is not None:
            after_operator = before.tag == "mo" and before.text not in _CLOSING | _BARS | {"!"}
            if item.tag == "mo" and item.text in _SIGNS and after_operator:
                item.set("form", "prefix")
            opens = _first(item).text in _OPENING
            if (_is_name(before) and item.tag != "mo" and not opens) or (
                _is_name(item) and not after_operator and before.tag != "mspace"
            ):
                spaced.append(Element("mspace", width="0.167em"))
        spaced.append(item)
    return spaced


def _first(element: Element) -> Element:
    return _first(element[0]) if len(element) and element.tag in _SCRIPTED | {"mrow"} else element


def _is_name(element: Element) -> bool:
    """Whether it is `sin`, `Var`, `lim` or the like, with or without scripts."""
    base = element[0] if element.tag in _SCRIPTED else element
    return base.tag in ("mi", "mo") and len(base.text or "") > 1 and (base.text or "").isalpha()


def _row(items: list[Element]) -> Element:
    row = Element("mrow")
    row.extend(items)
    return row


def width(element: Element) -> float:
    """A rough width in em."""
    if not len(element):
        spaced = element.tag == "mo" and element.text in _SIGNS | _RELATIONS
        return 1.25 if spaced else 0.5 * len(element.text or "") or 0.2
    parts = [width(child) for child in element]
    if element.tag in ("mfrac", "mtable", "munder", "mover", "munderover"):
        return max(parts) + 0.3
    if element.tag in _SCRIPTED:
        return parts[0] + 0.7 * max(parts[1:])
    return sum(parts) + 0.8 * (element.tag in ("mtd", "msqrt"))


def clauses(pieces: list[Element]) -> list[list[Element]]:
    """Group the pieces of a row at its loosest relation, where a line had best break."""
    operators = {piece[0].text for piece in pieces[1:]}
    loosest = next((kind for kind in (_ARROWS, _CONNECTIVES, _COMPARISONS) if kind & operators), set())
    groups: list[list[Element]] = []
    for piece in pieces:
        if not groups or piece[0].text in loosest:
            groups.append([])
        groups[-1].append(piece)
    return groups


def split(row: Element) -> list[Element]:
    """Cut a long row before each sign and relation and between long factors. Browsers never do."""
    # A bare stretchy fence takes its size from the whole row.
    if width(row) <= _SHORT_EM or any(item.get("stretchy") == "true" for item in row):
        return [row] if len(row) else []
    pieces: list[list[Element]] = [[]]
    for item in row:
        breaks = item.tag == "mo" and item.text in _SIGNS | _RELATIONS and item.get("form") != "prefix"
        if breaks and pieces[-1]:
            item.set("form", "infix")
            pieces.append([])
        elif _is_long_bracket(item) and sum(map(width, pieces[-1])) > _SHORT_EM / 2:
            pieces.append([])
        pieces[-1].append(item)
    return list(map(_row, pieces))


def _is_long_bracket(item: Element) -> bool:
    return item.tag == "mrow" and _first(item).text in _OPENING and width(item) > _SHORT_EM / 2
