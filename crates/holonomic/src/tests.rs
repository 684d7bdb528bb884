//! Recurrences against the arithmetic of series, which knows none.

use branchwise_functions::formula;
use branchwise_kernel::{Poly, Rational, Result};
use branchwise_scalar::{Exponent, Reader};
use branchwise_series::{Elementary, Series};
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use crate::{Equation, reader};

#[test]
fn recurrences_continue_a_solution() -> Result<()> {
    for seed in 0..4 {
        let (mut random, order) = (SmallRng::seed_from_u64(seed as u64), 600.into());
        let mut number = || {
            let denominator = *[1, 1, 2, 3, -1, -4, -5, 1009].choose(&mut random).unwrap();
            Rational::ratio(random.random_range(1..10), denominator)
        };
        let (terms, b) = ([1, 2, 3].map(|index| (index * (1 + seed % 2), number())), number());
        // y = (1 + h)^b solves (1 + h)*y' - b*h'*y = 0.
        let base = Poly::constant(1.into()) + Poly::from_terms(terms.iter().map(|term| (term.0, &term.1)));
        let equation = Equation::new(&[base.derivative().scale(&-&b), base]).unwrap();
        let h = Series::from_terms(terms.map(|term| (Exponent::whole(term.0 as i64), term.1.into())), None);
        let factor = Reader::default().read(&formula(["1", "a + I"][seed / 2]))?;
        let expected = h.apply(&Elementary::Power(b.into()), order)?.scale(&factor);
        assert_eq!(equation.extend(&expected.cut(equation.determining_order().unwrap()), order)?, expected);
    }
    Ok(())
}

#[test]
fn an_expression_has_the_equation_of_least_order_or_none() {
    let order_of = |text, centre: Option<&'static str>| {
        reader::equation(&formula(text), &formula("x"), centre.map(formula).as_ref(), 1000.into())
            .map(|polynomials| polynomials.len() - 1)
    };
    assert_eq!(order_of("exp(x)/sqrt(1 - x)", Some("0")), Some(1));
    assert_eq!(order_of("sin(x) + cos(x)", Some("1")), Some(2));
    assert_eq!(order_of("besselj(0, 1/x)", None), Some(2));
    for text in ["tan(x)", "exp(exp(x))", "1 + x^2", "exp(x) + O(y)"] {
        assert_eq!(order_of(text, Some("0")), None, "{text}");
    }
}
