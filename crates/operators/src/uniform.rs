//! Proofs that the series of an integrand in x holds uniformly on the path of t.
//!
//! On a bounded path it is enough that the integrand is a weight w(t) times a function that is analytic in x and t
//! together. On an unbounded one, for x > 0, it is enough that w decays exponentially, and that each derivative of the rest
//! in x is bounded by a polynomial in t: Taylor's remainder then gives an asymptotic series, as in Watson's lemma.

use branchwise_expand::{Extent, Request};
use branchwise_expr::{Expr, Kind};
use branchwise_functions::prelude::*;
use branchwise_functions::{Entry, Primitive};
use branchwise_kernel::{Result, attempt};
use branchwise_scalar::{Reader, Signs};

pub(crate) struct Integrand<'a> {
    pub request: &'a Request,
    pub index: &'a str,
    /// The point to which the whole path shrinks, if it does.
    pub centre: Option<Expr>,
    /// The facts, and the bounds of t if the path is a real interval.
    pub facts: Vec<Expr>,
}

fn is_entire(expr: &Expr) -> bool {
    use Primitive::{Cos, Cosh, Exp, Sin, Sinh};
    match expr.kind() {
        Kind::Sum(_) | Kind::Product(_) | Kind::Symbol(_) => true,
        Kind::Power(_, exponent) => exponent.as_integer().is_some_and(|count| count >= 0),
        Kind::Call(function, _) => {
            matches!(function.primitive(), Some(Exp | Sin | Cos | Sinh | Cosh)) || function.entry().is_none()
        }
        _ => false,
    }
}

impl Integrand<'_> {
    fn varies(&self, expr: &Expr) -> bool {
        expr.has_symbol(self.index) || expr.has_symbol(&self.request.variable)
    }

    /// Whether the expression is analytic in both: each function in it is entire, or has an operand that tends to one
    /// regular point, or that keeps off the cut of a power or a logarithm, all along the path.
    pub fn is_analytic(&self, expr: &Expr) -> Result<bool> {
        let Request { variable, point, .. } = self.request;
        let is_far = crate::operator::is_infinite(point) || *point == branchwise_functions::formula("zoo");
        let inner = if is_far { expr.substitute(&[(variable, Expr::symbol(variable).powi(-1))]) } else { expr.clone() };
        let inner = inner.rebuild(&mut |part| match part.kind() {
            Kind::Power(base, outer)
                if let (Kind::Power(base, own), Some(outer)) = (base.kind(), outer.as_integer()) =>
            {
                Some(base.powi(own.as_integer()?.checked_mul(outer)?))
            }
            Kind::Power(base, exponent) if self.varies(exponent) => Some((exponent * base.apply("log")).apply("exp")),
            _ => None,
        });
        let mut place = vec![(variable.as_str(), if is_far { 0.into() } else { point.clone() })];
        place.extend(self.centre.clone().map(|centre| (self.index, centre)));
        for part in inner.subexpressions().filter(|part| self.varies(part) && !is_entire(part)) {
            if attempt(self.is_regular(part, &place))? != Some(true) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn is_regular(&self, part: &Expr, place: &[(&str, Expr)]) -> Result<bool> {
        let mut reader = Reader::new(&self.facts, false);
        let (operand, others) = match part.kind() {
            Kind::Power(base, exponent) => (base, std::slice::from_ref(exponent)),
            Kind::Call(_, arguments) if let Some(split) = arguments.split_last() => split,
            _ => return Ok(false),
        };
        let value = reader.read(&operand.substitute(place))?;
        if others.iter().any(|other| self.varies(other)) {
            return Ok(false);
        }
        let is_off_cut =
            value.re()?.signs() == Some(Signs::POSITIVE) || value.im()?.sign()?.is_some_and(|sign| sign.is_ne());
        if value.to_expr().has_symbol(self.index) && !is_off_cut {
            return Ok(false);
        }
        let Kind::Call(function, arguments) = part.kind() else {
            return Ok(is_off_cut
                || (others[0].as_integer().is_some() && !value.is_zero()? && value.vanishing_factors().is_empty()));
        };
        let Some(Entry { rounds, .. }) = function.entry().filter(|_| value.is_constant() || is_off_cut) else {
            return Ok(false);
        };
        match function.primitive() {
            Some(Primitive::Log) => return Ok(is_off_cut),
            Some(Primitive::Tan | Primitive::Tanh) | None if !rounds && value.is_constant() => {}
            _ => return Ok(false),
        }
        // The point is no end of a cut, and the function has a plain Taylor series there.
        let cuts = function.entry().into_iter().flat_map(|entry| entry.cuts_for(arguments));
        for cut in cuts {
            for end in [cut.from, cut.to].into_iter().flatten() {
                if value.equals(&(Reader::formula(cut.direction, &[])? * Reader::formula(end, &[])?))? {
                    return Ok(false);
                }
            }
        }
        let local = part.with_children([others, &[value.to_expr() + Expr::symbol("\0s")]].concat());
        let request =
            Request { facts: self.request.facts.clone(), ..Request::new(local, "\0s", 0.into(), Extent::Terms(3)) };
        Ok(is_taylor(&**branchwise_expand::series(&request).map_err(|fault| fault.error)?.written()?))
    }

    /// Whether each derivative in x is bounded by a polynomial in t, for 0 <= x <= 1 and for the t that the reader knows.
    pub fn is_tame(&self, expr: &Expr, reader: &mut Reader) -> Result<bool> {
        let is_polynomial = |expr: &Expr| {
            expr.subexpressions()
                .all(|part| !self.varies(part) || (is_entire(part) && !matches!(part.kind(), Kind::Call(..))))
        };
        let is_plain = |part: &Expr| !self.varies(part) || is_polynomial(part);
        let least = |operand: &Expr| operand.substitute(&[(&self.request.variable, 0.into())]);
        let mut avoids = |value: &Expr, signs| {
            Ok::<_, branchwise_kernel::Error>(reader.read(value)?.signs().is_some_and(|found| !found.intersects(signs)))
        };
        for part in expr.subexpressions().filter(|part| !is_plain(part)) {
            let is_tame = match (part.kind(), part.as_primitive()) {
                (Kind::Sum(_) | Kind::Product(_), _) => true,
                (Kind::Power(..), _) if is_entire(part) => true,
                (_, Some((Primitive::Sin | Primitive::Cos, [operand]))) => {
                    is_polynomial(operand) && avoids(operand, Signs::empty())?
                }
                (_, Some((Primitive::Exp, [operand]))) => is_polynomial(operand) && avoids(operand, Signs::POSITIVE)?,
                (Kind::Power(_, exponent), _) if self.varies(exponent) => false,
                (Kind::Power(operand, _), _) | (_, Some((Primitive::Log, [operand]))) => {
                    let floor = least(operand).substitute(&[(self.index, 0.into())]);
                    is_polynomial(operand)
                        && avoids(&floor, Signs::NEGATIVE | Signs::ZERO)?
                        && avoids(&(operand - floor), Signs::NEGATIVE)?
                }
                _ => false,
            };
            if !is_tame {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// Whether a series is one sum of whole powers, none of them negative, with constant coefficients.
pub(crate) fn is_taylor(series: &branchwise_expand::Expansion) -> bool {
    let is_plain = |term: &branchwise_expand::Term| {
        term.exponent.is_integer()
            && term.exponent.sign().is_ge()
            && !term.coefficient.has_symbol(&series.request.variable)
    };
    matches!(&series.parts[..], [part] if part.factor.as_integer() == Some(1) && part.terms.iter().all(is_plain))
        && series.cases.len() == 1
        && series.provided.is_true()
}
