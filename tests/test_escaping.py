import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from stepcheck.escaping import contained_latex, markdown_code, markdown_text, one_line

PARSER = MarkdownIt("commonmark").enable(["table", "strikethrough"])
TEXT = st.lists(st.sampled_from([*"ab1. )_*`\\[]()<>&#!|~$@-+=", "www.", "&lt;", "1. "]), min_size=1).map(
    "".join
)


def test_control_characters_are_spelt_out():
    assert one_line(" a\r\n  b\x1b[2J\u202eσ ") == r"a b\x1b[2J\u202eσ"


@settings(derandomize=True, database=None, deadline=None, max_examples=400)
@given(TEXT.filter(str.strip))
def test_markdown_reads_back_as_the_same_text(text):
    for write in (markdown_text, markdown_code):
        opening, inline, _ = PARSER.parse(write(text))
        assert opening.tag == "p"
        assert {child.type for child in inline.children} <= {"text", "code_inline"}
        shown = "".join(child.content for child in inline.children)
        assert shown.replace("`", "") == one_line(text).replace("`", "")


def test_a_quotation_in_backticks_becomes_code():
    assert markdown_text(r"write `a_1 * \b` for *c*, as in `d`.") == r"write `a_1 * \b` for \*c\*, as in `d`."


@pytest.mark.parametrize(
    "latex", ["x$ y $z", "{", "}{", r"\def\x{1}", r"\href{a}{b}", r"x \] y", "x\\", "`", " "]
)
def test_latex_that_could_act_outside_its_formula_is_refused(latex):
    assert contained_latex(latex) is None


def test_ordinary_latex_is_kept():
    assert (
        contained_latex("\\{5\\%\\} {a \\\\[2pt] b} \\delta % why\n \\label{a}\\ ")
        == r"\{5\%\} {a \\[2pt] b} \delta \;"
    )
