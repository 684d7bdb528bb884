//! Cases of the parameters. The generic case takes each divisor not to be zero. Where one can be solved
//! for a parameter, that value gets a case of its own; otherwise the answer is given provided it is not zero.

use branchwise_expr::{Comparator, Expr};
use branchwise_kernel::{Error, Result, attempt};
use branchwise_scalar::{Domain, Exponent, Reader, Role, Scalar, Symbol};
use itertools::Itertools;

use crate::answer::{Cases, specialised};
use crate::request::{Fault, Request};

/// After this many special cases, further conditions are only stated.
const MOST_SPECIAL_CASES: usize = 24;

/// Solves a request, and gives the functions of parameters that it took not to be zero.
pub(crate) type Solver<'a, T> = dyn FnMut(&Request) -> Result<(T, Vec<Scalar>), Fault> + 'a;

pub(crate) fn by_cases<T>(request: &Request, solve: &mut Solver<T>) -> Result<Cases<T>, Fault> {
    split(request, solve, &mut 0)
}

fn split<T>(request: &Request, solve: &mut Solver<T>, count: &mut usize) -> Result<Cases<T>, Fault> {
    let (generic, nonzero) = solve(request)?;
    if nonzero.is_empty() {
        return Ok(Cases { cases: vec![(Expr::truth(true), generic)], provided: Expr::truth(true) });
    }
    let mut reader = Reader::new(&request.facts, false);
    let mut excluded = Vec::new();
    for fact in request.facts.iter().flat_map(Expr::subexpressions) {
        if let branchwise_expr::Kind::Relation(Comparator::NotEqual, left, right) = fact.kind() {
            excluded.extend(reader.read(&(left - right)).iter().flat_map(Scalar::vanishing_factors));
        }
    }
    let mut facts = request.facts.clone();
    let mut found = Special { cases: Vec::new(), apart: Vec::new(), provided: Vec::new() };
    for factor in
        nonzero.iter().unique().flat_map(Scalar::vanishing_factors).unique().filter(|factor| !excluded.contains(factor))
    {
        if let Some(identity) = factor.as_identity()? {
            let [unknown, value] = identity.map(|side| side.to_expr());
            let (equation, mut narrower) =
                (unknown.compare(Comparator::Equal, &value), Request { facts: facts.clone(), ..request.clone() });
            let sides = [unknown, value];
            narrower.function = specialised(&request.function, &sides, request)?;
            narrower.equations.push(sides.clone());
            narrower.identities.push(sides);
            found.admit(&narrower, equation, &[], solve, count)?;

            facts.push(factor.to_expr().compare(Comparator::NotEqual, &0.into()));
            continue;
        }
        let solved = match roots(&factor)? {
            None => attempt(roots_under_radical(&factor))?.flatten(),
            found => found,
        };
        let Some(Roots { parameter, divisor, values }) = solved else {
            found.provided.push(factor.to_expr().compare(Comparator::NotEqual, &0.into()));
            continue;
        };
        for root in values {
            let binding = [(parameter.as_symbol().unwrap_or_default(), root.to_expr())];
            let Some(mut narrower) = with_value(request, &facts, &binding)? else { continue };
            // Unlike a = 1/b, the equation a*b = 1 has a truth value at b = 0; and it rules that value out.
            let mut equation = parameter.compare(Comparator::Equal, &root.to_expr());
            if !divisor.vanishing_factors().is_empty() {
                let divisor = if divisor.looks_negative() { -&divisor } else { divisor.clone() };
                equation =
                    (&parameter * divisor.to_expr()).compare(Comparator::Equal, &(&root * &divisor).tidy()?.to_expr());
                narrower.facts.push(divisor.to_expr().compare(Comparator::NotEqual, &0.into()));
            }
            facts.push(equation.negated());
            found.admit(&narrower, equation, &binding, solve, count)?;
        }
    }
    // One of sqrt(a^2) = a and sqrt(a^2) = -a always holds, which leaves nothing to the generic case.
    if !Scalar::one_always_vanishes(&nonzero)? {
        found.cases.insert(0, (Expr::and(found.apart), generic));
    }
    if found.cases.is_empty() {
        return Err(Error::undefined("a divisor is zero for every value of the parameters").into());
    }
    Ok(Cases { cases: found.cases, provided: Expr::and(found.provided) })
}

/// The special cases so far.
struct Special<T> {
    cases: Vec<(Expr, T)>,
    /// The conditions that rule them out.
    apart: Vec<Expr>,
    provided: Vec<Expr>,
}

impl<T> Special<T> {
    /// Adds the case in which an equation holds, or else rules it out.
    fn admit(
        &mut self,
        request: &Request,
        equation: Expr,
        binding: &[(&str, Expr)],
        solve: &mut Solver<T>,
        count: &mut usize,
    ) -> Result<(), Fault> {
        *count += 1;
        log::debug!("the case {equation}");
        match (*count <= MOST_SPECIAL_CASES).then(|| split(request, solve, count)) {
            Some(Ok(inner)) => {
                let mut reader = Reader::new(&request.facts, false);
                let earlier = self.apart.iter().map(|earlier| earlier.substitute(binding));
                let open = earlier.filter(|earlier| binding.is_empty() || reader.holds(earlier) != Ok(Some(true)));
                let here = Expr::and([equation.clone()].into_iter().chain(open));
                self.provided.push(Expr::or([equation.negated(), inner.provided]));
                self.cases.extend(
                    inner.cases.into_iter().map(|(condition, value)| (Expr::and([here.clone(), condition]), value)),
                );
                self.apart.push(equation.negated());
            }
            Some(Err(fault)) if fault.error.is_fatal() => return Err(fault),
            _ => self.provided.push(equation.negated()),
        }
        Ok(())
    }
}

/// A parameter, and all its values at which a factor is zero.
struct Roots {
    parameter: Expr,
    /// The leading coefficient of the factor, which is not zero where the factor is.
    divisor: Scalar,
    values: Vec<Scalar>,
}

fn roots(factor: &Scalar) -> Result<Option<Roots>> {
    let symbols = factor.symbols().into_iter().filter(|symbol| symbol.role == Role::Parameter);
    let polynomials =
        symbols.filter_map(|symbol| Some((factor.coefficients_in(&symbol.clone().into())?, symbol.shown)));
    for (coefficients, parameter) in
        polynomials.sorted_by_key(|found| (found.0.len(), !found.0.last().is_some_and(Scalar::is_constant)))
    {
        let roots = match &coefficients[..] {
            [c, b] if b.vanishing_factors().is_empty() || (c.is_constant() && !c.is_zero()?) => vec![(-c).div(b)?],
            [c, b, a] if a.is_constant() && !a.is_zero()? && b.is_constant() && c.is_constant() => {
                let middle = (-b).div(a)?.half();
                let spread = (&middle * &middle - c.div(a)?).pow(Exponent::HALF)?;
                vec![&middle + &spread, middle - spread]
            }
            _ => continue,
        };
        let divisor = coefficients.last().cloned().unwrap_or_default();
        return Ok(Some(Roots { parameter, divisor, values: roots.iter().map(Scalar::tidy).try_collect()? }));
    }
    Ok(None)
}

/// As `roots`, for a polynomial in a square or cube root of one parameter.
fn roots_under_radical(factor: &Scalar) -> Result<Option<Roots>> {
    let Ok(symbol) = factor.symbols().into_iter().exactly_one() else { return Ok(None) };
    let radical = Symbol::parameter("\0_radical", Domain::above(0));
    let put = |scalar: &Scalar, value: Scalar| scalar.substitute(&|_| Some(value.clone()));
    for degree in [2, 3] {
        let polynomial = put(factor, Scalar::from(radical.clone()).powi(degree)?)?;
        let is_faithful = put(&polynomial, Scalar::from(symbol.clone()).pow(Exponent::new(1, degree))?)? == *factor;
        let Some(found) = roots(&polynomial)?.filter(|found| is_faithful && found.parameter == radical.shown) else {
            continue;
        };
        // A value of the radical counts only if it is the principal root of its power.
        let mut values = Vec::new();
        for value in found.values {
            let power = value.powi(degree)?.tidy()?;
            values.extend(power.pow(Exponent::new(1, degree))?.equals(&value)?.then_some(power));
        }
        return Ok(Some(Roots { parameter: symbol.shown, divisor: 1.into(), values }));
    }
    Ok(None)
}

/// The request with a value for a parameter, unless the facts rule that value out.
fn with_value(request: &Request, facts: &[Expr], binding: &[(&str, Expr); 1]) -> Result<Option<Request>> {
    let (about, mut others): (Vec<_>, Vec<_>) = facts.iter().cloned().partition(|fact| fact.has_symbol(binding[0].0));
    let mut reader = Reader::new(&others, false);
    for fact in about.iter().map(|fact| fact.substitute(binding)) {
        match reader.holds(&fact) {
            Err(error) if error.is_fatal() => return Err(error),
            Ok(Some(false)) => return Ok(None),
            Err(error) if error.kind == branchwise_kernel::ErrorKind::Undefined => return Ok(None),
            Ok(None) if branchwise_scalar::Domain::of("", std::slice::from_ref(&fact)).is_ok() => others.push(fact),
            _ => {}
        }
    }
    let mut identities = Vec::new();
    for [unknown, value] in request.identities.iter().map(|sides| sides.each_ref().map(|side| side.substitute(binding)))
    {
        match attempt(reader.holds(&unknown.compare(Comparator::Equal, &value)))? {
            Some(Some(true)) => {}
            Some(None) => identities.push([unknown, value]),
            _ => return Ok(None),
        }
    }
    let equation = [Expr::symbol(binding[0].0), binding[0].1.clone()];
    Ok(Some(Request {
        identities,
        function: specialised(&request.function, &equation, request)?,
        equations: [&request.equations[..], &[equation]].concat(),
        point: request.point.substitute(binding),
        facts: others,
        ..request.clone()
    }))
}
