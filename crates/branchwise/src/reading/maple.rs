//! Maple.

use branchwise_parser::{Node, Syntax};

use super::pasted::Dialect;
use crate::evaluate::Context;

#[rustfmt::skip]
pub(super) static DIALECT: Dialect = Dialect {
    is_mark: |node, _| is_series_solution(node) || node.as_call().is_some_and(|call| ["..", "$", "GAMMA", "lnGAMMA", "hypergeom"].contains(&call.0)),
    multiplies_brackets: false,
    prepare: |node, context| {
        with_series_solution(node, context);
        with_settings(node, context);
    },
    own: &[
        ("series(f, X = a, rest)", "series(f, X, a, rest)", ""),
        ("taylor(f, X = a, rest)", "series(f, X, a, rest)", ""),
        ("asympt(f, x, rest)", "series(f, x, oo, rest)", ""),
        ("mtaylor(f, [X = a, Y = b], rest)", "series(f, [X, Y], [a, b], rest)", ""),
        ("mtaylor(f, v, rest)", "series(f, v, 0, rest)", ""),
        ("convert(s, polynom)", "truncate(s)", ""),
        ("convert(s, ratpoly, m, n)", "pade(s, m, n)", ""),
        ("coeff(p, x, n)", "coefficient(p, x^n)", ""),
        ("coeff(p, x)", "coefficient(p, x)", ""),
        ("coeftayl(f, X = a, n)", "coefficient(series(f, X, a, n + 1), n)", ""),
        ("pade(f, X = a, [m, n])", "pade(f, X, a, m, n)", ""),
        ("pade(f, X, [m, n])", "pade(f, X, 0, m, n)", ""),
        ("limit(f, X = a)", "limit(f, X, a, over=real)", ""),
        ("limit(f, X = a, real)", "limit(f, X, a, over=real)", ""),
        ("limit(f, X = a, complex)", "limit(f, X, a, over=complex)", ""),
        ("limit(f, X = a, rest)", "limit(f, X, a, rest)", ""),
        ("limit(f, x, a, right)", "limit(f, x, a, over=right)", ""),
        ("limit(f, x, a, left)", "limit(f, x, a, over=left)", ""),
        ("residue(f, X = a)", "residue(f, X, a)", ""),
        ("residue(f, [x, a])", "residue(f, x, a)", ""),
        ("discrim(rest)", "discriminant(rest)", ""),
        ("log_at(b, x)", "log(x, b)", ""),
        ("evalf_at(n, x)", "N(x, n)", ""),
        ("evalf(rest)", "N(rest)", ""),
        ("eval(e, X = a)", "subs(e, X = a)", ""),
        ("eval(e, [rest])", "subs(e, [rest])", ""),
        ("subs(X = a, Y = b, e, rest)", "subs(Y = b, subs(X = a, e), rest)", ""),
        ("subs(X = a, e)", "subs(e, X = a)", ""),
        ("subs([X = a, rest], e)", "subs(e, [X = a, rest])", ""),
        ("sum(e, k = a..b)", "sum(e, k, a, b)", ""),
        ("add(e, k = a..b)", "sum(e, k, a, b)", ""),
        ("Sum(e, k = a..b)", "sum(e, k, a, b)", ""),
        ("product(e, k = a..b)", "product(e, k, a, b)", ""),
        ("mul(e, k = a..b)", "product(e, k, a, b)", ""),
        ("int(e, t = a..b)", "integrate(e, t, a, b)", ""),
        ("Int(e, t = a..b)", "integrate(e, t, a, b)", ""),
        ("integrate(e, t = a..b)", "integrate(e, t, a, b)", ""),
        ("int(e, X)", "integrate(e, X)", ""),
        ("diff(f, x$n)", "diff(f, x, n)", ""),
        ("Determinant(m)", "det(m)", ""),
        ("LambertW(K, X)", "lambertw(X, K)", "LambertW(k, x) is read as in Maple, with the branch first"),
    ],
    shared: &[
        ("series(f, X, K)", "series(f, X, 0, K)", "the last argument of series(f, x, n) is read as in Maple, as the order"),
        ("taylor(f, X, n)", "series(f, X, 0, n)", ""),
        ("diff(f, X, X)", "diff(f, X, 2)", ""),
        ("diff(f, X, Y, rest)", "diff(diff(f, X), Y, rest)", ""),
        ("normal(e)", "factor(e)", ""),
        ("LambertW(k, x)", "lambertw(x, k)", ""),
        ("arccot(x)", "pi/2 - atan(x)", ""),
        ("arctan(y, x)", "atan2(y, x)", ""),
        ("binomial(n, k)", "_binomial(n, k)", ""),
        ("GAMMA(a, x)", "uppergamma(a, x)", ""),
        ("Ei(a, x)", "expint(a, x)", ""),
        ("Psi(x)", "digamma(x)", ""),
        ("Psi(n, x)", "polygamma(n, x)", ""),
        ("Zeta(0, s, a)", "hurwitz_zeta(s, a)", ""),
        ("Zeta(n, s)", "subs(diff(zeta(_s), _s, n), _s, s)", ""),
        ("dilog(x)", "polylog(2, 1 - x)", ""),
        ("EllipticK(k)", "elliptic_k(k^2)", ""),
        ("EllipticE(k)", "elliptic_e(k^2)", ""),
        ("EllipticE(z, k)", "elliptic_e_inc(asin(z), k^2)", ""),
        ("EllipticF(z, k)", "elliptic_f(asin(z), k^2)", ""),
        ("JacobiSN(z, k)", "sn(z, k^2)", ""),
        ("JacobiCN(z, k)", "cn(z, k^2)", ""),
        ("JacobiDN(z, k)", "dn(z, k^2)", ""),
        ("Li(x)", "li(x)", ""),
        ("frac(x)", "sign(x)*Mod(abs(x), 1)", ""),
        ("piecewise(c, a)", "Piecewise((a, c), (0, True))", ""),
        ("piecewise(c, a, b)", "Piecewise((a, c), (b, True))", ""),
        ("piecewise(c, a, d, rest)", "Piecewise((a, c), (piecewise(d, rest), True))", ""),
        ("gamma", "EulerGamma", "gamma is read as in Maple, as Euler's constant"),
    ],
};

fn is_series_solution(node: &Node) -> bool {
    let is_option = |node: &Node| node.as_equation().map_or(node, |sides| sides.1).as_name() == Some("series");
    node.as_call().is_some_and(|(name, arguments)| name == "dsolve" && arguments.iter().skip(2).any(is_option))
}

/// `D(y)(a)` and `D(D(y))(a)`, which are parsed as products, as `y'(a)` and `y''(a)`.
fn with_primes(node: &mut Node) {
    fn primed(node: &Node) -> Option<String> {
        let ("D", [inner]) = node.as_call()? else { return None };
        Some(inner.as_name().map(str::to_owned).or_else(|| primed(inner))? + "'")
    }
    let Syntax::Product(factors) = &mut node.syntax else { return };
    while let Some((place, name)) = factors
        .iter()
        .enumerate()
        .find_map(|(place, it)| Some((place, primed(it)?)))
        .filter(|found| found.0 + 1 < factors.len())
    {
        factors[place].syntax = Syntax::Call(name, vec![factors.remove(place + 1)]);
    }
}

/// `dsolve(equations, y(x), series)` is about the point that is named, or else that of the first condition.
fn with_series_solution(node: &mut Node, context: &Context) {
    if !is_series_solution(node) {
        return;
    }
    let leaf = |syntax| Node { syntax, span: node.span.clone() };
    let (zero, order) = (leaf(Syntax::Number("0".into())), leaf(Syntax::Name("Order".into())));
    let Syntax::Call(name, arguments) = &mut node.syntax else { return };
    let Some((unknown, [variable])) = arguments[1].items().first().and_then(Node::as_call) else { return };
    let (unknown, variable) = (unknown.to_owned(), variable.clone());
    arguments[0].visit(&mut with_primes);
    let is_variable = |node: &Node| node.as_name() == variable.as_name();
    let named = arguments[2..]
        .iter()
        .filter_map(Node::as_equation)
        .find(|sides| is_variable(sides.0) || sides.0.as_name() == Some("point"));
    let calls = arguments[0].nodes().filter_map(Node::as_call).filter(|call| call.0.trim_end_matches('\'') == unknown);
    let given = calls.filter_map(|call| call.1.first()).find(|place| !place.nodes().any(is_variable));
    let point = named.map(|sides| sides.1).or(given).cloned().unwrap_or(zero);
    arguments.truncate(2);
    arguments.extend([variable, point].into_iter().chain(context.is_assigned("Order").then_some(order)));
    *name = "solve_series".into();
}

/// Maple's variables `Order` and `Digits` are the defaults of its series and decimals.
fn with_settings(node: &mut Node, context: &Context) {
    let Syntax::Call(name, arguments) = &mut node.syntax else { return };
    let setting = match (name.as_str(), arguments.len()) {
        ("series" | "taylor" | "asympt", 2) => "Order",
        ("evalf", 1) => "Digits",
        _ => return,
    };
    if context.is_assigned(setting) {
        if name != "asympt" && arguments.get(1).is_some_and(|place| place.as_name().is_some()) {
            arguments.push(Node { syntax: Syntax::Number("0".into()), span: node.span.clone() });
        }
        arguments.push(Node { syntax: Syntax::Name(setting.into()), span: node.span.clone() });
    }
}
