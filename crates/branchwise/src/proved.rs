//! Proved radii and error bounds, for programs.

use crate::statements::proved::LOWER_BOUND;
use crate::{Expr, Result, Series};

/// The radius of convergence of a series. At infinity it is measured in the reciprocal of the variable.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Radius {
    /// A constant, or infinity. It is 0 for a series that diverges.
    pub value: Expr,
    /// Whether the true radius may be greater. A note then says why.
    pub is_lower_bound: bool,
    /// What the reader should know besides, each as a sentence.
    pub notes: Vec<String>,
}

/// A proved bound on the error of a truncated series.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bound {
    /// A decimal that is rounded up, or 0.
    pub value: Expr,
    /// What the reader should know besides, each as a sentence.
    pub notes: Vec<String>,
}

impl Series {
    /// The distance to the nearest singular point on the series' own sheet.
    ///
    /// ```
    /// use branchwise::{Expr, Session};
    ///
    /// let x = Expr::symbol("x");
    /// let radius = Session::new().series(&x.tan(), &x, 0, 5)?.radius()?;
    /// assert_eq!((radius.value.to_string(), radius.is_lower_bound), ("pi/2".to_owned(), false));
    /// # Ok::<(), branchwise::Error>(())
    /// ```
    pub fn radius(&self) -> Result<Radius> {
        let answer = self.statement("radius", [])?;
        let notes = answer.caveats();
        let is_lower_bound = notes.iter().any(|note| note.starts_with(LOWER_BOUND));
        Ok(Radius { value: answer.to_expr()?, is_lower_bound, notes })
    }

    /// A number that is at least the error of the sum, wherever the base is at most `distance` in modulus, in the
    /// directions of the series. It is an error unless the distance is less than the radius.
    pub fn bound(&self, distance: impl Into<Expr>) -> Result<Bound> {
        let answer = self.statement("bound", [distance.into().into()])?;
        Ok(Bound { value: answer.to_expr()?, notes: answer.caveats() })
    }
}
