//! Each fast method against the general one, which works term by term on scalars.

use branchwise_kernel::modular::Function;
use branchwise_kernel::{Integer, Poly, Result};
use branchwise_scalar::{Exponent, Ring, Scalar};

use super::*;
use crate::Elementary::*;
use crate::coefficients::Scalars;
use crate::dense::Grid;
use crate::product::times_by_terms;
use crate::stepwise::solve;

const ONE_UNKNOWN: &[&[&str]] = &[
    &["1", "a"],
    &["a^2", "a^4", "1"],
    &["1/a", "a", "I"],
    &["sqrt(a)", "1/a", "1"],
    &["pi", "I*pi", "sqrt(2)"],
    &["exp(a/3)", "exp(-a/2)"],
    &["log(2)"],
];

fn general(h: &Series, function: &Elementary, order: Exponent) -> Result<Series> {
    if let Tan | Tanh = function {
        let (sine, cosine) = if *function == Tan { (Sin, Cos) } else { (Sinh, Cosh) };
        let secant = general(&general(h, &cosine, order)?.without_first(), &Power((-1).into()), order)?;
        return general_product(&general(h, &sine, order)?, &secant, order);
    }
    solve(&Scalars, function, h.terms(), h.slopes(function)?.terms(), order)
}

fn general_product(left: &Series, right: &Series, order: Exponent) -> Result<Series> {
    Ok(Series::from_sorted(times_by_terms(&Scalars, left.terms(), right.terms(), order)?, Some(order)))
}

/// Compares a method with the general one, on every function.
fn check(h: &Series, order: Exponent, method: impl Fn(&Elementary) -> Result<Option<Series>>) -> Result<()> {
    for function in functions() {
        assert_eq!(method(&function)?, Some(general(h, &function, order)?), "{function:?} of {h:?}");
    }
    Ok(())
}

fn from_zero(step: Exponent) -> Grid {
    Grid { start: Exponent::ZERO, step }
}

#[test]
fn functions_over_the_rationals() -> Result<()> {
    for seed in 0..12 {
        let (mut random, step) = (Random::new(seed), Exponent::new(1 + seed as i64 % 2, 1 + seed as i64 % 3));
        let (grid, order) = (from_zero(step), step * 45);
        let h = match seed % 4 {
            0 => random.filled(RATIONAL, step, 44),
            1 => random.on(RATIONAL, [2, 3, 17].map(|index| step * index)),
            // Factorials below, and odd powers only.
            2 => general(&random.on(RATIONAL, [step, step * 3]), &Sin, order)?.without_remainder(),
            _ => random.filled(RATIONAL, step, 9).scale(&scalar("3^90/(2^61 - 1)^2/(2^89 - 1)")),
        };
        check(&h, order, |function| h.by_flint(function, grid, order))?;
        check(&h, order, |function| h.by_primes(&function.modular().unwrap(), grid, order))?;
    }
    Ok(())
}

#[test]
fn functions_over_algebraic_numbers() -> Result<()> {
    let rings: [&[_]; 5] =
        [ALGEBRAIC, &["I"], &["1", "2^(1/3)"], &["sqrt(97)", "exp(I*pi/3)"], &["1", "sqrt(1 + sqrt(2))"]];
    for (seed, keys) in (0..).zip(rings) {
        let (h, order) = (Random::new(seed).filled(keys, Exponent::ONE, 6), 13.into());
        check(&h, order, |function| h.by_primes(&function.modular().unwrap(), from_zero(Exponent::ONE), order))?;
    }
    Ok(())
}

#[test]
fn logarithms_by_a_quotient() -> Result<()> {
    for (seed, keys) in (0..).zip([RATIONAL, ALGEBRAIC, PARAMETRIC, FRACTIONAL]) {
        let (h, order) = (Random::new(seed).small(keys).without_remainder(), 7.into());
        assert_eq!(h.log_by_quotient(order)?, general(&h, &Log, order)?);
    }
    Ok(())
}

#[test]
fn functions_of_odd_series() -> Result<()> {
    for (seed, keys) in (0..6).zip([RATIONAL, ALGEBRAIC, &["1", "a"]].into_iter().cycle()) {
        let (h, order) = (Random::new(seed).on(keys, [1, 3, 5, 9].map(Exponent::whole)), (12 + seed as i64).into());
        for function in [Sin, Cos, Tan, Tanh] {
            let found = h.by_primes(&function.modular().unwrap(), from_zero(Exponent::ONE), order)?;
            assert_eq!(found, Some(general(&h, &function, order)?), "{function:?} of {h:?}");
        }
    }
    Ok(())
}

#[test]
fn functions_of_one_unknown_by_its_values() -> Result<()> {
    for (seed, keys) in (0..).zip(ONE_UNKNOWN) {
        let (h, order) = (Random::new(seed).filled(keys, Exponent::HALF, 7), 5.into());
        check(&h, order, |function| h.by_primes(&function.modular().unwrap(), from_zero(Exponent::HALF), order))?;
    }
    Ok(())
}

#[test]
fn compositions_modulo_primes_and_by_blocks() -> Result<()> {
    for (seed, keys) in (0..12).zip([RATIONAL, ALGEBRAIC, ONE_UNKNOWN[0]].into_iter().cycle()) {
        let (mut random, order) = (Random::new(seed), Exponent::whole(12));
        let h = random.filled(keys, Exponent::ONE, 9);
        // The inner series may have a remainder, and the outer one may lack its first terms.
        let h = if seed % 2 == 0 { h } else { h.cut(8.into()) };
        let outer = random.on(PARAMETRIC, (seed as i64 % 4..12).map(Exponent::whole));
        let coefficients: Vec<_> = (0..12).map(|power| outer.coefficient(power.into())).collect();
        let horner =
            |sum: Series, coefficient: &Scalar| general_product(&sum, &h, order)?.plus(&coefficient.clone().into());
        let known = if h.is_exact() { order } else { (7 + (seed as i64 % 4).max(1)).into() };
        let expected = coefficients.iter().rev().try_fold(Series::default(), horner)?.cut(known);
        assert_eq!(h.substituted_by_primes(&coefficients, from_zero(Exponent::ONE), order)?.as_ref(), Some(&expected));
        assert_eq!(h.substituted_by_blocks(&coefficients, Exponent::ONE, order)?, expected);
    }
    Ok(())
}

#[test]
fn functions_in_polynomial_rings() -> Result<()> {
    let rings: [&[_]; 7] = [
        PARAMETRIC,
        FRACTIONAL,
        &["b/(a + I*b)", "1/(1 - a)^2"],
        &["a + b", "sqrt(2)*a", "2^(1/3)"],
        &["exp(a)", "exp(-a/2)", "log(2)"],
        &["sqrt(1 + a)", "1/(1 + a)", "(b - 2)^(2/3)"],
        &["a", "rootof(2*y^3 - y - 2, y, 1.2)"],
    ];
    for (seed, keys) in (0..).zip(rings) {
        let (h, order) = (Random::new(seed).filled(keys, Exponent::HALF, 5), Exponent::new(7, 2));
        check(&h, order, |function| {
            if let Tan | Tanh = function {
                return h.stepwise(function, order).map(Some);
            }
            let slopes = h.slopes(function)?;
            let ring = Ring::holding(h.scalars().chain(slopes.scalars()));
            ring.map(|ring| solve(&ring, function, h.terms(), slopes.terms(), order)).transpose()
        })?;
    }
    Ok(())
}

#[test]
fn functions_by_powers_of_the_transcendental_part() -> Result<()> {
    let rings: [&[_]; 4] = [&["a"], &["1", "log(2)"], &["1", "I", "I*pi"], &["1", "a", "b"]];
    for (seed, keys) in (0..).zip(rings) {
        let (h, order) = (Random::new(seed).filled(keys, Exponent::ONE, 8), 9.into());
        let (algebraic, rest) = h.split_algebraic()?;
        check(&h, order, |function| algebraic.by_powers(&rest, function, order).map(Some))?;
        let power = Power(scalar("c + 1/2"));
        assert_eq!(algebraic.by_powers(&rest, &power, order)?, general(&h, &power, order)?);
    }
    Ok(())
}

#[test]
fn the_choice_of_method_changes_no_long_series() -> Result<()> {
    let mut random = Random::new(0);
    for (keys, length) in [(RATIONAL, 140), (&["1", "I"], 40), (&["a"], 36)] {
        let (h, order) = (random.filled(keys, Exponent::ONE, length - 1), length.into());
        for function in [Exp, Log, Cos, Power(scalar("-3/2"))] {
            assert_eq!(h.apply(&function, order)?, general(&h, &function, order)?, "{function:?} over {keys:?}");
        }
    }
    let (h, power) = (random.filled(RATIONAL, Exponent::ONE, 35), Power(scalar("a")));
    assert_eq!(h.apply(&power, 36.into())?, general(&h, &power, 36.into())?);
    Ok(())
}

#[test]
fn sparse_series_fill_no_grid() -> Result<()> {
    // The grid has 10^9 points below the order, which is past every limit.
    let h = Random::new(0).on(RATIONAL, [Exponent::new(300_001, 1000), 400_000.into()]);
    let product = h.times(&h.plus(&Series::one())?, 1_000_000.into())?;
    assert_eq!(product.terms(), general_product(&h, &h.plus(&Series::one())?, 1_000_000.into())?.terms());
    let h = h.shift(100_000.into());
    assert_eq!(h.apply(&Exp, 1_000_000.into())?, general(&h, &Exp, 1_000_000.into())?);
    Ok(())
}

#[test]
fn products_by_components_and_in_polynomial_rings() -> Result<()> {
    for (seed, keys) in (0..12).zip([RATIONAL, ALGEBRAIC, PARAMETRIC].into_iter().cycle()) {
        let (mut random, order) = (Random::new(seed), 30.into());
        let left = random.filled(keys, Exponent::ONE, 40).shift((-3).into());
        let right = random.filled(keys, Exponent::new(1, 1 + seed as i64 % 2), 70);
        let (product, expected) = (left.times(&right, order)?, general_product(&left, &right, order)?);
        assert!(product.dense().is_some());
        assert_eq!(product, expected);
        if let Some(ring) = Ring::holding(left.scalars().chain(right.scalars())) {
            assert_eq!(times_by_terms(&ring, left.terms(), right.terms(), order)?, expected.terms());
        }
        // The linear operations have a method for each way in which terms are held.
        let (factor, cut) = (scalar("a + I/3"), Exponent::new(15, 2));
        let linear = |series: &Series| series.scale(&factor).without_first().shift(cut).cut(cut * 3).plus(&left);
        assert_eq!(linear(&product)?, linear(&expected)?);
        assert_eq!(product.euler_derivative()?, expected.euler_derivative()?);
    }
    Ok(())
}

#[test]
fn products_modulo_primes() -> Result<()> {
    let others: [&[_]; 4] = [RATIONAL, ALGEBRAIC, PARAMETRIC, &["exp(a)", "exp(-a/2)", "log(2)", "2^(1/3)"]];
    for (seed, keys) in (0..).zip(others.iter().chain(ONE_UNKNOWN)) {
        let (mut random, step) = (Random::new(seed), Exponent::new(1, 1 + seed as i64 % 2));
        let (grid, order) = (Grid { start: step - 3.into(), step }, step * 9 - 3.into());
        // The monomials of the one factor grow with the exponent, as do its denominators.
        let left = general(&random.filled(keys, step, 3), &Exp, step * 8)?.shift((-3).into());
        let right = random.filled(keys, step, 20);
        let found = left.times_by_primes(&right, grid, order, Some(order))?;
        assert_eq!(found, Some(general_product(&left, &right, order)?), "{keys:?}");
    }
    Ok(())
}

#[test]
fn products_of_fractions() -> Result<()> {
    for seed in 0..3 {
        let (mut random, order) = (Random::new(seed), 12.into());
        let (left, right) =
            (random.filled(FRACTIONAL, Exponent::ONE, 60), random.filled(FRACTIONAL, Exponent::HALF, 60));
        assert_eq!(left.times(&right, order)?, general_product(&left, &right, order)?);
    }
    Ok(())
}

#[test]
fn reversion_modulo_primes() -> Result<()> {
    for (seed, keys) in (0..12).zip([RATIONAL, ALGEBRAIC, ONE_UNKNOWN[0], ONE_UNKNOWN[2]].into_iter().cycle()) {
        let step = [Exponent::ONE, 2.into(), Exponent::new(2, 3)][seed as usize % 3];
        let (h, order) = (Random::new(seed).filled(keys, step, 8), step * 14);
        let found = h.by_primes(&Function::Revert(step.into()), from_zero(step), order)?;
        assert_eq!(found.map(|unit| unit.without_first()), Some(h.revert_unit(order)?));
    }
    Ok(())
}

#[test]
fn long_fractions_come_out_in_lowest_terms() -> Result<()> {
    let mut random = Random::new(0);
    let mut fraction = |k: u64| {
        let smooth = Rational::from(Integer::factorial(3 * k)?).inverse()? * random.number().pow(k as i64 % 50)?;
        Ok(smooth * Rational::from(Integer::from(7).pow(5 * k)? * Integer::factorial(k)? + Integer::from(k as i64 % 3)))
    };
    let fractions = (0..200).map(&mut fraction).collect::<Result<Vec<_>>>()?;
    assert_eq!(Poly::from_coefficients(&fractions).coefficients(), fractions);
    Ok(())
}

#[test]
fn a_combination_is_the_sum_of_its_parts() {
    for (seed, keys) in (0..).zip([RATIONAL, ALGEBRAIC, PARAMETRIC, FRACTIONAL]) {
        let sum = Scalar::sum(Random::new(seed).filled(keys, Exponent::ONE, 12).scalars().cloned());
        let (numbers, keys): (Vec<_>, Vec<_>) = sum.terms().into_iter().rev().unzip();
        assert_eq!(Scalar::combination(keys.iter().zip(numbers)), sum);
    }
}
