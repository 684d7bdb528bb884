//! The general coefficient of a series, for programs.

use branchwise_sequences::Relation;

use crate::{Answer, Error, ErrorKind, Expr, Multiseries, Result, Session};

/// A linear recurrence for the coefficients a(n) of a series, with the first values that fix them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Recurrence {
    /// The polynomials in n that multiply a(n), a(n + 1), and so on. The sum is 0.
    pub coefficients: Vec<Expr>,
    /// It holds from this n on, where the last polynomial is not 0.
    pub from: i64,
    /// The index of the first of `values`. All coefficients before it are 0.
    pub start: i64,
    /// The coefficients that the recurrence does not give.
    pub values: Vec<Expr>,
    /// Whether its order is proved to be the least.
    pub is_least: bool,
    /// The condition on parameters under which it holds.
    pub provided: Expr,
}

impl Session {
    /// The coefficient of x^n at 0 in `f`, which is an expression or an answer that knows its function. For a symbol n it
    /// is a formula, which is piecewise if it has cases or a proviso.
    ///
    /// ```
    /// use branchwise::{Expr, Session};
    ///
    /// let x = Expr::symbol("x");
    /// let fibonacci = Expr::from(1) / (Expr::from(1) - &x - x.pow(2));
    /// assert_eq!(Session::new().coefficient(fibonacci, &x, 100)?.to_string(), "573147844013817084101");
    /// # Ok::<(), branchwise::Error>(())
    /// ```
    pub fn coefficient(&mut self, f: impl Into<Answer>, x: &Expr, n: impl Into<Expr>) -> Result<Expr> {
        self.call("coefficient", &[f.into(), x.into(), n.into().into()], &[])?.to_expr()
    }

    /// The recurrence of the coefficients of `f` at 0, in the symbol `n`.
    pub fn recurrence(&mut self, f: impl Into<Answer>, x: &Expr, n: &Expr) -> Result<Recurrence> {
        let answer = self.call("recurrence", &[f.into(), x.into(), n.into()], &[])?;
        let other = || Error::new(ErrorKind::Internal, "the statement gave a result of another kind");
        let Relation { coefficients, from, start, values, is_least, provided, .. } =
            answer.result.value.downcast::<Relation>().ok_or_else(other)?.clone();
        let [coefficients, values] = [coefficients, values].map(|all| all.into_iter().map(Expr).collect());
        Ok(Recurrence { coefficients, from, start, values, is_least, provided: Expr(provided) })
    }

    /// The first terms of the coefficient of x^n in `f`, as the symbol `n` grows through the whole numbers.
    ///
    /// ```
    /// use branchwise::{Expr, Session};
    ///
    /// let (x, n) = (Expr::symbol("x"), Expr::symbol("n"));
    /// let surjections = Expr::from(1) / (Expr::from(2) - x.exp());
    /// let growth = Session::new().coefficient_asymptotics(surjections, &x, &n, 1)?;
    /// assert_eq!(growth.sum().to_string(), "1/(2*log(2)^(n + 1))");
    /// # Ok::<(), branchwise::Error>(())
    /// ```
    pub fn coefficient_asymptotics(
        &mut self,
        f: impl Into<Answer>,
        x: &Expr,
        n: &Expr,
        terms: usize,
    ) -> Result<Multiseries> {
        self.call("coefficient_asymptotics", &[f.into(), x.into(), n.into(), Expr::from(terms).into()], &[])?
            .written_multiseries()
    }

    /// A function of `x` whose first coefficients are `terms`. The answer's note says that it is a guess, and how many
    /// terms tested it; so do all answers that are computed from it.
    pub fn guess(&mut self, terms: &[Expr], x: &Expr) -> Result<Answer> {
        let list = Expr(branchwise_expr::Expr::list(terms.iter().map(|term| term.0.clone()).collect()));
        self.call("guess", &[list.into(), x.into()], &[])
    }
}
