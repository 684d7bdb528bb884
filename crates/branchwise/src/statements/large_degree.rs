//! Roots near 1 of equations whose degree grows with the variable, as in Mane's (6.25) to (6.27).
//!
//! If y^g is such a power, put y = exp(u/g). Each power of y is then a power of exp(u), times a factor that tends to 1. So
//! the limit of u solves an equation in u and exp(u), by a logarithm or by Lambert's W, and the solver finds the rest.

use branchwise_expand::{Equations, Extent, Request, SeriesValue, Solutions, Unknown};
use branchwise_expr::{Comparator, Expr, Function, Kind};
use branchwise_functions::formula;
use branchwise_functions::prelude::*;
use branchwise_kernel::{Result, attempt};
use branchwise_scalar::{Reader, Scalar};
use itertools::Itertools;

/// The names of u and exp(u).
const LOG: &str = "\0u";
const GROWTH: &str = "\0E";

fn limit(request: &Request, function: Expr) -> Result<Option<Expr>> {
    let found = branchwise_expand::limit(&Request { function, ..request.clone() });
    Ok(attempt(found.map_err(|fault| fault.error))?.map(|found| found.value))
}

fn is_unbounded(request: &Request, expr: &Expr) -> Result<bool> {
    Ok(expr.has_symbol(&request.variable)
        && limit(request, expr.powi(-1))?.is_some_and(|it| it.as_integer() == Some(0)))
}

fn unknown(name: &str, request: &Request) -> Expr {
    Expr::new(Kind::Call(Function::unspecified(name), vec![Expr::symbol(&request.variable)]))
}

/// The equation in u and exp(u), and g, if it has unbounded exponents that tend to whole multiples of one of them.
fn rescaled(request: &Request, equation: &Expr, y: &Expr) -> Result<Option<(Expr, Expr)>> {
    let exponent = |part: &Expr| match part.kind() {
        Kind::Power(base, exponent) if base == y && exponent.has_symbol(&request.variable) => Some(exponent.clone()),
        _ => None,
    };
    let (exponents, u) = (equation.subexpressions().filter_map(exponent).unique().collect_vec(), Expr::symbol(LOG));
    for degree in &exponents {
        if !is_unbounded(request, degree)? {
            continue;
        }
        let counts: Vec<_> = exponents.iter().map(|it| limit(request, it / degree)).try_collect()?;
        let Some(counts) = counts.iter().map(|count| count.as_ref()?.as_integer()).collect::<Option<Vec<_>>>() else {
            continue;
        };
        let rescaled = equation.replace(&mut |part| match exponent(part) {
            Some(exponent) => {
                let count = counts[exponents.iter().position(|it| *it == exponent)?];
                Some(Expr::symbol(GROWTH).powi(count) * ((exponent / degree - Expr::from(count)) * &u).apply("exp"))
            }
            None => (part == y).then(|| (&u / degree).apply("exp")),
        });
        return Ok(Some((rescaled, degree.clone())));
    }
    Ok(None)
}

/// The principal u, and exp(u), at which a + b exp(m u) is zero, if one of a and b is constant and the other at most linear.
fn principal_zero(function: &Expr) -> Result<Option<(Expr, Expr)>> {
    let above = function.over_common_denominator(&|part| part.has_symbol(GROWTH) || part.has_symbol(LOG)).0;
    let read = |expr: &Expr| Reader::default().read(expr);
    let Some(powers) = read(&above)?.coefficients_in(&read(&Expr::symbol(GROWTH))?) else { return Ok(None) };
    let u = read(&Expr::symbol(LOG))?;
    let in_u = |(factor, power): (&Scalar, i64)| {
        Some((factor.coefficients_in(&u)?.iter().map(Scalar::to_expr).collect_vec(), power))
    };
    let terms: Option<Vec<_>> = powers.iter().zip(0..).filter(|it| !it.0.is_plainly_zero()).map(in_u).collect();
    let sorted = terms.into_iter().flatten().sorted_by_key(|term| term.0.len());
    let Some(((a, low), (b, high))) = sorted.collect_tuple() else { return Ok(None) };
    let (m, tidy) = (Expr::from(high - low), |expr: Expr| branchwise_expand::simplify(&expr, &[], false));
    let (zero, power) = match (&a[..], &b[..]) {
        ([a], [b]) => (tidy(-a / b)?.apply("log") / &m, -a / b),
        ([a], [p, q]) => {
            let w = tidy(-a * &m / q * (&m * p / q).apply("exp"))?.apply("LambertW");
            (&w / &m - p / q, -a * &m / (q * w))
        }
        _ => return Ok(None),
    };
    let growth = if (high - low).abs() == 1 { power.powi(high - low) } else { zero.apply("exp") };
    Ok(Some((zero, growth)))
}

/// log(y) for the principal root y near 1, and the condition on parameters.
fn logarithm(request: &Request, equation: &Expr, y: &Expr) -> Result<Option<(Expr, Expr)>> {
    let Some((equation, degree)) = rescaled(request, equation, y)? else { return Ok(None) };
    let first = Request { function: equation.clone(), extent: Extent::Terms(1), ..request.clone() };
    let Some(first) = attempt(branchwise_expand::series(&first).map_err(|fault| fault.error))? else { return Ok(None) };
    let [part] = &first.written()?.parts[..] else { return Ok(None) };
    let leading = part.terms.first().filter(|term| !term.coefficient.has_symbol(&request.variable));
    let Some((zero, growth)) = leading.map(|term| principal_zero(&term.coefficient)).transpose()?.flatten() else {
        return Ok(None);
    };
    let rest = unknown("rest", request);
    let problem = Equations {
        equations: vec![equation.substitute(&[(LOG, &zero + &rest), (GROWTH, growth * rest.apply("exp"))])],
        unknowns: vec!["rest".into()],
        near: Some(vec![0.into()]),
        request: Request { extent: Extent::Order(1.into()), ..request.clone() },
    };
    let families = problem.solve().map_err(|fault| fault.error)?.families;
    let Ok(Unknown::Series(rest)) = families.into_iter().flatten().exactly_one() else { return Ok(None) };
    Ok(Some(((zero + &rest.request.function) / degree, rest.provided)))
}

fn expanded(request: &Request, function: Expr, provisos: Vec<Expr>) -> Result<SeriesValue> {
    let mut series =
        branchwise_expand::series(&Request { function, ..request.clone() }).map_err(|fault| fault.error)?;
    series.provided = Expr::and(provisos.into_iter().chain([series.provided]).unique());
    Ok(series)
}

/// The solution near 1 of one equation in which the unknown has an unbounded exponent.
pub(super) fn solution(problem: &Equations) -> Result<Option<Solutions>> {
    let ([equation], [name], Some([near])) = (&problem.equations[..], &problem.unknowns[..], problem.near.as_deref())
    else {
        return Ok(None);
    };
    let request = &problem.request;
    let found =
        if near.as_integer() == Some(1) { logarithm(request, equation, &unknown(name, request))? } else { None };
    let Some((log, provided)) = found else { return Ok(None) };
    Ok(Some(Solutions {
        families: vec![vec![Unknown::Series(expanded(request, log.apply("exp"), vec![provided])?)]],
        partial: Some("the other branches of log or LambertW give further ones near 1".to_owned()),
    }))
}

/// The series of a function that holds fuss_catalan_gf(mu, r, z) with an unbounded mu, where mu*z has a limit.
pub(super) fn series(request: &Request) -> Result<Option<SeriesValue>> {
    if !request.function.subexpressions().any(|part| part.as_call("fuss_catalan_gf").is_some()) {
        return Ok(None);
    }
    let (y, mut function, mut provisos) = (unknown("root", request), request.function.clone(), Vec::new());
    for part in request.function.subexpressions() {
        let Kind::Call(call, arguments) = part.kind() else { continue };
        let ("fuss_catalan_gf", [mu, r, z]) = (call.name(), &arguments[..]) else { continue };
        let Some(size) = (if is_unbounded(request, mu)? { limit(request, mu * z)? } else { None }) else { continue };
        let converges = size.apply("abs").compare(Comparator::Less, &formula("exp(-1)"));
        match attempt(Reader::new(&request.facts, false).holds(&converges))? {
            None | Some(Some(false)) => return Ok(None),
            Some(holds) => provisos.extend(holds.is_none().then_some(converges)),
        }
        let Some((log, provided)) = logarithm(request, &(&y - Expr::from(1) - z * y.pow(mu)), &y)? else { continue };
        function = function.replace(&mut |it| (it == part).then(|| (r * &log).apply("exp")));
        provisos.push(provided);
    }
    (!provisos.is_empty()).then(|| expanded(request, function, provisos)).transpose()
}
