//! The form of each kind of node.

use branchwise_expr::{Comparator, Expr};
use branchwise_functions::satisfies;
use branchwise_kernel::{Error, budget};
use branchwise_scalar::Scalar;

use super::basis::Basis;
use super::elementary::{general_power, power};
use super::form::{Form, Powers};
use super::leading::{divisor, lead};
use super::{Field, calls, closed, operands, real};
use crate::engine::{Step, blamed};
use crate::graph::{Kind, Lowering, Node};

pub(crate) fn evaluate(field: &mut Field, node: &Node) -> Step<Form> {
    if let Some(known) = field.values.get(node) {
        return Ok(known.clone());
    }
    budget::poll()?;
    let outcome = blamed(node, by_kind(field, node, true));
    if field.waves.source.is_none() && field.waves.phase_count() > 0 {
        field.waves.source = node.source().cloned();
    }
    let mut form = outcome?;
    // A relation among waves may be plain only before they are split off, as in sin(pi*floor(x)).
    if matches!(node.kind(), Kind::Call(..))
        && !node.has_remainder()
        && field.basis.waves_in(&form).iter().any(|wave| field.waves.is_unknown(wave))
        && let Some(value) = closed::of_text(field, node.written())?.filter(Scalar::is_constant)
    {
        form = value.into();
    }
    log::debug!("{} is a form of {} terms", node.brief(), form.terms().len());
    field.values.insert(node.clone(), form.clone());
    Ok(form)
}

/// The form of a further function of the variable.
pub(crate) fn evaluate_text(field: &mut Field, text: &Expr) -> Step<Form> {
    let variable = [field.cx.atlas.frame.variable.clone()];
    let node = Lowering::function(&mut field.cx.reader, &variable, text)?;
    evaluate(field, &node)
}

/// The same with forms for some symbols. Each is a leaf whose value is known already.
pub(super) fn evaluate_with(field: &mut Field, text: &Expr, forms: &[(Expr, Form)]) -> Step<Form> {
    let variable = field.cx.atlas.frame.variable.clone();
    let mut bindings =
        vec![(variable.clone(), Lowering::function(&mut field.cx.reader, std::slice::from_ref(&variable), &variable)?)];
    for (symbol, form) in forms {
        let leaf = Node::new(Kind::Branch(Expr::symbol(&format!("\0_form{}", field.values.len()))));
        field.values.insert(leaf.clone(), form.clone());
        bindings.push((symbol.clone(), leaf));
    }
    let node = Lowering::formula(&mut field.cx.reader, text, bindings)?;
    evaluate(field, &node)
}

fn by_kind(field: &mut Field, node: &Node, corrected: bool) -> Step<Form> {
    match node.kind() {
        Kind::Constant(value) => Ok(value.clone().into()),
        Kind::Variable(_) => {
            let turn = field.ray.as_ref().map_or(Ok(1.into()), |angle| (angle * Scalar::i()).exp())?;
            Ok(match &field.cx.problem.centre {
                Some(centre) => Form::term(Powers::of(Basis::VARIABLE, 1.into()), turn).plus(&centre.clone().into()),
                None => Form::term(Powers::of(Basis::VARIABLE, (-1).into()), turn.inverse()?),
            })
        }
        Kind::Sum(terms) => Ok(Form::sum(&terms.iter().map(|term| evaluate(field, term)).collect::<Step<Vec<_>>>()?)),
        Kind::Product(factors) => {
            factors.iter().try_fold(Form::one(), |product, factor| Ok(product.times(&evaluate(field, factor)?)?))
        }
        Kind::Power(base, exponent) => {
            let (form, varying) = (evaluate(field, base)?, evaluate(field, exponent)?);
            match field.basis.level(&varying) {
                None if !super::has_waves(&varying.constant_term()) => {
                    power(field, &form, &varying.constant_term(), corrected)
                }
                _ => general_power(field, &form, &varying),
            }
        }
        Kind::Call(function, arguments) => calls::call(field, function, arguments, corrected),
        Kind::Continued(inner) => by_kind(field, inner, false),
        Kind::Piecewise(pieces) => {
            for (value, condition) in pieces {
                if holds(field, condition)? {
                    return evaluate(field, value);
                }
            }
            Err(Error::undefined("no case applies near the point").into())
        }
        Kind::Refused(error) => Err(error.clone().into()),
        _ => operands::operand(field, node),
    }
}

/// Whether a condition holds near the point.
fn holds(field: &mut Field, condition: &Node) -> Step<bool> {
    let unknown = || {
        Error::undecided(format!("cannot decide whether {}", condition.brief())).with_help("assume(...) may settle it")
    };
    match condition.kind() {
        Kind::Truth(truth) => Ok(*truth),
        Kind::Refused(error) => Err(error.clone().into()),
        &Kind::Junction(all, ref operands) => {
            for operand in operands {
                if holds(field, operand)? != all {
                    return Ok(!all);
                }
            }
            Ok(all)
        }
        Kind::Relation(comparator @ (Comparator::Equal | Comparator::NotEqual), gap) => {
            let gap = evaluate(field, gap)?;
            let is_zero = lead(field, &gap)?.is_none() || divisor(field, &gap).map(|_| false)?;
            Ok(is_zero == (*comparator == Comparator::Equal))
        }
        Kind::Relation(comparator, gap) => {
            real::require_ray(field, "an inequality")?;
            let gap = evaluate(field, gap)?;
            if !real::is_real(field, &gap)? {
                return Err(unknown().into());
            }
            Ok(satisfies(real::sign(field, &gap)?, *comparator))
        }
        _ => Err(unknown().into()),
    }
}
