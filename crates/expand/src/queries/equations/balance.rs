//! Dominant balance for one equation, by the Newton polygon as Fine and Cano extend it to derivatives.
//!
//! Put c*t^e for what follows the head. The terms of each degree in it are then a *line*: their valuation is
//! intercept + degree*e. Where the lowest two lines cross, c is a root of their sum. Where one is lowest, e must be a zero
//! of its coefficient, and c is free. Where that one is linear, the solver takes over.

use branchwise_expr::Expr;
use branchwise_functions::prelude::*;
use branchwise_kernel::{Error, Result, attempt};
use branchwise_scalar::{Domain, Exponent, Scalar, Symbol, Traits};
use branchwise_series::Series;
use itertools::Itertools;

use super::search::{Family, Head, Search};
use super::settle::{hair, unfixed};
use crate::answer::Start;
use crate::engine::{Step, require_fixed, tried};
use crate::graph::Node;
use crate::scale::{lead, nonzero_lead};
use crate::solve::{System, falling, roots};

/// A root has at most this multiplicity, unless the equation is a polynomial; and two solutions part within so many terms.
const MOST_DEGREE: usize = 12;
const MOST_COMMON_TERMS: usize = 32;
/// With dilations, a free leading term is sought at these whole exponents.
const SCANNED: std::ops::Range<i64> = -8..64;

struct Line {
    degree: Exponent,
    intercept: Exponent,
    /// A function of the slots.
    form: Scalar,
}

/// What a slot makes of c*t^e: c*polynomial(e)*(scale*t)^(e + shift). An argument that is a higher power has no scale.
struct Effect {
    polynomial: Vec<Scalar>,
    scale: Option<Scalar>,
    shift: Exponent,
}

struct Polygon {
    lines: Vec<Line>,
    effects: Vec<Effect>,
    /// Whether the equation is a power series in the slots.
    is_analytic: bool,
}

impl Polygon {
    fn add(&mut self, line: Line) {
        match self.lines.iter_mut().find(|known| known.degree == line.degree) {
            Some(known) if known.intercept == line.intercept => known.form = &known.form + line.form,
            Some(known) if known.intercept > line.intercept => *known = line,
            Some(_) => {}
            None => self.lines.push(line),
        }
    }

    /// A form at c*t^e.
    fn value(&self, form: &Scalar, c: &Scalar, e: &Scalar) -> Result<Scalar> {
        let value = |effect: &Effect| {
            let Some(scale) = &effect.scale else { return Ok(Scalar::default()) };
            let factor = effect.polynomial.iter().rev().fold(Scalar::default(), |sum, term| sum * e + term);
            Ok::<_, Error>(c * factor * scale.power(&(e + Scalar::from(effect.shift)))?)
        };
        let values: Vec<_> = self.effects.iter().map(value).try_collect()?;
        form.substitute(&|symbol| {
            (0..values.len()).find(|slot| System::unknown(*slot) == *symbol).map(|slot| values[slot].clone())
        })
    }
}

impl Search<'_, '_> {
    fn blank_polygon(&mut self, system: &System) -> Step<Polygon> {
        let (at, mut effects) = (system.at(self.cx, &[Series::default()], |_, _| {})?, Vec::new());
        for slot in &system.slots {
            let local = at.local(self.cx, slot.argument.as_ref().unwrap_or(&system.variable))?;
            let first = nonzero_lead(self.cx, &local, "an unknown is called at the point itself")?;
            if first.exponent < Exponent::ONE {
                return Err(Error::unsupported(
                    "each argument of an unknown must tend to the point, at least as fast as the variable",
                )
                .into());
            }
            let loss = if self.cx.problem.centre.is_some() { -1 } else { 1 };
            let (polynomial, shift) = (falling(self.cx, slot.order), Exponent::whole(loss * slot.order as i64));
            effects.push(Effect {
                polynomial,
                scale: (first.exponent == Exponent::ONE).then_some(first.coefficient),
                shift,
            });
        }
        Ok(Polygon { lines: Vec::new(), effects, is_analytic: true })
    }

    /// The polygon past a constant, if the equation is a sum of powers of the slots there.
    fn of_powers(&mut self, system: &System, constant: &Scalar) -> Step<Option<Polygon>> {
        let mut polygon = self.blank_polygon(system)?;
        let moved = |symbol: &Symbol| {
            let slot = (0..system.slots.len())
                .find(|slot| System::unknown(*slot) == *symbol && system.slots[*slot].order == 0)?;
            Some(Scalar::from(System::unknown(slot)) + constant)
        };
        let Some(value) =
            attempt(system.read(&self.cx.problem.reader(), &system.residuals[0]).and_then(|it| it.substitute(&moved)))?
        else {
            return Ok(None);
        };
        let mut terms = Vec::new();
        for (key, coefficient) in value.cleared().collect(Traits::NAMED) {
            let (mut powers, mut product) = (Vec::new(), Scalar::from(1));
            for symbol in (0..system.slots.len()).map(System::unknown) {
                let rate = attempt(
                    key.derivative(&symbol).and_then(|slope| (slope * Scalar::from(symbol.clone())).div(&key)),
                )?;
                let Some(power) = rate.as_ref().and_then(Scalar::as_rational) else { return Ok(None) };
                powers.push(Exponent::from_rational(power)?);
                product = product * Scalar::from(symbol).power(&power.clone().into())?;
            }
            if product != key {
                return Ok(None);
            }
            terms.push((powers, key, coefficient));
        }
        for (powers, key, coefficient) in terms {
            polygon.is_analytic &= powers.iter().all(|power| power.to_integer().is_some_and(|power| power >= 0));
            if powers.iter().zip(&polygon.effects).any(|(power, effect)| effect.scale.is_none() && !power.is_zero()) {
                continue;
            }
            let node = self.node(&coefficient.to_expr())?;
            let Some((mut intercept, first)) = self.plain_lead(&node)? else { continue };
            for (power, effect) in powers.iter().zip(&polygon.effects) {
                intercept = intercept + power.times(effect.shift)?;
            }
            polygon.add(Line {
                degree: powers.into_iter().fold(Exponent::ZERO, |sum, power| sum + power),
                intercept,
                form: first * key,
            });
        }
        Ok(Some(polygon))
    }

    fn plain_lead(&mut self, node: &Node) -> Step<Option<(Exponent, Scalar)>> {
        let Some(first) = lead(self.cx, node)? else { return Ok(None) };
        if !first.growth.is_exact_zero() {
            return Err(Error::unsupported("the equation holds a function that is no series in rational powers").into());
        }
        Ok(Some((first.exponent, first.coefficient)))
    }

    /// The polygon past a head, by Taylor's formula, up to the degree whose leading term no later terms can change.
    fn of_taylor(&mut self, system: &System, head: &Head, height: Option<usize>) -> Step<Polygon> {
        let mut polygon = self.blank_polygon(system)?;
        let start = system.at(self.cx, std::slice::from_ref(&head.terms), |_, _| {})?;
        let around = system.beside(self.cx, &[head.terms.cut(head.last + hair(head))], &start)?;
        let steps = (0..system.slots.len())
            .map(|slot| Symbol::parameter(&format!("\0_step{slot}"), Domain::default()))
            .collect_vec();
        let (mut term, frame) = (system.residuals[0].clone(), self.cx.atlas.frame.clone());
        for degree in 0..=height.unwrap_or(MOST_DEGREE) {
            let node = start.node(self.cx, &term)?;
            match tried(self.plain_lead(&node))? {
                Ok(Some((intercept, form))) => {
                    let form = form.substitute(&|symbol| {
                        Some(System::unknown(steps.iter().position(|step| step == symbol)?).into())
                    })?;
                    polygon.add(Line { degree: (degree as i64).into(), intercept, form });
                    let moved = around.node(self.cx, &term)?;
                    if height == Some(degree)
                        || (degree > 0 && height.is_none() && tried(lead(self.cx, &moved))?.is_ok())
                    {
                        return Ok(polygon);
                    }
                }
                Ok(None) => {}
                Err(error) => return Err(error.into()),
            }
            let mut parts = Vec::new();
            for (slot, effect) in polygon.effects.iter().enumerate().filter(|it| it.1.scale.is_some()) {
                let step = frame.monomial(&(&steps[slot].shown / Expr::from(degree as i64 + 1)), effect.shift);
                parts.push(term.derivative(&System::name(slot))? * step);
            }
            term = Expr::sum(parts);
            // The normal form keeps the derivatives short, where it can read them.
            term = attempt(self.cx.problem.reader().read(&term))?
                .filter(|_| degree > 0)
                .map_or(term, |value| value.to_plain_expr());
            if term.as_integer() == Some(0) {
                return Ok(polygon);
            }
        }
        Err(unfixed().into())
    }

    /// All the solutions that start with a power, or the unbounded ones, if the equation is a sum of powers of its slots.
    pub fn of_polynomial(&mut self, system: &System, is_large: bool) -> Step<Option<Vec<Family>>> {
        let polygon = self
            .of_powers(system, &Scalar::default())?
            .filter(|it| it.effects.iter().all(|effect| effect.scale.is_some()));
        let Some(polygon) = polygon else { return Ok(None) };
        if system.is_functional() {
            self.may_lack("only those in whole powers were sought");
        }
        self.walk(system, &polygon, &Series::default(), None, is_large.then_some(Exponent::ZERO)).map(Some)
    }

    /// The solutions that have this head. Its last coefficient may be known to be a root of this multiplicity.
    pub fn explored(&mut self, system: &System, head: &Head, height: Option<usize>) -> Step<Vec<Family>> {
        let heads = std::slice::from_ref(head);
        if height == Some(1) || (height.is_none() && self.is_regular(system, heads)?) {
            return self.settled(system, Some(heads));
        }
        if head.terms.length() > MOST_COMMON_TERMS {
            return Err(unfixed().into());
        }
        let is_constant = head.last.is_zero()
            && head.terms.first_exponent().is_none_or(Exponent::is_zero)
            && !head.terms.has(Traits::SLOW);
        let polygon = match is_constant
            .then(|| self.of_powers(system, &head.terms.coefficient(Exponent::ZERO)))
            .transpose()?
            .flatten()
        {
            Some(polygon) => polygon,
            None => self.of_taylor(system, head, height)?,
        };
        self.walk(system, &polygon, &head.terms, Some(head.last), None)
    }

    /// Follows each balance whose exponent lies strictly between two bounds.
    fn walk(
        &mut self,
        system: &System,
        polygon: &Polygon,
        head: &Series,
        low: Option<Exponent>,
        high: Option<Exponent>,
    ) -> Step<Vec<Family>> {
        let (mut found, mut upper) = (Vec::new(), None::<Exponent>);
        let Some(mut line) = polygon.lines.iter().min_by_key(|line| line.degree) else { return Err(unfixed().into()) };
        let is_linear = |line: &Line| polygon.is_analytic && line.degree == Exponent::ONE;
        if line.degree.is_positive() && !is_linear(line) && high.is_none() {
            found.extend(self.guess(|search| {
                let is_solved = search.balances(system, std::slice::from_ref(head))?[0].is_plainly_zero();
                Ok(Vec::from_iter(is_solved.then(|| search.exact(vec![search.cx.atlas.frame.write(head)]))))
            })?);
        }
        loop {
            let crossing = |other: &Line| (line.intercept - other.intercept).over(other.degree - line.degree);
            let next = polygon
                .lines
                .iter()
                .filter(|other| other.degree > line.degree)
                .max_by_key(|other| (crossing(other), other.degree));
            let edge = next.map(|next| (crossing(next), next)).filter(|edge| low.is_none_or(|low| edge.0 > low));
            let lower = edge.map(|edge| edge.0).or(low);
            let is_wanted = |e: Exponent| high.is_none_or(|high| e < high);
            if is_linear(line)
                && lower.is_none_or(is_wanted)
                && lower.zip(upper).is_none_or(|(lower, upper)| lower < upper)
            {
                let heads = lower.map(|last| [Head { terms: head.clone(), last }]);
                found.extend(self.follow(|search| search.settled(system, heads.as_ref().map(|it| &it[..])))?);
            } else if !line.degree.is_zero() || !polygon.is_analytic {
                let upper = upper.into_iter().chain(high).min();
                found.extend(self.follow(|search| search.at_vertex(system, polygon, line, head, [lower, upper]))?);
            }
            let Some((e, next)) = edge else { return Ok(found) };
            if is_wanted(e) && !is_linear(next) {
                let height = line.intercept + line.degree.times(e)?;
                let tied = polygon
                    .lines
                    .iter()
                    .filter(|it| it.degree.times(e).is_ok_and(|rise| it.intercept + rise == height));
                let form = Scalar::sum(tied.map(|line| line.form.clone()));
                found.extend(self.follow(|search| search.at_edge(system, polygon, &form, head, e))?);
            }
            (line, upper) = (next, Some(e));
        }
    }

    fn with_free_term(&mut self, system: &System, head: &Series, e: Exponent) -> Step<Vec<Family>> {
        let constant = self.constant(e, 0);
        let terms = head.plus(&Series::monomial(constant.symbol.clone().into(), e))?;
        self.constants.push(constant);
        self.explored(system, &Head { terms, last: e }, None)
    }

    fn at_edge(
        &mut self,
        system: &System,
        polygon: &Polygon,
        form: &Scalar,
        head: &Series,
        e: Exponent,
    ) -> Step<Vec<Family>> {
        require_fixed(form)?;
        if form.has(Traits::SLOW) {
            return Err(Error::unsupported("a leading coefficient of the solution holds a logarithm").into());
        }
        let unknown = self.symbol();
        let balance = polygon.value(form, &unknown.clone().into(), &e.into())?;
        if balance.is_zero()? {
            return self.with_free_term(system, head, e);
        }
        let (all, mut found) = (roots(&balance, &unknown)?, Vec::new());
        if !all.is_complete {
            self.may_lack("some leading coefficients are roots that cannot be written");
        }
        self.cx.findings.nonzero.extend(balance.coefficients_in(&unknown.into()).and_then(|mut it| it.pop()));
        let is_algebraic = system.order() == 0 && !system.is_functional() && polygon.is_analytic;
        for (root, multiplicity) in all.found.into_iter().filter(|root| !root.0.is_plainly_zero()) {
            let head = Head { terms: head.plus(&Series::monomial(root, e))?, last: e };
            found.extend(self.follow(|search| search.explored(system, &head, multiplicity.filter(|_| is_algebraic)))?);
        }
        Ok(found)
    }

    fn at_vertex(
        &mut self,
        system: &System,
        polygon: &Polygon,
        line: &Line,
        head: &Series,
        [low, high]: [Option<Exponent>; 2],
    ) -> Step<Vec<Family>> {
        let (unknown, one, mut found) = (self.symbol(), Scalar::from(1), Vec::new());
        let mut zeros = Vec::new();
        if polygon.effects.iter().flat_map(|effect| &effect.scale).all(Scalar::is_one) {
            let function = polygon.value(&line.form, &one, &unknown.clone().into())?;
            if function.is_zero()? {
                return Err(unfixed().into());
            }
            zeros.extend(roots(&function, &unknown)?.found.into_iter().map(|root| root.0));
        } else {
            for e in SCANNED.map(Scalar::from) {
                zeros.extend(
                    (attempt(polygon.value(&line.form, &one, &e).and_then(|it| it.is_zero()))? == Some(true))
                        .then_some(e),
                );
            }
        }
        for e in zeros {
            let side = |bound: Option<Exponent>| bound.map(|bound| (&e - Scalar::from(bound)).sign()).transpose();
            let (above, below) = (side(low)?, side(high)?);
            if above.flatten().is_some_and(|it| it.is_le()) || below.flatten().is_some_and(|it| it.is_ge()) {
                continue;
            }
            found.extend(self.follow(|search| match e.as_rational() {
                Some(e) => search.with_free_term(system, head, Exponent::from_rational(e)?),
                None if e.is_constant() && e.sign()?.is_some() && !system.is_functional() => {
                    let (constant, frame) =
                        (search.constant(Exponent::new((e.rough() * 1024.0) as i64, 1024), 0), &search.cx.atlas.frame);
                    let head = frame.write(head) + &constant.symbol.shown * frame.base.pow(&e.to_expr());
                    search.constants.push(constant);
                    Ok(vec![search.family(system, Start::Scales { head, free: Vec::new() }, Vec::new())])
                }
                None => {
                    Err(Error::unsupported(format!("a solution may have the exponent {}", e.to_expr().brief())).into())
                }
            })?);
        }
        Ok(found)
    }
}
