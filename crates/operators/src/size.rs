//! The valuation of the general term of a sum, for all large indices at once.
//!
//! The index is a whole parameter with a lower bound. Each subexpression is c*t^v + O(t^w), where c, v and w are exact
//! functions of it. Every comparison of exponents, and every claim that a coefficient is not zero, is a proof for all
//! indices from the bound on. Where one is lacking the answer is a weaker bound, or a refusal.

use std::collections::HashMap;

use branchwise_expand::{Extent, Over, Request, base_at};
use branchwise_expr::{Comparator, Expr, Kind};
use branchwise_functions::Primitive;
use branchwise_functions::prelude::*;
use branchwise_kernel::{Error, Result, attempt, budget};
use branchwise_scalar::{Reader, Scalar, Signs};

use crate::expansion::beside;
use crate::operator::{Operation, Operator, has_operator};

/// A sign is sought in at most this many successive differences of an exponent.
const MOST_DIFFERENCES: usize = 6;

#[derive(Clone)]
pub(crate) struct Size {
    /// The leading coefficient. Without one, the expression is only known to be O(t^exponent).
    pub coefficient: Option<Scalar>,
    pub exponent: Scalar,
    /// A greater exponent, which bounds all but the leading term. There is none if that term is all.
    pub rest: Option<Scalar>,
}

impl Size {
    fn term(coefficient: Scalar, exponent: Scalar) -> Self {
        Self { coefficient: Some(coefficient), exponent, rest: None }
    }

    fn bound(exponent: Scalar) -> Self {
        Self { coefficient: None, exponent, rest: None }
    }

    fn gap(&self) -> Option<Scalar> {
        self.rest.as_ref().map(|rest| rest - &self.exponent)
    }
}

#[derive(Clone)]
pub(crate) struct Sizer<'a> {
    request: &'a Request,
    facts: Vec<Expr>,
    /// The indices, innermost last, each with its least value.
    indices: Vec<(String, Expr)>,
    reader: Reader,
    known: HashMap<Expr, Size>,
}

fn unknown(expr: &Expr) -> Error {
    Error::undecided(format!("the leading term of {} is not known for all indices", expr.brief()))
}

impl<'a> Sizer<'a> {
    pub fn new(request: &'a Request) -> Self {
        let facts: Vec<_> = request.facts.iter().filter(|fact| !fact.has_symbol(&request.variable)).cloned().collect();
        Self {
            request,
            reader: Reader::new(&facts, request.real_branch),
            facts,
            indices: Vec::new(),
            known: HashMap::new(),
        }
    }

    /// The same with a further index, which takes the whole values from `first` on.
    pub fn with_index(&self, name: &str, first: &Expr) -> Result<Self> {
        if self.indices.iter().any(|index| index.0 == name) {
            return Err(Error::unsupported("an inner sum or product needs an index of its own"));
        }
        let symbol = Expr::symbol(name);
        let facts =
            [self.facts.clone(), vec![symbol.apply("integer"), symbol.compare(Comparator::GreaterOrEqual, first)]]
                .concat();
        let indices = [self.indices.clone(), vec![(name.to_owned(), first.clone())]].concat();
        Ok(Self {
            reader: Reader::new(&facts, self.request.real_branch),
            facts,
            indices,
            known: HashMap::new(),
            ..*self
        })
    }

    /// A function of the innermost index, at another value of it.
    pub fn at(&mut self, scalar: &Scalar, value: impl Fn(&Expr, &Expr) -> Expr) -> Result<Scalar> {
        let Some((name, first)) = self.indices.last().cloned() else { return Ok(scalar.clone()) };
        let value = self.reader.read(&value(&Expr::symbol(&name), &first))?;
        scalar.substitute(&|symbol| (symbol.name() == name).then(|| value.clone()))
    }

    fn first(&mut self, scalar: &Scalar) -> Result<Scalar> {
        self.at(scalar, |_, first| first.clone())
    }

    fn difference(&mut self, scalar: &Scalar) -> Result<Scalar> {
        Ok(self.at(scalar, |index, _| index + Expr::from(1))? - scalar)
    }

    /// Whether a value never has one of these signs: as its form shows, or as its first value and its differences do.
    fn avoids(&mut self, scalar: &Scalar, mut signs: Signs) -> Result<bool> {
        let mut scalar = scalar.clone();
        for _ in 0..MOST_DIFFERENCES {
            let avoids = |value: &Scalar| value.signs().is_some_and(|found| !found.intersects(signs));
            if avoids(&scalar) || !avoids(&self.first(&scalar)?) {
                return Ok(avoids(&scalar));
            }
            (scalar, signs) = (self.difference(&scalar)?, Signs::NEGATIVE);
        }
        Ok(false)
    }

    fn is_positive(&mut self, scalar: &Scalar) -> Result<bool> {
        self.avoids(scalar, Signs::NEGATIVE | Signs::ZERO)
    }

    fn is_at_least(&mut self, ours: &Scalar, theirs: &Scalar) -> Result<bool> {
        self.avoids(&(ours - theirs), Signs::NEGATIVE)
    }

    /// Whether an exponent rises at the first step, and by no less at each later one.
    pub fn grows(&mut self, exponent: &Scalar) -> Result<bool> {
        let step = self.difference(exponent)?;
        let first = self.first(&step)?;
        Ok(first.signs() == Some(Signs::POSITIVE) && self.is_at_least(&step, &first)?)
    }

    fn least(&mut self, ours: Option<Scalar>, theirs: Option<Scalar>) -> Result<Option<Scalar>> {
        match (ours, theirs) {
            (Some(a), Some(b)) if self.is_at_least(&b, &a)? => Ok(Some(a)),
            (Some(a), Some(b)) if self.is_at_least(&a, &b)? => Ok(Some(b)),
            (Some(a), Some(b)) => Err(Error::undecided(format!("the exponents {a} and {b} cannot be put in order"))),
            (ours, theirs) => Ok(ours.or(theirs)),
        }
    }

    /// Fails unless the value is not zero at any index, for all values of the parameters that the facts allow.
    fn require_nonzero(&mut self, value: &Scalar, may_be_generic: bool) -> Result<()> {
        for factor in value.vanishing_factors() {
            let is_index = |name: &str| self.indices.iter().any(|index| index.0 == name);
            let has_parameter = factor.symbols().iter().any(|symbol| !is_index(symbol.name()));
            let is_assumed = |fact: &Expr| match fact.kind() {
                Kind::Relation(Comparator::NotEqual, left, right) => {
                    self.reader.clone().read(&(left - right)).is_ok_and(|gap| gap.vanishing_factors().contains(&factor))
                }
                _ => false,
            };
            let is_excluded =
                (has_parameter && may_be_generic) || self.facts.iter().flat_map(Expr::subexpressions).any(is_assumed);
            if !(is_excluded || self.is_positive(&factor)? || self.is_positive(&-&factor)?) {
                let error = Error::undecided(format!("{factor} may be zero"));
                return Err(if has_parameter { error.with_help(format!("try assume({factor} != 0)")) } else { error });
            }
        }
        if value.is_zero()? { Err(Error::division_by_zero()) } else { Ok(()) }
    }

    /// The value of an expression without the variable, if it has one at every index.
    fn constant(&mut self, expr: &Expr) -> Result<Scalar> {
        for part in expr.subexpressions() {
            let divisor = match part.kind() {
                Kind::Power(base, exponent) if exponent.without_minus().is_some() => base,
                _ if let Some([operand]) = part.arguments_of(Primitive::Log) => operand,
                _ => continue,
            };
            if !has_operator(divisor) {
                // A special value of a parameter changes no valuation here. At worst a term has no value.
                let divisor = self.reader.read(divisor)?;
                attempt(self.require_nonzero(&divisor, true))?.map_or_else(|| self.require_no_root(&divisor), Ok)?;
            }
        }
        self.reader.read(expr)
    }

    /// Fails if a polynomial in the indices may vanish. A call such as binomial(2*k, k) is taken at its word.
    fn require_no_root(&mut self, divisor: &Scalar) -> Result<()> {
        let is_call = |part: &Expr| matches!(part.kind(), Kind::Call(..));
        let factors =
            divisor.vanishing_factors().into_iter().filter(|factor| !factor.to_expr().subexpressions().any(is_call));
        factors.into_iter().try_for_each(|factor| self.require_nonzero(&factor, true))
    }

    /// A coefficient that is not zero, and of which nothing else is known.
    fn unit(&mut self, expr: &Expr) -> Result<Scalar> {
        self.reader.read(&Expr::symbol(&format!("\0unit of {expr}")).apply("exp"))
    }

    pub fn of(&mut self, expr: &Expr) -> Result<Size> {
        if let Some(known) = self.known.get(expr) {
            return Ok(known.clone());
        }
        budget::poll()?;
        let Request { variable, point, .. } = self.request;
        let size = match expr.kind() {
            _ if !expr.has_symbol(variable) => Size::term(self.constant(expr)?, 0.into()),
            _ if *expr == base_at(variable, point) => Size::term(1.into(), 1.into()),
            _ if self.indices.iter().all(|index| !expr.has_symbol(&index.0)) => {
                let request = self.request;
                self.leading(expr, request)?
            }
            Kind::Sum(terms) => self.sum(terms)?,
            Kind::Product(factors) => {
                let mut product = Size::term(1.into(), 0.into());
                for factor in factors {
                    let factor = self.of(factor)?;
                    product = self.times(&product, &factor)?;
                }
                product
            }
            Kind::Power(base, exponent) if exponent.has_symbol(variable) => {
                self.of(&(exponent * base.apply("log")).apply("exp"))?
            }
            Kind::Power(base, exponent) => {
                let (base, exponent) = (self.of(base)?, self.constant(exponent)?);
                self.power(expr, base, &exponent)?
            }
            _ if let Some(inner) = Operator::of(expr) => self.operator(&inner)?,
            Kind::Call(_, arguments) => self.call(expr, arguments)?,
            _ => return Err(unknown(expr)),
        };
        self.known.insert(expr.clone(), size.clone());
        Ok(size)
    }

    /// The size of a function without indices, from the engine.
    fn leading(&mut self, expr: &Expr, place: &Request) -> Result<Size> {
        let series = beside(place, expr.clone(), Extent::Terms(1))?;
        let written = series.written()?;
        let ([part], [case]) = (&written.parts[..], &written.cases[..]) else {
            return Err(unknown(expr).with_help("assume(...) may rule out its special cases"));
        };
        let has_variable = |term: &branchwise_expand::Term| term.coefficient.has_symbol(&place.variable);
        let has_log =
            case.sum.subexpressions().any(|part| part.is_call_of(Primitive::Log) && part.has_symbol(&place.variable));
        if part.factor.as_integer() != Some(1)
            || !written.provided.is_true()
            || has_log
            || part.terms.iter().any(has_variable)
        {
            return Err(unknown(expr));
        }
        let rest = part.has_remainder.then(|| written.order.clone().into());
        Ok(match part.terms.first() {
            Some(term) => {
                Size { rest, ..Size::term(self.reader.read(&term.coefficient)?, term.exponent.clone().into()) }
            }
            None => rest.map_or_else(|| Size::term(0.into(), 0.into()), Size::bound),
        })
    }

    fn sum(&mut self, terms: &[Expr]) -> Result<Size> {
        let (mut monomials, mut rest) = (Vec::<(Scalar, Scalar)>::new(), None);
        for term in terms {
            let Size { coefficient, exponent, rest: own } = self.of(term)?;
            rest = self.least(rest, if coefficient.is_some() { own } else { Some(exponent.clone()) })?;
            match (coefficient, monomials.iter_mut().find(|known| known.1 == exponent)) {
                (Some(coefficient), Some(known)) => known.0 = &known.0 + coefficient,
                (coefficient, _) => monomials.extend(coefficient.map(|coefficient| (coefficient, exponent))),
            }
        }
        monomials.retain(|monomial| !monomial.0.is_plainly_zero());
        let mut exponent = rest.clone();
        for monomial in &monomials {
            exponent = self.least(exponent, Some(monomial.1.clone()))?;
        }
        let Some(exponent) = exponent else { return Ok(Size::term(0.into(), 0.into())) };
        let coefficient = monomials.iter().position(|it| it.1 == exponent).map(|place| monomials.remove(place).0);
        for monomial in monomials {
            rest = self.least(rest, Some(monomial.1))?;
        }
        let is_apart = rest.as_ref().map_or(Ok(true), |rest| self.is_positive(&(rest - &exponent)))?;
        Ok(if coefficient.is_some() && is_apart { Size { coefficient, exponent, rest } } else { Size::bound(exponent) })
    }

    fn times(&mut self, left: &Size, right: &Size) -> Result<Size> {
        let exponent = &left.exponent + &right.exponent;
        let (Some(ours), Some(theirs)) = (&left.coefficient, &right.coefficient) else {
            return Ok(Size::bound(exponent));
        };
        let rest = self.least(left.gap(), right.gap())?.map(|gap| gap + &exponent);
        Ok(Size { coefficient: Some(ours * theirs), exponent, rest })
    }

    fn power(&mut self, whole: &Expr, base: Size, power: &Scalar) -> Result<Size> {
        let exponent = &base.exponent * power;
        // k*(k + 1)/2 is whole since its first value and its difference are.
        let is_whole = power.is_whole() || (self.first(power)?.is_whole() && self.difference(power)?.is_whole());
        let is_natural = is_whole && self.is_at_least(power, &0.into())?;
        let Some(coefficient) = &base.coefficient else {
            return if is_natural || self.is_positive(power)? {
                Ok(Size::bound(exponent))
            } else {
                Err(unknown(whole))
            };
        };
        if !is_natural {
            self.require_nonzero(coefficient, false)?;
        }
        exponent.signs().ok_or_else(|| unknown(whole))?;
        // Elsewhere the coefficient of a fractional power depends on the direction.
        let is_plain = coefficient.signs() == Some(Signs::POSITIVE)
            && (base.exponent.is_plainly_zero() || base.exponent.is_one() && base.rest.is_none());
        let coefficient = if is_whole || is_plain { coefficient.power(power)? } else { self.unit(whole)? };
        Ok(Size { coefficient: Some(coefficient), rest: base.gap().map(|gap| gap + &exponent), exponent })
    }

    /// f(c + s) is d*s^m + O(s^n), as the engine finds for an s that tends to zero in any direction.
    fn call(&mut self, whole: &Expr, arguments: &[Expr]) -> Result<Size> {
        let variable = &self.request.variable;
        let (operand, orders) = arguments.split_last().ok_or_else(|| unknown(whole))?;
        let size = self.of(operand)?;
        let centre = match &size.coefficient {
            _ if self.is_positive(&size.exponent)? => Scalar::default(),
            Some(centre) if size.exponent.is_plainly_zero() && size.rest.is_some() => centre.clone(),
            _ => return Err(unknown(whole)),
        };
        let offset = if centre.is_plainly_zero() { size } else { self.of(&(operand - centre.to_expr()))? };
        if orders.iter().any(|order| order.has_symbol(variable)) || !self.is_positive(&offset.exponent)? {
            return Err(unknown(whole));
        }
        let local = whole.with_children([orders, &[centre.to_expr() + Expr::symbol("\0s")]].concat());
        let place = Request {
            facts: self.facts.clone(),
            over: Over::Complex,
            ..Request::new(local.clone(), "\0s", 0.into(), Extent::Known)
        };
        let outer =
            self.leading(&local, &place).map_err(|error| if error.is_fatal() { error } else { unknown(whole) })?;
        let lead = match outer.exponent.is_plainly_zero() {
            true => Size::term(1.into(), 0.into()),
            false => self.power(whole, offset.clone(), &outer.exponent)?,
        };
        let (Some(factor), Some(coefficient)) = (outer.coefficient, &lead.coefficient) else {
            return Ok(Size::bound(lead.exponent));
        };
        let rest = self.least(lead.rest.clone(), outer.rest.map(|rest| rest * &offset.exponent))?;
        Ok(Size { coefficient: Some(factor * coefficient), rest, ..lead })
    }

    /// An inner sum or product, whose first term must bound the others.
    fn operator(&mut self, operator: &Operator) -> Result<Size> {
        let (whole, [first, last]) = (operator.to_expr(), &operator.ends);
        if operator.operation == Operation::Integral || crate::operator::is_infinite(first) {
            return Err(unknown(&whole));
        }
        let mut inner = self.with_index(&operator.index, first)?;
        let size = inner.of(&operator.body)?;
        let mut lowest = |exponent: &Scalar| {
            let start = inner.first(exponent)?;
            if inner.is_at_least(exponent, &start)? { Ok(start) } else { Err(unknown(&whole)) }
        };
        let start = lowest(&size.exponent)?;
        if operator.operation == Operation::Sum {
            return Ok(Size::bound(start));
        }
        let gap = size.gap().as_ref().map(lowest).transpose()?;
        let is_level = start == size.exponent;
        let exponent = if start.is_plainly_zero() {
            start
        } else {
            let count = self.constant(&(last - first + Expr::from(1)))?;
            if self.is_at_least(&count, &0.into())? { start * count } else { return Err(unknown(&whole)) }
        };
        let coefficient = match size.coefficient.filter(|_| is_level) {
            Some(one) if one.is_one() => one,
            Some(other) if attempt(inner.require_nonzero(&other, false))?.is_some() => self.unit(&whole)?,
            _ => return Ok(Size::bound(exponent)),
        };
        Ok(Size { coefficient: Some(coefficient), rest: gap.map(|gap| gap + &exponent), exponent })
    }
}
