r"""Mathematical notation: text to a syntax tree, and the tree to SymPy.

Importing this package imports no SymPy. Every function raises `NotationError` and nothing else.

    parse(text, dialect=None, *, decimal_comma=None) -> tree.Node
        All of the text as one tree. `dialect` is "latex", "typed", or None to detect it.
    parse_formula(text, dialect="latex", *, decimal_comma=None) -> Formula
        Statements, sides and signs. It never raises: an unreadable side carries its error.
        `decimal_comma`: None reads `0,5` as a number outside brackets only; True inside them too.
    parse_assumptions(text) -> Assumptions
    canonical(node) -> str
        LaTeX that ignores spacing and decoration. It is also how a Context spells names.
    is_name(node) -> bool               x, \sigma_e, \bar{x}_i, x', x^*, x^{(k)}, \Delta N
    free_names(node) -> frozenset[str]  without bound variables; x_i gives `x_{i}` and `i`
    moment_of(node) -> "E" | "Var" | "Cov" | "Pr" | None
    split_constant(node) -> (node without its `+ C`, the constant's node or None)
    split_order(node) -> (node without its `+ O(...)`, the size's node or None, whether it is little o)
    law_of, transform_of, residue_of, split_modulus, split_unit     see `parts`

`stepcheck.notation.conversion` imports SymPy:

    convert(nodes, context=Context()) -> Reading
        Converts together all the nodes of one step (sides, conditions, definitions), so that a name is
        the same thing in each. A Reading has
          .exprs        one for each node; a Chain gives a condition
          .ambiguities  those met, with the option taken
          .opaque       LaTeX of the parts with no computable meaning, which became unknown functions or
                        symbols: a difference between the sides then proves nothing
          .guessed      in words, what was inferred: the pattern behind dots, which names are matrices
          .random       for Claim.random
          .conditions   what the context's properties say of the matrices; a claim has to assume them
          .symbols      canonical name -> Symbol (or Indexed, MatrixSymbol)
          .context      the context that gives this reading
    readings(nodes, context=Context(), limit=16) -> Iterator[Reading]
        The likeliest reading, then those that differ in one choice, in two, ...
    to_sympy(node, context=Context()) -> sympy.Basic
"""

from stepcheck.notation import tree
from stepcheck.notation.assumptions import parse_assumptions
from stepcheck.notation.context import Ambiguity, Assumptions, Context
from stepcheck.notation.formula import Formula, Side, Sign, Statement
from stepcheck.notation.names import free_names, is_name, moment_of
from stepcheck.notation.parts import law_of, residue_of, split_modulus, split_unit, transform_of
from stepcheck.notation.printing import canonical
from stepcheck.notation.reading import Dialect, detect_dialect, parse, parse_formula
from stepcheck.notation.terms import split_constant, split_order

__all__ = [
    "Ambiguity",
    "Assumptions",
    "Context",
    "Dialect",
    "Formula",
    "Side",
    "Sign",
    "Statement",
    "canonical",
    "detect_dialect",
    "free_names",
    "is_name",
    "law_of",
    "moment_of",
    "parse",
    "parse_assumptions",
    "parse_formula",
    "residue_of",
    "split_constant",
    "split_modulus",
    "split_order",
    "split_unit",
    "transform_of",
    "tree",
]
