//! All the roots of a polynomial, each from a convergent series.

mod circle;
mod digits;
mod exact;
mod plan;
mod shift;

use std::sync::Arc;

use branchwise_expr::Expr;
use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::{Ball, Error, Result};
use branchwise_scalar::{Reader, Scalar};
use itertools::Itertools;

use crate::dense::Dense;
use crate::polynomial::{Polynomial, Term};
use crate::root_series::closed_form;
pub use exact::Factor;
use plan::{Group, MOST_BITS, Solved, Solver};

#[derive(Clone, Debug)]
pub struct Roots {
    pub variable: String,
    pub digits: u32,
    /// The series that were used: those in x first, and then those of a shifted x.
    pub circles: Vec<Circle>,
}

/// One series, with the roots that it gave and its radical circle, on which their first terms lie.
#[derive(Clone, Debug)]
pub struct Circle {
    /// p and q.
    pub pair: [u64; 2],
    /// The centre: the series is that of the polynomial in powers of x - shift.
    pub shift: Expr,
    pub centre: Ball,
    pub radius: Ball,
    /// The factor whose series this is, if it is not the whole polynomial's.
    pub factor: Option<Expr>,
    pub multiplicity: u64,
    /// The factor that holds the roots of this multiplicity.
    pub square_free: Arc<Factor>,
    /// If it is short: a root as a Fuss-Catalan function of a radical, and the radical's equation.
    pub formula: Option<(Expr, Expr)>,
    pub roots: Vec<Root>,
}

#[derive(Clone, Debug)]
pub struct Root {
    /// Each part is exactly 0, or has every digit that was asked for.
    pub value: Ball,
    /// The series' first term, on the radical circle.
    pub radical: Ball,
    /// The levels of the partial sum that was refined, and the digits that it had right.
    pub levels: usize,
    pub digits_from_series: u32,
}

/// Formulas with more terms or characters than these are not written out.
const MOST_FORMULA_TERMS: usize = 7;
const MOST_FORMULA_LENGTH: usize = 110;

/// The roots of a polynomial with numerical coefficients, to this many significant digits.
pub fn roots(polynomial: &Polynomial, digits: u32) -> Result<Roots> {
    polynomial.require_numerical("roots", "root_series")?;
    budget::require(Limit::Digits, digits.into())?;
    let variable = polynomial.variable.clone();
    let mut terms = Vec::new();
    for term in &polynomial.terms {
        let exponent = term.exponent.as_rational().filter(|exponent| exponent.is_integer() && exponent.sign().is_ge());
        let exponent = exponent.ok_or_else(|| {
            Error::invalid(format!("roots needs a polynomial, and this has the exponent {}", term.exponent))
                .with_help("root_series takes any exponents")
        })?;
        budget::require(Limit::Degree, exponent.to_f64())?;
        terms.push((exponent.to_f64() as u64, term.coefficient.clone()));
    }
    let zeros = terms.first().ok_or_else(|| Error::undefined("every number is a root of the zero polynomial"))?.0;
    let whole = Dense::from_terms(terms.into_iter().map(|(exponent, coefficient)| (exponent - zeros, coefficient)))?;
    let mut circles = Vec::from_iter((zeros > 0).then(|| zero_root(zeros)));
    for Solved { factor, multiplicity, groups } in solve(&whole)? {
        let source = if multiplicity == 1 { &whole } else { &factor };
        let square_free = Arc::new(Factor::new(factor.clone()));
        for (group, radius, roots) in digits::polish(source, &factor, groups, digits)? {
            // Unless x is shifted, the power of x that was divided out only raises p and q.
            let is_original = multiplicity == 1 && (zeros == 0 || group.centre.is_plainly_zero());
            circles.push(Circle {
                pair: group.pair.map(|exponent| exponent + if is_original { zeros } else { 0 }),
                shift: written(&group.centre)?,
                centre: group.centre.ball(radius.precision()),
                formula: if radius.is_zero() { None } else { formula(source, &group, &variable)? },
                factor: (!is_original).then(|| source.to_polynomial(&variable).to_expr()),
                radius,
                multiplicity,
                square_free: square_free.clone(),
                roots,
            });
        }
    }
    circles.sort_by_key(|circle| !circle.centre.is_zero());
    Ok(Roots { variable, digits, circles })
}

/// The roots of a polynomial or a ratio of polynomials. One that cancels against the denominator is none.
pub fn roots_of_ratio(ratio: &Expr, variable: &str, reader: &mut Reader, digits: u32) -> Result<Roots> {
    let (above, below) = ratio.over_common_denominator(&|part| part.has_symbol(variable));
    let (above, below) = (Polynomial::read(&above, variable, reader)?, Polynomial::read(&below, variable, reader)?);
    let dense = |polynomial: &Polynomial| {
        polynomial.require_numerical("roots", "root_series")?;
        let term = |term: &Term| match term.exponent.as_integer().and_then(|exponent| u64::try_from(exponent).ok()) {
            Some(exponent) => Ok((exponent, term.coefficient.clone())),
            None => Err(Error::invalid(format!(
                "roots needs a ratio of polynomials, and this has the exponent {}",
                term.exponent
            ))),
        };
        Dense::from_terms(polynomial.terms.iter().map(term).collect::<Result<Vec<_>>>()?)
    };
    let (above, below) = (dense(&above)?, dense(&below)?);
    if below.0.is_empty() {
        return Err(Error::division_by_zero());
    }
    roots(&above.div_rem(&above.gcd(&below)?)?.0.to_polynomial(variable), digits)
}

fn zero_root(multiplicity: u64) -> Circle {
    let zero = Ball::zero(64);
    let roots = vec![Root { value: zero.clone(), radical: zero.clone(), levels: 1, digits_from_series: 16 }];
    let (centre, radius) = (zero.clone(), zero);
    Circle {
        pair: [0, multiplicity],
        shift: 0.into(),
        centre,
        radius,
        factor: None,
        multiplicity,
        square_free: Arc::new(Factor::new(Dense(vec![0.into(), 1.into()]))),
        formula: None,
        roots,
    }
}

/// The simple roots by the series of the whole polynomial, and repeated ones by those of their factors.
fn solve(whole: &Dense) -> Result<Vec<Solved>> {
    if whole.degree() == 0 {
        return Ok(Vec::new());
    }
    // Euclid's algorithm is slow outside Q, and a full set of simple roots shows that it is not needed.
    const BITS_BEFORE_EUCLID: u32 = 256;
    if whole.to_rational().is_none()
        && let Some(groups) = Solver::new(whole)?.solve(&[], BITS_BEFORE_EUCLID)?
    {
        return Ok(vec![Solved { factor: whole.clone(), multiplicity: 1, groups }]);
    }
    let mut solved = Vec::new();
    for (factor, multiplicity) in whole.square_free_factors()?.into_iter().sorted_by_key(|factor| factor.1).rev() {
        let (source, repeated) = if multiplicity == 1 { (whole, &solved[..]) } else { (&factor, &[][..]) };
        let inseparable = || Error::undecided(format!("the roots cannot be told apart with {MOST_BITS} bits"));
        let groups = Solver::new(source)?.solve(repeated, MOST_BITS)?.ok_or_else(inseparable)?;
        solved.push(Solved { factor, multiplicity, groups });
    }
    solved.reverse();
    Ok(solved)
}

/// A centre, with its two parts apart.
fn written(centre: &Scalar) -> Result<Expr> {
    Ok(centre.re()?.to_expr() + (centre.im()? * Scalar::i()).to_expr())
}

fn formula(factor: &Dense, group: &Group, variable: &str) -> Result<Option<(Expr, Expr)>> {
    let is_shifted = !group.centre.is_plainly_zero();
    if (if is_shifted { factor.degree() + 1 } else { factor.terms().count() }) > MOST_FORMULA_TERMS {
        return Ok(None);
    }
    let polynomial = if is_shifted { factor.shifted(&group.centre)? } else { factor.clone() }.to_polynomial(variable);
    let pair = polynomial.pair(group.pair.map(|exponent| Scalar::from(exponent as i64)).each_ref())?;
    let (root, radical) = closed_form(&polynomial, pair)?;
    Ok((root.text_length() <= MOST_FORMULA_LENGTH).then_some((written(&group.centre)? + root, radical)))
}
