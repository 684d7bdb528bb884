//! Bounded quantities with no limit. They stand in coefficients as symbols.
//!
//! A *phase* is a multiple of an unbounded real function, its *carrier*, and stands only inside periodic functions. Any
//! other wave is known only by a bound. What is proved for all values of these symbols holds for the function.
//!
//! A carrier is continuous, so it takes every large value. There is then a sequence along which one phase is *pinned*: it
//! differs from a chosen value by a multiple of 2*pi*n!. And of two carriers one outgrows the other, so the phases come
//! near any values that the multiples of each carrier allow. Either gives sequences that may prove there is no limit.

use std::collections::{HashMap, VecDeque};

use branchwise_expr::Expr;
use branchwise_kernel::{Ball, Error, Integer, Rational, Result, budget};
use branchwise_scalar::{Domain, Role, Scalar, Symbol, Traits};
use itertools::Itertools;

use super::Field;
use super::basis::Basis;
use super::elementary::{carrier, exp, peeled};
use super::form::{Form, Powers};
use super::leading::{Lead, divisor};
use super::signs::size;
use super::written::{brief, shown};
use crate::engine::Step;

pub(super) const BITS: u32 = 64;
/// A proof over all values of some waves looks at no more boxes than this.
const MOST_BOXES: usize = 4096;
/// How many points are tried, in the search for two at which a wave differs.
const MOST_POINTS: i64 = 24;
/// The height of the tower of exponentials whose reciprocal nudges a pinned phase off a pole.
const NUDGE_HEIGHT: usize = 5;

/// A sequence along which a phase has one value, but for whole turns.
#[derive(Clone)]
pub(crate) struct Pin {
    /// The phases are numbered as they are met.
    pub phase: usize,
    pub value: Scalar,
    /// Whether it is a little greater, by an amount that tends to zero very fast.
    pub is_nudged: bool,
}

struct Phase {
    symbol: Symbol,
    carrier: Form,
    multiple: Scalar,
    /// The number of turns after which all that holds it repeats.
    period: Integer,
}

#[derive(Default)]
pub(crate) struct Waves {
    phases: Vec<Phase>,
    /// The others, each with a ball that holds it.
    bounds: Vec<(Symbol, Ball)>,
    /// Those among them that are written in full, and are no remainders.
    named: HashMap<Symbol, Scalar>,
    /// The fractional part of each form that has one, and its angle within one turn.
    reduced: HashMap<(Form, bool), Scalar>,
    /// The multiple in the phase that is pinned, which must not be zero.
    pub(super) pinned: Option<Scalar>,
    /// The first call that brought a phase.
    pub source: Option<Expr>,
}

pub(crate) fn has_waves(value: &Scalar) -> bool {
    value.has(Traits::NAMED)
}

fn interval(low: &Ball, high: &Ball) -> Ball {
    (low + high).mul_2exp(-1).widened(&(high - low).mul_2exp(-1)).re()
}

fn whole(number: i64) -> Ball {
    Ball::from_i64(number, BITS)
}

impl Waves {
    fn fresh(&self, is_real: bool) -> Symbol {
        let name = Expr::symbol(&format!("\0wave{}", self.phases.len() + self.bounds.len()));
        Symbol::new(Role::Named, name, if is_real { Domain::real() } else { Domain::default() })
    }

    /// A new bounded quantity, which lies in this ball if one is known.
    pub(super) fn bound(&mut self, ball: Option<Ball>) -> Scalar {
        let symbol = self.fresh(ball.as_ref().is_some_and(|ball| ball.im().is_zero()));
        self.bounds.push((symbol.clone(), ball.unwrap_or_else(|| Ball::unknown(BITS))));
        symbol.into()
    }

    pub(super) fn between(&mut self, low: i64, high: i64) -> Scalar {
        self.bound(Some(interval(&whole(low), &whole(high))))
    }

    /// A bounded quantity that has this closed form.
    pub(super) fn named(&mut self, value: Scalar) -> Scalar {
        let wave = self.bound(None);
        self.named.extend(wave.symbols().into_iter().map(|symbol| (symbol, value.clone())));
        wave
    }

    pub(super) fn fraction_of(&mut self, form: &Form) -> Scalar {
        self.reduced(form, false)
    }

    fn reduced(&mut self, form: &Form, is_angle: bool) -> Scalar {
        let key = (form.clone(), is_angle);
        if !self.reduced.contains_key(&key) {
            let wave = if is_angle { self.between(-4, 4) } else { self.between(0, 1) };
            self.reduced.insert(key.clone(), wave);
        }
        self.reduced[&key].clone()
    }

    pub fn phase_count(&self) -> usize {
        self.phases.len()
    }

    /// Whether a coefficient holds a wave that is known only by a bound.
    pub fn is_unknown(&self, value: &Scalar) -> bool {
        let is_bound =
            |symbol: &Symbol| self.bounds.iter().any(|it| it.0 == *symbol) && !self.named.contains_key(symbol);
        has_waves(value) && value.symbols().iter().any(is_bound)
    }

    /// What a wave stands for: a multiple of a carrier, or a closed form.
    pub(super) fn meaning(&self, symbol: &Symbol) -> Option<(Form, Scalar)> {
        let phase = self.phases.iter().find(|phase| phase.symbol == *symbol);
        phase
            .map(|phase| (phase.carrier.clone(), phase.multiple.clone()))
            .or_else(|| Some((Form::one(), self.named.get(symbol)?.clone())))
    }

    /// The number of the phase of this multiple of a carrier, which now also stands with this rational factor.
    fn place(&mut self, carrier: &Form, multiple: Scalar, factor: &Rational, is_real: bool) -> usize {
        let place = self.phases.iter().position(|phase| phase.carrier == *carrier && phase.multiple == multiple);
        let place = place.unwrap_or_else(|| {
            self.phases.push(Phase {
                symbol: self.fresh(is_real),
                carrier: carrier.clone(),
                multiple,
                period: 1.into(),
            });
            self.phases.len() - 1
        });
        let period = &mut self.phases[place].period;
        *period = (Rational::from(period.clone()) * factor).denominator() * &*period;
        place
    }

    /// A real multiple of a logarithm in a sector, where its imaginary part is bounded but not zero.
    pub(super) fn turning(&mut self, rate: &Form, multiple: &Scalar) -> Result<Scalar> {
        let places = multiple
            .terms()
            .into_iter()
            .map(|(factor, key)| (self.place(rate, key, &factor, false), factor))
            .collect_vec();
        Ok(Scalar::sum(
            places.iter().map(|(place, factor)| Scalar::from(self.phases[*place].symbol.clone()).scale(factor)),
        ))
    }

    /// Whether a test is proved to hold for all values of the waves in a coefficient. The test is given enclosures.
    pub(super) fn all_over(&self, value: &Scalar, mut test: impl FnMut(&Ball) -> bool) -> Result<bool> {
        let symbols = value.symbols();
        let phases = self
            .phases
            .iter()
            .filter(|it| symbols.contains(&it.symbol) && it.symbol.domain == Domain::real())
            .collect_vec();
        let turns =
            |phase: &&Phase| Ball::from_rational(&phase.period.clone().into(), BITS) * Ball::pi(BITS).mul_2exp(1);
        let mut boxes = VecDeque::from([(0, phases.iter().map(|phase| [whole(0), turns(phase)]).collect_vec())]);
        for _ in 0..MOST_BOXES {
            budget::poll()?;
            let Some((depth, sides)) = boxes.pop_back() else { return Ok(true) };
            let range = |symbol: &Symbol| match phases.iter().position(|phase| phase.symbol == *symbol) {
                Some(place) => Some(interval(&sides[place][0], &sides[place][1])),
                None => self.bounds.iter().find(|it| it.0 == *symbol).map(|it| it.1.clone()),
            };
            if test(&value.enclosure(BITS, &range)) {
                continue;
            }
            if depth >= 24 * phases.len() {
                return Ok(false);
            }
            let place = depth % phases.len();
            let middle = (&sides[place][0] + &sides[place][1]).mul_2exp(-1);
            for end in 0..2 {
                let mut half = sides.clone();
                half[place][end] = middle.clone();
                boxes.push_back((depth + 1, half));
            }
        }
        Ok(false)
    }

    pub fn is_real(&self, value: &Scalar) -> Result<bool> {
        Ok(value.im()?.is_zero_if_decided()? || self.all_over(value, Ball::is_real)?)
    }

    /// A wave that only seems to vary, as its value.
    pub fn simplified(&self, value: &Scalar) -> Result<Scalar> {
        let at_zero = |symbol: &Symbol| (symbol.role == Role::Named).then(Scalar::default);
        let start = if has_waves(value) { branchwise_kernel::attempt(value.substitute(&at_zero))? } else { None };
        Ok(start.filter(|start| (value - start).is_zero_if_decided() == Ok(true)).unwrap_or_else(|| value.clone()))
    }

    /// The floor of a real wave that keeps away from whole numbers.
    pub(super) fn common_floor(&self, value: &Scalar) -> Result<Option<Scalar>> {
        let mut floors = Vec::new();
        let is_settled = self.all_over(value, |ball| {
            let floor = ball.widened(&whole(1).mul_2exp(-40)).re().floor();
            floor.unique_integer().filter(|_| floor.is_within(1)).map(|floor| floors.push(floor)).is_some()
        })?;
        Ok(floors.into_iter().all_equal_value().ok().filter(|_| is_settled).map(|floor| Rational::from(floor).into()))
    }

    /// Enclosures of a function of phases round some of the points that the phases come near without end.
    pub fn limit_points(&self, value: &Scalar) -> Vec<Ball> {
        let at = |trial: i64| {
            let range = |symbol: &Symbol| {
                let phase = self.phases.iter().find(|phase| phase.symbol == *symbol && phase.multiple.is_constant())?;
                let carrier = self.phases.iter().position(|other| other.carrier == phase.carrier)? as i64;
                let point =
                    whole(trial * (2 * carrier + 1) + carrier * trial * trial).mul_2exp(-1) * phase.multiple.ball(BITS);
                Some(point.widened(&whole(1).mul_2exp(-40)).re())
            };
            value.enclosure(BITS, &range)
        };
        let is_free = !value.has(Traits::PARAMETER | Traits::WINDING)
            && self.phases.iter().all(|it| it.symbol.domain == Domain::real());
        (0..if is_free { MOST_POINTS } else { 0 }).map(at).filter(Ball::is_finite).collect()
    }
}

/// A bounded form that differs from a real one by whole turns, once its waves have their meanings.
pub(super) fn phase(field: &mut Field, form: &Form) -> Step<Form> {
    let (mut angles, mut is_regular) = (Vec::new(), true);
    let rest = peeled(field, form, |field, rest, lead| {
        let carrier = known_carrier(field, rest, lead)?;
        is_regular &= !has_waves(&lead.coefficient) && field.basis.waves_in(&carrier).is_empty();
        for (factor, multiple) in multiples(&lead.coefficient)?.into_iter().filter(|_| is_regular) {
            let place = field.waves.place(&carrier, multiple.clone(), &factor, true);
            let angle = match field.mode.pin.clone().filter(|pin| pin.phase == place) {
                Some(pin) => pinned(field, &pin, multiple)?,
                None => Scalar::from(field.waves.phases[place].symbol.clone()).into(),
            };
            angles.push(angle.scaled(&factor.into()));
        }
        Ok(carrier)
    })?;
    Ok(if is_regular { rest.plus(&Form::sum(&angles)) } else { field.waves.reduced(form, true).into() })
}

/// A constant as rational multiples of others. One with parameters stays whole, since any of its terms may cancel.
fn multiples(constant: &Scalar) -> Result<Vec<(Rational, Scalar)>> {
    let terms = constant.terms();
    let Some((first, _)) = terms.first().filter(|_| constant.has(Traits::PARAMETER)) else { return Ok(terms) };
    Ok(vec![(first.clone(), constant.scale(&first.inverse()?))])
}

/// The carrier of this size, which is made if there is none.
fn known_carrier(field: &mut Field, form: &Form, lead: &Lead) -> Step<Form> {
    for known in field.waves.phases.iter().map(|phase| phase.carrier.clone()).unique().collect_vec() {
        let ratio = lead.monomial.over(&divisor(field, &known)?.monomial);
        if size(field, &ratio)?.is_eq() {
            return Ok(known);
        }
    }
    carrier(field, form, lead)
}

/// The value of a pinned phase.
fn pinned(field: &mut Field, pin: &Pin, multiple: Scalar) -> Step<Form> {
    field.waves.pinned = Some(multiple);
    let mut value = Form::from(pin.value.clone());
    if pin.is_nudged {
        let mut tower = Form::from(Powers::of(Basis::VARIABLE, (-1).into()));
        for _ in 1..NUDGE_HEIGHT {
            tower = exp(field, &tower)?;
        }
        value = value.plus(&exp(field, &tower.scaled(&(-1).into()))?);
    }
    Ok(value)
}

/// Whether a coefficient that is not zero is proved to keep away from zero. It then may hold a factor in parameters.
pub(crate) fn is_steady(field: &mut Field, value: &Scalar) -> Step<bool> {
    if !has_waves(value) {
        return Ok(true);
    }
    let (factor, rest) = without_parameters(value)?;
    let is_steady =
        rest.is_exponential() || field.waves.all_over(&rest, |ball| ball.is_finite() && !ball.contains_zero())?;
    field.cx.findings.nonzero.extend(is_steady.then_some(factor));
    Ok(is_steady)
}

/// A wave as a factor that holds none, times one that holds no parameter if that can be.
fn without_parameters(value: &Scalar) -> Result<(Scalar, Scalar)> {
    let first = value.collect(Traits::NAMED).swap_remove(0).1;
    let rest = if first.has(Traits::PARAMETER) { value.div(&first)? } else { value.clone() };
    let is_better = first.has(Traits::PARAMETER) && rest.collect(Traits::NAMED).iter().all(|term| term.1.is_constant());
    Ok(if is_better { (first, rest) } else { (1.into(), value.clone()) })
}

pub(super) fn unsteady(field: &mut Field, value: &Scalar) -> Error {
    if field.waves.is_unknown(value) {
        return Error::undecided("the terms that decide this are not known, but only a bound on them");
    }
    let shown =
        shown(field, &value.clone().into()).map_or_else(|_| brief(field, &value.clone().into()), |it| it.brief());
    Error::undefined(format!("this has no leading term: {shown} oscillates, and may come back to zero without end"))
}

pub(super) fn require_steady(field: &mut Field, value: &Scalar) -> Step<()> {
    if is_steady(field, value)? { Ok(()) } else { Err(unsteady(field, value).into()) }
}

/// The one sign of a real wave.
pub(super) fn steady_sign(field: &mut Field, value: &Scalar) -> Step<std::cmp::Ordering> {
    let ((factor, rest), mut signs) = (without_parameters(value)?, Vec::new());
    let is_signed = |ball: &Ball| ball.real_sign().filter(|sign| sign.is_ne()).map(|sign| signs.push(sign)).is_some();
    match (field.waves.all_over(&rest, is_signed)?, signs.into_iter().all_equal_value()) {
        (true, Ok(sign)) => {
            let other = super::constant_sign(field, &factor)?;
            Ok(if sign.is_lt() { other.reverse() } else { other })
        }
        _ => Err(unsteady(field, value).into()),
    }
}
