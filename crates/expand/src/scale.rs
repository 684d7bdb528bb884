//! The scale of growth: monomials, their comparison, and the leading term of a function.
//!
//! The basis is log(t), t, and the exponentials of what is unbounded. A monomial is exp(growth)*t^exponent, and a term is
//! a monomial times a coefficient, which is an exact function of log(t). The invariant is that a coefficient is bounded by
//! a power of log(t), and so is the reciprocal of a leading one. So the greater of two monomials makes the greater term,
//! and [`Scale::compare`] finds it from the first term of the logarithm of their ratio that has a real part. A question
//! about a coefficient is the same question one level down, with 1/log(t) in the place of t.

mod leading;
mod logarithmic;
mod proofs;
mod side;
mod summands;

use std::cmp::Ordering;

use branchwise_kernel::attempt;
use branchwise_scalar::{Domain, Exponent, Scalar, Symbol};
use branchwise_series::Series;

pub(crate) use self::leading::{Lead, above, divisor, is_significant, lead, nonzero_lead, relative};
pub(crate) use self::logarithmic::{exp_is_coefficient, require_steady};
pub(crate) use self::proofs::{is_provably_real, is_provably_straight, require_real_growth};
pub(crate) use self::side::{Side, Tail, limit_angle, position, side, side_of_coefficient, side_of_cut, tail_series};
pub(crate) use self::summands::{
    Head, head, outgrows_powers, outweighing, plain, poles, small_part, without_recessive,
};
use crate::engine::{Context, Step};

/// exp(growth)*t^exponent.
#[derive(Clone, Copy)]
pub(crate) struct Monomial<'a> {
    pub growth: &'a Series,
    pub exponent: Exponent,
}

/// What the ratio of two monomials does, on every ray of a region.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ratio {
    /// It tends to 0 (`Less`) or to infinity, faster than every power of log(t); and perhaps than every power of t.
    Tends {
        to: Ordering,
        is_beyond_powers: bool,
    },
    /// Its size is constant, and its argument is unbounded.
    Wave,
    Constant,
    Unknown,
}

impl Ratio {
    pub const NEGLIGIBLE: Self = Self::Tends { to: Ordering::Less, is_beyond_powers: true };

    pub fn tends(self, towards: Ordering) -> bool {
        matches!(self, Self::Tends { to, .. } if to == towards)
    }
}

/// The scale on the region of a context.
pub(crate) struct Scale<'c, 'a> {
    cx: &'c mut Context<'a>,
}

impl<'c, 'a> Scale<'c, 'a> {
    /// Where parameters decide, its answers are unknown.
    pub fn generic(cx: &'c mut Context<'a>) -> Self {
        Self { cx }
    }

    /// What `ours/theirs` does.
    pub fn compare(&mut self, ours: Monomial, theirs: Monomial) -> Step<Ratio> {
        let power = self.cx.atlas.frame.log.scale(&(ours.exponent - theirs.exponent).into());
        let logarithm = ours.growth.minus(theirs.growth)?.plus(&power.into())?;
        let mut found = None;
        for cell in self.cx.atlas.cells(&self.cx.region)? {
            let ratio = self.on_cell(&logarithm, cell)?;
            if ratio == Ratio::Unknown || *found.get_or_insert(ratio) != ratio {
                return Ok(Ratio::Unknown);
            }
        }
        Ok(found.unwrap_or(Ratio::Unknown))
    }

    /// What `monomial/t^exponent` does.
    pub fn compare_to_power(&mut self, monomial: Monomial, exponent: Exponent) -> Step<Ratio> {
        self.compare(monomial, Monomial { growth: &Series::default(), exponent })
    }

    fn on_cell(&mut self, logarithm: &Series, cell: usize) -> Step<Ratio> {
        let (theta, depth) = (
            Symbol::parameter("\0_theta", Domain::real()),
            Scalar::from(Symbol::parameter("\0_depth", Domain::above(16))),
        );
        let (frame, ray) = (self.cx.atlas.frame.clone(), self.cx.atlas.ray(cell).cloned());
        let turn = Scalar::i() * ray.as_ref().map_or_else(|| theta.clone().into(), |angle| angle * Scalar::pi());
        let (slow, mut so_far) = (frame.slow_for(&(&turn - &depth)), Ratio::Constant);
        for (power, term) in logarithm.terms() {
            // The term over abs(t)^power, as a polynomial in -log(abs(t)).
            let rates = match ray.is_some() || power.is_zero() {
                true => {
                    term.substitute(&|symbol| (*symbol == frame.slow).then(|| slow.clone()))?.coefficients_in(&depth)
                }
                false => None,
            };
            let Some(rates) = rates else {
                if term.is_zero_if_decided()? {
                    continue;
                }
                return self.by_direction(*power, term, cell);
            };
            for (degree, rate) in rates.iter().enumerate().skip(power.is_zero().into()).rev() {
                let rate = rate * turn.scale(&(*power).into()).exp()?;
                match attempt(rate.is_zero())? {
                    Some(true) => continue,
                    Some(false) if !rate.symbols().contains(&theta) => {}
                    _ => return Ok(Ratio::Unknown),
                }
                match attempt(rate.re()?.sign())?.flatten() {
                    None => return Ok(Ratio::Unknown),
                    Some(Ordering::Equal) => so_far = Ratio::Wave,
                    Some(to) => return Ok(Ratio::Tends { to, is_beyond_powers: power.is_negative() || degree > 1 }),
                }
            }
        }
        Ok(so_far)
    }

    /// The ratio, if the first term of its logarithm keeps strictly to the left or the right half-plane all over a cell.
    fn by_direction(&mut self, power: Exponent, term: &Scalar, cell: usize) -> Step<Ratio> {
        let (from, to) = self.cx.atlas.span(cell);
        let mut halves = Vec::new();
        for end in [from.clone(), to.clone()] {
            let Some(angle) = limit_angle(self.cx, term, &end)? else { return Ok(Ratio::Unknown) };
            // The real part is negative where this lies strictly between an even and the next odd number.
            let turned = angle + end.scale(&power.into()) - Scalar::from(Exponent::HALF);
            let floor = turned.floor()?;
            halves.push(floor.as_integer().filter(|_| turned.equals(&floor) == Ok(false)));
        }
        let Some(half) = halves[0].filter(|_| halves[0] == halves[1]) else { return Ok(Ratio::Unknown) };
        let to = if half % 2 == 0 { Ordering::Less } else { Ordering::Greater };
        let mut outgrows = |degree: i64| {
            logarithmic::compare_in_log(self.cx, term, degree.into()).map(|it| it.tends(Ordering::Greater))
        };
        Ok(match power.is_negative() || outgrows(1)? {
            true => Ratio::Tends { to, is_beyond_powers: true },
            false if outgrows(0)? => Ratio::Tends { to, is_beyond_powers: false },
            false => Ratio::Unknown,
        })
    }
}
