//! Times `roots` and `converges`: `./dev cargo bench -p branchwise-fuss-catalan`.

use std::hint::black_box;
use std::time::{Duration, Instant};

use branchwise_functions::formula;
use branchwise_fuss_catalan::{Polynomial, converges, roots};
use branchwise_kernel::Result;
use branchwise_scalar::{Reader, Scalar};

/// Prints the least time of several runs, each of which reads the polynomial afresh.
fn time<T>(task: &str, text: &'static str, work: impl Fn(&Polynomial) -> Result<T>) -> Result<()> {
    let (began, mut best) = (Instant::now(), Duration::MAX);
    while began.elapsed() < Duration::from_secs(1) {
        let start = Instant::now();
        black_box(work(&Polynomial::read(&formula(text), "x", &mut Reader::default())?)?);
        best = best.min(start.elapsed());
    }
    println!("{:>9.2} ms  {task}: {text}", best.as_secs_f64() * 1e3);
    Ok(())
}

fn main() -> Result<()> {
    let polynomials = [
        ("3*x^12 + 2*x^7 + 4*x^3 - 20", 50),
        ("3*x^12 + 2*x^7 + 4*x^3 - 20", 10_000),
        ("x^1000 - 3*x^377 + 1", 50),
        ("x^1000 + x + 1", 50),
        ("x^1000 - 1000*x + 999", 50),
        ("x^1000 + 2*x^300 + 2*x^100 + 3/2", 50),
    ];
    for (text, digits) in polynomials {
        time(&format!("all roots to {digits} digits"), text, |polynomial| roots(polynomial, digits))?;
    }
    for (text, q) in [("x^1000000 + x^500000 + x^3/7 - 5", 1_000_000), ("x^1000000 - 1000000*x + 999999", 1)] {
        let pair = [0, q].map(Scalar::from);
        time(&format!("whether (0, {q}) converges"), text, |polynomial| converges(polynomial, pair.each_ref()))?;
    }
    Ok(())
}
