"""Writes docs/theory.md from the signatures and docstrings of stepcheck.theory.

python tests/theory_page.py
"""

import importlib
import inspect
import pkgutil
from pathlib import Path

from stepcheck import theory

PAGE = Path(__file__).parents[1] / "docs" / "theory.md"
OPENING = """\
# The theory library

<!-- Written by tests/theory_page.py from the docstrings. -->

The modules of `stepcheck.theory` compute a model's properties from their definitions, so that a step of a
[derivation file](derivation-files.md) compares what the model gives with what a text prints. Arguments
are SymPy objects or numbers, whose decimals are exact. Those after a `*` are given by keyword.

```python
from sympy import Symbol, exp, log, oo, symbols
from stepcheck import derivation
from stepcheck.theory.diffusions import Diffusion

n, r, sigma = symbols("n r sigma", positive=True)
x = Symbol("x", real=True)


@derivation
def geometric_growth(d):
    \"""Noise lowers the growth rate of ln N, and with it the chance of never falling to N = 1.\"""
    process = Diffusion(n, drift=r * n, variance=sigma**2 * n**2)
    s = r - sigma**2 / 2
    d.model(process, r"X = \\ln N", {"s": s})
    logged = process.transform(log(n), x)
    d.equal(logged.drift, s, name=r"\\mu_X(x)")
    d.assume(s > 0, x > 0)
    extinction = logged.absorption_probability(0, oo, at="lower", start=0)
    d.equal(extinction, exp(-2 * s * x / sigma**2), name="1 - u(x)")
```
"""


def modules():
    names = [each.name for each in pkgutil.iter_modules(theory.__path__) if each.name[0] != "_"]
    return [importlib.import_module(f"stepcheck.theory.{name}") for name in names]


def members(module):
    """The public classes and functions that a module defines, in order."""
    public = (each for name, each in vars(module).items() if name[0] != "_")
    return [each for each in public if getattr(each, "__module__", None) == module.__name__]


def words(thing):
    """Its docstring on one line, without the examples."""
    return " ".join((inspect.getdoc(thing) or "").partition(">>>")[0].split())


def arguments(function):
    listed = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    return str(inspect.Signature([each.replace(annotation=each.empty) for each in listed]))


def calls(kind):
    """How each of a class's own methods and properties is written, with the thing itself."""
    for name, member in vars(kind).items():
        if name == "__call__":
            yield f"model{arguments(member)}", member
        elif name[0] == "_":
            continue
        elif isinstance(member, classmethod):
            yield f"{kind.__name__}.{name}{arguments(getattr(kind, name))}", getattr(kind, name)
        elif inspect.isfunction(member):
            yield f".{name}{arguments(member)}", getattr(kind, name)
        elif isinstance(member, property):
            yield f".{name}", member


def entries(module):
    """A line for each function and class, and under a class one for each method."""
    for each in members(module):
        if not inspect.isclass(each):
            yield f"- `{each.__name__}{arguments(each)}`: {words(each)}"
            continue
        signature = "" if inspect.isabstract(each) or issubclass(each, Exception) else arguments(each)
        bases = [base.__name__ for base in each.__mro__[1:] if base.__module__.startswith(theory.__name__)]
        inherits = (
            f" It has the methods of {' and '.join(f'`{name}`' for name in bases)} too." if bases else ""
        )
        yield f"- **`{each.__name__}{signature}`**: {words(each)}{inherits}"
        yield from (f"  - `{call}`: {words(member)}" for call, member in calls(each))


def page():
    names = [module.__name__.rpartition(".")[2] for module in modules()]
    blocks = [OPENING.rstrip(), " · ".join(f"[{name}](#{name})" for name in names)]
    for name, module in zip(names, modules(), strict=True):
        blocks += [f"## {name}", words(module), "\n".join(entries(module))]
    return "\n\n".join(blocks) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
