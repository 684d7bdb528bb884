//! A series that needs a correction: its regions, and its values round the point beside the function's.

use branchwise::num_complex::Complex64;
use branchwise::{Expr, Result, Session};

fn main() -> Result<()> {
    let z = Expr::symbol("z");
    let series = Session::new().series(&(z.pow(2) + z.pow(3)).pow(Expr::ratio(3, 2)), &z, 0, 8)?;
    println!("{series}\n");
    for region in series.regions()? {
        println!("{}  if {}", region.sum, region.condition);
    }

    println!("\nangle  relative error");
    let points = Vec::from_iter((-3..=3).map(|angle| Complex64::from_polar(0.01, angle.into())));
    for (z, value) in points.iter().zip(series.evaluate_many(&points)?) {
        let error = (value / (z.powu(2) + z.powu(3)).powf(1.5) - 1.0).norm();
        println!("{:5.0}  {error:.1e}", z.arg());
        assert!(error < 1e-10);
    }
    Ok(())
}
