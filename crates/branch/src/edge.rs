//! Edges between cells, and their order round the point.

use std::cmp::Ordering;

use branchwise_kernel::{Error, Result};
use branchwise_scalar::{Exponent, Scalar};
use branchwise_series::solve::newton;
use branchwise_series::{Elementary, Series, Term};

/// The curve theta = angle*pi + delta(r), where delta tends to zero.
#[derive(Clone, Debug)]
pub struct Edge {
    pub angle: Scalar,
    /// A ray has none.
    pub bend: Option<Bend>,
}

#[derive(Clone, Debug)]
pub struct Bend {
    /// The first term of delta.
    pub first: Term,
    /// The series g in t for which delta = -im(g) on the curve.
    pub drift: Series,
}

fn sign_of(value: &Scalar) -> Result<Ordering> {
    if value.is_zero()? {
        return Ok(Ordering::Equal);
    }
    value.sign()?.ok_or_else(|| Error::undecided(format!("cannot decide the sign of {}", value.to_expr().brief())))
}

impl Edge {
    pub fn ray(angle: Scalar) -> Self {
        Self { angle, bend: None }
    }

    /// delta, as a series in r. Its equation is delta + im(drift at r*exp(I*(angle*pi + delta))) = 0.
    pub fn offset(&self, order: Exponent) -> Result<Series> {
        let Some(Bend { drift, .. }) = &self.bend else { return Ok(Series::default()) };
        let order = drift.order().map_or(order, |known| known.min(order));
        let turned = drift.cut(order).map(|e, coefficient| {
            Ok(coefficient * (Scalar::i() * Scalar::pi() * &self.angle).scale(&e.into()).exp()?)
        })?;
        let Some(gain) = turned.first_exponent() else { return Ok(turned) };
        let offset = newton(Series::default(), gain, order, |delta, order, slope_order| {
            let (mut values, mut slopes) = (Vec::new(), Vec::new());
            for (e, coefficient) in turned.terms().iter().take_while(|term| term.0 < order) {
                let rate = Scalar::i().scale(&(*e).into());
                values.push(delta.scale(&rate).apply(&Elementary::Exp, order - *e)?.scale(coefficient).shift(*e));
                slopes.push(values[values.len() - 1].cut(slope_order).scale(&rate));
            }
            let imaginary = |terms: &[Series]| Series::sum(terms)?.map(|_, coefficient| coefficient.im()?.tidy());
            Ok([delta.plus(&imaginary(&values)?)?, imaginary(&slopes)?.plus(&Series::one())?])
        })?;
        offset.map(|_, coefficient| coefficient.tidy())
    }

    /// Which edge has the greater angle near the point. Two curves that agree as far as their drifts are
    /// known count as one, since no condition written with those drifts could tell them apart.
    pub fn compare(&self, other: &Self) -> Result<Ordering> {
        let by_angle = (&self.angle - &other.angle).constant_sign()?;
        if by_angle.is_ne() || (self.bend.is_none() && other.bend.is_none()) {
            return Ok(by_angle);
        }
        let first = |edge: &Self| {
            edge.bend.as_ref().map_or_else(Series::default, |bend| Series::monomial(bend.first.1.clone(), bend.first.0))
        };
        let sign = |gap: Series| {
            gap.terms()
                .iter()
                .try_fold(Ordering::Equal, |sign, term| if sign.is_eq() { sign_of(&term.1) } else { Ok(sign) })
        };
        match (sign(first(self).minus(&first(other))?)?, &self.bend, &other.bend) {
            (Ordering::Equal, Some(ours), Some(theirs)) => {
                let gap = ours.drift.minus(&theirs.drift)?;
                let order = gap.order().or(gap.last_exponent().map(|last| last + Exponent::ONE));
                match order.filter(|_| gap.length() > 0) {
                    Some(order) => sign(self.offset(order)?.minus(&other.offset(order)?)?),
                    None => Ok(Ordering::Equal),
                }
            }
            (decided, ..) => Ok(decided),
        }
    }
}
