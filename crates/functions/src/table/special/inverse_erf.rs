//! The inverse error functions: on the real interval where they are defined, and continued from it.

use std::cmp::Ordering::{Greater, Less};

use branchwise_expr::Expr;
use branchwise_kernel::{Ball, Error, Poly, Rational, Result, budget};

use super::{factorial, fill, listed, power_series, unknown};
use crate::Formula::Text;
use crate::{Cut, Entry, Evaluator, Latex, Method};

pub(crate) static ENTRIES: &[Entry] = &[
    Entry {
        name: "erfinv",
        singularities: super::ENDS_OF_CUTS,
        aliases: &["InverseErf", "inverse_erf"],
        foreign: ["erfinv", "InverseErf", "RootOf(erf(_Z) - @1)", "inverse_erf"],
        latex: Latex::Template(r"\operatorname{erf}^{-1}\left(#1\right)"),
        expands: "the real points from -1 to 1",
        method: Method::Local(|a, p| {
            fill("_erfinv_at(erfinv(p), sqrt(pi)/2*exp(erfinv(p)^2)*(u - p))", "u p", [&a[0], p])
        }),
        numeric: Some(|a| value(a.last()).unwrap_or_else(|| unknown(a.last()))),
        derivative: Some(Text("sqrt(pi)/2*exp(erfinv(u)^2)")),
        values: &[("0", "0")],
        reduce: Some(reduce),
        parity: Some(-1),
        singular: &[("1", "_erfcinv_at_zero(1 - u)"), ("-1", "-_erfcinv_at_zero(1 + u)")],
        // It has no value on these, so no series starts there.
        cuts: &[
            Cut { direction: "1", from: Some("1"), to: None, side: Less, across: "F", on: "" },
            Cut { direction: "1", from: None, to: Some("-1"), side: Greater, across: "F", on: "" },
        ],
        ..Entry::SYMMETRIC
    },
    Entry {
        name: "erfcinv",
        aliases: &["InverseErfc", "inverse_erfc"],
        foreign: ["erfcinv", "InverseErfc", "RootOf(erfc(_Z) - @1)", "inverse_erfc"],
        latex: Latex::Template(r"\operatorname{erfc}^{-1}\left(#1\right)"),
        expands: "the real points from 0 to 2",
        definition: Some("erfinv(1 - u)"),
        ..Entry::BLANK
    },
    // The first term of 7.12.1 is u at the square root of y = omega/2. The later ones add a power series in 1/y.
    Entry {
        name: "_erfcinv_at_zero",
        method: Method::Rewrite(|a| {
            let y = fill("_omega(log(2/pi) - 2*log(u))/2", "u", [&a[0]]);
            Ok(fill("sqrt(y)*_erfcinv_tail(1/y)", "y", [&y]))
        }),
        ..Entry::BLANK
    },
    power_series("_erfcinv_tail", 1, tail_coefficients),
    power_series("_erfinv_at", 2, regular_coefficients),
];

fn reduce(arguments: &[Expr]) -> Result<Option<Expr>> {
    let u = &arguments[0];
    if let Some([inner]) = u.as_call("erf")
        && inner.as_number().is_some()
    {
        return Ok(Some(inner.clone()));
    }
    let is_outside = match u.as_number() {
        Some(number) => number.abs() >= 1.into(),
        None => Evaluator::new(128, false).keeping_balls().value(u).is_ok_and(|ball| {
            !ball.im().contains_zero() || (ball.abs() - Ball::from_i64(1, 128)).real_sign() == Some(Greater)
        }),
    };
    let error = || Error::undefined(format!("erfinv takes a real number between -1 and 1, and not {}", u.brief()));
    if is_outside { Err(error()) } else { Ok(None) }
}

/// The value on the interval, or so near it that the branch is plain.
///
/// Let w be the value at re(u). Within r = 1/(8*(1 + |w|)) of w, the slope of erf differs from that at w by less than a
/// third. So erf takes the value u just once there if |im(u)| is below r/2 slopes, and a residual bounds the error.
fn value(u: &Ball) -> Option<Ball> {
    let start = u.re().inverse_erf();
    if u.is_real() {
        return Some(start);
    }
    let one = Ball::from_i64(1, u.precision());
    let slope = |w: &Ball| (-(w * w)).exp().mul_2exp(1) / Ball::pi(u.precision()).sqrt();
    let radius = (start.abs() + one).inverse().mul_2exp(-3);
    let is_inside = |step: Ball| (&radius - step.abs()).real_sign() == Some(Greater);
    if !is_inside((u.im() / slope(&start)).mul_2exp(1)) {
        return None;
    }
    let mut w = start.midpoint();
    for _ in 0..=u.precision().ilog2() {
        budget::poll().ok()?;
        w = (&w - (w.erf() - u) / slope(&w)).midpoint();
    }
    is_inside(&w - &start).then(|| w.widened(&((w.erf() - u) / slope(&start)).abs().mul_2exp(1)))
}

/// The k-th derivative is p_k(w) times the k-th power of the first, where p_1 = 1 and p_(k+1) = p_k' + 2*k*w*p_k.
fn regular_coefficients(orders: &[Expr], count: i64) -> Result<Vec<Expr>> {
    let (w, mut p) = (&orders[0], Poly::from_coefficients(&[1.into()]));
    listed(count, |k| {
        if k == 0 {
            return Ok(w.clone());
        }
        let term = |(number, j): (Rational, i64)| if j == 0 { number.into() } else { Expr::from(number) * w.powi(j) };
        let value = Expr::sum(p.coefficients().into_iter().zip(0..).map(term));
        p = p.derivative() + p.scale(&(2 * k).into()).spread(1, 1)?;
        Ok(value / factorial(k)?)
    })
}

/// The series g(u) for which sqrt(y)*g(1/y) is the inverse. From the derivatives of both sides of
/// erfc(sqrt(y)*g) = exp(-y)/sqrt(pi*y), it solves (g - 2*u*g')*exp((1 - g^2)/u) = 1 + u/2.
fn tail_coefficients(_: &[Expr], count: i64) -> Result<Vec<Expr>> {
    let (length, one) = (count as usize + 1, Poly::from_coefficients(&[1.into()]));
    let right = Poly::from_coefficients(&[1.into(), Rational::ratio(1, 2)]).log_series(length)?;
    let mut g = one.clone();
    // Each round settles one more coefficient.
    listed(count, |k| {
        let left = (&g - g.derivative().scale(&2.into()).spread(1, 1)?).log_series(length)?;
        g = (&one + (left - &right).spread(1, 1)?).pow_series(&Rational::ratio(1, 2), length)?;
        Ok(g.coefficient(k as usize).into())
    })
}
