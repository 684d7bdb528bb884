"""Expressions as flat lists of plain data.

A node is (kind, text, integers, operands), and its operands are places earlier in the list. The kinds are
`rational` (two integers), `decimal`, `symbol`, `text` (for Branchwise's own parser), `apply` (an operation by
SymPy's name for it), `unspecified` (a function by name, with the order of its derivative if it has one), `operator`
(`sum`, `product` or `integrate`, of a body, an index and two ends) and `operand` (a result, by its place in a list
that goes with the nodes).
Pickles hold these lists, so a kind never changes its meaning.
"""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

Node = tuple[str, str, Sequence[bytes], Sequence[int]]
Nodes = list[Node]


def rational(numerator: int, denominator: int = 1) -> Node:
    return ("rational", "", [_bytes(numerator), _bytes(denominator)], [])


def operand(place: int) -> Node:
    return ("operand", "", [_bytes(place)], [])


def _bytes(integer: int) -> bytes:
    return integer.to_bytes(integer.bit_length() // 8 + 1, "little", signed=True)


def integers(node: Node) -> list[int]:
    return [int.from_bytes(part, "little", signed=True) for part in node[2]]


def fraction(node: Node) -> Fraction:
    return Fraction(*integers(node))


def number(nodes: Nodes) -> tuple[Fraction, Fraction] | None:
    """The real and imaginary parts, if the expression is made of rationals, decimals and I."""
    values: list[tuple[Fraction, Fraction]] = []
    for node in nodes:
        kind, text, operands = node[0], node[1], [values[place] for place in node[3]]
        re, im = Fraction(0), Fraction(0)
        if kind in ("rational", "decimal"):
            re = fraction(node) if kind == "rational" else Fraction(Decimal(text))
        elif (kind, text) == ("apply", "I"):
            im = Fraction(1)
        elif (kind, text) == ("apply", "Add"):
            for a, b in operands:
                re, im = re + a, im + b
        elif (kind, text) == ("apply", "Mul"):
            re = Fraction(1)
            for a, b in operands:
                re, im = re * a - im * b, re * b + im * a
        else:
            return None
        values.append((re, im))
    return values[-1]


def apply(name: str, *operands: Nodes, kind: str = "apply") -> Nodes:
    """One operation on whole expressions. What they have in common is kept once."""
    places: dict[Node, int] = {}
    tops = []
    for whole in operands:
        moved: list[int] = []
        for node_kind, text, numbers, inner in whole:
            node = (node_kind, text, tuple(numbers), tuple(moved[place] for place in inner))
            moved.append(places.setdefault(node, len(places)))
        tops.append(moved[-1])
    return [*places, (kind, name, (), tops)]


def append(nodes: Nodes, whole: Nodes) -> int:
    """Puts a whole expression at the end of a list, and gives the place of its top."""
    start = len(nodes)
    nodes += [(kind, text, numbers, [start + place for place in inner]) for kind, text, numbers, inner in whole]
    return len(nodes) - 1
