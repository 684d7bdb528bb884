"""Expressions as flat lists of plain data.

A node is (kind, text, integers, operands), and its operands are places earlier in the list. The kinds are
`rational` (two integers), `decimal`, `symbol`, `text` (for Branchwise's own parser), `apply` (an operation by
SymPy's name for it), `unspecified` (a function by name, with the order of its derivative if it has one) and
`operand` (a result, by its place in a list that goes with the nodes).
Pickles hold these lists, so a kind never changes its meaning.
"""

from collections.abc import Sequence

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
