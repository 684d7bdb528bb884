//! One series in place of the variable of another.

use branchwise_expr::{Expr, Kind};
use branchwise_functions::Primitive;
use branchwise_functions::prelude::*;
use branchwise_kernel::{Error, Rational, Result};
use branchwise_scalar::{Reader, Scalar};
use itertools::Itertools;

use super::series;
use crate::answer::{Expansion, Part, SeriesValue, Term, has_operation, without_remainders};
use crate::cuts::{Bearings, bears};
use crate::engine::{Context, Step, on_regions};
use crate::graph::Node;
use crate::request::{Extent, Fault, Over, Request, is_infinite};
use crate::rules;
use crate::scale::lead;

impl SeriesValue {
    /// This series at the function of `inner`, which must tend to its point from its directions.
    pub fn compose(&self, inner: &Request) -> Result<Self, Fault> {
        self.written()?.compose(inner)
    }
}

impl Expansion {
    fn compose(&self, inner: &Request) -> Result<SeriesValue, Fault> {
        let (outer, mut inner) = (&self.request, inner.narrowed()?);
        let terms = || self.parts.iter().flat_map(|part| &part.terms).map(|term| &term.coefficient);
        let factors = self.parts.iter().map(|part| &part.factor);
        if inner.variable != outer.variable
            && terms().chain(factors).chain([&self.base]).any(|part| part.has_symbol(&inner.variable))
        {
            let message = format!("{} is a parameter of the outer series, so it cannot vary", inner.variable);
            return Err(Error::invalid(message).into());
        }
        if inner.real_branch && !outer.real_branch {
            let error = Error::invalid("these series take different branches of roots");
            return Err(error.with_help("expand all or none with branch=real").into());
        }
        inner.real_branch = outer.real_branch;
        let at = |expr: &Expr| expr.substitute(&[(&outer.variable, inner.function.clone())]);
        let base = at(&self.base);
        let (problem, mut atlas) = rules::problem(Request { function: base.clone(), ..inner.clone() })?;
        on_regions(&problem, &mut atlas, |cx| require_approach(cx, outer, &problem.function))?;

        // A correction is written for reading. Where there is one, it is found afresh from the function.
        let is_corrected = |part: &Expr| matches!(part.kind(), Kind::Piecewise(_)) || part.is_call_of(Primitive::Floor);
        let is_plain = self.provided.is_true() && !terms().flat_map(Expr::subexpressions).any(is_corrected);
        let known = if is_plain || has_operation(&outer.function) {
            Expr::sum(self.parts.iter().map(|part| self.in_blocks(part)))
        } else {
            without_remainders(&outer.function)
        };
        let remainder = base.pow(&self.order.clone().into()).apply("O");
        let remainders = self.parts.iter().map(|part| at(&part.factor) * &remainder);
        let function = Expr::sum([at(&known)].into_iter().chain(remainders));
        let mut composite = series(&Request { function, extent: Extent::Known, ..inner.clone() })?;
        if !is_plain && has_operation(&outer.function) {
            composite.provided = Expr::and([composite.provided, self.provided.clone()]);
        }
        Ok(composite)
    }

    /// The terms of a part, grouped so that n of them take about 2*sqrt(n) distinct powers. A polynomial stays
    /// whole, since the engine has a method for it.
    fn in_blocks(&self, part: &Part) -> Expr {
        let is_plain = |term: &Term| {
            term.exponent.is_integer()
                && term.exponent.sign().is_ge()
                && !term.coefficient.has_symbol(&self.request.variable)
        };
        let whole = part
            .terms
            .last()
            .filter(|_| part.terms.iter().all(is_plain))
            .map(|last| &last.exponent + Rational::from(1));
        let width = whole.unwrap_or_else(|| Rational::from(part.terms.len().isqrt().max(1) as i64));
        let start = |exponent: &Rational| Rational::from(exponent.div(&width).unwrap_or_default().floor()) * &width;
        let power = |exponent: Rational| if exponent.is_zero() { 1.into() } else { self.base.pow(&exponent.into()) };
        let mut blocks = Vec::new();
        for (start, terms) in &part.terms.iter().chunk_by(|term| start(&term.exponent)) {
            let sum = Expr::sum(terms.map(|term| &term.coefficient * power(&term.exponent - &start)));
            blocks.push(sum * power(start));
        }
        &part.factor * Expr::sum(blocks)
    }
}

/// Checks that `base`, the base of the outer series at the inner one, tends to zero where that series holds.
fn require_approach(cx: &mut Context, outer: &Request, base: &Node) -> Step<()> {
    let Some(lead) = lead(cx, base)? else { return Ok(()) };
    if !lead.exponent.is_positive() || !lead.growth.is_exact_zero() {
        let message = format!("the inner series does not tend to {} as a power does", outer.point.brief());
        return Err(Error::invalid(message).with_help("expand the outer series about the limit of the inner").into());
    }
    let offset = if is_infinite(&outer.point) { base.powi(-1) } else { base.clone() };
    let turned = |angle: &Expr| Ok::<_, Error>(offset.times((-Scalar::i() * Reader::default().read(angle)?).exp()?));
    let over = &outer.directions();
    let is_inside = match (over, &over.written()[..]) {
        (Over::Complex, _) => true,
        (Over::Sector(from, to), _) if !cx.reader.read(&(to - from))?.is_zero()? => {
            let after = !bears(cx, &turned(from)?, Bearings::BELOW)?;
            let before = !bears(cx, &turned(to)?, Bearings::ABOVE)?;
            let opening = cx.reader.read(&(to - from))?;
            if opening.apply("sin")?.constant_sign()?.is_gt() || opening.apply("cos")?.as_integer() == Some(-1) {
                after && before
            } else {
                after || before
            }
        }
        (Over::Real, _) => !bears(cx, &offset, Bearings::ABOVE)? && !bears(cx, &offset, Bearings::BELOW)?,
        (_, angle) => {
            let turned = turned(&angle[0])?;
            !bears(cx, &turned, Bearings::POSITIVE_ANGLE)? && !bears(cx, &turned, Bearings::BELOW)?
        }
    };
    let error = Error::invalid("the inner series leaves the directions in which the outer one holds");
    if is_inside { Ok(()) } else { Err(error.with_help("expand the inner series with a narrower over=").into()) }
}
