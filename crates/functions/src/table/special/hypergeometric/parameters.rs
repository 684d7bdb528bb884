//! pFq where its parameters vary.

use branchwise_expr::{Expr, Kind};
use branchwise_kernel::{Ball, Error, Result};
use itertools::Itertools;

use super::whole::{self, Parameter};
use super::{GAUSS, excess, numeric, shifted, terms};
use crate::joint::{is_unbounded, items, polynomial};
use crate::prelude::*;
use crate::site::is_gamma_pole;
use crate::table::special::order_derivatives::{COEFFICIENT, order_of_derivative};
use crate::table::special::{MOST_STEPS, fill, index, unknown};
use crate::{Arguments, Entry, Joint, Latex, Motion, Site, cauchy};

/// The arguments are the orders in the upper parameters, those in the lower ones, and those of hyper.
pub(super) const DERIVATIVE: Entry = Entry {
    name: "hyper_derivative",
    foreign: [
        "hyper_derivative",
        "Derivative[#1, #2, 0][HypergeometricPFQ][#3, #4, #5]",
        "hyper_derivative",
        "hyper_derivative",
    ],
    latex: Latex::Template(r"F^{(~1;\, ~2)}\left(~3; ~4; #5\right)"),
    arity: 5..=5,
    takes_lists: true,
    numeric: Some(|a| numeric_derivative(a).unwrap_or_else(|| unknown(a.last()))),
    read_as: Some(|a| checked(a).map(|()| None)),
    reduce: Some(derivative_value),
    partial: Some(|a, place| {
        let count = items(&a[..2]).count();
        (count..2 * count).contains(&place).then(|| raised(a, place - count))
    }),
    jointly: Some(|site, motion| {
        let is_fixed = ![0, 1, 4].iter().any(|place| motion.varies(*place));
        let is_regular = is_fixed && steps_past_poles(site, motion.limits[3].items())? == 0;
        if is_regular {
            Ok(None)
        } else {
            Err(motion.refusal("more than its parameters vary, or a lower one nears a pole"))
        }
    }),
    ..COEFFICIENT
};

fn checked(arguments: &[Expr]) -> Result<()> {
    let is_list = |argument: &Expr| matches!(argument.kind(), Kind::List(_));
    let fits = |place: usize| arguments[place].items().len() == arguments[place + 2].items().len();
    if !(arguments[..4].iter().all(is_list) && !is_list(&arguments[4]) && fits(0) && fits(1)) {
        return Err(Error::invalid(
            "hyper_derivative takes two lists of orders, two as long of parameters, and a point",
        ));
    }
    items(&arguments[..2]).try_for_each(|order| order_of_derivative(order).map(drop))
}

fn derivative_value(arguments: &[Expr]) -> Result<Option<Expr>> {
    checked(arguments)?;
    if items(&arguments[..2]).all(|order| order.as_integer() == Some(0)) {
        return Ok(Some(Expr::call("hyper", &arguments[2..])));
    }
    // A parameter that stays at 0 leaves the function 1.
    let mut upper = arguments[0].items().iter().zip(arguments[2].items());
    let is_constant = upper.any(|(order, a)| order.as_integer() == Some(0) && a.as_integer() == Some(0));
    Ok((is_constant || arguments[4].as_integer() == Some(0)).then(|| 0.into()))
}

/// The derivative with one more order in the parameter at this place.
fn raised(arguments: &[Expr], place: usize) -> Expr {
    let mut orders = items(&arguments[..2]).cloned().collect_vec();
    orders[place] = &orders[place] + Expr::from(1);
    let lower = orders.split_off(arguments[0].items().len());
    Expr::call(DERIVATIVE.name, [&[Expr::list(orders), Expr::list(lower)], &arguments[2..]].concat())
}

pub(super) fn partial(arguments: &[Expr], place: usize) -> Option<Expr> {
    let zeros = arguments[..2].iter().map(|list| Expr::list(vec![0.into(); list.items().len()]));
    Some(raised(&zeros.chain(arguments.iter().cloned()).collect_vec(), place))
}

fn numeric_derivative(arguments: &Arguments) -> Option<Ball> {
    let [upper_orders, lower_orders, upper, lower, z] = &arguments.0[..] else { return None };
    let orders: Vec<_> = upper_orders.iter().chain(lower_orders).map(cauchy::order).collect::<Option<_>>()?;
    let (all, radius) = ([&upper[..], lower].concat(), cauchy::radius(z.first()?.precision()));
    if orders.len() != all.len() || !lower.iter().all(|b| b.widened(&radius).gamma().is_finite()) {
        return None;
    }
    let places = orders.iter().positions(|order| *order > 0).collect_vec();
    let function = |moved: &[Ball]| {
        let mut all = all.clone();
        places.iter().zip(moved).for_each(|(place, value)| all[*place] = value.clone());
        let z = z[0].clone().with_precision(moved[0].precision());
        numeric::value(&Arguments(vec![all[..upper.len()].to_vec(), all[upper.len()..].to_vec(), vec![z]]))
    };
    let (point, orders): (Vec<_>, Vec<_>) = places.iter().map(|place| (all[*place].clone(), orders[*place])).unzip();
    cauchy::derivative(&function, &point, &orders)
}

/// How far the limits must rise for none to be 0, -1, -2, ...
fn steps_past_poles(site: &mut dyn Site, limits: &[Expr]) -> Result<i64> {
    let mut steps = 0;
    for limit in limits.iter().filter(|limit| !is_unbounded(limit)) {
        if site.is_gamma_pole(limit)? {
            let far = || Error::unsupported(format!("no series of hyper is known at a parameter as low as {limit}"));
            steps = steps.max(1 - index(limit).filter(|whole| *whole >= -MOST_STEPS).ok_or_else(far)?);
        }
    }
    Ok(steps)
}

/// The first terms, and the rest as a series of the same kind whose parameters are greater by their number.
fn without_first_terms(motion: &Motion, count: i64) -> Result<Joint> {
    let (upper, lower, z) = (motion.arguments[0].items(), motion.arguments[1].items(), &motion.arguments[2]);
    let later = |list: &[Expr], extra: i64| Expr::list([shifted(list, &count.into()), vec![extra.into()]].concat());
    let rest =
        Expr::new(Kind::Call(motion.function.clone(), vec![later(upper, 1), later(lower, count + 1), z.clone()]));
    let mut terms = terms(upper, lower, count + 1)?;
    terms[count as usize] = &terms[count as usize] * rest;
    Ok(Joint::Identity(polynomial(terms, z)))
}

/// The rule for the formal series.
pub(super) fn formal(site: &mut dyn Site, motion: &Motion) -> Result<Option<Joint>> {
    match steps_past_poles(site, motion.limits[1].items())? {
        0 => Ok(None),
        steps => without_first_terms(motion, steps).map(Some),
    }
}

/// The rule for the series that goes with a logarithm, whose coefficients hold digamma of each parameter.
pub(super) fn logarithmic(site: &mut dyn Site, motion: &Motion) -> Result<Option<Joint>> {
    let poles = (steps_past_poles(site, motion.limits[0].items())?, steps_past_poles(site, motion.limits[1].items())?);
    // Past the pole of an upper parameter, the terms vanish as fast as its digamma grows.
    if poles.1 > 0 { Err(motion.refusal("a lower parameter nears a pole")) } else { Ok(motion.power_series(poles.0)) }
}

pub(super) fn rule(site: &mut dyn Site, motion: &Motion) -> Result<Option<Joint>> {
    if motion.is_unbounded(0) || motion.is_unbounded(1) {
        return with_large_parameters(site, motion).map(Some);
    }
    let (upper, lower) = (motion.limits[0].items(), motion.limits[1].items());
    let has_cut = upper.len() == lower.len() + 1;
    let is_at_one = has_cut && site.is_at(1)?;
    if motion.is_unbounded(2) || site.is_at(0)? || is_at_one && motion.varies(2) {
        if is_at_one && lower.len() > 1 {
            return Err(motion.refusal("its argument nears 1 and a parameter varies, but for a 2F1"));
        }
        return Ok(super::near(site, motion.arguments)?.map(Joint::Identity));
    }
    if is_at_one {
        let excess = site.normal(&excess(upper, lower))?;
        if site.is_not_positive(&excess.apply("re"))? {
            return Err(Error::undefined("the series of hyper diverges at 1 with these parameters"));
        }
        if let ([a, b], [c]) = (motion.arguments[0].items(), motion.arguments[1].items()) {
            return Ok(Some(Joint::Identity(fill(GAUSS, "a b c", [a, b, c]))));
        }
    }
    let is_small_whole = |limit: &Expr| index(limit).is_some_and(|whole| whole.abs() <= MOST_STEPS);
    let is_whole = has_cut && !motion.varies(2) && upper.iter().chain(lower).all(is_small_whole);
    let steps = steps_past_poles(site, &[if is_whole { upper } else { &[] }, lower].concat())?;
    if steps > 0 {
        return without_first_terms(motion, steps).map(Some);
    }
    Ok(is_whole.then(|| near_whole_numbers(motion)))
}

fn near_whole_numbers(motion: &Motion) -> Joint {
    let pairs = items(&motion.arguments[..2]).zip(items(&motion.limits[..2])).enumerate();
    let parameter = |(place, (own, limit)): (usize, (&Expr, &Expr))| Parameter {
        whole: index(limit).unwrap_or(1),
        small: (own != limit).then(|| own - limit),
        is_upper: place < motion.limits[0].items().len(),
    };
    let (parameters, z) = (pairs.map(parameter).collect_vec(), motion.limits[2].clone());
    let small = parameters.iter().filter_map(|parameter| parameter.small.clone()).collect();
    Joint::jet(small, move |count| whole::jet(&parameters, &z, count))
}

/// The function in polylogarithms, if its parameters are small positive whole numbers.
pub(super) fn at_whole_numbers(arguments: &[Expr]) -> Result<Option<Expr>> {
    let (upper, lower, z) = (arguments[0].items(), arguments[1].items(), &arguments[2]);
    let parameter = |(place, item): (usize, &Expr)| {
        let whole = index(item).filter(|whole| (1..=12).contains(whole))?;
        Some(Parameter { whole, small: None, is_upper: place < upper.len() })
    };
    let parameters: Option<Vec<_>> = upper.iter().chain(lower).enumerate().map(parameter).collect();
    parameters.filter(|_| upper.len() == lower.len() + 1).map(|parameters| whole::jet(&parameters, z, 1)).transpose()
}

/// The defining series, where the ratio of its terms is at most a constant times a small quantity.
///
/// Away from the negative axis, |b + k| is at least a multiple of |b| and of k; and |a + k| is at most |a|*(k + 1) for
/// a large a. So a large lower parameter counts towards smallness, unless it is needed to balance the powers of k.
fn with_large_parameters(site: &mut dyn Site, motion: &Motion) -> Result<Joint> {
    let large = |place: usize| {
        let pairs = motion.arguments[place].items().iter().zip(motion.limits[place].items());
        pairs.filter(|pair| is_unbounded(pair.1)).map(|pair| pair.0.clone()).collect_vec()
    };
    let [upper, lower] = [0, 1].map(|place| motion.arguments[place].items().to_vec());
    if steps_past_poles(site, motion.limits[1].items())? > 0 || lower.iter().any(is_gamma_pole) {
        return Err(motion.refusal("one parameter is unbounded and a lower one nears a pole"));
    }
    let (z, spare) = (motion.arguments[2].clone(), (lower.len() + 1).saturating_sub(upper.len()));
    let divisors = large(1).into_iter().take(spare).map(|b| b.powi(-1));
    let small = Expr::product(large(0).into_iter().chain(divisors).chain([z.clone()]));
    let guard = Expr::product(large(1).iter().map(|b| b.apply("_off_the_poles")));
    Ok(Joint::jet(vec![small], move |count| Ok(&guard * polynomial(terms(&upper, &lower, count)?, &z))))
}
