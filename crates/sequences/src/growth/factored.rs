//! Functions whose singular points are the roots of polynomials in them: rational ones, and those with parameters.
//!
//! Near 0, the logarithm of a rational function R is log R(0) plus that of each factor 1 - x/p. The cut of such a factor is
//! the ray that leads outward from p, so the function in that form is on the right sheet on the way to each point.

use branchwise_expr::{Comparator, Expr, Kind};
use branchwise_functions::prelude::*;
use branchwise_functions::{Method, Primitive, Singularities};
use branchwise_kernel::{Error, Result};
use branchwise_scalar::Scalar;
use itertools::Itertools;

use super::circles::{Beyond, Germ, Point, Source};
use super::estimate::Wave;
use super::local::near;
use super::roots::{place_of, roots, take_nearest};
use crate::generating::Generating;
use crate::polynomial::{Polynomial, divide};

pub struct Factored<'a> {
    generating: &'a Generating,
    function: Expr,
    /// Those that have not been given yet.
    points: Vec<Scalar>,
}

impl<'a> Factored<'a> {
    pub fn of(generating: &'a Generating) -> Result<Option<Self>> {
        let mut found = Self { generating, function: generating.function.clone(), points: Vec::new() };
        match generating.fraction()? {
            Some([_, denominator]) => match found.roots_of(&denominator) {
                Err(error) if error.is_fatal() || generating.has_parameters() => return Err(error),
                outcome => return Ok(outcome.is_ok().then_some(found)),
            },
            None if generating.has_parameters() => found.function = found.rewritten(&generating.function)?,
            None => return Ok(None),
        }
        Ok(Some(found))
    }

    /// The roots other than 0, which are noted as points.
    fn roots_of(&mut self, polynomial: &Polynomial) -> Result<Vec<(Scalar, usize)>> {
        let polynomial = polynomial.section(polynomial.valuation().unwrap_or(0), 1);
        let (found, earlier) = (roots(&polynomial)?, self.points.len());
        for (root, _) in &found {
            if place_of(root, &self.points[..earlier])?.is_none() {
                self.points.push(root.clone());
            }
        }
        let ends = [polynomial.leading(), polynomial.coefficient(0)];
        let factors = ends.iter().flat_map(Scalar::vanishing_factors).filter(|it| !it.is_constant());
        let may_vanish = |it: &Scalar| !matches!(it.sign(), Ok(Some(sign)) if sign.is_ne());
        self.generating
            .require(factors.filter(may_vanish).map(|it| it.to_expr().compare(Comparator::NotEqual, &0.into())));
        Ok(found)
    }

    fn fraction(&self, operand: &Expr) -> Result<[Polynomial; 2]> {
        self.generating.beside(operand.clone()).fraction()?.ok_or_else(|| unknown_points(operand))
    }

    /// A rational function as a product of these powers, of which only the first is constant.
    fn factors(&mut self, operand: &Expr) -> Result<Vec<(Expr, Expr)>> {
        let [above, below] = self.fraction(operand)?;
        let value = divide(&above.coefficient(0), &below.coefficient(0)).ok();
        let value = value.filter(|it| it.sign() == Ok(Some(std::cmp::Ordering::Greater))).ok_or_else(|| {
            Error::undecided(format!("{} is not shown to be positive at 0", operand.brief()))
                .with_help("give bounds on the parameters with assume(...), or values")
        })?;
        let mut found = vec![(value.to_expr(), 1.into())];
        for (polynomial, sign) in [(above, 1), (below, -1)] {
            for (root, count) in self.roots_of(&polynomial)? {
                let factor = Expr::from(1) - self.generating.symbol() * root.inverse()?.to_expr();
                found.push((factor, (sign * count as i64).into()));
            }
        }
        Ok(found)
    }

    fn rewritten(&mut self, expr: &Expr) -> Result<Expr> {
        let variable = self.generating.variable.clone();
        match expr.kind() {
            _ if !expr.has_symbol(&variable) || expr.as_symbol().is_some() => return Ok(expr.clone()),
            Kind::Sum(_) | Kind::Product(_) => {}
            Kind::Power(_, exponent) if exponent.as_integer().is_some_and(|it| it >= 0) => {}
            Kind::Power(base, exponent) if exponent.as_integer().is_some() => {
                return match base.kind() {
                    Kind::Product(factors) => factors
                        .iter()
                        .map(|it| self.rewritten(&it.pow(exponent)))
                        .try_collect::<_, Vec<_>, _>()
                        .map(Expr::product),
                    Kind::Power(inner, own) => self.rewritten(&inner.pow(&(own * exponent))),
                    _ if let Some([inner]) = base.arguments_of(Primitive::Exp) => {
                        self.rewritten(&(inner * exponent).apply("exp"))
                    }
                    _ => {
                        let [above, below] = self.fraction(base)?;
                        self.roots_of(&(above * below)).map(|_| expr.clone())
                    }
                };
            }
            Kind::Power(base, _) if !base.has_symbol(&variable) => {}
            Kind::Power(base, exponent) => {
                let exponent = self.rewritten(exponent)?;
                return Ok(Expr::product(
                    self.factors(base)?.into_iter().map(|(factor, count)| factor.pow(&(count * &exponent))),
                ));
            }
            Kind::Call(function, arguments) if let Some(entry) = function.entry() => {
                let is_entire = entry.cuts_for(arguments).is_empty()
                    && matches!(entry.singularities.map(|kind| kind(arguments)), Some(Singularities::EndsOfCuts))
                    && arguments.iter().rev().skip(1).all(|order| !order.has_symbol(&variable));
                match (&entry.method, entry.definition) {
                    (Method::Primitive(Primitive::Log), _) => {
                        let factors = self.factors(&arguments[0])?;
                        return Ok(Expr::sum(factors.into_iter().map(|(factor, count)| count * factor.apply("log"))));
                    }
                    (
                        Method::Primitive(
                            Primitive::Exp | Primitive::Sin | Primitive::Cos | Primitive::Sinh | Primitive::Cosh,
                        ),
                        _,
                    ) => {}
                    _ if is_entire => {}
                    (Method::Defined, Some(definition)) => {
                        return self.rewritten(&entry.instance(definition, arguments));
                    }
                    _ => return Err(unknown_points(expr)),
                }
            }
            _ => return Err(unknown_points(expr)),
        }
        Ok(expr.with_children(expr.kind().children().map(|child| self.rewritten(child)).try_collect()?))
    }
}

fn unknown_points(part: &Expr) -> Error {
    let message =
        format!("with parameters, the singular points that {} brings are not known", crate::generating::shown(part));
    Error::unsupported(message).with_help("give each parameter a value, as in subs(f, a=2)")
}

impl Source for Factored<'_> {
    fn next(&mut self) -> Result<Beyond> {
        let Some((base, circle)) = take_nearest(&mut self.points)? else { return Ok(Beyond::Nothing) };
        let point = |[point, unit]: [Scalar; 2]| Point {
            wave: Wave::at(point.clone(), unit),
            germ: Germ::Closed(near(&self.function, &self.generating.variable, &point.to_expr())),
        };
        Ok(Beyond::Circle(base, circle.into_iter().map(point).collect()))
    }
}
