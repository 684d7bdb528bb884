//! Domains of absolute convergence, in the scaled amplitudes b_j = |a_j|/(|a_p|^(1 - mu_j) |a_q|^mu_j).

mod coverage;

use std::cmp::Ordering;

use branchwise_discriminant::families::{Families, Signs, Support};
use branchwise_expr::{Comparator, Expr};
use branchwise_functions::Primitive;
use branchwise_functions::prelude::*;
use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::{Ball, Error, MPoly, Rational, Result};
use branchwise_scalar::Scalar;
use branchwise_ultraradical::growth::Face;
use itertools::Itertools;

use crate::convergence::{failed_face, radius, signs};
use crate::intervals::Intervals;
use crate::line::{Line, SeriesInCell};
use crate::monomial::{Factored, Monomial, power};
use crate::polynomial::{Polynomial, compare};
pub use coverage::{Coverage, Domains, domains};

/// Where one series converges absolutely.
#[derive(Clone, Debug)]
pub struct Domain {
    /// p and q.
    pub pair: [Expr; 2],
    pub scaled: Vec<Scaled>,
    /// Mane's (3.3) and (3.5). For a trinomial they are the same, and exact.
    pub necessary: Expr,
    pub sufficient: Expr,
    /// The faces of the exact domain, each once. There are none if an exponent is not a real number.
    pub boundaries: Vec<Boundary>,
    /// The distinct reduced discriminants of both families, if the polynomial is small enough for them.
    pub members: Vec<Member>,
    /// The exact domain, if the coefficients depend on one parameter.
    pub intervals: Option<Intervals>,
    /// Whether the series converges, if the coefficients are numbers.
    pub converges: Option<bool>,
    pub notes: Vec<String>,
}

/// One b_j.
#[derive(Clone, Debug)]
pub struct Scaled {
    pub name: Expr,
    pub value: Expr,
    pub mu: Expr,
    /// Its necessary bound.
    pub bound: Expr,
    /// mu as a double, if it is a real number.
    pub real_mu: Option<f64>,
}

/// A discriminant of one of the two families.
#[derive(Clone, Debug)]
pub struct Member {
    /// `Psi+` or `Psi-`.
    pub family: &'static str,
    /// Each b_j with its sign.
    pub arguments: Vec<Expr>,
    pub is_saddle: bool,
    pub is_boundary: bool,
}

#[derive(Clone, Debug)]
pub struct Boundary {
    /// The faces that it bounds, each with its inequality in a radius y.
    pub faces: Vec<(Face, Expr)>,
    /// The discriminant that vanishes on them, unless it is too large.
    pub discriminant: Option<(Member, Expr)>,
    /// The discriminant's sign in the domain. A saddle has none: other sheets of it cross the domain.
    pub inequality: Option<Expr>,
}

impl Domain {
    /// Points (b, b') along the boundary from one axis to the other, if there are just two b_j.
    pub fn outline(&self, count: usize) -> Result<Option<Vec<(f64, f64)>>> {
        let [Scaled { real_mu: Some(first), .. }, Scaled { real_mu: Some(second), .. }] = self.scaled[..] else {
            return Ok(None);
        };
        let ball = |value: f64| Ball::from_f64(value, 0.0, 64);
        let mu = [first, second].map(ball);
        let [width, height] = mu.each_ref().map(|mu| branchwise_ultraradical::radius(mu).to_f64().0);
        let point = |index: usize| {
            let share = index as f64 / (count.max(2) - 1) as f64;
            let (b, other, mut inside, mut outside) = (width * (1.0 - share), height * share, 0.0, 2.0);
            for _ in 0..20 {
                let scale = f64::midpoint(inside, outside);
                let diverges =
                    branchwise_ultraradical::divergence(&mu, &[ball(scale * b), ball(scale * other)])?.is_some();
                *(if diverges { &mut outside } else { &mut inside }) = scale;
            }
            Ok((inside * b, inside * other))
        };
        (0..count).map(point).collect::<Result<_>>().map(Some)
    }
}

/// The faces that a pair has: one for each side of it on which there are terms, and one if any lie between.
pub(crate) fn faces([p, q]: [usize; 2], count: usize) -> Vec<Face> {
    let all = [(Face::Inner, p > 0), (Face::Middle, q > p + 1), (Face::Outer, q + 1 < count)];
    all.into_iter().filter_map(|(face, exists)| exists.then_some(face)).collect()
}

/// What the domains of one polynomial share.
struct Analysis<'a> {
    polynomial: &'a Polynomial,
    is_real: bool,
    factored: Vec<Factored>,
    names: Vec<Expr>,
    discriminant: Option<(Support, MPoly)>,
}

impl<'a> Analysis<'a> {
    fn new(polynomial: &'a Polynomial) -> Result<Self> {
        let (stem, exponents) = (polynomial.unused_name(&["b", "c", "u", "w"]), polynomial.rational_exponents());
        let is_real = polynomial.has_real_exponents()?;
        if !is_real && polynomial.terms.iter().all(|term| term.exponent.is_constant()) {
            return Err(Error::unsupported("domain needs real exponents"));
        }
        let names = match exponents.as_ref().filter(|all| all.iter().all(|it| it.is_integer() && it.sign().is_ge())) {
            Some(natural) => natural.iter().map(|exponent| Expr::symbol(&format!("{stem}{exponent}"))).collect(),
            None => (0..polynomial.terms.len()).map(|place| Expr::symbol(&format!("{stem}{place}"))).collect(),
        };
        let support = exponents.and_then(|exponents| Support::new(&exponents)).filter(Support::is_small);
        let discriminant =
            support.map(|support| Ok::<_, Error>((support.clone(), support.discriminant()?))).transpose()?;
        let factored = polynomial.terms.iter().map(|term| Factored::new(&term.coefficient)).try_collect()?;
        Ok(Self { polynomial, is_real, factored, names, discriminant })
    }

    fn scaled(&self, place: usize, pair: [usize; 2]) -> Result<Scaled> {
        let mu = self.polynomial.mu(place, pair)?;
        budget::require(Limit::Degree, mu.as_rational().map_or(0.0, |mu| mu.to_f64().abs()))?;
        let rest = Scalar::from(1) - &mu;
        let (mut constant, mut powers) = (Scalar::from(1), Vec::<(Expr, Scalar)>::new());
        for (place, share) in [(place, 1.into()), (pair[0], -&rest), (pair[1], -&mu)] {
            constant = constant * self.factored[place].constant.abs()?.power(&share)?;
            for (base, exponent) in &self.factored[place].powers {
                let size = if base.is_call_of(Primitive::Abs) { base.clone() } else { base.apply("abs") };
                match powers.iter_mut().find(|power| power.0 == size) {
                    Some(power) => power.1 = &power.1 + share.scale(exponent),
                    None => powers.push((size, share.scale(exponent))),
                }
            }
        }
        let bound = if self.is_real {
            radius(&mu)?.to_expr()
        } else {
            Expr::fraction(1.into(), Expr::product([&mu, &rest].map(|x| power(&x.to_expr().apply("abs"), x))))
        };
        let value = Monomial { coefficient: constant, powers }.to_expr();
        let real_mu = self.is_real.then(|| mu.ball(64).to_f64().0);
        Ok(Scaled { name: self.names[place].clone(), value, mu: mu.to_expr(), bound, real_mu })
    }

    /// The bounds of the b_j that may be least: that of the mu furthest from 1/2, if that can be told.
    fn least_bounds<'b>(&self, scaled: &'b [Scaled], pair: [usize; 2]) -> Result<Vec<&'b Expr>> {
        let (Some(first), Some(last), true) =
            (self.polynomial.others(pair).next(), self.polynomial.others(pair).last(), self.is_real)
        else {
            return Ok(scaled.iter().map(|scaled| &scaled.bound).unique().collect());
        };
        let is_last =
            compare(&(self.polynomial.mu(first, pair)? + self.polynomial.mu(last, pair)?), &1.into())?.is_gt();
        Ok(vec![&scaled[if is_last { scaled.len() - 1 } else { 0 }].bound])
    }

    /// A face's inequality in a radius y.
    fn pellet(&self, face: Face, pair: [usize; 2]) -> Expr {
        let y = Expr::symbol(&self.polynomial.unused_name(&["y", "t", "s"]));
        let term = |place: usize| {
            let power = power(&y, &self.polynomial.terms[place].exponent);
            if pair.contains(&place) { power } else { &self.names[place] * power }
        };
        let signs = signs(face, pair, self.names.len());
        let side = |wanted: i8| Expr::sum(signs.iter().positions(|sign| *sign == wanted).map(term));
        side(-1).compare(Comparator::LessOrEqual, &side(1))
    }

    fn member(&self, families: &Families, signs: &Signs, bounding: &[Signs]) -> Member {
        let signed = |place: usize| if signs[place] > 0 { self.names[place].clone() } else { -&self.names[place] };
        Member {
            family: if signs[families.pair[1]] > 0 { "Psi+" } else { "Psi-" },
            arguments: self.polynomial.others(families.pair).map(signed).collect(),
            is_saddle: families.is_saddle(signs),
            is_boundary: bounding.contains(signs),
        }
    }

    /// A discriminant with 1 for the pair's amplitudes, by rising degree.
    fn write(&self, discriminant: &MPoly, pair: [usize; 2]) -> Expr {
        let others = self.polynomial.others(pair);
        let degrees = |powers: &[u64]| others.clone().map(|place| powers[place]).collect_vec();
        let key =
            |term: &(Vec<u64>, Rational)| (degrees(&term.0).iter().sum::<u64>(), std::cmp::Reverse(degrees(&term.0)));
        Expr::sum(discriminant.terms().sorted_by_cached_key(key).map(|(powers, coefficient)| {
            let factors = others.clone().map(|place| power(&self.names[place], &(powers[place] as i64).into()));
            Expr::product(factors.chain([coefficient.into()]))
        }))
    }

    fn boundaries(&self, pair: [usize; 2]) -> Result<(Vec<Boundary>, Vec<Member>)> {
        let count = self.names.len();
        let faces = faces(pair, count).into_iter().filter(|_| self.is_real).map(|face| (face, self.pellet(face, pair)));
        let Some((support, whole)) = &self.discriminant else {
            let bare = |face| Boundary { faces: vec![face], discriminant: None, inequality: None };
            return Ok((faces.map(bare).collect(), Vec::new()));
        };
        let families = Families { support: support.clone(), pair };
        let faces = faces.map(|face| (families.canonical(&signs(face.0, pair, count)), face)).collect_vec();
        let bounding = faces.iter().map(|face| face.0.clone()).unique().collect_vec();
        let mut boundaries = Vec::new();
        for signs in &bounding {
            let (member, discriminant) = (self.member(&families, signs, &bounding), families.reduced(whole, signs));
            let written = self.write(&discriminant, pair);
            let inequality =
                (!member.is_saddle).then(|| families.sign_inside(&discriminant)).transpose()?.map(|sign| {
                    let comparator =
                        if sign == Ordering::Less { Comparator::LessOrEqual } else { Comparator::GreaterOrEqual };
                    written.compare(comparator, &0.into())
                });
            let faces = faces.iter().filter(|face| face.0 == *signs).map(|face| face.1.clone()).collect();
            boundaries.push(Boundary { faces, discriminant: Some((member, written)), inequality });
        }
        Ok((boundaries, families.members()?.iter().map(|signs| self.member(&families, signs, &bounding)).collect()))
    }

    fn domain(&self, pair: [usize; 2], line: Option<(&Line, &[SeriesInCell])>) -> Result<Domain> {
        budget::poll()?;
        let polynomial = self.polynomial;
        let scaled: Vec<_> = polynomial.others(pair).map(|place| self.scaled(place, pair)).try_collect()?;
        let total = Expr::sum(scaled.iter().map(|scaled| scaled.name.clone()));
        let at_most = |left: &Expr, right: &Expr| left.compare(Comparator::LessOrEqual, right);
        let (boundaries, members) = self.boundaries(pair)?;
        let mut notes = Vec::new();
        if !self.is_real {
            notes.push("the exponents are taken to be real".to_owned());
        } else if line.is_none() && polynomial.parameters().len() == 1 {
            notes.push(
                "no intervals: they need rational functions of modest degree, whose squared amplitudes are over Q"
                    .to_owned(),
            );
        }
        Ok(Domain {
            pair: pair.map(|place| polynomial.terms[place].exponent.to_expr()),
            necessary: Expr::and(scaled.iter().map(|scaled| at_most(&scaled.name, &scaled.bound))),
            sufficient: Expr::and(self.least_bounds(&scaled, pair)?.into_iter().map(|bound| at_most(&total, bound))),
            scaled,
            boundaries,
            members,
            intervals: line
                .map(|(line, by_cell)| line.union(by_cell.iter().map(|series| series.convergent.contains(&pair))))
                .transpose()?,
            converges: polynomial
                .is_numerical()
                .then(|| failed_face(&polynomial.terms, pair))
                .transpose()?
                .map(|face| face.is_none()),
            notes,
        })
    }
}

/// The domain of the (p, q) series.
pub fn domain(polynomial: &Polynomial, exponents: [&Scalar; 2], digits: u32) -> Result<Domain> {
    let pair = polynomial.pair(exponents)?;
    let (analysis, line) = (Analysis::new(polynomial)?, Line::new(polynomial, &[pair], digits)?);
    let by_cell = line.as_ref().map(|line| line.series_by_cell(&[pair])).transpose()?;
    analysis.domain(pair, line.as_ref().zip(by_cell.as_deref()))
}
