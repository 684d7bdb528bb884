//! The root y of F(t, y) = 0 at a point where it is double, as a series in s = sqrt(t).
//!
//! With F = F_y = 0 there, the first coefficient c has c^2 = -2*F_t/F_yy. Each later one enters the next power of s in F
//! with the factor c*F_yy. The same steps serve for exact numbers and for balls.

use std::ops::{Add, Mul};
use std::sync::Arc;

use branchwise_expr::Expr;
use branchwise_kernel::{Ball, Error, Rational, Result, budget};
use branchwise_scalar::{Domain, Exponent, Reader, Scalar, Symbol};
use itertools::Itertools;

use super::constants::{Constants, Part};
use super::local::T;

/// The Taylor coefficients of F, by the powers of t and of y.
pub struct Fold(Vec<Vec<Scalar>>);

impl Fold {
    /// The names of the point and the value in F.
    pub const POINT: &str = "\0_point";
    pub const VALUE: &str = "\0_value";

    /// For the terms below an order in t. The equation is in t, and in [`Self::VALUE`] for y.
    pub fn new(equation: &Expr, order: Exponent) -> Result<Self> {
        let [t, y] = [T, Self::VALUE].map(|name| Symbol::parameter(name, Domain::default()));
        let (degree, mut in_t, mut rows) = (2 * order.ceil(), Reader::default().read(equation)?, Vec::new());
        for i in 0..=degree / 2 {
            let mut row = vec![in_t.substitute(&|symbol| (*symbol == t).then(Scalar::default))?];
            for j in 1..=degree - 2 * i {
                budget::poll()?;
                row.push(row[row.len() - 1].derivative(&y)?.scale(&Rational::ratio(1, j)));
            }
            rows.push(row);
            in_t = in_t.derivative(&t)?.scale(&Rational::ratio(1, i + 1));
        }
        Ok(Self(rows))
    }

    fn table<N>(&self, value: impl Fn(&Scalar) -> Result<N>) -> Result<Vec<Vec<N>>> {
        self.0.iter().map(|row| row.iter().map(&value).collect()).collect()
    }

    /// `place` is the point and the value. `slope` has the direction of c.
    pub fn exact_terms(&self, place: &[Scalar; 2], slope: &Ball) -> Result<Vec<(Exponent, Scalar)>> {
        let bound = |symbol: &Symbol| {
            Some(place[[Self::POINT, Self::VALUE].iter().position(|it| *it == symbol.name())?].clone())
        };
        let table = self.table(|it| it.substitute(&bound))?;
        let root = (-table[1][0].div(&table[0][2])?).pow(Exponent::HALF)?;
        let first = [-&root, root]
            .into_iter()
            .filter(|it| points_along(&it.ball(128), slope))
            .exactly_one()
            .map_err(|_| unsure())?;
        let gain = -(&first * &table[0][2]).inverse()?.half();
        let terms = solved(&table, [Scalar::default(), first], &gain)?;
        Ok(in_halves([place[1].clone()].into_iter().chain(terms.into_iter().skip(1))))
    }

    /// The terms as named numbers. `values` gives those of the symbols of the equation, at any precision.
    pub fn named_terms(
        self: Arc<Self>,
        subject: Vec<Expr>,
        slope: Ball,
        values: impl Fn(u32) -> Result<Vec<(String, Ball)>> + Send + Sync + 'static,
    ) -> Result<Vec<(Exponent, Scalar)>> {
        let count = self.0[0].len() - 1;
        let constants = Constants::new(subject, move |precision| {
            let values = values(precision)?;
            let named = |name: &str| values.iter().find(|it| it.0 == name).map(|it| it.1.clone());
            let table = self.table(|it| Ok(it.enclosure(precision, &|symbol| named(symbol.name()))))?;
            let square = -&table[1][0] / &table[0][2];
            let sqrt = |it: &Ball| it.log().mul_2exp(-1).exp();
            let root = if square.to_f64().0 < 0.0 { sqrt(&-square) * Ball::i(precision) } else { sqrt(&square) };
            let first =
                [-&root, root].into_iter().filter(|it| points_along(it, &slope)).exactly_one().map_err(|_| unsure())?;
            let gain = -(&first * &table[0][2]).inverse().mul_2exp(-1);
            let mut terms = solved(&table, [Ball::zero(precision), first], &gain)?;
            terms[0] = named(Self::VALUE).ok_or_else(unsure)?;
            Ok(terms)
        })?;
        let named = |k: usize| {
            let part = if constants.ball(k, 64).is_real() { Part::Real } else { Part::Whole };
            let monomial = Expr::symbol("t").pow(&Rational::ratio(k as i64, 2).into());
            Reader::default().read(&constants.named(k, part, "local_coefficient", &[monomial]))
        };
        Ok(in_halves((0..count).map(named).collect::<Result<Vec<_>>>()?))
    }
}

fn points_along(value: &Ball, direction: &Ball) -> bool {
    (value / direction).re().real_sign().is_some_and(std::cmp::Ordering::is_gt)
}

fn unsure() -> Error {
    Error::undecided("the two roots that meet at the singular point cannot be told apart")
}

fn in_halves(coefficients: impl IntoIterator<Item = Scalar>) -> Vec<(Exponent, Scalar)> {
    (0..).map(|k| Exponent::new(k, 2)).zip(coefficients).collect()
}

/// The coefficients of y less its value, from the first two. `gain` is -1/(c*F_yy).
fn solved<N: Clone>(table: &[Vec<N>], start: [N; 2], gain: &N) -> Result<Vec<N>>
where
    for<'a> &'a N: Add<Output = N> + Mul<Output = N>,
{
    let (zero, mut root) = (start[0].clone(), start.to_vec());
    // The coefficients of each power of the root, as far as they are known.
    let mut powers = vec![vec![zero.clone(); table[0].len()]; table[0].len()];
    powers[1][1] = root[1].clone();
    for level in 2..table[0].len() {
        budget::poll()?;
        let product = |powers: &[Vec<N>], root: &[N], j: usize| {
            (1..root.len().min(level)).fold(zero.clone(), |sum, k| &sum + &(&root[k] * &powers[j - 1][level - k]))
        };
        for j in 2..=level {
            powers[j][level] = product(&powers, &root, j);
        }
        if level == 2 {
            continue;
        }
        let mut residual = if level % 2 == 0 { table[level / 2][0].clone() } else { zero.clone() };
        for (i, row) in table.iter().enumerate().take(level.div_ceil(2)) {
            for j in if i == 0 { 2 } else { 1 }..=level - 2 * i {
                residual = &residual + &(&row[j] * &powers[j][level - 2 * i]);
            }
        }
        root.push(&residual * gain);
        powers[1][level - 1] = root[level - 1].clone();
        powers[2][level] = product(&powers, &root, 2);
    }
    Ok(root)
}
