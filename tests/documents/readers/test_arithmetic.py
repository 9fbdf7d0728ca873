import pytest


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("so there are 18 x 3 = 55 jars.", r"18\times3=55"),
        ("In all 1,200 + 350 − 50 = 1,500.", "1,200+350-50=1,500"),
        ("That is (2 + 3) * 4 = 5 · 4 = 20, as before.", r"(2+3)\times4=5\cdot4=20"),
        ("The rest (12 - 5 = 7) stay.", "12-5=7"),
        ("- 10 ÷ 3 ≈ 3.33\n- more", r"10\div3\approx3.33"),
        ("Answers: (a) 100% - 25% = 75% of all", r"100\%-25\%=75\%"),
        ("1. 2^10 = 1024", "2^{10}=1024"),
        ("We get n = 6 x 7 = 42", r"6\times7=42"),
        ("On day 1 = 3 + 4 = 7", "3+4=7"),
        ("a share of: 3/4 = 75%.", r"3/4=75\%"),
        ("It costs $5 + $3 = $8.", "5+3=8"),
        ("It is **4 x 4 = 16** in all", r"4\times4=16"),
        ("It is 4 + 4 = **8**.", "4+4=8"),
        ("It is 4 +\n4 = 8 of them.", "4+4=8"),
        ("since 12 = 3 x 4.", r"12=3\times4"),
        (r"It is 18 $\times$ 3 = 54.", r"18\times3=54"),
        ("| 2 + 2 = 4 | 5 |\n|-|-|", "2+2=4"),
    ],
)
def test_arithmetic_is_a_formula(read, text, expected):
    found = read("a.md", text)
    assert (found.latex, found.formulas[0].plain) == ([expected], True)


PROSE = """Set 1 = yes and 2 = no.
On 2024-03-05 = 1 day, and 5/3/2024 = 2.
The score was 3-1 = 3 points.
Code 1 = 2-3 times a week, 2 = 4 - 6 times.
Marks of 90 - 100 = 4.0, or 80–89 = 3.0.
Since version 1.2.3 + 1 = 1.2.4
Call 555-0100 = 1.
Open 24/7 = 168 hours.
At 10:30 + 45 = 11:15
A screen of 1920x1080 = 2 megapixels.
In hex 0x10 = 16, and 007 + 1 = 8.
Solve 2x + 3 = 7, 2x -3 = 7 and y + 2 + 3 = 9.
Half of 4 + 6 = 5.
So 1 1/2 + 1/2 = 2, and 1 000 + 5 = 1 005.
So 2,5 + 1 = 3,5.
So 17 / 5 = 3 remainder 2, 17 / 5 = 3 r 2 and 7 / 2 = 3 1/2.
So 500 x 4000 = 2 million, 500 x 4 = 2k.
So 5 + 9 = 2 (mod 12), 5 + 9 = 2 mod 12.
So 1 / 3 = 0.33... and 2 x 3 = 3!
So 50 + 10% = 55, 3/4 x 100 = 75% and 4 x 25 = $1.
So 2 + 3 = 4 + y, log 10 + 1 = 2 and f(2 + 3) = 4.
Example 2 - 3 x 4 = 12
The slogan "2 + 2 = 5".
So `1 + 1 = 3` and $a$ 2 + 1 = 4.
Here 5 = 5, n = 30 and p = 0.05."""


@pytest.mark.parametrize("text", PROSE.splitlines())
def test_other_digits_stay_prose(read, text):
    assert not any(each.plain for each in read("a.md", text).formulas)


def test_latex_text_and_a_fix_in_its_own_signs(read):
    latex = read("a.tex", r"\begin{itemize}\item 20\% x 50 = 11.\end{itemize}").formulas[0].latex
    assert latex.rewritten(0, len(latex.text), latex.text.replace("11", "10")) == r"20\% x 50 = 10"
