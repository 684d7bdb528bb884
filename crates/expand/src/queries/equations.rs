//! Series solutions of equations.
//!
//! The search runs along one ray. It finds the *start* of each solution by dominant balance, takes it on until the solver
//! can prove the rest, and fixes its free constants by the conditions. Each unknown is then a function like any other, and
//! is expanded in the directions that were asked for. The invariant is that every family which is listed solves the
//! equations, and that a list which is not proved whole says so.

mod balance;
mod basis;
mod conditions;
mod elimination;
mod residual;
mod scales;
mod search;
mod settle;

use branchwise_expr::{Comparator, Expr};
use branchwise_functions::prelude::*;
use branchwise_functions::{Primitive, formula};
use branchwise_kernel::{Error, Result};
use branchwise_scalar::Scalar;
use itertools::Itertools;

use self::search::{Family, Search};
use super::{asymptotic, series};
use crate::answer::{Branch, Defined, Multiseries, SeriesValue, Start};
use crate::engine::{described, on_regions, tried};
use crate::request::{Fault, Over, Request, is_infinite};
use crate::rules;
use crate::solve::{System, is_principal};

/// A longer condition on thin cusps is left out of a note.
const LONGEST_CONDITION: usize = 40;

pub struct Equations {
    /// Each is zero. An unknown is a call of the unspecified function of its name. One that does not vary is a condition.
    pub equations: Vec<Expr>,
    pub unknowns: Vec<String>,
    /// For each unknown: its limit, `oo`, or its leading terms.
    pub near: Option<Vec<Expr>>,
    /// The variable, point, extent, directions and facts. Its function is not used.
    pub request: Request,
}

/// The series of one unknown.
#[derive(Clone)]
pub enum Unknown {
    Series(SeriesValue),
    Scales(Multiseries),
}

pub struct Solutions {
    /// Each has a series for each unknown.
    pub families: Vec<Vec<Unknown>>,
    /// Why there may be further solutions, if there may.
    pub partial: Option<String>,
}

impl Equations {
    pub fn solve(&self) -> Result<Solutions, Fault> {
        let Request { variable, point, .. } = &self.request;
        let (equations, conditions): (Vec<_>, Vec<_>) = self.equations.iter().cloned().partition(|equation| {
            equation
                .subexpressions()
                .filter_map(|part| System::occurrence(&self.unknowns, part))
                .any(|call| call.2.has_symbol(variable))
        });
        self.require_counts(&equations, &conditions)?;
        let system = System::new(&equations, &self.unknowns, &Expr::symbol(variable))?;
        let ray = match self.request.directions() {
            Over::Complex | Over::Real => Over::Ray(0.into()),
            Over::Sector(from, to) => {
                let is_wrapped = self.request.reader()?.read(&(&to - &from))?.constant_sign()?.is_lt();
                Over::Ray((from + to) / Expr::from(2) + if is_wrapped { formula("pi") } else { 0.into() })
            }
            _ => self.request.over.clone(),
        };
        let (problem, mut atlas) =
            rules::problem(Request { function: Expr::symbol(variable), over: ray, ..self.request.clone() })?;
        let solved =
            on_regions(&problem, &mut atlas, |cx| Search::new(cx).run(&system, &conditions, self.near.as_deref()));
        let (found, mut partial) = solved
            .map_err(|fault| fault.error)?
            .into_iter()
            .exactly_one()
            .map_err(|_| {
                Error::undecided("the start of the solutions depends on the signs of the parameters")
                    .with_help("give them with assume(...)")
            })?
            .value;
        let taken =
            Expr::list(self.equations.iter().chain(self.near.iter().flatten()).chain([point]).cloned().collect());
        let (mut families, mut failure) = (Vec::new(), None);
        for family in found {
            match self.expanded(&equations, family.named(&taken)) {
                Ok(series) => families.extend(series),
                Err(fault) if fault.error.is_fatal() => return Err(fault),
                Err(fault) => {
                    partial.get_or_insert_with(|| format!("one could not be expanded, as {}", fault.error.message));
                    failure = Some(fault.error);
                }
            }
        }
        if families.is_empty() {
            let elsewhere = || {
                Error::undefined("no solution has this start, when roots and logarithms take their principal values")
            };
            return Err(failure.unwrap_or_else(elsewhere).into());
        }
        Ok(Solutions { families, partial })
    }

    fn require_counts(&self, equations: &[Expr], conditions: &[Expr]) -> Result<()> {
        let has = |all: &[Expr], unknown: Option<usize>| {
            let mut calls =
                all.iter().flat_map(Expr::subexpressions).filter_map(|part| System::occurrence(&self.unknowns, part));
            calls.any(|call| unknown.is_none_or(|unknown| call.0 == unknown))
        };
        let (count, wanted) = (equations.len(), self.unknowns.len());
        let message = if let Some(idle) = conditions.iter().find(|it| !has(std::slice::from_ref(it), None)) {
            format!("the equation {} = 0 holds no unknown", idle.brief())
        } else if let Some(mixed) = conditions.iter().find(|it| it.has_symbol(&self.request.variable)) {
            format!("the condition {} = 0 holds the variable", mixed.brief())
        } else if let Some(missing) = (0..wanted).find(|unknown| !has(equations, Some(*unknown))) {
            format!("{} is in no equation", self.unknowns[missing])
        } else if count != wanted {
            format!("there must be one equation for each unknown, besides conditions; here are {count} for {wanted}")
        } else if self.near.as_ref().is_some_and(|near| near.len() != wanted) {
            "near must give one start for each unknown".to_owned()
        } else {
            return Ok(());
        };
        Err(Error::invalid(message))
    }

    /// The series of a family in the directions that were asked for, or else along the ray of the search.
    fn expanded(&self, equations: &[Expr], family: Family<Expr>) -> Result<Option<Vec<Unknown>>, Fault> {
        let is_wide = matches!(self.request.directions(), Over::Complex | Over::Real);
        let is_on_scales = family.branches().any(|branch| matches!(branch.1.start, Start::Scales { .. }));
        if !(is_wide && is_on_scales) {
            match self.in_directions(equations, &family, self.request.over.clone(), is_on_scales) {
                Err(fault) if is_wide && !fault.error.is_fatal() => {}
                outcome => return outcome,
            }
        }
        let Request { variable, point, .. } = &self.request;
        let side = Expr::symbol(variable)
            .compare(Comparator::Greater, &if is_infinite(point) { 0.into() } else { point.clone() });
        let notes =
            [family.notes.clone(), vec![format!("This solution holds for {side}; over= asks for other directions.")]]
                .concat();
        self.in_directions(equations, &Family { notes, ..family }, Over::Right, is_on_scales)
    }

    fn in_directions(
        &self,
        equations: &[Expr],
        family: &Family<Expr>,
        over: Over,
        is_on_scales: bool,
    ) -> Result<Option<Vec<Unknown>>, Fault> {
        let apart = family.nonzero.iter().map(|divisor| divisor.compare(Comparator::NotEqual, &0.into())).collect_vec();
        let request =
            Request { over, facts: [self.request.facts.clone(), apart.clone()].concat(), ..self.request.clone() };
        let mut notes = family.notes.clone();
        for (written, _) in family
            .branches()
            .filter(|branch| !is_on_scales && has_cuts(&branch.1))
            .unique_by(|it| it.1.equations.clone())
        {
            let (problem, mut atlas) = rules::problem(Request { function: written.clone(), ..request.clone() })?;
            let solved = on_regions(&problem, &mut atlas, |cx| Ok(tried(is_principal(cx, &written))?.ok()))?;
            for (holds, condition) in described(&atlas, &solved, |holds| Some(*holds))? {
                let mut spans = Vec::new();
                for region in solved.iter().filter(|region| region.value == holds) {
                    spans.extend(atlas.cells(&region.region)?.into_iter().map(|cell| atlas.span(cell)));
                }
                let turn = |span: &(&Scalar, &Scalar)| {
                    let angle = if is_infinite(&request.point) { -span.0 } else { span.0.clone() };
                    (if angle.as_integer() == Some(-1) { Scalar::pi() } else { angle * Scalar::pi() }).to_expr()
                };
                let place = match condition.is_true() {
                    true => String::new(),
                    false
                        if spans.iter().all(|span| span.0 == span.1)
                            && condition.text_length() > LONGEST_CONDITION
                            && condition.symbols().iter().all(|name| *name == request.variable) =>
                    {
                        format!(" in thin cusps along the angle {}", spans.iter().map(turn).unique().join(" and "))
                    }
                    false => format!(" where {condition}"),
                };
                match holds {
                    Some(false) if condition.is_true() => return Ok(None),
                    Some(false) => notes.push(format!("It is no solution{place}, unless the roots and logarithms of the equation are continued across their cuts.")),
                    None => notes.push(format!("Not proved: that the roots and logarithms of the equation have their principal values{place}.")),
                    Some(true) => {}
                }
            }
        }
        let (unknowns, variable) = (self.unknowns.clone(), request.variable.clone());
        let defined =
            Defined { equations: equations.to_vec(), unknowns, variable, index: 0, formulas: family.formulas.clone() };
        let provided = |own: &Expr| Expr::and(apart.iter().chain([own]).cloned());
        let expand = |index: usize| {
            let request = Request { function: defined.function(index), ..request.clone() };
            Ok::<_, Fault>(if is_on_scales {
                let mut found = asymptotic(&request, None)?;
                (found.provided, found.notes) = (provided(&found.provided), [found.notes, notes.clone()].concat());
                Unknown::Scales(found)
            } else {
                let mut found = series(&request)?;
                found.provided = provided(&found.provided);
                found.notes.extend(notes.clone());
                Unknown::Series(found)
            })
        };
        (0..self.unknowns.len()).map(expand).try_collect().map(Some)
    }
}

/// Whether an unknown stands in a function that may have a cut.
fn has_cuts(branch: &Branch) -> bool {
    let has_unknown =
        |expr: &Expr| expr.subexpressions().any(|part| System::occurrence(&branch.unknowns, part).is_some());
    branch.equations.iter().flat_map(Expr::subexpressions).any(|part| match part.kind() {
        branchwise_expr::Kind::Power(base, exponent) => exponent.as_integer().is_none() && has_unknown(base),
        branchwise_expr::Kind::Call(function, _) if function.entry().is_some() => {
            has_unknown(part)
                && !function
                    .primitive()
                    .is_some_and(|it| it == Primitive::Exp || it.is_circular() || it.is_hyperbolic())
        }
        _ => false,
    })
}

impl Family<Expr> {
    fn branches(&self) -> impl Iterator<Item = (Expr, Branch)> {
        let calls =
            self.formulas.iter().flat_map(Expr::subexpressions).filter(|part| part.is_call_of(Primitive::Branch));
        calls.filter_map(|call| Some((call.clone(), Branch::of(call).ok()?)))
    }
}

impl Family<Scalar> {
    /// The family with C1, C2, ... for its constants, but for the names that are taken.
    fn named(self, taken: &Expr) -> Family<Expr> {
        let names = (1..).map(|number| format!("C{number}")).filter(|name| !taken.has_symbol(name));
        let bindings = self
            .constants
            .iter()
            .zip(names)
            .map(|(constant, name)| (constant.symbol.name(), Expr::symbol(&name)))
            .collect_vec();
        let factors = self.nonzero.iter().chain(&self.gaps).flat_map(Scalar::vanishing_factors).unique();
        let nonzero = factors
            .map(|factor| factor.to_expr().substitute(&bindings))
            .filter(|it| it.symbols().iter().all(|name| !name.starts_with('\0')));
        let formulas = self.formulas.iter().map(|formula| formula.substitute(&bindings)).collect();
        Family {
            formulas,
            nonzero: nonzero.collect(),
            gaps: Vec::new(),
            constants: Vec::new(),
            notes: self.notes.into_iter().unique().collect(),
        }
    }
}
