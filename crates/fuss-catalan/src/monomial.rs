//! Coefficients as products of powers, and such products as they are written.

use branchwise_expr::{Expr, Kind};
use branchwise_kernel::{Rational, Result};
use branchwise_scalar::{Reader, Scalar};

/// A scalar times powers of expressions.
#[derive(Clone)]
pub(crate) struct Monomial {
    pub coefficient: Scalar,
    pub powers: Vec<(Expr, Scalar)>,
}

impl Monomial {
    /// The product, with the number in front and negative powers below the bar.
    pub fn to_expr(&self) -> Expr {
        let (mut above, mut below) = self.coefficient.to_expr().fraction_parts();
        if let Some(number) = above.first().and_then(Expr::as_number).cloned() {
            above[0] = Rational::from(number.numerator().clone()).into();
            below.insert(0, Rational::from(number.denominator().clone()).into());
        }
        for (base, exponent) in &self.powers {
            match exponent.as_rational().is_some_and(|exponent| exponent.sign().is_lt()) {
                true => below.push(power(base, &-exponent)),
                false => above.push(power(base, exponent)),
            }
        }
        Expr::fraction(Expr::product(above), Expr::product(below))
    }
}

pub(crate) fn power(base: &Expr, exponent: &Scalar) -> Expr {
    if exponent.is_plainly_zero() { 1.into() } else { base.pow(&exponent.to_expr()) }
}

/// A coefficient as a constant times rational powers of expressions that hold symbols.
pub(crate) struct Factored {
    pub constant: Scalar,
    pub powers: Vec<(Expr, Rational)>,
}

impl Factored {
    pub fn new(coefficient: &Scalar) -> Result<Self> {
        if coefficient.is_constant() {
            return Ok(Self { constant: coefficient.clone(), powers: Vec::new() });
        }
        let (mut constant, mut powers, mut rest) = (Scalar::from(1), Vec::new(), coefficient.clone());
        // The shortest form of a sum may leave a common symbol inside it.
        for symbol in coefficient.symbols().into_iter().filter(|_| coefficient.term_count() > 1) {
            let (shown, unknown) = (symbol.shown.clone(), Scalar::from(symbol));
            let common = rest.coefficients_in(&unknown).and_then(|all| all.iter().position(|it| !it.is_plainly_zero()));
            if let Some(common @ 1..) = common.map(|common| common as i64) {
                rest = rest * unknown.powi(-common)?;
                powers.push((shown, common.into()));
            }
        }
        let (above, below) = rest.to_expr().fraction_parts();
        for (factor, sign) in above.iter().zip(std::iter::repeat(1)).chain(below.iter().zip(std::iter::repeat(-1))) {
            match factor.kind() {
                _ if factor.symbols().is_empty() => constant = constant * Reader::default().read(factor)?.powi(sign)?,
                Kind::Power(base, exponent) if let Some(exponent) = exponent.as_number() => {
                    powers.push((base.clone(), exponent * Rational::from(sign)));
                }
                _ => powers.push((factor.clone(), sign.into())),
            }
        }
        Ok(Self { constant, powers })
    }
}
