//! An expression as an element of a tower, if it is built from parts that keep it D-finite.

use std::collections::HashMap;

use branchwise_branch::Frame;
use branchwise_expr::table::Method;
use branchwise_expr::{Constant, Expr, Function, Kind};
use branchwise_kernel::{Poly, Rational, RationalFunction};
use branchwise_scalar::Exponent;
use branchwise_series::tower::{Element, Generator, Tower};

/// A larger expression is left to be tried in parts.
const MOST_NODES: usize = 300;
/// A root of higher degree is taken as transcendental.
const MOST_ROOT_DEGREE: i64 = 12;
/// A higher power is not multiplied out, since polynomials here are dense.
const MOST_WHOLE_POWER: u64 = 255;
const OPERAND: &str = "\0_operand";

/// The elements of the expressions that have been read.
type Scope = HashMap<Expr, Element>;

/// The polynomials p_i(t) for which the sum of p_i times the i-th derivative of the expression is 0.
pub(super) fn equation(node: &Expr, frame: &Frame, order: Exponent) -> Option<Vec<Poly>> {
    if node.subexpressions().nth(MOST_NODES).is_some() {
        return None;
    }
    let mut reader = Reader { tower: Tower::for_order(order), scope: Scope::new(), dummy: frame.variable.clone() };
    let mut variable = Element::from(RationalFunction::from(&Poly::from_coefficients(&[0.into(), 1.into()])));
    match &frame.centre {
        Some(centre) => reader.read(centre).and_then(|centre| reader.add(&mut variable, &centre))?,
        None => variable = reader.tower.inverse(&variable)?,
    }
    reader.scope.insert(frame.variable.clone(), variable);
    let element = reader.read(node)?;
    reader.tower.equation(element)
}

struct Reader {
    tower: Tower,
    scope: Scope,
    /// The symbol that varies.
    dummy: Expr,
}

impl Reader {
    fn read(&mut self, node: &Expr) -> Option<Element> {
        if let Some(known) = self.scope.get(node) {
            return Some(known.clone());
        }
        let is_constant = !node.subexpressions().any(|part| *part == self.dummy || is_remainder(part));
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
                self.read(factor).and_then(|factor| self.tower.product(&product, &factor))
            }),
            Kind::Power(base, exponent) => self.power(base, exponent),
            // The continued function may be another branch, so it gets a generator of its own.
            Kind::Call(function, arguments)
                if function.primitive() == Some(branchwise_expr::table::Primitive::Continued) =>
            {
                self.compound(&arguments[0])
            }
            Kind::Call(function, arguments) => self.call(function, arguments),
            _ => None,
        }
    }

    fn add(&self, sum: &mut Element, term: &Element) -> Option<()> {
        self.tower.add_product(sum, term, &Rational::from(1).into())
    }

    /// A new generator, whose derivative may be in terms of itself.
    fn adjoin(
        &mut self,
        derivative: impl FnOnce(&Tower, &Element) -> Option<Element>,
        power: Option<(u32, Element)>,
    ) -> Option<Element> {
        let index = self.tower.generators.len();
        self.tower.generators.push(Generator { derivative: Element::default(), power });
        let generator = Element::generator(index);
        self.tower.generators[index].derivative = derivative(&self.tower, &generator)?;
        Some(generator)
    }

    fn power(&mut self, base: &Expr, exponent: &Expr) -> Option<Element> {
        if *base == Constant::E.into() {
            return self.read(&exponent.apply("exp"));
        }
        let ratio = exponent.as_number()?;
        if let Some([inner]) = base.as_call("exp").filter(|_| ratio.is_integer()) {
            return self.read(&(exponent * inner).apply("exp"));
        }
        let whole = match ratio.floor().to_i64()? {
            whole if whole.unsigned_abs() <= MOST_WHOLE_POWER => whole,
            // An exact polynomial must stay exact.
            1.. if ratio.is_integer() => return None,
            _ => 0,
        };
        let base = self.read(base)?;
        let multiple = self.tower.powi(&base, whole)?;
        let fraction = ratio - Rational::from(whole);
        if fraction.is_zero() {
            return Some(multiple);
        }
        let slope = self.tower.product(&self.tower.derivative(&base)?, &self.tower.inverse(&base)?)?;
        let slope = self.tower.product(&slope, &fraction.clone().into())?;
        let power = match fraction.denominator().to_i64()? {
            degree @ ..=MOST_ROOT_DEGREE if fraction.floor().is_zero() => {
                Some((degree as u32, self.tower.powi(&base, fraction.numerator().to_i64()?)?))
            }
            _ => None,
        };
        let root = self.adjoin(|tower, root| tower.product(root, &slope), power)?;
        self.tower.product(&multiple, &root)
    }

    fn call(&mut self, function: &Function, arguments: &[Expr]) -> Option<Element> {
        let (entry, (operand, orders)) = (function.entry()?, arguments.split_last()?);
        if let (Method::Defined, Some(definition)) = (&entry.method, entry.definition) {
            return self.read(&entry.instance(definition, arguments));
        }
        if orders.iter().any(|order| order.as_number().is_none()) {
            return None;
        }
        let inner = self.read(operand)?;
        let slope = self.tower.derivative(&inner).filter(|slope| self.tower.is_algebraic(slope))?;
        let at_dummy = [orders, &[Expr::symbol(OPERAND)]].concat();
        let number = |number: i64| Element::from(Rational::from(number));
        match (entry.name, &entry.method) {
            ("exp", _) => self.system(&slope, &[number(1)]).map(Element::generator),
            (name @ ("sin" | "cos" | "sinh" | "cosh"), _) => {
                let (sign, names) = if name.ends_with('h') { (1, ["sinh", "cosh"]) } else { (-1, ["sin", "cos"]) };
                let first = self.system(&slope, &[number(sign), number(0)])?;
                self.scope
                    .extend(names.iter().zip(first..).map(|(name, at)| (operand.apply(name), Element::generator(at))));
                Some(Element::generator(first + usize::from(name == names[1])))
            }
            ("log", _) | (_, Method::Integral) => {
                let outer = self.at_operand(&[function.derivative(&at_dummy)?], inner)?;
                self.adjoin(|tower, _| tower.product(&outer[0], &slope), None)
            }
            (_, Method::Equation(equation)) => {
                let mut polynomials = self.at_operand(&equation(&at_dummy), inner)?;
                let scale = self.tower.product(&self.tower.inverse(&polynomials.pop()?)?, &number(-1))?;
                let lower: Option<Vec<_>> = polynomials.iter().map(|p| self.tower.product(p, &scale)).collect();
                self.system(&slope, &lower.filter(|lower| !lower.is_empty())?).map(Element::generator)
            }
            _ => None,
        }
    }

    /// Adjoins f(u), f'(u), ..., where the next derivative is this combination of them, and `slope` is u'.
    /// Gives the place of the first.
    fn system(&mut self, slope: &Element, combination: &[Element]) -> Option<usize> {
        let (first, count) = (self.tower.generators.len(), combination.len());
        let blank = || Generator { derivative: Element::default(), power: None };
        self.tower.generators.extend(std::iter::repeat_with(blank).take(count));
        let mut highest = Element::default();
        for (place, coefficient) in (first..).zip(combination) {
            self.tower.add_product(&mut highest, coefficient, &Element::generator(place))?;
        }
        for (place, next) in (first..).zip((first + 1..first + count).map(Element::generator).chain([highest])) {
            self.tower.generators[place].derivative = self.tower.product(&next, slope)?;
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
fn is_remainder(node: &Expr) -> bool {
    node.as_held().is_some()
        || matches!(node.kind(), Kind::Call(function, _) if function.name() == "O" || function.name().starts_with('_'))
}
