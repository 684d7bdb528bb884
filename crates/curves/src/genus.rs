//! The genus, from the ramification at the singular points, by the Riemann-Hurwitz formula.
//!
//! A simple root of the discriminant, where no sheet has a pole, is a simple branch point. At the other points the Newton
//! polygon gives the cycles, for all conjugate points at once. No number is placed in the complex plane.

use branchwise_kernel::field::{Field, dense};
use branchwise_kernel::{Integer, Poly, Rational, Result};
use itertools::Itertools;

use crate::Curve;
use crate::bivariate::{Bivariate, W, Z};
use crate::embedding::root_field;
use crate::polygon::{Class, edges};

/// The fibres that are factored, to prove that a curve is irreducible.
const FIBRES: [i64; 8] = [0, 1, -1, 2, -2, 3, 5, 7];

/// What the cycles at some points show.
#[derive(Default)]
struct Tally {
    /// The sum of their lengths, less their number.
    ramification: usize,
    /// The gcd of the sizes of some sets of cycles that conjugation keeps. Conjugate components share each set equally.
    divisor: usize,
}

impl Tally {
    fn add(&mut self, count: usize, length: usize) {
        self.ramification += count * (length - 1);
        self.see(count);
    }

    fn see(&mut self, count: usize) {
        self.divisor = Integer::from(self.divisor as i64).gcd(&(count as i64).into()).to_i64().unwrap_or(1) as usize;
    }

    /// Adds the cycles at z = 0 of a curve over a field that extends the ground field.
    fn at_origin(&mut self, ground: &Field, field: Field, f: Bivariate) -> Result<()> {
        let mut pending = vec![(f.degree(W), Class::new(field, f, None))];
        while let Some((roots, class)) = pending.pop() {
            for edge in edges(&class.rest, roots) {
                let (repeated, simple) = class.split(&edge)?;
                self.add(
                    (simple.len() - 1) * class.field.degree() / ground.degree(),
                    class.ramification * edge.run as usize,
                );
                for (factor, multiplicity) in repeated {
                    pending.push((multiplicity, class.descend(&edge, &factor)?));
                }
            }
        }
        Ok(())
    }
}

impl Curve {
    /// The genus of each irreducible component over C, in rising order.
    pub fn genera(&self) -> Result<Vec<usize>> {
        let field = &self.ground.field;
        let factors = match field.degree() {
            1 => self
                .reduced
                .lift(field)
                .factors()?
                .1
                .iter()
                .map(|it| Bivariate::read(field, &it.0, &[]))
                .try_collect()?,
            _ => vec![self.reduced.clone()],
        };
        let mut genera = Vec::new();
        for reduced in factors {
            let mut factor = self.clone();
            (factor.reduced, factor.repeated) = (reduced, None);
            genera.extend(factor.local_genus()?.map_or_else(|| factor.genera_by_monodromy(), |genus| Ok(vec![genus]))?);
        }
        genera.sort_unstable();
        Ok(genera)
    }

    /// The discriminant in w.
    pub(crate) fn discriminant(&self) -> Result<Vec<Poly>> {
        let field = &self.ground.field;
        let terms = field.substitute(
            &branchwise_discriminant::discriminant(&self.reduced.lift(field), W)?,
            2,
            &field.generators(),
        )?;
        Ok(dense(terms.into_iter().map(|(powers, element)| (vec![powers[Z]], element))))
    }

    /// The genus, if the curve is proved irreducible over C. Over Q it is known to be irreducible.
    fn local_genus(&self) -> Result<Option<usize>> {
        let (field, f, degree) = (&self.ground.field, &self.reduced, self.sheet_count());
        if degree == 1 {
            return Ok(Some(0));
        }
        let (rows, mut rest, mut tally) = (f.rows(), self.discriminant()?, Tally::default());
        let special = field.product(&field.gcd(&rest, &field.derivative(&rest))?, &rows[degree])?;
        for (factor, _) in field.factors(&special)? {
            while let (quotient, remainder) = field.div_rem(&rest, &factor)?
                && remainder.is_empty()
            {
                rest = quotient;
            }
            let (extension, root) = root_field(field, &factor)?;
            tally.at_origin(field, extension.clone(), f.shifted(&extension, Z, &root)?)?;
        }
        tally.add(rest.len() - 1, 2);
        tally.at_origin(field, field.clone(), f.inverted())?;
        [degree, f.degree(Z)].into_iter().for_each(|degree| tally.see(degree));
        let mut is_irreducible = field.degree() == 1;
        for point in FIBRES.map(Rational::from) {
            let at_point = |row: &Vec<Poly>| row.iter().rev().fold(Poly::default(), |sum, it| sum.scale(&point) + it);
            let fibre = rows.iter().map(at_point).collect_vec();
            if (is_irreducible && tally.divisor == 1) || fibre[degree].is_zero() {
                continue;
            }
            for (factor, _) in field.factors(&fibre)?.into_iter().filter(|factor| factor.1 == 1) {
                is_irreducible |= factor.len() > degree;
                tally.see(factor.len() - 1);
            }
        }
        Ok((is_irreducible && tally.divisor == 1).then(|| tally.ramification / 2 + 1 - degree))
    }
}

#[cfg(test)]
mod tests {
    use branchwise_expr::Expr;
    use branchwise_functions::formula;
    use rand::rngs::SmallRng;
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn local_data_and_monodromy_give_one_genus() -> Result<()> {
        let shapes = [
            "w^4 + a*z^2*w + b*z^5 + z^3*w^2",
            "z*(z - a)^2*w^3 + b*w + z^2",
            "(w^2 - a)^2 + b*(z^2 + 1)^3",
            "w^3 + (z^2 - 2)^2*(a*w + b*z)",
            "w^2 + I*a*z^3 + b*z*w + sqrt(2)*z^2",
            "(w^2 + a*z^2)*(w^2 - z^3 - b)",
        ];
        let mut random = SmallRng::seed_from_u64(0);
        for shape in shapes.into_iter().cycle().take(18) {
            let bindings = ["a", "b"].map(|name| (name, Expr::from(random.random_range(1..6))));
            let curve = Curve::new(&formula(shape).substitute(&bindings), "z", "w")?;
            assert_eq!(curve.genera()?, curve.genera_by_monodromy()?, "{shape} with {bindings:?}");
        }
        Ok(())
    }
}
