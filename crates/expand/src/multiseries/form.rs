//! Exact functions, as polynomials in generators whose exponents are any constants.

use std::collections::BTreeMap;
use std::rc::Rc;

use branchwise_kernel::Result;
use branchwise_kernel::budget::{self, Limit};
use branchwise_scalar::Scalar;
use itertools::{EitherOrBoth, Itertools};

/// A generator, by its place in the table of the basis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Id(pub(super) usize);

/// A product of powers of distinct generators, in order, with no exponent that is plainly zero.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Powers(Vec<(Id, Scalar)>);

/// A sum of distinct products, in order, with no coefficient that is plainly zero.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Form(Rc<[(Powers, Scalar)]>);

impl Powers {
    pub fn of(id: Id, exponent: Scalar) -> Self {
        Self(Vec::from_iter((!exponent.is_plainly_zero()).then_some((id, exponent))))
    }

    pub fn factors(&self) -> &[(Id, Scalar)] {
        &self.0
    }

    pub fn is_one(&self) -> bool {
        self.0.is_empty()
    }

    pub fn exponent_of(&self, id: Id) -> Scalar {
        self.0.iter().find(|factor| factor.0 == id).map(|factor| factor.1.clone()).unwrap_or_default()
    }

    pub fn times(&self, other: &Self) -> Self {
        let joined = self.0.iter().merge_join_by(&other.0, |a, b| a.0.cmp(&b.0)).filter_map(|pair| match pair {
            EitherOrBoth::Both(a, b) => Some((a.0, &a.1 + &b.1)).filter(|sum| !sum.1.is_plainly_zero()),
            EitherOrBoth::Left(only) | EitherOrBoth::Right(only) => Some(only.clone()),
        });
        Self(joined.collect())
    }

    pub fn over(&self, other: &Self) -> Self {
        self.times(&other.raised(&(-1).into()))
    }

    pub fn raised(&self, power: &Scalar) -> Self {
        let factors = self.0.iter().map(|(id, exponent)| (*id, exponent * power));
        Self(factors.filter(|factor| !factor.1.is_plainly_zero()).collect())
    }

    /// The factors that pass a test, and the others.
    pub fn partition(&self, test: impl FnMut(&(Id, Scalar)) -> bool) -> (Self, Self) {
        let (passed, others) = self.0.iter().cloned().partition(test);
        (Self(passed), Self(others))
    }
}

impl Form {
    pub fn term(powers: Powers, coefficient: Scalar) -> Self {
        if coefficient.is_plainly_zero() { Self::default() } else { Self(Rc::new([(powers, coefficient)])) }
    }

    pub fn one() -> Self {
        Scalar::from(1).into()
    }

    pub fn terms(&self) -> &[(Powers, Scalar)] {
        &self.0
    }

    pub fn is_plainly_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn generators(&self) -> impl Iterator<Item = Id> {
        self.0.iter().flat_map(|term| term.0.factors()).map(|factor| factor.0)
    }

    /// The term that holds no generator.
    pub fn constant_term(&self) -> Scalar {
        self.0.first().filter(|term| term.0.is_one()).map(|term| term.1.clone()).unwrap_or_default()
    }

    pub fn sum<'a>(forms: impl IntoIterator<Item = &'a Self>) -> Self {
        forms.into_iter().flat_map(|form| form.0.iter().cloned()).collect()
    }

    pub fn plus(&self, other: &Self) -> Self {
        Self::sum([self, other])
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.plus(&other.scaled(&(-1).into()))
    }

    pub fn scaled(&self, factor: &Scalar) -> Self {
        let terms = self.0.iter().map(|(powers, coefficient)| (powers.clone(), coefficient * factor));
        Self(terms.filter(|term| !term.1.is_plainly_zero()).collect())
    }

    pub fn shifted(&self, powers: &Powers) -> Self {
        self.0.iter().map(|term| (term.0.times(powers), term.1.clone())).collect()
    }

    pub fn times(&self, other: &Self) -> Result<Self> {
        Self::dot([(self, other)])
    }

    /// The sum of products.
    pub fn dot<'a>(pairs: impl IntoIterator<Item = (&'a Self, &'a Self)>) -> Result<Self> {
        let mut groups = BTreeMap::<Powers, Vec<(&Scalar, &Scalar)>>::new();
        for (left, right) in pairs {
            budget::poll()?;
            budget::require(Limit::Order, left.0.len() as f64 * right.0.len() as f64)?;
            for (a, b) in itertools::iproduct!(&*left.0, &*right.0) {
                groups.entry(a.0.times(&b.0)).or_default().push((&a.1, &b.1));
            }
        }
        let terms = groups.into_iter().map(|(powers, pairs)| (powers, Scalar::dot(pairs)));
        Ok(Self(terms.filter(|term| !term.1.is_plainly_zero()).collect()))
    }

    /// The power, multiplied out.
    pub fn powi(&self, count: u64) -> Result<Self> {
        if count < 2 {
            return Ok(if count == 0 { Self::one() } else { self.clone() });
        }
        let root = self.powi(count / 2)?;
        root.times(&root)?.times(&self.powi(count % 2)?)
    }
}

impl FromIterator<(Powers, Scalar)> for Form {
    fn from_iter<T: IntoIterator<Item = (Powers, Scalar)>>(terms: T) -> Self {
        let sorted = terms.into_iter().sorted_by(|a, b| a.0.cmp(&b.0));
        let joined = sorted.coalesce(|a, b| if a.0 == b.0 { Ok((a.0, a.1 + b.1)) } else { Err((a, b)) });
        Self(joined.filter(|term| !term.1.is_plainly_zero()).collect())
    }
}

impl From<Scalar> for Form {
    fn from(constant: Scalar) -> Self {
        Self::term(Powers::default(), constant)
    }
}

impl From<Powers> for Form {
    fn from(powers: Powers) -> Self {
        Self::term(powers, 1.into())
    }
}
