//! The terms of a branch at high order, by the differential equation that all the branches of a curve solve.

use std::collections::BTreeMap;

use branchwise_holonomic::Equation;
use branchwise_kernel::field::Field;
use branchwise_kernel::{Poly, Rational, Result};
use branchwise_scalar::Exponent;
use branchwise_series::Series;

use crate::bivariate::Z;
use crate::{Curve, Point};

/// Terms by the numerators of their exponents. Those whose exponents differ by a whole number have the same
/// constant factor left out.
pub(crate) type Elements = Vec<(i64, Poly)>;

/// The equation in z - z0, or in 1/z, if the curve and the point are rational and it is worth using to this order.
pub(crate) fn equation(curve: &Curve, centre: &Point, order: &Rational) -> Result<Option<Equation>> {
    let (rationals, order) =
        (Field::default(), Exponent::from_rational(order).ok().filter(|order| Equation::pays_at(*order)));
    let Some(order) = order.filter(|_| curve.ground.field.degree() == 1) else { return Ok(None) };
    let local = match centre.number().map(|number| number.to_rational()) {
        None => curve.reduced.inverted(),
        Some(Some(number)) => curve.reduced.shifted(&rationals, Z, &Poly::constant(number))?,
        Some(None) => return Ok(None),
    };
    let rows: Vec<_> = local.rows().iter().map(|row| rationals.pack(row)).collect();
    Ok(Equation::of_root(&rows, order))
}

/// The terms below `order` of the branch whose first terms, to any order, `first` gives.
pub(crate) fn continued(
    equation: &Equation,
    ramification: i64,
    order: &Rational,
    first: impl Fn(&Rational) -> Result<Elements>,
) -> Result<Option<Elements>> {
    let order = Exponent::from_rational(order)?;
    let Some(needed) = equation.starting_order(order) else { return Ok(None) };
    let start = first(&needed.into())?;
    // The equation is over Q, so each coordinate of the elements solves it.
    let mut coordinates = BTreeMap::<_, Vec<_>>::new();
    for place in 0..start.iter().map(|term| term.1.length()).max().unwrap_or(0) {
        let terms =
            start.iter().map(|(k, element)| (Exponent::new(*k, ramification), element.coefficient(place).into()));
        let Some(series) = equation.continued(&Series::from_terms(terms, Some(needed)), order)? else {
            return Ok(None);
        };
        for (exponent, coefficient) in series.terms() {
            let numbers = coordinates.entry((*exponent * ramification).numerator()).or_default();
            numbers.extend(coefficient.as_rational().map(|number| (place, number.clone())));
        }
    }
    let element = |numbers: Vec<(usize, Rational)>| Poly::from_terms(numbers.iter().map(|term| (term.0, &term.1)));
    Ok(Some(coordinates.into_iter().map(|(k, numbers)| (k, element(numbers))).collect()))
}
