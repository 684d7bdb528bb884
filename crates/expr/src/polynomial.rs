//! Expressions as polynomials over Q, and back.

use std::collections::{HashMap, HashSet};

use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::{Error, MPoly, Rational, Result};

use crate::{Expr, Kind};

/// A polynomial ring over Q, whose variables stand for expressions.
#[derive(Clone, Debug)]
pub struct PolynomialRing {
    generators: Vec<Expr>,
}

impl PolynomialRing {
    /// The ring that holds `exprs`. Its generators are the symbols `variables`, then the other symbols by name,
    /// then every other part that is no sum, product or natural power, such as `sqrt(2)`, `sin(a)` or `1/a`.
    ///
    /// Fails if such a part holds one of `variables`. The ring knows no relation between its generators.
    pub fn containing(exprs: &[&Expr], variables: &[&str]) -> Result<Self> {
        let mut generators: Vec<_> = variables.iter().map(|name| Expr::symbol(name)).collect();
        let mut seen: HashSet<_> = generators.iter().cloned().collect();
        let mut pending: Vec<_> = exprs.iter().rev().map(|expr| (*expr).clone()).collect();
        while let Some(part) = pending.pop() {
            if !seen.insert(part.clone()) {
                continue;
            }
            match (part.kind(), as_power(&part)) {
                (Kind::Number(_), _) => {}
                (Kind::Sum(parts) | Kind::Product(parts), _) => pending.extend(parts.iter().rev().cloned()),
                (_, Some((base, _))) => pending.push(base),
                // The exponent does not fit in a word.
                (Kind::Power(_, exponent), None)
                    if let Some(huge) = exponent.as_number().filter(|it| it.is_integer())
                        && let Err(error) = budget::require(Limit::Degree, huge.to_f64()) =>
                {
                    return Err(error);
                }
                (Kind::List(_) | Kind::Relation(..) | Kind::And(_) | Kind::Or(_), _) => {
                    return Err(Error::invalid(format!("{} is not a polynomial", part.brief())));
                }
                _ => match variables.iter().find(|name| part.has_symbol(name)) {
                    Some(name) => {
                        return Err(Error::invalid(format!("{} is not a polynomial in {name}", part.brief())));
                    }
                    None => generators.push(part),
                },
            }
        }
        generators[variables.len()..]
            .sort_by_cached_key(|part| (part.as_symbol().is_none(), part.as_symbol().map(by_stem_and_index)));
        Ok(Self { generators })
    }

    /// What each variable of the ring's polynomials stands for.
    pub fn generators(&self) -> &[Expr] {
        &self.generators
    }

    /// The expanded form of an expression in the generators.
    pub fn read(&self, expr: &Expr) -> Result<MPoly> {
        let count = self.generators.len();
        let variables = self.generators.iter().enumerate().map(|(i, part)| (part.clone(), MPoly::variable(count, i)));
        self.expand(expr, &mut variables.collect())
    }

    fn expand(&self, expr: &Expr, known: &mut HashMap<Expr, MPoly>) -> Result<MPoly> {
        if let Some(polynomial) = known.get(expr) {
            return Ok(polynomial.clone());
        }
        budget::poll()?;
        let constant = |value: &Rational| MPoly::constant(self.generators.len(), value);
        let polynomial = match (expr.kind(), as_power(expr)) {
            (Kind::Number(value), _) => return Ok(constant(value)),
            (Kind::Sum(terms), _) => {
                let mut sums = terms.iter().map(|term| self.expand(term, known)).collect::<Result<Vec<_>>>()?;
                // Adding in pairs keeps a long sum from being quadratic.
                while sums.len() > 1 {
                    let added = |pair: &[MPoly]| pair.get(1).map_or_else(|| pair[0].clone(), |last| &pair[0] + last);
                    sums = sums.chunks(2).map(added).collect();
                }
                sums.pop().unwrap_or_else(|| constant(&0.into()))
            }
            (Kind::Product(factors), _) => factors
                .iter()
                .try_fold(constant(&1.into()), |product, factor| product.checked_mul(&self.expand(factor, known)?))?,
            (_, Some((base, exponent))) => {
                budget::require(Limit::Degree, exponent as f64)?;
                self.expand(&base, known)?.pow(exponent)?
            }
            _ => return Err(Error::invalid(format!("{} is not a polynomial", expr.brief()))),
        };
        known.insert(expr.clone(), polynomial.clone());
        Ok(polynomial)
    }

    /// The polynomial as a sum of terms, in falling lexicographic order.
    pub fn write(&self, polynomial: &MPoly) -> Expr {
        let mut powers = HashMap::new();
        let terms = polynomial.terms().map(|(exponents, coefficient)| {
            let mut factors = Vec::new();
            if !coefficient.is_one() {
                factors.push(coefficient.into());
            }
            for (index, exponent) in exponents.into_iter().enumerate().filter(|power| power.1 > 0) {
                let power = powers.entry((index, exponent)).or_insert_with(|| self.power(index, exponent as i64));
                factors.push(power.clone());
            }
            match factors.len() {
                0 => 1.into(),
                1 => factors.remove(0),
                _ => Expr::new(Kind::Product(factors)),
            }
        });
        Expr::sum(terms)
    }

    fn power(&self, index: usize, exponent: i64) -> Expr {
        match self.generators[index].kind() {
            Kind::Power(base, inner) if inner.as_integer() == Some(-1) => base.powi(-exponent),
            _ => self.generators[index].powi(exponent),
        }
    }
}

/// (base, n), if the expression is base^n for a natural n. The base of a^-2 is 1/a.
fn as_power(expr: &Expr) -> Option<(Expr, u64)> {
    let Kind::Power(base, exponent) = expr.kind() else { return None };
    match exponent.as_integer()? {
        -1 => as_power(base).filter(|inner| inner.0.as_symbol().is_some()).map(|(symbol, n)| (symbol.powi(-1), n)),
        whole @ ..0 => Some((base.powi(-1), whole.unsigned_abs())),
        whole => Some((base.clone(), whole.unsigned_abs())),
    }
}

/// A key that puts a2 before a10.
fn by_stem_and_index(name: &str) -> (String, usize, String) {
    (name.trim_end_matches(|c: char| c.is_ascii_digit()).to_owned(), name.len(), name.to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Function;

    fn expanded(expr: Expr) -> Result<String> {
        let ring = PolynomialRing::containing(&[&expr], &["x"])?;
        Ok(ring.write(&ring.read(&expr)?).to_string())
    }

    fn g(operand: &Expr) -> Expr {
        Expr::new(Kind::Call(Function::unspecified("g"), vec![operand.clone()]))
    }

    #[test]
    fn expands_in_symbols_and_other_parts() {
        let [x, a, b, a2, a10] = &["x", "a", "b", "a2", "a10"].map(Expr::symbol);
        assert_eq!(expanded((x + a10) * (x - a2)).unwrap(), "x^2 - x*a2 + x*a10 - a2*a10");
        assert_eq!(expanded((x / a + g(b)).powi(2) - x.powi(2) / a.powi(2)).unwrap(), "2*x*g(b)/a + g(b)^2");
        assert_eq!(expanded(x - x).unwrap(), "0");
    }

    #[test]
    fn refuses_what_is_no_polynomial_or_too_large() {
        let x = &Expr::symbol("x");
        assert_eq!(expanded(x + g(x)).unwrap_err().message, "g(x) is not a polynomial in x");
        assert!(expanded((x.powi(10000) + Expr::from(1)).powi(10000)).unwrap_err().is_fatal());
        let sum = Expr::sum(["x", "a", "b", "c", "d", "f"].map(Expr::symbol));
        assert!(expanded(sum.powi(5000)).unwrap_err().is_fatal());
    }
}
