"""Results, and the conversion of what users pass in."""

import bisect
import itertools
import json
import math
import numbers
import operator
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal

from . import _arrays, _nodes
from ._errors import InvalidError
from ._nodes import Nodes
from ._recipe import Argument, Recipe, Source, Value

Format = Literal["text", "latex", "json", "sympy", "mathematica", "maple", "maxima"]
PICKLE_VERSION = 2


def is_sympy(value: object) -> bool:
    """Whether this is a SymPy object. If the user has not imported SymPy, it cannot be."""
    return isinstance(value, getattr(sys.modules.get("sympy"), "Basic", ()))


def names_in(value: Any) -> set[str]:
    """The names in an argument. In text, every word may be one."""
    if isinstance(value, (list, tuple)):
        return set().union(*map(names_in, value))
    if is_sympy(value):
        from . import _sympy

        return _sympy.names_in(value)
    return set(re.findall(r"\w+", str(value))) if isinstance(value, (str, Result)) else set()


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

    def adopt(self, result: "Result") -> Source:
        for name, symbol in result._symbols.items():
            if self.symbols.setdefault(name, symbol) != symbol:
                raise InvalidError(f"two different symbols are both named {name}", "give them the same assumptions")
        self.facts += [fact for fact in result._source.facts if fact not in self.facts]
        return result._source

    def variables(self) -> set[str]:
        """The names of the statement's variables, and of those of the series that it is given."""
        results = (value for value in self._arguments if isinstance(value, Result))
        return names_in(list(self._variables)).union(*(result._variables() for result in results))

    def result(self, recipe: Recipe, is_variable_implied: bool = False) -> "Result":
        """Computes. What stands as a constant must not depend on a variable, also if it came in an earlier result."""
        if not self.symbols:
            return Result(recipe.computed(), self.symbols)
        from . import _sympy

        opaque = list(filter(_sympy.is_opaque, self.symbols.values()))
        for constant in opaque:
            _sympy.require_constant(constant, self.variables() or (names_in(opaque) if is_variable_implied else set()))
        result = Result(recipe.computed(), self.symbols)
        for constant in opaque:
            _sympy.require_constant(constant, result._variables())
        if opaque:
            result._forget_unused(opaque)
        return result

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


def _operator(combine: Callable[[Nodes, Nodes], Nodes], sign: str = "") -> Callable[["Result", Any], "Result"]:
    """An operator's method. With a `sign`, short plain series are combined directly."""

    def method(self: "Result", other: Any) -> "Result":
        own = self._source
        if sign and isinstance(other, Result) and self._symbols == other._symbols:
            theirs = other._source
            answer = None if own.facts or theirs.facts else own.native().combined(sign, theirs.native())
            if answer is not None:
                return Result(Value(own.facts, own.settings, answer), self._symbols)
        inputs = Inputs((self, other))
        try:
            nodes = combine(inputs.nodes(self), inputs.nodes(other))
        except TypeError:
            return NotImplemented  # type: ignore[no-any-return]
        return inputs.result(Recipe("evaluate", nodes, [], [], inputs.facts, own.settings, inputs.operands))

    return method


def _comparison(relation: str) -> Callable[["Result", Any], bool]:
    decide = _operator(lambda own, other: _nodes.apply(relation, own, other))

    def method(self: "Result", other: Any) -> bool:
        ours, theirs = self._exact(), other._exact() if isinstance(other, Result) else other
        if isinstance(ours, numbers.Real) and isinstance(theirs, numbers.Real) and not is_sympy(theirs):
            return bool(getattr(operator, relation.lower())(ours, theirs))
        verdict = decide(self, other)
        if verdict is NotImplemented:
            return NotImplemented  # type: ignore[no-any-return]
        if not verdict._get("json").startswith('{"kind":"boolean"'):
            raise TypeError(f"cannot tell whether {verdict}")
        return bool(verdict)

    return method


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


def _difference(left: Nodes, right: Nodes) -> Nodes:
    return _nodes.apply("Add", left, _nodes.apply("Mul", [_nodes.rational(-1)], right))


def _quotient(left: Nodes, right: Nodes) -> Nodes:
    return _nodes.apply("Mul", left, _nodes.apply("Pow", right, [_nodes.rational(-1)]))


class Result:
    """The result of a statement: a series, an expression, a truth value, or a report such as a curve's branches.

    It prints as text, shows as LaTeX in Jupyter, takes part in arithmetic, compares with numbers and SymPy's expressions,
    converts to them, and can be pickled.
    """

    # SymPy and NumPy then leave `x * series` to `__rmul__`, which keeps track of the order.
    _op_priority = 100.0
    __array_ufunc__ = None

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
        name = str(format).lower()
        written = str(self._get(name))
        return self._with_latex_names(written) if name == "latex" and self._symbols else written

    def _with_latex_names(self, latex: str) -> str:
        from . import _sympy

        theirs = {name: found for name, thing in self._symbols.items() if (found := _sympy.typeset(thing))}
        ours = {Recipe("evaluate", [("symbol", name, [], [])]).native().render("latex"): name for name in theirs}
        pattern = "|".join(map(re.escape, sorted(ours, key=len, reverse=True)))
        return re.sub(pattern, lambda found: theirs[ours[found[0]]], latex) if ours else latex

    def to_dict(self) -> dict[str, Any]:
        """The result's JSON, parsed."""
        return dict(json.loads(self._get("json")) or {})

    def to_sympy(self, remainder: bool = False) -> Any:
        """The result in SymPy, with the symbols that went in. A report gives nested lists.

        A series is its truncated sum, with the corrections as `Piecewise`; `remainder` adds its `O` term.
        """
        from . import _sympy

        nodes = self._get("expression")
        expr = _sympy.from_nodes(nodes, self._symbols, remainder)
        if is_sympy(expr) and any(node[1] == "arg" for node in nodes):
            places = [[[("symbol", name, [], [])], point] for name, point in self._source.native().centre()]
            centre = [[_sympy.from_nodes(part, self._symbols) for part in place] for place in places]
            for variable, point in centre or [(symbol, 0) for symbol in sorted(expr.free_symbols, key=str)]:
                expr = _sympy.defined_at(expr, variable, point)
        return expr

    def _sympy_(self) -> Any:
        return self.to_sympy(remainder=True)

    @property
    def _iterable(self) -> bool:
        """What SymPy asks, before it takes an object for a list."""
        return self._has_item(0)

    @property
    def free_symbols(self) -> set[Any]:
        """The SymPy symbols that the result depends on."""
        import sympy

        return set(sympy.Tuple(*sympy.flatten([self._sympy_()])).free_symbols)

    def removeO(self) -> Any:
        """The SymPy expression without the remainder: another name for `to_sympy()`."""
        return self.to_sympy()

    def getO(self) -> Any:
        """The remainder as SymPy's `Order`, or None if there is none."""
        return self._sympy_().getO()

    def coeff(self, x: Any, n: Any = 1) -> Any:
        """The coefficient of x**n, in SymPy. For a series about x0, x is `x - x0`. It is an error if that lies in the
        remainder."""
        variables, inputs = self._variables(), Inputs([self])
        if len(variables) != 1 or not variables & names_in(x):
            return self.to_sympy().expand().coeff(self._expression(x).to_sympy(), n)
        base, exponent = inputs.nodes(x), inputs.nodes(n)
        if n == 0 and self._get("terms") is not None:
            return self._call("coefficient", inputs, exponent).to_sympy()
        return self._call("coefficient", inputs, _nodes.apply("Pow", base, exponent)).to_sympy()

    def subs(self, old: Any, new: Any = None) -> "Result":
        """Puts values in place of symbols, all at once: `subs(a, 2)`, `subs({a: 2, b: 3})` or `subs([(a, 2)])`."""
        olds, news = substitution([self], old, new)
        inputs = Inputs([self, *news])
        return self._call("subs", inputs, inputs.nodes(olds), inputs.nodes(news))

    def evalf(self, n: int = 15) -> Any:
        """The result in SymPy, with n correct digits for each constant."""
        return self._statement("N", n)._sympy_().evalf(n)

    n = evalf

    def terms(self) -> list[tuple[Fraction, Any]]:
        """(exponent, coefficient) for each term of a series in one variable.

        A rational coefficient is a `Fraction`, and any other is a SymPy expression.
        """
        nodes: Nodes | None = self._get("terms")
        if nodes is None:
            raise TypeError("this result is not a series in one variable")
        pairs = [[nodes[part] for part in nodes[place][3]] for place in nodes[-1][3]]
        if all(coefficient[0] == "rational" for _, coefficient in pairs):
            return [(_nodes.fraction(exponent), _nodes.fraction(coefficient)) for exponent, coefficient in pairs]
        from . import _sympy

        values = (value for _, value in _sympy.from_nodes(nodes, self._symbols))
        return [
            (_nodes.fraction(exponent), _nodes.fraction(node) if node[0] == "rational" else value)
            for (exponent, node), value in zip(pairs, values, strict=True)
        ]

    def __call__(self, *point: Any) -> Any:
        """The truncated sum of a series at a point, exactly. At NumPy arrays, one for each variable, it is an array."""
        coordinates = point[0] if len(point) == 1 and isinstance(point[0], (list, tuple)) else point
        if any(map(_arrays.is_array, coordinates)):
            return _arrays.values(self._source.native(), coordinates)
        return self._statement("evaluate", point[0] if len(point) == 1 else point)

    def _exact(self) -> Any:
        """The Python number that the result is, with no rounding; or None."""
        if not self._get("json").startswith('{"kind":"expression"'):
            return None
        parts = _nodes.number(self._get("expression"))
        if parts is None:
            return {"oo": math.inf, "-oo": -math.inf}.get(self._get("text"))
        if not parts[1]:
            return parts[0]
        is_double = all(abs(part) < sys.float_info.max and float(part) == part for part in parts)
        return complex(*parts) if is_double else None

    def _decimal(self, digits: int = 20) -> tuple[Fraction, Fraction]:
        parts = _nodes.number(self._get("expression")) or _nodes.number(self._statement("N", digits)._get("expression"))
        if parts is None and self._symbols and getattr(expr := self._sympy_(), "is_number", False):
            # Only SymPy knows the value of a constant that passed through.
            floats = expr.evalf(digits, strict=True).as_real_imag()
            parts = (Fraction(Decimal(str(floats[0]))), Fraction(Decimal(str(floats[1]))))
        if parts is None:
            raise TypeError("this result is not a number")
        return parts

    def __complex__(self) -> complex:
        exact = self._exact()
        return complex(exact) if isinstance(exact, float) else complex(*map(_double, self._decimal()))

    def __float__(self) -> float:
        exact = self._exact()
        if isinstance(exact, float):
            return exact
        real, imaginary = self._decimal()
        if imaginary:
            raise TypeError("this result is not real; use complex()")
        return _double(real)

    def __int__(self) -> int:
        """The whole part, exactly."""
        exact = self._exact()
        if exact is None:
            is_negative = float(self) < 0
            exact = (-(-self)._statement("floor") if is_negative else self._statement("floor"))._exact()
        return int(exact)

    def __index__(self) -> int:
        exact = self._exact()
        if not isinstance(exact, Fraction) or exact.denominator != 1 or self._get("expression")[-1][0] != "rational":
            raise TypeError("this result is not an integer")
        return int(exact)

    def __format__(self, spec: str) -> str:
        if not spec or spec[-1] not in "deEfFgG%":
            return format(str(self), spec)
        if spec[-1] == "d":
            return format(operator.index(self), spec)
        value = complex(self)
        return format(value if value.imag else value.real, spec)

    def _variables(self) -> set[str]:
        return {name for name, _ in self._source.native().centre()}

    def _forget_unused(self, opaque: list[Any]) -> None:
        """Drops the constants that an expression no longer holds, which would bar their symbols from being variables."""
        if self._get("json").startswith('{"kind":"expression"') and not self.notes:
            used = {node[1] for node in self._get("expression")}
            self._symbols = {name: it for name, it in self._symbols.items() if name in used or it not in opaque}

    def _expression(self, value: Any) -> "Result":
        inputs = Inputs()
        inputs.adopt(self)
        return inputs.result(Recipe("evaluate", inputs.nodes(value), operands=inputs.operands))

    def _statement(self, name: str, *more: Any) -> "Result":
        inputs = Inputs((self, *more))
        return self._call(name, inputs, *map(inputs.nodes, more))

    def _call(self, name: str, inputs: Inputs, *more: Nodes) -> "Result":
        arguments: list[Argument] = [inputs.adopt(self), *more]
        return inputs.result(Recipe("call", name, arguments, [], inputs.facts, self._source.settings, inputs.operands))

    def __bool__(self) -> bool:
        """False for a false truth value, for zero, and for a verification whose verdict is not "right"."""
        if self._get("json").startswith('{"kind":"verification"'):
            return self.to_dict()["value"] is True
        return self._get("text").partition("\n  note: ")[0] not in ("false", "False", "0")

    def _has_item(self, index: int) -> bool:
        return self._source.native().item(index) is not None

    def __len__(self) -> int:
        """The number of items of a list or report."""
        if not self._has_item(0):
            if self._get("expression")[-1][1] == "List":
                return 0
            raise TypeError("this result has no items")
        beyond = next(2**power for power in itertools.count() if not self._has_item(2**power))
        return bisect.bisect(range(beyond), False, key=lambda index: not self._has_item(index))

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
        """Numbers are compared by value. All else is compared by its form, as in SymPy."""
        if isinstance(other, Result):
            exact = self._exact()
            return self._identity() == other._identity() if exact is None else bool(exact == other._exact())
        if is_sympy(other):
            return bool(self._sympy_() == other)
        if isinstance(other, bool) and self._get("json").startswith('{"kind":"boolean"'):
            return bool(self) == other
        if isinstance(other, numbers.Number):
            return bool(self._exact() == other)
        if isinstance(other, list) and (self._has_item(0) or self._get("expression")[-1][1] == "List"):
            return list(self) == other
        return NotImplemented

    def __hash__(self) -> int:
        if (exact := self._exact()) is not None:
            return hash(exact)
        if self._get("json").startswith('{"kind":"boolean"'):
            return hash(bool(self))
        return hash(self._identity())

    __lt__ = _comparison("Lt")
    __le__ = _comparison("Le")
    __gt__ = _comparison("Gt")
    __ge__ = _comparison("Ge")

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

    def __pos__(self) -> "Result":
        return self

    def __abs__(self) -> "Result":
        return self._statement("abs")


def _double(value: Fraction) -> float:
    try:
        return float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf


def _restore(version: int, source: Source, symbols: dict[str, Any], content: dict[str, Any]) -> Result:
    """What a pickle calls. Its name and its arguments are a stored format."""
    if version > PICKLE_VERSION:
        raise InvalidError("this pickle was written by a later release of Branchwise", "upgrade the package")
    return Result(source, symbols, content)
