"""The reading of Typst's mathematics, and the fixes written in it, put to Typst itself."""

import json
import random
import re

import pytest
import typst

from stepcheck import notation
from stepcheck.documents.readers.typst.symbols import SHORTHANDS, SYMBOLS
from stepcheck.errors import NotationError


def typeset(formulas, preamble=""):
    """Typst's own tree of each formula."""
    source = preamble + "".join(f"\n#metadata(${formula}$.body)<a>" for formula in formulas)
    return json.loads(typst.Compiler(source.encode(), ignore_system_fonts=True).query("<a>", field="value"))


def latex_of(tree):
    def group(key):
        return f"{{{latex_of(tree[key])}}}"

    match tree["func"]:
        case "sequence":
            return "".join(map(latex_of, tree["children"]))
        case "frac":
            return rf"\frac{group('num')}{group('denom')}"
        case "root":
            return rf"\sqrt{group('radicand')}"
        case "attach":
            primes = "'" * tree["tr"]["count"] if "tr" in tree else ""
            scripts = "".join(mark + group(key) for key, mark in (("b", "_"), ("t", "^")) if key in tree)
            return latex_of(tree["base"]) + primes + scripts
        case "primes":
            return "'" * tree["count"]
        case "op":
            return rf"\{tree['text']['text']}"
        case "lr":
            return latex_of(tree["body"])
    return tree.get("text", "").replace("−", "-").replace("π", r"\pi")


def in_order(latex):
    """With each subscript before its superscript, as the tree has them."""

    def group(start):
        depth = 0
        for end in range(start, len(latex)):
            depth += (latex[end] == "{") - (latex[end] == "}")
            if not depth:
                return end + 1

    for start in reversed(range(len(latex))):
        if latex[start] == "^" and latex.startswith("_", middle := group(start + 1)):
            end = group(middle + 1)
            latex = latex[:start] + latex[middle:end] + latex[start:middle] + latex[end:]
    return latex


def made_up(rng, depth):
    if not depth:
        return rng.choice(["x", "f", "2", "13", "1.5", "pi", "sin"])
    a, b = made_up(rng, depth - 1), made_up(rng, rng.randrange(depth))
    apart = " " * (a[-1].isalnum() and b[0].isalnum())
    forms = [f"{a}/{b}", f"{a} / {b}", f"{a}^{b}", f"{a}_{b}", f"{a}({b})", f"{a} ({b})", f"({a})", f"[{a}]"]
    return rng.choice([*forms, f"{a}{apart}{b}", f"{a} - {b}", f"{a}!", f"{a}'", f"√{a}", f"sqrt({a})"])


def test_what_binds_to_what_is_as_in_typst(read):
    rng = random.Random(1)
    formulas = [made_up(rng, 3) for _ in range(600)]
    formulas = [each for each in formulas if not re.search(r"[a-z](sqrt|pi|sin)", each)]
    ours = read("a.typ", "\n".join(f"${each}$" for each in formulas)).latex
    theirs = map(latex_of, typeset(formulas))
    assert len(formulas) > 500
    assert [
        (f, a, b) for f, a, b in zip(formulas, ours, theirs, strict=True) if in_order(a) != in_order(b)
    ] == []


def test_each_shorthand_is_one_symbol():
    assert {tree["func"] for tree in typeset(SHORTHANDS)} == {"symbol"}


def test_names_that_share_a_symbol_in_typst_share_it_here():
    former = re.compile(r"planck\.reduce|diff$|sect|angle\.[lr]$|(plus|times|dot)\.circle")
    names = [name for name in SYMBOLS if not former.match(name)]
    meanings = {}
    for name, tree in zip(names, typeset(names), strict=True):
        if tree["func"] == "symbol" and tree["text"].strip():
            meanings.setdefault(tree["text"], set()).add(SYMBOLS[name])
    assert len(meanings) > 180
    assert [each for each in meanings.values() if len(each) > 1] == []


PREAMBLE = "#let bf(x) = $bold(upright(#x))$\n#let half = $1/2$\n#let twice(x) = $(#x + #x)$\n#let n = 3\n"
PREAMBLE += "#let sq(x) = $#x^2$\n#let over(a, b) = $#a/#b$\n"
SIDES = [
    "2x + 1",
    "x^2/3 - 1/x^2",
    "(a + b)/(2 c) + f(x)/2",
    "sqrt(x) - root(3, 2 y) + √z",
    "sin(x)^2 + cos^2 x dot 2",
    "integral_0^1 x e^(-x) dif x",
    "sum_(k=1)^n k!/2^k",
    "vec(1, -2, 3 t) + 2 bf(v)",
    'mat(delim: "[", 1, 2; x, y/2)',
    "abs(x - 1) + lr((a + 2))^2",
    "half x + twice(y) - #n x",
    "sq(a) + sq((b + 1)) - over(2, x + y)",
    "4 + #box[$ 2/5 a $]",
    "frac(a, b + 1) + binom(n, 2) + x_1 x_2",
]


def edits(latex):
    for found in re.finditer(r"\\[a-z]+(?:\{[a-z]+matrix\})?|\\math\w+\{\w\}|(\d+|[a-z])|([-+])", latex):
        if latex[: found.start()].endswith((r"\mathbf{", r"\mathrm{", r"\mathrm{d} ", "_{")):
            continue
        old = found[0]
        news = (
            ["7", f"2 {old}", f"({old} + 1)", r"\frac{3}{4}", r"\pi ", f"({old})^{{2}}"] if found[1] else []
        )
        news += ["-" if old == "+" else "+", rf"{old} \sin(u) {old}"] if found[2] else []
        yield from (latex[: found.start()] + new + latex[found.end() :] for new in news)
    yield from (f"-{latex}", rf"{latex} + \frac{{x}}{{2}}", rf"\frac{{{latex}}}{{2}}", f"-({latex})")


def meaning(latex):
    try:
        return notation.canonical(notation.parse(latex, "latex"))
    except NotationError:
        return "".join(latex.split())


@pytest.mark.parametrize("side", SIDES)
def test_a_fix_compiles_and_reads_as_the_edit_that_was_checked(read, side):
    (formula,) = read("a.typ", f"{PREAMBLE}${side}$").formulas
    changed = [each for each in edits(formula.latex.text) if "^{2}^" not in each]
    fixes = [formula.latex.rewritten(0, len(formula.latex.text), each) for each in changed]
    assert len(typeset(fixes, PREAMBLE)) > 15
    again = read("b.typ", PREAMBLE + "\n".join(f"${fix}$" for fix in fixes)).formulas
    pairs = zip(fixes, changed, again, strict=True)
    assert [(fix, latex) for fix, latex, back in pairs if meaning(back.latex.text) != meaning(latex)] == []
