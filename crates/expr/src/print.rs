//! Expressions as one line of text, for people or for another system.

mod foreign;
mod names;
mod packed;
mod template;
mod vast_sums;

use std::collections::HashMap;
use std::fmt::{self, Write};

use branchwise_kernel::{Algebraic, Rational};

use crate::{Comparator, Expr, Function, Kind, decimal_parts};

pub use names::GREEK;
pub use template::{Piece, pieces};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Text,
    Sympy,
    Mathematica,
    Maple,
    Maxima,
}

/// How tightly an operation holds its operands.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Or,
    And,
    Relation,
    Sum,
    Product,
    Power,
    Atom,
}

impl Expr {
    pub fn print(&self, dialect: Dialect) -> String {
        let mut printer = Printer::new(dialect);
        printer.write(self, Binding::Or);
        printer.out
    }

    /// The expression as one term of a sum, with the sign that joins it to those before it.
    pub fn print_term(&self, dialect: Dialect, is_first: bool) -> String {
        let mut printer = Printer::new(dialect);
        printer.term(self, is_first);
        printer.out
    }

    /// About how many bytes the text has. It is quick even where sharing makes the text vast.
    pub fn printed_size(&self) -> f64 {
        const SAMPLES: usize = 256;
        fn size<'a>(expr: &'a Expr, known: &mut HashMap<&'a Expr, f64>) -> f64 {
            match expr.outline() {
                _ if let Some(sum) = expr.packed() => {
                    let sizes: Vec<_> = sum.factors.iter().map(|factor| 1.0 + size(&factor.0, known)).collect();
                    let sample =
                        (0..sum.length()).step_by(sum.length().div_ceil(SAMPLES).max(sum.length().isqrt() / 2));
                    let share = sample.len() as f64 / sum.length() as f64;
                    let terms = sample.map(|index| sum.parts(index)).map(|(number, places)| {
                        3.0 + digits(&number) + places.iter().map(|place| sizes[*place as usize]).sum::<f64>()
                    });
                    terms.sum::<f64>() / share
                }
                _ if let Some(sum) = expr.deferred() => {
                    // The last terms may be brackets that are far longer than the rest.
                    let (run, size) = (sum.length() / SAMPLES, |index| 2.0 + sum.term(index).printed_size());
                    let sampled = (0..SAMPLES - 1).map(|sample| run as f64 * size(sample * run + run / 2));
                    sampled.chain(((SAMPLES - 1) * run..sum.length()).map(size)).sum()
                }
                Kind::Number(value) => digits(value),
                Kind::Symbol(name) | Kind::Decimal(name) => name.len() as f64,
                kind => known.get(expr).copied().unwrap_or_else(|| {
                    let total = kind.children().map(|child| 2.0 + size(child, known)).sum();
                    known.insert(expr, total);
                    total
                }),
            }
        }
        size(self, &mut HashMap::new())
    }

    /// The length of the text, by which the shortest of several forms is chosen. That of a long text or number is
    /// estimated.
    pub fn text_length(&self) -> usize {
        const MOST: usize = 1 << 12;
        let mut printer = Printer { most: MOST, unwritten: Some(0), ..Printer::new(Dialect::Text) };
        printer.write(self, Binding::Or);
        match printer.out.len() {
            written @ ..MOST => written + printer.unwritten.unwrap_or(0),
            _ => MOST + self.printed_size().min(1e15) as usize,
        }
    }

    /// The text, cut short enough for a message.
    pub fn brief(&self) -> String {
        const MOST: usize = 120;
        let mut printer = Printer { most: 8 * MOST, ..Printer::new(Dialect::Text) };
        printer.write(self, Binding::Or);
        match printer.out.char_indices().nth(MOST) {
            Some((cut, _)) => format!("{}...", &printer.out[..cut]),
            None => printer.out,
        }
    }

    /// The factors above the fraction bar, and those below it.
    pub fn fraction_parts(&self) -> (Vec<Expr>, Vec<Expr>) {
        let factors = if let Kind::Product(factors) = self.kind() { factors } else { std::slice::from_ref(self) };
        let (mut above, mut below) = (Vec::new(), Vec::new());
        for factor in factors {
            match factor.outline() {
                Kind::Power(base, exponent) if exponent.as_number().is_some_and(|value| value.sign().is_lt()) => {
                    match (base.outline(), exponent.as_integer()) {
                        (Kind::Product(parts), Some(-1)) if base.without_minus().is_none() => {
                            below.extend_from_slice(parts)
                        }
                        (_, Some(-1)) => below.push(base.clone()),
                        _ => below.push(Expr::new(Kind::Power(base.clone(), -exponent))),
                    }
                }
                _ => above.push(factor.clone()),
            }
        }
        if let Some(number) = above.first().and_then(Expr::as_number).filter(|_| !below.is_empty()).cloned() {
            above[0] = Rational::from(number.numerator().clone()).into();
            if !number.is_integer() {
                below.insert(0, Rational::from(number.denominator().clone()).into());
            }
            if number.numerator().is_one() {
                above.remove(0);
            }
        }
        (above, below)
    }

    /// If this is `a < b` and the next is `b <= c`: what continues the chain, `<= c`.
    pub fn chained_by<'a>(&self, next: &'a Expr) -> Option<(Comparator, &'a Expr)> {
        use Comparator::{Less, LessOrEqual};
        match (self.kind(), next.kind()) {
            (
                Kind::Relation(Less | LessOrEqual, _, middle),
                Kind::Relation(second @ (Less | LessOrEqual), left, right),
            ) if middle == left && middle.as_number().is_none() => Some((*second, right)),
            _ => None,
        }
    }

    /// `rootof(p, x, approximation)`, with enough digits to single the number out.
    pub fn rootof(number: &Algebraic) -> Expr {
        let x = Expr::symbol("x");
        let terms = number.minimal_polynomial().coefficients().into_iter().enumerate().rev();
        let polynomial = Expr::sum(terms.filter(|term| !term.1.is_zero()).map(|(degree, coefficient)| match degree {
            0 => coefficient.into(),
            _ => Expr::from(coefficient) * x.powi(degree as i64),
        }));
        let value = decimal_parts(&number.ball(128), 16).map_or_else(|| 0.into(), |parts| Expr::decimal(&parts));
        Expr::new(Kind::Call(Function::unspecified("rootof"), vec![polynomial, x, value]))
    }
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.print(Dialect::Text))
    }
}

impl fmt::Debug for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

struct Printer {
    out: String,
    dialect: Dialect,
    /// Printing stops once the text is this long.
    most: usize,
    /// If only the length is wanted: the digits of long numbers, which are counted and not written.
    unwritten: Option<usize>,
}

/// About how many bytes the number's text has.
fn digits(number: &Rational) -> f64 {
    (number.numerator().bits() + number.denominator().bits()) as f64 * std::f64::consts::LOG10_2 + 1.0
}

impl Printer {
    fn new(dialect: Dialect) -> Self {
        Self { out: String::new(), dialect, most: usize::MAX, unwritten: None }
    }

    fn binding(&self, expr: &Expr) -> Binding {
        let infix = !matches!(self.dialect, Dialect::Sympy | Dialect::Mathematica);
        match expr.outline() {
            Kind::Sum(_) => Binding::Sum,
            Kind::Number(value) if value.sign().is_lt() => Binding::Sum,
            Kind::Number(value) if !value.is_integer() => Binding::Product,
            Kind::Decimal(_) | Kind::Product(_) if expr.without_minus().is_some() => Binding::Sum,
            Kind::Product(_) => Binding::Product,
            Kind::Decimal(_) if self.dialect == Dialect::Mathematica => Binding::Product,
            Kind::Power(_, exponent) => match exponent.as_number() {
                Some(value) if value.sign().is_lt() => Binding::Product,
                Some(value) if *value == Rational::ratio(1, 2) => Binding::Atom,
                _ => Binding::Power,
            },
            Kind::Relation(..) => Binding::Relation,
            Kind::And(operands) if infix && !operands.is_empty() => Binding::And,
            Kind::Or(operands) if infix && !operands.is_empty() => Binding::Or,
            _ => Binding::Atom,
        }
    }

    fn put(&mut self, text: impl fmt::Display) {
        // Writing to a string cannot fail.
        let _ = write!(self.out, "{text}");
    }

    /// Writes `expr`, in brackets if it binds less tightly than `needed`.
    fn write(&mut self, expr: &Expr, needed: Binding) {
        if self.out.len() > self.most {
            return;
        }
        if needed > Binding::Or && self.binding(expr) < needed {
            return self.joined("(", std::slice::from_ref(expr), "", Binding::Or, ")");
        }
        let dialect = self.dialect;
        match expr.outline() {
            _ if let Some(sum) = expr.packed() => self.packed(sum),
            Kind::Number(value) if let Some(count) = self.unwritten.as_mut().filter(|_| value.bits() > 256) => {
                *count += digits(value) as usize;
            }
            Kind::Number(value) => self.put(value),
            Kind::Decimal(digits) => self.put(foreign::decimal(digits, dialect)),
            Kind::Symbol(name) => self.put(names::symbol(name, dialect)),
            Kind::Held(held, _) => self.write(&held.recipe, needed),
            Kind::Algebraic(number) => self.write(&Expr::rootof(number), needed),
            Kind::Constant(constant) => self.put(foreign::constant(*constant, dialect)),
            Kind::Sum(_) => {
                let terms = expr.summands().enumerate().take(self.most);
                terms.for_each(|(index, term)| self.term(&term, index == 0));
            }
            Kind::Product(_) => self.product(expr),
            Kind::Power(base, exponent) => match exponent.as_number() {
                Some(value) if value.sign().is_lt() => self.product(expr),
                Some(value) if *value == Rational::ratio(1, 2) => {
                    self.call(if dialect == Dialect::Mathematica { "Sqrt" } else { "sqrt" }, std::slice::from_ref(base))
                }
                _ => {
                    self.write(base, Binding::Atom);
                    self.put(if dialect == Dialect::Sympy { "**" } else { "^" });
                    self.write(exponent, Binding::Atom);
                }
            },
            Kind::Call(function, arguments) if dialect == Dialect::Text => self.function(function, arguments),
            Kind::Call(function, arguments) => self.foreign_function(function, arguments),
            Kind::List(items) if dialect == Dialect::Mathematica => self.joined("{", items, ", ", Binding::Or, "}"),
            Kind::List(items) => self.joined("[", items, ", ", Binding::Or, "]"),
            Kind::Relation(comparator, left, right) => self.relation(*comparator, left, right),
            Kind::And(operands) | Kind::Or(operands) if operands.is_empty() => {
                let word = if expr.is_true() { "True" } else { "False" };
                let lower = matches!(dialect, Dialect::Maple | Dialect::Maxima);
                self.put(if lower { word.to_lowercase() } else { word.to_owned() });
            }
            Kind::And(operands) => match dialect {
                Dialect::Text => self.conjunction(operands),
                Dialect::Sympy | Dialect::Mathematica => self.call("And", operands),
                _ => self.joined("", operands, " and ", Binding::Relation, ""),
            },
            Kind::Or(operands) => match dialect {
                Dialect::Sympy | Dialect::Mathematica => self.call("Or", operands),
                _ => self.joined("", operands, " or ", Binding::Relation, ""),
            },
            Kind::Piecewise(pieces) => self.piecewise(pieces),
        }
    }

    fn joined(&mut self, open: &str, items: &[Expr], separator: &str, needed: Binding, close: &str) {
        self.put(open);
        for (index, item) in items.iter().enumerate() {
            self.put(if index == 0 { "" } else { separator });
            self.write(item, needed);
        }
        self.put(close);
    }

    fn call(&mut self, name: &str, arguments: &[Expr]) {
        let (open, close) = if self.dialect == Dialect::Mathematica { ("[", "]") } else { ("(", ")") };
        self.put(name);
        self.joined(open, arguments, ", ", Binding::Or, close);
    }

    fn function(&mut self, function: &Function, arguments: &[Expr]) {
        match function.derivative_order() {
            _ if let Some(orders) = function.partial_orders() => {
                self.call(&format!("{}^({})", function.name(), itertools::join(orders, ", ")), arguments);
            }
            order @ 0..=3 => self.call(&format!("{}{}", function.name(), "'".repeat(order)), arguments),
            order => self.call(&format!("{}^({order})", function.name()), arguments),
        }
    }

    fn term(&mut self, term: &Expr, is_first: bool) {
        if is_first {
            return self.write(term, Binding::Sum);
        }
        let positive = term.without_minus();
        self.put(if positive.is_some() { " - " } else { " + " });
        self.write(positive.as_ref().unwrap_or(term), Binding::Product);
    }

    fn product(&mut self, expr: &Expr) {
        if let Some(positive) = expr.without_minus() {
            self.put("-");
            return self.write(&positive, Binding::Product);
        }
        let (above, below) = expr.fraction_parts();
        self.joined(if above.is_empty() { "1" } else { "" }, &above, "*", Binding::Product, "");
        match below.len() {
            0 => {}
            1 => self.joined("/", &below, "", Binding::Power, ""),
            _ => self.joined("/(", &below, "*", Binding::Product, ")"),
        }
    }

    fn relation(&mut self, comparator: Comparator, left: &Expr, right: &Expr) {
        let sides = [left.clone(), right.clone()];
        match (comparator, self.dialect) {
            (Comparator::Equal, Dialect::Sympy) => self.call("Eq", &sides),
            (Comparator::NotEqual, Dialect::Sympy) => self.call("Ne", &sides),
            (Comparator::Equal, Dialect::Maxima) => self.call("equal", &sides),
            (Comparator::NotEqual, Dialect::Maxima) => self.call("notequal", &sides),
            (Comparator::Equal, Dialect::Mathematica) => self.joined("", &sides, " == ", Binding::Sum, ""),
            (Comparator::NotEqual, Dialect::Maple) => self.joined("", &sides, " <> ", Binding::Sum, ""),
            _ => self.joined("", &sides, spelling(comparator), Binding::Sum, ""),
        }
    }

    /// Writes `a < b and b <= c` as `a < b <= c`.
    fn conjunction(&mut self, operands: &[Expr]) {
        self.write(&operands[0], Binding::And);
        for pair in operands.windows(2) {
            let (joint, next, needed) = match pair[0].chained_by(&pair[1]) {
                Some((comparator, bound)) => (spelling(comparator), bound, Binding::Sum),
                None => (" and ", &pair[1], Binding::And),
            };
            self.put(joint);
            self.write(next, needed);
        }
    }
}

fn spelling(comparator: Comparator) -> &'static str {
    match comparator {
        Comparator::Less => " < ",
        Comparator::LessOrEqual => " <= ",
        Comparator::Greater => " > ",
        Comparator::GreaterOrEqual => " >= ",
        Comparator::Equal => " = ",
        Comparator::NotEqual => " != ",
    }
}
