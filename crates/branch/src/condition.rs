//! The shortest condition that picks out a set of worlds.

use std::collections::HashMap;

use branchwise_expr::{Comparator, Expr, Kind};
use branchwise_functions::prelude::*;
use branchwise_functions::{Primitive, formula};
use branchwise_kernel::{Error, Result, budget};
use branchwise_scalar::{Exponent, Role, Scalar, Symbol};
use fixedbitset::FixedBitSet;
use itertools::Itertools;

use crate::atlas::{Test, Values};
use crate::{Approach, Atlas, Region, Variable, World};

/// With more literals than this, pairs of them are not tried one by one.
const MOST_PAIRED: usize = 160;
/// The terms of an explicit edge, relative to its first.
const EDGE_DEPTH: Exponent = Exponent::whole(4);

pub(crate) fn is_weak(condition: &Expr) -> bool {
    let is_weak =
        |part: &Expr| matches!(part.kind(), Kind::Relation(Comparator::LessOrEqual | Comparator::GreaterOrEqual, ..));
    condition.subexpressions().any(is_weak)
}

/// `arg(I*u) > 0` as `-pi/2 < arg(u) <= pi/2`, and `arg(I*u) = pi` as `arg(u) = pi/2`. That holds in every direction.
fn without_quarter_turn(condition: &Expr) -> Option<Expr> {
    let Kind::Relation(comparator, angle, level) = condition.kind() else { return None };
    let operand = angle.arguments_of(Primitive::Arg)?.first()?;
    let turned_back = |term: Expr| {
        let Kind::Product(factors) = term.kind() else { return (term == formula("I")).then(|| 1.into()) };
        let (units, rest): (Vec<_>, Vec<_>) = factors.iter().cloned().partition(|factor| *factor == formula("I"));
        (units.len() == 1).then(|| Expr::product(rest))
    };
    let angle = Expr::sum(operand.summands().map(turned_back).collect::<Option<Vec<_>>>()?).apply("arg");
    let [down, up] = [-1, 1].map(|sign| Scalar::pi().half().scale(&sign.into()).to_expr());
    match comparator {
        Comparator::Greater if level.as_integer() == Some(0) => {
            Some(Expr::and([down.compare(Comparator::Less, &angle), angle.compare(Comparator::LessOrEqual, &up)]))
        }
        Comparator::Equal if *level == formula("pi") => Some(angle.compare(Comparator::Equal, &up)),
        _ => None,
    }
}

/// Conditions that all hold. In a world that is in neither set, their truth is not known.
#[derive(Clone)]
struct Clause {
    literals: Vec<Expr>,
    holds: FixedBitSet,
    fails: FixedBitSet,
    cost: usize,
}

impl Clause {
    fn and(&self, other: &Self) -> Self {
        let side = |clause: &Self| clause.literals.last().and_then(|literal| literal.kind().children().next().cloned());
        // Two bounds on one quantity are written as a chain, which names it once.
        let saved =
            side(self).filter(|ours| Some(ours) == side(other).as_ref()).map_or(0, |shared| shared.text_length() + 5);
        Self {
            literals: [&self.literals[..], &other.literals].concat(),
            holds: &self.holds & &other.holds,
            fails: &self.fails | &other.fails,
            cost: self.cost + other.cost + 5 - saved,
        }
    }

    fn to_expr(&self) -> Expr {
        use Comparator::*;
        let mut literals = self.literals.clone();
        for (lower, upper) in (0..literals.len()).cartesian_product(0..literals.len()) {
            if let (
                Kind::Relation(above @ (Greater | GreaterOrEqual), quantity, bound),
                Kind::Relation(Less | LessOrEqual, same, top),
            ) = (literals[lower].kind(), literals[upper].kind())
                && quantity == same
            {
                let chain = [
                    bound.compare(if *above == Greater { Less } else { LessOrEqual }, quantity),
                    literals[upper].clone(),
                ];
                let both = if bound == top { quantity.compare(Equal, bound) } else { Expr::and(chain) };
                (literals[lower], literals[upper]) = (both, Expr::truth(true));
            }
        }
        Expr::and(literals)
    }
}

/// The conditions that are on offer, with their truth in a list of worlds.
pub struct Conditions {
    pub(crate) worlds: Vec<World>,
    /// The world that stands for the point itself, if one does.
    pub(crate) point: Option<usize>,
    literals: Vec<Clause>,
}

/// The truth of a condition at the point itself, where it has one.
pub type AtPoint<'a> = &'a mut dyn FnMut(&Expr) -> Option<bool>;

impl Conditions {
    /// With `explicit`, a curved edge is given as arg(t) in terms of abs(t). With `point`, the point itself
    /// goes with the given world.
    pub fn new(
        atlas: &Atlas,
        mut worlds: Vec<World>,
        explicit: bool,
        mut point: Option<(usize, AtPoint)>,
    ) -> Result<Self> {
        let count = worlds.len();
        let mut shortest: HashMap<(FixedBitSet, FixedBitSet), usize> = HashMap::new();
        let mut literals: Vec<Clause> = Vec::new();
        let mut add = |condition: Expr, truth: &dyn Fn(&World) -> Option<bool>| {
            let condition = without_quarter_turn(&condition).unwrap_or(condition);
            let at_point = point.as_mut().map(|point| (point.1)(&condition));
            let truths: Vec<_> = worlds.iter().map(truth).chain(at_point).collect();
            let set = |value: bool| {
                let mut set = FixedBitSet::with_capacity(truths.len());
                set.extend(truths.iter().positions(|truth| *truth == Some(value)));
                set
            };
            let is_strict_only = atlas.frame.approach == Approach::Real;
            for (literal, holds, fails) in
                [(condition.clone(), set(true), set(false)), (condition.negated(), set(false), set(true))]
            {
                if holds.is_clear() || fails.is_clear() {
                    continue;
                }
                let cost = literal.text_length() + usize::from(is_strict_only && is_weak(&literal));
                let clause = Clause { literals: vec![literal], holds, fails, cost };
                match *shortest.entry((clause.holds.clone(), clause.fails.clone())).or_insert(literals.len()) {
                    place if place == literals.len() => literals.push(clause),
                    place if cost < literals[place].cost => literals[place] = clause,
                    _ => {}
                }
            }
            budget::poll()
        };
        // Conditions on parameters are offered first, and so are written first.
        let has_value = |test: &&Test| worlds.iter().any(|world| atlas.value(test.variable, world).is_some());
        let (on_parameters, on_variable): (Vec<_>, Vec<_>) = atlas
            .tests
            .iter()
            .filter(has_value)
            .partition(|test| test.condition.subexpressions().all(|part| *part != atlas.frame.variable));
        let truth =
            |test: &Test, world: &World| atlas.value(test.variable, world).map(|value| test.range.contains(&value));
        for test in on_parameters {
            add(test.condition.clone(), &|world| truth(test, world))?;
        }
        for (condition, cells) in atlas.cell_conditions(explicit)? {
            add(condition, &|world| Some(cells.contains(&world.cell)))?;
        }
        let is_by_cell = explicit || atlas.frame.approach != Approach::Complex;
        for test in on_variable
            .into_iter()
            .filter(|test| !(is_by_cell && matches!(atlas.variables[test.variable.0].values, Values::Chart(_))))
        {
            add(test.condition.clone(), &|world| truth(test, world))?;
        }
        worlds.extend(point.as_ref().map(|point| worlds[point.0].clone()));
        Ok(Self { worlds, point: point.map(|_| count), literals })
    }

    pub fn worlds(&self) -> &[World] {
        &self.worlds
    }

    /// A condition that holds in the worlds for which `wanted` says true, and fails where it says false.
    pub fn describe(&self, wanted: impl Fn(usize) -> Option<bool>) -> Result<Expr> {
        let set = |value| {
            let mut set = FixedBitSet::with_capacity(self.worlds.len());
            set.extend((0..self.worlds.len()).filter(|index| wanted(*index) == Some(value)));
            set
        };
        let (mut uncovered, excluded) = (set(true), set(false));
        if excluded.is_clear() {
            return Ok(Expr::truth(true));
        }
        let useful: Vec<_> = self
            .literals
            .iter()
            .filter(|literal| !literal.holds.is_disjoint(&uncovered) && !literal.fails.is_disjoint(&excluded))
            .collect();
        let (sound, partial): (Vec<&Clause>, Vec<_>) =
            useful.iter().partition(|literal| excluded.is_subset(&literal.fails));
        let mut clauses: Vec<Clause> = sound.into_iter().cloned().collect();
        if partial.len() <= MOST_PAIRED {
            let is_sound =
                |(a, b): &(&&Clause, &&Clause)| excluded.difference(&a.fails).all(|world| b.fails.contains(world));
            clauses.extend(partial.iter().tuple_combinations().filter(is_sound).map(|(a, b)| a.and(b)));
        }
        let whole = clauses
            .iter()
            .filter(|clause| uncovered.is_subset(&clause.holds))
            .min_by_key(|clause| clause.cost)
            .cloned();
        let mut chosen = Vec::new();
        while let Some(world) = uncovered.minimum() {
            budget::poll()?;
            if !clauses.iter().any(|clause| clause.holds.contains(world)) {
                clauses.push(Self::isolate(world, &useful, &excluded, &uncovered)?);
            }
            let worth =
                |clause: &&Clause| clause.holds.intersection_count(&uncovered) as f64 / (clause.cost + 4) as f64;
            chosen.extend(clauses.iter().rev().max_by(|a, b| worth(a).total_cmp(&worth(b))).cloned());
            chosen.iter().for_each(|clause| uncovered.difference_with(&clause.holds));
        }
        // An early choice may have been made needless by later ones.
        for index in (0..chosen.len()).rev() {
            let others =
                |world| chosen.iter().enumerate().any(|(other, clause)| other != index && clause.holds.contains(world));
            if chosen[index].holds.ones().filter(|world| wanted(*world) == Some(true)).all(others) {
                chosen.remove(index);
            }
        }
        Ok(match whole.filter(|whole| whole.cost <= chosen.iter().map(|clause| clause.cost + 4).sum()) {
            Some(whole) => whole.to_expr(),
            None => Expr::or(chosen.iter().sorted_by_key(|clause| clause.holds.minimum()).map(Clause::to_expr)),
        })
    }

    /// A clause that holds in one world and fails in all the excluded ones.
    fn isolate(world: usize, literals: &[&Clause], excluded: &FixedBitSet, wanted: &FixedBitSet) -> Result<Clause> {
        let (mut left, mut clause) = (excluded.clone(), None::<Clause>);
        loop {
            let candidates =
                literals.iter().filter(|literal| literal.holds.contains(world) && !literal.fails.is_disjoint(&left));
            let best = candidates.max_by_key(|literal| {
                (
                    literal.fails.intersection_count(&left),
                    literal.holds.intersection_count(wanted),
                    usize::MAX - literal.cost,
                )
            });
            let best = best.ok_or_else(|| Error::undecided("no condition tells two regions of directions apart"))?;
            left.difference_with(&best.fails);
            let longer = clause.map_or_else(|| (*best).clone(), |clause| clause.and(best));
            if left.is_clear() {
                return Ok(longer);
            }
            clause = Some(longer);
        }
    }
}

impl Atlas {
    /// A condition for a region, with one part for each split that led to it.
    pub fn describe_by_splits(&self, region: &Region, explicit: bool) -> Result<Expr> {
        let part = |(depth, (variable, value)): (usize, &(Variable, i64))| {
            let worlds = self.worlds(&Region(region.0[..depth].to_vec()), &[*variable])?;
            let conditions = Conditions::new(self, worlds, explicit, None)?;
            conditions.describe(|world| Some(self.value(*variable, &conditions.worlds[world])? == *value))
        };
        Ok(Expr::and(region.0.iter().enumerate().map(part).collect::<Result<Vec<_>>>()?))
    }

    /// The conditions that the cells themselves suggest, each with the cells on which it holds.
    fn cell_conditions(&self, explicit: bool) -> Result<Vec<(Expr, std::ops::Range<usize>)>> {
        use Comparator::*;
        let (frame, end, zero) = (&self.frame, self.cell_count(), Expr::from(0));
        let cell =
            |halves| (0..end).find(|cell| self.ray(*cell) == Some(&Exponent::new(halves, 2).into())).unwrap_or(0);
        let (down, right, up) = (cell(-1), cell(0), cell(1));
        let centre = frame.centre.as_ref().unwrap_or(&zero);
        if frame.approach != Approach::Complex {
            let compared = |comparator| frame.variable.compare(comparator, centre);
            return Ok(vec![(compared(Greater), right..right + 1), (compared(Less), end - 1..end)]);
        }
        // At infinity, z and t have real parts of one sign, and imaginary parts of opposite signs.
        let (offset, below, above) =
            if frame.centre.is_some() { (&frame.base, Less, Greater) } else { (&frame.variable, Greater, Less) };
        let part = |name, comparator| offset.apply(name).compare(comparator, &zero);
        let mut found = vec![
            (part("re", Greater), down + 1..up),
            (part("re", GreaterOrEqual), down..up + 1),
            (part("im", below), 0..right),
            (part("im", above), right + 1..end - 1),
        ];
        let radius =
            Scalar::from(Symbol::new(Role::Slow, frame.base.apply("abs"), branchwise_scalar::Domain::above(0)));
        for (index, edge) in self.edges.iter().enumerate().skip(1) {
            let mut bound = vec![(&edge.angle * Scalar::pi()).to_expr()];
            match &edge.bend {
                Some(bend) if explicit => {
                    for (exponent, coefficient) in edge.offset(bend.first.0 + EDGE_DEPTH)?.terms() {
                        bound.push((coefficient * radius.pow(*exponent)?).to_expr());
                    }
                }
                Some(_) => continue,
                None => {}
            }
            let (bound, cell) = (Expr::sum(bound), 2 * index);
            let compared = |comparator| frame.angle().compare(comparator, &bound);
            found.extend([
                (compared(Equal), cell..cell + 1),
                (compared(Greater), cell + 1..end),
                (compared(Less), 0..cell),
            ]);
        }
        Ok(found)
    }
}
