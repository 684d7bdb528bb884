//! The search for an operator that annihilates a polynomial over Q(t) in generators, each of which has a known
//! derivative, and may be a root.
//!
//! Every relation used here holds for the functions themselves. Others may go unnoticed, which only
//! raises the order of the equation that is found.

use std::cell::Cell;
use std::collections::BTreeMap;

use branchwise_kernel::{Poly, Rational, RationalFunction, cutoffs};
use branchwise_scalar::Exponent;

/// Coefficients that are not zero, by the generators' powers. A list of powers has no trailing zero.
#[derive(Clone, Default)]
pub struct Element(BTreeMap<Vec<u32>, RationalFunction>);

pub struct Generator {
    pub derivative: Element,
    /// For an algebraic generator: one of its powers, in terms of its lower ones and of earlier algebraic generators.
    pub power: Option<(u32, Element)>,
}

/// The generators, and the arithmetic on them that leads to an [equation](Self::equation).
pub struct Annihilator {
    pub generators: Vec<Generator>,
    /// The words that may still be handled. An operation that would pass this has no result.
    work: Cell<u64>,
}

impl From<RationalFunction> for Element {
    fn from(coefficient: RationalFunction) -> Self {
        Self((!coefficient.is_zero()).then(|| (Vec::new(), coefficient)).into_iter().collect())
    }
}

impl From<Rational> for Element {
    fn from(number: Rational) -> Self {
        RationalFunction::from(number).into()
    }
}

impl Element {
    pub fn generator(index: usize) -> Self {
        Self::power_of(index, 1)
    }

    fn power_of(index: usize, degree: u32) -> Self {
        let powers = (0..=index).map(|place| if place == index { degree } else { 0 });
        Self([(powers.filter(|_| degree > 0).collect(), Rational::from(1).into())].into())
    }

    /// Whether the element is a polynomial in t whose coefficients are constant generators.
    fn is_polynomial(&self, annihilator: &Annihilator) -> bool {
        self.0.values().all(RationalFunction::is_polynomial)
            && self.places().all(|place| annihilator.generators[place].derivative.0.is_empty())
    }

    /// The generators that occur, with repeats.
    fn places(&self) -> impl Iterator<Item = usize> {
        self.0.keys().flat_map(|powers| (0..powers.len()).filter(|place| powers[*place] > 0))
    }
}

impl Annihilator {
    /// One whose search for an equation is held to a small share of the work for a series of this order.
    pub fn for_order(order: Exponent) -> Self {
        let work = cutoffs::ANNIHILATOR_WORK_FOR_EACH_TERM
            .saturating_mul(order.floor().max(0) as u64)
            .min(cutoffs::ANNIHILATOR_MOST_WORK);
        Self { generators: Vec::new(), work: Cell::new(work) }
    }

    pub fn is_algebraic(&self, element: &Element) -> bool {
        element.places().all(|place| self.generators[place].power.is_some())
    }

    fn spend(&self, left: &RationalFunction, right: &RationalFunction) -> Option<()> {
        self.work.get().checked_sub(left.words() + right.words()).map(|rest| self.work.set(rest))
    }

    fn add_term(&self, sum: &mut Element, mut powers: Vec<u32>, coefficient: RationalFunction) -> Option<()> {
        let is_high = |place: &usize| self.generators[*place].power.as_ref().is_some_and(|(q, _)| powers[*place] >= *q);
        if let Some(place) = (0..powers.len()).rfind(is_high) {
            let (degree, value) = self.generators[place].power.as_ref()?;
            powers[place] -= degree;
            return self.add_product(sum, &Element([(powers, coefficient)].into()), value);
        }
        while powers.pop_if(|power| *power == 0).is_some() {}
        let total = match sum.0.remove(&powers) {
            Some(earlier) => self.spend(&earlier, &coefficient).map(|()| earlier + coefficient)?,
            None => coefficient,
        };
        sum.0.extend((!total.is_zero()).then_some((powers, total)));
        Some(())
    }

    pub fn add_product(&self, sum: &mut Element, left: &Element, right: &Element) -> Option<()> {
        for ((ours, a), (theirs, b)) in itertools::iproduct!(&left.0, &right.0) {
            let power = |place: usize| ours.get(place).unwrap_or(&0).checked_add(*theirs.get(place).unwrap_or(&0));
            self.spend(a, b)?;
            self.add_term(sum, (0..ours.len().max(theirs.len())).map(power).collect::<Option<_>>()?, a * b)?;
        }
        Some(())
    }

    pub fn product(&self, left: &Element, right: &Element) -> Option<Element> {
        let mut product = Element::default();
        self.add_product(&mut product, left, right).map(|()| product)
    }

    pub fn powi(&self, base: &Element, exponent: i64) -> Option<Element> {
        match exponent {
            ..0 => self.powi(&self.inverse(base)?, exponent.checked_neg()?),
            0 => Some(Rational::from(1).into()),
            1 => Some(base.clone()),
            _ => {
                let half = self.powi(base, exponent / 2)?;
                let square = self.product(&half, &half)?;
                if exponent % 2 == 0 { Some(square) } else { self.product(&square, base) }
            }
        }
    }

    /// The reciprocal of an algebraic element, from the first relation among its powers.
    pub fn inverse(&self, element: &Element) -> Option<Element> {
        if !self.is_algebraic(element) {
            return None;
        }
        let (powers, relation) = self.relation(Rational::from(1).into(), |power| self.product(power, element))?;
        let (scale, mut inverse) = (-relation[0].inverse().ok()?, Element::default());
        for (coefficient, power) in relation[1..].iter().zip(&powers) {
            self.add_product(&mut inverse, &(coefficient * &scale).into(), power)?;
        }
        Some(inverse)
    }

    pub fn derivative(&self, element: &Element) -> Option<Element> {
        let mut sum = Element::default();
        for (powers, coefficient) in &element.0 {
            self.spend(coefficient, coefficient)?;
            self.add_term(&mut sum, powers.clone(), coefficient.derivative())?;
            for (place, power) in powers.iter().enumerate().filter(|power| *power.1 > 0) {
                let mut lower = powers.clone();
                lower[place] -= 1;
                let rest =
                    Element([(lower, coefficient * RationalFunction::from(Rational::from(i64::from(*power))))].into());
                self.add_product(&mut sum, &rest, &self.generators[place].derivative)?;
            }
        }
        Some(sum)
    }

    /// Adjoins a root of the square-free polynomial with these coefficients, constant first.
    pub fn adjoin_root(&mut self, coefficients: &[Poly]) -> Option<Element> {
        let (index, (leading, lower)) = (self.generators.len(), coefficients.split_last()?);
        let scale = -RationalFunction::from(leading).inverse().ok()?;
        let monomial = |degree: usize| Element::power_of(index, degree as u32);
        self.generators.push(Generator { derivative: Element::default(), power: None });
        // With p the monic polynomial, the derivative of the root w is -(dp/dt)/(dp/dw).
        let [mut power, mut along, mut across] = [(); 3].map(|()| Element::default());
        self.add_product(
            &mut across,
            &monomial(lower.len().checked_sub(1)?),
            &Rational::from(lower.len() as i64).into(),
        )?;
        for (degree, coefficient) in lower.iter().map(|row| RationalFunction::from(row) * &scale).enumerate() {
            self.add_product(&mut along, &monomial(degree), &coefficient.derivative().into())?;
            let multiple = &coefficient * RationalFunction::from(Rational::from(-(degree as i64)));
            self.add_product(&mut across, &monomial(degree.saturating_sub(1)), &multiple.into())?;
            self.add_product(&mut power, &monomial(degree), &coefficient.into())?;
        }
        self.generators[index].power = Some((lower.len() as u32, power));
        self.generators[index].derivative = self.product(&along, &self.inverse(&across)?)?;
        self.product(&monomial(1), &Rational::from(1).into())
    }

    /// The polynomials p_i for which the sum of p_i times the i-th derivative is 0. A polynomial needs none.
    pub fn equation(&self, element: Element) -> Option<Vec<Poly>> {
        if element.is_polynomial(self) {
            return None;
        }
        let (_, relation) = self.relation(element, |last| self.derivative(last))?;
        debug_assert!(relation.last().is_some_and(|highest| !highest.is_zero()));
        let cleared = |common: RationalFunction, coefficient: &RationalFunction| {
            RationalFunction::from(&(&common * coefficient).denominator()) * common
        };
        let common = relation.iter().fold(Rational::from(1).into(), cleared);
        Some(relation.iter().map(|coefficient| (coefficient * &common).numerator()).collect())
    }

    /// A sequence, up to the first element that depends on those before it, and the coefficients of that relation.
    fn relation(
        &self,
        first: Element,
        next: impl Fn(&Element) -> Option<Element>,
    ) -> Option<(Vec<Element>, Vec<RationalFunction>)> {
        // Each row is reduced by those before it, and is kept with the combination of the sequence that gives it.
        let (mut sequence, mut echelon) = (vec![first], Vec::<(Element, Vec<RationalFunction>)>::new());
        for index in 0..cutoffs::ANNIHILATOR_MOST_RELATED {
            let (mut row, mut combination) = (sequence[index].clone(), vec![RationalFunction::default(); index]);
            combination.push(Rational::from(1).into());
            for (other, theirs) in &echelon {
                let (powers, pivot) = other.0.first_key_value()?;
                let Some(entry) = row.0.get(powers) else { continue };
                let factor = -(entry * pivot.inverse().ok()?);
                for (ours, theirs) in combination.iter_mut().zip(theirs) {
                    self.spend(&factor, theirs)?;
                    *ours = &*ours + &factor * theirs;
                }
                self.add_product(&mut row, &factor.into(), other)?;
            }
            if row.0.is_empty() {
                return Some((sequence, combination));
            }
            echelon.push((row, combination));
            sequence.push(next(&sequence[index])?);
        }
        None
    }
}
