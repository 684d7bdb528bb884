//! Lambert's function at infinity, term by term, and in the syntax of other systems.

use branchwise::{Answer, Expr, Format, Over, Result, Session};

fn main() -> Result<()> {
    let x = Expr::symbol("x");
    let lambert = Expr::apply("LambertW", [x.clone()])?;
    let series = Session::new().asymptotic(&lambert, &x, Expr::infinity(), 5, Over::Complex)?;
    for (coefficient, monomial) in series.terms() {
        println!("{:>5}  {monomial}", coefficient.to_string());
    }

    let w = series.evaluate_many(&[1e100.into()])?[0].re;
    println!("\nW(10^100) is about {w:.4}\n");
    assert!((w + w.ln() - 1e100_f64.ln()).abs() < 1e-4);

    let answer = Answer::from(series);
    for format in [Format::Latex, Format::Mathematica, Format::Maple] {
        println!("{}: {}", format.name(), answer.render(format)?);
    }
    Ok(())
}
