//! Operators on series. Each gives a `Result`, since a quotient may not exist and a limit may be passed.

use std::ops;

use super::{Series, series_in};
use crate::{Answer, Expr, Result};

impl Series {
    /// Works out a formula in this series and another value, and keeps track of the remainder.
    fn combine(&self, other: Answer, formula: impl FnOnce(Expr, Expr) -> Expr) -> Result<Series> {
        let own = Answer::from(self);
        let mut session = self.session_with(std::slice::from_ref(&other))?;
        let answer = session.evaluate(&formula(own.operand()?, other.operand()?))?;
        series_in(answer.with_caveats(own.caveats().into_iter().chain(other.caveats())))
    }

    /// The principal power, whose exponent is a number, an expression or a series.
    ///
    /// ```
    /// use branchwise::{Expr, Session};
    ///
    /// let x = Expr::symbol("x");
    /// let sine = Session::new().series(&x.sin(), &x, 0, 5)?;
    /// let cosine = (1 - sine.pow(2)?)?.pow(Expr::ratio(1, 2))?;
    /// assert_eq!((&sine / &cosine)?.to_string(), "x + 1/3*x^3 + O(x^5)");
    /// # Ok::<(), branchwise::Error>(())
    /// ```
    pub fn pow(&self, exponent: impl Into<Answer>) -> Result<Series> {
        self.combine(exponent.into(), |base, exponent| base.pow(exponent))
    }

    /// A function of one argument at this series, by the name that [`Expr::apply`] takes.
    pub fn apply(&self, function: &str) -> Result<Series> {
        let call = Expr::apply(function, [Answer::from(self).operand()?])?;
        self.combine(call.into(), |_, call| call)
    }
}

macro_rules! operators {
    ($($trait:ident $method:ident),*) => {$(
        impl<T: Into<Answer>> ops::$trait<T> for &Series {
            type Output = Result<Series>;
            fn $method(self, other: T) -> Result<Series> { self.combine(other.into(), ops::$trait::$method) }
        }
        impl<T: Into<Answer>> ops::$trait<T> for Series {
            type Output = Result<Series>;
            fn $method(self, other: T) -> Result<Series> { ops::$trait::$method(&self, other) }
        }
        operators!(@left $trait $method: i32, Expr, &Expr);
    )*};
    (@left $trait:ident $method:ident: $($left:ty),*) => {$(
        impl ops::$trait<&Series> for $left {
            type Output = Result<Series>;
            fn $method(self, series: &Series) -> Result<Series> {
                series.combine(self.into(), |right, left| ops::$trait::$method(left, right))
            }
        }
        impl ops::$trait<Series> for $left {
            type Output = Result<Series>;
            fn $method(self, series: Series) -> Result<Series> { ops::$trait::$method(self, &series) }
        }
    )*};
}
operators!(Add add, Sub sub, Mul mul, Div div);

impl ops::Neg for &Series {
    type Output = Result<Series>;
    fn neg(self) -> Result<Series> {
        self * -1
    }
}

impl ops::Neg for Series {
    type Output = Result<Series>;
    fn neg(self) -> Result<Series> {
        -&self
    }
}
