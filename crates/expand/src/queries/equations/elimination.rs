//! Algebraic systems whose start is singular or not given: one unknown is eliminated, by Euclid's algorithm.

use branchwise_expr::Expr;
use branchwise_kernel::{Error, Result, attempt, budget};
use branchwise_scalar::Scalar;
use itertools::Itertools;

use super::conditions::Conditions;
use super::search::{Family, Head, Search};
use crate::engine::Step;
use crate::scale::lead;
use crate::solve::System;

/// Equations without one unknown, its value, and the functions that must not vanish for these to be the same system.
struct Reduced {
    equations: Vec<Scalar>,
    value: Scalar,
    divisors: Vec<Scalar>,
}

/// The remainder of two polynomials, constant first.
fn remainder(mut top: Vec<Scalar>, bottom: &[Scalar]) -> Result<Vec<Scalar>> {
    let scale = bottom[bottom.len() - 1].inverse()?;
    while top.len() >= bottom.len() {
        budget::poll()?;
        let factor = top.pop().unwrap_or_default() * &scale;
        let start = top.len() + 1 - bottom.len();
        top[start..].iter_mut().zip(bottom).for_each(|(ours, theirs)| *ours = &*ours - &factor * theirs);
    }
    while top.last().map(Scalar::is_zero).transpose()? == Some(true) {
        top.pop();
    }
    Ok(top)
}

fn without(equations: &[Scalar], slot: usize) -> Result<Option<Reduced>> {
    let (symbol, mut divisors, mut equations) = (System::unknown(slot), Vec::new(), equations.to_vec());
    let unknown = Scalar::from(symbol.clone());
    loop {
        let polynomials = equations
            .iter()
            .enumerate()
            .filter_map(|(place, it)| Some((place, it.coefficients_in(&unknown).filter(|it| it.len() > 1)?)));
        let mut polynomials =
            polynomials.sorted_by_key(|it| (it.1.len(), it.1[it.1.len() - 1].written_length() as u64));
        let Some((place, least)) = polynomials.next() else { return Ok(None) };
        divisors.extend(least.last().cloned());
        if let [c, b] = &least[..] {
            let value = (-c).div(b)?;
            equations.remove(place);
            let put = |equation: &Scalar| {
                Ok::<_, Error>(equation.substitute(&|other| (*other == symbol).then(|| value.clone()))?.cleared())
            };
            return Ok(Some(Reduced { equations: equations.iter().map(put).try_collect()?, value, divisors }));
        }
        let Some((other, next)) = polynomials.next() else { return Ok(None) };
        equations[other] = remainder(next, &least)?
            .into_iter()
            .rev()
            .fold(Scalar::default(), |sum, term| sum * &unknown + term)
            .cleared();
    }
}

impl Search<'_, '_> {
    /// Nothing, if no unknown can be eliminated.
    pub fn by_elimination(&mut self, system: &System, heads: &[Option<Head>]) -> Step<Option<Vec<Family>>> {
        let read = |residual: &Expr| Ok(system.read(&self.cx.problem.reader(), residual)?.cleared());
        let Some(equations) = attempt(system.residuals.iter().map(read).collect::<Result<Vec<_>>>())? else {
            return Ok(None);
        };
        let (size, mut best) = (system.slots.len(), None);
        // Where solutions share the values of some unknowns, a shear sets them apart.
        for (shear, slot) in itertools::iproduct!(0..4, (0..size).rev()) {
            let (other, step) = ((slot + 1) % size, Scalar::from(System::unknown(slot)).scale(&shear.into()));
            let sheared = Scalar::from(System::unknown(other)) - step;
            let put = |equation: &Scalar| {
                equation.substitute(&|symbol| (*symbol == System::unknown(other)).then(|| sheared.clone()))
            };
            let Some(reduced) = without(&equations.iter().map(put).collect::<Result<Vec<_>>>()?, slot)? else {
                continue;
            };
            let gone = system.slots[slot].unknown;
            let names =
                system.unknowns.iter().enumerate().filter(|it| it.0 != gone).map(|it| it.1.clone()).collect_vec();
            let written = reduced.equations.iter().map(|equation| system.written(&equation.to_expr())).collect_vec();
            let smaller = System::new(&written, &names, &system.variable)?;
            if smaller.slots.len() < names.len() {
                continue;
            }
            let frame = self.cx.atlas.frame.clone();
            let near = heads
                .iter()
                .enumerate()
                .filter(|it| it.0 != gone)
                .map(|it| it.1.as_ref().map(|head| frame.write(&head.terms)));
            let near = near.collect::<Option<Vec<_>>>().filter(|_| shear == 0);
            let (before, mut found, mut is_whole) = (self.partial.clone(), Vec::new(), true);
            for mut family in self.families(&smaller, &mut Conditions::default(), near.as_deref())? {
                family.formulas.insert(gone, 0.into());
                let filled = |formulas: &[Expr], value: &Scalar| {
                    system.filled(&value.to_expr(), |unknown, _, _| formulas[unknown].clone())
                };
                for divisor in &reduced.divisors {
                    let node = self.node(&filled(&family.formulas, divisor))?;
                    let first = crate::engine::tried(lead(self.cx, &node))?.ok().flatten();
                    is_whole &= first.is_some();
                    family.nonzero.extend(first.map(|first| first.coefficient));
                }
                family.formulas[gone] = filled(&family.formulas, &reduced.value);
                family.formulas[system.slots[other].unknown] = filled(&family.formulas, &sheared);
                found.push(family);
            }
            if is_whole {
                return Ok(Some(found));
            }
            (self.partial, best) = (before, Some(()));
        }
        if best.is_some() {
            self.may_lack("elimination cannot set them all apart");
        }
        Ok(None)
    }
}
