//! Padé approximants: over Q by linear algebra, and otherwise by Euclid's algorithm on t^(m + n + 1) and the Taylor
//! polynomial.

use branchwise_expr::Expr;
use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::{Error, Poly, Rational, Result, nullspace};
use branchwise_scalar::{Scalar, Traits};
use branchwise_series::Series;

use crate::answer::Conditional;
use crate::engine::{SeriesByDirection, by_cases};
use crate::request::{Fault, Request};
use crate::rules;

/// The ratio of polynomials of these degrees at most that agrees best with the function. The extent plays no part.
pub fn pade(request: &Request, above: usize, below: usize) -> Result<Conditional, Fault> {
    budget::require(Limit::Order, above as f64 + below as f64)?;
    let (above, below, mut notes) = (above as i64, below as i64, Vec::new());
    let cases = by_cases(&request.narrowed()?, &mut |request| {
        let (problem, _) = rules::problem(request.clone())?;
        let found = SeriesByDirection::new(&problem, (above + below + 1).into())?;
        let refusal = || {
            Error::undefined("a Padé approximant needs one series in whole powers, and this function has none here")
                .with_help("on a cut, choose a side with over=")
        };
        let (value, condition) = found.single_valued()?.ok_or_else(refusal)?;
        let series = match &value.0[..] {
            [] => Series::default(),
            [part] if part.is_plain() => part.series.map(|_, coefficient| coefficient.tidy())?,
            _ => return Err(refusal().into()),
        };
        // A pole of order k takes k of the degrees below, and t^k times the function is matched.
        let pole = series.first_exponent().map_or(0, |first| (-first.floor()).max(0));
        if pole > below {
            return Err(Error::invalid(format!("at a pole of order {pole}, n must be {pole} or more")).into());
        }
        let count = above + below - pole + 1;
        if !series.reaches((count - pole).into()) {
            let error = Error::undecided(format!("this approximant needs the series to order {}", count - pole));
            return Err(error.with_help("expand to a higher order, or lower the degrees").into());
        }
        let taylor = (0..count).map(|degree| series.coefficient((degree - pole).into())).collect();
        let [top, bottom] = convergent(taylor, above as usize)?;
        let common = bottom.iter().position(|coefficient| !coefficient.is_plainly_zero()).unwrap_or(0);
        if common > 0 {
            let order = count - pole - common as i64;
            notes.push(format!("No ratio of these degrees has all the terms; this one agrees to order {order}."));
        }
        let (scale, mut nonzero) = (bottom[common].inverse()?, found.nonzero.clone());
        let mut write = |coefficients: &[Scalar], start: i64| {
            let terms = coefficients.iter().skip(common).zip(start..).map(|(it, degree)| (degree.into(), it * &scale));
            let sum = Series::from_terms(terms, None).map(|_, coefficient| coefficient.tidy())?;
            let mut reader = problem.reader();
            for (_, coefficient) in sum.terms().iter().filter(|term| term.1.has(Traits::PARAMETER)) {
                reader.read(&coefficient.to_expr())?;
            }
            nonzero.append(&mut reader.nonzero);
            Ok::<_, Error>(found.atlas.frame.write(&sum))
        };
        let (top, bottom) = (write(&top, 0)?, write(&bottom, pole)?);
        let ratio = if bottom.as_integer() == Some(1) { top } else { Expr::fraction(top, bottom) };
        notes.extend(found.notes.clone());
        Ok((vec![(Some(ratio), condition.clone()), (None, condition.negated())], nonzero))
    })?;
    notes.dedup();
    Ok(Conditional { notes, ..Conditional::of_cases(cases) })
}

/// P of this degree at most, and Q of the least degree, with Q*taylor = P modulo t^taylor.len().
fn convergent(taylor: Vec<Scalar>, degree: usize) -> Result<[Vec<Scalar>; 2]> {
    if let Some(numbers) = taylor.iter().map(|it| it.as_rational().cloned()).collect::<Option<Vec<_>>>() {
        return Ok(of_rationals(&numbers, degree)?.map(|it| it.coefficients().into_iter().map(Scalar::from).collect()));
    }
    let mut power = vec![Scalar::default(); taylor.len()];
    power.push(1.into());
    // Each pair is a remainder, and the multiple of the Taylor polynomial that leaves it.
    let (mut earlier, mut later) = ([power, Vec::new()], [taylor, vec![Scalar::from(1)]]);
    trim(&mut later[0])?;
    while later[0].len() > degree + 1 {
        // A monic divisor keeps the coefficients small.
        let scale = later[0][later[0].len() - 1].inverse()?;
        later.iter_mut().flatten().for_each(|coefficient| *coefficient = &*coefficient * &scale);
        while let Some(shift) = earlier[0].len().checked_sub(later[0].len()) {
            let factor = earlier[0][earlier[0].len() - 1].clone();
            for (target, source) in earlier.iter_mut().zip(&later) {
                target.resize(target.len().max(source.len() + shift), Scalar::default());
                for (target, source) in target[shift..].iter_mut().zip(source) {
                    budget::poll()?;
                    *target = &*target - &factor * source;
                }
            }
            earlier[0].pop();
            trim(&mut earlier[0])?;
        }
        std::mem::swap(&mut earlier, &mut later);
    }
    for coefficient in &mut later[1] {
        if coefficient.is_zero()? {
            *coefficient = Scalar::default();
        }
    }
    Ok(later)
}

/// The same by the Toeplitz system for Q, whose numbers are no longer than those of the answer.
fn of_rationals(taylor: &[Rational], degree: usize) -> Result<[Poly; 2]> {
    let width = taylor.len() - degree;
    budget::require_bits(width as f64 * taylor.iter().map(|number| 128.0 + number.bits() as f64).sum::<f64>())?;
    let entry = |power: usize, place: usize| power.checked_sub(place).map(|k| taylor[k].clone()).unwrap_or_default();
    let rows =
        Vec::from_iter((degree + 1..taylor.len()).map(|power| (0..width).map(|place| entry(power, place)).collect()));
    let solutions = nullspace(&rows, width)?.into_iter().map(|vector| Poly::from_coefficients(&vector));
    let bottom = solutions.min_by_key(Poly::length).unwrap_or_else(|| Poly::constant(1.into()));
    Ok([bottom.mul_series(&Poly::from_coefficients(taylor), degree + 1)?, bottom])
}

fn trim(polynomial: &mut Vec<Scalar>) -> Result<()> {
    while polynomial.last().map_or(Ok(false), Scalar::is_zero)? {
        polynomial.pop();
    }
    Ok(())
}
