//! On which side of a line a function lies, along one ray. The term that decides may lie far out.

use std::cmp::Ordering;

use branchwise_expr::Expr;
use branchwise_kernel::Error;
use branchwise_scalar::{Domain, Exponent, Role, Scalar, Symbol, Traits};
use branchwise_series::Series;

use crate::engine::{Engine, Step};
use crate::leading::{Lead, above, require_fixed};

/// The orders, past its leading term, to which a series in a condition is written at least.
pub(crate) const CONDITION_DEPTH: Exponent = Exponent::whole(4);

/// What follows the leading term of a function, over scale*t^exponent. It tends to zero.
#[derive(Clone)]
pub(crate) struct Tail {
    pub node: Expr,
    pub lead: Lead,
    pub scale: Scalar,
}

/// The imaginary part of a tail along a ray.
pub(crate) enum Lean {
    Zero,
    /// It is about size*r^exponent, where the size has this sign.
    Term {
        exponent: Exponent,
        size: Scalar,
        sign: Ordering,
    },
    /// Parameters decide.
    Unknown,
}

/// Twice an angle in units of pi, if that is whole, and otherwise the odd number between its neighbours.
/// An angle that only tends to a whole number is moved to the side on which it lies.
pub(crate) fn position(angle: &Scalar, lean: impl FnOnce() -> Step<Option<Ordering>>) -> Step<Option<i64>> {
    let floor = angle.floor()?;
    let Some(whole) = floor.as_integer() else { return Ok(None) };
    Ok(if angle.equals(&floor)? { lean()?.map(|lean| 2 * whole + lean as i64) } else { Some(2 * whole + 1) })
}

impl Engine<'_> {
    /// The cells of the region with their angles, if they are all rays.
    pub fn rays(&self) -> Step<Option<Vec<(usize, Scalar)>>> {
        Ok(self
            .atlas
            .cells(&self.region)?
            .into_iter()
            .map(|cell| Some((cell, self.atlas.ray(cell)?.clone())))
            .collect())
    }

    pub fn tail_series(&mut self, tail: &Tail, depth: Exponent) -> Step<Series> {
        let order = tail.lead.exponent + depth;
        let rest = above(&self.dominant(&tail.node, order)?.series.truncated(order), tail.lead.exponent);
        Ok(rest.scale(&tail.scale.grouped().inverse()?).shift(-tail.lead.exponent))
    }

    pub fn lean(&mut self, tail: &Tail, angle: &Scalar) -> Step<Lean> {
        let (mut seen, mut depth) = (Exponent::ZERO, CONDITION_DEPTH.min(self.problem.grain * 4));
        loop {
            let series = self.tail_series(tail, depth)?;
            for (exponent, coefficient) in series.terms().iter().filter(|term| term.0 >= seen) {
                let value = coefficient * (Scalar::i() * Scalar::pi() * angle).scale(&(*exponent).into()).exp()?;
                let (size, sign) = self.imaginary_part(&value, angle)?;
                match sign {
                    Some(Ordering::Equal) => {}
                    Some(sign) => return Ok(Lean::Term { exponent: *exponent, size, sign }),
                    None => return Ok(Lean::Unknown),
                }
            }
            let Some(reached) = series.order() else { return Ok(Lean::Zero) };
            if seen.is_zero() && self.is_provably_straight(&tail.node, &tail.lead, &tail.scale, angle)? {
                return Ok(Lean::Zero);
            }
            if reached < depth || depth >= self.problem.reach {
                let (frame, shown) = (&self.atlas.frame, crate::without_remainders(&tail.node));
                if self.findings.has_dropped {
                    let message = format!(
                        "the side of the cut on which {} lies may turn on a part that is smaller than every power",
                        shown.brief()
                    );
                    return Err(Error::unsupported(message).into());
                }
                let note = format!(
                    "Not proved: {} is taken to stay on a cut where {} = {}, as no term before {} moves it off.",
                    shown.brief(),
                    frame.base.apply("arg"),
                    (angle * Scalar::pi()).to_expr(),
                    frame.monomial(&1.into(), reached + tail.lead.exponent)
                );
                self.findings.notes.push(note);
                return Ok(Lean::Zero);
            }
            (seen, depth) = (depth, depth * 2);
        }
    }

    /// The imaginary part of a coefficient along a ray, or a symbol of its sign; and that sign.
    fn imaginary_part(&mut self, value: &Scalar, angle: &Scalar) -> Step<(Scalar, Option<Ordering>)> {
        if !self.is_significant(value)? {
            return Ok((Scalar::default(), Some(Ordering::Equal)));
        }
        let part = value.im()?;
        if part.is_zero_if_decided()? || (!value.has(Traits::SLOW) && part.is_zero()?) {
            return Ok((part, Some(Ordering::Equal)));
        }
        require_fixed(value)?;
        if !value.has(Traits::SLOW) {
            return Ok((part.clone(), part.sign()?));
        }
        let Some(limit) = self.limit_angle(value, angle)? else { return Ok((part, None)) };
        let bearing = position(&limit, || self.slow_lean(value, angle))?;
        let sign = bearing.map(|bearing| {
            [Ordering::Equal, Ordering::Greater, Ordering::Equal, Ordering::Less][bearing.rem_euclid(4) as usize]
        });
        let size =
            Scalar::from(Symbol::new(Role::Parameter, value.to_expr().apply("im").apply("abs"), Domain::above(0)));
        Ok((size.scale(&sign.map_or(0, |sign| sign as i64).into()), sign))
    }

    /// The limit of the argument of a coefficient along a ray, in units of pi, unless parameters decide it.
    pub fn limit_angle(&mut self, coefficient: &Scalar, angle: &Scalar) -> Step<Option<Scalar>> {
        if coefficient.is_constant() {
            return Ok(Some(coefficient.arg()?.div(&Scalar::pi())?));
        }
        match coefficient.rational_angle()? {
            None if coefficient.has(Traits::SLOW) => {}
            known => return Ok(known.map(Scalar::from)),
        }
        let limit = self.about_lead(coefficient, angle, |engine, tail| {
            engine.limit_angle(&tail.lead.coefficient, &Scalar::default())
        })?;
        Ok(match limit.as_ref().and_then(Scalar::as_integer) {
            Some(1 | -1) => {
                self.slow_lean(coefficient, angle)?.map(|lean| Scalar::from(if lean.is_gt() { -1 } else { 1 }))
            }
            _ => limit,
        })
    }

    /// The side from which the argument of a coefficient tends to its limit along a ray.
    pub fn slow_lean(&mut self, coefficient: &Scalar, angle: &Scalar) -> Step<Option<Ordering>> {
        if !coefficient.has(Traits::SLOW) || coefficient.rational_angle()?.is_some() {
            return Ok(Some(Ordering::Equal));
        }
        self.about_lead(coefficient, angle, |engine, tail| {
            engine.side(Some(&tail), &tail.lead.coefficient, &Scalar::default())
        })
    }

    /// The side from which the argument of coefficient*(1 + tail) tends to its limit along a ray.
    pub fn side(&mut self, tail: Option<&Tail>, coefficient: &Scalar, angle: &Scalar) -> Step<Option<Ordering>> {
        Ok(match (self.slow_lean(coefficient, angle)?, tail) {
            (Some(Ordering::Equal), Some(tail)) => match self.lean(tail, angle)? {
                Lean::Zero => Some(Ordering::Equal),
                Lean::Term { sign, .. } => Some(sign),
                Lean::Unknown => None,
            },
            (slow, _) => slow,
        })
    }

    /// Asks about the leading term of a function of log(t) along a ray, and what follows it.
    fn about_lead<T: PartialEq>(
        &mut self,
        coefficient: &Scalar,
        angle: &Scalar,
        ask: impl Fn(&mut Engine, Tail) -> Step<Option<T>>,
    ) -> Step<Option<T>> {
        self.in_logarithm(coefficient, Some(angle), |engine, node| {
            let lead = engine.divisor(node)?;
            engine.require_real_growth(node, &lead.growth)?;
            ask(engine, Tail { node: node.clone(), scale: lead.coefficient.clone(), lead })
        })
    }
}
