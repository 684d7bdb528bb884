//! A long polynomial as a packed sum, in which each distinct power is written once.

use branchwise_expr::{Expr, Packed};
use foldhash::HashMap;
use itertools::Itertools;

use super::Factors;
use crate::Exponent;
use crate::atom::{Atom, Kind};
use crate::polynomial::Polynomial;

/// Powers that are written together, as roots of primes and exponentials are; or else one power.
type Group<'a> = &'a [(Atom, Exponent)];

fn groups(monomial: Group<'_>) -> impl Iterator<Item = Group<'_>> {
    monomial.chunk_by(|a, b| {
        matches!((a.0.kind(), b.0.kind()), (Kind::Prime(_), Kind::Prime(_)) | (Kind::Exp(_), Kind::Exp(_)))
    })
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

pub(super) fn packed(polynomial: &Polynomial) -> Expr {
    let (mut numbers, mut distinct) = (HashMap::default(), Vec::new());
    let (mut used, mut ends) = (Vec::new(), vec![0]);
    for (monomial, _) in &polynomial.0 {
        used.extend(groups(monomial).map(|group| {
            *numbers.entry(group).or_insert_with(|| {
                distinct.push(group);
                distinct.len() as u32 - 1
            })
        }));
        ends.push(used.len());
    }
    let mut sum = Packed::default();
    let entries = entries(&distinct, &mut sum);
    let of = |term: usize| used[ends[term]..ends[term + 1]].iter().map(|number| &entries[*number as usize]);

    // This is the reading order, on keys that are quick to compare: the degree, the unknowns, and then a last
    // number, below any of theirs, that puts real before imaginary.
    let (mut falling, mut order) = (Vec::with_capacity(used.len()), Vec::with_capacity(polynomial.0.len()));
    for term in 0..polynomial.0.len() {
        let (start, degree) = (falling.len(), of(term).fold(Exponent::ZERO, |sum, entry| sum + entry.degree));
        falling.extend(of(term).flat_map(|entry| &entry.falling).map(|place| place + 2));
        falling.push(u32::from(of(term).any(|entry| entry.is_imaginary)));
        order.push((degree, start..falling.len(), term));
    }
    order.sort_by(|a, b| b.0.cmp(&a.0).then_with(|| falling[a.1.clone()].cmp(&falling[b.1.clone()])));
    sum.reserve(order.len(), used.len());
    let mut factors = Vec::new();
    for (_, _, term) in order {
        factors.extend(of(term).flat_map(|entry| &entry.factors));
        factors.sort_by_key(|factor: &(u8, u32)| factor.0);
        sum.push(polynomial.0[term].1.clone(), factors.drain(..).map(|factor| factor.1));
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
    use branchwise_expr::{Dialect, Expr, formula};

    use super::*;
    use crate::Reader;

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
                assert_eq!(packed(&polynomial).print(dialect), tree.print(dialect));
            }
            assert_eq!(packed(&polynomial), tree);
            assert_eq!(Reader::default().read(&scalar.to_expr()).unwrap(), scalar);
        }
    }
}
