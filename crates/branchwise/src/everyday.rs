//! Assumptions, substitution and algebra on expressions, for programs.

use crate::{Answer, Expr, Result, Session};

pub(crate) fn list<'a>(items: impl IntoIterator<Item = &'a Expr>) -> Expr {
    Expr(branchwise_expr::Expr::list(items.into_iter().map(|item| item.0.clone()).collect()))
}

/// The arguments of `subs` for these pairs of a symbol and its value.
pub(crate) fn bindings(values: &[(Expr, Expr)]) -> [Answer; 2] {
    [list(values.iter().map(|pair| &pair.0)), list(values.iter().map(|pair| &pair.1))].map(Answer::from)
}

impl Session {
    fn on_expressions<const N: usize>(&mut self, name: &str, arguments: [Expr; N]) -> Result<Expr> {
        self.call(name, &arguments.map(Answer::from), &[])?.to_expr()
    }

    /// Adds a fact about parameters, such as `a > 0`, for all that this session computes afterwards.
    pub fn assume(&mut self, fact: &Expr) -> Result<()> {
        self.call("assume", &[fact.into()], &[]).map(drop)
    }

    /// The expression with a value in place of each of some symbols, all at once.
    pub fn subs(&mut self, expr: &Expr, values: &[(Expr, Expr)]) -> Result<Expr> {
        let [old, new] = bindings(values);
        self.call("subs", &[expr.into(), old, new], &[])?.to_expr()
    }

    /// The expression multiplied out.
    pub fn expand(&mut self, expr: &Expr) -> Result<Expr> {
        self.on_expressions("expand", [expr.clone()])
    }

    /// The expression in factors over the rationals.
    pub fn factor(&mut self, expr: &Expr) -> Result<Expr> {
        self.on_expressions("factor", [expr.clone()])
    }

    /// The expression in the shortest form that is found.
    pub fn simplify(&mut self, expr: &Expr) -> Result<Expr> {
        self.on_expressions("simplify", [expr.clone()])
    }

    /// The expression with a decimal for each constant, all of whose digits are correct. This is the statement `N`.
    pub fn decimals(&mut self, expr: &Expr, digits: u32) -> Result<Expr> {
        self.on_expressions("N", [expr.clone(), digits.into()])
    }

    /// The determinant of a square matrix.
    pub fn det(&mut self, rows: &[impl AsRef<[Expr]>]) -> Result<Expr> {
        self.on_expressions("det", [list(&Vec::from_iter(rows.iter().map(|row| list(row.as_ref()))))])
    }

    /// The sum of `term` for `index` from one end to the other. One that is infinite, or has a symbol for an end, stays
    /// as it is, for [`series`](Self::series) to expand.
    ///
    /// ```
    /// use branchwise::{Expr, Session};
    ///
    /// let (mut session, q, k) = (Session::new(), Expr::symbol("q"), Expr::symbol("k"));
    /// let divisors = session.sum(&(q.pow(&k) / (1 - q.pow(&k))), &k, 1, Expr::infinity())?;
    /// assert_eq!(session.series(&divisors, &q, 0, 5)?.to_string(), "q + 2*q^2 + 2*q^3 + 3*q^4 + O(q^5)");
    /// # Ok::<(), branchwise::Error>(())
    /// ```
    pub fn sum(&mut self, term: &Expr, index: &Expr, from: impl Into<Expr>, to: impl Into<Expr>) -> Result<Expr> {
        self.operator("sum", &[term.clone(), index.clone(), from.into(), to.into()])
    }

    /// The same for a product.
    pub fn product(&mut self, term: &Expr, index: &Expr, from: impl Into<Expr>, to: impl Into<Expr>) -> Result<Expr> {
        self.operator("product", &[term.clone(), index.clone(), from.into(), to.into()])
    }

    /// The same for a definite integral, which stays as it is unless it has a closed form that is known.
    pub fn integrate(&mut self, f: &Expr, variable: &Expr, from: impl Into<Expr>, to: impl Into<Expr>) -> Result<Expr> {
        self.operator("integrate", &[f.clone(), variable.clone(), from.into(), to.into()])
    }
}
