//! Algebraic numbers: a minimal polynomial, and a ball that isolates one root of it.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

use flint3_sys::*;

use crate::{Ball, Poly, Rational, trial};

owned! {
    /// An algebraic number. Its order is arbitrary but total: by minimal polynomial, then by position.
    Algebraic(qqbar_struct): qqbar_init, qqbar_clear, qqbar_set
}

impl Algebraic {
    /// The roots, each as often as its multiplicity. A constant has none.
    pub fn roots(polynomial: &Poly) -> Vec<Self> {
        trial::leave();
        let mut roots = vec![Self::default(); polynomial.degree().unwrap_or(0)];
        if !roots.is_empty() {
            // SAFETY: the polynomial is not constant, and there is an initialised slot for each root.
            unsafe { qqbar_roots_fmpq_poly(roots.as_mut_ptr().cast(), &polynomial.0, 0) };
        }
        roots
    }

    /// A number of small degree and height that seems to lie in a narrow ball. This proves nothing.
    pub fn guess(value: &Ball, most_degree: usize, most_bits: u32) -> Option<Self> {
        trial::leave();
        let (mut out, degree) = (Self::default(), most_degree.max(1) as i64);
        // SAFETY: initialised structs, a finite ball, and positive bounds.
        let is_found = value.is_finite()
            && unsafe { qqbar_guess(&mut out.0, &value.raw.0, degree, most_bits.max(1).into(), 0, value.precision) }
                != 0;
        is_found.then_some(out)
    }

    /// The minimal polynomial, primitive over Z.
    pub fn minimal_polynomial(&self) -> Poly {
        Poly::from_raw_integers(&self.0.poly)
    }

    pub fn degree(&self) -> usize {
        self.0.poly.length as usize - 1
    }

    pub fn to_rational(&self) -> Option<Rational> {
        let mut out = Rational::default();
        (self.degree() == 1).then(|| {
            // SAFETY: the number is rational.
            unsafe { qqbar_get_fmpq(&mut out.0, &self.0) };
            out
        })
    }

    /// A ball in which each part is exactly zero or has the given precision.
    pub fn ball(&self, precision: u32) -> Ball {
        trial::leave();
        let mut out = Ball::zero(precision);
        let (ball, precision) = (&raw mut out.raw.0, out.precision);
        // qqbar_get_acb would also look for dyadic parts, by arithmetic that takes seconds at degree 100.
        // SAFETY: initialised structs, and a precision of at least 2. Each enclosure isolates the root, and the
        // refinement may work in place.
        unsafe {
            if self.degree() == 1 {
                qqbar_get_acb(ball, &self.0, precision);
                return out;
            }
            let parts =
                [(&raw mut (*ball).real, qqbar_sgn_re(&self.0)), (&raw mut (*ball).imag, qqbar_sgn_im(&self.0))];
            acb_set(ball, &self.0.enclosure);
            for doubling in 0.. {
                _qqbar_enclosure_raw(ball, &self.0.poly, ball, (precision + 30) << doubling);
                parts.iter().filter(|part| part.1 == 0).for_each(|part| arb_zero(part.0));
                if parts.iter().all(|part| arb_rel_accuracy_bits(part.0) > precision + 5) {
                    break;
                }
            }
            acb_set_round(ball, ball, precision);
        }
        out
    }

    pub fn conj(&self) -> Self {
        let mut out = Self::default();
        // SAFETY: initialised, distinct structs.
        unsafe { qqbar_conj(&mut out.0, &self.0) };
        out
    }

    pub fn is_real(&self) -> bool {
        trial::leave();
        // SAFETY: reads an initialised number.
        unsafe { qqbar_is_real(&self.0) != 0 }
    }
}

impl Ord for Algebraic {
    fn cmp(&self, other: &Self) -> Ordering {
        // FLINT's order is only for distinct roots.
        if self == other {
            return Ordering::Equal;
        }
        let (ours, theirs) = (self.minimal_polynomial(), other.minimal_polynomial());
        (ours.length(), ours.numerators())
            .cmp(&(theirs.length(), theirs.numerators()))
            // SAFETY: reads initialised numbers.
            .then_with(|| unsafe { qqbar_cmp_root_order(&self.0, &other.0) }.cmp(&0))
    }
}

impl PartialOrd for Algebraic {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Algebraic {
    fn eq(&self, other: &Self) -> bool {
        trial::leave();
        // SAFETY: reads initialised numbers.
        unsafe { qqbar_equal(&self.0, &other.0) != 0 }
    }
}

impl Eq for Algebraic {}

impl Hash for Algebraic {
    fn hash<H: Hasher>(&self, state: &mut H) {
        // SAFETY: reads an initialised number.
        unsafe { qqbar_hash(&self.0) }.hash(state);
    }
}

impl fmt::Debug for Algebraic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "root of {:?} near {:?}", self.minimal_polynomial(), self.ball(53).to_f64())
    }
}
