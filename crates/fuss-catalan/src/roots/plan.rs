//! The choice of series for the simple roots of a polynomial.

use branchwise_kernel::{Ball, Result};
use branchwise_scalar::Scalar;
use branchwise_ultraradical::growth::{self, Face, Verdict};
use branchwise_ultraradical::newton;
use itertools::Itertools;

use super::circle::{Expansion, Found};
use super::shift;
use crate::convergence::holds;
use crate::dense::Dense;
use crate::sparse::Sparse;

/// The greatest precision that is spent on telling roots apart.
pub(super) const MOST_BITS: u32 = 1 << 20;

/// Up to this degree, the polynomial is shifted exactly to the mean of its roots; and up to the second, if
/// it is dense already and the mean is a small fraction.
const MOST_CENTRED_DEGREES: [usize; 2] = [32, 500];

/// Past this precision, each attempt starts from new centres.
const MOST_RESUMED_BITS: u32 = 2048;

/// The roots that one series gave.
pub(super) struct Group {
    pub centre: Scalar,
    /// p and q.
    pub pair: [u64; 2],
    pub roots: Vec<Found>,
}

/// A polynomial in powers of x - centre, with the places of its convergent pairs.
struct Centred {
    centre: Scalar,
    shifted: Dense,
    pairs: Vec<[usize; 2]>,
}

impl Centred {
    fn new(centre: Scalar, shifted: Dense) -> Result<Self> {
        let terms = shifted.to_polynomial("x").terms;
        // A pair that cannot be decided is passed over.
        let test = |pair, face| branchwise_kernel::attempt(holds(&terms, pair, face)).map(|holds| holds == Some(true));
        let mut dominant = Vec::new();
        let rough = shifted.balls(64)?;
        let amplitudes = rough.amplitudes();
        for corner in rough.corners() {
            // Most corners are outweighed by their neighbours alone.
            let (first, last) = (corner.saturating_sub(2), (corner + 2).min(terms.len() - 1));
            let may_hold = growth::dominance(&amplitudes[first..=last], corner - first)?.verdict != Verdict::Fails;
            dominant.extend((may_hold && test([corner, corner], Face::Inner)?).then_some(corner));
        }
        let mut pairs = Vec::new();
        for (p, q) in dominant.into_iter().tuple_windows() {
            pairs.extend(test([p, q], Face::Middle)?.then_some([p, q]));
        }
        Ok(Self { centre, shifted, pairs })
    }

    fn groups(&self, polynomial: &Sparse, repeated: &mut Vec<Ball>) -> Result<Option<Vec<Group>>> {
        let (centre, shifted) = (self.centre.ball(polynomial.precision()), self.shifted.balls(polynomial.precision())?);
        let mut groups = Vec::new();
        if self.shifted.0[0].is_plainly_zero() {
            let exact = Found { value: centre.clone(), radical: centre.clone(), start: centre.clone(), levels: 1 };
            groups.push(Group { centre: self.centre.clone(), pair: [0, 1], roots: vec![exact] });
        }
        for &pair in &self.pairs {
            let Some(roots) = Expansion { polynomial, centre: &centre, shifted: &shifted, pair }.roots(repeated)?
            else {
                return Ok(None);
            };
            groups.push(Group { centre: self.centre.clone(), pair: pair.map(|place| shifted.0[place].0), roots });
        }
        Ok(Some(groups))
    }
}

/// A square-free factor, with its multiplicity and its roots.
pub(super) struct Solved {
    pub factor: Dense,
    pub multiplicity: u64,
    pub groups: Vec<Group>,
}

pub(super) struct Solver {
    unshifted: Centred,
    /// The shift that removes the second term, as in Mane's section 8.6.
    at_mean: Option<Centred>,
}

impl Solver {
    /// A solver for a polynomial whose constant term is not zero.
    pub fn new(polynomial: &Dense) -> Result<Self> {
        let (unshifted, degree) = (Centred::new(Scalar::default(), polynomial.clone())?, polynomial.degree());
        let steps: usize = unshifted.pairs.iter().map(|[p, q]| q - p).sum();
        let mean = -polynomial.0[degree - 1].div(&polynomial.0[degree].scale(&(degree as i64).into()))?;
        let count = polynomial.terms().count();
        let is_cheap = 2 * count > degree && mean.as_rational().is_some_and(|mean| mean.bits() <= 4);
        let is_of_use = steps + 1 < count && degree <= MOST_CENTRED_DEGREES[usize::from(is_cheap)];
        // A long centre would tell the reader nothing.
        let is_short = !mean.is_plainly_zero() && mean.to_expr().text_length() <= 40;
        let at_mean = (is_of_use && is_short).then(|| Centred::new(mean.clone(), polynomial.shifted(&mean)?));
        Ok(Self { unshifted, at_mean: at_mean.transpose()? })
    }

    /// Every root but the repeated ones, each in a ball that holds no other, if this many bits are enough.
    pub fn solve(&self, repeated: &[Solved], most_bits: u32) -> Result<Option<Vec<Group>>> {
        let (mut precision, mut reached) = (128, Vec::new());
        while precision <= most_bits {
            let mut known = Vec::new();
            for Solved { factor, multiplicity, groups } in repeated {
                let factor = factor.balls(precision)?;
                for root in groups.iter().flat_map(|group| &group.roots) {
                    let narrowed = newton::narrow(&factor.function(), root.value.clone().with_precision(precision))?;
                    known.extend(std::iter::repeat_n(narrowed, *multiplicity as usize));
                }
            }
            if let Some(groups) = self.attempt(&self.unshifted.shifted.balls(precision)?, known, &mut reached)? {
                return Ok(Some(groups));
            }
            precision *= 2;
        }
        Ok(None)
    }

    /// `reached` holds the centres of the last attempt.
    fn attempt(&self, polynomial: &Sparse, repeated: Vec<Ball>, reached: &mut Vec<Ball>) -> Result<Option<Vec<Group>>> {
        // The known roots that belong to no convergent series in x, and so need no seed.
        let mut spare = repeated.clone();
        let Some(mut groups) = self.unshifted.groups(polynomial, &mut spare)? else { return Ok(None) };
        let mut known = repeated.clone();
        known.extend(groups.iter().flat_map(|group| &group.roots).map(|root| root.value.clone()));
        let is_open = |[from, to]: &[usize; 2]| !self.unshifted.pairs.iter().any(|[p, q]| p <= from && to <= q);
        let edges = polynomial.corners().into_iter().tuple_windows().map(|(from, to)| [from, to]).filter(is_open);
        let mut seeds = shift::seeds(polynomial, &edges.collect_vec());
        if let Some(at_mean) = &self.at_mean {
            let Some(centred) = at_mean.groups(polynomial, &mut repeated.clone())? else { return Ok(None) };
            for mut group in centred {
                group.roots.retain(|root| !known.iter().any(|other| other.overlaps(&root.value)));
                known.extend(group.roots.iter().map(|root| root.value.clone()));
                spare.extend(group.roots.iter().map(|root| root.value.clone()));
                groups.push(group);
            }
        }
        for root in &spare {
            let distance = |seed: &Ball| (seed - root).abs().log().to_f64().0;
            if let Some(nearest) = seeds.iter().map(distance).position_min_by(f64::total_cmp) {
                seeds.swap_remove(nearest);
            }
        }
        groups.retain(|group| !group.roots.is_empty());
        if reached.len() != seeds.len()
            || polynomial.degree() < shift::LEAST_LONG_DEGREE
            || polynomial.precision() > MOST_RESUMED_BITS
        {
            *reached = seeds;
        }
        let Some(mut shifted) = shift::remaining_roots(polynomial, &known, reached)? else { return Ok(None) };
        // The roots are distinct, so this count shows that none is missing.
        if (known.len() + shifted.len()) as u64 != polynomial.degree() {
            return Ok(None);
        }
        shifted.sort_by(|left, right| left.0.cmp(&right.0));
        groups.extend(shifted.into_iter().map(|([re, im], root)| Group {
            centre: Scalar::from(re) + Scalar::i().scale(&im),
            pair: [0, 1],
            roots: vec![root],
        }));
        Ok(Some(groups))
    }
}
