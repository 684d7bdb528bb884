//! Number fields inside the complex numbers.

use branchwise_kernel::field::{Field, numbers, one};
use branchwise_kernel::{Algebraic, Ball, Poly, Rational, Result};
use itertools::Itertools;

use crate::balls::{evaluate, refine};

/// A number field, with a complex value for each generator.
#[derive(Clone, Default)]
pub(crate) struct Embedding {
    pub field: Field,
    pub generators: Vec<Algebraic>,
}

/// Turns elements of an embedded field into balls.
pub(crate) struct Values {
    monomials: Vec<Ball>,
}

/// The candidates at which `residuals` vanish, of which there are known to be `count`.
fn vanishing<T>(mut candidates: Vec<T>, count: usize, residuals: impl Fn(&[T], u32) -> Vec<Ball>) -> Result<Vec<T>> {
    refine(64, |precision| {
        if candidates.len() > count {
            let mut residuals = residuals(&candidates, precision).into_iter();
            candidates.retain(|_| residuals.next().is_some_and(|residual| residual.contains_zero()));
        }
        Ok((candidates.len() <= count).then(|| std::mem::take(&mut candidates)))
    })
}

/// The field of a root of a monic irreducible polynomial, and that root.
pub(crate) fn root_field(field: &Field, factor: &[Poly]) -> Result<(Field, Poly)> {
    let (mut modulus, mut mean) = (factor.to_vec(), Poly::default());
    match factor {
        [constant, _] => return Ok((field.clone(), -constant)),
        // Completing the square makes the generator a radical.
        [constant, linear, _] if field.degree() <= 2 || constant.length().max(linear.length()) <= 1 => {
            mean = linear.scale(&Rational::ratio(-1, 2));
            modulus = vec![constant - field.mul(&mean, &mean), Poly::default(), one()];
        }
        // A quadratic in a power of x gives a radical over a radical.
        [constant, .., _] if field.degree() <= 2 && is_quadratic_in_a_power(factor, Poly::is_zero) => {
            let half = factor.len() / 2;
            let (below, power) = root_field(field, &[constant.clone(), factor[half].clone(), one()])?;
            return root_field(&below, &[vec![-power], vec![Poly::default(); half - 1], vec![one()]].concat());
        }
        _ => {}
    }
    let extension = field.extend(&modulus)?;
    let root = mean + extension.generators().pop().unwrap_or_default();
    Ok((extension, root))
}

/// Whether these are the coefficients of a x^2k + b x^k + c, with k > 1 and b not zero.
pub(crate) fn is_quadratic_in_a_power<T>(coefficients: &[T], is_zero: fn(&T) -> bool) -> bool {
    let k = coefficients.len() / 2;
    k > 1 && coefficients.iter().positions(|it| !is_zero(it)).eq([0, k, 2 * k])
}

impl Embedding {
    pub fn values(&self, precision: u32) -> Values {
        Values::new(&self.field, &self.generators.iter().map(|it| it.ball(precision)).collect_vec(), precision)
    }

    /// Every embedding of a taller tower that agrees with this one.
    pub fn extensions(&self, tower: &Field) -> Result<Vec<Self>> {
        let (levels, mut found) = (tower.levels(), vec![self.generators.clone()]);
        for (below, modulus) in &levels[self.generators.len()..] {
            let candidates = numbers::distinct_roots(&below.norm(modulus)?)?;
            for generators in std::mem::take(&mut found) {
                let lower = Self { field: (*below).clone(), generators };
                let roots = lower.roots_among(candidates.clone(), modulus)?;
                found.extend(roots.into_iter().map(|root| [&lower.generators[..], &[root]].concat()));
            }
        }
        Ok(found.into_iter().map(|generators| Self { field: tower.clone(), generators }).collect())
    }

    /// The distinct roots of a polynomial over the field.
    pub fn roots(&self, polynomial: &[Poly]) -> Result<Vec<Algebraic>> {
        let field = &self.field;
        let square_free = field.div_rem(polynomial, &field.gcd(polynomial, &field.derivative(polynomial))?)?.0;
        self.roots_among(numbers::distinct_roots(&field.norm(&square_free)?)?, &square_free)
    }

    fn roots_among(&self, candidates: Vec<Algebraic>, square_free: &[Poly]) -> Result<Vec<Algebraic>> {
        vanishing(candidates, square_free.len() - 1, |roots, precision| {
            let coefficients = self.values(precision).of_each(square_free);
            roots.iter().map(|root| evaluate(&coefficients, &root.ball(precision))).collect()
        })
    }

    /// The number as an element of the field, which is extended if it must be.
    pub fn adjoin(&mut self, number: &Algebraic) -> Result<Poly> {
        let factors = self.field.factors(&Field::default().unpack(&number.minimal_polynomial()))?;
        let factor = vanishing(factors, 1, |factors, precision| {
            let (values, point) = (self.values(precision), number.ball(precision));
            factors.iter().map(|factor| evaluate(&values.of_each(&factor.0), &point)).collect()
        })?;
        let (field, root) = root_field(&self.field, &factor[0].0)?;
        let mut extension = vanishing(self.extensions(&field)?, 1, |extensions, precision| {
            extensions.iter().map(|it| it.values(precision).of(&root) - number.ball(precision)).collect()
        })?;
        *self = extension.swap_remove(0);
        Ok(root)
    }

    /// The element with its minimal polynomial.
    pub fn algebraic(&self, element: &Poly) -> Result<Algebraic> {
        if element.length() <= 1 {
            return Ok(numbers::rational(&element.coefficient(0)));
        }
        let conjugates = numbers::distinct_roots(&self.field.norm(&[-element, one()])?)?;
        let mut number = vanishing(conjugates, 1, |conjugates, precision| {
            let value = self.values(precision).of(element);
            conjugates.iter().map(|conjugate| conjugate.ball(precision) - &value).collect()
        })?;
        Ok(number.swap_remove(0))
    }
}

impl Values {
    pub fn new(field: &Field, generators: &[Ball], precision: u32) -> Self {
        let mut monomials = vec![Ball::from_i64(1, precision)];
        for (generator, (_, modulus)) in generators.iter().zip(field.levels()) {
            let width = monomials.len();
            for place in width..width * (2 * modulus.len() - 3) {
                monomials.push(&monomials[place - width] * generator);
            }
        }
        Self { monomials }
    }

    pub fn of(&self, element: &Poly) -> Ball {
        let precision = self.monomials[0].precision();
        let whole = |integer: &branchwise_kernel::Integer| Ball::from_rational(&integer.clone().into(), precision);
        let terms = element.numerators().iter().zip(&self.monomials).filter(|term| !term.0.is_zero());
        terms.fold(Ball::zero(precision), |sum, (numerator, monomial)| sum + whole(numerator) * monomial)
            / whole(element.denominator())
    }

    pub fn of_each(&self, elements: &[Poly]) -> Vec<Ball> {
        elements.iter().map(|element| self.of(element)).collect()
    }
}
