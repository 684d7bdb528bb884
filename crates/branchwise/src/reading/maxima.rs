//! Maxima.

use super::pasted::Dialect;

const INCLUSIVE: &str = "taylor includes the power n, so this is series(...) to order n + 1";

#[rustfmt::skip]
pub(super) static DIALECT: Dialect = Dialect {
    is_mark: |node, _| node.as_name().is_some_and(|name| name.starts_with('%') || name == "minf"),
    multiplies_brackets: false,
    prepare: |_, _| {},
    own: &[
        ("taylor(f, x, a, k = v, rest)", "series(f, x, a, k = v, rest)", ""),
        ("taylor(f, x, a, [m, n])", "series(f, x, a, [m + 1, n + 1])", INCLUSIVE),
        ("taylor(f, x, a, [k, m, n])", "series(f, x, a, [k + 1, m + 1, n + 1])", INCLUSIVE),
        ("taylor(f, x, a, n, rest)", "series(f, x, a, n + 1, rest)", INCLUSIVE),
        ("taylor(f, [X, a, n])", "series(f, X, a, n + 1)", INCLUSIVE),
        ("taylor(f, [X, a, m], [Y, b, n])", "series(f, [X, Y], [a, b], [m + 1, n + 1])", INCLUSIVE),
        ("taylor(rest)", "series(rest)", ""),
        ("limit(f, x, a, plus)", "limit(f, x, a, over=right)", ""),
        ("limit(f, x, a, minus)", "limit(f, x, a, over=left)", ""),
        ("psi_at(n, x)", "polygamma(n, x)", ""),
        ("li_at(s, x)", "polylog(s, x)", ""),
        ("ratdisrep(s)", "truncate(s)", ""),
        ("ratsimp(e)", "simplify(e)", ""),
        ("ratcoef(rest)", "coeff(rest)", ""),
        ("subst(a, x, e)", "subs(e, x, a)", ""),
        ("subst([X = a, Y = b, rest], e)", "subst([Y = b, rest], subs(e, X = a))", ""),
        ("subst(r, e)", "subs(e, r)", ""),
        ("ev(e, X = a, rest)", "subs(e, X = a, rest)", ""),
        ("float(e)", "N(e, 16)", ""),
        ("determinant(m)", "det(m)", ""),
        ("matrix([rest])", "[[rest]]", ""),
        ("matrix(a, b, rest)", "[a, b, rest]", ""),
    ],
    shared: &[
        ("limit(f, x, a)", "limit(f, x, a, over=real)", ""),
    ],
};
