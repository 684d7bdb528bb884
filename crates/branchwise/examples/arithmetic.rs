//! Series as values: the tangent from a quotient, the arctangent by reversion, and the Bell numbers.

use branchwise::num_rational::BigRational;
use branchwise::{Expr, Result, Session};

fn main() -> Result<()> {
    let (mut session, x) = (Session::new(), Expr::symbol("x"));
    let (sine, cosine) = (session.series(&x.sin(), &x, 0, 8)?, session.series(&x.cos(), &x, 0, 8)?);
    let tangent = (&sine / &cosine)?;
    println!("tan(x)  = {tangent}");
    println!("atan(x) = {}", tangent.revert()?);
    assert_eq!((tangent.diff()? - tangent.pow(2)?)?.to_string(), "1 + O(x^7)");

    let partitions = (session.series(&x.exp(), &x, 0, 8)? - 1)?.apply("exp")?;
    let (mut bell, mut factorial) = (Vec::new(), BigRational::from_integer(1.into()));
    for (n, coefficient) in (1..).zip(partitions.coefficients()?) {
        bell.extend(coefficient.to_rational().map(|coefficient| (coefficient * &factorial).to_string()));
        factorial *= BigRational::from_integer(n.into());
    }
    println!("Bell numbers: {}", bell.join(", "));
    assert_eq!(bell, ["1", "1", "2", "5", "15", "52", "203", "877"]);
    Ok(())
}
