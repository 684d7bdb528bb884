//! The Fuss-Catalan function of series in several variables, where each z_j vanishes at the point.

use branchwise_kernel::Error;
use branchwise_scalar::Traits;
use branchwise_series::multivariate::Multivariate;

use super::context::{Context, Step};
use crate::graph::Node;
use crate::solve::{Weight, logarithm_of_fuss_catalan};

impl Context<'_> {
    /// An argument that has a finite limit, which may have to be 0.
    fn fuss_catalan_operand(&mut self, node: &Node, must_vanish: bool) -> Step<Multivariate> {
        match self.head(node)? {
            Some((limit, small)) if must_vanish && limit.is_zero()? => Ok(small),
            Some((limit, small)) if !must_vanish && !limit.has(Traits::SLOW) => Ok(small.plus(&self.constant(limit))?),
            _ => {
                let needed = if must_vanish { "tend to 0" } else { "be bounded" };
                let message = format!("in several variables, fuss_catalan_gf needs {} to {needed}", node.brief());
                Err(Error::unsupported(message).into())
            }
        }
    }

    /// exp(r u), where u = log(1 + sum of z_j exp(mu_j u)).
    pub fn fuss_catalan(&mut self, mu: &Node, r: &Node, z: &Node) -> Step<Multivariate> {
        if mu.items().len() != z.items().len() {
            return Err(Error::invalid("fuss_catalan_gf needs one z for each mu").into());
        }
        let (mut terms, mut heights) = (Vec::new(), Vec::new());
        for (mu, z) in mu.items().iter().zip(z.items()) {
            let (mu, small) = (self.fuss_catalan_operand(mu, false)?, self.fuss_catalan_operand(z, true)?);
            heights.push(self.heights(&small)?);
            terms.push(Weight { mu, limit: 0.into(), small });
        }
        let (r, zero) = (self.fuss_catalan_operand(r, false)?, self.constant(0.into()));
        let Some((least, whole)) = heights.into_iter().min() else { return Ok(self.constant(1.into())) };
        // The first step is taken in any case, as it gives the solution the remainder of the z_j.
        let u = logarithm_of_fuss_catalan(zero, &1.into(), &terms, least.min(whole.over(2.into())), whole)?;
        Ok(self.cut(self.times(&r, &u)?)?.exp()?)
    }
}
