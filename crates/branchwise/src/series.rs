//! Series in one variable, for programs.

use std::fmt;
use std::sync::Arc;

use branchwise_expand::{Expansion, SeriesValue};
use branchwise_render::Value;
use num_complex::Complex64;
use num_rational::BigRational;

use crate::expr::to_big_rational;
use crate::{Answer, Error, ErrorKind, Expr, Result, Session, Settings, worker};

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
    fn option(self) -> Result<Option<(&'static str, Expr)>> {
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
        self.statement("coefficient", Some(exponent.into().into()))?.to_expr()
    }

    /// The derivative.
    pub fn diff(&self) -> Result<Series> {
        series_in(self.statement("diff", None)?)
    }

    /// The integral that has no constant term.
    pub fn integrate(&self) -> Result<Series> {
        series_in(self.statement("integrate", None)?)
    }

    /// This series at another, which must tend to its point.
    pub fn compose(&self, inner: &Series) -> Result<Series> {
        series_in(self.statement("compose", Some(inner.clone().into()))?)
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
        series_in(self.statement("revert", None)?)
    }

    fn session(&self) -> Session {
        Session { settings: self.settings.clone(), ..Session::new() }
    }

    /// A statement on this series, under the facts with which it was made.
    fn statement(&self, name: &str, second: Option<Answer>) -> Result<Answer> {
        let mut session = self.session();
        let facts: Vec<_> = self.expansion.request.facts.iter().map(|fact| Expr(fact.clone()).into()).collect();
        session.call("assume", &facts, &[])?;
        session.call(name, &Vec::from_iter([self.clone().into()].into_iter().chain(second)), &[])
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
