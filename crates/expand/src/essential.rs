//! exp, and the factors that no Puiseux series can hold.

use branchwise_branch::Variable;
use branchwise_expr::Expr;
use branchwise_kernel::{Error, Rational, attempt};
use branchwise_scalar::{Exponent, Scalar, Traits};
use branchwise_series::{Elementary, Series, Term};

use crate::engine::{Engine, Step, Stop};
use crate::leading::{above, require_fixed};
use crate::slow::is_power;
use crate::value::{Part, Value};

const POWERS: &str = "a power whose exponent is not a rational number";

/// A series as its unbounded powers and its term of exponent 0. The rest tends to zero.
pub(crate) struct Head {
    pub poles: Vec<Term>,
    pub constant: Scalar,
}

impl Engine<'_> {
    pub fn head(&mut self, node: &Expr) -> Step<Head> {
        let series = self.plain(node, self.problem.grain)?;
        if series.order().is_some_and(|order| !order.is_positive()) {
            let error = Error::undecided("the constant term of an operand is not known");
            return Err(error.with_help("expand it to a higher order").into());
        }
        Ok(Head { poles: self.poles(node)?, constant: self.in_full(&series.coefficient(Exponent::ZERO))?.tidy()? })
    }

    /// The known terms with negative exponents.
    pub fn poles(&mut self, node: &Expr) -> Step<Vec<Term>> {
        let (series, mut poles) = (self.plain(node, self.problem.grain)?, Vec::new());
        for (exponent, coefficient) in series.cut(Exponent::ZERO).terms() {
            let coefficient = self.in_full(coefficient)?;
            if self.is_significant(&coefficient)? {
                poles.push((*exponent, coefficient.tidy()?));
            }
        }
        Ok(poles)
    }

    /// The terms with positive exponents.
    pub fn small_part(&mut self, node: &Expr, order: Exponent) -> Step<Series> {
        Ok(above(&self.plain(node, order.max(self.problem.grain))?, Exponent::ZERO))
    }

    pub fn exp(&mut self, node: &Expr, order: Exponent) -> Step<Value> {
        let head = self.head(node)?;
        let factor = self.exp_of_head(head)?;
        let depth = order - factor.series.first_exponent().unwrap_or(Exponent::ZERO);
        let unit = self.small_part(node, depth)?.apply(&Elementary::Exp, depth)?;
        Ok(Value::from(factor).times(&unit.into(), order)?)
    }

    /// The exponential as an essential factor times one term.
    pub fn exp_of_head(&mut self, Head { poles: mut growth, constant }: Head) -> Step<Part> {
        let frame = &self.atlas.frame;
        let (slow, mut bounded, mut shift) = (Scalar::from(frame.slow.clone()), constant.clone(), Rational::default());
        if let Some((_, multiple)) = constant.collect(Traits::SLOW).into_iter().find(|term| term.0 == slow) {
            require_fixed(&multiple)?;
            let number =
                multiple.terms().into_iter().find(|term| term.1.is_one()).map(|term| term.0).unwrap_or_default();
            shift =
                if frame.log.coefficients_in(&slow).is_some_and(|list| list[1].is_one()) { number } else { -number };
            bounded = bounded - frame.log.scale(&shift);
        }
        for (key, multiple) in bounded.collect(Traits::SLOW) {
            if key.has(Traits::SLOW) && !key.is_rational_in_slow() {
                require_fixed(&key)?;
            }
            if self.exp_is_coefficient(&key)? {
                continue;
            }
            if !key.is_polynomial() {
                return Err(Error::unsupported(format!(
                    "exp({}) is not a factor that can be split off",
                    constant.to_expr().brief()
                ))
                .into());
            }
            bounded = bounded - &key * &multiple;
            growth.push((Exponent::ZERO, key * multiple));
        }
        growth.iter().try_for_each(|term| require_fixed(&term.1))?;
        Ok(Part {
            growth: Series::from_terms(growth, None),
            series: Series::monomial(bounded.exp()?, Exponent::from_rational(&shift)?),
        })
    }

    /// The series of a function that needs no essential factor.
    pub fn plain(&mut self, node: &Expr, order: Exponent) -> Step<Series> {
        let mut parts = self.expand(node, order)?.0;
        if !parts.iter().any(Part::is_plain) {
            parts.push(Part::default());
        }
        match self.greatest(parts, order)? {
            Some(part) if part.is_plain() => Ok(part.series),
            _ => {
                let kind = if self.is_made_of_powers(node)? { POWERS } else { "an essential factor" };
                Err(Error::unsupported(format!("{} has {kind} here, so a function of it has no series", node.brief()))
                    .into())
            }
        }
    }

    /// The part beside which the others are smaller than every power of t.
    pub fn dominant(&mut self, node: &Expr, order: Exponent) -> Step<Part> {
        let parts = self.expand(node, order)?.0;
        let greatest = self.greatest(parts, order)?;
        if greatest.is_none() && self.is_made_of_powers(node)? {
            let message =
                format!("{} has {POWERS} beside other terms, so a function of it has no series", node.brief());
            return Err(Error::unsupported(message).into());
        }
        greatest.ok_or_else(|| {
            let message =
                format!("{} is a sum of essential factors, and none outweighs the others by every power", node.brief());
            Error::unsupported(message).with_help("fewer directions, with over=, may leave one that does").into()
        })
    }

    fn greatest(&mut self, mut parts: Vec<Part>, order: Exponent) -> Step<Option<Part>> {
        if parts.len() < 2 {
            return Ok(Some(parts.pop().unwrap_or_default()));
        }
        if let Some(part) = self.outweighing(&parts)?.map(|index| &parts[index]) {
            self.findings.has_dropped = true;
            return Ok(Some(Part { growth: part.growth.clone(), series: part.series.cut(order) }));
        }
        self.ray_variable()?.map_or(Ok(None), |variable| Err(Stop::Split(variable)))
    }

    /// The place of the part whose factor outweighs each of the others by every power.
    pub fn outweighing(&mut self, parts: &[Part]) -> Step<Option<usize>> {
        'candidates: for (index, part) in parts.iter().enumerate() {
            for (_, other) in parts.iter().enumerate().filter(|other| other.0 != index) {
                if !self.decays(&other.growth.minus(&part.growth)?)? {
                    continue 'candidates;
                }
            }
            return Ok(Some(index));
        }
        Ok(None)
    }

    /// Whether each factor of a function is a power of t.
    fn is_made_of_powers(&mut self, node: &Expr) -> Step<bool> {
        Ok(self.expand(node, self.problem.grain)?.0.iter().all(|part| is_power(&part.growth)))
    }

    /// Whether a function grows faster than every power of 1/t.
    pub fn outgrows_powers(&mut self, node: &Expr) -> Step<bool> {
        let mut parts = self.expand(node, self.problem.grain)?.0;
        if parts.iter().all(Part::is_plain) {
            return Ok(false);
        }
        parts.extend((!parts.iter().any(Part::is_plain)).then(Part::default));
        match self.greatest(parts, self.problem.grain)? {
            Some(part) if !part.is_plain() => Ok(self.lead(node)?.is_some()),
            _ => Ok(false),
        }
    }

    /// The value without the parts that lie inside another's remainder. They stay beside a part whose terms
    /// may all be 0, unless some small terms have been dropped, when the others of their size would mislead.
    pub fn without_recessive(&mut self, value: Value) -> Step<Value> {
        let (mut kept, has_dropped) = (Vec::new(), self.findings.has_dropped);
        let is_sure = |term: &Scalar| !term.has(Traits::WINDING) && term.vanishing_factors().is_empty();
        'parts: for part in &value.0 {
            for other in value
                .0
                .iter()
                .filter(|other| !other.series.is_exact() && (has_dropped || other.series.scalars().any(is_sure)))
            {
                if self.decays(&part.growth.minus(&other.growth)?)? {
                    continue 'parts;
                }
            }
            kept.push(part.clone());
        }
        Ok(Value(kept))
    }

    /// Whether exp(growth) is smaller than every power of t, all over the region.
    pub fn decays(&mut self, growth: &Series) -> Step<bool> {
        let mut terms = growth.terms().iter().cloned();
        let (exponent, coefficient) = loop {
            let Some(term) = terms.next() else { return Ok(false) };
            if !term.1.is_zero_if_decided()? {
                break term;
            }
        };
        if coefficient.has(Traits::RELATED)
            && !coefficient.has(Traits::SLOW)
            && attempt(coefficient.is_zero())?.is_none()
        {
            return Ok(false);
        }
        if exponent.is_zero() && self.degree_in_log(&coefficient)?.is_none_or(|degree| degree <= Exponent::ONE) {
            return Ok(false);
        }
        for cell in self.atlas.cells(&self.region)? {
            let (from, to) = self.atlas.span(cell);
            let mut laps = Vec::new();
            for end in [from.clone(), to.clone()] {
                let Some(angle) = self.limit_angle(&coefficient, &end)? else { return Ok(false) };
                // The real part is negative where this lies strictly between an even and the next odd number.
                let turned = angle + end.scale(&exponent.into()) - Scalar::from(Exponent::HALF);
                laps.push(turned.floor()?.as_integer().filter(|lap| lap % 2 == 0 && turned != Scalar::from(*lap)));
            }
            if laps[0].is_none() || laps[0] != laps[1] {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// A variable that tells the rays of the region apart, if it is made of several rays.
    pub fn ray_variable(&mut self) -> Step<Option<Variable>> {
        let is_several = self.rays()?.is_some_and(|rays| rays.len() > 1);
        let chart = (0..self.atlas.cell_count() as i64).map(Some).collect();
        Ok(is_several.then(|| self.atlas.charted(chart, None)))
    }

    /// Checks that the logarithm of an essential factor is its growth, which needs that to be real.
    pub fn require_real_growth(&mut self, node: &Expr, growth: &Series) -> Step<()> {
        if growth.is_exact_zero() {
            return Ok(());
        }
        let rays = self.rays()?;
        let mut is_real = rays.is_some();
        for (_, angle) in rays.iter().flatten() {
            is_real &= self.on_ray(growth, angle)?.im()?.is_zero_if_decided()?;
        }
        let error = || Error::unsupported(format!("the argument of {} winds without end near the point", node.brief()));
        if is_real {
            Ok(())
        } else {
            Err(error().with_help("choose a direction in which its factor is real, with over=").into())
        }
    }
}
