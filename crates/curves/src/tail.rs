//! The regular part of a branch, by Newton's iteration on power series.

use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::{Integer, Poly, Rational, Result};
use itertools::Itertools;

use crate::bivariate::{W, Z};
use crate::polygon::Class;

impl Class {
    /// The non-zero terms of w, by powers of T, whose exponent in z - z0 is below `order`.
    pub fn terms(&self, order: &Rational) -> Result<Vec<(i64, Poly)>> {
        let end = order * Rational::from(self.ramification as i64);
        let mut terms = self.head.iter().filter(|term| Rational::from(term.0) < end).cloned().collect_vec();
        if self.rest.0.keys().all(|powers| powers[W] > 0) {
            return Ok(terms);
        }
        // Y is a series in T^stride.
        let stride = self.rest.0.keys().fold(Integer::default(), |gcd, powers| gcd.gcd(&(powers[Z] as i64).into()));
        let stride = stride.to_i64().unwrap_or(1);
        let steps = (Rational::from(self.offset) - end) * Rational::ratio(1, stride);
        let length = Rational::from(-steps.floor()).to_f64();
        budget::require(Limit::Order, length)?;
        if length > 1.0 {
            let (stride, length) = (stride as usize, length as usize);
            let tail = self.field.mul_series(&self.solve(stride, length)?, &self.gain, length)?;
            terms.extend((self.offset..).step_by(stride).zip(self.field.unpack(&tail)).filter(|it| !it.1.is_zero()));
        }
        Ok(terms)
    }

    /// Y as a packed series. Each round doubles the known terms of Y and of the reciprocal of the derivative in Y.
    fn solve(&self, stride: usize, length: usize) -> Result<Poly> {
        let (field, width) = (&self.field, self.field.width());
        let mut rows = vec![Vec::new(); self.rest.degree(W) + 1];
        for (powers, element) in self.rest.0.iter().filter(|term| term.0[Z] / stride < length) {
            rows[powers[W]].resize(powers[Z] / stride, Poly::default());
            rows[powers[W]].push(element.clone());
        }
        let (mut y, mut reciprocal) = (Poly::default(), field.inverse(&rows[1][0])?);
        let function = rows.iter().map(|row| field.pack(row)).collect_vec();
        let derivative = (1..).zip(&function[1..]).map(|(j, row)| row.scale(&j.into())).collect_vec();
        // Y vanishes with T, so the coefficient of Y^j matters to j terms fewer.
        let at = |rows: &[Poly], y: &Poly, length: usize| {
            let horner = |sum, (j, row): (usize, &Poly)| -> Result<Poly> {
                Ok(field.mul_series(&sum, y, length - j)? + row.truncated((length - j) * width))
            };
            rows.iter().enumerate().take(length).rev().try_fold(Poly::default(), horner)
        };
        let lengths = std::iter::successors(Some(length), |&n| (n > 1).then(|| n.div_ceil(2))).collect_vec();
        for (&known, &next) in lengths.iter().rev().tuple_windows() {
            // An error is zero in its first `known` terms, but for the 1 in a product with the reciprocal.
            let correction = |error: Poly, reciprocal: &Poly| {
                field.mul_series(&error.shift_down(known * width), reciprocal, next - known)?.spread(known * width, 1)
            };
            y = &y - correction(at(&function, &y, next)?, &reciprocal)?;
            if next < length {
                let product = field.mul_series(&at(&derivative, &y, next)?, &reciprocal, next)?;
                reciprocal = &reciprocal - correction(product, &reciprocal)?;
            }
        }
        Ok(y)
    }
}
