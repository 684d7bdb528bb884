//! The normal form, with its sums and products.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use branchwise_expr::Expr;
use branchwise_kernel::{Algebraic, Poly, Rational, forward_operator};

use crate::atom::{Atom, Kind, PI, UNITY};
use crate::number::Number;
use crate::numerator::{InRing, Numerator};
use crate::polynomial::{Accumulator, Monomial, Polynomial, power_traits};
use crate::write::Written;
use crate::{Exponent, Symbol, Traits};

/// An exact constant, or a function of symbols. `==` and the order compare normal forms.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Scalar(Form);

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Form {
    Rational(Number),
    Fraction(Arc<Fraction>),
}

/// Powers of distinct factors, as `Polynomial::factors` gives them.
pub(crate) type Denominator = BTreeMap<Polynomial, u64>;

#[derive(PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Fraction {
    numerator: Numerator,
    denominator: Denominator,
    traits: Traits,
    written: Written,
}

impl Default for Scalar {
    fn default() -> Self {
        0.into()
    }
}

impl From<Rational> for Scalar {
    fn from(value: Rational) -> Self {
        Self(Form::Rational(value.into()))
    }
}

impl From<i64> for Scalar {
    fn from(value: i64) -> Self {
        Rational::from(value).into()
    }
}

impl From<Exponent> for Scalar {
    fn from(value: Exponent) -> Self {
        Rational::from(value).into()
    }
}

impl From<Symbol> for Scalar {
    fn from(symbol: Symbol) -> Self {
        Self::atom(Kind::Symbol(symbol))
    }
}

impl From<Polynomial> for Scalar {
    fn from(numerator: Polynomial) -> Self {
        Self::fraction(numerator, Denominator::new())
    }
}

impl Scalar {
    pub fn i() -> Self {
        Self::unity(Exponent::HALF)
    }

    /// exp(I*pi*turn).
    pub fn unity(turn: Exponent) -> Self {
        Self::term(&[(UNITY.clone(), turn)])
    }

    pub fn pi() -> Self {
        Self::term(&[(PI.clone(), Exponent::ONE)])
    }

    pub fn algebraic(number: &Algebraic) -> Self {
        number.to_rational().map_or_else(|| Self::atom(Kind::Algebraic(Arc::new(number.clone()))), Self::from)
    }

    pub(crate) fn atom(kind: Kind) -> Self {
        Self::term(&[(Atom::new(kind), Exponent::ONE)])
    }

    /// A monomial in which no root or algebraic number has a negative power.
    pub(crate) fn term(monomial: &[(Atom, Exponent)]) -> Self {
        Polynomial::term(monomial, 1.into()).into()
    }

    /// The normal form of a fraction.
    pub(crate) fn fraction(mut numerator: Polynomial, mut denominator: Denominator) -> Self {
        if numerator.powers().any(overflows) {
            return Self::carried(numerator) * Self::stored(Polynomial::term(&[], 1.into()), denominator);
        }
        denominator.retain(|factor, count| {
            while *count > 0
                && let Some(quotient) = numerator.divide_exactly(factor)
            {
                (numerator, *count) = (quotient, *count - 1);
            }
            *count > 0
        });
        Self::stored(numerator, denominator)
    }

    pub(crate) fn stored(mut numerator: Polynomial, denominator: Denominator) -> Self {
        match numerator.0.as_mut_slice() {
            [] => Self::default(),
            [(monomial, number)] if monomial.is_empty() && denominator.is_empty() => std::mem::take(number).into(),
            _ => {
                let traits = denominator.keys().chain([&numerator]).map(Polynomial::traits).collect();
                let (numerator, written) = (numerator.into(), Written::default());
                Self(Form::Fraction(Arc::new(Fraction { numerator, denominator, traits, written })))
            }
        }
    }

    /// A polynomial that stays in its ring until its terms are read.
    pub(crate) fn kept(polynomial: InRing) -> Self {
        let (traits, denominator, written) = (polynomial.traits(), Denominator::new(), Written::default());
        Self(Form::Fraction(Arc::new(Fraction { numerator: polynomial.into(), denominator, traits, written })))
    }

    pub(crate) fn in_ring(&self) -> Option<&InRing> {
        if let Form::Fraction(fraction) = &self.0 { fraction.numerator.in_ring() } else { None }
    }

    /// The polynomial, with whole powers of roots and high powers of algebraic numbers worked out.
    fn carried(polynomial: Polynomial) -> Self {
        let mut groups: BTreeMap<Monomial, Accumulator> = BTreeMap::new();
        for (monomial, coefficient) in polynomial.0 {
            let (high, low) = monomial.into_iter().partition(overflows);
            groups.entry(high).or_default().add(low, coefficient);
        }
        let worked_out = |(atom, exponent): &(Atom, Exponent)| match atom.kind() {
            Kind::Root(radicand) => {
                let root = Self::term(&[(atom.clone(), exponent.fraction())]);
                (0..exponent.floor()).fold(root, |product, _| product * radicand)
            }
            Kind::Algebraic(number) => {
                let power = Poly::from_terms([(exponent.floor() as usize, &1.into())].into_iter());
                let remainder = power.div_rem(&number.minimal_polynomial()).map_or(power, |division| division.1);
                let terms = remainder.coefficients().into_iter().zip(0..);
                let raised = |degree: i64| Self::term(&[(atom.clone(), exponent.fraction() + degree.into())]);
                Self::sum(terms.map(|(number, degree)| raised(degree).scale(&number)))
            }
            _ => Self::term(&[(atom.clone(), *exponent)]),
        };
        Self::sum(groups.into_iter().map(|(high, low)| {
            high.iter().map(worked_out).fold(Self::from(low.finish()), |product, factor| product * factor)
        }))
    }

    pub(crate) fn numerator(&self) -> Cow<'_, Polynomial> {
        match &self.0 {
            Form::Rational(number) => Cow::Owned(Polynomial::term(&[], number.value().clone())),
            Form::Fraction(fraction) => Cow::Borrowed(&*fraction.numerator),
        }
    }

    /// The scalar times the sums in its denominator.
    pub fn cleared(&self) -> Self {
        if self.is_polynomial() { self.clone() } else { self.numerator().into_owned().into() }
    }

    /// The powers in each term of the numerator, in turn.
    pub(crate) fn powers(&self) -> impl Iterator<Item = &(Atom, Exponent)> {
        let fraction = if let Form::Fraction(fraction) = &self.0 { Some(fraction) } else { None };
        fraction.into_iter().flat_map(|fraction| fraction.numerator.powers())
    }

    pub(crate) fn denominator(&self) -> &Denominator {
        static NONE: Denominator = Denominator::new();
        match &self.0 {
            Form::Rational(_) => &NONE,
            Form::Fraction(fraction) => &fraction.denominator,
        }
    }

    /// The shortest of a few ways to write the scalar.
    pub fn to_expr(&self) -> Expr {
        match &self.0 {
            Form::Rational(number) => number.to_expr(),
            Form::Fraction(fraction) => fraction.written.or(|| self.shortest_form()),
        }
    }

    /// The monomial and coefficient, if there is one term and no denominator.
    pub(crate) fn as_term(&self) -> Option<(&[(Atom, Exponent)], &Rational)> {
        match &self.0 {
            Form::Rational(number) => Some((&[], number.value())),
            Form::Fraction(_) if self.in_ring().is_some() => None,
            Form::Fraction(fraction) => match fraction.numerator.0.as_slice() {
                [(monomial, number)] if fraction.denominator.is_empty() => Some((monomial, number)),
                _ => None,
            },
        }
    }

    /// The symbol, if the scalar is just one.
    pub fn as_symbol(&self) -> Option<&Symbol> {
        match self.as_term()? {
            ([(atom, Exponent::ONE)], one)
                if one.is_one()
                    && let Kind::Symbol(symbol) = atom.kind() =>
            {
                Some(symbol)
            }
            _ => None,
        }
    }

    pub fn as_rational(&self) -> Option<&Rational> {
        if let Form::Rational(number) = &self.0 { Some(number.value()) } else { None }
    }

    pub fn as_integer(&self) -> Option<i64> {
        self.as_rational()?.to_i64()
    }

    /// Whether the normal form is 0. Only `is_zero` also finds a hidden zero.
    pub fn is_plainly_zero(&self) -> bool {
        self.as_rational().is_some_and(Rational::is_zero)
    }

    pub fn is_one(&self) -> bool {
        self.as_rational().is_some_and(Rational::is_one)
    }

    pub fn traits(&self) -> Traits {
        if let Form::Fraction(fraction) = &self.0 { fraction.traits } else { Traits::empty() }
    }

    pub fn has(&self, traits: Traits) -> bool {
        self.traits().intersects(traits)
    }

    pub fn is_constant(&self) -> bool {
        !self.has(Traits::VARIABLE)
    }

    /// The depth of its deepest atom.
    pub(crate) fn depth(&self) -> u32 {
        let Form::Fraction(fraction) = &self.0 else { return 0 };
        let powers = fraction.denominator.keys().chain([&*fraction.numerator]).flat_map(Polynomial::powers);
        powers.map(|power| power.0.depth()).max().unwrap_or(0)
    }

    /// About how many characters it is written in. Nested atoms that are shared count each time.
    pub fn written_length(&self) -> f64 {
        let powers = self.powers().chain(self.denominator().keys().flat_map(Polynomial::powers));
        2.0 * self.term_count() as f64 + powers.map(|power| power.0.length()).sum::<f64>()
    }

    /// Whether there is no sum in the denominator.
    pub fn is_polynomial(&self) -> bool {
        self.denominator().is_empty()
    }

    /// The number of terms in the numerator.
    pub fn term_count(&self) -> usize {
        if let Form::Fraction(fraction) = &self.0 { fraction.numerator.term_count() } else { 1 }
    }

    /// Makes all expressions for this scalar one in memory, as those for any but a short rational are.
    pub fn share(&mut self) {
        if let Form::Rational(number) = &mut self.0 {
            number.share();
        }
    }

    /// A rough count of the bits that the value takes.
    pub fn size_bits(&self) -> u64 {
        match &self.0 {
            Form::Rational(number) => 128 + 2 * number.value().bits(),
            Form::Fraction(fraction) => fraction.numerator.size_bits(),
        }
    }

    /// Whether the scalar is written with a leading minus sign.
    pub fn looks_negative(&self) -> bool {
        self.numerator().leading_sign().is_lt()
    }

    /// The symbols that occur, at any depth.
    pub fn symbols(&self) -> BTreeSet<Symbol> {
        let (numerator, mut found) = (self.numerator(), BTreeSet::new());
        let powers = self.denominator().keys().chain([&*numerator]).flat_map(Polynomial::powers);
        for atom in powers.map(|power| &power.0).filter(|atom| !atom.is_constant()).collect::<BTreeSet<_>>() {
            match atom.kind() {
                Kind::Symbol(symbol) => found.extend([symbol.clone()]),
                other => found.extend(other.operands().flat_map(Scalar::symbols)),
            }
        }
        found
    }

    /// The scalar as a sum of number*rest, where each rest has one term above its denominator.
    pub fn terms(&self) -> Vec<(Rational, Scalar)> {
        let rest = |monomial: &Monomial| Self::stored(Polynomial::term(monomial, 1.into()), self.denominator().clone());
        self.numerator().0.iter().map(|(monomial, number)| (number.clone(), rest(monomial))).collect()
    }

    /// The sum of key*number. It is quickest for distinct keys such as `terms` gives.
    pub fn combination<'a>(parts: impl IntoIterator<Item = (&'a Self, Rational)>) -> Self {
        let parts = parts.into_iter();
        let (mut terms, mut others) = (Vec::with_capacity(parts.size_hint().0), Vec::new());
        for (key, number) in parts.filter(|part| !part.1.is_zero()) {
            match key.as_term() {
                Some((monomial, one)) if one.is_one() => terms.push((monomial.to_vec(), number)),
                _ => others.push(key.scale(&number)),
            }
        }
        terms.sort_by(|a, b| a.0.cmp(&b.0));
        let is_distinct = terms.windows(2).all(|pair| pair[0].0 != pair[1].0);
        let sum =
            Self::stored(if is_distinct { Polynomial(terms) } else { terms.into_iter().collect() }, Denominator::new());
        if others.is_empty() { sum } else { Self::sum(others.into_iter().chain([sum])) }
    }

    /// The scalar as a sum of key*rest, where the keys are distinct, and hold all that has these traits.
    pub fn collect(&self, traits: Traits) -> Vec<(Scalar, Scalar)> {
        if !self.has(traits) {
            return vec![(1.into(), self.clone())];
        }
        let mut groups: BTreeMap<Monomial, Accumulator> = BTreeMap::new();
        for (monomial, number) in self.numerator().into_owned().0 {
            let (key, rest) = monomial.into_iter().partition(|power| power_traits(power).intersects(traits));
            groups.entry(key).or_default().add(rest, number);
        }
        let (keyed, other): (Denominator, Denominator) =
            self.denominator().clone().into_iter().partition(|factor| factor.0.traits().intersects(traits));
        let key = |monomial: Monomial| Self::stored(Polynomial::term(&monomial, 1.into()), keyed.clone());
        groups
            .into_iter()
            .map(|(monomial, rest)| (key(monomial), Self::fraction(rest.finish(), other.clone())))
            .collect()
    }

    pub fn scale(&self, factor: &Rational) -> Self {
        match &self.0 {
            Form::Rational(number) => (number.value() * factor).into(),
            Form::Fraction(_) if factor.is_zero() => Self::default(),
            Form::Fraction(_) if factor.is_one() => self.clone(),
            Form::Fraction(_) if let Some(polynomial) = self.in_ring() => Self::kept(polynomial.scale(factor)),
            Form::Fraction(fraction) => Self::stored(fraction.numerator.scale(factor), fraction.denominator.clone()),
        }
    }

    pub fn half(&self) -> Self {
        self.scale(&Rational::ratio(1, 2))
    }

    pub fn sum(terms: impl IntoIterator<Item = Self>) -> Self {
        let (terms, one): (Vec<_>, _) = (terms.into_iter().collect(), Self::from(1));
        Self::dot(terms.iter().map(|term| (term, &one)))
    }

    /// The sum of products, which is reduced once only.
    pub fn dot<'a>(pairs: impl IntoIterator<Item = (&'a Self, &'a Self)>) -> Self {
        let (mut numbers, mut groups) = (Vec::new(), BTreeMap::<Denominator, Accumulator>::new());
        for (left, right) in pairs {
            if let (Some(a), Some(b)) = (left.as_rational(), right.as_rational()) {
                numbers.push((a, b));
                continue;
            }
            let mut denominator = left.denominator().clone();
            for (factor, count) in right.denominator() {
                *denominator.entry(factor.clone()).or_default() += count;
            }
            groups.entry(denominator).or_default().add_product(&left.numerator(), &right.numerator());
        }
        let number = Rational::dot(&numbers);
        if groups.is_empty() {
            return number.into();
        }
        let mut common = Denominator::new();
        for (factor, count) in groups.keys().flatten() {
            common.entry(factor.clone()).and_modify(|most| *most = (*most).max(*count)).or_insert(*count);
        }
        groups.entry(Denominator::new()).or_default().add(Vec::new(), number);
        let numerator = groups.into_iter().fold(Polynomial::default(), |sum, (denominator, group)| {
            let lacking = common.iter().flat_map(|(factor, count)| {
                std::iter::repeat_n(factor, (count - denominator.get(factor).unwrap_or(&0)) as usize)
            });
            let group = lacking.fold(group.finish(), |product, factor| product.times(factor));
            if sum.0.is_empty() { group } else { sum.plus(&group) }
        });
        Self::fraction(numerator, common)
    }
}

/// Whether a power is too high for the normal form.
fn overflows((atom, exponent): &(Atom, Exponent)) -> bool {
    match atom.kind() {
        Kind::Root(_) => exponent.floor() > 0,
        Kind::Algebraic(number) => exponent.floor() >= number.degree() as i64,
        _ => false,
    }
}

impl std::ops::Add for &Scalar {
    type Output = Scalar;
    fn add(self, other: &Scalar) -> Scalar {
        match (self.as_rational(), other.as_rational()) {
            (Some(a), Some(b)) => (a + b).into(),
            _ if self.is_polynomial() && other.is_polynomial() => {
                Scalar::stored(self.numerator().plus(&other.numerator()), Denominator::new())
            }
            _ => Scalar::sum([self.clone(), other.clone()]),
        }
    }
}

impl std::ops::Sub for &Scalar {
    type Output = Scalar;
    fn sub(self, other: &Scalar) -> Scalar {
        self + -other
    }
}

impl std::ops::Mul for &Scalar {
    type Output = Scalar;
    fn mul(self, other: &Scalar) -> Scalar {
        match (self.as_rational(), other.as_rational()) {
            (Some(number), _) => other.scale(number),
            (_, Some(number)) => self.scale(number),
            _ => Scalar::dot([(self, other)]),
        }
    }
}

impl std::ops::Neg for &Scalar {
    type Output = Scalar;
    fn neg(self) -> Scalar {
        self.scale(&(-1).into())
    }
}

impl std::ops::Neg for Scalar {
    type Output = Scalar;
    fn neg(self) -> Scalar {
        -&self
    }
}

forward_operator!(Scalar: Add add, Sub sub, Mul mul);
