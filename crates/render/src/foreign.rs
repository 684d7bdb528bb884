//! Results as one expression in another system's syntax, with the corrections written in.

use branchwise_expand::{Case, Expansion, Multiseries, MultivariateSeries, Request};
use branchwise_expr::{Comparator, Dialect, Expr, Kind};
use branchwise_functions::prelude::*;
use branchwise_functions::{Primitive, formula};
use branchwise_kernel::{Rational, Result};
use itertools::Itertools;

use crate::{Output, Value};

/// The value as SymPy holds it: a series has its corrections in place, and no value where `provided` fails.
pub fn expression(value: &Value) -> Result<Expr> {
    Ok(match value {
        Value::Nothing => Expr::list(Vec::new()),
        Value::Expr(expr) => expr.clone(),
        Value::Boolean(value) => Expr::truth(*value),
        Value::Series(series) => series_expression(series.written()?),
        Value::Report(report) => report.expression(),
    })
}

/// The value with no remainder. Its proviso is left to its caveats.
pub fn truncated(value: &Value) -> Result<Expr> {
    let always = Expr::truth(true);
    let whole = match (value, value.downcast::<Multiseries>()) {
        (Value::Series(series), _) => cases_expression(&series.request, &series.written()?.cases, &always),
        (_, Some(series)) => cases_expression(&series.request, &series.cases, &always),
        _ if value.downcast::<MultivariateSeries>().is_some() => expression(value)?,
        _ if let Some(solutions) = value.downcast::<crate::Solutions>() => return solutions.listed(truncated),
        _ => return value.operand(),
    };
    Ok(without_remainders(&whole).0)
}

pub(crate) fn series_expression(series: &Expansion) -> Expr {
    cases_expression(&series.request, &series.cases, &series.provided)
}

pub(crate) fn cases_expression(request: &Request, cases: &[Case], provided: &Expr) -> Expr {
    let piece = |case: &Case| {
        // A later correction may be used in an earlier one, or the reverse.
        let bindings = case.corrections.iter().map(|named| (named.name.as_str(), named.value.clone())).collect_vec();
        let sum = bindings.iter().fold(with_big_o(&case.sum), |sum, _| sum.substitute(&bindings));
        (sum, Expr::and([provided.clone(), case.condition.clone()]))
    };
    let expr = Expr::piecewise(cases.iter().map(piece).collect());
    let expr = if request.real_branch { with_real_roots(&expr) } else { expr };
    let (variable, point) = (Expr::symbol(&request.variable), &request.point);
    if point.as_integer() == Some(0) {
        return expr;
    }
    let point = if *point == formula("zoo") { formula("oo") } else { point.clone() };
    let place = Expr::list(vec![variable, point]);
    expr.replace(&mut |part| {
        Some(Expr::call("O", [part.arguments_of(Primitive::Remainder)?[0].clone(), place.clone()]))
    })
}

/// The sum with the remainder that a little o is shown in place of. That lies at most in a bracket of a term.
fn with_big_o(sum: &Expr) -> Expr {
    fn has_little_o(expr: &Expr, levels: usize) -> bool {
        expr.as_held().is_some() || (levels > 0 && expr.outline().children().any(|part| has_little_o(part, levels - 1)))
    }
    let held = &mut |part: &Expr| part.as_held().and_then(|_| part.kind().children().next().cloned());
    if has_little_o(sum, 3) { sum.replace(held) } else { sum.clone() }
}

/// Other systems' powers are principal, so a real odd root of a negative number is spelled out.
fn with_real_roots(expr: &Expr) -> Expr {
    let is_odd = |whole: &branchwise_kernel::Integer| whole.gcd(&2.into()).is_one();
    expr.replace(&mut |part| {
        if part.is_call_of(Primitive::Remainder) {
            return Some(part.clone());
        }
        let Kind::Power(base, exponent) = part.kind() else { return None };
        let ratio: &Rational =
            exponent.as_number().filter(|ratio| !ratio.is_integer() && is_odd(ratio.denominator()))?;
        let (base, zero) = (with_real_roots(base), Expr::from(0));
        let is_negative = Expr::and([
            base.apply("im").compare(Comparator::Equal, &zero),
            base.apply("re").compare(Comparator::Less, &zero),
        ]);
        let size = (-&base).pow(exponent);
        let real = if is_odd(ratio.numerator()) { -size } else { size };
        Some(Expr::piecewise(vec![(real, is_negative), (base.pow(exponent), Expr::truth(true))]))
    })
}

/// The expression with no `O` term, and those terms.
fn without_remainders(expr: &Expr) -> (Expr, Vec<Expr>) {
    fn is_remainder(term: &Expr) -> bool {
        term.is_call_of(Primitive::Remainder)
            || matches!(term.kind(), Kind::Product(factors) if factors.iter().any(is_remainder))
    }
    let mut remainders = Vec::new();
    let rest = expr.replace(&mut |part| {
        is_remainder(part).then(|| {
            remainders.push(part.replace(&mut |inner| Some(inner.arguments_of(Primitive::Remainder)?[0].apply("O"))));
            0.into()
        })
    });
    (rest, remainders)
}

/// Writes the value, and then each note as a comment on the same line.
pub fn write(value: &Value, notes: &[String], dialect: Dialect, out: &mut Output) -> Result<()> {
    write_value(value, dialect, out)?;
    for note in notes {
        // A program may give a symbol any name, and none may end the comment or open another.
        let marks = [("(*", "( *"), ("*)", "* )"), ("/*", "/ *"), ("*/", "* /")];
        let note =
            marks.iter().fold(note.replace(char::is_control, " "), |note, (mark, safe)| note.replace(mark, safe));
        out.put(&match dialect {
            Dialect::Mathematica | Dialect::Maple => format!(" (* note: {note} *)"),
            Dialect::Maxima => format!(" /* note: {note} */"),
            Dialect::Sympy | Dialect::Text => format!("  # note: {note}"),
        });
    }
    Ok(())
}

fn write_value(value: &Value, dialect: Dialect, out: &mut Output) -> Result<()> {
    let expr = expression(value)?;
    let is_piecewise = |part: &Expr| matches!(part.kind(), Kind::Piecewise(_)) || part.is_call_of(Primitive::Floor);
    let is_multivariate = value.downcast::<MultivariateSeries>().is_some();
    // Where the other system's O would do harm, the remainder is a comment. Mathematica's expands the
    // logarithms again, by rules that ignore the cuts; SymPy's tests each correction at the point, and fails.
    let (open, close) = match dialect {
        Dialect::Mathematica => ("(*", " *)"),
        Dialect::Maxima => ("/*", " */"),
        Dialect::Sympy if is_multivariate || expr.subexpressions().any(is_piecewise) => (" #", ""),
        Dialect::Maple => {
            return out.expr(
                &expr.replace(&mut |part| Some(part.arguments_of(Primitive::Remainder)?[0].apply("O"))),
                dialect,
            );
        }
        _ => return out.expr(&expr, dialect),
    };
    let (sum, remainders) = without_remainders(&expr);
    if dialect == Dialect::Maxima && depends_on_branches(&sum) {
        // Maxima takes symbols to be real and log(z^2) to be 2*log(z), until it is told otherwise.
        let symbols = Expr::list(sum.symbols().into_iter().map(Expr::symbol).collect());
        out.put(&format!("(domain: complex, logexpand: false, declare({}, complex), ", symbols.print(dialect)));
        out.expr(&sum, dialect)?;
        out.put(")");
    } else {
        out.expr(&sum, dialect)?;
    }
    if !remainders.is_empty() {
        let remainders = remainders.iter().map(|term| term.print(dialect)).unique().join(", ");
        out.put(&format!(" {open} + {remainders}{close}"));
    }
    Ok(())
}

fn depends_on_branches(expr: &Expr) -> bool {
    expr.subexpressions().any(|part| match part.kind() {
        Kind::Power(base, exponent) => {
            exponent.as_integer().is_none() && base.as_number().is_none_or(|number| number.sign().is_lt())
        }
        Kind::Call(..) => !part.symbols().is_empty(),
        _ => false,
    })
}
