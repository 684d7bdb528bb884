//! Power series over Q.

use branchwise_kernel::{Error, ErrorKind, Poly, Rational, Result};

use crate::{poly, refusal, trials, whole_poly};

#[test]
fn functions_obey_their_identities_at_every_length() -> Result<()> {
    for (mut random, n) in trials(64).zip((0..8).cycle()) {
        let small = poly(&mut random).spread(1, 1)?;
        let (unit, one) = (&small + whole_poly(&[1]), whole_poly(&[1]).truncated(n));
        let square = |series: &Poly| series.mul_series(series, n);
        let (sin, cos, sinh, cosh) =
            (small.sin_series(n)?, small.cos_series(n)?, small.sinh_series(n)?, small.cosh_series(n)?);
        assert_eq!(square(&sin)? + square(&cos)?, one);
        assert_eq!(&sinh + &cosh, small.exp_series(n)?);
        assert_eq!(small.tan_series(n)?.mul_series(&cos, n)?, sin);
        assert_eq!(small.tanh_series(n)?.mul_series(&cosh, n)?, sinh);
        assert_eq!(unit.log_series(n)?.exp_series(n)?, unit.truncated(n));
        let composed = |outer: &Poly, inner: &Poly| {
            let step =
                |sum: Poly, term: &Rational| Ok::<_, Error>(sum.mul_series(inner, n)? + whole_poly(&[1]).scale(term));
            outer.coefficients().iter().rev().try_fold(Poly::default(), step).map(|sum| sum.truncated(n))
        };
        assert_eq!(composed(&whole_poly(&[0, 1]).sin_series(n)?, &small)?, sin);
        if !small.coefficient(1).is_zero() {
            assert_eq!(composed(&small, &small.revert_series(n)?)?, whole_poly(&[0, 1]).truncated(n));
        }
        for sixths in [-18, -9, -6, -3, 0, 2, 3, 6, 15, 30] {
            let exponent = Rational::ratio(sixths, 6);
            assert_eq!(unit.pow_series(&exponent, n)?, unit.log_series(n)?.scale(&exponent).exp_series(n)?);
        }
    }
    Ok(())
}

#[test]
fn what_flint_would_abort_on_is_refused() {
    let (zero, x, unit) = (Poly::default(), whole_poly(&[0, 1]), whole_poly(&[1, 1]));
    for result in [
        unit.exp_series(5),
        unit.tan_series(5),
        unit.revert_series(5),
        zero.revert_series(5),
        zero.log_series(5),
        x.pow_series(&Rational::ratio(1, 2), 5),
        x.pow_series(&(-1).into(), 5),
    ] {
        assert_eq!(refusal(result), ErrorKind::Invalid);
    }

    for result in [x.exp_series(usize::MAX), x.exp_series(900_000), unit.pow_series(&(-1).into(), 1 << 40)] {
        assert_eq!(refusal(result), ErrorKind::Limit);
    }
    assert_eq!(unit.mul_series(&unit, usize::MAX).unwrap(), whole_poly(&[1, 2, 1]));
}

#[test]
fn products_of_series_with_whole_derivatives_are_those_of_the_polynomials() -> Result<(), Error> {
    let x = whole_poly(&[0, 1]);
    for n in [110, 131, 200] {
        let bell = (x.exp_series(n)? - whole_poly(&[1])).exp_series(n)?;
        let wave = whole_poly(&[0, -2, 0, 5]).sin_series(n)?;
        let short = x.cos_series(n - 7)?;
        let halved = x.scale(&Rational::ratio(1, 2)).exp_series(n)?;
        let shifted = x.sin_series(n + 1)?.div_rem(&x)?.0;
        let pairs = [(&bell, &wave), (&wave, &wave), (&bell, &bell), (&short, &bell), (&halved, &wave)];
        for (left, right) in pairs.into_iter().chain([(&shifted, &bell), (&shifted, &shifted)]) {
            assert_eq!(left.mul_series(right, n)?, (left * right).truncated(n));
        }
    }
    Ok(())
}

#[test]
fn whole_derivatives_give_what_flint_does() -> Result<(), Error> {
    use branchwise_kernel::modular::Function;
    let (x, n) = (whole_poly(&[0, 1]), 140);
    for h in [x.tan_series(n)?, whole_poly(&[0, 0, -3, 5]).sin_series(n)? + x.sinh_series(n)?, x.clone()] {
        for (function, general) in [
            (Function::Exp, h.exp_series(n)?),
            (Function::Sin, h.sin_series(n)?),
            (Function::Cos, h.cos_series(n)?),
            (Function::Sinh, h.sinh_series(n)?),
            (Function::Cosh, h.cosh_series(n)?),
        ] {
            assert_eq!(h.by_whole_derivatives(&function, n)?, Some(general));
        }
    }
    assert_eq!(x.scale(&Rational::ratio(1, 2)).by_whole_derivatives(&Function::Exp, n)?, None);
    Ok(())
}
