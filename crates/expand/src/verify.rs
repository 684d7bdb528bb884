//! Stoutemyer's numerical test of a series (section 1 of "Series crimes"), in ball arithmetic.
//!
//! The series is compared with its function at the point itself, round a circle, along each critical
//! direction, and in the cusps beside those. Doing so at two radii shows the order to which they agree.

use std::collections::BTreeSet;

use branchwise_branch::{Atlas, Region};
use branchwise_expr::{Evaluator, Expr, Kind, formula};
use branchwise_kernel::{Ball, Error, ErrorKind, Rational, Result, budget};
use branchwise_scalar::{Exponent, Reader, Scalar};
use itertools::Itertools;

use crate::operands::in_closed_form;
use crate::problem::Problem;
use crate::regions::on_regions;
use crate::{Expansion, Extent, Over, Request, without_remainders};

/// What is claimed: that the function is `sum` + O(base^order), times `scale` if that is essential.
pub struct Claim {
    pub request: Request,
    pub sum: Expr,
    /// The term of exponent 0, if the sum may have no value at the point although its limit has.
    pub constant: Option<Expr>,
    pub scale: Expr,
    pub order: Rational,
    pub provided: Expr,
}

/// The comparison in one direction, or at the point itself.
#[derive(Clone, Debug)]
pub struct Sample {
    /// The angle of z - z0, or of z at infinity, in terms of the distance r. The point itself has none.
    pub angle: Option<Expr>,
    /// The values given to parameters.
    pub parameters: Vec<(String, Expr)>,
    /// The error is about r to this power. It is infinite where the error is lost in rounding.
    pub error_order: f64,
    pub is_right: bool,
    pub function: Ball,
    /// Nothing where the series has no value.
    pub series: Option<Ball>,
}

#[derive(Clone, Debug)]
pub struct Verification {
    pub order: Rational,
    /// For each choice of parameters: the directions by rising angle of the base, and then the point.
    pub samples: Vec<Sample>,
}

impl Verification {
    pub fn is_right(&self) -> bool {
        self.samples.iter().all(|sample| sample.is_right)
    }

    /// The direction in which the error is greatest.
    pub fn worst(&self) -> Option<&Sample> {
        self.samples
            .iter()
            .filter(|sample| sample.angle.is_some())
            .min_by(|a, b| a.is_right.cmp(&b.is_right).then(a.error_order.total_cmp(&b.error_order)))
    }
}

impl Expansion {
    pub fn claim(&self) -> Claim {
        let constant = self.parts[0]
            .terms
            .iter()
            .find(|term| term.exponent.is_zero())
            .map_or_else(|| 0.into(), |term| term.coefficient.clone());
        let scale = Expr::sum(self.parts.iter().map(|part| part.factor.apply("abs")));
        let constant = (self.parts.len() == 1).then(|| constant * &self.parts[0].factor);
        Claim {
            request: self.request.clone(),
            sum: self.sum(),
            constant,
            scale,
            order: self.order.clone(),
            provided: self.provided.clone(),
        }
    }
}

/// Values for parameters: generic, on the usual cuts, and 0.
const TRIAL_VALUES: [&str; 7] = ["3/7 + 2*I/5", "-7/3", "5/2", "9*I/4", "2/7", "-2/5", "0"];

pub fn verify(claim: &Claim) -> Result<Verification> {
    let request = &claim.request;
    let names: BTreeSet<_> = [&without_remainders(&request.function), &claim.sum, &request.point]
        .into_iter()
        .flat_map(|expr| expr.symbols().into_iter().map(str::to_owned).collect_vec())
        .filter(|name| *name != request.variable)
        .collect();
    let mut samples = Vec::new();
    for trial in 0..if names.is_empty() { 1 } else { TRIAL_VALUES.len() } {
        let values = TRIAL_VALUES.iter().cycle().skip(trial).step_by(2).map(|text| formula(text));
        let parameters: Vec<_> = names.iter().cloned().zip(values).collect();
        let bindings: Vec<_> = parameters.iter().map(|(name, value)| (&**name, value.clone())).collect();
        let conditions =
            Expr::and(request.facts.iter().chain([&claim.provided]).map(|fact| fact.substitute(&bindings)));
        if matches!(Reader::default().holds(&conditions), Ok(Some(false)) | Err(_)) {
            continue;
        }
        let function = in_closed_form(&request.function, &request.variable)?.substitute(&bindings);
        let special =
            Request { function, point: request.point.substitute(&bindings), extent: Extent::Known, ..request.clone() };
        Tester::new(claim, special, &parameters)?.run(&mut samples)?;
    }
    if samples.is_empty() {
        return Err(Error::undecided("the function has no numerical value at any point that was tried"));
    }
    Ok(Verification { order: claim.order.clone(), samples })
}

/// Powers of log(r) and large constants may take this much from the order.
fn slack(problem: &Problem) -> f64 {
    (problem.grain.to_f64() / 2.0).min(0.2)
}

/// The highest power of a logarithm, or of a sum that holds one.
fn log_degree(sum: &Expr) -> f64 {
    let degree = |part: &Expr| match part.kind() {
        Kind::Power(base, exponent) if base.subexpressions().any(|inner| inner.as_call("log").is_some()) => {
            exponent.as_number().map(Rational::to_f64)
        }
        _ => None,
    };
    sum.subexpressions().filter_map(degree).fold(-1.0, f64::max)
}

/// The curve theta = angle*pi + size*r^exponent.
#[derive(Clone)]
struct Path {
    angle: Scalar,
    size: Scalar,
    exponent: Exponent,
}

struct Tester<'a> {
    claim: &'a Claim,
    problem: Problem,
    atlas: Atlas,
    parameters: &'a [(String, Expr)],
    /// The radii are 2^-depth and its square.
    depth: i64,
    precision: u32,
}

impl<'a> Tester<'a> {
    fn new(claim: &'a Claim, request: Request, parameters: &'a [(String, Expr)]) -> Result<Self> {
        let (problem, mut atlas) = Problem::new(request)?;
        // Expanding the function finds its critical directions. If that fails, the others are still tried.
        let function = &problem.request.function;
        let lowest = match on_regions(&problem, &mut atlas, |engine| {
            engine.expand(function, problem.grain).map(|value| value.valuation_bound())
        }) {
            Err(fault) if fault.error.kind == ErrorKind::Interrupted => return Err(fault.error),
            solved => solved.iter().flatten().filter_map(|solved| solved.value).min().map_or(0.0, Exponent::to_f64),
        };
        let span = claim.order.to_f64().abs() + lowest.abs() + (problem.deep + problem.reach.over(4.into())).to_f64();
        let depth = (4096.0 / span).clamp(32.0, 96.0) / problem.grain.to_f64().sqrt();
        // The power p of log(r) takes p/depth from the order that is seen.
        let depth = depth.max(1.5 * (log_degree(&claim.sum) + 1.0) / slack(&problem)) as i64;
        let bits = 2.0 * depth as f64 * span + 256.0;
        budget::require(budget::Limit::Digits, bits / 3.0)?;
        Ok(Self { claim, problem, atlas, parameters, depth, precision: bits as u32 })
    }

    fn paths(&self) -> Result<Vec<Path>> {
        let ray = |angle: &Scalar| Path { angle: angle.clone(), size: Scalar::default(), exponent: Exponent::ONE };
        let mut paths = Vec::new();
        for cell in self.atlas.cells(&Region::default())? {
            let (from, to) = self.atlas.span(cell);
            if cell % 2 == 0 {
                paths.extend(self.atlas.ray(cell).map(ray));
                continue;
            }
            let bend = |index: usize| {
                self.atlas.edges()[index]
                    .bend
                    .as_ref()
                    .map(|bend| bend.first.clone())
                    .filter(|first| first.1.is_constant())
            };
            let beside = |index: usize, angle: &Scalar, side: i64| {
                let thin = [Exponent::whole(3), 2.into(), Exponent::ONE, self.problem.grain.over(2.into())];
                let mut offsets = thin.map(|exponent| (exponent, Scalar::from(Rational::ratio(7 * side, 53)))).to_vec();
                // A cusp ends at its edge, so look at half and at twice the width.
                offsets.extend(
                    bend(index)
                        .into_iter()
                        .flat_map(|(exponent, size)| [(exponent, size.half()), (exponent, &size + &size)]),
                );
                offsets.into_iter().map(|(exponent, size)| Path { angle: angle.clone(), size, exponent }).collect_vec()
            };
            paths.extend(beside(cell / 2, from, 1));
            let count = ((to.rough() - from.rough()) * 8.0).ceil() as i64;
            paths.extend(
                (0..count).map(|step| ray(&(from + (to - from).scale(&Rational::ratio(2 * step + 1, 2 * count))))),
            );
            paths.extend(beside(cell / 2 + 1, to, -1));
        }
        // An offset from the edge of a sector may point out of it.
        let is_sector = matches!(self.problem.request.over, Over::Sector(..));
        let cells = self.atlas.cells(&Region::default())?;
        let is_inside = |path: &Path| {
            let sides = cells.iter().map(|cell| self.atlas.span(*cell)).filter(|span| span.0 != span.1);
            path.size.is_plainly_zero()
                || sides.into_iter().any(|(from, to)| path.angle == *if path.size.rough() > 0.0 { from } else { to })
        };
        paths.retain(|path| !is_sector || is_inside(path));
        let key = |path: &Path| (path.angle.rough(), path.size.rough() * (-8.0 * path.exponent.to_f64()).exp2());
        paths.sort_by(|a, b| key(a).partial_cmp(&key(b)).unwrap_or(std::cmp::Ordering::Equal));
        Ok(paths)
    }

    fn evaluator(&self, variable: Ball) -> Result<Evaluator> {
        let mut evaluator = Evaluator::new(self.precision, self.problem.real_branch);
        evaluator.bind(&self.problem.request.variable, variable);
        for (name, value) in self.parameters {
            let value = evaluator.value(value)?;
            evaluator.bind(name, value);
        }
        Ok(evaluator)
    }

    /// The function, the series, and the binary logarithm of their gap. Nothing, if the function has no value.
    fn compare(&self, variable: Ball, series: &Expr, scale: &Expr) -> Result<Option<(Ball, Option<Ball>, f64)>> {
        let mut evaluator = self.evaluator(variable)?;
        let mut value = |expr| match evaluator.value(expr) {
            Err(error) if error.kind == ErrorKind::Undefined => Ok(None),
            other => other.map(Some),
        };
        let Some(function) = value(&self.problem.request.function)? else { return Ok(None) };
        let (series, scale) = (value(series)?, value(scale)?);
        let gap = series.as_ref().zip(scale).map(|(series, scale)| (&function - series) / scale);
        let size = |gap: Ball| {
            // One part may be lost in rounding, and the other be far smaller still.
            let size = gap.abs().log();
            if size.is_finite() {
                size.to_f64().0 / std::f64::consts::LN_2
            } else if gap.is_finite() {
                f64::NEG_INFINITY
            } else {
                f64::INFINITY
            }
        };
        Ok(Some((function, series, gap.map_or(f64::INFINITY, size))))
    }

    fn run(&self, samples: &mut Vec<Sample>) -> Result<()> {
        let (precision, order) = (self.precision, self.claim.order.to_f64());
        let centre = self.problem.centre.as_ref().map(|centre| centre.ball(precision));

        for path in self.paths()? {
            let at = |depth: i64| {
                let radius = Ball::from_i64(1, precision).mul_2exp(-depth);
                let offset =
                    path.size.ball(precision) * radius.pow(&Ball::from_rational(&path.exponent.into(), precision));
                let t = radius * path.angle.ball(precision).exp_pi_i() * (Ball::i(precision) * offset).exp();
                self.compare(
                    centre.as_ref().map_or_else(|| t.inverse(), |centre| centre + &t),
                    &self.claim.sum,
                    &self.claim.scale,
                )
            };
            let (Some(far), Some((function, series, gap))) = (at(self.depth)?, at(2 * self.depth)?) else { continue };
            let (slope, level) = ((far.2 - gap) / self.depth as f64, -gap / (2 * self.depth) as f64);
            let error_order = if slope.is_finite() { slope } else { level };
            let r = Expr::symbol("r").pow(&Rational::from(path.exponent).into());
            let sign = Scalar::from(if centre.is_some() { 1 } else { -1 });
            let turn = if centre.is_none() && path.angle.is_one() && path.size.is_plainly_zero() {
                Scalar::from(1)
            } else {
                &path.angle * &sign
            };
            let offset = (!path.size.is_plainly_zero()).then(|| (&path.size * sign).to_expr() * r);
            let angle = Some(Expr::sum([(turn * Scalar::pi()).to_expr()].into_iter().chain(offset)));
            let is_right = error_order.max(level) >= order - slack(&self.problem);
            samples.push(Sample {
                angle,
                parameters: self.parameters.to_vec(),
                error_order,
                is_right,
                function,
                series,
            });
        }
        if let Some(centre) =
            centre.filter(|_| order > 0.0 && matches!(self.problem.request.over, Over::Complex | Over::Real))
            && let Some((function, series, gap)) =
                self.compare(centre, self.claim.constant.as_ref().unwrap_or(&self.claim.sum), &1.into())?
            && (series.is_some() || self.claim.constant.is_some())
        {
            let is_right = gap < -(self.depth as f64);
            let error_order = if is_right { f64::INFINITY } else { 0.0 };
            samples.push(Sample {
                angle: None,
                parameters: self.parameters.to_vec(),
                error_order,
                is_right,
                function,
                series,
            });
        }
        Ok(())
    }
}
