//! The functions and marks that have code of their own, so that nothing need match on their names.

use branchwise_expr::{Expr, Function, Kind};

use crate::table::Place;
use crate::{Entry, Method};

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
    Dirichlet,
    Remainder,
    Series,
    Multivariate,
    Derivative,
    Integral,
    Inverse,
    Solution,
    Branch,
    Continued,
    Forgotten,
}

/// The entry of each primitive, in the order above.
static PLACES: [Place; Primitive::Forgotten as usize + 1] = {
    let (mut places, mut found) = ([Place::FIRST; _], 0_u64);
    let mut next = Some(Place::FIRST);
    while let Some(place) = next {
        if let Method::Primitive(primitive) = place.entry().method {
            assert!(found & (1 << primitive as u32) == 0, "a primitive has two entries");
            places[primitive as usize] = place;
            found |= 1 << primitive as u32;
        }
        next = place.next();
    }
    assert!(found.count_ones() as usize == places.len(), "a primitive has no entry");
    places
};

impl Primitive {
    pub fn entry(self) -> &'static Entry {
        PLACES[self as usize].entry()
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
