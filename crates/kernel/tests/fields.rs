//! Algebraic numbers, number fields, and the exact zero test.

use std::collections::{BTreeSet, HashSet};

use branchwise_kernel::field::{Field, numbers, one};
use branchwise_kernel::{Algebraic, Calcium, ErrorKind, Poly, Rational, Result};

use crate::{poly, refusal, trials, whole_poly};

#[test]
fn roots_come_with_their_multiplicities() -> Result<()> {
    let cubic = whole_poly(&[-2, 0, 0, 1]);
    let polynomial = &cubic * &cubic * whole_poly(&[1, 2]);
    let (all, distinct) = (Algebraic::roots(&polynomial), numbers::distinct_roots(&polynomial)?);
    assert_eq!((all.len(), distinct.len(), HashSet::<_>::from_iter(&all).len()), (7, 4, 4));
    assert_eq!(BTreeSet::from_iter(&all), BTreeSet::from_iter(&distinct));
    for root in distinct.iter().filter(|root| root.to_rational() != Some(Rational::ratio(-1, 2))) {
        assert_eq!(root.minimal_polynomial(), cubic);
        assert_eq!(numbers::power(root, &3.into())?.to_rational(), Some(2.into()));
        assert!(numbers::sum(root, &root.conj())?.is_real());
        assert!(numbers::product(root, root)?.ball(80).overlaps(&root.ball(80).powi(2)));
    }
    for constant in [Poly::default(), one()] {
        assert!(Algebraic::roots(&constant).is_empty() && numbers::distinct_roots(&constant)?.is_empty());
    }
    Ok(())
}

#[test]
fn what_flint_would_abort_on_is_refused() {
    let power =
        |base: i64, exponent: &str| numbers::power(&numbers::rational(&base.into()), &exponent.parse().unwrap());
    assert_eq!(refusal(power(0, "-1/2")), ErrorKind::Undefined);
    for (base, exponent) in [(2, "1e30"), (2, "1e-30"), (-1, "1e-30")] {
        assert_eq!(refusal(power(base, exponent)), ErrorKind::Limit);
    }
    assert_eq!(refusal(Field::default().inverse(&Poly::default())), ErrorKind::Undefined);
}

/// Q(a, b), with a^2 = 2 and b^3 = 1 + a.
fn tower() -> Result<Field> {
    let quadratic = Field::default().extend(&[-2, 0, 1].map(|whole| whole_poly(&[whole])))?;
    quadratic.extend(&[whole_poly(&[-1, -1]), Poly::default(), Poly::default(), one()])
}

#[test]
fn a_tower_is_a_field() -> Result<()> {
    let field = tower()?;
    let [a, b] = &field.generators()[..] else { panic!("two generators") };
    assert_eq!(field.pow(b, 3)?, a + one());
    for mut random in trials(20) {
        let element = poly(&mut random).truncated(2) + field.mul(&poly(&mut random).truncated(2), b);
        match field.inverse(&element) {
            Ok(inverse) => assert_eq!(field.mul(&inverse, &element), one()),
            Err(_) => assert!(element.is_zero()),
        }
        let pair = [element, b.clone()];
        assert_eq!(field.unpack(&field.pack(&pair)), pair);
    }
    Ok(())
}

#[test]
fn a_minimal_polynomial_splits_over_its_own_field() -> Result<()> {
    let field = tower()?;
    let norm = field.norm(&[-&field.generators()[1], one()])?;
    let polynomial = Field::default().unpack(&norm);
    assert_eq!(field.monic(&polynomial)?, [-1, 0, 0, -2, 0, 0, 1].map(|whole| whole_poly(&[whole])));
    let factors = field.factors(&polynomial)?;
    // The real roots are b and -1/b.
    assert_eq!([2, 3].map(|length| factors.iter().filter(|factor| factor.0.len() == length).count()), [2, 2]);
    let product = factors.iter().try_fold(vec![one()], |product, factor| field.product(&product, &factor.0))?;
    assert_eq!(product, field.monic(&polynomial)?);
    Ok(())
}

#[test]
fn exact_zeros_are_proved_and_undefined_values_have_no_answer() {
    let field = Calcium::default();
    let [zero, one, two] = [0, 1, 2].map(|whole| field.rational(&whole.into()));
    assert_eq!(field.pi().times(&field.i()).exp().plus(&one).is_zero(), Some(true));
    assert_eq!(two.sqrt().log().times(&two).minus(&two.log()).is_zero(), Some(true));
    assert_eq!(field.i().conj().arg().times(&two).abs().minus(&field.pi()).is_zero(), Some(true));
    let root = field.algebraic(&Algebraic::roots(&whole_poly(&[-2, 0, 1]))[0]);
    assert_eq!(root.pow(&two).minus(&two).is_zero(), Some(true));
    assert_eq!(field.euler_gamma().gamma().erf().minus(&one).is_zero(), Some(false));
    for undefined in [one.over(&zero), zero.log(), zero.gamma(), zero.over(&zero).erf().pow(&two).sqrt()] {
        assert_eq!(undefined.is_zero(), None);
    }
}
