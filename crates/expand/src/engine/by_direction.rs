//! A series with no corrections, for each cell and each value of the corrections that parameters decide.

use branchwise_branch::{Atlas, Conditions, Variable, World};
use branchwise_expr::Expr;
use branchwise_kernel::{Error, Result};
use branchwise_scalar::{Exponent, Scalar, Traits};
use branchwise_series::Series;
use itertools::Itertools;

use super::{Driver, Problem, on_regions};
use crate::answer::{Summand, Value};
use crate::request::Fault;

pub(crate) struct SeriesByDirection {
    pub atlas: Atlas,
    /// The cells run fastest.
    worlds: Vec<World>,
    values: Vec<Value>,
    pub nonzero: Vec<Scalar>,
    pub notes: Vec<String>,
}

fn is_same(ours: &Value, theirs: &Value) -> bool {
    let is_among = |a: &Summand| theirs.0.iter().any(|b| a.growth == b.growth && a.series.terms() == b.series.terms());
    ours.0.len() == theirs.0.len() && ours.0.iter().all(is_among)
}

impl SeriesByDirection {
    pub fn new(problem: &Problem, order: Exponent) -> Result<Self, Fault> {
        let mut atlas = problem.blank_atlas()?;
        let solved = on_regions(problem, &mut atlas, |cx| cx.expand(&problem.function, order))?;
        let own = solved.iter().flat_map(|solved| &solved.value.0).flat_map(|part| part.series.scalars());
        let variables =
            own.flat_map(Variable::all_in).chain(solved.iter().flat_map(|solved| solved.region.variables()));
        let variables = variables.unique().collect_vec();
        let (worlds, mut values) = (atlas.worlds(&Default::default(), &variables)?, Vec::<Value>::new());
        for world in &worlds {
            if let (Some(last), []) = (values.last(), &variables[..]) {
                values.push(last.clone());
                continue;
            }
            let owner = solved.iter().find(|solved| atlas.contains(&solved.region, world));
            let fixed = |part: &Summand| {
                let series = part.series.truncated(order).map(|_, it| atlas.evaluate(it, [world])?.remove(0).tidy())?;
                Ok::<_, Error>(Summand { growth: part.growth.clone(), series })
            };
            values.push(Value(owner.iter().flat_map(|owner| &owner.value.0).map(fixed).try_collect()?));
        }
        let nonzero = solved.iter().flat_map(|solved| solved.findings.nonzero.clone()).collect();
        let notes = solved.iter().flat_map(|solved| solved.findings.notes.clone()).unique().collect();
        Ok(Self { atlas, worlds, values, nonzero, notes })
    }

    fn describe(&self, is_meant: impl Fn(usize) -> bool) -> Result<Expr> {
        if (0..self.worlds.len()).all(&is_meant) {
            return Ok(Expr::truth(true));
        }
        Conditions::new(&self.atlas, self.worlds.clone(), false, None)?.describe(|index| Some(is_meant(index)))
    }

    /// The series along the positive axis, and the condition under which it holds.
    pub fn principal(&self) -> Result<(&Value, Expr)> {
        self.case_of(self.nearest(0.0))
    }

    /// Each distinct series with its condition: first that of the direction nearest to an angle, in units of pi.
    pub fn cases_from(&self, angle: f64) -> Result<Vec<(&Value, Expr)>> {
        let mut places = vec![self.nearest(angle)];
        for place in 0..self.values.len() {
            places.extend(
                places.iter().all(|known| !is_same(&self.values[*known], &self.values[place])).then_some(place),
            );
        }
        places.into_iter().map(|place| self.case_of(place)).collect()
    }

    fn nearest(&self, angle: f64) -> usize {
        let gap = |world: &World| {
            let (from, to) = self.atlas.span(world.cell);
            let gap = (from.rough() - angle).max(angle - to.rough()).max(0.0);
            ((gap * 1e9) as u64, self.atlas.ray(world.cell).is_none(), world.distance())
        };
        self.worlds.iter().position_min_by_key(|world| gap(world)).unwrap_or(0)
    }

    fn case_of(&self, chosen: usize) -> Result<(&Value, Expr)> {
        Ok((&self.values[chosen], self.describe(|index| is_same(&self.values[index], &self.values[chosen]))?))
    }

    /// The one series in whole powers that holds in all directions, if there is one, and what it needs of parameters.
    pub fn single_valued(&self) -> Result<Option<(&Value, Expr)>> {
        let (value, _) = self.principal()?;
        let cells = self.atlas.cells(&Default::default())?.len();
        let holds = self.values.chunks(cells).map(|all| all.iter().all(|it| is_same(it, value))).collect_vec();
        let is_whole = |series: &Series| {
            !series.has(Traits::SLOW) && series.terms().iter().all(|term| term.0.to_integer().is_some())
        };
        if !holds.contains(&true) || !value.0.iter().all(|part| is_whole(&part.growth) && is_whole(&part.series)) {
            return Ok(None);
        }
        let condition = self.describe(|index| holds[index / cells])?;
        let is_fixed = condition.subexpressions().all(|part| *part != self.atlas.frame.variable);
        Ok(is_fixed.then_some((value, condition)))
    }
}
