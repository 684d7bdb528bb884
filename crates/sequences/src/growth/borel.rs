//! D-finite series that diverge, or are entire, and whose coefficients are a whole power of n! times those of another.
//!
//! The degrees in the recurrence give that power. The other series is D-finite too, with a regular singular point at 0.

use branchwise_kernel::Result;
use branchwise_scalar::{Exponent, Scalar};
use itertools::Itertools;

use crate::polynomial::Polynomial;
use crate::recurrence::Recurrence;

/// The power k, unless it is 0 or not whole, and the equation of the series with the coefficients a(n)/n!^k.
pub fn transformed(equation: &[Polynomial]) -> Result<Option<(i64, Vec<Polynomial>)>> {
    let recurrence = Recurrence::of_equation(equation);
    let (rows, order) = (recurrence.polynomials(), recurrence.order());
    let slope = |j: usize| Exponent::new(rows[j].degree() as i64 - rows[order].degree() as i64, (order - j) as i64);
    let steepest = (0..order).filter(|j| !rows[*j].is_zero()).map(slope).max();
    let Some(power) = steepest.and_then(Exponent::to_integer).filter(|power| *power != 0) else { return Ok(None) };
    let mut found = Vec::<Polynomial>::new();
    for (j, row) in rows.iter().enumerate() {
        // These are (n + j)!/n!, or (n + order)!/(n + j)!. The relation still holds where n is negative.
        let steps = if power > 0 { 1..=j } else { j + 1..=order };
        let ratio = Polynomial::product(steps.map(|step| Polynomial::linear((step as i64).into())));
        let row = (row * Polynomial::product(vec![ratio; power.unsigned_abs() as usize])).shifted(-(j as i64));
        // Newton's differences write it in falling powers of x*d/dx, each of which is x^k times the k-th derivative.
        let mut values = (0..=row.degree() as i64).map(|n| row.at(n)).collect_vec();
        found.resize(found.len().max(values.len()), Polynomial::default());
        for (k, sum) in found.iter_mut().enumerate().take(values.len()) {
            *sum = &*sum + Polynomial::constant(values[0].clone()).raised(order - j + k);
            let divisor = Scalar::from(k as i64 + 1);
            values = values.iter().tuple_windows().map(|(low, high)| (high - low).div(&divisor)).try_collect()?;
        }
    }
    Polynomial::remove_common_factor(&mut found)?;
    Ok(Some((power, found)))
}
