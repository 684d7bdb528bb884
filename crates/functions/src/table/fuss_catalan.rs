//! Fuss-Catalan numbers, their generating function, and Gruzdov's names for it.

use branchwise_expr::{Expr, Kind};
use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::{Ball, Error, Integer, Rational, Result};
use itertools::Itertools;

use crate::prelude::*;
use crate::{Arguments, Entry, Formula, Method};

const INSIDE: &str = "inside the domain of convergence";

const fn rewritten(name: &'static str, arity: usize, rewrite: fn(&[Expr]) -> Result<Expr>) -> Entry {
    let method = Method::Rewrite(rewrite);
    Entry { name, arity: arity..=arity, takes_lists: true, expands: INSIDE, has_domain: true, method, ..Entry::BLANK }
}

pub(super) static ENTRIES: &[Entry] = &[
    Entry {
        expands: "everywhere, in mu and r",
        has_domain: false,
        read_as: Some(|a| a[0].items().iter().all(|t| t.as_number().is_some()).then(|| number(a)).transpose()),
        ..rewritten("fuss_catalan", 3, number)
    },
    Entry {
        name: "fuss_catalan_gf",
        arity: 3..=3,
        takes_lists: true,
        expands: INSIDE,
        has_domain: true,
        method: Method::FussCatalan(taylor_coefficient),
        numeric: Some(numeric),
        derivative: Some(Formula::Text("n*fuss_catalan_gf(m, n + m - 1, u)/(1 - m*u*fuss_catalan_gf(m, m - 1, u))")),
        reduce: Some(reduce),
        ..Entry::SYMMETRIC
    },
    rewritten("brn", 3, brn),
    rewritten("mat", 4, mat),
];

/// Checks that two arguments are lists of one length, and that the others are not lists.
fn check_shapes(name: &str, lists: [(&str, &Expr); 2], singles: &[(&str, &Expr)]) -> Result<()> {
    let [(first, ours), (second, theirs)] = lists.map(|(name, list)| (name, list.items().len()));
    if ours != theirs || ours == 0 {
        let message = format!("{name} needs one {second} for each {first}, and has {theirs} for {ours}");
        return Err(Error::invalid(message));
    }
    match singles.iter().find(|single| matches!(single.1.kind(), Kind::List(_))) {
        Some((single, _)) => Err(Error::invalid(format!("the argument {single} of {name} cannot be a list"))),
        None => Ok(()),
    }
}

/// Mane's (2.10), or for a symbolic index its form in gamma functions.
fn number(arguments: &[Expr]) -> Result<Expr> {
    let [t, mu, r] = arguments else { return Err(Error::invalid("fuss_catalan takes 3 arguments")) };
    check_shapes("fuss_catalan", [("t", t), ("mu", mu)], &[("r", r)])?;
    let (one, indices) = (Expr::from(1), t.items());
    let is_natural = |t: &Rational| t.is_integer() && t.sign().is_ge();
    if let Some(bad) = indices.iter().find(|t| t.symbols().is_empty() && !t.as_number().is_some_and(is_natural)) {
        let message = format!("the index of fuss_catalan must be a whole number, 0 or more, and not {}", bad.brief());
        return Err(Error::invalid(message));
    }
    let used = indices.iter().zip(mu.items()).filter(|pair| pair.0.as_integer() != Some(0));
    let (top, level) = (Expr::sum(used.map(|(t, mu)| t * mu)) + r, Expr::sum(indices.iter().cloned()));
    let Some(level) = level.as_number() else {
        let below = indices.iter().cloned().chain([&top - level]).map(|t| (t + &one).apply("gamma"));
        return Ok(r * top.apply("gamma") / Expr::product(below));
    };
    budget::require(Limit::Order, level.to_f64())?;
    let level = level.to_i64().unwrap_or(0);
    if level == 0 {
        return Ok(one);
    }
    let mut factorials = Integer::from(1);
    for t in indices.iter().filter_map(Expr::as_integer) {
        factorials = factorials * Integer::factorial(t as u64)?;
    }
    let falling = match top.as_number() {
        Some(top) => {
            budget::require_bits(level as f64 * 2.0 * (top.bits() + 20) as f64)?;
            let factors = (1..level).map(|j| top.numerator() - top.denominator() * Integer::from(j));
            let product = factors.tree_reduce(|left, right| left * right).unwrap_or_else(|| 1.into());
            Rational::new(&product, &top.denominator().pow(level as u64 - 1)?)?.into()
        }
        None => Expr::product((1..level).map(|j| &top - Expr::from(j))),
    };
    let product = r * falling;
    Ok(match product.as_number() {
        Some(value) => value.div(&factorials.into())?.into(),
        None => Expr::fraction(product, Rational::from(factorials).into()),
    })
}

fn taylor_coefficient(arguments: &[Expr], k: u64) -> Result<Expr> {
    match arguments {
        [mu, r, z] if z.as_integer() == Some(0) => number(&[(k as i64).into(), mu.clone(), r.clone()]),
        _ => Err(Error::unsupported("fuss_catalan_gf has no formula for its coefficients away from 0")),
    }
}

fn numeric(arguments: &Arguments) -> Ball {
    let unknown = Ball::unknown(2);
    match &arguments.0[..] {
        [mu, r, z] if mu.len() == z.len() && r.len() == 1 => {
            branchwise_ultraradical::value(mu, &r[0], z).unwrap_or(unknown)
        }
        _ => unknown,
    }
}

/// Drops the arguments that are zero, and the brackets round one that is left.
fn reduce(arguments: &[Expr]) -> Result<Option<Expr>> {
    let [mu, r, z] = arguments else { return Ok(None) };
    check_shapes("fuss_catalan_gf", [("mu", mu), ("z", z)], &[("r", r)])?;
    let pairs = mu.items().iter().cloned().zip(z.items().iter().cloned());
    let (used_mu, used_z): (Vec<_>, Vec<_>) = pairs.filter(|pair| pair.1.as_integer() != Some(0)).unzip();
    if used_z.is_empty() || r.as_integer() == Some(0) {
        return Ok(Some(1.into()));
    }
    let (used_mu, used_z) = (gathered(used_mu), gathered(used_z));
    Ok(((&used_mu, &used_z) != (mu, z)).then(|| Expr::call("fuss_catalan_gf", [used_mu, r.clone(), used_z])))
}

fn gathered(mut items: Vec<Expr>) -> Expr {
    if items.len() == 1 { items.remove(0) } else { Expr::list(items) }
}

/// B(s/m; t/m; scale*x), the t-th power of the root near 1 of y^m = 1 + scale*(sum of x_j y^s_j).
fn power_of_root(m: &Expr, t: &Expr, s: &Expr, x: &Expr, scale: &Expr) -> Result<Expr> {
    if m.as_integer() == Some(0) {
        return Err(Error::undefined("the first argument of brn is a degree, and cannot be 0"));
    }
    let each = |list: &Expr, factor: &Expr| gathered(list.items().iter().map(|item| item * factor).collect());
    Ok(Expr::call("fuss_catalan_gf", [each(s, &m.powi(-1)), t / m, each(x, scale)]))
}

fn brn(arguments: &[Expr]) -> Result<Expr> {
    let [b, n, r] = arguments else { return Err(Error::invalid("brn takes 3 arguments")) };
    check_shapes("brn", [("N", n), ("R", r)], &[("B", b)])?;
    power_of_root(b, &1.into(), n, r, &1.into())
}

/// log(y), where log(y) is the sum of x_j y^s_j: the limit of the equation of `power_of_root` as m tends to 0.
fn log_of_limit(s: &Expr, x: &Expr) -> Result<Expr> {
    let used = s.items().iter().zip(x.items()).filter(|pair| pair.1.as_integer() != Some(0));
    let (fixed, moving): (Vec<_>, Vec<_>) = used.partition(|pair| pair.0.as_integer() == Some(0));
    let sum = |pairs: &[(&Expr, &Expr)]| Expr::sum(pairs.iter().map(|pair| pair.1.clone()));
    match moving.iter().map(|pair| pair.0).all_equal_value() {
        Err(None) => Ok(sum(&fixed)),
        Ok(s) => {
            let x = if fixed.is_empty() { sum(&moving) } else { sum(&moving) * (s * sum(&fixed)).apply("exp") };
            let w = (-s * &x).apply("LambertW");
            Ok(sum(&fixed) + if s.as_number().is_some() { -w / s } else { x * (-w).apply("exp") })
        }
        Err(Some(_)) => Err(Error::unsupported("mat at m = 0 has a closed form only for one exponent s besides 0")
            .with_help("solve_series(log(y) = x1*y^s1 + x2*y^s2, ...) gives its series")),
    }
}

fn mat(arguments: &[Expr]) -> Result<Expr> {
    let [m, t, s, x] = arguments else { return Err(Error::invalid("mat takes 4 arguments")) };
    check_shapes("mat", [("s", s), ("x", x)], &[("m", m), ("t", t)])?;
    let one = Expr::from(1);
    if m.as_integer() == Some(0) {
        let log = log_of_limit(s, x)?;
        return Ok(match t.as_integer() {
            Some(0) => one + log,
            _ => &one + ((t * log).apply("exp") - &one) / t,
        });
    }
    Ok(match t.as_integer() {
        Some(0) => &one + power_of_root(m, m, s, x, m)?.apply("log") / m,
        _ => &one + (power_of_root(m, t, s, x, m)? - &one) / t,
    })
}
