//! A full basis of a linear differential equation or system.
//!
//! The Newton polygon of the operator gives each exponential part, and the indicial polynomial beside it gives the
//! exponents (Fabry, Malgrange). Exponents that differ by rationals are one *class*. With the factor of a class taken
//! out, what is left is a Puiseux series with logarithms, which the solver finds. A system is brought to one equation by a
//! cyclic vector, unless the point is ordinary.

use branchwise_expr::Expr;
use branchwise_functions::Primitive;
use branchwise_functions::prelude::*;
use branchwise_kernel::{Error, Result, attempt, budget};
use branchwise_scalar::{Domain, Exponent, Scalar, Symbol, Traits};
use branchwise_series::Series;
use itertools::Itertools;

use super::conditions::Conditions;
use super::search::{Constant, Family, Search};
use crate::answer::{Branch, Defined, Start};
use crate::engine::{Context, Step, require_fixed};
use crate::scale::{Monomial, Scale, lead};
use crate::solve::{Linearised, System, Values, euler, first_term, roots, solve_for};

/// The coefficients of the operator are expanded to these depths, until its polygons are known.
const DEPTHS: [i64; 4] = [4, 16, 64, 256];

/// The factor exp(poles)*t^power, and the part of the right side that has it.
struct Class {
    poles: Series,
    power: Scalar,
    forcing: Vec<Scalar>,
    /// A step that divides all gaps between the exponents of the operator with this factor.
    step: Exponent,
}

fn unwritable() -> Error {
    Error::unsupported("the exponents of the solutions are roots that cannot be written")
}

/// The operator with t*d/dt + rate in the place of t*d/dt.
fn shifted(cx: &Context, operator: &[Series], rate: &Series, order: Exponent) -> Result<Vec<Series>> {
    let (mut power, mut sums) = (vec![Series::one()], vec![Series::default(); operator.len()]);
    for coefficient in operator {
        for (sum, part) in sums.iter_mut().zip(&power) {
            *sum = sum.plus(&coefficient.times(part, order)?)?;
        }
        let mut next = [vec![Series::default()], power.clone()].concat();
        for (sum, part) in next.iter_mut().zip(&power) {
            *sum = Series::sum(&[sum.clone(), euler(cx, part)?, part.times(rate, Exponent::ONE)?])?;
        }
        power = next;
    }
    Ok(sums)
}

impl Search<'_, '_> {
    /// Adds the classes whose further poles are of lower order than `below`. Tells whether enough terms were known.
    fn classes(
        &mut self,
        operator: &[Series],
        poles: &Series,
        below: Option<Exponent>,
        found: &mut Vec<Class>,
    ) -> Step<bool> {
        budget::poll()?;
        let firsts = operator.iter().map(|series| first_term(self.cx, series)).collect::<Step<Vec<_>>>()?;
        let points = firsts.iter().enumerate().filter_map(|(k, first)| Some((k as i64, first.as_ref()?))).collect_vec();
        let Some(top) = points.last().map(|point| point.1.0) else { return Ok(false) };
        if operator
            .iter()
            .zip(&firsts)
            .any(|(series, first)| first.is_none() && series.order().is_some_and(|order| order <= top))
            || points[points.len() - 1].0 as usize + 1 < operator.len()
        {
            return Ok(false);
        }
        let (unknown, mut slope, mut corner) = (self.symbol(), Exponent::ZERO, 0);
        let mut height = points.iter().map(|point| point.1.0).min().unwrap_or(top);
        while below.is_none_or(|below| slope < below) {
            let edge = points.iter().filter(|point| point.1.0 == height + slope * (point.0 - corner)).collect_vec();
            let terms = edge
                .iter()
                .map(|point| Ok::<_, Error>(&point.1.1 * Scalar::from(unknown.clone()).powi(point.0 - corner)?));
            let polynomial = Scalar::sum(terms.collect::<Result<Vec<_>>>()?);
            require_fixed(&polynomial)?;
            if polynomial.has(Traits::SLOW) {
                return Err(
                    Error::unsupported("a leading coefficient of this linear equation holds a logarithm").into()
                );
            }
            let Some(end) = edge.last() else { break };
            self.cx.findings.nonzero.push(end.1.1.clone());
            let all = Some(roots(&polynomial, &unknown)?).filter(|all| all.is_complete).ok_or_else(unwritable)?.found;
            if slope.is_zero() {
                let exponents = operator.iter().flat_map(Series::terms).map(|term| term.0 - height);
                let step = exponents.fold(
                    if operator.iter().all(Series::is_exact) { Exponent::ZERO } else { Exponent::ONE },
                    Exponent::gcd,
                );
                all.into_iter().try_for_each(|root| class_of(found, poles, root.0, step).map(drop))?;
            } else {
                let gaps = all.iter().tuple_combinations().map(|(a, b)| &a.0 - &b.0);
                self.cx.findings.nonzero.extend(gaps.collect_vec());
                for (root, _) in all {
                    let order = operator
                        .iter()
                        .filter_map(Series::last_exponent)
                        .chain(operator.iter().filter_map(Series::order))
                        .max()
                        .unwrap_or(top);
                    let next =
                        shifted(self.cx, operator, &Series::monomial(root.clone(), -slope), order + Exponent::ONE)?;
                    if !self.classes(
                        &next,
                        &poles.plus(&Series::monomial(root.div(&(-slope).into())?, -slope))?,
                        Some(slope),
                        found,
                    )? {
                        return Ok(false);
                    }
                }
            }
            (corner, height) = (end.0, end.1.0);
            let rises = points
                .iter()
                .filter(|point| point.0 > corner)
                .map(|point| (point.1.0 - height).over((point.0 - corner).into()));
            let Some(least) = rises.min() else { break };
            slope = least;
        }
        Ok(true)
    }

    pub fn linear(&mut self, system: &System, conditions: &mut Conditions) -> Step<Vec<Family>> {
        if system.unknowns.len() == 1 {
            let family = self.basis(system, conditions)?;
            let state =
                (0..system.order()).map(|order| ((0, order), Scalar::from(derivative_symbol(order)))).collect_vec();
            conditions.connect(self, system, &family, &state)?;
            return Ok(vec![family]);
        }
        if conditions.require_at_the_point().is_ok() {
            let free = vec![vec![None; system.order() + 1]; system.unknowns.len()];
            let regular = self.guess(|search| search.at_ordinary_point(system, &free))?;
            if regular.iter().any(|family| family.constants.len() == system.order() && family.notes.is_empty()) {
                return Ok(regular);
            }
        }
        let (single, state) = self.cyclic(system)?;
        let mut family = self.basis(&single, conditions)?;
        conditions.connect(self, &single, &family, &state)?;
        let mut jet = vec![(derivative_symbol(0), family.formulas.remove(0))];
        for order in 1..single.order() {
            jet.push((derivative_symbol(order), jet[order - 1].1.derivative(&self.cx.problem.request.variable)?));
        }
        let bindings = jet.iter().map(|(symbol, value)| (symbol.name(), value.clone())).collect_vec();
        family.formulas =
            state.iter().filter(|part| part.0.1 == 0).map(|part| part.1.expanded().substitute(&bindings)).collect();
        Ok(vec![family])
    }

    fn variable(&self) -> Result<Symbol> {
        let variable = self.cx.problem.reader().read(&self.cx.atlas.frame.variable)?;
        variable.as_symbol().cloned().ok_or_else(|| Error::invalid("the variable must be a symbol"))
    }

    /// The coefficient of each derivative of one linear equation, and its other terms.
    pub fn coefficients(&self, system: &System) -> Result<(Vec<Scalar>, Scalar)> {
        let value = system.read(&self.cx.problem.reader(), &system.residuals[0])?.cleared();
        let mut coefficients = vec![Scalar::default(); system.order() + 1];
        for (slot, _) in &system.slopes[0] {
            coefficients[system.slots[*slot].order] = value.derivative(&System::unknown(*slot))?;
        }
        Ok((
            coefficients,
            value.substitute(&|symbol| Scalar::from(symbol.clone()).has(Traits::NAMED).then(Scalar::default))?,
        ))
    }

    fn basis(&mut self, system: &System, conditions: &mut Conditions) -> Step<Family> {
        let ((coefficients, rest), variable) = (self.coefficients(system)?, self.variable()?);
        let equation = |coefficients: &[Scalar], rest: Expr| {
            let terms = coefficients.iter().enumerate().filter(|term| !term.1.is_plainly_zero());
            let terms = terms.map(|(order, factor)| factor.to_expr() * system.call(0, order, system.variable.clone()));
            System::new(&[Expr::sum(terms.chain([rest]))], &system.unknowns, &system.variable)
        };
        let (homogeneous, mut classes) = (equation(&coefficients, 0.into())?, None);
        let at = homogeneous.at(self.cx, &[Series::default()], |_, _| {})?;
        for depth in DEPTHS {
            let (operator, mut found) = (Linearised::operator(self.cx, &homogeneous, &at, depth.into())?, Vec::new());
            if self.classes(&operator, &Series::default(), None, &mut found)? {
                classes = Some(found);
                break;
            }
        }
        let mut classes =
            classes.ok_or_else(|| Error::undecided("cannot decide whether a coefficient of this equation is zero"))?;
        let mut gaps = Vec::new();
        for (ours, theirs) in classes.iter().tuple_combinations().filter(|(a, b)| a.poles == b.poles) {
            let (gap, step) = (&ours.power - &theirs.power, ours.step);
            let turn = if step.is_zero() { gap } else { (gap.div(&step.into())? * Scalar::pi()).apply("sin")? };
            gaps.push(turn);
        }
        let frame = self.cx.atlas.frame.clone();
        for term in rest.terms().into_iter().filter(|term| !term.0.is_zero()).map(|term| term.1.scale(&term.0)) {
            let node = self.node(&term.to_expr())?;
            let growth = lead(self.cx, &node)?.map(|lead| lead.growth).unwrap_or_default();
            let power =
                growth.coefficient(Exponent::ZERO).derivative(&frame.slow)? * frame.log.derivative(&frame.slow)?;
            class_of(&mut classes, &growth.cut(Exponent::ZERO).without_remainder(), power, Exponent::ONE)?
                .forcing
                .push(term);
        }
        let (mut parts, mut constants, mut notes, mut nonzero) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for Class { poles, power, forcing, .. } in classes {
            let is_forced = !forcing.is_empty();
            let power_of = |power: &Scalar| {
                if frame.is_plus_infinity() {
                    frame.variable.pow(&(-power).to_expr())
                } else {
                    frame.base.pow(&power.to_expr())
                }
            };
            let (exponent, mut factors) = (frame.write(&poles), Vec::new());
            factors.extend((!poles.is_exact_zero()).then(|| exponent.apply("exp")));
            factors.extend((!power.is_plainly_zero()).then(|| power_of(&power)));
            let factor = Expr::product(factors);
            let mut reader = self.cx.problem.reader();
            let base = reader.read(&frame.base)?;
            let rate =
                reader.read(&exponent)?.derivative(&variable)? + &power * base.derivative(&variable)?.div(&base)?;
            // The k-th derivative of factor*u, over the factor, as a list of the coefficients of the derivatives of u.
            let (mut derived, mut sums) = (vec![Scalar::from(1)], vec![Scalar::default(); coefficients.len()]);
            for coefficient in &coefficients {
                sums.iter_mut().zip(&derived).for_each(|(sum, part)| *sum = &*sum + coefficient * part);
                let mut next = [vec![Scalar::default()], derived.clone()].concat();
                for (sum, part) in next.iter_mut().zip(&derived) {
                    *sum = &*sum + part.derivative(&variable)? + part * &rate;
                }
                derived = next;
            }
            let forcing = Scalar::sum(forcing).to_expr();
            let own = equation(&sums, if is_forced { forcing / &factor } else { 0.into() })?;
            let before = self.constants.len();
            let mut family = self.settled(&own, None)?.pop().ok_or_else(super::settle::unfixed)?;
            self.constants.truncate(before);
            let mut branch = Branch::of(&family.formulas[0])?;
            if let Start::Powers { is_generic, .. } = &mut branch.start {
                *is_generic = !is_forced;
            }
            parts.push(factor * branch.written());
            let growth = poles.plus(&(&power * &frame.log).into())?;
            conditions.exponents.extend(
                family.constants.iter().map(|it| (it.symbol.clone(), poles.is_exact_zero().then(|| power.clone()))),
            );
            constants
                .extend(family.constants.into_iter().map(|constant| Constant { growth: growth.clone(), ..constant }));
            notes.append(&mut family.notes);
            nonzero.append(&mut family.nonzero);
        }
        let mut sorted = Vec::<Constant>::new();
        for constant in constants {
            let mut place = sorted.len();
            for (index, other) in sorted.iter().enumerate().rev() {
                let [ours, theirs] =
                    [&constant, other].map(|it| Monomial { growth: &it.growth, exponent: it.exponent });
                if Scale::generic(self.cx).compare(ours, theirs)?.tends(std::cmp::Ordering::Greater) {
                    place = index;
                }
            }
            sorted.insert(place, constant);
        }
        let mut kept = Vec::new();
        for factor in nonzero.iter().flat_map(Scalar::vanishing_factors) {
            kept.extend((!is_implied(&factor, &gaps)?).then_some(factor));
        }
        Ok(Family { formulas: vec![Expr::sum(parts)], constants: sorted, nonzero: kept, gaps, notes })
    }

    /// One equation for a combination z of the unknowns; and each unknown and its lower derivatives in those of z.
    fn cyclic(&mut self, system: &System) -> Step<(System, State)> {
        let (variable, reader) = (self.variable()?, self.cx.problem.reader());
        let symbol =
            |(unknown, order): (usize, usize)| Symbol::parameter(&format!("\0_w{unknown}_{order}"), Domain::default());
        let read = |residual: &Expr| {
            reader.clone().read(&system.filled(residual, |unknown, order, _| symbol((unknown, order)).shown))
        };
        let equations: Vec<_> = system.residuals.iter().map(read).try_collect()?;
        let tops = (0..system.unknowns.len()).map(|unknown| symbol((unknown, system.order_of(unknown)))).collect_vec();
        let highest =
            solve_for(&equations, &tops, Values::default())?.pop().filter(|values| values.found.len() == tops.len());
        let highest = highest
            .ok_or_else(|| Error::unsupported("this linear system cannot be solved for its highest derivatives"))?;
        let places = (0..tops.len())
            .flat_map(|unknown| (0..system.order_of(unknown)).map(move |order| (unknown, order)))
            .collect_vec();
        let total = |value: &Scalar| {
            let through = |place: &(usize, usize)| {
                Ok::<_, Error>(
                    value.derivative(&symbol(*place))? * highest.put_in(&symbol((place.0, place.1 + 1)).into())?,
                )
            };
            Ok::<_, Error>(
                value.derivative(&variable)? + Scalar::sum(places.iter().map(through).collect::<Result<Vec<_>>>()?),
            )
        };
        let (state, t) =
            (places.iter().map(|place| symbol(*place)).collect_vec(), reader.clone().read(&self.cx.atlas.frame.base)?);
        let mixed = |step: Scalar| {
            state.iter().rev().fold(Scalar::default(), |sum, part| sum * &step + Scalar::from(part.clone()))
        };
        for first in state.iter().cloned().map(Scalar::from).chain([
            mixed(1.into()),
            mixed(t.clone()),
            mixed(&t * &t + Scalar::from(2)),
        ]) {
            let mut jet = vec![first];
            for order in 0..state.len() {
                jet.push(total(&jet[order])?);
            }
            let gaps = jet
                .iter()
                .enumerate()
                .map(|(order, value)| Scalar::from(derivative_symbol(order)) - value)
                .collect_vec();
            let Some(values) = solve_for(&gaps[..state.len()], &state, Values::default())?.pop() else { continue };
            let divisors = values.divisors.iter().chain(&highest.divisors).flat_map(Scalar::vanishing_factors);
            self.cx.findings.nonzero.extend(divisors.filter(|divisor| !divisor.symbols().contains(&variable)));
            let names = (0..jet.len()).map(derivative_symbol).collect_vec();
            let calls = names
                .iter()
                .enumerate()
                .map(|(order, name)| (name.name(), system.call(0, order, system.variable.clone())))
                .collect_vec();
            let equation = values.put_in(&gaps[state.len()])?.cleared().expanded().substitute(&calls);
            let all = (0..tops.len())
                .flat_map(|unknown| (0..system.order_of(unknown).max(1)).map(move |order| (unknown, order)));
            let all = all
                .map(|place| Ok::<_, Error>((place, values.put_in(&highest.put_in(&symbol(place).into())?)?)))
                .try_collect()?;
            return Ok((System::new(&[equation], &system.unknowns[..1], &system.variable)?, all));
        }
        Err(Error::unsupported("no cyclic vector was found for this linear system").into())
    }
}

/// Each unknown and order of derivative, with its value in the derivatives of one function.
pub(super) type State = Vec<((usize, usize), Scalar)>;

pub(super) fn derivative_symbol(order: usize) -> Symbol {
    Symbol::parameter(&format!("\0_z{order}"), Domain::default())
}

/// Whether one of the gaps is zero wherever a factor is.
fn is_implied(factor: &Scalar, gaps: &[Scalar]) -> Result<bool> {
    let ways = attempt(solve_for(std::slice::from_ref(factor), &Vec::from_iter(factor.symbols()), Values::default()))?;
    let closes = |values: &Values| gaps.iter().any(|gap| values.put_in(gap).is_ok_and(|gap| gap.is_plainly_zero()));
    Ok(ways.is_some_and(|ways| !ways.is_empty() && ways.iter().all(closes)))
}

impl Family {
    /// The family without the classes whose constants are all zero. A class that is left alone states its own divisors.
    pub fn without_empty_classes(mut self) -> Self {
        self.formulas = self.formulas.iter().map(Defined::pruned).collect();
        let branches =
            self.formulas.iter().flat_map(Expr::subexpressions).filter(|part| part.is_call_of(Primitive::Branch));
        if branches.filter_map(|part| Some(Branch::of(part).ok()?.equations)).unique().count() < 2
            && !self.gaps.is_empty()
        {
            let mut stated = |part: &Expr| {
                let mut branch = Branch::of(part).ok().filter(|_| part.is_call_of(Primitive::Branch))?;
                if let Start::Powers { is_generic, .. } = &mut branch.start {
                    *is_generic = false;
                }
                Some(branch.written())
            };
            (self.formulas, self.gaps) =
                (self.formulas.iter().map(|formula| formula.replace(&mut stated)).collect(), Vec::new());
        }
        self
    }

    /// The family with the coefficients of a sine and a cosine for those of two waves that are conjugate, as it is shown.
    pub fn in_real_waves(mut self) -> Result<Self> {
        for (i, j) in (0..self.constants.len()).tuple_combinations() {
            let (ours, theirs) = (&self.constants[i], &self.constants[j]);
            let wave = ours.growth.minus(&theirs.growth)?;
            let mirrored = ours.growth.map(|_, term| Ok(term.conjugate()?.unwrap_or_default()))?;
            let Some((exponent, rate)) = wave.first().filter(|_| {
                mirrored == theirs.growth && (ours.exponent, ours.degree) == (theirs.exponent, theirs.degree)
            }) else {
                continue;
            };
            let Some(sign) = rate
                .im()?
                .sign()?
                .filter(|_| exponent.is_negative() && wave.last_exponent().is_some_and(Exponent::is_negative))
            else {
                continue;
            };
            let (sine, cosine) = (
                Scalar::from(ours.symbol.clone()) * Scalar::i().scale(&(sign as i64).into()),
                Scalar::from(theirs.symbol.clone()),
            );
            let bindings = [
                (ours.symbol.name(), (&cosine - &sine).half().to_expr()),
                (theirs.symbol.name(), (cosine + sine).half().to_expr()),
            ];
            self.formulas = self.formulas.iter().map(|formula| formula.substitute(&bindings)).collect();
        }
        Ok(self)
    }
}

fn class_of<'c>(classes: &'c mut Vec<Class>, poles: &Series, power: Scalar, step: Exponent) -> Result<&'c mut Class> {
    let power = power.tidy()?;
    let rational = power.terms().into_iter().filter(|term| term.1.is_one()).map(|term| Scalar::from(term.0));
    let power = &power - Scalar::sum(rational);
    let is_same = |class: &Class| {
        class.poles == *poles && (&class.power - &power).tidy().is_ok_and(|gap| gap.as_rational().is_some())
    };
    let place = classes.iter().position(is_same).unwrap_or(classes.len());
    if place == classes.len() {
        classes.push(Class { poles: poles.clone(), power, forcing: Vec::new(), step });
    }
    Ok(&mut classes[place])
}
