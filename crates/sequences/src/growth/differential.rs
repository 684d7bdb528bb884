//! A solution of a linear differential equation with polynomial coefficients, at its regular singular points.
//!
//! Frobenius's method gives a basis of series at each root p of the leading coefficient. The solution is a combination of
//! those, whose constants come from the table's `connection`: at 0 and at p, each against the values at one point between.
//! A constant that is not proved different from 0 gives no term, but a remainder of its size.

use std::rc::Rc;
use std::sync::Arc;

use branchwise_expr::{Constant, Expr};
use branchwise_functions::prelude::*;
use branchwise_kernel::{Ball, Error, Integer, Rational, Result, budget};
use branchwise_scalar::{Exponent, Reader, Scalar};
use itertools::{Itertools, iproduct};

use super::circles::{Beyond, ENTIRE_MARGIN, Germ, Point, Source};
use super::constants::{Constants, Part};
use super::estimate::Wave;
use super::local::{Expansion, Term};
use super::roots::{roots, take_nearest};
use super::written::product;
use crate::generating::Generating;
use crate::polynomial::{Polynomial, divide};
use crate::recurrence::Recurrence;

/// The greatest order of an equation, and the greatest whole gap between its exponents.
const MOST_ORDER: usize = 8;
const MOST_GAP: i64 = 200;

/// The equation in a local variable t.
struct Frobenius {
    operator: Vec<Polynomial>,
    recurrence: Recurrence,
    /// Each solution is t^e*log(t)^k + ..., and has none of the others' first terms. Those with whole gaps are adjacent.
    starts: Vec<(Scalar, usize)>,
    /// How far each exponent exceeds the one before, if that is whole.
    gaps: Vec<Option<i64>>,
}

impl Frobenius {
    /// With x = origin + slope*t.
    fn new(equation: &[Polynomial], origin: &Scalar, slope: &Scalar) -> Result<Self> {
        let line = Polynomial::from(vec![origin.clone(), slope.clone()]);
        let moved = |(polynomial, k): (&Polynomial, i64)| -> Result<Polynomial> {
            let moved = polynomial.composed(&line).scale(&slope.powi(equation.len() as i64 - 1 - k)?);
            let cleaned = |it: &Scalar| Ok(if it.is_zero()? { Scalar::default() } else { it.clone() });
            Ok(moved.coefficients().iter().map(cleaned).collect::<Result<Vec<_>>>()?.into())
        };
        let operator: Vec<_> = equation.iter().zip(0..).map(moved).try_collect()?;
        let recurrence = Recurrence::of_equation(&operator);
        if recurrence.leading().degree() + 1 < operator.len() {
            let message =
                format!("the differential equation has an irregular singular point at {}", origin.to_expr().brief());
            return Err(Error::unsupported(message));
        }
        // The recurrence counts n from its lowest term.
        let mut classes = Vec::<(Scalar, Vec<(i64, usize)>)>::new();
        'roots: for (root, count) in roots(&recurrence.leading().shifted(-(recurrence.order() as i64)))? {
            for (first, members) in &mut classes {
                if let Some(offset) = (&root - &*first).whole_if_so()?.as_integer() {
                    members.extend((0..count).map(|k| (offset, k)));
                    continue 'roots;
                }
            }
            classes.push((root.whole_if_so()?, (0..count).map(|k| (0, k)).collect()));
        }
        let (mut starts, mut gaps) = (Vec::new(), Vec::new());
        for (first, mut members) in classes {
            members.sort_unstable();
            gaps.extend([None].into_iter().chain(members.windows(2).map(|pair| Some(pair[1].0 - pair[0].0))));
            starts.extend(members.into_iter().map(|(offset, k)| (&first + Scalar::from(offset), k)));
        }
        if gaps.iter().flatten().any(|gap| *gap > MOST_GAP) {
            return Err(Error::unsupported(format!("the exponents of the equation differ by more than {MOST_GAP}")));
        }
        Ok(Self { operator, recurrence, starts, gaps })
    }

    /// The first terms of one solution, each as its coefficients of log(t)^k/k!.
    fn terms(&self, index: usize, count: usize) -> Result<Vec<Vec<Scalar>>> {
        let ((start, seed), rows) = (&self.starts[index], self.recurrence.polynomials());
        let (order, logs) = (rows.len() - 1, self.starts.len());
        let mut terms = vec![vec![Scalar::default(); logs]];
        terms[0][*seed] = (1..=*seed as i64).product::<i64>().into();
        for step in 1..count {
            budget::poll()?;
            // On such a list, t*d/dt is the exponent plus a shift.
            let line = Polynomial::linear(start + Scalar::from(step as i64 - order as i64));
            let apply = |taylor: &[Scalar], term: &[Scalar]| Scalar::dot(taylor.iter().zip(term));
            let lower = (1..=order.min(step))
                .map(|back| (rows[order - back].composed(&line), &terms[step - back]))
                .collect_vec();
            let (own, mut term) = (rows[order].composed(&line), vec![Scalar::default(); logs]);
            let free = own.coefficients().iter().take_while(|it| it.is_zero() == Ok(true)).count();
            for k in (0..logs - free).rev() {
                let rest = lower.iter().map(|(taylor, term)| apply(taylor.coefficients(), &term[k..]));
                let sum = Scalar::sum(rest) + apply(&own.coefficients()[free..], &term[k + free..]);
                term[k + free] = divide(&-sum, &own.coefficient(free))?;
            }
            terms.push(term);
        }
        Ok(terms)
    }

    /// Whether a solution has whole exponents and no logarithm. None enters past the last exponent of its class.
    fn is_meromorphic(&self, index: usize) -> Result<bool> {
        let span = self.gaps[index + 1..].iter().map_while(|gap| *gap).sum::<i64>();
        let has_none = |terms: Vec<Vec<Scalar>>| {
            crate::sequence::are_zero(&terms.iter().flat_map(|it| &it[1..]).cloned().collect_vec())
        };
        Ok(self.starts[index].0.as_integer().is_some() && has_none(self.terms(index, span as usize + 1)?)?)
    }

    /// For each solution, its multiple in the one that has the j-th derivative 1 at a point, and the others 0.
    fn connection(&self, index: usize, at: &Expr) -> Result<Vec<Scalar>> {
        let list = |all: &[Scalar]| {
            Expr::list(if all.is_empty() { vec![0.into()] } else { all.iter().map(Scalar::to_expr).collect() })
        };
        let exponents = Expr::list(self.starts.iter().map(|start| start.0.to_expr()).collect());
        let gaps = Expr::list(self.gaps.iter().map(|gap| gap.unwrap_or(-1).into()).collect());
        let shared =
            [exponents, gaps, list(&[])].into_iter().chain(self.operator.iter().map(|it| list(it.coefficients())));
        let call = |j: i64| {
            Expr::call(
                "connection",
                shared.clone().chain([(index as i64 + 1).into(), j.into(), at.clone()]).collect_vec(),
            )
        };
        (0..self.starts.len() as i64).map(|j| Reader::default().read(&call(j))).collect()
    }
}

pub struct Equation<'a> {
    generating: &'a Generating,
    polynomials: Vec<Polynomial>,
    /// Those that have not been given yet.
    points: Vec<Scalar>,
    has_passed: bool,
    /// The last distance, as its reciprocal.
    last: Scalar,
    /// The equation is that of the coefficients over this power of n!.
    pub factorials: i64,
}

impl<'a> Equation<'a> {
    pub fn of(generating: &'a Generating) -> Result<Option<Self>> {
        let Some(polynomials) = generating.equation()? else { return Ok(None) };
        let transformed = if generating.terms(1)?.start < 0 { None } else { super::borel::transformed(&polynomials)? };
        let (factorials, polynomials) = transformed.unwrap_or((0, polynomials));
        let leading = &polynomials[polynomials.len() - 1];
        if generating.has_parameters() {
            return Err(Error::unsupported("the constants of a differential equation are found only as numbers")
                .with_help("give each parameter and free constant a value, as in subs(f, a=2)"));
        } else if polynomials.len() > MOST_ORDER + 1 {
            return Err(Error::unsupported(format!("the differential equation has an order above {MOST_ORDER}")));
        }
        let points =
            roots(&leading.section(leading.valuation().unwrap_or(0), 1))?.into_iter().map(|it| it.0).collect_vec();
        if points.is_empty() {
            return Err(Error::unsupported("the coefficients have no closed form, and do not grow like a whole power of n! times a geometric sequence")
                .with_help("recurrence(f, x, n) gives their recurrence"));
        }
        Ok(Some(Self { generating, polynomials, points, has_passed: false, last: 1.into(), factorials }))
    }

    /// The multiple of each solution at a point that is not analytic there.
    fn constants(&self, point: &Scalar, there: &Frobenius, wanted: &[usize]) -> Result<(Arc<Constants>, bool)> {
        let centre = Frobenius::new(&self.polynomials, &0.into(), point)?;
        let whole = centre.starts.iter().map(|(exponent, k)| exponent.as_integer().filter(|_| *k == 0)).collect_vec();
        let terms = self.generating.terms(whole.iter().flatten().max().map_or(1, |last| last + 1))?;
        let term = |index: i64| -> Result<Scalar> {
            let factorial = Rational::from(Integer::factorial(index.max(0) as u64)?);
            Ok(terms.at(index).scale(&factorial.pow(-self.factorials)?))
        };
        let first: Vec<_> = whole.iter().map(|it| it.map_or_else(|| Ok(Scalar::default()), term)).try_collect()?;
        let scaled = |(value, index): (&Scalar, &Option<i64>)| Ok(value * point.powi(index.unwrap_or(0))?);
        let given: Vec<Scalar> = first.iter().zip(&whole).map(scaled).collect::<Result<_>>()?;
        // The path leaves the straight line, on which a point that was passed may lie.
        let aside = Expr::from(Constant::I) * Expr::from(Rational::ratio(self.has_passed.into(), 7));
        let half = Expr::from(Rational::ratio(1, 2));
        let near: Vec<_> = (0..given.len()).map(|index| centre.connection(index, &(&half + &aside))).try_collect()?;
        let far: Vec<_> = wanted.iter().map(|index| there.connection(*index, &(&half - &aside))).try_collect()?;
        let x = self.generating.symbol();
        let start =
            first.iter().zip(&whole).filter_map(|(value, index)| Some(product([value.to_expr(), x.powi((*index)?)])));
        let start = start.filter(|term| !term.subexpressions().any(|part| part.as_integer() == Some(0)));
        let operator = Expr::list(self.polynomials.iter().map(|it| it.written(&x)).collect());
        let constants = Constants::new(vec![point.to_expr(), operator, Expr::sum(start)], move |precision| {
            let precision = precision + 64;
            let row = |(row, value): (&Vec<Scalar>, &Scalar)| {
                row.iter().chain([value]).map(|it| it.ball(precision)).collect()
            };
            let lost = || Error::undecided("the solution cannot be continued to its singular point");
            let values = solved(near.iter().zip(&given).map(row).collect()).ok_or_else(lost)?;
            let term = |sum: Ball, (j, (entry, value)): (usize, (&Scalar, &Ball))| {
                sum + entry.ball(precision) * if j % 2 == 0 { value.clone() } else { -value }
            };
            Ok(far.iter().map(|row| row.iter().zip(&values).enumerate().fold(Ball::zero(precision), term)).collect())
        })?;
        let numbers = self.polynomials.iter().flat_map(Polynomial::coefficients).chain(&first);
        Ok((constants, { numbers }.all(|it| it.signs().is_some())))
    }

    /// The expansion at a point, and whether that at its conjugate is the conjugate.
    fn expansion(&self, point: &Scalar) -> Result<(Rc<Expander>, bool)> {
        let there = Frobenius::new(&self.polynomials, point, &-point)?;
        let (mut wanted, mut poles) = (Vec::new(), Vec::new());
        for (index, (exponent, _)) in there.starts.iter().enumerate() {
            let pole = if there.is_meromorphic(index)? { exponent.as_integer().map(|it| -it) } else { None };
            if pole.is_none_or(|order| order > 0) {
                wanted.push(index);
                poles.push(pole);
            }
        }
        if wanted.is_empty() {
            return Ok((Rc::new(|_| Ok(Expansion::default())), false));
        }
        let (constants, is_real) = self.constants(point, &there, &wanted)?;
        let mut multiples = Vec::new();
        for (place, (exponent, logs)) in wanted.iter().map(|index| &there.starts[*index]).enumerate() {
            let (t, ball) = (Expr::symbol("t"), constants.ball(place, 64));
            let monomial = product([t.pow(&exponent.to_expr()), t.apply("log").powi(*logs as i64)]);
            let named = |part, kind| {
                Reader::default().read(&constants.named(place, part, kind, std::slice::from_ref(&monomial)))
            };
            multiples.push(match is_real && point.signs().is_some() && exponent.signs().is_some() {
                _ if ball.contains_zero() => None,
                true => Some(named(Part::Real, "local_coefficient")?),
                false if ball.re().contains_zero() || ball.im().contains_zero() => {
                    Some(named(Part::Whole, "local_coefficient")?)
                }
                false => Some(
                    named(Part::Real, "re_local_coefficient")?
                        + named(Part::Imaginary, "im_local_coefficient")? * Scalar::i(),
                ),
            });
        }
        let expand = move |depth: usize| {
            let mut found = Expansion::default();
            for ((index, pole), multiple) in wanted.iter().zip(&poles).zip(&multiples) {
                let (count, start) = (pole.map_or(depth, |order| order as usize), &there.starts[*index].0);
                let terms = there.terms(*index, count)?;
                for (step, k) in
                    iproduct!(0..count, 0..there.starts.len()).filter(|(step, k)| !terms[*step][*k].is_plainly_zero())
                {
                    let factorial = (1..=k as i64).map(|factor| -factor).product::<i64>();
                    let coefficient = terms[step][k].scale(&Rational::ratio(1, factorial));
                    let term =
                        Term { coefficient, exponent: start + Scalar::from(step as i64), logs: (k as i64).into() };
                    match multiple {
                        Some(multiple) => found.terms.push(Term { coefficient: term.coefficient * multiple, ..term }),
                        None => found.remainders.push(term),
                    }
                }
                let logs = Exponent::whole(there.starts.len() as i64 - 1);
                let rest = Term { coefficient: 1.into(), exponent: start + Scalar::from(count as i64), logs };
                found.remainders.extend(pole.is_none().then_some(rest));
            }
            Ok(found)
        };
        Ok((Rc::new(expand), is_real))
    }
}

type Expander = dyn Fn(usize) -> Result<Expansion>;

impl Source for Equation<'_> {
    fn next(&mut self) -> Result<Beyond> {
        let Some((base, mut circle)) = take_nearest(&mut self.points)? else {
            return Ok(Beyond::Clear(self.last.div(&ENTIRE_MARGIN.into())?));
        };
        circle.sort_by_key(|[point, _]| point.ball(64).to_f64().1 < 0.0);
        let (mut points, mut mirrors) = (Vec::new(), Vec::<(Scalar, Rc<Expander>)>::new());
        for [point, unit] in circle {
            let mirror = mirrors.iter().find(|it| it.0 == point).map(|it| it.1.clone());
            let conjugated = mirror.filter(|it| it(1).and_then(|it| it.conjugate()).is_ok());
            let germ: Box<Expander> = match conjugated {
                Some(expand) => Box::new(move |depth| expand(depth)?.conjugate()),
                None => {
                    let (expand, is_real) = self.expansion(&point)?;
                    mirrors.extend(point.conjugate()?.filter(|_| is_real).map(|it| (it, expand.clone())));
                    Box::new(move |depth| expand(depth))
                }
            };
            points.push(Point { wave: Wave::at(point, unit), germ: Germ::Expanded(germ) });
        }
        (self.has_passed, self.last) = (true, base.clone());
        Ok(Beyond::Circle(base, points))
    }
}

/// The solution of a square system, whose rows end in the right side.
pub fn solved(mut rows: Vec<Vec<Ball>>) -> Option<Vec<Ball>> {
    for column in 0..rows.len() {
        let usable = (column..rows.len()).filter(|row| !rows[*row][column].contains_zero());
        let pivot = usable.max_by_key(|row| rows[*row][column].magnitude())?;
        rows.swap(column, pivot);
        let unit = rows[column].iter().map(|it| it / &rows[column][column]).collect_vec();
        for row in &mut rows {
            *row = row.iter().zip(&unit).map(|(ours, theirs)| ours - &row[column] * theirs).collect();
        }
        rows[column] = unit;
    }
    rows.iter_mut().map(Vec::pop).collect()
}
