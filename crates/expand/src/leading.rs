//! Valuations and leading terms, which need sound zero tests.

use branchwise_branch::Variable;
use branchwise_expr::{Expr, Kind};
use branchwise_kernel::Error;
use branchwise_scalar::{Exponent, Scalar, Traits};
use branchwise_series::Series;
use itertools::Itertools;

use crate::engine::{Engine, Step, Stop};

/// exp(growth)*coefficient*t^exponent, where the coefficient is zero nowhere on the region.
#[derive(Clone, Debug)]
pub(crate) struct Lead {
    pub growth: Series,
    pub exponent: Exponent,
    pub coefficient: Scalar,
}

/// The search for a leading term goes this many steps before it tries to prove that there is none.
const STEPS_BEFORE_PROOF: i64 = 8;

/// Asks for a split if the scalar differs between directions.
pub(crate) fn require_fixed(scalar: &Scalar) -> Step<()> {
    Variable::all_in(scalar).first().map_or(Ok(()), |variable| Err(Stop::Split(*variable)))
}

/// The terms above an exponent.
pub(crate) fn above(series: &Series, exponent: Exponent) -> Series {
    let mut rest = series.clone();
    while rest.first_exponent().is_some_and(|first| first <= exponent) {
        rest = rest.without_first();
    }
    rest
}

impl Engine<'_> {
    /// An exponent below which there is no term. An exact zero has none.
    pub fn bound(&mut self, node: &Expr) -> Step<Option<Exponent>> {
        if let Some(known) = self.bounds.get(node) {
            return Ok(*known);
        }
        let bound = self.within(node, |engine| engine.find_bound(node))?;
        self.bounds.insert(node.clone(), bound);
        Ok(bound)
    }

    fn find_bound(&mut self, node: &Expr) -> Step<Option<Exponent>> {
        let varies = self.varies(node);
        let mut all = |nodes: &[Expr]| nodes.iter().map(|node| self.bound(node)).collect::<Step<Vec<_>>>();
        match node.kind() {
            Kind::Sum(terms) if varies => return Ok(all(terms)?.into_iter().flatten().min()),
            Kind::Product(factors) if varies => {
                return Ok(all(factors)?.into_iter().try_fold(Exponent::ZERO, |sum, bound| Some(sum + bound?)));
            }
            Kind::Power(base, exponent)
                if let Some(Ok(power)) =
                    exponent.as_number().filter(|ratio| varies && !ratio.is_zero()).map(Exponent::from_rational) =>
            {
                let valuation = match power.to_integer() {
                    Some(1..) => self.bound(base)?,
                    _ if power.is_positive() => self.lead(base)?.map(|lead| lead.exponent),
                    _ => Some(self.divisor(base)?.exponent),
                };
                return Ok(valuation.map(|valuation| valuation.times(power)).transpose()?);
            }
            _ => {}
        }
        Ok(self.expand(node, self.problem.grain)?.valuation_bound())
    }

    /// Whether a coefficient is not zero. That must be the same all over the region.
    pub fn is_significant(&mut self, coefficient: &Scalar) -> Step<bool> {
        let zeros: Vec<_> = self.values_of(coefficient)?.iter().map(|value| self.vanishes(value)).try_collect()?;
        match zeros.into_iter().all_equal_value() {
            Ok(is_zero) => Ok(!is_zero),
            Err(_) => require_fixed(coefficient).map(|()| true),
        }
    }

    /// The values that a coefficient takes on the region.
    pub fn values_of(&self, coefficient: &Scalar) -> Step<Vec<Scalar>> {
        let variables = Variable::all_in(coefficient);
        if variables.is_empty() {
            return Ok(vec![coefficient.clone()]);
        }
        Ok(self
            .atlas
            .evaluate(coefficient, &self.atlas.worlds(&self.region, &variables)?)?
            .into_iter()
            .unique()
            .collect())
    }

    /// The leading term. A function that is zero all over the region has none.
    pub fn lead(&mut self, node: &Expr) -> Step<Option<Lead>> {
        if let Some(known) = self.leads.get(node) {
            return Ok(known.clone());
        }
        let lead = self.within(node, |engine| engine.find_lead(node))?;
        self.leads.insert(node.clone(), lead.clone());
        Ok(lead)
    }

    fn find_lead(&mut self, node: &Expr) -> Step<Option<Lead>> {
        let Some(start) = self.bound(node)? else { return Ok(None) };
        let (grain, mut steps) = (self.problem.grain, 1);
        loop {
            let order = start + grain * steps;
            let part = self.dominant(node, order)?;
            let mut rest = part.series;
            while let Some((exponent, coefficient)) = rest.first() {
                let coefficient = self.in_full(&coefficient)?;
                if self.is_significant(&coefficient)? {
                    return Ok(Some(Lead { growth: part.growth, exponent, coefficient }));
                }
                rest = rest.without_first();
            }
            let Some(reached) = rest.order() else { return Ok(None) };
            let shown = || self.atlas.frame.monomial(&1.into(), reached).apply("O");
            if reached < order {
                let error = Error::undecided(format!("the leading term of this is not known: it is {}", shown()));
                return Err(error.with_help("expand its operands to a higher order").into());
            }
            if grain * steps >= self.problem.reach && steps >= STEPS_BEFORE_PROOF {
                let error =
                    Error::undecided(format!("cannot decide whether {} is zero: it is {}", node.brief(), shown()));
                return Err(error.with_help("if it is zero, nothing can be divided by it").into());
            }
            if steps == STEPS_BEFORE_PROOF && self.is_provably_zero(node)? {
                return Ok(None);
            }
            steps *= 2;
        }
    }

    /// The leading term of what must not be zero.
    pub fn divisor(&mut self, node: &Expr) -> Step<Lead> {
        self.nonzero_lead(node, "division by zero")
    }

    pub fn nonzero_lead(&mut self, node: &Expr, otherwise: &str) -> Step<Lead> {
        let Some(lead) = self.lead(node)? else {
            let is_everywhere = self.atlas.cells(&self.region)? == self.atlas.cells(&Default::default())?;
            let error = Error::undefined(format!(
                "{otherwise}: {} is 0{}",
                node.brief(),
                if is_everywhere { "" } else { " in some directions" }
            ));
            return Err(
                if is_everywhere { error } else { error.with_help("choose other directions, with over=") }.into()
            );
        };
        self.require_steady(node, &lead.coefficient)?;
        self.findings.nonzero.extend(lead.coefficient.has(Traits::PARAMETER).then(|| lead.coefficient.clone()));
        Ok(lead)
    }

    /// The h for which the function is its leading term times 1 + h, to order `depth`.
    pub fn relative(&mut self, node: &Expr, lead: &Lead, depth: Exponent) -> Step<Series> {
        let order = lead.exponent + depth.max(self.problem.grain);
        let rest = above(&self.dominant(node, order)?.series.truncated(order), lead.exponent);
        Ok(if rest.length() == 0 { rest } else { rest.scale(&lead.coefficient.grouped().inverse()?) }
            .shift(-lead.exponent))
    }
}
