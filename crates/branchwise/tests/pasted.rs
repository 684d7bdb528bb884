//! Text from other systems keeps its meaning there, or gets a message.

use branchwise::{ErrorKind, Session};

use crate::common::{error, text};

fn assert_read_as(pairs: &[(&str, &str)]) {
    pairs.iter().for_each(|(pasted, ours)| assert_eq!(text(pasted), text(ours), "{pasted}"));
}

#[test]
fn mathematica() {
    assert_read_as(&[
        ("Normal[Series[h (1 - x)^2, {x, 0, 1}]]", "truncate(series(h*(1 - x)^2, x, 0, 2))"),
        ("Series[Sqrt[a^2 + x], {x, 0, 1}, Assumptions -> a > 0 && b > 0] // Normal", "a + x/(2*a)"),
        ("SeriesCoefficient[Sin[x]/x, {x, 0, 2}] (* the second; (of two) *)", "-1/6"),
        ("Limit[Exp[-1/x^2], x -> 0]", "0"),
        ("Limit[Abs[x]/x, x -> 0, Direction -> \"FromBelow\"]", "-1"),
        ("Limit[Abs[x]/x, x -> 0, Direction -> -1]", "1"),
        ("f[x_, y_] := x^2 y; D[f[t, u], {t, 2}] /. u -> 3", "6"),
        ("x - y /. {x -> y, y -> x}", "y - x"),
        ("x/.5", "2*x"),
        ("{Binomial[-1, -1], Binomial[-3, -5], Binomial[-3, 2], Binomial[2, -1]}", "[1, 6, 6, 0]"),
        ("Sum[j k, {k, 1, 3}, {j, 1, k}]", "25"),
        ("Series[Hypergeometric2F1[1, 1, 2, x], {x, 0, 2}]", "series(-log(1 - x)/x, x, 0, 3)"),
        ("Series[g[x], {x, 0, 1}]", "series(g(x), x, 0, 2)"),
        ("CoefficientList[Series[1/(1 - 2 x), {x, 0, 2}], x]", "[1, 2, 4]"),
        ("v = {3, 4}; v[[2]] + Abs[0]", "4"),
        ("ArcTan[0, 1]", "pi/2"),
    ]);
}

#[test]
fn maple() {
    assert_read_as(&[
        ("log[10](100)", "2"),
        ("evalf[30](Pi)", "N(pi, 30)"),
        ("Digits := 5; evalf(LambertW(-1, 1))", "N(LambertW(1, -1), 5)"),
        ("eval(arccot(x), x = -1)", "3*pi/4"),
        ("limit(x*sin(1/x), x = 0)", "0"),
        ("limit(exp(-a*x), x = infinity) assuming a > 0", "0"),
        ("convert(series(tan(x), x, 4), polynom):", "truncate(series(tan(x), x, 0, 4))"),
        ("Order := 3: ; series(exp(x), x = 0)", "series(exp(x), x, 0, 3)"),
        ("asympt(sqrt(x^2 + x), x, 2)", "series(sqrt(x^2 + x), x, oo, 2)"),
        ("f := x -> x^3; diff(f(x), x$2)", "6*x"),
        ("subs(x = y, y = 2, x + y)", "4"),
        ("subs({x = y, y = 2}, x + y)", "y + 2"),
        ("add(k, k = 1..4)*int(t, t = 0..1)", "5"),
        ("series(EllipticK(k), k = 0, 3)", "series(elliptic_k(k^2), k, 0, 3)"),
    ]);
}

#[test]
fn sympy_and_maxima() {
    assert_read_as(&[
        ("exp(x).series(x, 0, 3).removeO().subs(x, 2)", "5"),
        ("(x - y).subs([(x, y), (y, 2)])", "0"),
        ("(abs(x)/x).limit(x, 0)", "1"),
        ("limit(abs(x)/x, x, 0, dir='-')", "-1"),
        ("subst(2, x, x^2) /* four */", "4"),
        ("limit(%e^(-1/x^2), x, 0)", "0"),
    ]);
}

#[test]
fn a_space_before_a_bracket_multiplies() {
    assert_read_as(&[("m g (1 - cos(t))", "m*g*(1 - cos(t))"), ("f (x + h) - f (x)", "f(x + h) - f(x)")]);
    let notes = |source| Session::new().run(source).unwrap().notes().join("\n");
    assert!(notes("series(exp(-kx), x, 0, 3)").contains("k*x"));
    assert!(notes("arccot(2)").contains("Maple"));
    assert_eq!(notes("sum(i, i, 1, 3) + series(x0 + xi*x, x)"), "");
}

#[test]
fn what_is_lacking_is_no_unspecified_function() {
    for source in
        ["dsolve(y)", "series(JacobiCD(x, 2), x)", "WeierstrassP[x, 1]", "Nonesuch[x]", "x.nonesuch()", "Beta[x, 1, 2]"]
    {
        assert_eq!(error(source).kind(), ErrorKind::Unsupported, "{source}");
    }
    assert!(error("Solve[x^2 == 1, x]").help().unwrap().contains("roots"));
    assert_eq!(text("solve(x) = 2*x; solve(3)"), "6");
    assert_eq!(text("response(x)"), "response(x)");
}
