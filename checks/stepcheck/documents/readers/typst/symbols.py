"""Typst's names for symbols, with their LaTeX. A symbol that is not listed is read as an unknown."""

from __future__ import annotations

from functools import lru_cache
from string import ascii_uppercase

# Typst draws `phi` as \varphi and `epsilon` as \varepsilon, but in a comment they mean \phi and \epsilon.
_SAME = """alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon
    phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega ell aleph partial nabla sum
    approx equiv in subset supset forall exists perp parallel angle top bot dagger therefore because emptyset
    complement prec succ div times models checkmark Re Im quad"""
OPERATORS = """arccos arcsin arctan arg cos cosh cot coth csc deg det dim exp gcd inf ker lg lim
    liminf limsup ln log max min Pr sec sin sinh sup tan tanh""".split()  # noqa: SIM905
_UPRIGHT_OPERATORS = "csch ctg lcm hom id im sech sinc tg tr"
_TABLE = r"""
    epsilon.alt \varepsilon  theta.alt \vartheta  phi.alt \varphi  rho.alt \varrho  sigma.alt \varsigma
    pi.alt \varpi  kappa.alt \varkappa  omicron o  Alpha A  Beta B  Epsilon E  Zeta Z  Eta H  Iota I  Kappa K
    Mu M  Nu N  Omicron O  Rho P  Tau T  Chi X  oo \infty  infinity \infty  nothing \emptyset  planck \hbar
    planck.reduce \hbar  dotless.i \imath  dotless.j \jmath  diff \partial  gradient \nabla  laplace \Delta
    dif \mathrm{d}  Dif \mathrm{D}  mod \bmod  product \prod  product.co \coprod  integral \int
    integral.double \iint  integral.triple \iiint  integral.cont \oint  integral.surf \oiint
    plus +  minus -  plus.minus \pm  minus.plus \mp  plus.o \oplus  plus.circle \oplus  plus.o.big \bigoplus
    times.o \otimes  times.circle \otimes  times.o.big \bigotimes  dot \cdot  dot.op \cdot  dot.c \cdot
    dot.basic .  dot.o \odot  dot.circle \odot  ast *  ast.op *  ast.basic *  convolve *  star \star
    star.op \star  bullet \bullet  compose \circ  circle.stroked.tiny \circ  slash /  backslash \backslash
    without \setminus  union \cup  union.big \bigcup  inter \cap  inter.big \bigcap
    sect \cap  sect.big \bigcap
    and \land  and.big \bigwedge  or \lor  or.big \bigvee  not \lnot  xor \oplus
    eq =  eq.not \neq  eq.def :=  eq.delta \triangleq  eq.quest \overset{?}{=}  eq.triple \equiv  eq.colon =:
    eq.dot \doteq  colon.eq :=  equiv.not \not\equiv  approx.eq \approxeq  approx.not \not\approx
    lt <  lt.eq \leq  lt.eq.slant \leqslant  lt.double \ll  lt.not \nless  lt.eq.not \nleq  lt.tilde \lesssim
    gt >  gt.eq \geq  gt.eq.slant \geqslant  gt.double \gg  gt.not \ngtr  gt.eq.not \ngeq  gt.tilde \gtrsim
    tilde \sim  tilde.op \sim  tilde.eq \simeq  tilde.equiv \cong  tilde.not \nsim  prop \propto
    in.not \notin  in.rev \ni  subset.eq \subseteq  subset.neq \subsetneq  subset.eq.not \nsubseteq
    supset.eq \supseteq  supset.neq \supsetneq  prec.eq \preceq  succ.eq \succeq  divides \mid
    divides.not \nmid  tack.r \vdash  arrow \to  arrow.r \to  arrow.l \leftarrow  arrow.t \uparrow
    arrow.b \downarrow  arrow.tr \nearrow  arrow.br \searrow  arrow.r.long \longrightarrow
    arrow.l.long \longleftarrow  arrow.l.r \leftrightarrow  arrow.l.r.long \longleftrightarrow
    arrow.double \Rightarrow  arrow.r.double \Rightarrow  arrow.l.double \Leftarrow
    arrow.l.r.double \Leftrightarrow  arrow.double.long \Longrightarrow  arrow.r.double.long \Longrightarrow
    arrow.l.double.long \Longleftarrow  arrow.l.r.double.long \Longleftrightarrow  arrow.b.double \Downarrow
    arrow.t.b.double \Updownarrow  arrow.r.bar \mapsto  arrow.bar \mapsto  mapsto \mapsto
    arrow.r.long.bar \longmapsto  mapsto.long \longmapsto  arrow.r.not \nrightarrow
    arrow.r.double.not \nRightarrow  harpoons.rtlb \rightleftharpoons
    paren.l (  paren.r )  bracket.l [  bracket.r ]  brace.l \{  brace.r \}  chevron.l \langle
    chevron.r \rangle  angle.l \langle  angle.r \rangle  floor.l \lfloor  floor.r \rfloor  ceil.l \lceil
    ceil.r \rceil  bar |  bar.v |  bar.double \|  bar.v.double \|
    dots \dots  dots.h \dots  dots.c \cdots  dots.h.c \cdots  dots.v \vdots  dots.down \ddots
    comma ,  semi ;  colon :  excl !  quest ?  prime \prime  degree °  percent \%  hash \#  dollar \$
    euro €  pound £  amp \&  angle.arc \measuredangle  triangle \triangle  triangle.t \triangle
    triangle.stroked.t \triangle  square \square  square.stroked \square  square.filled \blacksquare
    qed \blacksquare  thin \,  med \:  thick \;  wide \qquad  space \;  space.thin \,  space.med \:
    space.nobreak \;  space.en \enspace  space.quad \quad
"""
_WORDS = _TABLE.split()
SYMBOLS = {
    **{name: rf"\{name}" for name in (*_SAME.split(), *OPERATORS)},
    **{name: rf"\operatorname{{{name}}}" for name in _UPRIGHT_OPERATORS.split()},
    **{letter * 2: rf"\mathbb{{{letter}}}" for letter in ascii_uppercase},
    **dict(zip(_WORDS[::2], _WORDS[1::2], strict=True)),
}
"""Where several names have the same LaTeX, the first is the one that a fix is written with."""

_SHORT = r"""
    -> \to  => \Rightarrow  <= \leq  >= \geq  != \neq  := :=  ::= :=  =: =:  ... \dots  << \ll  >> \gg
    <<< \lll
    >>> \ggg  <- \leftarrow  <-> \leftrightarrow  <=> \Leftrightarrow  <==> \Longleftrightarrow
    ==> \Longrightarrow  <== \Longleftarrow  --> \longrightarrow  <-- \longleftarrow  <--> \longleftrightarrow
    |-> \mapsto  |=> \Mapsto  ->> \twoheadrightarrow  <<- \twoheadleftarrow  >-> \rightarrowtail
    <-< \leftarrowtail  ~> \leadsto  ~~> \leadsto  <~ ⇜  <~~ ⬳  || \|  [| ⟦  |] ⟧  ~ \sim
""".split()  # noqa: SIM905
SHORTHANDS = dict(zip(_SHORT[::2], _SHORT[1::2], strict=True))

ACCENTS = {
    **{name: rf"\{name}" for name in ("hat", "tilde", "dot", "breve", "acute", "grave")},
    **dict.fromkeys(("macron", "dash"), r"\bar"),
    **dict.fromkeys(("arrow", "arrow.r", "harpoon"), r"\vec"),
    **dict.fromkeys(("dot.double", "diaer"), r"\ddot"),
    "dot.triple": r"\dddot",
    "circle": r"\mathring",
    "caron": r"\check",
}
COMMANDS = {
    **ACCENTS,
    **{name: rf"\{name}" for name in ("sqrt", "overline", "underline", "cancel")},
    "bold": r"\mathbf",
    "upright": r"\mathrm",
    "sans": r"\mathsf",
    "mono": r"\mathtt",
    **{name: rf"\math{name}" for name in ("cal", "scr", "frak", "bb")},
}
"""The functions of one argument that are a command in LaTeX."""
FENCES = {
    **dict.fromkeys(("abs", "bar", "bar.v"), ("|", "|")),
    **dict.fromkeys(("norm", "bar.double", "bar.v.double"), (r"\|", r"\|")),
    **dict.fromkeys(("floor", "floor.l"), (r"\lfloor ", r"\rfloor ")),
    **dict.fromkeys(("ceil", "ceil.l"), (r"\lceil ", r"\rceil ")),
    **dict.fromkeys(("chevron", "chevron.l"), (r"\langle ", r"\rangle ")),
    **dict.fromkeys(("paren", "paren.l"), ("(", ")")),
    **dict.fromkeys(("bracket", "bracket.l"), ("[", "]")),
    **dict.fromkeys(("brace", "brace.l"), (r"\{", r"\}")),
}


def _key(name: str) -> tuple[str, frozenset[str]]:
    head, *modifiers = name.split(".")
    return head, frozenset(modifiers)


_NAMES = {_key(name): name for name in (*SYMBOLS, *COMMANDS, *FENCES)}
HEADS = frozenset(head for head, _ in _NAMES)


@lru_cache(maxsize=1024)
def listed_as(name: str) -> str:
    """The name as the tables have it, since modifiers may come in any order."""
    return _NAMES.get(_key(name), name)
