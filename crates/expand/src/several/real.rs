//! Functions that are not analytic, of several real variables.

use std::cmp::Ordering;

use branchwise_branch::Approach;
use branchwise_expr::Comparator;
use branchwise_functions::{Primitive, satisfies};
use branchwise_kernel::Error;
use branchwise_scalar::{Exponent, Scalar, Traits};
use branchwise_series::multivariate::{Multivariate, Powers};

use super::context::{Context, Step};
use crate::graph::{Kind, Node};

impl Context<'_> {
    /// The argument of a monomial over pi, but for whole turns. A variable whose sign matters makes two cases.
    fn angle_of(&mut self, powers: &Powers) -> Step<Scalar> {
        let mut angle = Exponent::ZERO;
        for (axis, power) in
            self.axes.iter().zip(powers).filter(|pair| pair.1.to_integer().is_none_or(|whole| whole % 2 != 0))
        {
            let base = if axis.centre.is_some() { &axis.frame.base } else { &axis.frame.variable };
            let is_negative =
                match axis.frame.approach {
                    Approach::Real => {
                        let is_negative = self.answer(base, 0..=1)? == 1;
                        self.require(vec![base.compare(
                            if is_negative { Comparator::Less } else { Comparator::GreaterOrEqual },
                            &0.into(),
                        )])?;
                        is_negative
                    }
                    other => other == Approach::Negative,
                };
            angle = if is_negative { angle + *power } else { angle };
        }
        Ok(angle.into())
    }

    fn conjugated(&mut self, series: &Multivariate) -> Step<Multivariate> {
        if series.terms().any(|term| term.1.has(Traits::SLOW))
            && self.axes.iter().any(|axis| axis.frame.approach == Approach::Real)
        {
            let error = Error::unsupported("the conjugate of a logarithm needs the signs of the variables");
            return Err(error.with_help("add over=right, or give them with assume(...)").into());
        }
        let mut turns = std::collections::BTreeMap::new();
        for (powers, _) in series.terms() {
            let roots = powers.iter().map(|power| power.fraction()).collect();
            turns.insert(
                powers.clone(),
                (self.angle_of(&roots)? * Scalar::pi() * Scalar::i()).scale(&(-2).into()).exp()?,
            );
        }
        Ok(series.map(|powers, c| {
            Ok(c.conjugate()?.map_or_else(|| Ok::<_, Error>(c.re()? - Scalar::i() * c.im()?), Ok)? * &turns[powers])
        })?)
    }

    pub fn nonanalytic(&mut self, function: Primitive, operand: &Node) -> Step<Multivariate> {
        use Primitive::{Abs, Arg, Conjugate, Floor, Im, Log, Re};
        if self.axes.iter().any(|axis| axis.frame.approach == Approach::Complex) {
            let message =
                format!("{} is not analytic, so it has no series in all directions", function.function().name());
            return Err(Error::undefined(message).with_help("add over=real").into());
        }
        if let Conjugate | Re | Im = function {
            let series = self.series(operand)?;
            let conjugate = self.conjugated(&series)?;
            return Ok(match function {
                Re => series.plus(&conjugate)?.scale(&Exponent::HALF.into())?,
                Im => conjugate.minus(&series)?.scale(&Scalar::i().half())?,
                _ => conjugate,
            });
        }
        if function == Floor {
            let floor = self.floor(&self.part(operand, Re))? + Scalar::i() * self.floor(&self.part(operand, Im))?;
            return Ok(self.constant(floor));
        }
        let Some((powers, c, small)) = self.leading(operand)? else { return Ok(self.constant(0.into())) };
        if function == Arg {
            return self.series(&operand.apply(Log).apply(Im));
        }
        self.require_fixed(&c)?;
        let turn = (self.angle_of(&powers)? * Scalar::pi() * Scalar::i()).exp()?;
        let (size, conjugate) = (c.abs()?, self.conjugated(&small)?);
        let is_real = conjugate == small
            && (small.tail().iter().all(Option::is_none) || self.is_real(&operand.times(c.inverse()?)));
        let half = |sign: i64| Scalar::from(sign).half();
        let unit = match (is_real, function == Abs) {
            (true, true) => small.plus(&self.constant(1.into()))?,
            (true, false) => self.constant(1.into()),
            (_, is_size) => {
                let other = self.cut(conjugate)?.binomial(&half(if is_size { 1 } else { -1 }))?;
                self.times(&self.cut(small)?.binomial(&half(1))?, &other)?
            }
        };
        Ok(if function == Abs {
            self.term(powers, size.div(&turn)?)
        } else {
            self.constant((c * turn).div(&size)?.tidy()?)
        }
        .times(&unit)?)
    }

    fn is_real(&self, node: &Node) -> bool {
        !node.has_remainder() && self.reader.clone().read(node.written()).is_ok_and(|value| value.signs().is_some())
    }

    /// The real or imaginary part.
    fn part(&self, node: &Node, part: Primitive) -> Node {
        match (self.is_real(node), part) {
            (true, Primitive::Re) => node.clone(),
            (true, _) => Scalar::default().into(),
            _ => node.apply(part),
        }
    }

    /// How a real function compares with 0. Unless its limit decides, each answer is a case.
    fn compares(&mut self, node: &Node, comparator: Comparator) -> Step<bool> {
        let series = self.significant(node)?;
        if series.terms().next().is_none() && self.leading(node)?.is_none() {
            return Ok(satisfies(Ordering::Equal, comparator));
        }
        if let Some((powers, c)) = series.terms().next().filter(|term| term.0.iter().all(|power| power.is_zero()))
            && let Some(sign) = c.sign()?
        {
            self.multiples_of(node, series.clone(), powers)?;
            return Ok(satisfies(sign, comparator));
        }
        let condition = self.shown(node)?.compare(comparator, &0.into());
        let holds = self.answer(&condition, 0..=1)? == 0;
        self.require(vec![if holds { condition } else { condition.negated() }])?;
        Ok(holds)
    }

    /// abs or sign of a real function, which needs no order among the variables.
    pub fn by_sign(&mut self, function: Primitive, operand: &Node) -> Step<Option<Multivariate>> {
        if !matches!(function, Primitive::Abs | Primitive::Sign) || !self.is_real(operand) {
            return Ok(None);
        }
        let is_negative = !self.compares(operand, Comparator::GreaterOrEqual)?;
        let is_zero = function == Primitive::Sign && !is_negative && !self.compares(operand, Comparator::NotEqual)?;
        let sign = Scalar::from(if is_negative { -1 } else { i64::from(!is_zero) });
        Ok(Some(if function == Primitive::Abs { self.series(operand)?.scale(&sign)? } else { self.constant(sign) }))
    }

    fn floor(&mut self, node: &Node) -> Step<Scalar> {
        let unbounded =
            || Error::undefined("floor has no series where its argument is unbounded: it steps without end");
        let (constant, _) = self.head(node)?.filter(|head| !head.0.has(Traits::SLOW)).ok_or_else(unbounded)?;
        self.require_fixed(&constant)?;
        let (floor, gap) = constant.floor().map(|floor| (floor.clone(), &constant - floor))?;
        if gap.is_zero()? && !self.compares(&node.minus(&floor), Comparator::GreaterOrEqual)? {
            return Ok(floor - Scalar::from(1));
        }
        self.reader.nonzero.push(gap);
        Ok(floor)
    }

    pub fn piecewise(&mut self, pieces: &[(Node, Node)]) -> Step<Multivariate> {
        for (value, condition) in pieces {
            if self.holds(condition)? {
                return self.series(value);
            }
        }
        Err(Error::undefined("no case applies near the point").into())
    }

    fn holds(&mut self, condition: &Node) -> Step<bool> {
        match condition.kind() {
            Kind::Truth(truth) => Ok(*truth),
            &Kind::Junction(all, ref operands) => {
                for operand in operands {
                    if self.holds(operand)? != all {
                        return Ok(!all);
                    }
                }
                Ok(all)
            }
            Kind::Relation(comparator, gap) if self.is_real(gap) => self.compares(gap, *comparator),
            _ => Err(Error::undecided(format!("cannot decide whether {}", condition.brief()))
                .with_help("add over=real")
                .into()),
        }
    }
}
