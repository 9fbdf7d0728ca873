"""Names whose meaning shows only when a question and its answer are seen together."""

from __future__ import annotations

import re

_GAMMA_CALLED = re.compile(r"(?<![\\a-zA-Z])gamma(?=\()")
_GAMMA = re.compile("gamma|γ")
_VARIANT = re.compile(r"\\var(epsilon|phi|theta|rho)(?![a-zA-Z])")
_PLAIN = {"epsilon": "ε", "phi": "φ", "theta": "θ", "rho": "ρ"}
_CONSTANT = re.compile(r"(?<=\+) ?(?:const(?:ant)?|\\(?:text|mathrm)\{const(?:ant|\.)?\})(?![a-zA-Z])")


def harmonised(*given: str) -> list[str]:
    r"""The texts with one spelling for each name. No other character moves.

    `gamma(n)` is the function unless gamma is a letter somewhere, and `\varphi` is `\phi` unless one
    text has both.

    >>> harmonised("n!", "gamma(n+1)"), harmonised("gamma x", "gamma(x)")
    (['n!', 'Gamma(n+1)'], ['gamma x', 'gamma(x)'])
    """
    texts = list(given)
    if not any(_GAMMA.search(_GAMMA_CALLED.sub("", text)) for text in texts):
        texts = [_GAMMA_CALLED.sub("Gamma", text) for text in texts]
    for name in {name for text in texts for name in _VARIANT.findall(text)}:
        variant, plain = rf"\var{name}", re.compile(rf"(?<!var){name}|{_PLAIN[name]}")
        apart = any(variant in text and plain.search(text) for text in texts)
        if not apart and any(map(plain.search, texts)):
            texts = [text.replace(variant, rf"\{name}   ") for text in texts]
    return [_CONSTANT.sub(lambda match: "C".ljust(len(match[0])), text) for text in texts]
