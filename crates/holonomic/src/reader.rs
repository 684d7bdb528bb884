//! An expression to its differential equation, if it is built from parts that keep it D-finite.

use std::collections::HashMap;

use branchwise_expr::{Constant, Expr, Function, Kind};
use branchwise_functions::prelude::*;
use branchwise_functions::{Method, Primitive};
use branchwise_kernel::{Poly, Rational, RationalFunction, cutoffs};
use branchwise_scalar::Exponent;

use crate::annihilator::{Annihilator, Element, Generator};

const OPERAND: &str = "\0_operand";

/// The elements of the expressions that have been read.
type Scope = HashMap<Expr, Element>;

/// The polynomials p_i(t) for which the sum of p_i times the i-th derivative of the expression is 0, if they
/// are found soon enough for this order. Here t is `variable - centre`, or with no centre `1/variable`.
pub fn equation(node: &Expr, variable: &Expr, centre: Option<&Expr>, order: Exponent) -> Option<Vec<Poly>> {
    if node.subexpressions().nth(cutoffs::ANNIHILATOR_MOST_NODES).is_some() {
        return None;
    }
    let mut reader =
        Reader { annihilator: Annihilator::for_order(order), scope: Scope::new(), dummy: variable.clone() };
    let mut in_t = Element::from(RationalFunction::from(&Poly::from_coefficients(&[0.into(), 1.into()])));
    match centre {
        Some(centre) => reader.read(centre).and_then(|centre| reader.add(&mut in_t, &centre))?,
        None => in_t = reader.annihilator.inverse(&in_t)?,
    }
    reader.scope.insert(variable.clone(), in_t);
    let element = reader.read(node)?;
    reader.annihilator.equation(element)
}

struct Reader {
    annihilator: Annihilator,
    scope: Scope,
    /// The symbol that varies.
    dummy: Expr,
}

impl Reader {
    fn read(&mut self, node: &Expr) -> Option<Element> {
        if let Some(known) = self.scope.get(node) {
            return Some(known.clone());
        }
        let is_constant = !node.subexpressions().any(|part| *part == self.dummy || is_series(part));
        let element = self
            .compound(node)
            .or_else(|| is_constant.then(|| self.adjoin(|_, _| Some(Element::default()), None))?)?;
        self.scope.insert(node.clone(), element.clone());
        Some(element)
    }

    fn compound(&mut self, node: &Expr) -> Option<Element> {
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

    fn add(&self, sum: &mut Element, term: &Element) -> Option<()> {
        self.annihilator.add_product(sum, term, &Rational::from(1).into())
    }

    /// A new generator, whose derivative may be in terms of itself.
    fn adjoin(
        &mut self,
        derivative: impl FnOnce(&Annihilator, &Element) -> Option<Element>,
        power: Option<(u32, Element)>,
    ) -> Option<Element> {
        let index = self.annihilator.generators.len();
        self.annihilator.generators.push(Generator { derivative: Element::default(), power });
        let generator = Element::generator(index);
        self.annihilator.generators[index].derivative = derivative(&self.annihilator, &generator)?;
        Some(generator)
    }

    fn power(&mut self, base: &Expr, exponent: &Expr) -> Option<Element> {
        if *base == Constant::E.into() {
            return self.read(&exponent.apply("exp"));
        }
        let ratio = exponent.as_number()?;
        if let Some([inner]) = base.arguments_of(Primitive::Exp).filter(|_| ratio.is_integer()) {
            return self.read(&(exponent * inner).apply("exp"));
        }
        let whole = match ratio.floor().to_i64()? {
            whole if whole.unsigned_abs() <= cutoffs::ANNIHILATOR_MOST_POWER => whole,
            // An exact polynomial must stay exact.
            1.. if ratio.is_integer() => return None,
            _ => 0,
        };
        let base = self.read(base)?;
        let multiple = self.annihilator.powi(&base, whole)?;
        let fraction = ratio - Rational::from(whole);
        if fraction.is_zero() {
            return Some(multiple);
        }
        let slope =
            self.annihilator.product(&self.annihilator.derivative(&base)?, &self.annihilator.inverse(&base)?)?;
        let slope = self.annihilator.product(&slope, &fraction.clone().into())?;
        let power = match fraction.denominator().to_i64()? {
            degree @ ..=cutoffs::ANNIHILATOR_MOST_ROOT_DEGREE if fraction.floor().is_zero() => {
                Some((degree as u32, self.annihilator.powi(&base, fraction.numerator().to_i64()?)?))
            }
            _ => None,
        };
        let root = self.adjoin(|annihilator, root| annihilator.product(root, &slope), power)?;
        self.annihilator.product(&multiple, &root)
    }

    fn call(&mut self, function: &Function, arguments: &[Expr]) -> Option<Element> {
        use Primitive::{Cos, Cosh, Sin, Sinh};
        let (entry, (operand, orders)) = (function.entry()?, arguments.split_last()?);
        if let (Method::Defined, Some(definition)) = (&entry.method, entry.definition) {
            return self.read(&entry.instance(definition, arguments));
        }
        if orders.iter().any(|order| order.as_number().is_none()) {
            return None;
        }
        let inner = self.read(operand)?;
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
            Method::Primitive(Primitive::Log) | Method::Integral => {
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
    fn system(&mut self, slope: &Element, combination: &[Element]) -> Option<usize> {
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
    fn at_operand(&mut self, formulas: &[Expr], operand: Element) -> Option<Vec<Element>> {
        let dummy = Expr::symbol(OPERAND);
        let scope = std::mem::replace(&mut self.scope, [(dummy.clone(), operand)].into());
        let dummy = std::mem::replace(&mut self.dummy, dummy);
        let elements = formulas.iter().map(|formula| self.read(formula)).collect();
        (self.scope, self.dummy) = (scope, dummy);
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
