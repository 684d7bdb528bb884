//! A form as a lazy series in one element of the basis, with exact coefficients in the earlier ones.
//!
//! Every stream is a sum of shifted multiples of other streams, which may be endless in number so long as their starts
//! rise without bound. Sums, products and compositions are all of that kind. Exponents rise strictly. A coefficient may be
//! zero, so that each term takes finite work.

mod recurrence;

use std::cmp::Ordering;
use std::collections::HashMap;

use branchwise_kernel::{Error, Integer, Rational, budget};
use branchwise_scalar::Scalar;

use self::recurrence::Recurrence;
use super::basis::Generator;
use super::form::{Form, Id, Powers};
use super::signs::{known_order, order};
use super::{Field, calls, far};
use crate::engine::{Step, Stop};

/// The exponent of the element, and its coefficient.
pub(super) type Term = (Scalar, Form);

/// A stream from one of its terms on.
#[derive(Clone, Copy)]
pub(super) struct View {
    stream: usize,
    pub from: usize,
}

/// The stream of the constant 1.
const ONE: View = View { stream: 0, from: 0 };

pub(super) struct Streams {
    all: Vec<Stream>,
    of_forms: HashMap<(Form, Id), View>,
    of_products: HashMap<Powers, View>,
}

struct Stream {
    terms: Vec<Term>,
    /// Nothing when it has ended, and the error if it has failed.
    rest: Result<Option<Rest>, Error>,
}

struct Rest {
    level: Id,
    parts: Vec<Part>,
    /// The parts that have not begun, and how many have.
    source: Option<(Source, usize)>,
    /// What has taken the place of both.
    recurrence: Option<Recurrence>,
}

/// A stream, times a factor and a power of the element.
struct Part {
    view: View,
    shift: Scalar,
    factor: Form,
    /// Its next term, with the shift but not the factor.
    head: Option<Term>,
}

enum Source {
    /// Each term of the first, times the second.
    Product(View, View),
    /// Taylor's series of a power of a generator, whose operand is `start + step`. The last power of the step is kept.
    Taylor { generator: Generator, exponent: Scalar, start: Form, step: View, power: View },
    /// The terms of a generator whose operand is unbounded in this element.
    Far(Generator),
}

impl Default for Streams {
    fn default() -> Self {
        let one = Stream { terms: vec![(Scalar::default(), Form::one())], rest: Ok(None) };
        Self { all: vec![one], of_forms: HashMap::new(), of_products: HashMap::new() }
    }
}

impl Streams {
    fn add(&mut self, level: Id, parts: Vec<Part>, source: Option<Source>) -> View {
        let rest = Rest { level, parts, source: source.map(|source| (source, 0)), recurrence: None };
        self.all.push(Stream { terms: Vec::new(), rest: Ok(Some(rest)) });
        View { stream: self.all.len() - 1, from: 0 }
    }

    fn product(&mut self, level: Id, left: View, right: View) -> View {
        if left.stream == ONE.stream { right } else { self.add(level, Vec::new(), Some(Source::Product(left, right))) }
    }
}

impl Part {
    fn new(view: View, shift: Scalar, factor: Form) -> Self {
        Self { view, shift, factor, head: None }
    }
}

/// The stream of a form in an element that is not before its level.
pub(super) fn stream(field: &mut Field, form: &Form, level: Id) -> Step<View> {
    let key = (form.clone(), level);
    if let Some(known) = field.streams.of_forms.get(&key) {
        return Ok(*known);
    }
    debug_assert!(form.generators().all(|id| field.basis.rank(id) <= field.basis.rank(level)));
    let mut groups = std::collections::BTreeMap::<Powers, Vec<_>>::new();
    for (powers, coefficient) in form.terms() {
        let (own, earlier) = powers.partition(|factor| field.basis.level_of(factor.0) == level);
        groups.entry(own).or_default().push((earlier, coefficient.clone()));
    }
    let mut parts = Vec::new();
    for (own, terms) in groups {
        let view = of_product(field, &own.partition(|factor| factor.0 != level).0, level)?;
        parts.push(Part::new(view, own.exponent_of(level), terms.into_iter().collect()));
    }
    let view = field.streams.add(level, parts, None);
    field.streams.of_forms.insert(key, view);
    Ok(view)
}

/// The stream of a product of functions, all at this level.
fn of_product(field: &mut Field, powers: &Powers, level: Id) -> Step<View> {
    let Some((last, exponent)) = powers.factors().last() else { return Ok(ONE) };
    if let Some(known) = field.streams.of_products.get(powers) {
        return Ok(*known);
    }
    let generator = field.basis.generator(*last).clone();
    let (own, view) = match generator {
        // Exponents cancel more cheaply than exponentials do.
        Generator::Exp(_) => {
            let operand = |factor: &(Id, Scalar)| match field.basis.generator(factor.0) {
                Generator::Exp(h) => Some(h.scaled(&factor.1)),
                _ => None,
            };
            let sum = Form::sum(&Vec::from_iter(powers.factors().iter().filter_map(operand)));
            let own = powers.partition(|factor| operand(factor).is_some()).0;
            (own, taylor(field, generator, 1.into(), &sum, level)?)
        }
        Generator::Unit(ref h) => {
            (Powers::of(*last, exponent.clone()), taylor(field, generator.clone(), exponent.clone(), h, level)?)
        }
        _ if powers.factors().len() > 1 || !exponent.is_one() => {
            // A high power is halved, so that the recursion is shallow.
            let count = exponent.as_integer().filter(|count| *count > 0).unwrap_or(1);
            let own = Powers::of(*last, (count / 2).max(1).into());
            (own.clone(), of_product(field, &own, level)?)
        }
        Generator::Dirichlet(..) | Generator::Omega(_) if far::level(field, &generator)? == level => {
            (powers.clone(), field.streams.add(level, Vec::new(), Some(Source::Far(generator))))
        }
        Generator::Log(ref h)
        | Generator::Taylor(_, _, ref h)
        | Generator::Dirichlet(_, ref h)
        | Generator::Omega(ref h) => (powers.clone(), taylor(field, generator.clone(), 1.into(), h, level)?),
        Generator::Element(_) => return Ok(ONE),
    };
    let others = of_product(field, &powers.over(&own), level)?;
    let view = field.streams.product(level, others, view);
    field.streams.of_products.insert(powers.clone(), view);
    Ok(view)
}

fn taylor(field: &mut Field, generator: Generator, exponent: Scalar, operand: &Form, level: Id) -> Step<View> {
    let (start, step) = at_zero(field, operand, level)?;
    Ok(field.streams.add(level, Vec::new(), Some(Source::Taylor { generator, exponent, start, step, power: ONE })))
}

/// For a form that has no negative power of an element: its coefficient of the power 0, and the later terms.
pub(super) fn at_zero(field: &mut Field, form: &Form, level: Id) -> Step<(Form, View)> {
    let mut view = stream(field, form, level)?;
    while let Some((exponent, coefficient)) = term(field, view, 0)? {
        match order(field, level, &exponent, &Scalar::default())? {
            Ordering::Less => view.from += 1,
            Ordering::Equal => return Ok((coefficient, View { from: view.from + 1, ..view })),
            Ordering::Greater => break,
        }
    }
    Ok((Form::default(), view))
}

/// One term of a stream, unless it ends before that.
pub(super) fn term(field: &mut Field, view: View, index: usize) -> Step<Option<Term>> {
    loop {
        let stream = &mut field.streams.all[view.stream];
        if let Some(known) = stream.terms.get(view.from + index) {
            return Ok(Some(known.clone()));
        }
        let Some(mut rest) = stream.rest.as_mut().map_err(|error| error.clone())?.take() else { return Ok(None) };
        budget::poll()?;
        let next = next_term(field, view.stream, &mut rest);
        let stream = &mut field.streams.all[view.stream];
        if let Err(Stop::Failed(fault)) = &next {
            stream.rest = Err(fault.error.clone());
        }
        if let Some(next) = next? {
            stream.terms.push(next);
            stream.rest = Ok(Some(rest));
        }
    }
}

fn next_term(field: &mut Field, stream: usize, rest: &mut Rest) -> Step<Option<Term>> {
    if let Some((source, _)) = &rest.source
        && let Some(recurrence) = Recurrence::after(field, stream, source, rest.level)?
    {
        (rest.parts, rest.source, rest.recurrence) = (Vec::new(), None, Some(recurrence));
    }
    if let Some(recurrence) = &mut rest.recurrence {
        return recurrence.next_term(field, rest.level);
    }
    for part in rest.parts.iter_mut().filter(|part| part.head.is_none()) {
        part.head = head(field, part)?;
    }
    rest.parts.retain(|part| part.head.is_some());
    let start = match &rest.source {
        Some((source, begun)) => start_of(field, source, *begun, rest.level)?,
        None => None,
    };
    let exponents = rest.parts.iter().flat_map(|part| &part.head).map(|head| &head.0).chain(&start).collect::<Vec<_>>();
    let mut chosen = least(field, rest.level, &exponents)?;
    let Some(exponent) = chosen.first().map(|place| exponents[*place].clone()) else { return Ok(None) };
    if chosen.pop_if(|place| *place == rest.parts.len()).is_some()
        && let Some((source, begun)) = &mut rest.source
    {
        let mut part = begin(field, source, *begun, rest.level)?;
        *begun += 1;
        if !part.factor.is_plainly_zero() {
            // The start of a far term is only a bound, and what comes before it is zero.
            loop {
                part.head = head(field, &part)?;
                match part.head.as_ref().map(|head| order(field, rest.level, &head.0, &exponent)).transpose()? {
                    Some(Ordering::Less) => part.view.from += 1,
                    found => break chosen.extend((found == Some(Ordering::Equal)).then_some(rest.parts.len())),
                }
            }
            rest.parts.push(part);
        }
    }
    let products = chosen.iter().map(|place| &rest.parts[*place]);
    let coefficient = Form::dot(products.filter_map(|part| Some((&part.head.as_ref()?.1, &part.factor))))?;
    for place in chosen {
        rest.parts[place].head = None;
        rest.parts[place].view.from += 1;
    }
    Ok(Some((exponent, coefficient)))
}

fn head(field: &mut Field, part: &Part) -> Step<Option<Term>> {
    Ok(term(field, part.view, 0)?.map(|(exponent, coefficient)| (exponent + &part.shift, coefficient)))
}

/// The places of the least exponent, in order. Parameters are questioned only about those that may be least.
fn least(field: &mut Field, level: Id, exponents: &[&Scalar]) -> Step<Vec<usize>> {
    let mut candidates = Vec::<Vec<usize>>::new();
    'exponents: for (place, exponent) in exponents.iter().enumerate() {
        for index in (0..candidates.len()).rev() {
            match known_order(field, level, exponent, exponents[candidates[index][0]])? {
                Some(Ordering::Less) => drop(candidates.remove(index)),
                Some(found) => {
                    candidates[index].extend(found.is_eq().then_some(place));
                    continue 'exponents;
                }
                None => {}
            }
        }
        candidates.push(vec![place]);
    }
    let mut best = candidates.pop().unwrap_or_default();
    for other in candidates {
        match order(field, level, exponents[other[0]], exponents[best[0]])? {
            Ordering::Less => best = other,
            Ordering::Equal => best.extend(other),
            Ordering::Greater => {}
        }
    }
    best.sort_unstable();
    Ok(best)
}

/// An exponent before which a part has no term, if there is such a part.
fn start_of(field: &mut Field, source: &Source, index: usize, level: Id) -> Step<Option<Scalar>> {
    Ok(match source {
        Source::Product(left, right) => match term(field, *left, index)? {
            Some(ours) => term(field, *right, 0)?.map(|theirs| ours.0 + theirs.0),
            None => None,
        },
        Source::Taylor { .. } if index == 0 => Some(Scalar::default()),
        Source::Taylor { generator: Generator::Unit(_), exponent, .. }
            if exponent.as_integer() == Some(index as i64 - 1) =>
        {
            None
        }
        Source::Taylor { step, .. } => term(field, *step, 0)?.map(|first| first.0 * Scalar::from(index as i64)),
        Source::Far(generator) => Some(far::start(field, generator, index, level)?),
    })
}

fn begin(field: &mut Field, source: &mut Source, index: usize, level: Id) -> Step<Part> {
    Ok(match source {
        Source::Product(left, right) => {
            let (shift, factor) = term(field, *left, index)?.unwrap_or_default();
            Part::new(*right, shift, factor)
        }
        Source::Taylor { generator, exponent, start, step, power } => {
            if index > 0 {
                *power = field.streams.product(level, *power, *step);
            }
            let scale = Rational::from(Integer::factorial(index as u64)?).inverse()?;
            let factor = derivative(field, generator, exponent, index, start)?.scaled(&scale.into());
            Part::new(*power, Scalar::default(), factor)
        }
        Source::Far(generator) => {
            let form = far::term(field, generator, index)?;
            Part::new(stream(field, &form, level)?, Scalar::default(), Form::one())
        }
    })
}

/// A derivative of a generator's function, at another operand. Only a unit has an exponent.
fn derivative(field: &mut Field, generator: &Generator, exponent: &Scalar, count: usize, at: &Form) -> Step<Form> {
    let mut of_power = |exponent: &Scalar, count: i64| {
        let falling = (0..count).fold(Scalar::from(1), |product, k| product * (exponent - Scalar::from(k)));
        Form::term(field.basis.unit(at, exponent - Scalar::from(count)), falling)
    };
    Ok(match generator {
        Generator::Unit(_) | Generator::Element(_) => of_power(exponent, count as i64),
        Generator::Log(_) if count > 0 => of_power(&(-1).into(), count as i64 - 1),
        Generator::Log(_) => field.basis.log_of_unit(at),
        Generator::Exp(_) => field.basis.exp(at).into(),
        Generator::Taylor(function, own, _) => calls::taylor(field, function, own + count, at)?,
        Generator::Dirichlet(own, _) => far::dirichlet(field, own + count, at)?,
        Generator::Omega(_) => far::omega(field, count, at)?,
    })
}
