//! Calls, by the table of functions: at singular points, at infinity, and on cuts.

use branchwise_expr::{Expr, Function, Kind as Text};
use branchwise_functions::prelude::*;
use branchwise_functions::{Cut, Entry, Method, Primitive, Sector, Site, formula};
use branchwise_kernel::{Error, Rational, Result, attempt};
use branchwise_scalar::{Exponent, Reader, Scalar, Traits};

use super::{exponential, joint, nonanalytic, power, regular, trigonometric};
use crate::answer::{Summand, Value};
use crate::cuts::{Bearings, crosses, require_sector, sign_of_bearing, stokes_side};
use crate::engine::{Context, Driver, Step, formula_at, instance, is_placeholder, require_fixed};
use crate::graph::{Kind, Node};
use crate::scale::{head, outgrows_powers, poles, require_steady};
use crate::{fast, solve};

/// A call, with its fixed arguments in normal form.
pub(crate) struct Call<'a> {
    pub function: &'a Function,
    pub arguments: Vec<Node>,
    pub operand: &'a Node,
}

impl Call<'_> {
    /// The arguments before the operand, as the table takes them.
    pub fn orders(&self) -> Vec<Expr> {
        self.arguments[..self.arguments.len() - 1].iter().map(|order| order.written().clone()).collect()
    }

    /// The call in simpler functions, if this limit of its operand is a singular point or infinity.
    pub fn identity_at(&self, cx: &mut Context, point: Option<&Scalar>) -> Step<Option<Node>> {
        match self
            .identity(cx, |entry, reader, arguments| entry.identity_at(&mut Limit { point, reader }, arguments))?
        {
            Some(_) if self.function.derivative_order() > 0 => {
                let error =
                    Error::unsupported(format!("a derivative of {} cannot be expanded here", self.function.name()));
                Err(error.with_help("differentiate its series instead").into())
            }
            found => Ok(found),
        }
    }

    /// The same, where its operand is unbounded and keeps to the function's sector.
    pub fn at_infinity(&self, cx: &mut Context) -> Step<Node> {
        let message = || format!("no series of {} is known where its argument is unbounded", self.name());
        Ok(self.identity_at(cx, None)?.ok_or_else(|| Error::unsupported(message()))?)
    }

    fn continued(&self) -> Node {
        Node::new(Kind::Call(self.function.clone(), self.arguments.clone())).continued()
    }

    /// What the function gains over its continuation, where the operand has crossed a cut at this point.
    pub fn jump(&self, cx: &mut Context, point: &Scalar, cut: &Cut) -> Result<Node> {
        formula_at(&mut cx.reader, &[&[self.continued()], &self.arguments[..]].concat(), |at| {
            let (orders, last) = (&at[1..at.len() - 1], &at[at.len() - 1]);
            let mut bindings = vec![("F", at[0].clone()), ("u", last.clone()), ("p", point.to_expr())];
            bindings.extend(["m", "n"].into_iter().zip(orders.iter().cloned()));
            Ok(formula(cut.across).substitute(&bindings) - &at[0])
        })
    }

    /// The function, for a message.
    pub fn name(&self) -> &str {
        self.function.name().trim_start_matches('_')
    }

    pub fn sector(&self) -> Option<&'static Sector> {
        self.function.entry()?.sector.as_ref()
    }

    /// As `identity`, for a formula that is always there.
    pub fn formula(&self, cx: &mut Context, build: impl FnOnce(&mut Reader, &[Expr]) -> Result<Expr>) -> Result<Node> {
        let real_branch = cx.problem.request.real_branch;
        let found = instance(&mut cx.reader, &self.arguments, |reader, arguments| {
            build(reader, arguments).map(|formula| Some(if real_branch { principal(&formula) } else { formula }))
        });
        found?.ok_or_else(|| Error::invalid("a formula is missing"))
    }

    /// An identity from the table. Its powers are principal ones, also where the user's odd roots are real.
    pub fn identity(
        &self,
        cx: &mut Context,
        find: impl FnOnce(&'static Entry, &mut Reader, &[Expr]) -> Result<Option<Expr>>,
    ) -> Result<Option<Node>> {
        let (Some(entry), real_branch) = (self.function.entry(), cx.problem.request.real_branch) else {
            return Ok(None);
        };
        instance(&mut cx.reader, &self.arguments, |reader, arguments| {
            Ok(find(entry, reader, arguments)?
                .map(|identity| if real_branch { principal(&identity) } else { identity }))
        })
    }
}

/// The formula with each power of the operand taken of a square root, which is never negative.
fn principal(formula: &Expr) -> Expr {
    formula.replace(&mut |part| match part.kind() {
        _ if part.is_call_of(Primitive::Continued) => Some(part.clone()),
        Text::Power(base, exponent) if exponent.as_integer().is_none() && is_placeholder(base) => {
            Some(principal(base).pow(&Rational::ratio(1, 2).into()).pow(&(exponent * Expr::from(2))))
        }
        _ => None,
    })
}

/// What a call comes to, whatever its operand does.
pub(crate) enum Route<'a> {
    Primitive(&'static Entry, Primitive, &'a Node),
    /// The same function in other terms.
    Other(Node),
    /// Only the last argument varies.
    Call(Call<'a>),
    /// An earlier one does.
    Joint(Call<'a>),
}

pub(super) fn call(
    cx: &mut Context,
    function: &Function,
    arguments: &[Node],
    order: Exponent,
    corrected: bool,
) -> Step<Value> {
    if function.entry().is_some_and(|entry| matches!(entry.method, Method::FussCatalan(_)))
        && let Some(series) = solve::fuss_catalan(cx, arguments, order)?
    {
        return Ok(series.into());
    }
    let value = match route(cx, function, arguments)? {
        Route::Primitive(entry, kind, operand) => return primitive(cx, entry, kind, operand, order, corrected),
        Route::Other(other) => return cx.expand(&other, order),
        Route::Joint(call) => return joint::joint(cx, &call, order, corrected),
        Route::Call(call) => in_last_argument(cx, &call, order, corrected)?,
    };
    if function.entry().is_some_and(|entry| entry.inverts.is_some()) && corrected {
        fast::abbreviated(cx, value)
    } else {
        Ok(value)
    }
}

pub(crate) fn route<'a>(cx: &mut Context, function: &'a Function, arguments: &'a [Node]) -> Step<Route<'a>> {
    let Some((operand, orders)) = arguments.split_last() else {
        return Err(Error::invalid("a call needs an argument").into());
    };
    let other = match function.entry().map(|entry| (entry, &entry.method, entry.definition)) {
        Some((entry, Method::Primitive(primitive), _)) => return Ok(Route::Primitive(entry, *primitive, operand)),
        Some((_, Method::Rewrite(rewrite), _)) => {
            let arguments: Vec<_> = arguments.iter().map(|argument| constant_if_so(cx, argument)).collect();
            Some(formula_at(&mut cx.reader, &arguments, rewrite)?)
        }
        Some((entry, Method::Defined, Some(text))) => {
            Some(formula_at(&mut cx.reader, arguments, |at| Ok(entry.instance(text, at)))?)
        }

        _ => None,
    };
    if let Some(other) = other {
        return Ok(Route::Other(other));
    }
    let arguments = arguments.iter().map(normal_order).collect::<Result<_>>()?;
    let call = Call { function, arguments, operand };
    if let Some(other) = call.identity(cx, |entry, _, arguments| entry.recast(arguments))? {
        return Ok(Route::Other(other));
    }
    if matches!(operand.kind(), Kind::List(_)) {
        return Err(Error::invalid(format!("the last argument of {} cannot be a list", function.name())).into());
    }
    Ok(if orders.iter().any(Node::varies) { Route::Joint(call) } else { Route::Call(call) })
}

fn in_last_argument(cx: &mut Context, call: &Call, order: Exponent, corrected: bool) -> Step<Value> {
    let (entry, operand) = (call.function.entry(), call.operand);
    let pole = if outgrows_powers(cx, operand)? {
        Some(1.into())
    } else {
        poles(cx, operand)?.into_iter().next().map(|pole| pole.1)
    };
    if let Some(pole) = pole {
        cx.findings.nonzero.push(pole);
        let identity = at_infinity(cx, call)?;
        return cx.expand(&identity, order);
    }
    let limit = head(cx, operand)?.constant;
    // A power of t is small beside any function of log(t), so that can serve as the point of an inverse function.
    let is_inverse = entry.is_some_and(|entry| entry.inverts.is_some());
    if limit.has(Traits::SLOW) && !is_inverse {
        let identity = at_slow_point(cx, call)?;
        return cx.expand(&identity, order);
    }
    require_fixed(&limit)?;
    let point = if entry.is_some_and(|entry| entry.near.is_some()) { limit.whole_if_so()? } else { limit };
    if point.has(Traits::SLOW) {
        // Such a point must keep away from those at which the function is unbounded.
        for (place, _) in entry.iter().flat_map(|entry| entry.singular).filter(|singular| singular.0 != "zoo") {
            let place = Reader::formula(place, &[])?;
            if attempt(place.apply(call.function.name()))?.is_none() {
                require_steady(cx, &operand.minus(&place), &(&point - place))?;
            }
        }
    } else if let Some(identity) = call.identity_at(cx, Some(&point))? {
        return cx.expand(&identity, order);
    }
    if corrected { across_cuts(cx, call, &point, order) } else { Ok(regular::regular(cx, call, &point, order)?.into()) }
}

/// The continued function, and its jump wherever the operand has crossed a cut.
fn across_cuts(cx: &mut Context, call: &Call, point: &Scalar, order: Exponent) -> Step<Value> {
    let continued = cx.expand(&call.continued(), order)?.0;
    with_jumps(cx, call, point, continued, order)
}

pub(super) fn with_jumps(
    cx: &mut Context,
    call: &Call,
    point: &Scalar,
    mut parts: Vec<Summand>,
    order: Exponent,
) -> Step<Value> {
    let Some(entry) = call.function.entry() else { return Ok(Value::sum(parts)?) };
    for cut in entry.cuts_for(&[&call.orders()[..], &[point.to_expr()]].concat()) {
        let crossed = crosses(cx, call.operand, point, cut)?;
        // Where other values of special functions take over across the cut, two cases may read best.
        if entry.inverts.is_none() && formula(cut.across).has_symbol("u") {
            require_fixed(&crossed)?;
        }
        if !crossed.is_plainly_zero() {
            let jump = call.jump(cx, point, cut)?;
            parts.extend(cx.expand(&jump, order)?.map(|series| series.scale(&crossed)).0);
        }
    }
    Ok(Value::sum(parts)?)
}

/// The argument, or its value if it only seems to vary.
fn constant_if_so(cx: &Context, argument: &Node) -> Node {
    let value = matches!(argument.kind(), Kind::Sum(_)).then(|| cx.problem.reader().read(argument.written()).ok());
    value.flatten().filter(Scalar::is_constant).map_or_else(|| argument.clone(), Node::from)
}

/// An argument, in normal form if it does not vary.
fn normal_order(argument: &Node) -> Result<Node> {
    match argument.kind() {
        _ if argument.varies() => Ok(argument.clone()),
        Kind::List(items) => Ok(Node::new(Kind::List(items.iter().map(normal_order).collect::<Result<_>>()?))),
        _ => Ok(argument.constant()?.whole_if_so()?.into()),
    }
}

/// The call in simpler functions, where its operand goes as a function of log(t).
fn at_slow_point(cx: &mut Context, call: &Call) -> Step<Node> {
    let (name, entry) = (call.function.name(), call.function.entry());
    let defined = |_: &mut Reader, arguments: &[Expr]| {
        Ok(entry.and_then(|entry| Some(entry.instance(entry.definition?, arguments))))
    };
    let message = || match entry.is_some_and(|entry| entry.expands.is_empty()) {
        true => solve::ENDLESS.to_owned(),
        false => format!("no series of {name} is known where its argument goes as a function of a logarithm"),
    };
    Ok(instance(&mut cx.reader, &call.arguments, defined)?.ok_or_else(|| Error::unsupported(message()))?)
}

/// The call in simpler functions, where its operand outgrows a power of t.
fn at_infinity(cx: &mut Context, call: &Call) -> Step<Node> {
    let name = call.function.name();
    cx.findings.is_asymptotic = true;
    if let Some(sector) = call.sector() {
        require_sector(cx, name, call.operand, sector)?;
    }
    call.at_infinity(cx)
}

/// The limit of an operand, for an entry of the table to question.
pub(super) struct Limit<'a> {
    pub point: Option<&'a Scalar>,
    pub reader: &'a mut Reader,
}

impl Site for Limit<'_> {
    fn point(&self) -> Option<Expr> {
        self.point.map(Scalar::to_expr)
    }

    fn normal(&mut self, value: &Expr) -> Result<Expr> {
        Ok(self.reader.read(value)?.whole_if_so()?.to_expr())
    }

    fn is_zero(&mut self, value: &Expr) -> Result<bool> {
        let value = self.reader.read(value)?;
        let is_zero = value.is_zero()?;
        self.reader.nonzero.extend((!is_zero).then_some(value));
        Ok(is_zero)
    }
}

fn primitive(
    cx: &mut Context,
    entry: &'static Entry,
    primitive: Primitive,
    operand: &Node,
    order: Exponent,
    corrected: bool,
) -> Step<Value> {
    use Primitive::*;
    let constant = match primitive {
        Exp => return exponential::exp(cx, operand, order),
        Log => {
            let value = power::log(cx, operand, order, corrected)?;
            return fast::abbreviated(cx, value);
        }
        Sin | Cos | Tan | Sinh | Cosh | Tanh => {
            return trigonometric::trigonometric(cx, entry, primitive, operand, order);
        }
        Abs | Sign | Floor | Re | Im | Arg | Conjugate => {
            return Ok(nonanalytic::on_one_ray(cx, primitive, operand, order)?.into());
        }
        Omega => return Ok(solve::omega(cx, operand, order)?.into()),
        Side => sign_of_bearing(cx, operand, Bearings::POSITIVE_ANGLE)?,
        Upper => sign_of_bearing(cx, operand, Bearings::BELOW.complement())?,
        Negative => (sign_of_bearing(cx, operand, Bearings::NEGATIVE)? + Scalar::from(1)).half(),
        Stokes | StokesRight => stokes_side(cx, operand, primitive == StokesRight)?,
        // Each later term of Dirichlet's series is smaller than the first by more than every power.
        Dirichlet => {
            let first = |at: &[Expr]| Ok(entry.instance("2^(-u)*_formal([0], [], 1/u)", at));
            let first = formula_at(&mut cx.reader, std::slice::from_ref(operand), first)?;
            return cx.expand(&first, order);
        }
        Forgotten
        | Remainder
        | Primitive::Series
        | Multivariate
        | Derivative
        | Integral
        | Inverse
        | Continued
        | Solution
        | Branch => {
            return Err(misplaced(entry).into());
        }
    };
    Ok(branchwise_series::Series::from(constant).into())
}

/// The error for a mark that is no function of its arguments.
pub(crate) fn misplaced(entry: &Entry) -> Error {
    match entry.primitive() {
        Some(Primitive::Forgotten) => {
            Error::unsupported("this series came from too many operations to be expanded again")
        }
        _ => Error::invalid(format!("{} cannot take these arguments", entry.name)),
    }
}
