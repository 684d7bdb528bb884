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

SEXTIC = "y^6 - x^5*y^5 + x^6 + 1000000000000*x^4*y^5 + 1"
#: The polynomial of degree 127 that seven steps of p -> x*p^2 + 1 give.
MANDELBROT = "(x*" * 7 + "1" + "^2 + 1)" * 7
#: Limits at infinity, from chapter 8 of Gruntz's thesis.
LIMITS = [
    "exp(x)*(exp(1/x - exp(-x)) - exp(1/x))",
    "exp(exp(x - exp(-x))/(1 - 1/x)) - exp(exp(x))",
    "exp(exp(exp(x)))/exp(exp(exp(x - exp(-exp(x)))))",
    "x*log(x)*log(x*exp(x) - x^2)^2/log(log(x^2 + 2*exp(exp(3*x^3*log(x)))))",
    "(exp(x*exp(-x)/(exp(-x) + exp(-2*x^2/(x + 1)))) - exp(x))/x",
    "(3^x + 5^x)^(1/x)",
    "log(x)*(log(log(x) + log(log(x))) - log(log(x)))/log(log(x) + log(log(log(x))))",
    "exp(log(log(x + exp(log(x)*log(log(x)))))/log(log(log(exp(x) + x + log(x)))))",
]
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
    Workload(
        "gruntz",
        len(LIMITS),
        "; ".join(f"limit({function}, x, oo)" for function in LIMITS),
        {"Giac": "\n".join(f"limit({function}, x, inf);" for function in LIMITS)},
        grows=False,
    ),
    Workload(
        "partitions",
        3000,
        "series(product(1/(1 - q^k), k, 1, oo), q, 0, {n})",
        {"PARI/GP": "print(1/prod(k = 1, {n}, 1 - q^k, 1 + O(q^{n})))"},
    ),
    Workload(
        "several",
        40,
        "series(exp(a*x + b*x*y)/(1 - x - c*y), [x, y], [0, 0], {n})",
        {"PARI/GP": "t = x + O(x^{n}); print(exp(a*u*t + b*u*v*t^2)/(1 - u*t - c*v*t))"},
        grows=False,
    ),
    Workload(
        "implicit",
        600,
        "solve_series(y = x*exp(y) + x^2*sin(y), y, x, 0, {n}, near=0)",
        {"python-flint": "doubling(lambda x, y: y + ((g := x*y.exp()) + x*x*y.sin() - y) / (1 - g - x*x*y.cos()))"},
    ),
    Workload(
        "riccati",
        1000,
        "solve_series([y' = exp(x) + y^2, y(0) = 0], y, x, 0, {n})",
        {
            "python-flint": "doubling(lambda x, y: y + (m := (2*y).integral().exp())"
            " * ((x.exp() + y*y - y.derivative()) / m).integral())"
        },
    ),
    Workload(
        "one-coefficient",
        10**6,
        "coefficient(1/sqrt(1 - 2*x - 3*x^2), x, {n})",
        {"python-flint": "split(lambda k: flint.fmpz_mat([[2*k - 1, 3*k - 3], [k, 0]]), 1, {n} + 1)[0, 0] // fac({n})"},
    ),
    Workload(
        "genus",
        6,
        f"genus({SEXTIC}, x, y)",
        {"Singular": f'LIB "normal.lib"; ring r = 0, (x, y), dp; genus(ideal({SEXTIC})); quit;'},
        grows=False,
    ),
    Workload(
        "roots",
        127,
        f"roots({MANDELBROT}, x)",
        {"python-flint": f"(lambda x: {MANDELBROT.replace('^', '**')})(flint.fmpz_poly([0, 1])).complex_roots()"},
        grows=False,
    ),
    Workload(
        "pade",
        60,
        "pade(exp(sin(x)), x, 0, {n}, {n})",
        {"PARI/GP": "print(bestapprPade(exp(sin(x + O(x^(2*{n} + 1)))), {n}))"},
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
