//! The classical orthogonal polynomials. Of a degree that is not 0, 1, 2, ... each is its hypergeometric function
//! (18.5).

use branchwise_expr::Expr;
use branchwise_kernel::{Error, Result, budget};

use super::counting::rising;
use super::{alternating, factorial, fill, index, listed};
use crate::prelude::*;
use crate::{Entry, Latex, Method, formula};

const EXPANDS: &str = "any point; infinity. Of a degree that is not whole, as `hyper`";

const fn family(name: &'static str, arity: usize, rewrite: fn(&[Expr]) -> Result<Expr>) -> Entry {
    Entry { name, arity: arity..=arity, expands: EXPANDS, method: Method::Rewrite(rewrite), ..Entry::BLANK }
}

pub(crate) static ENTRIES: &[Entry] = &[
    Entry {
        aliases: &["LegendreP", "legendre_p"],
        foreign: ["legendre", "LegendreP", "LegendreP", "legendre_p"],
        latex: Latex::Chosen(|a| with_upper_index("P", a)),
        arity: 2..=3,
        read_as: Some(|a| Ok((a.len() == 3).then(|| Expr::call("assoc_legendre", a)))),
        ..family("legendre", 2, |a| match degree(a)? {
            Some(n) => gegenbauer(n, &formula("1/2"), &a[1]),
            None => Ok(fill("hyper([-n, n + 1], [1], (1 - x)/2)", "n x", [&a[0], &a[1]])),
        })
    },
    Entry {
        aliases: &["assoc_legendre_p"],
        // Maple's has its cut between -1 and 1.
        foreign: [
            "assoc_legendre",
            "LegendreP",
            "((-1)^@2*(1 - @3^2)^(@2/2)*LegendreP(#1, #2, #3)/((#3 - 1)^(@2/2)*(#3 + 1)^(@2/2)))",
            "assoc_legendre_p",
        ],
        latex: Latex::Template(r"P_{#1}^{#2}\left(#3\right)"),
        expands: "everywhere, for a whole degree and order",
        ..family("assoc_legendre", 3, associated_legendre)
    },
    Entry {
        aliases: &["ChebyshevT", "chebyshev_t"],
        foreign: ["chebyshevt", "ChebyshevT", "ChebyshevT", "chebyshev_t"],
        latex: Latex::Template(r"T_{#1}\left(#2\right)"),
        ..family("chebyshevt", 2, |a| match degree(a)? {
            Some(n @ 1..) => by_steps_of_two(n, &a[1], |k| Ok(factorial(n - k - 1)? * Expr::from(n) / Expr::from(2))),
            _ => Ok(fill("hyper([-n, n], [1/2], (1 - x)/2)", "n x", [&a[0], &a[1]])),
        })
    },
    Entry {
        aliases: &["ChebyshevU", "chebyshev_u"],
        foreign: ["chebyshevu", "ChebyshevU", "ChebyshevU", "chebyshev_u"],
        latex: Latex::Template(r"U_{#1}\left(#2\right)"),
        ..family("chebyshevu", 2, |a| match degree(a)? {
            Some(n) => gegenbauer(n, &1.into(), &a[1]),
            None => Ok(fill("(n + 1)*hyper([-n, n + 2], [3/2], (1 - x)/2)", "n x", [&a[0], &a[1]])),
        })
    },
    Entry {
        aliases: &["GegenbauerC", "ultraspherical"],
        foreign: ["gegenbauer", "GegenbauerC", "GegenbauerC", "ultraspherical"],
        latex: Latex::Template(r"C_{#1}^{(#2)}\left(#3\right)"),
        ..family("gegenbauer", 3, |a| {
            let general = "binomial(n + 2*a - 1, n)*hyper([-n, n + 2*a], [a + 1/2], (1 - x)/2)";
            degree(a)?
                .map_or_else(|| Ok(fill(general, "n a x", [&a[0], &a[1], &a[2]])), |n| gegenbauer(n, &a[1], &a[2]))
        })
    },
    Entry {
        aliases: &["JacobiP", "jacobi_p"],
        foreign: ["jacobi", "JacobiP", "JacobiP", "jacobi_p"],
        latex: Latex::Template(r"P_{#1}^{(#2, #3)}\left(#4\right)"),
        ..family("jacobi", 4, |a| {
            confluent_or_jacobi(a, Some(&(&a[0] + &a[1] + &a[2] + Expr::from(1))), &fill("(1 - x)/2", "x", [&a[3]]))
        })
    },
    Entry {
        aliases: &["LaguerreL"],
        foreign: ["laguerre", "LaguerreL", "LaguerreL", "laguerre"],
        latex: Latex::Chosen(|a| with_upper_index("L", a)),
        arity: 2..=3,
        read_as: Some(|a| Ok((a.len() == 3).then(|| Expr::call("assoc_laguerre", a)))),
        ..family("laguerre", 2, |a| confluent_or_jacobi(&[a[0].clone(), 0.into()], None, &a[1]))
    },
    Entry {
        aliases: &["gen_laguerre"],
        foreign: ["assoc_laguerre", "LaguerreL", "LaguerreL", "gen_laguerre"],
        latex: Latex::Template(r"L_{#1}^{(#2)}\left(#3\right)"),
        ..family("assoc_laguerre", 3, |a| confluent_or_jacobi(a, None, &a[2]))
    },
    Entry {
        aliases: &["HermiteH"],
        foreign: ["hermite", "HermiteH", "HermiteH", "hermite"],
        latex: Latex::Template(r"H_{#1}\left(#2\right)"),
        ..family("hermite", 2, |a| {
            let general = "2^n*sqrt(pi)*(_over_gamma((1 - n)/2)*hyper([-n/2], [1/2], x^2) \
                           - 2*x*_over_gamma(-n/2)*hyper([(1 - n)/2], [3/2], x^2))";
            let whole = |n| by_steps_of_two(n, &a[1], |_| factorial(n));
            degree(a)?.map_or_else(|| Ok(fill(general, "n x", [&a[0], &a[1]])), whole)
        })
    },
    Entry {
        latex: Latex::Template(r"\mathit{He}_{#1}\left(#2\right)"),
        foreign: ["hermite_prob", "", "", ""],
        name: "hermite_prob",
        arity: 2..=2,
        expands: EXPANDS,
        definition: Some("2^(-m/2)*hermite(m, u/sqrt(2))"),
        ..Entry::BLANK
    },
];

fn with_upper_index(letter: &str, arguments: &[Expr]) -> String {
    format!(r"{letter}_{{#1}}{}\right)", if arguments.len() == 2 { r"\left(#2" } else { r"^{#2}\left(#3" })
}

/// The degree, if it is 0, 1, 2, ... and there is room for the polynomial.
fn degree(arguments: &[Expr]) -> Result<Option<i64>> {
    let Some(n @ 0..) = index(&arguments[0]) else { return Ok(None) };
    budget::require_bits(256.0 * (n as f64).powi(2))?;
    Ok(Some(n))
}

/// The power, which is 1 for the exponent 0 whatever the base.
fn power(base: &Expr, exponent: i64) -> Expr {
    if exponent == 0 { 1.into() } else { base.powi(exponent) }
}

/// The sum of (-1)^k*weight(k)*(2*x)^(n - 2*k)/(k!*(n - 2*k)!).
fn by_steps_of_two(n: i64, x: &Expr, weight: impl Fn(i64) -> Result<Expr>) -> Result<Expr> {
    let twice = Expr::from(2) * x;
    let term = |k| Ok(alternating(k) * weight(k)? / factorial(k)? / factorial(n - 2 * k)? * power(&twice, n - 2 * k));
    listed(n / 2 + 1, term).map(Expr::sum)
}

/// 18.5.10
fn gegenbauer(n: i64, a: &Expr, x: &Expr) -> Result<Expr> {
    by_steps_of_two(n, x, |k| rising(a, n - k))
}

/// binomial(n + a, n)*hyper([-n, ...], [a + 1], x), where n and a are the first arguments. For a whole n it is a
/// polynomial in a too (18.5.7, 18.5.12).
fn confluent_or_jacobi(arguments: &[Expr], upper: Option<&Expr>, x: &Expr) -> Result<Expr> {
    let (n, a) = (&arguments[0], &arguments[1]);
    let Some(n) = degree(arguments)? else {
        let upper = Expr::list([-n].into_iter().chain(upper.cloned()).collect());
        return Ok(fill("binomial(n + a, a)*hyper(U, [a + 1], x)", "n a U x", [n, a, &upper, x]));
    };
    let term = |k| {
        let weight = rising(&(a + Expr::from(k + 1)), n - k)? * upper.map_or(Ok(1.into()), |upper| rising(upper, k))?;
        Ok(alternating(k) * weight / factorial(k)? / factorial(n - k)? * power(x, k))
    };
    listed(n + 1, term).map(Expr::sum)
}

/// Ferrers's function, by 14.7.8, 14.9.3 and 14.9.5.
fn associated_legendre(arguments: &[Expr]) -> Result<Expr> {
    let x = &arguments[2];
    let degrees = index(&arguments[0]).map(|n| n.max(-n - 1)).zip(index(&arguments[1]));
    let Some((n, m)) = degrees.filter(|(n, m)| m + n >= 0) else {
        return Err(Error::unsupported("assoc_legendre takes a whole degree n, and a whole order from -n on"));
    };
    let order = m.abs();
    if order == 0 {
        return Ok(Expr::call("legendre", [n.into(), x.clone()]));
    }
    let Some(rest) = degree(&[n.into()])?.map(|n| n - order).filter(|rest| *rest >= 0) else { return Ok(0.into()) };
    let scale = if m > 0 { alternating(m) } else { factorial(rest)? / factorial(n + order)? };
    let (half, root) = (formula("1/2"), fill("(2*sqrt(1 - x^2))^m", "m x", [&order.into(), x]));
    Ok(scale * rising(&half, order)? * root * gegenbauer(rest, &(Expr::from(order) + half), x)?)
}
