//! Series in one variable, for programs.

use std::fmt;
use std::sync::Arc;

use branchwise_expand::Expansion;
use branchwise_expr as inner;
use num_complex::Complex64;
use num_rational::BigRational;

use crate::expr::to_big_rational;
use crate::{Answer, Error, ErrorKind, Expr, Result, Session, Settings};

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

/// A series in one variable: `factor*(sum of coefficient*base^exponent + O(base^order))`, up to powers of log.
///
/// A coefficient that depends on the direction or on a parameter is piecewise.
#[derive(Clone)]
pub struct Series {
    pub(crate) expansion: Arc<Expansion>,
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

    /// The sum of the terms at a point.
    pub fn evaluate(&self, point: Complex64) -> Result<Complex64> {
        let exact =
            |part| BigRational::from_float(part).ok_or(Error::new(ErrorKind::Invalid, "the point is not finite"));
        let point = Expr::from(num_complex::Complex::new(exact(point.re)?, exact(point.im)?));
        let mut session = Session { settings: self.settings.clone(), ..Session::new() };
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
        let over = match over {
            Over::Complex => None,
            Over::Real => Some(Expr::symbol("real")),
            Over::Right => Some(Expr::symbol("right")),
            Over::Left => Some(Expr::symbol("left")),
            Over::Ray(angle) => Some(Expr::unspecified("ray", 0, [angle])?),
            Over::Sector(from, to) => Some(Expr::unspecified("sector", 0, [from, to])?),
        };
        let arguments = [f.clone(), variable.clone(), point.into(), order.into()].map(Answer::from);
        let answer = self.call("series", &arguments, over.map(|over| ("over", over)).as_slice())?;
        answer.to_series().ok_or_else(|| Error::new(ErrorKind::Invalid, "this is not a series in one variable"))
    }

    /// The value of an expression with no symbols, rounded from 20 correct digits.
    pub fn approximate(&self, expr: &Expr) -> Result<Complex64> {
        let mut session = self.clone();
        session.settings.digits = 20;
        let decimal = session.call("N", &[expr.into()], &[])?.to_expr()?;
        let value = crate::worker::run(&self.settings, move || {
            inner::Evaluator::new(128, false).value(&decimal.0).map(|ball| ball.to_f64()).map_err(Error::from_kernel)
        })?;
        Ok(Complex64::new(value.0, value.1))
    }
}
