//! Hypergeometric solutions of a recurrence, by Petkovšek's method (1992) with van Hoeij's local types (1999).
//!
//! A solution is C(n) Z^n T(n) for a polynomial C, where T(n + 1)/T(n) = A(n)/B(n), and the monic A and B divide the
//! first and last coefficient. Factors that differ by a whole shift form a class, and only the excess of A over B in each
//! class is a real choice: for each there is one T of which all others are polynomial multiples. Z is a root of a
//! polynomial read from the leading terms. All its conjugates are treated at once, modulo that polynomial, so that the
//! work stays in the field of the recurrence.

use branchwise_kernel::{Result, budget};
use branchwise_scalar::Scalar;
use itertools::Itertools;

use crate::linear::{nullspace, rows_of};
use crate::polynomial::{Polynomial, divide};
use crate::recurrence::Recurrence;
use crate::sequence::Sequence;

/// The most choices of A and B.
const MOST_TYPES: usize = 1 << 14;
/// The greatest degree of C.
const MOST_DEGREE: i64 = 200;

/// T(n) times the sum, over the roots Z of `base` and over k, of `weights[k](n)*Z^(n + k)`.
#[derive(Clone, Debug)]
pub struct Term {
    pub above: Vec<Polynomial>,
    pub below: Vec<Polynomial>,
    pub base: Polynomial,
    pub weights: Vec<Polynomial>,
}

/// A sequence from one index on, as a sum of terms in each of which T is 1 at that index.
pub struct Sum {
    pub from: i64,
    pub terms: Vec<Term>,
}

/// The solutions that were found, in groups that differ only in their weights.
pub struct Solutions {
    pub groups: Vec<Vec<Term>>,
    /// Whether the search met no limit.
    pub is_complete: bool,
}

impl Term {
    fn values(&self, from: i64, count: usize) -> Result<Vec<Scalar>> {
        let (sums, mut factor) = (power_sums(&self.base, from as usize + count + self.base.degree())?, Scalar::from(1));
        let mut values = Vec::new();
        for n in (from..).take(count) {
            let pairs = self.weights.iter().zip(&sums[n as usize..]).filter(|pair| !pair.0.is_zero());
            values.push(Scalar::sum(pairs.map(|(weight, sum)| weight.at(n) * sum)) * &factor);
            let product = |all: &[Polynomial]| all.iter().fold(Scalar::from(1), |product, it| product * it.at(n));
            factor = divide(&(factor * product(&self.above)), &product(&self.below))?;
        }
        Ok(values)
    }
}

/// The sums of the first powers of the roots of a monic polynomial, by Newton's identities.
pub fn power_sums(base: &Polynomial, count: usize) -> Result<Vec<Scalar>> {
    let (degree, lower) = (base.degree(), base.coefficients().iter().rev().skip(1));
    let mut sums = vec![Scalar::from(degree as i64)];
    for k in 1..count {
        budget::poll()?;
        let own = if k <= degree { base.coefficient(degree - k).scale(&(k as i64).into()) } else { Scalar::default() };
        sums.push(-(Scalar::dot(lower.clone().zip(sums[1..].iter().rev())) + own));
    }
    Ok(sums)
}

/// The sequence as a sum of hypergeometric terms, if it is one and that is found.
pub fn as_sum(sequence: &Sequence) -> Result<Option<Sum>> {
    let (polynomials, order) = (sequence.recurrence.polynomials(), sequence.order());
    let from = sequence.from().max(0);
    if sequence.ends()? {
        return Ok(Some(Sum { from, terms: Vec::new() }));
    } else if let [first, last] = polynomials {
        let ratio = -divide(&first.leading(), &last.leading())?;
        let weight = divide(&sequence.terms(from + 1)?.at(from), &ratio.powi(from)?)?;
        let (base, weights) = (Polynomial::linear(-ratio), vec![Polynomial::constant(weight)]);
        return Ok(Some(Sum {
            from,
            terms: vec![Term { above: listed(first)?, below: listed(last)?, base, weights }],
        }));
    }
    let groups = solutions(&sequence.recurrence)?.groups;
    let mut from = from.max(sequence.reversible()?.from());
    for factor in groups.iter().flat_map(|group| group[0].above.iter().chain(&group[0].below)) {
        from = factor.root_bound()?.map_or(from, |root| from.max(root + 1));
    }
    let mut columns: Vec<_> = groups.iter().flatten().map(|term| term.values(from, order)).try_collect()?;
    columns.push(sequence.terms(from + order as i64)?.between(from..from + order as i64));
    let relation = nullspace(&rows_of(&columns), columns.len())?.pop().filter(|it| it[columns.len() - 1].is_one());
    let Some(mut multiples) = relation.map(Vec::into_iter) else { return Ok(None) };
    let mut terms = Vec::new();
    for group in groups {
        let mut weights = vec![Polynomial::default(); group[0].weights.len()];
        for (term, multiple) in group.iter().zip(&mut multiples) {
            weights.iter_mut().zip(&term.weights).for_each(|(sum, weight)| *sum = &*sum - weight.scale(&multiple));
        }
        terms.extend((!weights.iter().all(Polynomial::is_zero)).then(|| Term { weights, ..group[0].clone() }));
    }
    Ok(Some(Sum { from, terms }))
}

/// Each factor, as often as it occurs.
fn listed(polynomial: &Polynomial) -> Result<Vec<Polynomial>> {
    Ok(polynomial.factors()?.into_iter().flat_map(|(factor, count)| std::iter::repeat_n(factor, count)).collect())
}

/// Shifts of one factor: those in the first coefficient, rising, and those in the last, falling.
struct Class {
    factor: Polynomial,
    shifts: [Vec<i64>; 2],
}

impl Class {
    /// The shift that takes the factor to this one, if there is one.
    fn shift_to(&self, other: &Polynomial) -> Option<i64> {
        let degree = Some(other.degree()).filter(|degree| *degree == self.factor.degree())?;
        let gap = other.coefficient(degree - 1) - self.factor.coefficient(degree - 1);
        let shift = gap.scale(&branchwise_kernel::Rational::ratio(1, degree as i64)).as_integer()?;
        (self.factor.shifted(shift) == *other).then_some(shift)
    }

    /// The factors of A and B with this excess that give T the most poles.
    fn chosen(&self, excess: i64) -> [Vec<Polynomial>; 2] {
        let mut counts = [excess.max(0) as usize, (-excess).max(0) as usize];
        while self.shifts[0].get(counts[0]).zip(self.shifts[1].get(counts[1])).is_some_and(|(a, b)| a < b) {
            counts = counts.map(|count| count + 1);
        }
        [0, 1].map(|side| self.shifts[side][..counts[side]].iter().map(|shift| self.factor.shifted(*shift)).collect())
    }
}

fn classes(recurrence: &Recurrence) -> Result<Vec<Class>> {
    let ends = [recurrence.polynomials()[0].clone(), recurrence.leading().shifted(1 - recurrence.order() as i64)];
    let mut classes = Vec::<Class>::new();
    for (side, end) in ends.iter().enumerate() {
        for factor in listed(end)? {
            let known = classes.iter().enumerate().find_map(|(place, class)| Some((place, class.shift_to(&factor)?)));
            let (place, shift) = known.unwrap_or_else(|| {
                classes.push(Class { factor, shifts: Default::default() });
                (classes.len() - 1, 0)
            });
            classes[place].shifts[side].push(shift);
        }
    }
    for class in &mut classes {
        class.shifts[0].sort();
        class.shifts[1].sort_by_key(|shift| -shift);
    }
    Ok(classes)
}

/// The factors of the polynomial whose roots may be Z, where A has `slope` degrees more than B.
fn bases(recurrence: &Recurrence, slope: i64) -> Result<Vec<Polynomial>> {
    let polynomials = recurrence.polynomials();
    let size = |j: usize| (!polynomials[j].is_zero()).then(|| polynomials[j].degree() as i64 + slope * j as i64);
    let greatest = (0..polynomials.len()).filter_map(size).max();
    let edge = (0..polynomials.len()).map(|j| if size(j) == greatest { polynomials[j].leading() } else { 0.into() });
    let edge = Polynomial::from(edge.collect_vec());
    Ok(edge.section(edge.valuation().unwrap_or(0), 1).factors()?.into_iter().map(|factor| factor.0).collect())
}

pub fn solutions(recurrence: &Recurrence) -> Result<Solutions> {
    let (classes, order) = (classes(recurrence)?, recurrence.order() as i64);
    let choices = classes.iter().map(|class| -(class.shifts[1].len() as i64)..=class.shifts[0].len() as i64);
    let mut types = choices.multi_cartesian_product();
    let (mut found, mut by_slope) =
        (Solutions { groups: Vec::new(), is_complete: true }, std::collections::BTreeMap::new());
    for excesses in types.by_ref().take(MOST_TYPES) {
        budget::poll()?;
        let slope = classes.iter().zip(&excesses).map(|(class, excess)| class.factor.degree() as i64 * excess).sum();
        let bases = by_slope.entry(slope).or_insert_with(|| bases(recurrence, slope)).clone()?;
        if bases.is_empty() {
            continue;
        }
        let (above, below): (Vec<_>, Vec<_>) =
            classes.iter().zip(&excesses).map(|(class, it)| class.chosen(*it).into()).unzip();
        let (above, below): (Vec<Polynomial>, Vec<Polynomial>) = (itertools::concat(above), itertools::concat(below));
        let [a, b] = [&above, &below].map(|factors| Polynomial::product(factors.iter().cloned()));
        let twisted = |(j, p): (i64, &Polynomial)| match a.degree() + b.degree() {
            0 => p.clone(),
            _ => p * Polynomial::product((0..order).map(|i| if i < j { a.shifted(i) } else { b.shifted(i) })),
        };
        let twisted = (0..).zip(recurrence.polynomials()).map(twisted).collect_vec();
        for base in bases {
            let Some(degree) = degree_bound(&twisted, &base)? else { continue };
            found.is_complete &= degree <= MOST_DEGREE;
            let all = if degree <= MOST_DEGREE { weights(&twisted, &base, degree as usize)? } else { Vec::new() };
            let term = |weights| Term { above: above.clone(), below: below.clone(), base: base.clone(), weights };
            found.groups.extend(Some(all.into_iter().map(term).collect_vec()).filter(|group| !group.is_empty()));
        }
    }
    found.is_complete &= types.next().is_none();
    Ok(found)
}

/// The product with Z of a polynomial in n and Z, which is given by its coefficients in Z.
fn times_root(mut parts: Vec<Polynomial>, base: &Polynomial) -> Vec<Polynomial> {
    parts.insert(0, Polynomial::default());
    let highest = parts.pop().unwrap_or_default();
    parts.iter().zip(base.coefficients()).map(|(part, coefficient)| part - highest.scale(coefficient)).collect()
}

/// The sum of `terms[j]*Z^j`.
fn at_root(terms: impl DoubleEndedIterator<Item = Polynomial>, base: &Polynomial) -> Vec<Polynomial> {
    terms.rev().fold(vec![Polynomial::default(); base.degree()], |sum, term| {
        let mut sum = times_root(sum, base);
        sum[0] = &sum[0] + term;
        sum
    })
}

/// A bound on the degree of a polynomial C for which the sum of `p[j](n) Z^j C(n + j)` is 0, if there may be one.
fn degree_bound(p: &[Polynomial], base: &Polynomial) -> Result<Option<i64>> {
    // In powers of the difference operator, which lowers the degree by one.
    let (most, mut excess) = (p.iter().map(Polynomial::degree).max().unwrap_or(0) as i64, None);
    let (mut indicial, mut binomials) = (Vec::new(), vec![Scalar::from(1); p.len()]);
    for k in 0..p.len() as i64 {
        if excess > Some(most - k) {
            break;
        }
        let parts = at_root(p.iter().zip(&binomials).map(|(p, binomial)| p.scale(binomial)), base);
        (0..).zip(&mut binomials).for_each(|(j, it)| *it = it.scale(&branchwise_kernel::Rational::ratio(j - k, k + 1)));
        let Some(degree) = parts.iter().filter(|it| !it.is_zero()).map(Polynomial::degree).max() else { continue };
        if Some(degree as i64 - k) > excess {
            (excess, indicial) = (Some(degree as i64 - k), vec![Polynomial::default(); base.degree()]);
        }
        if Some(degree as i64 - k) == excess {
            let falling = Polynomial::falling(k as usize);
            indicial
                .iter_mut()
                .zip(&parts)
                .for_each(|(sum, part)| *sum = &*sum + falling.scale(&part.coefficient(degree)));
        }
    }
    let common = Polynomial::remove_common_factor(&mut indicial)?;
    let roots = common.factors()?.into_iter().filter(|factor| factor.0.degree() == 1);
    Ok(roots.filter_map(|factor| (-factor.0.coefficient(0)).as_integer()).filter(|root| *root >= 0).max())
}

/// A basis of those polynomials C.
fn weights(p: &[Polynomial], base: &Polynomial, degree: usize) -> Result<Vec<Vec<Polynomial>>> {
    let (mut columns, mut terms, width) = (Vec::new(), p.to_vec(), base.degree());
    for _ in 0..=degree {
        let mut image = at_root(terms.iter().cloned(), base);
        for _ in 0..width {
            budget::poll()?;
            let length = image.iter().map(|part| part.coefficients().len()).max().unwrap_or(0);
            columns.push(
                (0..length).flat_map(|power| image.iter().map(move |part| part.coefficient(power))).collect_vec(),
            );
            image = times_root(image, base);
        }
        terms = (0..).zip(terms).map(|(j, term): (i64, _)| term * Polynomial::linear(j.into())).collect();
    }
    let parts = |vector: Vec<Scalar>| (0..width).map(|k| Polynomial::from(vector.clone()).section(k, width)).collect();
    Ok(nullspace(&rows_of(&columns), columns.len())?.into_iter().map(parts).collect())
}
