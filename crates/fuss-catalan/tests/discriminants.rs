//! The discriminant test of Mane's section 8 against the growth-rate test.

use branchwise_discriminant::families::{Families, Support};
use branchwise_expr::Expr;
use branchwise_fuss_catalan::{Polynomial, converges};
use branchwise_kernel::real_roots::{between, real_roots};
use branchwise_kernel::{Algebraic, Poly, Rational};
use branchwise_scalar::{Reader, Scalar};
use itertools::Itertools;
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

/// Amplitudes that are 1 for the pair, and s times a direction for the other terms.
struct Ray {
    families: Families,
    direction: Vec<Rational>,
}

impl Ray {
    fn random(rng: &mut SmallRng) -> Self {
        let degree = rng.random_range(2..=7);
        let inner = (0..3).map(|_| rng.random_range(1..degree)).collect_vec();
        let exponents = inner.into_iter().chain([0, degree]).sorted().dedup().map(Rational::from).collect_vec();
        let p = rng.random_range(0..exponents.len() - 1);
        let pair = [p, rng.random_range(p + 1..exponents.len())];
        let direction = exponents.iter().map(|_| Rational::ratio(rng.random_range(1..1000), 1000)).collect();
        Self { families: Families { support: Support::new(&exponents).unwrap(), pair }, direction }
    }

    /// The growth-rate test.
    fn converges(&self, s: &Scalar) -> bool {
        let (exponents, pair) = (self.families.support.exponents(), self.families.pair);
        let size = |place| if pair.contains(&place) { 1.into() } else { s.scale(&self.direction[place]).to_expr() };
        let terms = exponents.iter().enumerate().map(|(place, j)| size(place) * Expr::symbol("x").powi(*j as i64));
        let polynomial = Polynomial::read(&Expr::sum(terms), "x", &mut Reader::default()).unwrap();
        converges(&polynomial, pair.map(|place| Scalar::from(exponents[place] as i64)).each_ref()).unwrap()
    }

    /// The discriminants of both families along the ray, each with whether it is a saddle.
    fn discriminants(&self) -> Vec<(Poly, bool)> {
        let whole = self.families.support.discriminant().unwrap();
        let others = (0..self.direction.len()).filter(|place| !self.families.pair.contains(place));
        let term = |(powers, coefficient): (Vec<u64>, Rational)| {
            let size =
                others.clone().fold(coefficient, |size, j| size * self.direction[j].pow(powers[j] as i64).unwrap());
            Poly::from_terms([(others.clone().map(|j| powers[j] as usize).sum(), &size)].into_iter())
        };
        let along =
            |signs: &[i8]| self.families.reduced(&whole, signs).terms().map(term).fold(Poly::default(), |a, b| a + b);
        self.families.members().unwrap().iter().map(|signs| (along(signs), self.families.is_saddle(signs))).collect()
    }

    /// Whether each face's signs give a discriminant that is no saddle.
    fn has_plain_faces(&self) -> bool {
        let ([p, q], count) = (self.families.pair, self.direction.len());
        let faces = [(p > 0, [p, p]), (q > p + 1, [p, q]), (q + 1 < count, [q, q])];
        let signs = |dominant: [usize; 2]| (0..count).map(|j| if dominant.contains(&j) { 1 } else { -1 }).collect_vec();
        faces.into_iter().all(|(exists, dominant)| !exists || !self.families.is_saddle(&signs(dominant)))
    }
}

/// The positive zeros, each with whether the series converges just before it and just after it.
fn crossings(ray: &Ray, discriminants: &[Poly]) -> Vec<(Algebraic, [bool; 2])> {
    let with_origin = [discriminants, &[Poly::from_coefficients(&[0.into(), 1.into()])]].concat();
    let mut zeros = real_roots(&with_origin).unwrap();
    zeros.retain(|zero| zero.ball(64).real_sign().is_some_and(|sign| sign.is_ge()));
    let sides = between(&zeros).unwrap().into_iter().skip(1).map(|s| ray.converges(&s.into()));
    zeros.into_iter().skip(1).zip(sides.tuple_windows().map(|(before, after)| [before, after])).collect()
}

/// Whether the series converges within 2^-40 before the zero, and not within that after it.
fn ends_at(ray: &Ray, zero: &Algebraic) -> bool {
    let step = Rational::ratio(1, 1 << 40);
    let near = branchwise_kernel::real_roots::nearest_multiple(&zero.ball(128), &step).unwrap();
    ray.converges(&(&near - &step).into()) && !ray.converges(&(&near + &step).into())
}

#[test]
fn convergence_ends_at_the_first_zero_of_a_discriminant_that_is_no_saddle() {
    let mut rng = SmallRng::seed_from_u64(1);
    for ray in std::iter::repeat_with(|| Ray::random(&mut rng)).filter(Ray::has_plain_faces).take(60) {
        let plain = ray.discriminants().into_iter().filter(|entry| !entry.1).map(|entry| entry.0).collect_vec();
        let (first, sides) = &crossings(&ray, &plain)[0];
        assert!(*sides == [true, false] && ends_at(&ray, first), "{:?} {:?}", ray.families, ray.direction);
    }
}

#[test]
fn a_saddle_may_bound_the_domain() {
    let mut rng = SmallRng::seed_from_u64(2);
    let mut bounded_by_saddles = 0;
    for ray in std::iter::repeat_with(|| Ray::random(&mut rng)).filter(|ray| !ray.has_plain_faces()).take(25) {
        let (all, saddles): (Vec<_>, Vec<_>) = ray.discriminants().into_iter().unzip();
        let (end, _) = crossings(&ray, &all).into_iter().find(|crossing| crossing.1 == [true, false]).unwrap();
        assert!(ends_at(&ray, &end), "{:?} {:?}", ray.families, ray.direction);
        let vanishes = |poly: &Poly| poly.div_rem(&end.minimal_polynomial()).unwrap().1.is_zero();
        bounded_by_saddles +=
            usize::from(all.iter().zip(saddles).all(|(poly, is_saddle)| is_saddle || !vanishes(poly)));
    }
    assert!(bounded_by_saddles > 0);
}

#[test]
fn the_boundary_itself_converges() {
    let mut rng = SmallRng::seed_from_u64(3);
    for ray in std::iter::repeat_with(|| Ray::random(&mut rng)).filter(|ray| ray.families.support.degree() < 5).take(12)
    {
        let all = ray.discriminants().into_iter().map(|entry| entry.0).collect_vec();
        for (zero, [before, _]) in crossings(&ray, &all) {
            assert_eq!(ray.converges(&Scalar::algebraic(&zero)), before, "{:?} {:?}", ray.families, ray.direction);
        }
    }
}
