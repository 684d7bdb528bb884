//! Number fields, as towers of simple extensions of Q.
//!
//! A tower keeps numbers far smaller than a primitive element does. An element is a [`Poly`], in which
//! Kronecker's substitution gives each generator of degree d a stride with room for 2d - 1 powers. So a
//! product is one product over Q and one linear map, and an element is unchanged in every extension.
//! A power series over the field is packed in the same way, with `width` places for each coefficient.

pub mod numbers;
mod polynomials;

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use flint3_sys::*;

use crate::budget::{self, Limit};
use crate::{Error, Integer, MPoly, Poly, Rational, Result};

/// A number field. The default is Q.
#[derive(Clone, Default)]
pub struct Field(Option<Arc<Extension>>);

struct Extension {
    below: Field,
    /// The monic minimal polynomial of the last generator, over the field below.
    modulus: Vec<Poly>,
    /// For each place, its monomial's normal form times `denominator`, as (place, coefficient) terms.
    normal_forms: Vec<Vec<(usize, Integer)>>,
    denominator: Integer,
}

pub fn one() -> Poly {
    Poly::constant(1.into())
}

/// The coefficients of a polynomial in the first variable of these terms, which come by rising degree.
pub fn dense(terms: impl IntoIterator<Item = (Vec<u64>, Poly)>) -> Vec<Poly> {
    let mut coefficients = Vec::new();
    for (exponents, element) in terms {
        coefficients.resize(exponents[0] as usize, Poly::default());
        coefficients.push(element);
    }
    coefficients
}

impl Field {
    /// The extension by a root of a monic irreducible polynomial of degree 2 or more, constant term first.
    pub fn extend(&self, modulus: &[Poly]) -> Result<Self> {
        let degree = modulus.len() - 1;
        let (size, height) = ((degree * self.degree()) as f64, modulus.iter().map(Poly::height_bits).max());
        budget::require(Limit::Degree, size)?;
        budget::require_bits((degree * self.width()) as f64 * size * (degree as f64 * height.unwrap_or(0) as f64))?;
        let monomials = (0..self.width()).map(|place| Ok(self.reduce(one().spread(place, 1)?)));
        let monomials = monomials.collect::<Result<Vec<_>>>()?;
        let (mut power, mut forms) = (vec![one()], Vec::new());
        for _ in 0..2 * degree - 1 {
            for monomial in &monomials {
                budget::poll()?;
                forms.push(self.pack(&self.scale(&power, monomial)));
            }
            power.insert(0, Poly::default());
            power = self.div_rem(&power, modulus)?.1;
        }
        let denominator = forms.iter().fold(Integer::from(1), |lcm, form| lcm.lcm(form.denominator()));
        let terms = |form: &Poly| {
            let whole = form.scale(&denominator.clone().into());
            whole.numerators().iter().cloned().enumerate().filter(|term| !term.1.is_zero()).collect()
        };
        let normal_forms = forms.iter().map(terms).collect();
        let extension = Extension { below: self.clone(), modulus: modulus.to_vec(), normal_forms, denominator };
        Ok(Self(Some(Arc::new(extension))))
    }

    /// For each generator in turn, the field below it and its minimal polynomial over that field.
    pub fn levels(&self) -> Vec<(&Field, &[Poly])> {
        let Some(top) = &self.0 else { return Vec::new() };
        let mut levels = top.below.levels();
        levels.push((&top.below, &top.modulus));
        levels
    }

    /// The degree over Q.
    pub fn degree(&self) -> usize {
        self.0.as_ref().map_or(1, |top| top.below.degree() * (top.modulus.len() - 1))
    }

    /// The number of places in a product of two elements.
    pub fn width(&self) -> usize {
        self.0.as_ref().map_or(1, |top| top.normal_forms.len())
    }

    pub fn generators(&self) -> Vec<Poly> {
        let unit = Rational::from(1);
        self.levels().iter().map(|(below, _)| Poly::from_terms([(below.width(), &unit)].into_iter())).collect()
    }

    /// The power of each generator in the monomial at this place.
    pub fn exponents(&self, place: usize) -> Vec<u64> {
        let digit = |(below, modulus): &(&Field, &[Poly])| (place / below.width() % (2 * modulus.len() - 3)) as u64;
        self.levels().iter().map(digit).collect()
    }

    pub fn mul(&self, left: &Poly, right: &Poly) -> Poly {
        if left.length() <= 1 || right.length() <= 1 { left * right } else { self.reduce(left * right) }
    }

    pub fn inverse(&self, element: &Poly) -> Result<Poly> {
        let Some(top) = self.0.as_ref().filter(|_| element.length() > 1) else {
            return Ok(Poly::constant(element.coefficient(0).inverse()?));
        };
        let below = &top.below;
        if below.0.is_none() {
            return element.inverse_modulo(&below.pack(&top.modulus)).ok_or_else(Error::division_by_zero);
        }
        Ok(below.pack(&below.inverse_modulo(&below.unpack(element), &top.modulus)?))
    }

    pub fn pow(&self, element: &Poly, exponent: i64) -> Result<Poly> {
        let base = if exponent < 0 { self.inverse(element)? } else { element.clone() };
        let (exponent, mut power) = (exponent.unsigned_abs(), one());
        for bit in (0..u64::BITS - exponent.leading_zeros()).rev() {
            power = self.mul_series(&power, &power, 1)?;
            if exponent >> bit & 1 == 1 {
                power = self.mul(&power, &base);
            }
        }
        Ok(power)
    }

    /// The product of two packed series, to `length` coefficients.
    pub fn mul_series(&self, left: &Poly, right: &Poly, length: usize) -> Result<Poly> {
        Ok(self.reduce(left.mul_series(right, length.saturating_mul(self.width()))?))
    }

    /// The series with these coefficients.
    pub fn pack(&self, coefficients: &[Poly]) -> Poly {
        let width = self.width();
        let terms: Vec<_> = (coefficients.iter().enumerate())
            .flat_map(|(index, element)| (index * width..).zip(element.coefficients()))
            .collect();
        Poly::from_terms(terms.iter().map(|term| (term.0, &term.1)))
    }

    /// The coefficients of a packed series.
    pub fn unpack(&self, series: &Poly) -> Vec<Poly> {
        let element = |numerators: &[Integer]| fraction(numerators.to_vec(), series.denominator());
        series.numerators().chunks(self.width()).map(element).collect()
    }

    /// Puts each coefficient of a packed series in normal form.
    fn reduce(&self, series: Poly) -> Poly {
        let Some(top) = &self.0 else { return series };
        let width = self.width();
        let mut sums = vec![Integer::default(); series.length().next_multiple_of(width)];
        for (block, sums) in series.numerators().chunks(width).zip(sums.chunks_mut(width)) {
            for (coefficient, form) in block.iter().zip(&top.normal_forms).filter(|pair| !pair.0.is_zero()) {
                for (place, factor) in form {
                    // SAFETY: initialised integers, and a distinct output.
                    unsafe { fmpz_addmul(&mut sums[*place].0, &coefficient.0, &factor.0) };
                }
            }
        }
        fraction(sums, &(series.denominator() * &top.denominator))
    }

    /// A polynomial over the field in N variables, as one over Q with a further variable for each generator.
    pub fn lift<'a, const N: usize>(&self, terms: impl IntoIterator<Item = ([usize; N], &'a Poly)>) -> MPoly {
        let mut flat = Vec::new();
        for (outer, element) in terms {
            for (place, coefficient) in element.coefficients().into_iter().enumerate().filter(|it| !it.1.is_zero()) {
                let exponents = outer.iter().map(|&power| power as u64).chain(self.exponents(place));
                flat.push((exponents.collect::<Vec<_>>(), coefficient));
            }
        }
        MPoly::from_terms(N + self.levels().len(), flat.iter().map(|term| (term.0.clone(), &term.1)))
    }

    /// The non-zero terms in the first `kept` variables, when the later ones are given these values.
    pub fn substitute(&self, polynomial: &MPoly, kept: usize, values: &[Poly]) -> Result<BTreeMap<Vec<u64>, Poly>> {
        let (mut terms, mut monomials) = (BTreeMap::<_, Poly>::new(), HashMap::new());
        for (mut exponents, coefficient) in polynomial.terms() {
            budget::poll()?;
            let inner = exponents.split_off(kept);
            if !monomials.contains_key(&inner) {
                let times = |product, (value, &power)| Ok(self.mul(&product, &self.pow(value, power as i64)?));
                let monomial: Result<Poly> = values.iter().zip(&inner).try_fold(one(), times);
                monomials.insert(inner.clone(), monomial?);
            }
            let sum = terms.entry(exponents).or_default();
            *sum = &*sum + monomials[&inner].scale(&coefficient);
        }
        terms.retain(|_, element| !element.is_zero());
        Ok(terms)
    }
}

/// The polynomial with these numerators over a positive denominator, in lowest terms.
fn fraction(mut numerators: Vec<Integer>, denominator: &Integer) -> Poly {
    let mut out = Poly::default();
    // SAFETY: room for the coefficients is made before they are swapped in, and the last call restores the invariants.
    unsafe {
        fmpq_poly_fit_length(&mut out.0, numerators.len() as i64);
        for (place, numerator) in numerators.iter_mut().enumerate() {
            std::ptr::swap(out.0.coeffs.add(place), &mut numerator.0);
        }
        fmpz_set(out.0.den.as_mut_ptr(), &denominator.0);
        _fmpq_poly_set_length(&mut out.0, numerators.len() as i64);
        fmpq_poly_canonicalise(&mut out.0);
    }
    out
}
