//! SymPy.

use super::pasted::Dialect;

#[rustfmt::skip]
pub(super) static DIALECT: Dialect = Dialect {
    is_mark: |node, _| node.as_call().is_some_and(|call| call.0.starts_with('.')),
    multiplies_brackets: false,
    prepare: |_, _| {},
    own: &[
        ("e.series(rest)", "series(e, rest)", ""),
        ("series(f, x, a, n, dir='+')", "series(f, x, a, n, over=right)", ""),
        ("series(f, x, a, n, dir='-')", "series(f, x, a, n, over=left)", ""),
        ("series(f, X, x0=a, rest)", "series(f, X, a, rest)", ""),
        ("e.removeO()", "truncate(e)", ""),
        ("e.subs([(a, b)])", "subs(e, a, b)", ""),
        ("e.subs([(a, b), rest])", "subs(e, a, b).subs([rest])", ""),
        ("e.subs({a: b, c: d, rest})", "subs(e, a, b).subs({c: d, rest})", ""),
        ("e.subs(r, simultaneous=True)", "subs(e, r)", ""),
        ("e.subs(rest)", "subs(e, rest)", ""),
        ("e.coeff(x, n)", "coefficient(e, x^n)", ""),
        ("e.coeff(x)", "coefficient(e, x)", ""),
        ("e.limit(rest)", "limit(e, rest)", ""),
        ("limit(f, x, a, dir='+')", "limit(f, x, a, over=right)", ""),
        ("limit(f, x, a, dir='-')", "limit(f, x, a, over=left)", ""),
        ("limit(f, x, a, dir='+-')", "limit(f, x, a, over=real)", ""),
        ("limit(f, x, a, '+')", "limit(f, x, a, over=right)", ""),
        ("limit(f, x, a, '-')", "limit(f, x, a, over=left)", ""),
        ("limit(f, x, a, '+-')", "limit(f, x, a, over=real)", ""),
        ("e.diff(rest)", "diff(e, rest)", ""),
        ("e.integrate(rest)", "integrate(e, rest)", ""),
        ("e.evalf(rest)", "N(e, rest)", ""),
        ("e.n(rest)", "N(e, rest)", ""),
        ("e.expand()", "expand(e)", ""),
        ("e.factor()", "factor(e)", ""),
        ("e.simplify()", "simplify(e)", ""),
        ("e.det()", "det(e)", ""),
        ("e.doit()", "e", ""),
        ("Matrix(m)", "m", ""),
        ("summation(e, (k, a, b))", "sum(e, k, a, b)", ""),
        ("product(e, (k, a, b))", "product(e, k, a, b)", ""),
        ("integrate(e, (t, a, b))", "integrate(e, t, a, b)", ""),
        ("Integral(e, (t, a, b))", "integrate(e, t, a, b)", ""),
    ],
    shared: &[
        ("limit(f, x, a)", "limit(f, x, a, over=right)", "limit is read as in SymPy, from the right"),
    ],
};
