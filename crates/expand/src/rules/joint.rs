//! Calls in which an argument before the last varies. The table gives an identity or a jet.

use branchwise_expr::{Constant, Expr};
use branchwise_functions::{Jet, Joint, Motion, Site};
use branchwise_kernel::{Error, Result, attempt};
use branchwise_scalar::{Exponent, Reader, Scalar, Traits};
use branchwise_series::Series;
use itertools::Itertools;

use super::call::{Call, Limit, with_jumps};
use crate::answer::Value;
use crate::cuts::require_sector;
use crate::engine::{Context, Driver, Step, is_placeholder, require_fixed};
use crate::graph::{Kind, Node};
use crate::scale::{head, outgrows_powers, poles, small_part};

/// What the table puts for a call.
pub(crate) enum Joined {
    Identity(Node),
    /// With its small quantities.
    Jet(Jet, Vec<Node>),
}

impl Call<'_> {
    /// The arguments that vary, with the items of lists in their place.
    pub fn varying(&self) -> impl Iterator<Item = &Node> {
        self.arguments.iter().flat_map(Node::items).filter(|item| item.varies())
    }

    /// The expansion for these limits of the arguments that vary. An unbounded one has none.
    pub fn jointly(&self, cx: &mut Context, limits: &[Option<Scalar>]) -> Result<Joined> {
        let point =
            if self.operand.varies() { limits[limits.len() - 1].as_ref() } else { Some(self.operand.constant()?) };
        let mut limits = limits.iter().map(|it| it.as_ref().map_or(Constant::ComplexInfinity.into(), Scalar::to_expr));
        let mut limit = |item: &Node| item.varies().then(|| limits.next()).flatten().unwrap_or(item.written().clone());
        let whole = |argument: &Node| match argument.kind() {
            Kind::List(items) => Expr::list(items.iter().map(&mut limit).collect()),
            _ => limit(argument),
        };
        let (limits, plain, mut jet) = (self.arguments.iter().map(whole).collect_vec(), cx.problem.reader(), None);
        let node = self.formula(cx, |reader, arguments| {
            let pairs = arguments.iter().flat_map(Expr::items).zip(self.arguments.iter().flat_map(Node::items));
            let bindings =
                pairs.filter(|pair| pair.1.varies()).map(|(symbol, node)| (symbol, node.written())).collect();
            let mut site = Moving { fixed: Limit { point, reader }, plain, bindings };
            Ok(match (Motion { function: self.function, arguments, limits: &limits }).expansion(&mut site)? {
                Joint::Identity(identity) => identity,
                Joint::Jet(found) => Expr::list(jet.insert(found).small.clone()),
            })
        })?;
        Ok(match jet {
            Some(jet) => Joined::Jet(jet, node.items().to_vec()),
            None => Joined::Identity(node),
        })
    }

    /// The refusal of a jet whose quantity is not small.
    pub fn too_large(&self) -> Error {
        Error::unsupported(format!("no series of {} is known where its arguments grow in this way", self.name()))
    }
}

pub(super) fn joint(cx: &mut Context, call: &Call, order: Exponent, corrected: bool) -> Step<Value> {
    let limits: Vec<_> = call.varying().map(|argument| limit(cx, call, argument)).try_collect()?;
    let point = limits.last().filter(|_| call.operand.varies());
    if let (Some(None), Some(sector)) = (point, call.sector()) {
        require_sector(cx, call.function.name(), call.operand, sector)?;
    }
    let (jet, small) = match call.jointly(cx, &limits)? {
        Joined::Identity(identity) => return cx.expand(&identity, order),
        Joined::Jet(jet, small) => (jet, small),
    };
    let mut valuations = Vec::new();
    for node in &small {
        if !limit(cx, call, node)?.map_or(Ok(false), |limit| limit.is_zero())? {
            return Err(call.too_large().into());
        }
        valuations.extend(small_part(cx, node, order)?.valuation_bound());
    }
    let count = valuations.iter().min().map_or(1, |valuation| order.over(*valuation).ceil().max(1));
    let formula = call.formula(cx, |_, _| (jet.formula)(count))?;
    let mut parts = cx.expand(&formula, order)?.0;
    parts.extend(valuations.iter().min().map(|_| Value::from(Series::unknown(order))).unwrap_or_default().0);
    match point {
        Some(Some(point)) if corrected && jet.is_continued => with_jumps(cx, call, point, parts, order),
        _ => Ok(Value::sum(parts)?),
    }
}

/// The limit of an argument, unless it outgrows a power of t.
fn limit(cx: &mut Context, call: &Call, argument: &Node) -> Step<Option<Scalar>> {
    let pole = if outgrows_powers(cx, argument)? {
        Some(1.into())
    } else {
        poles(cx, argument)?.into_iter().next().map(|pole| pole.1)
    };
    if let Some(pole) = pole {
        cx.findings.nonzero.push(pole);
        cx.findings.is_asymptotic = true;
        return Ok(None);
    }
    let limit = head(cx, argument)?.constant;
    if limit.has(Traits::SLOW) {
        let name = call.name();
        return Err(
            Error::unsupported(format!("no series of {name} is known where an argument goes as a logarithm")).into()
        );
    }
    require_fixed(&limit)?;
    Ok(Some(limit.whole_if_so()?))
}

/// A site at which a quantity that varies is never zero.
struct Moving<'a> {
    fixed: Limit<'a>,
    /// It takes the variable for a parameter.
    plain: Reader,
    /// What the symbols of the arguments stand for.
    bindings: Vec<(&'a Expr, &'a Expr)>,
}

impl Site for Moving<'_> {
    fn point(&self) -> Option<Expr> {
        self.fixed.point()
    }

    fn normal(&mut self, value: &Expr) -> Result<Expr> {
        if !is_placeholder(value) {
            return self.fixed.normal(value);
        }
        // A difference of arguments may be constant.
        let written = value.replace(&mut |part| self.bindings.iter().find(|it| it.0 == part).map(|it| it.1.clone()));
        let constant = attempt(self.plain.read(&written))?.filter(Scalar::is_constant);
        constant.map_or(Ok(value.clone()), |constant| Ok(constant.whole_if_so()?.to_expr()))
    }

    fn is_zero(&mut self, value: &Expr) -> Result<bool> {
        let value = self.normal(value)?;
        Ok(!is_placeholder(&value) && self.fixed.is_zero(&value)?)
    }
}
