//! Recurrences against the general method, which is the one used below their least order.

use branchwise_expr::Expr;
use branchwise_functions::formula;
use branchwise_scalar::Exponent;
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use super::by_recurrence;
use crate::engine::on_regions;
use crate::request::{Extent, Request};
use crate::rules;
use crate::scale::plain;

/// Each `p` and `q` is a polynomial that is 0 at the point.
const SHAPES: &[&str] = &[
    "(3 + p)/(1 - q*x)",
    "(1 + p)^(-2/3)",
    "(1 - sqrt(1 + p))/q",
    "exp(p)/sqrt(1 + q)",
    "sqrt(x*p)",
    "(-1 + I*x + p)^(1/2)",
    "exp(sqrt(x))*(a + p)",
    "sin(p) + sqrt(2)*cosh(q)",
    "log(1 + p)/(1 + q)",
    "atan(p)*exp(x)",
    "asin(p)^2",
    "erf(p) + besselj(1, x)",
];

#[test]
fn recurrences_agree_with_the_general_method() {
    let (mut random, compared) = (SmallRng::seed_from_u64(0), Exponent::whole(40));
    for (index, shape) in SHAPES.iter().cycle().take(2 * SHAPES.len()).enumerate() {
        let (point, t) = if index < SHAPES.len() { ("0", formula("x")) } else { ("zoo", formula("1/x")) };
        let mut polynomial = || {
            let (first, second) = (*[-2, -1, 1, 3].choose(&mut random).unwrap(), random.random_range(-2..=2));
            Expr::from(first) * &t + Expr::from(second) * t.powi(2)
        };
        let function = formula(shape).substitute(&[("p", polynomial()), ("q", polynomial()), ("x", t.clone())]);
        let request = Request::new(function.clone(), "x", formula(point), Extent::Known);
        let (problem, mut atlas) = rules::problem(request).unwrap();
        let solved = on_regions(&problem, &mut atlas, |cx| {
            let general = plain(cx, &problem.function, compared)?;
            Ok((general, by_recurrence(cx, &problem.function, 300.into())?))
        });
        for (general, found) in solved.unwrap().into_iter().map(|solved| solved.value) {
            let found = found.unwrap_or_else(|| panic!("{function} has no recurrence"));
            assert_eq!(found.0[0].series.cut(compared), general.cut(compared), "{function}");
        }
    }
}
