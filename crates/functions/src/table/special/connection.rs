//! Connection constants of a linear differential equation with polynomial coefficients.
//!
//! `connection(exponents, gaps, f, p0, ..., pr, i, j, a)` is about p0*y + ... + pr*y^(r) = f, where each polynomial is a
//! list of coefficients, and 0 is an ordinary or a regular singular point. The solution has y^(j)(a) = 1 and its other
//! initial values 0, with f taken as 0; for j = -1 all are 0, and f counts. It is continued along the segment to 0. The
//! constant is its coefficient of t^e*log(t)^k, where e is the i-th exponent and k is the number of equal ones before it.
//! A gap is the whole number by which an exponent exceeds the one before, or -1 if there is none.
//!
//! Each step sums a Frobenius series, and bounds its tail by a geometric one that the recurrence proves.

use branchwise_kernel::{Ball, Error, budget};
use itertools::Itertools;

use crate::{Arguments, Entry, Method, Range};

/// The path has no more steps than this, and none shorter than 2^-FINEST_STEP of its length.
const MOST_STEPS: usize = 4000;
const FINEST_STEP: u32 = 48;
/// Exponents, and the gaps between them, are below this.
const MOST_EXPONENT: usize = 1 << 14;

pub(in crate::table) static ENTRIES: &[Entry] = &[Entry {
    name: "connection",
    arity: 8..=40,
    takes_lists: true,
    range: Range::RealOnPositives,
    expands: "nowhere: it is a constant that `solve_series` writes",
    foreign: ["connection"; 4],
    method: Method::Taylor(|_, _| Err(Error::unsupported("a connection constant has no series"))),
    numeric: Some(|arguments| constant(arguments).unwrap_or_else(|| Ball::unknown(arguments.last().precision()))),
    ..Entry::BLANK
}];

type Polynomial = Vec<Ball>;

fn whole(ball: &Ball) -> Option<i64> {
    let found = ball.unique_integer()?.to_i64()?;
    (ball - Ball::from_i64(found, ball.precision())).is_zero().then_some(found)
}

fn shifted(polynomial: &[Ball], by: &Ball) -> Polynomial {
    let mut moved = polynomial.to_vec();
    for low in 0..moved.len() {
        for place in (low..moved.len() - 1).rev() {
            moved[place] = &moved[place] + &moved[place + 1] * by;
        }
    }
    moved
}

/// The equation at one point, as the sum of t^i*Q_i(t*d/dt).
struct Local {
    rows: Vec<Polynomial>,
    /// The right side, and the exponent at which it starts.
    forcing: (Polynomial, i64),
    precision: u32,
}

/// A solution t^start*(...), with this multiplicity of the exponent at each offset.
struct Solution {
    start: Ball,
    resonances: Vec<usize>,
    /// The offset and the power of the logarithm of the term that is 1. Without one, the right side drives it.
    seed: Option<(usize, usize)>,
}

impl Local {
    fn new(operator: &[Polynomial], forcing: &[Ball], precision: u32) -> Option<Self> {
        let (order, zero) = (operator.len() - 1, Ball::zero(precision));
        let valuation = operator[order].iter().position(|it| !it.is_zero())?;
        let (mut rows, mut falling) = (Vec::<Polynomial>::new(), vec![Ball::from_i64(1, precision)]);
        for (k, polynomial) in operator.iter().enumerate() {
            for (degree, coefficient) in polynomial.iter().enumerate().filter(|term| !term.1.is_zero()) {
                let row = (degree + order).checked_sub(k + valuation)?;
                rows.resize(rows.len().max(row + 1), vec![zero.clone(); order + 1]);
                rows[row].iter_mut().zip(&falling).for_each(|(sum, factor)| *sum = &*sum + coefficient * factor);
            }
            falling.insert(0, zero.clone());
            for place in 0..=k {
                falling[place] = &falling[place] - &falling[place + 1] * Ball::from_i64(k as i64, precision);
            }
        }
        Some(Self { rows, forcing: (forcing.to_vec(), order as i64 - valuation as i64), precision })
    }

    fn number(&self, value: usize) -> Ball {
        Ball::from_i64(value as i64, self.precision)
    }

    /// An index from which on the n-th coefficient, times radius^n, is at most the greatest of the last few.
    fn settled_from(&self, solution: &Solution, radius: &Ball) -> Option<usize> {
        let order = self.rows[0].len() - 1;
        let size = |i: usize, n: usize| {
            let at = self.number(n + i + 1) + solution.start.abs();
            self.rows[i].iter().rev().fold(self.number(0), |sum, coefficient| sum * &at + coefficient.abs())
        };
        let top = |n: usize| self.rows[0][order].abs() * self.number(n).powi(order as i64);
        let is_positive = |ball: Ball| ball.real_sign().is_some_and(|sign| sign.is_gt());
        let least = solution.resonances.len().max(self.forcing.0.len()).max(16 + 3 * order);
        let mut doubled = std::iter::successors(Some(least), |n| (*n < 64 * MOST_EXPONENT).then_some(2 * n));
        let n = doubled.find(|n| is_positive(top(*n) * self.number(3) - size(0, *n) * self.number(2)))?;
        let used = (1..self.rows.len()).fold(size(0, n), |sum, i| sum + size(i, n) * radius.powi(i as i64));
        is_positive(top(n) * self.number(2) - used).then_some(n)
    }

    /// The solution and its derivatives below the order of the equation.
    fn values(&self, solution: &Solution, at: &Ball) -> Option<Vec<Ball>> {
        let (order, radius, zero) = (self.rows[0].len() - 1, at.abs().mul_2exp(1), self.number(0));
        let count = self.settled_from(solution, &radius)? + self.precision as usize + 8 * order;
        let is_ordinary = solution.resonances == vec![1; order] && solution.start.is_zero();
        let is_plain = is_ordinary || solution.resonances.is_empty();
        // A term is the list of its coefficients of log(t)^k/k!, on which t*d/dt is the exponent plus a shift.
        let logs = if is_plain && self.forcing.1 == order as i64 { 1 } else { order + 1 };
        let apply = |taylor: &[Ball], term: &[Ball], k: usize| {
            taylor.iter().zip(&term[k..]).fold(zero.clone(), |sum, (factor, part)| sum + factor * part)
        };
        let log = at.log();
        let weights = (0..logs).scan(self.number(1), |last, k| {
            let next = &*last * &log / self.number(k + 1);
            Some(std::mem::replace(last, next))
        });
        let (weights, mut terms) = (weights.collect_vec(), Vec::<Vec<Ball>>::new());
        let (mut sums, mut power) = (vec![zero.clone(); order], self.number(1));
        for n in 0..count {
            budget::poll().ok()?;
            let exponent = |n: usize| &solution.start + self.number(n);
            let mut right = vec![zero.clone(); logs];
            right[0] = self.forcing.0.get(n).filter(|_| solution.seed.is_none()).unwrap_or(&zero).clone();
            for i in 1..self.rows.len().min(n + 1) {
                let taylor = shifted(&self.rows[i], &exponent(n - i));
                (0..logs).for_each(|k| right[k] = &right[k] - apply(&taylor, &terms[n - i], k));
            }
            let (taylor, free) = (shifted(&self.rows[0], &exponent(n)), *solution.resonances.get(n).unwrap_or(&0));
            let mut term = vec![zero.clone(); logs];
            for k in (0..logs.saturating_sub(free)).rev() {
                term[k + free] = (&right[k] - apply(&taylor[free..], &term, k + free)) / &taylor[free];
            }
            if let Some((_, k)) = solution.seed.filter(|seed| seed.0 == n) {
                term[k] = (1..=k).fold(self.number(1), |product, factor| product * self.number(factor));
            }
            let mut derived = term.clone();
            for (j, sum) in sums.iter_mut().enumerate() {
                *sum = &*sum + apply(&weights, &derived, 0) * &power;
                let taylor = [exponent(n) - self.number(j), self.number(1)];
                derived = (0..logs).map(|k| apply(&taylor, &derived, k)).collect();
            }
            terms.push(term);
            power = power * at;
        }
        let last = (count.saturating_sub(self.rows.len())..count).flat_map(|n| terms[n].iter().map(move |it| (n, it)));
        let most = last.fold(zero.clone(), |sum, (n, part)| sum + part.abs() * radius.powi(n as i64));
        let (tail, far) =
            (most.mul_2exp(2 - count as i64) * log.abs().exp(), self.number(count + order) + solution.start.abs());
        let front = (&log * &solution.start).exp();
        let value = |(j, sum): (usize, &Ball)| sum.widened(&(&tail * far.powi(j as i64))) * &front / at.powi(j as i64);
        Some(sums.iter().enumerate().map(value).collect())
    }
}

/// The solution for each exponent; and last, the one that the right side drives.
fn solutions(local: &Local, exponents: &[Ball], gaps: &[i64]) -> Option<Vec<Solution>> {
    let mut places = Vec::<(usize, usize)>::new();
    for (index, gap) in gaps.iter().enumerate() {
        let next = usize::try_from(*gap).ok().zip(places.last()).map(|(gap, last)| (last.0, last.1 + gap));
        places.push(next.unwrap_or((index, 0)));
    }
    let counted = |offsets: Vec<usize>| {
        let length = offsets.iter().max().map_or(0, |last| last + 1);
        (length < MOST_EXPONENT).then(|| (0..length).map(|n| offsets.iter().filter(|it| **it == n).count()).collect())
    };
    let mut found = Vec::new();
    for (index, place) in places.iter().enumerate() {
        let resonances = counted(places.iter().filter(|other| other.0 == place.0).map(|other| other.1).collect())?;
        let seed = Some((place.1, places[..index].iter().filter(|other| *other == place).count()));
        found.push(Solution { start: exponents[place.0].clone(), resonances, seed });
    }
    let start = local.forcing.1;
    let offsets = exponents.iter().filter_map(|it| usize::try_from(whole(it)? - start).ok());
    found.push(Solution {
        start: Ball::from_i64(start, local.precision),
        resonances: counted(offsets.collect())?,
        seed: None,
    });
    Some(found)
}

fn constant(arguments: &Arguments) -> Option<Ball> {
    let [exponents, gaps, forcing, operator @ .., wanted, given, _] = &arguments.0[..] else { return None };
    let (end, order) = (arguments.0.last()?.first()?, operator.len() - 1);
    let (precision, gaps) = (end.precision(), gaps.iter().map(whole).collect::<Option<Vec<_>>>()?);
    let (wanted, given) = (usize::try_from(whole(wanted.first()?)? - 1).ok()?, whole(given.first()?)?);
    if exponents.len() != order || gaps.len() != order || wanted >= order || !(-1..order as i64).contains(&given) {
        return None;
    }
    let number = |value: i64| Ball::from_i64(value, precision);
    let (whole_path, mut done, mut columns) = (1_i64 << FINEST_STEP, 0, Vec::<Vec<Ball>>::new());
    let along = |part: i64| (end * number(part)).mul_2exp(-i64::from(FINEST_STEP));
    for _ in 0..MOST_STEPS {
        let moved = operator.iter().map(|polynomial| shifted(polynomial, &along(done))).collect_vec();
        let forcing = if given < 0 { shifted(forcing, &along(done)) } else { Vec::new() };
        let local = Local::new(&moved, &forcing, precision).filter(|it| done == 0 || it.forcing.1 == order as i64)?;
        let ordinary =
            (0..order as i64).map(|k| (number(k), if k == 0 { -1 } else { 1 })).unzip::<_, _, Vec<_>, Vec<_>>();
        let basis =
            if done == 0 { solutions(&local, exponents, &gaps) } else { solutions(&local, &ordinary.0, &ordinary.1) }?;
        let is_short = |step: &i64| basis.iter().all(|it| local.settled_from(it, &along(2 * step).abs()).is_some());
        let step =
            std::iter::successors(Some(whole_path - done), |step| (*step > 1).then_some(step / 2)).find(is_short)?;
        let values = basis.iter().map(|solution| local.values(solution, &along(step))).collect::<Option<Vec<_>>>()?;
        let carried = |(index, column): (usize, &Vec<Ball>)| {
            let (mut sum, mut factorial) =
                (if index == order { values[order].clone() } else { vec![number(0); order] }, number(1));
            for (k, derivative) in column.iter().enumerate() {
                sum.iter_mut().zip(&values[k]).for_each(|(sum, value)| *sum = &*sum + derivative * value / &factorial);
                factorial = factorial * number(k as i64 + 1);
            }
            sum
        };
        columns = if done == 0 { values.clone() } else { columns.iter().enumerate().map(carried).collect() };
        done += step;
        if done == whole_path {
            let right = |j: usize| if given < 0 { -&columns[order][j] } else { number((j as i64 == given).into()) };
            let rows = (0..order).map(|j| columns[..order].iter().map(|it| it[j].clone()).chain([right(j)]).collect());
            return solved(rows.collect())?.into_iter().nth(wanted);
        }
    }
    None
}

/// The solution of a square system, whose rows end in the right side.
fn solved(mut rows: Vec<Vec<Ball>>) -> Option<Vec<Ball>> {
    for column in 0..rows.len() {
        let usable = (column..rows.len()).filter(|row| !rows[*row][column].contains_zero());
        let pivot = usable.max_by_key(|row| rows[*row][column].magnitude())?;
        rows.swap(column, pivot);
        let unit = rows[column].iter().map(|it| it / &rows[column][column]).collect_vec();
        for row in &mut rows {
            *row = row.iter().zip(&unit).map(|(ours, theirs)| ours - &row[column] * theirs).collect();
        }
        rows[column] = unit;
    }
    rows.iter_mut().map(Vec::pop).collect()
}
