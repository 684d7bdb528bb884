//! Constants, calls and cases in the syntax of SymPy, Mathematica, Maple and Maxima.

use super::template::{MARKS, Piece, pieces};
use super::{Binding, Dialect, Printer, names};
use crate::{Constant, Expr, Function, Kind};

/// SymPy numbers the roots of a polynomial in an order of its own, so the root is chosen by its value.
const SYMPY_ROOT: &str = "sorted(Poly(#1, #2).all_roots(), key=Lambda(#2, re(#2 - @3)**2 + im(#2 - @3)**2))[0]";

fn column(dialect: Dialect) -> Option<usize> {
    [Dialect::Mathematica, Dialect::Maple, Dialect::Maxima].iter().position(|other| *other == dialect)
}

pub(super) fn constant(constant: Constant, dialect: Dialect) -> &'static str {
    let names = match constant {
        Constant::I => ["I", "I", "%i"],
        Constant::Pi => ["Pi", "Pi", "%pi"],
        Constant::E => ["E", "exp(1)", "%e"],
        Constant::EulerGamma => ["EulerGamma", "gamma", "%gamma"],
        Constant::Infinity => ["Infinity", "infinity", "inf"],
        Constant::ComplexInfinity => ["ComplexInfinity", "(infinity + infinity*I)", "infinity"],
    };
    column(dialect).map_or(constant.name(), |column| names[column])
}

pub(super) fn decimal(digits: &str, dialect: Dialect) -> String {
    match dialect {
        Dialect::Mathematica => digits.replace("e+", "*^").replace('e', "*^"),
        // Only a bigfloat keeps more than 16 digits.
        Dialect::Maxima if digits.contains('e') => digits.replace('e', "b"),
        Dialect::Maxima => format!("{digits}b0"),
        _ => digits.to_owned(),
    }
}

impl Printer {
    pub(super) fn foreign_function(&mut self, function: &Function, arguments: &[Expr]) {
        let dialect = self.dialect;
        if let Some((place, order, inner)) = function.outermost_derivative(arguments.len()) {
            return self.derivative(inner, place, order, arguments);
        }
        if let ("rootof", [polynomial, variable, near]) = (function.name(), arguments) {
            let in_terms_of = |name| polynomial.replace(&mut |part| (part == variable).then(|| verbatim(name)));
            let is_system = matches!(polynomial.kind(), Kind::List(_));
            let is_rational = polynomial.subexpressions().all(|part| match part.kind() {
                Kind::Power(_, exponent) => exponent.as_integer().is_some_and(|whole| whole > 0),
                kind => matches!(kind, Kind::Number(_) | Kind::Symbol(_) | Kind::Sum(_) | Kind::Product(_)),
            });
            return match dialect {
                Dialect::Sympy if is_rational => self.template(SYMPY_ROOT, arguments),
                // SymPy has no exact form for any other zero.
                Dialect::Sympy if is_system => self.template("nsolve(#1, #2, #3, prec=20)[0]", arguments),
                Dialect::Sympy => self.template("nsolve(#1, #2, #3, prec=20)", arguments),
                Dialect::Mathematica if is_system => {
                    self.template("First[#2 /. FindRoot[#1, Transpose[{#2, #3}]]]", arguments)
                }
                _ if is_system => self.call("rootof", arguments),
                Dialect::Mathematica => self.template("Root[{#1 &, N[#2]}]", &[in_terms_of("#"), near.clone()]),
                Dialect::Maple => self.call("RootOf", &[in_terms_of("_Z"), near.clone()]),
                _ => self.call("rootof", arguments),
            };
        }
        if let (name @ ("sum" | "product"), [_, _, _, _]) = (function.name(), arguments) {
            let templates = match dialect {
                Dialect::Sympy => ["Sum(#1, (#2, #3, #4))", "Product(#1, (#2, #3, #4))"],
                Dialect::Mathematica => ["Sum[#1, {#2, #3, #4}]", "Product[#1, {#2, #3, #4}]"],
                Dialect::Maple => ["Sum(#1, #2 = #3..#4)", "Product(#1, #2 = #3..#4)"],
                _ => ["sum(#1, #2, #3, #4)", "product(#1, #2, #3, #4)"],
            };
            return self.template(templates[usize::from(name == "product")], arguments);
        }
        match function.description() {
            Some(known) if let Some(spelling) = known.spelling(dialect, arguments) => match spelling.contains(MARKS) {
                true => self.template(spelling, arguments),
                false => self.call(spelling, arguments),
            },
            Some(known) if let Some(defined) = known.defined(arguments) => self.write(&defined, Binding::Atom),
            _ => self.call(&names::function(function.name(), dialect), arguments),
        }
    }

    fn template(&mut self, template: &str, arguments: &[Expr]) {
        for piece in pieces(template, arguments) {
            match piece {
                Piece::Text(text) => self.put(text),
                Piece::Argument(argument) => self.write(argument, Binding::Or),
                Piece::Operand(operand) => self.write(operand, Binding::Atom),
                Piece::Items(items) => self.joined("", items, ", ", Binding::Or, ""),
            }
        }
    }

    /// A derivative in the argument at this place, at that argument.
    fn derivative(&mut self, function: Function, place: usize, order: usize, arguments: &[Expr]) {
        let dummy = verbatim(&match (self.dialect, place + 1 == arguments.len()) {
            (Dialect::Mathematica, true) => "\\[FormalU]".to_owned(),
            (Dialect::Mathematica, false) => format!("\\[FormalU][{}]", place + 1),
            (_, true) => "_u".to_owned(),
            (_, false) => format!("_u{}", place + 1),
        });
        let mut arguments = arguments.to_vec();
        let point = std::mem::replace(&mut arguments[place], dummy.clone());
        let plain = Expr::new(Kind::Call(function, arguments));
        let template = match self.dialect {
            Dialect::Mathematica => "(D[#1, {#2, #3}] /. #2 -> #4)",
            Dialect::Maple => "eval(diff(#1, #2$#3), #2 = #4)",
            Dialect::Maxima => "at(diff(#1, #2, #3), #2 = #4)",
            _ => "Subs(Derivative(#1, (#2, #3)), #2, #4)",
        };
        self.template(template, &[plain, dummy, (order as i64).into(), point]);
    }

    pub(super) fn piecewise(&mut self, pieces: &[(Expr, Expr)]) {
        // (first piece, later piece, closing with a last value, closing where no piece applies)
        let [first, later, otherwise, undefined] = match self.dialect {
            Dialect::Mathematica => ["Piecewise[{{#1, #2}", ", {#1, #2}", "}, #1]", "}, Indeterminate]"],
            Dialect::Maple => ["piecewise(#2, #1", ", #2, #1", ", #1)", ", undefined)"],
            Dialect::Maxima => ["(if #2 then #1", " elseif #2 then #1", " else #1)", " else und)"],
            _ => ["Piecewise((#1, #2)", ", (#1, #2)", ", (#1, True))", ")"],
        };
        for (index, (value, condition)) in pieces.iter().enumerate() {
            if index > 0 && condition.is_true() {
                return self.template(otherwise, std::slice::from_ref(value));
            }
            self.template(if index == 0 { first } else { later }, &[value.clone(), condition.clone()]);
        }
        self.put(undefined);
    }
}

/// An atom that is printed exactly as given.
fn verbatim(text: &str) -> Expr {
    Expr::new(Kind::Symbol(format!("{}{text}", names::VERBATIM).into()))
}
