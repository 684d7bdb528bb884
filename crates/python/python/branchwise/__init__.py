"""Series expansions that are right on every branch.

>>> import branchwise
>>> branchwise.series("log(z^2 + z^3)", "z", 0, 3, over="right")
2*log(z) + z - 1/2*z^2 + O(z^3)

Expressions are strings in Branchwise's own syntax, or SymPy expressions. No string is ever run as Python.
"""

from ._errors import (
    Error,
    InvalidError,
    LimitError,
    ParseError,
    TimeLimitError,
    UndecidedError,
    UndefinedError,
    UnsupportedError,
)
from ._native import VERSION as __version__
from ._result import Result
from ._statements import (
    N,
    asymptotic,
    call,
    coefficient,
    compose,
    converges,
    diff,
    discriminant,
    domain,
    evaluate,
    genus,
    integrate,
    limit,
    monodromy,
    pade,
    plot,
    puiseux,
    residue,
    resultant,
    revert,
    root_series,
    roots,
    run,
    series,
    singularities,
    truncate,
    verify,
)

__all__ = [
    "Error",
    "InvalidError",
    "LimitError",
    "N",
    "ParseError",
    "Result",
    "TimeLimitError",
    "UndecidedError",
    "UndefinedError",
    "UnsupportedError",
    "__version__",
    "asymptotic",
    "call",
    "coefficient",
    "compose",
    "converges",
    "diff",
    "discriminant",
    "domain",
    "evaluate",
    "genus",
    "integrate",
    "limit",
    "monodromy",
    "pade",
    "plot",
    "puiseux",
    "residue",
    "resultant",
    "revert",
    "root_series",
    "roots",
    "run",
    "series",
    "singularities",
    "truncate",
    "verify",
]
