"""Formulas cut into statements, sides and signs."""

import pytest

from stepcheck.notation import canonical, parse_formula
from stepcheck.notation.tokens import MAX_ROWS


def outline(text):
    """Each statement as text, with ? for a side that was not read."""
    found = []
    for statement in parse_formula(text).statements:
        sides = [""] * statement.continues + [
            canonical(side.node) if side.node else "?" for side in statement.sides
        ]
        signs = ["", *(f" {sign.relation} " for sign in statement.signs)]
        found.append("".join(sign + side for sign, side in zip(signs, sides, strict=True)).strip())
    return found


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"a &= b \\[2mm] &\le c.", ["a = b <= c"]),
        (r"a &=& b \\ &=& c", ["a = b = c"]),
        (r"\begin{split} a &= b \\ \intertext{so} &= c \end{split}", ["a = b = c"]),
        (r"a &= b \\ -c &= d", ["a = b", "-c = d"]),
        (r"& x + y = 3 \\ & -x + y = 1", ["x + y = 3", "-x + y = 1"]),
        (r"& a + b \\ & - c \\ &= d", ["a + b - c = d"]),
        (r"a &= b + \\ & + c \\ &= d", ["a = b + c = d"]),
        (r"a &= b - \\ & - c", ["a = b - c"]),
        (r"a &= b && \text{by parts} \\ &\quad + c \\ &= d", ["a = b + c = d"]),
        (r"a &= \left( b \right. \\ & \left. + c \right) \\ & \cdot d", [r"a = (b + c) \cdot d"]),
        (r"a &= b \\ &\qquad (c + d) \\ &= e", ["a = b(c + d) = e"]),
        (r"a &= b \\ & c \\ &= d", ["a = ? = d"]),
        (r"a = \begin{aligned}[t] & b \\ & + c \end{aligned}", ["a = b + c"]),
        (r"a &= b \quad (x > 0) \\ &= c", ["a = b = c", "(x > 0)"]),
        (r"u &= a & v &= b \\ &= c & &= d", ["u = a = c", "v = b = d"]),
        (r"a = 1, b = 2; \quad c = 3", ["a = 1", "b = 2", "c = 3"]),
        (r"p = q \quad n = 0, 1, \dots", ["p = q", r"n = 0, 1, \cdots"]),
        (r"x \to 0+", ["x -> 0^{+}"]),
        ("a, b > 0", ["a, b > 0"]),
        (r"(2.3) \quad a = b \qquad (4)", ["(2.3)", "a = b", "(4)"]),
        (r"P(X = 1) = \sum_{i=1}^n p_i", [r"P(X = 1) = \sum_{i = 1}^{n} p_{i}"]),
        (r"\begin{cases} x + y = 1 \\ x = y \end{cases}", ["x + y = 1", "x = y"]),
        (r"60 \text{ min} = 1 \text{ hour}", [r"60 \text{ min } = 1 \text{ hour }"]),
        (r"a = \int \quad x \quad dx", [r"a = \int x \, \mathrm{d} x"]),
        (r"{\displaystyle \boxed{a = b}}", ["a = b"]),
        (r"a = b = \strange{c} = d = (e = f", ["a = b = ? = d = ? = f"]),
        ("a = = b", ["a = ? = b"]),
        (r"\quad", []),
    ],
)
def test_statements(text, expected):
    assert outline(text) == expected


def test_what_joins_statements():
    text = r"x^2 = 4 \iff x = 2 \text{ or } x = -2 \\ y = 1 \quad \text{where $z > 0$ is small}"
    statements = parse_formula(text).statements
    assert [each.joiner for each in statements] == ["", "<=>", "or", "row", "text"]
    assert [each.row for each in statements] == [0, 0, 0, 1, 1]
    assert (statements[-1].words, statements[-1].remark, statements[-1].aside) == ("where", "is small", True)


def test_ends_that_lead_to_other_formulas():
    formula = parse_formula("= a + b =")
    assert formula.statements[0].continues
    assert formula.dangling.relation == "="
    assert parse_formula("+ c = d").opens_with_operator
    assert not parse_formula("-c = d").opens_with_operator


def test_a_side_spans_its_decoration_and_a_sign_keeps_its_note():
    text = r"\textcolor{red}{a} + b \overset{(1)}{=} c + \boxed{d}, "
    (statement,) = parse_formula(text).statements
    assert [text[side.start : side.end] for side in statement.sides] == [
        r"\textcolor{red}{a} + b",
        r"c + \boxed{d}",
    ]
    assert statement.signs[0].note == "(1)"


def test_an_unread_side_says_where():
    text = r"a = b + \oops = c"
    error = parse_formula(text).statements[0].sides[1].error
    assert text[error.start : error.end] == r"\oops"


def test_rows_are_limited():
    (statement,) = parse_formula(r"a = b \\" * (MAX_ROWS + 1)).statements
    assert "rows" in statement.sides[0].error.cause
