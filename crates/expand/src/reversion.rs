//! The series of an inverse function.
//!
//! One ray of the series is chosen, and on it t = r*exp(I*angle). The base of the inverse is then
//! s = c*r^b*(1 + h) with b > 0, so that r = u*(1 + g) in u = (s/c)^(1/b). The root is the one that is
//! positive on the image of the ray, and the unwinding number of s/c keeps it so on both sides of the image.

use branchwise_branch::{Atlas, Variable};
use branchwise_expr::{Comparator, Expr, formula};
use branchwise_kernel::{Error, Rational, Result, budget};
use branchwise_scalar::{Domain, Exponent, Role, Scalar, Symbol, Traits};
use branchwise_series::{Elementary, Series};
use itertools::Itertools;

use crate::calculus::euler;
use crate::engine::{Engine, Fault, Step, Stop};
use crate::operands::options_of;
use crate::power::turns;
use crate::problem::Problem;
use crate::regions::on_regions;
use crate::value::Value;
use crate::{Expansion, Extent, Over, Request, series};

/// A series along one ray, as s = scale*r^power*(1 + small), where s is its distance from its limit, or its reciprocal.
struct Germ {
    /// The argument of t, in units of pi.
    angle: Scalar,
    /// The point of the series, and its limit there. Nothing stands for infinity.
    centre: Option<Scalar>,
    limit: Option<Scalar>,
    scale: Scalar,
    power: Exponent,
    /// Its coefficients are polynomials in `log_radius`.
    small: Series,
    /// The order of `small` that the series determines.
    known: Exponent,
    nonzero: Vec<Scalar>,
}

fn log_radius() -> Symbol {
    Symbol::new(Role::Slow, Expr::symbol("\0_log_radius"), Domain::real())
}

fn problem_of(stored: &Expr, over: Over, facts: &[Expr]) -> Result<(Problem, Atlas)> {
    let arguments = stored.as_call("_series").ok_or_else(|| Error::invalid("only a series can be reverted"))?;
    let variable = arguments[1].as_symbol().unwrap_or_default();
    let request = Request::new(stored.clone(), variable, arguments[2].clone(), Extent::Known);
    Problem::new(Request { over, facts: facts.to_vec(), real_branch: options_of(arguments).1, ..request })
}

fn order_of(stored: &Expr) -> Result<Exponent> {
    let order = stored.as_call("_series").and_then(|arguments| arguments[3].as_number());
    Exponent::from_rational(order.ok_or_else(|| Error::invalid("an order must be a number"))?)
}

fn depends_on_parameters() -> Error {
    Error::undecided("the branch of this series depends on its parameters, so it cannot be reverted")
        .with_help("give their signs with assume(...)")
}

impl Germ {
    /// The germ on a ray, with enough terms for an inverse of order `wanted`.
    fn of(stored: &Expr, ray: Over, facts: &[Expr], wanted: Option<Exponent>) -> Result<Self, Fault> {
        let (problem, mut atlas) = problem_of(stored, ray, facts)?;
        let solved = on_regions(&problem, &mut atlas, |engine| engine.germ(stored, wanted));
        let solved =
            solved.map_err(|fault| fault.error)?.into_iter().exactly_one().map_err(|_| depends_on_parameters())?;
        Ok(Self { nonzero: solved.findings.nonzero, ..solved.value })
    }

    /// The exponent of r in the inverse.
    fn sign(&self) -> Exponent {
        if self.centre.is_some() { Exponent::ONE } else { -Exponent::ONE }
    }

    /// The argument of s, in units of pi, unless parameters hide it.
    fn image(&self) -> Result<Option<Scalar>> {
        if self.scale.is_constant() {
            return Ok(Some(self.scale.arg()?.div(&Scalar::pi())?));
        }
        Ok(self.scale.rational_angle()?.map(Scalar::from))
    }

    /// The inverse, less the centre, in powers of u, with `log_radius` for log(u).
    fn reverted(&self, depth: Exponent) -> Result<Series> {
        let root = Exponent::ONE.over(self.power);
        let excess = if self.small.has(Traits::SLOW) {
            by_lagrange(&self.small.apply(&Elementary::Log, depth)?.scale(&root.into()), depth)?
        } else if root == Exponent::ONE {
            self.small.revert_unit(depth)?
        } else {
            self.small.apply(&Elementary::Power(root.into()), depth)?.without_first().revert_unit(depth)?
        };
        let unit = match self.centre {
            Some(_) => excess.plus(&Series::one())?,
            None => excess.apply(&Elementary::Power((-1).into()), depth)?,
        };
        Ok(unit.scale(&turns(&self.angle.scale(&self.sign().into()).half()).exp()?).shift(self.sign()))
    }
}

/// For log(u) = log(r) + phi(r): the g with r = u*(1 + g). With D = u*d/du, Lagrange's formula is
/// r = u + the sum over k >= 1 of D^(k - 1)(u*(-phi)^k)/k!.
fn by_lagrange(phi: &Series, depth: Exponent) -> Result<Series> {
    let (order, slow) = (depth + Exponent::ONE, log_radius());
    let (mut terms, mut power) = (Vec::new(), Series::monomial(1.into(), Exponent::ONE));
    while power.length() > 0 {
        let k = terms.len() as i64 + 1;
        power = power.times(phi, order)?.cut(order).scale(&Rational::ratio(-1, k).into());
        let derive = |term: Series, _| budget::poll().and_then(|()| euler(&term, &slow, &1.into()));
        terms.push((1..k).try_fold(power.clone(), derive)?);
    }
    Ok(Series::sum(&terms)?.shift(-Exponent::ONE))
}

impl Engine<'_> {
    fn germ(&mut self, stored: &Expr, wanted: Option<Exponent>) -> Step<Germ> {
        let angle = self.rays()?.and_then(|mut rays| rays.pop()).map(|ray| ray.1).unwrap_or_default();
        let refusal =
            |what: &str| Error::unsupported(format!("a series {what} has no inverse that is a Puiseux series"));
        let first = self.lead(stored)?;
        if first.as_ref().is_some_and(|first| !first.growth.is_exact_zero()) {
            return Err(refusal("with an essential factor").into());
        }
        let limit = match first {
            Some(first) if first.exponent.is_negative() => None,
            Some(first) if first.exponent.is_zero() && !first.coefficient.has(Traits::SLOW) => {
                Some(first.coefficient.tidy()?)
            }
            _ => Some(Scalar::default()),
        };
        if limit.iter().any(|limit| limit.has(Traits::WINDING)) {
            return Err(depends_on_parameters().into());
        }
        let node = limit.as_ref().map_or_else(|| stored.clone(), |limit| stored - limit.to_expr());
        let lead = self.nonzero_lead(&node, "a constant has no inverse")?;
        if lead.coefficient.has(Traits::SLOW) || !lead.growth.is_exact_zero() {
            return Err(refusal("whose first term holds a logarithm or a factor").into());
        }
        let (power, known) = (lead.exponent.abs(), order_of(stored)? - lead.exponent);
        let sign = if self.problem.centre.is_some() { Exponent::ONE } else { -Exponent::ONE };
        let depth = wanted.map(|wanted| wanted.times(power)).transpose()?.map(|wanted| wanted - sign);
        let depth = depth.unwrap_or(Exponent::ZERO).max(self.problem.grain);
        let mut small = self.relative(&node, &lead, depth)?;
        let turn = turns(&angle.half());
        let mut scale = &lead.coefficient * turn.scale(&lead.exponent.into()).exp()?;
        if small.has(Traits::WINDING) || scale.has(Traits::WINDING) {
            return Err(depends_on_parameters().into());
        }
        if small.has(Traits::SLOW) || !angle.is_plainly_zero() {
            let slow = self.atlas.frame.slow.clone();
            let value = self.atlas.frame.slow_for(&(Scalar::from(log_radius()) + &turn));
            small = small.map(|exponent, coefficient| {
                let is_polynomial = coefficient.coefficients_in(&slow.clone().into()).is_some();
                is_polynomial.then_some(()).ok_or_else(|| refusal("with a function of a logarithm"))?;
                let coefficient = coefficient.substitute(&|symbol| (*symbol == slow).then(|| value.clone()))?;
                Ok(coefficient * turn.scale(&exponent.into()).exp()?)
            })?;
        }
        if limit.is_none() {
            (scale, small) = (scale.inverse()?, small.apply(&Elementary::Power((-1).into()), depth)?.without_first());
        }
        let centre = self.problem.centre.clone();
        Ok(Germ { angle, centre, limit, scale: scale.tidy()?, power, small, known, nonzero: Vec::new() })
    }

    /// `_revert(series, ray, arc)`. The arc holds the least and greatest arg(s/c), over pi, that the sheet
    /// of the ray reaches. It is empty if the series is single-valued, when any root u gives an inverse.
    pub fn inverse(&mut self, arguments: &[Expr], order: Exponent) -> Step<Value> {
        let (ray, facts) = (Over::read(arguments[1].items()), &self.problem.request.facts);
        let germ = Germ::of(&arguments[0], ray, facts, Some(order)).map_err(Stop::Failed)?;
        let is_at_limit = match (&germ.limit, &self.problem.centre) {
            (Some(theirs), Some(ours)) => theirs.equals(ours)?,
            (theirs, ours) => theirs.is_none() && ours.is_none(),
        };
        if !is_at_limit {
            return Err(Error::invalid("the inverse of this series is about another point").into());
        }
        self.findings.nonzero.extend(germ.nonzero.iter().cloned());
        let depth = (order.times(germ.power)? - germ.sign()).max(self.problem.grain.min(germ.known));
        let (reverted, root) = (germ.reverted(depth)?, Exponent::ONE.over(germ.power));
        let has_log = reverted.has(Traits::SLOW);
        let mut inverse = reverted.clone();
        let is_whole = |term: &(Exponent, Scalar)| term.0.over(germ.power).to_integer().is_some();
        let (reciprocal, arc) = (germ.scale.inverse()?, arguments[2].items());
        let ratio = branchwise_branch::monomial(&reciprocal.to_expr(), &self.atlas.frame.base, &1.into());
        if !(root == Exponent::ONE && germ.scale.is_one() && !has_log) {
            // log(s/c) - log(s)
            let is_uniform = arc.is_empty() || (!has_log && reverted.terms().iter().all(is_whole));
            let offset =
                if is_uniform { -germ.scale.log()? } else { reciprocal.log()? + turns(&self.winding(&ratio, false)?) };
            let log = has_log.then(|| (self.log_base() + &offset).scale(&root.into()));
            let mut terms = Vec::new();
            for (exponent, coefficient) in reverted.terms() {
                budget::poll()?;
                let exponent = exponent.times(root)?;
                let factor = match exponent.to_integer() {
                    Some(whole) => reciprocal.powi(whole)?,
                    None if is_uniform => germ.scale.pow(-exponent)?,
                    None => {
                        let winding = turns(&self.winding(&ratio, false)?);
                        reciprocal.pow(exponent)? * winding.scale(&exponent.into()).exp()?
                    }
                };
                let value = |symbol: &Symbol| log.clone().filter(|_| *symbol == log_radius());
                terms.push((exponent, coefficient.substitute(&value)? * factor));
            }
            inverse = Series::from_terms(terms, reverted.order().map(|order| order.times(root)).transpose()?);
        }
        self.note_reach(&ratio, arc)?;
        Ok(inverse.plus(&germ.centre.unwrap_or_default().into())?.into())
    }

    /// Says where the inverse holds, unless that is in all the directions allowed.
    fn note_reach(&mut self, ratio: &Expr, arc: &[Expr]) -> Step<()> {
        let [from, to] = arc else { return Ok(()) };
        let (from, to, one) = (self.reader.read(from)?, self.reader.read(to)?, Scalar::from(1));
        let (low, high) = ((&from + &one).constant_sign()?, (&to - &one).constant_sign()?);
        if (low.is_lt() && high.is_gt()) || (from == to && self.rays()?.is_some()) {
            return Ok(());
        }
        let bound = |angle: &Scalar| (angle * Scalar::pi()).to_expr();
        let (lower, upper) =
            (bound(&if low.is_lt() { -&one } else { from }), bound(if high.is_gt() { &one } else { &to }));
        let angle = ratio.apply("arg");
        let place = if lower == upper {
            format!("along {angle} = {lower}")
        } else {
            format!("for {lower} < {angle} < {upper}, but for thin cusps at the edges")
        };
        self.findings
            .notes
            .push(format!("This is the inverse {place}. Elsewhere it inverts a continuation of the series."));
        Ok(())
    }
}

/// The least and greatest argument of t, over pi, on the arc round a ray where the series is the same as on it.
fn sheet(stored: &Expr, over: Over, facts: &[Expr], angle: &Scalar) -> Result<[Scalar; 2], Fault> {
    let (problem, mut atlas) = problem_of(stored, over, facts)?;
    let order = order_of(stored)?;
    let solved = on_regions(&problem, &mut atlas, |engine| engine.plain(stored, order))?;
    let ray = atlas.insert(vec![branchwise_branch::Edge::ray(angle.clone())])?[0] as usize;
    let mut found = vec![Vec::new(); atlas.cell_count()];
    for solved in &solved {
        let variables = solved.value.scalars().flat_map(Variable::all_in).unique().collect_vec();
        for world in atlas.worlds(&solved.region, &variables)? {
            found[world.cell]
                .push(solved.value.map(|_, coefficient| Ok(atlas.evaluate(coefficient, [&world])?.remove(0)))?);
        }
    }
    let is_same =
        |cell: &usize| !found[*cell].is_empty() && found[*cell].iter().all(|ours| found[ray].first() == Some(ours));
    let first = (0..ray).rev().take_while(is_same).last().unwrap_or(ray);
    let last = (ray + 1..found.len()).take_while(is_same).last().unwrap_or(ray);
    Ok([atlas.span(first).0.clone(), atlas.span(last).1.clone()])
}

impl Expansion {
    /// The series of the inverse function, in the same variable, about the limit of this series.
    pub fn revert(&self, facts: &[Expr]) -> Result<Expansion, Fault> {
        let (stored, variable, over) = (self.operand(), &self.request.variable, self.request.directions());
        let ray = match &over {
            Over::Complex | Over::Real => Over::Right,
            Over::Sector(from, to) => {
                let is_wrapped = branchwise_scalar::Reader::default().read(&(to - from))?.constant_sign()?.is_lt();
                Over::Ray((from + to) / Expr::from(2) + if is_wrapped { formula("pi") } else { 0.into() })
            }
            ray => ray.clone(),
        };
        let germ = Germ::of(&stored, ray.clone(), facts, None)?;
        let node = |ray: &Over, arc: Vec<Expr>| {
            Expr::call("_revert", [stored.clone(), Expr::list(ray.written()), Expr::list(arc)])
        };
        let is_single_valued = self
            .parts
            .iter()
            .flat_map(|part| &part.terms)
            .all(|term| term.exponent.is_integer() && !term.coefficient.has_symbol(variable));
        let is_one_to_one = is_single_valued && germ.power == Exponent::ONE;
        let (mut image, mut notes) = (Over::Complex, Vec::new());
        let mut function = node(&ray, vec![0.into(), 0.into()]);
        match (&over, germ.image()?) {
            (Over::Complex, _) if is_single_valued => function = node(&ray, Vec::new()),
            (Over::Complex | Over::Sector(..), _) => {
                let ends = sheet(&stored, over.clone(), facts, &germ.angle)?;
                function = node(&ray, ends.map(|end| (end - &germ.angle).scale(&germ.power.into()).to_expr()).into());
            }
            (_, Some(angle)) => {
                let angle = if germ.limit.is_some() || angle.is_one() { angle } else { -angle };
                image = Over::read(&[(angle * Scalar::pi()).to_expr()]);
            }
            _ => {}
        }
        let mut order = (germ.known + germ.sign()).over(germ.power);
        if over == Over::Real {
            let left = Germ::of(&stored, Over::Left, facts, None)?;
            let is_opposite = left.limit == germ.limit
                && left.image()?.zip(germ.image()?).is_some_and(|(left, right)| {
                    matches!((left.as_integer(), right.as_integer()), (Some(0), Some(1)) | (Some(1), Some(0)))
                });
            if is_opposite {
                let side = if image == Over::Right { Comparator::Greater } else { Comparator::Less };
                let condition = Expr::symbol(variable).compare(side, &germ.limit.clone().unwrap_or_default().to_expr());
                let other = node(&Over::Left, vec![0.into(), 0.into()]);
                function = Expr::piecewise(vec![(function, condition), (other, Expr::truth(true))]);
                (image, order) = (Over::Real, order.min((left.known + left.sign()).over(left.power)));
            } else if !is_one_to_one {
                notes.push("This inverts the series on the right of its point; over=left gives the other side.".into());
            }
        }
        if over == Over::Complex && is_single_valued && !is_one_to_one {
            let count = germ.power;
            notes.push(format!(
                "This is one of {count} branches, which differ in the root of degree {count} that they take."
            ));
        }
        let point = match (&germ.limit, &image) {
            (Some(limit), _) => limit.to_expr(),
            (None, Over::Right) => formula("oo"),
            (None, Over::Left) => formula("-oo"),
            (None, _) => formula("zoo"),
        };
        if image != over
            && germ.limit.is_some()
            && let Over::Right | Over::Left | Over::Ray(_) = image
        {
            let angle = (Expr::symbol(variable) - &point).apply("arg");
            notes.push(format!("The inverse holds along {angle} = {}.", image.written()[0]));
        }
        let request = Request::new(function, variable, point, Extent::Order(order.into()));
        let real_branch = self.request.real_branch;
        let mut inverse = series(&Request { over: image, facts: facts.to_vec(), real_branch, ..request })?;
        inverse.notes.extend(notes);
        Ok(inverse)
    }
}
