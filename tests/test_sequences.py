"""The general coefficient, from Python."""

import branchwise as bw
import sympy

x, n = sympy.symbols("x n")
CATALAN = (1 - sympy.sqrt(1 - 4 * x)) / (2 * x)


def test_a_coefficient_has_a_value_and_a_formula() -> None:
    assert sympy.sympify(bw.coefficient(CATALAN, x, 150)) == sympy.catalan(150)
    assert sympy.sympify(bw.coefficient(CATALAN, x, n)).subs(n, 9) == sympy.catalan(9)


def test_growth_agrees_with_the_coefficients() -> None:
    growth = bw.coefficient_asymptotics(CATALAN, x, n, terms=4)
    assert abs(sympy.sympify(bw.truncate(growth)).subs(n, 1000) / sympy.catalan(1000) - 1).n(30) < 1e-11


def test_a_guess_has_a_recurrence() -> None:
    assert "a(n + 2)" in str(bw.recurrence(bw.guess([1, 1, 2, 3, 5, 8, 13, 21], x), x, n))
