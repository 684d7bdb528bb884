//! Expressions as LaTeX.

use branchwise_expr::{Comparator, Constant, Expr, Function, Kind, Piece, pieces};
use branchwise_functions::Latex;
use branchwise_functions::prelude::*;
use branchwise_kernel::Rational;
use itertools::Itertools;

use super::names;

/// One term of a sum, with the sign that joins it to those before it.
pub(super) fn term(expr: &Expr, is_first: bool) -> String {
    match (expr.without_minus(), is_first) {
        (Some(positive), _) => format!("{}{}", if is_first { "-" } else { " - " }, factor(&positive)),
        (None, true) => unsigned(expr),
        (None, false) => format!(" + {}", factor(expr)),
    }
}

fn formula(expr: &Expr) -> String {
    term(expr, true)
}

fn bracketed(expr: &Expr) -> String {
    format!(r"\left({}\right)", formula(expr))
}

fn factor(expr: &Expr) -> String {
    if matches!(expr.outline(), Kind::Sum(_)) || expr.without_minus().is_some() {
        bracketed(expr)
    } else {
        unsigned(expr)
    }
}

fn unsigned(expr: &Expr) -> String {
    match expr.outline() {
        Kind::Number(value) if value.is_integer() => value.to_string(),
        Kind::Number(value) => format!(r"\frac{{{}}}{{{}}}", value.numerator(), value.denominator()),
        Kind::Decimal(digits) => match digits.split_once('e') {
            Some((mantissa, scale)) => format!(r"{mantissa} \times 10^{{{}}}", scale.trim_start_matches('+')),
            None => digits.to_string(),
        },
        Kind::Held(held, _) => unsigned(&held.recipe),
        Kind::Algebraic(number) => unsigned(&Expr::rootof(number)),
        Kind::Constant(constant) => match constant {
            Constant::I => r"\mathrm{i}",
            Constant::Pi => r"\pi",
            Constant::E => r"\mathrm{e}",
            Constant::EulerGamma => r"\gamma",
            Constant::Infinity => r"\infty",
            Constant::ComplexInfinity => r"\tilde{\infty}",
        }
        .to_owned(),
        Kind::Symbol(name) => names::symbol(name),
        Kind::Sum(_) => expr.summands().enumerate().map(|(index, next)| term(&next, index == 0)).collect(),
        Kind::Power(base, exponent) if exponent.as_number().is_none_or(|value| value.sign().is_ge()) => {
            power(base, exponent)
        }
        Kind::Product(_) | Kind::Power(..) => match expr.fraction_parts() {
            (above, below) if below.is_empty() => product(&above),
            (above, below) => format!(r"\frac{{{}}}{{{}}}", fraction_side(&above), fraction_side(&below)),
        },
        Kind::Call(function, arguments) => call(function, arguments),
        Kind::List(items) => format!(r"\left[{}\right]", items.iter().map(formula).join(", ")),
        Kind::Relation(comparator, left, right) => {
            format!("{} {} {}", formula(left), sign(*comparator), formula(right))
        }
        Kind::And(operands) | Kind::Or(operands) if operands.is_empty() => names::words(&expr.to_string()),
        Kind::And(operands) => conjunction(operands),
        Kind::Or(operands) => operands.iter().map(condition).join(r" \text{ or } "),
        Kind::Piecewise(pieces) => {
            let row = |(value, when): &(Expr, Expr)| match when.is_true() {
                true => format!(r"{} & \text{{otherwise}}", formula(value)),
                false => format!(r"{} & \text{{if }} {}", formula(value), formula(when)),
            };
            format!(r"\begin{{cases}} {} \end{{cases}}", pieces.iter().map(row).join(r" \\ "))
        }
    }
}

fn fraction_side(factors: &[Expr]) -> String {
    match factors {
        [] => "1".to_owned(),
        [only] => formula(only),
        _ => product(factors),
    }
}

fn product(factors: &[Expr]) -> String {
    let mut text = String::new();
    for next in factors {
        let next = if matches!(next.outline(), Kind::Piecewise(_)) { bracketed(next) } else { factor(next) };
        // Side by side, two numbers would read as one, and a fraction after a number as a mixed number.
        let needs_dot = next.starts_with(|first: char| first.is_ascii_digit()) || next.starts_with(r"\frac");
        text += match text.is_empty() {
            true => "",
            false if needs_dot => r" \cdot ",
            false => r"\,",
        };
        text += &next;
    }
    text
}

fn power(base: &Expr, exponent: &Expr) -> String {
    if exponent.as_number() == Some(&Rational::ratio(1, 2)) {
        return format!(r"\sqrt{{{}}}", formula(base));
    }
    let is_plain = match base.outline() {
        Kind::Symbol(_) | Kind::Constant(_) => true,
        Kind::Call(function, _) => !function.entry().is_some_and(|entry| matches!(entry.latex, Latex::Suffixed(_))),
        Kind::Number(value) => value.is_integer() && value.sign().is_ge(),
        _ => false,
    };
    let exponent = exponent.as_number().map_or_else(|| formula(exponent), Rational::to_string);
    format!("{}^{{{exponent}}}", if is_plain { unsigned(base) } else { bracketed(base) })
}

fn call(function: &Function, arguments: &[Expr]) -> String {
    let (name, order) = (function.name(), function.derivative_order());
    if let ("sum" | "product", [body, index, from, to]) = (name, arguments) {
        let (sign, [body, index, from, to]) =
            (if name == "sum" { "sum" } else { "prod" }, [body, index, from, to].map(formula));
        return format!(r"\left(\{sign}_{{{index} = {from}}}^{{{to}}} {body}\right)");
    }
    let latex = function.entry().filter(|_| order == 0).map_or(Latex::Upright, |entry| entry.latex);
    if let Some(template) = latex.template(arguments) {
        let write = |piece| match piece {
            Piece::Text(text) => text.to_owned(),
            Piece::Argument(argument) => formula(argument),
            Piece::Operand(operand) => bracketed(operand),
            Piece::Items(items) => items.iter().map(formula).join(", "),
        };
        return pieces(&template, arguments).map(write).collect();
    }
    let head = if let Latex::Operator = latex { format!(r"\{name}") } else { names::function(name) };
    let primes = match function.partial_orders() {
        Some(orders) => format!("^{{({})}}", orders.iter().join(", ")),
        None if order <= 3 => "'".repeat(order),
        None => format!("^{{({order})}}"),
    };
    format!(r"{head}{primes}\left({}\right)", arguments.iter().map(formula).join(", "))
}

fn condition(expr: &Expr) -> String {
    if matches!(expr.outline(), Kind::And(_) | Kind::Or(_)) { bracketed(expr) } else { formula(expr) }
}

fn conjunction(operands: &[Expr]) -> String {
    let mut text = condition(&operands[0]);
    for (previous, next) in operands.iter().tuple_windows() {
        text += &match previous.chained_by(next) {
            Some((comparator, bound)) => format!(" {} {}", sign(comparator), formula(bound)),
            None => format!(r" \text{{ and }} {}", condition(next)),
        };
    }
    text
}

fn sign(comparator: Comparator) -> &'static str {
    match comparator {
        Comparator::Less => "<",
        Comparator::LessOrEqual => r"\le",
        Comparator::Greater => ">",
        Comparator::GreaterOrEqual => r"\ge",
        Comparator::Equal => "=",
        Comparator::NotEqual => r"\ne",
    }
}
