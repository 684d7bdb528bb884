//! The parts of a function that are known by an equation, and that equation as a linear or an algebraic one.

use branchwise_expand::{Defined, Equations, Extent, Unknown};
use branchwise_expr::{Expr, Function, Kind, PolynomialRing};
use branchwise_functions::prelude::*;
use branchwise_functions::{Method, Primitive};
use branchwise_holonomic::Definition;
use branchwise_kernel::{Error, Result, attempt};
use branchwise_scalar::{Exponent, Scalar};
use itertools::Itertools;

use crate::formula::tidied;
use crate::generating::Generating;
use crate::guess::Fit;
use crate::guess::solved::Given;
use crate::inversion::Inversion;
use crate::polynomial::Polynomial;

/// The greatest degree of the equation of a Fuss-Catalan function.
const MOST_DEGREE: i64 = 24;
/// The factor of an equation that a series solves is sought up to this order.
const MOST_ORDER: i64 = 256;

/// The equation of one unknown, in which a symbol stands for each of its derivatives up to `order`.
pub struct Implicit {
    pub equation: Expr,
    pub order: usize,
}

impl Implicit {
    pub fn name(order: usize) -> String {
        format!("\0_y{order}")
    }

    pub fn of(part: &Expr, generating: &Generating) -> Option<Self> {
        let (x, y) = (generating.symbol(), Expr::symbol(&Self::name(0)));
        if let Some([series, ..]) = part.arguments_of(Primitive::Inverse) {
            let function = Generating::new(series, &generating.variable, &generating.facts).ok()?.function;
            return Some(Self { equation: function.substitute(&[(&generating.variable, y)]) - x, order: 0 });
        }
        let defined = Defined::of(part).filter(|defined| defined.variable == generating.variable)?;
        let (mut order, mut is_plain) = (0, true);
        let other = |index: usize| format!("\0_other{index}");
        let mut named = |part: &Expr| {
            let Kind::Call(function, arguments) = part.kind() else { return None };
            let index =
                defined.unknowns.iter().position(|name| name == function.name() && function.entry().is_none())?;
            order = order.max(function.derivative_order());
            is_plain &= arguments[..] == [x.clone()];
            Some(Expr::symbol(&if index == defined.index {
                Self::name(function.derivative_order())
            } else {
                other(index)
            }))
        };
        let equations = defined.equations.iter().map(|equation| equation.replace(&mut named)).collect_vec();
        let equation = match &equations[..] {
            _ if !is_plain => return None,
            [only] => only.clone(),
            _ if order > 0 => return None,
            all => {
                eliminated(all, &(0..all.len()).filter(|it| *it != defined.index).map(other).collect_vec(), generating)
                    .ok()??
            }
        };
        Some(Self { equation, order })
    }

    /// `part` is the solution.
    fn definition(&self, part: &Expr, generating: &Generating) -> Result<Option<Definition>> {
        let (names, mut reader) = ((0..=self.order).map(Self::name).collect_vec(), generating.reader());
        let cleared = numerator(&reader.read(&self.equation)?);
        let unknowns: Vec<_> = names.iter().map(|name| reader.read(&Expr::symbol(name))).try_collect()?;
        let holds_unknown = |it: &Scalar| names.iter().any(|name| it.to_expr().has_symbol(name));
        let (mut rest, mut coefficients) = (Some(cleared.clone()), Vec::new());
        for unknown in &unknowns {
            let parts = rest.and_then(|it| it.coefficients_in(unknown)).filter(|parts| parts.len() <= 2);
            coefficients.push(parts.as_ref().and_then(|parts| parts.get(1).cloned()).unwrap_or_default());
            rest = parts.and_then(|parts| parts.into_iter().next().or_else(|| Some(Scalar::default())));
        }
        if let Some(rest) = rest.filter(|_| !coefficients.iter().any(holds_unknown)) {
            return Ok(Some(Definition::Linear {
                coefficients: coefficients.iter().map(Scalar::to_expr).collect(),
                rest: rest.to_expr(),
            }));
        } else if self.order > 0 {
            return Ok(None);
        }
        let factor = self.own_factor(&cleared, part, generating)?;
        Ok(factor
            .coefficients_in(&unknowns[0])
            .map(|parts| Definition::Root(parts.iter().map(Scalar::to_expr).collect())))
    }

    /// The factor of the equation that vanishes on the solution. The series of each other factor has a term.
    fn own_factor(&self, cleared: &Scalar, part: &Expr, generating: &Generating) -> Result<Scalar> {
        let name = Self::name(0);
        let mut factors =
            cleared.factors().into_iter().map(|it| it.0).filter(|it| it.to_expr().has_symbol(&name)).collect_vec();
        let mut order = 4;
        while factors.len() > 1 && order <= MOST_ORDER {
            let mut kept = Vec::new();
            for factor in factors {
                let terms = generating.beside(factor.to_expr().substitute(&[(&name, part.clone())])).terms(order)?;
                kept.extend(crate::sequence::are_zero(&terms.values)?.then_some(factor));
            }
            (factors, order) = (kept, 4 * order);
        }
        factors
            .into_iter()
            .exactly_one()
            .map_err(|_| Error::undecided("cannot decide which factor of its equation the series solves"))
    }
}

fn numerator(value: &Scalar) -> Scalar {
    let divisors =
        value.divisors().into_iter().flat_map(|(divisor, count)| std::iter::repeat_n(divisor, count as usize));
    divisors.fold(value.clone(), |product, divisor| product * divisor)
}

/// One equation without the other unknowns, by resultants.
fn eliminated(equations: &[Expr], others: &[String], generating: &Generating) -> Result<Option<Expr>> {
    let cleared = |equation: &Expr| Ok(numerator(&generating.reader().read(equation)?).to_expr());
    let equations = equations.iter().map(cleared).collect::<Result<Vec<_>>>()?;
    let own = Implicit::name(0);
    let names = others.iter().chain([&own]).map(String::as_str).collect_vec();
    let ring = PolynomialRing::containing(&equations.iter().collect_vec(), &names)?;
    let mut rest: Vec<_> = equations.iter().map(|equation| ring.read(equation)).try_collect()?;
    for other in 0..others.len() {
        let holders = rest.iter().enumerate().filter(|it| it.1.degree(other) > Some(0));
        let Some((place, _)) = holders.min_by_key(|it| it.1.degree(other)) else { continue };
        let pivot = rest.remove(place);
        for polynomial in rest.iter_mut().filter(|it| it.degree(other) > Some(0)) {
            *polynomial = polynomial.resultant(&pivot, other)?;
        }
    }
    Ok(rest.iter().find(|it| it.degree(others.len()) > Some(0)).map(|it| ring.write(it)))
}

/// The function with a name for each part that has a linear or algebraic equation, and those equations.
pub fn definitions(generating: &Generating, function: &Expr) -> Result<(Expr, Vec<(Expr, Definition)>)> {
    let (mut defined, mut failure) = (Vec::new(), None);
    let function = function.replace(&mut |part| {
        let (definition, power) = match Implicit::of(part, generating) {
            Some(implicit) => {
                (attempt(implicit.definition(part, generating)).map_err(|it| failure = Some(it)).ok()???, 1.into())
            }
            None => fuss_catalan(part)?,
        };
        let name = Expr::symbol(&format!("\0_part{}", defined.len()));
        defined.push((name.clone(), definition));
        Some(name.pow(&power))
    });
    failure.map_or(Ok((function, defined)), Err)
}

/// The function with a radical for each part that solves a quadratic or a binomial equation over the polynomials.
pub fn in_radicals(generating: &Generating) -> Result<Expr> {
    let explicit = |part: &Expr, implicit: Implicit| -> Result<Option<Expr>> {
        let Some(Definition::Root(coefficients)) = implicit.definition(part, generating)? else { return Ok(None) };
        let mut reader = generating.reader();
        let x = reader.read(&generating.symbol())?;
        let polynomial = |it: &Expr| Some(Polynomial::from(reader.read(it).ok()?.coefficients_in(&x)?));
        let Some(polynomials) = coefficients.iter().map(polynomial).collect::<Option<Vec<_>>>() else {
            return Ok(None);
        };
        // The roots part before the valuation of the discriminant.
        let count = 2 * polynomials.len() * (1 + polynomials.iter().map(Polynomial::degree).max().unwrap_or(0));
        let solution = generating.beside(part.clone());
        let Some(terms) = Some(solution.terms(count as i64)?).filter(|terms| terms.start >= 0) else { return Ok(None) };
        generating.require(solution.provided());
        let given = Given { terms: &terms.between(0..count as i64).into(), count, variable: &generating.variable };
        Ok(given
            .algebraic(polynomials)?
            .and_then(|(fit, _)| if let Fit::Closed(closed) = fit { Some(closed) } else { None }))
    };
    let mut failure = None;
    let function = generating.function.replace(&mut |part| {
        let found = attempt(explicit(part, Implicit::of(part, generating)?)).map_err(|it| failure = Some(it));
        Some(found.ok().flatten().flatten().unwrap_or_else(|| part.clone()))
    });
    failure.map_or(Ok(function), Err)
}

/// The function in radicals, and with Lambert's function for each y that solves x = c*y*exp(a*y) and starts at 0.
pub fn explicit(generating: &Generating) -> Result<Expr> {
    let lambert = |part: &Expr| -> Result<Option<Expr>> {
        let is_solved = Implicit::of(part, generating).is_some_and(|it| it.order == 0);
        let inversion = is_solved.then(|| Inversion::of(&generating.beside(part.clone()))).transpose()?.flatten();
        let Some(Inversion { outer, inverse, slope }) = inversion else { return Ok(None) };
        let x = generating.symbol();
        let rate = generating.reader().read(&(inverse.derivative(&generating.variable)? / inverse - x.powi(-1)))?;
        if rate.to_expr().has_symbol(&generating.variable) || rate.is_zero()? {
            return Ok(None);
        }
        let root = tidied(&(rate.to_expr() * x / slope)).apply("LambertW") / rate.to_expr();
        Ok(Some(outer.substitute(&[(&generating.variable, root)])))
    };
    let mut failure = None;
    let function = in_radicals(generating)?
        .replace(&mut |part| attempt(lambert(part)).map_err(|it| failure = Some(it)).ok()??);
    failure.map_or(Ok(function), Err)
}

/// A rational function of algebraic solutions, as the solution of one equation of its own.
pub fn as_one_solution(generating: &Generating) -> Result<Option<Expr>> {
    let (own, x) = (Implicit::name(0), generating.symbol());
    let (mut equations, mut others) = (Vec::new(), Vec::new());
    let outer = generating.function.replace(&mut |part| {
        let implicit = Implicit::of(part, generating).filter(|it| it.order == 0)?;
        others.push(format!("\0_part{}", others.len()));
        let name = Expr::symbol(&others[others.len() - 1]);
        equations.push(implicit.equation.substitute(&[(&own, name.clone())]));
        Some(name)
    });
    if others.is_empty() || outer.as_symbol().is_some() {
        return Ok(None);
    }
    equations.push(Expr::symbol(&own) - outer);
    let Some(equation) = eliminated(&equations, &others, generating)? else { return Ok(None) };
    let unknown = if generating.variable == "y" { "w" } else { "y" };
    let equation =
        equation.substitute(&[(&own, Expr::new(Kind::Call(Function::unspecified(unknown), vec![x.clone()])))]);
    for end in [2, 8, 32] {
        let terms = generating.terms(end)?;
        let start = Expr::sum((terms.start..end).map(|index| terms.at(index).to_expr() * x.powi(index)));
        let (near, request) = (Some(vec![start]), generating.beside(x.clone()).request(Extent::Order(end.into())));
        let problem =
            Equations { equations: vec![equation.clone()], unknowns: vec![unknown.to_owned()], near, request };
        if let Some(found) = attempt(problem.solve().map_err(|fault| fault.error))?.filter(|it| it.partial.is_none())
            && let [family] = &found.families[..]
            && let [Unknown::Series(series)] = &family[..]
        {
            return Ok(Some(series.request.function.clone()));
        }
    }
    Ok(None)
}

/// With mu = p/q, a Fuss-Catalan function is w^(q*r), where w^q = 1 + z*w^p.
fn fuss_catalan(part: &Expr) -> Option<(Definition, Expr)> {
    let Kind::Call(function, arguments) = part.kind() else { return None };
    let (Method::FussCatalan(_), [mu, r, z]) = (&function.entry()?.method, &arguments[..]) else { return None };
    let mu = Exponent::from_rational(mu.as_number()?).ok()?;
    let (p, q) = Some((mu.numerator(), mu.denominator())).filter(|(p, q)| p.max(q) - p.min(&0) <= MOST_DEGREE)?;
    let mut coefficients = vec![Expr::from(0); (p.max(q) - p.min(0) + 1) as usize];
    for (power, term) in [(0, 1.into()), (p, z.clone()), (q, (-1).into())] {
        let slot = &mut coefficients[(power - p.min(0)) as usize];
        *slot = &*slot + term;
    }
    Some((Definition::Root(coefficients), Expr::from(q) * r))
}
