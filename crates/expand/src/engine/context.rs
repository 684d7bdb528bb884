//! All that a rule can see and change: the problem, one region of its atlas, and what has been found there.

use std::cmp::Ordering;

use branchwise_branch::{Atlas, Region, Variable};
use branchwise_expr::{Comparator, Expr};
use branchwise_functions::prelude::*;
use branchwise_kernel::{Error, Result};
use branchwise_scalar::{Exponent, Reader, Scalar, Signs};
use branchwise_series::Series;
use foldhash::{HashMap, HashSet};
use itertools::Itertools;

use super::{Driver, Interruption, Memo, Problem, blamed};
use crate::answer::{Findings, Value};
use crate::graph::{Kind, Lowering, Node};
use crate::request::Fault;

pub(crate) enum Stop {
    Split(Variable),
    Failed(Fault),
}

/// The result of a step, or the error that another way may avoid. A split or a limit stops the work.
pub(crate) fn tried<T>(step: Step<T>) -> Step<Result<T, Error>> {
    match step {
        Err(Stop::Failed(fault)) if !fault.error.is_fatal() => Ok(Err(fault.error)),
        other => other.map(Ok),
    }
}

pub(crate) type Step<T> = Result<T, Stop>;

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error.into())
    }
}

impl Interruption for Stop {
    fn fault(&mut self) -> Option<&mut Fault> {
        if let Self::Failed(fault) = self { Some(fault) } else { None }
    }
}

/// Asks for a split if the scalar differs between directions.
pub(crate) fn require_fixed(scalar: &Scalar) -> Step<()> {
    Variable::all_in(scalar).first().map_or(Ok(()), |variable| Err(Stop::Split(*variable)))
}

/// The sign of a real quantity less a bound, which may be any of these, on a region that is split until it has one.
pub(crate) fn split_on_sign(cx: &mut Context, quantity: &Expr, bound: &Expr, signs: Signs) -> Step<Ordering> {
    let range = -i64::from(signs.contains(Signs::NEGATIVE))..=signs.contains(Signs::POSITIVE).into();
    let variable = cx.atlas.free(range, (quantity - bound).apply("sign"))?;
    for (comparator, sign) in [(Comparator::Greater, 1), (Comparator::Less, -1), (Comparator::Equal, 0)] {
        cx.atlas.offer(quantity.compare(comparator, bound), variable, sign..=sign);
    }
    let sign = cx.atlas.scalar(&cx.region, variable)?;
    require_fixed(&sign)?;
    Ok(sign.constant_sign()?)
}

/// What has been worked out of the nodes on one region.
#[derive(Clone, Default)]
pub(crate) struct Known {
    pub expansions: Memo<Value>,
    bounds: HashMap<Node, Option<Exponent>>,
    /// The growth, exponent and coefficient of each leading term.
    pub leads: HashMap<Node, Option<(Series, Exponent, Scalar)>>,
    /// By the node, and whether it is the operand of a logarithm.
    pub windings: HashMap<(Node, bool), Scalar>,
    /// The functions for which a proof that they are zero is under way.
    pub proving: HashSet<Node>,
}

pub(crate) struct Context<'a> {
    pub problem: &'a Problem,
    pub atlas: &'a mut Atlas,
    pub region: Region,
    pub findings: Findings,
    pub reader: Reader,
    pub known: Known,
    pub abbreviates: bool,
}

impl Driver for Context<'_> {
    type Value = Value;
    type Stop = Stop;

    fn memo(&mut self) -> &mut Memo<Value> {
        &mut self.known.expansions
    }

    fn reaches(value: &Value, order: Exponent) -> bool {
        value.order().is_none_or(|reached| reached >= order)
    }

    fn rule(&mut self, node: &Node, order: Exponent) -> Step<Value> {
        let value = (self.problem.rules.expand)(self, node, order)?;
        debug_assert!(value.is_well_formed(), "the value of {} is not well formed", node.brief());
        debug_assert!(
            node.has_remainder() || Self::reaches(&value, order.min(Exponent::ZERO)) || order.is_negative(),
            "{} stops short",
            node.brief()
        );
        Ok(value)
    }

    fn outline(&self, value: &Value) -> String {
        value.written(&self.atlas.frame).brief()
    }
}

impl<'a> Context<'a> {
    pub fn new(problem: &'a Problem, atlas: &'a mut Atlas, region: Region) -> Self {
        let (findings, known) = Default::default();
        Self { problem, atlas, region, findings, reader: problem.reader(), known, abbreviates: false }
    }

    /// A context that knows what this one does, and has nothing to state yet. The atlas is a copy of this one's.
    pub fn fork<'b>(&'b self, atlas: &'b mut Atlas) -> Context<'b> {
        Context {
            known: self.known.clone(),
            abbreviates: self.abbreviates,
            findings: Findings { abbreviations: self.findings.abbreviations.clone(), ..Findings::default() },
            ..Context::new(self.problem, atlas, self.region.clone())
        }
    }

    pub fn finish(mut self) -> Findings {
        self.findings.nonzero.extend(self.problem.divisors.iter().chain(&self.reader.nonzero).cloned());
        Findings {
            nonzero: self.findings.nonzero.into_iter().filter(|it| !it.is_constant()).unique().collect(),
            ..self.findings
        }
    }

    /// An exponent below which there is no term. An exact zero has none.
    pub fn bound(&mut self, node: &Node) -> Step<Option<Exponent>> {
        if let Some(known) = self.known.bounds.get(node) {
            return Ok(*known);
        }
        let bound = blamed(node, (self.problem.rules.bound)(self, node))?;
        self.known.bounds.insert(node.clone(), bound);
        Ok(bound)
    }

    /// log(t).
    pub fn log_base(&mut self) -> Scalar {
        self.findings.has_log = true;
        self.atlas.frame.log.clone()
    }

    /// The scalar with its abbreviations multiplied out and the case's identities applied, for any decision that rests
    /// on its form.
    pub fn in_full(&self, scalar: &Scalar) -> Result<Scalar> {
        let abbreviations = self.findings.abbreviations.iter().map(|known| (&known.atom, &known.sum));
        self.reader.settled(scalar.replace_atoms(abbreviations)?)
    }

    /// The values that a scalar takes on the region.
    pub fn values_of(&self, scalar: &Scalar) -> Result<Vec<Scalar>> {
        let variables = Variable::all_in(scalar);
        if variables.is_empty() {
            return Ok(vec![scalar.clone()]);
        }
        Ok(self.atlas.evaluate(scalar, &self.atlas.worlds(&self.region, &variables)?)?.into_iter().unique().collect())
    }

    /// The cells of the region with their angles, if they are all rays.
    pub fn rays(&self) -> Result<Option<Vec<(usize, Scalar)>>> {
        Ok(self
            .atlas
            .cells(&self.region)?
            .into_iter()
            .map(|cell| Some((cell, self.atlas.ray(cell)?.clone())))
            .collect())
    }

    /// Asks for a split if the region is made of several rays.
    pub fn require_one_ray_if_rays(&mut self) -> Step<()> {
        if self.rays()?.is_none_or(|rays| rays.len() < 2) {
            return Ok(());
        }
        Err(Stop::Split(self.atlas.charted((0..self.atlas.cell_count() as i64).map(Some).collect(), None)))
    }
}

/// As [`instance`], for a formula that is always there.
pub(crate) fn formula_at(
    reader: &mut Reader,
    arguments: &[Node],
    build: impl FnOnce(&[Expr]) -> Result<Expr>,
) -> Result<Node> {
    let found = instance(reader, arguments, |_, arguments| build(arguments).map(Some))?;
    found.ok_or_else(|| Error::invalid("a formula is missing"))
}

const PLACEHOLDER: &str = "\0_operand";

/// Whether a formula that [`instance`] asked for holds an argument that varies.
pub(crate) fn is_placeholder(formula: &Expr) -> bool {
    formula.subexpressions().filter_map(Expr::as_symbol).any(|name| name.starts_with(PLACEHOLDER))
}

/// The graph of a formula from the table, if `build` gives one for these arguments. It sees each that varies as a symbol.
pub(crate) fn instance(
    reader: &mut Reader,
    arguments: &[Node],
    build: impl FnOnce(&mut Reader, &[Expr]) -> Result<Option<Expr>>,
) -> Result<Option<Node>> {
    let mut bindings = Vec::<(Expr, Node)>::new();
    let mut written = |node: &Node| match bindings.iter().find(|binding| binding.1 == *node) {
        _ if !node.varies() => node.written().clone(),
        Some(known) => known.0.clone(),
        None => {
            bindings.push((Expr::symbol(&format!("{PLACEHOLDER}{}", bindings.len())), node.clone()));
            bindings[bindings.len() - 1].0.clone()
        }
    };
    let whole = |argument: &Node| match argument.kind() {
        Kind::List(items) => Expr::list(items.iter().map(&mut written).collect()),
        _ => written(argument),
    };
    let arguments = arguments.iter().map(whole).collect_vec();
    build(reader, &arguments)?.map(|formula| Lowering::formula(reader, &formula, bindings)).transpose()
}
