"""The statements, as functions."""

import functools
import os
from collections.abc import Iterable, Mapping
from typing import Any, overload

from . import _native, _nodes
from ._errors import InvalidError
from ._inputs import Inputs, Word, is_plain, is_sympy, names_in, substitution
from ._nodes import Nodes
from ._picture import Picture
from ._recipe import Recipe
from ._result import Result

# The places of the arguments that are variables, and not parameters.
VARIABLES = {
    **dict.fromkeys(["series", "asymptotic", "limit", "residue", "pade", "roots"], (1,)),
    "puiseux": (1, 2),
    "continuation": (1, 2),
    "solve_series": (1, 2),
}
# The place of the variable, with the point after it, in the statements that have directions.
CENTRES = {"series": 1, "asymptotic": 1, "limit": 1, "solve_series": 2}
# The statements that take an expression's only symbol for their variable, if they are given none.
IMPLYING = {"series", "asymptotic", "limit", "residue", "diff", "coefficient", "coefficients", "compose"}
# SymPy's values of `dir`.
SIDES = {"+": "right", "-": "left", "+-": "real"}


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
    settings = (digits, timeout, threads, dict(limits or {}))
    is_bare = not options and isinstance(assume, tuple) and not assume
    if is_bare and name != "solve_series" and all(map(is_plain, arguments)):
        return Result(Recipe("call", name, list(arguments), [], [], settings, []).computed(), {})
    inputs = Inputs(arguments, _variables(name, arguments))
    action, subject, written = "call", name, 0
    if name == "solve_series" and (text := _equations_as_text(*arguments[:2])):
        action, subject, written = "finish", f"{name}({text})", 2
    given = list(map(inputs.argument, arguments[written:]))
    centre = arguments[CENTRES[name] :][:2] if name in CENTRES else ()
    if "dir" in options:
        options = _without_dir(options, centre[1:])
    if inputs.symbols and "over" not in options and len(centre) == 2 and is_sympy(centre[0]):
        from . import _sympy

        options["over"] = _sympy.directions(*centre)
    named = [(key, _option(value, inputs)) for key, value in options.items() if value is not None] if options else []
    is_one_fact = not isinstance(assume, tuple) and (isinstance(assume, str) or is_sympy(assume))
    for fact in [assume] if is_one_fact else assume:
        inputs.assume(fact)
    if inputs.symbols:
        inputs.assume_from_symbols(
            [value for place, value in enumerate(given, written) if place in VARIABLES.get(name, [])]
        )
    recipe = Recipe(action, subject, given, named, inputs.facts, settings, inputs.operands)
    return Result(*inputs.compute(recipe, name in IMPLYING))


def _listed(value: Any) -> list[Any]:
    return list(value) if isinstance(value, (list, tuple)) else [value]


def _equations_as_text(equations: Any = None, unknowns: Any = None) -> str | None:
    """The two as lists in text, if the equations are text. How `F(2*x)` is read depends on the unknowns."""
    if all(isinstance(equation, str) for equation in _listed(equations)):
        return ", ".join(f"[{', '.join(map(str, _listed(items)))}]" for items in (equations, unknowns))
    return None


def _variables(name: str, arguments: tuple[Any, ...]) -> Iterable[Any]:
    """The arguments that may hold a statement's variables. Where their places are not known, any but the first may."""
    if name in VARIABLES:
        return [arguments[place] for place in VARIABLES[name] if place < len(arguments)]
    return () if name == "subs" or _native.is_known(name) else arguments[1:]


def _without_dir(options: dict[str, Any], point: tuple[Any, ...]) -> dict[str, Any]:
    """The options with `over` for SymPy's `dir`. As there, an infinite point gives the direction itself."""
    side = str(options.pop("dir"))
    if side not in SIDES:
        raise InvalidError(f"dir must be one of {', '.join(SIDES)}")
    if options.get("over") is not None:
        raise InvalidError("dir and over are both given")
    return options if names_in(list(map(str, point))) & {"oo", "zoo", "inf"} else {**options, "over": SIDES[side]}


def _point(z0: Any, options: dict[str, Any], default: Any) -> Any:
    """The point, which may also have SymPy's name `x0`."""
    if z0 is not None and "x0" in options:
        raise InvalidError("z0 and x0 are both given")
    return options.pop("x0", default) if z0 is None else z0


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


def _variable(f: Any, z: Any) -> Any:
    """The variable, or else the only symbol of a SymPy expression."""
    if z is None and is_sympy(f) and len(f.free_symbols) == 1:
        (z,) = f.free_symbols
    if z is None:
        raise InvalidError("the variable must be given, unless f is a SymPy expression with just one symbol")
    return z


def _present(*arguments: Any) -> list[Any]:
    return [argument for argument in arguments if argument is not None]


def series(f: Any, z: Any = None, z0: Any = None, n: Any = None, dir: str | None = None, **options: Any) -> Result:
    """Every term of f round z = z0 (default 0) with an exponent below n (default 6), right in all directions.

    `over="real"`, `"right"`, `"left"`, `("ray", a)` or `("sector", a, b)` asks for fewer directions; a real or
    positive SymPy symbol does so by itself. With lists for z and z0, the series is multivariate.
    SymPy's keywords `x`, `x0` and `dir` work too.
    """
    z = _variable(f, options.pop("x", z))
    z0 = _point(z0, options, [0] * len(z) if isinstance(z, (list, tuple)) else 0)
    if dir is not None:
        options["dir"] = dir
    return call("series", f, z, z0, *([] if n is None else [n]), **options)


def asymptotic(f: Any, z: Any, z0: Any = None, terms: int = 6, **options: Any) -> Result:
    """The first terms of f in powers, logarithms and exponentials, in falling order of size, at z0 (default oo).

    With `by=m`, the terms are powers of the monomial m, and all that varies more slowly stays exact.
    """
    return call("asymptotic", f, z, _point(z0, options, "oo"), terms, **options)


def solve_series(equations: Any, unknowns: Any, z: Any = None, z0: Any = None, n: Any = None, **options: Any) -> Result:
    """The series solutions at z0 (default 0) of implicit, functional or differential equations, to order n (default 6).

    An equation is a string, SymPy's `Eq`, or an expression that is zero; it may hold `Derivative`. Conditions stand
    among the equations, or in `ics={y(0): 1}` as for SymPy's `dsolve`. An unknown is `y` or `y(x)`. `near` picks a
    solution by its start, and `terms` counts terms in place of an order.
    """
    equations, unknowns, z = _listed(equations), _listed(unknowns), options.pop("x", z)
    if any(map(is_sympy, [*equations, *unknowns])):
        from . import _sympy

        equations, unknowns, z = _sympy.problem(equations, options.pop("ics", None) or {}, unknowns, z)
    else:
        equations += [f"{left} = {right}" for left, right in (options.pop("ics", None) or {}).items()]
    if z is None:
        return call("solve_series", equations, unknowns, z0=_point(z0, options, 0), n=n, **options)
    return call("solve_series", equations, unknowns, z, _point(z0, options, 0), *_present(n), **options)


def truncate(s: Any, n: Any = None, **options: Any) -> Result:
    """A series without its remainder; or to the lower order n, or with n terms if it was asked for by terms."""
    return call("truncate", s, *_present(n), **options)


def coefficient(s: Any, exponent: Any, n: Any = None, **options: Any) -> Result:
    """One coefficient of a series. `coefficient(f, x, n)` is that of x^n in f: for a symbol n, a formula."""
    return call("coefficient", s, exponent, *_present(n), **options)


def recurrence(f: Any, x: Any, n: Any, **options: Any) -> Result:
    """The linear recurrence of the coefficients of f at 0, with the first values that fix them."""
    return call("recurrence", f, x, n, **options)


def coefficient_asymptotics(f: Any, x: Any, n: Any, terms: int = 3, **options: Any) -> Result:
    """The first terms of the coefficient of x^n in f, as n grows through the whole numbers."""
    return call("coefficient_asymptotics", f, x, n, terms, **options)


def guess(terms: Iterable[Any], x: Any, **options: Any) -> Result:
    """A rational, algebraic or D-finite function whose first coefficients are these. It is tested, not proved."""
    return call("guess", terms if isinstance(terms, (str, Result)) or is_sympy(terms) else list(terms), x, **options)


def coefficients(s: Any, z: Any = None, **options: Any) -> Result:
    """The list of the coefficients of a series or a polynomial, with zeros."""
    return call("coefficients", s, *_present(z), **options)


def subs(e: Any, values: Any, new: Any = None, **options: Any) -> Result:
    """Puts values in place of symbols, all at once: `subs(e, {a: 2, b: 3})`, or `subs(e, a, 2)`."""
    return call("subs", e, *substitution([e], values, new), **options)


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
    """The statement `sum`: that of e for k from a to b. For an infinite one, give `series` SymPy's `Sum`."""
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


def limit(f: Any, z: Any, z0: Any = None, dir: str | None = None, **options: Any) -> Result:
    """The limit at z0 (default 0), by cases if it depends on the direction. `dir` is "+", "-" or "+-", as in SymPy."""
    if dir is not None:
        options["dir"] = dir
    return call("limit", f, z, _point(z0, options, 0), **options)


def residue(f: Any, z: Any, z0: Any = None, **options: Any) -> Result:
    """The residue at z = z0 (default 0)."""
    return call("residue", f, z, _point(z0, options, 0), **options)


def pade(f: Any, z: Any, z0: Any, m: int | None = None, n: int | None = None, **options: Any) -> Result:
    """The Padé approximant of degrees m over n. For a series, it is `pade(s, m, n)`."""
    return call("pade", f, z, z0, *_present(m, n), **options)


def radius(s: Any, **options: Any) -> Result:
    """The proved radius of convergence of a series. A note says so if it is only a lower bound."""
    return call("radius", s, **options)


def bound(s: Any, r: Any, **options: Any) -> Result:
    """A proved bound on the error of a truncated series, within the distance r of its point."""
    return call("bound", s, r, **options)


def continuation(f: Any, z: Any, w: Any, w0: Any, path: Iterable[Any], **options: Any) -> Result:
    """The value at the end of a polygon of the branch of f(z, w) = 0 that starts nearest to w0."""
    return call("continuation", f, z, w, w0, path if isinstance(path, str) else list(path), **options)


def puiseux(f: Any, z: Any, w: Any, z0: Any = 0, n: Any = 6, **options: Any) -> Result:
    """All branches of the curve f(z, w) = 0 at z0. With `exact=False`, the coefficients are decimals."""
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


@overload
def plot(result: Result, file: None = None, **options: Any) -> Picture: ...
@overload
def plot(result: Result, file: str | os.PathLike[str], **options: Any) -> None: ...
def plot(result: Result, file: str | os.PathLike[str] | None = None, **options: Any) -> Picture | None:
    """Writes the picture that suits a result, to a file that ends in .svg or .png. With no file, it gives the picture,
    which Jupyter shows.

    The options are `range=(a, b)`, `orders=[...]`, `title`, `kind`, `radius`, `part` and `only`.
    """
    words = {
        key: Word(value) for key, value in options.items() if key in ("title", "kind", "part") and value is not None
    }
    if file is None:
        return Picture(functools.partial(plot, result, **options))
    call("plot", result, Word(os.fspath(file)), **{**options, **words})
    return None
