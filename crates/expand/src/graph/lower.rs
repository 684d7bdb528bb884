//! An expression to its graph.

use branchwise_expr::{Constant, Expr, Kind as Text};
use branchwise_functions::Primitive;
use branchwise_functions::prelude::*;
use branchwise_kernel::{Error, Result, budget};
use branchwise_scalar::Reader;
use foldhash::{HashMap, HashMapExt};

use super::{Kind, Node};
use crate::answer::{Recipe, Stored};

pub(crate) struct Lowering<'a> {
    /// It reads the constants, and keeps their divisors.
    reader: &'a mut Reader,
    variables: &'a [Expr],
    is_written_by_user: bool,
    /// Nothing, for an expression that does not vary and has not been read.
    done: HashMap<Expr, Option<Node>>,
}

impl<'a> Lowering<'a> {
    /// The graph of a function of these variables.
    pub fn function(reader: &'a mut Reader, variables: &'a [Expr], function: &Expr) -> Result<Node> {
        Self { reader, variables, is_written_by_user: true, done: HashMap::new() }.lower(function)
    }

    /// The graph of a formula of the table, with nodes in place of some of its symbols.
    pub fn formula(
        reader: &'a mut Reader,
        formula: &Expr,
        bindings: impl IntoIterator<Item = (Expr, Node)>,
    ) -> Result<Node> {
        Self::bound(reader, bindings).lower(formula)
    }

    /// The same for several formulas, whose common parts are lowered once.
    pub fn formulas(
        reader: &'a mut Reader,
        formulas: &[Expr],
        bindings: impl IntoIterator<Item = (Expr, Node)>,
    ) -> Result<Vec<Node>> {
        Self::bound(reader, bindings).all(formulas)
    }

    fn bound(reader: &'a mut Reader, bindings: impl IntoIterator<Item = (Expr, Node)>) -> Self {
        let done = bindings.into_iter().map(|(symbol, node)| (symbol, Some(node))).collect();
        Self { reader, variables: &[], is_written_by_user: false, done }
    }

    fn lower(&mut self, expr: &Expr) -> Result<Node> {
        if let Some(node) = self.varying(expr)? {
            return Ok(node);
        }
        let kind = match expr.kind() {
            Text::List(items) => Ok(Kind::List(self.all(items)?)),
            Text::Relation(..) | Text::And(_) | Text::Or(_) => self.reader.holds(expr).and_then(|truth| {
                let unknown = || Error::undecided(format!("cannot decide whether {}", expr.brief()));
                truth.map(Kind::Truth).ok_or_else(|| unknown().with_help("assume(...) may settle it"))
            }),
            _ => self.reader.read(expr).map(Kind::Constant),
        };
        let kind = kind.or_else(|error| if error.is_fatal() { Err(error) } else { Ok(Kind::Refused(error)) })?;
        Ok(Node::from_text(kind, Some(expr.clone()), self.is_written_by_user))
    }

    fn all(&mut self, exprs: &[Expr]) -> Result<Vec<Node>> {
        exprs.iter().map(|expr| self.lower(expr)).collect()
    }

    /// The node, if the expression varies.
    fn varying(&mut self, expr: &Expr) -> Result<Option<Node>> {
        if expr.as_number().is_some() {
            return Ok(None);
        }
        if let Some(known) = self.done.get(expr) {
            return Ok(known.clone());
        }
        budget::poll()?;
        let node = self.operation(expr)?.map(|kind| match (self.is_written_by_user, kind) {
            (false, Kind::Sum(terms)) => Node::sum(terms),
            (false, Kind::Product(factors)) => Node::product(factors),
            (is_users, kind) => Node::from_text(kind, is_users.then(|| expr.clone()), is_users),
        });
        self.done.insert(expr.clone(), node.clone());
        Ok(node)
    }

    fn place_of(&self, variable: Option<&Expr>) -> Result<usize> {
        let Some(variable) = variable else { return Ok(0) };
        let place = self.variables.iter().position(|known| known == variable);
        place.ok_or_else(|| Error::invalid(format!("{variable} is not a variable of this series")))
    }

    fn operation(&mut self, expr: &Expr) -> Result<Option<Kind>> {
        if let Some(stored) = Stored::of(expr) {
            return Ok(Some(Kind::Known(stored)));
        }
        if let Some(recipe) = Recipe::of(expr) {
            return Ok(Some(Kind::Truncated(self.lower(recipe.function)?, expr.clone())));
        }
        match expr.as_primitive() {
            Some((Primitive::Remainder, [size, ..])) => return Ok(Some(Kind::Unknown(self.lower(size)?))),
            Some((Primitive::Solution, [.., formula])) => return Ok(Some(Kind::Sum(vec![self.lower(formula)?]))),
            Some((Primitive::Branch, _)) => return Ok(Some(Kind::Branch(expr.clone()))),
            Some((Primitive::Inverse, [series, ray, arc])) => {
                return Ok(Some(Kind::Inverse(series.clone(), ray.clone(), arc.clone())));
            }
            _ => {}
        }
        let mut varies = self.variables.contains(expr);
        for child in expr.kind().children() {
            varies |= self.varying(child)?.is_some();
        }
        if !varies {
            return Ok(None);
        }
        Ok(Some(match (expr.kind(), expr.as_primitive()) {
            (Text::Symbol(_), _) => Kind::Variable(self.place_of(Some(expr))?),
            (Text::Sum(terms), _) => Kind::Sum(self.all(terms)?),
            (Text::Product(factors), _) => Kind::Product(self.all(factors)?),
            (Text::Power(base, exponent), _) if *base == Constant::E.into() => {
                Kind::Call(Primitive::Exp.function(), vec![self.lower(exponent)?])
            }
            (Text::Power(base, exponent), _) => Kind::Power(self.lower(base)?, self.lower(exponent)?),
            (_, Some((Primitive::Continued, [inner]))) => Kind::Continued(self.lower(inner)?),
            (_, Some((Primitive::Derivative, [inner, rest @ ..]))) => {
                Kind::Derivative(self.lower(inner)?, self.place_of(rest.first())?)
            }
            (_, Some((Primitive::Integral, [inner, rest @ ..]))) => {
                // On the negative axis log(-z) is the natural primitive of 1/z, unless the series came from all directions.
                let is_all_round = |part: &Expr| {
                    Recipe::point_of(part).is_some_and(|point| *point == Constant::ComplexInfinity.into())
                };
                Kind::Integral(
                    self.lower(inner)?,
                    self.place_of(rest.first())?,
                    !inner.subexpressions().any(is_all_round),
                )
            }
            (Text::Call(function, arguments), _) => Kind::Call(function.clone(), self.all(arguments)?),
            (Text::List(items), _) => Kind::List(self.all(items)?),
            (Text::Relation(comparator, left, right), _) => Kind::Relation(*comparator, self.lower(&(left - right))?),
            (Text::And(operands), _) => Kind::Junction(true, self.all(operands)?),
            (Text::Or(operands), _) => Kind::Junction(false, self.all(operands)?),
            (Text::Piecewise(pieces), _) => {
                let piece = |piece: &(Expr, Expr)| Ok((self.lower(&piece.0)?, self.lower(&piece.1)?));
                Kind::Piecewise(pieces.iter().map(piece).collect::<Result<_>>()?)
            }
            _ => Kind::Refused(Error::invalid(format!("{} is not a function that has a series", expr.brief()))),
        }))
    }
}
