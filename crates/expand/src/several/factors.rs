//! Essential factors in several variables, such as exp(1/x) and x^a. A function that has them is a sum of series, each
//! times its own factor.

use branchwise_expr::Expr;
use branchwise_functions::Primitive;
use branchwise_functions::prelude::*;
use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::{Error, ErrorKind};
use branchwise_scalar::{Exponent, Scalar, Traits};
use branchwise_series::multivariate::Multivariate;

use super::context::{Context, Step, Stop};
use crate::answer::{Recipe, turns};
use crate::engine::formula_at;
use crate::graph::{Kind, Node};

/// exp(growth)*series, where the growth is in the variables as the user wrote them.
#[derive(Clone)]
pub(super) struct Part {
    pub growth: Scalar,
    pub series: Multivariate,
}

fn joined(parts: impl IntoIterator<Item = Part>) -> Step<Vec<Part>> {
    let mut all = Vec::<Part>::new();
    for part in parts {
        match all.iter_mut().find(|known| known.growth == part.growth) {
            Some(known) => known.series = known.series.plus(&part.series)?,
            None => all.push(part),
        }
        budget::require(Limit::Cases, all.len() as f64)?;
    }
    Ok(all)
}

impl Context<'_> {
    pub fn parts(&mut self, node: &Node) -> Step<Vec<Part>> {
        let refusal = match self.whole(node) {
            Err(Stop::Failed(fault)) if fault.error.kind == ErrorKind::Unsupported => fault,
            outcome => return Ok(vec![Part { growth: Scalar::default(), series: outcome? }]),
        };
        let found = match node.kind() {
            Kind::Sum(terms) => {
                Some(joined(terms.iter().map(|term| self.parts(term)).collect::<Step<Vec<_>>>()?.concat())?)
            }
            Kind::Product(factors) => Some(self.product(factors)?),
            Kind::Power(base, exponent) if exponent.varies() => {
                self.exponential(&exponent.times(base.apply(Primitive::Log)))?
            }
            Kind::Power(base, exponent) => self.raised(base, exponent.constant()?)?,
            Kind::Call(function, arguments) if function.primitive() == Some(Primitive::Exp) => {
                self.exponential(&arguments[0])?
            }
            Kind::Call(function, arguments)
                if let Some((entry, text)) = function.entry().and_then(|it| Some((it, it.definition?))) =>
            {
                let definition = formula_at(&mut self.reader, arguments, |at| Ok(entry.instance(text, at)))?;
                Some(self.parts(&definition)?)
            }
            Kind::Known(stored) => self.of_recipe(stored.written())?,
            Kind::Truncated(_, recipe) => self.of_recipe(recipe)?,
            _ => None,
        };
        found.ok_or(Stop::Failed(refusal))
    }

    fn of_recipe(&mut self, written: &Expr) -> Step<Option<Vec<Part>>> {
        let Some(recipe) = Recipe::of(written) else { return Ok(None) };
        let function = self.lower(recipe.function)?;
        let cut = |part: Part, cx: &Self| Ok(Part { series: cx.as_shown(written, part.series)?, ..part });
        self.parts(&function)?.into_iter().map(|part| cut(part, self)).collect::<Step<_>>().map(Some)
    }

    fn product(&mut self, factors: &[Node]) -> Step<Vec<Part>> {
        let mut product = vec![Part { growth: Scalar::default(), series: self.constant(1.into()) }];
        for factor in factors {
            let parts = self.parts(factor)?;
            let times = |(a, b): (&Part, &Part)| {
                Ok(Part { growth: &a.growth + &b.growth, series: self.times(&a.series, &b.series)? })
            };
            product = joined(itertools::iproduct!(&product, &parts).map(times).collect::<Step<Vec<_>>>()?)?;
        }
        Ok(product)
    }

    /// The terms of the exponent that are not bounded make the factor.
    fn exponential(&mut self, operand: &Node) -> Step<Option<Vec<Part>>> {
        let (series, origin) = (self.significant(operand)?, vec![Exponent::ZERO; self.axes.len()]);
        let mut unbounded = Vec::new();
        for (powers, coefficient) in series.terms().filter(|term| *term.0 <= origin) {
            let is_pole = *powers < origin;
            let parts = coefficient.collect(Traits::SLOW).into_iter();
            let parts = parts.filter(|part| is_pole || (part.0.has(Traits::SLOW) && part.1.as_rational().is_none()));
            unbounded.push(self.term(powers.clone(), Scalar::sum(parts.map(|part| part.0 * part.1))));
        }
        let unbounded = unbounded.iter().try_fold(self.constant(0.into()), |sum, term| sum.plus(term))?;
        let mut growth = Vec::new();
        for (powers, coefficient) in unbounded.terms() {
            self.require_fixed(coefficient)?;
            growth.push(self.reader.read(&self.monomial(1.into(), powers))? * coefficient);
        }
        let rest = self.multiples_of(operand, series.minus(&unbounded)?, &origin)?;
        let constant = rest.coefficient(&origin)?.unwrap_or_default();
        let small = self.cut(rest.minus(&self.constant(constant.clone()))?)?;
        Ok(Some(vec![Part { growth: Scalar::sum(growth), series: self.exp_of(operand, constant, &small)? }]))
    }

    fn raised(&mut self, base: &Node, power: &Scalar) -> Step<Option<Vec<Part>>> {
        if let Some(count @ 2..) = power.as_integer() {
            return self.product(&[base.powi(count / 2), base.powi(count - count / 2)]).map(Some);
        }
        let [Part { growth, series }] = &self.parts(base)?[..] else { return Ok(None) };
        let is_whole = power.as_integer().is_some();
        if !is_whole && growth.signs().is_none() {
            return Ok(None);
        }
        let Some((powers, c, small)) = self.leading_of(base, series.clone())? else {
            return Err(Error::division_by_zero().into());
        };
        let (mut growth, mut factor, mut exponents) =
            (growth * power, c.power(power)?, vec![Exponent::ZERO; powers.len()]);
        if !is_whole {
            self.require_fixed(&c)?;
            factor = factor * (turns(&self.unwinding(base, &powers, &c, &small)?) * power).exp()?;
        }
        for (place, own) in powers.iter().enumerate() {
            match power.as_rational() {
                Some(ratio) => exponents[place] = own.times(Exponent::from_rational(ratio)?)?,
                None => growth = growth + self.axes[place].frame.log.scale(&(*own).into()) * power,
            }
        }
        self.has_root |= exponents.iter().any(|power| power.to_integer().is_none());
        Ok(Some(vec![Part {
            growth,
            series: self.term(exponents, factor.tidy()?).times(&self.cut(small)?.binomial(power)?)?,
        }]))
    }
}
