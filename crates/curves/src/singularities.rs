//! Milioto's table: each singular point, with the types and radii of its branches.

use std::sync::Arc;

use branchwise_kernel::Result;
use itertools::Itertools;

use crate::cycle::cycles;
use crate::plane::Plane;
use crate::site::sites;
use crate::{BranchType, Curve, Letter, Options, Point, Radius, Site, parallel};

/// A point, and every branch there.
#[derive(Clone, Debug)]
pub struct Centre {
    /// `None` is infinity.
    pub site: Option<Arc<Site>>,
    pub branches: Vec<(BranchType, Radius)>,
}

impl Curve {
    /// Every point where sheets meet or have a pole, by rising modulus. The limits of the radii are among them.
    pub fn singularities(&self, options: &Options) -> Result<Vec<Centre>> {
        let sites = sites(self, options.digits)?;
        let (finite, infinite) = (Plane::finite(self, &sites)?, Plane::at_infinity(self, &sites)?);
        // Infinity shares no path with the others, so it starts first.
        let points = [(&infinite, 0)].into_iter().chain((0..sites.len()).map(|index| (&finite, index))).collect_vec();
        let mut centres = parallel::map(Some("singular points"), &points, |&(plane, index)| {
            let is_singular = plane.circuit(index)?.cycles.iter().any(|cycle| cycle.1.letter != Letter::T);
            is_singular.then(|| self.centre(plane, index, options)).transpose()
        })?;
        centres.rotate_left(1);
        Ok(centres.into_iter().flatten().collect())
    }

    /// The same for one point, which may be regular.
    pub fn branches_at(&self, point: &Point, options: &Options) -> Result<Centre> {
        let (plane, index) = Plane::around(self, point, options.digits)?;
        self.centre(&plane, index, options)
    }

    fn centre(&self, plane: &Plane, index: usize, options: &Options) -> Result<Centre> {
        let site = plane.sites[index].clone();
        let types = plane.circuit(index)?.cycles.iter().map(|cycle| cycle.1);
        let mut branches = types.zip(plane.radii(index, options)?).collect_vec();
        // Winding numbers do not see the whole powers with which a branch of type F may begin.
        if branches.iter().any(|branch| branch.0.letter == Letter::F) {
            let cycles = cycles(self, &Point::at(site.as_deref()))?;
            for (cycle, place) in cycles.iter().zip(plane.identify(index, &cycles)?) {
                branches[place].0 = cycle.class.branch_type();
            }
        }
        let size = |radius: &Radius| radius.value.as_ref().map_or(f64::INFINITY, |value| value.to_f64().0);
        branches.sort_by(|left, right| left.0.cmp(&right.0).then(size(&left.1).total_cmp(&size(&right.1))));
        Ok(Centre { site, branches })
    }
}
