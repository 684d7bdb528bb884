//! The regular part of a branch, by Newton's iteration on power series, exactly or in balls.

use branchwise_kernel::ball_poly::BallPoly;
use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::field::Field;
use branchwise_kernel::{Ball, Integer, Poly, Rational, Result};
use itertools::Itertools;

use crate::bivariate::{W, Z};
use crate::embedding::{Embedding, Values};
use crate::polygon::Class;

/// Arithmetic on power series whose coefficients stand for elements of a field.
trait Arithmetic {
    type Series;
    fn series(&self, coefficients: &[Poly]) -> Self::Series;
    fn add(&self, left: &Self::Series, right: &Self::Series, length: usize) -> Self::Series;
    fn sub(&self, left: &Self::Series, right: &Self::Series, length: usize) -> Self::Series;
    fn mul(&self, left: &Self::Series, right: &Self::Series, length: usize) -> Result<Self::Series>;
    /// The product with T^places, without the terms of negative degree.
    fn shift(&self, series: &Self::Series, places: isize) -> Result<Self::Series>;
}

impl Arithmetic for Field {
    type Series = Poly;

    fn series(&self, coefficients: &[Poly]) -> Poly {
        self.pack(coefficients)
    }

    fn add(&self, left: &Poly, right: &Poly, length: usize) -> Poly {
        left + right.truncated(length * self.width())
    }

    fn sub(&self, left: &Poly, right: &Poly, length: usize) -> Poly {
        left - right.truncated(length * self.width())
    }

    fn mul(&self, left: &Poly, right: &Poly, length: usize) -> Result<Poly> {
        self.mul_series(left, right, length)
    }

    fn shift(&self, series: &Poly, places: isize) -> Result<Poly> {
        let distance = places.unsigned_abs() * self.width();
        if places < 0 { Ok(series.shift_down(distance)) } else { series.spread(distance, 1) }
    }
}

struct Balls {
    values: Values,
    precision: u32,
}

impl Arithmetic for Balls {
    type Series = BallPoly;

    fn series(&self, coefficients: &[Poly]) -> BallPoly {
        BallPoly::new(&self.values.of_each(coefficients), self.precision)
    }

    fn add(&self, left: &BallPoly, right: &BallPoly, length: usize) -> BallPoly {
        left.add_series(right, false, length)
    }

    fn sub(&self, left: &BallPoly, right: &BallPoly, length: usize) -> BallPoly {
        left.add_series(right, true, length)
    }

    fn mul(&self, left: &BallPoly, right: &BallPoly, length: usize) -> Result<BallPoly> {
        left.mul_series(right, length)
    }

    fn shift(&self, series: &BallPoly, places: isize) -> Result<BallPoly> {
        series.shifted(places)
    }
}

impl Class {
    /// The non-zero terms of w, by powers of T, whose exponent in z - z0 is below `order`.
    pub fn terms(&self, order: &Rational) -> Result<Vec<(i64, Poly)>> {
        let (stride, length) = self.extent(order)?;
        let tail = self.field.mul_series(&self.solve(&self.field, stride, length)?, &self.gain, length)?;
        let tail = (self.offset..).step_by(stride).zip(self.field.unpack(&tail)).filter(|term| !term.1.is_zero());
        let end = order * Rational::from(self.ramification as i64);
        Ok(self.head.iter().filter(|term| Rational::from(term.0) < end).cloned().chain(tail).collect())
    }

    /// The terms after the head, as balls.
    pub fn tail_balls(&self, embedding: &Embedding, order: &Rational, precision: u32) -> Result<Vec<(i64, Ball)>> {
        let (stride, length) = self.extent(order)?;
        let balls = Balls { values: embedding.values(precision), precision };
        let (tail, gain) = (self.solve(&balls, stride, length)?, balls.values.of(&self.gain));
        Ok((1..length).map(|k| (self.offset + (k * stride) as i64, tail.coefficient(k) * &gain)).collect())
    }

    /// Y is a series in T^stride, and this many of its terms lie below the order.
    fn extent(&self, order: &Rational) -> Result<(usize, usize)> {
        if self.rest.0.keys().all(|powers| powers[W] > 0) {
            return Ok((1, 0));
        }
        let stride = self.rest.0.keys().fold(Integer::default(), |gcd, powers| gcd.gcd(&(powers[Z] as i64).into()));
        let stride = stride.to_i64().unwrap_or(1);
        let span = order * Rational::from(self.ramification as i64) - Rational::from(self.offset);
        let length = Rational::from(-(span * Rational::ratio(-1, stride)).floor()).to_f64().max(0.0);
        budget::require(Limit::Order, length)?;
        Ok((stride as usize, length as usize))
    }

    /// Each round doubles the known terms of Y and of the reciprocal of the derivative in Y.
    fn solve<A: Arithmetic>(&self, ring: &A, stride: usize, length: usize) -> Result<A::Series> {
        let mut y = ring.series(&[]);
        if length <= 1 {
            return Ok(y);
        }
        let mut rows = vec![Vec::new(); self.rest.degree(W) + 1];
        for (powers, element) in self.rest.0.iter().filter(|term| term.0[Z] / stride < length) {
            rows[powers[W]].resize(powers[Z] / stride, Poly::default());
            rows[powers[W]].push(element.clone());
        }
        let mut reciprocal = ring.series(&[self.field.inverse(&rows[1][0])?]);
        let times = |j: i64, row: &Vec<Poly>| ring.series(&self.field.scale(row, &Poly::constant(j.into())));
        let derivative = (1..).zip(&rows[1..]).map(|(j, row)| times(j, row)).collect_vec();
        let function = rows.iter().map(|row| ring.series(row)).collect_vec();
        // Y vanishes with T, so the coefficient of Y^j matters to j terms fewer.
        let at = |rows: &[A::Series], y: &A::Series, length: usize| {
            let horner = |sum, (j, row)| Ok(ring.add(&ring.mul(&sum, y, length - j)?, row, length - j));
            rows.iter().enumerate().take(length).rev().try_fold(ring.series(&[]), horner)
        };
        let lengths = std::iter::successors(Some(length), |&n| (n > 1).then(|| n.div_ceil(2))).collect_vec();
        for (&known, &next) in lengths.iter().rev().tuple_windows() {
            // An error is zero in its first `known` terms, but for the 1 in a product with the reciprocal.
            let corrected = |series: &A::Series, error: Result<A::Series>, reciprocal: &A::Series| {
                let correction = ring.mul(&ring.shift(&error?, -(known as isize))?, reciprocal, next - known)?;
                Ok::<_, branchwise_kernel::Error>(ring.sub(series, &ring.shift(&correction, known as isize)?, next))
            };
            y = corrected(&y, at(&function, &y, next), &reciprocal)?;
            if next < length {
                let product = ring.mul(&at(&derivative, &y, next)?, &reciprocal, next);
                reciprocal = corrected(&reciprocal, product, &reciprocal)?;
            }
        }
        Ok(y)
    }
}
