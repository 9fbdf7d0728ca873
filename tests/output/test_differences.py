import pytest

from stepcheck.output.differences import marked
from stepcheck.results import Math


@pytest.mark.parametrize(
    ("printed", "corrected", "expected"),
    [
        ("(n - 1) p", "(n + 1) p", (r"(n\boxed{-}1)p", r"(n\boxed{+}1)p")),
        (r"\frac{a^2}{2 r}", r"\frac{a^2}{2 s}", (r"\frac{a^{2}}{2\boxed{r}}", r"\frac{a^{2}}{2\boxed{s}}")),
        (r"\exp(r) t", r"\exp(r)^t", (r"\exp(r)\boxed{t}", r"\exp(r)^{\boxed{t}}")),
        (r"\frac12 x", r"\frac13 x", (r"\frac{1}{\boxed{2}}x", r"\frac{1}{\boxed{3}}x")),
        (r"\left(x\right)", r"\left(-x\right)", (r"\left(x\right)", r"\left(\boxed{-}x\right)")),
        (
            r"\begin{matrix} a \\ b \end{matrix}",
            r"\begin{matrix} a & 0 \\ b \end{matrix}",
            (r"\begin{matrix}a\\b\end{matrix}", r"\begin{matrix}a&\boxed{0}\\b\end{matrix}"),
        ),
        ("x + 1", "x+1", ("x+1", "x+1")),
        (r"\ownmacro a", r"\ownmacro b", (r"\ownmacroa", r"\ownmacrob")),
        ("{a", "b}", ("{a", "b}")),
    ],
)
def test_only_what_differs_is_boxed(printed, corrected, expected):
    versions = marked(Math("", printed), Math("", corrected))
    assert tuple(each.latex.replace(" ", "") for each in versions) == expected


def test_a_root_that_reaches_further_is_marked():
    assert all(r"\boxed" in each.latex for each in marked(Math("", r"\sqrt{n s}"), Math("", r"\sqrt{n} s")))


def test_the_text_is_marked_too():
    assert [each.text for each in marked(Math("2*r - x", "a"), Math("2*s - x", "b"))] == [
        "2*«r» - x",
        "2*«s» - x",
    ]
