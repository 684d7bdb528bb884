//! Series solutions of equations, for programs.

use branchwise_render::Solutions;

use crate::everyday::list;
use crate::{Answer, Expr, Result, Session};

/// The items of an answer that lists solutions, or else the answer alone.
fn items(answer: Answer) -> Result<Vec<Answer>> {
    match answer.result.value.downcast::<Solutions>() {
        Some(_) => (0..).map_while(|index| answer.item(index).transpose()).collect(),
        None => Ok(vec![answer]),
    }
}

impl Session {
    /// The solutions of equations and conditions, each given as an expression that is zero. An unknown is a symbol or
    /// an [unspecified function](Expr::unspecified). `near` is empty, or has the start of each unknown.
    ///
    /// Each solution has an answer for each unknown, which is a [series](Answer::to_series) or a
    /// [multiseries](Answer::to_multiseries). If the list may be partial, their [caveats](Answer::caveats) say so.
    ///
    /// ```
    /// use branchwise::{Expr, Session};
    ///
    /// let x = Expr::symbol("x");
    /// let y = |order, at: Expr| Expr::unspecified("y", order, [at]);
    /// let equations = [y(1, x.clone())? - y(0, x.clone())?.pow(2) - 1, y(0, 0.into())?];
    /// let solutions = Session::new().solve_series(&equations, &[y(0, x.clone())?], &x, 0, 6, &[])?;
    /// assert_eq!(solutions[0][0].to_string(), "x + 1/3*x^3 + 2/15*x^5 + O(x^6)");
    /// # Ok::<(), branchwise::Error>(())
    /// ```
    pub fn solve_series(
        &mut self,
        equations: &[Expr],
        unknowns: &[Expr],
        variable: &Expr,
        point: impl Into<Expr>,
        order: impl Into<Expr>,
        near: &[Expr],
    ) -> Result<Vec<Vec<Answer>>> {
        let arguments = [list(equations), list(unknowns), variable.clone(), point.into(), order.into()];
        let options = Vec::from_iter((!near.is_empty()).then(|| ("near", list(near))));
        let listed = items(self.call("solve_series", &arguments.map(Answer::from), &options)?)?;
        let flat = listed.into_iter().map(items).collect::<Result<Vec<_>>>()?.concat();
        Ok(flat.chunks(unknowns.len().max(1)).map(<[Answer]>::to_vec).collect())
    }
}
