//! The arguments that say what to expand, where, and in which directions.

use branchwise_expand::{Extent, Fault, Over, Request};
use branchwise_expr::Expr;
use branchwise_functions::{Located, Scope, formula, read};
use branchwise_parser::{Node, Span};

use crate::call::Call;
use crate::evaluate::{Failure, Outcome};

pub(super) const OVER: (&str, &str) = ("over", "the directions: complex, real, right, left, ray(a) or sector(a, b)");
pub(super) const BRANCH: (&str, &str) = ("branch", "real, for real odd roots of negative numbers; or principal");

/// The function, variable, point, directions and branch of a call that has them.
pub(super) fn request(call: &mut Call, extent: Extent) -> Outcome<Request> {
    let function = call.expr("f")?;
    let candidate = call.optional("candidate", Call::expr)?;
    let stored = match Request::for_operands(&Expr::list([function.clone()].into_iter().chain(candidate).collect())) {
        // An O(...) need not show its variable and point where the call names both.
        Err(_) if call.has("z") && call.has("z0") => None,
        other => other?,
    };
    let variable = match (call.has("z"), &stored, &free_symbols(&function)[..]) {
        (true, ..) => call.symbol("z")?,
        (_, Some(stored), _) => stored.variable.clone(),
        (_, _, [only]) => (*only).to_owned(),
        _ => return Err(call.must_be("z", "given, unless f has just one symbol")),
    };
    let point = match stored {
        Some(stored) if !call.has("z0") && stored.variable == variable => stored.point,
        _ => call.expr("z0")?,
    };
    placed(call, Request::new(function, &variable, point, extent))
}

/// The request with the facts, directions and branch of a call.
pub(super) fn placed(call: &mut Call, mut request: Request) -> Outcome<Request> {
    let variable = request.variable.clone();
    request.facts = call.context.facts.clone();
    request.over = over(call)?;
    if let Some(angle) =
        branchwise_expand::angle_of_infinity(&request.point, &request.facts).map_err(|error| call.blame("z0", error))?
    {
        if call.has("over") {
            return Err(call.must_be("over", "left out, since the point gives the direction"));
        }
        (request.point, request.over) = match angle.as_integer() {
            Some(0) => (formula("oo"), Over::Complex),
            _ if angle == formula("pi") => (formula("-oo"), Over::Complex),
            _ => (formula("zoo"), Over::Ray(angle)),
        };
    } else if request.over == Over::Complex && call.has("over") {
        // Round `oo`, all directions are those round `zoo`.
        if [formula("oo"), formula("-oo")].contains(&request.point) {
            request.point = formula("zoo");
        }
    } else if call.takes("over") && !request.heed_facts()? {
        call.context.note(format!("what was assumed of {variable} is left aside, since it rules out these directions"));
    }
    request.real_branch = choice(call, "branch", &[("real", true), ("principal", false)])?.unwrap_or(false);
    Ok(request)
}

/// The symbols but the indices of sums and integrals.
pub(super) fn free_symbols(expr: &Expr) -> Vec<&str> {
    expr.symbols().into_iter().filter(|name| !name.starts_with('\0')).collect()
}

pub(super) fn over(call: &mut Call) -> Outcome<Over> {
    if !call.has("over") {
        return Ok(Over::Complex);
    }
    let (word, angles) = call.word("over")?;
    Ok(match (word, &angles[..]) {
        ("complex", []) => Over::Complex,
        ("real", []) => Over::Real,
        ("right", []) => Over::Right,
        ("left", []) => Over::Left,
        ("ray", [angle]) => Over::Ray(angle.clone()),
        ("sector", [from, to]) => Over::Sector(from.clone(), to.clone()),
        _ => return Err(call.must_be("over", "complex, real, right, left, ray(a) or sector(a, b)")),
    })
}

/// An option that is one of a few words.
pub(super) fn choice<T: Copy>(call: &mut Call, name: &str, words: &[(&str, T)]) -> Outcome<Option<T>> {
    if !call.has(name) {
        return Ok(None);
    }
    let (word, arguments) = call.word(name)?;
    let found = words.iter().find(|known| known.0 == word && arguments.is_empty()).map(|known| Some(known.1));
    found.ok_or_else(|| call.must_be(name, &words.iter().map(|known| known.0).collect::<Vec<_>>().join(" or ")))
}

/// A failure that points at the part of `f` which is at fault.
pub(super) fn located(call: &Call, Fault { error, culprit }: Fault) -> Failure {
    struct Finder(Option<Expr>, Option<Span>);
    impl Scope for Finder {
        fn resolve(&mut self, _: &Node) -> Result<Option<Expr>, Located> {
            Ok(None)
        }

        fn record(&mut self, expr: &Expr, node: &Node) {
            self.1 = self.1.take().or_else(|| (self.0.as_ref() == Some(expr)).then(|| node.span.clone()));
        }
    }
    let Some(node) = call.node("f").filter(|_| culprit.is_some()) else { return error.into() };
    let mut finder = Finder(culprit, None);
    let span = read(node, &mut finder).ok().and(finder.1);
    Failure { error, span: span.or_else(|| Some(node.span.clone())) }
}
