"""Results among Python's numbers and SymPy's expressions."""

import math
import pickle
from fractions import Fraction
from typing import Any

import branchwise as bw
import pytest
import sympy
from sympy import Integral, O, Rational, Sum, cos, exp, log, oo, sin, sqrt

x, a, b, k, t = sympy.symbols("x a b k t")
c, f = sympy.IndexedBase("c"), sympy.Function("f")


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("limit(sin(x)/x, x, 0)", 1),
        ("1/3", Fraction(1, 3)),
        ("N(1/4)", 0.25),
        ("(1 + I)^3", -2 + 2j),
        ("-oo", -math.inf),
    ],
)
def test_a_number_equals_and_hashes_as_pythons(text: str, number: Any) -> None:
    result = bw.run(text)
    assert result == number and number == result and {number: "found"}[result] == "found"
    assert result != 7 and result != text and complex(result) == complex(number)


def test_numbers_convert_and_compare() -> None:
    e = bw.limit((1 + 1 / x) ** x, x, oo)
    assert (float(e), int(e), int(-e), f"{e:.3f}") == (math.e, 2, -2, "2.718")
    assert e == sympy.E and e != math.e and 2 < e < 3 and abs(-e) == e and e > Fraction(5, 2)
    assert hash(e) == hash(sympy.E) and (round(e), round(e, 2)) == (3, 2.72)
    assert str(e.evalf(30)) == str(sympy.E.evalf(30))
    assert int(bw.run("exp(pi*sqrt(163))")) == 262537412640768743
    assert "abc"[bw.run("1 + 1")] == "c" and float(bw.run("10^400")) == math.inf
    assert bw.coefficients("(1 + x)^2") == [1, 2, 1] and len(bw.roots("x^5 - x + 1", "x")) == 5
    for result in (bw.run("I"), bw.run("a"), bw.series("1 + x", "x"), bw.run("[1]")):
        with pytest.raises(TypeError):
            float(result)
    with pytest.raises(TypeError, match="cannot tell"):
        assert bw.run("a") < 1


def test_a_series_answers_to_sympys_words() -> None:
    ours, theirs = bw.series(exp(a * x), x=x, x0=0, n=4, dir="+"), sympy.series(exp(a * x), x, 0, 4)
    assert sympy.sympify(ours) == theirs and ours == theirs and theirs == ours and ours != theirs.removeO()
    assert (ours.removeO(), ours.getO(), ours.free_symbols) == (theirs.removeO(), theirs.getO(), {a, x})
    assert [ours.coeff(x, n) for n in range(4)] == [theirs.coeff(x, n) for n in range(4)]
    assert ours.subs(a, 2) == ours.subs({a: 2}) == ours.subs([(a, 2)]) == theirs.subs(a, 2)
    assert bw.series(log(x), x, x0=1, n=3).coeff(x - 1, 2) == Rational(-1, 2)
    assert sympy.lambdify(x, bw.pade(exp(x), x, 0, 1, 1))(1.0) == bw.pade(exp(x), x, 0, 1, 1)(1) == 3
    assert bw.series(exp(1 / x) * sin(x), x, 0, 3).coeff(x, 1) == exp(1 / x)
    with pytest.raises(bw.Error, match="remainder|order"):
        ours.coeff(x, 4)


@pytest.mark.parametrize("left", [x, sympy.Integer(2), Rational(1, 2), sympy.Float(0.5), sin(x), sympy.pi])
def test_sympy_leaves_arithmetic_to_the_series(left: Any) -> None:
    series = bw.series(cos(x), x, 0, 3)
    assert all(isinstance(it, bw.Result) for it in (left + series, left - series, left * series, left / series))


def test_dir_is_sympys() -> None:
    assert [bw.limit(abs(x) / x, x, 0, side) for side in "+-"] == [sympy.limit(abs(x) / x, x, 0, side) for side in "+-"]
    assert bw.limit(exp(-x), x, oo, dir="-") == bw.limit(exp(x), x, -oo, dir="+") == 0
    with pytest.raises(bw.InvalidError, match="dir must be"):
        bw.limit(x, x, 0, dir="up")


@pytest.mark.parametrize(
    ("function", "point"),
    [(sqrt(x**2 + x**3), 0), (1 + sqrt((x - 1) ** 2), 1), (2 + (x**7 + x**8) ** Rational(1, 3), 0)],
)
def test_a_correction_has_a_value_at_the_point_itself(function: Any, point: int) -> None:
    series = bw.series(function, x, point, 5)
    assert series.to_sympy().subs(x, point) == function.subs(x, point)
    for near in (point - Rational(1, 100), point + sympy.I / 100):
        assert complex(series.to_sympy().subs(x, near)) == pytest.approx(complex(function.subs(x, near)), rel=1e-6)


@pytest.mark.parametrize(
    "constant",
    [
        sympy.Symbol(r"\alpha_1"),
        c[1],
        c[k, 2],
        Integral(f(t), (t, 0, 1)),
        Sum(1 / k**k, (k, 1, oo)),
        sympy.TribonacciConstant,
        sympy.Limit(f(t), t, 0),
        sympy.MatrixSymbol("M", 2, 2)[0, 1],
        sympy.mathieus(1, 2, a),
    ],
    ids=str,
)
def test_constants_pass_through(constant: Any) -> None:
    series = pickle.loads(pickle.dumps(bw.series(exp(constant * x), x, 0, 3)))
    assert series.to_sympy() == 1 + constant * x + constant**2 * x**2 / 2
    assert (series * constant).coeff(x, 1) == constant**2
    assert sympy.latex(constant) in series._repr_latex_()


def test_a_constant_is_one_only_while_its_symbols_are() -> None:
    hidden = sympy.mathieus(1, 2, a)
    series = bw.series(exp(hidden * x), x, 0, 2)
    assert series.subs(a, b).to_sympy() == 1 + hidden.subs(a, b) * x
    assert float(bw.limit(sin(x * sympy.TribonacciConstant) / x, x, 0)) == float(sympy.TribonacciConstant)
    for action in (
        lambda: bw.series(hidden, a),
        lambda: bw.series(hidden, "a"),
        lambda: bw.diff(series, a),
        lambda: bw.diff(hidden),
        lambda: bw.limit(bw.coefficient(series, 1), a, 0),
        lambda: series.subs(a, x),
        lambda: series.subs("a", 2),
        lambda: series * hidden.subs(a, x),
        lambda: bw.summation(c[k], k, 0, 3),
    ):
        with pytest.raises(bw.UnsupportedError, match="depends on"):
            action()


def test_sums_and_integrals_in_the_variable_are_expanded() -> None:
    divisors = bw.series(Sum(x**k / (1 - x**k), (k, 1, oo)), x, 0, 9)
    assert [value for _, value in divisors.terms()] == [sympy.divisor_count(n) for n in range(1, 9)]
    assert bw.series(Integral(exp(-(x**2)), (x, 0, x)), x, 0, 5) == x - x**3 / 3 + O(x**5)
    assert bw.series(k * Sum(c[k] * x**k, (k, 0, 5)), x, 0, 2).to_sympy() == k * c[0] + k * c[1] * x


def test_what_does_not_commute_is_refused() -> None:
    A, B = sympy.symbols("A B", commutative=False)
    for function in (A * B * x - B * A * x, exp(x * A), x * sympy.MatrixSymbol("M", 2, 2)):
        with pytest.raises(bw.UnsupportedError, match="commute"):
            bw.series(function, x)


def test_whole_symbols_and_matrices() -> None:
    n = sympy.Symbol("n", integer=True)
    assert bw.limit(sin(sympy.pi * (n + x)) ** 2 / x**2, x, 0) == sympy.pi**2
    assert bw.det(sympy.Matrix([[x, a], [1, 2]])) == bw.det(sympy.ImmutableMatrix([[x, a], [1, 2]])) == 2 * x - a


def test_a_multiseries_is_a_value() -> None:
    series = bw.asymptotic(log(exp(x) + 1), x, oo, 3)
    for it in (series, pickle.loads(pickle.dumps(series))):
        assert it == series and it.removeO() == x + exp(-x) - exp(-2 * x) / 2
        assert (it - x).removeO() == exp(-x) - exp(-2 * x) / 2
        assert bw.truncate(it, 2).removeO() == x + exp(-x)
        assert float(it(10)) == pytest.approx(math.log(math.exp(10) + 1), abs=1e-13)
        assert bw.verify(it)
