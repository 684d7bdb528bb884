"""Special functions: their values against mpmath's, and their series as SymPy and Maxima read them."""

import pickle

import branchwise as bw
import pytest
import sympy
from program import output
from test_readers import maxima, needs_maxima

FUNCTIONS = [
    "gamma(z)",
    "loggamma(z)",
    "digamma(z)",
    "polygamma(2,z)",
    "factorial(z)",
    "binomial(z,1/3)",
    "zeta(z)",
    "polylog(2,z)",
    "erf(z)",
    "erfc(z)",
    "erfi(z)",
    "Ei(z)",
    "Si(z)",
    "Ci(z)",
    "Shi(z)",
    "Chi(z)",
    "LambertW(z)",
    "LambertW(z,-1)",
    "besselj(1/3,z)",
    "bessely(1,z)",
    "besseli(1/3,z)",
    "besselk(0,z)",
    "airyai(z)",
    "airybi(z)",
    "elliptic_k(z)",
    "elliptic_e(z)",
    "hyper([1/3,1/2],[3/4],z)",
]
z = sympy.Symbol("z")


@pytest.mark.parametrize("function", FUNCTIONS)
def test_values_agree_with_sympys_on_the_cuts_too(function: str) -> None:
    for place in ["2/7 + I", "-7/3", "5/2"]:
        ours = sympy.sympify(output(f"z = {place}; N({function})", "sympy"))
        theirs = sympy.sympify(function).subs(z, sympy.sympify(place)).n(25)
        assert complex(ours) == pytest.approx(complex(theirs), rel=1e-13), place


@pytest.mark.parametrize("function", sorted(set(FUNCTIONS) - {"zeta(z)"}))
def test_series_cross_to_sympy_and_back(function: str) -> None:
    given, centre = sympy.sympify(function), sympy.Rational(-7, 3)
    printed = sympy.sympify(output(f"series({function}, z, -7/3, 2)", "sympy")).removeO()
    for series in [printed, bw.series(given, z, centre, 2).to_sympy()]:
        for place in [centre + sympy.I / 10**5, centre - sympy.I / 10**5]:
            assert complex(series.subs(z, place).n(20)) == pytest.approx(complex(given.subs(z, place).n(20)), rel=1e-7)


def test_derivatives_cross_to_sympy_and_back() -> None:
    series = bw.series(sympy.zeta(z), z, 3, 2)
    slope = pickle.loads(pickle.dumps(series)).to_sympy().diff(z)
    assert slope == sympy.zeta(z).diff(z).subs(z, 3)
    assert float(str(bw.N(slope))) == pytest.approx(-0.19812624288563685)
    f = sympy.Function("f")
    assert bw.series(f(z).diff(z), z, 0, 2).to_sympy().diff(z) == f(z).diff(z, 2).subs(z, 0)


@needs_maxima
def test_maxima_reads_the_same_functions() -> None:
    calls = [f"z = 2/7; {function}" for function in FUNCTIONS]
    ours = [complex(sympy.sympify(output(f"{call}; N(_)", "sympy").splitlines()[-1])) for call in calls]
    written = [f"ev({output(function, 'maxima')}, z = 2.0/7)" for function in FUNCTIONS]
    assert maxima(written) == pytest.approx(ours, rel=1e-9)
