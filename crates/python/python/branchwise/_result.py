"""Results, and the conversion of what users pass in."""

import itertools
import json
import math
import numbers
import sys
from collections.abc import Callable, Iterator
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal

from . import _nodes
from ._errors import InvalidError
from ._nodes import Nodes
from ._recipe import Argument, Recipe, Source, Value

Format = Literal["text", "latex", "json", "sympy", "mathematica", "maple", "maxima"]
PICKLE_VERSION = 2


def is_sympy(value: object) -> bool:
    """Whether this is a SymPy object. If the user has not imported SymPy, it cannot be."""
    return isinstance(value, getattr(sys.modules.get("sympy"), "Basic", ()))


class Word(str):
    """A string that is passed as it is, and not parsed."""


class Inputs:
    """Turns the values of one call into nodes, and gathers their symbols, facts and operands."""

    def __init__(self) -> None:
        self.symbols: dict[str, Any] = {}
        self.facts: list[Nodes] = []
        self.operands: list[Source] = []

    def adopt(self, result: "Result") -> Source:
        for name, symbol in result._symbols.items():
            if self.symbols.setdefault(name, symbol) != symbol:
                raise InvalidError(f"two different symbols are both named {name}", "give them the same assumptions")
        self.facts += [fact for fact in result._source.facts if fact not in self.facts]
        return result._source

    def assume_from_symbols(self, variables: list[Argument]) -> None:
        """Adds the assumptions of SymPy symbols, other than those of the variables."""
        from . import _sympy

        skipped = {node[1] for variable in variables if isinstance(variable, list) for node in variable}
        skipped.update(variable for variable in variables if isinstance(variable, str))
        for name, symbol in self.symbols.items():
            if name not in skipped and not name.endswith("("):
                self.facts += [fact for fact in _sympy.facts(name, symbol) if fact not in self.facts]

    def assume(self, fact: Any) -> None:
        """Adds a fact. Later results inherit it, so it is written out in full."""
        nodes = self.nodes(fact)
        self.facts.append(fact._source.native().operand() if isinstance(fact, Result) else nodes)

    def argument(self, value: Any) -> Argument:
        if type(value) is str or (type(value) is int and value.bit_length() < 64):
            return value
        return self.adopt(value) if isinstance(value, Result) else self.nodes(value)

    def nodes(self, value: Any) -> Nodes:
        if isinstance(value, Result):
            self.operands.append(self.adopt(value))
            return [_nodes.operand(len(self.operands) - 1)]
        if is_sympy(value):
            from . import _sympy

            return _sympy.to_nodes(value, self.symbols)
        if isinstance(value, Word):
            return [("symbol", str(value), [], [])]
        if isinstance(value, (str, Decimal)):
            return [("text", str(value), [], [])]
        if isinstance(value, bool):
            return _nodes.apply("And" if value else "Or")
        if isinstance(value, numbers.Rational):
            return [_nodes.rational(int(value.numerator), int(value.denominator))]
        if isinstance(value, numbers.Real):
            if math.isnan(value):
                raise InvalidError("nan is not a number")
            return [("text", repr(float(value)), [], [])]
        if isinstance(value, complex):
            imaginary = _nodes.apply("Mul", self.nodes(value.imag), _nodes.apply("I"))
            return _nodes.apply("Add", self.nodes(value.real), imaginary) if value.imag else self.nodes(value.real)
        if isinstance(value, (list, tuple)):
            return _nodes.apply("List", *map(self.nodes, value))
        raise TypeError(f"{type(value).__name__} is not an expression; pass a string, a number or a SymPy expression")


def _operator(combine: Callable[[Nodes, Nodes], Nodes], sign: str = "") -> Callable[["Result", Any], "Result"]:
    """An operator's method. With a `sign`, short plain series are combined directly."""

    def method(self: "Result", other: Any) -> "Result":
        own = self._source
        if sign and isinstance(other, Result) and self._symbols == other._symbols:
            theirs = other._source
            answer = None if own.facts or theirs.facts else own.native().combined(sign, theirs.native())
            if answer is not None:
                return Result(Value(own.facts, own.settings, answer), self._symbols)
        inputs = Inputs()
        try:
            nodes = combine(inputs.nodes(self), inputs.nodes(other))
        except TypeError:
            return NotImplemented  # type: ignore[no-any-return]
        recipe = Recipe("evaluate", nodes, [], [], inputs.facts, own.settings, inputs.operands)
        return Result(recipe.computed(), inputs.symbols)

    return method


def _difference(left: Nodes, right: Nodes) -> Nodes:
    return _nodes.apply("Add", left, _nodes.apply("Mul", [_nodes.rational(-1)], right))


def _quotient(left: Nodes, right: Nodes) -> Nodes:
    return _nodes.apply("Mul", left, _nodes.apply("Pow", right, [_nodes.rational(-1)]))


class Result:
    """The result of a statement: a series, an expression, a truth value, or a report such as a curve's branches.

    It prints as text, shows as LaTeX in Jupyter, takes part in arithmetic, and can be pickled.
    """

    def __init__(self, source: Source, symbols: dict[str, Any], content: dict[str, Any] | None = None) -> None:
        self._source = source
        self._symbols = symbols
        self._content: dict[str, Any] = {} if content is None else content

    def _get(self, part: str) -> Any:
        if part not in self._content:
            answer = self._source.native()
            is_format = part not in ("notes", "expression", "terms")
            self._content[part] = answer.render(part) if is_format else getattr(answer, part)()
        return self._content[part]

    def __reduce__(self) -> tuple[Any, ...]:
        content = {part: self._get(part) for part in ("notes", "text", "latex", "json", "expression", "terms")}
        return _restore, (PICKLE_VERSION, self._source, self._symbols, content)

    @property
    def notes(self) -> list[str]:
        """Remarks on the statement, such as how ambiguous input was read, and notes on where the result holds."""
        return list(self._get("notes"))

    def render(self, format: Format) -> str:
        """The result in one of the command line's formats."""
        return str(self._get(str(format).lower()))

    def to_dict(self) -> dict[str, Any]:
        """The result's JSON, parsed."""
        return dict(json.loads(self._get("json")) or {})

    def to_sympy(self, remainder: bool = False) -> Any:
        """The result in SymPy, with the symbols that went in. A report gives nested lists.

        A series is its truncated sum, with the corrections as `Piecewise`; `remainder` adds its `O` term.
        """
        from . import _sympy

        return _sympy.from_nodes(self._get("expression"), self._symbols, remainder)

    def terms(self) -> list[tuple[Fraction, Any]]:
        """(exponent, coefficient) for each term of a series in one variable.

        A rational coefficient is a `Fraction`, and any other is a SymPy expression.
        """
        nodes: Nodes | None = self._get("terms")
        if nodes is None:
            raise TypeError("this result is not a series in one variable")
        pairs = [[nodes[part] for part in nodes[place][3]] for place in nodes[-1][3]]
        if all(coefficient[0] == "rational" for _, coefficient in pairs):
            return [(_fraction(exponent), _fraction(coefficient)) for exponent, coefficient in pairs]
        from . import _sympy

        values = (value for _, value in _sympy.from_nodes(nodes, self._symbols))
        return [
            (_fraction(exponent), _fraction(node) if node[0] == "rational" else value)
            for (exponent, node), value in zip(pairs, values, strict=True)
        ]

    def __call__(self, point: Any) -> "Result":
        """The truncated sum of a series at a point."""
        return self._statement("evaluate", point)

    def __complex__(self) -> complex:
        nodes = self._statement("N")._get("expression")
        values: list[complex] = []
        for node in nodes:
            kind, text, operands = node[0], node[1], [values[place] for place in node[3]]
            if kind in ("rational", "decimal"):
                values.append(complex(_fraction(node) if kind == "rational" else float(text)))
            elif kind == "apply" and text in ("I", "Add", "Mul"):
                values.append({"I": 1j, "Add": sum(operands), "Mul": math.prod(operands)}[text])
            else:
                raise TypeError("this result is not a number")
        return values[-1]

    def _statement(self, name: str, *more: Any) -> "Result":
        inputs = Inputs()
        arguments: list[Argument] = [inputs.adopt(self), *map(inputs.nodes, more)]
        recipe = Recipe("call", name, arguments, [], inputs.facts, self._source.settings, inputs.operands)
        return Result(recipe.computed(), inputs.symbols)

    def __bool__(self) -> bool:
        """False for a false truth value, for zero, and for a verification whose verdict is not "right"."""
        if self._get("json").startswith('{"kind":"verification"'):
            return self.to_dict()["value"] is True
        return self._get("text").partition("\n  note: ")[0] not in ("false", "False", "0")

    def __getitem__(self, index: int) -> "Result":
        """One item of a list or report, counting from 0."""
        if index < 0:
            return list(self)[index]
        recipe = Recipe("item", index, [self._source], [], self._source.facts, self._source.settings)
        return Result(recipe.computed(), self._symbols)

    def __iter__(self) -> Iterator["Result"]:
        for index in itertools.count():
            try:
                yield self[index]
            except IndexError:
                if index == 0 and self._get("terms") is not None:
                    raise TypeError("a series has no items; see its terms()") from None
                return

    def _identity(self) -> str:
        """The JSON without its notes, which depend on how the result was reached."""
        return json.dumps({key: value for key, value in self.to_dict().items() if key != "notes"})

    def __eq__(self, other: object) -> bool:
        return self._identity() == other._identity() if isinstance(other, Result) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._identity())

    def __repr__(self) -> str:
        # The command line writes these beside the text, on standard error.
        provisos = (note for note in self.notes if note.startswith("this uses a value that holds only if"))
        return "\n  note: ".join([self.render("text"), *provisos])

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self.render('latex')}$"

    __add__ = _operator(lambda own, other: _nodes.apply("Add", own, other), "+")
    __radd__ = _operator(lambda own, other: _nodes.apply("Add", other, own))
    __sub__ = _operator(_difference, "-")
    __rsub__ = _operator(lambda own, other: _difference(other, own))
    __mul__ = _operator(lambda own, other: _nodes.apply("Mul", own, other), "*")
    __rmul__ = _operator(lambda own, other: _nodes.apply("Mul", other, own))
    __truediv__ = _operator(_quotient)
    __rtruediv__ = _operator(lambda own, other: _quotient(other, own))
    __pow__ = _operator(lambda own, other: _nodes.apply("Pow", own, other))
    __rpow__ = _operator(lambda own, other: _nodes.apply("Pow", other, own))

    def __neg__(self) -> "Result":
        return self * -1


def _fraction(node: _nodes.Node) -> Fraction:
    return Fraction(*_nodes.integers(node))


def _restore(version: int, source: Source, symbols: dict[str, Any], content: dict[str, Any]) -> Result:
    """What a pickle calls. Its name and its arguments are a stored format."""
    if version > PICKLE_VERSION:
        raise InvalidError("this pickle was written by a later release of Branchwise", "upgrade the package")
    return Result(source, symbols, content)
