//! Milioto's six types of branch.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Letter {
    /// One sheet, with a pole.
    L,
    /// One analytic sheet, which shares its value with another sheet.
    E,
    /// One analytic sheet, which does not.
    T,
    /// A bounded cycle with a vertical tangent.
    V,
    /// A bounded cycle with a finite tangent.
    F,
    /// A cycle with a pole.
    P,
}

/// The type of a branch, with its indices.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct BranchType {
    /// The number of conjugate sheets.
    pub cycle: usize,
    pub letter: Letter,
    /// The lowest exponent other than 0 is `order/cycle`. Types T and E carry no such index, and have 1 here.
    pub order: i64,
}

impl BranchType {
    pub(crate) fn new(cycle: usize, order: i64, shares_value: bool) -> Self {
        let (letter, order) = match (cycle, order) {
            (1, ..0) => (Letter::L, order),
            (1, _) => (if shares_value { Letter::E } else { Letter::T }, 1),
            (_, ..0) => (Letter::P, order),
            _ => (if order < cycle as i64 { Letter::V } else { Letter::F }, order),
        };
        Self { cycle, letter, order }
    }

    /// Whether a series that reaches this branch converges past it.
    pub fn is_analytic(&self) -> bool {
        matches!(self.letter, Letter::T | Letter::E)
    }
}

impl fmt::Display for Letter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}

/// As in the paper, an index of 1 is left out: `T`, `L^-1`, `V_2`, `F_3^4`.
impl fmt::Display for BranchType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.letter)?;
        if self.cycle != 1 {
            write!(f, "_{}", self.cycle)?;
        }
        if self.order == 1 { Ok(()) } else { write!(f, "^{}", self.order) }
    }
}
