//! What the Python package needs of answers that are values: quick arithmetic, and plain data for pickles.
//!
//! None of this is public API. The data is a stored format: a list of a tag and its content.

use branchwise_expand::{Multiseries, MultivariateSeries, Operation, SeriesValue};
use branchwise_expr::{self as inner, Kind};
use branchwise_kernel::{Algebraic, Poly, Rational};
use branchwise_render::Value;

use crate::caveats::Qualified;
use crate::{Answer, Error, ErrorKind, Expr, Result, Session, worker};

/// The tags: the terms of a series, an expression as it stands, and an expression that is to be worked out.
const SERIES: &str = "series";
const EXPRESSION: &str = "expression";
const OPERAND: &str = "operand";

/// A function that stands for an algebraic number. Its arguments are the number's place among the roots of its minimal
/// polynomial, in FLINT's order, and the coefficients. The digits of a `rootof` might not tell close roots apart.
const ROOT: &str = "numbered root";

/// A function that stands for a power of a number, as in `pi/6`, which would be worked out as it is built again.
const POWER: &str = "kept power";

/// A function that stands for a zero with no closed form. Its arguments are the items of those of `rootof`.
const ZERO: &str = "named zero";

/// The expression with those functions for what would not come back the same through [`Expr::view`].
fn protected(expr: &inner::Expr) -> inner::Expr {
    let call = |name, arguments| inner::Expr::new(Kind::Call(inner::Function::unspecified(name), arguments));
    expr.replace(&mut |part| match part.kind() {
        Kind::Power(base, exponent) if base.as_number().is_some() && exponent.as_integer().is_some() => {
            Some(call(POWER, vec![base.clone(), exponent.clone()]))
        }
        Kind::Held(held, _) if part.as_named().is_some() => Some(match held.recipe.as_call("rootof") {
            Some(arguments) => call(ZERO, arguments.iter().flat_map(inner::Expr::items).map(protected).collect()),
            None => protected(&held.recipe),
        }),
        Kind::Algebraic(number) => {
            let polynomial = number.minimal_polynomial();
            let place = Algebraic::roots(&polynomial).iter().position(|root| root == &**number)?;
            let numbers = [Rational::from(place as i64)].into_iter().chain(polynomial.coefficients());
            Some(call(ROOT, numbers.map(Into::into).collect()))
        }
        _ => None,
    })
}

fn unprotected(expr: &inner::Expr) -> inner::Expr {
    expr.replace(&mut |part| {
        if let Some([base, exponent]) = part.as_call(POWER) {
            return Some(inner::Expr::new(Kind::Power(base.clone(), exponent.clone())));
        }
        if let Some(items) = part.as_call(ZERO) {
            let items = Vec::from_iter(items.iter().map(unprotected));
            let (equations, rest) = items.split_at(items.len() / 3);
            let (variables, near) = rest.split_at(equations.len());
            let names: Option<Vec<_>> = variables.iter().map(inner::Expr::as_symbol).collect();
            return branchwise_convergence::zero_near(equations, &names?, near).ok();
        }
        let (place, coefficients) = part.as_call(ROOT)?.split_first()?;
        let coefficients: Option<Vec<_>> = coefficients.iter().map(|it| it.as_number().cloned()).collect();
        let roots = Algebraic::roots(&Poly::from_coefficients(&coefficients?));
        let root = roots.into_iter().nth(place.as_integer()?.try_into().ok()?)?;
        Some(inner::Expr::new(Kind::Algebraic(root.into())))
    })
}

#[doc(hidden)]
impl Answer {
    /// The sum, difference or product of two series, for `+`, `-` or `*`, if they are so plain that no engine is needed.
    pub fn combined(&self, operator: char, other: &Answer) -> Result<Option<Answer>> {
        let (Value::Series(left), Value::Series(right)) = (&self.result.value, &other.result.value) else {
            return Ok(None);
        };
        let operation = match operator {
            // What holds under facts need not hold in the session that would otherwise compute this.
            _ if !left.request.facts.is_empty() => return Ok(None),
            '+' => Operation::Sum,
            '-' => Operation::Difference,
            '*' => Operation::Product,
            _ => return Ok(None),
        };
        // This is so short and shallow that it needs no watch, and no stack of its own.
        let series = worker::caught(|| left.combined(operation, right))?.transpose().map_err(Error::from_kernel)?;
        Ok(series.map(|series| {
            let result = Qualified::new(series.into(), self.caveats().into_iter().chain(other.caveats()));
            Answer::noted(result, Vec::new(), &self.settings)
        }))
    }

    /// Each variable of a series of any kind, with its point. Other answers have none.
    pub fn centre(&self) -> Vec<(String, Expr)> {
        let places = crate::arrays::centre(&self.result.value);
        places.into_iter().map(|(variable, point)| (variable, Expr(point))).collect()
    }

    /// Whether there is [`to_data`](Self::to_data). A report has none, nor has a sheet of a curve.
    pub fn has_data(&self) -> bool {
        match &self.result.value {
            Value::Expr(_) | Value::Boolean(_) => true,
            Value::Series(series) => series.operand().as_held().is_some(),
            other => other.downcast::<MultivariateSeries>().is_some() || other.downcast::<Multiseries>().is_some(),
        }
    }

    /// What [`Session::restore`] makes the answer from again, but for its caveats.
    pub fn to_data(&self) -> Result<Expr> {
        let value = self.result.value.clone();
        let tagged = move || {
            let (tag, content) = match &value {
                Value::Expr(expr) => (EXPRESSION, expr.clone()),
                Value::Series(series) if let Some(data) = series.to_data()? => (SERIES, data),
                other => {
                    let operand = other.operand()?;
                    (OPERAND, operand.as_held().map_or(&operand, |held| &held.recipe).clone())
                }
            };
            Ok(Expr(inner::Expr::list(vec![inner::Expr::symbol(tag), protected(&content)])))
        };
        worker::run(&self.settings, move || tagged().map_err(Error::from_kernel))
    }
}

#[doc(hidden)]
impl Session {
    /// The answer that gave this data.
    pub fn restore(&mut self, data: &Expr) -> Result<Answer> {
        let data = data.0.clone();
        let data = worker::run(&self.settings, move || Ok(unprotected(&data)))?;
        let value = match data.items() {
            [tag, content] if tag.as_symbol() == Some(OPERAND) => return self.evaluate(&Expr(content.clone())),
            [tag, content] if tag.as_symbol() == Some(EXPRESSION) => content.clone().into(),
            [tag, content] if tag.as_symbol() == Some(SERIES) => {
                let content = content.clone();
                worker::run(&self.settings, move || SeriesValue::from_data(&content).map_err(Error::from_kernel))?
                    .into()
            }
            _ => return Err(Error::new(ErrorKind::Invalid, "this is not the data of a result")),
        };
        Ok(Answer::new(value, &self.settings))
    }

    /// The `sum`, `product` or `integrate` of `[body, index, from, to]`, worked out if its ends allow.
    pub fn operator(&self, name: &str, operands: &[Expr]) -> Result<Expr> {
        use branchwise_operators::{Operation, Operator, settled};
        let malformed = || Error::new(ErrorKind::Invalid, format!("{name} needs a body, an index and two ends"));
        let operations = [Operation::Sum, Operation::Product, Operation::Integral];
        let operation = operations.into_iter().find(|operation| operation.name() == name).ok_or_else(malformed)?;
        let [body, index, from, to] = <&[Expr; 4]>::try_from(operands).map_err(|_| malformed())?.clone().map(|it| it.0);
        let (written, facts) = (index.as_symbol().ok_or_else(malformed)?.to_owned(), self.context.facts.clone());
        worker::run(&self.settings, move || {
            let mut index = format!("\0{written}");
            while body.has_symbol(&index) {
                index.push('_');
            }
            let body = body.substitute(&[(&written, inner::Expr::symbol(&index))]);
            let operator = Operator { operation, body, index, ends: [from, to] };
            settled(&operator.to_expr(), &facts).map(Expr).map_err(Error::from_kernel)
        })
    }

    /// The rounded number that [`View::Decimal`](crate::View::Decimal) shows in this way.
    pub fn decimal(&self, digits: &str) -> Result<Expr> {
        let parts = [digits.to_owned(), "0".to_owned()];
        worker::run(&self.settings, move || {
            parts[0].parse::<Rational>().map_err(Error::from_kernel)?;
            Ok(Expr(inner::Expr::decimal(&parts)))
        })
    }
}
