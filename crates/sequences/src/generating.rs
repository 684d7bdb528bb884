//! A generating function: its first terms, and the recurrence of the rest.

use std::cell::RefCell;

use branchwise_expand::{Defined, Extent, Request};
use branchwise_expr::{Comparator, Expr, Function, Kind};
use branchwise_functions::Primitive;
use branchwise_functions::prelude::*;
use branchwise_holonomic::Search;
use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::{Error, Result};
use branchwise_scalar::{Reader, Scalar};
use itertools::Itertools;

use crate::defined::definitions;
use crate::polynomial::Polynomial;
use crate::recurrence::Recurrence;
use crate::sequence::{Sequence, Terms};

/// The zeros before a first term of at most this index are listed.
const MOST_LISTED_ZEROS: i64 = 8;

/// A function of one variable, to be expanded at 0.
#[derive(Clone)]
pub struct Generating {
    pub(crate) function: Expr,
    pub(crate) variable: String,
    pub(crate) facts: Vec<Expr>,
    /// The conditions on parameters under which the terms that have been found hold.
    provided: RefCell<Vec<Expr>>,
}

impl Generating {
    /// Each series in the expression stands for its function, which it must know.
    pub fn new(expr: &Expr, variable: &str, facts: &[Expr]) -> Result<Self> {
        let function = whole(expr, variable)?;
        Ok(Self { function, variable: variable.to_owned(), facts: facts.to_vec(), provided: RefCell::default() })
    }

    /// A solution whose infinite sums were cut short, with the equations as they were given, if there are any.
    #[must_use]
    pub fn solving(mut self, equations: Vec<Expr>) -> Self {
        if let Some(mut defined) = Defined::of(&self.function).filter(|it| it.equations.len() == equations.len()) {
            defined.equations = equations;
            self.function = defined.function(defined.index);
        }
        self
    }

    pub fn function(&self) -> &Expr {
        &self.function
    }

    /// Another function of the same variable.
    pub(crate) fn beside(&self, function: Expr) -> Self {
        Self { function, provided: RefCell::default(), ..self.clone() }
    }

    pub(crate) fn has_parameters(&self) -> bool {
        self.function.symbols().iter().any(|name| *name != self.variable && !name.starts_with('\0'))
    }

    pub(crate) fn symbol(&self) -> Expr {
        Expr::symbol(&self.variable)
    }

    pub(crate) fn reader(&self) -> Reader {
        Reader::new(&self.facts, false)
    }

    pub(crate) fn provided(&self) -> Vec<Expr> {
        self.provided.borrow().clone()
    }

    pub(crate) fn require(&self, conditions: impl IntoIterator<Item = Expr>) {
        self.provided.borrow_mut().extend(conditions);
    }

    pub(crate) fn request(&self, extent: Extent) -> Request {
        Request { facts: self.facts.clone(), ..Request::new(self.function.clone(), &self.variable, 0.into(), extent) }
    }

    /// The terms below `end`, for generic parameters. It is an error if they are not those of a Laurent series.
    pub(crate) fn terms(&self, end: i64) -> Result<Terms> {
        let request = self.request(Extent::Order(end.max(1).into()));
        let series = branchwise_operators::series(&request).map_err(|fault| fault.error)?;
        let (series, variable) = (series.written()?, &self.variable);
        let not_laurent = |what: String| {
            Error::unsupported(format!("this is no series in whole powers of {variable}: {what}"))
                .with_help("take that out, or expand with series(...)")
        };
        if series.order < end.into() {
            return Err(Error::undecided(format!("the series is known only to the order {}", series.order)));
        }
        let (mut reader, mut found) = (self.reader(), Vec::new());
        for part in &series.parts {
            if part.factor.has_symbol(variable) {
                return Err(not_laurent(format!("it has the factor {}", part.factor.brief())));
            }
            for term in &part.terms {
                let coefficient = generic(&(&part.factor * &term.coefficient));
                match term.exponent.to_i64().filter(|_| term.exponent.is_integer()) {
                    None => return Err(not_laurent(format!("it has a term of exponent {}", term.exponent))),
                    Some(_) if coefficient.has_symbol(variable) => {
                        return Err(not_laurent(format!("it has the coefficient {}", coefficient.brief())));
                    }
                    Some(index) => found.push((index, reader.read(&coefficient)?)),
                }
            }
        }
        self.require([series.provided.clone()].into_iter().chain(series.cases.first().map(|it| it.condition.clone())));
        let valuation = found.iter().map(|term| term.0).min().unwrap_or(0);
        let start = if (0..=MOST_LISTED_ZEROS).contains(&valuation) { 0 } else { valuation };
        budget::require(Limit::Order, (end - start) as f64)?;
        let mut values = vec![Scalar::default(); (end - start).max(0) as usize];
        for (index, coefficient) in found.into_iter().filter(|term| term.0 < end) {
            let value = &mut values[(index - start) as usize];
            *value = &*value + coefficient;
        }
        Ok(Terms { start, values })
    }

    /// The index and value of the first term that is not zero.
    pub(crate) fn leading_term(&self) -> Result<(i64, Scalar)> {
        let series = branchwise_operators::series(&self.request(Extent::Terms(1))).map_err(|fault| fault.error)?;
        let exponents = series.written()?.parts.iter().flat_map(|part| &part.terms).map(|term| term.exponent.floor());
        let terms = self.terms(exponents.max().and_then(|it| it.to_i64()).unwrap_or(0) + 1)?;
        match terms.valuation() {
            valuation if valuation < terms.end() => Ok((valuation, terms.at(valuation))),
            _ => Err(Error::undefined("the function is 0")),
        }
    }

    /// Runs a search on the function, in which an integral up to the variable is an antiderivative.
    fn search<T>(&self, query: impl FnOnce(&Search, &Expr) -> Result<T>) -> Result<T> {
        let function = self.function.rebuild(&mut |part| match part.as_call("integrate")? {
            [body, index, from, to]
                if *to == self.symbol() && ![body, from].iter().any(|it| it.has_symbol(&self.variable)) =>
            {
                Some(Primitive::Integral.call(vec![body.substitute(&[(index.as_symbol()?, to.clone())])]))
            }
            _ => None,
        });
        let (function, defined) = definitions(self, &function)?;
        query(&Search { variable: &self.symbol(), facts: &self.facts, defined: &defined }, &function)
    }

    /// The numerator and the denominator, if the function is written as a rational one.
    pub(crate) fn fraction(&self) -> Result<Option<[Polynomial; 2]>> {
        Ok(self.search(|search, function| search.fraction(function))?.map(|parts| parts.map(Polynomial::from)))
    }

    /// The polynomials p_i for which the sum of p_i times the i-th derivative is 0, if they are found.
    pub(crate) fn equation(&self) -> Result<Option<Vec<Polynomial>>> {
        let equation = self.search(|search, function| search.equation(function))?;
        Ok(equation.map(|all| all.into_iter().map(Polynomial::from).collect_vec()))
    }

    /// The coefficients, if a recurrence is found for them.
    pub(crate) fn sequence(&self) -> Result<Option<Sequence>> {
        let Some(equation) = self.equation()? else { return Ok(None) };
        let mut recurrence = Recurrence::of_equation(&equation);
        // A fractional power may enter at any rational root of the leading coefficient.
        let mut valid = recurrence.leading().bound_on(|_| true)?.map(|root| root + 1);
        // The denominator of a rational function gives constant coefficients, from past the numerator's degree.
        if let Some([numerator, denominator]) = self.fraction()?
            && (recurrence.order() > recurrence.stride() || denominator.degree() == recurrence.order())
        {
            let (constant, moved) =
                Recurrence::new(denominator.coefficients().iter().rev().cloned().map(Polynomial::constant).collect());
            (recurrence, valid) = (constant, Some(numerator.degree() as i64 + 1 - denominator.degree() as i64 + moved));
        }
        // Two further terms show the logarithm or the fractional power that may enter at the last root.
        Sequence::new(recurrence, valid, |end| self.terms(end + 2)).map(Some)
    }

    pub(crate) fn no_recurrence(&self) -> Error {
        Error::unsupported(format!("no linear differential equation was found for {}", shown(&self.function)))
    }
}

/// An expression for a message, in which the solution of an equation has the name of its unknown.
pub fn shown(expr: &Expr) -> String {
    let named = |it: Defined| {
        Expr::new(Kind::Call(Function::unspecified(&it.unknowns[it.index]), vec![Expr::symbol(&it.variable)]))
    };
    expr.replace(&mut |part| Defined::of(part).map(named)).brief()
}

/// The expression with each series replaced by its function.
fn whole(expr: &Expr, variable: &str) -> Result<Expr> {
    let mut failure = None;
    let function = expr.replace(&mut |part| {
        let found = match part.as_held().map_or(part, |held| &held.recipe).as_primitive()? {
            (Primitive::Series, [function, own, point, ..]) if own.as_symbol() == Some(variable) => {
                match point.as_integer() {
                    Some(0) => whole(function, variable),
                    _ => Err(Error::invalid(format!("this series is about {variable} = {}, and not 0", point.brief()))),
                }
            }
            (Primitive::Series | Primitive::Multivariate, _) => {
                Err(Error::invalid(format!("this is no series in {variable} alone")))
            }
            (Primitive::Remainder | Primitive::Forgotten, _) => {
                Err(Error::undecided("only the first terms of this series are known, and not its function")
                    .with_help("give the function, or find one with guess(coefficients(s), x)"))
            }
            (Primitive::Inverse, _) => Ok(part.clone()),
            // A free constant that was set to 0 takes its solution away, remainder and all.
            (Primitive::Solution, _) => Ok(Defined::pruned(part)),
            _ => return None,
        };
        Some(found.map_err(|error| failure = Some(error)).unwrap_or_else(|()| part.clone()))
    });
    failure.map_or(Ok(function), Err)
}

/// The expression where no equation holds among its parameters.
pub(crate) fn generic(expr: &Expr) -> Expr {
    fn holds(condition: &Expr) -> Option<bool> {
        match condition.kind() {
            Kind::Relation(Comparator::Equal, ..) => Some(false),
            Kind::Relation(Comparator::NotEqual, ..) => Some(true),
            Kind::And(parts) if parts.iter().any(|part| holds(part) == Some(false)) => Some(false),
            Kind::And(parts) => parts.iter().all(|part| holds(part) == Some(true)).then_some(true),
            Kind::Or(parts) => parts.iter().any(|part| holds(part) == Some(true)).then_some(true),
            _ => None,
        }
    }
    expr.rebuild(&mut |part| {
        let Kind::Piecewise(pieces) = part.outline() else { return None };
        let (value, condition) = pieces.iter().find(|piece| holds(&piece.1) != Some(false))?;
        (holds(condition) == Some(true)).then(|| value.clone())
    })
}
