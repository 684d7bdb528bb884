"""SymPy and Maxima read and evaluate our output, and LaTeX sets it."""

import builtins
import cmath
import keyword
import shutil
import subprocess
from collections.abc import Callable
from pathlib import Path

import pytest
import sympy
from program import PROGRAM, output

needs_maxima = pytest.mark.skipif(not shutil.which("maxima"), reason="no Maxima: run ./dev readers")
needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="no LaTeX: run ./dev readers")

ROUND = [0.01, -0.01, 0.01j, -0.01j, -0.007 + 0.007j, -0.007 - 0.007j]
# (statement, the function, places at which the two must agree to five digits, with a = -2)
SERIES: list[tuple[str, Callable[[complex], complex], list[complex]]] = [
    ("series((z^2 + z^3)^(3/2), z, 0, 7)", lambda z: (z * z + z**3 + 0j) ** 1.5, ROUND),
    ("series(log(z^2 + z^3), z, 0, 4)", lambda z: cmath.log(z * z + z**3 + 0j), ROUND),
    ("series(log(z^7 + z^8), z, 0, 4)", lambda z: cmath.log(z**7 + z**8), [0.01j, -0.01j, -0.007 + 0.007j]),
    ("series(sqrt(-1 - I*z), z, 0, 4, over=real)", lambda z: cmath.sqrt(-1 - 1j * z), [0.01, -0.01]),
    ("series(z^(1/3)*exp(z), z, 0, 4, over=real, branch=real)", lambda z: -(0.01 ** (1 / 3)) * cmath.exp(z), [-0.01]),
    ("series(1/(a + z), z, 0, 4)", lambda z: 1 / (z - 2), ROUND),
    ("series(log(z)*atan(z), z, 1, 4)", lambda z: cmath.log(z) * cmath.atan(z), [1.01, 1 + 0.01j]),
    ("series(sqrt(z^2 + z), z, oo, 3)", lambda z: cmath.sqrt(z * z + z), [100]),
]
CONSTANTS = ["acot(-2)", "asec(3)", "acoth(3)", "acsch(2)", "abs(3 + 4*I)", "EulerGamma*E^2", "log(-2)", "N(pi/10^9)"]


def exact(place: complex, unit: str) -> str:
    return f"({round(place.real * 1000)} + {round(place.imag * 1000)}*{unit})/1000"


def maxima(expressions: list[str], setting: str = "") -> list[complex]:
    lines = [
        f'kill(v)$ v: rectform(float(rectform({it})))$ print("@", realpart(v), imagpart(v))$' for it in expressions
    ]
    script = f"display2d: false$ {setting} {' '.join(lines)}"
    run = subprocess.run(["maxima", "--very-quiet"], input=script, capture_output=True, text=True, timeout=120)
    rows = [line.replace("b", "e").split()[1:] for line in run.stdout.splitlines() if line.startswith("@")]
    assert len(rows) == len(expressions), run.stdout
    return [complex(*map(float, row)) for row in rows]


@pytest.mark.parametrize(("statement", "function", "places"), SERIES)
def test_sympy_evaluates_a_series(
    statement: str, function: Callable[[complex], complex], places: list[complex]
) -> None:
    series = sympy.sympify(output(statement, "sympy")).removeO()
    for place in places:
        value = series.subs("a", -2).subs("z", sympy.sympify(exact(place, "I")))
        assert complex(value.removeO().n(30)) == pytest.approx(function(place), rel=1e-5, abs=0)


@needs_maxima
@pytest.mark.parametrize(("statement", "function", "places"), SERIES)
def test_maxima_evaluates_a_series(
    statement: str, function: Callable[[complex], complex], places: list[complex]
) -> None:
    values = maxima(
        [f"ev(s, a = -2, z = {exact(place, '%i')})" for place in places], f"s: {output(statement, 'maxima')}$"
    )
    assert values == pytest.approx([function(place) for place in places], rel=1e-5, abs=0)


@needs_maxima
@pytest.mark.parametrize(
    ("statement", "function", "size"),
    [
        ("series(log(1/z + 1), z, 0, 4)", lambda z: cmath.log(1 / z + 1), 1),
        ("series(log(a/z + 1), z, 0, 4)", lambda z: cmath.log(1 - 2 / z), 1),
        ("series(log(z^2 + z), z, zoo, 4)", lambda z: cmath.log(z * z + z), 10**4),
        ("series(sqrt(z + 1), z, zoo, 4)", lambda z: cmath.sqrt(z + 1), 10**4),
        ("series(sqrt(z^3 + z), z, zoo, 4)", lambda z: cmath.sqrt(z**3 + z), 10**4),
        ("arg(1 + 1/z) + 2*arg(-z)", lambda z: cmath.phase(1 + 1 / z) + 2 * cmath.phase(-z), 1),
    ],
)
def test_maxima_keeps_reciprocals_on_their_side_of_the_cut(
    statement: str, function: Callable[[complex], complex], size: int
) -> None:
    places = [size * place for place in ROUND]
    values = maxima(
        [f"ev(s, a = -2, z = {exact(place, '%i')})" for place in places], f"s: {output(statement, 'maxima')}$"
    )
    assert values == pytest.approx([function(place) for place in places], rel=1e-5, abs=0)


def test_sympy_agrees_on_constants() -> None:
    for constant in CONSTANTS:
        ours = complex(sympy.sympify(output(f"N({constant})", "sympy")))
        assert complex(sympy.sympify(output(constant, "sympy"))) == pytest.approx(ours, rel=1e-12, abs=0)


@needs_maxima
def test_maxima_agrees_on_constants() -> None:
    ours = [complex(sympy.sympify(output(f"N({constant})", "sympy"))) for constant in CONSTANTS]
    assert maxima([output(constant, "maxima") for constant in CONSTANTS]) == pytest.approx(ours, rel=1e-12, abs=0)


def test_sympy_reads_algebraic_numbers_and_reports() -> None:
    root = sympy.sympify(output("rootof(x^5 - x + 1, x, 0.2 - I)", "sympy"))
    assert complex(root.eval_approx(15)) == pytest.approx(-0.1812324444698754 - 1.0839541013177107j)
    z = sympy.Symbol("z")
    for sheet in sympy.sympify(output("puiseux(w^2 - z, z, w, 1, 3)", "sympy")):
        assert sheet.getO() == sympy.O((z - 1) ** 3, (z, 1))
        assert abs(sheet.removeO().subs(z, 1.01) ** 2 - 1.01) < 1e-6


def test_no_name_is_taken_for_something_of_sympys() -> None:
    every = {*dir(sympy), *dir(builtins), *keyword.kwlist, "a_b", "é"} - {"and", "or", "True", "False", "help"}
    script = ";".join(sorted(name for name in every if not name.startswith("_")))
    run = subprocess.run([PROGRAM, "--keep-going", "--format", "sympy", script], capture_output=True, text=True)
    ours = set(map(sympy.sympify, ["I", "pi", "E", "EulerGamma", "oo", "zoo"]))
    symbols = [value for value in map(sympy.sympify, run.stdout.splitlines()) if value not in ours]
    assert all(isinstance(value, sympy.Symbol) and value.name in every for value in symbols)
    assert {"lambda", "N", "S", "beta", "a_b", "é", "print"} <= {value.name for value in symbols}


@needs_maxima
def test_no_name_is_taken_for_something_of_maximas() -> None:
    total = output("lambda + N + a_b + do + do_ + numer + und + step + α + fpprec", "maxima")
    assert maxima([f"length(listofvars({total}))"]) == [10]


@needs_latex
def test_latex_sets_every_kind_of_result() -> None:
    statements = [case[0] for case in SERIES] + CONSTANTS
    statements += [
        "lambda*N + a_b*x1^2 + α + a__b_1 + long_name(x) + %percent + é",
        "series(f(x)*x!, x, 0, 3)",
        "series(zeta(x) + airyai(x) + hyper([], [1/3], x) + loggamma(x + I) + bessely(0, x), x, 3, 2)",
        "series(besselj(0, x) + zeta(x), x, oo, 2)",
        "puiseux(w^5 - w - z - 1, z, w, 0, 2, radii=true)",
        "singularities(z*w^2 - w + 1, z, w)",
        "monodromy(w^3 - 3*w + z, z, w)",
        "roots(x^5 - x + 1, x)",
        "root_series(x^5 - x + t, x, 0, 1)",
        "domain(a + x + x^2 + b*x^4, x, 1, 2)",
        "converges(x^5 - x + 1, x, 0, 5)",
    ]
    body = "\n".join(f"\\[ {output(statement, 'latex')} \\]" for statement in statements)
    page = "\\pdfpagewidth=60cm"
    Path("all.tex").write_text(
        f"\\documentclass{{article}}\\usepackage{{amsmath}}{page}\\begin{{document}}{body}\\end{{document}}"
    )
    run = subprocess.run(
        ["pdflatex", "-halt-on-error", "all.tex"], stdin=subprocess.DEVNULL, capture_output=True, timeout=120
    )
    assert run.returncode == 0, run.stdout.decode(errors="replace")[-2000:]
    text = subprocess.run(["pdftotext", "all.pdf", "-"], capture_output=True, text=True, check=True).stdout
    assert all(word in text for word in ["otherwise", "λ", "%percent", "limited by"])
