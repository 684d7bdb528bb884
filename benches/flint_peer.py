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

from timing import best


def main() -> None:
    flint = importlib.import_module("flint")
    formula, order, *command = sys.argv[1:]
    flint.ctx.cap = int(order)
    parameters = sorted(set(re.findall(r"\ba\d+", formula)))
    names = [*parameters, "x"]
    generators = flint.fmpz_mpoly_ctx.get(names).gens() if parameters else [flint.fmpq_series([0, 1])]
    texts: list[str] = []

    def once() -> float:
        start = time.perf_counter()
        value = eval(formula, dict(zip(names, generators, strict=True)))
        texts[:] = [str(value)] if parameters else [str(number) for number in value.coeffs() if number]
        return time.perf_counter() - start

    seconds = best(once)
    if not parameters:
        terms = json.loads(subprocess.check_output(command))["terms"]
        if [term["coefficient"] for term in terms] != texts:
            sys.exit(f"Branchwise and python-flint disagree on {formula}")
    print(seconds)


if __name__ == "__main__":
    main()
