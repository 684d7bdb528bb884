//! Expressions as one line of text, for people or for SymPy.

use std::fmt::{self, Write};

use branchwise_kernel::{Algebraic, Rational};

use crate::{Comparator, Expr, Function, Kind, decimal_parts};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Text,
    Sympy,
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
        let mut printer = Printer { out: String::new(), dialect, most: usize::MAX };
        printer.write(self, Binding::Or);
        printer.out
    }

    /// The length of the text, by which the shortest of several forms is chosen.
    pub fn text_length(&self) -> usize {
        self.print(Dialect::Text).len()
    }

    /// The text, cut short enough for a message.
    pub fn brief(&self) -> String {
        const MOST: usize = 120;
        let mut printer = Printer { out: String::new(), dialect: Dialect::Text, most: 8 * MOST };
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
            match factor.kind() {
                Kind::Power(base, exponent) if exponent.as_number().is_some_and(|value| value.sign().is_lt()) => {
                    match (base.kind(), exponent.as_integer()) {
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

    /// `rootof(p, x, approximation)`, with enough digits to single the number out.
    pub fn rootof(number: &Algebraic) -> Expr {
        let x = Expr::symbol("x");
        let terms = number.minimal_polynomial().coefficients().into_iter().enumerate().rev();
        let polynomial = Expr::sum(terms.filter(|term| !term.1.is_zero()).map(|(degree, coefficient)| match degree {
            0 => coefficient.into(),
            _ => Expr::from(coefficient) * x.powi(degree as i64),
        }));
        let value = decimal_parts(&number.ball(128), 16).map_or_else(|| 0.into(), |parts| Expr::decimal(&parts));
        Expr::call("rootof", [polynomial, x, value])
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
}

impl Printer {
    fn binding(&self, expr: &Expr) -> Binding {
        let text = self.dialect == Dialect::Text;
        match expr.kind() {
            Kind::Sum(_) => Binding::Sum,
            Kind::Number(value) if value.sign().is_lt() => Binding::Sum,
            Kind::Number(value) if !value.is_integer() => Binding::Product,
            Kind::Decimal(_) | Kind::Product(_) if expr.without_minus().is_some() => Binding::Sum,
            Kind::Product(_) => Binding::Product,
            Kind::Power(_, exponent) => match exponent.as_number() {
                Some(value) if value.sign().is_lt() => Binding::Product,
                Some(value) if *value == Rational::ratio(1, 2) => Binding::Atom,
                _ => Binding::Power,
            },
            Kind::Relation(..) => Binding::Relation,
            Kind::And(operands) if text && !operands.is_empty() => Binding::And,
            Kind::Or(operands) if text && !operands.is_empty() => Binding::Or,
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
        let text = self.dialect == Dialect::Text;
        match expr.kind() {
            Kind::Number(value) => self.put(value),
            Kind::Decimal(name) | Kind::Symbol(name) => self.put(name),
            Kind::Algebraic(number) => self.write(&Expr::rootof(number), needed),
            Kind::Constant(constant) => self.put(constant.name()),
            Kind::Sum(terms) => self.sum(terms),
            Kind::Product(_) => self.product(expr),
            Kind::Power(base, exponent) => match exponent.as_number() {
                Some(value) if value.sign().is_lt() => self.product(expr),
                Some(value) if *value == Rational::ratio(1, 2) => self.call("sqrt", std::slice::from_ref(base)),
                _ => {
                    self.write(base, Binding::Atom);
                    self.put(if text { "^" } else { "**" });
                    self.write(exponent, Binding::Atom);
                }
            },
            Kind::Call(function, arguments) => self.function(function, arguments),
            Kind::List(items) => self.joined("[", items, ", ", Binding::Or, "]"),
            Kind::Relation(comparator, left, right) => self.relation(*comparator, left, right),
            Kind::And(operands) | Kind::Or(operands) if operands.is_empty() => {
                self.put(if expr.is_true() { "True" } else { "False" });
            }
            Kind::And(operands) if text => self.conjunction(operands),
            Kind::Or(operands) if text => self.joined("", operands, " or ", Binding::Relation, ""),
            Kind::And(operands) => self.call("And", operands),
            Kind::Or(operands) => self.call("Or", operands),
            Kind::Piecewise(pieces) => {
                for (index, (value, condition)) in pieces.iter().enumerate() {
                    let opening = if index == 0 { "Piecewise((" } else { ", (" };
                    self.joined(opening, &[value.clone(), condition.clone()], ", ", Binding::Or, ")");
                }
                self.put(")");
            }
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
        self.put(name);
        self.joined("(", arguments, ", ", Binding::Or, ")");
    }

    fn function(&mut self, function: &Function, arguments: &[Expr]) {
        match (function.derivative_order(), self.dialect) {
            (0, Dialect::Sympy) if function.name() == "abs" => self.call("Abs", arguments),
            (0, _) => self.call(function.name(), arguments),
            (order @ 1..=3, Dialect::Text) => {
                self.call(&format!("{}{}", function.name(), "'".repeat(order)), arguments)
            }
            (order, Dialect::Text) => self.call(&format!("{}^({order})", function.name()), arguments),
            (order, Dialect::Sympy) => {
                let (dummy, last) = (Expr::symbol("_u"), arguments.len() - 1);
                self.put("Subs(Derivative(");
                self.call(function.name(), &[&arguments[..last], &[dummy]].concat());
                self.put(format_args!(", (_u, {order})), _u, "));
                self.joined("", &arguments[last..], "", Binding::Or, ")");
            }
        }
    }

    fn sum(&mut self, terms: &[Expr]) {
        self.write(&terms[0], Binding::Sum);
        for term in &terms[1..] {
            let positive = term.without_minus();
            self.put(if positive.is_some() { " - " } else { " + " });
            self.write(positive.as_ref().unwrap_or(term), Binding::Product);
        }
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
            _ => self.joined("", &sides, spelling(comparator), Binding::Sum, ""),
        }
    }

    /// Writes `a < b and b <= c` as `a < b <= c`.
    fn conjunction(&mut self, operands: &[Expr]) {
        use Comparator::{Less, LessOrEqual};
        let mut upper = None;
        for (index, operand) in operands.iter().enumerate() {
            match operand.kind() {
                Kind::Relation(comparator @ (Less | LessOrEqual), left, right) if upper == Some(left) => {
                    self.put(spelling(*comparator));
                    self.write(right, Binding::Sum);
                }
                _ => {
                    self.put(if index == 0 { "" } else { " and " });
                    self.write(operand, Binding::And);
                }
            }
            upper = match operand.kind() {
                Kind::Relation(Less | LessOrEqual, _, right) if right.as_number().is_none() => Some(right),
                _ => None,
            };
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
