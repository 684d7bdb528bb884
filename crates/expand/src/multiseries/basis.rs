//! The generators of which forms are made, and the order of those that make up the basis.

use std::collections::HashMap;

use branchwise_scalar::{Scalar, Traits};

use super::calls::Analytic;
use super::form::{Form, Id, Powers};

/// An operand named h tends to zero, and one named u to infinity.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Generator {
    Element(Element),
    /// 1 + h.
    Unit(Form),
    /// exp(h).
    Exp(Form),
    /// log(1 + h).
    Log(Form),
    /// This derivative of a function, at h past its point.
    Taylor(Analytic, usize, Form),
    /// This derivative of zeta(u) - 1.
    Dirichlet(usize, Form),
    /// The w for which w + log(w) = u.
    Omega(Form),
}

/// An element of the basis. Its power e is exp(-e*rate), where the rate has the leading coefficient 1.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Element {
    /// abs(t) on a ray, and otherwise t.
    Variable,
    /// The reciprocal of the rate of this element.
    Logarithm(Id),
    Exponential,
}

struct Row {
    generator: Generator,
    /// The last element of the basis that it holds.
    level: Id,
    /// The coefficients inside it that hold waves.
    waves: Vec<Scalar>,
    /// For an element, its place in the basis and its rate. The first has no rate until one is needed.
    rank: usize,
    rate: Option<Form>,
}

pub(crate) struct Basis {
    rows: Vec<Row>,
    known: HashMap<Generator, Id>,
    /// From the slowest to the fastest.
    elements: Vec<Id>,
}

impl Default for Basis {
    fn default() -> Self {
        let mut basis = Self { rows: Vec::new(), known: HashMap::new(), elements: Vec::new() };
        basis.insert(0, Element::Variable, None);
        basis
    }
}

impl Basis {
    pub const VARIABLE: Id = Id(0);

    pub(super) fn generator(&self, id: Id) -> &Generator {
        &self.rows[id.0].generator
    }

    pub(super) fn elements(&self) -> &[Id] {
        &self.elements
    }

    pub(super) fn is_element(&self, id: Id) -> bool {
        matches!(self.generator(id), Generator::Element(_))
    }

    pub(super) fn is_exponential(&self, id: Id) -> bool {
        *self.generator(id) == Generator::Element(Element::Exponential)
    }

    /// Whether a generator tends to 1, and takes any exponent.
    pub(super) fn is_unit(&self, id: Id) -> bool {
        matches!(self.generator(id), Generator::Unit(_) | Generator::Exp(_))
    }

    /// Whether a monomial is made of logarithms alone.
    pub fn is_logarithmic(&self, monomial: &Powers) -> bool {
        monomial
            .factors()
            .iter()
            .all(|factor| matches!(self.generator(factor.0), Generator::Element(Element::Logarithm(_))))
    }

    pub(super) fn level_of(&self, id: Id) -> Id {
        self.rows[id.0].level
    }

    /// The place in the basis of a generator's level.
    pub fn rank(&self, id: Id) -> usize {
        self.rows[self.level_of(id).0].rank
    }

    /// The last element that these generators hold.
    pub(super) fn top(&self, ids: impl Iterator<Item = Id>) -> Option<Id> {
        ids.max_by_key(|id| self.rank(*id)).map(|id| self.level_of(id))
    }

    /// A constant has none.
    pub(super) fn level(&self, form: &Form) -> Option<Id> {
        self.top(form.generators())
    }

    /// The fastest element of a monomial.
    pub fn fastest(&self, monomial: &Powers) -> Option<Id> {
        self.top(monomial.factors().iter().map(|factor| factor.0))
    }

    /// The coefficients and exponents that hold waves, at any depth.
    pub(super) fn waves_in(&self, form: &Form) -> Vec<Scalar> {
        let exponents = form.terms().iter().flat_map(|term| term.0.factors()).map(|factor| &factor.1);
        let own = form.terms().iter().map(|term| &term.1).chain(exponents).filter(|it| it.has(Traits::NAMED));
        itertools::Itertools::unique(own.chain(form.generators().flat_map(|id| &self.rows[id.0].waves)))
            .cloned()
            .collect()
    }

    /// Puts an element at this place.
    pub(super) fn insert(&mut self, place: usize, element: Element, rate: Option<Form>) -> Id {
        let (id, waves) = (Id(self.rows.len()), rate.iter().flat_map(|rate| self.waves_in(rate)).collect());
        self.rows.push(Row { generator: Generator::Element(element), level: id, waves, rank: 0, rate });
        self.elements.insert(place, id);
        for (rank, element) in self.elements.iter().enumerate() {
            self.rows[element.0].rank = rank;
        }
        id
    }

    pub(super) fn known_rate(&self, element: Id) -> Option<&Form> {
        self.rows[element.0].rate.as_ref()
    }

    /// The rate of an element. That of the first brings a new logarithm into the basis.
    pub(super) fn rate(&mut self, element: Id) -> Form {
        if let Some(rate) = self.known_rate(element) {
            return rate.clone();
        }
        let rate = Form::from(Powers::of(self.insert(0, Element::Logarithm(element), None), (-1).into()));
        self.rows[element.0].rate = Some(rate.clone());
        rate
    }

    /// The logarithm of a monomial.
    pub(super) fn log(&mut self, monomial: &Powers) -> Form {
        let parts = monomial.factors().iter().map(|(element, exponent)| self.rate(*element).scaled(&-exponent));
        Form::sum(&parts.collect::<Vec<_>>())
    }

    /// A generator with this operand, at the level of that or of another element.
    pub(super) fn intern(&mut self, generator: Generator, operand: &Form, level: Id) -> Id {
        if let Some(known) = self.known.get(&generator) {
            return *known;
        }
        let (id, mut waves) = (Id(self.rows.len()), self.waves_in(operand));
        if let Generator::Taylor(function, ..) = &generator {
            waves.extend(function.point.has(Traits::NAMED).then(|| function.point.clone()));
        }
        self.known.insert(generator.clone(), id);
        let level = self.top(operand.generators().chain([level])).unwrap_or(level);
        self.rows.push(Row { generator, level, waves, rank: 0, rate: None });
        id
    }

    /// A power of a function of h, unless h is a constant, and so zero.
    fn of_small(&mut self, generator: fn(Form) -> Generator, h: &Form, exponent: Scalar) -> Option<Powers> {
        let level = self.level(h)?;
        Some(Powers::of(self.intern(generator(h.clone()), h, level), exponent))
    }

    /// (1 + h)^exponent.
    pub(super) fn unit(&mut self, h: &Form, exponent: Scalar) -> Powers {
        self.of_small(Generator::Unit, h, exponent).unwrap_or_default()
    }

    /// exp(h). Rational multiples of one operand share a generator.
    pub(super) fn exp(&mut self, h: &Form) -> Powers {
        let first = h.terms().first().and_then(|term| Some((term.1.clone(), term.1.as_rational()?.inverse().ok()?)));
        match first {
            Some((multiple, reciprocal)) => self.of_small(Generator::Exp, &h.scaled(&reciprocal.into()), multiple),
            None => self.of_small(Generator::Exp, h, 1.into()),
        }
        .unwrap_or_default()
    }

    /// log(1 + h).
    pub(super) fn log_of_unit(&mut self, h: &Form) -> Form {
        self.of_small(Generator::Log, h, 1.into()).map(Form::from).unwrap_or_default()
    }
}
