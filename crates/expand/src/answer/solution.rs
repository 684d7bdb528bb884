//! The solution of an equation, as a function.
//!
//! A [`Defined`] holds the user's equations and a formula for one unknown. The formula is made of [`Branch`]es, each of
//! which is the one solution of some equations that has a given start. Both are calls, so that they take values for their
//! parameters and are stored as any other function is.

use branchwise_expr::{Expr, Kind};
use branchwise_functions::Primitive;
use branchwise_functions::prelude::*;
use branchwise_kernel::{Error, Rational, Result};
use branchwise_scalar::Exponent;
use itertools::Itertools;

/// One unknown of some equations.
#[derive(Clone, Debug)]
pub struct Defined {
    /// Each is zero. An unknown is a call of the unspecified function of its name, or of a derivative of that.
    pub equations: Vec<Expr>,
    pub unknowns: Vec<String>,
    pub variable: String,
    /// The place of this unknown.
    pub index: usize,
    /// The formula of each unknown.
    pub(crate) formulas: Vec<Expr>,
}

fn names(list: &Expr) -> Option<Vec<String>> {
    let name =
        |call: &Expr| if let Kind::Call(function, _) = call.kind() { Some(function.name().to_owned()) } else { None };
    list.items().iter().map(name).collect()
}

/// Unknowns are listed as calls, lest they pass for parameters.
fn calls(names: &[String], variable: &Expr) -> Expr {
    let call =
        |name: &String| Expr::new(Kind::Call(branchwise_expr::Function::unspecified(name), vec![variable.clone()]));
    Expr::list(names.iter().map(call).collect())
}

impl Defined {
    /// The equations, if this is the function of a series that was solved for.
    pub fn of(function: &Expr) -> Option<Self> {
        let [equations, unknowns, index, formulas, _] = function.arguments_of(Primitive::Solution)? else {
            return None;
        };
        let found = Self {
            equations: equations.items().to_vec(),
            unknowns: names(unknowns)?,
            variable: unknowns.items().first()?.kind().children().next()?.as_symbol()?.to_owned(),
            index: index.as_integer()?.try_into().ok()?,
            formulas: formulas.items().to_vec(),
        };
        (found.index < found.formulas.len() && found.formulas.len() == found.unknowns.len()).then_some(found)
    }

    /// A formula without the solutions of a linear equation whose constants are all zero.
    pub fn pruned(formula: &Expr) -> Expr {
        let is_empty = |part: &Expr| {
            let Ok(Branch { start: Start::Powers { resonances, is_generic: true, .. }, .. }) = Branch::of(part) else {
                return false;
            };
            resonances.iter().flat_map(|it| &it.values).all(|value| value.as_integer() == Some(0))
        };
        let is_zero = |part: &Expr| part.as_integer() == Some(0);
        let mut prune = |part: &Expr| match part.kind() {
            Kind::Product(factors) if factors.iter().any(is_zero) => Some(0.into()),
            _ => (part.is_call_of(Primitive::Branch) && is_empty(part)).then(|| 0.into()),
        };
        formula.rebuild(&mut prune)
    }

    /// The function of one unknown of the same solution.
    pub fn function(&self, index: usize) -> Expr {
        Primitive::Solution.call(vec![
            Expr::list(self.equations.clone()),
            calls(&self.unknowns, &Expr::symbol(&self.variable)),
            (index as i64).into(),
            Expr::list(self.formulas.clone()),
            self.formulas[index].clone(),
        ])
    }
}

/// A level at which the linear part of the equations is singular, and the free coefficients there.
#[derive(Clone, Debug)]
pub(crate) struct Resonance {
    pub level: Exponent,
    pub values: Vec<Expr>,
}

#[derive(Clone, Debug)]
pub(crate) enum Start {
    /// At the level e, the j-th unknown has the power `beyond[j] + e` of t. The heads are all its terms below the level 0.
    Powers {
        heads: Vec<Expr>,
        beyond: Vec<Exponent>,
        resonances: Vec<Resonance>,
        /// The logarithm in which free coefficients are meant.
        log: Expr,
        /// Whether a proviso already keeps the parameters from further resonances.
        is_generic: bool,
    },
    /// One unknown on any scale: its first terms, and later ones that are free.
    Scales { head: Expr, free: Vec<Expr> },
}

#[derive(Clone, Debug)]
pub(crate) struct Branch {
    pub equations: Vec<Expr>,
    pub unknowns: Vec<String>,
    pub index: usize,
    pub start: Start,
    pub point: Expr,
    pub variable: Expr,
    /// How often the unknown is differentiated.
    pub order: usize,
}

fn exponent(expr: &Expr) -> Option<Exponent> {
    Exponent::from_rational(expr.as_number()?).ok()
}

impl Branch {
    pub fn of(expr: &Expr) -> Result<Self> {
        Self::read(expr)
            .ok_or_else(|| Error::unsupported("the solution of an equation is known only in its own variable"))
    }

    fn read(expr: &Expr) -> Option<Self> {
        let Kind::Call(function, arguments) = expr.kind() else { return None };
        let [equations, unknowns, index, start, point, variable] = &arguments[..] else { return None };
        let (equations, unknowns) = (equations.items().to_vec(), names(unknowns)?);
        let resonance = |item: &Expr| {
            let (level, values) = item.items().split_first()?;
            Some(Resonance { level: exponent(level)?, values: values.to_vec() })
        };
        let start = match start.items() {
            [head, free] if unknowns.len() == 1 => Start::Scales { head: head.clone(), free: free.items().to_vec() },
            [heads, beyond, resonances, log, is_generic]
                if [heads, beyond].iter().all(|it| it.items().len() == unknowns.len()) =>
            {
                Start::Powers {
                    heads: heads.items().to_vec(),
                    beyond: beyond.items().iter().map(exponent).collect::<Option<_>>()?,
                    resonances: resonances.items().iter().map(resonance).collect::<Option<_>>()?,
                    log: log.clone(),
                    is_generic: is_generic.as_integer() == Some(1),
                }
            }
            _ => return None,
        };
        let index = index.as_integer()?.try_into().ok().filter(|index| *index < unknowns.len())?;
        let (point, variable, order) = (point.clone(), variable.clone(), function.derivative_order());
        (variable.as_symbol().is_some() && equations.len() == unknowns.len()).then_some(Self {
            equations,
            unknowns,
            index,
            start,
            point,
            variable,
            order,
        })
    }

    pub fn written(&self) -> Expr {
        let number = |exponent: &Exponent| Expr::from(Rational::from(*exponent));
        let start = match &self.start {
            Start::Scales { head, free } => vec![head.clone(), Expr::list(free.clone())],
            Start::Powers { heads, beyond, resonances, log, is_generic } => {
                let resonance = |it: &Resonance| Expr::list([vec![number(&it.level)], it.values.clone()].concat());
                let lists =
                    [heads.clone(), beyond.iter().map(number).collect(), resonances.iter().map(resonance).collect()];
                lists.into_iter().map(Expr::list).chain([log.clone(), i64::from(*is_generic).into()]).collect()
            }
        };
        let arguments = vec![
            Expr::list(self.equations.clone()),
            calls(&self.unknowns, &self.variable),
            (self.index as i64).into(),
            Expr::list(start),
            self.point.clone(),
            self.variable.clone(),
        ];
        Expr::new(Kind::Call(Primitive::Branch.function().differentiated(self.order), arguments))
    }

    /// A step in exponents at which terms may be expected.
    pub fn grain(&self) -> Exponent {
        let Start::Powers { heads, beyond, .. } = &self.start else { return Exponent::ONE };
        let powers =
            heads.iter().chain(&self.equations).flat_map(Expr::subexpressions).filter_map(|part| match part.kind() {
                Kind::Power(_, power) => exponent(power),
                _ => None,
            });
        let denominators = powers.chain(beyond.iter().copied()).map(Exponent::denominator).collect_vec();
        Exponent::new(1, denominators.into_iter().max().unwrap_or(1))
    }
}
