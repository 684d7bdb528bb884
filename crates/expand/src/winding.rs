//! The unwinding number of U = c*t^a*(1 + h): floor((pi - arg(c) - a*arg(t) - arg(1 + h))/(2*pi)).

use std::cmp::Ordering;

use branchwise_branch::Variable;
use branchwise_expr::{Comparator, Expr, formula};
use branchwise_scalar::{Exponent, Scalar, Traits};
use branchwise_series::Series;

use crate::Form;
use crate::engine::{Engine, GroupedLog, Step};
use crate::leading::{Lead, require_fixed};
use crate::lean::Tail;
use crate::phase::{Bearings, Levels};

/// The unwinding number of an angle with this position.
fn unwinding(position: i64) -> i64 {
    (1 - (position + 1).div_euclid(2)).div_euclid(2)
}

fn multiple_of_pi(count: i64) -> Expr {
    Scalar::pi().scale(&count.into()).to_expr()
}

fn floor_formula(terms: &[Expr]) -> Expr {
    (Expr::sum([formula("pi")].into_iter().chain(terms.iter().map(|term| -term))) / formula("2*pi")).apply("floor")
}

/// An unwinding number, and the arg(1 + h) in its conditions.
struct Unwinding {
    variable: Variable,
    is_charted: bool,
    small_angle: Option<Expr>,
}

impl Engine<'_> {
    /// For a logarithm, the number comes as two, so that the answer can hold log(c*t^a) if that is shorter.
    pub fn winding(&mut self, node: &Expr, is_for_log: bool) -> Step<Scalar> {
        let key = (node.clone(), is_for_log);
        if let Some(known) = self.windings.get(&key) {
            return Ok(known.clone());
        }
        let lead = self.divisor(node)?;
        let is_monomial = self.relative(node, &lead, self.problem.grain)?.is_exact_zero();
        let tail = Tail { node: node.clone(), scale: lead.coefficient.clone(), lead: lead.clone() };
        let tail = (!is_monomial).then_some(&tail);
        let winding = match lead.exponent.is_zero() {
            true if is_monomial => Scalar::default(),
            true if let Some(winding) = self.winding_at_constant(node, &lead)? => winding,
            _ => {
                let total = self.unwinding(&lead.coefficient, lead.exponent, tail)?;
                match self.problem.request.form.unwrap_or(Form::Omega) {
                    form if is_for_log && form != Form::Psi && !lead.exponent.is_zero() => {
                        self.grouped(&lead, &total, form)?
                    }
                    _ => self.atlas.scalar(&self.region, total.variable)?,
                }
            }
        };
        self.windings.insert(key, winding.clone());
        Ok(winding)
    }

    /// With a = 0, the number is 0 unless c is on the negative axis, or tends to it.
    fn winding_at_constant(&mut self, node: &Expr, lead: &Lead) -> Step<Option<Scalar>> {
        let c = &lead.coefficient;
        if !lead.growth.is_exact_zero() || (c.has(Traits::SLOW) && self.rays()?.is_some()) {
            return Ok(None);
        }
        if c.has(Traits::SLOW) {
            if self.as_linear_in_log(c)?.is_some_and(|linear| linear.0.sign() == Ok(Some(Ordering::Greater))) {
                let (before, after) =
                    (self.indicator(&c.to_expr(), Bearings::BELOW)?, self.indicator(node, Bearings::BELOW)?);
                let (ours, theirs) = (self.atlas.chart(before), self.atlas.chart(after));
                let is_charted =
                    self.atlas.cells(&self.region)?.iter().all(|cell| ours[*cell].is_some() && theirs[*cell].is_some());
                let change = self.chart(None, |cell| Some(ours[cell]? - theirs[cell]?))?;
                return Ok(is_charted.then(|| self.atlas.scalar(&self.region, change)).transpose()?);
            }
            return Ok(None);
        }
        let (re, im) = (c.re()?, c.im()?);
        let is_off_axis = im.sign()?.is_some_and(Ordering::is_ne);
        if is_off_axis || re.signs().is_some_and(|signs| !signs.contains(branchwise_scalar::Signs::NEGATIVE)) {
            return Ok(Some(Scalar::default()));
        }
        let mut crossed = self.indicator(&(node - c.to_expr()), Bearings::BELOW)?;
        if c.sign()?.is_none() {
            let condition = match c.signs() {
                Some(_) => c.to_expr().compare(Comparator::Less, &0.into()),
                None => c.arg()?.to_expr().compare(Comparator::Equal, &formula("pi")),
            };
            let on_cut = self.atlas.indicator(condition);
            crossed = self.atlas.product(on_cut, crossed);
        }
        Ok(Some(-self.atlas.scalar(&self.region, crossed)?))
    }

    fn unwinding(&mut self, c: &Scalar, a: Exponent, tail: Option<&Tail>) -> Step<Unwinding> {
        let positions = self.positions(c, a, tail, Levels::Odd)?;
        let is_shown = positions.as_ref().is_none_or(|positions| !positions.levels.is_empty());
        let mut small_angle = None;
        if let Some(tail) = tail.filter(|_| is_shown) {
            let small =
                self.tail_series(tail, positions.as_ref().map_or(self.problem.deep, |positions| positions.depth))?;
            small.scalars().try_for_each(require_fixed)?;
            let unit = self.atlas.frame.write(&small.plus(&Series::one())?);
            small_angle = unit.as_number().is_none().then(|| unit.apply("arg"));
        }
        let turning = Some(Expr::from(branchwise_kernel::Rational::from(a)) * self.atlas.frame.angle());
        let turning = turning.filter(|_| !a.is_zero() && self.atlas.frame.angle().as_integer() != Some(0));
        let (offset, moving) = (c.arg()?, turning.into_iter().chain(small_angle.clone()).collect::<Vec<_>>());
        let all = [&[offset.to_expr()], &moving[..]].concat();
        let floor = floor_formula(&all);
        let Some(positions) = positions else {
            self.require_readable(&floor)?;
            let variable = self.atlas.free(self.unwinding_range(&offset, a)?, floor)?;
            self.offer_free(variable, &Expr::sum(all))?;
            return Ok(Unwinding { variable, is_charted: false, small_angle });
        };
        for level in &positions.levels {
            let bound = (Scalar::pi().scale(&(*level).into()) - &offset).to_expr();
            self.offer(
                Expr::sum(moving.clone()).compare(Comparator::Greater, &bound),
                positions.variable,
                2 * level + 1..=i64::MAX,
            )?;
        }
        let floor = (is_shown && !self.is_misread(&floor)).then_some(floor);
        Ok(Unwinding { variable: self.derived(positions.variable, floor, unwinding)?, is_charted: true, small_angle })
    }

    /// Bounds on the unwinding number, from those on the angles.
    fn unwinding_range(&self, offset: &Scalar, a: Exponent) -> Step<std::ops::RangeInclusive<i64>> {
        let (mut low, mut high) = (f64::INFINITY, f64::NEG_INFINITY);
        let offsets = if offset.is_constant() { [offset.rough() / std::f64::consts::PI; 2] } else { [-1.0, 1.0] };
        for (from, to) in self.atlas.cells(&self.region)?.into_iter().map(|cell| self.atlas.span(cell)) {
            for (end, offset) in itertools::iproduct!([from, to], offsets) {
                let angle = offset + a.to_f64() * end.rough();
                (low, high) = (low.min(angle), high.max(angle));
            }
        }
        let number = |angle: f64| ((1.0 - angle) / 2.0).floor() as i64;
        Ok(number(high + 1e-6)..=number(low - 1e-6))
    }

    /// Offers the conditions that tell the values of a free unwinding number apart.
    fn offer_free(&mut self, variable: Variable, angle: &Expr) -> Step<()> {
        for value in self.atlas.values_on(&self.region, variable)? {
            self.atlas.offer(
                angle.compare(Comparator::Greater, &multiple_of_pi(-1 - 2 * value)),
                variable,
                i64::MIN..=value,
            );
        }
        Ok(())
    }

    /// The number as that of c*t^a (or of t^a, in the phi form), plus the rest.
    fn grouped(&mut self, lead: &Lead, total: &Unwinding, form: Form) -> Step<Scalar> {
        let (a, frame) = (lead.exponent, &self.atlas.frame);
        let c = if form == Form::Phi { Scalar::from(1) } else { lead.coefficient.clone() };
        let monomial = frame.monomial(&c.to_expr(), a);
        let whole = self.atlas.scalar(&self.region, total.variable)?;
        if self.is_misread(&monomial) || (self.problem.request.form.is_none() && whole.is_constant()) {
            return Ok(whole);
        }
        let own = self.unwinding(&c, a, None)?;
        let outer = Some(lead.coefficient.arg()?.to_expr()).filter(|_| form == Form::Phi);
        let terms: Vec<_> = outer.into_iter().chain([monomial.apply("arg")]).chain(total.small_angle.clone()).collect();
        let angle = Expr::sum(terms.clone());
        let rest = if total.variable == own.variable {
            self.chart(None, |_| Some(0))?
        } else if total.is_charted && own.is_charted {
            let (all, first) = (self.atlas.chart(total.variable), self.atlas.chart(own.variable));
            let rest = self.chart(None, |cell| Some(all[cell]? - first[cell]?))?;
            if self.rays()?.is_none() {
                for value in [-1, 0] {
                    self.offer(angle.compare(Comparator::Greater, &multiple_of_pi(-1 - 2 * value)), rest, -1..=value)?;
                }
            }
            rest
        } else if total.is_charted {
            return Ok(whole);
        } else {
            let rest = self.atlas.free(-1..=1, floor_formula(&terms))?;
            self.offer_free(rest, &angle)?;
            rest
        };
        let winding = self.atlas.scalar(&self.region, own.variable)?;
        self.findings.logs.push(GroupedLog { coefficient: c, exponent: a, winding: winding.clone() });
        Ok(winding + self.atlas.scalar(&self.region, rest)?)
    }
}
