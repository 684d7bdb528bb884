//! The functions and marks that have code of their own, so that nothing need match on their names.

use std::sync::LazyLock;

use super::{Function, Method, entries};
use crate::{Expr, Kind};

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

impl Primitive {
    pub fn function(self) -> Function {
        static ALL: LazyLock<Vec<Function>> = LazyLock::new(|| {
            let mut all: Vec<_> = entries().map(Function::from).filter(|it| it.primitive().is_some()).collect();
            all.sort_by_key(Function::primitive);
            all
        });
        debug_assert_eq!(ALL[self as usize].primitive(), Some(self));
        ALL[self as usize].clone()
    }

    pub fn call(self, arguments: Vec<Expr>) -> Expr {
        Expr::new(Kind::Call(self.function(), arguments))
    }
}

impl Function {
    pub fn primitive(&self) -> Option<Primitive> {
        if let Method::Primitive(primitive) = self.entry()?.method { Some(primitive) } else { None }
    }
}

impl Expr {
    /// The function and its arguments, if this is a call of a primitive one.
    pub fn as_primitive(&self) -> Option<(Primitive, &[Expr])> {
        let Kind::Call(function, arguments) = self.outline() else { return None };
        Some((function.primitive()?, arguments))
    }

    pub fn is_call_of(&self, primitive: Primitive) -> bool {
        self.as_primitive().is_some_and(|call| call.0 == primitive)
    }
}
