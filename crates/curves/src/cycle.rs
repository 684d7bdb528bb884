//! One cycle of sheets: a class of conjugate cycles with one embedding of its field.

use std::sync::Arc;

use branchwise_kernel::{Ball, Rational, Result};

use crate::balls::{evaluate, is_less};
use crate::bivariate::{W, Z};
use crate::embedding::Embedding;
use crate::polygon::{Class, classes};
use crate::{Curve, Point};

pub(crate) struct Cycle {
    pub class: Arc<Class>,
    pub embedding: Embedding,
}

/// The cycles at a point. Those of one class are next to each other.
pub(crate) fn cycles(curve: &Curve, centre: &Point) -> Result<Vec<Cycle>> {
    let (ground, classes) = classes(curve, centre)?;
    let mut cycles = Vec::new();
    for class in classes.into_iter().map(Arc::new) {
        let embeddings = ground.extensions(&class.field)?;
        cycles.extend(embeddings.into_iter().map(|embedding| Cycle { class: class.clone(), embedding }));
    }
    Ok(cycles)
}

impl Cycle {
    /// A ball that holds one of the cycle's values at z - z0 = `t`, if `t` is small enough for Rouché's theorem.
    pub fn enclosure(&self, t: &Ball) -> Option<Ball> {
        let (class, precision) = (&self.class, t.precision());
        let values = self.embedding.values(precision);
        // Any root will do, so take one whose cut is far away.
        let (power, index) = (t / values.of(&class.scale), Rational::ratio(1, class.ramification as i64));
        let index = Ball::from_rational(&index, precision);
        let parameter = match power.real_sign().is_some_and(std::cmp::Ordering::is_lt) {
            true => (-power).pow(&index) * index.exp_pi_i(),
            false => power.pow(&index),
        };
        let (size, mut linear) = (parameter.abs(), Ball::zero(precision));
        let mut bounds = vec![Ball::zero(precision); class.rest.degree(W) + 1];
        for (powers, element) in &class.rest.0 {
            let bound = values.of(element).abs() * size.powi(powers[Z] as i64);
            let sum = if *powers == [1, 0] { &mut linear } else { &mut bounds[powers[W]] };
            *sum = &*sum + bound;
        }
        // On |Y| = reach the term in Y alone outweighs the others, for this T and every smaller one.
        let reach = bounds[0].mul_2exp(1) / &linear;
        let head = class.head.iter().map(|(k, element)| values.of(element) * parameter.powi(*k));
        let error = values.of(&class.gain) * size.powi(class.offset) * &reach;
        is_less(&evaluate(&bounds[1..], &reach), &linear.mul_2exp(-1))
            .then(|| head.fold(Ball::zero(precision), |sum, term| sum + term).widened(&error))
    }
}
