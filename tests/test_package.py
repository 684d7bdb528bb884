"""The Python package."""

import cmath
import doctest
import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
import xml.etree.ElementTree as xml
from fractions import Fraction
from pathlib import Path

import branchwise as bw
import pytest
import sympy

ROOT = Path(__file__).parents[1]
SLOW = ("exp(exp(x) - 1)", "x", 0, 9000)
x, z, w = sympy.symbols("x z w")


def test_strings_work_without_sympy() -> None:
    script = (
        "import sys; sys.modules['sympy'] = None; import branchwise as b; print(b.series('tan(x)', 'x').terms()[-1])"
    )
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert run.stdout == "(Fraction(5, 1), Fraction(2, 15))\n", run.stderr


def test_a_corrected_series_comes_back_in_sympy() -> None:
    f = (z**2 + z**3) ** sympy.Rational(3, 2)
    series = bw.series(f, z, 0, 7)
    for place in [sympy.Rational(-1, 100), sympy.I / 100, (-1 - sympy.I) / 100]:
        wanted = pytest.approx(complex(f.subs(z, place)), rel=1e-6, abs=0)
        assert complex(series.to_sympy().subs(z, place)) == wanted
        assert complex(series(place)) == wanted
    assert series.to_sympy(remainder=True).getO() == sympy.O(z**7)


def test_symbols_keep_their_assumptions() -> None:
    c, t = sympy.Symbol("c", positive=True), sympy.Symbol("t", positive=True)
    assert bw.series(sympy.log(c + z), z, 0, 2).to_sympy() == sympy.log(c) + z / c
    assert bw.series(sympy.log(t**2 + t**3), t, 0, 2).to_sympy() == 2 * sympy.log(t) + t
    assert str(bw.series("log(c + z)", "z", 0, 2, assume="c > 0")) == str(bw.series(sympy.log(c + z), z, 0, 2))
    with pytest.raises(bw.InvalidError, match="both named c"):
        bw.series(c + sympy.Symbol("c") * z, z)


@pytest.mark.parametrize("name", ["I", "pi", "lambda", "sin", "a b", "x')+1#", "\\alpha_{1}"])
def test_any_name_stays_a_symbol(name: str) -> None:
    odd, dummy = sympy.Symbol(name), sympy.Dummy(name)
    series = bw.series(sympy.exp(dummy * odd), odd, 0, 3)
    assert series.to_sympy() == 1 + dummy * odd + dummy**2 * odd**2 / 2
    assert odd in sympy.sympify(series.render("sympy")).free_symbols


def test_a_string_is_never_run_as_python() -> None:
    with pytest.raises(bw.Error):
        bw.series('open("made", "w")', "x")
    with pytest.raises(bw.InvalidError):
        bw.series('plot(roots(x^2 - 2, x), "made.svg")', "x")
    assert bw.series("print(x)", "x", 0, 1).to_sympy() == sympy.Function("print")(0)
    assert not list(Path().iterdir())


def test_operators_track_the_order() -> None:
    sine, cosine = bw.series(sympy.sin(x), x, 0, 8), bw.series(sympy.cos(x), x, 0, 6)
    assert (sine / cosine).to_sympy(remainder=True) == sympy.series(sympy.tan(x), x, 0, 7)
    assert (1 - sine**2 - cosine * cosine).terms() == []
    assert (x * -sine + Fraction(1, 2)).terms()[:2] == [(0, Fraction(1, 2)), (2, -1)]
    assert bw.call("asin", sine).to_sympy() == x
    with pytest.raises(TypeError):
        sine + object()


def test_calculus_agrees_with_sympy() -> None:
    y = sympy.Symbol("y")
    tangent = bw.series(sympy.tan(x), x, 0, 8)
    assert bw.revert(tangent).to_sympy() == sympy.series(sympy.atan(x), x, 0, 8).removeO()
    assert bw.diff(bw.integrate(tangent), n=2).to_sympy() == tangent.to_sympy().diff(x)
    assert bw.limit(sympy.log(x), x, 0, over="right").to_sympy() == -sympy.oo
    assert bw.residue(sympy.cot(x) / x**2, x).to_sympy() == sympy.Rational(-1, 3)
    assert sympy.cancel(bw.pade(sympy.exp(x), x, 0, 1, 1).to_sympy() - (2 + x) / (2 - x)) == 0
    both = bw.series(1 / (1 - x - y), [x, y], n=3)
    assert (both * both).to_sympy() == sympy.expand(1 + 2 * (x + y) + 3 * (x + y) ** 2)
    assert bw.coefficient(both, [1, 1]).to_sympy() == 2


def test_numbers_of_any_size_and_kind() -> None:
    assert bw.series(3**20000 * x, x).terms() == [(Fraction(1), 3**20000)]
    assert complex(bw.N(0.1 + 2j)) == 0.1 + 2j
    assert complex(bw.N("log(-2)")) == pytest.approx(cmath.log(-2))
    assert str(bw.N(sympy.pi, 30)) == str(sympy.pi.n(30))


def test_curves_and_roots() -> None:
    sheets = [sheet.to_sympy() for sheet in bw.puiseux(sympy.Eq(w**2, z**3), z, w, 0, 2)]
    assert {sheet**2 for sheet in sheets} == {z**3} and len(set(sheets)) == 2
    assert bw.puiseux("z*w^2 = w - 1", "z", "w", radii=True).to_dict()["branches"][0]["radius"].startswith("0.25")
    assert all(abs(complex(root) ** 5 - complex(root) + 1) < 1e-14 for root in bw.roots(x**5 - x + 1, x))
    assert bw.discriminant(x**3 + z * x + w, x).to_sympy() == sympy.discriminant(x**3 + z * x + w, x)
    assert bw.converges("x^5 - x + 1", "x", 0, 5) and not bw.converges("x^5 - x + 1", "x", 0, 1)


def test_jupyter_shows_latex() -> None:
    assert bw.series("exp(x)", "x", 0, 2)._repr_latex_() == r"$\displaystyle 1 + x + O\left(x^{2}\right)$"


def test_a_picture_keeps_names_as_text() -> None:
    name = sympy.Symbol("<b>&")
    bw.plot(bw.roots(name**3 - 2, name), Path("roots.svg"))
    assert any("<b>&" in (element.text or "") for element in xml.parse("roots.svg").iter())


def test_errors_are_typed_and_pickle() -> None:
    for kind, f in [(bw.ParseError, "1 +"), (bw.UndefinedError, "log(0)"), (bw.InvalidError, "sin(x, x)")]:
        with pytest.raises(kind) as caught:
            bw.series(f, "x")
        assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)
    with pytest.raises(bw.LimitError, match="order"):
        bw.series("exp(x)", "x", 0, 50, limits={"order": 10})
    with pytest.raises(bw.TimeLimitError):
        bw.series(*SLOW, timeout=0.05)


def expand(power: int) -> bw.Result:
    return bw.series((1 + x) ** power, x, 0, 3)


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_results_cross_between_processes(method: str) -> None:
    expected = [expand(power) for power in range(1, 5)]
    with multiprocessing.get_context(method).Pool(2) as pool:
        results = pool.map_async(expand, range(1, 5)).get(120)
    assert results == expected
    assert (results[0] * results[2]).to_sympy() == results[3].to_sympy() == 1 + 4 * x + 6 * x**2


def test_a_pickle_of_the_first_release_opens() -> None:
    series = pickle.loads((ROOT / "tests/series-0.1.pickle").read_bytes())
    assert series.terms() == [(1, 1), (3, Fraction(-1, 6))]
    assert str(series * series) == "x^2 - 1/3*x^4 + O(x^6)"


def test_other_threads_run_and_ctrl_c_works() -> None:
    # The timer can send its signal only if the computation has released the GIL.
    threading.Timer(0.1, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        bw.series(*SLOW, timeout=20)
    assert str(bw.run("1 + 1")) == "2"


@pytest.mark.parametrize(
    "endless",
    [
        "series(exp(a*x + b*x^2 + c*x^3 + sqrt(2)*x^5), x, 0, 3000)",
        "series(exp(x + y + sin(x*y)), [x, y], [0, 0], 1000)",
        "singularities(w^9 + z^7*w^4 + (z^5 - 3)*w + z^9 + 2, z, w, root_test=2000)",
        "discriminant(" + " + ".join(f"a{k}*x^{k}" for k in range(14)) + ", x)",
        "root_series(x^7 + a*x^5 + b*x^3 + c*x^2 + x + 1, x, 0, 7, 40)",
    ],
)
def test_after_a_timeout_the_work_itself_stops(endless: str) -> None:
    # In a process of its own, where no other test's threads are busy.
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        pool.apply_async(time_out_and_wait, (endless,)).get(timeout=60)


def time_out_and_wait(statement: str) -> None:
    with pytest.raises(bw.TimeLimitError):
        bw.run(statement, timeout=0.3)
    used = 0.0
    while time.process_time() - used > 0.005:
        used = time.process_time()
        time.sleep(0.2)


def test_it_shares_a_process_with_python_flint() -> None:
    import flint

    flint.ctx.cap = 60
    theirs = (flint.fmpq_series([0, 1]).exp() - 1).exp().coeffs()
    ours = bw.series("exp(exp(x) - 1)", "x", 0, 60).terms()
    assert [value for _, value in ours] == [Fraction(int(value.p), int(value.q)) for value in theirs]


@pytest.mark.parametrize("page", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda page: page.name)
def test_the_manuals_examples(page: Path) -> None:
    text = page.read_text().replace("```", "\n") if page.exists() else ""
    examples = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
    assert doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(examples).failed == 0


def test_the_packages_own_example() -> None:
    assert doctest.testmod(bw) == (0, 2)
