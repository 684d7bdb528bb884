//! Expressions, as programs build them and take them apart.

use std::{fmt, ops};

use branchwise_expr::{self as inner, Comparator, Constant, Kind};
use branchwise_functions::prelude::*;
use branchwise_kernel::{Integer, Rational};
use num_bigint::{BigInt, Sign};
use num_complex::Complex;
use num_rational::{BigRational, Rational64};

use crate::worker::with_stack_for;
use crate::{Error, ErrorKind, Result};

/// An exact expression. It is kept as it was built, and two are equal if they were built alike.
///
/// Integers, fractions and complex numbers convert into it, and may stand on either side of an operator.
/// Clones share it.
///
/// ```
/// use branchwise::Expr;
///
/// let z = Expr::symbol("z");
/// let f = (z.pow(2) + z.pow(3)).pow(Expr::ratio(3, 2)) / (1 - z.sin());
/// assert_eq!(f.to_string(), "(z^2 + z^3)^(3/2)/(1 - sin(z))");
/// assert_eq!(f, "(z^2 + z^3)^(3/2)/(1 - sin(z))".parse()?);
/// # Ok::<(), branchwise::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Expr(pub(crate) inner::Expr);

/// The top of an expression.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum View {
    /// An exact number.
    Rational(BigRational),
    /// A rounded real number, as it is printed.
    Decimal(String),
    /// A variable or parameter.
    Symbol(String),
    /// An operation on its operands, by the names that [`Expr::apply`] takes.
    Apply(String, Vec<Expr>),
    /// A function that has only a name, differentiated this many times in its last argument.
    Unspecified(String, usize, Vec<Expr>),
}

const PARTIAL_DERIVATIVE: &str = "partial_derivative";
const ZETA_DERIVATIVE: &str = "zeta_derivative";

const RELATIONS: [(&str, Comparator); 6] = [
    ("Lt", Comparator::Less),
    ("Le", Comparator::LessOrEqual),
    ("Gt", Comparator::Greater),
    ("Ge", Comparator::GreaterOrEqual),
    ("Eq", Comparator::Equal),
    ("Ne", Comparator::NotEqual),
];

macro_rules! constants {
    ($($(#[$doc:meta])* $method:ident $constant:ident),*) => {
        $($(#[$doc])* pub fn $method() -> Self { Self(Constant::$constant.into()) })*
    };
}

macro_rules! functions {
    ($($name:ident)*) => {$(
        #[doc = concat!("The principal value of `", stringify!($name), "` of this expression.")]
        #[must_use]
        pub fn $name(&self) -> Self { Self(self.0.apply(stringify!($name))) }
    )*};
}

impl Expr {
    /// A variable or parameter. Any name will do, even that of a constant; control characters are left out.
    pub fn symbol(name: &str) -> Self {
        Self(inner::Expr::symbol(&name.replace(char::is_control, "")))
    }

    /// A fraction. Division by zero is reported when the expression is used.
    pub fn ratio(numerator: impl Into<BigInt>, denominator: impl Into<BigInt>) -> Self {
        Self::from(numerator.into()) / Self::from(denominator.into())
    }

    constants! {
        /// The imaginary unit.
        i I,
        /// The number π.
        pi Pi,
        /// The real point at infinity, `oo`.
        infinity Infinity,
        /// The point at infinity in all directions, `zoo`.
        complex_infinity ComplexInfinity
    }

    functions!(exp log sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh);

    /// The principal square root.
    #[must_use]
    pub fn sqrt(&self) -> Self {
        self.pow(Self::ratio(1, 2))
    }

    /// The principal power.
    #[must_use]
    pub fn pow(&self, exponent: impl Into<Expr>) -> Self {
        Self(self.0.pow(&exponent.into().0))
    }

    /// Any operation, by SymPy's name for it: a function, a constant (with no operands), `Add`, `Mul`, `Pow`,
    /// `Eq`, `Ne`, `Lt`, `Le`, `Gt`, `Ge`, `And`, `Or`, `List`, or `Piecewise` on lists of a value and a condition.
    /// `zeta_derivative` takes an order and a point, and `partial_derivative` a list of orders and a call of an unspecified
    /// function.
    ///
    /// ```
    /// use branchwise::Expr;
    ///
    /// let positive = Expr::apply("Gt", [Expr::symbol("a"), 0.into()])?;
    /// assert_eq!(positive.to_string(), "a > 0");
    /// assert!(Expr::apply("sin", []).is_err());
    /// # Ok::<(), branchwise::Error>(())
    /// ```
    pub fn apply(name: &str, operands: impl IntoIterator<Item = Expr>) -> Result<Self> {
        let operands: Vec<_> = operands.into_iter().map(|operand| operand.0).collect();
        let relation = RELATIONS.iter().find(|row| row.0 == name);
        let is_known = branchwise_functions::FORMS.contains(&name) || inner::Function::named(name).is_some();
        Ok(Self(match (name, &operands[..], relation, Constant::named(name)) {
            (_, [], _, Some(constant)) => constant.into(),
            (_, [left, right], Some(relation), _) => left.compare(relation.1, right),
            ("Pow", [base, exponent], ..) => base.pow(exponent),
            (ZETA_DERIVATIVE, [order, point], ..)
                if let Some(order) = order.as_integer().and_then(|order| order.try_into().ok())
                    && let Some(zeta) = inner::Function::named("zeta") =>
            {
                zeta.differentiated(order).call(vec![point.clone()]).map_err(Error::from_kernel)?
            }
            (PARTIAL_DERIVATIVE, [orders, call], ..)
                if let Kind::Call(function, arguments) = call.kind()
                    && *function == inner::Function::unspecified(function.name())
                    && let Some(orders) = orders
                        .items()
                        .iter()
                        .map(|it| it.as_integer()?.try_into().ok())
                        .collect::<Option<Vec<_>>>()
                    && orders.len() == arguments.len() =>
            {
                inner::Expr::new(Kind::Call(inner::Function::partial(function.name(), &orders), arguments.clone()))
            }
            ("Add", ..) => inner::Expr::sum(operands),
            ("Mul", ..) => inner::Expr::product(operands),
            ("List", ..) => inner::Expr::list(operands),
            // The engine's own marks, which `view` shows, may hold what no user's call can: nested lists, say.
            _ if name.starts_with('_')
                && let Some(mark) = inner::Function::named(name)
                && mark
                    .entry()
                    .is_some_and(|entry| entry.read_as.is_none() && entry.arity.contains(&operands.len())) =>
            {
                inner::Expr::new(Kind::Call(mark, operands))
            }
            _ if is_known => branchwise_functions::call(name, operands).map_err(Error::from_kernel)?,
            _ => return Err(Error::new(ErrorKind::Unsupported, format!("the function {name} is not known"))),
        }))
    }

    /// A function that has only a name, differentiated `order` times in its last argument.
    pub fn unspecified(name: &str, order: usize, arguments: impl IntoIterator<Item = Expr>) -> Result<Self> {
        let function = inner::Function::unspecified(&name.replace(char::is_control, "")).differentiated(order);
        function.call(arguments.into_iter().map(|argument| argument.0).collect()).map(Self).map_err(Error::from_kernel)
    }

    /// The value, if this is a rational number.
    pub fn to_rational(&self) -> Option<BigRational> {
        self.0.as_number().map(to_big_rational)
    }

    /// Takes the expression apart, for conversion to another system's.
    pub fn view(&self) -> View {
        let operands = || self.0.kind().children().cloned().map(Self).collect();
        let name = match self.0.kind() {
            Kind::Number(value) => return View::Rational(to_big_rational(value)),
            Kind::Decimal(digits) => return View::Decimal(digits.to_string()),
            Kind::Symbol(name) => return View::Symbol(name.to_string()),
            Kind::Held(held, _) => return Self(held.recipe.clone()).view(),
            Kind::Algebraic(number) => return Self(inner::Expr::rootof(number)).view(),
            Kind::Call(function, arguments) if let Some(orders) = function.partial_orders() => {
                let orders = inner::Expr::list(orders.into_iter().map(|order| (order as i64).into()).collect());
                let call =
                    inner::Expr::new(Kind::Call(inner::Function::unspecified(function.name()), arguments.clone()));
                return View::Apply(PARTIAL_DERIVATIVE.into(), vec![Self(orders), Self(call)]);
            }
            Kind::Call(function, _) if function.entry().is_none() && function.name() != "rootof" => {
                return View::Unspecified(function.name().to_owned(), function.derivative_order(), operands());
            }
            // Only zeta has derivatives that no other function gives.
            Kind::Call(function, arguments) if function.derivative_order() > 0 => {
                let operands = vec![function.derivative_order().into(), Self(arguments[0].clone())];
                return View::Apply(ZETA_DERIVATIVE.into(), operands);
            }
            Kind::Piecewise(pieces) => {
                let pair = |piece: &(inner::Expr, inner::Expr)| {
                    Self(inner::Expr::list(vec![piece.0.clone(), piece.1.clone()]))
                };
                return View::Apply("Piecewise".into(), pieces.iter().map(pair).collect());
            }
            Kind::Constant(constant) => constant.name(),
            Kind::Call(function, _) => function.name(),
            Kind::Relation(comparator, ..) => RELATIONS[*comparator as usize].0,
            Kind::Sum(_) => "Add",
            Kind::Product(_) => "Mul",
            Kind::Power(..) => "Pow",
            Kind::List(_) => "List",
            Kind::And(_) => "And",
            Kind::Or(_) => "Or",
        };
        View::Apply(name.to_owned(), operands())
    }
}

pub(crate) fn to_big_rational(value: &Rational) -> BigRational {
    let big = |integer: &Integer| {
        let words = integer.magnitude_words().into_iter().flat_map(|word| [word as u32, (word >> 32) as u32]);
        BigInt::new(if integer.sign().is_lt() { Sign::Minus } else { Sign::Plus }, words.collect())
    };
    BigRational::new_raw(big(value.numerator()), big(value.denominator()))
}

impl From<BigInt> for Expr {
    fn from(value: BigInt) -> Self {
        let (sign, words) = value.to_u64_digits();
        let magnitude = Integer::from_words(&words);
        Self(Rational::from(if sign == Sign::Minus { -magnitude } else { magnitude }).into())
    }
}

impl From<BigRational> for Expr {
    fn from(value: BigRational) -> Self {
        let (numerator, denominator) = value.into_raw();
        Self::ratio(numerator, denominator)
    }
}

impl From<Rational64> for Expr {
    fn from(value: Rational64) -> Self {
        Self::ratio(*value.numer(), *value.denom())
    }
}

impl<T: Into<Expr>> From<Complex<T>> for Expr {
    fn from(value: Complex<T>) -> Self {
        let (re, im): (Expr, Expr) = (value.re.into(), value.im.into());
        if im.0.as_integer() == Some(0) { re } else { re + im * Self::i() }
    }
}

impl From<&Expr> for Expr {
    fn from(expr: &Expr) -> Self {
        expr.clone()
    }
}

macro_rules! integers {
    ($($integer:ty)*) => {$(
        impl From<$integer> for Expr {
            fn from(value: $integer) -> Self { BigInt::from(value).into() }
        }
    )*};
}
integers!(i32 i64 u32 u64 usize);

macro_rules! operators {
    ($($trait:ident $method:ident),*) => {$(
        impl<T: Into<Expr>> ops::$trait<T> for &Expr {
            type Output = Expr;
            fn $method(self, other: T) -> Expr { Expr(ops::$trait::$method(&self.0, &other.into().0)) }
        }
        impl<T: Into<Expr>> ops::$trait<T> for Expr {
            type Output = Expr;
            fn $method(self, other: T) -> Expr { ops::$trait::$method(&self, other) }
        }
        operators!(@left $trait $method: i32 BigInt BigRational);
    )*};
    (@left $trait:ident $method:ident: $($number:ty)*) => {$(
        impl ops::$trait<Expr> for $number {
            type Output = Expr;
            fn $method(self, other: Expr) -> Expr { ops::$trait::$method(Expr::from(self), other) }
        }
        impl ops::$trait<&Expr> for $number {
            type Output = Expr;
            fn $method(self, other: &Expr) -> Expr { ops::$trait::$method(Expr::from(self), other) }
        }
    )*};
}
operators!(Add add, Sub sub, Mul mul, Div div);

impl ops::Neg for &Expr {
    type Output = Expr;
    fn neg(self) -> Expr {
        Expr(-&self.0)
    }
}

impl ops::Neg for Expr {
    type Output = Expr;
    fn neg(self) -> Expr {
        -&self
    }
}

impl std::iter::Sum for Expr {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        Self(inner::Expr::sum(terms.map(|term| term.0)))
    }
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        with_stack_for(self.0.depth(), || self.0.fmt(f))
    }
}

impl fmt::Debug for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
