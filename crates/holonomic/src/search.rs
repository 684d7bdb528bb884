//! The equation of a function at 0, wanted for its own sake: with parameters, and with far more work allowed.

use branchwise_expr::Expr;
use branchwise_kernel::{Rational, RationalFunction, Result, budget};
use branchwise_scalar::Scalar;

use crate::annihilator::{Annihilator, Element};
use crate::coefficient::Coefficient;
use crate::reader::Reader;

/// The words that one search may handle.
const MOST_WORK: u64 = 1 << 24;
/// An equation has at most this order, and an algebraic function this degree.
const MOST_ORDER: usize = 24;

/// An equation that a function is known to satisfy. Its parts are expressions in the variable.
#[derive(Clone, Debug)]
pub enum Definition {
    /// It is a root of the square-free polynomial with these coefficients, constant first.
    Root(Vec<Expr>),
    /// The sum of `rest` and of each coefficient times that derivative is 0.
    Linear { coefficients: Vec<Expr>, rest: Expr },
}

/// Polynomials are lists of coefficients, constant first. An answer holds for generic values of the parameters.
pub struct Search<'a> {
    pub variable: &'a Expr,
    pub facts: &'a [Expr],
    /// Parts of the function that are known by an equation.
    pub defined: &'a [(Expr, Definition)],
}

type Polynomials = Option<Vec<Vec<Scalar>>>;

impl Search<'_> {
    /// The polynomials p_i for which the sum of p_i times the i-th derivative is 0, if they are found.
    pub fn equation(&self, function: &Expr) -> Result<Polynomials> {
        self.either(function, Annihilator::equation, Annihilator::equation)
    }

    /// The numerator and the denominator, if the function is written as a rational one.
    pub fn fraction(&self, function: &Expr) -> Result<Option<[Vec<Scalar>; 2]>> {
        fn parts<C: Coefficient>(_: &Annihilator<C>, element: Element<C>) -> Option<Vec<C::Polynomial>> {
            C::cleared(&[element.as_coefficient()?, Rational::from(1).into()])
        }
        Ok(self.either(function, parts, parts)?.and_then(|parts| parts.try_into().ok()))
    }

    pub(crate) fn constant(&self, node: &Expr) -> Option<Scalar> {
        branchwise_scalar::Reader::new(self.facts, false).read(node).ok()
    }

    /// The answer over Q if the function can be read there, which is far quicker, and else over its constants.
    fn either(&self, function: &Expr, over_q: Query<RationalFunction>, general: Query<Scalar>) -> Result<Polynomials> {
        let found = self.over(function, over_q).or_else(|| self.over(function, general));
        budget::poll()?;
        Ok(found.flatten())
    }

    /// Nothing, if the function cannot be read over this field.
    fn over<C: Coefficient>(&self, function: &Expr, query: Query<C>) -> Option<Polynomials> {
        let mut reader = Reader::new(Annihilator::new(MOST_WORK, MOST_ORDER + 1), self.variable, Some(self));
        reader.scope.insert(self.variable.clone(), Element::of(C::variable()));
        let element = reader.read(function)?;
        Some(query(&reader.annihilator, element).map(|all| all.into_iter().map(C::coefficients).collect()))
    }
}

type Query<C> = fn(&Annihilator<C>, Element<C>) -> Option<Vec<<C as Coefficient>::Polynomial>>;
