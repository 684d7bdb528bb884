//! Functions that are not analytic, which have a series on each ray.

use branchwise_expr::table::satisfies;
use branchwise_expr::{Comparator, Expr, Kind, formula};
use branchwise_kernel::Error;
use branchwise_scalar::{Domain, Exponent, Role, Scalar, Symbol, Traits};
use branchwise_series::{Elementary, Series};

use crate::engine::{Engine, Step, Stop};
use crate::leading::require_fixed;
use crate::phase::Bearings;
use crate::value::Value;

impl Engine<'_> {
    /// The angle of the one ray of the region. Several rays are split apart.
    fn only_ray(&mut self, name: &str) -> Step<Scalar> {
        if let Some(variable) = self.ray_variable()? {
            return Err(Stop::Split(variable));
        }
        let error = || Error::undefined(format!("{name} is not analytic, so it has no series in all directions"));
        let ray = self.rays()?.and_then(|mut rays| rays.pop());
        Ok(ray.ok_or_else(|| error().with_help("add over=real, or over=ray(angle)"))?.1)
    }

    fn conjugated(&self, series: &Series, angle: &Scalar) -> Step<Series> {
        let (frame, turn) = (&self.atlas.frame, Scalar::i() * Scalar::pi() * angle);
        let radial = Symbol::new(Role::Slow, Expr::symbol("\0_radial"), Domain::below(-16));
        let (there, back) = (frame.slow_for(&(Scalar::from(radial.clone()) + &turn)), &frame.log - &turn);
        Ok(series.map(|exponent, coefficient| {
            let is_slow = coefficient.has(Traits::SLOW) && frame.slow.domain == Domain::default();
            let real = if is_slow {
                coefficient.substitute(&|symbol| (*symbol == frame.slow).then(|| there.clone()))?
            } else {
                coefficient.clone()
            };
            let conjugate = real.re()? - Scalar::i() * real.im()?;
            let conjugate = if is_slow {
                conjugate.substitute(&|symbol| (*symbol == radial).then(|| back.clone()))?
            } else {
                conjugate
            };
            Ok(conjugate * turn.scale(&(exponent * -2).into()).exp()?)
        })?)
    }

    pub fn real_function(&mut self, name: &str, node: &Expr, order: Exponent) -> Step<Series> {
        let angle = self.only_ray(name)?;
        match name {
            "conjugate" | "re" | "im" => {
                let series = self.plain(node, order)?;
                let conjugate = self.conjugated(&series, &angle)?;
                Ok(match name {
                    "re" => series.plus(&conjugate)?.scale(&Scalar::from(1).half()),
                    "im" => conjugate.minus(&series)?.scale(&Scalar::i().half()),
                    _ => conjugate,
                })
            }
            "floor" => {
                Ok((self.real_floor(&node.apply("re"))? + Scalar::i() * self.real_floor(&node.apply("im"))?).into())
            }
            _ if self.lead(node)?.is_none() => Ok(Series::default()),
            "arg" => self.plain(&node.apply("log").apply("im"), order),
            _ => self.size_or_sign(node, name == "abs", &angle, order),
        }
    }

    fn size_or_sign(&mut self, node: &Expr, is_size: bool, angle: &Scalar, order: Exponent) -> Step<Series> {
        let lead = self.divisor(node)?;
        if !lead.growth.is_exact_zero() {
            return Err(Error::unsupported(format!(
                "{} has an essential factor, so its size has no series",
                node.brief()
            ))
            .into());
        }
        require_fixed(&lead.coefficient)?;
        let first = Series::from(lead.coefficient.clone());
        let size = match self.limit_angle(&lead.coefficient, angle)?.filter(|_| lead.coefficient.has(Traits::SLOW)) {
            Some(limit) if self.slow_lean(&lead.coefficient, angle)? == Some(std::cmp::Ordering::Equal) => {
                &lead.coefficient * (-Scalar::i() * Scalar::pi() * limit).exp()?
            }
            Some(_) => {
                (&lead.coefficient * self.conjugated(&first, angle)?.coefficient(Exponent::ZERO)).pow(Exponent::HALF)?
            }
            None => lead.coefficient.abs()?,
        };
        // The size of the leading term is this multiple of t^exponent.
        let size = size * (-Scalar::i() * Scalar::pi() * angle).scale(&lead.exponent.into()).exp()?;
        let (factor, exponent) =
            if is_size { (size, lead.exponent) } else { (lead.coefficient.div(&size)?, Exponent::ZERO) };
        let depth = order - exponent;
        let small = self.relative(node, &lead, depth)?;
        let conjugate = self.conjugated(&small, angle)?;
        let half = |sign: i64| Elementary::Power(Scalar::from(sign).half());
        let unit = match (small == conjugate, is_size) {
            (true, true) => small.plus(&Series::one())?,
            (true, false)
                if small.is_exact() || self.is_provably_straight(node, &lead, &lead.coefficient, angle)? =>
            {
                Series::one()
            }
            _ => small
                .apply(&half(1), depth)?
                .times(&conjugate.apply(&half(if is_size { 1 } else { -1 }), depth)?, depth)?,
        };
        Ok(unit.scale(&factor).shift(exponent))
    }

    fn real_floor(&mut self, node: &Expr) -> Step<Scalar> {
        let head = self.head(node)?;
        if !head.poles.is_empty() || head.constant.has(Traits::SLOW) {
            return Err(
                Error::undefined("floor has no series where its argument is unbounded: it steps without end").into()
            );
        }
        require_fixed(&head.constant)?;
        let floor = head.constant.floor()?;
        let gap = &head.constant - &floor;
        if !gap.is_zero()? {
            self.findings.nonzero.push(gap);
            return Ok(floor);
        }
        let is_below = self.indicator(&((node - floor.to_expr()) * formula("I")), Bearings::BELOW)?;
        Ok(floor - self.atlas.scalar(&self.region, is_below)?)
    }

    pub fn piecewise(&mut self, pieces: &[(Expr, Expr)], order: Exponent) -> Step<Value> {
        for (value, condition) in pieces {
            if self.holds(condition)? {
                return self.expand(value, order);
            }
        }
        Err(Error::undefined("no case applies near the point").into())
    }

    /// Whether a condition holds on the region, which is split if it must be.
    fn holds(&mut self, condition: &Expr) -> Step<bool> {
        let unknown = || {
            Error::undecided(format!("cannot decide whether {}", condition.brief()))
                .with_help("assume(...) may settle it")
        };
        match condition.kind() {
            _ if !self.varies(condition) => Ok(self.reader.holds(condition)?.ok_or_else(unknown)?),
            Kind::And(operands) | Kind::Or(operands) => {
                let all = matches!(condition.kind(), Kind::And(_));
                for operand in operands {
                    if self.holds(operand)? != all {
                        return Ok(!all);
                    }
                }
                Ok(all)
            }
            Kind::Relation(comparator @ (Comparator::Equal | Comparator::NotEqual), left, right) => {
                let lead = self.lead(&(left - right))?;
                self.findings.nonzero.extend(lead.iter().map(|lead| lead.coefficient.clone()));
                Ok(lead.is_none() == (*comparator == Comparator::Equal))
            }
            Kind::Relation(comparator, left, right) => {
                let sign = self.real_function("sign", &(left - right), self.problem.grain)?.coefficient(Exponent::ZERO);
                require_fixed(&sign)?;
                Ok(satisfies(sign.sign()?.ok_or_else(unknown)?, *comparator))
            }
            _ => Err(unknown().into()),
        }
    }
}
