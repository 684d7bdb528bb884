"""Times one formula in python-flint, and checks a series against Branchwise's.

Usage: flint_peer.py FORMULA ORDER COMMAND...
It prints the seconds, which leave out Python's start-up.
"""

import importlib
import json
import re
import subprocess
import sys
import time
from collections.abc import Callable
from typing import Any

from timing import best

flint = importlib.import_module("flint")


def doubling(step: Callable[[Any, Any], Any]) -> Any:
    """The series that starts at 0, by steps that each double the number of right terms."""
    order = flint.ctx.cap
    flint.ctx.cap = (order + 1) // 2
    half = doubling(step).coeffs() if order > 2 else []
    flint.ctx.cap = order
    return step(flint.fmpq_series([0, 1], prec=order), flint.fmpq_series(half, prec=order))


def split(factor: Callable[[int], Any], start: int, end: int) -> Any:
    """The product of matrices by binary splitting, the last on the left."""
    middle = (start + end) // 2
    return factor(start) if middle == start else split(factor, middle, end) * split(factor, start, middle)


def main() -> None:
    formula, order, *command = sys.argv[1:]
    # 70 bits give the 20 digits that Branchwise prints.
    flint.ctx.cap, flint.ctx.prec = int(order), 70
    parameters = sorted(set(re.findall(r"\ba\d+", formula)))
    names = [*parameters, "x"]
    generators = flint.fmpz_mpoly_ctx.get(names).gens() if parameters else [flint.fmpq_series([0, 1])]
    scope = {"flint": flint, "doubling": doubling, "split": split, "fac": flint.fmpz.fac_ui}
    coefficients: list[str] = []

    def once() -> float:
        start = time.perf_counter()
        value = eval(formula, scope | dict(zip(names, generators, strict=True)))
        if isinstance(value, flint.fmpq_series):
            coefficients[:] = [str(number) for number in value.coeffs() if number]
        else:
            str(value)
        return time.perf_counter() - start

    seconds = best(once)
    if coefficients:
        terms = json.loads(subprocess.check_output(command))["terms"]
        if [term["coefficient"] for term in terms] != coefficients:
            sys.exit(f"Branchwise and python-flint disagree on {formula}")
    print(seconds)


if __name__ == "__main__":
    main()
