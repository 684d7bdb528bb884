//! Proofs that a function is real, or zero, all along a ray, which no finite part of its series can give.
//!
//! A model of the function is a scalar in real unknowns that has its value on the ray. Arithmetic and
//! entire functions are modelled exactly. What has a cut becomes a new unknown: a real one, where the
//! function is known to keep to a line, and otherwise a complex one.

use std::cmp::Ordering;
use std::collections::HashMap;

use branchwise_functions::prelude::*;
use branchwise_functions::{Cut, Entry, Method, Primitive};
use branchwise_kernel::Error;
use branchwise_scalar::{Domain, Reader, Scalar, Symbol, Traits};
use branchwise_series::Series;
use itertools::Itertools;

use super::{Lead, head, lead};
use crate::answer::Recipe;
use crate::engine::{Context, Driver, Step, Stop, formula_at, instance};
use crate::graph::{Kind, Lowering, Node};

/// A model with more terms than this is not multiplied out.
const MOST_TERMS: usize = 64;

fn unknown(name: &str, domain: Domain) -> Scalar {
    Symbol::parameter(name, domain).into()
}

fn is_real(value: &Scalar) -> Step<bool> {
    Ok(value.im()?.is_zero_if_decided()?)
}

/// A proof that fails is no proof; only a split or a limit stops the work.
fn proved(attempt: Step<bool>) -> Step<bool> {
    match attempt {
        Err(Stop::Failed(fault)) if !fault.error.is_fatal() => Ok(false),
        other => other,
    }
}

struct Modeller<'e, 'a> {
    cx: &'e mut Context<'a>,
    angle: Scalar,
    known: HashMap<Node, Scalar>,
    unknowns: usize,
}

/// The known terms of a series along a ray, in real unknowns for r and log(r).
fn on_ray(cx: &Context, series: &Series, angle: &Scalar) -> Step<Scalar> {
    let (frame, turn) = (&cx.atlas.frame, Scalar::i() * Scalar::pi() * angle);
    let (radius, slow) =
        (unknown("\0_r", Domain::above(0)), frame.slow_for(&(&turn - unknown("\0_depth", Domain::above(16)))));
    let mut terms = Vec::new();
    for (exponent, coefficient) in series.terms() {
        let mut term = radius.pow(*exponent)? * turn.scale(&(*exponent).into()).exp()?;
        term = term
            * if coefficient.has(Traits::SLOW) {
                coefficient.substitute(&|symbol| (*symbol == frame.slow).then(|| slow.clone()))?
            } else {
                coefficient.clone()
            };
        terms.push(term);
    }
    Ok(Scalar::sum(terms))
}

fn model(cx: &mut Context, node: &Node, angle: &Scalar) -> Step<Scalar> {
    Modeller { cx, angle: angle.clone(), known: HashMap::new(), unknowns: 0 }.model(node)
}

/// Whether what follows the leading term, over scale*t^exponent, is proved real along a ray.
pub(crate) fn is_provably_straight(
    cx: &mut Context,
    node: &Node,
    lead: &Lead,
    scale: &Scalar,
    angle: &Scalar,
) -> Step<bool> {
    let mut attempt = || {
        let term = |coefficient: &Scalar| on_ray(cx, &Series::monomial(coefficient.clone(), lead.exponent), angle);
        let (first, unit) = (term(&lead.coefficient)?, term(scale)?);
        let Some(unit) = unit.conjugate()? else { return Ok(false) };
        is_real(&((model(cx, node, angle)? - first) * unit))
    };
    proved(attempt())
}

/// Whether a function is proved real along a ray.
pub(crate) fn is_provably_real(cx: &mut Context, node: &Node, angle: &Scalar) -> Step<bool> {
    proved(model(cx, node, angle).and_then(|model| is_real(&model)))
}

/// Whether a function is proved to be zero all over the region.
pub(crate) fn is_provably_zero(cx: &mut Context, node: &Node) -> Step<bool> {
    // The model of a function may ask for its leading term, whose search asks for this proof.
    if !cx.known.proving.insert(node.clone()) {
        return Ok(false);
    }
    let is_zero = prove_zero(cx, node);
    cx.known.proving.remove(node);
    is_zero
}

fn prove_zero(cx: &mut Context, node: &Node) -> Step<bool> {
    let mut reader = cx.problem.reader();
    if proved(reader.read(node.written()).and_then(|value| value.is_zero()).map_err(Stop::from))? {
        return Ok(true);
    }
    let Some(rays) = cx.rays()? else { return Ok(false) };
    for (_, angle) in rays {
        if !proved(model(cx, node, &angle).and_then(|model| Ok(model.is_zero()?)))? {
            return Ok(false);
        }
    }
    Ok(true)
}

impl Modeller<'_, '_> {
    fn fresh(&mut self, domain: Domain) -> Scalar {
        self.unknowns += 1;
        unknown(&format!("\0_x{}", self.unknowns), domain)
    }

    fn fresh_complex(&mut self) -> Scalar {
        self.fresh(Domain::real()) + Scalar::i() * self.fresh(Domain::real())
    }

    fn model(&mut self, node: &Node) -> Step<Scalar> {
        if let Some(known) = self.known.get(node) {
            return Ok(known.clone());
        }
        let model = self.compute(node)?;
        let model = self.shortened(model)?;
        self.known.insert(node.clone(), model.clone());
        Ok(model)
    }

    fn shortened(&mut self, model: Scalar) -> Step<Scalar> {
        if model.term_count() <= MOST_TERMS {
            return Ok(model);
        }
        for unit in [Scalar::from(1), Scalar::i()] {
            if is_real(&(&model * &unit))? {
                return Ok(unit * self.fresh(Domain::real()));
            }
        }
        Ok(self.fresh_complex())
    }

    /// The leading coefficient of a function, turned to the ray.
    fn direction(&mut self, node: &Node) -> Step<Scalar> {
        let Some(lead) = lead(self.cx, node)? else { return Ok(Scalar::default()) };
        let growth = on_ray(self.cx, &lead.growth, &self.angle)?;
        Ok(on_ray(self.cx, &Series::monomial(lead.coefficient, lead.exponent), &self.angle)? * growth.exp()?)
    }

    /// Whether a function keeps the argument of its leading term, and that argument is constant.
    fn is_straight(&mut self, node: &Node) -> Step<bool> {
        let (direction, model) = (self.direction(node)?, self.model(node)?);
        let Some(conjugate) = direction.conjugate()? else { return Ok(false) };
        let is_constant = direction.collect(Traits::VARIABLE).len() == 1 || is_real(&(&direction * &direction))?;
        Ok(is_constant && is_real(&(model * conjugate))?)
    }

    fn compute(&mut self, node: &Node) -> Step<Scalar> {
        let value = self.cx.expand(node, self.cx.problem.grain())?;
        match &value.0[..] {
            [] => return Ok(Scalar::default()),
            [part] if part.is_plain() && part.series.is_exact() => {
                return on_ray(self.cx, &part.series, &self.angle);
            }
            _ => {}
        }
        match node.kind() {
            Kind::Sum(terms) => Ok(Scalar::sum(terms.iter().map(|term| self.model(term)).collect::<Step<Vec<_>>>()?)),
            Kind::Product(factors) => factors.iter().try_fold(Scalar::from(1), |product, factor| {
                let product = product * self.model(factor)?;
                self.shortened(product)
            }),
            Kind::Power(base, exponent) => match (exponent.as_integer(), exponent.as_rational()) {
                (Some(whole @ -4..=4), _) => Ok(self.model(base)?.powi(whole)?),
                (_, Some(_)) if self.is_straight(base)? => Ok(self.direction(node)? * self.fresh(Domain::above(0))),
                (_, Some(_)) => Ok(self.fresh_complex()),
                _ => Ok((self.model(exponent)? * self.model(&base.apply(Primitive::Log))?).exp()?),
            },
            Kind::Call(function, arguments)
                if let (Some(entry), Some(operand)) = (function.entry(), arguments.last()) =>
            {
                self.call(node, entry, arguments, operand)
            }
            Kind::Branch(branch) if (self.cx.problem.rules.is_real)(self.cx, branch, &self.angle)? => {
                Ok(self.fresh(Domain::real()))
            }
            Kind::Given(given) if given.argument.is_none() && given.series.is_exact() => {
                on_ray(self.cx, &given.series, &self.angle)
            }
            Kind::Given(given)
                if given.argument.is_none() && is_real(&on_ray(self.cx, &given.series, &self.angle)?)? =>
            {
                let is_real = match &given.solution {
                    Some(branch) => (self.cx.problem.rules.is_real)(self.cx, branch, &self.angle)?,
                    None => given.is_taken_as_real,
                };
                Ok(if is_real { self.fresh(Domain::real()) } else { self.fresh_complex() })
            }
            // Only the function that a series came from can show what its remainder does.
            Kind::Truncated(function, _) => self.model(function),
            Kind::Known(stored) if let Some(recipe) = Recipe::of(stored.written()) => {
                let variable = [self.cx.atlas.frame.variable.clone()];
                let function = Lowering::function(&mut self.cx.reader, &variable, recipe.function)?;
                self.model(&function)
            }
            _ => Ok(self.fresh_complex()),
        }
    }

    fn call(&mut self, node: &Node, entry: &'static Entry, arguments: &[Node], operand: &Node) -> Step<Scalar> {
        use Primitive::*;
        let other = instance(&mut self.cx.reader, arguments, |_, at| match (&entry.method, entry.definition) {
            (Method::Defined, Some(definition)) => Ok(Some(entry.instance(definition, at))),
            (Method::Rewrite(rewrite), _) => rewrite(at).map(Some),
            _ => entry.recast(at),
        })?;
        let written = arguments.iter().map(|argument| argument.written().clone()).collect_vec();
        match entry.method {
            Method::Primitive(Exp | Sin | Cos | Tan | Sinh | Cosh | Tanh | Re | Im | Conjugate) => {
                Ok(self.model(operand)?.apply(entry.name)?)
            }
            Method::Primitive(Abs) => Ok(self.fresh(Domain::above(0))),
            Method::Primitive(Arg) => self.model(&operand.apply(Log).apply(Im)),
            Method::Primitive(Sign) => self.model(&operand.times(operand.apply(Abs).powi(-1))),
            Method::Primitive(Log) if self.is_straight(operand)? => self.on_line(node, false),
            Method::Primitive(_) => Ok(self.fresh_complex()),
            _ if let Some(other) = other => self.model(&other),
            // The square of the derivative of an inverse function is rational in the square of its operand.
            _ if entry.inverts.is_some() && is_real(&self.model(operand)?.powi(2)?)? => self.on_line(node, true),
            _ if let Some(rotated) = entry.rotated_for(&written)
                && !is_real(&self.model(operand)?)?
                && is_real(&(self.model(operand)? * Scalar::i()))? =>
            {
                let turned = [&arguments[..arguments.len() - 1], &[operand.times(-Scalar::i())]].concat();
                let rotated = formula_at(&mut self.cx.reader, &turned, |at| Ok(entry.instance(rotated, at)))?;
                self.model(&rotated)
            }
            _ => self.special(node, if entry.is_real_on_cuts { &[] } else { entry.cuts_for(&written) }, arguments),
        }
    }

    /// A special function is real for real arguments, off its cuts. There its series is real too.
    fn special(&mut self, node: &Node, cuts: &[Cut], arguments: &[Node]) -> Step<Scalar> {
        let mut is_known = true;
        for argument in arguments.iter().flat_map(Node::items) {
            is_known &= is_real(&self.model(argument)?)?;
        }
        for cut in cuts {
            is_known = is_known && self.is_beyond_an_end(&arguments[arguments.len() - 1], cut)?;
        }
        Ok(if is_known && is_real(&self.direction(node)?)? { self.fresh(Domain::real()) } else { self.fresh_complex() })
    }

    /// Whether a real function stays off a cut along the real axis. Its gap from each end has the sign
    /// of that gap's leading term.
    fn is_beyond_an_end(&mut self, operand: &Node, cut: &Cut) -> Step<bool> {
        for (end, outside) in [(cut.from, Ordering::Less), (cut.to, Ordering::Greater)] {
            if let Some(end) = end.filter(|_| cut.direction == "1")
                && self.direction(&operand.minus(&Reader::formula(end, &[])?))?.sign()? == Some(outside)
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The model of a function that is known to move parallel to the real axis, or perhaps to the other.
    fn on_line(&mut self, node: &Node, may_be_upright: bool) -> Step<Scalar> {
        let constant = head(self.cx, node)?.constant;
        let start = on_ray(self.cx, &constant.clone().into(), &self.angle)?;
        let mut is_upright = false;
        if may_be_upright {
            let motion =
                if constant.has(Traits::SLOW) { start.clone() } else { self.direction(&node.minus(&constant))? };
            is_upright = !motion.im()?.tidy()?.collect(Traits::PARAMETER).iter().all(|term| term.0.is_one());
        }
        let along = self.fresh(Domain::real());
        Ok(if is_upright { start.re()? + Scalar::i() * along } else { along + Scalar::i() * start.im()? })
    }
}

/// Checks that the logarithm of an essential factor is its growth, which needs that to be real.
pub(crate) fn require_real_growth(cx: &mut Context, node: &Node, growth: &Series) -> Step<()> {
    if growth.is_exact_zero() {
        return Ok(());
    }
    let rays = cx.rays()?;
    let mut is_real = rays.is_some();
    for (_, angle) in rays.iter().flatten() {
        is_real &= on_ray(cx, growth, angle)?.im()?.is_zero_if_decided()?;
    }
    let error = || Error::unsupported(format!("the argument of {} winds without end near the point", node.brief()));
    if is_real {
        Ok(())
    } else {
        Err(error().with_help("choose a direction in which its factor is real, with over=").into())
    }
}
