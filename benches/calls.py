"""Times small calls from Python beside a peer. It needs the wheel, python-flint and symengine."""

import importlib
import itertools
import timeit
from collections.abc import Callable

import branchwise as bw

Call = Callable[[], object]


def product() -> tuple[Call, Call]:
    """Two stored series of order 20, beside python-flint."""
    flint = importlib.import_module("flint")
    flint.ctx.cap = 20
    x = flint.fmpq_series([0, 1])
    a, b = bw.series("exp(x)", "x", 0, 20), bw.series("1/(1 - sin(x))", "x", 0, 20)
    p, q = x.exp(), 1 / (1 - x.sin())
    return lambda: a * b, lambda: p * q


def small_call() -> tuple[Call, Call]:
    """A series of order 10 from text that changes each time, beside SymEngine."""
    symengine = importlib.import_module("symengine")
    x, texts = symengine.Symbol("x"), itertools.cycle([f"exp(sin(x))/({k} + x)" for k in range(1, 998)])
    return lambda: bw.series(next(texts), "x", 0, 10), lambda: symengine.series(
        symengine.sympify(next(texts)), x, 0, 10
    )


def main() -> None:
    print("| Workload | Branchwise (µs) | Peer (µs) | Ratio |\n|---|--:|--:|--:|")
    for name, calls in [("product", product()), ("small-call", small_call())]:
        ours, theirs = (min(timeit.repeat(call, number=200, repeat=50)) / 200 * 1e6 for call in calls)
        print(f"| {name} | {ours:.1f} | {theirs:.1f} | {ours / theirs:.2f} |")


if __name__ == "__main__":
    main()
