//! A function near one of its singular points p, as an expansion in t = 1 - x/p.
//!
//! The engine expands along t > 0. That expansion converges, and so holds all round the point, if the function is built
//! from parts that are analytic there or have only powers and logarithms. [`Local::behaviour`] proves that from its form.

use branchwise_expand::{Extent, Over, Request};
use branchwise_expr::{Expr, Kind};
use branchwise_functions::prelude::*;
use branchwise_functions::{Method, Primitive, formula};
use branchwise_kernel::{Error, Rational, Result, attempt};
use branchwise_scalar::{Exponent, Scalar};
use itertools::Itertools;

use crate::formula::powers;
use crate::generating::{Generating, generic};
use crate::polynomial::unknown;

/// The local variable, and log(1/t).
pub const T: &str = "\0_t";
const L: &str = "\0_L";

/// coefficient*t^exponent*log(1/t)^logs.
#[derive(Clone, Debug)]
pub struct Term {
    pub coefficient: Scalar,
    pub exponent: Scalar,
    pub logs: Exponent,
}

#[derive(Clone, Debug, Default)]
pub struct Expansion {
    pub terms: Vec<Term>,
    /// Terms whose sizes bound the rest. There are none if the rest is analytic.
    pub remainders: Vec<Term>,
}

impl Expansion {
    /// That of a real function at the conjugate point.
    pub fn conjugate(&self) -> Result<Self> {
        let value = |it: &Scalar| it.conjugate()?.ok_or_else(|| Error::undecided("a constant has no known conjugate"));
        let term = |it: &Term| {
            Ok(Term { coefficient: value(&it.coefficient)?, exponent: value(&it.exponent)?, logs: it.logs })
        };
        let all = |terms: &[Term]| terms.iter().map(term).collect::<Result<_>>();
        Ok(Self { terms: all(&self.terms)?, remainders: all(&self.remainders)? })
    }
}

/// The function in t, where its variable is point*(1 - t).
pub fn near(function: &Expr, variable: &str, point: &Expr) -> Expr {
    function.substitute(&[(variable, point * (Expr::from(1) - Expr::symbol(T)))])
}

/// A series in t as an expression.
pub fn with_remainder(terms: &[(Exponent, Scalar)], order: Exponent) -> Expr {
    let power = |exponent: Exponent| Expr::symbol(T).pow(&Rational::from(exponent).into());
    Expr::sum(terms.iter().map(|(exponent, it)| it.to_expr() * power(*exponent)).chain([power(order).apply("O")]))
}

/// How a function behaves at the point, by its form.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Behaviour {
    Meromorphic,
    Branched,
    /// Some function in it may grow faster than any power.
    Essential,
}

#[derive(Clone, Copy)]
pub struct Local<'a>(pub &'a Generating);

impl Local<'_> {
    fn request(&self, function: &Expr, extent: Extent) -> Request {
        Request {
            over: Over::Right,
            facts: self.0.facts.clone(),
            ..Request::new(function.clone(), T, 0.into(), extent)
        }
    }

    /// An expression in t as coefficient*t^a*log(1/t)^b, where the coefficient may hold whole powers of the logarithm.
    fn read(&self, expr: &Expr) -> Result<Vec<Term>> {
        let (t, log) = (Expr::symbol(T), Expr::symbol(L));
        let expr = generic(expr).replace(&mut |part| match part.arguments_of(Primitive::Log)? {
            [operand] if *operand == t => Some(-&log),
            [operand] => (powers(operand) == [(t.clone(), (-1).into())]).then(|| log.clone()),
            _ => None,
        });
        let unsuited = || {
            let shown = expr.substitute(&[(T, Expr::symbol("t")), (L, formula("log(1/t)"))]);
            Error::unsupported(format!(
                "at the distance t from its singular point the function has the term {}, which is not a power times a power of log(t)",
                shown.brief()
            ))
        };
        let (mut reader, mut rest) = (self.0.reader(), Vec::new());
        let (mut exponent, mut logs) = (Scalar::default(), Exponent::ZERO);
        for (base, power) in powers(&expr) {
            match base.as_symbol() {
                Some(T) => exponent = exponent + reader.read(&power)?,
                Some(L) => {
                    logs = logs + Exponent::from_rational(reader.read(&power)?.as_rational().ok_or_else(unsuited)?)?
                }
                _ => rest.push(base.pow(&power)),
            }
        }
        let rest = Some(Expr::product(rest)).filter(|rest| !rest.has_symbol(T) && !exponent.to_expr().has_symbol(T));
        let parts =
            reader.read(&rest.ok_or_else(unsuited)?)?.coefficients_in(&unknown(&L[2..])).ok_or_else(unsuited)?;
        let term = |(degree, coefficient): (usize, Scalar)| Term {
            coefficient,
            exponent: exponent.clone(),
            logs: logs + (degree as i64).into(),
        };
        Ok(parts.into_iter().enumerate().rev().filter(|part| !part.1.is_plainly_zero()).map(term).collect())
    }

    /// In rational powers of t, times one power whose exponent may be any constant.
    pub fn puiseux(&self, function: &Expr, extent: Extent) -> Result<Expansion> {
        let series = branchwise_expand::series(&self.request(function, extent.clone())).map_err(|fault| fault.error)?;
        let (series, mut found) = (series.written()?, Expansion::default());
        if matches!(extent, Extent::Order(order) if series.order < order && series.parts.iter().any(|it| it.has_remainder))
        {
            return Err(Error::undecided("too few terms are known at the singular point"));
        }
        let conditions = [&series.provided].into_iter().chain(series.cases.first().map(|case| &case.condition));
        self.0.require(conditions.filter(|it| !it.has_symbol(T)).cloned());
        let power = |exponent: &Rational| Expr::symbol(T).pow(&exponent.clone().into());
        let [part] = &series.parts[..] else {
            return if series.parts.is_empty() {
                Ok(found)
            } else {
                Err(Error::unsupported("the function has parts on several scales"))
            };
        };
        for term in &part.terms {
            found.terms.extend(self.read(&(&part.factor * &term.coefficient * power(&term.exponent)))?);
        }
        // The remainder of such a series is up to powers of the logarithm.
        if part.has_remainder {
            let order = &series.order - Rational::ratio(1, 64);
            found.remainders = self.read(&(&part.factor * power(&order)))?;
        }
        Ok(found)
    }

    /// At least this many terms.
    pub fn expansion(&self, function: &Expr, count: usize) -> Result<Expansion> {
        if let Some(found) = attempt(self.puiseux(function, Extent::Terms(count)))? {
            return Ok(found);
        }
        let series = branchwise_expand::asymptotic(&self.request(function, Extent::Terms(count)), None)
            .map_err(|fault| fault.error)?;
        let ([listed], true) = (&series.listed[..], series.provided.is_true()) else {
            return Err(Error::undecided("the expansion at the singular point depends on parameters")
                .with_help("give bounds on them with assume(...)"));
        };
        let terms = listed
            .terms
            .iter()
            .map(|[coefficient, monomial]| self.read(&(coefficient * monomial)))
            .flatten_ok()
            .try_collect()?;
        let remainders = listed.remainder.iter().map(|size| self.read(size)).flatten_ok().try_collect()?;
        Ok(Expansion { terms, remainders })
    }

    /// The poles of a function that is meromorphic by its form.
    pub fn principal_part(&self, function: &Expr) -> Result<Expansion> {
        let mut terms = self.puiseux(function, Extent::Order(1.into()))?.terms;
        if terms.iter().any(|term| !term.logs.is_zero() || term.exponent.as_integer().is_none()) {
            return Err(Error::undecided("the kind of the singular point is not known"));
        }
        terms.retain(|term| term.exponent.as_integer() < Some(0));
        Ok(Expansion { terms, remainders: Vec::new() })
    }

    /// About so many terms that are not analytic.
    pub fn singular_terms(&self, function: &Expr, count: usize) -> Result<Expansion> {
        let found = self.expansion(function, count)?;
        let is_analytic = |term: &&Term| term.logs.is_zero() && term.exponent.as_integer().is_some_and(|it| it >= 0);
        match found.terms.iter().filter(is_analytic).count() {
            0 => Ok(found),
            _ => self.expansion(function, 2 * count),
        }
    }

    /// The sign of the leading exponent, and the leading term. Zero has none.
    fn leading(&self, function: &Expr) -> Result<Option<(std::cmp::Ordering, Term)>> {
        let Some(term) = self.expansion(function, 1)?.terms.into_iter().next() else { return Ok(None) };
        let undecided = || Error::undecided(format!("the sign of the exponent {} is not known", term.exponent));
        Ok(Some((term.exponent.re()?.sign()?.ok_or_else(undecided)?, term)))
    }

    /// Whether the operand grows faster than a logarithm, so that its exponential is an essential singularity.
    pub fn is_steep(&self, operand: &Expr) -> Result<bool> {
        Ok(operand.has_symbol(T)
            && self
                .leading(operand)?
                .is_some_and(|(sign, term)| sign.is_lt() || sign.is_eq() && term.logs > Exponent::ONE))
    }

    pub fn behaviour(&self, function: &Expr) -> Result<Behaviour> {
        let mut worst = Behaviour::Meromorphic;
        for part in function.subexpressions().filter(|part| part.has_symbol(T)) {
            worst = worst.max(match part.kind() {
                Kind::Power(_, exponent) if exponent.as_integer().is_some() => continue,
                Kind::Power(base, exponent) if exponent.has_symbol(T) => {
                    self.behaviour(&(exponent * base.apply("log")).apply("exp"))?
                }
                Kind::Power(base, _) => self.of_logarithm(base)?,
                Kind::Call(..) => self.of_call(part)?,
                _ => continue,
            });
        }
        Ok(worst)
    }

    fn of_logarithm(&self, operand: &Expr) -> Result<Behaviour> {
        let is_unit =
            self.leading(operand)?.is_some_and(|(_, term)| term.exponent.is_plainly_zero() && term.logs.is_zero());
        Ok(if is_unit { Behaviour::Meromorphic } else { Behaviour::Branched })
    }

    fn of_call(&self, call: &Expr) -> Result<Behaviour> {
        let Kind::Call(function, arguments) = call.kind() else { return Ok(Behaviour::Essential) };
        let (Some(entry), Some((operand, _))) = (function.entry(), arguments.split_last()) else {
            return Ok(Behaviour::Essential);
        };
        if let Some(solves) = entry.solves {
            // Its branches meet at the double root, and all but the principal one are singular at 0.
            let meeting = entry.instance(solves.image, &[solves.double_root.into()]);
            return Ok(self.of_logarithm(&(&arguments[0] - meeting))?.max(self.of_logarithm(&arguments[0])?));
        }
        match (&entry.method, entry.definition) {
            (Method::Primitive(Primitive::Log), _) => return self.of_logarithm(operand),
            // Whoever cut the series knows what its rest is like.
            (Method::Primitive(Primitive::Remainder), _) => return Ok(Behaviour::Meromorphic),
            (Method::Defined, Some(definition)) => return self.behaviour(&entry.instance(definition, arguments)),
            (Method::Rewrite(rewrite), _) => return self.behaviour(&rewrite(arguments)?),
            _ => {}
        }
        let (cuts, mut reader) = (entry.cuts_for(arguments), self.0.reader());
        let limit = match self.leading(operand)? {
            Some((sign, term)) if sign.is_lt() || sign.is_eq() && term.logs.is_positive() => {
                // A function with a cut from a finite point outwards has only powers and logarithms at infinity.
                let is_wave = entry.primitive().is_some_and(|it| {
                    it == Primitive::Exp
                        || [Primitive::Sin, Primitive::Cos, Primitive::Sinh, Primitive::Cosh].contains(&it)
                });
                let is_tame = cuts.iter().any(|cut| cut.from.is_some())
                    || entry.inverts.is_some()
                    || is_wave && !self.is_steep(operand)?;
                return Ok(if is_tame { Behaviour::Branched } else { Behaviour::Essential });
            }
            Some((sign, term)) if sign.is_eq() && term.logs.is_zero() => term.coefficient,
            _ => Scalar::default(),
        };
        for cut in cuts {
            for end in cut.from.into_iter().chain(cut.to) {
                if reader.read(&(formula(cut.direction) * formula(end)))?.equals(&limit)? {
                    return Ok(Behaviour::Branched);
                }
            }
        }
        Ok(Behaviour::Meromorphic)
    }
}
