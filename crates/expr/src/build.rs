//! Constructors. They fold rational arithmetic and empty operations, and nothing else.

use branchwise_kernel::{Integer, Rational, forward_operator};
use itertools::chain;

use crate::{Comparator, Constant, Expr, Kind};

impl From<Rational> for Expr {
    fn from(value: Rational) -> Self {
        Expr::new(Kind::Number(value))
    }
}

impl From<i64> for Expr {
    fn from(value: i64) -> Self {
        Rational::from(value).into()
    }
}

impl From<Constant> for Expr {
    fn from(constant: Constant) -> Self {
        Expr::new(Kind::Constant(constant))
    }
}

impl Expr {
    /// A name that starts with `\0` is the program's own: no user can write one, and it is printed without the mark.
    pub fn symbol(name: &str) -> Expr {
        Expr::new(Kind::Symbol(name.into()))
    }

    pub fn list(items: Vec<Expr>) -> Expr {
        Expr::new(Kind::List(items))
    }

    /// The sum, in the order given; all its numbers are added where the first one stood.
    pub fn sum(terms: impl IntoIterator<Item = Expr>) -> Expr {
        let (mut rest, mut number, mut place) = (Vec::new(), Rational::default(), None);
        for term in terms {
            let parts = if let Kind::Sum(parts) = term.kind() { parts } else { std::slice::from_ref(&term) };
            for part in parts {
                match part.as_number() {
                    Some(value) => (number, place) = (number + value, place.or(Some(rest.len()))),
                    None => rest.push(part.clone()),
                }
            }
        }
        if !number.is_zero() || rest.is_empty() {
            rest.insert(place.unwrap_or(0), number.into());
        }
        if rest.len() == 1 { rest.remove(0) } else { Expr::new(Kind::Sum(rest)) }
    }

    /// The product, with its numbers multiplied and put first. A zero stays, since 0/0 is not 0.
    pub fn product(factors: impl IntoIterator<Item = Expr>) -> Expr {
        let (mut rest, mut number) = (Vec::new(), Rational::from(1));
        for factor in factors {
            let parts = if let Kind::Product(parts) = factor.outline() { parts } else { std::slice::from_ref(&factor) };
            for part in parts {
                match part.as_number() {
                    Some(value) => number = number * value,
                    None => rest.push(part.clone()),
                }
            }
        }
        if !number.is_one() || rest.is_empty() {
            rest.insert(0, number.into());
        }
        if rest.len() == 1 { rest.remove(0) } else { Expr::new(Kind::Product(rest)) }
    }

    /// `numerator/denominator`, printed as one fraction: `sqrt(3)/6`, not `1/6*sqrt(3)`.
    pub fn fraction(numerator: Expr, denominator: Expr) -> Expr {
        if denominator.as_integer() == Some(1) {
            return numerator;
        }
        let mut factors = if let Kind::Product(parts) = numerator.kind() { parts.clone() } else { vec![numerator] };
        factors.push(Expr::new(Kind::Power(denominator, (-1).into())));
        Expr::new(Kind::Product(factors))
    }

    /// The numerator and denominator of a rational function of the parts that vary and are no sums, products or whole powers.
    pub fn over_common_denominator(&self, varies: &dyn Fn(&Expr) -> bool) -> (Expr, Expr) {
        let parts = || self.kind().children().map(|part| part.over_common_denominator(varies));
        match self.kind() {
            Kind::Sum(_) if varies(self) => {
                parts().fold((0.into(), 1.into()), |(a, b): (Expr, Expr), (c, d)| match () {
                    _ if b == d => (a + c, b),
                    _ if a.as_integer() == Some(0) => (c, d),
                    _ => (a * &d + c * &b, b * d),
                })
            }
            Kind::Product(_) if varies(self) => {
                parts().fold((1.into(), 1.into()), |(a, b): (Expr, Expr), (c, d)| (a * c, b * d))
            }
            Kind::Power(base, exponent)
                if varies(base)
                    && let Some(count) = exponent.as_integer() =>
            {
                let (above, below) = base.over_common_denominator(varies);
                if count < 0 {
                    (below.powi(-count), above.powi(-count))
                } else {
                    (above.powi(count), below.powi(count))
                }
            }
            _ => (self.clone(), 1.into()),
        }
    }

    /// A number times the factors above, over those below, as one fraction.
    pub fn over_one_bar(number: &Rational, above: Vec<Expr>, below: Vec<Expr>) -> Expr {
        if above.is_empty() && below.is_empty() {
            return number.clone().into();
        }
        let side = |whole: &Integer, factors| Expr::product(chain([Rational::from(whole.clone()).into()], factors));
        Expr::fraction(side(number.numerator(), above), side(number.denominator(), below))
    }

    pub fn pow(&self, exponent: &Expr) -> Expr {
        match (self.as_number(), exponent.as_integer()) {
            (_, Some(1)) => return self.clone(),
            // A power that is undefined or too large stays, for whoever evaluates it to refuse.
            (Some(base), Some(whole)) => {
                if let Ok(value) = base.pow(whole) {
                    return value.into();
                }
            }
            _ => {}
        }
        Expr::new(Kind::Power(self.clone(), exponent.clone()))
    }

    pub fn powi(&self, exponent: i64) -> Expr {
        self.pow(&exponent.into())
    }

    pub fn compare(&self, comparator: Comparator, other: &Expr) -> Expr {
        Expr::new(Kind::Relation(comparator, self.clone(), other.clone()))
    }

    pub fn truth(value: bool) -> Expr {
        Expr::new(if value { Kind::And(Vec::new()) } else { Kind::Or(Vec::new()) })
    }

    pub fn and(operands: impl IntoIterator<Item = Expr>) -> Expr {
        Self::connect(operands, true)
    }

    pub fn or(operands: impl IntoIterator<Item = Expr>) -> Expr {
        Self::connect(operands, false)
    }

    fn connect(operands: impl IntoIterator<Item = Expr>, all: bool) -> Expr {
        let mut flat: Vec<Expr> = Vec::new();
        for operand in operands {
            match (operand.kind(), all) {
                (Kind::And(parts), true) | (Kind::Or(parts), false) => flat.extend_from_slice(parts),
                (Kind::And(parts) | Kind::Or(parts), _) if parts.is_empty() => return operand,
                _ => flat.push(operand),
            }
        }
        let mut flat: Vec<_> = itertools::Itertools::unique(flat.into_iter()).collect();
        if flat.len() == 1 { flat.remove(0) } else { Expr::new(if all { Kind::And(flat) } else { Kind::Or(flat) }) }
    }

    /// The opposite of a condition.
    pub fn negated(&self) -> Expr {
        use Comparator::*;
        match self.kind() {
            Kind::And(operands) => Expr::or(operands.iter().map(Expr::negated)),
            Kind::Or(operands) => Expr::and(operands.iter().map(Expr::negated)),
            Kind::Relation(comparator, left, right) => {
                let opposite = match comparator {
                    Less => GreaterOrEqual,
                    LessOrEqual => Greater,
                    Greater => LessOrEqual,
                    GreaterOrEqual => Less,
                    Equal => NotEqual,
                    NotEqual => Equal,
                };
                left.compare(opposite, right)
            }
            _ => self.compare(Equal, &0.into()),
        }
    }

    /// The first (value, condition) that holds. The last condition should be true.
    pub fn piecewise(mut pieces: Vec<(Expr, Expr)>) -> Expr {
        if pieces.first().is_some_and(|piece| piece.1.is_true()) {
            return pieces.swap_remove(0).0;
        }
        Expr::new(Kind::Piecewise(pieces))
    }

    /// The negative of an expression that is written with a leading minus sign.
    pub fn without_minus(&self) -> Option<Expr> {
        match self.outline() {
            Kind::Number(value) if value.sign().is_lt() => Some((-value).into()),
            Kind::Decimal(digits) => Some(Expr::new(Kind::Decimal(digits.strip_prefix('-')?.into()))),
            Kind::Product(factors) => {
                let first = factors[0].without_minus()?;
                let first = (first.as_integer() != Some(1)).then_some(first);
                let mut rest: Vec<_> = first.into_iter().chain(factors[1..].iter().cloned()).collect();
                Some(if rest.len() == 1 { rest.remove(0) } else { Expr::new(Kind::Product(rest)) })
            }
            _ => None,
        }
    }
}

impl std::ops::Add for &Expr {
    type Output = Expr;
    fn add(self, other: &Expr) -> Expr {
        Expr::sum([self.clone(), other.clone()])
    }
}

impl std::ops::Sub for &Expr {
    type Output = Expr;
    fn sub(self, other: &Expr) -> Expr {
        Expr::sum([self.clone(), -other])
    }
}

impl std::ops::Mul for &Expr {
    type Output = Expr;
    fn mul(self, other: &Expr) -> Expr {
        Expr::product([self.clone(), other.clone()])
    }
}

impl std::ops::Div for &Expr {
    type Output = Expr;
    fn div(self, other: &Expr) -> Expr {
        Expr::product([self.clone(), other.powi(-1)])
    }
}

impl std::ops::Neg for &Expr {
    type Output = Expr;
    fn neg(self) -> Expr {
        self.without_minus().unwrap_or_else(|| Expr::product([(-1).into(), self.clone()]))
    }
}

impl std::ops::Neg for Expr {
    type Output = Expr;
    fn neg(self) -> Expr {
        -&self
    }
}

forward_operator!(Expr: Add add, Sub sub, Mul mul, Div div);
