//! One cycle of sheets: a class of conjugate cycles with one embedding of its field.

use std::sync::Arc;

use branchwise_kernel::{Ball, Result};

use crate::embedding::Embedding;
use crate::inexact::Inexact;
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
        Inexact::of(&self.class, &self.embedding.values(t.precision())).enclosure(t)
    }
}
