//! Scalars to expressions, as a person would write them.

mod logarithms;
pub(crate) mod packed;

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::OnceLock;

use branchwise_expr::{Constant, Expr, Kind as ExprKind, Packed};
use branchwise_functions::Primitive;
use branchwise_functions::prelude::*;
use branchwise_kernel::{Error, Rational, Result};

use crate::atom::{Atom, Kind};
use crate::polynomial::Polynomial;
use crate::whole::is_alternating;
use crate::{Exponent, Role, Scalar, Traits};

/// Past this many terms, no shorter form than the expanded one is sought.
const MOST_FACTORED_TERMS: usize = 24;
/// Nor is it with numbers longer than this, which no one reads, and whose gcds would take most of the time.
const MOST_FACTORED_BITS: u64 = 2048;

/// A scalar's expression, once it has been sought. It plays no part in comparisons.
#[derive(Default)]
pub(crate) struct Written(OnceLock<Expr>);

impl Written {
    /// No lock is held while the form is sought, since that may run other jobs of the pool.
    pub fn or(&self, seek: impl FnOnce() -> Expr) -> Expr {
        self.0.get().cloned().unwrap_or_else(|| {
            let form = seek();
            self.0.get_or_init(|| form).clone()
        })
    }
}

impl PartialEq for Written {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Written {}

impl Ord for Written {
    fn cmp(&self, _: &Self) -> Ordering {
        Ordering::Equal
    }
}

impl PartialOrd for Written {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Written {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

fn raised(base: Expr, exponent: Exponent) -> Expr {
    base.pow(&Rational::from(exponent).into())
}

/// The factors of one product, above and below the bar.
#[derive(Default)]
struct Factors {
    above: Vec<(u8, Expr)>,
    below: Vec<Expr>,
}

impl Factors {
    fn push(&mut self, rank: u8, base: Expr, exponent: Exponent) {
        if exponent.is_negative() {
            self.below.push(raised(base, -exponent))
        } else {
            self.above.push((rank, raised(base, exponent)))
        }
    }

    fn of(monomial: &[(Atom, Exponent)]) -> Self {
        let (mut factors, mut radicands, mut exponents) = (Self::default(), BTreeMap::new(), BTreeMap::new());
        let mut alternations = Vec::new();
        for (atom, power) in monomial {
            match atom.kind() {
                Kind::Prime(prime) => {
                    let radicand = radicands.entry(*power).or_insert(Rational::from(1));
                    *radicand = &*radicand * Rational::from(prime.clone());
                }
                Kind::Unity if *power == Exponent::HALF => factors.push(2, Constant::I.into(), Exponent::ONE),
                Kind::Unity => factors.push(
                    6,
                    (Scalar::i() * Scalar::pi() * Scalar::from(*power)).to_expr().apply("exp"),
                    Exponent::ONE,
                ),
                Kind::Algebraic(number) => factors.push(4, Expr::new(ExprKind::Algebraic(number.clone())), *power),
                Kind::Root(_) => factors.push(5, atom.written_operands()[0].clone(), *power),
                Kind::Group(_) => factors.push(9, atom.written_operands()[0].clone(), *power),
                Kind::Pi => factors.push(3, Constant::Pi.into(), *power),
                Kind::Named(number) => factors.push(3, number.clone().into(), *power),
                Kind::EulerGamma => factors.push(3, Constant::EulerGamma.into(), *power),
                Kind::Symbol(symbol) => {
                    let rank = [Role::Named, Role::Parameter].iter().position(|role| *role == symbol.role);
                    factors.push(rank.map_or(8, |rank| 4 * rank as u8), symbol.shown.clone(), *power);
                }
                Kind::Turn(count) if is_alternating(&(atom.clone(), *power)) => alternations.push(count.clone()),
                Kind::Turn(winding) => {
                    let exponent = (Scalar::i() * Scalar::pi() * winding).scale(&(*power * 2).into());
                    factors.push(6, exponent.to_expr().apply("exp"), Exponent::ONE);
                }
                Kind::Exp(inner) => {
                    let (base, exponent) = as_power(inner);
                    let sum: &mut Scalar = exponents.entry(base).or_default();
                    *sum = &*sum + exponent.scale(&(*power).into());
                }
                Kind::Log(_) => factors.push(7, atom.written_operands()[0].apply("log"), *power),
                Kind::Call(function, _) => {
                    let call = ExprKind::Call(function.clone(), atom.written_operands().to_vec());
                    factors.push(7, Expr::new(call), *power);
                }
            }
        }
        if !alternations.is_empty() {
            factors.push(1, Expr::from(-1).pow(&Scalar::sum(alternations).to_expr()), Exponent::ONE);
        }
        for (power, radicand) in radicands {
            factors.push(1, radicand.into(), power);
        }
        for (log, exponent) in exponents {
            let base = log.and_then(|log| Some(log.to_expr().arguments_of(Primitive::Log)?[0].clone()));
            let power = match base {
                Some(base) => base.pow(&exponent.to_expr()),
                None if exponent.is_one() => Constant::E.into(),
                None => exponent.to_expr().apply("exp"),
            };
            factors.push(6, power, Exponent::ONE);
        }
        factors
    }

    /// number*factors. With `leading`, the number stands in front, as the coefficients of a series do.
    fn times(mut self, number: &Rational, leading: bool) -> Expr {
        self.above.sort_by_key(|factor| factor.0);
        let above = self.above.into_iter().map(|factor| factor.1);
        if leading && self.below.is_empty() {
            return Expr::product([number.clone().into()].into_iter().chain(above));
        }
        Expr::over_one_bar(number, above.collect(), self.below)
    }
}

/// For exp(a*log(c)), which is c^a: the logarithm, and a.
fn as_power(exponent: &Scalar) -> (Option<Scalar>, Scalar) {
    let is_log = |power: &&(Atom, Exponent)| match power.0.kind() {
        Kind::Symbol(symbol) => symbol.role == Role::Slow,
        kind => matches!(kind, Kind::Log(_)),
    };
    let numerator = exponent.numerator();
    match numerator.powers().filter(is_log).collect::<Vec<_>>()[..] {
        [log @ (_, Exponent::ONE)] => {
            let log = std::slice::from_ref(log);
            (
                Some(Scalar::term(log)),
                Scalar::fraction(numerator.without(&1.into(), log), exponent.denominator().clone()),
            )
        }
        _ => (None, exponent.clone()),
    }
}

fn expanded(polynomial: &Polynomial) -> Expr {
    if polynomial.0.len() >= Packed::LEAST_TERMS {
        return packed::of_terms(polynomial);
    }
    let mut terms = polynomial.reading_order();
    if let [first, second] = terms[..]
        && first.1.sign().is_lt()
        && second.1.sign().is_gt()
        && polynomial.traits().intersects(Traits::VARIABLE)
    {
        terms.reverse();
    }
    Expr::sum(terms.into_iter().map(|(monomial, number)| Factors::of(monomial).times(number, false)))
}

impl Scalar {
    pub(crate) fn shortest_form(&self) -> Expr {
        if let Some(polynomial) = self.in_ring() {
            return packed::of_ring(polynomial);
        }
        if let Some((monomial, number)) = self.as_term() {
            return Factors::of(monomial).times(number, self.has(Traits::SLOW));
        }
        let plain = self.shortest_in_atoms();
        self.in_one_logarithm().filter(|joined| joined.text_length() < plain.text_length()).unwrap_or(plain)
    }

    /// The same without a search, if it is a polynomial in symbols: multiplied out.
    pub fn to_plain_expr(&self) -> Expr {
        let is_plain =
            self.in_ring().is_none() && self.is_polynomial() && self.term_count() > 1 && !self.has(Traits::RELATED);
        if is_plain { expanded(&self.numerator()) } else { self.to_expr() }
    }

    fn shortest_in_atoms(&self) -> Expr {
        let numerator = self.numerator();
        let is_short = numerator.0.len() <= MOST_FACTORED_TERMS
            && numerator.0.iter().all(|term| term.1.bits() <= MOST_FACTORED_BITS);
        if self.is_polynomial() && !is_short {
            return expanded(&numerator);
        }
        let (number, monomial) = numerator.content();
        let number = if numerator.0.iter().all(|term| term.1.sign().is_lt()) { -number } else { number };
        let mut forms = Vec::new();
        forms.extend(self.is_polynomial().then(|| expanded(&numerator)));
        forms.push(self.factored(number.clone(), &monomial, vec![(numerator.without(&number, &monomial), 1)]));
        if is_short && !self.is_constant() {
            let (number, monomial, sums) = numerator.factors();
            let has_several = sums.iter().map(|sum| sum.1).sum::<u64>() > 1;
            let factored = self.factored(number, &monomial, sums);
            // Factors tell the reader more than a sum does, and are worth some length.
            if has_several && forms.iter().all(|form| factored.text_length() <= form.text_length() + 4) {
                return self.with_radicand_below(&monomial).unwrap_or(factored);
            }
            forms.push(factored);
        }
        forms.extend(self.with_radicand_below(&monomial));
        // A sum will need brackets as a coefficient, and with unknowns it reads best over one denominator.
        let brackets = |form: &Expr| {
            if matches!(form.outline(), ExprKind::Sum(_)) { if self.is_constant() { 2 } else { 4 } } else { 0 }
        };
        let is_plain = self.is_polynomial() && monomial.is_empty() && number.is_one();
        forms
            .into_iter()
            .min_by_key(|form| form.text_length() + if is_plain { 0 } else { brackets(form) })
            .unwrap_or_else(|| expanded(&numerator))
    }

    /// The scalar as a sum of terms, each over the whole denominator.
    pub fn expanded(&self) -> Expr {
        let numerator = self.numerator();
        if self.is_polynomial() {
            return expanded(&numerator);
        }
        Expr::sum(
            numerator
                .reading_order()
                .into_iter()
                .map(|(monomial, number)| self.factored(number.clone(), monomial, Vec::new())),
        )
    }

    /// The scalar in factors over Q, with its atoms taken as independent.
    pub fn in_factors(&self) -> Result<Expr> {
        let numerator = self.numerator();
        if !self.denominator().keys().chain([&*numerator]).all(Polynomial::can_be_factored) {
            return Err(Error::unsupported(
                "this is too large to be factored, as it is not a polynomial in symbols alone",
            ));
        }
        let (number, monomial, sums) = numerator.factors();
        Ok(self.factored(number, &monomial, sums))
    }

    fn factored(&self, number: Rational, monomial: &[(Atom, Exponent)], sums: Vec<(Polynomial, u64)>) -> Expr {
        let mut factors = Factors::of(monomial);
        for (sum, count) in sums.iter().rev() {
            factors.push(9, expanded(sum), (*count as i64).into());
        }
        for (sum, count) in self.denominator() {
            factors.push(9, expanded(sum), (-(*count as i64)).into());
        }
        factors.times(&number, false)
    }

    /// The form 1/s^(3/2), where the normal form has sqrt(s)/s^2.
    fn with_radicand_below(&self, content: &[(Atom, Exponent)]) -> Option<Expr> {
        let weight = |scalar: &Self| {
            let negative = scalar.numerator().content().1.into_iter().filter(|power| power.1.is_negative());
            scalar.denominator().values().sum::<u64>() as i64 - negative.map(|power| power.1.floor()).sum::<i64>()
        };
        content.iter().find_map(|power| {
            let Kind::Root(radicand) = power.0.kind() else { return None };
            let mut rest = Self::fraction(
                self.numerator().without(&1.into(), std::slice::from_ref(power)),
                self.denominator().clone(),
            );
            let mut exponent = power.1;
            // A radicand that is one of the factors below the bar goes in one step, with no division.
            if let (_, monomial, sums) = radicand.numerator().factors()
                && let ([], [(factor, 1)], true) = (&monomial[..], &sums[..], radicand.is_polynomial())
                && let Some(count) = rest.denominator().get(factor).map(|count| *count as i64)
            {
                let (number, mut others) =
                    (radicand.numerator().0[0].1.div(&factor.0[0].1).ok()?, rest.denominator().clone());
                others.remove(factor);
                rest = Self::stored(rest.numerator().scale(&number.pow(count).ok()?), others);
                exponent = exponent - count.into();
            }
            while let Some(lighter) = Some(&rest * radicand).filter(|lighter| weight(lighter) < weight(&rest)) {
                (rest, exponent) = (lighter, exponent - Exponent::ONE);
            }
            exponent.is_negative().then(|| rest.to_expr() * raised(radicand.to_expr(), exponent))
        })
    }
}

impl fmt::Display for Scalar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_expr().fmt(f)
    }
}

impl fmt::Debug for Scalar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
