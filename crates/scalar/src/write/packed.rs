//! A long polynomial as a packed sum, in which each distinct power is written once.

use std::hash::Hash;
use std::sync::Arc;

use branchwise_expr::{Expr, Numbers, Packed};
use foldhash::HashMap;
use itertools::Itertools;

use super::Factors;
use crate::Exponent;
use crate::atom::{Atom, Kind};
use crate::numerator::InRing;
use crate::polynomial::Polynomial;

/// Powers that are written together, as roots of primes and exponentials are; or else one power.
type Group<'a> = &'a [(Atom, Exponent)];

pub(crate) fn are_written_together(left: &Atom, right: &Atom) -> bool {
    matches!((left.kind(), right.kind()), (Kind::Prime(_), Kind::Prime(_)) | (Kind::Exp(_), Kind::Exp(_)))
}

pub(super) fn of_terms(polynomial: &Polynomial) -> Expr {
    let groups = polynomial.0.iter().map(|term| term.0.chunk_by(|a, b| are_written_together(&a.0, &b.0)));
    let (distinct, usage) = Usage::of(groups);
    packed(&distinct, &usage, Numbers::Listed(polynomial.0.iter().map(|term| term.1.clone()).collect()))
}

pub(super) fn of_ring(InRing { variables, polynomial }: &InRing) -> Expr {
    let powers = polynomial.exponents().map(|degrees| degrees.into_iter().enumerate().filter(|power| power.1 > 0));
    let (distinct, usage) = Usage::of(powers);
    let power =
        |(variable, degree): (usize, u64)| [(variables[variable].0.clone(), variables[variable].1 * degree as i64)];
    let powers = distinct.into_iter().map(power).collect_vec();
    packed(&powers.iter().map(|power| &power[..]).collect_vec(), &usage, Numbers::Of(Arc::clone(polynomial)))
}

/// The groups in each term, by their places in a list of the distinct ones.
struct Usage {
    places: Vec<u32>,
    /// Where the places of each term start, and where those of the last end.
    starts: Vec<usize>,
}

impl Usage {
    fn of<T: Copy + Eq + Hash>(terms: impl Iterator<Item = impl Iterator<Item = T>>) -> (Vec<T>, Self) {
        let (mut known, mut distinct) = (HashMap::default(), Vec::new());
        let mut usage = Self { places: Vec::new(), starts: vec![0] };
        for groups in terms {
            usage.places.extend(groups.map(|group| {
                *known.entry(group).or_insert_with(|| {
                    distinct.push(group);
                    distinct.len() as u32 - 1
                })
            }));
            usage.starts.push(usage.places.len());
        }
        (distinct, usage)
    }

    fn in_term(&self, term: usize) -> impl Iterator<Item = usize> {
        self.places[self.starts[term]..self.starts[term + 1]].iter().map(|place| *place as usize)
    }
}

/// What a group adds to a term.
struct Entry {
    /// The rank of each factor, and its place in the packed sum.
    factors: Vec<(u8, u32)>,
    /// For each unknown, its place in the order of falling powers.
    falling: Vec<u32>,
    degree: Exponent,
    is_imaginary: bool,
}

fn packed(groups: &[Group], usage: &Usage, numbers: Numbers) -> Expr {
    let (count, mut sum) = (usage.starts.len() - 1, Packed::new(numbers));
    let entries = entries(groups, &mut sum);
    let of = |term: usize| usage.in_term(term).map(|place| &entries[place]);

    // This is the reading order, on keys that are quick to compare: the degree, the unknowns, and then a last
    // number, below any of theirs, that puts real before imaginary.
    let (mut falling, mut order) = (Vec::with_capacity(usage.places.len() + count), Vec::with_capacity(count));
    for term in 0..count {
        let (start, degree) = (falling.len(), of(term).fold(Exponent::ZERO, |sum, entry| sum + entry.degree));
        falling.extend(of(term).flat_map(|entry| &entry.falling).map(|place| place + 2));
        falling.push(u32::from(of(term).any(|entry| entry.is_imaginary)));
        order.push((degree, start..falling.len(), term));
    }
    let monomial = |term: usize| usage.in_term(term).flat_map(|place| groups[place]);
    order.sort_unstable_by(|a, b| {
        let by_unknowns = b.0.cmp(&a.0).then_with(|| falling[a.1.clone()].cmp(&falling[b.1.clone()]));
        by_unknowns.then_with(|| monomial(a.2).cmp(monomial(b.2)))
    });
    drop(falling);
    sum.reserve(count, usage.places.len());
    let mut factors = Vec::new();
    for (_, _, term) in order {
        factors.extend(of(term).flat_map(|entry| &entry.factors));
        factors.sort_by_key(|factor: &(u8, u32)| factor.0);
        sum.push(term, factors.drain(..).map(|factor| factor.1));
    }
    sum.into()
}

fn entries(groups: &[Group], sum: &mut Packed) -> Vec<Entry> {
    let unknowns = |group: Group| {
        group.iter().filter(|power| !power.0.is_constant()).map(|power| (power.0.clone(), -power.1)).collect_vec()
    };
    let ranked = groups.iter().flat_map(|group| unknowns(group)).sorted().dedup().collect_vec();
    let entry = |group: &Group| {
        let (Factors { above, below }, unknowns) = (Factors::of(group), unknowns(group));
        let above = above.into_iter().map(|(rank, factor)| (rank, factor, false));
        let factors = above.chain(below.into_iter().map(|factor| (u8::MAX, factor, true)));
        Entry {
            factors: factors.map(|(rank, factor, is_below)| (rank, sum.factor(factor, is_below))).collect(),
            falling: unknowns.iter().map(|power| ranked.partition_point(|other| other < power) as u32).collect(),
            degree: unknowns.iter().fold(Exponent::ZERO, |sum, power| sum - power.1),
            is_imaginary: *group[0].0.kind() == Kind::Unity,
        }
    };
    groups.iter().map(entry).collect()
}

#[cfg(test)]
mod tests {
    use branchwise_expr::{Dialect, Expr};
    use branchwise_functions::formula;

    use super::*;
    use crate::{Reader, Ring};

    #[test]
    fn a_packed_sum_is_the_sum_of_its_terms_in_every_dialect() {
        let inputs = [
            "(1 - a + 2*b/3 - c)^6",
            "(a/b - I*c + 1/(2*a) + sqrt(2) - sqrt(3)*pi)^5",
            "(exp(a) - 2^b/5 + sqrt(1 + a) + log(c) - f(a) + E)^4",
        ];
        for input in inputs {
            let scalar = Reader::default().read(&formula(input)).unwrap();
            let polynomial = scalar.numerator();
            assert!(polynomial.0.len() >= Packed::LEAST_TERMS);
            let terms = polynomial.reading_order().into_iter();
            let tree = Expr::sum(terms.map(|(monomial, number)| Factors::of(monomial).times(number, false)));
            for dialect in [Dialect::Text, Dialect::Sympy, Dialect::Mathematica, Dialect::Maple, Dialect::Maxima] {
                assert_eq!(of_terms(&polynomial).print(dialect), tree.print(dialect));
            }
            assert_eq!(of_terms(&polynomial), tree);
            assert_eq!(Reader::default().read(&scalar.to_expr()).unwrap(), scalar);
        }
    }

    #[test]
    fn a_polynomial_kept_in_its_ring_is_the_same_scalar() {
        for input in ["1 - a + 2*b/3 - c", "a/b - I*c + 1/(2*a) + sqrt(2) - pi", "exp(a) - sqrt(b)/5 + log(c) - f(a)"] {
            let sum = Reader::default().read(&formula(input)).unwrap();
            let (ring, plain) = (Ring::holding([&sum]).unwrap(), sum.pow(6.into()).unwrap());
            let factor = ring.embed(&sum);
            let power = (1..6).fold(factor.clone(), |power, _| ring.dot(vec![(&power, &factor)]).unwrap());
            let kept = ring.scalar(power).unwrap();
            assert!(kept.in_ring().is_some(), "{input}");
            assert_eq!(kept.traits(), plain.traits());
            assert_eq!(kept.to_string(), of_terms(&plain.numerator()).to_string());
            assert_eq!(kept.scale(&(-3).into()), plain.scale(&(-3).into()));
        }
    }
}
