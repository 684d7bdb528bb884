"""What the benchmark computes, in the language of each system."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Workload:
    """In each text, `{n}` stands for the order."""

    name: str
    order: int
    statement: str
    peers: dict[str, str] = field(default_factory=dict)
    #: Whether it is also measured at ten times the order.
    grows: bool = True


def taylor(name: str, order: int, function: str, flint: str = "", grows: bool = True) -> Workload:
    """A series at 0, which PARI/GP reads as Branchwise does."""
    peers = {"python-flint": flint} if flint else {}
    peers["PARI/GP"] = f"print((x -> {function})(x + O(x^{{n}})))"
    return Workload(name, order, f"series({function}, x, 0, {{n}})", peers, grows)


CUBIC = "-z^3 + (z + z^2 + z^3)*w + 2*z^2*w^2 + (-1 + z + z^3)*w^3"
OCTIC = " + ".join(f"a{degree}*x^{degree}" for degree in range(9))
SYMBOLS = ", ".join([f"a{degree}" for degree in range(9)] + ["x"])

WORKLOADS = [
    taylor("start-up", 10, "sin(x)", grows=False),
    taylor("cancellation", 1000, "tan(sin(x)) - sin(tan(x))", "x.sin().tan() - x.tan().sin()"),
    taylor("bell", 2000, "exp(exp(x) - 1)", "(x.exp() - 1).exp()"),
    Workload(
        "reversion",
        500,
        "revert(series(x*exp(x), x, 0, {n}))",
        {"python-flint": "(x * x.exp()).reversion()", "PARI/GP": "print(serreverse(x*exp(x + O(x^({n} - 1)))))"},
    ),
    taylor("d-finite", 5000, "exp(x)/sqrt(1 - 2*x - 3*x^2)", "x.exp() * (1 - 2*x - 3*x*x).rsqrt()"),
    taylor("algebraic", 15000, "(1 - x - sqrt(1 - 2*x - 3*x^2))/2", "(1 - x - (1 - 2*x - 3*x*x).sqrt()) / 2"),
    taylor("parameters", 24, "sin((a + b + c + d + f)*x + b*x^2 + sin(x + a*x^2))", grows=False),
    Workload(
        "iteration",
        200,
        "s = series(sin(x)*exp(x) - x^2, x, 0, {n}); " + "s = sin(s)*exp(s) - s^2; " * 11 + "s",
        {"python-flint": "[s := x, *(s := s.sin() * s.exp() - s * s for _ in range(12))][-1]"},
        grows=False,
    ),
    Workload(
        "curve",
        64,
        f"puiseux({CUBIC}, z, w, 0, {{n}})",
        {"Singular": f'LIB "puiseuxexpansions.lib"; ring r = 0, (z, w), dp; puiseux({CUBIC}, {{n}}, 1); quit;'},
    ),
    Workload(
        "discriminant",
        8,
        f"discriminant({OCTIC}, x)",
        {
            "python-flint": f"({OCTIC.replace('^', '**')}).discriminant('x')",
            "PARI/GP": f"print(poldisc({OCTIC}, x))",
            "Singular": f"ring r = 0, ({SYMBOLS}), dp; poly f = {OCTIC}; resultant(f, diff(f, x), x)/a8; quit;",
        },
        grows=False,
    ),
]

#: What a harder kind of coefficient costs: (kind, the hard statement, its plain twin).
TWINS = [
    (
        "branch correction",
        "series((z^2 + z^3*exp(z))^(3/2), z, 0, 500)",
        "series((z^2 + z^3*exp(z))^(3/2), z, 0, 500, over=right)",
    ),
    ("algebraic numbers", "series(exp(I*x + sqrt(2)*sin(x)), x, 0, 500)", "series(exp(x + 2*sin(x)), x, 0, 500)"),
    (
        "logarithms",
        "series(log(sin(x))^2*tan(x), x, 0, 500, over=right)",
        "series(log(sin(x)/x)^2*tan(x), x, 0, 500, over=right)",
    ),
]
