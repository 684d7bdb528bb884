"""Everyday statements from Python, against SymPy."""

import branchwise as bw
import sympy

a, k, x, y = sympy.symbols("a k x y")


def test_other_forms_are_sympys() -> None:
    e = (x + a) ** 3 - (y + a) ** 3
    assert bw.expand(e).to_sympy() == sympy.expand(e)
    assert bw.factor(e).to_sympy() == sympy.factor(e)
    assert bw.simplify(sympy.sin(x) ** 2 + sympy.cos(x) ** 2).to_sympy() == 1
    assert bw.det([[x, a], [y, 2]]).to_sympy() == sympy.Matrix([[x, a], [y, 2]]).det()


def test_substitution() -> None:
    assert bw.subs(x**2 + y, {x: y, y: x}).to_sympy() == y**2 + x
    s = bw.series(sympy.exp(a * x), x, 0, 3)
    assert bw.subs(s, a, 2) == bw.series(sympy.exp(2 * x), x, 0, 3)
    assert [c.to_sympy() for c in bw.coefficients(s)] == [1, a, a**2 / 2]


def test_sums_products_and_integrals() -> None:
    assert bw.summation(x**k / k, k, 1, 3).to_sympy().expand() == sympy.summation(x**k / k, (k, 1, 3))
    assert bw.product("k", "k", 1, 5).to_sympy() == 120
    assert bw.integrate(x * sympy.sin(x), x, 0, sympy.pi).to_sympy() == sympy.pi
    partitions = bw.series("product(1/(1 - q^k), k, 1, oo)", "q", 0, 30)
    assert [c for _, c in partitions.terms()] == [sympy.partition(n) for n in range(30)]
