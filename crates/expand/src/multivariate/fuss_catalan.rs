//! The Fuss-Catalan function of series in several variables, where each z_j vanishes at the point.

use branchwise_expr::Expr;
use branchwise_kernel::{Error, budget};
use branchwise_scalar::Traits;
use branchwise_series::multivariate::Multivariate;

use super::engine::{Engine, Step};

impl Engine<'_> {
    /// An argument that has a finite limit, which may have to be 0.
    fn fuss_catalan_operand(&mut self, node: &Expr, must_vanish: bool) -> Step<Multivariate> {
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

    /// exp(r u), where u = log(1 + sum of z_j exp(mu_j u)). Each round of that equation settles one more level.
    pub fn fuss_catalan(&mut self, mu: &Expr, r: &Expr, z: &Expr) -> Step<Multivariate> {
        if mu.items().len() != z.items().len() {
            return Err(Error::invalid("fuss_catalan_gf needs one z for each mu").into());
        }
        let mut terms = Vec::new();
        for (mu, z) in mu.items().iter().zip(z.items()) {
            terms.push((self.fuss_catalan_operand(mu, false)?, self.fuss_catalan_operand(z, true)?));
        }
        let r = self.fuss_catalan_operand(r, false)?;
        let power = |exponent: &Multivariate, u: &Multivariate| -> Step<Multivariate> {
            Ok(self.cut(self.times(exponent, u)?)?.exp()?)
        };
        let mut u = self.constant(0.into());
        loop {
            budget::poll()?;
            let mut sum = self.constant(0.into());
            for (mu, z) in &terms {
                sum = sum.plus(&self.times(z, &power(mu, &u)?)?)?;
            }
            let next = self.cut(sum)?.log1p()?;
            if next == u {
                return power(&r, &u);
            }
            u = next;
        }
    }
}
