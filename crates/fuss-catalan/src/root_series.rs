//! The roots of a pair of terms, or their powers, as series in the coefficients (Mane (4.8)).

use std::collections::{BTreeMap, HashMap};

use branchwise_expr::{Comparator, Expr};
use branchwise_functions::prelude::*;
use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::{Error, Rational, Result};
use branchwise_scalar::{Exponent, Reader, Scalar, Signs};
use branchwise_series::multivariate::{Grading, Multivariate, Powers};
use itertools::Itertools;

use crate::convergence::failed_face;
use crate::monomial::{Factored, Monomial, power};
use crate::polynomial::{Polynomial, compare, is_real_number};

#[derive(Clone, Debug)]
pub struct RootSeries {
    /// x, or x^r.
    pub subject: Expr,
    /// p and q.
    pub pair: [Expr; 2],
    /// The series holds every term whose level, its degree in the other coefficients, is below this.
    pub levels: usize,
    /// Whether there are no further terms.
    pub is_exact: bool,
    /// The partial sum for each root.
    pub roots: Vec<Expr>,
    /// For each root, the condition under which its first term lies on the principal sheet of the powers.
    pub provided: Vec<Expr>,
    /// The partial sum for any root, in terms of a radical, and the radical's equation.
    pub general: Expr,
    pub radical: Expr,
    /// The whole series, as a Fuss-Catalan function. It holds the radical if there are several roots.
    pub closed_form: Expr,
    /// For numerical coefficients and real exponents, whether the series converges.
    pub converges: Option<bool>,
    pub notes: Vec<String>,
}

/// The variables of the series after the level: each is base^unit, so that its exponents are rational
/// even where those of the polynomial are symbols.
#[derive(Default)]
struct Variables(Vec<(Expr, Scalar)>);

impl Variables {
    fn new<'a>(monomials: impl Iterator<Item = &'a Monomial>, radical: &Expr) -> Self {
        let powers = monomials.flat_map(|monomial| &monomial.powers);
        let units = powers.flat_map(|(base, exponent)| exponent.terms().into_iter().map(|term| (base.clone(), term.1)));
        let key = |(base, _): &(Expr, Scalar)| (base != radical, base.text_length(), base.to_string());
        Self(units.unique().sorted_by_cached_key(key).collect())
    }

    fn term(&self, level: i64, monomial: &Monomial) -> Result<(Powers, Scalar)> {
        let mut powers = vec![Exponent::ZERO; self.0.len() + 1];
        powers[0] = level.into();
        for (base, exponent) in &monomial.powers {
            for (number, unit) in exponent.terms() {
                let place = self.0.iter().position(|variable| variable.0 == *base && variable.1 == unit);
                let slot = &mut powers[1 + place.unwrap_or_default()];
                *slot = *slot + Exponent::from_rational(&number)?;
            }
        }
        Ok((powers, monomial.coefficient.clone()))
    }

    /// The exponent of each base.
    fn powers(&self, powers: &Powers) -> Vec<(Expr, Scalar)> {
        let scaled =
            self.0.iter().zip(&powers[1..]).map(|((base, unit), power)| (base.clone(), unit.scale(&(*power).into())));
        let merged =
            scaled.coalesce(
                |left, right| if left.0 == right.0 { Ok((left.0, left.1 + right.1)) } else { Err((left, right)) },
            );
        merged.filter(|power| !power.1.is_plainly_zero()).collect()
    }
}

/// v = radical*(m_p/m_q)^(1/d), where a_j = c_j m_j with c_j constant, d = q - p and radical^d = -c_p/c_q.
///
/// A power of v that is not whole is not the product of those of its factors, unless they are positive. So where
/// there are such powers, v is the radical itself, and radical^d = -a_p/a_q = radicand*base, with a positive radicand.
struct Pivots<'a> {
    polynomial: &'a Polynomial,
    pair: [usize; 2],
    factored: [Factored; 2],
    width: Scalar,
    radical: Expr,
    radicand: Scalar,
    base: Option<Scalar>,
}

impl<'a> Pivots<'a> {
    fn new(polynomial: &'a Polynomial, pair: [usize; 2], radical: &str, r: &Scalar) -> Result<Self> {
        let [p, q] = pair.map(|place| &polynomial.terms[place]);
        let mut factored = [Factored::new(&p.coefficient)?, Factored::new(&q.coefficient)?];
        let (mut radicand, mut base) = (-factored[0].constant.div(&factored[1].constant)?, None);
        let width = &q.exponent - &p.exponent;
        // If q - p is a symbol, the exponents that are symbols are taken to be whole.
        let is_fractional =
            |offset: Scalar| offset.as_integer().is_none() && (offset.is_constant() || width.is_constant());
        let has_fractional_power =
            r.as_integer().is_none() || polynomial.terms.iter().any(|term| is_fractional(&term.exponent - &p.exponent));
        let mut reader = Reader::knowing([&p.coefficient, &q.coefficient]);
        let mut is_positive = |base: &Expr| reader.read(base).is_ok_and(|base| base.signs() == Some(Signs::POSITIVE));
        if has_fractional_power && !factored.iter().flat_map(|it| &it.powers).all(|power| is_positive(&power.0)) {
            let ratio = -p.coefficient.div(&q.coefficient)?;
            if ratio.is_constant() {
                (radicand, factored[0].powers) = (ratio, factored[1].powers.clone());
            } else {
                radicand = radicand.as_rational().map_or(1.into(), Rational::abs).into();
                let rest = base.insert(ratio.div(&radicand)?);
                factored[0].powers = [&[(rest.to_expr(), 1.into())], &factored[1].powers[..]].concat();
            }
            factored[0].constant = -&radicand * &factored[1].constant;
        }
        Ok(Self { polynomial, pair, factored, width, radical: Expr::symbol(radical), radicand, base })
    }

    fn equation(&self) -> Expr {
        let value = self.base.iter().fold(self.radicand.clone(), |value, base| value * base);
        power(&self.radical, &self.width).compare(Comparator::Equal, &value.to_expr())
    }

    fn first_term(&self, exponent: &Scalar) -> Result<Monomial> {
        let (share, mut powers) = (exponent.div(&self.width)?, vec![(self.radical.clone(), exponent.clone())]);
        for (factored, share) in self.factored.iter().zip([share.clone(), -share]).filter(|_| self.base.is_none()) {
            powers.extend(factored.powers.iter().map(|(base, power)| (base.clone(), share.scale(power))));
        }
        Ok(Monomial { coefficient: 1.into(), powers })
    }

    /// z_j = a_j v^(j - p)/a_p. The symbols of a_j become variables, unless they may cancel against the
    /// Fuss-Catalan numbers, as those in `bound` may.
    fn argument(&self, place: usize, bound: &[String]) -> Result<Monomial> {
        let term = &self.polynomial.terms[place];
        let mut z = self.first_term(&(&term.exponent - &self.polynomial.terms[self.pair[0]].exponent))?;
        let Factored { mut constant, powers } = Factored::new(&term.coefficient)?;
        for (base, exponent) in powers {
            if base.symbols().iter().any(|name| bound.iter().any(|other| other == name)) {
                constant = constant * Reader::knowing([&term.coefficient]).read(&base)?.power(&exponent.into())?;
            } else {
                z.powers.push((base, exponent.into()));
            }
        }
        z.coefficient = constant.div(&self.factored[0].constant)?;
        z.powers.extend(self.factored[0].powers.iter().map(|(base, exponent)| (base.clone(), (-exponent).into())));
        Ok(z)
    }

    /// The argument of radical^d over pi, unless it depends on the parameters.
    fn turn(&self) -> Result<Option<Scalar>> {
        match &self.base {
            Some(base) => Ok(base.rational_angle()?.map(Scalar::from)),
            None => self.radicand.arg()?.div(&Scalar::pi()).map(Some),
        }
    }

    /// The l for which exp((log(radical^d) + 2 pi i l)/d) has that logarithm as its principal one, or may have.
    /// For a whole d, they give each solution once.
    fn branches(&self) -> Result<Vec<i64>> {
        if !is_real_number(&self.width)? {
            return Ok(vec![0]);
        }
        budget::require(Limit::Degree, self.width.rough())?;
        let turn = self.turn()?;
        let reach = &self.width + Scalar::from(i64::from(turn.is_none() && self.width.as_integer().is_none()));
        let turn = turn.unwrap_or_default();
        let last = |end: &Scalar| {
            (end - &turn).half().floor()?.as_integer().ok_or_else(|| Error::unsupported("q - p is too large"))
        };
        let branches = last(&-&reach)? + 1..=last(&reach)?;
        Ok(branches.sorted_by_key(|branch| (*branch < 0, *branch)).collect())
    }

    /// The condition that -pi d < arg(base) + 2 pi l <= pi d, where d is a real number that is not whole.
    fn on_principal_sheet(&self, branch: i64) -> Result<Expr> {
        let is_open = self.width.as_integer().is_none() && is_real_number(&self.width)? && self.turn()?.is_none();
        let Some(base) = self.base.as_ref().filter(|_| is_open) else { return Ok(Expr::truth(true)) };
        let (angle, mut bounds) = (base.to_expr().apply("arg"), Vec::new());
        for (side, comparator) in [(-1, Comparator::Greater), (1, Comparator::LessOrEqual)] {
            let reach = &self.width - Scalar::from(2 * side * branch);
            if compare(&reach, &1.into())?.is_lt() {
                bounds.push(angle.compare(comparator, &(reach * Scalar::pi()).scale(&side.into()).to_expr()));
            }
        }
        Ok(Expr::and(bounds))
    }

    /// Multiplies by a power of `base`. If the monomial has none yet, it comes next to the radical.
    fn raise(&self, monomial: &mut Monomial, base: Expr, exponent: Scalar) {
        let place = usize::from(monomial.powers.first().is_some_and(|power| power.0 == self.radical));
        match monomial.powers.iter_mut().find(|power| power.0 == base) {
            Some(power) => power.1 = &power.1 + exponent,
            None => monomial.powers.insert(place, (base, exponent)),
        }
    }

    /// The monomial with a whole power of the base split into those of its factors, and with no power 0.
    fn simplified(&self, mut monomial: Monomial) -> Result<Monomial> {
        if let Some(base) = &self.base
            && let Some((_, exponent)) = monomial.powers.iter_mut().find(|power| power.0 == base.to_expr())
            && let Some(whole) = exponent.as_integer()
        {
            *exponent = Scalar::default();
            let Factored { constant, powers } = Factored::new(base)?;
            monomial.coefficient = monomial.coefficient * constant.powi(whole)?;
            for (factor, count) in powers {
                self.raise(&mut monomial, factor, (count * Rational::from(whole)).into());
            }
        }
        monomial.powers.retain(|power| !power.1.is_plainly_zero());
        Ok(monomial)
    }

    /// The monomial with the radical of a branch put in, or else with its exponent reduced below d.
    fn resolved(&self, mut monomial: Monomial, branch: Option<i64>) -> Result<Monomial> {
        if let Some((_, exponent)) = monomial.powers.iter_mut().find(|power| power.0 == self.radical) {
            let (total, mut share) = (exponent.clone(), exponent.div(&self.width)?);
            if branch.is_none() {
                share = share.as_rational().map_or_else(Scalar::default, |share| Rational::from(share.floor()).into());
            }
            *exponent = &total - &share * &self.width;
            monomial.coefficient = monomial.coefficient * self.radicand.power(&share)?;
            let branch = branch.unwrap_or(0);
            let is_opposite = self.width.as_integer() == Some(2 * branch) && total.as_integer().is_none();
            match self.base.as_ref().map(Scalar::to_expr) {
                // The opposite of the principal root lies on either side of the cut, by the argument of the base.
                Some(base) if is_opposite && self.turn()?.is_none() => {
                    self.raise(&mut monomial, -power(&base, &self.width.inverse()?), total);
                }
                base => {
                    let rotation = (Scalar::i() * Scalar::pi() * &share).scale(&(2 * branch).into()).exp()?;
                    monomial.coefficient = monomial.coefficient * rotation;
                    base.into_iter().for_each(|base| self.raise(&mut monomial, base, share.clone()));
                }
            }
        }
        self.simplified(monomial)
    }

    /// The sum with like terms added, in the order in which they first occur.
    fn sum(&self, monomials: &[Monomial], branch: Option<i64>) -> Result<Vec<Monomial>> {
        let (mut sum, mut places) = (Vec::<Monomial>::new(), HashMap::new());
        for monomial in monomials {
            budget::poll()?;
            let monomial = self.resolved(monomial.clone(), branch)?;
            match *places.entry(monomial.powers.clone()).or_insert(sum.len()) {
                place if place < sum.len() => sum[place].coefficient = &sum[place].coefficient + monomial.coefficient,
                _ => sum.push(monomial),
            }
        }
        sum.retain(|monomial| !monomial.coefficient.is_plainly_zero());
        Ok(sum)
    }

    /// v^r B(mu; r/d; z).
    fn closed_form(&self, r: &Scalar, branch: Option<i64>) -> Result<Expr> {
        let others = self.polynomial.others(self.pair);
        let write = |monomial: Monomial| {
            let variables = Variables::new([&monomial].into_iter(), &self.radical);
            let merged = Monomial { powers: variables.powers(&variables.term(0, &monomial)?.0), ..monomial };
            Ok::<_, Error>(
                if branch.is_some() { self.resolved(merged, branch)? } else { self.simplified(merged)? }.to_expr(),
            )
        };
        let mu: Vec<_> =
            others.clone().map(|place| Ok(self.polynomial.mu(place, self.pair)?.to_expr())).collect::<Result<_>>()?;
        let z: Vec<_> = others.map(|place| write(self.argument(place, &[])?)).try_collect()?;
        let first = write(self.first_term(r)?)?;
        if z.is_empty() {
            return Ok(first);
        }
        Ok(first * Expr::call("fuss_catalan_gf", [gathered(mu), r.div(&self.width)?.to_expr(), gathered(z)]))
    }
}

/// A root of a numerical polynomial as a Fuss-Catalan function, and the equation of its radical if it has one.
pub(crate) fn closed_form(polynomial: &Polynomial, pair: [usize; 2]) -> Result<(Expr, Expr)> {
    let pivots = Pivots::new(polynomial, pair, &polynomial.unused_name(&["v", "w"]), &1.into())?;
    let only = pivots.width.is_one().then_some(0);
    Ok((pivots.closed_form(&1.into(), only)?, if only.is_some() { Expr::truth(true) } else { pivots.equation() }))
}

/// The r-th powers of the roots of the (p, q) series, with every term of a level below `levels`.
pub fn root_series(polynomial: &Polynomial, exponents: [&Scalar; 2], levels: usize, r: &Scalar) -> Result<RootSeries> {
    budget::require(Limit::Order, levels as f64)?;
    let pair = polynomial.pair(exponents)?;
    let bound = polynomial.terms.iter().map(|term| &term.exponent).chain([r]).flat_map(Scalar::symbols);
    let bound = bound.map(|symbol| symbol.name().to_owned()).collect_vec();
    let stems = ["xi", "omega", "eta"].into_iter().filter(|stem| !bound.iter().any(|name| name == stem)).chain(["rho"]);
    let pivots = Pivots::new(polynomial, pair, &polynomial.unused_name(&stems.collect_vec()), r)?;
    let first = pivots.first_term(r)?;
    let arguments: Vec<_> = polynomial.others(pair).map(|place| pivots.argument(place, &bound)).try_collect()?;
    let variables = Variables::new(arguments.iter().chain([&first]), &pivots.radical);
    let grading = Grading::weighted((0..=variables.0.len()).map(|index| i64::from(index == 0).into()).collect());

    // exp(sum of z_j) has the terms z^t/t!, and the rest of (2.10) depends only on the level and on t.mu,
    // which the radical's exponent records.
    let terms: Vec<_> = arguments.iter().map(|z| variables.term(1, z)).try_collect()?;
    let sum = Multivariate::polynomial(&grading, terms).truncated(&[Some((levels.max(1) as i64).into())])?;
    let series = sum.exp()?.times(&Multivariate::polynomial(&grading, [variables.term(0, &first)?]))?;
    let (share, mut weights) = (r.div(&pivots.width)?, BTreeMap::new());
    let series = series.truncated(&[Some((levels as i64).into())])?.map(|powers, coefficient| {
        let exponent =
            variables.powers(powers).into_iter().find(|power| power.0 == pivots.radical).map(|power| power.1);
        let key = (powers[0].floor(), exponent.unwrap_or_default());
        if !weights.contains_key(&key) {
            let top = key.1.div(&pivots.width)?;
            let factors = (0..key.0).map(|j| if j == 0 { share.clone() } else { &top - Scalar::from(j) });
            weights.insert(key.clone(), factors.tree_reduce(|left, right| left * right).unwrap_or_else(|| 1.into()));
        }
        Ok(coefficient * &weights[&key])
    })?;
    let monomial = |(powers, coefficient): (&Powers, &Scalar)| Monomial {
        coefficient: coefficient.clone(),
        powers: variables.powers(powers),
    };
    let general = pivots.sum(&series.terms().map(monomial).collect_vec(), None)?;

    let (mut branches, mut notes) = (pivots.branches()?, Vec::new());
    let offset = |place: usize| &polynomial.terms[place].exponent - &polynomial.terms[pair[0]].exponent;
    if branches.is_empty() {
        branches.push(0);
        notes.push("this root lies on another sheet of the powers than the principal one".to_owned());
    } else if !is_real_number(&pivots.width)? {
        notes.push(format!("{} is the principal solution here, and each other one gives another root", pivots.radical));
    } else if !(0..polynomial.terms.len())
        .map(offset)
        .chain([r.clone()])
        .all(|exponent| exponent.as_integer().is_some())
    {
        notes.push("powers of a root are continued from those of its first term".to_owned());
    }
    budget::require(Limit::Order, (branches.len() * general.len()) as f64)?;
    let write = |sum: &[Monomial]| Expr::sum(sum.iter().map(Monomial::to_expr));
    let is_decidable = polynomial.is_numerical() && polynomial.has_real_exponents()?;
    let only = (branches.len() == 1 && is_real_number(&pivots.width)?).then(|| branches[0]);
    Ok(RootSeries {
        subject: power(&Expr::symbol(&polynomial.variable), r),
        pair: pair.map(|place| polynomial.terms[place].exponent.to_expr()),
        levels,
        is_exact: arguments.is_empty() && levels > 0,
        roots: branches.iter().map(|branch| Ok(write(&pivots.sum(&general, Some(*branch))?))).collect::<Result<_>>()?,
        provided: branches.iter().map(|branch| pivots.on_principal_sheet(*branch)).try_collect()?,
        general: write(&general),
        radical: if only.is_some() { Expr::truth(true) } else { pivots.equation() },
        closed_form: pivots.closed_form(r, only)?,
        converges: is_decidable.then(|| failed_face(&polynomial.terms, pair).ok()).flatten().map(|face| face.is_none()),
        notes,
    })
}

/// The items as a list, or the only one by itself.
fn gathered(mut items: Vec<Expr>) -> Expr {
    if items.len() == 1 { items.remove(0) } else { Expr::list(items) }
}
