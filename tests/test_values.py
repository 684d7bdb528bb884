"""Results are values: in arithmetic, in statements and in pickles."""

import gc
import operator
import pickle
import weakref
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path
from typing import Any

import branchwise as bw
import pytest

FORMATS: list[Any] = ["text", "latex", "json", "sympy", "mathematica", "maple", "maxima"]


def copied(result: bw.Result) -> bw.Result:
    restored = pickle.loads(pickle.dumps(result))
    assert isinstance(restored, bw.Result)
    return restored


@pytest.mark.parametrize("sign", ["+", "-", "*"])
@pytest.mark.parametrize(
    "other", ["series(1/(1 - sin(x)), x, 0, 5)", "series(cot(x), x, 0, 3)", "series(log(x^2 + x^3), x, 0, 3)"]
)
def test_operators_agree_with_the_command_line(sign: str, other: str) -> None:
    own = "series(exp(x), x, 0, 7)"
    found = {"+": operator.add, "-": operator.sub, "*": operator.mul}[sign](bw.run(own), bw.run(other))
    assert found.to_dict() == bw.run(f"{own} {sign} {other}").to_dict()
    assert bw.verify(found)


@pytest.mark.parametrize(
    "step",
    [lambda s, x: s + x, lambda s, x: s + "x", lambda s, x: bw.call("log", bw.call("exp", s + x))],
    ids=["series", "text", "statements"],
)
def test_a_long_chain_neither_recurses_nor_keeps_its_links(step: Callable[[bw.Result, bw.Result], bw.Result]) -> None:
    x = bw.series("x", "x", 0, 3)
    total = step(x, x)
    link = weakref.ref(total)
    for _ in range(2998):
        total = step(total, x)
    gc.collect()
    assert link() is None
    assert sum(type(thing).__module__ == "branchwise._recipe" for thing in gc.get_objects()) < 1000
    assert (copied(total) + x).terms() == [(Fraction(1), 3001)]


def test_a_stored_series_is_not_expanded_again() -> None:
    # To order 3, this needs 40 terms of the functions in it, which the limit forbids.
    function = "(exp(sin(x)) - exp(sin(x) + x^40))/x^40"
    limits = {"order": 20}
    with pytest.raises(bw.LimitError):
        bw.series(function, "x", 0, 3, limits=limits)
    series = bw.series(function, "x", 0, 3)
    for stored in (series, copied(series)):
        assert str(bw.diff(stored, limits=limits)) == "-1 - x + O(x^2)"
        assert str(bw.series("1", "x", 0, 9, limits=limits) / stored) == "-1 + x - 1/2*x^2 + O(x^3)"


@pytest.mark.parametrize(
    "statement",
    [
        "series((z^2 + z^3)^(3/2), z, 0, 6)",
        "series(1/(a + z), z, 0, 2)",
        "series(sin(z), z, pi/6, 4)",
        "series(erf(x), x, oo, 3)",
        "asymptotic(LambertW(x), x, oo, 4)",
        "asymptotic(sin(1/x + exp(-x)), x, oo, 2, by=exp(-x))",
        "series(1/(1 + x^sqrt(2)), x, 0, 3, over=right)",
        "series(product(1/(1 - q^k), k, 1, oo), q, 0, 6)",
        "series(exp(rootof(t^5 - t + 1, t, -1)*x), x, 0, 3)",
        "series(1/(1 - x - y), [x, y], [0, 0], 3)",
        "puiseux(w^2 = z^3 + z^4, z, w)[1]",
        "coefficient(exp(1/x), 0)",
        "N(log(-2)/10^30)",
        "rootof(t^5 - t + 1, t, -1)",
        "rootof(t^5 - 2*(10^9*t - 1)^2, t, 10^-9 + 10^-31) - rootof(t^5 - 2*(10^9*t - 1)^2, t, 10^-9 - 10^-31)",
    ],
)
def test_a_pickle_computes_as_its_original_does(statement: str) -> None:
    result = bw.run(statement)
    restored = copied(copied(result))
    assert [restored.render(format) for format in FORMATS] == [result.render(format) for format in FORMATS]
    assert (restored * restored + 1).to_dict() == (result * result + 1).to_dict()


def test_a_pickled_report_holds_the_series_that_went_in() -> None:
    verdict = copied(bw.verify("sin(x)", bw.series("sin(x)", "x") * 1))
    assert verdict.render("sympy") == "True"


def test_a_result_may_be_a_fact() -> None:
    series = bw.series("sqrt(c^2) + z", "z", 0, 2, assume=[bw.run("c > 0")])
    assert str(copied(series) * 2) == "2*c + 2*z + O(z^2)"


def test_a_pickle_of_the_second_version_opens() -> None:
    plain, corrected, number, roots = pickle.loads(Path(__file__).with_name("results-0.2.pickle").read_bytes())
    assert (plain * plain).terms() == [(Fraction(2), 1), (Fraction(4), Fraction(-1, 3))]
    assert corrected**2 == bw.series("(z^2 + z^3)^(3/2)", "z", 0, 5) ** 2
    assert number.render("maxima") == "3.1416b0"
    assert [complex(root) for root in roots] == [complex(root) for root in bw.roots("x^2 - 4", "x")]
