//! Questions about a coefficient that is a function of log(t), answered by expanding it on that scale.
//!
//! With log(t) = -1/u + I*theta, such a coefficient is a function of u, which tends to 0 from the right. The answers
//! keep the invariant on which every series rests: a coefficient is bounded by a power of log(t), and so is the
//! reciprocal of a leading one. Whatever may grow faster is an essential factor.

use branchwise_expr::{Comparator, Expr, formula};
use branchwise_kernel::{Error, attempt};
use branchwise_scalar::{Domain, Exponent, Reader, Role, Scalar, Symbol, Traits};
use itertools::Itertools;

use crate::engine::{Engine, Step, Stop};
use crate::problem::Problem;
use crate::regions::on_regions;
use crate::value::Part;
use crate::{Extent, Over, Request};

const DEPTH: &str = "\0_u";
const ANGLE: &str = "\0_theta";

impl Engine<'_> {
    /// The answer to a question about a coefficient, if it has one that is the same for all values of parameters.
    /// The angle is in units of pi. Without one, the answer holds uniformly in all directions.
    pub fn in_logarithm<T: PartialEq>(
        &mut self,
        coefficient: &Scalar,
        angle: Option<&Scalar>,
        ask: impl Fn(&mut Engine, &Expr) -> Step<Option<T>>,
    ) -> Step<Option<T>> {
        let (frame, theta, mut facts) = (&self.atlas.frame, Expr::symbol(ANGLE), self.problem.request.facts.clone());
        if angle.is_none() {
            facts.extend([formula("-4").compare(Comparator::Less, &theta), theta.compare(Comparator::Less, &4.into())]);
        }
        let turn = angle.map_or_else(|| Reader::new(&facts, false).read(&theta), |angle| Ok(angle * Scalar::pi()))?;
        let u = Scalar::from(Symbol::new(Role::Parameter, Expr::symbol(DEPTH), Domain::default()));
        let slow = frame.slow_for(&(Scalar::i() * turn - u.inverse()?));
        let node = coefficient.substitute(&|symbol| (*symbol == frame.slow).then(|| slow.clone()))?.to_expr();
        let request = Request::new(node.clone(), DEPTH, 0.into(), Extent::Known);
        let identities = self.problem.request.identities.clone();
        let (mut problem, mut atlas) = Problem::new(Request { over: Over::Right, facts, identities, ..request })?;
        problem.allows_waves = true;
        let Some(mut solved) =
            attempt(on_regions(&problem, &mut atlas, |engine| ask(engine, &node))).map_err(|fault| fault.error)?
        else {
            return Ok(None);
        };
        let nonzero =
            solved.iter().flat_map(|solved| &solved.findings.nonzero).flat_map(Scalar::vanishing_factors).collect_vec();
        let turns = |factor: &Scalar| angle.is_none() && factor.symbols().iter().any(|symbol| symbol.name() == ANGLE);
        if nonzero.iter().any(turns) || !solved.iter().map(|solved| &solved.value).all_equal() {
            return Ok(None);
        }
        self.findings.nonzero.extend(nonzero);
        self.findings.notes.extend(solved.iter().flat_map(|solved| solved.findings.notes.clone()));
        Ok(solved.pop().and_then(|solved| solved.value))
    }

    /// As [`Self::in_logarithm`], for an answer that is the same all over the region.
    fn all_over<T: PartialEq>(
        &mut self,
        coefficient: &Scalar,
        ask: impl Fn(&mut Engine, &Expr) -> Step<Option<T>>,
    ) -> Step<Option<T>> {
        let Some(rays) = self.rays()? else { return self.in_logarithm(coefficient, None, ask) };
        let answers: Vec<_> =
            rays.iter().map(|ray| self.in_logarithm(coefficient, Some(&ray.1), &ask)).try_collect()?;
        match answers.into_iter().all_equal_value() {
            Ok(answer) => Ok(answer),
            Err(_) => self.ray_variable()?.map_or(Ok(None), |variable| Err(Stop::Split(variable))),
        }
    }

    /// Whether a coefficient is zero near the point. That it is not zero somewhere else shows nothing.
    pub fn vanishes(&mut self, coefficient: &Scalar) -> Step<bool> {
        if coefficient.is_plainly_steady() {
            return Ok(coefficient.is_zero()?);
        }
        if coefficient.is_zero_if_decided()? {
            return Ok(true);
        }
        let answer = self.all_over(coefficient, |engine, node| {
            // Waves have no leading term, but those of different factors cannot cancel.
            for part in engine.expand(node, engine.problem.deep)?.0 {
                for (_, term) in part.series.terms() {
                    if engine.is_significant(term)? {
                        return Ok(Some(false));
                    }
                }
            }
            Ok(Some(engine.lead(node)?.is_none()))
        })?;
        let shown = || coefficient.to_expr().brief();
        Ok(answer
            .ok_or_else(|| Error::undecided(format!("cannot decide whether {} is zero near the point", shown())))?)
    }

    /// Checks that the leading coefficient of a function keeps away from zero, as a power of log(t) does.
    pub fn require_steady(&mut self, node: &Expr, coefficient: &Scalar) -> Step<()> {
        if !coefficient.has(Traits::SLOW) {
            return Ok(());
        }
        for value in self.values_of(coefficient)?.iter().filter(|value| !value.is_plainly_steady()) {
            let is_power = |engine: &mut Engine, node: &Expr| Ok(is_power(&engine.divisor(node)?.growth).then_some(()));
            if self.all_over(value, is_power)?.is_none() {
                let message = format!(
                    "{} has no leading term: its coefficient {} oscillates, or may come back to zero without end",
                    node.brief(),
                    value.to_expr().brief()
                );
                return Err(Error::undefined(message).into());
            }
        }
        Ok(())
    }

    /// The power of log(t) that a coefficient goes as, up to slower factors, if it is known.
    pub fn degree_in_log(&mut self, coefficient: &Scalar) -> Step<Option<Exponent>> {
        if coefficient.is_rational_in_slow() {
            return Ok(Some(coefficient.slow_degree()));
        }
        self.all_over(coefficient, |engine, node| {
            let lead = engine.divisor(node)?;
            Ok(lead.growth.is_exact_zero().then_some(-lead.exponent))
        })
    }

    /// Whether the exponential of a function of log(t) is proved to lie between two powers of log(t).
    pub fn exp_is_coefficient(&mut self, exponent: &Scalar) -> Step<bool> {
        if exponent.is_rational_in_slow() {
            return Ok(!exponent.slow_degree().is_positive());
        }
        if exponent.to_expr().as_call("log").is_some() && exponent.exp()?.is_rational_in_slow() {
            return Ok(true);
        }
        let is_small = |engine: &mut Engine, node: &Expr| {
            for part in engine.expand(node, engine.problem.grain)?.0 {
                if !engine.is_at_most_log(&part)? {
                    return Ok(None);
                }
            }
            Ok(Some(()))
        };
        Ok(self.all_over(exponent, is_small)?.is_some())
    }

    /// Whether a part is proved to be bounded by a multiple of log(t), along the positive axis.
    fn is_at_most_log(&mut self, Part { growth, series }: &Part) -> Step<bool> {
        let Some(valuation) = series.valuation_bound() else { return Ok(true) };
        if self.decays(growth)? {
            return Ok(true);
        }
        let size = growth.map(|_, term| term.re())?;
        if !size.is_exact_zero() {
            let power = size.coefficient(Exponent::ZERO).div(&self.atlas.frame.log)? + Scalar::from(valuation);
            return Ok(is_power(&size) && power.sign()? == Some(std::cmp::Ordering::Greater));
        }
        let Some((_, first)) = series.first().filter(|first| first.0.is_zero()) else {
            return Ok(valuation.is_positive());
        };
        if first.is_rational_in_slow() {
            return Ok(first.slow_degree() <= Exponent::ONE);
        }
        Ok(self.degree_in_log(&first)?.is_some_and(|degree| degree < Exponent::ONE)
            || self.exp_is_coefficient(&first)?)
    }
}

/// Whether exp(growth) is a power of t.
pub(crate) fn is_power(growth: &branchwise_series::Series) -> bool {
    let is_log = |term: &Scalar| {
        term.is_rational_in_slow() && term.collect(Traits::SLOW).iter().all(|it| it.0.slow_degree() == Exponent::ONE)
    };
    growth.terms().iter().all(|term| term.0.is_zero() && is_log(&term.1))
}
