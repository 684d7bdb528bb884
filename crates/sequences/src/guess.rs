//! A generating function that fits a list, by Hermite-Padé approximation.
//!
//! Each kind of equation is a linear relation, with polynomial coefficients, among a few series: 1 and y; the powers of y;
//! or its derivatives. The least degree at which there is a relation is found modulo a prime, and only then the relation
//! itself. It is kept if the first terms fix it, and it then predicts all the others.

pub(crate) mod solved;

use branchwise_expr::Expr;
use branchwise_kernel::{Error, Result, attempt};
use branchwise_scalar::Scalar;
use itertools::Itertools;

use crate::least::least_such;
use crate::linear::{nullity_bound, nullspace, residues, sampled};
use crate::polynomial::Polynomial;

/// The greatest degree in y of an algebraic equation, and the greatest order of a differential one.
const MOST_ORDER: usize = 10;
/// The most unknown coefficients: over Q, with parameters, and with other constants.
const MOST_UNKNOWNS: [usize; 3] = [500, 24, 12];
/// Numerators and denominators of unequal degrees are tried for a list of at most this length.
const MOST_LOPSIDED_LENGTH: usize = 64;
/// A simpler kind of function is preferred if this many terms agree with it.
const CONVINCING: usize = 3;

#[derive(Clone, Debug)]
pub enum Fit {
    Closed(Expr),
    /// `left = 0` in the function `unknown`. The solution is the one that starts with `start`, up to the power `order`.
    Equation {
        left: Expr,
        unknown: String,
        start: Expr,
        order: usize,
    },
}

#[derive(Clone, Debug)]
pub struct Guess {
    pub fit: Fit,
    /// How many of the first terms fix it, and how many further ones agree with it.
    pub used: usize,
    pub agreed: usize,
}

/// A family of relations, which has one member for each length of its polynomials.
#[derive(Clone, Copy)]
enum Family {
    /// The numerator has this many degrees more than the denominator.
    Rational(isize),
    /// Of this degree in y.
    Algebraic(usize),
    /// Of this order, in d/dx.
    Differential(usize),
    /// Of this order in x*d/dx, with a polynomial on the right: a recurrence of this degree.
    Recurrent(usize),
}

/// The series among which a relation is sought.
#[derive(Clone, Copy, PartialEq)]
enum Source {
    Power(usize),
    /// x^i times the i-th derivative.
    Derivative(usize),
}

/// The unknown multiple of x^shift times a series.
type Column = (Source, usize);

impl Family {
    fn columns(self, length: usize) -> Vec<Column> {
        let run =
            |source: Source, first: usize, length: usize| (first..first + length).map(move |shift| (source, shift));
        let longer = |by: isize| length + by.max(0) as usize;
        match self {
            Self::Rational(excess) => {
                run(Source::Power(0), 0, longer(excess)).chain(run(Source::Power(1), 0, longer(-excess))).collect()
            }
            Self::Algebraic(degree) => (0..=degree).flat_map(|i| run(Source::Power(i), 0, length)).collect(),
            Self::Differential(order) => {
                (0..=order).flat_map(|i| run(Source::Derivative(i), order - i, length)).collect()
            }
            Self::Recurrent(order) => run(Source::Power(0), 0, length - 1)
                .chain((0..=order).flat_map(|i| run(Source::Derivative(i), 0, length)))
                .collect(),
        }
    }
}

/// The series of the terms, and as many of its powers and derivatives as have been needed.
struct Data {
    count: usize,
    powers: Vec<Polynomial>,
    derivatives: Vec<Polynomial>,
    /// Whether they are only needed modulo the prime.
    is_modular: bool,
}

impl Data {
    fn new(terms: &[Scalar], is_modular: bool) -> Self {
        let series = Polynomial::from(if is_modular { residues(terms) } else { terms.to_vec() });
        Self {
            count: terms.len(),
            powers: vec![Polynomial::one(), series.clone()],
            derivatives: vec![series],
            is_modular,
        }
    }

    fn prepare(&mut self, columns: &[Column]) {
        let kept = |it: Polynomial| if self.is_modular { residues(it.coefficients()).into() } else { it };
        for (source, _) in columns {
            match *source {
                Source::Power(i) if i == self.powers.len() => {
                    self.powers.push(kept((&self.powers[i - 1] * &self.powers[1]).truncated(self.count)));
                }
                Source::Derivative(i) if i == self.derivatives.len() => {
                    let last = &self.derivatives[i - 1];
                    self.derivatives.push(kept(last.derivative().raised(1) - last.scale(&(i as i64 - 1).into())));
                }
                _ => {}
            }
        }
    }

    fn rows(&self, columns: &[Column]) -> Vec<Vec<Scalar>> {
        let entry = |row: usize, (source, shift): &Column| match (row.checked_sub(*shift), *source) {
            (None, _) => Scalar::default(),
            (Some(n), Source::Power(i)) => self.powers[i].coefficient(n),
            (Some(n), Source::Derivative(i)) => self.derivatives[i].coefficient(n),
        };
        (0..self.count).map(|row| columns.iter().map(|column| entry(row, column)).collect()).collect()
    }
}

/// The simplest function of the variable that these first coefficients give and then confirm.
pub fn guess(terms: &[Scalar], variable: &str) -> Result<Guess> {
    let sample = sampled(terms)?;
    let kind = if sample.as_deref() == Some(terms) { 0 } else { 1 + usize::from(sample.is_none()) };
    let (mut exact, mut probe) = (Data::new(terms, false), Data::new(sample.as_deref().unwrap_or(terms), true));
    let reach = if terms.len() <= MOST_LOPSIDED_LENGTH { terms.len() as isize } else { 0 };
    let kinds: [Vec<Family>; 3] = [
        (-reach..=reach).map(Family::Rational).collect(),
        (2..=MOST_ORDER).map(Family::Algebraic).collect(),
        (1..=MOST_ORDER).flat_map(|order| [Family::Differential(order), Family::Recurrent(order)]).collect(),
    ];
    let (most, mut best) = (terms.len().min(MOST_UNKNOWNS[kind]), None::<Guess>);
    for families in kinds {
        let mut candidates = Vec::new();
        for family in families {
            // A relation with twice the unknowns of one that is at hand is not sought.
            let most = candidates
                .iter()
                .map(|(_, columns): &(_, Vec<Column>)| 2 * columns.len())
                .min()
                .unwrap_or(most)
                .min(most);
            let longest = (1..).take_while(|length| family.columns(*length).len() <= most).count();
            if longest > 0 {
                probe.prepare(&family.columns(1));
            }
            let fits = |length: usize| {
                let columns = family.columns(length);
                Ok(nullity_bound(&probe.rows(&columns), columns.len())? > 0)
            };
            candidates.extend(least_such(longest, fits)?.map(|length| (family, family.columns(length))));
        }
        for (family, columns) in candidates.into_iter().sorted_by_key(|candidate| candidate.1.len()) {
            exact.prepare(&columns);
            if let Some(found) = attempt(confirmed(family, &columns, [&exact, &probe], variable))?.flatten() {
                best = best.into_iter().chain([found]).min_by_key(|guess| guess.used);
                break;
            }
        }
        if best.as_ref().is_some_and(|guess| guess.agreed >= CONVINCING) {
            break;
        }
    }
    best.ok_or_else(|| {
        let count = terms.len();
        Error::undecided(format!(
            "no rational, algebraic or D-finite function fits these {count} terms with any left over to test it"
        ))
        .with_help("give more terms; if they grow like n!, try them divided by it")
    })
}

/// The guess, if there is just one relation, and it predicts enough terms that did not help to find it.
fn confirmed(family: Family, columns: &[Column], [exact, probe]: [&Data; 2], variable: &str) -> Result<Option<Guess>> {
    let (rows, count) = (probe.rows(columns), exact.count);
    let Some(fixing) = least_such(count, |used| Ok(nullity_bound(&rows[..used], columns.len())? <= 1))? else {
        return Ok(None);
    };
    let Some([vector]) = <[_; 1]>::try_from(nullspace(&exact.rows(columns)[..fixing], columns.len())?).ok() else {
        return Ok(None);
    };
    let of = |wanted: Source| {
        let terms = columns.iter().zip(&vector).filter(|term| term.0.0 == wanted);
        terms.fold(Polynomial::default(), |sum, (column, it)| sum + Polynomial::constant(it.clone()).raised(column.1))
    };
    let series = solved::Given { terms: &exact.powers[1], count, variable };
    let found = match family {
        Family::Rational(_) => series.algebraic((0..=1).map(|i| of(Source::Power(i))).collect())?,
        Family::Algebraic(degree) => series.algebraic((0..=degree).map(|i| of(Source::Power(i))).collect())?,
        Family::Differential(order) | Family::Recurrent(order) => {
            series.differential((0..=order).map(|i| of(Source::Derivative(i))).collect(), of(Source::Power(0)))?
        }
    };
    let Some((fit, free)) = found else { return Ok(None) };
    let used = fixing.max(free).min(count);
    // Zeros confirm nothing in a list that has such runs of them anyway. And the more unknowns, the more fits by chance.
    let is_zero = |n: &usize| exact.powers[1].coefficient(*n).is_plainly_zero();
    let earlier = (0..exact.powers[1].degree()).chunk_by(is_zero);
    let longest_gap = earlier.into_iter().filter(|run| run.0).map(|run| run.1.count()).max().unwrap_or(0);
    let is_tested = !(used..count).all(|n| is_zero(&n)) || count - used > longest_gap;
    Ok((is_tested && count - used > used / 10).then_some(Guess { fit, used, agreed: count - used }))
}
