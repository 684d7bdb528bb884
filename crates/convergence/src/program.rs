//! A function as a list of steps, each analytic in its operands except where a *guard* is zero.

use std::collections::HashMap;
use std::sync::Arc;

use branchwise_curves::Curve;
use branchwise_expr::{Constant, Expr, Function, Kind};
use branchwise_functions::prelude::*;
use branchwise_functions::{Entry, Method, Primitive, Singularities, Zeros, formula};
use branchwise_kernel::{Ball, Error, Rational, Result, attempt, budget};
use branchwise_scalar::{Exponent, Reader, Scalar};
use itertools::Itertools;

use crate::special::Special;

/// The names of an equation's operand and unknown.
pub(crate) const OPERAND: &str = "\0u";
pub(crate) const UNKNOWN: &str = "\0y";

/// The precision at which constants are kept.
const KEPT: u32 = 256;

pub(crate) struct Number {
    pub exact: Scalar,
    kept: Ball,
}

impl Number {
    fn new(exact: Scalar) -> Self {
        Self { kept: exact.ball(KEPT), exact }
    }

    pub fn ball(&self, precision: u32) -> Ball {
        if precision <= KEPT { self.kept.clone().with_precision(precision) } else { self.exact.ball(precision) }
    }

    pub fn as_exponent(&self) -> Option<Exponent> {
        Exponent::from_rational(self.exact.as_rational()?).ok()
    }
}

/// Operands are the places of earlier steps.
pub(crate) enum Step {
    Input(usize),
    Constant(Number),
    Sum(Vec<usize>),
    Product(Vec<usize>),
    /// A whole power, other than the zeroth.
    Whole(usize, i64),
    /// Whichever logarithm the path leads to.
    Log(usize),
    /// The power that goes with that logarithm.
    Power {
        base: usize,
        log: usize,
        exponent: Number,
    },
    /// exp, sin, cos, sinh or cosh.
    Entire(Primitive, usize),
    /// `ends` are the operand less each singular point.
    Special {
        function: Special,
        operand: usize,
        ends: Vec<usize>,
    },
    Implicit {
        equation: Arc<Equation>,
        operand: usize,
        ends: Vec<usize>,
    },
}

/// An equation F(u, y) = 0, of which the root y is followed.
pub(crate) struct Equation {
    pub expr: Expr,
    /// Its outputs are F and its derivative in y.
    pub program: Program,
    pub roots: Roots,
}

pub(crate) enum Roots {
    /// They are the numbered branches of this function, and the series starts on this one.
    Branches(Function, i64),
    Curve(Box<Curve>),
    Unnamed,
}

pub(crate) struct Program {
    pub variables: Vec<String>,
    pub steps: Vec<Step>,
    /// The principal value of each step.
    pub exprs: Vec<Expr>,
    pub outputs: Vec<usize>,
    pub guards: Vec<usize>,
}

/// What is computed of a step.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Need {
    Nothing,
    Branch,
    Value,
}

impl Step {
    pub fn operands(&self) -> Vec<usize> {
        match self {
            Step::Input(_) | Step::Constant(_) => Vec::new(),
            Step::Sum(parts) | Step::Product(parts) => parts.clone(),
            Step::Whole(operand, _) | Step::Log(operand) | Step::Entire(_, operand) => vec![*operand],
            Step::Power { base, log, .. } => vec![*base, *log],
            Step::Special { operand, ends, .. } | Step::Implicit { operand, ends, .. } => {
                [&[*operand], &ends[..]].concat()
            }
        }
    }

    /// Whether its value depends on the path.
    pub fn has_branches(&self) -> bool {
        match self {
            Step::Log(_) | Step::Implicit { .. } => true,
            Step::Special { function, .. } => function.has_cuts(),
            _ => false,
        }
    }
}

impl Program {
    /// `centre` is the value of the first variable at which the functions are expanded.
    pub fn new(functions: &[Expr], variables: &[&str], centre: Option<&Expr>) -> Result<Self> {
        let variables = variables.iter().map(|name| (*name).to_owned()).collect();
        let program = Self { variables, steps: Vec::new(), exprs: Vec::new(), outputs: Vec::new(), guards: Vec::new() };
        let mut lowering = Lowering { program, places: HashMap::new(), centre, harmless: Vec::new() };
        let outputs = functions.iter().map(|function| lowering.lower(function)).try_collect()?;
        Ok(Self { outputs, ..lowering.program })
    }

    /// What must be computed for the values of some steps, and the branches of others.
    pub fn plan(&self, values: &[usize], branches: &[usize]) -> Vec<Need> {
        let mut needs = vec![Need::Nothing; self.steps.len()];
        branches.iter().for_each(|place| needs[*place] = Need::Branch);
        values.iter().for_each(|place| needs[*place] = Need::Value);
        for (place, step) in self.steps.iter().enumerate().rev() {
            for operand in if needs[place] == Need::Nothing { Vec::new() } else { step.operands() } {
                let is_branch = matches!(step, Step::Power { log, .. } if *log == operand);
                needs[operand] = needs[operand].max(if is_branch { Need::Branch } else { Need::Value });
            }
        }
        needs
    }

    /// A step, for a message.
    pub fn shown(&self, place: usize) -> String {
        let name = &mut |part: &Expr| crate::defined::is_solution(part).then(|| Expr::symbol("the solution"));
        self.exprs.get(place).map_or_else(|| "the function".to_owned(), |expr| expr.replace(name).brief())
    }

    pub fn branching(&self) -> Vec<usize> {
        self.steps.iter().positions(Step::has_branches).collect()
    }

    /// Whether it commutes with conjugation, off the cuts of its principal values.
    pub fn is_symmetric(&self) -> bool {
        let is_real = |number: &Number| number.kept.is_real();
        self.steps.iter().all(|step| match step {
            Step::Constant(number) | Step::Power { exponent: number, .. } => is_real(number),
            Step::Special { function, .. } => {
                function.orders.iter().flat_map(Expr::items).all(|it| it.as_number().is_some())
            }
            Step::Implicit { .. } => false,
            _ => true,
        })
    }
}

/// The call in simpler functions, unless it is a step of its own.
pub(crate) fn unfolded(expr: &Expr) -> Result<Option<Expr>> {
    let Kind::Call(function, arguments) = expr.kind() else { return Ok(None) };
    let Some(entry) = function.entry().filter(|entry| entry.singularities.is_none() && entry.solves.is_none()) else {
        return Ok(None);
    };
    Ok(match (&entry.method, entry.definition) {
        (Method::Primitive(Primitive::Sin | Primitive::Cos | Primitive::Sinh | Primitive::Cosh), _) => None,
        (Method::Rewrite(rewrite), _) => Some(rewrite(arguments)?).filter(|other| other != expr),
        (_, definition) => definition.map(|definition| entry.instance(definition, arguments)),
    })
}

struct Lowering<'a> {
    program: Program,
    places: HashMap<Expr, usize>,
    centre: Option<&'a Expr>,
    /// Operands of logarithms that are zero on no sheet.
    harmless: Vec<Expr>,
}

impl Lowering<'_> {
    fn varies(&self, expr: &Expr) -> bool {
        self.program.variables.iter().any(|name| expr.has_symbol(name))
    }

    fn push(&mut self, expr: &Expr, step: Step) -> usize {
        self.program.steps.push(step);
        self.program.exprs.push(expr.clone());
        self.places.insert(expr.clone(), self.program.steps.len() - 1);
        self.program.steps.len() - 1
    }

    fn number(&self, expr: &Expr) -> Result<Number> {
        let value = Reader::default().read(expr)?;
        if !value.is_constant() {
            let error = Error::unsupported(format!("{} has no numerical value", expr.brief()));
            return Err(error.with_help("give each parameter a value, as in subs(s, a=2)"));
        }
        Ok(Number::new(value))
    }

    fn lower(&mut self, expr: &Expr) -> Result<usize> {
        if let Some(place) = self.places.get(expr) {
            return Ok(*place);
        }
        budget::poll()?;
        let step = match expr.kind() {
            _ if !self.varies(expr) => Step::Constant(self.number(expr)?),
            Kind::Symbol(name) => Step::Input(self.program.variables.iter().position(|it| **it == **name).unwrap_or(0)),
            Kind::Sum(terms) => Step::Sum(terms.iter().map(|term| self.lower(term)).try_collect()?),
            Kind::Power(base, exponent) if *base == Constant::E.into() => {
                Step::Entire(Primitive::Exp, self.lower(exponent)?)
            }
            Kind::Power(base, exponent) if self.varies(exponent) => return self.varying_power(base, exponent),
            Kind::Power(base, exponent) if exponent.as_number().is_none() => {
                let log = self.lower(&base.apply("log"))?;
                Step::Power { base: self.lower(base)?, log, exponent: self.number(exponent)? }
            }
            Kind::Product(_) | Kind::Power(..) => return self.product(expr),
            Kind::Call(function, arguments) => return self.call(expr, function, arguments),
            _ => return Err(not_analytic(expr)),
        };
        Ok(self.push(expr, step))
    }

    /// The exponent's value at the centre is split off, so that the rest is an exponential of a small operand.
    fn varying_power(&mut self, base: &Expr, exponent: &Expr) -> Result<usize> {
        let there =
            self.at_centre(exponent)?.filter(|it| it.as_number().is_some_and(|it| !it.is_zero()) && self.varies(base));
        let small = there.as_ref().map_or_else(|| exponent.clone(), |there| exponent - there);
        let rest = (small * base.apply("log")).apply("exp");
        self.lower(&there.iter().fold(rest, |rest, there| base.pow(there) * rest))
    }

    fn at_centre(&self, expr: &Expr) -> Result<Option<Expr>> {
        let Some(centre) = self.centre else { return Ok(None) };
        let there = expr.substitute(&[(&self.program.variables[0], centre.clone())]);
        Ok(attempt(Reader::default().read(&there))?.map(|value| value.to_expr()))
    }

    /// Adds the factors of a power, with their exponents.
    fn factors(&self, expr: &Expr, count: Rational, found: &mut Vec<(Expr, Rational)>) -> Result<()> {
        let is_whole = count.is_integer();
        match expr.kind() {
            Kind::Product(factors) if is_whole => {
                return factors.iter().try_for_each(|factor| self.factors(factor, count.clone(), found));
            }
            Kind::Power(base, exponent)
                if is_whole
                    && self.varies(base)
                    && let Some(inner) = exponent.as_number() =>
            {
                return self.factors(base, count * inner, found);
            }
            _ if is_whole
                && self.varies(expr)
                && let Some(other) = as_quotient(expr)? =>
            {
                return self.factors(&other, count, found);
            }
            _ => {}
        }
        match found.iter_mut().find(|factor| factor.0 == *expr) {
            Some(factor) => factor.1 = &factor.1 + count,
            None => found.push((expr.clone(), count)),
        }
        Ok(())
    }

    fn product(&mut self, expr: &Expr) -> Result<usize> {
        let (mut factors, mut places) = (Vec::new(), Vec::new());
        self.factors(expr, 1.into(), &mut factors)?;
        for (base, count) in factors.into_iter().filter(|factor| !factor.1.is_zero()) {
            let power = base.pow(&count.clone().into());
            if !self.varies(&base) || count.is_one() || self.places.contains_key(&power) {
                places.push(self.lower(&power)?);
                continue;
            }
            let operand = self.lower(&base)?;
            let step = match count.to_i64() {
                Some(count) => {
                    if count < 0 {
                        self.guard(operand);
                    }
                    Step::Whole(operand, count)
                }
                None => Step::Power {
                    base: operand,
                    log: self.lower(&base.apply("log"))?,
                    exponent: Number::new(count.into()),
                },
            };
            places.push(self.push(&power, step));
        }
        Ok(if let [only] = places[..] { only } else { self.push(expr, Step::Product(places)) })
    }

    /// Watches the factors of a step that can be zero where they are analytic.
    fn guard(&mut self, place: usize) {
        match &self.program.steps[place] {
            Step::Constant(_) | Step::Entire(Primitive::Exp, _) | Step::Power { .. } | Step::Whole(_, ..0) => {}
            Step::Whole(base, _) => self.guard(*base),
            Step::Product(factors) => factors.clone().into_iter().for_each(|factor| self.guard(factor)),
            // y exp(y) is zero with y.
            Step::Implicit { equation, .. } if matches!(equation.roots, Roots::Branches(..)) => {}
            Step::Implicit { equation, .. } if equation.is_never_zero() => {}
            _ if self.program.guards.contains(&place) => {}
            _ => self.program.guards.push(place),
        }
    }

    fn ends(&mut self, operand: &Expr, points: impl IntoIterator<Item = Expr>) -> Result<Vec<usize>> {
        let ends: Vec<_> = points.into_iter().unique().map(|point| self.lower(&(operand - point))).try_collect()?;
        ends.iter().for_each(|end| self.guard(*end));
        Ok(ends)
    }

    fn call(&mut self, expr: &Expr, function: &Function, arguments: &[Expr]) -> Result<usize> {
        if let Some([mu, r, z]) = crate::defined::fuss_catalan(expr) {
            // Only where the function tends to 1 is the power that it stands for known to be the principal one.
            let is_small = |z: &Expr| Ok::<_, Error>(self.at_centre(z)?.is_some_and(|it| it.as_integer() == Some(0)));
            if !z.items().iter().map(is_small).fold_ok(true, |all, it| all && it)? {
                return Err(not_analytic(expr));
            } else if let simplest = crate::defined::simplest_power(mu)
                && *r != simplest
            {
                let root = expr.with_children(vec![mu.clone(), simplest.clone(), z.clone()]);
                return self.lower(&root.pow(&(r / simplest)));
            }
        }
        if let Some(implicit) = crate::defined::equation(expr, &self.program.variables[0])? {
            let operand = self.lower(&Expr::symbol(&self.program.variables[0]))?;
            let step = Step::Implicit { equation: Arc::new(implicit), operand, ends: Vec::new() };
            return Ok(self.push(expr, step));
        }
        let entry = function.entry().filter(|_| function.derivative_order() == 0).ok_or_else(|| not_analytic(expr))?;
        if let Some(other) = as_quotient(expr)?.or(unfolded(expr)?) {
            // The inverse of a sine or cosine is the logarithm of an exponential.
            if entry.inverts.is_some_and(|it| !matches!(it.function, Primitive::Tan | Primitive::Tanh))
                && let Some(definition) = entry.definition
            {
                let definition = formula(definition);
                let logs = definition.subexpressions().filter_map(|it| it.arguments_of(Primitive::Log)).flatten();
                self.harmless.extend(logs.map(|it| it.substitute(&[("u", arguments[0].clone())])));
            }
            return self.lower(&other);
        }
        let step = match (entry.primitive(), entry.solves) {
            (Some(Primitive::Log), _) => {
                let operand = self.lower(&arguments[0])?;
                if !self.harmless.contains(&arguments[0]) {
                    self.guard(operand);
                }
                Step::Log(operand)
            }
            (
                Some(kind @ (Primitive::Exp | Primitive::Sin | Primitive::Cos | Primitive::Sinh | Primitive::Cosh)),
                _,
            ) => Step::Entire(kind, self.lower(&arguments[0])?),
            (_, Some(solves)) => {
                let image = |root: Expr| formula(solves.image).substitute(&[("u", root)]);
                let branch = arguments.get(1).map_or(Some(0), Expr::as_integer).ok_or_else(|| not_analytic(expr))?;
                let equation = image(Expr::symbol(UNKNOWN)) - Expr::symbol(OPERAND);
                Step::Implicit {
                    equation: Arc::new(Equation::new(equation, Roots::Branches(function.clone(), branch))?),
                    operand: self.lower(&arguments[0])?,
                    ends: self.ends(&arguments[0], [image(solves.double_root.into()), 0.into()])?,
                }
            }
            _ => return self.special(expr, function, entry, arguments),
        };
        Ok(self.push(expr, step))
    }

    fn special(
        &mut self,
        expr: &Expr,
        function: &Function,
        entry: &'static Entry,
        arguments: &[Expr],
    ) -> Result<usize> {
        let Some((u, orders)) = arguments.split_last() else { return Err(not_analytic(expr)) };
        let is_fixed = |order: &Expr| order.symbols().is_empty();
        let kind =
            entry.singularities.filter(|_| orders.iter().all(is_fixed)).ok_or_else(|| not_analytic(expr))?(arguments);
        let operand = self.lower(u)?;
        match kind {
            Singularities::EndsOfCuts => {
                let cuts = entry.cuts_for(arguments);
                let ends = cuts.iter().flat_map(|cut| {
                    [cut.from, cut.to].into_iter().flatten().map(|end| formula(cut.direction) * formula(end))
                });
                let ends = self.ends(u, ends.chain((!cuts.is_empty()).then(|| 0.into())))?;
                Ok(self
                    .push(expr, Step::Special { function: Special::new(function, orders, cuts, None)?, operand, ends }))
            }
            Singularities::Poles(cofactor) => {
                let cofactor = entry.instance(cofactor, &[orders, &[Expr::symbol("u")]].concat());
                let divisor = self.lower(&cofactor.substitute(&[("u", u.clone())]).powi(-1))?;
                let function = Special::new(function, orders, &[], Some(cofactor))?;
                let entire = self.push(&function.of(u), Step::Special { function, operand, ends: Vec::new() });
                Ok(self.push(expr, Step::Product(vec![entire, divisor])))
            }
            Singularities::LogarithmOf(inner) => {
                // The two differ by a multiple of 2 pi i, which is constant near a centre that is on neither cut.
                let (inner, unknown) = (entry.instance(inner, arguments), || not_analytic(expr));
                let there = Reader::default().read(&self.at_centre(u)?.ok_or_else(unknown)?)?.ball(KEPT);
                if !there.is_real() || there.real_sign().is_none_or(std::cmp::Ordering::is_le) {
                    return Err(unknown());
                }
                self.lower(&inner.apply("log"))
            }
            Singularities::Everywhere => Err(not_analytic(expr)),
        }
    }
}

/// A call that is a product or a quotient of simpler ones.
fn as_quotient(expr: &Expr) -> Result<Option<Expr>> {
    if let Kind::Call(function, arguments) = expr.kind()
        && let Some(entry) = function.entry().filter(|entry| entry.zeros == Zeros::Nowhere)
        && let Some(Singularities::Poles(reciprocal)) = entry.singularities.map(|kind| kind(arguments))
    {
        return Ok(Some(entry.instance(reciprocal, arguments).powi(-1)));
    }
    let is_inverse =
        matches!(expr.kind(), Kind::Call(function, _) if function.entry().is_some_and(|it| it.inverts.is_some()));
    Ok(unfolded(expr)?.filter(|_| !is_inverse))
}

impl Equation {
    fn is_never_zero(&self) -> bool {
        let at_zero = || Reader::default().read(&self.expr.substitute(&[(UNKNOWN, 0.into())]));
        matches!(self.roots, Roots::Curve(_))
            && at_zero().is_ok_and(|it| it.as_rational().is_some_and(|it| !it.is_zero()))
    }

    pub fn new(expr: Expr, roots: Roots) -> Result<Self> {
        let program = Program::new(&[expr.clone(), expr.derivative(UNKNOWN)?], &[OPERAND, UNKNOWN], None)?;
        Ok(Self { expr, program, roots })
    }
}

fn not_analytic(expr: &Expr) -> Error {
    Error::unsupported(format!("the singular points of {} are not known", expr.brief()))
}
