//! Balls, their functions, and polynomials over them.

use branchwise_kernel::real_roots::nearest_multiple;
use branchwise_kernel::{Ball, ErrorKind, Rational, ball_poly};
use rand::Rng;

use crate::{refusal, trials};

const BITS: u32 = 100;

fn whole(value: i64) -> Ball {
    Ball::from_i64(value, BITS)
}

#[track_caller]
fn agree(left: Ball, right: Ball) {
    let gap = &left - &right;
    assert!(gap.contains_zero() && gap.magnitude() < -40, "{left:?} is not {right:?}");
}

#[test]
fn functions_obey_their_identities() {
    let (one, i, pi) = (whole(1), Ball::i(BITS), Ball::pi(BITS));
    for mut random in trials(6) {
        let z = Ball::from_f64(random.random_range(0.1..0.9), random.random_range(-0.9..0.9), BITS);
        let (next, iz) = (&z + &one, &z * &i);
        agree(z.abs() * (z.arg() / &pi).exp_pi_i(), z.clone());
        agree(z.sign() * z.conj(), z.abs());
        agree(z.pow(&whole(3).mul_2exp(-1)), z.sqrt().powi(3));
        for back in [z.log().exp(), z.asin().sin(), z.acos().cos(), z.atan().tan()] {
            agree(back, z.clone());
        }
        for back in [z.asinh().sinh(), z.acosh().cosh(), z.atanh().tanh(), z.re() + z.im() * &i] {
            agree(back, z.clone());
        }
        agree(next.gamma() * z.reciprocal_gamma(), z.clone());
        agree(z.loggamma().exp(), z.gamma());
        agree(whole(0).polygamma(&next) - whole(0).polygamma(&z), z.inverse());
        agree(one.polygamma(&z) - one.polygamma(&next), z.powi(-2));
        agree(z.polylog(&-&one), ((&one - &z) * whole(2).log()).exp() * z.zeta_derivative(0) - z.zeta_derivative(0));
        agree(z.erf() + z.erfc(), one.clone());
        agree(iz.erf(), &i * z.erfi());
        agree(z.shi() + z.chi(), z.ei());
        agree(iz.si(), &i * z.shi());
        let w = z.lambert_w(&(-2).into());
        agree(&w * w.exp(), z.clone());
        let [ai, ai_slope, bi, bi_slope] = z.airy();
        agree(ai * bi_slope - ai_slope * bi, pi.inverse());
        let (j, y) = (|n| whole(n).bessel_j(&z), |n| whole(n).bessel_y(&z));
        agree(j(1) * y(0) - j(0) * y(1), whole(2) / (&pi * &z));
        let (first, second) = (|n| whole(n).bessel_i(&z), |n| whole(n).bessel_k(&z));
        agree(first(0) * second(1) + first(1) * second(0), z.inverse());
        let half = one.mul_2exp(-1);
        agree(z.hypergeometric(&[], &[]), z.exp());
        agree(z.hypergeometric(&[half.clone(), half.clone()], &[whole(1)]) * &pi * &half, z.elliptic_k());
        agree(z.hypergeometric(&[-&half, half.clone()], &[whole(1)]) * &pi * &half, z.elliptic_e());
    }
    agree(whole(0).zeta_derivative(1).mul_2exp(1), -pi.mul_2exp(1).log());
    agree(Ball::stieltjes(0, BITS), Ball::euler_gamma(BITS));
}

#[test]
fn any_ball_may_be_given_to_any_function() {
    let functions = [
        Ball::inverse,
        Ball::sqrt,
        Ball::exp,
        Ball::log,
        Ball::tan,
        Ball::acosh,
        Ball::atan,
        Ball::gamma,
        Ball::loggamma,
        Ball::erf,
        Ball::ei,
        Ball::ci,
        Ball::elliptic_k,
        Ball::floor,
    ];
    let (undefined, wide) = (whole(0).inverse(), whole(0).widened(&whole(1 << 20)));
    for function in functions {
        assert!(!function(&undefined).is_finite());
        let (far, near) = (function(&whole(3).mul_2exp(1 << 40)), function(&whole(3).mul_2exp(-1 << 40)));
        assert!(far.overlaps(&far) && near.overlaps(&near) && function(&wide).overlaps(&function(&whole(2))));
    }
    for useless in [undefined, wide, Ball::from_f64(f64::NAN, f64::INFINITY, 0)] {
        assert!(useless.unique_integer().is_none() && useless.decimal(5).is_none());
    }
    let tiny = (0..4).fold(whole(1), |tiny, _| tiny.mul_2exp(-1 << 62));
    assert_eq!(
        [tiny.widened(&tiny), whole(7).widened(&tiny)].map(|ball| ball.unique_integer()),
        [0, 7].map(|n| Some(n.into()))
    );
    assert!(whole(1).mul_2exp(1 << 50).unique_integer().is_none());
    assert_eq!(refusal(nearest_multiple(&whole(1), &Rational::default())), ErrorKind::Undefined);
    assert_eq!(refusal(nearest_multiple(&whole(1).mul_2exp(1 << 50), &1.into())), ErrorKind::Limit);
    assert_eq!(Ball::bits_for(u32::MAX), u32::MAX);
}

#[test]
fn digits_are_given_only_if_they_are_known() {
    let pi = Ball::pi(BITS);
    assert_eq!(pi.decimal(12).as_deref(), Some("3.14159265359"));
    assert_eq!((pi.decimal(40), pi.floor().unique_integer()), (None, Some(3.into())));
    assert_eq!(pi.to_f64(), (std::f64::consts::PI, 0.0));
}

#[test]
fn roots_and_interpolation() {
    let roots = ball_poly::isolated_roots(&[0, -2, 0, 1].map(whole)).unwrap();
    for wanted in [whole(0), whole(2).sqrt(), -whole(2).sqrt()] {
        assert_eq!(roots.iter().filter(|root| root.overlaps(&wanted) && ball_poly::radius(root) < 1e-20).count(), 1);
    }
    assert!(ball_poly::isolated_roots(&[whole(7)]).unwrap().is_empty());
    for hopeless in [&[][..], &[whole(1), whole(0)], &[1, -2, 1].map(whole), &[whole(0).inverse(), whole(1)]] {
        assert!(ball_poly::isolated_roots(hopeless).is_none());
    }
    for count in 0..7 {
        let values: Vec<_> = (0..count).map(|k| (whole(2 * k * (count - 1)) / whole(count)).exp_pi_i()).collect();
        for (degree, coefficient) in (0..).zip(ball_poly::interpolate_at_roots_of_unity(&values)) {
            agree(coefficient, whole((degree == count - 1).into()));
        }
    }
}
