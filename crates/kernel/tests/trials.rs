//! What a trial takes on, and what it leaves.

use std::time::Duration;

use branchwise_kernel::{Algebraic, Ball, Calcium, Integer, MPoly, Poly, Rational, budget, parallel, trial};

const AMPLE: Duration = Duration::from_secs(3600);

fn is_left<T>(work: impl FnOnce() -> T) -> bool {
    trial::run(AMPLE, work).is_none() && !trial::is_on()
}

#[test]
fn small_work_ends_on_its_own_thread() {
    let x = Poly::from_coefficients(&[0.into(), 1.into()]);
    assert_eq!(trial::run(AMPLE, || x.exp_series(20)), Some(x.exp_series(20)));
    let threads = trial::run(AMPLE, || parallel::map_plain(0..99, |_| std::thread::current().id()));
    assert_eq!(threads, Some(vec![std::thread::current().id(); 99]));
}

#[test]
fn calls_that_can_be_long_are_left() {
    let (x, vast) = (Poly::from_coefficients(&[0.into(), 1.into()]), Integer::from(3).pow(1_000_000).unwrap());
    assert!(is_left(|| x.exp_series(5000)));
    assert!(is_left(|| x.factors()));
    assert!(is_left(|| Algebraic::roots(&x)));
    assert!(is_left(|| Integer::from(3).pow(1_000_000)));
    assert!(is_left(|| &vast * &vast));
    assert!(is_left(|| vast.gcd(&7.into())));
    assert!(is_left(|| vast.to_string()));
    assert!(is_left(|| Ball::pi(1_000_000)));
    assert!(is_left(|| Ball::pi(64).zeta_derivative(0)));
    assert!(is_left(|| MPoly::zero(2)));
    assert!(is_left(Calcium::default));
}

#[test]
fn time_ends_a_trial_even_if_errors_are_ignored_or_nothing_polls() {
    assert!(trial::run(Duration::ZERO, || budget::poll().is_ok()).is_none());
    assert!(
        trial::run(Duration::ZERO, || (0..1000).fold(Rational::from(0), |sum, k| sum + Rational::from(k))).is_none()
    );
}

#[test]
fn a_limit_is_the_same_error_in_a_trial() {
    let refused = || budget::require(budget::Limit::Order, 1e9).unwrap_err();
    assert_eq!(trial::run(AMPLE, refused), Some(refused()));
}
