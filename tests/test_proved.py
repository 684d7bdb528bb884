"""Radii, bounds and continuation."""

import math
import pickle

import branchwise as bw
import sympy

x, z, w = sympy.symbols("x z w")


def test_a_radius_and_a_bound() -> None:
    s = bw.series(sympy.tan(x), x, 0, 7)
    assert bw.radius(s).to_sympy() == sympy.pi / 2
    error = math.tan(0.2) - (0.2 + 0.2**3 / 3 + 2 * 0.2**5 / 15)
    assert error <= float(bw.bound(s, sympy.Rational(1, 5))) <= 10 * error


def test_a_radius_with_no_closed_form_is_a_number() -> None:
    radius = bw.radius(bw.series("1/(x - cos(x))", "x"))
    for found in map(float, (radius, pickle.loads(pickle.dumps(radius)))):
        assert abs(math.cos(found) - found) < 1e-15


def test_a_branch_is_continued_and_expanded_in_decimals() -> None:
    assert bw.continuation(w**2 - z, z, w, 1, [1, sympy.I, -1, -sympy.I, 4]) == -2
    assert "1.4142135623730950488" in str(bw.puiseux(w**2 - 2 - z, z, w, 0, 2, exact=False))
