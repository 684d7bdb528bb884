//! The methods for long series, against FLINT's plain ones.

use branchwise_kernel::modular::{self, Algebra, Function};
use branchwise_kernel::{ErrorKind, Integer, MPoly, Poly, Rational, RationalFunction, Recurrence, Result};

use crate::{poly, refusal, trials, whole_poly};

#[test]
fn images_modulo_primes_give_the_same_series() -> Result<()> {
    let (rationals, mut compared) = (Algebra::new(vec![vec![vec![1.into()]]]), 0);
    for (mut random, n) in trials(12).zip([1, 2, 3, 20].into_iter().cycle()) {
        let h = poly(&mut random).spread(1, 1)?;
        let (unit, third) = (&h + whole_poly(&[1]), Rational::ratio(-1, 3));
        for (function, wanted) in [
            (Function::Exp, h.exp_series(n)?),
            (Function::Sin, h.sin_series(n)?),
            (Function::Cosh, h.cosh_series(n)?),
            (Function::Tan, h.tan_series(n)?),
            (Function::Log, unit.log_series(n)?),
            (Function::Power(third.clone()), unit.pow_series(&third, n)?),
            (Function::Revert(1.into()), unit.spread(1, 1)?.revert_series(n + 1)?.shift_down(1)),
        ] {
            if let Some(found) = modular::apply(&function, &rationals, &h.coefficients(), n)? {
                assert_eq!(Poly::from_coefficients(&found), wanted, "{function:?} of {h:?}");
                compared += 1;
            }
        }
    }
    assert!(compared > 20);
    Ok(())
}

#[test]
fn eulers_formula_in_the_gaussian_rationals() -> Result<()> {
    let pair = |re: i64, im: i64| vec![Integer::from(re), Integer::from(im)];
    let gaussian = Algebra::new(vec![vec![pair(1, 0), pair(0, 1)], vec![pair(0, 1), pair(-1, 0)]]);
    let found = modular::apply(&Function::Exp, &gaussian, &[0, 0, 0, 1].map(Rational::from), 30)?.unwrap();
    let x = whole_poly(&[0, 1]);
    assert_eq!(Poly::from_coefficients(&found), x.cos_series(30)?.spread(0, 2)? + x.sin_series(30)?.spread(1, 2)?);
    Ok(())
}

#[test]
fn a_recurrence_gives_the_exponential_in_lowest_terms() -> Result<()> {
    let (n, first) = (600, || vec![Rational::from(1)]);
    let exp = whole_poly(&[0, 6]).exp_series(n)?;
    let terms = Recurrence::new(&[whole_poly(&[0, 1]), whole_poly(&[-6])]).extend(first(), n)?;
    assert!(terms == exp.coefficients() && terms[n - 1] == exp.coefficient(n - 1));
    // A product this large is shared between FLINT's own threads.
    assert_eq!(exp.mul_series(&exp, n)?, whole_poly(&[0, 12]).exp_series(n)?);
    assert_eq!(refusal(Recurrence::new(&[whole_poly(&[-3, 1])]).extend(first(), 5)), ErrorKind::Undefined);
    assert_eq!(refusal(Recurrence::new(&[]).extend(first(), 5)), ErrorKind::Invalid);
    Ok(())
}

#[test]
fn rational_functions_obey_the_rules_of_calculus() {
    for mut random in trials(40) {
        let (p, q) = (poly(&mut random), poly(&mut random));
        let [f, g] = [&p, &q].map(RationalFunction::from);
        assert_eq!(p.compose(&q).derivative(), p.derivative().compose(&q) * q.derivative());
        match g.inverse() {
            Ok(inverse) => {
                let slope = (f * inverse).derivative();
                assert_eq!(
                    slope.numerator() * &q * &q,
                    (p.derivative() * &q - &p * q.derivative()) * slope.denominator()
                );
            }
            Err(_) => assert!(q.is_zero()),
        }
    }
    let (x, two) = (MPoly::variable(1, 0), MPoly::constant(1, &2.into()));
    assert_eq!((&x * &x).remainder(&(&x * &x - &two)).remainder(&MPoly::zero(1)), two);
}
