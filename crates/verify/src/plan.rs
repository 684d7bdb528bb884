//! The radii and the precision that a claim calls for.

use std::collections::HashMap;

use branchwise_branch::Frame;
use branchwise_expr::{Expr, Kind};
use branchwise_functions::prelude::*;
use branchwise_functions::{Evaluator, Primitive};
use branchwise_kernel::{Ball, Integer, Rational, Result, attempt};
use branchwise_scalar::Exponent;

use crate::paths::Path;
use crate::probe::{log2_size, variable_at};
use crate::remainder::Estimate;
use crate::{Bindings, Claim};

/// No number sends the test so deep that it needs more bits than this.
const MOST_BITS: f64 = 262_144.0;
/// The same for the numbers of the answer, shared among its subexpressions. Those of a long series are many and large.
const MOST_BITS_IN_ALL: f64 = 2_097_152.0;
/// Finer steps between exponents count as this one.
const MOST_RAMIFIED: i64 = 1 << 16;

pub(crate) struct Plan {
    pub order: f64,
    /// The step between exponents.
    pub grain: Exponent,
    /// The least radius of the first three is 2^-depth.
    pub depth: f64,
    /// A bound on the powers of log(r) in the error, if the claim has logarithms.
    pub logs: Option<f64>,
    /// How many orders below a value a part of it may lie that still decides the side of a cut.
    span: f64,
    /// The greatest height, in bits, of a constant in the function; and in the whole claim.
    function_height: f64,
    height: f64,
}

impl Plan {
    pub fn new(claim: &Claim, estimate: &Estimate, bindings: &Bindings, frame: &Frame) -> Result<Self> {
        let height_of = |expr: &Expr| Heights::new(claim.real_branch).greatest(&expr.substitute(bindings));
        let function_height = height_of(&claim.function)?.max(frame.centre.as_ref().map_or(Ok(0.0), height_of)?);
        let height = height_of(&estimate.sum)?.max(function_height);

        // Only the powers of what tends to 0 or to infinity, and faster than a logarithm, give exponents of the series.
        let near = (64.0 + 2.0 * function_height).min(MOST_BITS / 4.0);
        let precision = 4 * near as u32;
        let mut evaluator = Evaluator::new(precision, claim.real_branch);
        let centre = frame.centre.as_ref();
        evaluator
            .bind(&claim.variable, variable_at(centre, Path::ray(0.into()).base(&(near + 0.5).into(), precision))?);
        let mut exponents_of = |expr: &Expr| -> Result<Vec<Rational>> {
            let mut found = Vec::new();
            for part in expr.subexpressions() {
                if let Kind::Power(base, exponent) = part.kind()
                    && let Some(exponent) = exponent.as_number().filter(|_| base.has_symbol(&claim.variable))
                    && attempt(evaluator.value(&base.substitute(bindings)))?
                        .is_none_or(|value| log2_size(&value).abs() > 2.0 * near.log2() + function_height)
                {
                    found.push(exponent.clone());
                }
            }
            Ok(found)
        };
        let (ours, theirs) = (exponents_of(&claim.function)?, exponents_of(&estimate.sum)?);
        let denominators = ours.iter().chain(&theirs).chain([&claim.order]).map(Rational::denominator);
        let steps = denominators.fold(Integer::from(1), |steps, next| steps.lcm(next));
        let steps = steps.to_i64().unwrap_or(MOST_RAMIFIED).min(MOST_RAMIFIED);
        let largest = ours.iter().map(|exponent| exponent.to_f64().abs()).fold(1.0, f64::max).min(1024.0);

        let order = claim.order.to_f64();
        let span = order.abs() + 12.0 + largest + largest.min(32.0);
        let usual = 2.0 * ((4096.0 / span).clamp(32.0, 96.0) * (steps as f64).sqrt()).floor();
        // A term c*r^grain is small only past the depth log2(c)/grain. The function must be there at all three radii,
        // and a wrong term of the answer must show at the least.
        let settled = (4.0 * (function_height + 8.0) * steps as f64).min(MOST_BITS / span);
        let affordable = (MOST_BITS_IN_ALL / estimate.sum.subexpressions().count() as f64).min(MOST_BITS);
        let telling = ((height + 32.0) * steps as f64).min(affordable / span);
        let depth = usual.max(settled).max(telling).ceil();
        let logs = [&claim.function, &estimate.sum].into_iter().filter_map(log_degree).reduce(f64::max);
        Ok(Self { order, grain: Exponent::new(1, steps), depth, logs, span, function_height, height })
    }

    /// An error that is this many bits below the bound is negligible.
    pub fn margin(&self) -> f64 {
        128.0 + (2.0 * self.height).min(MOST_BITS / 4.0)
    }

    /// The bits that usually resolve the error on a path.
    pub fn precision(&self, depth: f64, path: &Path) -> f64 {
        (depth * (self.order.abs() + 1.0 + path.exponent.to_f64()) + self.margin()).min(self.ample_precision(depth))
    }

    /// The bits at which what is lost in rounding may be taken for zero.
    pub fn ample_precision(&self, depth: f64) -> f64 {
        depth * self.span + 2.0 * self.margin()
    }

    /// Whether the function has settled to its series by this depth. Before that, a right series may look wrong.
    pub fn is_settled(&self, depth: f64) -> bool {
        depth * self.grain.to_f64() >= self.function_height
    }

    /// Whether the numbers of the claim are small enough for a wrong one to show at this depth. Those of a right
    /// series grow with its order n, so short of the planned depth about n^n*c^n is excused, for a constant c of the
    /// function.
    pub fn is_telling(&self, depth: f64) -> bool {
        let order = self.order.abs().max(1.0);
        let excused = match depth < self.depth {
            true => 4.0 + order * ((order + 2.0).log2() + self.function_height) + depth * self.grain.to_f64(),
            false => 8.0 + order * depth,
        };
        self.is_settled(depth) && self.height <= excused
    }
}

/// Somewhat more than the highest power of a logarithm, or of a sum that holds one.
fn log_degree(expr: &Expr) -> Option<f64> {
    let has_log = |expr: &Expr| expr.subexpressions().any(|inner| inner.is_call_of(Primitive::Log));
    let degree = |part: &Expr| match part.kind() {
        Kind::Power(base, exponent) if has_log(base) => exponent.as_number().map(|number| number.to_f64().abs()),
        _ => None,
    };
    has_log(expr).then(|| 3.0 + expr.subexpressions().filter_map(degree).fold(1.0, f64::max))
}

/// The heights of constants: the bits of a rational, or how far from 1 the size of any other constant is.
struct Heights<'a> {
    evaluator: Evaluator,
    is_constant: HashMap<&'a Expr, bool>,
    greatest: f64,
}

impl<'a> Heights<'a> {
    fn new(real_branch: bool) -> Self {
        Self { evaluator: Evaluator::new(512, real_branch), is_constant: HashMap::new(), greatest: 0.0 }
    }

    fn greatest(mut self, expr: &'a Expr) -> Result<f64> {
        self.visit(expr)?;
        Ok(self.greatest)
    }

    /// Whether the expression is a constant.
    fn visit(&mut self, expr: &'a Expr) -> Result<bool> {
        if let Some(known) = self.is_constant.get(expr) {
            return Ok(*known);
        }
        let mut is_constant = expr.as_symbol().is_none();
        for child in expr.kind().children() {
            is_constant &= self.visit(child)?;
        }
        let size = |whole: &Integer| log2_size(&Ball::from_rational(&whole.clone().into(), 64));
        let height = match expr.as_number() {
            Some(number) => size(number.numerator()).max(size(number.denominator())),
            None if is_constant => attempt(self.evaluator.value(expr))?
                .filter(|value| !value.is_zero())
                .map_or(0.0, |value| log2_size(&value).abs()),
            None => 0.0,
        };
        self.greatest = self.greatest.max(height);
        self.is_constant.insert(expr, is_constant);
        Ok(is_constant)
    }
}
