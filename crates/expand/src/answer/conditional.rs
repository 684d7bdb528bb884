//! Values that hold under a condition on parameters, such as one coefficient of a series.

use branchwise_branch::monomial;
use branchwise_expr::{Comparator, Expr, Kind};
use branchwise_functions::Primitive;
use branchwise_functions::prelude::*;
use branchwise_kernel::{Error, Rational, Result};
use branchwise_scalar::Reader;

use super::{Cases, Expansion};

#[derive(Clone, Debug, PartialEq)]
pub struct Conditional {
    /// It is piecewise if it depends on the direction, or on a case of the parameters.
    pub value: Expr,
    pub provided: Expr,
    pub notes: Vec<String>,
}

impl Conditional {
    /// One value from the pieces of each case, which between them cover it. A piece with no value is ruled out.
    pub(crate) fn of_cases(Cases { cases, provided }: Cases<Vec<(Option<Expr>, Expr)>>) -> Self {
        let (mut pieces, mut provided) = (Vec::new(), vec![provided]);
        for (parameters, found) in cases {
            for (value, condition) in found {
                let condition = narrowed(&parameters, condition);
                match value {
                    Some(value) => pieces.push((value, condition)),
                    None => provided.push(condition.negated()),
                }
            }
        }
        let last = pieces.pop().map_or_else(|| 0.into(), |piece| piece.0);
        pieces.retain(|piece| piece.0 != last);
        pieces.push((last, Expr::truth(true)));
        Self { value: Expr::piecewise(pieces), provided: Expr::and(provided), notes: Vec::new() }
    }
}

/// Both conditions; but `a != 0` goes without saying beside `a > 0`.
pub(crate) fn narrowed(parameters: &Expr, condition: Expr) -> Expr {
    let is_implied = |part: &&Expr| {
        let Kind::Relation(Comparator::NotEqual, left, right) = part.kind() else { return false };
        let there = left.as_symbol().map(|name| condition.substitute(&[(name, right.clone())]));
        there.is_some_and(|there| Reader::default().holds(&there) == Ok(Some(false)))
    };
    let parts = if let Kind::And(parts) = parameters.kind() { parts } else { std::slice::from_ref(parameters) };
    Expr::and(parts.iter().filter(|part| !is_implied(part)).cloned().chain([condition.clone()]))
}

impl Expansion {
    /// The coefficient of base^exponent, leaving aside the factor.
    pub fn coefficient(&self, exponent: &Rational) -> Result<Conditional> {
        let has_remainder = || {
            self.cases
                .iter()
                .flat_map(|case| case.sum.subexpressions())
                .any(|part| part.is_call_of(Primitive::Remainder))
        };
        if *exponent >= self.order && has_remainder() {
            let power = |exponent| monomial(&1.into(), &self.base, exponent);
            let (wanted, remainder) = (power(exponent), power(&self.order).apply("O"));
            return Err(Error::undecided(format!("the coefficient of {wanted} lies in the remainder {remainder}"))
                .with_help("expand to a higher order"));
        }
        let [part] = &self.parts[..] else {
            return Err(Error::invalid("this series has several factors, each with its own coefficients"));
        };
        let term = part.terms.iter().find(|term| term.exponent == *exponent);
        let factor = Some(&part.factor).filter(|factor| factor.as_integer() != Some(1));
        Ok(Conditional {
            value: term.map_or_else(|| 0.into(), |term| term.coefficient.clone()),
            provided: self.provided.clone(),
            notes: Vec::from_iter(factor.map(|factor| format!("This leaves out the factor {factor} of the series."))),
        })
    }
}
