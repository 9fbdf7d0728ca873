r"""The SymPy names of symbols: plain where SymPy's printers know the form (`sigma_e`, `xbar`), else LaTeX."""

from __future__ import annotations

import re

from sympy.printing.latex import modifier_dict

from stepcheck.notation import tree
from stepcheck.notation.printing import canonical
from stepcheck.notation.tree import Node
from stepcheck.notation.vocabulary import GREEK

_MODIFIERS = {"bar": "bar", "hat": "hat", "tilde": "tilde", "vec": "vec", "dot": "dot", "ddot": "ddot"}
_MODIFIERS |= {"mathbf": "bold", "mathcal": "cal"}
_WRAPPED = re.compile(r"\\([a-z]+)\{(.+)\}")


def symbol_name(node: Node) -> str:
    return _plain(node) or canonical(node)


def _plain(node: Node) -> str | None:
    match node:
        case tree.Name(text):
            return _plain_letter(text)
        case tree.Subscript(tree.Name(text), index):
            base, label = _plain_letter(text), _plain_label(index)
            return f"{base}_{label}" if base and label else None
    return None


def _plain_letter(text: str) -> str | None:
    if len(text) == 1 or text[1:] in GREEK:
        return text.lstrip("\\")
    wrapped = _WRAPPED.fullmatch(text)
    if wrapped is None:
        return None
    command, inside = wrapped.groups()
    if command == "mathrm":
        return _plain_word(inside)
    letter = _plain_letter(inside) if command in _MODIFIERS and not inside.isdigit() else None
    return letter and letter + _MODIFIERS[command]


def _plain_word(word: str) -> str | None:
    """Not one that SymPy would print as something else, as it does `norm` and `Beta`."""
    is_special = word.lower().endswith(tuple(modifier_dict)) or word.lower() in GREEK
    return word if len(word) > 1 and word.isascii() and word.isalpha() and not is_special else None


def _plain_label(index: Node) -> str | None:
    match index:
        case tree.Number(text) if text.isdigit():
            return text
        case tree.Name(text):
            return _plain_letter(text)
        case tree.Product(factors, operators) if not any(operators):
            parts = [canonical(factor) for factor in factors]
            label = "".join(parts)
            is_plain = label.isalnum() and (_plain_word(label) or not label.isalpha())
            return label if is_plain else None
    return None
