//! `domain` and `converges`.

use std::cmp::Ordering::{Greater, Less};

use itertools::Itertools;
use serde_json::Value as Json;

use super::{agreement, evaluator, field, items, parsed, value};
use crate::common::{json, snapshot, text, transcript};

/// The bounding discriminants, each as its family, its arguments and its sign in the domain.
fn faces(domain: &Json) -> String {
    let face = |face: &Json| {
        let arguments = items(&face["arguments"]).iter().map(field).join(", ");
        let sign = if face["inequality"].as_str().unwrap().contains(">=") { ">=" } else { "<=" };
        format!("{}({arguments}) {sign} 0", face["family"].as_str().unwrap())
    };
    items(&domain["boundaries"]).iter().map(face).sorted().join(", ")
}

/// Walks out along rays, and compares the printed inequalities with the growth-rate test.
fn check_rays(domain: &Json) {
    let scaled = items(&domain["scaled"]);
    let [p, q] = ["p", "q"].map(|end| field(&domain[end]));
    let names = scaled.iter().map(|it| it["name"].as_str().unwrap()).collect_vec();
    for direction in [[1.0, 0.11], [0.6, 0.7], [0.13, 1.0]] {
        let mut is_inside = true;
        for step in (1..=20).chain([30]) {
            let size = |j: usize| {
                format!(
                    "{:.6}",
                    value(&field(&scaled[j]["bound"]), "").to_f64().0 * direction[j] * f64::from(step) / 12.0
                )
            };
            let mut at = evaluator(&(0..2).map(|j| format!("{}={}", names[j], size(j))).join(", "));
            is_inside &= items(&domain["boundaries"]).iter().all(|face| at.holds(&field(&face["inequality"])).unwrap());
            let others = (0..2).map(|j| format!("{}*x^{}", size(j), &names[j][1..])).join(" + ");
            assert_eq!(json(&format!("converges(x^{p} + x^{q} + {others}, x, {p}, {q})"))["value"], is_inside);
            assert!(!is_inside || at.holds(&field(&domain["necessary"])).unwrap());
            assert!(is_inside || !at.holds(&field(&domain["sufficient"])).unwrap());
        }
        assert!(!is_inside);
    }
}

fn check(name: &str, polynomial: &str, published: &[&str]) {
    let source = format!("domain({polynomial}, x)");
    let all = json(&source);
    assert_eq!(items(&all["domains"]).iter().map(faces).collect_vec(), published);
    items(&all["domains"]).iter().for_each(check_rays);
    snapshot(name, &transcript([source]));
}

#[test]
fn the_cubic() {
    // Mane's (8.13), turned round, since his cubic discriminants are the negatives of the usual ones.
    let published = [
        "Psi+(b2, -b3) >= 0",
        "Psi+(b1, b3) <= 0, Psi-(b1, b3) >= 0",
        "Psi+(-b1, -b2) <= 0",
        "Psi+(-b0, b3) >= 0, Psi+(b0, -b3) >= 0",
        "Psi+(b0, b2) <= 0, Psi-(b0, b2) >= 0",
        "Psi+(-b0, b1) >= 0",
    ];
    check("domain_cubic", "a0 + a1*x + a2*x^2 + a3*x^3", &published);
}

#[test]
fn the_principal_quintic() {
    // Mane's (9.3).
    let published = [
        "Psi+(b2, -b5) <= 0",
        "Psi+(b1, b5) >= 0, Psi-(b1, b5) <= 0",
        "Psi+(-b1, -b2) >= 0",
        "Psi+(-b0, b5) <= 0, Psi+(b0, -b5) <= 0",
        "Psi+(b0, b2) >= 0, Psi-(b0, b2) <= 0",
        "Psi+(-b0, b1) <= 0",
    ];
    check("domain_principal_quintic", "a0 + a1*x + a2*x^2 + x^5", &published);
}

#[test]
fn the_quartics() {
    let sources = ["domain(a0 + x + x^2 + a4*x^4, x, 1, 2)", "domain(a0 + a1*x + x^2 + x^4, x, 2, 4)"];
    let [first, second] = sources.map(json);
    assert_eq!(faces(&first), "Psi+(-b0, -b4) <= 0, Psi+(b0, b4) <= 0");
    assert_eq!(faces(&second), "Psi-(-b0, b1) >= 0");
    let (published, at) = (parsed("16*b0*(1 - 4*b0)^2 + 4*(1 - 36*b0)*b1^2 - 27*b1^4"), "b0=pi, b1=E");
    assert!(agreement(&value(&field(&second["boundaries"][0]["discriminant"]), at), &value(&published, at)) > 100.0);
    // Of the four discriminants (8.28), two are saddles.
    assert_eq!(
        items(&second["discriminants"]).iter().map(|it| it["saddle"] == true).sorted().collect_vec(),
        [false, false, true, true]
    );
    [first, second].iter().for_each(check_rays);
    snapshot("domain_quartics", &transcript(sources));
}

#[test]
fn the_brioschi_gap() {
    let source = "domain(x^5 - 10*C*x^3 + 45*C^2*x - C^2, x)";
    let all = json(source);
    let [gap] = items(&all["no_series"]["intervals"]) else { panic!("{all}") };
    for (end, published) in [("low", "(-17 + 13*sqrt(2))/(32*27*49)"), ("high", "(17 + 13*sqrt(2))/(32*27*49)")] {
        assert!(agreement(&value(&field(&gap[end]["exact"]), ""), &value(&parsed(published), "")) > 100.0);
        let q = if end == "low" { 5 } else { 1 };
        assert_eq!(text(&format!("C = {published}; converges(x^5 - 10*C*x^3 + 45*C^2*x - C^2, x, 0, {q})")), "true");
        assert_eq!(gap[end]["included"], false);
    }
    snapshot("domain_brioschi", &transcript([source]));
}

#[test]
fn intervals_agree_with_the_test_of_each_value() {
    for polynomial in [
        "x^3 + (t + 1)*x + t",
        "x^4/t + x^2/(t - 1)^2 + x/(t^2 - 1) + 1",
        "x^4 + t*x^3 + (1 + I)*x/5 + 1/9",
        "x^3 + (t + I)*x + 1",
        "x^4 + t^2*x^3 + x - t/4",
        "2*t*x^7 + (1 + I)*x^6 - x^5 + I*x^2 + 1/2",
    ] {
        for domain in items(&json(&format!("domain({polynomial}, x)"))["domains"]) {
            let [p, q] = ["p", "q"].map(|end| field(&domain[end]));
            for t in ["-11", "-7/3", "-1/4", "-1/50", "1/7", "2/3", "2", "9"] {
                let (set, at) = (&domain["values"], format!("t={t}"));
                let quantity = value(&field(&set["quantity"]), &at);
                let clears = |end: &Json, side| {
                    let sign = || (&quantity - value(&field(&end["value"]), "")).real_sign();
                    end.is_null()
                        || sign().filter(|sign| sign.is_ne()).map_or(end["included"] == true, |sign| sign == side)
                };
                let listed =
                    items(&set["intervals"]).iter().any(|it| clears(&it["low"], Greater) && clears(&it["high"], Less));
                let tested = json(&format!("t = {t}; converges({polynomial}, x, {p}, {q})"));
                assert_eq!(tested["value"], listed, "{polynomial}, ({p}, {q}), t = {t}");
            }
        }
    }
}

#[test]
fn a_saddle_has_no_inequality() {
    let face = &json("domain(1 + x + a*x^2 + b*x^3 + c*x^4, x, 0, 1)")["boundaries"][0];
    assert!(face["saddle"] == true && face["inequality"].is_null());
    // Both points are within the sufficient bound.
    let sign = |at| value(&field(&face["discriminant"]), at).real_sign();
    assert_ne!(sign("u2=0, u3=1/100, u4=0"), sign("u2=0, u3=0, u4=1/100"));
}

#[test]
fn the_boundary_converges_and_nothing_past_it() {
    // Each polynomial has a double root that lies on the boundary when e is 0.
    let boundaries = [
        "x^2 + x + 1/4 + e, x, 0, 1",
        "x^3 - (3 + e)*x + 2, x, 0, 3",
        "x^2 + (1 + I)*(1 + e)*x + I/2, x, 0, 2",
        "x^3 + I*x^2 - 16*x + 20 + e, x, 1, 3",
        "x^2 + 2*pi*x + pi^2 + e, x, 1, 2",
        "x^pi - pi*x + pi - 1 + e, x, 0, 1",
        "x^(10^9) + x^2 - (10^9 + 2)*x + 10^9 + e, x, 0, 1",
    ];
    for arguments in boundaries {
        for (e, converges) in [("0", "true"), ("10^(-100)", "false"), ("-10^(-100)", "true")] {
            assert_eq!(text(&format!("e = {e}; converges({arguments})")), converges, "{arguments} at {e}");
        }
    }
}

#[test]
fn the_series_of_zero_roots_converges_with_its_pair_in_either_order() {
    assert_eq!(text("converges(x^2 + x^3, x, 0, 2)"), "true");
    assert_eq!(text("converges(x^2 + x^3, x, 2, 0)"), "true");
}
