//! `roots`.

use branchwise_kernel::Ball;
use itertools::Itertools;
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};
use serde_json::Value as Json;

use super::{BITS, agreement, evaluator, field, items, parsed, value};
use crate::common::{error, json, json_with_digits, snapshot, transcript};

fn complex(parts: &Json) -> Ball {
    value(&field(&parts[0]), "") + value(&field(&parts[1]), "") * Ball::i(BITS)
}

/// The roots to 60 digits. They must multiply out to the polynomial, and each series must converge.
fn verified(polynomial: &str) -> Vec<Json> {
    let roots = items(&json_with_digits(&format!("roots({polynomial}, x)"), 60)["roots"]).to_vec();
    let quotient = |x: &str| {
        let (mut at, point) = (evaluator(&format!("x={x}")), value(&parsed(x), ""));
        let factors =
            roots.iter().map(|root| (&point - complex(&root["value"])).powi(root["multiplicity"].as_i64().unwrap()));
        factors.fold(at.value(&parsed(polynomial)).unwrap(), |quotient, factor| quotient / factor)
    };
    for x in ["(3 + 4*I)/7", "-13/10 + I/3", "I/10^30"] {
        assert!(agreement(&quotient(x), &quotient("10^30")) > 54.0, "{polynomial}");
    }
    for root in roots.iter().unique_by(|root| (&root["shift"], &root["p"], &root["factor"])).take(8) {
        let source = root.get("factor").map_or_else(|| parsed(polynomial), field);
        let shifted = source.substitute(&[("x", parsed("x") + field(&root["shift"]))]);
        assert_eq!(
            json(&format!("converges({shifted}, x, {}, {})", root["p"], root["q"]))["value"],
            true,
            "{polynomial}: {root}"
        );
    }
    roots
}

fn series(roots: &[Json]) -> Vec<(usize, String)> {
    roots
        .iter()
        .map(|root| format!("({}, {}) at {}", root["p"], root["q"], field(&root["shift"])))
        .dedup_with_count()
        .collect()
}

#[test]
fn gruzdovs_examples() {
    let examples: [(_, &[_]); 3] = [
        ("x^7 - 2*x^3 - 128", &[(7, "(0, 7) at 0", "128^(1/7)")]),
        ("x^7 - 16*x^3 - 2", &[(3, "(0, 3) at 0", "(1/8)^(1/3)"), (4, "(3, 7) at 0", "16^(1/4)")]),
        ("3*x^12 + 2*x^7 + 4*x^3 - 20", &[(12, "(0, 12) at 0", "(20/3)^(1/12)")]),
    ];
    for (polynomial, circles) in examples {
        let roots = verified(polynomial);
        assert_eq!(series(&roots), circles.iter().map(|circle| (circle.0, circle.1.to_owned())).collect_vec());
        for (root, radius) in roots.iter().zip(circles.iter().flat_map(|circle| vec![circle.2; circle.0])) {
            assert!(agreement(&value(&field(&root["radius"]), ""), &value(&parsed(radius), "")) > 58.0);
            assert!(root["digits_from_series"].as_u64() >= Some(3), "{root}");
        }
    }
    snapshot("roots_gruzdov", &transcript(examples.map(|example| format!("roots({}, x)", example.0))));
}

#[test]
fn a_shift_is_used_only_where_no_pair_converges() {
    let polynomials =
        ["x^3/2 + x^2 + x - 1", "x^5 - x^3/500 + 45*x/5000^2 - 1/5000^2", "(x - 100)*(x^3/2 + x^2 + x - 1)"];
    let unshifted =
        polynomials.map(|polynomial| verified(polynomial).iter().filter(|root| root["shift"] == "0").count());
    assert_eq!(unshifted, [0, 0, 1]);
    snapshot("roots_shifted", &transcript(polynomials.map(|polynomial| format!("roots({polynomial}, x)"))));
}

#[test]
fn repeated_close_and_badly_conditioned_roots() {
    let multiplicities = |polynomial| {
        verified(polynomial).iter().map(|root| root["multiplicity"].as_u64().unwrap()).sorted().collect_vec()
    };
    assert_eq!(multiplicities("x^2*(x^2 + 1)^3*(x - I/3)"), [1, 2, 3, 3]);
    assert_eq!(multiplicities("(x - sqrt(2))^3*(x - pi)*(x - I)^2"), [1, 2, 3]);
    assert_eq!(multiplicities("(x - 1)^2*(x - 1 - 1/10^40)*(x - 1 + 1/10^45)"), [1, 1, 2]);
    assert_eq!(series(&verified("x^60 - 60*x + 59"))[0], (58, "(1, 60) at 0".to_owned()));
    verified("x^20 - 2*(100*x - 1)^2");
    verified(&(1..=35).map(|root| format!("(x - {root})")).join("*"));
}

/// Such a root is often on the boundary of a domain, and opposite another root's radical or at the centre.
#[test]
fn double_roots_among_small_gaussian_integers() {
    for (double, simple) in ["-3", "-1", "I", "2 - I"].iter().cartesian_product(["1", "-2", "-2*I", "7"]) {
        assert_eq!(verified(&format!("(x - ({double}))^2*(x - ({simple}))")).len(), 2);
    }
    assert_eq!(verified("(x - pi)^2*(x + 1)").len(), 2);
    assert_eq!(verified("(x - 1)*(x - 2)^2*(x - 3)").iter().filter(|root| root["shift"] == "2").count(), 2);
}

#[test]
fn a_part_is_zero_only_if_it_is_exactly_zero() {
    let zeros = |polynomial| {
        verified(polynomial).iter().flat_map(|root| items(&root["value"])).filter(|part| *part == "0").count()
    };
    assert_eq!(zeros("(x^2 + 2)*(x^2 - 3)*(x - 1 - I)"), 4);
    assert_eq!(zeros("(x^2 + 2)*(x^2 - 3)*(x - 1 - I) + 1/10^100"), 0);
}

#[test]
fn random_polynomials() {
    let mut rng = SmallRng::seed_from_u64(1);
    for _ in 0..30 {
        let mut term = |exponent: u32| {
            let [re, im] = [rng.random_range(1..20), rng.random_range(-9..9) * rng.random_range(0..2)];
            format!("({re} + ({im})*I)*(-10)^({})*x^{exponent}", rng.random_range(-1..2))
        };
        verified(&[0, 1, 3, 4, 9].map(&mut term).join(" + "));
    }
}

#[test]
fn refusals_name_their_cause() {
    assert_eq!(error("roots(x^2 + a, x)").to_string(), "roots needs numbers, and a is not one");
    assert_eq!(error("roots(x - x, x)").to_string(), "every number is a root of the zero polynomial");
    assert_eq!(error("roots(sin(x), x)").to_string(), "sin(x) is not a sum of powers of x");
    for polynomial in ["x^(10^9) + 1", "(x^1000 + x + 1)^1000", "(x + 1)^(10^30)"] {
        assert!(error(&format!("roots({polynomial}, x)")).to_string().contains("degree limit"), "{polynomial}");
    }
}
