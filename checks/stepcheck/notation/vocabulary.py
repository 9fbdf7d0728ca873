r"""Every spelling that is one token. To add a symbol or a function, add it here.

Each table maps the text of a token to its spellings; the first that starts with a backslash is printed.
"""

from __future__ import annotations

import re
import unicodedata

from stepcheck.notation.tokens import Kind

GREEK = (
    *("alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa", "lambda"),
    *("mu", "nu", "xi", "pi", "rho", "sigma", "tau", "upsilon", "phi", "chi", "psi", "omega"),
    *("Gamma", "Delta", "Theta", "Lambda", "Xi", "Pi", "Sigma", "Upsilon", "Phi", "Psi", "Omega"),
)


def _greek_letter(name: str) -> str:
    case = "CAPITAL" if name[0].isupper() else "SMALL"
    return unicodedata.lookup(f"GREEK {case} LETTER {name.upper().replace('LAMBDA', 'LAMDA')}")


_NAMES = {
    **{rf"\{name}": rf"\{name} \up{name} {_greek_letter(name)}" for name in GREEK},
    **{rf"\{name}": rf"\{name} \var{name} {_greek_letter(name)}" for name in GREEK if name[0].isupper()},
    **{rf"\var{name}": rf"\var{name}" for name in ("epsilon", "theta", "phi", "rho", "sigma", "pi", "kappa")},
    r"\Delta": r"\Delta \varDelta \triangle Δ ∆",
    r"\infty": r"\infty \infin ∞",
    r"\emptyset": r"\emptyset \varnothing \empty ∅",
    r"\ell": r"\ell ℓ",
    r"\hbar": r"\hbar \hslash ℏ ħ",
    **{rf"\{name}": rf"\{name}" for name in ("aleph", "imath", "jmath", "wp", "complement")},
    **{rf"\{suit}suit": rf"\{suit}suit" for suit in ("diamond", "heart", "club", "spade")},
    r"\mathrm{Pr}": r"\Pr",
    r"\mathrm{\$}": r"\$",
    r"\mathrm{GBP}": r"\pounds £",
    r"\mathrm{EUR}": r"\euro €",
    r"\mathbb{R}": r"\R \Reals \reals ℝ",
    r"\mathbb{N}": r"\N \natnums ℕ",
    r"\mathbb{Z}": r"\Z ℤ",
    r"\mathbb{Q}": "ℚ",
    r"\mathbb{C}": r"\Complex ℂ",
    **{rf"\mathrm{{{name}}}": rf"\{name}" for name in ("Var", "Cov", "Corr", "curl", "rot", "Res")},
    **{rf"\mathrm{{{name}}}": rf"\{name}" for name in ("divergence", "laplacian", "gradient")},
}

TRIGONOMETRIC = ("sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth", "sech", "csch")

FUNCTIONS = {
    **{name: name for name in TRIGONOMETRIC},
    **{f"a{name}": f"arc{name} a{name}" for name in TRIGONOMETRIC},
    **{f"a{name}": f"arc{name} a{name} ar{name} arg{name}" for name in TRIGONOMETRIC if name[-1] == "h"},
    "sin": "sin sen",
    "tan": "tan tg",
    "cot": "cot cotg ctg cotan",
    "csc": "csc cosec cossec",
    "sinh": "sinh senh",
    "tanh": "tanh tgh",
    "asin": "arcsin asin arcsen",
    "asinh": "arcsinh asinh arsinh argsinh arcsenh argsenh",
    "acot": "arccot acot arccotg arcctg arccotan",
    "csch": "csch cosech",
    "coth": "coth cotanh cotgh",
    "atan": "arctan atan arctg",
    "acsc": "arccsc acsc arccosec acosec",
    **{name: name for name in ("exp", "ln", "log", "lg", "sqrt", "cbrt", "abs", "floor", "erf", "erfc")},
    **{name: name for name in ("det", "gcd", "lcm", "arg", "deg", "dim", "ker", "rank", "diag")},
    **{name: name for name in ("factorial", "transpose", "atan2", "pow")},
    "Re": "Re realpart",
    "Im": "Im imagpart",
    "root": "root nthroot",
    "permutations": "nPr",
    "ceiling": "ceil ceiling",
    "sign": "sgn sign signum",
    "conjugate": "conj conjugate",
    "trace": "tr trace Tr",
    "binomial": "binomial binom nCr choose",
}
"""Words, which are written after a backslash, upright, or plainly in typed text."""

FUNCTION_WORDS = {word: name for name, words in FUNCTIONS.items() for word in words.split()}

_BIG = {
    "sum": r"\sum ∑",
    "prod": r"\prod ∏",
    **{name: rf"\{name}" for name in ("lim", "limsup", "liminf", "max", "min", "sup", "inf")},
    **{name: rf"\{name}" for name in ("argmax", "argmin", "bigcup", "bigcap", "bigoplus", "bigotimes")},
    **{name: rf"\{name}" for name in ("bigvee", "bigwedge", "bigsqcup", "coprod", "varlimsup", "varliminf")},
}

_RELATIONS = {
    "=": r"= \eq",
    "!=": r"\neq \ne ≠",
    "<": r"< \lt",
    ">": r"> \gt",
    "<=": r"\leq \le \leqslant \leqq ≤ ⩽ ≦ <=",
    ">=": r"\geq \ge \geqslant \geqq ≥ ⩾ ≧ >=",
    "≈": r"\approx \simeq \cong \doteq \approxeq \thickapprox \fallingdotseq ≈ ≃ ≅ ≐",
    ":=": r":= \coloneqq \coloneq \triangleq ≔ ≜",
    "=:": r"\eqqcolon =:",
    "≡": r"\equiv ≡",
    "~": r"\sim \thicksim \asymp ∼",
    "∝": r"\propto \varpropto ∝",
    "->": r"\to \rightarrow \longrightarrow \rightsquigarrow \rarr → ⟶",
    "↑": r"\uparrow \nearrow ↑",
    "↓": r"\downarrow \searrow ↓",
    "<-": r"\leftarrow \gets \longleftarrow ←",
    "↦": r"\mapsto \longmapsto ↦",
    "<<": r"\ll \lll ≪",
    ">>": r"\gg \ggg ≫",
    "≲": r"\lesssim \lessapprox ≲",
    "≳": r"\gtrsim \gtrapprox ≳",
    "≺": r"\prec ≺",
    "≻": r"\succ ≻",
    "⪯": r"\preceq ⪯",
    "⪰": r"\succeq ⪰",
    "∈": r"\in ∈",
    "∉": r"\notin ∉",
    "∋": r"\ni ∋",
    "⊂": r"\subset \subsetneq ⊂",
    "⊆": r"\subseteq ⊆",
    "⊃": r"\supset \supsetneq ⊃",
    "⊇": r"\supseteq ⊇",
    "⊥": r"\perp \bot ⊥",
    "∥": r"\parallel ∥",
    "∤": r"\nmid ∤",
    "≢": r"\nequiv ≢",
    "≁": r"\nsim ≁",
    "≉": r"\napprox ≉",
    "↛": r"\nrightarrow ↛",
    "≮": r"\nless ≮",
    "≯": r"\ngtr ≯",
    "≰": r"\nleq ≰",
    "≱": r"\ngeq ≱",
    "⊢": r"\vdash \models ⊢",
    "⇏": r"\nRightarrow \nLeftrightarrow ⇏",
    "⇌": r"\rightleftharpoons ⇌",
    "≶": r"\lessgtr \gtrless ≶",
    "⊈": r"\nsubseteq ⊈",
}

NEGATED = {"=": "!=", "∈": "∉", "≡": "≢", "~": "≁", "≈": "≉", "->": "↛", "⊆": "⊈", "⊂": "⊈"}
NEGATED |= {"=>": "⇏", "<=>": "⇏", "|": "∤", "<": "≮", ">": "≯", "<=": "≰", ">=": "≱"}

_TABLES: dict[Kind, dict[str, str]] = {
    Kind.NAME: _NAMES,
    Kind.FUNCTION: {
        name: " ".join(rf"\{word}" for word in words.split()) for name, words in FUNCTIONS.items()
    }
    | {"sqrt": r"\surd √", "cbrt": "∛"},
    Kind.BIG: _BIG,
    Kind.INTEGRAL: {
        "int": r"\int \intop ∫",
        "iint": r"\iint ∬ \oiint ∯",
        "iiint": r"\iiint ∭ \oiiint ∰",
        "oint": r"\oint ∮ \ointctrclockwise",
    },
    Kind.RELATION: _RELATIONS,
    Kind.PREFIX: {
        r"\partial": r"\partial ∂",
        r"\nabla": r"\nabla \grad ∇",
        r"\angle": r"\angle \measuredangle ∠",
        r"\#": r"\#",
        r"\mathrm{d}": r"\dd \differential ⅆ",
    },
    Kind.SIGN: {"+": "+", "-": "- − – —", "±": r"\pm ±", "∓": r"\mp ∓"},
    Kind.TIMES: {
        "*": r"\cdot \cdotp \ast \bullet \centerdot * · ⋅ ∙ • ∗",
        "×": r"\times \cross ×",
        "/": r"/ \div ÷ ∕ ⁄",
    },
    Kind.POSTFIX: {
        "!": "!",
        "'": r"' \prime \' ′ ’",
        "''": "″",
        "'''": "‴",
        "%": r"\% %",
        "°": r"\degree °",
        "†": r"\dagger \dag †",
        "⊤": r"\top \intercal ⊤",
    },
    Kind.OPERATION: {
        "∪": r"\cup ∪",
        "∩": r"\cap ∩",
        "∖": r"\setminus \backslash \smallsetminus ∖",
        "∘": r"\circ ∘",
        "⊛": r"\circledast ⊛",
        "⊗": r"\otimes ⊗",
        "⊕": r"\oplus ⊕",
        "⊙": r"\odot ⊙",
        "⋆": r"\star ⋆",
        "mod": r"\bmod",
    },
    Kind.LOGIC: {"and": r"\land \wedge \& ∧", "or": r"\lor \vee ∨", "not": r"\lnot \neg ¬"},
    Kind.ARROW: {
        "=>": r"\implies \Rightarrow \Longrightarrow \therefore \rArr \Downarrow \leadsto ⇒ ⟹ ∴",
        "<=>": r"\iff \Leftrightarrow \Longleftrightarrow \leftrightarrow \longleftrightarrow "
        r"\Updownarrow ⇔ ⟺ ↔",
        "<==": r"\impliedby \Leftarrow \Longleftarrow \because ⇐ ⟸",
    },
    Kind.OPEN: {
        "(": r"( \lparen",
        "[": r"[ \lbrack",
        "{": r"\{ \lbrace",
        "⟨": r"\langle ⟨",
        "⌊": r"\lfloor ⌊",
        "⌈": r"\lceil ⌈",
        "|": r"\lvert",
        "‖": r"\lVert",
    },
    Kind.CLOSE: {
        ")": r") \rparen",
        "]": r"] \rbrack",
        "}": r"\} \rbrace",
        "⟩": r"\rangle ⟩",
        "⌋": r"\rfloor ⌋",
        "⌉": r"\rceil ⌉",
        "|": r"\rvert",
        "‖": r"\rVert",
    },
    Kind.BAR: {"|": r"| \vert", "‖": r"\| \Vert ‖"},
    Kind.SEPARATOR: {",": ",", ";": ";", ":": r": \colon", "|": r"\mid ∣"},
    Kind.STOP: {".": r". ? 。 \checkmark \square \Box \blacksquare \qed \qedsymbol"},
    Kind.DOTS: {
        "…": r"\cdots \dots \ldots \dotsb \dotsc \dotsm \dotso \dotsi \vdots \ddots \hdots ... … ⋯ ⋮ ⋱"
    },
    Kind.TEXT: {"for all": r"\forall ∀", "there is": r"\exists ∃"},
    Kind.GAP: {"": r"\quad \qquad \hfill"},
    Kind.CELL: {"": "&"},
    Kind.ROW: {"": r"\cr \newline"},
    Kind.INFIX: {
        "frac": r"\over",
        "binomial": r"\choose",
        "stack": r"\atop",
        "braced": r"\brace",
        "bracketed": r"\brack",
    },
}

SYMBOLS = {
    spelling: (kind, text)
    for kind, table in _TABLES.items()
    for text, spellings in table.items()
    for spelling in spellings.split()
}

TYPED_SYMBOLS = SYMBOLS | {
    **dict.fromkeys(("**", "^"), (Kind.SCRIPT, "^")),
    **dict.fromkeys(("!=", "<>", "=/="), (Kind.RELATION, "!=")),
    **dict.fromkeys(("+-", "+/-"), (Kind.SIGN, "±")),
    **dict.fromkeys(("=>", "==>"), (Kind.ARROW, "=>")),
    **dict.fromkeys(("<=>", "<==>"), (Kind.ARROW, "<=>")),
    **dict.fromkeys(("&", "&&"), (Kind.LOGIC, "and")),
    **dict.fromkeys(("~=", "~~"), (Kind.RELATION, "≈")),
    "%pi": (Kind.NAME, r"\pi"),
    "%e": (Kind.NAME, "e"),
    "%i": (Kind.NAME, "i"),
    "-/+": (Kind.SIGN, "∓"),
    "==": (Kind.RELATION, "="),
    "=<": (Kind.RELATION, "<="),
    "->": (Kind.RELATION, "->"),
    "~": (Kind.RELATION, "~"),
    "\\": (Kind.OPERATION, "∖"),
    "{": (Kind.OPEN, "{"),
    "}": (Kind.CLOSE, "}"),
}

CALLS = ("diff", "int", "integrate", "sum", "product", "limit", "matrix")
"""Typed words for what LaTeX writes with signs of its own. They count only before a bracket."""

TYPED_WORDS: dict[str, tuple[Kind, str]] = {
    **{word: (Kind.FUNCTION, name) for word, name in FUNCTION_WORDS.items()},
    **{name: (Kind.NAME, rf"\{name}") for name in GREEK},
    **dict.fromkeys(("oo", "inf", "infty", "infinity", "Inf", "Infinity"), (Kind.NAME, r"\infty")),
    **{word: (Kind.NAME, rf"\mathrm{{{word}}}") for word in ("Var", "Cov", "Pr")},
    **{word: (Kind.LOGIC, word.lower()) for word in ("and", "or", "not", "AND", "OR")},
    **{word: (Kind.BIG, word) for word in ("max", "min", "lim")},
    **dict.fromkeys(("Pi", "PI"), (Kind.NAME, r"\pi")),
    "hbar": (Kind.NAME, r"\hbar"),
    **dict.fromkeys(("degree", "degrees"), (Kind.POSTFIX, "°")),
    "in": (Kind.RELATION, "∈"),
    "mod": (Kind.OPERATION, "mod"),
    "union": (Kind.OPERATION, "∪"),
    "iff": (Kind.ARROW, "<=>"),
    "implies": (Kind.ARROW, "=>"),
}

CONJUNCTIONS = {
    **dict.fromkeys(("and", "og", "och", "en", "und", "et", "y"), "and"),
    **dict.fromkeys(("or", "eller", "oder", "ou", "o", "oppure"), "or"),
}

_LINKS = """for if when whenever where with as so since then thus hence therefore because but by from given
    let otherwise else provided unless while which iff i.e. e.g. s.t. st gives giving using at on in is
    hvor hvis når der med dvs dvs. ellers da så als voor waar waarbij met dus anders
    für falls wenn mit wobei sonst also si pour avec où donc sinon para con donde cuando se per"""
LINKING_WORDS = frozenset(_LINKS.split()).union(word for word in CONJUNCTIONS if len(word) > 1)
"""Words that join statements, and so are never the name of a quantity or a unit."""
PREPOSITIONS = frozenset({"in", "on", "at", "per"})
"""Those of them with which the name of a quantity may start, on the left of a relation."""
REMAINDER = re.compile(r"(?:with |and )?(?:a )?(?:[Rr]|[Rr]em\.?|[Rr]emainder|[Rr]est[eo]?)(?: of)?")


def spelling(kind: Kind, text: str) -> str:
    """How a token is written in LaTeX."""
    return _TABLES[kind][text].split()[0]
