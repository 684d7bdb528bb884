//! What is put to the test.

use branchwise_branch::Correction;
use branchwise_expr::Expr;
use branchwise_kernel::Rational;

/// That a function differs from a sum by no more than the sum's remainder, up to powers of log.
pub struct Claim {
    pub function: Expr,
    pub variable: String,
    pub point: Expr,
    pub real_branch: bool,
    /// The answer is the first of these whose condition holds.
    pub cases: Vec<Case>,
    /// The power of the base in the remainder.
    pub order: Rational,
    /// The bound on the error of a sum that has no `O(...)`. Without it, such a sum is claimed to be exact.
    pub bound: Option<Expr>,
    /// The facts about parameters, and the answer's proviso. Nothing is claimed where one fails.
    pub assumptions: Vec<Expr>,
    /// Expressions whose conditions name further values of parameters that are worth trying.
    pub hints: Vec<Expr>,
    /// Whether the claim takes in the point itself.
    pub includes_point: bool,
    /// Whether a term such as z*log(z) stands for its limit at the point, so that the sum must have a value there.
    pub is_termwise: bool,
}

pub struct Case {
    pub condition: Expr,
    /// The terms, with corrections by name, and any `O(...)`.
    pub sum: Expr,
    pub corrections: Vec<Correction>,
}
