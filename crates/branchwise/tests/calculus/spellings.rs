//! Equal functions give equal series, however they are spelled.

use rand::SeedableRng;
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;

use crate::common::json;

/// Identities for any small u and v. Those with cuts hold on the cuts too.
const IDENTITIES: &[(&str, &str)] = &[
    ("exp(U + V)", "exp(U)*exp(V)"),
    ("sin(U + V)", "sin(U)*cos(V) + cos(U)*sin(V)"),
    ("tan(U)", "sin(2*U)/(1 + cos(2*U))"),
    ("1/U - 1/(U + U^2)", "1/(1 + U)"),
    ("(cos(U) - 1)^4/U^7", "16*sin(U/2)^8/U^7"),
    ("log((exp(U) - 1)^3)", "log(exp(3*U) - 3*exp(2*U) + 3*exp(U) - 1)"),
    ("log(2 + U) + log(1 + V)", "log((2 + U)*(1 + V))"),
    ("sqrt(U)", "exp(log(U)/2)"),
    ("U^(3/2)", "U*sqrt(U)"),
    ("(V - 1)^(1/3)", "(V - 1)/(V - 1)^(2/3)"),
    ("atan(2*I + U)", "I/2*(log(1 - I*(2*I + U)) - log(1 + I*(2*I + U)))"),
    ("asin(U)", "atan(U/sqrt(1 - U^2))"),
    ("acos(1 - U)", "pi/2 - asin(1 - U)"),
    ("gamma(1 + U)", "U*gamma(U)"),
];

const SMALL: &[&str] = &["z", "-z", "I*z", "z^2", "sin(z)/2", "z + z^2", "z^2 - 3*z^3", "z/(1 - I*z)", "log(1 + z)"];

fn instance(rng: &mut SmallRng, identity: (&str, &str), small: &[&str]) -> [String; 2] {
    let [u, v] = [(); 2].map(|()| format!("({})", small.choose(rng).unwrap()));
    [identity.0, identity.1].map(|side| side.replace('U', &u).replace('V', &v))
}

#[test]
fn in_one_variable() {
    let rng = &mut SmallRng::seed_from_u64(6);
    for identity in IDENTITIES.iter().cycle().take(3 * IDENTITIES.len()) {
        let [left, right] = instance(rng, *identity, SMALL);
        let options = ["", ", over=real", ", over=left"].choose(rng).unwrap();
        let [ours, theirs] = [&left, &right].map(|side| format!("series({side}, z, 0, 4{options})"));
        let exponents = |series: &str| {
            let terms = json(series)["terms"].as_array().unwrap().clone();
            terms.iter().map(|term| term["exponent"].clone()).filter(|exponent| exponent != "0").collect::<Vec<_>>()
        };
        assert_eq!(exponents(&ours), exponents(&theirs), "{ours} and {theirs}");
        // A correction may be written in either of two ways, so the sums are compared exactly, round the point.
        let points: &[_] = match *options {
            "" => &["1/64", "I/64", "-1/64", "-I/64", "(-3 + I)/200"],
            ", over=real" => &["1/64", "-1/64"],
            _ => &["-1/64"],
        };
        for point in points {
            let gap = json(&format!("abs(evaluate({ours}, {point}) - evaluate({theirs}, {point})) + 1 < 1 + 10^-30"));
            assert_eq!(gap["value"], true, "{ours} and {theirs} at {point}");
        }
    }
}

#[test]
fn in_several_variables() {
    let rng = &mut SmallRng::seed_from_u64(7);
    let is_analytic = |identity: &&(&str, &str)| {
        ["exp(U +", "sin", "tan", "1/U", "log(2", "asin", "gamma"].iter().any(|start| identity.0.starts_with(start))
    };
    for identity in IDENTITIES.iter().filter(is_analytic).cycle().take(21) {
        let [left, right] = instance(rng, *identity, &["x", "x*y", "x + y", "x - 2*y", "sin(y)", "y/(1 - x)"]);
        let order = ["4", "[2, 3]"].choose(rng).unwrap();
        let [ours, theirs] = [&left, &right].map(|side| json(&format!("series({side}, [x, y], [0, 0], {order})")));
        assert_eq!(ours["terms"], theirs["terms"], "{left} and {right} to {order}");
    }
}
