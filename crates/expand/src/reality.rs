//! Proofs that a function is real, or zero, all along a ray, which no finite part of its series can give.
//!
//! A model of the function is a scalar in real unknowns that has its value on the ray. Arithmetic and
//! entire functions are modelled exactly. What has a cut becomes a new unknown: a real one, where the
//! function is known to keep to a line, and otherwise a complex one.

use std::cmp::Ordering;
use std::collections::HashMap;

use branchwise_expr::table::{Cut, Method};
use branchwise_expr::{Constant, Expr, Kind, formula};
use branchwise_scalar::{Domain, Role, Scalar, Symbol, Traits};
use branchwise_series::Series;

use crate::engine::{Engine, Step, Stop};
use crate::leading::Lead;

/// A model with more terms than this is not multiplied out.
const MOST_TERMS: usize = 64;

fn unknown(name: &str, domain: Domain) -> Scalar {
    Symbol::new(Role::Parameter, Expr::symbol(name), domain).into()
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
    engine: &'e mut Engine<'a>,
    angle: Scalar,
    known: HashMap<Expr, Scalar>,
    unknowns: usize,
}

impl Engine<'_> {
    /// The known terms of a series along a ray, in real unknowns for r and log(r).
    pub fn on_ray(&self, series: &Series, angle: &Scalar) -> Step<Scalar> {
        let (frame, turn) = (&self.atlas.frame, Scalar::i() * Scalar::pi() * angle);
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

    fn model(&mut self, node: &Expr, angle: &Scalar) -> Step<Scalar> {
        Modeller { engine: self, angle: angle.clone(), known: HashMap::new(), unknowns: 0 }.model(node)
    }

    /// Whether what follows the leading term, over scale*t^exponent, is proved real along a ray.
    pub fn is_provably_straight(&mut self, node: &Expr, lead: &Lead, scale: &Scalar, angle: &Scalar) -> Step<bool> {
        let mut attempt = || {
            let term = |coefficient: &Scalar| self.on_ray(&Series::monomial(coefficient.clone(), lead.exponent), angle);
            let (first, unit) = (term(&lead.coefficient)?, term(scale)?);
            let Some(unit) = unit.conjugate()? else { return Ok(false) };
            is_real(&((self.model(node, angle)? - first) * unit))
        };
        proved(attempt())
    }

    /// Whether a function is proved real along a ray.
    pub fn is_provably_real(&mut self, node: &Expr, angle: &Scalar) -> Step<bool> {
        proved(self.model(node, angle).and_then(|model| is_real(&model)))
    }

    /// Whether a function is proved to be zero all over the region.
    pub fn is_provably_zero(&mut self, node: &Expr) -> Step<bool> {
        // The model of a function may ask for its leading term, whose search asks for this proof.
        if !self.proving.insert(node.clone()) {
            return Ok(false);
        }
        let is_zero = self.prove_zero(node);
        self.proving.remove(node);
        is_zero
    }

    fn prove_zero(&mut self, node: &Expr) -> Step<bool> {
        let mut reader = self.problem.reader();
        if proved(reader.read(node).and_then(|value| value.is_zero()).map_err(Stop::from))? {
            return Ok(true);
        }
        let Some(rays) = self.rays()? else { return Ok(false) };
        for (_, angle) in rays {
            if !proved(self.model(node, &angle).and_then(|model| Ok(model.is_zero()?)))? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

impl Modeller<'_, '_> {
    fn fresh(&mut self, domain: Domain) -> Scalar {
        self.unknowns += 1;
        unknown(&format!("\0_x{}", self.unknowns), domain)
    }

    fn fresh_complex(&mut self) -> Scalar {
        self.fresh(Domain::real()) + Scalar::i() * self.fresh(Domain::real())
    }

    fn model(&mut self, node: &Expr) -> Step<Scalar> {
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
    fn direction(&mut self, node: &Expr) -> Step<Scalar> {
        let Some(lead) = self.engine.lead(node)? else { return Ok(Scalar::default()) };
        let growth = self.engine.on_ray(&lead.growth, &self.angle)?;
        Ok(self.engine.on_ray(&Series::monomial(lead.coefficient, lead.exponent), &self.angle)? * growth.exp()?)
    }

    /// Whether a function keeps the argument of its leading term, and that argument is constant.
    fn is_straight(&mut self, node: &Expr) -> Step<bool> {
        let (direction, model) = (self.direction(node)?, self.model(node)?);
        let Some(conjugate) = direction.conjugate()? else { return Ok(false) };
        let is_constant = direction.collect(Traits::VARIABLE).len() == 1 || is_real(&(&direction * &direction))?;
        Ok(is_constant && is_real(&(model * conjugate))?)
    }

    fn compute(&mut self, node: &Expr) -> Step<Scalar> {
        let value = self.engine.expand(node, self.engine.problem.grain)?;
        match &value.0[..] {
            [] => return Ok(Scalar::default()),
            [part] if part.is_plain() && part.series.is_exact() => {
                return self.engine.on_ray(&part.series, &self.angle);
            }
            _ => {}
        }
        match node.kind() {
            Kind::Sum(terms) => Ok(Scalar::sum(terms.iter().map(|term| self.model(term)).collect::<Step<Vec<_>>>()?)),
            Kind::Product(factors) => factors.iter().try_fold(Scalar::from(1), |product, factor| {
                let product = product * self.model(factor)?;
                self.shortened(product)
            }),
            Kind::Power(base, exponent) => match (exponent.as_integer(), exponent.as_number()) {
                (Some(whole @ -4..=4), _) => Ok(self.model(base)?.powi(whole)?),
                (_, Some(_)) if self.is_straight(base)? => Ok(self.direction(node)? * self.fresh(Domain::above(0))),
                (_, Some(_)) => Ok(self.fresh_complex()),
                _ => Ok((self.model(exponent)? * self.model(&base.apply("log"))?).exp()?),
            },
            Kind::Call(function, arguments) => {
                let (Some(entry), Some(operand)) = (function.entry(), arguments.last()) else {
                    return Ok(self.fresh_complex());
                };
                match (entry.name, &entry.method) {
                    ("exp" | "sin" | "cos" | "tan" | "sinh" | "cosh" | "tanh" | "re" | "im" | "conjugate", _) => {
                        Ok(self.model(operand)?.apply(entry.name)?)
                    }
                    ("_series", _) => self.model(&arguments[0]),
                    ("abs", _) => Ok(self.fresh(Domain::above(0))),
                    ("arg", _) => self.model(&operand.apply("log").apply("im")),
                    ("sign", _) => self.model(&(operand / operand.apply("abs"))),
                    ("log", _) if self.is_straight(operand)? => self.on_line(node, false),
                    (_, Method::Defined) if let Some(definition) = entry.definition => {
                        self.model(&entry.instance(definition, arguments))
                    }
                    (_, Method::Rewrite(rewrite)) => self.model(&rewrite(arguments)?),
                    _ if let Some(other) = entry.recast(arguments)? => self.model(&other),
                    // The square of the derivative of an inverse function is rational in the square of its operand.
                    _ if entry.inverts.is_some() && is_real(&self.model(operand)?.powi(2)?)? => {
                        self.on_line(node, true)
                    }
                    (_, Method::Primitive(_)) => Ok(self.fresh_complex()),
                    _ if let Some(rotated) = entry.rotated_for(arguments)
                        && !is_real(&self.model(operand)?)?
                        && is_real(&(self.model(operand)? * Scalar::i()))? =>
                    {
                        let turned =
                            [&arguments[..arguments.len() - 1], &[-Expr::from(Constant::I) * operand]].concat();
                        self.model(&entry.instance(rotated, &turned))
                    }
                    // On its cut Ei is the mean of its two limits, which is real.
                    ("Ei", _) => self.special(node, &[], arguments),
                    _ => self.special(node, entry.cuts_for(arguments), arguments),
                }
            }
            _ => Ok(self.fresh_complex()),
        }
    }

    /// A special function is real for real arguments, off its cuts. There its series is real too.
    fn special(&mut self, node: &Expr, cuts: &[Cut], arguments: &[Expr]) -> Step<Scalar> {
        let mut is_known = true;
        for argument in arguments.iter().flat_map(Expr::items) {
            is_known &= is_real(&self.model(argument)?)?;
        }
        for cut in cuts {
            is_known = is_known && self.is_beyond_an_end(&arguments[arguments.len() - 1], cut)?;
        }
        Ok(if is_known && is_real(&self.direction(node)?)? { self.fresh(Domain::real()) } else { self.fresh_complex() })
    }

    /// Whether a real function stays off a cut along the real axis. Its gap from each end has the sign
    /// of that gap's leading term.
    fn is_beyond_an_end(&mut self, operand: &Expr, cut: &Cut) -> Step<bool> {
        for (end, outside) in [(cut.from, Ordering::Less), (cut.to, Ordering::Greater)] {
            if let Some(end) = end.filter(|_| cut.direction == "1")
                && self.direction(&(operand - formula(end)))?.sign()? == Some(outside)
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The model of a function that is known to move parallel to the real axis, or perhaps to the other.
    fn on_line(&mut self, node: &Expr, may_be_upright: bool) -> Step<Scalar> {
        let constant = self.engine.head(node)?.constant;
        let start = self.engine.on_ray(&constant.clone().into(), &self.angle)?;
        let mut is_upright = false;
        if may_be_upright {
            let motion =
                if constant.has(Traits::SLOW) { start.clone() } else { self.direction(&(node - constant.to_expr()))? };
            is_upright = !motion.im()?.tidy()?.collect(Traits::PARAMETER).iter().all(|term| term.0.is_one());
        }
        let along = self.fresh(Domain::real());
        Ok(if is_upright { start.re()? + Scalar::i() * along } else { along + Scalar::i() * start.im()? })
    }
}
