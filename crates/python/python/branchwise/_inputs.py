"""The conversion of what users pass in."""

import math
import numbers
import re
import sys
from collections.abc import Iterable
from decimal import Decimal
from typing import Any, TypeGuard

from . import _nodes
from ._content import Content
from ._errors import InvalidError
from ._nodes import Nodes
from ._recipe import Argument, Recipe, Source, Value


def is_sympy(value: object) -> bool:
    """Whether this is a SymPy object. If the user has not imported SymPy, it cannot be."""
    return isinstance(value, getattr(sys.modules.get("sympy"), "Basic", ()))


def is_plain(value: object) -> TypeGuard[str | int]:
    """Whether this is text, or an integer that fits a word, and so needs no conversion."""
    return type(value) is str or (type(value) is int and value.bit_length() < 64)


def names_in(value: Any) -> set[str]:
    """The names in an argument. In text, every word may be one."""
    if isinstance(value, (list, tuple)):
        return set().union(*map(names_in, value))
    if is_sympy(value):
        from . import _sympy

        return _sympy.names_in(value)
    return set(re.findall(r"\w+", str(value))) if isinstance(value, (str, Content)) else set()


class Word(str):
    """A string that is passed as it is, and not parsed."""


class Inputs:
    """Turns the values of one call into nodes, and gathers their symbols, facts and operands."""

    def __init__(self, arguments: Iterable[Any] = (), variables: Iterable[Any] = ()) -> None:
        """`variables` are those of the `arguments` that name what the statement expands or differentiates in."""
        self._arguments, self._variables = arguments, variables
        self.symbols: dict[str, Any] = {}
        self.facts: list[Nodes] = []
        self.operands: list[Source] = []

    def adopt(self, result: Content) -> Source:
        for name, symbol in result._symbols.items():
            if self.symbols.setdefault(name, symbol) != symbol:
                raise InvalidError(f"two different symbols are both named {name}", "give them the same assumptions")
        self.facts += [fact for fact in result._source.facts if fact not in self.facts]
        return result._source

    def variables(self) -> set[str]:
        """The names of the statement's variables, and of those of the series that it is given."""
        results = (value for value in self._arguments if isinstance(value, Content))
        return names_in(list(self._variables)).union(*(result._variables() for result in results))

    def compute(self, recipe: Recipe, is_variable_implied: bool = False) -> tuple[Source, dict[str, Any]]:
        """The source and the symbols of a result. No opaque constant may depend on a variable, even if it came in an
        earlier result."""
        if not self.symbols:
            return recipe.computed(), self.symbols
        from . import _sympy

        opaque = {name: thing for name, thing in self.symbols.items() if _sympy.is_opaque(thing)}
        for constant in opaque.values():
            _sympy.require_constant(
                constant, self.variables() or (names_in(constant) if is_variable_implied else set())
            )
        source = recipe.computed()
        if not opaque:
            return source, self.symbols
        result = Content(source, self.symbols)
        for constant in opaque.values():
            _sympy.require_constant(constant, result._variables())
        # A constant that is gone must not bar its symbols from being variables later.
        if isinstance(source, Value) and not result._get("notes"):
            gone = opaque.keys() - {node[1] for node in source.native().data()}
            return source, {name: thing for name, thing in self.symbols.items() if name not in gone}
        return source, self.symbols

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
        self.facts.append(fact._source.native().operand() if isinstance(fact, Content) else nodes)

    def argument(self, value: Any) -> Argument:
        if is_plain(value):
            return value
        return self.adopt(value) if isinstance(value, Content) else self.nodes(value)

    def nodes(self, value: Any) -> Nodes:
        if isinstance(value, Content):
            self.operands.append(self.adopt(value))
            return [_nodes.operand(len(self.operands) - 1)]
        if is_sympy(value):
            from . import _sympy

            return _sympy.to_nodes(value, self.symbols, self.variables)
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
        if isinstance(value, (list, tuple, range)):
            return _nodes.apply("List", *map(self.nodes, value))
        if hasattr(value, "tolist"):
            return self.nodes(value.tolist())
        raise TypeError(f"{type(value).__name__} is not an expression; pass a string, a number or a SymPy expression")


def substitution(within: list[Any], old: Any, new: Any) -> tuple[list[Any], list[Any]]:
    """The symbols and the values for `subs`, with each opaque constant that holds one of those symbols."""
    pairs = dict(old) if new is None else {old: new}
    inputs = Inputs()
    for value in within:
        inputs.nodes(value)
    if inputs.symbols:
        from . import _sympy

        for constant in filter(_sympy.is_opaque, inputs.symbols.values()):
            inner = {key: value for key, value in pairs.items() if names_in(key) & names_in(constant)}
            if any(isinstance(part, str) for pair in inner.items() for part in pair):
                _sympy.require_constant(constant, names_in(list(inner)))
            elif inner:
                pairs.setdefault(constant, constant.subs(inner, simultaneous=True))
    return list(pairs), list(pairs.values())
