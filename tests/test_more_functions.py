"""The functions that are built on the classical ones, as SymPy and Maxima read them."""

import branchwise as bw
import pytest
import sympy
from program import output
from test_readers import maxima, needs_maxima

IN_MAXIMA = [
    "log10(z) + log2(z) + log1p(z) + expm1(z) + sinc(z)",
    "beta(z, 1/3)",
    "RisingFactorial(z, 3) + FallingFactorial(z, 2)",
    "harmonic(z)",
    "uppergamma(1/3, z) + lowergamma(4/3, z)",
    "expint(2, z) + E1(z) + li(z)",
    "fresnels(z) + 2*fresnelc(z)",
    "hankel1(1/3, z) + 2*hankel2(1, z)",
    "jn(2, z) + yn(1, z)",
    "elliptic_f(z, 1/3) + 2*elliptic_e(z, 1/3)",
]
POLYNOMIALS = [
    "legendre(3, z) + assoc_legendre(3, 1, z) + assoc_legendre(3, -2, z)",
    "chebyshevt(4, z) + chebyshevu(3, z) + gegenbauer(3, 2/3, z) + jacobi(3, 1/2, 1/5, z)",
    "laguerre(3, z) + assoc_laguerre(2, 1/3, z) + hermite(3, z) + hermite_prob(4, z)",
]
z = sympy.Symbol("z")


@pytest.mark.parametrize("function", [*IN_MAXIMA, *POLYNOMIALS, "zeta(3/2, z)"])
def test_values_agree_with_sympys_on_the_cuts_too(function: str) -> None:
    written = sympy.sympify(output(function, "sympy"))
    # SymPy gives jn and yn the wrong sign on the negative axis, unless they are written out.
    written = written.replace(lambda part: part.func in (sympy.jn, sympy.yn), sympy.expand_func)
    for place in ["2/7 + I", "-7/3", "5/2"]:
        ours = sympy.sympify(output(f"z = {place}; N({function})", "sympy"))
        assert complex(ours) == pytest.approx(complex(written.subs(z, sympy.sympify(place)).n(25)), rel=1e-13), place


@needs_maxima
def test_maxima_reads_the_same_functions() -> None:
    functions = [*IN_MAXIMA, "erfinv(z) + erfcinv(z)", "sn(z, 1/3) + 2*cn(z, 1/3) + 3*dn(z, 1/3)", "Mod(1, z)"]
    ours = [complex(sympy.sympify(output(f"z = 2/7; N({function})", "sympy"))) for function in functions]
    assert maxima([f"ev({output(it, 'maxima')}, z = 2.0/7)" for it in functions]) == pytest.approx(ours, rel=1e-9)


def test_partial_derivatives_cross_to_sympy_and_back() -> None:
    f, t = sympy.Function("f"), sympy.Symbol("t")
    slope = bw.series(f(z, t).diff(z, t), z, 0, 2).to_sympy().diff(z)
    assert slope.replace(f, lambda a, b: sympy.exp(2 * a + 3 * b)).doit() == 12 * sympy.exp(3 * t)
