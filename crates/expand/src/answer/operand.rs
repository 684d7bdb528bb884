//! Series inside expressions.
//!
//! A series stands in an expression as a leaf that holds its terms. Beside them is its *recipe*: its function, variable,
//! point, order and directions. The recipe alone is what a result remembers of its operands, and what pickles of the
//! first format hold. It is expanded again only where the terms do not apply, as under other assumptions.

use std::any::Any;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use branchwise_expr::{Expr, Kind};
use branchwise_functions::prelude::*;
use branchwise_functions::{Primitive, formula};
use branchwise_kernel::{Error, Rational, Result};
use branchwise_scalar::Exponent;
use itertools::Itertools;

use super::Terms;
use crate::request::{Extent, Over, Request};

const REAL_BRANCH: &str = "_real_branch";
/// The options of a multiseries open with a list: one of these, for what its order means, and then any `by`.
const TERMS: &str = "_terms";
const ORDER: &str = "_order";

/// A recipe deeper than this is forgotten, so that a chain of operations may be of any length.
const MOST_DEPTH: usize = 1000;

/// The parts of a recipe. With several variables, the variable, point and order may be lists.
pub(crate) struct Recipe<'a> {
    pub function: &'a Expr,
    pub variable: &'a Expr,
    pub point: &'a Expr,
    pub order: &'a Expr,
    pub options: &'a [Expr],
    pub has_several_variables: bool,
}

impl<'a> Recipe<'a> {
    /// The recipe of an expression that is a series, with its terms or without.
    pub fn of(expr: &'a Expr) -> Option<Self> {
        match expr.as_held().map_or(expr, |held| &held.recipe).as_primitive()? {
            (kind @ (Primitive::Series | Primitive::Multivariate), [function, variable, point, order, options]) => {
                let (options, has_several_variables) = (options.items(), kind == Primitive::Multivariate);
                Some(Self { function, variable, point, order, options, has_several_variables })
            }
            _ => None,
        }
    }

    pub fn point_of(expr: &'a Expr) -> Option<&'a Expr> {
        Some(Self::of(expr)?.point)
    }

    pub fn written(request: &Request, order: Exponent) -> Expr {
        Self::call(request, order.into(), None)
    }

    /// The recipe of a multiseries.
    pub fn on_scales(request: &Request, extent: &Extent, by: Option<&Expr>) -> Expr {
        let (kind, order) = match extent {
            Extent::Order(order) => (ORDER, order.clone()),
            Extent::Terms(count) => (TERMS, (*count as i64).into()),
            Extent::Known => (TERMS, 0.into()),
        };
        Self::call(request, order, Some(Expr::list([Expr::symbol(kind)].into_iter().chain(by.cloned()).collect())))
    }

    /// The extent and the `by` of a multiseries.
    pub fn scale(&self) -> Option<(Extent, Option<&'a Expr>)> {
        let Kind::List(items) = self.options.first().filter(|_| !self.has_several_variables)?.kind() else {
            return None;
        };
        let extent = match items.first()?.as_symbol()? {
            TERMS => Extent::Terms(self.order.as_integer()?.try_into().ok()?),
            _ => Extent::Order(self.order.as_number()?.clone()),
        };
        Some((extent, items.get(1)))
    }

    /// About how many terms the series in an expression have.
    pub fn term_count(expr: &Expr) -> usize {
        let count = |recipe: Recipe| match recipe.scale() {
            Some((Extent::Terms(count), _)) => count,
            _ => recipe.order.as_number().map_or(0, |order| (order.to_f64().powi(2) + 8.0) as usize),
        };
        operands(expr).iter().filter_map(Recipe::of).map(count).fold(0, usize::saturating_add).min(1 << 20)
    }

    fn call(request: &Request, order: Rational, scale: Option<Expr>) -> Expr {
        let Request { function, variable, point, over, real_branch, .. } = request;
        let options =
            scale.into_iter().chain(over.written()).chain(real_branch.then(|| Expr::symbol(REAL_BRANCH))).collect();
        Primitive::Series.call(vec![
            function.clone(),
            Expr::symbol(variable),
            point.clone(),
            order.into(),
            Expr::list(options),
        ])
    }

    pub fn exponent(&self) -> Result<Exponent> {
        if self.scale().is_some() {
            return Err(Error::unsupported("this needs a series in rational powers, and not one on several scales"));
        }
        Exponent::from_rational(self.order.as_number().ok_or_else(|| Error::invalid("an order must be a number"))?)
    }

    /// The directions, and whether odd roots are real.
    pub fn directions(&self) -> (Over, bool) {
        match &self.options[usize::from(self.scale().is_some())..] {
            [directions @ .., last] if last.as_symbol() == Some(REAL_BRANCH) => (Over::read(directions), true),
            directions => (Over::read(directions), false),
        }
    }
}

/// A series that holds its terms. Two are equal only if they are one value.
#[derive(Clone)]
pub(crate) struct Stored(Expr);

impl Stored {
    pub fn of(expr: &Expr) -> Option<Self> {
        expr.as_held().map(|_| Self(expr.clone()))
    }

    pub fn written(&self) -> &Expr {
        &self.0
    }

    pub fn terms<T: Any>(&self) -> Option<&T> {
        self.0.as_held()?.value.downcast_ref()
    }

    /// A leaf with these terms, whose recipe has these symbols.
    pub fn leaf(terms: Arc<dyn Any + Send + Sync>, recipe: Expr, symbols: &[Expr]) -> Expr {
        Expr::held(terms, recipe, symbols.to_vec())
    }
}

impl PartialEq for Stored {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl Eq for Stored {}

impl Hash for Stored {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

/// The series and `O(...)` that are operands. Those that lie in one or in an equation, or are reverted, are not.
pub(crate) fn operands(expr: &Expr) -> Vec<Expr> {
    let mut found = Vec::new();
    expr.replace(&mut |part| {
        let primitive = part.as_primitive().map(|call| call.0);
        let is_series = Recipe::of(part).is_some();
        found.extend((is_series || primitive == Some(Primitive::Remainder)).then(|| part.clone()));
        (is_series || matches!(primitive, Some(Primitive::Inverse | Primitive::Solution | Primitive::Branch)))
            .then(|| part.clone())
    });
    found
}

/// Whether an expression holds a series that was computed, in one variable or several.
pub fn has_stored(expr: &Expr) -> bool {
    expr.subexpressions().any(|part| Recipe::of(part).is_some())
}

/// Whether a multiseries is an operand of an expression.
pub fn has_multiseries(expr: &Expr) -> bool {
    operands(expr).iter().filter_map(Recipe::of).any(|recipe| recipe.scale().is_some())
}

/// Whether an expression holds a series or `O(...)`, and so is known only in part.
pub(crate) fn has_remainder(expr: &Expr) -> bool {
    expr.subexpressions().any(|part| Recipe::of(part).is_some() || part.is_call_of(Primitive::Remainder))
}

/// Whether an expression holds an operation on series, which has no value at a point.
pub(crate) fn has_operation(expr: &Expr) -> bool {
    use Primitive::{Branch, Derivative, Forgotten, Integral, Inverse, Solution};
    with_recipes(expr).subexpressions().any(|part| {
        matches!(part.as_primitive(), Some((Derivative | Integral | Inverse | Forgotten | Solution | Branch, _)))
    })
}

/// The derivative or the integral of a series: in its own variable, or in this one if it has several.
pub fn operation(operation: Primitive, series: Expr, variable: Option<&str>) -> Expr {
    operation.call([series].into_iter().chain(variable.map(Expr::symbol)).collect())
}

/// The expression with each series' recipe in place of its terms.
pub(crate) fn with_recipes(expr: &Expr) -> Expr {
    expr.replace(&mut |part| Recipe::of(part).map(|_| part.as_held().map_or(part, |held| &held.recipe).clone()))
}

/// What a result remembers of its function.
pub(super) fn remembered(function: &Expr, variable: &str) -> Expr {
    remembered_at(with_recipes(function), function.depth(), variable)
}

/// The same for a function that has only recipes, and that was this deep as it was written.
pub(super) fn remembered_at(function: Expr, written_depth: usize, variable: &str) -> Expr {
    if function.depth() > MOST_DEPTH + written_depth {
        Primitive::Forgotten.call(vec![Expr::symbol(variable)])
    } else {
        function
    }
}

/// The expression with each series replaced by its function, and each `O(...)` as `remainder` says.
fn unwrapped(expr: &Expr, remainder: impl Fn(&Expr) -> Option<Expr>) -> Expr {
    with_recipes(expr)
        .rebuild(&mut |part| Recipe::of(part).map(|recipe| recipe.function.clone()).or_else(|| remainder(part)))
}

pub(crate) fn with_functions(expr: &Expr) -> Expr {
    unwrapped(expr, |_| None)
}

/// The expression with each series replaced by its function, and each `O(...)` by 0.
pub fn without_remainders(expr: &Expr) -> Expr {
    unwrapped(expr, |part| part.is_call_of(Primitive::Remainder).then(|| 0.into()))
}

/// The expression with the derivatives of series carried out.
pub(crate) fn with_derivatives(expr: &Expr, variable: &str) -> Result<Expr> {
    let mut failure = None;
    let derived = expr.rebuild(&mut |part| match part.as_primitive()? {
        (Primitive::Derivative, [inner, ..]) => inner.derivative(variable).map_err(|error| failure = Some(error)).ok(),
        _ => None,
    });
    failure.map_or(Ok(derived), Err)
}

/// The variable and point that the form of a remainder suggests.
fn place_of_remainder(arguments: &[Expr]) -> Option<(Expr, Expr)> {
    if let Some([variable, point]) = arguments.get(1).map(Expr::items) {
        return Some((variable.clone(), point.clone()));
    }
    let name = arguments[0].symbols().into_iter().exactly_one().ok()?;
    let variable = Expr::symbol(name);
    let shifted =
        arguments[0].subexpressions().find(|part| matches!(part.kind(), Kind::Sum(terms) if terms.contains(&variable)));
    let is_falling = |part: &Expr| match part.kind() {
        Kind::Power(base, power) if *base == variable => power.without_minus().is_some(),
        Kind::Power(base, power) => base.has_symbol(name) && power.as_integer() == Some(-1),
        _ => false,
    };
    let point = match shifted {
        Some(sum) => Expr::sum(sum.kind().children().filter(|term| **term != variable).map(|term| -term)),
        None if arguments[0].subexpressions().any(is_falling) => formula("oo"),
        None => 0.into(),
    };
    Some((variable, point))
}

impl Request {
    /// The request for an expression that holds series in one variable or `O(...)`, if it does.
    pub fn for_operands(expr: &Expr) -> Result<Option<Self>> {
        let stored = expr.subexpressions().filter_map(Recipe::of).find(|recipe| !recipe.has_several_variables);
        let (variable, point) = match stored {
            Some(stored) => (stored.variable.clone(), stored.point.clone()),
            None => {
                let remainders = expr.subexpressions().filter_map(Expr::as_primitive);
                let remainders = remainders.filter(|call| call.0 == Primitive::Remainder).collect_vec();
                if remainders.is_empty() {
                    return Ok(None);
                }
                remainders.into_iter().find_map(|call| place_of_remainder(call.1)).ok_or_else(|| {
                    Error::invalid("the variable of this O(...) is not clear")
                        .with_help("name it and its point, as in O(a*x^2, [x, 0])")
                })?
            }
        };
        let variable = variable.as_symbol().ok_or_else(|| Error::invalid("the variable of O(...) must be a symbol"))?;
        Ok(Some(Self::new(expr.clone(), variable, point, Extent::Known)))
    }

    /// The request, held to the place, the directions and the branch of the series in it.
    pub(crate) fn narrowed(&self) -> Result<Self> {
        let (mut request, mut branches, operands) = (self.clone(), Vec::new(), operands(&self.function));
        for operand in &operands {
            match (Recipe::of(operand), operand.as_primitive()) {
                (Some(recipe), _) if recipe.has_several_variables => {
                    return Err(Error::invalid(
                        "this needs a function or a series of one variable, and not a series in several",
                    ));
                }
                (Some(recipe), _) => {
                    let (over, is_real_branch) = recipe.directions();
                    branches.push(is_real_branch);
                    request.over = request.over.within(over)?;
                    self.require_place(recipe.variable, recipe.point)?;
                }
                (_, Some((_, [_, place]))) if let [variable, point] = place.items() => {
                    self.require_place(variable, point)?
                }
                _ => {}
            }
        }
        request.real_branch |= branches.contains(&true);
        if request.real_branch && branches.contains(&false) {
            return Err(Error::invalid("these series take different branches of roots")
                .with_help("expand all or none with branch=real"));
        }
        if !branches.is_empty() {
            request.function = self.function.replace(&mut |part| {
                let held = part.as_held()?;
                let is_stale = held.value.downcast_ref::<Terms>().is_some_and(|terms| !terms.suit(part, &self.facts));
                Some(if is_stale { &held.recipe } else { part }.clone())
            });
        }
        Ok(request)
    }

    fn require_place(&self, variable: &Expr, point: &Expr) -> Result<()> {
        if variable.as_symbol() != Some(&self.variable) {
            return Err(Error::invalid(format!(
                "a series in {variable} cannot be combined with one in {}",
                self.variable
            )));
        }
        let is_same = *point == self.point
            || match crate::request::is_infinite(&self.point) {
                true => *point == formula("zoo"),
                false => self.reader()?.read(&(point - &self.point)).map_or(Ok(false), |gap| gap.is_zero())?,
            };
        let message =
            || format!("a series about {} cannot be combined with one about {}", point.brief(), self.point.brief());
        if is_same { Ok(()) } else { Err(Error::invalid(message()).with_help("expand both about one point")) }
    }

    /// The function, with each series in it replaced by the function that it came from, and derivatives carried out.
    pub fn closed_form(&self) -> Result<Expr> {
        let closed = with_derivatives(&without_remainders(&self.function), &self.variable)?;
        let unknown = || {
            Error::unsupported("no function is known for a series that was integrated, reverted or solved for, or after so many operations")
                .with_help("give one, as in verify(f, s)")
        };
        if has_operation(&closed) { Err(unknown()) } else { Ok(closed) }
    }
}
