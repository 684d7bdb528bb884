//! Generalised hypergeometric functions, and the complete elliptic integrals.

mod at_one;
mod infinity;
mod numeric;
mod parameters;
mod whole;

use branchwise_expr::{Description, Expr, Kind};
use branchwise_kernel::{Error, Result};

use super::{beyond_one, factorial, fill, index, listed, power_series, uniform_series};
use crate::Formula::{Built, Text};
use crate::prelude::*;
use crate::site::is_gamma_pole;
use crate::{Entry, Joint, Latex, Method, Site};

const ELLIPTIC: &str = "any point, cut and branch point included; infinity, in all directions";

const K: &str = "pi/2*hyper([1/2, 1/2], [1], u)";
const E: &str = "pi/2*hyper([-1/2, 1/2], [1], u)";

pub(crate) static ENTRIES: &[Entry] = &[
    Entry {
        name: "elliptic_k",
        singularities: super::ENDS_OF_CUTS,
        aliases: &["elliptic_kc", "ellipk"],
        // Maple's elliptic integrals take the modulus, not the parameter.
        foreign: ["elliptic_k", "EllipticK", "EllipticK(sqrt(#1))", "elliptic_kc"],
        latex: Latex::Template(r"K\left(#1\right)"),
        expands: ELLIPTIC,
        method: Method::Equation(|a| ["-1/4", "1 - 2*u", "u*(1 - u)"].map(|text| fill(text, "u", [&a[0]])).into()),
        numeric: Some(|a| a.last().elliptic_k()),
        derivative: Some(Text("(elliptic_e(u) - (1 - u)*elliptic_k(u))/(2*u*(1 - u))")),
        values: &[("0", "pi/2")],
        singular: &[("0", K), ("1", K), ("zoo", K)],
        cuts: &[beyond_one("F + 2*I*_continued(elliptic_k(1 - u))")],
        ..Entry::SYMMETRIC
    },
    Entry {
        name: "elliptic_e",
        singularities: super::ENDS_OF_CUTS,
        aliases: &["elliptic_ec", "ellipe"],
        foreign: ["elliptic_e", "EllipticE", "EllipticE(sqrt(#1))", "elliptic_ec"],
        latex: Latex::Chosen(|a| if a.len() == 1 { r"E\left(#1\right)" } else { r"E\left(#1 \mid #2\right)" }.into()),
        respelled: Some(|dialect, a| {
            crate::table::find("elliptic_e_inc").filter(|_| a.len() == 2)?.spelling(dialect, a)
        }),
        arity: 1..=2,
        read_as: Some(|a| Ok((a.len() == 2).then(|| Expr::call("elliptic_e_inc", a)))),
        expands: ELLIPTIC,
        method: Method::Equation(|a| ["1/4", "1 - u", "u*(1 - u)"].map(|text| fill(text, "u", [&a[0]])).into()),
        numeric: Some(|a| a.last().elliptic_e()),
        derivative: Some(Text("(elliptic_e(u) - elliptic_k(u))/(2*u)")),
        values: &[("0", "pi/2"), ("1", "1")],
        singular: &[("0", E), ("1", E), ("zoo", E)],
        cuts: &[beyond_one("F + 2*I*(_continued(elliptic_k(1 - u)) - _continued(elliptic_e(1 - u)))")],
        ..Entry::SYMMETRIC
    },
    Entry {
        name: "hyper",
        singularities: Some(singularities),
        aliases: &["HypergeometricPFQ", "hypergeom", "hypergeometric"],
        foreign: ["hyper", "HypergeometricPFQ", "hypergeom", "hypergeometric"],
        latex: Latex::Chosen(latex),
        arity: 3..=3,
        takes_lists: true,
        expands: "any point, cut and branch point included; infinity, in all directions. But except for 2F1, two upper \
                  parameters that differ by a whole number rule out the cut and infinity",
        method: Method::Equation(equation),
        oscillates: true,
        numeric: Some(numeric::value),
        derivative: Some(Built(derivative)),
        partial: Some(parameters::partial),
        jointly: Some(parameters::rule),
        recast: Some(simpler),
        relate: Some(parameters::at_whole_numbers),
        reduce: Some(value),
        near: Some(near),
        cuts: &[beyond_one("F + _hyper_jump(m, n, u)")],
        cut_count: Some(|orders| (orders[0].items().len() == orders[1].items().len() + 1).into()),
        ..Entry::SYMMETRIC
    },
    parameters::DERIVATIVE,
    at_one::FINITE_PART,
    Entry {
        name: "_hyper_jump",
        jointly: Some(|site, motion| Ok(Some(Joint::Identity(jump(site, motion.arguments)?)))),
        arity: 3..=3,
        takes_lists: true,
        near: Some(|site, a| jump(site, a).map(Some)),
        method: Method::Integral,
        ..Entry::BLANK
    },
    // The hypergeometric series, which need not converge.
    Entry {
        sum: Some(formal_sum),
        jointly: Some(parameters::formal),
        ..power_series("_formal", 3, |a, count| terms(a[0].items(), a[1].items(), count))
    },
    uniform_series("_hyper_wave", 3, infinity::wave_coefficients),
    Entry { jointly: Some(parameters::logarithmic), ..power_series("_frobenius", 3, frobenius) },
    power_series("_hyper_at_one", 4, at_one::regular_coefficients),
    power_series("_hyper_branch", 4, at_one::singular_coefficients),
];

fn singularities(arguments: &[Expr]) -> crate::Singularities {
    let (upper, lower) = (arguments[0].items(), arguments[1].items());
    if upper.len() > lower.len() + 1 && !upper.iter().any(crate::site::is_gamma_pole) {
        crate::Singularities::Everywhere
    } else {
        crate::Singularities::EndsOfCuts
    }
}

fn latex(arguments: &[Expr]) -> String {
    let [p, q] = [0, 1].map(|place| arguments[place].items().len());
    format!(r"{{}}_{{{p}}}F_{{{q}}}\left(~1; ~2; #3\right)")
}

fn shifted(parameters: &[Expr], shift: &Expr) -> Vec<Expr> {
    parameters.iter().map(|parameter| parameter + shift).collect()
}

/// The sum of the lower parameters, less that of the upper ones.
fn excess(upper: &[Expr], lower: &[Expr]) -> Expr {
    Expr::sum(lower.to_vec()) - Expr::sum(upper.to_vec())
}

/// The gamma functions of the lower parameters, over those of the upper ones.
fn gammas(upper: &[Expr], lower: &[Expr]) -> Expr {
    Expr::product(upper.iter().map(|a| a.apply("_over_gamma")).chain(lower.iter().map(|b| b.apply("gamma"))))
}

fn hyper(upper: Vec<Expr>, lower: Vec<Expr>, u: &Expr) -> Expr {
    Expr::call("hyper", [Expr::list(upper), Expr::list(lower), u.clone()])
}

/// A product that is folded only if both are numbers. A coefficient that holds an earlier one in this way shares it,
/// so that a reader does each step once.
fn nested_product(left: Expr, right: Expr) -> Expr {
    let is_numeric = left.as_number().and(right.as_number()).is_some();
    if is_numeric { left * right } else { Expr::new(Kind::Product(vec![left, right])) }
}

/// The coefficients of the series.
fn terms(upper: &[Expr], lower: &[Expr], count: i64) -> Result<Vec<Expr>> {
    let mut term = Expr::from(1);
    listed(count, |k| {
        if k > 0 {
            let [above, below] = [upper, lower].map(|list| Expr::product(shifted(list, &(k - 1).into())));
            term = nested_product(term.clone(), above / below / Expr::from(k));
        }
        Ok(term.clone())
    })
}

/// A series that ends or converges is its function. Some of the others have these Borel sums (6.12.2, 7.12.1, 8.11.2,
/// 10.40.2).
fn formal_sum(arguments: &[Expr], sign: Option<std::cmp::Ordering>) -> Option<Expr> {
    let (upper, lower, u) = (arguments[0].items(), arguments[1].items(), &arguments[2]);
    if let Some(last) = upper.iter().filter_map(index).filter(|whole| (-super::MOST_STEPS..=0).contains(whole)).max() {
        return Some(Expr::sum(
            terms(upper, lower, 1 - last).ok()?.into_iter().zip(0..).map(|(term, k)| term * u.powi(k)),
        ));
    }
    if upper.len() <= lower.len() + 1 {
        return Some(Expr::call("hyper", arguments));
    }
    let ([a, b], [], is_negative) = (upper, lower, sign?.is_lt()) else { return None };
    let text = match (&*format!("{a}, {b}"), is_negative) {
        ("1, 1", _) => "exp(-1/u)*Ei(1/u)/u",
        ("1/2, 1", true) => "sqrt(-pi/u)*exp(-1/u)*erfc(sqrt(-1/u))",
        ("1/2, 1", false) => "sqrt(pi/u)*exp(-1/u)*erfi(sqrt(1/u))",
        (_, true) if (a + b).as_integer() == Some(1) => "sqrt(-1/(pi*u))*exp(-1/(2*u))*besselk(a - 1/2, -1/(2*u))",
        (_, true) if a.as_integer() == Some(1) => "(-1/u)^b*exp(-1/u)*uppergamma(1 - b, -1/u)",
        _ => return None,
    };
    Some(fill(text, "a b u", [a, b, u]))
}

/// The series that goes with log(u) times the hypergeometric one: each term times the logarithmic
/// derivative, in its index, of its gamma functions.
fn frobenius(orders: &[Expr], count: i64) -> Result<Vec<Expr>> {
    let (upper, lower) = (orders[0].items(), [orders[1].items(), &[1.into()]].concat());
    let signed = |of: &dyn Fn(&Expr) -> Expr| Expr::sum(upper.iter().map(of)) - Expr::sum(lower.iter().map(of));
    let (terms, mut weight) = (terms(upper, orders[1].items(), count)?, signed(&|at| at.apply("digamma")));
    listed(count, |k| {
        if k > 0 {
            weight = Expr::new(Kind::Sum(vec![weight.clone(), signed(&|at| (at + Expr::from(k - 1)).powi(-1))]));
        }
        Ok(Expr::new(Kind::Product(vec![terms[k as usize].clone(), weight.clone()])))
    })
}

/// With D = u*d/du, the equation is D*prod(D + b - 1)*f = u*prod(D + a)*f (16.8.3).
fn equation(arguments: &[Expr]) -> Vec<Expr> {
    let u = &arguments[2];
    let lower = [shifted(arguments[1].items(), &(-1).into()), vec![0.into()]].concat();
    // A product of factors D + c, in the operators u^i*(d/du)^i, of which D takes the i-th to i times itself plus the next.
    let operator = |shifts: &[Expr]| {
        let start: Vec<_> = (0..=lower.len()).map(|i| Expr::from(i64::from(i == 0))).collect();
        shifts.iter().fold(start, |row, shift| {
            let before = std::iter::once(Expr::from(0)).chain(row.iter().cloned());
            row.iter().zip(before).zip(0..).map(|((own, before), i)| (shift + Expr::from(i)) * own + before).collect()
        })
    };
    let (left, right) = (operator(&lower), operator(arguments[0].items()));
    left.iter().zip(right).zip(0..).map(|((left, right), i)| (left - u * right) * u.powi(i)).collect()
}

fn derivative(arguments: &[Expr]) -> Expr {
    let (upper, lower, one) = (arguments[0].items(), arguments[1].items(), Expr::from(1));
    Expr::product(upper.to_vec()) / Expr::product(lower.to_vec())
        * hyper(shifted(upper, &one), shifted(lower, &one), &arguments[2])
}

/// The function as a polynomial, as an elementary function, or with fewer parameters.
fn simpler(arguments: &[Expr]) -> Result<Option<Expr>> {
    let (Kind::List(upper), Kind::List(lower), u) = (arguments[0].kind(), arguments[1].kind(), &arguments[2]) else {
        return Err(Error::invalid("hyper takes two lists of parameters").with_help("write hyper([a, b], [c], z)"));
    };
    if matches!(u.kind(), Kind::List(_)) {
        return Err(Error::invalid("the last argument of hyper cannot be a list"));
    }
    let end = |list: &[Expr]| list.iter().filter(|item| is_gamma_pole(item)).filter_map(index).map(|n| -n).min();
    match (end(upper), end(lower)) {
        (Some(degree), pole) if pole.is_none_or(|pole| degree <= pole) => {
            let terms = terms(upper, lower, degree + 1)?;
            let term = |(coefficient, k): (Expr, i64)| if k == 0 { coefficient } else { coefficient * u.powi(k) };
            return Ok(Some(Expr::sum(terms.into_iter().zip(0..).map(term))));
        }
        (_, Some(pole)) => {
            return Err(Error::undefined(format!("hyper has no value with the lower parameter {}", -pole)));
        }
        _ => {}
    }
    for (at, parameter) in upper.iter().enumerate() {
        if let Some(twin) = lower.iter().position(|other| other == parameter) {
            return Ok(Some(hyper(without(upper, at), without(lower, twin), u)));
        }
    }
    match (&upper[..], lower.len()) {
        ([], 0) => Ok(Some(u.apply("exp"))),
        ([a], 0) => Ok(Some(fill("(1 - u)^(-a)", "a u", [a, u]))),
        _ if upper.len() > lower.len() + 1 && u.as_integer() != Some(0) => {
            Err(Error::unsupported("the series of hyper diverges when its upper parameters outnumber the lower by two"))
        }
        _ => Ok(None),
    }
}

fn without(list: &[Expr], at: usize) -> Vec<Expr> {
    [&list[..at], &list[at + 1..]].concat()
}

fn value(arguments: &[Expr]) -> Result<Option<Expr>> {
    let (upper, lower) = (arguments[0].items(), arguments[1].items());
    if let Some(simpler) = simpler(arguments)? {
        return Ok(Some(simpler));
    }
    let excess = excess(upper, lower);
    let excess = excess.as_number().filter(|_| upper.len() == lower.len() + 1);
    Ok(match (arguments[2].as_integer(), excess, upper, lower) {
        (Some(0), ..) => Some(1.into()),
        (Some(1), Some(excess), ..) if excess.sign().is_le() => {
            return Err(Error::undefined("the series of hyper diverges at 1 with these parameters"));
        }
        (Some(1), Some(_), [a, b], [c]) => Some(fill(GAUSS, "a b c", [a, b, c])),
        (Some(1), Some(_), ..) => at_one::of_rational_terms(upper, lower)?,
        _ => None,
    })
}

const GAUSS: &str = "gamma(c)*gamma(c - a - b)*_over_gamma(c - a)*_over_gamma(c - b)";

fn near(site: &mut dyn Site, arguments: &[Expr]) -> Result<Option<Expr>> {
    let (upper, lower, u) = (arguments[0].items(), arguments[1].items(), &arguments[2]);
    for parameter in lower {
        site.is_gamma_pole(parameter)?;
    }
    let (has_cut, gap) = (upper.len() == lower.len() + 1, Expr::from(1) - u);
    if site.point().is_some() {
        return match (site.is_at(0)?, upper, lower) {
            (true, ..) => Ok(Some(Expr::call("_formal", arguments))),
            _ if !has_cut || !site.is_at(1)? => Ok(None),
            (_, [a, b], [c]) => gauss_at_one(site, [a, b, c], &gap, 1).map(Some),
            _ => at_one::identity(site, arguments).map(Some),
        };
    }
    Ok(Some(match (upper, lower) {
        // Pfaff's transformation, 15.8.1, takes infinity to 1.
        ([a, b], [c]) if site.whole(&(a - b))?.is_some() => {
            gap.pow(&-a) * gauss_at_one(site, [a, &(c - b), c], &gap, -1)?
        }
        _ => infinity::identity(site, arguments)?,
    }))
}

/// 2F1(a, b; c; 1 - v), where v = base^sign tends to zero, and log(v) stands for sign*log(base).
fn gauss_at_one(site: &mut dyn Site, [a, b, c]: [&Expr; 3], base: &Expr, sign: i64) -> Result<Expr> {
    let (v, excess, sign) = (base.powi(sign), c - a - b, Expr::from(sign));
    let (a, b) = (&site.normal(a)?, &site.normal(b)?);
    if is_gamma_pole(a) || is_gamma_pole(b) {
        return Ok(hyper(vec![a.clone(), b.clone()], vec![c.clone()], &(Expr::from(1) - v)));
    }
    let Some(m) = site.whole(&excess)? else {
        // 15.8.4
        let part = |a: &Expr, b: &Expr| {
            fill(GAUSS, "a b c", [a, b, c]) * fill("_formal([a, b], [a + b - c + 1], v)", "a b c v", [a, b, c, &v])
        };
        return Ok(part(a, b) + base.pow(&(sign * excess)) * part(&(c - a), &(c - b)));
    };
    if m < 0 {
        return Ok(v.powi(m) * gauss_at_one(site, [&(c - a), &(c - b), c], base, sign.as_integer().unwrap_or(1))?);
    }
    // 15.8.10
    let order = Expr::from(m);
    for parameter in [a, b] {
        site.is_gamma_pole(&(parameter + &order))?;
    }
    let first = terms(&[a.clone(), b.clone()], &[], m)?;
    let head = Expr::sum(listed(m, |k| Ok(&first[k as usize] * factorial(m - k - 1)? * (-&v).powi(k)))?);
    Ok(fill(
        "gamma(c)*(_over_gamma(a + m)*_over_gamma(b + m)*H - _over_gamma(a)*_over_gamma(b)*(-v)^m/gamma(m + 1) \
         *(L*_formal([a + m, b + m], [m + 1], v) + _frobenius([a + m, b + m], [m + 1], v)))",
        "a b c m v H L",
        [a, b, c, &order, &v, &head, &(sign * base.apply("log"))],
    ))
}

/// The limit from above the cut less that from below, continued.
fn jump(site: &mut dyn Site, arguments: &[Expr]) -> Result<Expr> {
    let u = &arguments[2];
    let ([a, b], [c]) = (arguments[0].items(), arguments[1].items()) else {
        let term = |(a, rest): (Expr, Expr)| fill("2*I*sin(pi*a)*_continued(u^(-a))", "a u", [&a, u]) * rest;
        return Ok(Expr::sum(infinity::powers(site, arguments)?.into_iter().map(term)));
    };
    // 15.2.3. Where its lower parameter would be a pole, Euler's transformation is applied first.
    let discontinuity = |a: &Expr, b: &Expr| {
        fill(
            "2*pi*I*gamma(c)*_over_gamma(a)*_over_gamma(b)*_over_gamma(s + 1)*_continued((u - 1)^s) \
             *_continued(hyper([c - a, c - b], [s + 1], 1 - u))",
            "a b c s u",
            [a, b, c, &(c - a - b), u],
        )
    };
    let excess = c - a - b;
    Ok(match site.is_gamma_pole(&(&excess + Expr::from(1)))? {
        true => (Expr::from(1) - u).pow(&excess) * discontinuity(&(c - a), &(c - b)),
        false => discontinuity(a, b),
    })
}
