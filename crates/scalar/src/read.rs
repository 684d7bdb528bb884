//! Expressions to scalars.

use std::cmp::Ordering;
use std::collections::HashMap;

use branchwise_expr::{Comparator, Constant, Expr, Kind};
use branchwise_functions::prelude::*;
use branchwise_functions::{Method, Primitive, formula, satisfies};
use branchwise_kernel::{Error, Result, budget};

use crate::atom::Kind as AtomKind;
use crate::{Argument, Domain, Role, Scalar, Symbol};

/// Puts expressions in normal form. A symbol that is not bound is a parameter.
#[derive(Clone, Default)]
pub struct Reader {
    facts: Vec<Expr>,
    real_branch: bool,
    known: HashMap<Expr, Scalar>,
    /// Roots, logarithms and calls of parameters, with the values that they have in the case at hand.
    identities: Vec<[Scalar; 2]>,
    /// The divisors and arguments of logarithms that were met, and that hold parameters.
    pub nonzero: Vec<Scalar>,
}

impl Reader {
    /// A reader with facts about parameters, as `Domain::of` takes them.
    pub fn new(facts: &[Expr], real_branch: bool) -> Self {
        Self { facts: facts.to_vec(), real_branch, ..Self::default() }
    }

    /// A reader for expressions that were written from these scalars.
    pub fn knowing<'a>(scalars: impl IntoIterator<Item = &'a Scalar>) -> Self {
        let symbols = scalars.into_iter().flat_map(Scalar::symbols);
        Self { known: symbols.map(|symbol| (symbol.shown.clone(), symbol.into())).collect(), ..Self::default() }
    }

    /// Takes a root, a logarithm or a call to have this value from now on, as sqrt(a^2) has the value a in a half-plane.
    pub fn identify(&mut self, unknown: &Expr, value: &Expr) -> Result<()> {
        let mut reader = self.clone();
        self.identities.push([reader.read(unknown)?, reader.read(value)?]);
        Ok(())
    }

    /// Whether, for every value of the parameters, one of the divisors that were met is zero.
    pub fn is_vacuous(&self) -> Result<bool> {
        Scalar::one_always_vanishes(&self.nonzero)
    }

    /// The scalar with the identities applied.
    pub fn settled(&self, scalar: Scalar) -> Result<Scalar> {
        self.identities.iter().try_fold(scalar, |scalar, [unknown, value]| scalar.with_identity(unknown, value))
    }

    /// Gives an expression its value, before anything that holds it is read.
    pub fn bind(&mut self, expr: Expr, value: Scalar) {
        self.known.insert(expr, value);
    }

    /// A formula of the table of functions, for these arguments.
    pub fn formula(text: &'static str, arguments: &[Scalar]) -> Result<Scalar> {
        let mut reader = Self::default();
        if let Some((last, orders)) = arguments.split_last() {
            for (name, value) in ["m", "n"].into_iter().zip(orders).chain([("u", last)]) {
                reader.bind(Expr::symbol(name), value.clone());
            }
        }
        reader.read(&formula(text))
    }

    pub fn read(&mut self, expr: &Expr) -> Result<Scalar> {
        if let Some(number) = expr.as_number() {
            return Ok(number.clone().into());
        }
        if let Some(known) = self.known.get(expr) {
            return Ok(known.clone());
        }
        budget::poll()?;
        let value = self.compute(expr)?;
        let value = self.settled(value)?;
        self.known.insert(expr.clone(), value.clone());
        Ok(value)
    }

    fn read_all(&mut self, exprs: &[Expr]) -> Result<Vec<Scalar>> {
        exprs.iter().map(|expr| self.read(expr)).collect()
    }

    pub fn read_argument(&mut self, expr: &Expr) -> Result<Argument> {
        Ok(match expr.kind() {
            Kind::List(items) => Argument::List(self.read_all(items)?),
            _ => Argument::One(self.read(expr)?),
        })
    }

    fn compute(&mut self, expr: &Expr) -> Result<Scalar> {
        Ok(match expr.kind() {
            Kind::Decimal(digits) => digits.parse::<branchwise_kernel::Rational>()?.into(),
            Kind::Algebraic(number) => Scalar::algebraic(number),
            Kind::Held(..) if let Some(number) = expr.as_named() => Scalar::atom(AtomKind::Named(number)),
            Kind::Constant(Constant::I) => Scalar::i(),
            Kind::Constant(Constant::Pi) => Scalar::pi(),
            Kind::Constant(Constant::E) => Scalar::from(1).exp()?,
            Kind::Constant(Constant::EulerGamma) => Scalar::atom(AtomKind::EulerGamma),
            Kind::Constant(infinity) => {
                let error = Error::undefined(format!("{} is not a number", infinity.name()));
                return Err(error.with_help("it can only be the point of a series or a limit"));
            }
            Kind::Symbol(name) => Symbol::new(Role::Parameter, expr.clone(), Domain::of(name, &self.facts)?).into(),
            Kind::Sum(terms) => Scalar::sum(self.read_all(terms)?),
            Kind::Product(factors) => self.read_all(factors)?.iter().try_fold(Scalar::from(1), |product, factor| {
                budget::poll()?;
                budget::require_bits(product.size_bits() as f64 * factor.term_count() as f64)?;
                Ok::<_, Error>(product * factor)
            })?,
            Kind::Power(base, exponent) => self.power(base, exponent)?,
            Kind::Call(function, arguments) => {
                let arguments: Vec<_> =
                    arguments.iter().map(|argument| self.read_argument(argument)).collect::<Result<_>>()?;
                if function.primitive() == Some(Primitive::Log) {
                    self.note_nonzero(&arguments[0].items()[0]);
                }
                // Where the definition fails, as that of acot does at 0, the function has a value of its own.
                if let Some(entry) = function.entry().filter(|entry| matches!(entry.method, Method::Defined)) {
                    for (point, _) in entry.values {
                        self.note_nonzero(&(&arguments[0].items()[0] - Self::formula(point, &[])?));
                    }
                }
                Scalar::call(function, arguments)?
            }
            Kind::Piecewise(pieces) => {
                for (value, condition) in pieces {
                    match self.holds(condition)? {
                        Some(true) => return self.read(value),
                        Some(false) => {}
                        None => return Err(Error::undecided(format!("cannot decide whether {}", condition.brief()))),
                    }
                }
                return Err(Error::undefined("no case applies"));
            }
            _ => return Err(Error::invalid(format!("{} is not a number", expr.brief()))),
        })
    }

    fn note_nonzero(&mut self, value: &Scalar) {
        self.nonzero.extend((!value.is_constant()).then(|| value.clone()));
    }

    fn power(&mut self, base: &Expr, exponent: &Expr) -> Result<Scalar> {
        let power = self.read(exponent)?;
        if let (Kind::Product(factors), Some(..0)) = (base.kind(), power.as_integer()) {
            // Dividing by each factor in turn spares multiplying out and factoring again.
            return self.read(&Expr::product(factors.iter().map(|factor| factor.pow(exponent))));
        }
        let value = self.read(base)?;
        if let Some(whole @ 0..) = power.as_integer() {
            return value.powi(whole);
        }
        let is_positive = power.signs() == Some(crate::Signs::POSITIVE);
        if value.is_zero()? {
            return match Scalar::default().power(&power) {
                Err(error) if !value.is_plainly_zero() || base.as_number().is_none() => {
                    Err(Error::undefined(format!("{error}: {} is 0", base.brief())))
                }
                other => other,
            };
        }
        if !is_positive {
            self.note_nonzero(&value);
        }
        let is_odd = |whole: &branchwise_kernel::Integer| whole.gcd(&2.into()).is_one();
        match power.as_rational().filter(|ratio| self.real_branch && !ratio.is_integer() && is_odd(ratio.denominator()))
        {
            Some(ratio) if value.sign()? == Some(Ordering::Less) => {
                Ok((-value).power(&power)?.scale(&if is_odd(ratio.numerator()) { -1 } else { 1 }.into()))
            }
            Some(_) if !value.is_constant() && value.sign()?.is_none() => {
                Err(Error::undecided(format!("the real root of {} depends on its sign", base.brief()))
                    .with_help("give the sign with assume(...)"))
            }
            _ => value.power(&power),
        }
    }

    /// Whether a condition holds, if that is the same for all values of its symbols.
    pub fn holds(&mut self, condition: &Expr) -> Result<Option<bool>> {
        match condition.kind() {
            Kind::And(operands) | Kind::Or(operands) => {
                let all = matches!(condition.kind(), Kind::And(_));
                let mut answer = Some(all);
                for operand in operands {
                    match self.holds(operand)? {
                        Some(truth) if truth != all => return Ok(Some(truth)),
                        Some(_) => {}
                        None => answer = None,
                    }
                }
                Ok(answer)
            }
            Kind::Call(function, arguments) if function.name() == "real" => {
                let zero = |argument: &Expr| argument.apply("im").compare(Comparator::Equal, &0.into());
                self.holds(&Expr::and(arguments.iter().map(zero)))
            }
            Kind::Call(function, arguments) if function.name() == "integer" => {
                let open = self.read_all(arguments)?.into_iter().zip(arguments).filter(|pair| !pair.0.is_whole());
                let is_floor =
                    |argument: &Expr| argument.apply("re").apply("floor").compare(Comparator::Equal, argument);
                self.holds(&Expr::and(open.map(|pair| is_floor(pair.1))))
            }
            Kind::Relation(comparator @ (Comparator::Equal | Comparator::NotEqual), left, right) => {
                let gap = self.read(left)? - self.read(right)?;
                let is_zero = gap.is_zero()?;
                let is_settled = is_zero || gap.vanishing_factors().is_empty();
                Ok(is_settled.then_some(is_zero == (*comparator == Comparator::Equal)))
            }
            Kind::Relation(comparator, left, right) => {
                let gap = self.read(left)? - self.read(right)?;
                if gap.is_constant() {
                    let unordered =
                        || Error::undefined(format!("{} compares values that are not real", condition.brief()));
                    return Ok(Some(satisfies(gap.sign()?.ok_or_else(unordered)?, *comparator)));
                }
                let truths = gap.signs().map(|signs| signs.each().map(|sign| satisfies(sign, *comparator)));
                Ok(truths.and_then(|mut truths| itertools::Itertools::all_equal_value(&mut truths).ok()))
            }
            _ => Err(Error::invalid(format!("{} is not a condition", condition.brief()))),
        }
    }
}
