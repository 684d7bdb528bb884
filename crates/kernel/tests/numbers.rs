//! Integers and rationals.

use std::collections::HashSet;

use branchwise_kernel::{ErrorKind, Integer, Rational, memory};

use crate::{integer, rational, refusal, trials};

#[test]
fn integers_obey_their_identities() {
    for mut random in trials(200) {
        let (a, b) = (integer(&mut random), integer(&mut random));
        assert_eq!((&a + &b) * (&a - &b), a.pow(2).unwrap() - &b * &b);
        assert_eq!(a.gcd(&b) * a.lcm(&b), (&a * &b).abs());
        assert_eq!(a.to_string().parse::<Integer>().unwrap(), a);
        assert_eq!(Integer::from_words(&a.magnitude_words()), a.abs());
        assert_eq!(HashSet::from([a.clone(), &a + &b - &b]).len(), 1);
        assert_eq!(a.cmp(&b), (&a - &b).sign());
        match a.div_rem(&b) {
            Ok((quotient, rest)) => assert!(quotient * &b + &rest == a && rest.abs() < b.abs()),
            Err(_) => assert!(b.is_zero()),
        }
    }
}

#[test]
fn smooth_factors_multiply_back() {
    for mut random in trials(12) {
        for power in [1, 2, 40] {
            let number = (integer(&mut random) * Integer::from(12)).pow(power).unwrap();
            let factors = number.smooth_factors();
            let product = factors.iter().fold(Integer::from(1), |product, (p, e)| product * p.pow(*e).unwrap());
            assert_eq!(product, if number.is_zero() { 1.into() } else { number.abs() });
        }
    }
}

#[test]
fn rationals_obey_their_identities() {
    for mut random in trials(200) {
        let (a, b) = (rational(&mut random), rational(&mut random));
        let floor = Rational::from(a.floor());
        assert!(floor <= a && a < floor + Rational::from(1));
        assert_eq!(a.to_string().parse::<Rational>().unwrap(), a);
        assert_eq!(a.to_f64().partial_cmp(&0.0), Some(a.sign()));
        if !b.is_zero() {
            assert_eq!(a.div(&b).unwrap() * &b, a);
            assert!((b.pow(-3).unwrap() * &b * &b * &b).is_one());
            assert!(a.div(&a.gcd(&b)).unwrap().is_integer());
        }
    }
    assert_eq!("-1.25e-2".parse::<Rational>().unwrap(), Rational::ratio(-1, 80));
    assert_eq!(Rational::bernoulli(12).unwrap(), Rational::ratio(-691, 2730));
    assert_eq!(Integer::factorial(20).unwrap().to_i64(), Some((1..=20).product()));
}

#[test]
fn what_flint_would_abort_on_is_refused() {
    let (zero, ten) = (Rational::default(), Rational::from(10));
    for undefined in [zero.inverse(), zero.pow(-1), ten.div(&zero), "1/0".parse()] {
        assert_eq!(refusal(undefined), ErrorKind::Undefined);
    }
    for vast in [ten.pow(i64::MIN), ten.pow(1 << 40), "1e99999999999999999999".parse(), Rational::bernoulli(u64::MAX)] {
        assert_eq!(refusal(vast), ErrorKind::Limit);
    }
    assert_eq!(refusal(Integer::factorial(u64::MAX)), ErrorKind::Limit);
    for text in ["", "-", "1 2", "1\0", "0x1", "1e", "٣"] {
        assert_eq!(refusal(text.parse::<Rational>()), ErrorKind::Invalid, "{text}");
    }
    assert_eq!(Integer::from(-1).pow(u64::MAX).unwrap(), (-1).into());
    assert_eq!([5000, -5000].map(|power| ten.pow(power).unwrap().to_f64()), [f64::INFINITY, 0.0]);
}

#[test]
fn values_outlive_the_thread_that_made_them() {
    let powers = || (60..200).map(|power| Integer::from(3).pow(power).unwrap()).collect::<Vec<_>>();
    let made = std::thread::spawn(move || {
        let made = powers();
        memory::release_thread_caches();
        made
    });
    let made = made.join().unwrap();
    let compare = || {
        assert_eq!(made.clone(), powers());
        memory::release_thread_caches();
    };
    std::thread::scope(|scope| (0..3).for_each(|_| drop(scope.spawn(compare))));
}

#[test]
fn short_factors_are_prime_and_powers_are_reduced() {
    let (two, long) = (Integer::from(2), Integer::from(2).pow(521).unwrap() - Integer::from(1));
    let number = two.pow(2000).unwrap() * Integer::from(547 * 547 * 557);
    assert_eq!(number.smooth_factors(), [(two, 2000), (547.into(), 2), (557.into(), 1)]);
    assert_eq!(long.pow(35).unwrap().smooth_factors(), [(long, 35)]);
}

#[test]
fn a_coprime_basis_generates_its_numbers() {
    let mut basis = Integer::coprime_basis([12 * 35, 18 * 35, 11, 143, 1].map(Integer::from)).unwrap();
    basis.sort();
    assert_eq!(basis, [2, 3, 11, 13, 35].map(Integer::from));
}
