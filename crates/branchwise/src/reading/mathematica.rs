//! The Wolfram Language.

use branchwise_parser::{Node, Syntax};

use super::pasted::{Dialect, is_known};
use crate::evaluate::Context;

const INCLUSIVE: &str = "Series includes the power n, so this is series(...) to order n + 1";

const SOLVED: &str = "the order n is read as the last power to include, so this is solve_series(...) to order n + 1";

#[rustfmt::skip]
pub(super) static DIALECT: Dialect = Dialect {
    is_mark: |node, context| called_name(node, context).is_some_and(|name| name.starts_with(char::is_uppercase) || name.ends_with('\'') || is_known(name) || context.is_defined(name)),
    multiplies_brackets: true,
    prepare: with_assumptions_outside,
    own: &[
        ("Series(f, {x, a, n})", "series(f, x, a, n + 1)", INCLUSIVE),
        ("Series(f, {x, a, n}, {y, b, m})", "series(f, [x, y], [a, b], [n + 1, m + 1])", INCLUSIVE),
        ("Series(f, {x, a, n}, {y, b, m}, {z, c, k}, rest)", "series(f, [x, y, z], [a, b, c], [n + 1, m + 1, k + 1], rest)", INCLUSIVE),
        ("Series(f, {x, a, n}, rest)", "series(f, x, a, n + 1, rest)", INCLUSIVE),
        ("Series(rest)", "series(rest)", ""),
        ("Normal(s)", "truncate(s)", ""),
        ("SeriesCoefficient(f, {x, a, n})", "coefficient(series(f, x, a, floor(n) + 1), n)", ""),
        ("SeriesCoefficient(s, n)", "coefficient(s, n)", ""),
        ("Coefficient(p, x, n)", "coefficient(p, x^n)", ""),
        ("Coefficient(p, x)", "coefficient(p, x)", ""),
        ("CoefficientList(p, x)", "coefficients(truncate(p), x)", ""),
        ("InverseSeries(s)", "revert(s)", ""),
        ("ComposeSeries(s, t)", "compose(s, t)", ""),
        ("AsymptoticDSolveValue(e, y, {x, a, n})", "solve_series(e, y, x, a, n + 1)", SOLVED),
        ("AsymptoticDSolveValue(e, y, X = a)", "solve_series(e, y, X, a)", ""),
        ("AsymptoticSolve(e, {{rest}, b}, {x, a, n})", "solve_series(e, [rest], x, a, n + 1, near=b)", SOLVED),
        ("AsymptoticSolve(e, {rest} = b, {x, a, n})", "solve_series(e, [rest], x, a, n + 1, near=b)", SOLVED),
        ("AsymptoticSolve({e, f, rest}, y, {x, a, n})", "solve_series([e, f, rest], y, x, a, n + 1)", SOLVED),
        ("AsymptoticSolve(And(rest), y, {x, a, n})", "solve_series([rest], y, x, a, n + 1)", SOLVED),
        ("AsymptoticSolve(e, {y, b}, {x, a, n})", "solve_series(e, y, x, a, n + 1, near=b)", SOLVED),
        ("AsymptoticSolve(e, Y = b, {x, a, n})", "solve_series(e, Y, x, a, n + 1, near=b)", SOLVED),
        ("AsymptoticSolve(e, y, {x, a, n})", "solve_series(e, y, x, a, n + 1)", SOLVED),
        ("AsymptoticSolve(e, y, X = a)", "AsymptoticSolve(e, y, {X, a, 1})", ""),
        ("PadeApproximant(f, {x, a, {m, n}})", "pade(f, x, a, m, n)", ""),
        ("PadeApproximant(f, {x, a, n})", "pade(f, x, a, n, n)", ""),
        ("Limit(f, X = a)", "limit(f, X, a, over=real)", ""),
        ("Limit(f, X = a, Direction = \"FromAbove\")", "limit(f, X, a, over=right)", ""),
        ("Limit(f, X = a, Direction = -1)", "limit(f, X, a, over=right)", ""),
        ("Limit(f, X = a, Direction = \"FromBelow\")", "limit(f, X, a, over=left)", ""),
        ("Limit(f, X = a, Direction = 1)", "limit(f, X, a, over=left)", ""),
        ("Limit(f, X = a, Direction = \"TwoSided\")", "limit(f, X, a, over=real)", ""),
        ("Limit(f, X = a, Direction = Reals)", "limit(f, X, a, over=real)", ""),
        ("Limit(f, X = a, Direction = Complexes)", "limit(f, X, a, over=complex)", ""),
        ("Limit(f, X = a, Direction = d)", "limit(f, X, a, over=ray(arg(-d)))", ""),
        ("Limit(rest)", "limit(rest)", ""),
        ("Residue(f, {x, a})", "residue(f, x, a)", ""),
        ("Residue(rest)", "residue(rest)", ""),
        ("Resultant(rest)", "resultant(rest)", ""),
        ("Discriminant(rest)", "discriminant(rest)", ""),
        ("ReplaceAll(e, r)", "subs(e, r)", ""),
        ("Assuming(c, e)", "assuming(e, c)", ""),
        ("Element({rest}, Reals)", "real(rest)", ""),
        ("Element({rest}, Integers)", "integer(rest)", ""),
        ("Element(a, Reals)", "real(a)", ""),
        ("Element(a, Integers)", "integer(a)", ""),
        ("Simplify(e)", "simplify(e)", ""),
        ("Simplify(e, c)", "assuming(simplify(e), c)", ""),
        ("FullSimplify(rest)", "Simplify(rest)", ""),
        ("Expand(e)", "expand(e)", ""),
        ("Factor(e)", "factor(e)", ""),
        ("Together(e)", "factor(e)", ""),
        ("Det(m)", "det(m)", ""),
        ("Sum(e, {k, a, b})", "sum(e, k, a, b)", ""),
        ("Sum(e, {k, b})", "sum(e, k, 1, b)", ""),
        ("Sum(e, {rest}, j)", "Sum(Sum(e, j), {rest})", ""),
        ("Product(e, {k, a, b})", "product(e, k, a, b)", ""),
        ("Product(e, {k, b})", "product(e, k, 1, b)", ""),
        ("Integrate(e, {t, a, b})", "integrate(e, t, a, b)", ""),
        ("Integrate(e, X)", "integrate(e, X)", ""),
        ("If(c, a, b)", "Piecewise((a, c), (b, True))", ""),
        ("Hypergeometric0F1(b, z)", "hyper([], [b], z)", ""),
        ("Hypergeometric1F1(a, b, z)", "hyper([a], [b], z)", ""),
        ("Hypergeometric2F1(a, b, c, z)", "hyper([a, b], [c], z)", ""),
    ],
    shared: &[
        ("D(f, {x, n})", "diff(f, x, n)", ""),
        ("D(f, x)", "diff(f, x)", ""),
        ("D(f, x, y, rest)", "D(D(f, x), y, rest)", ""),
        ("Log(b, x)", "log(x, b)", ""),
        ("ProductLog(k, x)", "LambertW(x, k)", ""),
        ("ArcTan(x, y)", "atan2(y, x)", ""),
        ("Gamma(a, x)", "uppergamma(a, x)", ""),
        ("Gamma(a, 0, x)", "lowergamma(a, x)", ""),
        ("EllipticK(m)", "elliptic_k(m)", ""),
        ("EllipticE(m)", "elliptic_e(m)", ""),
        ("EllipticE(z, m)", "elliptic_e_inc(z, m)", ""),
        ("EllipticF(z, m)", "elliptic_f(z, m)", ""),
        ("Binomial(n, k)", "_binomial(n, k)", ""),
        ("Piecewise({{a, c}})", "Piecewise((a, c), (0, True))", ""),
        ("Piecewise({{a, c}, rest})", "Piecewise((a, c), rest, (0, True))", ""),
        ("Piecewise({{a, c}, rest}, d)", "Piecewise((a, c), rest, (d, True))", ""),
        ("Degree", "pi/180", ""),
        ("GoldenRatio", "(1 + sqrt(5))/2", ""),
    ],
};

/// The name before square brackets, unless it is that of a list or of the last result.
fn called_name<'a>(node: &'a Node, context: &Context) -> Option<&'a str> {
    let Syntax::Index(head, _) = &node.syntax else { return None };
    head.as_name().filter(|name| !context.is_assigned(name) && *name != "_")
}

/// Turns `f[x]` into a call, and `v[[2]]` into an item. Gives the name, if it looks like one of Mathematica's own.
pub(super) fn with_round_brackets(node: &mut Node, parameters: &[&str], context: &Context) -> Option<String> {
    let name = called_name(node, context).filter(|name| !parameters.contains(name)).map(str::to_owned);
    let Syntax::Index(_, arguments) = &mut node.syntax else { return None };
    let Some(name) = name else {
        if let [Node { syntax: Syntax::List(places), .. }] = &mut arguments[..] {
            *arguments = std::mem::take(places);
        }
        return None;
    };
    node.syntax = Syntax::Call(name.clone(), std::mem::take(arguments));
    let is_word = name.starts_with(char::is_uppercase) && name.chars().filter(char::is_ascii_alphabetic).count() > 2;
    (name == "D" || is_word && !name.ends_with('\'')).then_some(name)
}

/// `F[..., Assumptions -> c]` as `assuming(F[...], c)`.
fn with_assumptions_outside(node: &mut Node, _: &Context) {
    let Syntax::Call(_, arguments) = &mut node.syntax else { return };
    let facts = |argument: &Node| {
        argument.as_equation().filter(|sides| sides.0.as_name() == Some("Assumptions")).map(|sides| sides.1.clone())
    };
    if let Some((place, facts)) =
        arguments.iter().enumerate().find_map(|(place, argument)| Some((place, facts(argument)?)))
    {
        arguments.remove(place);
        node.syntax = Syntax::Call("assuming".into(), vec![node.clone(), facts]);
    }
}
