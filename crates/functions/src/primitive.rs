//! The functions and marks that have code of their own, so that nothing need match on their names.

use branchwise_expr::{Expr, Function, Kind};

use crate::{Entry, Method, table};

/// Each has one entry in the table, which says what it means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Primitive {
    Exp,
    Log,
    Sin,
    Cos,
    Tan,
    Sinh,
    Cosh,
    Tanh,
    Abs,
    Sign,
    Floor,
    Re,
    Im,
    Arg,
    Conjugate,
    Side,
    Upper,
    Negative,
    Stokes,
    StokesRight,
    Omega,
    Remainder,
    Series,
    Multivariate,
    Derivative,
    Integral,
    Inverse,
    Continued,
    Forgotten,
}

/// The entry of each primitive, in the order above.
static ENTRIES: [&Entry; Primitive::Forgotten as usize + 1] = {
    let mut entries = [&Entry::BLANK; _];
    let (mut place, mut found) = (0, 0);
    while let Some(entry) = table::nth(place) {
        if let Method::Primitive(primitive) = entry.method {
            assert!(entries[primitive as usize].name.is_empty(), "a primitive has two entries");
            entries[primitive as usize] = entry;
            found += 1;
        }
        place += 1;
    }
    assert!(found == entries.len(), "a primitive has no entry");
    entries
};

impl Primitive {
    pub fn entry(self) -> &'static Entry {
        ENTRIES[self as usize]
    }

    pub fn function(self) -> Function {
        Function::known(self.entry())
    }

    pub fn call(self, arguments: Vec<Expr>) -> Expr {
        Expr::new(Kind::Call(self.function(), arguments))
    }

    pub fn is_circular(self) -> bool {
        matches!(self, Self::Sin | Self::Cos | Self::Tan)
    }

    pub fn is_hyperbolic(self) -> bool {
        matches!(self, Self::Sinh | Self::Cosh | Self::Tanh)
    }
}
