"""Reports built by hand, for the tests of every output format."""

from dataclasses import replace
from itertools import count

from stepcheck.results import (
    Counterexample,
    Fix,
    Math,
    Message,
    Outcome,
    Place,
    Plot,
    Report,
    Result,
    Role,
    Section,
    Step,
    Unchecked,
    Verdict,
    Work,
)

BOOK = Work("growth", "Notes on growth", "lecture notes")
XS = tuple(i / 10 for i in range(21))
SQUARE = Counterexample(
    ((Math("x", "x"), Math("1", "1")),),
    Math("4", "4"),
    Math("2", "2"),
    plot=Plot(Math("x", "x"), 1.0, XS, tuple((x + 1) ** 2 for x in XS), tuple(x * x + 1 for x in XS)),
)
_numbers = count()


def math(text, latex=None):
    return Math(text, text if latex is None else latex)


def result(verdict, lhs="a", rhs="b", *, line=1, file="notes.tex", reason="a reason", **more):
    """Each further keyword goes to whichever of Step, Outcome and Result has a field of that name."""

    def fields(kind):
        return {name: more.pop(name) for name in list(more) if name in kind.__dataclass_fields__}

    lhs, rhs = (side if isinstance(side, Math) else math(side) for side in (lhs, rhs))
    step = Step(f"{file}::{line}-{next(_numbers)}", Place(file, line, line + 1), lhs, math("="), rhs)
    outcome = Outcome(Verdict(verdict), reason, **fields(Outcome))
    return Result(replace(step, **fields(Step)), outcome, **more)


def slip(**more):
    defaults = {
        "line": 12,
        "reason": "the sides differ",
        "counterexample": SQUARE,
        "fix": Fix("rhs", math("x^2 + 2*x + 1", "x^2 + 2x + 1"), "add 2*x"),
        "reading": "(x + 1)^2 = x^2 + 1",
        "assumptions": (math("x > 0"),),
    }
    return result("refuted", "(x+1)^2", "x^2 + 1", **defaults | more)


def derivation(at="3.9", work=BOOK, name="scale"):
    """Working with an erratum in it, which still ends in the right answer."""
    section = Section(
        f"growth.py::{name}",
        "The scale function is a power law",
        "growth.py",
        5,
        "Diffusions",
        "The slip cancels in the ratio.",
        work.at(at),
        (Unchecked("The fitted rate is 0.3", "the data are not given"),),
    )
    shared = {"file": "growth.py", "section": section.id, "source": section.source}
    erratum = shared | {"erratum": f"{section.id}::erratum-1", "assumptions": (math("s > 0"),)}
    integral = math("Integral(z^(s - 1), (z, 1, n))", r"\int\limits_{1}^{n} z^{s - 1}\, dz")
    point = ((math("n"), math("2")), (math("s"), math("2")))
    steps = (
        result("tested", math("sigma^2", r"\sigma^{2}"), "v", line=7, points=40, digits=30, **shared),
        result(
            "refuted",
            integral,
            math("n^s - 1", "n^{s} - 1"),
            line=8,
            role=Role.PRINTED,
            note="the factor 1/s is missing",
            quote=math("S(n) = n^s - 1"),
            counterexample=Counterexample(point, math("3/2", r"\frac{3}{2}"), math("3")),
            known=True,
            **erratum,
        ),
        result(
            "proved",
            integral,
            math("(n^s - 1)/s", r"\frac{n^{s} - 1}{s}"),
            line=8,
            role=Role.CORRECTED,
            strategy="differentiation",
            quote=math("S(n) = (n^s - 1)/s", r"S(n) = \frac{n^s - 1}{s}"),
            **erratum,
        ),
        result("proved", "u", math("1/2", r"\frac{1}{2}"), line=9, role=Role.ANSWER, **shared),
    )
    return Report(steps, (section,))


def joined(*reports):
    names = ("steps", "sections", "errors", "notices")
    return Report(*(sum((getattr(report, name) for report in reports), ()) for name in names))


def everything():
    """A derivation, and a document with every verdict, a change, an error and a notice."""
    steps = (
        result("proved", "2(a+b)", "2a+2b", line=3, strategy="normal form"),
        result("assumed", math("lambda", r"\lambda"), "e^r", line=6, reason="a definition"),
        slip(),
        result("undecided", "F", "-kx", line=20, reason="missing context", change="it held before"),
        result("unread", r"\oddity{x}", "1", line=30, reason="unknown command"),
    )
    errors = (Message("broken.tex", 4, "the file includes itself"),)
    return joined(derivation(), Report(steps, (), errors, (Message("empty.md", None, "no mathematics"),)))


AWKWARD = (
    "</code></math></title><script>window.ran=1</script><img src=x onerror='window.ran=1'> \"&amp; "
    "[link](https://example.org) ![i](x.png) www.example.org @someone **b** `t` $x$ | # "
    "\x1b[31m\x07\x00\u202e\udcff\n::error::x\r\n```\n{0} %0A"
)


def awkward():
    """Markup and control characters in every field that a user can fill."""
    text, formula = AWKWARD, Math(AWKWARD, AWKWARD)
    typeset = Math(text, r"\text{<script>window.ran=1</script>} + \text{<img src=x>}")
    work = Work(text, text, text)
    section = Section(text, text, text, 1, text, text, work.at(text), (Unchecked(text, text),), (formula,))
    example = Counterexample(
        ((formula, formula),), formula, typeset, plot=replace(SQUARE.plot, variable=formula)
    )
    shared = {
        "file": text,
        "reason": text,
        "section": text,
        "note": text,
        "source": section.source,
        "assumptions": (formula,),
        "reading": text,
        "notes": (text,),
        "strategy": text,
        "instance": text,
    }
    wrong = shared | {"counterexample": example, "fix": Fix("lhs", formula, text)}
    steps = (
        result("refuted", formula, typeset, alert=text, change=text, **wrong),
        result("refuted", typeset, typeset, role=Role.PRINTED, erratum=text, known=True, **wrong),
        result("proved", formula, formula, role=Role.CORRECTED, erratum=text, **shared),
        result("proved", formula, formula, role=Role.ANSWER, **shared),
    )
    return Report(steps, (section,), (Message(text, 1, text),), (Message(text, None, text),))
