//! Other systems' syntax. The Python tests have SymPy, Maxima and LaTeX read it; here it is held to their manuals.

use branchwise::{Answer, Expr, Format};

use crate::common::rendered;

fn written(source: &str, format: Format) -> String {
    Answer::from(source.parse::<Expr>().unwrap()).render(format).unwrap()
}

#[test]
fn mathematica_and_maple() {
    for (source, mathematica, maple) in [
        ("-3/8*sqrt(x)^3/pi + E*I", "-3*Sqrt[x]^3/(8*Pi) + E*I", "-3*sqrt(x)^3/(8*Pi) + exp(1)*I"),
        ("acot(x + 1) + log(EulerGamma)", "ArcCot[x + 1] + Log[EulerGamma]", "arctan(1/(x + 1)) + ln(gamma)"),
        (
            "Piecewise((1, 0 < arg(z) <= pi), (-1, z != 0), (0, True))",
            "Piecewise[{{1, And[0 < Arg[z], Arg[z] <= Pi]}, {-1, z != 0}}, 0]",
            "piecewise(0 < argument(z) and argument(z) <= Pi, 1, z <> 0, -1, 0)",
        ),
        (
            "[N, D, a_b, lambda, gamma, do, do_]",
            "{N$, D$, a$b, lambda, gamma, do, do$}",
            "[N, D_, a_b, lambda, gamma_, do_, do__]",
        ),
        (
            "rootof(t^5 - t + 1, t, -1)",
            "Root[{#^5 - # + 1 &, N[-1.167303978261419]}]",
            "RootOf(_Z^5 - _Z + 1, -1.167303978261419)",
        ),
    ] {
        assert_eq!([Format::Mathematica, Format::Maple].map(|format| written(source, format)), [mathematica, maple]);
    }
    assert_eq!(rendered("N(pi/10^9)", Format::Mathematica, 3), "3.14*^-9");
}

#[test]
fn a_remainder_takes_the_form_that_is_safe_in_each_system() {
    for (format, wanted) in [
        (Format::Sympy, "1 + 1/x + O(1/x**2, (x, oo))"),
        (Format::Mathematica, "1 + 1/x (* + O[1/x^2] *)"),
        (Format::Maple, "1 + 1/x + O(1/x^2)"),
        (Format::Maxima, "1 + 1/x /* + O(1/x^2) */"),
    ] {
        assert_eq!(rendered("series(exp(1/x), x, oo, 2)", format, 20), wanted);
    }
}

#[test]
fn latex() {
    for (source, wanted) in [
        ("-3/8*x^(3/2) - 2/(1 - x)^2", r"-\frac{3}{8}\,x^{3/2} - \frac{2}{\left(1 - x\right)^{2}}"),
        ("2*3^x*(-1)^x", r"2 \cdot 3^{x}\,\left(-1\right)^{x}"),
        ("lambda + a12 + a_b + i*I", r"\lambda + a_{12} + {\mathit{a}\_\mathit{b}} + i\,\mathrm{i}"),
        ("-pi < arg(z) <= pi", r"-\pi < \arg\left(z\right) \le \pi"),
    ] {
        assert_eq!(written(source, Format::Latex), wanted);
    }
}
