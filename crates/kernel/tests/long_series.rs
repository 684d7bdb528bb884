//! The methods for long series, against FLINT's plain ones.

use branchwise_kernel::modular::{self, Algebra, Function, Row};
use branchwise_kernel::{ErrorKind, Integer, MPoly, Poly, Rational, RationalFunction, Recurrence, Result};

use crate::{poly, refusal, trials, whole_poly};

/// The rows of a series that has one polynomial for each place.
fn rows(places: &[&Poly]) -> Vec<Row> {
    let row = |index| {
        places.iter().map(|place| place.coefficient(index)).enumerate().filter(|term| !term.1.is_zero()).collect()
    };
    (0..places.iter().map(|place| place.length()).max().unwrap_or(0)).map(row).collect()
}

fn at_place(rows: &[Row], place: usize) -> Poly {
    let number = |row: &Row| row.iter().find(|term| term.0 == place).map(|term| term.1.clone()).unwrap_or_default();
    Poly::from_coefficients(&rows.iter().map(number).collect::<Vec<_>>())
}

#[test]
fn images_modulo_primes_give_the_same_series() -> Result<()> {
    let mut compared = 0;
    for (mut random, (n, step)) in
        trials(18).zip([(1, 1), (2, 1), (3, 1), (20, 1), (4, 2), (21, 2)].into_iter().cycle())
    {
        let (h, outer) = (poly(&mut random).spread(1, step)?, poly(&mut random));
        let (unit, third) = (&h + whole_poly(&[1]), Rational::ratio(-1, 3));
        for (function, wanted) in [
            (Function::Exp, h.exp_series(n)?),
            (Function::Sin, h.sin_series(n)?),
            (Function::Cos, h.cos_series(n)?),
            (Function::Cosh, h.cosh_series(n)?),
            (Function::Tan, h.tan_series(n)?),
            (Function::Tanh, h.tanh_series(n)?),
            (Function::Log, unit.log_series(n)?),
            (Function::Power(third.clone()), unit.pow_series(&third, n)?),
            (Function::Polynomial(outer.coefficients()), outer.compose(&h).truncated(n)),
            (Function::Revert(1.into()), unit.spread(1, 1)?.revert_series(n + 1)?.shift_down(1)),
        ] {
            if let Some(found) = modular::apply(&function, &Algebra::rationals(), rows(&[&h]), n)? {
                assert_eq!(at_place(&found, 0), wanted, "{function:?} of {h:?}");
                compared += 1;
            }
        }
    }
    assert!(compared > 60);
    Ok(())
}

#[test]
fn eulers_formula_in_the_gaussian_rationals() -> Result<()> {
    let pair = |re: i64, im: i64| vec![Integer::from(re), Integer::from(im)];
    let gaussian = Algebra::new(vec![vec![pair(1, 0), pair(0, 1)], vec![pair(0, 1), pair(-1, 0)]]);
    let x = whole_poly(&[0, 1]);
    let found = modular::apply(&Function::Exp, &gaussian, rows(&[&Poly::default(), &x]), 30)?.unwrap();
    assert_eq!(found, rows(&[&x.cos_series(30)?, &x.sin_series(30)?]));
    Ok(())
}

#[test]
fn a_product_modulo_primes_is_the_plain_one() -> Result<()> {
    let gaussian = vec![vec![(0, 1.into())], vec![(1, 1.into())], vec![(0, (-1).into())]];
    for (mut random, n) in trials(20).zip([1, 2, 5, 12].into_iter().cycle()) {
        let [a, b, c, d] = [(); 4].map(|()| poly(&mut random));
        let found = modular::product([rows(&[&a, &b]), rows(&[&c, &d])], &gaussian, n)?.unwrap();
        assert_eq!(at_place(&found, 0), (&a * &c - &b * &d).truncated(n));
        assert_eq!(at_place(&found, 1), (&a * &d + &b * &c).truncated(n));
    }
    Ok(())
}

#[test]
fn a_large_product_takes_the_primes_by_itself() -> Result<()> {
    let exp = |rate: i64| whole_poly(&[0, rate]).exp_series(1100);
    let (left, right) = (exp(2)?, exp(-5)?);
    assert!(modular::suits_product([1100; 2], left.height_bits() + right.height_bits(), 1100));
    assert_eq!(left.mul_series(&right, 1100)?, exp(-3)?);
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
