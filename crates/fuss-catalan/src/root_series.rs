//! The roots of a pair of terms, or their powers, as series in the coefficients (Mane (4.8)).

use std::collections::{BTreeMap, HashMap};

use branchwise_expr::{Comparator, Expr};
use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::{Error, Rational, Result};
use branchwise_scalar::{Exponent, Reader, Scalar};
use branchwise_series::multivariate::{Grading, Multivariate, Powers};
use itertools::Itertools;

use crate::convergence::failed_face;
use crate::monomial::{Factored, Monomial, power};
use crate::polynomial::{Polynomial, is_real_number};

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
struct Pivots<'a> {
    polynomial: &'a Polynomial,
    pair: [usize; 2],
    factored: [Factored; 2],
    width: Scalar,
    radical: Expr,
    radicand: Scalar,
}

impl<'a> Pivots<'a> {
    fn new(polynomial: &'a Polynomial, pair: [usize; 2], radical: &str) -> Result<Self> {
        let [p, q] = pair.map(|place| &polynomial.terms[place]);
        let factored = [Factored::new(&p.coefficient)?, Factored::new(&q.coefficient)?];
        let radicand = -factored[0].constant.div(&factored[1].constant)?;
        Ok(Self {
            polynomial,
            pair,
            factored,
            width: &q.exponent - &p.exponent,
            radical: Expr::symbol(radical),
            radicand,
        })
    }

    fn equation(&self) -> Expr {
        power(&self.radical, &self.width).compare(Comparator::Equal, &self.radicand.to_expr())
    }

    fn first_term(&self, exponent: &Scalar) -> Result<Monomial> {
        let (share, mut powers) = (exponent.div(&self.width)?, vec![(self.radical.clone(), exponent.clone())]);
        for (factored, share) in self.factored.iter().zip([share.clone(), -share]) {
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

    /// The l for which exp((log(radicand) + 2 pi i l)/d) has that logarithm as its principal one.
    fn branches(&self) -> Result<Vec<i64>> {
        if !is_real_number(&self.width)? {
            return Ok(vec![0]);
        }
        budget::require(Limit::Degree, self.width.ball(64).to_f64().0)?;
        let turn = self.radicand.arg()?.div(&Scalar::pi())?;
        let last = |end: &Scalar| {
            (end - &turn).half().floor()?.as_integer().ok_or_else(|| Error::unsupported("q - p is too large"))
        };
        let branches = last(&-&self.width)? + 1..=last(&self.width)?;
        Ok(branches.sorted_by_key(|branch| (*branch < 0, *branch)).collect())
    }

    /// The monomial with the radical of a branch put in, or else with its exponent reduced below d.
    fn resolved(&self, mut monomial: Monomial, branch: Option<i64>) -> Result<Monomial> {
        if let Some((_, exponent)) = monomial.powers.iter_mut().find(|power| power.0 == self.radical) {
            let share = exponent.div(&self.width)?;
            let whole = share.as_rational().map_or_else(Scalar::default, |share| Rational::from(share.floor()).into());
            let factor = match branch {
                Some(branch) => {
                    self.radicand.power(&share)?
                        * (Scalar::i() * Scalar::pi() * &share).scale(&(2 * branch).into()).exp()?
                }
                None => self.radicand.power(&whole)?,
            };
            *exponent = if branch.is_some() { Scalar::default() } else { &*exponent - whole * &self.width };
            monomial.coefficient = monomial.coefficient * factor;
        }
        monomial.powers.retain(|power| !power.1.is_plainly_zero());
        Ok(monomial)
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
            Ok::<_, Error>(if branch.is_some() { self.resolved(merged, branch)? } else { merged }.to_expr())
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
    let pivots = Pivots::new(polynomial, pair, &polynomial.unused_name(&["v", "w"]))?;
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
    let pivots = Pivots::new(polynomial, pair, &polynomial.unused_name(&stems.collect_vec()))?;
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
