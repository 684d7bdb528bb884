//! Partial sums of the multiparameter series, level by level, in doubles.
//!
//! Level t holds the terms of total degree t in the z_j (Mane (2.13)), so it is the coefficient of s^t in
//! the solution of f = 1 + s sum z_j f^mu_j. That gives n levels of k parameters in k n^2 operations,
//! where the terms one by one number about n^k.

use num_complex::Complex64;

/// The depths at which a partial sum is tried as the start of a refinement.
pub const DEPTHS: [usize; 4] = [8, 32, 128, 512];

/// The first `count` levels of log B(mu; 1; z), from (mu_j, z_j).
pub fn of_logarithm(parameters: &[(Complex64, Complex64)], count: usize) -> Vec<Complex64> {
    let (mut function, mut logarithm) = (vec![Complex64::ONE], vec![Complex64::ZERO]);
    let mut powers = vec![vec![Complex64::ONE]; parameters.len()];
    for level in 1..count {
        let next: Complex64 = parameters.iter().zip(&powers).map(|((_, z), power)| z * power[level - 1]).sum();
        logarithm.push(next - next_of_exponential(&logarithm, &function));
        function.push(next);
        for ((mu, _), power) in parameters.iter().zip(&mut powers) {
            power.push(mu * next_of_exponential(&logarithm, power));
        }
    }
    logarithm
}

/// The sum of the first `count` levels of B(mu; r; z).
pub fn partial_sum(parameters: &[(Complex64, Complex64)], r: f64, count: usize) -> Complex64 {
    let (logarithm, mut power) = (of_logarithm(parameters, count), vec![Complex64::ONE]);
    for _ in 1..count {
        power.push(r * next_of_exponential(&logarithm, &power));
    }
    power.iter().sum()
}

/// The next coefficient of e = exp(w), by e' = w' e. Coefficients of w that are not given count as zero.
fn next_of_exponential(w: &[Complex64], e: &[Complex64]) -> Complex64 {
    let n = e.len();
    w.iter().enumerate().take(n + 1).skip(1).map(|(k, w_k)| k as f64 * w_k * e[n - k]).sum::<Complex64>() / n as f64
}
