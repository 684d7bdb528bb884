//! Exponentials, sines and cosines of a series whose derivatives at 0 are whole numbers.
//!
//! Such series (Hurwitz's; the exponential generating functions of counting) are closed under these functions. So
//! Leibniz's rule, applied to y' = h'*y, gives each derivative in whole numbers: no fraction is ever reduced, and the
//! numbers start short.

use flint3_sys::*;

use crate::modular::Function;
use crate::{Integer, Poly, Result, budget, trial};

impl Poly {
    /// The derivatives at 0 below this order, if they are whole.
    fn whole_derivatives(&self, length: usize) -> Result<Option<Vec<Integer>>> {
        let (mut factorial, mut derivatives) = (Integer::from(1), Vec::new());
        for (numerator, next) in self.numerators().iter().take(length).zip(1..) {
            let (derivative, remainder) = (numerator * &factorial).div_rem(self.denominator())?;
            if !remainder.is_zero() {
                return Ok(None);
            }
            derivatives.push(derivative);
            factorial = factorial * Integer::from(next);
        }
        Ok(Some(derivatives))
    }

    /// The polynomial with these derivatives at 0.
    fn from_derivatives(derivatives: &[Integer]) -> Self {
        let (mut out, mut weight, mut numerator) = (Self::default(), Integer::from(1), Integer::default());
        // SAFETY: initialised structs. Each numerator is written within the length that was fitted, and the
        // denominator is a positive factorial.
        unsafe {
            fmpq_poly_fit_length(&mut out.0, derivatives.len() as slong);
            for (degree, derivative) in derivatives.iter().enumerate().rev() {
                fmpz_mul(&mut numerator.0, &derivative.0, &weight.0);
                fmpz_swap(out.0.coeffs.add(degree), &mut numerator.0);
                fmpz_mul_ui(&raw mut weight.0, &raw const weight.0, degree.max(1) as ulong);
            }
            fmpz_set(out.0.den.as_mut_ptr(), &weight.0);
            _fmpq_poly_set_length(&mut out.0, derivatives.len() as slong);
            _fmpq_poly_normalise(&mut out.0);
            fmpq_poly_canonicalise(&mut out.0);
        }
        out
    }

    /// The function of this series, whose constant term is 0, if the method applies to both.
    pub fn by_whole_derivatives(&self, function: &Function, length: usize) -> Result<Option<Self>> {
        // The derivative of each unknown is h' times the next one, round a circle; and that of the last has this sign.
        let (starts, is_negated, wanted): (&[i64], _, _) = match function {
            Function::Exp => (&[1], false, 0),
            Function::Sin | Function::Cos => (&[0, 1], true, usize::from(matches!(function, Function::Cos))),
            Function::Sinh | Function::Cosh => (&[0, 1], false, usize::from(matches!(function, Function::Cosh))),
            _ => return Ok(None),
        };
        let Some(h) = self.whole_derivatives(length)? else { return Ok(None) };
        let rate = h.iter().zip(0..).map(|(it, k)| it.bits() as f64 / f64::from(k).max(1.0)).fold(0.0, f64::max);
        let bits = (length * length) as f64 * (rate + (length as f64).log2());
        trial::admit(|| bits);
        budget::require_bits(bits)?;
        let mut unknowns: Vec<_> = starts.iter().map(|start| vec![Integer::from(*start)]).collect();
        let (mut binomials, mut weight) = (vec![Integer::from(1)], Integer::default());
        for n in 1..length {
            budget::poll()?;
            let mut sums = vec![Integer::default(); starts.len()];
            for (k, slope) in h.iter().enumerate().take(n + 1).skip(1).filter(|term| !term.1.is_zero()) {
                // SAFETY: initialised integers, and distinct outputs.
                unsafe {
                    fmpz_mul(&mut weight.0, &slope.0, &binomials[k - 1].0);
                    for (place, sum) in sums.iter_mut().enumerate() {
                        fmpz_addmul(&mut sum.0, &weight.0, &unknowns[(place + 1) % starts.len()][n - k].0);
                    }
                }
            }
            for (place, sum) in sums.into_iter().enumerate() {
                unknowns[place].push(if is_negated && place + 1 == starts.len() { -sum } else { sum });
            }
            binomials.push(Integer::default());
            for k in (1..=n).rev() {
                let (lower, upper) = binomials.split_at_mut(k);
                // SAFETY: initialised integers, and FLINT allows the output to be an operand.
                unsafe { fmpz_add(&raw mut upper[0].0, &raw const upper[0].0, &lower[k - 1].0) };
            }
        }
        Ok(Some(Self::from_derivatives(&unknowns[wanted])))
    }
}
