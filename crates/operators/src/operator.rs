//! An operator in an expression, and its value where that needs no expansion.

use branchwise_expr::{Expr, Function, Kind};
use branchwise_functions::formula;
use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::{Error, Rational, Result, attempt};
use branchwise_scalar::Reader;
use itertools::Itertools;

use crate::closed_form;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operation {
    Sum,
    Product,
    Integral,
}

#[derive(Clone)]
pub struct Operator {
    pub operation: Operation,
    pub body: Expr,
    /// The name of the index, or of the variable of integration. It means nothing outside the body.
    pub index: String,
    pub ends: [Expr; 2],
}

impl Operation {
    const ALL: [Self; 3] = [Self::Sum, Self::Product, Self::Integral];

    pub fn name(self) -> &'static str {
        ["sum", "product", "integrate"][self as usize]
    }

    /// The sum or product of these. Numbers are joined in pairs, which keeps a long list from being quadratic.
    pub fn fold(self, operands: Vec<Expr>) -> Result<Expr> {
        let (numbers, others): (Vec<_>, Vec<_>) = operands.into_iter().partition(|it| it.as_number().is_some());
        let parts = others.iter().map(|other| 1 + other.summands().len()).sum::<usize>();
        let bits = numbers.iter().filter_map(Expr::as_number).map(Rational::bits).sum::<u64>();
        budget::require_list_bits(bits as f64 + 1024.0 * parts as f64)?;
        let join = |all: Vec<Expr>| if self == Self::Product { Expr::product(all) } else { Expr::sum(all) };
        let number = numbers.into_iter().tree_reduce(|left, right| join(vec![left, right]));
        Ok(join(number.into_iter().chain(others).collect()))
    }
}

pub(crate) fn is_infinite(end: &Expr) -> bool {
    [formula("oo"), formula("-oo")].contains(end)
}

impl Operator {
    pub fn of(expr: &Expr) -> Option<Self> {
        let Kind::Call(function, arguments) = expr.outline() else { return None };
        let [body, index, from, to] = &arguments[..] else { return None };
        let operation = Operation::ALL.into_iter().find(|operation| operation.name() == function.name())?;
        Some(Self {
            operation,
            body: body.clone(),
            index: index.as_symbol()?.to_owned(),
            ends: [from.clone(), to.clone()],
        })
    }

    pub fn to_expr(&self) -> Expr {
        let arguments = [self.body.clone(), Expr::symbol(&self.index)].into_iter().chain(self.ends.clone());
        Expr::new(Kind::Call(Function::unspecified(self.operation.name()), arguments.collect()))
    }

    /// The body at one value of the index.
    pub(crate) fn at(&self, value: &Expr) -> Expr {
        fn put(expr: &Expr, index: &str, value: &Expr) -> Expr {
            expr.replace(&mut |part| match Operator::of(part) {
                Some(inner) if inner.index == index => {
                    Some(Operator { ends: inner.ends.each_ref().map(|end| put(end, index, value)), ..inner }.to_expr())
                }
                _ => (part.as_symbol() == Some(index)).then(|| value.clone()),
            })
        }
        put(&self.body, &self.index, value)
    }

    /// Each index from one end to the other, if both are numbers.
    pub fn indices(ends: &[Expr; 2]) -> Result<Option<impl Iterator<Item = Expr> + use<>>> {
        let mut numbers = Vec::new();
        for end in ends.iter().filter(|end| !is_infinite(end) && end.symbols().is_empty()) {
            let number =
                Reader::default().read(end)?.whole_if_so()?.as_rational().filter(|it| it.is_integer()).cloned();
            numbers
                .push(number.ok_or_else(|| Error::invalid(format!("an index is whole, and {} is not", end.brief())))?);
        }
        let Ok([first, last]) = <[Rational; 2]>::try_from(numbers) else { return Ok(None) };
        let count = (last - &first + Rational::from(1)).to_f64().max(0.0);
        budget::require(Limit::Order, count)?;
        Ok(Some((0..count as i64).map(move |step| (&first + Rational::from(step)).into())))
    }

    /// The sum or product over these indices.
    pub(crate) fn over(&self, indices: impl Iterator<Item = Expr>, facts: &[Expr]) -> Result<Expr> {
        let is_nested = has_operator(&self.body);
        let mut terms = Vec::new();
        for index in indices {
            budget::poll()?;
            terms.push(if is_nested { settled(&self.at(&index), facts)? } else { self.at(&index) });
        }
        self.operation.fold(terms)
    }

    /// The value, if that needs no expansion.
    fn value(&self, facts: &[Expr]) -> Result<Option<Expr>> {
        match self.operation {
            Operation::Integral => Ok(attempt(closed_form::integral(self, facts, None))?.flatten()),
            _ => Self::indices(&self.ends)?.map(|indices| self.over(indices, facts)).transpose(),
        }
    }
}

pub fn has_operator(expr: &Expr) -> bool {
    first_in(expr).is_some()
}

fn first_in(expr: &Expr) -> Option<Operator> {
    if expr.depth() == 1 {
        return None;
    }
    // The outline of a long sum holds all that its terms are made of.
    let (mut pending, mut seen) = (vec![expr], std::collections::HashSet::new());
    while let Some(part) = pending.pop() {
        if let Some(operator) = Operator::of(part) {
            return Some(operator);
        }
        pending.extend(
            part.outline()
                .children()
                .filter(|child| child.depth() > 1 && seen.insert(std::ptr::from_ref(child.outline()))),
        );
    }
    None
}

/// The expression with a value for each outermost operator.
pub(crate) fn replaced(expr: &Expr, mut value: impl FnMut(&Operator) -> Result<Option<Expr>>) -> Result<Expr> {
    let mut failure = None;
    let result = expr.replace(&mut |part| {
        let operator = Operator::of(part)?;
        let found = if failure.is_none() { value(&operator).map_err(|error| failure = Some(error)).ok() } else { None };
        Some(found.flatten().unwrap_or_else(|| part.clone()))
    });
    failure.map_or(Ok(result), Err)
}

/// The expression with its finite sums and products written out, and its elementary integrals done.
pub fn settled(expr: &Expr, facts: &[Expr]) -> Result<Expr> {
    replaced(expr, |operator| {
        let ends = [settled(&operator.ends[0], facts)?, settled(&operator.ends[1], facts)?];
        let mut operator = Operator { ends, ..operator.clone() };
        if operator.operation == Operation::Integral {
            operator.body = settled(&operator.body, facts)?;
        }
        Ok(Some(operator.value(facts)?.unwrap_or_else(|| operator.to_expr())))
    })
}

/// Fails if the expression holds an operator, and says why that has no value.
pub fn require_none(expr: &Expr) -> Result<()> {
    let Some(operator) = first_in(expr) else { return Ok(()) };
    let name = operator.operation.name();
    Err(match operator.ends.iter().find(|end| !is_infinite(end) && !end.symbols().is_empty()) {
        _ if operator.operation == Operation::Integral => {
            Error::unsupported(format!("no closed form is known for {}", operator.to_expr().brief()))
                .with_help("if it converges and holds a variable, series(...) may expand it")
        }
        Some(end) => {
            Error::unsupported(format!("the ends of a {name} must be numbers, and {} is not one", end.brief()))
                .with_help(format!("define a function of it, as in s(n) = {name}(k, k, 1, n)"))
        }
        None => Error::unsupported(format!(
            "an infinite {name} has a value only inside series(...), where the valuations of its terms grow"
        )),
    })
}
