//! Facts about parameters, read as linear inequalities.

use branchwise_expr::{Comparator, Expr, Kind};
use branchwise_kernel::{Error, Result, attempt};
use itertools::Itertools;

use crate::inequalities::{Inequality, Linear};
use crate::{Reader, Scalar, Traits};

#[derive(Default)]
pub(crate) struct Facts {
    /// Forms that are real: the sides of inequalities, and the arguments of `real` and `integer`.
    real: Vec<Linear>,
    pub whole: Vec<String>,
    pub inequalities: Vec<Inequality>,
}

impl Facts {
    pub fn read(facts: &[Expr]) -> Result<Self> {
        let mut all = Self::default();
        facts.iter().try_for_each(|fact| all.learn(fact))?;
        Ok(all)
    }

    fn learn(&mut self, fact: &Expr) -> Result<()> {
        use Comparator::*;
        let refusal = || {
            Error::unsupported(format!("{} cannot be assumed", fact.brief())).with_help(
                "a fact is real(a), integer(n), a linear inequality such as 0 < a <= b, or an inequation such as a != b",
            )
        };
        let linear = |side: &Expr| attempt(linear(side))?.flatten().ok_or_else(refusal);
        match fact.kind() {
            Kind::And(facts) => facts.iter().try_for_each(|fact| self.learn(fact))?,
            Kind::Call(function, values) if function.name() == "real" => {
                self.real.extend(values.iter().map(linear).collect::<Result<Vec<_>>>()?);
            }
            Kind::Call(function, symbols) if function.name() == "integer" => {
                for symbol in symbols {
                    let name = symbol.as_symbol().ok_or_else(refusal)?;
                    self.real.push(Linear::unknown(name));
                    self.whole.push(name.to_owned());
                }
            }
            Kind::Relation(NotEqual, ..) => {}
            Kind::Relation(comparator @ (Less | LessOrEqual | Greater | GreaterOrEqual), left, right) => {
                let sides = if matches!(comparator, Less | LessOrEqual) { [left, right] } else { [right, left] };
                let (small, large) = (linear(sides[0])?, linear(sides[1])?);
                let form = large.plus(&(-1).into(), &small)?;
                if form.multiples.is_empty() {
                    return Err(refusal());
                }
                self.inequalities.push(Inequality { form, closed: matches!(comparator, LessOrEqual | GreaterOrEqual) });
                self.real.extend([small, large]);
            }
            _ => return Err(refusal()),
        }
        Ok(())
    }

    /// The parameters that are real. That a + b is real says so of b only if a is.
    pub fn real_names(&self) -> Vec<&String> {
        let mut names = Vec::new();
        while let Some(name) = self
            .real
            .iter()
            .find_map(|form| form.multiples.keys().filter(|name| !names.contains(name)).exactly_one().ok())
        {
            names.push(name);
        }
        names
    }
}

/// The expression as a linear form in its symbols, if it is one with real coefficients.
fn linear(expr: &Expr) -> Result<Option<Linear>> {
    if let Some(name) = expr.as_symbol() {
        return Ok(Some(Linear::unknown(name)));
    }
    let mut form = Linear::default();
    for (key, constant) in Reader::default().read(expr)?.collect(Traits::VARIABLE) {
        let term = match key.as_symbol() {
            _ if constant.sign()?.is_none() => return Ok(None),
            Some(symbol) => Linear::unknown(symbol.name()),
            None if key.is_one() => Scalar::from(1).into(),
            None => return Ok(None),
        };
        form = form.plus(&constant, &term)?;
    }
    Ok(Some(form))
}
