"""Results, as values among Python's numbers and SymPy's expressions."""

import bisect
import functools
import itertools
import json
import math
import numbers
import operator
import re
import sys
from collections.abc import Callable, Iterator
from decimal import Decimal
from fractions import Fraction
from importlib.util import find_spec
from typing import Any, Literal

from . import _arrays, _nodes
from ._content import Content
from ._errors import InvalidError
from ._inputs import Inputs, Word, is_sympy, names_in, substitution
from ._nodes import Nodes
from ._recipe import Argument, Recipe, Source, Value

Format = Literal["text", "latex", "json", "sympy", "mathematica", "maple", "maxima"]
PICKLE_VERSION = 2


def _operator(
    combine: Callable[[Nodes, Nodes], Nodes], on_arrays: Callable[[Any, Any], Any], sign: str = ""
) -> Callable[["Result", Any], "Result"]:
    """An operator's method. With a `sign`, short plain series are combined directly."""

    def method(self: "Result", other: Any) -> "Result":
        own = self._source
        if sign and isinstance(other, Result) and self._symbols == other._symbols:
            theirs = other._source
            answer = None if own.facts or theirs.facts else own.native().combined(sign, theirs.native())
            if answer is not None:
                return Result(Value(own.facts, own.settings, answer), self._symbols)
        if _arrays.is_array(other):
            return on_arrays(_arrays.array(self, None), other)  # type: ignore[no-any-return]
        inputs = Inputs((self, other))
        try:
            nodes = combine(inputs.nodes(self), inputs.nodes(other))
        except TypeError:
            return NotImplemented  # type: ignore[no-any-return]
        return Result(*inputs.compute(Recipe("evaluate", nodes, [], [], inputs.facts, own.settings, inputs.operands)))

    return method


def _operators(
    combine: Callable[[Nodes, Nodes], Nodes], on_arrays: Callable[[Any, Any], Any], sign: str = ""
) -> tuple[Callable[["Result", Any], "Result"], Callable[["Result", Any], "Result"]]:
    """An operator's method, and its reflection."""
    reflected = _operator(lambda own, other: combine(other, own), lambda own, other: on_arrays(other, own))
    return _operator(combine, on_arrays, sign), reflected


def _comparison(relation: str) -> Callable[["Result", Any], bool]:
    decide = _operator(lambda own, other: _nodes.apply(relation, own, other), getattr(operator, relation.lower()))

    def method(self: "Result", other: Any) -> bool:
        ours, theirs = self._exact(), other._exact() if isinstance(other, Result) else other
        if isinstance(ours, numbers.Real) and isinstance(theirs, numbers.Real) and not is_sympy(theirs):
            return bool(getattr(operator, relation.lower())(ours, theirs))
        verdict = decide(self, other)
        if not isinstance(verdict, Result):
            return verdict
        if not verdict._is("boolean"):
            raise TypeError(f"cannot tell whether {verdict}")
        return bool(verdict)

    return method


def _difference(left: Nodes, right: Nodes) -> Nodes:
    return _nodes.apply("Add", left, _nodes.apply("Mul", [_nodes.rational(-1)], right))


def _quotient(left: Nodes, right: Nodes) -> Nodes:
    return _nodes.apply("Mul", left, _nodes.apply("Pow", right, [_nodes.rational(-1)]))


class Result(Content):
    """The result of a statement: a series, an expression, a truth value, or a report such as a curve's branches.

    It prints as text, shows as LaTeX in Jupyter, takes part in arithmetic, compares with numbers and SymPy's
    expressions, converts to them, and can be pickled.
    """

    # SymPy and NumPy then leave `x * series` to `__rmul__`, which keeps track of the order.
    _op_priority = 100.0
    __array_priority__ = 100.0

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
            centre = [
                (_sympy.from_nodes([("symbol", name, [], [])], self._symbols), _sympy.from_nodes(point, self._symbols))
                for name, point in self._source.native().centre()
            ]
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
        if len(variables) == 1 and variables & names_in(x):
            power = _nodes.apply("Pow", inputs.nodes(x), inputs.nodes(n))
            is_constant = n == 0 and self._get("terms") is not None
            found = self._call("coefficient", inputs, inputs.nodes(0) if is_constant else power)
            # A new note says that a factor such as exp(1/x) is left out.
            if set(found.notes) <= set(self.notes):
                return found.to_sympy()
        return self.to_sympy().expand().coeff(self._expression(x).to_sympy(), n)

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
        if self._is("expression") and len(point) == 1:
            names = {node[1] for node in self._get("expression") if node[0] == "symbol"}
            if len(names) == 1 and not self._variables():
                return self.subs(Word(*names), point[0])
        return self._statement("evaluate", point[0] if len(point) == 1 else point)

    def _exact(self) -> Any:
        """The Python number that the result is, with no rounding; or None."""
        if not self._is("expression"):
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

    def __round__(self, digits: int | None = None) -> Any:
        exact = self._exact()
        if digits is None and exact is None:
            return int((self + Fraction(1, 2))._statement("floor"))
        return round(exact) if digits is None else round(float(self), digits)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        """A number, or a list of numbers, as doubles. All else goes into an array as an object."""
        return _arrays.array(self, dtype)

    def __format__(self, spec: str) -> str:
        if not spec or spec[-1] not in "deEfFgG%":
            return format(str(self), spec)
        if spec[-1] == "d":
            return format(operator.index(self), spec)
        value = complex(self)
        return format(value if value.imag else value.real, spec)

    def _expression(self, value: Any) -> "Result":
        inputs = Inputs()
        inputs.adopt(self)
        return Result(*inputs.compute(Recipe("evaluate", inputs.nodes(value), operands=inputs.operands)))

    def _statement(self, name: str, *more: Any) -> "Result":
        inputs = Inputs((self, *more))
        return self._call(name, inputs, *map(inputs.nodes, more))

    def _call(self, name: str, inputs: Inputs, *more: Nodes) -> "Result":
        arguments: list[Argument] = [inputs.adopt(self), *more]
        return Result(
            *inputs.compute(Recipe("call", name, arguments, [], inputs.facts, self._source.settings, inputs.operands))
        )

    def __bool__(self) -> bool:
        """False for a false truth value, for zero, and for a verification whose verdict is not "right"."""
        if self._is("verification"):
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
        if isinstance(other, bool) and self._is("boolean"):
            return bool(self) == other
        if isinstance(other, numbers.Number):
            return bool(self._exact() == other)
        if isinstance(other, list) and (self._has_item(0) or self._get("expression")[-1][1] == "List"):
            return list(self) == other
        return NotImplemented

    def __hash__(self) -> int:
        if (exact := self._exact()) is not None:
            return hash(exact)
        if self._is("boolean"):
            return hash(bool(self))
        if self._is("expression") and find_spec("sympy"):
            from . import _sympy

            expr = _sympy.from_nodes(self._get("expression"), {})
            return hash(expr if is_sympy(expr) else self._identity())
        return hash(self._identity())

    __lt__ = _comparison("Lt")
    __le__ = _comparison("Le")
    __gt__ = _comparison("Gt")
    __ge__ = _comparison("Ge")

    def __repr__(self) -> str:
        # The command line writes these beside the text, on standard error.
        provisos = (note for note in self.notes if note.startswith("this uses a value that holds only if"))
        return "\n  note: ".join([self.render("text"), *provisos])

    def _latex(self, printer: object) -> str:
        """What `sympy.latex` gives."""
        return self.render("latex")

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self.render('latex')}$"

    __add__, __radd__ = _operators(functools.partial(_nodes.apply, "Add"), operator.add, "+")
    __sub__, __rsub__ = _operators(_difference, operator.sub, "-")
    __mul__, __rmul__ = _operators(functools.partial(_nodes.apply, "Mul"), operator.mul, "*")
    __truediv__, __rtruediv__ = _operators(_quotient, operator.truediv)
    __pow__, __rpow__ = _operators(functools.partial(_nodes.apply, "Pow"), operator.pow)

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
