//! Powers and logarithms. With U = c*t^a*(1 + h), and k the unwinding number of U,
//! log(U) = log(c) + a*log(t) + log(1 + h) + 2*pi*I*k, and U^b = exp(b*log(U)).

use branchwise_expr::{Constant, Expr, Kind};
use branchwise_scalar::{Exponent, Scalar, Traits};
use branchwise_series::{Elementary, Series};

use crate::engine::{Engine, Step};
use crate::essential::Head;
use crate::leading::require_fixed;
use crate::phase::Bearings;
use crate::value::{Part, Value};

/// 2*pi*I times a scalar.
pub(crate) fn turns(count: &Scalar) -> Scalar {
    (Scalar::i() * Scalar::pi() * count).scale(&2.into())
}

impl Engine<'_> {
    pub fn power(&mut self, base: &Expr, exponent: &Expr, order: Exponent, corrected: bool) -> Step<Value> {
        if *base == Constant::E.into() {
            return self.exp(exponent, order);
        }
        if self.varies(exponent) {
            return self.exp(&(exponent * base.apply("log")), order);
        }
        let power = self.reader.read(exponent)?;
        // A power of a function that tends to a constant needs no exponent of t, so it may be of any length.
        let ratio = match power.as_rational().map(Exponent::from_rational).transpose() {
            Err(_) if self.lead(base)?.is_some_and(|lead| lead.exponent.is_zero()) => None,
            ratio => ratio?,
        };
        let corrected = corrected && power.as_rational().is_none_or(|number| !number.is_integer());
        let whole = ratio.and_then(Exponent::to_integer);
        if let Some(whole @ 0..) = whole {
            return self.whole_power(base, whole, order);
        }
        if ratio.is_some_and(Exponent::is_positive) && self.lead(base)?.is_none() {
            return Ok(Value::default());
        }
        let lead = self.divisor(base)?;
        // A whole power of a principal root is a principal root, which spares the reciprocal of a long series.
        if let (Some(_), Kind::Power(inner, root), false) = (whole, base.kind(), self.problem.real_branch)
            && root.as_number().is_some()
        {
            return self.power(inner, &(root * exponent), order, true);
        }
        let mut logarithm = Scalar::default();
        if whole.is_none() || lead.coefficient.collect(Traits::WINDING).len() > 1 {
            require_fixed(&lead.coefficient)?;
        }
        if whole.is_none() && corrected {
            self.require_real_growth(base, &lead.growth)?;
            logarithm = turns(&self.winding(base, false)?);
        }
        let mut factor = match lead.coefficient.grouped() {
            plain if plain == lead.coefficient => plain.power(&power)?.tidy()?,
            grouped => grouped.power(&power)?,
        };
        if let Some(ratio) =
            ratio.filter(|ratio| self.problem.real_branch && whole.is_none() && ratio.denominator() % 2 == 1)
        {
            let is_negative = self.indicator(base, Bearings::NEGATIVE)?;
            factor = factor * self.to_real_root(ratio, &self.atlas.scalar(&self.region, is_negative)?)?;
        }
        let mut first = match ratio {
            Some(ratio) => Part {
                growth: Series::default(),
                series: Series::monomial((logarithm * &power).exp()?, lead.exponent.times(ratio)?),
            },
            None => {
                let slow = if lead.exponent.is_zero() {
                    Scalar::default()
                } else {
                    self.log_base().scale(&lead.exponent.into())
                };
                self.exp_of_head(Head { poles: Vec::new(), constant: (logarithm + slow) * &power })?
            }
        };
        first.growth = first.growth.plus(&lead.growth.scale(&power))?;
        first.series = first.series.scale(&factor);
        let depth = order - first.series.first_exponent().unwrap_or(Exponent::ZERO);
        let unit = self.relative(base, &lead, depth)?.apply(&Elementary::Power(power), depth)?;
        Ok(Value::from(first).times(&unit.into(), order)?)
    }

    /// The real power over the principal one, for an odd root of what is negative where `is_negative` is 1.
    pub fn to_real_root(&self, exponent: Exponent, is_negative: &Scalar) -> Step<Scalar> {
        Ok(turns(&is_negative.scale(&(Exponent::whole(exponent.numerator()) - exponent).into()).half()).exp()?)
    }

    fn whole_power(&mut self, base: &Expr, count: i64, order: Exponent) -> Step<Value> {
        let Some(bound) = self.bound(base)?.filter(|_| count > 0) else {
            return Ok(if count == 0 { Series::one().into() } else { Value::default() });
        };
        let depth = (order - bound.times(count.into())?).max(Exponent::ZERO);
        match &self.expand(base, bound + depth)?.0[..] {
            [] => Ok(Value::default()),
            [part] => {
                // This refuses at once a power whose first coefficient alone is past the limits.
                part.series.first().map(|first| first.1.powi(count)).transpose()?;
                // Terms may have cancelled, and a lower order would then say less than the valuation does.
                let order = order.max(part.series.valuation_bound().unwrap_or(bound).times(count.into())?);
                Ok(Part { growth: part.growth.scale(&count.into()), series: part.series.powi(count as u64, order)? }
                    .into())
            }
            _ => self.product(&[base.powi(count / 2), base.powi(count - count / 2)], order),
        }
    }

    pub fn log(&mut self, node: &Expr, order: Exponent, corrected: bool) -> Step<Value> {
        let lead = self.nonzero_lead(node, "the logarithm of zero has no value")?;
        require_fixed(&lead.coefficient)?;
        self.require_real_growth(node, &lead.growth)?;
        let mut constant = lead.coefficient.tidy()?.log()?;
        if !lead.exponent.is_zero() {
            constant = constant + self.log_base().scale(&lead.exponent.into());
        }
        if corrected {
            constant = constant + turns(&self.winding(node, true)?);
        }
        let small = self.relative(node, &lead, order)?.apply(&Elementary::Log, order)?;
        Ok(Series::sum(&[lead.growth, constant.into(), small])?.into())
    }
}
