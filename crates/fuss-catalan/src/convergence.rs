//! Whether a series converges absolutely: by the growth rate, and exactly where that is too close to call.

use branchwise_discriminant::families::{Signs, Support};
use branchwise_kernel::{Error, Result, budget};
use branchwise_scalar::Scalar;
use branchwise_ultraradical::growth::{self, Face, Verdict};
use itertools::Itertools;

use crate::dense::Dense;
use crate::polynomial::{Polynomial, Term};

/// Whether the (p, q) series of a polynomial with numerical coefficients converges absolutely.
pub fn converges(polynomial: &Polynomial, exponents: [&Scalar; 2]) -> Result<bool> {
    polynomial.require_numerical("converges", "domain")?;
    if !polynomial.has_real_exponents()? {
        return Err(Error::unsupported("converges needs real exponents"));
    }
    // With no term below x^q, the q roots of the (0, q) series are 0.
    if let Some(lowest) = polynomial.terms.first().map(|term| &term.exponent)
        && exponents.iter().any(|exponent| exponent.is_plainly_zero())
        && exponents.contains(&lowest)
        && lowest.constant_sign()?.is_gt()
    {
        return Ok(true);
    }
    Ok(failed_face(&polynomial.terms, polynomial.pair(exponents)?)?.is_none())
}

/// The signs with which the amplitudes make a polynomial that has a positive double root on this face.
pub(crate) fn signs(face: Face, [p, q]: [usize; 2], count: usize) -> Signs {
    let is_dominant = |place| (place == p && face != Face::Outer) || (place == q && face != Face::Inner);
    (0..count).map(|place| if is_dominant(place) { 1 } else { -1 }).collect()
}

/// A condition that fails, for terms with real exponents, of which p's is less than q's.
pub(crate) fn failed_face(terms: &[Term], pair: [usize; 2]) -> Result<Option<Face>> {
    // A face that plainly fails spares the exact test of another, which is slow at an algebraic point.
    let mut close = Vec::new();
    for face in [Face::Inner, Face::Outer, Face::Middle] {
        match verdict(terms, pair, face, first_precision(terms))? {
            Verdict::Fails => return Ok(Some(face)),
            Verdict::Close => close.push(face),
            Verdict::Holds => {}
        }
    }
    for face in close {
        if !holds(terms, pair, face)? {
            return Ok(Some(face));
        }
    }
    Ok(None)
}

fn first_precision(terms: &[Term]) -> u32 {
    let exponent_bits = terms.iter().map(|term| term.exponent.ball(64).magnitude()).max().unwrap_or(0);
    64 + 2 * exponent_bits.clamp(0, 1 << 16) as u32
}

/// What balls of this precision say of one condition.
fn verdict(terms: &[Term], pair: [usize; 2], face: Face, precision: u32) -> Result<Verdict> {
    let ball = |term: &Term| {
        let size = term.coefficient.accurate_ball(precision)?.with_precision(precision).abs();
        Ok(growth::Term { exponent: term.exponent.ball(precision).re(), size })
    };
    let balls: Vec<_> = terms.iter().map(ball).collect::<Result<_>>()?;
    let dominance = |end: usize| growth::dominance(&balls, pair[end]);
    match face {
        Face::Inner => Ok(dominance(0)?.verdict),
        Face::Outer => Ok(dominance(1)?.verdict),
        Face::Middle => growth::middle(&balls, pair, [&dominance(0)?.log_radius, &dominance(1)?.log_radius]),
    }
}

/// One condition. The answer for the middle one counts only if the other two hold.
pub(crate) fn holds(terms: &[Term], pair: [usize; 2], face: Face) -> Result<bool> {
    let first = first_precision(terms);
    let (mut precision, mut most, mut obstacle) = (first, u32::MAX / 8, None);
    while precision <= most {
        let verdict = verdict(terms, pair, face, precision)?;
        if verdict != Verdict::Close {
            return Ok(verdict == Verdict::Holds);
        }
        if precision == 4 * first {
            match is_on_face(terms, pair, face) {
                Ok(true) => return Ok(true),
                // The two sides differ, so some precision tells them apart.
                Ok(false) => most = 1 << 20,
                Err(error) => (most, obstacle) = (first.max(1 << 12) * 4, Some(error)),
            }
        }
        precision *= 4;
    }
    budget::poll()?;
    let cause = obstacle.map(|error| format!(", and {error}")).unwrap_or_default();
    Err(Error::undecided(format!(
        "cannot tell whether the series converges: it is on its boundary or very close{cause}"
    )))
}

/// 1/(|mu|^mu |1 - mu|^(1 - mu)), for a real mu.
pub(crate) fn radius(mu: &Scalar) -> Result<Scalar> {
    let part = |x: &Scalar| if x.is_plainly_zero() { Ok(1.into()) } else { x.abs()?.power(&-x) };
    Ok(part(mu)? * part(&(Scalar::from(1) - mu))?)
}

/// Whether the polynomial with a face's signs has a positive double root, so that its discriminant is 0.
fn is_on_face(terms: &[Term], pair: [usize; 2], face: Face) -> Result<bool> {
    let signed = terms.iter().zip(signs(face, pair, terms.len()));
    let signed: Vec<_> =
        signed.map(|(term, sign)| Ok(term.coefficient.abs()?.scale(&i64::from(sign).into()))).collect::<Result<_>>()?;
    // At a high degree, 1 is the only double root that short coefficients allow.
    let moment = Scalar::dot(signed.iter().zip(terms.iter().map(|term| &term.exponent)));
    if Scalar::sum(signed.iter().cloned()).is_zero_if_decided()? && moment.is_zero_if_decided()? {
        return Ok(true);
    }
    if let Ok(other) = (0..terms.len()).filter(|place| !pair.contains(place)).exactly_one() {
        let [p, q] = pair.map(|place| &terms[place].exponent);
        let mu = (&terms[other].exponent - p).div(&(q - p))?;
        let bound = || {
            let pivots = signed[pair[0]].abs()?.power(&(Scalar::from(1) - &mu))? * signed[pair[1]].abs()?.power(&mu)?;
            signed[other].abs()?.equals(&(pivots * radius(&mu)?))
        };
        if let Ok(is_equal) = bound() {
            return Ok(is_equal);
        }
    }
    let exponents: Option<Vec<_>> = terms.iter().map(|term| term.exponent.as_rational().cloned()).collect();
    let rising = exponents.iter().flatten().cloned().zip(signed).sorted();
    let (exponents, signed): (Vec<_>, Vec<_>) = rising.unzip();
    let support =
        Support::new(&exponents).ok_or_else(|| Error::unsupported("the exact test needs rational exponents"))?;
    let polynomial = Dense::from_terms(support.exponents().iter().copied().zip(signed))?;
    // By Descartes' rule there is at most one positive double root, so the gcd changes sign if there is.
    let repeated = polynomial.gcd(&polynomial.derivative())?;
    repeated.terms().next().map_or(Ok(false), |lowest| Ok(lowest.1.constant_sign()?.is_lt()))
}
