//! The series of all regions as one answer, in its shortest form.

use std::collections::{BTreeMap, BTreeSet};

use branchwise_branch::{Approach, Atlas, Conditions, Folded, Leaf, Names, TELLING_TERMS, Variable, fold};
use branchwise_expr::{Comparator, Expr};
use branchwise_functions::prelude::*;
use branchwise_kernel::{ErrorKind, Result, attempt, parallel};
use branchwise_scalar::{Domain, Exponent, Reader, Role, Scalar, Symbol, Traits};
use branchwise_series::Series;
use itertools::Itertools;

use super::layout::{Factor, Layout};
use super::placeholders::{Placeholders, SUMS};
use super::{CaseTerms, GroupedLog, Solved, has_operation, turns, without_remainders};
use crate::request::{Form, Over, Request};

/// Past this many combinations of the variables that no cell settles, leaves are not folded together.
const MOST_JOINT_CHOICES: f64 = 100.0;
/// Nor past this many terms in fractions, whose differences are slow to find and long to write.
const MOST_JOINT_FRACTION_TERMS: usize = 300;
/// Grouping the logarithms of longer coefficients takes far longer than the series, so it is done only on request.
const MOST_REGROUPED_TERMS: usize = 100;

/// A series that holds where a condition does.
pub(crate) struct Piece {
    pub condition: Expr,
    pub folded: Folded,
}

/// The answer for one case of the parameters.
pub(crate) struct Presented {
    pub layout: Layout,
    pub pieces: Vec<Piece>,
    /// The value at the point itself, where the pieces do not give it.
    pub at_point: Option<Expr>,
    /// Whether the first factor outweighs the others by every power, in all directions.
    pub first_outweighs: bool,
}

pub(crate) fn present(case: &CaseTerms, order: Exponent) -> Result<Presented> {
    let (atlas, solved) = (&*case.atlas, case.in_real_roots.as_ref().unwrap_or(&case.regions));
    let placeholders = Placeholders::new(solved.iter().flat_map(|solved| &solved.findings.abbreviations));
    let mut layout =
        Layout { frame: atlas.frame.clone(), order, factors: Vec::new(), placeholders: placeholders.count() };
    let mut leaves = Vec::new();
    for Solved { region, value, .. } in solved {
        let mut terms = Vec::new();
        for part in &value.0 {
            let part = placeholders.put_in(part)?;
            let index = layout.admit(&part);
            let shown = part.series.terms().iter().take_while(|term| term.0 < order);
            let tidied = parallel::map(shown, |(exponent, coefficient)| Ok(((index, *exponent), coefficient.tidy()?)))?;
            terms.extend(tidied.into_iter().filter(|term| !term.1.is_plainly_zero()));
        }
        leaves.push(Leaf { region: region.clone(), terms: terms.into_iter().collect() });
    }
    let sums = placeholders.sums(&leaves.iter().map(|leaf| &leaf.terms).collect_vec());
    leaves.iter_mut().zip(sums).for_each(|(leaf, sums)| leaf.terms.extend(sums));
    if layout.factors.is_empty() {
        layout.factors.push(Factor { growth: Series::default(), remainder: None });
    }
    for part in &case.unknown_logs {
        if layout.factors.iter().any(|factor| factor.growth == part.growth && factor.remainder.is_some()) {
            layout.admit(part);
        }
    }
    let presenter = Presenter { case, atlas, layout: &layout };
    let mut pieces = presenter.shortest(&leaves, None)?;
    let count = |pieces: &[Piece]| pieces.iter().map(|piece| 1 + piece.folded.corrections.len()).sum::<usize>();
    let is_short = |term: &Scalar| !term.has(Traits::WINDING) || term.term_count() <= MOST_REGROUPED_TERMS;
    let may_gain = count(&pieces) > 1 && leaves.iter().all(|leaf| leaf.terms.values().all(is_short));
    if (case.request.form.is_some() || may_gain) && solved.iter().any(|solved| !solved.findings.logs.is_empty()) {
        let grouped =
            leaves.iter().zip(solved).map(|(leaf, solved)| presenter.with_grouped_logs(leaf, &solved.findings.logs));
        let grouped: Vec<_> = grouped.try_collect()?;
        let other = presenter.shortest(&grouped, None)?;
        // A logarithm of its own in each region would hide that their series differ by a factor.
        let logs = |leaf: &Leaf| {
            let symbols = leaf.terms.values().flat_map(Scalar::symbols);
            symbols.filter(|symbol| symbol.role == Role::Slow).collect::<BTreeSet<_>>()
        };
        let is_even = pieces.len() > 1 || grouped.iter().map(logs).all_equal();
        if case.request.form.is_some() || (is_even && count(&other) <= count(&pieces)) {
            (leaves, pieces) = (grouped, other);
        }
    }
    if count(&pieces) > 1
        && let Some(real) = presenter.with_real_log(&leaves)?
    {
        leaves = vec![real];
        pieces = presenter.shortest(&leaves, None)?;
    }
    let mut at_point = None;
    match presenter.value_at_point() {
        Ok(Some(value)) if !presenter.gives_at_point(&pieces, &value)? => {
            match presenter.shortest(&leaves, Some(&value)) {
                Ok(other) if presenter.gives_at_point(&other, &value)? => pieces = other,
                _ => at_point = Some(value.to_expr()),
            }
        }
        Err(error) if error.is_fatal() => return Err(error),
        // A value that cannot be worked out is given as it stands.
        Err(error) if error.kind != ErrorKind::Undefined => {
            let Request { function, variable, point, .. } = &*case.request;
            at_point = Some(without_remainders(function).substitute(&[(variable, point.clone())]));
        }
        _ => {}
    }
    let first_outweighs = solved.iter().all(|solved| {
        !solved.findings.has_rivals && solved.value.0.first().is_none_or(|part| part.growth == layout.factors[0].growth)
    });
    Ok(Presented { layout, pieces, at_point, first_outweighs })
}

/// The leaves with only the first terms of each factor, if they have many more.
fn first_terms(leaves: &[Leaf]) -> Option<Vec<Leaf>> {
    let exponents = leaves.iter().flat_map(|leaf| leaf.terms.keys()).filter(|key| key.0 != SUMS).map(|key| key.1);
    let exponents = exponents.sorted().dedup().collect_vec();
    let head = |leaf: &Leaf| {
        let terms = leaf.terms.iter().filter(|term| term.0.0 == SUMS || term.0.1 < exponents[TELLING_TERMS]);
        Leaf { region: leaf.region.clone(), terms: terms.map(|(key, term)| (*key, term.clone())).collect() }
    };
    (exponents.len() > 2 * TELLING_TERMS).then(|| leaves.iter().map(head).collect())
}

struct Presenter<'a> {
    case: &'a CaseTerms,
    atlas: &'a Atlas,
    layout: &'a Layout,
}

impl Presenter<'_> {
    /// The leaves folded into one series, or listed as cases if that is shorter. Given the value at the
    /// point, the conditions put the point with a direction in which the series has that constant term.
    fn shortest(&self, leaves: &[Leaf], at_point: Option<&Scalar>) -> Result<Vec<Piece>> {
        let always = |folded| Ok(vec![Piece { condition: Expr::truth(true), folded }]);
        let variables: Vec<Variable> = leaves.iter().flat_map(Leaf::variables).collect();
        if let ([leaf], []) = (leaves, &variables[..]) {
            return always(Folded { common: leaf.terms.clone(), ..Folded::default() });
        }
        let fractions = leaves.iter().flat_map(|leaf| leaf.terms.values()).filter(|term| !term.is_polynomial());
        let is_large = fractions.map(Scalar::term_count).sum::<usize>() > MOST_JOINT_FRACTION_TERMS
            || self.atlas.choice_count(&Default::default(), &variables) > MOST_JOINT_CHOICES;
        if leaves.len() > 1 && is_large {
            return leaves.iter().map(|leaf| self.alone(leaf)).collect();
        }
        let worlds = self.atlas.worlds(&Default::default(), &variables)?;
        let owners: Vec<_> = worlds
            .iter()
            .map(|world| leaves.iter().position(|leaf| self.atlas.contains(&leaf.region, world)))
            .collect();
        let mut twin = None;
        for (index, (world, owner)) in worlds.iter().zip(&owners).enumerate() {
            if let (Some(value), Some(owner), None) = (at_point, owner, twin) {
                let constant = leaves[*owner].terms.get(&(0, Exponent::ZERO)).cloned().unwrap_or_default();
                twin = (&self.atlas.evaluate(&constant, [world])?[0] - value).is_zero_if_decided()?.then_some(index);
            }
        }
        let mut reader = self.reader_at_point()?;
        let mut truth = |condition: &Expr| reader.holds(condition).ok().flatten();
        let point = twin.map(|twin| (twin, &mut truth as &mut dyn FnMut(&Expr) -> Option<bool>));
        let conditions = Conditions::new(self.atlas, worlds, self.case.request.explicit_edges, point)?;
        let together = |leaves: &[Leaf]| self.fold(&leaves.iter().collect_vec(), &conditions);
        if leaves.len() == 1 {
            return always(together(leaves)?);
        }
        // The first terms of long series settle which form is shorter, for a small part of the cost.
        let heads = first_terms(leaves);
        let joint = together(heads.as_deref().unwrap_or(leaves))?;
        // One series with a factor and a summand reads better than two whole ones, and is worth some length.
        let has_factor = joint.corrections.iter().any(|correction| correction.name.starts_with('L'));
        let thirds = if has_factor && joint.corrections.len() <= 2 && self.atlas.frame.approach == Approach::Complex {
            2
        } else {
            3
        };
        if !joint.corrections.is_empty()
            && let Some(cases) = self.apart(
                heads.as_deref().unwrap_or(leaves),
                &conditions,
                self.layout.text_length(&joint) * thirds / 3,
            )?
            && let Some(cases) =
                if heads.is_some() { self.apart(leaves, &conditions, usize::MAX)? } else { Some(cases) }
        {
            return Ok(cases);
        }
        always(if heads.is_some() { together(leaves)? } else { joint })
    }

    /// The leaves as cases, if their conditions can be written and their text is shorter than the limit.
    fn apart(&self, leaves: &[Leaf], conditions: &Conditions, limit: usize) -> Result<Option<Vec<Piece>>> {
        let mut classes: Vec<Vec<&Leaf>> = Vec::new();
        for leaf in leaves {
            match classes.iter_mut().find(|class| class[0].terms == leaf.terms) {
                Some(class) => class.push(leaf),
                None => classes.push(vec![leaf]),
            }
        }
        let (mut apart, mut length) = (Vec::new(), 0);
        for class in &classes {
            let is_inside = |index: usize| {
                Some(class.iter().any(|leaf| self.atlas.contains(&leaf.region, &conditions.worlds()[index])))
            };
            let Some(condition) = attempt(conditions.describe(is_inside))? else { return Ok(None) };
            let folded = self.fold(class, conditions)?;
            length += condition.text_length() + self.layout.text_length(&folded);
            if length >= limit {
                return Ok(None);
            }
            apart.push(Piece { condition, folded });
        }
        Ok(Some(apart))
    }

    /// One leaf as a case, with no regard to the others.
    fn alone(&self, leaf: &Leaf) -> Result<Piece> {
        let explicit = self.case.request.explicit_edges;
        let worlds = self.atlas.worlds(&leaf.region, &leaf.variables().collect_vec())?;
        let folded = self.fold(&[leaf], &Conditions::new(self.atlas, worlds, explicit, None)?)?;
        Ok(Piece { condition: self.atlas.describe_by_splits(&leaf.region, explicit)?, folded })
    }

    fn fold(&self, leaves: &[&Leaf], conditions: &Conditions) -> Result<Folded> {
        let request = &self.case.request;
        let symbols = request.function.symbols().into_iter().chain(request.point.symbols());
        let taken: BTreeSet<_> = symbols.chain([&*request.variable]).map(str::to_owned).collect();
        let angle = match request.form {
            Some(Form::Phi) => "Phi",
            Some(Form::Psi) => "Psi",
            _ => "Omega",
        };
        fold(self.atlas, leaves, conditions, &Names { angle, taken: &taken })
    }

    /// The leaf with log(c*t^a) in place of its parts.
    fn with_grouped_logs(&self, leaf: &Leaf, logs: &[GroupedLog]) -> Result<Leaf> {
        let (mut leaf, frame) = (leaf.clone(), &self.atlas.frame);
        let mut is_slow_free = self.case.request.form.is_some();
        for GroupedLog { coefficient, exponent, winding } in logs {
            let shown = frame.monomial(&coefficient.to_expr(), *exponent).apply("log");
            let gap = Scalar::from(Symbol::new(Role::Slow, shown.clone(), Domain::default())) - coefficient.log()?;
            let (symbol, value) = match Variable::all_in(winding).first() {
                Some(variable) => {
                    (variable.symbol(), (gap - frame.log.scale(&(*exponent).into())).div(&turns(&1.into()))?)
                }
                None if shown != frame.slow.shown
                    && !coefficient.has(Traits::SLOW)
                    && std::mem::take(&mut is_slow_free) =>
                {
                    (frame.slow.clone(), frame.slow_for(&(gap - turns(winding)).div(&(*exponent).into())?))
                }
                None => continue,
            };
            let unknown = Scalar::from(symbol.clone());
            let is_touched = |term: &Scalar| term.has(unknown.traits() & Traits::VARIABLE);
            if leaf.terms.values().all(|term| !is_touched(term) || term.coefficients_in(&unknown).is_some()) {
                for term in leaf.terms.values_mut().filter(|term| is_touched(term)) {
                    *term = term.substitute(&|other| (*other == symbol).then(|| value.clone()))?.tidy()?;
                }
                leaf.terms.retain(|_, term| !term.is_plainly_zero());
            }
        }
        Ok(leaf)
    }

    /// The leaves as one in log(abs(t)), if odd roots are real and the terms are then the same on both sides.
    fn with_real_log(&self, leaves: &[Leaf]) -> Result<Option<Leaf>> {
        let (request, frame) = (&self.case.request, &self.atlas.frame);
        if !request.real_branch || request.form.is_some() || frame.approach != Approach::Real {
            return Ok(None);
        }
        let log = Scalar::from(Symbol::new(Role::Slow, frame.base.apply("abs").apply("log"), Domain::real()));
        let mut sides = Vec::new();
        for leaf in leaves {
            for world in self.atlas.worlds(&leaf.region, &leaf.variables().collect_vec())? {
                let whole = &log + turns(&i64::from(world.cell == self.atlas.cell_count() - 1).into()).half();
                let mut terms = leaf.terms.clone();
                for term in terms.values_mut() {
                    let value = self.atlas.evaluate(term, [&world])?.remove(0);
                    *term = value.substitute(&|symbol| (*symbol == frame.slow).then(|| whole.clone()))?.tidy()?;
                }
                terms.retain(|_, term| !term.is_plainly_zero());
                sides.push(terms);
            }
        }
        Ok(sides.into_iter().all_equal_value().ok().map(|terms| Leaf { region: Default::default(), terms }))
    }

    fn reader_at_point(&self) -> Result<Reader> {
        let mut reader = self.case.request.reader()?;
        reader.bind(self.atlas.frame.variable.clone(), self.case.centre.clone().unwrap_or_default());
        Ok(reader)
    }

    /// The value of the function at the point, if the answer must give it.
    fn value_at_point(&self) -> Result<Option<Scalar>> {
        let is_included = matches!(self.case.request.over, Over::Complex | Over::Real) && self.case.centre.is_some();
        let is_plain = matches!(&self.layout.factors[..], [only] if only.growth.is_exact_zero());
        if !is_included
            || !is_plain
            || has_operation(&self.case.request.function)
            || !self.layout.order.is_positive()
            || self.atlas.frame.approach == Approach::Positive
        {
            return Ok(None);
        }
        let mut reader = self.reader_at_point()?;
        let value = reader.read(&without_remainders(&self.case.request.function))?;
        (!reader.is_vacuous()?).then(|| value.tidy()).transpose()
    }

    fn gives_at_point(&self, pieces: &[Piece], value: &Scalar) -> Result<bool> {
        let mut reader = self.reader_at_point()?;
        let truths: Vec<_> = pieces.iter().map(|piece| reader.holds(&piece.condition)).collect();
        let Ok((piece, Ok(Some(true)))) =
            pieces.iter().zip(truths).filter(|pair| pair.1 != Ok(Some(false))).exactly_one()
        else {
            return Ok(false);
        };
        let (constant, mut values) = (piece.folded.coefficient(&(0, Exponent::ZERO)), BTreeMap::new());
        for symbol in constant.symbols() {
            let definition = piece.folded.corrections.iter().find(|correction| correction.name == symbol.name());
            let expr =
                definition.filter(|_| symbol.role == Role::Named).map_or(&symbol.shown, |correction| &correction.value);
            let Some(at_point) = attempt(reader.read(expr))? else { return Ok(false) };
            values.insert(symbol, at_point);
        }
        let constant = attempt(constant.substitute(&|symbol| values.get(symbol).cloned()))?;
        constant.map_or(Ok(false), |constant| (constant - value).is_zero_if_decided())
    }
}

impl Presented {
    /// The condition that the variable is at the point.
    pub fn point_condition(&self) -> Expr {
        let frame = &self.layout.frame;
        frame.variable.compare(Comparator::Equal, frame.centre.as_ref().unwrap_or(&0.into()))
    }
}
