//! The series of an inverse function, and the directions in which it holds.

use branchwise_branch::Variable;
use branchwise_expr::{Comparator, Expr};
use branchwise_functions::prelude::*;
use branchwise_functions::{Primitive, formula};
use branchwise_kernel::Result;
use branchwise_scalar::{Exponent, Scalar};
use itertools::Itertools;

use super::series;
use crate::answer::SeriesValue;
use crate::engine::{SeriesByDirection, on_regions};
use crate::request::{Extent, Fault, Over, Request};
use crate::rules::{Germ, problem_of};
use crate::scale::plain;

/// The least and greatest argument of t, over pi, on the arc round a ray where the series is the same as on it.
fn sheet(stored: &Expr, order: Exponent, over: Over, facts: &[Expr], angle: &Scalar) -> Result<[Scalar; 2], Fault> {
    let (problem, mut atlas) = problem_of(stored, over, facts)?;

    let solved = on_regions(&problem, &mut atlas, |cx| plain(cx, &problem.function, order))?;
    let ray = atlas.insert(vec![branchwise_branch::Edge::ray(angle.clone())])?[0] as usize;
    let mut found = vec![Vec::new(); atlas.cell_count()];
    for solved in &solved {
        let variables = solved.value.scalars().flat_map(Variable::all_in).unique().collect_vec();
        for world in atlas.worlds(&solved.region, &variables)? {
            found[world.cell]
                .push(solved.value.map(|_, coefficient| Ok(atlas.evaluate(coefficient, [&world])?.remove(0)))?);
        }
    }
    let is_same =
        |cell: &usize| !found[*cell].is_empty() && found[*cell].iter().all(|ours| found[ray].first() == Some(ours));
    let first = (0..ray).rev().take_while(is_same).last().unwrap_or(ray);
    let last = (ray + 1..found.len()).take_while(is_same).last().unwrap_or(ray);
    Ok([atlas.span(first).0.clone(), atlas.span(last).1.clone()])
}

impl SeriesValue {
    /// The series of the inverse function, in the same variable, about the limit of this series.
    pub fn revert(&self, facts: &[Expr]) -> Result<Self, Fault> {
        let (stored, variable, over) = (self.operand(), &self.request.variable, self.request.directions());
        let ray = match &over {
            Over::Complex | Over::Real => Over::Right,
            Over::Sector(from, to) => {
                let is_wrapped = branchwise_scalar::Reader::default().read(&(to - from))?.constant_sign()?.is_lt();
                Over::Ray((from + to) / Expr::from(2) + if is_wrapped { formula("pi") } else { 0.into() })
            }
            ray => ray.clone(),
        };
        let germ = Germ::of(&stored, ray.clone(), facts, None)?;
        let node = |ray: &Over, arc: Vec<Expr>| {
            Primitive::Inverse.call(vec![stored.clone(), Expr::list(ray.written()), Expr::list(arc)])
        };
        let known = Exponent::from_rational(&self.order())?;
        let by_direction = SeriesByDirection::new(&problem_of(&stored, self.request.over.clone(), facts)?.0, known)?;
        let is_single_valued = by_direction.single_valued()?.is_some_and(|found| found.1.is_true());
        let is_one_to_one = is_single_valued && germ.power == Exponent::ONE;
        let (mut image, mut notes) = (Over::Complex, Vec::new());
        let mut function = node(&ray, vec![0.into(), 0.into()]);
        match (&over, germ.image()?) {
            (Over::Complex, _) if is_single_valued => function = node(&ray, Vec::new()),
            (Over::Complex | Over::Sector(..), _) => {
                let ends = sheet(&stored, known, over.clone(), facts, &germ.angle)?;
                function = node(&ray, ends.map(|end| (end - &germ.angle).scale(&germ.power.into()).to_expr()).into());
            }
            (_, Some(angle)) => {
                let angle = if germ.limit.is_some() || angle.is_one() { angle } else { -angle };
                image = Over::read(&[(angle * Scalar::pi()).to_expr()]);
            }
            _ => {}
        }
        let mut order = (germ.known + germ.sign()).over(germ.power);
        if over == Over::Real {
            let left = Germ::of(&stored, Over::Left, facts, None)?;
            let is_opposite = left.limit == germ.limit
                && left.image()?.zip(germ.image()?).is_some_and(|(left, right)| {
                    matches!((left.as_integer(), right.as_integer()), (Some(0), Some(1)) | (Some(1), Some(0)))
                });
            if is_opposite {
                let side = if image == Over::Right { Comparator::Greater } else { Comparator::Less };
                let condition = Expr::symbol(variable).compare(side, &germ.limit.clone().unwrap_or_default().to_expr());
                let other = node(&Over::Left, vec![0.into(), 0.into()]);
                function = Expr::piecewise(vec![(function, condition), (other, Expr::truth(true))]);
                (image, order) = (Over::Real, order.min((left.known + left.sign()).over(left.power)));
            } else if !is_one_to_one {
                notes.push("This inverts the series on the right of its point; over=left gives the other side.".into());
            }
        }
        if over == Over::Complex && is_single_valued && !is_one_to_one {
            let count = germ.power;
            notes.push(format!(
                "This is one of {count} branches, which differ in the root of degree {count} that they take."
            ));
        }
        let point = match (&germ.limit, &image) {
            (Some(limit), _) => limit.to_expr(),
            (None, Over::Right) => formula("oo"),
            (None, Over::Left) => formula("-oo"),
            (None, _) => formula("zoo"),
        };
        if image != over
            && germ.limit.is_some()
            && let Over::Right | Over::Left | Over::Ray(_) = image
        {
            let angle = (Expr::symbol(variable) - &point).apply("arg");
            notes.push(format!("The inverse holds along {angle} = {}.", image.written()[0]));
        }
        let request = Request::new(function, variable, point, Extent::Order(order.into()));
        let real_branch = self.request.real_branch;
        let mut inverse = series(&Request { over: image, facts: facts.to_vec(), real_branch, ..request })?;
        inverse.notes.extend(notes);
        Ok(inverse)
    }
}
