import pytest

MACROS = (
    r"\def\half{\frac12}\def\sq#1{#1\cdot#1}\def\D#1{\frac{d#1}{dx}}\def\id#1{#1}\def\eq#1{\[#1\]}" + "\n"
)


def side(read, body):
    latex = read("a.tex", MACROS + body).formulas[0].latex
    return latex, latex.text.index("=") + 1, len(latex.text)


@pytest.mark.parametrize(
    "written", [r"\half x", r"\D{\half} + 1", r"1 + \id{x}", r"\id{x} + 1", r"\sq{\D y}", r"x + \D{\id{y}}"]
)
@pytest.mark.parametrize("around", ["$y = {}$", r"\eq{{y = {}}}"])
def test_a_side_is_shown_as_it_was_written(read, written, around):
    latex, start, end = side(read, around.format(written))
    assert latex.written(start, end) == written


@pytest.mark.parametrize(
    ("written", "old", "new", "fixed"),
    [
        (r"\half + x", "+", "-", r"\half - x"),
        (r"\D{x^2} + \half", "^2", "^3", r"\D{x^3} + \half"),
        (r"\half + \D{y}", "12", "13", r"\frac13 + \D{y}"),
        (r"\sq{a} + \half", r"a\cdot", r"b\cdot", r"b\cdot a + \half"),
        (r"\half x", " x", " x + 1", r"\half x + 1"),
        (r"x + \half", "x", "-x", r"-x + \half"),
        (r"\half x", r"\frac", r"-\frac", r"-\half x"),
        (r"x + \half", "12", "12 y", r"x + \half y"),
        (r"x \half", "12", "12y", r"x \half y"),
        (r"x + \half", "x + ", "", r"\half"),
    ],
)
def test_a_fix_keeps_the_authors_macros(read, written, old, new, fixed):
    latex, start, end = side(read, f"$y = {written}$")
    assert latex.rewritten(start, end, latex.text[start:end].replace(old, new)) == fixed


def test_lines_within_an_argument(read):
    latex, start, end = side(read, "\\eq{y % note\n=\n\\half\n+ x\n}")
    place = latex.place(start, end)
    assert (place.line, place.end_line, latex.written()) == (4, 5, r"y = \half + x")
