//! The later terms of an exponential, a power or a logarithm, in quadratic time where Taylor's formula takes cubic.
//!
//! With D = w*d/dw for the element w, and u = 1 + h: D exp(h) = exp(h)*Dh, u*D(u^p) = p*u^p*Dh, and u*D log(u) = Dh.
//! D multiplies a term by its exponent, so each of these gives a term from the earlier ones.

use branchwise_kernel::cutoffs;
use branchwise_scalar::Scalar;

use super::{Field, Form, Generator, Id, Source, Term, View, least, order, term};
use crate::engine::Step;

enum Function {
    Exp,
    Power(Scalar),
    Log,
}

pub(super) struct Recurrence {
    function: Function,
    /// The terms of the operand that have positive exponents.
    step: View,
    /// The reciprocal of the start of u, or 1.
    scale: Form,
    /// Each term so far, and the place of the first term of `step` whose product with it is yet to come.
    known: Vec<(Term, usize)>,
}

impl Recurrence {
    /// The recurrence that carries on these terms, if there is one and it is due.
    pub fn after(field: &mut Field, stream: usize, source: &Source, level: Id) -> Step<Option<Self>> {
        let terms = &field.streams.all[stream].terms;
        let Source::Taylor { generator, exponent, start, step, .. } = source else { return Ok(None) };
        // A division by other exponents would leave fractions that are costly to cancel.
        if terms.len() != cutoffs::STREAM_RECURRENCE_TERMS || terms.iter().any(|it| it.0.as_rational().is_none()) {
            return Ok(None);
        }
        let function = match generator {
            Generator::Exp(_) => Function::Exp,
            Generator::Unit(_) if exponent.as_integer().is_none_or(|whole| whole < 0) => {
                Function::Power(exponent.clone())
            }
            Generator::Log(_) => Function::Log,
            _ => return Ok(None),
        };
        let (terms, mut known) = (terms.clone(), Vec::new());
        let last = terms[terms.len() - 1].0.clone();
        for own in terms {
            let mut place = 0;
            while let Some((exponent, _)) = term(field, *step, place)?
                && order(field, level, &(exponent + &own.0), &last)?.is_le()
            {
                place += 1;
            }
            known.push((own, place));
        }
        let scale = match function {
            Function::Exp => Form::one(),
            _ => Form::term(field.basis.unit(start, (-1).into()), 1.into()),
        };
        Ok(Some(Self { function, step: *step, scale, known }))
    }

    pub fn next_term(&mut self, field: &mut Field, level: Id) -> Step<Option<Term>> {
        let mut products = Vec::new();
        for (index, (own, place)) in self.known.iter().enumerate() {
            products.extend(term(field, self.step, *place)?.map(|other| (&own.0 + &other.0, index, other)));
        }
        let chosen = least(field, level, &Vec::from_iter(products.iter().map(|product| &product.0)))?;
        let Some(exponent) = chosen.first().map(|place| products[*place].0.clone()) else { return Ok(None) };
        let mut pairs = Vec::new();
        for (_, index, (rise, factor)) in chosen.into_iter().map(|place| &products[place]) {
            let ((own, coefficient), place) = &mut self.known[*index];
            *place += 1;
            pairs.push(match &self.function {
                Function::Exp => (factor.scaled(rise), coefficient.clone()),
                Function::Power(power) => (factor.scaled(&(power * rise - &*own)), coefficient.clone()),
                Function::Log if *index == 0 => (factor.scaled(rise), Form::one()),
                Function::Log => (factor.scaled(&-&*own), coefficient.clone()),
            });
        }
        let sum = Form::dot(pairs.iter().map(|pair| (&pair.0, &pair.1)))?;
        let found = (exponent.clone(), sum.scaled(&exponent.inverse()?).times(&self.scale)?);
        self.known.push((found.clone(), 0));
        Ok(Some(found))
    }
}
