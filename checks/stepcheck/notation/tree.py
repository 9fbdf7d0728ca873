"""The syntax tree: what was written, before any choice between its readings.

Nodes are frozen, hashable and picklable. Equality ignores spans, and spacing, sizes, colour and TeX's
own braces never reach the tree. Visible brackets and the digits of numbers do.
"""

from __future__ import annotations

import marshal
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, fields
from fractions import Fraction as Exact
from functools import lru_cache, wraps
from itertools import chain
from operator import is_
from typing import Any, TypeVar

T = TypeVar("T")


class _Remembering:
    """Room for what `remembered` works out. It is no field, so it is neither compared, copied nor pickled."""

    __slots__ = ("hashed", "memo")
    hashed: int
    memo: dict[object, Any]


@dataclass(frozen=True, slots=True)
class Node(_Remembering):
    """`text[start:end]` is the node's source, without the decoration around it."""

    start: int = field(default=0, compare=False, repr=False, kw_only=True)
    end: int = field(default=0, compare=False, repr=False, kw_only=True)

    def __reduce__(self) -> tuple[Callable[[bytes], Node], tuple[bytes]]:
        """A tree that arrives again, as a fact does with each step, is the one that was worked on before."""
        return _unpacked, (_packed(self),)


@dataclass(frozen=True, slots=True)
class Number(Node):
    """Unsigned digits as printed: `12`, `0.50`, `5.1e-2`.

    A decimal comma is stored as a point. A comma stays only where it may also group thousands: `1,250`.
    """

    text: str

    @property
    def value(self) -> Exact:
        """The exact value, with any comma grouping thousands."""
        return Exact(self.text.replace(",", ""))

    @property
    def unit(self) -> Exact:
        """The place value of the last digit: 1/100 for `0.50`."""
        digits, _, exponent = self.text.partition("e")
        return Exact(10) ** (int(exponent or 0) - len(digits.partition(".")[2]))


@dataclass(frozen=True, slots=True)
class Name(Node):
    r"""A letter or a word, in one LaTeX spelling for both dialects.

    `x`, `\alpha`, `\pi`, `\infty`, `\emptyset`, `\mathbf{x}`, `\mathbb{R}`, `\bar{x}`, `\mathrm{RSS}`.
    """

    text: str


@dataclass(frozen=True, slots=True)
class Text(Node):
    r"""Words inside mathematics, as in `\Pr\{1 \text{ birth}\}`."""

    words: str


@dataclass(frozen=True, slots=True)
class Dots(Node):
    """An ellipsis of any kind."""


@dataclass(frozen=True, slots=True)
class Add(Node):
    """Terms, each with its sign: `+`, `-`, `±`, `∓`, or none for the first. `-x` is a sum of one term."""

    terms: tuple[Node, ...]
    signs: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Product(Node):
    """Factors, with `*`, `×`, `/` or nothing between each two. It is flat, so `a/bc` keeps both readings.

    A star that may be a convolution, as in `x(t) * h(t)`, is `∗`.
    """

    factors: tuple[Node, ...]
    operators: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Fraction(Node):
    r"""`\frac{a}{b}`. A slash makes a `Product`."""

    numerator: Node
    denominator: Node


@dataclass(frozen=True, slots=True)
class Power(Node):
    """Any superscript: an exponent, or the `T` of a transpose, or the `(k)` of a label or a derivative."""

    base: Node
    exponent: Node


@dataclass(frozen=True, slots=True)
class Subscript(Node):
    """It binds before a superscript, whichever is written first. `a_{i,j}` has a bare `Group` as index."""

    base: Node
    index: Node


@dataclass(frozen=True, slots=True)
class Postfix(Node):
    """`!`, `!!`, `%`, `°`, primes (`'`, `''`, ...), or a raised mark: `*`, `+`, `-`, `†`, `⊤`, `⊥`."""

    operand: Node
    operator: str


@dataclass(frozen=True, slots=True)
class Prefix(Node):
    r"""`\Delta`, `\partial`, `\nabla`, `\mathrm{d}`, or an accent over more than one letter (`\bar`)."""

    operator: str
    operand: Node


@dataclass(frozen=True, slots=True)
class Group(Node):
    """Items between two delimiters: brackets, an interval, a set, a tuple, an absolute value.

    The delimiters are among `( ) [ ] { } | ‖ ⟨ ⟩ ⌊ ⌋ ⌈ ⌉`, or both empty for a bare list. Between each
    two items stands `,`, `;`, `|`, `‖` or `:`.
    """

    open: str
    close: str
    items: tuple[Node, ...]
    separators: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Apply(Node):
    """A name and then a bracket: `f(x)`, `r(1-N/K)`, `E[X|Z]`. The context says if it is a product."""

    head: Node
    group: Group


@dataclass(frozen=True, slots=True)
class Function(Node):
    r"""A standard function, by a plain name: `sin`, `asin`, `ln`, `log`, `sqrt`, `root`, `binomial`, `det`.

    `power` is the 2 of `\sin^2 x` and `base` that of `\log_2 x`. `bare` says that no bracket held the
    argument. `\sqrt[n]{x}` is `root` of x and n.
    """

    name: str
    arguments: tuple[Node, ...]
    power: Node | None = None
    base: Node | None = None
    bare: bool = False


@dataclass(frozen=True, slots=True)
class BigOperator(Node):
    r"""`sum`, `prod`, `lim`, `max`, `sup`, `bigcup`, ... `lower` is often a `Chain`: `i=1`, `x \to 0`."""

    name: str
    body: Node
    lower: Node | None = None
    upper: Node | None = None


@dataclass(frozen=True, slots=True)
class Integral(Node):
    """`variable` is None when no differential is written. A region is a `lower` with no `upper`."""

    body: Node
    variable: Node | None
    lower: Node | None = None
    upper: Node | None = None


@dataclass(frozen=True, slots=True)
class Derivative(Node):
    """Leibniz's notation, with an order for each variable."""

    body: Node
    variables: tuple[Node, ...]
    orders: tuple[Node, ...]
    partial: bool = False


@dataclass(frozen=True, slots=True)
class Evaluation(Node):
    """`[F]_a^b` or `F|_a^b`; with no `upper`, `F|_{x=a}`."""

    body: Node
    lower: Node
    upper: Node | None = None


@dataclass(frozen=True, slots=True)
class Matrix(Node):
    """Rows of entries. `vmatrix` is the `Function` `det` of one; typed `[[1,2],[3,4]]` is one too."""

    rows: tuple[tuple[Node, ...], ...]


@dataclass(frozen=True, slots=True)
class Cases(Node):
    """Values, each with its condition; None stands for "otherwise"."""

    values: tuple[Node, ...]
    conditions: tuple[Node | None, ...]


@dataclass(frozen=True, slots=True)
class Chain(Node):
    """Sides with a relation between each two.

    The relations are `=`, `!=`, `<`, `<=`, `>`, `>=`, `≈`, `:=`, `=:`, `≡`, `~`, `∝`, `->`, `↦`, `<<`,
    `>>`, `∈`, `∉`, `⊂`, `⊆`, `⊃`, `⊇`, and a few more that have no computable meaning.
    """

    sides: tuple[Node, ...]
    relations: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Operation(Node):
    """`and`, `or`, `not`, `=>`, `<=>`, `∪`, `∩`, `∖`, `∘`, `⊗`, `⊕`, `mod`, ... on its operands."""

    operator: str
    operands: tuple[Node, ...]


_PARTS: dict[type[Node], tuple[str, ...]] = {
    kind: tuple(each.name for each in fields(kind) if each.compare and "str" not in str(each.type))
    for kind in Node.__subclasses__()
}
"""For each kind of node, the fields that may hold other nodes."""


def remembered(work: Callable[[Node], T]) -> Callable[[Node], T]:
    """Keep a function's result on each node. Edits of a tree share most of its nodes."""

    @wraps(work)
    def recall(node: Node) -> T:
        try:
            memo = node.memo
        except AttributeError:
            object.__setattr__(node, "memo", memo := {})
        result: T = memo.get(work, memo)
        if result is memo:
            result = memo[work] = work(node)
        return result

    return recall


def _hashed_once(work: Callable[[Node], int]) -> Callable[[Node], int]:
    def recall(node: Node) -> int:
        try:
            return node.hashed
        except AttributeError:
            object.__setattr__(node, "hashed", work(node))
            return node.hashed

    return recall


for _kind in _PARTS:
    _kind.__hash__ = _hashed_once(_kind.__hash__)  # type: ignore[method-assign, assignment]

_KINDS = {kind.__name__: kind for kind in _PARTS}


def _arguments(node: Node) -> list[Any]:
    names: tuple[str, ...] = node.__match_args__
    return [getattr(node, name) for name in names]


@remembered
def _packed(node: Node) -> bytes:
    def plain(value: Any) -> Any:
        if isinstance(value, Node):
            parts = list(map(plain, _arguments(value)))
            return [type(value).__name__, value.start, value.end, *parts]
        return tuple(map(plain, value)) if type(value) is tuple else value

    return marshal.dumps(plain(node), 2)  # Later versions write equal trees in several ways.


@lru_cache(maxsize=2048)
def _unpacked(data: bytes) -> Node:
    def built(value: Any) -> Any:
        if type(value) is list:
            return _KINDS[value[0]](*map(built, value[3:]), start=value[1], end=value[2])
        return tuple(map(built, value)) if type(value) is tuple else value

    node: Node = built(marshal.loads(data))
    return node


@remembered
def children(node: Node) -> tuple[Node, ...]:
    """The nodes directly under this one."""
    found: list[Node] = []
    for name in _PARTS[type(node)]:
        _collect(getattr(node, name), found)
    return tuple(found)


def _collect(value: object, found: list[Node]) -> None:
    if isinstance(value, Node):
        found.append(value)
    elif isinstance(value, tuple):
        for each in value:
            _collect(each, found)


def walk(node: Node) -> Iterator[Node]:
    """The node and all that is under it, parents first."""
    return chain((node,), _descendants(node))


@remembered
def by_kind(node: Node) -> dict[type[Node], list[Any]]:
    """What `walk` gives, for each class of node."""
    found: dict[type[Node], list[Any]] = {}
    for each in walk(node):
        found.setdefault(type(each), []).append(each)
    return found


@remembered
def _descendants(node: Node) -> tuple[Node, ...]:
    found, pending = [], list(reversed(children(node)))
    while pending:
        found.append(current := pending.pop())
        pending.extend(reversed(children(current)))
    return tuple(found)


def replace(node: Node, change: Callable[[Node], Node | None]) -> Node:
    """Rebuild a tree from the top. Where `change` gives a node, it takes the place of that whole subtree."""
    changed = change(node)
    return map_children(node, lambda child: replace(child, change)) if changed is None else changed


def map_children(node: Node, change: Callable[[Node], Node]) -> Node:
    """A copy of the node with each child changed."""
    old = children(node)
    new = list(map(change, old))
    if all(map(is_, new, old)):
        return node
    rest = iter(new)
    parts = [_refilled(value, rest) for value in _arguments(node)]
    return type(node)(*parts, start=node.start, end=node.end)


def _refilled(value: Any, nodes: Iterator[Node]) -> Any:
    if isinstance(value, tuple):
        return tuple([_refilled(each, nodes) for each in value])
    return next(nodes) if isinstance(value, Node) else value
