"""Results at NumPy arrays."""

import math
from typing import Any

import branchwise as bw
import numpy
import pytest

CIRCLE = 0.01 * numpy.array([1, 1j, -1, -1j, *numpy.exp(1j * numpy.linspace(-3.14, 3.14, 60))])


@pytest.mark.parametrize(
    ("text", "function"),
    [
        ("(z^2 + z^3)^(3/2)", lambda z: (z**2 + z**3) ** 1.5),
        ("log(z^2 + z^3)", lambda z: numpy.log(z**2 + z**3)),
        ("sqrt(-1 - z)", lambda z: numpy.sqrt(-1 - z)),
        ("(z^7 + z^8)^(1/3)", lambda z: (z**7 + z**8) ** (1 / 3)),
        ("exp(1/z)/(1 - z)", lambda z: numpy.exp(1 / z) / (1 - z)),
    ],
)
def test_an_array_has_the_corrections(text: str, function: Any) -> None:
    series = bw.series(text, "z", 0, 12)
    found = series(CIRCLE)
    numpy.testing.assert_allclose(found[4:], function(CIRCLE[4:]), rtol=1e-11)
    # On the axes, NumPy's signed zeros choose sides of their own, so the exact sum is the judge.
    numpy.testing.assert_allclose(found[:4], [complex(series(complex(point))) for point in CIRCLE[:4]], rtol=1e-11)


def test_shapes_and_types() -> None:
    series, grid = bw.series("1/(1 - x)", "x", 0, 3), numpy.arange(6).reshape(2, 3).T
    assert series(grid).dtype == float and (series(grid) == 1 + grid + grid**2).all()
    assert series(grid + 0j).dtype == complex and series(numpy.empty((0, 2))).shape == (0, 2)
    assert bw.series("sqrt(x)", "x")(numpy.array([-4.0, 4.0])).tolist() == [2j, 2]
    assert numpy.array(bw.coefficients(series), dtype=float).tolist() == [1, 1, 1]
    assert numpy.float64(2) * series == 2 * series and series(numpy.int64(2)) == 7


def test_numbers_take_part_in_numpy() -> None:
    pi, pair = bw.run("pi"), numpy.array([1.0, 2.0])
    assert numpy.cos(pi) == -1 and (pair / pi == pair / math.pi).all() and (pi - pair == math.pi - pair).all()
    assert numpy.array(bw.roots("x^2 + 1", "x")).tolist() == [1j, -1j]
    assert (pair * bw.run("a")).tolist() == [bw.run("a"), bw.run("2*a")]


def test_cancellation_costs_no_digits() -> None:
    assert bw.series("exp(x)", "x", 0, 300)(numpy.array([-40.0]))[0] == pytest.approx(math.exp(-40), rel=1e-12, abs=0)


def test_points_with_no_value() -> None:
    assert bw.series("1 + x*log(x)", "x", 0, 3)(numpy.zeros(1))[0] == 1
    assert numpy.isnan(bw.series("cot(x)", "x")(numpy.array([0, numpy.nan, numpy.inf]))).all()
    with pytest.raises(bw.InvalidError, match="parameter a"):
        bw.series("exp(a*x)", "x")(numpy.zeros(1))
    with pytest.warns(RuntimeWarning, match="outside the directions"):
        bw.series("abs(x)", "x", over="right")(numpy.array([1.0, -1.0]))


def test_other_kinds_of_result() -> None:
    x, y = numpy.array([[0.5], [3.0]]), numpy.array([2.0, 30.0])
    numpy.testing.assert_allclose(bw.series("exp(x)*y", ["x", "y"], n=3)(x, y), y + x * y)
    numpy.testing.assert_allclose(bw.asymptotic("log(exp(x) + 1)", "x", terms=2)(y), y + numpy.exp(-y))
    numpy.testing.assert_allclose(bw.run("gamma(t)")(y), [1, math.gamma(30)], rtol=1e-13)
