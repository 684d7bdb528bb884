//! Bessel functions of any order.

use branchwise_expr::Expr;
use branchwise_kernel::{Ball, Error, Result, budget};

use super::order_derivatives::named;
use super::{alternating, factorial, fill, index, listed, negative_axis, split_whole};
use crate::Formula::Text;
use crate::prelude::*;
use crate::{Arguments, Entry, Joint, Latex, Method, Motion, Site, formula};

const fn bessel(name: &'static str, derivative: &'static str, value: fn(&Arguments) -> Ball) -> Entry {
    Entry {
        name,
        arity: 2..=2,
        expands: "any point, cut and branch point included; infinity, in all directions",
        method: Method::Equation(|a| equation(a, "u^2 - m^2")),
        numeric: Some(value),
        range: crate::Range::RealOnPositives,
        derivative: Some(Text(derivative)),
        // Hankel's series ends if the order is half an odd number.
        diverges: |a| a[0].as_number().is_some_and(|order| *order.denominator() != 2.into()),
        ..super::CONFLUENT
    }
}

const MODIFIED: Method = Method::Equation(|a| equation(a, "-u^2 - m^2"));

pub(crate) static ENTRIES: &[Entry] = &[
    Entry {
        aliases: &["BesselJ", "bessel_j"],
        foreign: ["besselj", "BesselJ", "BesselJ", "bessel_j"],
        latex: Latex::Template(r"J_{#1}\left(#2\right)"),
        rotated: Some("I^m*besseli(m, u)"),
        oscillates: true,
        reduce: Some(|a| J.value(a)),
        relate: Some(|a| J.recurrence(a)),
        near: Some(|site, a| J.near(site, a)),
        partial: Some(|a, _| Some(named(J.name, &1.into(), a))),
        jointly: Some(|site, motion| J.jointly(site, motion)),
        singular: &[("zoo", "(_hankel(m, 1, u) + _hankel(m, -1, u))/2")],
        cuts: &[negative_axis("exp(-2*pi*I*m)*F", "exp(I*pi*m)*besselj(m, -u)")],
        cut_count: Some(|orders| orders[0].as_integer().is_none().into()),
        ..bessel("besselj", "m/u*besselj(m, u) - besselj(m + 1, u)", |a| a.at(0).bessel_j(a.last()))
    },
    Entry {
        aliases: &["BesselY", "bessel_y"],
        foreign: ["bessely", "BesselY", "BesselY", "bessel_y"],
        latex: Latex::Template(r"Y_{#1}\left(#2\right)"),
        oscillates: true,
        reduce: Some(|a| Y.value(a)),
        relate: Some(|a| Y.recurrence(a)),
        near: Some(|site, a| Y.near(site, a)),
        partial: Some(|a, _| Some(named(Y.name, &1.into(), a))),
        jointly: Some(|site, motion| Y.jointly(site, motion)),
        singular: &[("zoo", "(_hankel(m, 1, u) - _hankel(m, -1, u))/(2*I)")],
        // 10.11.2
        cuts: &[negative_axis(
            "exp(2*pi*I*m)*F - 4*I*cos(pi*m)^2*_continued(besselj(m, u))",
            "exp(-I*pi*m)*bessely(m, -u) + 2*I*cos(pi*m)*besselj(m, -u)",
        )],
        ..bessel("bessely", "m/u*bessely(m, u) - bessely(m + 1, u)", |a| a.at(0).bessel_y(a.last()))
    },
    Entry {
        aliases: &["BesselI", "bessel_i"],
        foreign: ["besseli", "BesselI", "BesselI", "bessel_i"],
        latex: Latex::Template(r"I_{#1}\left(#2\right)"),
        rotated: Some("I^m*besselj(m, u)"),
        method: MODIFIED,
        reduce: Some(|a| I.value(a)),
        relate: Some(|a| I.recurrence(a)),
        near: Some(|site, a| I.near(site, a)),
        partial: Some(|a, _| Some(named(I.name, &1.into(), a))),
        jointly: Some(|site, motion| I.jointly(site, motion)),
        // 10.40.5
        singular: &[(
            "zoo",
            "_bessel_wave(m, 1, u) + (I*_stokes_right(u)*cos(pi*m) - sin(pi*m))*_bessel_wave(m, -1, u)",
        )],
        cuts: &[negative_axis("exp(-2*pi*I*m)*F", "exp(I*pi*m)*besseli(m, -u)")],
        cut_count: Some(|orders| orders[0].as_integer().is_none().into()),
        ..bessel("besseli", "m/u*besseli(m, u) + besseli(m + 1, u)", |a| a.at(0).bessel_i(a.last()))
    },
    Entry {
        aliases: &["BesselK", "bessel_k"],
        foreign: ["besselk", "BesselK", "BesselK", "bessel_k"],
        latex: Latex::Template(r"K_{#1}\left(#2\right)"),
        method: MODIFIED,
        reduce: Some(|a| K.value(a)),
        relate: Some(|a| K.recurrence(a)),
        near: Some(|site, a| K.near(site, a)),
        partial: Some(|a, _| Some(named(K.name, &1.into(), a))),
        jointly: Some(|site, motion| K.jointly(site, motion)),
        // 10.40.2 and 10.34.2
        singular: &[("zoo", "pi*_bessel_wave(m, -1, u)")],
        cuts: &[negative_axis(
            "exp(2*pi*I*m)*F + 2*pi*I*cos(pi*m)*_continued(besseli(m, u))",
            "exp(-I*pi*m)*besselk(m, -u) - I*pi*besseli(m, -u)",
        )],
        ..bessel("besselk", "m/u*besselk(m, u) - besselk(m + 1, u)", |a| a.at(0).bessel_k(a.last()))
    },
    // The formal solution that goes as exp(n*u).
    hidden("_bessel_wave", "exp(n*u)/(sqrt(2*pi)*sqrt(u))*_formal([1/2 + m, 1/2 - m], [], 1/(2*n*u))"),
    // Hankel's function of the first (n = 1) or second (n = -1) kind. Past the imaginary axis on the side
    // where it is large, it picks up the other wave (10.17.5, 10.11.3).
    hidden(
        "_hankel",
        "2*exp(-n*I*pi*(2*m + 1)/4)*_bessel_wave(m, n*I, u) \
         - (1 - _stokes(I*u))*(1 - n*_side(u))*cos(pi*m)*exp(n*I*pi*(1 - 2*m)/4)*_bessel_wave(m, -n*I, u)",
    ),
];

const fn hidden(name: &'static str, definition: &'static str) -> Entry {
    Entry { name, arity: 3..=3, definition: Some(definition), ..Entry::BLANK }
}

fn equation(arguments: &[Expr], potential: &'static str) -> Vec<Expr> {
    [potential, "u", "u^2"].map(|text| fill(text, "m u", [&arguments[0], &arguments[1]])).into()
}

/// One of the four functions.
struct Bessel {
    name: &'static str,
    /// The sign of u^2 in its series at 0.
    sign: i64,
    /// For a function of the second kind: that of the first.
    partner: Option<&'static str>,
    /// Its values at the orders 1/2 and -1/2, over sqrt(2/(pi*u)).
    halves: [&'static str; 2],
}

const J: Bessel = Bessel { name: "besselj", sign: -1, partner: None, halves: ["sin(u)", "cos(u)"] };
const Y: Bessel = Bessel { name: "bessely", sign: -1, partner: Some("besselj"), halves: ["-cos(u)", "sin(u)"] };
const I: Bessel = Bessel { name: "besseli", sign: 1, partner: None, halves: ["sinh(u)", "cosh(u)"] };
const K: Bessel = Bessel { name: "besselk", sign: 1, partner: Some("besseli"), halves: ["pi/2*exp(-u)"; 2] };

impl Bessel {
    fn at(&self, order: Expr, u: &Expr) -> Expr {
        Expr::call(self.name, [order, u.clone()])
    }

    /// The function of a negative order in that of the positive one, where they are multiples.
    fn reflected(&self, m: &Expr, u: &Expr) -> Option<Expr> {
        match index(m) {
            Some(n @ ..0) => Some(alternating(if self.sign < 0 { n } else { 0 }) * self.at(-m, u)),
            _ if self.name == K.name => Some(self.at(m.as_number().and(m.without_minus())?, u)),
            _ => None,
        }
    }

    fn value(&self, arguments: &[Expr]) -> Result<Option<Expr>> {
        let (m, u) = (&arguments[0], &arguments[1]);
        if let Some(reflected) = self.reflected(m, u) {
            return Ok(Some(reflected));
        }
        if u.as_integer() != Some(0) {
            if let Some(value) = self.at_half_odd_order(arguments)? {
                return Ok(Some(value));
            }
            let mirrored = index(m).zip(u.without_minus()).filter(|_| self.partner.is_none());
            return Ok(mirrored.map(|(n, u)| alternating(n) * self.at(m.clone(), &u)));
        }
        let is_half_odd = |twice: i64| twice < 0 && twice % 2 != 0;
        match self.partner {
            None if m.as_integer() == Some(0) => Ok(Some(1.into())),
            None => Ok(Some(Expr::from(0).pow(m))),
            Some(_) if self.sign < 0 && index(&(m * Expr::from(2))).is_some_and(is_half_odd) => Ok(Some(0.into())),
            Some(_) => Err(Error::undefined(format!("{}({}, 0) has no value", self.name, m.brief()))),
        }
    }

    /// The value in elementary functions, or a step towards it (10.16.1, 10.39.1, 10.39.2).
    fn at_half_odd_order(&self, arguments: &[Expr]) -> Result<Option<Expr>> {
        let wave = match index(&(&arguments[0] * Expr::from(2))).filter(|twice| twice % 2 != 0) {
            Some(1) => self.halves[0],
            Some(-1) => self.halves[1],
            Some(twice @ -11..=11) => return Ok(Some(self.stepped(arguments, -twice.signum()))),
            _ => return Ok(None),
        };
        Ok(Some(fill("sqrt(2/pi)*W/sqrt(u)", "W u", [&fill(wave, "u", [&arguments[1]]), &arguments[1]])))
    }

    /// A step towards the orders whose whole part is 0 or 1 (10.6.1, 10.29.1).
    fn recurrence(&self, arguments: &[Expr]) -> Result<Option<Expr>> {
        Ok(match split_whole(&arguments[0]) {
            Some((_, 2..=12)) => Some(self.stepped(arguments, -1)),
            Some((_, -12..0)) => Some(self.stepped(arguments, 1)),
            _ => None,
        })
    }

    /// The function in those of the next two orders, up or down.
    fn stepped(&self, arguments: &[Expr], step: i64) -> Expr {
        let (m, u) = (&arguments[0], &arguments[1]);
        let (near, far) = (m + Expr::from(step), m + Expr::from(2 * step));
        let weight = match (self.sign, self.partner) {
            (-1, _) => 2,
            (_, None) => 2 * step,
            _ => -2 * step,
        };
        Expr::from(weight) * &near / u * self.at(near, u) + Expr::from(self.sign) * self.at(far, u)
    }

    /// Near 0, and for a large order, 10.16.9 and 10.39.9.
    fn jointly(&self, site: &mut dyn Site, motion: &Motion) -> Result<Option<Joint>> {
        let (m, u) = (&motion.arguments[0], &motion.arguments[1]);
        let text = "u^m*2^(-m)*_over_gamma(m + 1)*hyper([], [m + 1], s*u^2/4)";
        Ok(match self.partner {
            None if motion.is_unbounded(0) || site.is_at(0)? => Some(fill(text, "m u s", [m, u, &self.sign.into()])),
            Some(_) if !motion.is_unbounded(0) => self.near(site, motion.arguments)?,
            _ => None,
        }
        .map(Joint::Identity))
    }

    fn near(&self, site: &mut dyn Site, arguments: &[Expr]) -> Result<Option<Expr>> {
        let (m, u) = (&arguments[0], &arguments[1]);
        if !site.is_at(0)? {
            return Ok(None);
        }
        if let Some(reflected) = self.reflected(m, u) {
            return Ok(Some(reflected));
        }
        let w = fill("s*u^2/4", "s u", [&self.sign.into(), u]);
        let Some(partner) = self.partner else {
            site.is_gamma_pole(&(m + Expr::from(1)))?;
            return Ok(Some(fill("u^m*2^(-m)*_over_gamma(m + 1)*_formal([], [m + 1], w)", "m u w", [m, u, &w])));
        };
        let first = |order: &Expr| Expr::call(partner, [order.clone(), u.clone()]);
        let Some(n) = index(m) else {
            // 10.2.3 and 10.27.4
            let text = if self.sign < 0 { "(cos(pi*m)*A - B)/sin(pi*m)" } else { "pi/2*(B - A)/sin(pi*m)" };
            return Ok(Some(fill(text, "m A B", [m, &first(m), &first(&-m)])));
        };
        // 10.8.1 and 10.31.1
        budget::require_bits((n as f64).powi(2) * (n as f64 + 1.0).log2())?;
        let poles = listed(n, |k| {
            let power = fill("(u/2)^j", "u j", [u, &(2 * k - n).into()]);
            Ok(Expr::from(-self.sign).powi(k) * factorial(n - k - 1)? / factorial(k)? * power)
        })?;
        let rest =
            fill("2*log(u/2)*A + (u/2)^m/gamma(m + 1)*_frobenius([], [m + 1], w)", "m u w A", [m, u, &w, &first(m)]);
        Ok(Some(match self.sign {
            -1 => (rest - Expr::sum(poles)) / formula("pi"),
            _ => (Expr::sum(poles) - alternating(n) * rest) / Expr::from(2),
        }))
    }
}
