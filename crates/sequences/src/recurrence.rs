//! Linear recurrences with polynomial coefficients, as operators.

use std::collections::BTreeMap;

use branchwise_kernel::Result;
use branchwise_scalar::Scalar;
use itertools::Itertools;

use crate::linear::first_relation;
use crate::polynomial::{Polynomial, common_step};

/// The sum of p_j(n)*a(n + j) is 0. Neither the first p_j nor the last is zero.
#[derive(Clone, Debug)]
pub struct Recurrence(Vec<Polynomial>);

impl Recurrence {
    /// The recurrence without its zero ends, and the number of steps by which that moves n. Not all p_j are zero.
    pub fn new(mut polynomials: Vec<Polynomial>) -> (Self, i64) {
        while polynomials.pop_if(|last| last.is_zero()).is_some() {}
        let skipped = polynomials.iter().take_while(|it| it.is_zero()).count();
        debug_assert!(skipped < polynomials.len());
        (Self(polynomials[skipped..].iter().map(|it| it.shifted(-(skipped as i64))).collect()), skipped as i64)
    }

    /// That of the coefficients of each solution of a differential equation. It holds for every n.
    pub fn of_equation(equation: &[Polynomial]) -> Self {
        // x^d times the i-th derivative takes x^e to e(e - 1)...(e - i + 1) x^(e + d - i).
        let mut by_shift = BTreeMap::<i64, Polynomial>::new();
        for (i, polynomial) in equation.iter().enumerate() {
            let falling = Polynomial::falling(i);
            for (d, coefficient) in (0..).zip(polynomial.coefficients()).filter(|term| !term.1.is_plainly_zero()) {
                let sum = by_shift.entry(i as i64 - d).or_default();
                *sum = &*sum + falling.scale(coefficient);
            }
        }
        let (first, last) = by_shift.keys().copied().minmax().into_option().unwrap_or_default();
        Self::new(
            (first..=last).map(|shift| by_shift.remove(&shift).unwrap_or_default().shifted(shift - first)).collect(),
        )
        .0
    }

    pub fn polynomials(&self) -> &[Polynomial] {
        &self.0
    }

    pub fn order(&self) -> usize {
        self.0.len() - 1
    }

    pub fn degree(&self) -> usize {
        self.0.iter().map(Polynomial::degree).max().unwrap_or(0)
    }

    pub fn leading(&self) -> &Polynomial {
        &self.0[self.order()]
    }

    pub fn is_over_q(&self) -> bool {
        self.0.iter().all(|it| it.over_q().is_some())
    }

    /// Terms whose indices differ by no multiple of this do not interact.
    pub fn stride(&self) -> usize {
        common_step(self.0.iter().positions(|it| !it.is_zero())).max(1)
    }

    /// The left side at n, for the terms from a(n) on. Those that are not given count as 0.
    pub fn applied(&self, n: i64, terms: &[Scalar]) -> Scalar {
        let pairs = self.0.iter().zip(terms).filter(|pair| !pair.0.is_zero() && !pair.1.is_plainly_zero());
        Scalar::sum(pairs.map(|(polynomial, term)| polynomial.at(n) * term))
    }

    /// The recurrence in lowest terms, and a bound on the n at which it may not hold where this one does.
    pub fn reduced(mut self) -> Result<(Self, Option<i64>)> {
        let common = Polynomial::remove_common_factor(&mut self.0)?;
        Polynomial::make_primitive(&mut self.0)?;
        Ok((self, common.root_bound()?))
    }

    /// The operator whose right factors are the adjoints of this one's left factors.
    pub fn adjoint(&self) -> Self {
        Self((0..).zip(self.0.iter().rev()).map(|(j, polynomial)| polynomial.shifted(j)).collect())
    }

    /// The p_k for which the sum of p_k(n)*b(n + k*step) is 0, where b(n) is the sum of `operator[j](n)*a(n + j)`. It holds
    /// from any n on at which this recurrence fixes all further terms.
    pub fn of_image(&self, operator: &[Polynomial], step: usize) -> Result<Vec<Polynomial>> {
        // Each vector gives a combination of a(n), ..., a(n + order - 1), over a denominator.
        let order = self.order();
        let (mut vector, mut denominator) = (operator.to_vec(), Polynomial::one());
        vector.resize(order, Polynomial::default());
        debug_assert!(operator.len() <= order);
        let mut vectors = Vec::new();
        for _ in 0..=order {
            vectors.push((vector.clone(), denominator.clone()));
            for _ in 0..if vectors.len() > order { 0 } else { step } {
                vector = [Polynomial::default()].into_iter().chain(vector.iter().map(|it| it.shifted(1))).collect();
                denominator = denominator.shifted(1);
                if let Some(highest) = vector.pop().filter(|it| !it.is_zero()) {
                    vector =
                        vector.iter().zip(&self.0).map(|(entry, p)| entry * self.leading() - &highest * p).collect();
                    vector.push(denominator * self.leading());
                    Polynomial::remove_common_factor(&mut vector)?;
                    denominator = vector.pop().unwrap_or_default();
                }
            }
        }
        first_relation(vectors)
    }
}
