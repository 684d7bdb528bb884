//! Taylor coefficients from a linear differential equation, at an ordinary point.

use branchwise_expr::{Expr, Function, Kind};
use branchwise_kernel::{Error, Integer, Rational, budget};
use branchwise_scalar::Scalar;
use branchwise_series::Room;

use crate::engine::{Engine, Step};

const STEP: &str = "\0_step";

/// k*(k - 1)*..., with `count` factors.
fn falling(k: usize, count: usize) -> Rational {
    (0..count).fold(1.into(), |product: Rational, j| product * Rational::from(k as i64 - j as i64))
}

impl Engine<'_> {
    /// The first coefficients of a function round the point that is its last argument. The sum of
    /// p_i*f^(i) is 0, for the polynomials that `equation` gives.
    pub fn solve_equation(
        &mut self,
        function: &Function,
        equation: fn(&[Expr]) -> Vec<Expr>,
        arguments: &[Expr],
        count: usize,
    ) -> Step<Vec<Scalar>> {
        let mut moved = arguments.to_vec();
        moved.last_mut().into_iter().for_each(|point| *point = &*point + Expr::symbol(STEP));
        let step = self.reader.read(&Expr::symbol(STEP))?;
        let mut polynomials = Vec::new();
        for polynomial in equation(&moved) {
            let polynomial = self.reader.read(&polynomial)?.coefficients_in(&step);
            polynomials.push(polynomial.ok_or_else(|| Error::invalid(format!("{STEP} cannot be a parameter")))?);
        }
        let rank = polynomials.len() - 1;

        let (mut derivative, mut coefficients) = (Expr::new(Kind::Call(function.clone(), moved)), Vec::new());
        for k in 0..rank.min(count) {
            let value = self.reader.read(&derivative.substitute(&[(STEP, 0.into())]))?;
            coefficients.push(value.scale(&Rational::from(Integer::factorial(k as u64)?).inverse()?));
            derivative = derivative.derivative(STEP)?;
        }
        let (scale, mut room) = (-polynomials[rank][0].inverse()?, Room::default());
        for k in rank..count {
            budget::poll()?;
            // The terms in step^(k - rank), of which only the last holds the k-th coefficient.
            let mut terms = Vec::new();
            for (i, polynomial) in polynomials.iter().enumerate() {
                for (j, factor) in polynomial.iter().enumerate() {
                    if let Some(at) = (k + i).checked_sub(rank + j).filter(|at| *at < k) {
                        terms.push((factor.scale(&falling(at, i)), &coefficients[at]));
                    }
                }
            }
            let sum = Scalar::dot(terms.iter().map(|term| (&term.0, term.1)));
            coefficients.push(room.admit((sum * &scale).scale(&falling(k, rank).inverse()?))?);
        }
        Ok(coefficients)
    }
}
