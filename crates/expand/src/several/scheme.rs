//! Which monomials are small, and which terms a truncated series holds.
//!
//! With steepness k, the small quantities are x/y^k, y/z^k, ..., and the last variable; with k = 0 they are the
//! variables themselves. The degrees of a monomial are its exponents in these. Its measures are what the orders
//! bound: its exponents, or its total degree. With k > 0 one total degree has infinitely many terms, as in
//! 1/(x + y), so the total over the first variables is bounded too.

use branchwise_scalar::Exponent;
use branchwise_series::multivariate::{Bounds, Grading, Powers};
use itertools::Itertools;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Scheme {
    pub count: usize,
    pub is_total: bool,
    pub steepness: i64,
}

pub(super) fn total(powers: &[Exponent]) -> Exponent {
    powers.iter().fold(Exponent::ZERO, |sum, power| sum + *power)
}

/// The degree in each small quantity.
pub(super) fn degrees(powers: &[Exponent], steepness: i64) -> Powers {
    let next = |last: &mut Exponent, power: &Exponent| {
        *last = *last * steepness + *power;
        Some(*last)
    };
    powers.iter().scan(Exponent::ZERO, next).collect()
}

impl Scheme {
    /// Whether the total degree is the only measure. It then comes first among the degrees, and only it is bounded.
    pub fn is_radial(self) -> bool {
        self.is_total && self.steepness == 0
    }

    pub fn measure_count(self) -> usize {
        if self.is_radial() { 1 } else { self.count }
    }

    /// The place of the degree that is the exponent of a variable, if one is.
    pub fn row_of(self, variable: usize) -> Option<usize> {
        (self.steepness == 0 || variable == 0).then_some(variable + usize::from(self.is_radial()))
    }

    pub fn grading(self) -> Grading {
        let unit = |index: usize| (0..self.count).map(|other| i64::from(other == index).into()).collect_vec();
        let columns = (0..self.count).map(|index| degrees(&unit(index), self.steepness)).collect_vec();
        let rows = (0..self.count).map(|row| columns.iter().map(|column| column[row]).collect());
        Grading::new(self.is_radial().then(|| vec![Exponent::ONE; self.count]).into_iter().chain(rows).collect())
    }

    pub fn is_within(self, powers: &[Exponent], orders: &[Exponent]) -> bool {
        let measures = if self.is_radial() { vec![total(powers)] } else { degrees(powers, self.is_total.into()) };
        measures.iter().zip(orders).all(|(measure, order)| measure < order)
    }

    /// A degree less its measure, from the degrees before it.
    fn excess(self, earlier: &[Exponent]) -> Exponent {
        match earlier.last() {
            None => Exponent::ZERO,
            Some(_) if self.is_total => total(earlier) * (self.steepness - 1),
            Some(last) => *last * self.steepness,
        }
    }

    fn padded(self, bounds: Powers) -> Bounds {
        bounds.into_iter().map(Some).pad_using(self.count + usize::from(self.is_radial()), |_| None).collect()
    }

    /// Bounds on the degrees that take in every term within the orders.
    pub fn bounds(self, orders: &[Exponent]) -> Bounds {
        let mut bounds = Vec::new();
        for order in orders {
            bounds.push(*order + self.excess(&bounds));
        }
        self.padded(bounds)
    }

    /// Bounds on the degrees that take in only terms within the orders, if no degree is below `least`.
    pub fn inner_bounds(self, orders: &[Exponent], least: &[Exponent]) -> Bounds {
        self.padded(orders.iter().enumerate().map(|(row, order)| *order + self.excess(&least[..row])).collect())
    }

    /// Orders, at most those wanted, within which every term lies below these bounds.
    pub fn reached(self, bounds: &[Option<Exponent>], wanted: &[Exponent]) -> Powers {
        let (mut used, mut orders) = (Vec::new(), Vec::<Exponent>::new());
        for (bound, wanted) in bounds.iter().zip(wanted) {
            let excess = self.excess(&used);
            orders.push(bound.map_or(*wanted, |bound| (bound - excess).min(*wanted)));
            used.push(orders[used.len()] + excess);
        }
        orders.iter().min().filter(|_| self.is_total).map_or_else(|| orders.clone(), |least| vec![*least; orders.len()])
    }

    /// Monomials, one of which divides each term that is outside the orders and has degrees of `least` or more.
    /// For the radial scheme it is just the common denominator.
    pub fn remainders(self, least: &[Exponent], orders: &[Exponent]) -> Vec<Powers> {
        let least =
            least.iter().map(|low| if self.steepness == 0 { Exponent::ZERO.min(*low) } else { *low }).collect_vec();
        if self.is_radial() {
            return vec![least[1..].to_vec()];
        }
        let past = |(row, bound): (usize, Option<Exponent>)| {
            let mut degrees = least.clone();
            degrees[row] = degrees[row].max(bound?);
            Some(degrees)
        };
        let all = self.inner_bounds(orders, &least).into_iter().enumerate().filter_map(past).collect_vec();
        let powers = |degrees: Powers| {
            let before = [Exponent::ZERO].into_iter().chain(degrees.iter().copied());
            degrees.iter().zip(before).map(|(degree, before)| *degree - before * self.steepness).collect()
        };
        if all.contains(&least) { vec![least] } else { all }.into_iter().map(powers).collect()
    }
}
