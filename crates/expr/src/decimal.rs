//! Rounded values, as they are printed.

use branchwise_kernel::{Ball, Rational};

use crate::{Constant, Expr, Kind};

/// The real and imaginary parts as decimals, if the ball is narrow enough for every digit.
pub fn decimal_parts(value: &Ball, digits: u32) -> Option<[String; 2]> {
    Some([value.decimal(digits)?, value.im().decimal(digits)?])
}

impl Expr {
    /// `re + im*I`, from the strings of `decimal_parts`.
    pub fn decimal([re, im]: &[String; 2]) -> Expr {
        let part = |digits: &str| match digits {
            "0" => Rational::default().into(),
            _ => Expr::new(Kind::Decimal(digits.into())),
        };
        if im == "0" { part(re) } else { part(re) + part(im) * Expr::from(Constant::I) }
    }
}
