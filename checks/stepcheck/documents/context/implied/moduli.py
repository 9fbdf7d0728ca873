r"""The modulus of each link of `a \equiv b \equiv c \pmod n`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from stepcheck import notation
from stepcheck.documents.context.implied.model import Given, Modulus, Placed
from stepcheck.documents.structure.relations import EQUALS
from stepcheck.notation.tree import Node


def find(chains: Sequence[Placed]) -> Iterator[Given]:
    for _, chain in chains:
        modulus: Node | None = None
        for index in reversed(range(len(chain.relations) if "≡" in chain.relations else 0)):
            right, relation = chain.members[index + 1], chain.relations[index]
            if relation not in EQUALS or right is None or right.node is None:
                modulus = None
                continue
            modulus = notation.split_modulus(right.node)[1] or modulus
            if modulus is not None:
                yield Given(chain, index, Modulus((modulus,), (), f"mod {notation.canonical(modulus)}"))
