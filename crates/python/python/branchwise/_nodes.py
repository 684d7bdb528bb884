"""Expressions as flat lists of plain data.

A node is (kind, text, integers, operands), and its operands are places earlier in the list. The kinds are
`rational` (two integers), `decimal`, `symbol`, `text` (for Branchwise's own parser), `apply` (an operation by
SymPy's name for it) and `unspecified` (a function by name, with the order of its derivative if it has one).
Pickles hold these lists, so a kind never changes its meaning.
"""

from collections.abc import Sequence

Node = tuple[str, str, Sequence[bytes], Sequence[int]]
Nodes = list[Node]


def rational(numerator: int, denominator: int = 1) -> Node:
    parts = (part.to_bytes(part.bit_length() // 8 + 1, "little", signed=True) for part in (numerator, denominator))
    return ("rational", "", list(parts), [])


def integers(node: Node) -> list[int]:
    return [int.from_bytes(part, "little", signed=True) for part in node[2]]


def apply(name: str, *operands: Nodes, kind: str = "apply") -> Nodes:
    """One operation on whole expressions. What they have in common is kept once."""
    places: dict[Node, int] = {}
    tops = []
    for operand in operands:
        moved: list[int] = []
        for node_kind, text, numbers, inner in operand:
            node = (node_kind, text, tuple(numbers), tuple(moved[place] for place in inner))
            moved.append(places.setdefault(node, len(places)))
        tops.append(moved[-1])
    return [*places, (kind, name, (), tops)]
