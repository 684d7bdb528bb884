//! Equations with a symbol for each occurrence of an unknown, and their values at an approximation.

use branchwise_expr::{Expr, Function, Kind};
use branchwise_functions::prelude::*;
use branchwise_kernel::{Error, Result, cutoffs};
use branchwise_scalar::{Domain, Reader, Role, Scalar, Symbol};
use branchwise_series::Series;
use itertools::Itertools;

use super::local::derivative;
use crate::engine::{Context, Step};
use crate::graph::{Given, Lowering, Node};

/// The start of each slot's name.
const SLOT: &str = "\0_y";

/// A derivative of an unknown, at the variable or at another argument, which may hold earlier slots.
#[derive(Clone, PartialEq)]
pub(crate) struct Slot {
    pub unknown: usize,
    pub order: usize,
    pub argument: Option<Expr>,
}

#[derive(Clone)]
pub(crate) struct System {
    pub unknowns: Vec<String>,
    pub variable: Expr,
    pub slots: Vec<Slot>,
    pub residuals: Vec<Expr>,
    /// For each equation: the slots, and what it gains for a small change of the unknown in each.
    pub slopes: Vec<Vec<(usize, Expr)>>,
}

/// Values of the unknowns, as nodes for the variable and then for each slot.
pub(crate) struct Approximation(Vec<(Expr, Node)>);

fn place_of(slots: &mut Vec<Slot>, slot: Slot) -> usize {
    slots.iter().position(|known| *known == slot).unwrap_or_else(|| {
        slots.push(slot);
        slots.len() - 1
    })
}

impl System {
    pub fn new(equations: &[Expr], unknowns: &[String], variable: &Expr) -> Result<Self> {
        let mut slots = Vec::new();
        let mut with_slots = |equation: &Expr| {
            equation.rebuild(&mut |part| {
                let (unknown, order, argument) = Self::occurrence(unknowns, part)?;
                let argument = (argument != variable).then(|| argument.clone());
                Some(Self::symbol(place_of(&mut slots, Slot { unknown, order, argument })))
            })
        };
        let residuals = equations.iter().map(&mut with_slots).collect_vec();
        let (count, mut slopes) = (slots.len(), Vec::new());
        for residual in &residuals {
            let slope = |of: &Expr, slot: usize| {
                let name = Self::name(slot);
                of.has_symbol(&name).then(|| of.derivative(&name)).transpose()
            };
            let mut gains = Self::gradient(residual, count)?;
            // By the chain rule, an unknown inside an argument acts through the next derivative of the outer one.
            for outer in (0..count).rev() {
                let is_inner = |argument: &Expr| !gains[outer].is_empty() && Self::has_slot(argument);
                let Some(argument) = slots[outer].argument.clone().filter(is_inner) else {
                    continue;
                };
                for inner in 0..outer {
                    let Some(within) = slope(&argument, inner)? else { continue };
                    let next = Slot { order: slots[outer].order + 1, ..slots[outer].clone() };
                    let gain = Expr::sum(gains[outer].clone()) * Self::symbol(place_of(&mut slots, next)) * within;
                    gains[inner].push(gain);
                }
            }
            let gains = gains.into_iter().enumerate().filter(|gain| !gain.1.is_empty());
            slopes.push(gains.map(|(slot, terms)| (slot, Expr::sum(terms))).collect());
        }
        Ok(Self { unknowns: unknowns.to_vec(), variable: variable.clone(), slots, residuals, slopes })
    }

    /// The terms of the derivative in each slot. A long sum is differentiated term by term, and what holds it only once.
    fn gradient(expr: &Expr, count: usize) -> Result<Vec<Vec<Expr>>> {
        const SUM: &str = "\0_sum";
        let is_long =
            |part: &&Expr| matches!(part.kind(), Kind::Sum(terms) if terms.len() > cutoffs::GRADIENT_SUM_TERMS);
        let long = expr.subexpressions().find(is_long).cloned().unwrap_or(Expr::symbol(SUM));
        let outer = expr.replace(&mut |part| (*part == long).then(|| Expr::symbol(SUM)));
        let restored = |slope: Expr| slope.substitute(&[(SUM, long.clone())]);
        let through = if outer.has_symbol(SUM) { restored(outer.derivative(SUM)?) } else { 0.into() };
        let (names, mut gains) = ((0..count).map(Self::name).collect_vec(), vec![Vec::new(); count]);
        for (name, gain) in names.iter().zip(&mut gains) {
            gain.extend(outer.has_symbol(name).then(|| outer.derivative(name)).transpose()?.map(restored));
        }
        for term in long.kind().children() {
            let symbols = term.subexpressions().filter_map(Expr::as_symbol).unique();
            for slot in symbols.filter_map(|symbol| names.iter().position(|name| name == symbol)) {
                gains[slot].push(term.derivative(&names[slot])? * &through);
            }
        }
        Ok(gains)
    }

    /// The unknown, the order of its derivative and its argument, if this is a call of one.
    pub fn occurrence<'e>(unknowns: &[String], expr: &'e Expr) -> Option<(usize, usize, &'e Expr)> {
        let Kind::Call(function, arguments) = expr.outline() else { return None };
        let unknown =
            unknowns.iter().position(|name| name == function.name()).filter(|_| function.entry().is_none())?;
        Some((unknown, function.derivative_order(), arguments.iter().exactly_one().ok()?))
    }

    pub fn name(slot: usize) -> String {
        format!("{SLOT}{slot}")
    }

    pub fn symbol(slot: usize) -> Expr {
        Expr::symbol(&Self::name(slot))
    }

    /// The symbol of a slot in a scalar, which `collect(Traits::NAMED)` sets apart.
    pub fn unknown(slot: usize) -> Symbol {
        Symbol::new(Role::Named, Self::symbol(slot), Domain::default())
    }

    /// An expression in the slots, in normal form.
    pub fn read(&self, reader: &Reader, expr: &Expr) -> Result<Scalar> {
        let mut reader = reader.clone();
        (0..self.slots.len()).for_each(|slot| reader.bind(Self::symbol(slot), Self::unknown(slot).into()));
        reader.read(expr)
    }

    pub fn call(&self, unknown: usize, order: usize, argument: Expr) -> Expr {
        Expr::new(Kind::Call(Function::unspecified(&self.unknowns[unknown]).differentiated(order), vec![argument]))
    }

    /// The expression with a value for each slot, made from its unknown, order and argument.
    pub fn filled(&self, expr: &Expr, value: impl Fn(usize, usize, Expr) -> Expr) -> Expr {
        let (names, mut bindings) = ((0..self.slots.len()).map(Self::name).collect_vec(), Vec::new());
        for (slot, name) in self.slots.iter().zip(&names) {
            let argument = slot.argument.as_ref().unwrap_or(&self.variable).substitute(&bindings);
            bindings.push((name.as_str(), value(slot.unknown, slot.order, argument)));
        }
        expr.substitute(&bindings)
    }

    /// The expression with calls in place of its slots.
    pub fn written(&self, expr: &Expr) -> Expr {
        self.filled(expr, |unknown, order, argument| self.call(unknown, order, argument))
    }

    pub fn equations(&self) -> Vec<Expr> {
        self.residuals.iter().map(|residual| self.written(residual)).collect()
    }

    pub fn has_slot(expr: &Expr) -> bool {
        expr.subexpressions().filter_map(Expr::as_symbol).any(|name| name.starts_with(SLOT))
    }

    pub fn is_linear(&self) -> bool {
        !self.is_nested() && !self.slopes.iter().flatten().any(|slope| Self::has_slot(&slope.1))
    }

    pub fn is_functional(&self) -> bool {
        self.slots.iter().any(|slot| slot.argument.is_some())
    }

    pub fn is_nested(&self) -> bool {
        self.slots.iter().flat_map(|slot| &slot.argument).any(Self::has_slot)
    }

    /// The highest derivative of an unknown.
    pub fn order_of(&self, unknown: usize) -> usize {
        let used = self.slopes.iter().flatten().map(|slope| &self.slots[slope.0]);
        used.filter(|slot| slot.unknown == unknown).map(|slot| slot.order).max().unwrap_or(0)
    }

    pub fn order(&self) -> usize {
        (0..self.unknowns.len()).map(|unknown| self.order_of(unknown)).sum()
    }

    /// The approximation by these series. `complete` says more of each leaf, which it is given with its place.
    pub fn at(&self, cx: &mut Context, values: &[Series], complete: impl Fn(&mut Given, usize)) -> Step<Approximation> {
        let variable = Lowering::function(&mut cx.reader, std::slice::from_ref(&self.variable), &self.variable)?;
        let mut found = Approximation(vec![(self.variable.clone(), variable)]);
        for (place, slot) in self.slots.iter().enumerate() {
            let series = (0..slot.order).try_fold(values[slot.unknown].clone(), |series, _| derivative(cx, &series))?;
            let argument = slot.argument.as_ref().map(|argument| found.local(cx, argument)).transpose()?;
            let frame = cx.atlas.frame.clone();
            let mut given = Given { series, argument, start: None, solution: None, is_taken_as_real: false, frame };
            complete(&mut given, place);
            found.0.push((Self::symbol(place), given.into()));
        }
        Ok(found)
    }

    /// The same, with the sides of cuts of another approximation.
    pub fn beside(&self, cx: &mut Context, values: &[Series], start: &Approximation) -> Step<Approximation> {
        self.at(cx, values, |given, slot| given.start = Some(start.0[slot + 1].1.clone()))
    }
}

impl Approximation {
    /// The graph of an expression in the variable and the slots.
    pub fn node(&self, cx: &mut Context, expr: &Expr) -> Result<Node> {
        let place = |name: &str| name.strip_prefix(SLOT)?.parse::<usize>().ok();
        let slots = expr.symbols().into_iter().filter_map(|name| self.0.get(place(name)? + 1));
        Lowering::formula(&mut cx.reader, expr, slots.chain(self.0.first()).cloned())
    }

    pub fn nodes(&self, cx: &mut Context, exprs: &[Expr]) -> Result<Vec<Node>> {
        Lowering::formulas(&mut cx.reader, exprs, self.0.iter().cloned())
    }

    /// The value of t at an argument.
    pub fn local(&self, cx: &mut Context, argument: &Expr) -> Result<Node> {
        let node = self.node(cx, argument)?;
        if !node.varies() {
            return Err(Error::unsupported(format!(
                "an equation cannot hold the value of an unknown at {}",
                argument.brief()
            ))
            .with_help("name that value as a parameter, and give it as a condition too"));
        }
        Ok(cx.problem.centre.as_ref().map_or_else(|| node.powi(-1), |centre| node.minus(centre)))
    }
}
