import json
import random

import pytest

from stepcheck.documents.source import Boundary
from stepcheck.errors import InputError

MARKUP = r"""$ $ $$ $$ { } { } \[ \] \( \) \\ \ % # #1 [ ] & = a 5 ` ``` ```math ```{math} ```{note}
::: :::{math}
> - --- <!-- --> stepcheck: \begin{align} \end{align} \begin{proof} \end{proof} \begin{document} \item
\begin{verbatim} \section \intertext{ \text{ \def\m \def\m#1{#1} \newcommand \m \m \let \iffalse \iftrue
\else \fi \input \frac \ensuremath \newenvironment {math} \verb \usepackage é
(a) b. [^1]: : | |-| <td> </table> ^[ \begin{tabular} \end{tabular} \choice \footnote{ \begin{frame}
\only<2> \alt<+-> \uncover \onslide \pause \num \SI \qty \per \ang ; `r ( ) 2 x + \ifdefined
\endinput \ifthenelse \IfValueTF \@ifstar \NewDocumentCommand {som} \usepackage{physics} \mqty \eval"""
FRAGMENTS = [*MARKUP.split(), "\n", "\n", "\n", "\n\n", " ", "    ", "\t", "some words", "!!! note\n"]


@pytest.mark.parametrize("name", ["a.md", "a.tex", "a.ipynb"])
def test_any_text_is_read_or_refused(read, name):
    draw = random.Random(1)
    for _ in range(500):
        text = "".join(draw.choices(FRAGMENTS, k=draw.randrange(30)))
        if name == "a.ipynb":
            text = json.dumps(
                {"cells": [{"cell_type": "markdown", "source": text.splitlines(True)}]}, indent=1
            )
        try:
            found = read(name, text)
        except InputError:
            continue
        for item in found.source.items:
            assert 1 <= item.place.line <= item.place.end_line <= text.count("\n") + 1, text
        opened = []
        for each in (item for item in found.source.items if isinstance(item, Boundary)):
            assert opened.pop() == each.kind if each.closes else not opened.append(each.kind), text
        assert not opened, text
        for formula in found.formulas:
            latex = formula.latex
            assert latex.rewritten(0, len(latex.text), latex.text) == latex.written(), text
