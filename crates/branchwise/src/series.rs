//! Series in one variable, for programs.

mod arithmetic;
mod regions;

use std::fmt;
use std::sync::Arc;

use branchwise_expand::{Expansion, SeriesValue};
use branchwise_render::Value;
use itertools::Itertools;
use num_complex::Complex64;
use num_rational::BigRational;

use crate::expr::to_big_rational;
use crate::{Answer, Error, ErrorKind, Expr, Result, Session, Settings, worker};
pub use regions::Region;

/// The directions from which the point is approached. Fewer directions give a simpler answer.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Over {
    /// All directions; but `oo` and `-oo` are approached along the real axis.
    #[default]
    Complex,
    /// Both real directions.
    Real,
    /// From the right.
    Right,
    /// From the left.
    Left,
    /// The direction at this angle.
    Ray(Expr),
    /// From the first angle anticlockwise to the second.
    Sector(Expr, Expr),
}

impl Over {
    /// The option of a statement that asks for these directions.
    pub(crate) fn option(self) -> Result<Option<(&'static str, Expr)>> {
        let over = match self {
            Over::Complex => None,
            Over::Real => Some(Expr::symbol("real")),
            Over::Right => Some(Expr::symbol("right")),
            Over::Left => Some(Expr::symbol("left")),
            Over::Ray(angle) => Some(Expr::unspecified("ray", 0, [angle])?),
            Over::Sector(from, to) => Some(Expr::unspecified("sector", 0, [from, to])?),
        };
        Ok(over.map(|over| ("over", over)))
    }
}

impl Answer {
    /// The series, if the answer is a series in one variable whose terms can be written within the settings' limits.
    pub fn to_series(&self) -> Option<Series> {
        self.written_series().ok().flatten()
    }

    /// The same, with the error if they cannot.
    #[doc(hidden)]
    pub fn written_series(&self) -> Result<Option<Series>> {
        let Value::Series(value) = &self.result.value else { return Ok(None) };
        let (value, inherited, settings) = (value.clone(), self.result.inherited.clone(), self.settings.clone());
        worker::run(&self.settings, move || {
            let expansion = value.written().map_err(Error::from_kernel)?.clone();
            Ok(Some(Series { value, expansion, inherited, settings }))
        })
    }
}

impl From<Series> for Answer {
    fn from(series: Series) -> Self {
        Self::new(Value::Series(series.value), &series.settings).with_caveats(series.inherited)
    }
}

impl From<&Series> for Answer {
    fn from(series: &Series) -> Self {
        series.clone().into()
    }
}

fn series_in(answer: Answer) -> Result<Series> {
    answer.written_series()?.ok_or_else(|| Error::new(ErrorKind::Invalid, "this is not a series in one variable"))
}

/// A series in one variable: `factor*(sum of coefficient*base^exponent + O(base^order))`, up to powers of log.
///
/// A coefficient that depends on the direction or on a parameter is piecewise.
#[derive(Clone)]
pub struct Series {
    pub(crate) value: Arc<SeriesValue>,
    pub(crate) expansion: Arc<Expansion>,
    /// The caveats of the values that it was computed from.
    pub(crate) inherited: Vec<String>,
    pub(crate) settings: Settings,
}

/// One term of a [`Series`]: `factor*coefficient*base^exponent`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Term {
    /// The power of the base.
    pub exponent: BigRational,
    /// It holds the variable only in logarithms and conditions.
    pub coefficient: Expr,
    /// 1, or what no Puiseux series can hold, such as `z^a` or `exp(1/z)`.
    pub factor: Expr,
}

impl Series {
    /// The symbol in which the series is expanded.
    pub fn variable(&self) -> Expr {
        Expr::symbol(&self.expansion.request.variable)
    }

    /// The point that the variable tends to, which may be infinite.
    pub fn point(&self) -> Expr {
        Expr(self.expansion.request.point.clone())
    }

    /// What the reader should know besides, each as a sentence: the series' own notes, and those that it inherits.
    pub fn notes(&self) -> Vec<String> {
        [&self.expansion.notes[..], &self.inherited].concat()
    }

    /// `z - z0`, or `1/z` at infinity.
    pub fn base(&self) -> Expr {
        Expr(self.expansion.base.clone())
    }

    /// The series has every term with a smaller exponent.
    pub fn order(&self) -> BigRational {
        to_big_rational(&self.expansion.order)
    }

    /// The condition on parameters under which the series holds, if there is one.
    pub fn provided(&self) -> Option<Expr> {
        (!self.expansion.provided.is_true()).then(|| Expr(self.expansion.provided.clone()))
    }

    /// The terms that are not zero, by rising exponent for each factor.
    pub fn terms(&self) -> impl Iterator<Item = Term> {
        self.expansion.parts.iter().flat_map(|part| {
            part.terms.iter().map(|term| Term {
                exponent: to_big_rational(&term.exponent),
                coefficient: Expr(term.coefficient.clone()),
                factor: Expr(part.factor.clone()),
            })
        })
    }

    /// The sum of the terms, without the remainder.
    pub fn sum(&self) -> Expr {
        Expr(self.expansion.sum())
    }

    /// The coefficient of `base^exponent`. It is an error if that lies in the remainder.
    pub fn coefficient(&self, exponent: impl Into<Expr>) -> Result<Expr> {
        self.statement("coefficient", [exponent.into().into()])?.to_expr()
    }

    /// Every coefficient, with zeros, from the exponent 0 or a lower one, in steps that divide 1.
    pub fn coefficients(&self) -> Result<Vec<Expr>> {
        Ok(self.statement("coefficients", [])?.operand()?.0.items().iter().cloned().map(Expr).collect())
    }

    /// The series to a lower order.
    pub fn truncate(&self, order: impl Into<Expr>) -> Result<Series> {
        series_in(self.statement("truncate", [order.into().into()])?)
    }

    /// The series with a value in place of each of some parameters, in the case that then applies.
    pub fn subs(&self, values: &[(Expr, Expr)]) -> Result<Series> {
        series_in(self.statement("subs", crate::everyday::bindings(values))?)
    }

    /// The derivative.
    pub fn diff(&self) -> Result<Series> {
        series_in(self.statement("diff", [])?)
    }

    /// The integral that has no constant term.
    pub fn integrate(&self) -> Result<Series> {
        series_in(self.statement("integrate", [])?)
    }

    /// This series at another, which must tend to its point.
    pub fn compose(&self, inner: &Series) -> Result<Series> {
        series_in(self.statement("compose", [inner.into()])?)
    }

    /// The series of the inverse function, about the limit of this one.
    ///
    /// ```
    /// use branchwise::{Expr, Session};
    ///
    /// let x = Expr::symbol("x");
    /// let arctangent = Session::new().series(&x.tan(), &x, 0, 8)?.revert()?;
    /// assert_eq!(arctangent.diff()?.to_string(), "1 - x^2 + x^4 - x^6 + O(x^7)");
    /// # Ok::<(), branchwise::Error>(())
    /// ```
    pub fn revert(&self) -> Result<Series> {
        series_in(self.statement("revert", [])?)
    }

    fn session(&self) -> Session {
        Session { settings: self.settings.clone(), ..Session::new() }
    }

    /// A session that holds the facts with which this series was made, and those of the series among `others`.
    fn session_with(&self, others: &[Answer]) -> Result<Session> {
        let theirs = others.iter().filter_map(|other| match &other.result.value {
            Value::Series(series) => Some(series),
            _ => None,
        });
        let facts = [&self.value].into_iter().chain(theirs).flat_map(|series| &series.request.facts).unique();
        let mut session = self.session();
        session.call("assume", &facts.map(|fact| Expr(fact.clone()).into()).collect_vec(), &[])?;
        Ok(session)
    }

    /// A statement or function, with this series for its first argument.
    pub(crate) fn statement(&self, name: &str, more: impl IntoIterator<Item = Answer>) -> Result<Answer> {
        let arguments = [self.into()].into_iter().chain(more).collect_vec();
        self.session_with(&arguments)?.call(name, &arguments, &[])
    }

    /// The sum of the terms at many points, each with a relative error below 10^-12, or NaN where it has no value.
    ///
    /// ```
    /// use branchwise::num_complex::Complex64;
    /// use branchwise::{Expr, Session};
    ///
    /// let z = Expr::symbol("z");
    /// let series = Session::new().series(&z.pow(2).sqrt(), &z, 0, 3)?;
    /// assert_eq!(series.evaluate_many(&[(-2.0).into(), 3.0.into()])?, [2.0, 3.0].map(Complex64::from));
    /// # Ok::<(), branchwise::Error>(())
    /// ```
    pub fn evaluate_many(&self, points: &[Complex64]) -> Result<Vec<Complex64>> {
        Ok(Answer::from(self).tabulate(vec![points.to_vec()])?.0)
    }

    /// The sum of the terms at a point.
    pub fn evaluate(&self, point: Complex64) -> Result<Complex64> {
        let exact =
            |part| BigRational::from_float(part).ok_or(Error::new(ErrorKind::Invalid, "the point is not finite"));
        let point = Expr::from(num_complex::Complex::new(exact(point.re)?, exact(point.im)?));
        let mut session = self.session();
        let value = session.call("evaluate", &[self.clone().into(), point.into()], &[])?;
        session.approximate(&value.to_expr()?)
    }
}

impl fmt::Display for Series {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Answer::from(self.clone()).fmt(f)
    }
}

impl fmt::Debug for Series {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Session {
    /// Every term of `f` round `variable = point` with an exponent below `order`, right in all directions.
    ///
    /// ```
    /// use branchwise::num_rational::BigRational;
    /// use branchwise::{Expr, Session};
    ///
    /// let x = Expr::symbol("x");
    /// let series = Session::new().series(&x.tan(), &x, 0, 8)?;
    /// let last = series.terms().last().unwrap();
    /// assert_eq!(last.coefficient.to_rational(), Some(BigRational::new(17.into(), 315.into())));
    /// # Ok::<(), branchwise::Error>(())
    /// ```
    pub fn series(
        &mut self,
        f: &Expr,
        variable: &Expr,
        point: impl Into<Expr>,
        order: impl Into<Expr>,
    ) -> Result<Series> {
        self.series_over(f, variable, point, order, Over::Complex)
    }

    /// The same, in some directions only.
    pub fn series_over(
        &mut self,
        f: &Expr,
        variable: &Expr,
        point: impl Into<Expr>,
        order: impl Into<Expr>,
        over: Over,
    ) -> Result<Series> {
        let arguments = [f.clone(), variable.clone(), point.into(), order.into()].map(Answer::from);
        series_in(self.call("series", &arguments, over.option()?.as_slice())?)
    }

    /// The limit of `f` as `variable` tends to `point`. It is piecewise if it depends on the direction or on a
    /// parameter, and has no case for those in which there is no limit.
    pub fn limit(&mut self, f: &Expr, variable: &Expr, point: impl Into<Expr>, over: Over) -> Result<Expr> {
        let arguments = [f.clone(), variable.clone(), point.into()].map(Answer::from);
        self.call("limit", &arguments, over.option()?.as_slice())?.to_expr()
    }

    /// The residue of `f` at an isolated singular point.
    pub fn residue(&mut self, f: &Expr, variable: &Expr, point: impl Into<Expr>) -> Result<Expr> {
        self.call("residue", &[f.clone(), variable.clone(), point.into()].map(Answer::from), &[])?.to_expr()
    }

    /// The Padé approximant of `f`, with these degrees above and below.
    pub fn pade(&mut self, f: &Expr, variable: &Expr, point: impl Into<Expr>, degrees: [u32; 2]) -> Result<Expr> {
        let [above, below] = degrees.map(Expr::from);
        self.call("pade", &[f.clone(), variable.clone(), point.into(), above, below].map(Answer::from), &[])?.to_expr()
    }

    /// The value of an expression with no symbols, rounded from 20 correct digits.
    pub fn approximate(&self, expr: &Expr) -> Result<Complex64> {
        let mut session = self.clone();
        session.settings.digits = 20;
        let decimal = session.call("N", &[expr.into()], &[])?.to_expr()?;
        let value = worker::run(&self.settings, move || {
            branchwise_functions::Evaluator::new(128, false)
                .value(&decimal.0)
                .map(|ball| ball.to_f64())
                .map_err(Error::from_kernel)
        })?;
        Ok(Complex64::new(value.0, value.1))
    }
}
