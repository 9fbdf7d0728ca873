"""Conditions built from known roots, so that the right verdict is known without solving anything."""

from hypothesis import given, settings
from hypothesis import strategies as st

from stepcheck.grading.marking import grade

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=40)
roots = st.lists(st.fractions(-4, 4, max_denominator=2), min_size=1, max_size=3)
small = st.integers(-3, 3)


def product(numbers):
    return "".join(f"(x-({number}))" for number in numbers)


@seeded
@given(roots, roots, st.sampled_from(["", "3", "(x^2+1)", "e^x"]))
def test_equations_are_the_same_just_when_their_roots_are(these, those, factor):
    for other in (those, these[::-1] + these[:1]):
        outcome = grade(f"{product(these)}=0", f"{factor}{product(other)}=0").outcome
        assert outcome == ("correct" if set(these) == set(other) else "incorrect")


@seeded
@given(roots, st.fractions(-4, 4, max_denominator=2))
def test_dividing_loses_just_a_root(these, pole):
    outcome = grade(f"{product(these)}=0", f"({product(these)})/(x-({pole}))=0").outcome
    assert outcome == ("incorrect" if pole in these else "correct")


@seeded
@given(small, small, small, st.sampled_from([-2, -1, 3]), st.sampled_from(["=", "<", ">="]))
def test_scaling_keeps_a_line_and_may_turn_a_half_plane(a, b, shift, scale, relation):
    answer = f"({scale})y-({scale * a})x{relation}{scale * b + shift}"
    same = shift == 0 and (relation == "=" or scale > 0)
    assert grade(f"y{relation}({a})x+({b})", answer).outcome == ("correct" if same else "incorrect")
