//! Times the four curves of Milioto's paper on every core: the table, the monodromy, and the series to order 512 at 0.

use std::time::Instant;

use branchwise_curves::{Curve, Options, Point};
use branchwise_functions::formula;
use branchwise_kernel::Result;

const CURVES: [&str; 4] = [
    "-z^3 + (z + z^2 + z^3)*w + 2*z^2*w^2 + (-1 + z + z^3)*w^3",
    "(-z^2 + z^3) + (-4*z + 3*z^2)*w + (-z^3 - 9*z^4)*w^2 + (-2 + 8*z + 4*z^2 - 4*z^3)*w^3 \
     + (6 - 8*z^2 + 7*z^3 + 8*z^4)*w^4",
    "-1/2 + z^2*w + (-2*z^2 - z^3)*w^2 + (-z/2 + 2*z^2)*w^3 - z*w^4",
    "(z^30 + z^32) + (z^14 + z^20)*w^5 + (z^5 + z^9)*w^9 + (z + z^3)*w^12 + 6*w^14 + (2 + z^2)*w^15",
];

/// The result, and the best time of three runs in seconds.
fn timed<T>(work: impl Fn() -> Result<T>) -> Result<(T, f64)> {
    let run = || -> Result<_> {
        let start = Instant::now();
        Ok((work()?, start.elapsed().as_secs_f64()))
    };
    let (first, second, third) = (run()?, run()?, run()?);
    Ok((first.0, first.1.min(second.1).min(third.1)))
}

fn main() -> Result<()> {
    let (options, origin) = (Options::default(), Point::new(&0.into())?);
    println!("curve  sheets  centres  table (s)  monodromy (s)  order 512 (s)");
    for (number, f) in (1..).zip(CURVES) {
        let curve = Curve::new(&formula(f), "z", "w")?;
        let (centres, table) = timed(|| curve.singularities(&options))?;
        let (_, monodromy) = timed(|| curve.monodromy(options.digits))?;
        let (_, series) = timed(|| curve.puiseux(&origin, &512.into(), &options))?;
        println!(
            "{number:5}  {:6}  {:7}  {table:9.3}  {monodromy:13.3}  {series:13.3}",
            curve.sheet_count(),
            centres.len()
        );
    }
    // Only Linux reports the peak here.
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    if let Some(peak) = status.lines().find_map(|line| line.strip_prefix("VmHWM:")) {
        println!("peak memory {}", peak.trim());
    }
    Ok(())
}
