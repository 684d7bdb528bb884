//! From the head of a solution to a start that the solver can prove, with its free constants.

use branchwise_expr::Expr;
use branchwise_kernel::Error;
use branchwise_scalar::{Exponent, Scalar};
use branchwise_series::Series;
use itertools::Itertools;

use super::search::{Family, Head, Search};
use crate::answer::{Branch, Resonance, Start};
use crate::engine::{Step, require_fixed, tried};
use crate::scale::plain;
use crate::solve::{Approximation, Free, Linearised, System, first_term};

/// A head is taken on by at most this many terms before its linear part must be stable.
const MOST_STEPS: usize = 24;
/// The first term of a residual is sought to these depths.
const DEPTHS: [i64; 2] = [2, 8];
/// For a linear equation with dilations, exponents are sought from this one on.
const LOWEST_SCANNED: Exponent = Exponent::whole(-8);

/// More free exponents than this are taken to go on for ever, as for an even function, and then there is no first term.
const MOST_FREE_EXPONENTS: usize = 15;
const FORMAL: &str = "This is a formal solution, which need not converge.";

pub(super) fn unfixed() -> Error {
    Error::undecided("the equations do not fix the next term of a solution with this start")
        .with_help("give more leading terms with near=, or a further condition")
}

/// A step in exponents so short that no balance is missed in it.
pub(super) fn hair(head: &Head) -> Exponent {
    let denominators = head.terms.terms().iter().map(|term| term.0).chain([head.last]).map(Exponent::denominator);
    Exponent::new(1, 16 * denominators.max().unwrap_or(1))
}

impl Search<'_, '_> {
    /// The linear part for all unknowns that agree with these values below these exponents, if it is one.
    fn stable(&mut self, system: &System, values: &[Series], beyond: &[Exponent]) -> Step<Option<Linearised>> {
        let start = system.at(self.cx, values, |_, _| {})?;
        let around = values.iter().zip(beyond).map(|(value, order)| value.cut(*order)).collect_vec();
        let linear =
            system.beside(self.cx, &around, &start).and_then(|around| Linearised::at(self.cx, system, &around, beyond));
        let Ok(Some(linear)) = tried(linear)? else { return Ok(None) };
        Ok(linear.reach(Exponent::ZERO)?.is_none_or(Exponent::is_positive).then_some(linear))
    }

    /// Whether the heads leave the equations linear at first, so that they have at most one family.
    pub fn is_regular(&mut self, system: &System, heads: &[Head]) -> Step<bool> {
        let (values, step) = (
            heads.iter().map(|head| head.terms.clone()).collect_vec(),
            heads.iter().map(hair).min().unwrap_or(Exponent::ONE),
        );
        let beyond = heads.iter().map(|head| head.last + step).collect_vec();
        Ok(tried(self.stable(system, &values, &beyond))?.is_ok_and(|linear| linear.is_some()))
    }

    /// The residuals, and a level below which they have no term. Exact zeros have none.
    fn residuals(
        &mut self,
        system: &System,
        at: &Approximation,
        linear: &Linearised,
    ) -> Step<(Vec<Series>, Option<Exponent>)> {
        let (mut residuals, mut levels) = (Vec::new(), Vec::new());
        for depth in DEPTHS {
            (residuals, levels) = Default::default();
            for (residual, row) in system.residuals.iter().zip(&linear.rows) {
                let node = at.node(self.cx, residual)?;
                let series = plain(self.cx, &node, *row + depth.into())?;
                let first = first_term(self.cx, &series)?.map(|term| term.0);
                levels.extend(first.or(series.order()).map(|exponent| (exponent - *row, first.is_none())));
                residuals.push(series);
            }
            if levels.iter().min().is_none_or(|least| !least.1) {
                break;
            }
        }
        Ok((residuals, levels.iter().map(|level| level.0).min()))
    }

    fn resonance(&mut self, linear: &Linearised, level: Exponent) -> Step<Vec<Scalar>> {
        let mut values = Vec::new();
        for (unknown, degree) in linear.free_places(self.cx, level, &self.cx.atlas.frame.slow.clone().into())? {
            let constant = self.constant(linear.columns[unknown] + level, degree);
            values.push(constant.symbol.clone().into());
            self.constants.push(constant);
        }
        Ok(values)
    }

    /// The family that has these heads. Without any the equations are linear, and this is all their Puiseux solutions.
    pub fn settled(&mut self, system: &System, heads: Option<&[Head]>) -> Step<Vec<Family>> {
        let size = system.unknowns.len();
        let mut values =
            heads.map_or(vec![Series::default(); size], |heads| heads.iter().map(|head| head.terms.clone()).collect());
        let mut lasts = heads.map_or(vec![Exponent::ZERO; size], |heads| heads.iter().map(|head| head.last).collect());
        let given = heads.map(|_| lasts.clone());
        for _ in 0..MOST_STEPS {
            let at = system.at(self.cx, &values, |_, _| {})?;
            let linear = Linearised::at(self.cx, system, &at, &lasts)?.ok_or_else(unfixed)?;
            if linear.has_slow_lead() {
                return Err(Error::unsupported("the solution is an endless series in 1/log, not one in powers").into());
            }
            let mut resonances =
                linear.resonances(self.cx, if heads.is_some() { Exponent::ZERO } else { LOWEST_SCANNED })?;
            if heads.is_none() && linear.has_dilations() && resonances.levels.len() > MOST_FREE_EXPONENTS {
                return Err(unfixed().into());
            }
            resonances.levels.retain(|level| heads.is_none() || level.is_positive());
            let (residuals, driven) = self.residuals(system, &at, &linear)?;
            let level = driven.into_iter().chain(resonances.levels.first().copied()).min().unwrap_or(Exponent::ONE);
            if size == 1 && heads.is_some() && !level.is_positive() {
                return Ok(Vec::new());
            }
            let beyond = linear.columns.iter().map(|column| *column + level).collect_vec();
            let is_stable = |found: Option<Linearised>| found.is_some_and(|found| found.columns == beyond);
            if (level.is_positive() || heads.is_none()) && is_stable(self.stable(system, &values, &beyond)?) {
                let (frame, mut listed, mut notes) = (self.cx.atlas.frame.clone(), Vec::new(), Vec::new());
                for own in &resonances.levels {
                    listed.push(Resonance {
                        level: *own - level,
                        values: self.resonance(&linear, *own)?.iter().map(Scalar::to_expr).collect(),
                    });
                }
                let is_classical = system.is_linear() && !system.is_functional();
                if resonances.count.is_some_and(|count| count < system.order()) && !system.is_functional() {
                    notes.extend((driven.is_some() || !listed.is_empty()).then(|| FORMAL.to_owned()));
                    notes.extend((!is_classical).then(|| {
                        "This family is partial: further constants may enter in terms that are no powers.".to_owned()
                    }));
                }
                let start = match self.irrational(system, &linear, &resonances.others, &listed, level, &mut notes)? {
                    Some(free) if !is_classical => Start::Scales { head: frame.write(&values[0]), free },
                    _ => {
                        let heads = values.iter().map(|value| frame.write(value)).collect();
                        Start::Powers { heads, beyond, resonances: listed, log: frame.slow.shown, is_generic: false }
                    }
                };
                return Ok(vec![self.family(system, start, notes)]);
            }
            let own = if resonances.levels.first() == Some(&level) {
                vec![(level, self.resonance(&linear, level)?)]
            } else {
                Vec::new()
            };
            let free = Free { values: own.into_iter().collect(), log: self.cx.atlas.frame.slow.clone().into() };
            let step = Exponent::new(1, 64 * level.denominator());
            for (unknown, terms) in
                linear.solve(self.cx, &residuals, [level, level + step], &free)?.into_iter().enumerate()
            {
                terms.scalars().try_for_each(require_fixed)?;
                if let Some((exponent, _)) = first_term(self.cx, &terms)? {
                    if given.as_ref().is_some_and(|given| exponent <= given[unknown]) {
                        return Ok(Vec::new());
                    }
                    values[unknown] = values[unknown].plus(&terms)?;
                }
                lasts[unknown] = lasts[unknown].max(beyond[unknown]);
            }
        }
        Err(unfixed().into())
    }

    /// The free terms, if one of them has an irrational exponent. Those that cannot be followed are noted.
    fn irrational(
        &mut self,
        system: &System,
        linear: &Linearised,
        roots: &[Scalar],
        rational: &[Resonance],
        start: Exponent,
        notes: &mut Vec<String>,
    ) -> Step<Option<Vec<Expr>>> {
        if system.is_linear() && !system.is_functional() {
            return Ok(None);
        }
        let frame = self.cx.atlas.frame.clone();
        let power = |level: &Scalar| match (level + Scalar::from(linear.columns[0]), &frame.centre) {
            (exponent, Some(_)) => frame.base.pow(&exponent.to_expr()),
            (exponent, None) => frame.variable.pow(&(-exponent).to_expr()),
        };
        let mut free = Vec::new();
        for root in roots {
            match (root.re()?.sign()?, root.sign()?) {
                (Some(sign), _) if sign.is_le() => {}
                (_, Some(_)) if root.is_constant() && system.unknowns.len() == 1 && !system.is_functional() => {
                    free.push(root.clone())
                }
                _ => notes.push(format!(
                    "This family is partial: a further constant may enter at {}, and is taken as 0.",
                    power(root)
                )),
            }
        }
        if free.is_empty() || rational.iter().any(|resonance| resonance.values.len() > 1) {
            notes.extend(free.iter().map(|root| {
                format!("This family is partial: a further constant enters at {}, and is taken as 0.", power(root))
            }));
            return Ok(None);
        }
        let mut terms = rational.iter().map(|it| (Scalar::from(it.level + start), it.values[0].clone())).collect_vec();
        for root in free {
            let constant = self.constant(linear.columns[0] + Exponent::new((root.rough() * 1024.0) as i64, 1024), 0);
            terms.push((root, constant.symbol.shown.clone()));
            self.constants.push(constant);
        }
        terms.sort_by(|a, b| a.0.rough().total_cmp(&b.0.rough()));
        Ok(Some(terms.into_iter().map(|(level, value)| value * power(&level)).collect()))
    }

    pub fn family(&mut self, system: &System, start: Start, notes: Vec<String>) -> Family {
        let (point, variable) = (self.cx.problem.request.point.clone(), system.variable.clone());
        let branch = Branch {
            equations: system.equations(),
            unknowns: system.unknowns.clone(),
            index: 0,
            start,
            point,
            variable,
            order: 0,
        };
        let formulas = (0..system.unknowns.len()).map(|index| Branch { index, ..branch.clone() }.written()).collect();
        Family { notes, ..self.exact(formulas) }
    }

    /// A family with these formulas, and the constants and divisors of the start that is being followed.
    pub fn exact(&mut self, formulas: Vec<Expr>) -> Family {
        let constants =
            self.constants.iter().cloned().sorted_by_key(|it| (it.exponent, std::cmp::Reverse(it.degree))).collect();
        Family { formulas, constants, gaps: Vec::new(), nonzero: self.cx.findings.nonzero.clone(), notes: Vec::new() }
    }
}
