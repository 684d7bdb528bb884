//! The general coefficient: its value, its formula, its recurrence and its growth.

use branchwise_expand::{Conditional, Equations, Extent, Request, Unknown};
use branchwise_expr::{Expr, Function, Kind};
use branchwise_fuss_catalan::RootSeries;
use branchwise_kernel::{Error, Rational, Result, attempt};
use branchwise_render::{GuessedEquation, Value};
use branchwise_scalar::Reader;
use branchwise_sequences::{Fit, Generating, Guess, MOST_TERMS, far_coefficient, formula};
use itertools::Itertools;

use crate::call::{Call, Statement};
use crate::caveats;
use crate::evaluate::Outcome;

pub(super) const STATEMENTS: &[Statement] = &[
    Statement {
        signature: "recurrence(f, x, n)",
        options: &[],
        summary: "The linear recurrence of the coefficients of f at 0, with the first values that fix them.",
        examples: &["recurrence(1/sqrt(1 - 2*x - 3*x^2), x, n)", "recurrence(exp(x + a*x^2), x, n)"],
        run: recurrence,
    },
    Statement {
        signature: "coefficient_asymptotics(f, x, n, terms=3)",
        options: &[],
        summary: "The first terms of the coefficient of x^n in f, as n grows through the whole numbers.",
        examples: &[
            "coefficient_asymptotics((1 - sqrt(1 - 4*x))/(2*x), x, n, 4)",
            "coefficient_asymptotics(1/(2 - exp(x)), x, n, 1)",
            "coefficient_asymptotics(exp(x + x^2/2), x, n, 2)",
        ],
        run: coefficient_asymptotics,
    },
    Statement {
        signature: "guess(terms, x)",
        options: &[],
        summary: "A rational, algebraic or D-finite function whose first coefficients are these. It is tested, not proved.",
        examples: &["guess([1, 1, 2, 3, 5, 8, 13, 21], x)", "guess([1, 1, 2, 5, 14, 42, 132, 429, 1430], x)"],
        run: guess,
    },
];

/// The function that an argument stands for, as one of the variable.
fn generating(call: &mut Call, name: &str, value: Value, variable: &str) -> Outcome<Generating> {
    let function = match value.downcast::<RootSeries>() {
        Some(roots) => {
            let radical =
                (!roots.radical.is_true()).then(|| format!("This is for each solution of {}.", roots.radical));
            call.context.caveats.extend(radical);
            roots.closed_form.clone()
        }
        None => value.operand().map_err(|error| call.blame(name, error))?,
    };
    if matches!(function.kind(), Kind::List(_) | Kind::Relation(..) | Kind::And(_) | Kind::Or(_)) {
        return Err(call.must_be(name, "a function or a series"));
    }
    Generating::new(&function, variable, &call.context.facts).map_err(|error| call.blame(name, error))
}

/// The equations of a solution as they were given, if they hold infinite sums.
fn uncut(value: &Value) -> Vec<Expr> {
    if let Value::Series(series) = value { series.uncut.clone() } else { Vec::new() }
}

fn argument(call: &mut Call, name: &str) -> Outcome<Value> {
    call.context.admits_operators = true;
    let value = call.value_settling(name, caveats::is_settled_by_coefficient);
    call.context.admits_operators = false;
    value
}

/// The function f, and the name n of the index of its coefficients.
fn indexed(call: &mut Call, value: Value) -> Outcome<(Generating, String)> {
    let (variable, index) = (call.symbol("x")?, call.symbol("n")?);
    let generating = generating(call, "f", value, &variable)?;
    if index == variable || generating.function().has_symbol(&index) {
        return Err(call.must_be("n", "a symbol that is not in f"));
    }
    Ok((generating, index))
}

/// `coefficient(f, x, n)`.
pub(super) fn coefficient(call: &mut Call) -> Outcome<Value> {
    let (variable, index, value) = (call.symbol("e")?, call.value("n")?.operand()?, argument(call, "s")?);
    let Some(exponent) = index.as_number() else {
        let is_index = !index.symbols().is_empty() && !index.has_symbol(&variable);
        if !is_index || !Reader::default().read(&index).is_ok_and(|it| it.is_polynomial()) {
            return Err(call.must_be("n", &format!("a rational number, or an index that does not hold {variable}")));
        }
        let generating = generating(call, "s", value, &variable)?;
        return Ok(formula(&generating, &index).map_err(|error| call.blame("s", error))?.into());
    };
    if let Value::Series(series) = &value
        && series.request.variable == variable
        && series.request.point.as_integer() == Some(0)
        && *exponent < series.order()
    {
        return Ok(series.written()?.coefficient(exponent)?.into());
    }
    let (uncut, generating) = (uncut(&value), generating(call, "s", value, &variable)?);
    if let Some(last) = exponent.to_i64().and_then(|it| usize::try_from(it).ok()).filter(|_| !uncut.is_empty()) {
        let request =
            Request::new(generating.clone().solving(uncut).function().clone(), &variable, 0.into(), Extent::Known);
        if let Some(found) = attempt(branchwise_sequences::first_coefficients(&request, last + 1))? {
            return Ok(found[last].to_expr().into());
        }
    }
    if exponent.is_integer()
        && let Some(found) =
            far_coefficient(&generating, exponent.numerator()).map_err(|error| call.blame("n", error))?
    {
        return Ok(found.into());
    }
    let extent = Extent::Order(Rational::from(exponent.floor()) + Rational::from(1));
    let function = generating.function().clone();
    let request = Request { facts: call.context.facts.clone(), ..Request::new(function, &variable, 0.into(), extent) };
    let series = branchwise_operators::series(&request).map_err(|fault| call.blame("s", fault.error))?;
    Ok(series.written()?.coefficient(exponent).map_err(|error| call.blame("n", error))?.into())
}

fn recurrence(call: &mut Call) -> Outcome<Value> {
    let value = argument(call, "f")?;
    let (generating, index) = indexed(call, value)?;
    Ok(Value::report(branchwise_sequences::recurrence(&generating, &index).map_err(|error| call.blame("f", error))?))
}

fn coefficient_asymptotics(call: &mut Call) -> Outcome<Value> {
    let (count, value) = (call.count("terms")?, argument(call, "f")?);
    let uncut = uncut(&value);
    let (generating, index) = indexed(call, value)?;
    let found = branchwise_sequences::growth(&generating.solving(uncut), &index, count);
    Ok(Value::report(
        found.map_err(|error| call.blame(if (1..=MOST_TERMS).contains(&count) { "f" } else { "terms" }, error))?,
    ))
}

fn guess(call: &mut Call) -> Outcome<Value> {
    let (list, variable) = (call.expr("terms")?, call.symbol("x")?);
    if !matches!(list.kind(), Kind::List(_)) || list.has_symbol(&variable) {
        return Err(call.must_be("terms", &format!("a list of coefficients, without {variable}")));
    }
    let mut reader = Reader::new(&call.context.facts, false);
    let blame = |error: Error| call.blame("terms", error);
    let terms: Vec<_> = list.items().iter().map(|item| reader.read(item)).try_collect().map_err(blame)?;
    let Guess { fit, used, agreed } = branchwise_sequences::guess(&terms, &variable).map_err(blame)?;
    let [used, agreed] = [used, agreed].map(|count| format!("{count} term{}", if count == 1 { "" } else { "s" }));
    let note = format!("This is a guess. It was fitted to {used}, and agrees with the {agreed} kept back.");
    Ok(match fit {
        Fit::Closed(value) => Conditional { value, provided: Expr::truth(true), notes: vec![note] }.into(),
        Fit::Equation { left, unknown, start, order } => {
            let x = Expr::symbol(&variable);
            let request = Request::new(x.clone(), &variable, 0.into(), Extent::Order((order as i64).into()));
            let request = Request { facts: call.context.facts.clone(), ..request };
            let near = Some(vec![start.clone()]);
            let problem = Equations { equations: vec![left.clone()], unknowns: vec![unknown.clone()], near, request };
            let series = attempt(solution(problem, &list))?.flatten();
            let unknown = Expr::new(Kind::Call(Function::unspecified(&unknown), vec![x.clone()]));
            Value::report(GuessedEquation { left, unknown, start: [start, x.powi(order as i64)], series, note })
        }
    })
}

/// The power series that solves a guessed equation and starts with the list. No free constant enters it.
fn solution(problem: Equations, list: &Expr) -> Result<Option<Expr>> {
    let Request { variable, facts, .. } = problem.request.clone();
    for unknown in problem.solve().map_err(|fault| fault.error)?.families.into_iter().flatten() {
        let Unknown::Series(series) = unknown else { continue };
        let function = &series.request.function;
        let free = function
            .symbols()
            .into_iter()
            .filter(|name| *name != variable && !list.has_symbol(name) && !name.starts_with('\0'));
        let function = function.substitute(&free.map(|name| (name, 0.into())).collect_vec());
        let function = Generating::new(&function, &variable, &facts)?.function().clone();
        let extent = Extent::Order((list.items().len() as i64).into());
        let request = Request { facts: facts.clone(), ..Request::new(function, &variable, 0.into(), extent) };
        let series = branchwise_expand::series(&request).map_err(|fault| fault.error)?;
        let given = (0..).zip(list.items()).map(|(power, item)| item * Expr::symbol(&variable).powi(power));
        if Reader::new(&facts, false).read(&(series.written()?.sum() - Expr::sum(given)))?.is_zero()? {
            return Ok(Some(series.operand()));
        }
    }
    Ok(None)
}
