//! Convergence as a function of one parameter: exact intervals.
//!
//! A series starts or stops converging only where a coefficient or the discriminant of a face vanishes. So
//! those points cut the line into cells, and one test settles each cell.

mod locus;

use std::collections::BTreeSet;

use branchwise_discriminant::families::{Signs, Support};
use branchwise_expr::Expr;
use branchwise_functions::prelude::*;
use branchwise_kernel::real_roots::{between, real_roots};
use branchwise_kernel::{Algebraic, Ball, Poly, Rational, Result, budget};
use branchwise_scalar::{Exponent, Reader, Scalar};
use itertools::Itertools;

use crate::convergence::{failed_face, radius, signs};
use crate::dense::Dense;
use crate::domain::faces;
use crate::intervals::{End, Interval, Intervals};
use crate::monomial::Factored;
use crate::polynomial::{Polynomial, Term};
use locus::{Size, locus};

/// An open interval with a point inside it, or a single point.
struct Cell {
    is_point: bool,
    value: Scalar,
    /// The value as it is shown.
    shown: Expr,
}

/// How the amplitudes depend on t: each is |sum of coefficient*t^exponent|.
type Amplitude = Vec<(Rational, Scalar)>;

pub(crate) struct Line<'a> {
    polynomial: &'a Polynomial,
    quantity: Expr,
    is_real_parameter: bool,
    amplitudes: Vec<Amplitude>,
    /// What the coefficients were multiplied by, to make polynomials of them.
    denominator: Amplitude,
    cells: Vec<Cell>,
    digits: u32,
}

impl<'a> Line<'a> {
    /// The cells for these pairs, if the coefficients are powers of one parameter or rational functions of it.
    pub fn new(polynomial: &'a Polynomial, pairs: &[[usize; 2]], digits: u32) -> Result<Option<Self>> {
        let symbols: BTreeSet<_> = polynomial.terms.iter().flat_map(|term| term.coefficient.symbols()).collect();
        let (Ok(symbol), true) = (symbols.into_iter().exactly_one(), polynomial.has_real_exponents()?) else {
            return Ok(None);
        };
        let size = symbol.shown.apply("abs");
        let factored: Vec<_> = polynomial.terms.iter().map(|term| Factored::new(&term.coefficient)).try_collect()?;
        let powers = factored.iter().flat_map(|coefficient| &coefficient.powers);
        let is_real_parameter = !powers.clone().all(|power| power.0 == symbol.shown || power.0 == size);
        let (mut amplitudes, mut denominator) = (Vec::new(), vec![(Rational::default(), Scalar::from(1))]);
        if is_real_parameter {
            let (unknown, mut common) = (Scalar::from(symbol.clone()), Scalar::from(1));
            let poles = powers.filter(|power| power.1.sign().is_lt()).sorted_by_key(|power| &power.1);
            for (base, exponent) in poles.unique_by(|power| &power.0) {
                common = common * Reader::knowing([&unknown]).read(base)?.power(&(-exponent).into())?;
            }
            let expanded =
                |value: &Scalar| Some((0..).map(Rational::from).zip(value.coefficients_in(&unknown)?).collect());
            let cleared = polynomial.terms.iter().map(|term| expanded(&(&term.coefficient * &common))).collect();
            let Some(both) = Option::zip(cleared, expanded(&common)) else { return Ok(None) };
            (amplitudes, denominator) = both;
        } else {
            for Factored { constant, powers } in factored {
                amplitudes.push(vec![(powers.iter().fold(Rational::default(), |sum, power| sum + &power.1), constant)]);
            }
        }
        let quantity = if is_real_parameter { symbol.shown } else { size };
        let mut line =
            Self { polynomial, quantity, is_real_parameter, amplitudes, denominator, cells: Vec::new(), digits };
        let cells = if !is_real_parameter && polynomial.terms.len() <= 3 {
            Some(line.trinomial_cells()?)
        } else {
            line.cells(pairs)?
        };
        Ok(cells.map(|cells| {
            line.cells = cells;
            line
        }))
    }

    /// A trinomial in powers of t has one threshold, which is a radical (Mane (6.6)).
    fn trinomial_cells(&self) -> Result<Vec<Cell>> {
        let cell = |is_point, value: Scalar| Cell { is_point, shown: value.to_expr(), value };
        let (mut cells, mut inside) = (vec![cell(true, 0.into())], Scalar::from(1));
        if let [low, middle, high] = &self.amplitudes.iter().map(|amplitude| &amplitude[0]).collect_vec()[..] {
            let mu = self.polynomial.mu(1, [0, 2])?;
            let rest = Scalar::from(1) - &mu;
            let degree = Scalar::from(middle.0.clone()) - rest.scale(&low.0) - mu.scale(&high.0);
            if !degree.is_zero()? {
                let bound = radius(&mu)? * low.1.abs()?.power(&rest)? * high.1.abs()?.power(&mu)?;
                let threshold = bound.div(&middle.1.abs()?)?.power(&degree.inverse()?)?;
                inside = threshold.scale(&2.into());
                cells.extend([cell(false, threshold.half()), cell(true, threshold)]);
            }
        }
        cells.push(cell(false, inside));
        Ok(cells)
    }

    /// The squares of amplitudes, up to a common power of t, if they are polynomials over Q.
    fn norms(amplitudes: &[Amplitude]) -> Result<Option<Vec<Poly>>> {
        let lowest = amplitudes.iter().flatten().map(|term| &term.0).min().cloned().unwrap_or_default();
        let mut norms = Vec::new();
        for amplitude in amplitudes {
            let mut terms = Vec::new();
            for (ours, theirs) in amplitude.iter().cartesian_product(amplitude) {
                let degree = (&ours.0 + &theirs.0 - &lowest - &lowest)
                    .to_i64()
                    .filter(|degree| *degree <= 2 * MOST_DEGREE as i64);
                let Some(degree) = degree else { return Ok(None) };
                terms.push((degree as u64, ours.1.re()? * theirs.1.re()? + ours.1.im()? * theirs.1.im()?));
            }
            norms.push(Dense::from_terms(terms)?.to_rational());
        }
        Ok(norms.into_iter().collect())
    }

    fn cells(&self, pairs: &[[usize; 2]]) -> Result<Option<Vec<Cell>>> {
        let support = self.polynomial.rational_exponents().and_then(|exponents| Support::new(&exponents));
        let norms = (Self::norms(&self.amplitudes)?, Self::norms(std::slice::from_ref(&self.denominator))?);
        let (Some(support), (Some(mut critical), Some(poles))) = (support, norms) else { return Ok(None) };
        let sizes: Vec<_> = critical.iter().map(Size::new).try_collect()?;
        let radicands = sizes.iter().filter_map(|size| size.radicand.as_ref()).fold(Vec::new(), |mut all, radicand| {
            all.extend((!all.contains(&radicand)).then_some(radicand));
            all
        });
        let height = critical.iter().filter_map(Poly::degree).max().unwrap_or(0).div_ceil(2);
        if support.degree() as f64 * height as f64 * (radicands.len() as f64).exp2() > MOST_DEGREE as f64 {
            return Ok(None);
        }
        let mut samples = between(&real_roots(&critical)?)?;
        if !self.is_real_parameter {
            samples = vec![1.into()];
        }
        let count = sizes.len();
        let of_pair =
            |pair: &[usize; 2]| faces(*pair, count).into_iter().map(|face| signs(face, *pair, count)).collect_vec();
        let at_sample = |(signs, t): (Signs, &Rational)| -> Signs {
            signs.iter().zip(&sizes).map(|(sign, size)| sign * size.rational.evaluate(t).sign() as i8).collect()
        };
        for signs in pairs.iter().flat_map(of_pair).cartesian_product(&samples).map(at_sample).unique() {
            let Some(locus) = locus(&support, &sizes, &radicands, &signs)? else { return Ok(None) };
            critical.push(locus);
        }
        critical.extend((!self.is_real_parameter).then(|| Poly::from_coefficients(&[0.into(), 1.into()])));
        let mut points = real_roots(&[critical, poles].concat())?;
        points.retain(|point| self.is_real_parameter || point.ball(32).real_sign().is_some_and(|sign| sign.is_ge()));
        let open =
            between(&points)?.into_iter().map(|t| Cell { is_point: false, value: t.clone().into(), shown: t.into() });
        let closed =
            points.iter().map(|t| Ok(Cell { is_point: true, value: Scalar::algebraic(t), shown: in_radicals(t)? }));
        let cells = open.interleave(closed.collect::<Result<Vec<_>>>()?);
        Ok(Some(cells.skip(usize::from(!self.is_real_parameter)).collect()))
    }

    /// The coefficients in a cell, up to their phases, unless one is infinite there.
    fn coefficients(&self, cell: &Cell) -> Result<Option<Vec<Scalar>>> {
        let mut coefficients = Vec::new();
        for amplitude in self.amplitudes.iter().chain([&self.denominator]) {
            let mut sum = Scalar::default();
            for (exponent, coefficient) in amplitude {
                if cell.value.is_plainly_zero() && exponent.sign().is_lt() {
                    return Ok(None);
                }
                sum = sum + coefficient * cell.value.pow(Exponent::from_rational(exponent)?)?;
            }
            coefficients.push(if sum.is_zero()? { Scalar::default() } else { sum });
        }
        Ok(coefficients.pop_if(|denominator| !denominator.is_plainly_zero()).map(|_| coefficients))
    }

    /// For each cell, the places of the terms that are not zero there, and the pairs that converge.
    pub fn series_by_cell(&self, pairs: &[[usize; 2]]) -> Result<Vec<SeriesInCell>> {
        let mut by_cell = vec![SeriesInCell::default(); self.cells.len()];
        for index in (0..self.cells.len()).sorted_by_key(|index| self.cells[*index].is_point) {
            let Some(coefficients) = self.coefficients(&self.cells[index])? else { continue };
            let present = coefficients.iter().positions(|coefficient| !coefficient.is_plainly_zero()).collect_vec();
            let term = |&place: &usize| Term {
                coefficient: coefficients[place].clone(),
                ..self.polynomial.terms[place].clone()
            };
            let (terms, mut convergent) = (present.iter().map(term).collect_vec(), Vec::new());
            for pair in pairs {
                budget::poll()?;
                let beside = [index.wrapping_sub(1), index + 1].into_iter().filter_map(|other| by_cell.get(other));
                let is_limit =
                    self.cells[index].is_point && beside.into_iter().any(|series| series.convergent.contains(pair));
                let converges = match pair.map(|place| present.iter().position(|other| *other == place)) {
                    // The domain is closed.
                    [Some(p), Some(q)] => is_limit || failed_face(&terms, [p, q])?.is_none(),
                    // No term is left below x^q, and the roots have gone to 0.
                    [None, Some(0)] => is_limit,
                    _ => false,
                };
                convergent.extend(converges.then_some(*pair));
            }
            by_cell[index] = SeriesInCell { present, convergent };
        }
        Ok(by_cell)
    }

    /// The union of the cells that are marked.
    pub fn union(&self, marks: impl Iterator<Item = bool>) -> Result<Intervals> {
        let end = |inner: usize, outer: usize| {
            let is_included = self.cells[inner].is_point;
            let cell = self.cells.get(if is_included { inner } else { outer })?;
            let approximation = cell.value.accurate_ball(Ball::bits_for(self.digits.max(16)) + 8);
            Some(approximation.map(|ball| End { value: cell.shown.clone(), approximation: ball.re(), is_included }))
        };
        let runs = marks.positions(|mark| mark).map(|index| (index, index));
        let runs = runs.coalesce(|run, next| if next.0 == run.1 + 1 { Ok((run.0, next.1)) } else { Err((run, next)) });
        let interval = |(first, last): (usize, usize)| {
            let low = end(first, first.wrapping_sub(1)).filter(|_| first > 0 || last == 0);
            Ok(Interval { low: low.transpose()?, high: end(last, last + 1).transpose()? })
        };
        let (quantity, intervals) = (self.quantity.clone(), runs.map(interval).collect::<Result<_>>()?);
        Ok(Intervals { quantity, is_real_parameter: self.is_real_parameter, intervals, digits: self.digits })
    }
}

/// The product of the degrees in x and in the parameter, past which no intervals are sought.
const MOST_DEGREE: usize = 200;

/// The terms of the polynomial that are present in a cell of the line, and the pairs whose series converge there.
#[derive(Clone, Default)]
pub(crate) struct SeriesInCell {
    pub present: Vec<usize>,
    pub convergent: Vec<[usize; 2]>,
}

/// A real algebraic number in radicals, if a power of it is rational or quadratic.
fn in_radicals(number: &Algebraic) -> Result<Expr> {
    let (minimal, exact) = (number.minimal_polynomial(), Scalar::algebraic(number));
    let stride = minimal.stride() as i64;
    let power = match &minimal.deflated().coefficients()[..] {
        _ if number.degree() == 1 => return Ok(exact.to_expr()),
        [c, b] => Scalar::from(-c.div(b)?),
        [c, b, a] => {
            let vertex = Scalar::from(-b.div(&(a + a))?);
            let offset = (&vertex * &vertex - Scalar::from(c.div(a)?)).pow(Exponent::HALF)?;
            let is_above = (exact.powi(stride)? - &vertex).constant_sign()?.is_gt();
            if is_above { vertex + offset } else { vertex - offset }
        }
        _ => return Ok(exact.to_expr()),
    };
    let size = power.abs()?.pow(Exponent::new(1, stride))?;
    Ok(if exact.constant_sign()?.is_lt() { -size } else { size }.to_expr())
}
