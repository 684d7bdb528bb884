//! Elementary functions term by term, over any coefficients and exponents. Each function solves a
//! differential equation in t*d/dt, which gives a term from those before it.

use std::collections::{BTreeMap, BTreeSet};

use branchwise_kernel::{Rational, Result, parallel};
use branchwise_scalar::{Exponent, Scalar};

use crate::Elementary::{self, *};
use crate::coefficients::{Arithmetic, Scalars, ring_for};
use crate::product::Room;
use crate::{Series, Term};

impl Series {
    /// The function of this exact sum, which has only positive exponents and is not zero.
    pub(crate) fn stepwise(&self, function: &Elementary, order: Exponent) -> Result<Self> {
        if let Tan | Tanh = function {
            let (sine, cosine) = if *function == Tan { (Sin, Cos) } else { (Sinh, Cosh) };
            let secant = self.apply(&cosine, order)?.without_first().apply(&Power((-1).into()), order)?;
            return self.apply(&sine, order)?.times(&secant, order);
        }
        let (h, slopes) = (self.terms(), self.slopes(function)?);
        let steps = order.over(h[0].0).to_f64();
        let has_sums = h.len() > 1 || h[0].1.term_count() > 1 || slopes.scalars().any(|slope| slope.term_count() > 1);
        match ring_for(&[h, slopes.terms()], steps * h.len() as f64).filter(|_| has_sums) {
            Some(ring) => solve(&ring, function, h, slopes.terms(), order),
            None => solve(&Scalars, function, h, slopes.terms(), order),
        }
    }

    /// t*h', times b + 1 for a power.
    pub(crate) fn slopes(&self, function: &Elementary) -> Result<Self> {
        let slopes = self.euler_derivative()?;
        Ok(if let Power(b) = function { slopes.scale(&(b + Scalar::from(1))) } else { slopes })
    }
}

/// The terms below `order` of a function other than a tangent.
pub(crate) fn solve<A: Arithmetic>(
    arithmetic: &A,
    function: &Elementary,
    h: &[Term],
    slopes: &[Term],
    order: Exponent,
) -> Result<Series> {
    let embedded = |terms: &[Term]| terms.iter().map(|term| (term.0, arithmetic.embed(&term.1))).collect::<Vec<_>>();
    let (h, slopes, one) = (embedded(h), embedded(slopes), arithmetic.embed(&1.into()));
    let unit = || BTreeMap::from([(Exponent::ZERO, arithmetic.embed(&1.into()))]);
    // The function, and for a sine or cosine its partner.
    let (mut f, mut g) = match function {
        Sin | Sinh => (BTreeMap::new(), unit()),
        Log => (BTreeMap::new(), BTreeMap::new()),
        _ => (unit(), BTreeMap::new()),
    };
    let (mut pending, mut room): (BTreeSet<_>, _) = (h.iter().map(|term| term.0).collect(), Room::default());
    while let Some(e) = pending.pop_first() {
        pending.extend(h.iter().map(|term| e + term.0).take_while(|next| *next < order));
        let over_e = Rational::from(Exponent::ONE.over(e));
        let with = |left: &[(Exponent, A::Value)], right: &BTreeMap<Exponent, A::Value>, factor: &Rational| {
            let pairs = left.iter().take_while(|term| term.0 <= e);
            let sum = arithmetic.dot(pairs.filter_map(|term| Some((&term.1, right.get(&(e - term.0))?))).collect());
            sum.map(|sum| A::scale(&sum, factor))
        };
        let value = match function {
            Power(_) | Log => {
                let parts = [with(&slopes, &f, &over_e)?, with(&h, &f, &(-1).into())?];
                let own = h.iter().find(|term| *function == Log && term.0 == e).map(|term| &term.1);
                arithmetic.dot(parts.iter().chain(own).map(|part| (part, &one)).collect())?
            }
            Exp => with(&slopes, &f, &over_e)?,
            _ => {
                let signed = |is_negative: bool| if is_negative { -&over_e } else { over_e.clone() };
                let ours = with(&slopes, &g, &signed(*function == Cos))?;
                if !pending.is_empty() {
                    g.insert(e, with(&slopes, &f, &signed(*function == Sin))?);
                }
                ours
            }
        };
        room.count(A::size_bits(&value))?;
        f.insert(e, value);
    }
    drop(g);
    let mut terms = parallel::map(f.into_iter().rev(), |(exponent, value)| Ok((exponent, arithmetic.scalar(value)?)))?;
    terms.reverse();
    Ok(Series::from_sorted(terms, Some(order)))
}
