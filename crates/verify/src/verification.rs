//! What the test found.

use branchwise_expr::Expr;
use branchwise_kernel::{Ball, Rational};

/// The worst comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    Wrong,
    Undecided,
    Right,
}

/// The comparison in one direction, or at the point itself.
#[derive(Clone, Debug)]
pub struct Sample {
    /// The angle of z - z0, or of z at infinity, in terms of the distance r. The point itself has none.
    pub angle: Option<Expr>,
    /// The values given to parameters.
    pub parameters: Vec<(String, Expr)>,
    /// The error is about r to this power: infinite if it is too small to measure, and negative infinite if it
    /// outgrows every power. It is not a number if nothing was measured.
    pub error_order: f64,
    pub verdict: Verdict,
    pub function: Ball,
    /// Nothing where the series has no value.
    pub series: Option<Ball>,
}

#[derive(Clone, Debug)]
pub struct Verification {
    /// An expansion on several scales has none.
    pub order: Option<Rational>,
    /// For each choice of parameters: the directions by rising angle of the base, and then the point.
    pub samples: Vec<Sample>,
}

impl Verification {
    pub fn verdict(&self) -> Verdict {
        self.samples.iter().map(|sample| sample.verdict).min().unwrap_or(Verdict::Undecided)
    }

    /// The first direction in which the error is greatest.
    pub fn worst(&self) -> Option<&Sample> {
        // Orders that differ only by rounding are a tie.
        let order = |sample: &Sample| (sample.error_order * 1e9).round() + 0.0;
        self.samples
            .iter()
            .filter(|sample| sample.angle.is_some())
            .min_by(|a, b| a.verdict.cmp(&b.verdict).then(order(a).total_cmp(&order(b))))
    }
}
