"""⟦1 2; 3 4⟧ in a passage is short for a `pmatrix`."""

import re

_MATRIX = re.compile(r"⟦(.*?)⟧")


def spelt(text):
    def matrix(found):
        rows = r" \\ ".join(" & ".join(row.split()) for row in found[1].split(";"))
        return rf"\begin{{pmatrix}} {rows} \end{{pmatrix}}"

    return _MATRIX.sub(matrix, text)
