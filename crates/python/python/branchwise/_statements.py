"""The statements, as functions."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

from . import _nodes
from ._nodes import Nodes
from ._recipe import Recipe
from ._result import Inputs, Result, Word, is_sympy

# The places of the arguments that are variables, and not parameters.
VARIABLES = {"series": [1], "asymptotic": [1], "limit": [1], "residue": [1], "pade": [1], "puiseux": [1, 2], "roots": [1]}


def call(
    name: str,
    /,
    *arguments: Any,
    assume: Iterable[Any] | str = (),
    digits: int = 20,
    timeout: float | None = None,
    threads: int = 0,
    limits: Mapping[str, int] | None = None,
    **options: Any,
) -> Result:
    """Runs any statement, or applies any function, by name. Every other function here takes these keywords too.

    An argument is a string, a number, a SymPy expression, a `Result` or a list of them.
    `assume` holds facts about parameters, besides those of SymPy's symbols. The other keywords are the
    command line's flags, and the statement's own options.
    """
    inputs = Inputs()
    given = list(map(inputs.argument, arguments))
    if (
        inputs.symbols
        and name in ("series", "asymptotic", "limit")
        and "over" not in options
        and arguments[2:]
        and is_sympy(arguments[1])
    ):
        from . import _sympy

        options["over"] = _sympy.directions(arguments[1], arguments[2])
    named = [(key, _option(value, inputs)) for key, value in options.items() if value is not None] if options else []
    is_one_fact = not isinstance(assume, tuple) and (isinstance(assume, str) or is_sympy(assume))
    for fact in [assume] if is_one_fact else assume:
        inputs.assume(fact)
    if inputs.symbols:
        inputs.assume_from_symbols([value for place, value in enumerate(given) if place in VARIABLES.get(name, [])])
    settings = (digits, timeout, threads, dict(limits or {}))
    recipe = Recipe("call", name, given, named, inputs.facts, settings, inputs.operands)
    return Result(recipe.computed(), inputs.symbols)


def _option(value: Any, inputs: Inputs) -> Nodes:
    """An option's value, where `("sector", a, b)` stands for sector(a, b)."""
    if isinstance(value, tuple) and value[:1] in (("ray",), ("sector",)):
        return _nodes.apply(value[0], *map(inputs.nodes, value[1:]), kind="unspecified")
    return inputs.nodes(value)


def run(
    script: str,
    *,
    digits: int = 20,
    timeout: float | None = None,
    threads: int = 0,
    limits: Mapping[str, int] | None = None,
) -> Result:
    """Runs statements as the command line would, and gives the last result."""
    return Result(Recipe("run", script, settings=(digits, timeout, threads, dict(limits or {}))).computed(), {})


def _present(*arguments: Any) -> list[Any]:
    return [argument for argument in arguments if argument is not None]


def series(f: Any, z: Any, z0: Any = None, n: Any = None, **options: Any) -> Result:
    """Every term of f round z = z0 (default 0) with an exponent below n (default 6), right in all directions.

    `over="real"`, `"right"`, `"left"`, `("ray", a)` or `("sector", a, b)` asks for fewer directions; a real or
    positive SymPy symbol does so by itself. With lists for z and z0, the series is multivariate.
    """
    origin = [0] * len(z) if isinstance(z, (list, tuple)) else 0
    return call("series", f, z, origin if z0 is None else z0, *([] if n is None else [n]), **options)


def asymptotic(f: Any, z: Any, z0: Any = "oo", terms: int = 6, **options: Any) -> Result:
    """The first terms of f in powers, logarithms and exponentials, in falling order of size.

    With `by=m`, the terms are powers of the monomial m, and all that varies more slowly stays exact.
    """
    return call("asymptotic", f, z, z0, terms, **options)


def truncate(s: Any, n: Any = None, **options: Any) -> Result:
    """A series without its remainder; or to the lower order n, or with n terms if it was asked for by terms."""
    return call("truncate", s, *_present(n), **options)


def coefficient(s: Any, exponent: Any, n: Any = None, **options: Any) -> Result:
    """One coefficient of a series. `coefficient(f, x, n)` is that of x^n in f: for a symbol n, a formula."""
    return call("coefficient", s, exponent, *_present(n), **options)


def recurrence(f: Any, x: Any, n: Any, **options: Any) -> Result:
    """The linear recurrence of the coefficients of f at 0, with the first values that fix them."""
    return call("recurrence", f, x, n, **options)


def guess(terms: Iterable[Any], x: Any, **options: Any) -> Result:
    """A rational, algebraic or D-finite function whose first coefficients are these. It is tested, not proved."""
    return call("guess", terms if isinstance(terms, (str, Result)) or is_sympy(terms) else list(terms), x, **options)


def coefficients(s: Any, z: Any = None, **options: Any) -> Result:
    """The list of the coefficients of a series or a polynomial, with zeros."""
    return call("coefficients", s, *_present(z), **options)


def subs(e: Any, values: Any, new: Any = None, **options: Any) -> Result:
    """Puts values in place of symbols, all at once: `subs(e, {a: 2, b: 3})`, or `subs(e, a, 2)`."""
    pairs = dict(values) if new is None else {values: new}
    return call("subs", e, list(pairs), list(pairs.values()), **options)


def expand(e: Any, **options: Any) -> Result:
    """An expression, or each coefficient of a series, multiplied out."""
    return call("expand", e, **options)


def factor(e: Any, **options: Any) -> Result:
    """An expression, or each coefficient of a series, in factors over the rationals."""
    return call("factor", e, **options)


def simplify(e: Any, **options: Any) -> Result:
    """An expression, or each coefficient of a series, in the shortest form that is found."""
    return call("simplify", e, **options)


def det(rows: Any, **options: Any) -> Result:
    """The determinant of a list of rows."""
    return call("det", rows, **options)


def summation(e: Any, k: Any, a: Any, b: Any, **options: Any) -> Result:
    """The statement `sum`: that of e for k from a to b. An infinite one stands in the string that `series` is given."""
    return call("sum", e, k, a, b, **options)


def product(e: Any, k: Any, a: Any, b: Any, **options: Any) -> Result:
    """The product of e for k from a to b."""
    return call("product", e, k, a, b, **options)


def evaluate(s: Any, z0: Any, **options: Any) -> Result:
    """The truncated sum of a series at a point."""
    return call("evaluate", s, z0, **options)


def N(e: Any, digits: int = 20, **options: Any) -> Result:
    """Decimals, all of whose digits are correct: for a constant, or for those in an expression or a series."""
    return call("N", e, digits=digits, **options)


def verify(*arguments: Any, **options: Any) -> Result:
    """Tests a series numerically: `verify(s)`, or `verify(f, candidate, z, z0, n)`."""
    return call("verify", *arguments, **options)


def diff(s: Any, z: Any = None, n: int | None = None, **options: Any) -> Result:
    """The n-th derivative (default 1) of a series or an expression."""
    return call("diff", s, *_present(z), n=n, **options)


def integrate(s: Any, z: Any = None, a: Any = None, b: Any = None, **options: Any) -> Result:
    """The integral of a series; or that of an expression from a to b."""
    return call("integrate", s, *_present(z, a, b), **options)


def compose(outer: Any, inner: Any, **options: Any) -> Result:
    """One series in place of the variable of another."""
    return call("compose", outer, inner, **options)


def revert(s: Any, **options: Any) -> Result:
    """The series of the inverse function."""
    return call("revert", s, **options)


def limit(f: Any, z: Any, z0: Any = 0, **options: Any) -> Result:
    """The limit, by cases if it depends on the direction."""
    return call("limit", f, z, z0, **options)


def residue(f: Any, z: Any, z0: Any = 0, **options: Any) -> Result:
    """The residue at z = z0."""
    return call("residue", f, z, z0, **options)


def pade(f: Any, z: Any, z0: Any, m: int | None = None, n: int | None = None, **options: Any) -> Result:
    """The Padé approximant of degrees m over n. For a series, it is `pade(s, m, n)`."""
    return call("pade", f, z, z0, *_present(m, n), **options)


def puiseux(f: Any, z: Any, w: Any, z0: Any = 0, n: Any = 6, **options: Any) -> Result:
    """All branches of the curve f(z, w) = 0 at z0."""
    return call("puiseux", f, z, w, z0, n, **options)


def singularities(f: Any, z: Any, w: Any, **options: Any) -> Result:
    """Each singular point of a curve, with its branches and their radii of convergence."""
    return call("singularities", f, z, w, **options)


def monodromy(f: Any, z: Any, w: Any, **options: Any) -> Result:
    """The permutation of sheets round each branch point of a curve."""
    return call("monodromy", f, z, w, **options)


def genus(f: Any, z: Any, w: Any, **options: Any) -> Result:
    """The genus of a curve."""
    return call("genus", f, z, w, **options)


def resultant(p: Any, q: Any, x: Any, **options: Any) -> Result:
    """The resultant of two polynomials in x."""
    return call("resultant", p, q, x, **options)


def discriminant(p: Any, x: Any, **options: Any) -> Result:
    """The discriminant of a polynomial in x."""
    return call("discriminant", p, x, **options)


def root_series(poly: Any, x: Any, p: Any, q: Any, n: int, **options: Any) -> Result:
    """The q - p roots of a polynomial as series in its coefficients, to level < n."""
    return call("root_series", poly, x, p, q, n, **options)


def domain(poly: Any, x: Any, p: Any = None, q: Any = None, **options: Any) -> Result:
    """The domain of absolute convergence of the (p, q) series, or of them all."""
    return call("domain", poly, x, *_present(p, q), **options)


def converges(poly: Any, x: Any, p: Any, q: Any, **options: Any) -> bool:
    """Whether the (p, q) series converges absolutely for these coefficients."""
    return bool(call("converges", poly, x, p, q, **options))


def roots(poly: Any, x: Any, **options: Any) -> Result:
    """All roots, each with the series that gave it."""
    return call("roots", poly, x, **options)


def plot(result: Result, file: str | os.PathLike[str], **options: Any) -> None:
    """Writes the picture that suits a result, to a file that ends in .svg or .png."""
    call("plot", result, Word(os.fspath(file)), **options)
