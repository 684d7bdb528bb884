//! The search for an operator that annihilates a polynomial in generators, over a field of rational functions of t. Each
//! generator has a known derivative, and may be a root.
//!
//! Every relation used here holds for the functions themselves. Others may go unnoticed, which only
//! raises the order of the equation that is found.

use std::cell::Cell;
use std::collections::BTreeMap;

use branchwise_kernel::{Rational, budget, cutoffs};
use branchwise_scalar::Exponent;

use crate::coefficient::Coefficient;

/// Coefficients that are not zero, by the generators' powers. A list of powers has no trailing zero.
#[derive(Clone, Default)]
pub struct Element<C>(BTreeMap<Vec<u32>, C>);

pub struct Generator<C> {
    pub derivative: Element<C>,
    /// For an algebraic generator: one of its powers, in terms of its lower ones and of earlier algebraic generators.
    pub power: Option<(u32, Element<C>)>,
}

/// The generators, and the arithmetic on them that leads to an [equation](Self::equation).
pub struct Annihilator<C> {
    pub generators: Vec<Generator<C>>,
    /// The words that may still be handled. An operation that would pass this has no result.
    work: Cell<u64>,
    /// How many derivatives or powers are searched for a relation.
    most_related: usize,
}

impl<C: Coefficient> From<Rational> for Element<C> {
    fn from(number: Rational) -> Self {
        Self::of(number.into())
    }
}

impl<C: Coefficient> Element<C> {
    pub fn of(coefficient: C) -> Self {
        Self((!coefficient.is_zero()).then(|| (Vec::new(), coefficient)).into_iter().collect())
    }

    /// The element as a rational function, if it holds no generator.
    pub fn as_coefficient(&self) -> Option<C> {
        self.places().next().is_none().then(|| self.0.values().next().cloned().unwrap_or_default())
    }

    pub fn generator(index: usize) -> Self {
        Self::power_of(index, 1)
    }

    fn power_of(index: usize, degree: u32) -> Self {
        let powers = (0..=index).map(|place| if place == index { degree } else { 0 });
        Self([(powers.filter(|_| degree > 0).collect(), Rational::from(1).into())].into())
    }

    /// Whether the element is a polynomial in t whose coefficients are constant generators.
    pub fn is_polynomial(&self, annihilator: &Annihilator<C>) -> bool {
        self.0.values().all(C::is_polynomial)
            && self.places().all(|place| annihilator.generators[place].derivative.0.is_empty())
    }

    /// The generators that occur, with repeats.
    fn places(&self) -> impl Iterator<Item = usize> {
        self.0.keys().flat_map(|powers| (0..powers.len()).filter(|place| powers[*place] > 0))
    }
}

impl<C: Coefficient> Annihilator<C> {
    /// One whose search for an equation is held to a small share of the work for a series of this order.
    pub fn for_order(order: Exponent) -> Self {
        let work = cutoffs::ANNIHILATOR_WORK_FOR_EACH_TERM
            .saturating_mul(order.floor().max(0) as u64)
            .min(cutoffs::ANNIHILATOR_MOST_WORK);
        Self::new(work, cutoffs::ANNIHILATOR_MOST_RELATED)
    }

    pub fn new(work: u64, most_related: usize) -> Self {
        Self { generators: Vec::new(), work: Cell::new(work), most_related }
    }

    pub fn is_algebraic(&self, element: &Element<C>) -> bool {
        element.places().all(|place| self.generators[place].power.is_some())
    }

    fn spend(&self, left: &C, right: &C) -> Option<()> {
        budget::poll().ok()?;
        self.work.get().checked_sub(left.words() + right.words()).map(|rest| self.work.set(rest))
    }

    fn add_term(&self, sum: &mut Element<C>, mut powers: Vec<u32>, coefficient: C) -> Option<()> {
        let is_high = |place: &usize| self.generators[*place].power.as_ref().is_some_and(|(q, _)| powers[*place] >= *q);
        if let Some(place) = (0..powers.len()).rfind(is_high) {
            let (degree, value) = self.generators[place].power.as_ref()?;
            powers[place] -= degree;
            return self.add_product(sum, &Element([(powers, coefficient)].into()), value);
        }
        while powers.pop_if(|power| *power == 0).is_some() {}
        let total = match sum.0.remove(&powers) {
            Some(earlier) => self.spend(&earlier, &coefficient).map(|()| earlier.plus(&coefficient))?,
            None => coefficient,
        };
        sum.0.extend((!total.is_zero()).then_some((powers, total)));
        Some(())
    }

    pub fn add_product(&self, sum: &mut Element<C>, left: &Element<C>, right: &Element<C>) -> Option<()> {
        for ((ours, a), (theirs, b)) in itertools::iproduct!(&left.0, &right.0) {
            let power = |place: usize| ours.get(place).unwrap_or(&0).checked_add(*theirs.get(place).unwrap_or(&0));
            self.spend(a, b)?;
            self.add_term(sum, (0..ours.len().max(theirs.len())).map(power).collect::<Option<_>>()?, a.times(b))?;
        }
        Some(())
    }

    pub fn product(&self, left: &Element<C>, right: &Element<C>) -> Option<Element<C>> {
        let mut product = Element::default();
        self.add_product(&mut product, left, right).map(|()| product)
    }

    pub fn powi(&self, base: &Element<C>, exponent: i64) -> Option<Element<C>> {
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
    pub fn inverse(&self, element: &Element<C>) -> Option<Element<C>> {
        if !self.is_algebraic(element) {
            return None;
        }
        let (powers, relation) = self.relation(Rational::from(1).into(), |power| self.product(power, element))?;
        let (scale, mut inverse) = (relation[0].inverse()?.negated(), Element::default());
        for (coefficient, power) in relation[1..].iter().zip(&powers) {
            self.add_product(&mut inverse, &Element::of(coefficient.times(&scale)), power)?;
        }
        Some(inverse)
    }

    pub fn derivative(&self, element: &Element<C>) -> Option<Element<C>> {
        let mut sum = Element::default();
        for (powers, coefficient) in &element.0 {
            self.spend(coefficient, coefficient)?;
            self.add_term(&mut sum, powers.clone(), coefficient.derivative()?)?;
            for (place, power) in powers.iter().enumerate().filter(|power| *power.1 > 0) {
                let mut lower = powers.clone();
                lower[place] -= 1;
                let rest = Element([(lower, coefficient.times(&Rational::from(i64::from(*power)).into()))].into());
                self.add_product(&mut sum, &rest, &self.generators[place].derivative)?;
            }
        }
        Some(sum)
    }

    /// Adjoins a root of the square-free polynomial with these algebraic coefficients, constant first.
    pub fn adjoin_root(&mut self, coefficients: &[Element<C>]) -> Option<Element<C>> {
        let (index, (leading, lower)) = (self.generators.len(), coefficients.split_last()?);
        let scale = self.product(&self.inverse(leading)?, &Rational::from(-1).into())?;
        let monomial = |degree: usize| Element::power_of(index, degree as u32);
        self.generators.push(Generator { derivative: Element::default(), power: None });
        // With p the monic polynomial, the derivative of the root w is -(dp/dt)/(dp/dw).
        let [mut power, mut along, mut across] = [(); 3].map(|()| Element::default());
        self.add_product(
            &mut across,
            &monomial(lower.len().checked_sub(1)?),
            &Rational::from(lower.len() as i64).into(),
        )?;
        for (degree, coefficient) in lower.iter().enumerate() {
            let coefficient = self.product(coefficient, &scale).filter(|it| self.is_algebraic(it))?;
            self.add_product(&mut along, &monomial(degree), &self.derivative(&coefficient)?)?;
            let multiple = self.product(&coefficient, &Rational::from(-(degree as i64)).into())?;
            self.add_product(&mut across, &monomial(degree.saturating_sub(1)), &multiple)?;
            self.add_product(&mut power, &monomial(degree), &coefficient)?;
        }
        self.generators[index].power = Some((lower.len() as u32, power));
        self.generators[index].derivative = self.product(&along, &self.inverse(&across)?)?;
        self.product(&monomial(1), &Rational::from(1).into())
    }

    /// The polynomials p_i for which the sum of p_i times the i-th derivative is 0.
    pub fn equation(&self, element: Element<C>) -> Option<Vec<C::Polynomial>> {
        let (_, relation) = self.relation(element, |last| self.derivative(last))?;
        debug_assert!(relation.last().is_some_and(|highest| !highest.is_zero()));
        C::cleared(&relation)
    }

    /// A sequence, up to the first element that depends on those before it, and the coefficients of that relation.
    fn relation(
        &self,
        first: Element<C>,
        next: impl Fn(&Element<C>) -> Option<Element<C>>,
    ) -> Option<(Vec<Element<C>>, Vec<C>)> {
        // Each row is reduced by those before it, and is kept with the combination of the sequence that gives it.
        let (mut sequence, mut echelon) = (vec![first], Vec::<(Element<C>, Vec<C>)>::new());
        for index in 0..self.most_related {
            let (mut row, mut combination) = (sequence[index].clone(), vec![C::default(); index]);
            combination.push(Rational::from(1).into());
            for (other, theirs) in &echelon {
                let (powers, pivot) = other.0.first_key_value()?;
                let Some(entry) = row.0.get(powers) else { continue };
                let factor = entry.times(&pivot.inverse()?).negated();
                for (ours, theirs) in combination.iter_mut().zip(theirs) {
                    self.spend(&factor, theirs)?;
                    *ours = ours.plus(&factor.times(theirs));
                }
                self.add_product(&mut row, &Element::of(factor), other)?;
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
