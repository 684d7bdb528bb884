"""Equations in SymPy's words, and in text."""

import pickle
from pathlib import Path

import branchwise as bw
import pytest
import sympy
from sympy import Derivative, Eq, Rational, Sum, cos, exp, oo, sin

x, a, k, w = sympy.symbols("x a k w")
y, u = sympy.Function("y"), sympy.Function("u")


def test_a_differential_equation_with_its_conditions() -> None:
    equation, slope = Eq(Derivative(y(x), x, 2), -(a**2) * y(x)), y(x).diff(x).subs(x, 0)
    known = sympy.series(cos(a * x) + sin(a * x), x, 0, 5)
    for found in (
        bw.solve_series([equation, Eq(y(0), 1), Eq(slope, a)], y(x), x, 0, 5),
        bw.solve_series(equation, y(x), n=5, ics={y(0): 1, slope: a}),
        bw.solve_series([equation.lhs - equation.rhs, y(0) - 1, slope - a], y, x, x0=0, n=5),
        bw.solve_series(["y'' = -a^2*y", "y(0) = 1", "y'(0) = a"], "y", "x", 0, 5),
        bw.solve_series("y'' = -a^2*y", "y(x)", n=5, ics={"y(0)": 1, "y'(0)": "a"}),
    ):
        assert sympy.expand(found.removeO()) == known.removeO() and found.getO() == known.getO()


def test_a_derivative_of_a_product_is_worked_out() -> None:
    bessel = bw.solve_series([Derivative(x * Derivative(y(x), x), x) + x * y(x), Eq(y(0), 1)], y(x), x, 0, 6)
    assert bessel == sympy.series(sympy.besselj(0, x), x, 0, 6)


def test_a_system_and_an_implicit_equation() -> None:
    system = [Eq(y(x).diff(x), u(x)), Eq(u(x).diff(x), -y(x))]
    sine, cosine = bw.solve_series(system, [y(x), u(x)], ics={y(0): 0, u(0): 1})
    assert (sine, cosine) == (sympy.series(sin(x), x), sympy.series(cos(x), x))
    assert bw.solve_series(Eq(w * exp(w), x), w, x, 0, 4, near=0) == sympy.series(sympy.LambertW(x), x, 0, 4)


def test_functional_equations() -> None:
    trees = bw.solve_series(Eq(y(x), x * exp(Sum(y(x**k) / k, (k, 1, oo)))), y(x), x, 0, 8)
    assert bw.coefficients(trees) == [0, 1, 1, 2, 4, 9, 20, 48]
    halves = bw.solve_series(["F(2*x) = F(x)^2", "F(0) = 1", "F'(0) = 1"], "F", "x", 0, 3)
    assert halves.removeO() == 1 + x + x**2 / 2


def test_a_solution_pickles_with_its_equation() -> None:
    tangent = pickle.loads(pickle.dumps(bw.solve_series([y(x).diff(x) - 1 - y(x) ** 2, y(0)], y(x), x, 0, 4)))
    assert (tangent * 3).coeff(x, 3) == 1 and bw.verify(tangent)
    both = pickle.loads(pickle.dumps(bw.solve_series("y^2 = 1 + x", "y", "x", 0, 2)))
    assert {solution.coeff(x, 1) for solution in both} == {Rational(1, 2), Rational(-1, 2)}


def test_text_writes_no_file() -> None:
    with pytest.raises(bw.InvalidError):
        bw.solve_series('y = plot(roots(x^2 - 2, x), "made.svg")', "y", "x")
    assert not list(Path().iterdir())
