//! The laws of the ring and of its functions, over each kind of coefficient.

use branchwise_kernel::{ErrorKind, Result};
use branchwise_scalar::{Exponent, Scalar};

use super::*;
use crate::Elementary::*;
use crate::least_order;

const ORDER: Exponent = Exponent::whole(4);
/// An order past every product of the random series.
const FAR: Exponent = Exponent::whole(100);

fn for_each_ring(law: impl Fn(&mut Random, &[&'static str]) -> Result<()>) {
    for (keys, seeds) in [(RATIONAL, 24), (ALGEBRAIC, 8), (PARAMETRIC, 4), (FRACTIONAL, 3)] {
        (0..seeds).for_each(|seed| law(&mut Random::new(seed), keys).unwrap());
    }
}

/// Asserts that two series agree as far as both are known, and that this covers the first term.
#[track_caller]
fn assert_agree(left: &Series, right: &Series) {
    let order = least_order(left.order(), right.order()).unwrap_or(FAR);
    assert_eq!(left.cut(order), right.cut(order));
    assert!(left.cut(order).length() > 0, "nothing is compared");
}

fn unit(h: &Series) -> Result<Series> {
    h.plus(&Series::one())
}

#[test]
fn sums_and_products_make_a_commutative_ring() {
    for_each_ring(|random, keys| {
        let [a, b, c] = [(); 3].map(|()| random.laurent(keys));
        assert_eq!(a.plus(&b)?, b.plus(&a)?);
        assert_eq!(a.plus(&b)?.plus(&c)?, a.plus(&b.plus(&c)?)?);
        assert_eq!(a.minus(&a)?.length(), 0);
        assert_eq!(a.times(&Series::one(), FAR)?, a);
        assert_eq!(a.times(&b, FAR)?, b.times(&a, FAR)?);
        assert_eq!(a.times(&b, FAR)?.times(&c, FAR)?, a.times(&b.times(&c, FAR)?, FAR)?);
        assert_agree(&a.times(&b.plus(&c)?, FAR)?, &a.times(&b, FAR)?.plus(&a.times(&c, FAR)?)?);
        assert_agree(&a.powi(3, FAR)?, &a.times(&a, FAR)?.times(&a, FAR)?);
        Ok(())
    });
}

#[test]
fn no_term_that_is_claimed_depends_on_a_remainder() {
    for_each_ring(|random, keys| {
        let (h, other) = (random.small(keys).without_remainder(), random.laurent(keys));
        let known = h.cut(Exponent::new(5, 2));
        let changed = h.plus(&random.on(keys, [Exponent::new(5, 2)]))?;
        assert_agree(&known.times(&other, FAR)?, &changed.times(&other, FAR)?);
        assert_agree(&known.revert_unit(ORDER)?, &changed.revert_unit(ORDER)?);
        for function in functions() {
            assert_agree(&known.apply(&function, ORDER)?, &changed.apply(&function, ORDER)?);
        }
        Ok(())
    });
}

#[test]
fn exponentials_logarithms_and_powers_obey_their_laws() {
    for_each_ring(|random, keys| {
        let (g, h) = (random.small(keys), random.small(keys));
        let exp = |series: &Series| series.apply(&Exp, ORDER);
        assert_agree(&exp(&g.plus(&h)?)?, &exp(&g)?.times(&exp(&h)?, ORDER)?);
        assert_agree(&exp(&h.apply(&Log, ORDER)?)?, &unit(&h)?);
        let (p, q) = (Scalar::from(random.number()), scalar(keys[keys.len() - 1]));
        let power = |exponent: &Scalar| h.apply(&Power(exponent.clone()), ORDER);
        assert_agree(&power(&(&p + &q))?, &power(&p)?.times(&power(&q)?, ORDER)?);
        assert_agree(&power(&(-1).into())?.times(&unit(&h)?, ORDER)?, &Series::one());
        assert_agree(&power(&3.into())?, &unit(&h)?.powi(3, ORDER)?);
        Ok(())
    });
}

#[test]
fn circular_and_hyperbolic_functions_are_parts_of_the_exponential() {
    for_each_ring(|random, keys| {
        let h = random.small(keys);
        for (sine, cosine, tangent, unit) in [(Sin, Cos, Tan, Scalar::i()), (Sinh, Cosh, Tanh, 1.into())] {
            let (s, c) = (h.apply(&sine, ORDER)?, h.apply(&cosine, ORDER)?);
            assert_agree(&c.plus(&s.scale(&unit))?, &h.scale(&unit).apply(&Exp, ORDER)?);
            assert_agree(&c.minus(&s.scale(&unit))?, &h.scale(&-unit).apply(&Exp, ORDER)?);
            assert_agree(&h.apply(&tangent, ORDER)?.times(&c, ORDER)?, &s);
        }
        Ok(())
    });
}

#[test]
fn the_derivative_obeys_the_product_rule_and_the_integral_undoes_it() {
    for_each_ring(|random, keys| {
        let (a, b) = (random.small(keys).apply(&Sin, ORDER)?, random.small(keys));
        let by_parts = a.euler_derivative()?.times(&b, FAR)?.plus(&a.times(&b.euler_derivative()?, FAR)?)?;
        assert_agree(&a.times(&b, FAR)?.euler_derivative()?, &by_parts);
        assert_eq!(a.euler_derivative()?.euler_integral()?, a);
        Ok(())
    });
}

#[test]
fn a_series_composed_with_its_reversion_is_the_variable() {
    for_each_ring(|random, keys| {
        let h = random.small(keys);
        let g = h.revert_unit(ORDER)?;
        assert_agree(&g, &crate::solve::inverse_unit(&h.apply(&Log, ORDER)?, ORDER, Series::euler_derivative)?);
        // With t = s*(1 + g), the sum of h_e s^e (1 + g)^(1 + e) is -g.
        let term =
            |(e, c): &crate::Term| Ok(g.apply(&Power((Exponent::ONE + *e).into()), ORDER - *e)?.scale(c).shift(*e));
        let terms: Result<Vec<_>> = h.cut(ORDER).terms().iter().map(term).collect();
        assert_agree(&Series::sum(&terms?)?, &g.negated());
        Ok(())
    });
}

#[test]
fn substitution_in_a_geometric_series_gives_the_reciprocal() {
    for_each_ring(|random, keys| {
        let h = random.small(keys);
        assert_agree(&h.negated().substituted_in(&vec![1.into(); 9], ORDER)?, &h.apply(&Power((-1).into()), ORDER)?);
        Ok(())
    });
}

#[test]
fn exponents_that_outgrow_a_word_are_an_error() {
    let power = |numerator, denominator| Series::monomial(1.into(), Exponent::new(numerator, denominator));
    let (vast, fine) = (power(999_999_999_989, 999_983), power(1, 999_979).cut(Exponent::new(7, 999_961)));
    let mixed = Series::from_terms([999_983, 999_979, 999_961, 999_959].map(|q| (Exponent::new(1, q), 1.into())), None);
    let results = [
        vast.times(&fine, FAR),
        vast.plus(&fine),
        power(i64::MAX, 1).times(&power(1, 1), FAR),
        power(1 << 40, 1).powi(u64::MAX, FAR),
        mixed.apply(&Exp, ORDER),
        mixed.revert_unit(ORDER),
        mixed.substituted_in(&[1.into(), 1.into()], ORDER),
    ];
    assert_eq!(results.map(|result| result.unwrap_err().kind), [ErrorKind::Limit; 7]);
}
