//! Products and functions of power series, by their images modulo many primes.
//!
//! The denominator and the size of each coefficient are bounded beforehand, so the Chinese remainder
//! theorem gives it with certainty. No long number is multiplied on the way, and the primes are independent.

mod algebra;
mod denominators;
mod image;
mod majorant;
mod odd;
mod plan;
mod points;
mod product;
mod remainders;

pub use algebra::Algebra;
pub use product::{Folding, allows_product, product, suits_product};

use crate::{Integer, Rational, Result};
use denominators::Ladder;
use plan::Plan;

/// One coefficient of a series: its coordinates that are not zero, each with its place.
pub type Row = Vec<(usize, Rational)>;

/// A function of a series h that has no constant term.
#[derive(Clone, Debug)]
pub enum Function {
    /// (1 + h)^b
    Power(Rational),
    /// log(1 + h)
    Log,
    Exp,
    Sin,
    Cos,
    Tan,
    Sinh,
    Cosh,
    Tanh,
    /// The polynomial with these coefficients, constant first.
    Polynomial(Vec<Rational>),
    /// For a positive d: the g such that s = t*(1 + h(t^d)) has the inverse t = s*g(s^d).
    Revert(Rational),
}

/// The first `length` coefficients of the function of h, unless the method does not suit the input.
///
/// A coefficient is a polynomial in one unknown y, over the algebra. The place of y^d times the i-th basis element
/// is d*dimension + i.
pub fn apply(function: &Function, algebra: &Algebra, mut h: Vec<Row>, length: usize) -> Result<Option<Vec<Row>>> {
    h.truncate(length);
    if h.iter().position(|row| !row.is_empty()).is_none_or(|first| first == 0) {
        return Ok(None);
    }
    let Some(sizes) = majorant::bits(function, algebra, &h, length)? else { return Ok(None) };
    let (dimension, degrees) = (algebra.dimension(), points::degree_bounds(&h, algebra.dimension(), length));
    let widths: Vec<_> = degrees.iter().map(|degree| (degree + 1) * dimension).collect();
    Plan::require_room(&sizes, &widths)?;
    let input = Ladder::of(h)?;
    let steps = input.steps_after(function, length)?;
    let avoided = &input.denominator
        * match function {
            Function::Power(ratio) => ratio.denominator().clone(),
            Function::Revert(ratio) => ratio.denominator() * ratio.numerator(),
            Function::Polynomial(outer) => outer.iter().fold(Integer::from(1), |lcm, c| lcm.lcm(c.denominator())),
            _ => 1.into(),
        };
    let plan = Plan::new(&sizes, steps, &widths)?;
    let Some(splittings) = algebra.splittings(plan.prime_count(), &avoided)? else { return Ok(None) };
    let rows = plan.solve(&splittings, [input], |splitting, [h]| {
        let method = splitting.field.method(function, length);
        points::through(splitting.field, h, dimension, &degrees, |h| match &splitting.change {
            None => method(h),
            Some(change) => change.through(h, &method),
        })
    });
    rows.map(Some)
}
