//! Isolated roots to every digit that is asked for, with a proof for each part that is exactly zero.

use std::cell::OnceCell;
use std::f64::consts::LOG10_2;

use branchwise_kernel::{Ball, Error, Result};
use branchwise_scalar::Scalar;
use branchwise_ultraradical::newton;

use super::Root;
use super::plan::{Group, MOST_BITS};
use crate::dense::Dense;
use crate::sparse::Sparse;

/// The real or the imaginary axis, as the multiples of a direction.
struct Axis<'a> {
    polynomial: &'a Dense,
    direction: Scalar,
    /// P(direction*y), less the factor whose roots are real or come in conjugate pairs.
    asymmetric: OnceCell<Result<Dense>>,
}

impl Axis<'_> {
    fn asymmetric(&self) -> Result<&Dense> {
        let find = || {
            let turn = |(value, exponent): (&Scalar, i64)| Ok(value * self.direction.powi(exponent % 4)?);
            let turned = Dense(self.polynomial.0.iter().zip(0..).map(turn).collect::<Result<_>>()?);
            let part =
                |part: fn(&Scalar) -> Result<Scalar>| Dense::new(turned.0.iter().map(part).collect::<Result<_>>()?);
            Ok(turned.div_rem(&part(Scalar::re)?.gcd(&part(Scalar::im)?)?)?.0)
        };
        self.asymmetric.get_or_init(find).as_ref().map_err(Clone::clone)
    }

    /// The root moved onto the axis, if its mirror image is a root and can be no other.
    fn snap(&self, roots: &[Ball], index: usize) -> Result<Option<Ball>> {
        let direction = self.direction.ball(roots[index].precision());
        let along = &roots[index] / &direction;
        if along.is_real() || !along.im().contains_zero() {
            return Ok(None);
        }
        let mirror = along.conj() * &direction;
        let is_alone = roots.iter().enumerate().all(|(other, root)| other == index || !root.overlaps(&mirror));
        let is_mirrored = !self.asymmetric()?.balls(along.precision())?.taylor(&along, 1)[0].contains_zero();
        Ok((is_alone && is_mirrored).then(|| along.re() * direction))
    }
}

/// The radius of a group's radical circle.
fn radius(exact: &Dense, polynomial: &Sparse, group: &Group) -> Result<Ball> {
    let ([p, q], precision) = (group.pair.map(|exponent| exponent as usize), polynomial.precision());
    let ratio = if group.centre.is_plainly_zero() {
        exact.0[p].ball(precision) / exact.0[q].ball(precision)
    } else {
        let taylor = polynomial.taylor(&group.centre.ball(precision), q + 1);
        if p == 0 && taylor[0].contains_zero() && exact.evaluate(&group.centre)?.is_zero()? {
            return Ok(Ball::zero(precision));
        }
        &taylor[p] / &taylor[q]
    };
    Ok((ratio.abs().log() / Ball::from_i64((q - p) as i64, 64)).exp())
}

/// Each group, with its radius and its roots to this many digits. They are simple roots of `exact`, and
/// all the roots of its factor.
pub(super) fn polish(
    exact: &Dense,
    factor: &Dense,
    groups: Vec<Group>,
    digits: u32,
) -> Result<Vec<(Group, Ball, Vec<Root>)>> {
    let bits = Ball::bits_for(digits);
    let is_done =
        |ball: &Ball| [ball.re(), ball.im()].iter().all(|part| part.is_finite() && part.accuracy() >= bits.into());
    let axes =
        [1.into(), Scalar::i()].map(|direction| Axis { polynomial: factor, direction, asymmetric: OnceCell::new() });
    let mut values: Vec<_> = groups.iter().flat_map(|group| &group.roots).map(|root| root.value.clone()).collect();
    let owners = groups.iter().enumerate().flat_map(|(index, group)| std::iter::repeat_n(index, group.roots.len()));
    let mut radii = vec![Ball::zero(2).inverse(); groups.len()];
    let mut precision = values.iter().map(Ball::precision).fold(bits + 32, u32::max);
    while !values.iter().chain(&radii).all(is_done) {
        if precision > 4 * bits + MOST_BITS {
            return Err(Error::undecided(format!(
                "one part of a root is too small to find with {MOST_BITS} bits to spare"
            )));
        }
        let polynomial = exact.balls(precision)?;
        for (slot, group) in radii.iter_mut().zip(&groups).filter(|entry| !is_done(entry.0)) {
            *slot = radius(exact, &polynomial, group)?;
        }
        for (value, owner) in values.iter_mut().zip(owners.clone()).filter(|entry| !is_done(entry.0)) {
            *value = match radii[owner].is_zero() {
                true => groups[owner].centre.ball(precision),
                false => newton::narrow(&polynomial.function(), value.clone().with_precision(precision))?,
            };
        }
        for (index, axis) in (0..values.len()).flat_map(|index| axes.iter().map(move |axis| (index, axis))) {
            if let Some(snapped) = axis.snap(&values, index)? {
                values[index] = snapped;
            }
        }
        precision *= 2;
    }
    let mut values = values.into_iter();
    let finish = |(group, radius): (Group, Ball)| {
        let roots = group.roots.iter().zip(values.by_ref()).map(|(found, value)| {
            let right_bits = value.magnitude() - 1 - (&value - &found.start).magnitude();
            let digits_from_series = (right_bits as f64 * LOG10_2).clamp(0.0, 16.0) as u32;
            Root { value, radical: found.radical.clone(), levels: found.levels, digits_from_series }
        });
        let roots = roots.collect();
        (group, radius, roots)
    };
    Ok(groups.into_iter().zip(radii).map(finish).collect())
}
