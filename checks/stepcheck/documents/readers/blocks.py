"""The names that authors give to theorem-like blocks, and the edges of other pieces of layout."""

from __future__ import annotations

from dataclasses import dataclass

from stepcheck.documents.source import BoundaryKind

_SPELLINGS = {
    "theorem": "thm theo teorema satz stelling",
    "lemma": "lem",
    "corollary": "cor coro corol",
    "proposition": "prop prp",
    "conjecture": "conj cnj",
    "definition": "def defn defi dfn",
    "example": "eg ex exa exm exmp exemple ejemplo beispiel",
    "exercise": "exr exer exo exercice ejercicio aufgabe",
    "question": "ques questions",
    "problem": "prob",
    "solution": "sol soln solutionorbox solutionorlines",
    "answer": "ans",
    "hint": "",
    "proof": "pf prf",
    "remark": "rem rmk",
}
_KINDS = {name: kind for kind, names in _SPELLINGS.items() for name in (kind, *names.split())}


def block_kind(name: str) -> str | None:
    """The usual name for a block, such as "theorem" for `thm` or `mytheorem`; None if it has none."""
    name = name.lower().rstrip("*")
    return _KINDS.get(name) or next((kind for kind in _SPELLINGS if kind in name), None)


@dataclass
class Edge:
    """A boundary, at an offset."""

    offset: int
    kind: BoundaryKind
    closes: bool = False
