import json

import pytest

from stepcheck.errors import InputError

LINES = ["# Title\n", "$$a\n", "=b$$"]


def notebook(source, **options):
    code = {"cell_type": "code", "source": ["'$x$'"], "outputs": [{"source": "$y$"}]}
    return json.dumps({"cells": [code, {"source": source, "cell_type": "markdown"}]}, **options)


@pytest.mark.parametrize("indent", [None, 1])
@pytest.mark.parametrize("source", [LINES, "".join(LINES)])
def test_lines_are_those_of_the_file(read, source, indent):
    text = notebook(source, indent=indent)
    found = read("a.ipynb", text)
    place, lines = found.formulas[0].place, text.split("\n")
    assert (found.latex, place.cell) == (["a=b"], 2)
    assert "$$a" in lines[place.line - 1]
    assert "=b$$" in lines[place.end_line - 1]


def test_macros_cross_cells_and_faults_do_not(read):
    cells = [{"cell_type": "markdown", "source": each} for each in [r"$\def\a{1}$", "$$x=y", 3, r"$$\a$$"]]
    found = read("a.ipynb", json.dumps({"cells": cells}))
    assert (found.latex, found.broken[0].place.cell) == (["1"], 2)
    assert found.messages == ["a.ipynb: cell 3 is malformed and was not read"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{\n"cells": [', "a.ipynb:2: .*not valid JSON"),
        ('{\n<<<<<<< HEAD\n"cells": []}', "merge conflict"),
        ("[]", "not a notebook"),
        ('{"cells": 1}', "not a notebook"),
        ("[" * 5000, "nested too deeply"),
    ],
    ids=["cut", "conflict", "list", "cells", "deep"],
)
def test_refusals(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read("a.ipynb", text)
