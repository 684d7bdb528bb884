//! Legendre's incomplete elliptic integrals, of the amplitude and the parameter.
//!
//! They are the integrals of D^(-1/2) and D^(1/2), where D = 1 - m*sin(phi)^2, with principal powers in the strip
//! |re(phi)| <= pi/2. Each further pi adds twice the complete integral (19.2.10). So the cuts are where D is negative.

use branchwise_expr::{Expr, Kind};
use branchwise_kernel::{Error, Result};

use super::counting::rising;
use super::{factorial, fill, index, listed, power_series};
use crate::Formula::Built;
use crate::joint::polynomial;
use crate::prelude::*;
use crate::{Entry, Joint, Latex, Method, Motion, Site, formula};

const INTEGRAL: Entry = Entry {
    arity: 2..=2,
    expands: "every finite amplitude, cuts and branch points included, but for those whose real part is an odd multiple \
              of pi/2",
    method: Method::Integral,
    ..Entry::BLANK
};

/// The integral of D^(j/2), continued from its value at the point, for the arguments (j, m, sqrt(1 - m), phi). It is
/// real where those are.
const CONTINUED: Entry = Entry {
    name: "_elliptic_continued",
    arity: 4..=4,
    method: Method::Integral,
    derivative: Some(Built(|a| fill("(1 - m*sin(u)^2)^(j/2)", "j m u", [&a[0], &a[1], &a[3]]))),
    reduce: Some(|a| Ok(Some(integral(&a[0], &a[3], &a[1])))),
    ..Entry::BLANK
};

pub(crate) static ENTRIES: &[Entry] = &[
    Entry {
        name: "elliptic_f",
        aliases: &["ellipf"],
        // Maple's take the sine of the amplitude, and the modulus.
        foreign: ["elliptic_f", "EllipticF", "InverseJacobiAM(#1, sqrt(#2))", "elliptic_f"],
        latex: Latex::Template(r"F\left(#1 \mid #2\right)"),
        numeric: Some(|a| a.at(0).elliptic_f(a.at(1))),
        recast: Some(|a| Ok(Some(with_amplitude_last(-1, a)))),
        reduce: Some(|a| value(-1, a)),
        ..INTEGRAL
    },
    Entry {
        name: "elliptic_e_inc",
        aliases: &["ellipeinc"],
        foreign: ["elliptic_e", "EllipticE", "Int(sqrt(1 - @2*sin(_t)^2), _t = 0..#1)", "elliptic_e"],
        latex: Latex::Template(r"E\left(#1 \mid #2\right)"),
        numeric: Some(|a| a.at(0).incomplete_elliptic_e(a.at(1))),
        recast: Some(|a| Ok(Some(with_amplitude_last(1, a)))),
        reduce: Some(|a| value(1, a)),
        ..INTEGRAL
    },
    Entry { name: "_elliptic", near: Some(near), partial: Some(partial), jointly: Some(jointly), ..CONTINUED },
    CONTINUED,
    // The integral of w^(j/2)*((1 - w)*(1 - w/(1 - m)))^(-1/2) from 0 to u, over u^(j/2 + 1).
    power_series("_elliptic_at_branch", 3, |a, count| {
        let (half, rest) = (formula("1/2"), Expr::from(1) - &a[1]);
        let roots = listed(count, |k| Ok(rising(&half, k)? / factorial(k)?))?;
        listed(count, |k| {
            let terms = (0..=k).map(|i| &roots[i as usize] * &roots[(k - i) as usize] * rest.powi(-i));
            Ok(Expr::sum(terms) / (&a[0] * &half + Expr::from(k + 1)))
        })
    }),
];

fn with_amplitude_last(exponent: i64, arguments: &[Expr]) -> Expr {
    fill("_elliptic(j, m, sqrt(1 - m), u)", "j u m", [&exponent.into(), &arguments[0], &arguments[1]])
}

fn integral(exponent: &Expr, amplitude: &Expr, m: &Expr) -> Expr {
    let name = if exponent.as_integer() == Some(1) { "elliptic_e_inc" } else { "elliptic_f" };
    Expr::call(name, [amplitude.clone(), m.clone()])
}

fn complete(exponent: i64, m: &Expr) -> Expr {
    m.apply(if exponent == 1 { "elliptic_e" } else { "elliptic_k" })
}

/// The number of right angles, if the normal form is a whole number of them.
fn right_angles(angle: &Expr) -> Option<i64> {
    let pi = formula("pi");
    let factors = if let Kind::Product(factors) = angle.kind() { factors } else { std::slice::from_ref(angle) };
    let place = factors.iter().position(|factor| *factor == pi)?;
    let rest = [&factors[..place], &factors[place + 1..]].concat();
    let folded = |it: &Expr| if let Kind::Power(base, exponent) = it.kind() { base.pow(exponent) } else { it.clone() };
    index(&Expr::product(rest.iter().map(folded).chain([2.into()])))
}

fn value(exponent: i64, arguments: &[Expr]) -> Result<Option<Expr>> {
    let (amplitude, m) = (&arguments[0], &arguments[1]);
    if amplitude.as_integer() == Some(0) || m.as_integer() == Some(0) {
        return Ok(Some(amplitude.clone()));
    }
    if let Some(count) = right_angles(amplitude) {
        return Ok(Some(Expr::from(count) * complete(exponent, m)));
    }
    Ok(amplitude.without_minus().map(|opposite| -integral(&exponent.into(), &opposite, m)))
}

fn near(site: &mut dyn Site, arguments: &[Expr]) -> Result<Option<Expr>> {
    let (j, m, u) = (&arguments[0], &arguments[1], &arguments[3]);
    let Some(p) = site.point() else { return Ok(None) };
    let radicand = |at: &Expr| fill("1 - m*sin(u)^2", "m u", [m, at]);
    let start = site.normal(&radicand(&p))?;
    let is_branch_point = site.is_zero(&start)?;
    if !is_branch_point && !site.is_not_positive(&start)? {
        return Ok(None);
    }
    if site.is_zero(&fill("cos(re(p))", "p", [&p]))? {
        let message = "no series of this elliptic integral is known here: its cut runs along re(phi) = pi/2 + k*pi";
        return Err(Error::unsupported(message));
    }
    if is_branch_point {
        let text = "V - D^(j/2 + 1)*_elliptic_at_branch(j, m, D)/(m*sin(2*p))";
        return Ok(Some(fill(text, "V D j m p", [&integral(j, &p, m), &radicand(u), j, m, &p])));
    }
    // Across the cut the integrand changes its sign, so the integral is reflected in its value at the branch point.
    let exponent = j.as_integer().unwrap_or(1);
    let turns = fill("floor(re(p)/pi + 1/2)", "p", [&p]);
    let rest =
        fill(if exponent == 1 { "m*elliptic_e(1/m) + (1 - m)*elliptic_k(1/m)" } else { "elliptic_k(1/m)" }, "m", [m]);
    let text = "2*k*C + (-1)^k*sin(p)/sqrt(m*sin(p)^2)*R";
    let at_branch_point = fill(text, "k C p m R", [&turns, &complete(exponent, m), &p, m, &rest]);
    let continued = Expr::call("_elliptic_continued", arguments);
    Ok(Some(fill("B + _upper(D)*(F - B)", "B D F", [&at_branch_point, &radicand(u), &continued])))
}

/// 19.4.5 and 19.4.6. The function does not depend on its third argument.
fn partial(arguments: &[Expr], place: usize) -> Option<Expr> {
    let text = match (place, arguments[0].as_integer()) {
        (1, Some(1)) => "(elliptic_e_inc(u, m) - elliptic_f(u, m))/(2*m)",
        (1, _) => {
            "elliptic_e_inc(u, m)/(2*m*(1 - m)) - elliptic_f(u, m)/(2*m) - sin(2*u)/(4*(1 - m)*sqrt(1 - m*sin(u)^2))"
        }
        _ => "0",
    };
    Some(fill(text, "m u", [&arguments[1], &arguments[3]]))
}

/// The first terms in the parameter of the integral of D^(exponent/2), from those of the even powers of the sine.
pub(super) fn in_powers_of_parameter(exponent: &Expr, amplitude: &Expr, m: &Expr, count: i64) -> Result<Expr> {
    let mut integral = amplitude.clone();
    let coefficients = listed(count, |k| {
        if k > 0 {
            let text = "((2*k - 1)*W - sin(u)^(2*k - 1)*cos(u))/(2*k)";
            integral = fill(text, "k W u", [&k.into(), &integral, amplitude]);
        }
        Ok(rising(&(-exponent / Expr::from(2)), k)? / factorial(k)? * &integral)
    })?;
    Ok(polynomial(coefficients, m))
}

fn jointly(site: &mut dyn Site, motion: &Motion) -> Result<Option<Joint>> {
    let ([j, m, _, u], [_, start, _, p]) = (motion.arguments, motion.limits) else { return Ok(None) };
    if motion.varies(2) {
        return Ok(Some(Joint::Identity(fill("_elliptic(j, m, I, u)", "j m u", [j, m, u]))));
    }
    if let Some(value) = value(j.as_integer().unwrap_or(1), &[u.clone(), m.clone()])? {
        return Ok(Some(Joint::Identity(value)));
    }
    if motion.is_unbounded(1) || motion.is_unbounded(3) {
        return Ok(None);
    }
    if site.is_zero(start)? {
        let (j, m, u) = (j.clone(), m.clone(), u.clone());
        return Ok(Some(Joint::jet(vec![m.clone()], move |count| in_powers_of_parameter(&j, &u, &m, count))));
    }
    // Outside the strip, the cut of the complete integral is one of this too.
    let is_on_cut = site.is_not_positive(&fill("1 - m*sin(p)^2", "m p", [start, p]))?
        || site.is_not_positive(&(Expr::from(1) - start))?
            && !site.is_zero(&fill("floor(re(p)/pi + 1/2)", "p", [p]))?;
    if is_on_cut || p.as_integer() != Some(0) && site.is_zero(&(start - Expr::from(1)))? {
        return Err(Error::unsupported(
            "no series of an elliptic integral is known in its parameter on a cut, or at 1",
        ));
    }
    Ok(None)
}
