//! The saddle point method, for g*exp(h) where h grows like a power: at infinity, or at a singular point.
//!
//! Put x = r*exp(v) in Cauchy's integral, and let K_j be the j-th derivative of h in v. At a saddle point K_1 = n, and the
//! integral is Gaussian in v with the variance -1/K_2, up to corrections in the higher K_j. All of these are series in
//! the distance s from the point, and so by reversion in a root of 1/n.
//!
//! For a polynomial h of degree m there are m saddle points, equally spaced, and the integrand is smaller by a factor
//! exp(-c*n) between them. At a singular point the path passes the saddle point that is nearest to the origin, or the two
//! that are so, as for Wright's generalised Bessel function (1935).

use branchwise_expand::Extent;
use branchwise_expr::{Comparator, Expr};
use branchwise_kernel::{Error, Rational, Result, budget};
use branchwise_scalar::{Exponent, Scalar};
use branchwise_series::{Elementary, Series};
use itertools::Itertools;

use super::estimate::{Contribution, Monomial, Powers, Scale, Wave};
use super::exponentials::Part;
use super::local::{Expansion, Local, T};
use crate::generating::Generating;
use crate::polynomial::{Polynomial, divide, unknown};

/// The most powers of the variance that are kept, and the greatest degree of an exponent.
const MOST_CORRECTIONS: usize = 16;
const MOST_DEGREE: i64 = 24;

/// An order that no series here reaches, so that a product keeps all that its factors determine.
const ALL: Exponent = Exponent::whole(1 << 20);

/// The first coefficient and exponent, and the h for which the series is that term times 1 + h.
fn unit(series: &Series) -> Result<(Scalar, Exponent, Series)> {
    let (exponent, first) = series.first().ok_or_else(|| Error::undecided("no term of the exponent was found"))?;
    let rest = series.without_first().shift(-exponent).scale(&divide(&1.into(), &first)?);
    Ok((first, exponent, rest))
}

fn power(h: &Series, exponent: impl Into<Scalar>) -> Result<Series> {
    h.apply(&Elementary::Power(exponent.into()), h.order().unwrap_or(ALL))
}

/// The mean of the Taylor series of g in v, times the exponential of that of h from the cube on. It needs 6*count + 1 of
/// the derivatives of each, and is right to `count` powers of the variance.
pub fn gaussian_mean(k: &[Series], g: &[Series], count: usize) -> Result<Series> {
    let (first, exponent, rest) = unit(&k[2])?;
    let variance = power(&rest, -1)?.shift(-exponent).scale(&-first.inverse()?);
    // The d-th derivatives of the exponential, and then of the product, by Leibniz's rule.
    let convolution = |left: &[Series], right: &[Series], d: usize| -> Result<Series> {
        let (mut terms, mut binomial) = (Vec::new(), Rational::from(1));
        for j in 0..=d {
            budget::poll()?;
            terms.push(left[j].times(&right[d - j], ALL)?.scale(&binomial.clone().into()));
            binomial = binomial * Rational::ratio((d - j) as i64, j as i64 + 1);
        }
        Series::sum(&terms)
    };
    let slope = [vec![Series::default(); 2], k[3.min(k.len())..].to_vec()].concat();
    let mut derivatives = vec![Series::one()];
    for d in 0..6 * count {
        derivatives.push(convolution(&slope, &derivatives, d)?);
    }
    let (mut terms, mut moment) = (Vec::new(), Series::one());
    for half in 0..=3 * count {
        terms.push(convolution(g, &derivatives, 2 * half)?.times(&moment, ALL)?);
        moment = moment.times(&variance, ALL)?.scale(&Rational::ratio(1, 2 * half as i64 + 2).into());
    }
    Series::sum(&terms)
}

/// Where the saddle points go as n grows. There x is 1/t, or p*(1 - t).
pub enum Place<'a> {
    Infinity,
    /// With the scale and the wave of 1/p^n.
    Point(&'a Scale, &'a Wave),
}

/// t^offset times a series whose coefficients are polynomials in `log`, which stands for log(1/t).
fn as_series(expansion: &Expansion, log: &Scalar, order: Exponent) -> Result<(Scalar, Series)> {
    let unsuited =
        || Error::unsupported("the saddle point method needs a series in rational powers and logarithms here");
    let offset = expansion.terms.first().map(|term| term.exponent.clone()).unwrap_or_default();
    let mut terms = Vec::new();
    for term in &expansion.terms {
        let exponent = Exponent::from_rational((&term.exponent - &offset).as_rational().ok_or_else(unsuited)?)?;
        terms.push((
            exponent,
            &term.coefficient * log.powi(term.logs.to_integer().filter(|it| *it >= 0).ok_or_else(unsuited)?)?,
        ));
    }
    Ok((offset, Series::from_terms(terms, Some(order))))
}

/// The expansion in t to `order` past its first term.
fn relative(local: Local, function: &Expr, order: Exponent) -> Result<Expansion> {
    let first = local.puiseux(function, Extent::Terms(1))?.terms.into_iter().next();
    let Some(first) = first else { return Ok(Expansion::default()) };
    let mut found =
        local.puiseux(&(function * Expr::symbol(T).pow(&(-&first.exponent).to_expr())), Extent::Order(order.into()))?;
    found.terms.iter_mut().for_each(|term| term.exponent = &term.exponent + &first.exponent);
    Ok(found)
}

/// The contribution of each saddle point of one part, which is written in t.
pub fn contributions(local: Local, part: &Part, place: &Place, depth: usize) -> Result<Vec<Contribution>> {
    let (log, is_finite) = (unknown("log"), matches!(place, Place::Point(..)));
    let leading = relative(local, &part.exponent, Exponent::ONE)?
        .terms
        .into_iter()
        .next()
        .and_then(|term| term.exponent.as_rational().cloned());
    let steepness = -Exponent::from_rational(&leading.unwrap_or_default())?;
    if !steepness.is_positive() || steepness > MOST_DEGREE.into() {
        return Err(Error::unsupported(format!(
            "the saddle point method needs an exponent that grows like a power, of degree at most {MOST_DEGREE}"
        )));
    }
    // The variance is of the order t^steepness, and n of the order t^(-degree).
    let degree = steepness + i64::from(is_finite).into();
    let count = Exponent::whole(depth as i64)
        .times(steepness.min(Exponent::ONE))?
        .over(steepness)
        .ceil()
        .min(MOST_CORRECTIONS as i64);
    let order = (steepness * count).min((depth as i64).into());
    let (offset, h) = as_series(&relative(local, &part.exponent, order + steepness)?, &log, order + steepness)?;
    if h.scalars().any(|it| it.symbols().iter().any(|symbol| log.as_symbol() == Some(symbol))) {
        return Err(Error::unsupported("the saddle point method needs an exponent without logarithms"));
    }
    debug_assert!(offset == (-steepness).into());
    let (h, (offset, g)) = (h.shift(-steepness), as_series(&relative(local, &part.amplitude, order)?, &log, order)?);
    // The derivative in v is -t*d/dt, times (1 - t)/t at a finite point.
    let stretch = if is_finite {
        Series::from_terms([((-1).into(), (-1).into()), (0.into(), 1.into())], None)
    } else {
        Series::one().negated()
    };
    let derivatives = |first: &Series, offset: &Scalar| -> Result<Vec<Series>> {
        let mut all = vec![first.clone()];
        for _ in 0..(6 * (count - 1)).max(2) {
            let in_log = |it: &Scalar| log.as_symbol().map_or(Ok(Scalar::default()), |symbol| it.derivative(symbol));
            let euler =
                all[all.len() - 1].map(|exponent, it| Ok(it * (offset + Scalar::from(exponent)) - in_log(it)?))?;
            all.push(euler.times(&stretch, ALL)?);
        }
        Ok(all)
    };
    let k = derivatives(&h, &Scalar::default())?;
    let mean = gaussian_mean(&k, &derivatives(&g, &offset)?, count as usize - 1)?.cut(order);
    // With n = c/w^degree, the saddle point is at t = w*(1 + u).
    let (c, _, rest) = unit(&k[1])?;
    let u = power(&rest, -Exponent::ONE.over(degree))?.without_first().revert_unit(order + steepness)?;
    let composed = |series: &Series| -> Result<Series> {
        let terms = series.terms().iter().map(|(exponent, it)| Ok(power(&u, *exponent)?.shift(*exponent).scale(it)));
        Series::sum(&terms.chain(series.order().map(|order| Ok(Series::unknown(order)))).collect::<Result<Vec<_>>>()?)
    };
    let logarithm = |h: &Series| h.apply(&Elementary::Log, order + degree);
    let radius = if is_finite {
        logarithm(&Series::one().plus(&u)?.shift(Exponent::ONE).negated())?.negated()
    } else {
        logarithm(&u)?
    };
    let exponent = composed(&h)?.plus(&radius.shift(-degree).scale(&c))?;
    let (large, small): (Vec<_>, Vec<_>) = exponent.terms().iter().cloned().partition(|term| !term.0.is_positive());
    let factor = Series::from_terms(small, exponent.order()).apply(&Elementary::Exp, order)?;
    let factor = factor.times(&composed(&power(&unit(&k[2])?.2, -Exponent::HALF)?)?, order)?;
    // K_2 starts with degree*n/(1 + u)^degree, over t at a finite point.
    let offset = offset + Scalar::from(if is_finite { Exponent::HALF } else { Exponent::ZERO });
    let (mut factor, mut amplitude) =
        (factor.times(&power(&u, &offset + Scalar::from(degree).half())?, order)?, Series::unknown(order));
    let in_log = |it: &Scalar| Polynomial::from(it.coefficients_in(&log).unwrap_or_default());
    let logs = mean.scalars().map(|it| in_log(it).degree()).max().unwrap_or(0);
    for j in 0..=logs {
        amplitude =
            amplitude.plus(&composed(&mean.map(|_, it| Ok(in_log(it).coefficient(j)))?)?.times(&factor, order)?)?;
        factor = factor.times(&Series::monomial(log.clone(), Exponent::ZERO).minus(&logarithm(&u)?)?, order)?;
    }
    let saddle = Saddle { large, amplitude, offset, degree, logs };
    let sign = c.sign()?;
    if sign.is_none() && !c.is_constant() {
        if is_finite {
            let message = format!("the saddle points depend on the sign of {}", c.to_expr().brief());
            return Err(Error::undecided(message).with_help("give it with assume(...)"));
        }
        local.0.require(c.vanishing_factors().iter().map(|it| it.to_expr().compare(Comparator::NotEqual, &0.into())));
    }
    let is_negative = sign == Some(std::cmp::Ordering::Less);
    let turns = if is_finite { if is_negative { -1..1 } else { 0..1 } } else { 0..degree.floor() };
    let root = |turn: i64| (c.log()? + (Scalar::i() * Scalar::pi()).scale(&(2 * turn).into())).div(&degree.into());
    turns.map(|turn| saddle.at(&root(turn)?, place, &log)).collect()
}

/// exp(large)*w^offset*amplitude/sqrt(2*pi*degree*n), in powers of w.
struct Saddle {
    large: Vec<(Exponent, Scalar)>,
    amplitude: Series,
    offset: Scalar,
    degree: Exponent,
    /// The greatest power of log(1/w) in the amplitude.
    logs: usize,
}

impl Saddle {
    /// The contribution where w is exp(root)/n^(1/degree).
    fn at(&self, root: &Scalar, place: &Place, log: &Scalar) -> Result<Contribution> {
        let of_root = |exponent: &Scalar| (root * exponent).exp();
        let (mut scale, mut wave) = match place {
            Place::Point(scale, wave) => ((*scale).clone(), (*wave).clone()),
            Place::Infinity => {
                let value = root.exp()?;
                let base = if root.is_constant() { root.re()?.exp()? } else { value.abs()? };
                let unit = if root.is_constant() { (root.im()? * Scalar::i()).exp()? } else { value.div(&base)? };
                (Scale { own: -Exponent::ONE.over(self.degree), base, powers: Powers::new() }, Wave::of(unit))
            }
        };
        let mut constant =
            of_root(&self.offset)?.div(&Scalar::pi().scale(&(self.degree * 2).into()).pow(Exponent::HALF)?)?;
        for (exponent, coefficient) in &self.large {
            let value = coefficient * of_root(&(*exponent).into())?;
            if exponent.is_zero() {
                constant = constant * value.exp()?;
                continue;
            }
            for (powers, part) in [(&mut scale.powers, value.re()?), (&mut wave.powers, value.im()?)] {
                powers.extend((!part.is_zero()?).then_some((-exponent.over(self.degree), part)));
            }
        }
        let (slope, half) = (Scalar::from(Exponent::ONE.over(self.degree)), Scalar::from(Exponent::HALF));
        let size = |exponent: Exponent, logs: usize| {
            Monomial::new(-(&self.offset + Scalar::from(exponent)) * &slope - &half, logs as i64)
        };
        let line = Polynomial::from(vec![-root, slope.clone()]);
        let mut terms = Vec::new();
        for (exponent, coefficient) in self.amplitude.terms() {
            let parts = coefficient.coefficients_in(log).unwrap_or_default();
            let in_log = Polynomial::from(parts).composed(&line);
            let multiple = &constant * of_root(&(*exponent).into())?;
            terms.extend(
                in_log.coefficients().iter().enumerate().map(|(logs, it)| (size(*exponent, logs), it * &multiple)),
            );
        }
        // The terms past the order may have one more logarithm for each step that they take.
        let order = self.amplitude.order().unwrap_or(ALL);
        let remainder = size(if self.logs > 0 { order - Exponent::new(1, 64) } else { order }, 0);
        Ok(Contribution { scale, wave, terms, remainder: Some(remainder) })
    }
}

/// The contributions of an entire function whose exponents are polynomials.
pub fn of_entire(generating: &Generating, parts: &[Part], depth: usize) -> Result<Vec<Contribution>> {
    let in_t = |expr: &Expr| expr.substitute(&[(&generating.variable, Expr::symbol(T).powi(-1))]);
    let mut found = Vec::new();
    for Part { amplitude, exponent } in parts {
        let fraction = generating.beside(exponent.clone()).fraction()?.filter(|[_, below]| below.degree() == 0);
        let Some([polynomial, _]) = fraction else {
            let message =
                format!("the function is entire, and exp({}) in it is not shown to be admissible", exponent.brief());
            return Err(Error::unsupported(message).with_help("the exponent must be a polynomial, or a real sum of polynomials times exponentials, of which one outweighs the rest"));
        };
        // A rational part adds nothing to the integral round a large circle.
        if polynomial.degree() > 0 {
            let part = Part { amplitude: in_t(amplitude), exponent: in_t(exponent) };
            found.push(contributions(Local(generating), &part, &Place::Infinity, depth)?);
        }
    }
    Ok(found.into_iter().flatten().collect_vec())
}
