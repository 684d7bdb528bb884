//! Polynomials in one variable and in several.

use branchwise_kernel::{ErrorKind, MPoly, Poly, Rational};
use rand::Rng;
use rand::rngs::SmallRng;

use crate::{poly, rational, refusal, trials, whole_poly};

#[test]
fn operations_commute_with_evaluation() {
    for mut random in trials(100) {
        let (p, q, x) = (poly(&mut random), poly(&mut random), rational(&mut random));
        assert_eq!((&p * &q - &p).scale(&x).evaluate(&x), (q.evaluate(&x) - Rational::from(1)) * p.evaluate(&x) * &x);
        assert_eq!(p.integral().derivative(), p);
        assert_eq!(Poly::from_coefficients(&p.coefficients()), p);
        assert_eq!(p.truncated(2) + p.shift_down(2).spread(2, 1).unwrap(), p);
        let spread = p.spread(0, 3).unwrap();
        assert_eq!(spread.evaluate(&x), p.evaluate(&x.pow(3).unwrap()));
        assert_eq!(spread.deflated().spread(0, spread.stride().max(1)).unwrap(), spread);
        match p.div_rem(&q) {
            Ok((quotient, rest)) => assert!(quotient * &q + &rest == p && rest.length() < q.length()),
            Err(_) => assert!(q.is_zero()),
        }
        match p.inverse_modulo(&q) {
            Some(inverse) if q.length() > 1 => assert_eq!((inverse * &p).div_rem(&q).unwrap().1, whole_poly(&[1])),
            inverse => assert_eq!(inverse.is_some(), p.gcd(&q).length() == 1),
        }
    }
}

#[test]
fn factors_multiply_back() {
    for mut random in trials(30) {
        let (p, q) = (poly(&mut random), poly(&mut random));
        let whole = &p * &p * q;
        for factors in [whole.factors(), whole.square_free_factors()] {
            let copies = factors.iter().flat_map(|(factor, power)| (0..*power).map(move |_| factor));
            let product = copies.fold(whole_poly(&[1]), |product, factor| product * factor);
            let (constant, rest) = whole.div_rem(&product).unwrap();
            assert!(rest.is_zero() && constant.length() <= 1);
        }
    }
}

fn mpoly(random: &mut SmallRng) -> MPoly {
    let coefficients: Vec<_> = (0..random.random_range(0..4)).map(|_| rational(random)).collect();
    MPoly::from_terms(2, coefficients.iter().map(|c| (vec![random.random_range(0..3), random.random_range(0..3)], c)))
}

#[test]
fn multivariate_identities() {
    for mut random in trials(60) {
        let (p, q) = (mpoly(&mut random), mpoly(&mut random));
        let product = p.checked_mul(&q).unwrap();
        assert_eq!((&p + &q).pow(2).unwrap() - &p * &p - &q * &q, product.scale(&2.into()));
        assert_eq!(product.derivative(1), p.derivative(1) * &q + &p * q.derivative(1));
        assert_eq!(product.divide_exactly(&q), (!q.is_zero()).then(|| p.clone()));
        let terms: Vec<_> = p.terms().collect();
        assert_eq!(MPoly::from_terms(2, terms.iter().map(|term| (term.0.clone(), &term.1))), p);
        let horner = |sum: MPoly, power| sum * MPoly::variable(2, 0) + p.coefficient(0, power);
        assert_eq!((0..3).rev().fold(MPoly::zero(2), horner), p);

        let (constant, factors) = product.factors().unwrap();
        let times = |product: MPoly, (factor, power): &(MPoly, u64)| product * factor.pow(*power).unwrap();
        assert_eq!(factors.iter().fold(MPoly::constant(2, &constant), times), product);
        assert_eq!(
            (&product * &p).square_free_part().unwrap().degree(0),
            product.square_free_part().unwrap().degree(0)
        );
        let resultant = p.resultant(&q, 0).unwrap();
        if !product.is_zero() {
            assert_eq!(resultant.is_zero(), p.gcd(&q).unwrap().degree(0) > Some(0));
        }
    }
}

#[test]
fn the_discriminant_of_a_quadratic() {
    let [x, a, b, c] = [0, 1, 2, 3].map(|index| MPoly::variable(4, index));
    assert_eq!(((&a * &x + &b) * &x + &c).discriminant(0).unwrap(), &b * &b - (a * c).scale(&4.into()));
}

#[test]
fn what_flint_would_abort_on_is_refused() {
    let one = Rational::from(1);
    let vast = MPoly::from_terms(2, [(vec![1 << 40, 1], &one), (vec![1, 1 << 40], &one), (vec![0, 0], &one)]);
    let small = MPoly::variable(2, 0) + MPoly::constant(2, &one);
    for result in [vast.discriminant(0), small.resultant(&vast, 1), vast.pow(2), small.pow(u64::MAX)] {
        assert_eq!(refusal(result), ErrorKind::Limit);
    }
    assert_eq!(refusal(vast.factors()), ErrorKind::Limit);
    assert_eq!(refusal(small.discriminant(1)), ErrorKind::Invalid);
    assert_eq!(refusal(whole_poly(&[1, 1]).spread(0, 1 << 50)), ErrorKind::Limit);
    assert_eq!(refusal(whole_poly(&[1, 1]).spread(0, 0)), ErrorKind::Invalid);
    assert_eq!(MPoly::constant(0, &one).pow(3).unwrap().factors().unwrap(), (one, Vec::new()));
}
