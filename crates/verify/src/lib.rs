//! Stoutemyer's numerical test of a series (section 1 of "Series crimes"), in ball arithmetic.
//!
//! The answer is printed, read back, and split into a sum and the bound that its `O(...)` terms put on the error.
//! For each choice of parameters, the sum is compared with its function at the point itself, and along paths to the
//! point: round a circle, on each critical direction, and in the cusps beside those. At the radius r = 2^-d, the
//! *excess* log2(|function - sum|/bound) is about a + p*log2(d) + m*d, where p counts powers of log(r) and m is the
//! power of r that the sum falls short by. Over the depths d, 2d and 4d its second difference is m*d, whatever a and p
//! are. So a series is right on a path if that difference vanishes, and wrong if it doubles with the depth. The depths
//! lie beyond the scale of every number in the claim. Where the bound is exponentially small beside the sum, no
//! precision reaches them, and the slope of the excess is taken at the least radii that can be afforded. Whatever
//! fits neither pattern is undecided, and so is an error that swings up to a pole between the radii. This is a test,
//! and not a proof.

mod claim;
mod judge;
mod parameters;
mod paths;
mod plan;
mod poles;
mod printed;
mod probe;
mod remainder;
mod scales;
mod verification;

use branchwise_branch::Atlas;
use branchwise_expr::Expr;
use branchwise_kernel::{Error, Result};

pub use claim::{Case, Claim};
pub use scales::verify_on_scales;
pub use verification::{Sample, Verdict, Verification};

use plan::Plan;
use probe::Probe;
use remainder::Estimate;

/// Values for parameters, by name.
pub type Bindings<'a> = [(&'a str, Expr)];

/// Tests a claim. For each choice of parameters, `atlas` gives the point, the directions in which the claim is made,
/// and edges beside which it is worth looking. Nothing else is taken from the engine.
pub fn verify(claim: &Claim, atlas: impl Fn(&Bindings) -> Result<Atlas>) -> Result<Verification> {
    let answer = printed::as_read(&claim.cases)?;
    let estimate = Estimate::of(&answer);
    let mut samples = Vec::new();
    for bindings in parameters::trials(claim, &answer)? {
        let atlas = atlas(&bindings)?;
        let plan = Plan::new(claim, &estimate, &bindings, &atlas.frame)?;
        let probe = Probe::new(claim, &estimate, &bindings, &atlas.frame, &plan);
        let paths = paths::all(&atlas, plan.grain)?;
        let mut found = Vec::new();
        for path in &paths {
            let sample = judge::along(&probe, path, paths.len())?;
            found.extend(sample.map(|sample| Sample { angle: Some(path.angle_of_variable(&atlas.frame)), ..sample }));
        }
        found.extend(judge::at_point(&probe)?);
        let parameters: Vec<_> = bindings.into_iter().map(|(name, value)| (name.to_owned(), value)).collect();
        samples.extend(found.into_iter().map(|sample| Sample { parameters: parameters.clone(), ..sample }));
    }
    if samples.iter().all(|sample| sample.angle.is_none()) {
        return Err(Error::undecided("the function has no numerical value at any point that was tried"));
    }
    Ok(Verification { order: Some(claim.order.clone()), samples })
}
