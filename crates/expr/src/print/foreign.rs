//! What SymPy, Mathematica, Maple and Maxima call our constants and functions.

use super::{Binding, Dialect, Printer, names};
use crate::table::Entry;
use crate::{Constant, Expr, Function, Kind};

/// (ours, [Mathematica, Maple, Maxima]). A bare name takes our arguments in our order. In a template,
/// `#1` is the first argument, and `@1` is that argument as an operand. An empty entry is unknown there.
const FUNCTIONS: &[(&str, [&str; 3])] = &[
    ("exp", ["Exp", "exp", "exp"]),
    ("log", ["Log", "ln", "log"]),
    ("sin", ["Sin", "sin", "sin"]),
    ("cos", ["Cos", "cos", "cos"]),
    ("tan", ["Tan", "tan", "tan"]),
    ("cot", ["Cot", "cot", "cot"]),
    ("sec", ["Sec", "sec", "sec"]),
    ("csc", ["Csc", "csc", "csc"]),
    ("sinh", ["Sinh", "sinh", "sinh"]),
    ("cosh", ["Cosh", "cosh", "cosh"]),
    ("tanh", ["Tanh", "tanh", "tanh"]),
    ("coth", ["Coth", "coth", "coth"]),
    ("sech", ["Sech", "sech", "sech"]),
    ("csch", ["Csch", "csch", "csch"]),
    ("asin", ["ArcSin", "arcsin", "asin"]),
    ("acos", ["ArcCos", "arccos", "acos"]),
    ("atan", ["ArcTan", "arctan", "atan"]),
    // Maple's arccot is pi/2 - arctan.
    ("acot", ["ArcCot", "arctan(1/@1)", "atan(1/@1)"]),
    ("asec", ["ArcSec", "arcsec", "acos(1/@1)"]),
    ("acsc", ["ArcCsc", "arccsc", "asin(1/@1)"]),
    ("asinh", ["ArcSinh", "arcsinh", "asinh"]),
    ("acosh", ["ArcCosh", "arccosh", "acosh"]),
    ("atanh", ["ArcTanh", "arctanh", "atanh"]),
    ("acoth", ["ArcCoth", "arctanh(1/@1)", "atanh(1/@1)"]),
    ("asech", ["ArcSech", "arcsech", "acosh(1/@1)"]),
    ("acsch", ["ArcCsch", "arccsch", "asinh(1/@1)"]),
    ("abs", ["Abs", "abs", "cabs"]),
    ("sign", ["Sign", "signum", "signum"]),
    ("floor", ["Floor", "floor", "floor"]),
    ("ceiling", ["Ceiling", "ceil", "ceiling"]),
    ("re", ["Re", "Re", "realpart"]),
    ("im", ["Im", "Im", "imagpart"]),
    ("arg", ["Arg", "argument", "carg"]),
    ("conjugate", ["Conjugate", "conjugate", "conjugate"]),
    ("gamma", ["Gamma", "GAMMA", "gamma"]),
    ("loggamma", ["LogGamma", "lnGAMMA", "log_gamma"]),
    ("digamma", ["PolyGamma", "Psi", "psi[0](#1)"]),
    ("polygamma", ["PolyGamma", "Psi", "psi[#1](#2)"]),
    ("factorial", ["Factorial", "factorial", "factorial"]),
    ("binomial", ["Binomial", "binomial", "binomial"]),
    ("zeta", ["Zeta", "Zeta", "zeta"]),
    ("stieltjes", ["StieltjesGamma", "gamma", ""]),
    ("polylog", ["PolyLog", "polylog", "li[#1](#2)"]),
    ("erf", ["Erf", "erf", "erf"]),
    ("erfc", ["Erfc", "erfc", "erfc"]),
    ("erfi", ["Erfi", "erfi", "erfi"]),
    ("Ei", ["ExpIntegralEi", "Ei", "expintegral_ei"]),
    ("Si", ["SinIntegral", "Si", "expintegral_si"]),
    ("Ci", ["CosIntegral", "Ci", "expintegral_ci"]),
    ("Shi", ["SinhIntegral", "Shi", "expintegral_shi"]),
    ("Chi", ["CoshIntegral", "Chi", "expintegral_chi"]),
    ("LambertW", ["ProductLog", "LambertW", "lambert_w"]),
    ("besselj", ["BesselJ", "BesselJ", "bessel_j"]),
    ("bessely", ["BesselY", "BesselY", "bessel_y"]),
    ("besseli", ["BesselI", "BesselI", "bessel_i"]),
    ("besselk", ["BesselK", "BesselK", "bessel_k"]),
    ("airyai", ["AiryAi", "AiryAi", "airy_ai"]),
    ("airybi", ["AiryBi", "AiryBi", "airy_bi"]),
    ("airyaiprime", ["AiryAiPrime", "AiryAi(1, #1)", "airy_dai"]),
    ("airybiprime", ["AiryBiPrime", "AiryBi(1, #1)", "airy_dbi"]),
    // Maple's elliptic integrals take the modulus, not the parameter.
    ("elliptic_k", ["EllipticK", "EllipticK(sqrt(#1))", "elliptic_kc"]),
    ("elliptic_e", ["EllipticE", "EllipticE(sqrt(#1))", "elliptic_ec"]),
    ("hyper", ["HypergeometricPFQ", "hypergeom", "hypergeometric"]),
];

const LAMBERT_BRANCH: [&str; 3] = ["ProductLog[#2, #1]", "LambertW(#2, #1)", "generalized_lambert_w(#2, #1)"];

/// SymPy numbers the roots of a polynomial in an order of its own, so the root is chosen by its value.
const SYMPY_ROOT: &str = "sorted(Poly(#1, #2).all_roots(), key=Lambda(#2, re(#2 - @3)**2 + im(#2 - @3)**2))[0]";

/// Maxima takes arg(1/z) to be -arg(z), and arg(y*z) to be arg(y) + arg(z). Its atan2 is right off the negative axis.
const MAXIMA_ARGUMENT: &str =
    "(if realpart(#1) < 0 and equal(imagpart(#1), 0) then %pi else atan2(imagpart(#1), realpart(#1)))";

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

/// The name or template of a function that the system has.
fn known(name: &'static str, count: usize, dialect: Dialect) -> Option<&'static str> {
    let row = FUNCTIONS.iter().find(|row| row.0 == name);
    match (name, column(dialect)) {
        ("abs", None) => Some("Abs"),
        ("O", _) => Some("O"),
        (_, None) => row.map(|row| row.0),
        ("LambertW", Some(column)) if count == 2 => Some(LAMBERT_BRANCH[column]),
        (_, Some(column)) => row.map(|row| row.1[column]).filter(|spelling| !spelling.is_empty()),
    }
}

/// Another spelling, for a call that Maxima would rewrite by a rule that fails on the cut, whatever its settings.
fn kept_by_maxima(name: &str, operand: &Expr) -> Option<&'static str> {
    let is_variable = !operand.symbols().is_empty();
    match (name, operand.kind()) {
        // It takes log(1/z) to be -log(z), and values for the symbols may leave a reciprocal. Its plog is principal.
        ("log", Kind::Product(_) | Kind::Power(..)) if is_variable => {
            let is_reciprocal = |part: &Expr| match part.kind() {
                Kind::Power(_, exponent) => exponent.as_number().is_none_or(|number| number.sign().is_lt()),
                _ => false,
            };
            (is_reciprocal(operand) || operand.kind().children().any(is_reciprocal)).then_some("plog")
        }
        ("arg", Kind::Symbol(_)) => None,
        ("arg", Kind::Power(base, exponent)) if base.as_symbol().is_some() && exponent.as_integer() > Some(0) => None,
        ("arg", _) => Some(MAXIMA_ARGUMENT),
        _ => None,
    }
}

impl Printer {
    pub(super) fn foreign_function(&mut self, function: &Function, arguments: &[Expr]) {
        let dialect = self.dialect;
        if function.derivative_order() > 0 {
            return self.derivative(function, arguments);
        }
        if let ("rootof", [polynomial, variable, near]) = (function.name(), arguments) {
            let in_terms_of = |name| polynomial.replace(&mut |part| (part == variable).then(|| verbatim(name)));
            return match dialect {
                Dialect::Sympy => self.template(SYMPY_ROOT, arguments),
                Dialect::Mathematica => self.template("Root[{#1 &, N[#2]}]", &[in_terms_of("#"), near.clone()]),
                Dialect::Maple => self.call("RootOf", &[in_terms_of("_Z"), near.clone()]),
                _ => self.call("rootof", arguments),
            };
        }
        if let ("O", [bound, place], Dialect::Sympy) = (function.name(), arguments, dialect)
            && let [variable, point] = place.items()
        {
            return self.template("O(#1, (#2, #3))", &[bound.clone(), variable.clone(), point.clone()]);
        }
        let entry = function.entry();
        let spelling = entry.and_then(|entry| match (dialect, arguments) {
            (Dialect::Maxima, [operand]) if let Some(kept) = kept_by_maxima(entry.name, operand) => Some(kept),
            _ => known(entry.name, arguments.len(), dialect),
        });
        match (spelling, entry) {
            (Some(template), _) if template.contains(['#', '@']) => self.template(template, arguments),
            (Some(name), _) => self.call(name, arguments),
            (None, Some(entry @ Entry { definition: Some(definition), .. })) => {
                self.write(&entry.instance(definition, arguments), Binding::Atom);
            }
            (None, _) => self.call(&names::function(function.name(), dialect), arguments),
        }
    }

    fn template(&mut self, mut template: &str, arguments: &[Expr]) {
        while let Some(at) = template.find(['#', '@']) {
            self.put(&template[..at]);
            let [mark, digit] = [at, at + 1].map(|index| template.as_bytes()[index]);
            let needed = if mark == b'@' { Binding::Atom } else { Binding::Or };
            self.write(&arguments[usize::from(digit - b'1')], needed);
            template = &template[at + 2..];
        }
        self.put(template);
    }

    /// A derivative in the last argument, at that argument.
    fn derivative(&mut self, function: &Function, arguments: &[Expr]) {
        let Some((point, others)) = arguments.split_last() else { return };
        let dummy = verbatim(if self.dialect == Dialect::Mathematica { "\\[FormalU]" } else { "_u" });
        let plain = Expr::call(function.name(), [others, std::slice::from_ref(&dummy)].concat());
        let template = match self.dialect {
            Dialect::Mathematica => "(D[#1, {#2, #3}] /. #2 -> #4)",
            Dialect::Maple => "eval(diff(#1, #2$#3), #2 = #4)",
            Dialect::Maxima => "at(diff(#1, #2, #3), #2 = #4)",
            _ => "Subs(Derivative(#1, (#2, #3)), #2, #4)",
        };
        self.template(template, &[plain, dummy, (function.derivative_order() as i64).into(), point.clone()]);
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
