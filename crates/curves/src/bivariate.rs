//! Sparse polynomials in z and w over a number field.

use std::collections::BTreeMap;

use branchwise_kernel::field::{Field, one};
use branchwise_kernel::{MPoly, Poly, Rational, Result, budget};

/// The places of the variables in a pair of exponents.
pub(crate) const W: usize = 0;
pub(crate) const Z: usize = 1;

/// The non-zero coefficients, by their powers of w and z.
#[derive(Clone, Default)]
pub(crate) struct Bivariate(pub BTreeMap<[usize; 2], Poly>);

/// For each power of w, the dense polynomial in z that multiplies it.
pub(crate) type Rows = Vec<Vec<Poly>>;

impl Bivariate {
    /// Reads a polynomial in w, z and further variables that have these values.
    pub fn read(field: &Field, polynomial: &MPoly, values: &[Poly]) -> Result<Self> {
        let terms = field.substitute(polynomial, 2, values)?.into_iter();
        Ok(Self(terms.map(|(powers, element)| ([powers[W] as usize, powers[Z] as usize], element)).collect()))
    }

    /// The polynomial over Q in w, z and the field's generators.
    pub fn lift(&self, field: &Field) -> MPoly {
        field.lift(self.0.iter().map(|(powers, element)| (*powers, element)))
    }

    pub fn degree(&self, variable: usize) -> usize {
        self.0.keys().map(|powers| powers[variable]).max().unwrap_or(0)
    }

    pub fn rows(&self) -> Rows {
        let mut rows = vec![Vec::new(); self.degree(W) + 1];
        for (powers, element) in &self.0 {
            rows[powers[W]].resize(powers[Z], Poly::default());
            rows[powers[W]].push(element.clone());
        }
        rows
    }

    fn from_rows(rows: Rows) -> Self {
        let row = |(j, row): (usize, Vec<Poly>)| row.into_iter().enumerate().map(move |(i, element)| ([j, i], element));
        Self(rows.into_iter().enumerate().flat_map(row).filter(|term| !term.1.is_zero()).collect())
    }

    /// z^d f(1/z, w).
    pub fn inverted(&self) -> Self {
        let degree = self.degree(Z);
        Self(self.0.iter().map(|(&[j, i], element)| ([j, degree - i], element.clone())).collect())
    }

    /// The polynomial with `offset` added to one variable.
    pub fn shifted(&self, field: &Field, variable: usize, offset: &Poly) -> Result<Self> {
        if offset.is_zero() {
            return Ok(self.clone());
        }
        let degree = self.degree(variable);
        budget::require_bits((degree as f64).powi(2) * (offset.height_bits() * field.degree() as u64) as f64)?;
        let mut powers = vec![one()];
        (0..degree).for_each(|k| powers.push(field.mul(&powers[k], offset)));
        let mut terms = BTreeMap::<_, Poly>::new();
        for (&(mut place), element) in &self.0 {
            budget::poll()?;
            let (n, mut binomial) = (place[variable], Rational::from(1));
            for (k, power) in powers[..=n].iter().enumerate() {
                place[variable] = n - k;
                let sum = terms.entry(place).or_default();
                *sum = &*sum + field.mul(element, power).scale(&binomial);
                binomial = binomial * Rational::ratio((n - k) as i64, k as i64 + 1);
            }
        }
        terms.retain(|_, element| !element.is_zero());
        Ok(Self(terms))
    }

    /// The polynomial without its factors in z alone.
    pub fn primitive(&self, field: &Field) -> Result<Self> {
        Ok(Self::from_rows(primitive(field, self.rows())?))
    }

    /// The product of the distinct factors of a primitive polynomial.
    pub fn square_free(&self, field: &Field) -> Result<Self> {
        let rows = self.rows();
        // One square-free fibre of full degree settles the usual case.
        for point in [2, -3, 7].map(Rational::from) {
            let at_point = |row: &Vec<Poly>| row.iter().rev().fold(Poly::default(), |sum, c| sum.scale(&point) + c);
            let fibre: Vec<_> = rows.iter().map(at_point).collect();
            if !fibre[rows.len() - 1].is_zero() && field.gcd(&fibre, &field.derivative(&fibre))?.len() == 1 {
                return Ok(self.clone());
            }
        }
        if field.degree() == 1 {
            return Self::read(field, &self.lift(field).square_free_part()?, &[]);
        }
        let by_w = (1..).zip(&rows[1..]).map(|(j, row)| field.scale(row, &Poly::constant(j.into())));
        let (mut common, mut next) = (rows.clone(), by_w.collect::<Rows>());
        while !next.is_empty() {
            let remainder = primitive(field, pseudo_div_rem(field, common, &next)?.1)?;
            common = std::mem::replace(&mut next, remainder);
        }
        Ok(Self::from_rows(primitive(field, pseudo_div_rem(field, rows, &common)?.0)?))
    }
}

fn primitive(field: &Field, rows: Rows) -> Result<Rows> {
    let mut by_length: Vec<_> = rows.iter().filter(|row| !row.is_empty()).collect();
    by_length.sort_by_key(|row| row.len());
    let Some(&shortest) = by_length.first() else { return Ok(rows) };
    let content = by_length[1..].iter().try_fold(shortest.clone(), |gcd, row| field.gcd(&gcd, row))?;
    rows.iter().map(|row| Ok(field.div_rem(row, &content)?.0)).collect()
}

/// The quotient and remainder in w, both times a power of the divisor's leading coefficient.
fn pseudo_div_rem(field: &Field, mut rest: Rows, divisor: &Rows) -> Result<(Rows, Rows)> {
    let (leading, mut quotient) = (&divisor[divisor.len() - 1], Rows::new());
    while let Some(offset) = rest.len().checked_sub(divisor.len()) {
        let top = rest.pop().unwrap_or_default();
        for row in rest.iter_mut().chain(&mut quotient) {
            *row = field.product(row, leading)?;
        }
        for (row, subtrahend) in rest[offset..].iter_mut().zip(divisor) {
            *row = field.difference(row, &field.product(&top, subtrahend)?);
        }
        quotient.insert(0, top);
    }
    rest.truncate(rest.iter().rposition(|row| !row.is_empty()).map_or(0, |last| last + 1));
    Ok((quotient, rest))
}
