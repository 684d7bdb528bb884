use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use super::*;

fn gradings() -> [(Grading, Bounds); 3] {
    let (two, three) = (Some(2.into()), Some(3.into()));
    [
        (Grading::weighted(vec![Exponent::ONE; 2]), vec![three]),
        (Grading::weighted(vec![Exponent::new(2, 3), 2.into()]), vec![three]),
        (Grading::new(vec![vec![1.into(), 0.into()], vec![0.into(), 1.into()]]), vec![three, two]),
    ]
}

/// A polynomial whose exponents are halves, from `lowest` halves up.
fn random(grading: &Grading, lowest: i64, rng: &mut SmallRng) -> Multivariate {
    let mut term = |_| {
        let powers = [(); 2].map(|()| Exponent::new(rng.random_range(lowest..7), 2));
        (powers.to_vec(), Scalar::from(if powers == [Exponent::ZERO; 2] { 0 } else { rng.random_range(-5..=5) }))
    };
    Multivariate::polynomial(grading, (0..8).map(&mut term))
}

fn assert_agree(left: &Multivariate, right: &Multivariate) {
    let gap = left.minus(right).unwrap();
    assert_eq!(gap.terms().len(), 0, "{gap:?}");
}

#[test]
fn products_claim_only_terms_that_are_right() -> Result<()> {
    let mut rng = SmallRng::seed_from_u64(1);
    for (grading, orders) in gradings() {
        for _ in 0..100 {
            let [a, b, c] = [(); 3].map(|()| random(&grading, -2, &mut rng));
            let [x, y, z] = [&a, &b, &c].map(|exact| exact.clone().truncated(&orders).unwrap());
            assert_agree(&x.times(&y)?.times(&z)?, &a.times(&b.times(&c)?)?);
            assert_agree(&x.times(&y.plus(&z)?)?, &a.times(&b)?.plus(&a.times(&c)?)?);
        }
    }
    Ok(())
}

#[test]
fn functions_undo_one_another() -> Result<()> {
    let mut rng = SmallRng::seed_from_u64(2);
    for (grading, orders) in gradings() {
        let one = Multivariate::constant(&grading, 1.into());
        let leading = Multivariate::polynomial(&grading, [(vec![Exponent::new(-3, 2), 1.into()], 8.into())]);
        for _ in 0..20 {
            let small = random(&grading, 0, &mut rng).truncated(&orders)?;
            let series = small.plus(&one)?.times(&leading)?;
            let (powers, coefficient, rest) = series.split()?;
            assert_agree(&Multivariate::polynomial(&grading, [(powers, coefficient)]), &leading);
            let unit = rest.plus(&one)?.times(&rest.binomial(&(-1).into())?)?;
            assert_eq!(unit.orders(), orders);
            assert_agree(&unit, &one);
            let root = small.binomial(&Exponent::HALF.into())?;
            assert_agree(&root.times(&root)?, &small.plus(&one)?);
            assert_agree(&small.log1p()?.exp()?, &small.plus(&one)?);
            assert_agree(&small.compose(|_| Ok(1.into()))?, &small.negated()?.binomial(&(-1).into())?);
        }
    }
    Ok(())
}

#[test]
fn a_sum_of_variables_has_no_leading_term() -> Result<()> {
    for (grading, orders) in [gradings()[0].clone(), gradings()[2].clone()] {
        let terms = [[1, 0], [0, 1]].map(|powers| (powers.map(Exponent::whole).to_vec(), 1.into()));
        let sum = Multivariate::polynomial(&grading, terms).truncated(&orders)?;
        assert!(sum.split().unwrap_err().message.contains("no single leading term"));
    }
    Ok(())
}

#[test]
fn slices_agree_with_single_terms() -> Result<()> {
    let mut rng = SmallRng::seed_from_u64(3);
    for (grading, orders) in gradings() {
        let orders: Bounds = orders.iter().map(|order| order.map(|order| order * 2)).collect();
        let finished = |Terms { known, omitted }| {
            Multivariate { terms: known, tail: omitted, ..Multivariate::polynomial(&grading, []) }.truncated(&orders)
        };
        for _ in 0..20 {
            let [a, b] = [(); 2].map(|()| random(&grading, 0, &mut rng).truncated(&orders).unwrap());
            let weight = |rise: Exponent, height: Exponent| Rational::from(rise * 3 - height);
            for (fast, general) in [
                (a.times_by_slices(&b, &orders)?, a.times_by_terms(&b, &orders)?),
                (a.recurrence_by_slices(weight)?, a.recurrence_by_terms(|rise, height| weight(rise, height).into())?),
            ] {
                let (fast, general) = (finished(fast)?, finished(general)?);
                assert_eq!(fast.terms, general.terms);
                // Omitted terms that cancel leave a better bound.
                assert_eq!(least(&fast.tail, &general.tail), general.tail);
            }
        }
    }
    Ok(())
}
