//! An expression to its differential equation, if it is built from parts that keep it D-finite.

use std::collections::HashMap;

use branchwise_expr::{Constant, Expr, Function, Kind};
use branchwise_functions::prelude::*;
use branchwise_functions::{Method, Primitive};
use branchwise_kernel::budget::{Limit, allowed};
use branchwise_kernel::{Poly, Rational, RationalFunction, cutoffs};
use branchwise_scalar::Exponent;

use crate::annihilator::{Annihilator, Element, Generator};
use crate::coefficient::Coefficient;
use crate::search::{Definition, Search};

const OPERAND: &str = "\0_operand";

/// A derivative may hold its own function, as that of LambertW does, so formulas are followed only this deep.
const MOST_DEPTH: usize = 12;

/// The elements of the expressions that have been read.
type Scope<C> = HashMap<Expr, Element<C>>;

/// The polynomials p_i(t) for which the sum of p_i times the i-th derivative of the expression is 0, if they
/// are found soon enough for this order. Here t is `variable - centre`, or with no centre `1/variable`.
pub fn equation(node: &Expr, variable: &Expr, centre: Option<&Expr>, order: Exponent) -> Option<Vec<Poly>> {
    if node.subexpressions().nth(cutoffs::ANNIHILATOR_MOST_NODES).is_some() {
        return None;
    }
    let mut reader = Reader::new(Annihilator::for_order(order), variable, None);
    let mut in_t = Element::of(RationalFunction::variable());
    match centre {
        Some(centre) => reader.read(centre).and_then(|centre| reader.add(&mut in_t, &centre))?,
        None => in_t = reader.annihilator.inverse(&in_t)?,
    }
    reader.scope.insert(variable.clone(), in_t);
    let element = reader.read(node).filter(|element| !element.is_polynomial(&reader.annihilator))?;
    reader.annihilator.equation(element)
}

pub(crate) struct Reader<'a, C> {
    pub annihilator: Annihilator<C>,
    pub scope: Scope<C>,
    /// The symbol that varies.
    dummy: Expr,
    /// It is given if the equation is wanted for its own sake, and not as a quicker way. Constants then lie in the
    /// field, where otherwise they are generators.
    search: Option<&'a Search<'a>>,
    /// How many formulas of the table are being read, each within the last.
    depth: usize,
}

impl<'a, C: Coefficient> Reader<'a, C> {
    pub fn new(annihilator: Annihilator<C>, variable: &Expr, search: Option<&'a Search<'a>>) -> Self {
        Self { annihilator, scope: Scope::new(), dummy: variable.clone(), search, depth: 0 }
    }

    pub fn read(&mut self, node: &Expr) -> Option<Element<C>> {
        if let Some(known) = self.scope.get(node) {
            return Some(known.clone());
        }
        let is_constant = self.is_constant(node);
        let element = match self.search {
            Some(search) if let Some((_, definition)) = search.defined.iter().find(|it| it.0 == *node) => {
                self.defined(definition).filter(|_| self.depth == 0)?
            }
            Some(search) if is_constant => Element::of(C::constant(&search.constant(node)?)?),
            _ => self
                .compound(node)
                .or_else(|| is_constant.then(|| self.adjoin(|_, _| Some(Element::default()), None))?)?,
        };
        self.scope.insert(node.clone(), element.clone());
        Some(element)
    }

    fn is_constant(&self, node: &Expr) -> bool {
        let is_defined = |part: &Expr| self.search.is_some_and(|search| search.defined.iter().any(|it| it.0 == *part));
        !node.subexpressions().any(|part| *part == self.dummy || is_series(part) || is_defined(part))
    }

    fn defined(&mut self, definition: &Definition) -> Option<Element<C>> {
        let mut read_all = |all: &[Expr]| all.iter().map(|part| self.read(part)).collect::<Option<Vec<_>>>();
        match definition {
            Definition::Root(coefficients) => {
                let coefficients = read_all(coefficients)?;
                self.annihilator.adjoin_root(&coefficients)
            }
            Definition::Linear { coefficients, rest } => {
                let (mut lower, rest) = (read_all(coefficients)?, self.read(rest)?);
                let scale = self.annihilator.inverse(&lower.pop()?)?;
                let scale = self.annihilator.product(&scale, &Rational::from(-1).into())?;
                let rest = self.annihilator.product(&rest, &scale)?;
                if lower.is_empty() {
                    return Some(rest);
                }
                let lower: Option<Vec<_>> = lower.iter().map(|p| self.annihilator.product(p, &scale)).collect();
                let first = self.system(&Rational::from(1).into(), &lower?)?;
                let mut highest = self.annihilator.generators.last()?.derivative.clone();
                self.add(&mut highest, &rest)?;
                self.annihilator.generators.last_mut()?.derivative = highest;
                Some(Element::generator(first))
            }
        }
    }

    fn compound(&mut self, node: &Expr) -> Option<Element<C>> {
        match node.kind() {
            Kind::Number(number) => Some(number.clone().into()),
            Kind::Constant(Constant::I) => self.power(&(-1).into(), &Rational::ratio(1, 2).into()),
            Kind::Sum(terms) => terms.iter().try_fold(Element::default(), |mut sum, term| {
                self.read(term).and_then(|term| self.add(&mut sum, &term)).map(|()| sum)
            }),
            Kind::Product(factors) => factors.iter().try_fold(Rational::from(1).into(), |product, factor| {
                self.read(factor).and_then(|factor| self.annihilator.product(&product, &factor))
            }),
            Kind::Power(base, exponent) => self.power(base, exponent),
            // The continued function may be another branch, so it gets a generator of its own.
            _ if let Some([continued]) = node.arguments_of(Primitive::Continued) => self.compound(continued),
            Kind::Call(function, arguments) => self.call(function, arguments),
            _ => None,
        }
    }

    fn add(&self, sum: &mut Element<C>, term: &Element<C>) -> Option<()> {
        self.annihilator.add_product(sum, term, &Rational::from(1).into())
    }

    /// A new generator, whose derivative may be in terms of itself.
    fn adjoin(
        &mut self,
        derivative: impl FnOnce(&Annihilator<C>, &Element<C>) -> Option<Element<C>>,
        power: Option<(u32, Element<C>)>,
    ) -> Option<Element<C>> {
        let index = self.annihilator.generators.len();
        self.annihilator.generators.push(Generator { derivative: Element::default(), power });
        let generator = Element::generator(index);
        self.annihilator.generators[index].derivative = derivative(&self.annihilator, &generator)?;
        Some(generator)
    }

    fn power(&mut self, base: &Expr, exponent: &Expr) -> Option<Element<C>> {
        if *base == Constant::E.into() {
            return self.read(&exponent.apply("exp"));
        }
        if self.search.is_some()
            && let Some(element) = self.general_power(base, exponent)
        {
            return Some(element);
        }
        let ratio = exponent.as_number()?;
        if let Some([inner]) = base.arguments_of(Primitive::Exp).filter(|_| ratio.is_integer()) {
            return self.read(&(exponent * inner).apply("exp"));
        }
        let whole = match ratio.floor().to_i64()? {
            whole if whole.unsigned_abs() <= cutoffs::ANNIHILATOR_MOST_POWER => whole,
            whole if self.search.is_some() && *base == self.dummy && whole.unsigned_abs() <= allowed(Limit::Degree) => {
                whole
            }
            // An exact polynomial must stay exact.
            1.. if ratio.is_integer() && self.search.is_none() => return None,
            _ => 0,
        };
        let base = self.read(base)?;
        let multiple = self.annihilator.powi(&base, whole)?;
        let fraction = ratio - Rational::from(whole);
        if fraction.is_zero() {
            return Some(multiple);
        }
        let slope = self.annihilator.product(&self.logarithmic_derivative(&base)?, &fraction.clone().into())?;
        let power = match fraction.denominator().to_i64()? {
            degree @ ..=cutoffs::ANNIHILATOR_MOST_ROOT_DEGREE if fraction.floor().is_zero() => {
                Some((degree as u32, self.annihilator.powi(&base, fraction.numerator().to_i64()?)?))
            }
            _ => None,
        };
        let root = self.adjoin(|annihilator, root| annihilator.product(root, &slope), power)?;
        self.annihilator.product(&multiple, &root)
    }

    /// A power whose exponent is no rational, or a reciprocal that is best taken inside its base.
    fn general_power(&mut self, base: &Expr, exponent: &Expr) -> Option<Element<C>> {
        let is_whole = exponent.as_integer().is_some();
        match base.kind() {
            Kind::Product(factors) if is_whole => self.read(&Expr::product(factors.iter().map(|it| it.pow(exponent)))),
            Kind::Power(inner, own) if is_whole => self.read(&inner.pow(&(own * exponent))),
            _ if exponent.as_number().is_some() => None,
            _ if self.is_constant(base) => self.read(&(exponent * base.apply("log")).apply("exp")),
            _ if self.is_constant(exponent) => {
                let value = self.search?.constant(exponent)?;
                if let Some(number) = value.as_rational() {
                    return self.read(&base.pow(&number.clone().into()));
                }
                let (base, exponent) = (self.read(base)?, Element::of(C::constant(&value)?));
                let slope = self.annihilator.product(&self.logarithmic_derivative(&base)?, &exponent)?;
                self.adjoin(|annihilator, power| annihilator.product(power, &slope), None)
            }
            _ => None,
        }
    }

    fn logarithmic_derivative(&self, element: &Element<C>) -> Option<Element<C>> {
        self.annihilator.product(&self.annihilator.derivative(element)?, &self.annihilator.inverse(element)?)
    }

    fn call(&mut self, function: &Function, arguments: &[Expr]) -> Option<Element<C>> {
        use Primitive::{Cos, Cosh, Sin, Sinh};
        let (entry, (operand, orders)) = (function.entry()?, arguments.split_last()?);
        if let (Method::Defined, Some(definition)) = (&entry.method, entry.definition) {
            return self.read(&entry.instance(definition, arguments));
        }
        if self.search.is_some() {
            if let Some(other) = entry.recast(arguments).ok().flatten()
                && let Some(element) = self.read(&other)
            {
                return Some(element);
            } else if let Method::Rewrite(rewrite) = entry.method {
                return self.read(&rewrite(arguments).ok()?);
            }
        }
        let is_fixed = |order: &Expr| order.as_number().is_some() || self.search.is_some() && self.is_constant(order);
        if !orders.iter().all(is_fixed) {
            return None;
        }
        let inner = self.read(operand)?;
        match entry.primitive().filter(|_| self.search.is_some() && self.depth == 0) {
            Some(Primitive::Derivative) => return self.annihilator.derivative(&inner),
            Some(Primitive::Integral) => return self.adjoin(|_, _| Some(inner), None),
            _ => {}
        }
        let slope = self.annihilator.derivative(&inner).filter(|slope| self.annihilator.is_algebraic(slope))?;
        let at_dummy = [orders, &[Expr::symbol(OPERAND)]].concat();
        let number = |number: i64| Element::from(Rational::from(number));
        match &entry.method {
            Method::Primitive(Primitive::Exp) => self.system(&slope, &[number(1)]).map(Element::generator),
            Method::Primitive(wave @ (Sin | Cos | Sinh | Cosh)) => {
                let (sign, pair) = if wave.is_hyperbolic() { (1, [Sinh, Cosh]) } else { (-1, [Sin, Cos]) };
                let first = self.system(&slope, &[number(sign), number(0)])?;
                let calls = pair.map(|function| function.call(vec![operand.clone()]));
                self.scope.extend(calls.into_iter().zip((first..).map(Element::generator)));
                Some(Element::generator(first + usize::from(*wave == pair[1])))
            }
            Method::Local(_) if self.search.is_none() => None,
            Method::Primitive(Primitive::Log) | Method::Integral | Method::Local(_) => {
                let outer = self.at_operand(&[function.derivative(&at_dummy)?], inner)?;
                self.adjoin(|annihilator, _| annihilator.product(&outer[0], &slope), None)
            }
            Method::Equation(equation) => {
                let mut polynomials = self.at_operand(&equation(&at_dummy), inner)?;
                let scale = self.annihilator.product(&self.annihilator.inverse(&polynomials.pop()?)?, &number(-1))?;
                let lower: Option<Vec<_>> = polynomials.iter().map(|p| self.annihilator.product(p, &scale)).collect();
                self.system(&slope, &lower.filter(|lower| !lower.is_empty())?).map(Element::generator)
            }
            _ => None,
        }
    }

    /// Adjoins f(u), f'(u), ..., where the next derivative is this combination of them, and `slope` is u'.
    /// Gives the place of the first.
    fn system(&mut self, slope: &Element<C>, combination: &[Element<C>]) -> Option<usize> {
        let (first, count) = (self.annihilator.generators.len(), combination.len());
        let blank = || Generator { derivative: Element::default(), power: None };
        self.annihilator.generators.extend(std::iter::repeat_with(blank).take(count));
        let mut highest = Element::default();
        for (place, coefficient) in (first..).zip(combination) {
            self.annihilator.add_product(&mut highest, coefficient, &Element::generator(place))?;
        }
        for (place, next) in (first..).zip((first + 1..first + count).map(Element::generator).chain([highest])) {
            self.annihilator.generators[place].derivative = self.annihilator.product(&next, slope)?;
        }
        Some(first)
    }

    /// Formulas of the table, at an operand. On a cut their roots may differ from the same roots written
    /// elsewhere, so they are read in a scope of their own.
    fn at_operand(&mut self, formulas: &[Expr], operand: Element<C>) -> Option<Vec<Element<C>>> {
        if self.depth == MOST_DEPTH {
            return None;
        }
        let dummy = Expr::symbol(OPERAND);
        let scope = std::mem::replace(&mut self.scope, [(dummy.clone(), operand)].into());
        let dummy = std::mem::replace(&mut self.dummy, dummy);
        self.depth += 1;
        let elements = formulas.iter().map(|formula| self.read(formula)).collect();
        (self.scope, self.dummy, self.depth) = (scope, dummy, self.depth - 1);
        elements
    }
}

/// Whether this stands for a series, which varies even where its variable is not written.
fn is_series(node: &Expr) -> bool {
    match node.kind() {
        Kind::Call(function, _) => {
            node.is_call_of(Primitive::Remainder) || function.entry().is_some_and(|entry| entry.is_hidden())
        }
        kind => matches!(kind, Kind::Held(..)),
    }
}
