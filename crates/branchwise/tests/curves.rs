//! Statements on algebraic curves.

use branchwise::Format;
use itertools::Itertools;
use serde_json::Value as Json;

use crate::common::{error, json, json_with_digits, rendered, snapshot, text, transcript};

const F1: &str = "-z^3 + (z + z^2 + z^3)*w + 2*z^2*w^2 + (-1 + z + z^3)*w^3";
const F2: &str = "(-z^2 + z^3) + (-4*z + 3*z^2)*w + (-z^3 - 9*z^4)*w^2 + (-2 + 8*z + 4*z^2 - 4*z^3)*w^3 \
                  + (6 - 8*z^2 + 7*z^3 + 8*z^4)*w^4";
const F3: &str = "-1/2 + z^2*w + (-2*z^2 - z^3)*w^2 + (-z/2 + 2*z^2)*w^3 - z*w^4";
const F4: &str = "(z^30 + z^32) + (z^14 + z^20)*w^5 + (z^5 + z^9)*w^9 + (z + z^3)*w^12 + 6*w^14 + (2 + z^2)*w^15";

fn list(value: &Json) -> &[Json] {
    value.as_array().expect("a list")
}

fn number(value: &Json) -> f64 {
    value.as_str().and_then(|text| text.parse().ok()).expect("a decimal")
}

/// The label and radius of each branch at each point.
fn radii(source: &str) -> Vec<Vec<(String, String)>> {
    let branch = |it: &Json| ["label", "radius"].map(|field| it[field].as_str().expect("text").to_owned()).into();
    list(&json(source)["points"]).iter().map(|point| list(&point["branches"]).iter().map(branch).collect()).collect()
}

fn summary(source: &str) -> String {
    radii(source).iter().map(|point| point.iter().map(|it| format!("{} {}", it.0, it.1)).join(", ")).join("; ")
}

/// Checks a table against the paper's (type, limiting point) pairs, and stores it.
fn check_table(name: &str, f: &str, published: &str) {
    let source = format!("singularities({f}, z, w)");
    let table = json(&source);
    let points = list(&table["points"]);
    let place = |index: usize| [0, 1].map(|part| number(&points[index]["value"][part]));
    assert_eq!(points.len(), published.split(';').count());
    for (index, (row, mut found)) in published.split(';').zip(radii(&source)).enumerate() {
        for (label, limit) in row.split_whitespace().tuples() {
            let [x, y] = place(limit.parse::<usize>().unwrap() - 1);
            let radius = match points[index]["value"] == "oo" {
                true => 1.0 / x.hypot(y),
                false => (x - place(index)[0]).hypot(y - place(index)[1]),
            };
            let same =
                found.iter().position(|it| it.0 == label && (it.1.parse::<f64>().unwrap() - radius).abs() < 1e-9);
            found.remove(same.unwrap_or_else(|| panic!("no ({label}, s{limit}) at s{}", index + 1)));
        }
        assert!(found.is_empty());
    }
    snapshot(name, &rendered(&source, Format::Text, 10));
}

#[test]
fn miliotos_table_1() {
    let published = "V_2 2 E 2; V_2 1 T 1; V_2 1 T 1; T 8 V_2 8; T 9 V_2 9; L^-1 7 T 7 T 4; V_2 6 T 4; V_2 10 T 4; \
                     V_2 11 T 5; L^-1 8 T 8 T 12; L^-1 9 T 9 T 13; T 8 V_2 10; T 9 V_2 11";
    check_table("milioto_table_1", F1, published);
}

/// The paper has E for the simple root w = 1/3 at the origin. At infinity it counts the points from the far end.
#[test]
fn miliotos_table_2() {
    let published = "V_2 2 E 5 T 2; T 1 T 5 V_2 1; T 16 T 12 V_2 12; V_2 5 T 5 T 17; T 4 T 17 V_2 4; \
        L^-1 14 T 14 T 5 T 17; L^-1 15 T 15 T 5 T 18; T 14 T 10 V_2 10; T 15 T 11 V_2 11; T 24 T 8 V_2 8; \
        T 25 T 9 V_2 9; T 16 T 13 V_2 3; T 16 T 12 T 12 L^-1 16; V_2 6 T 5 T 17; V_2 7 T 5 T 18; V_2 13 T 12 T 12; \
        T 14 T 19 V_2 14; T 15 T 19 V_2 15; T 4 T 17 V_2 5; T 22 T 12 V_2 22; T 22 T 12 V_2 22; T 20 T 21 V_2 23; \
        T 20 T 21 T 22 L^-1 22; V_2 10 T 8 T 8; V_2 11 T 9 T 9; T 25 T 22 V_2 25";
    check_table("milioto_table_2", F2, published);
}

#[test]
fn miliotos_table_3() {
    let published = "P_4^-1 2; V_2 1 T 1 T 1; V_2 1 T 1 T 1; T 5 T 5 V_2 1; T 4 T 4 V_2 1; T 2 T 7 V_2 2; \
        T 3 T 6 V_2 3; T 4 T 5 V_2 4; T 5 T 4 V_2 5; V_2 4 T 4 T 5; T 2 T 6 V_2 6; E 10 E 11 P_2^-2 11";
    check_table("milioto_table_3", F3, published);
}

/// Checks one centre of the fourth curve against the paper's radii, and stores it.
fn check_centre(name: &str, at: &str, published: &[(&str, f64)], tolerance: f64) {
    let source = format!("singularities({F4}, z, w, at={at})");
    let shown = rendered(&source, Format::Text, 10);
    let rows = shown.lines().skip(1).filter(|row| !row.starts_with("radii")).map(|row| row[5..].split_whitespace());
    for (mut row, (label, radius)) in rows.zip_eq(published) {
        assert_eq!(row.next(), Some(*label));
        assert!((row.next().unwrap().parse::<f64>().unwrap() - radius).abs() < tolerance);
    }
    snapshot(name, &shown);
}

/// The paper writes V for the last three, which have finite tangents and so are F by its own definition.
#[test]
fn miliotos_table_4() {
    let published = [("T", 1.094), ("V_2", 0.1668), ("F_3^4", 0.167), ("F_4^9", 0.505), ("F_5^16", 0.6413)];
    check_centre("milioto_table_4", "0", &published, 5e-4);
}

#[test]
fn miliotos_table_5() {
    let counts =
        [(4, 0.538936), (1, 0.54979), (2, 0.559514), (2, 0.571386), (2, 0.579324), (2, 0.622668), (2, 0.629759)];
    let published = counts.into_iter().flat_map(|(count, radius)| vec![("L^-2", radius); count]).collect_vec();
    check_centre("milioto_table_5", "oo", &published, 1e-6);
}

#[test]
fn the_root_test_is_close_to_the_proved_radius() {
    // The second curve's series have four zeros between their terms.
    for source in [
        format!("singularities({F1}, z, w, root_test=200)"),
        "singularities(w^3 + 2*z^3*w - z^7, z, w, root_test=200)".into(),
    ] {
        for branch in list(&json(&source)["points"]).iter().flat_map(|point| list(&point["branches"])) {
            assert!((number(&branch["root_test"]) / number(&branch["radius"]) - 1.0).abs() < 0.015, "{branch}");
        }
    }
}

/// The expected series follow from the quadratic formula and the binomial theorem.
#[test]
fn branches_in_closed_form() {
    let cases = [
        ("puiseux(z*w^2 - w + 1, z, w, 0, 5, radii=true)", 2, "1 + z + 2*z^2 + 5*z^3 + 14*z^4 + O(z^5)"),
        ("puiseux(w^2 = 2*z + z^2, z, w, 0, 2)", 2, "-sqrt(2)*sqrt(z) - sqrt(2)*z^(3/2)/4 + O(z^2)"),
        ("puiseux(w^2 = z^2 + 1, z, w, oo, 2)", 1, "z + 1/(2*z) + O(1/z^2)"),
        ("puiseux(w^2 = z^2 + 1, z, w, I, 1)", 1, "(1 + I)*sqrt(z - I) + O(z - I)"),
        ("puiseux((w^2 - sqrt(2)*z)^2*(w - I)^3*w, z, w, 0, 3)", 3, "2^(1/4)*sqrt(z) + O(z^3)"),
    ];
    for (source, sheet, expected) in cases {
        assert_eq!(text(&format!("{source}[{sheet}]")), expected);
    }
    snapshot("puiseux", &transcript(cases.map(|case| case.0)));
}

#[test]
fn a_number_with_no_short_radical_is_named_once() {
    let shown = rendered("puiseux(w^3 - w - 1 - z, z, w, 0, 2)[1]", Format::Text, 8);
    // 1/(3 alpha^2 - 1), for the plastic number alpha.
    let expected =
        "alpha + (4 + 9*alpha - 6*alpha^2)*z/23 + O(z^2)\n  where alpha = 1.3247180, a root of alpha^3 - alpha - 1";
    assert_eq!(shown, expected);
    assert_eq!(text("rootof(x^2 - x - 1, x, -0.6)"), "(1 - sqrt(5))/2");
    assert_eq!(text("rootof(x^4 - 2*x^2 - 1, x, I)"), "I*sqrt(-1 + sqrt(2))");
    assert_eq!(text("rootof(x^3 = 2*I, x, -I)"), "-2^(1/3)*I");
}

#[test]
fn a_centre_keeps_its_radicals() {
    // 1/(1 + c) = (1 - c + c^2)/3, where c^3 = 2.
    assert_eq!(
        text("puiseux(w - z, z, w, 1/(1 + 2^(1/3)), 1)[1]").split(" + O(").next(),
        Some("(1 - 2^(1/3) + 2^(2/3))/3")
    );
    assert!(text("singularities(w^2 - z^2 + 2*z - 5, z, w)").contains("s2 = 1 + 2*I "));
}

#[test]
fn a_sheet_is_verified_only_against_a_function() {
    assert!(error("verify(puiseux(w^2 - z - 1, z, w)[1])").to_string().contains("known only by its terms"));
    for source in ["verify(sqrt(1 + z), puiseux(w^2 - z - 1, z, w)[1], z)", "verify(series(1 + z, z))"] {
        assert!(text(source).starts_with("right"), "{source}");
    }
}

#[test]
fn repeated_factors_have_multiplicities() {
    for (f, expected) in [("(w^2 - z)^3*(w - z)", [1, 3]), ("(w^2 - I*z)*(w - z^2 - sqrt(3))^2", [2, 1])] {
        let result = json(&format!("puiseux({f}, z, w)"));
        assert_eq!(
            list(&result["branches"]).iter().map(|branch| &branch["multiplicity"]).collect_vec(),
            expected.each_ref()
        );
    }
}

#[test]
fn clusters_removable_points_and_entire_branches() {
    let one = "1.0000000000000000000";
    // sqrt(z (z - 10^-40)) is ramified at both points.
    let tiny = format!("V_2 {one}e-40");
    assert_eq!(summary("singularities(w^2 - z*(z - 1/10^40), z, w, at=0)"), tiny);
    // The sheets +-(z - 1)(z - 2) sqrt(3 - z) only touch at 1 and 2, on the way to 3.
    let three = "T 3.0000000000000000000";
    assert_eq!(summary("singularities(w^2 - (z - 1)^2*(z - 2)^2*(3 - z), z, w, at=0)"), format!("{three}, {three}"));
    assert_eq!(summary("singularities((w - z)*(w - z - z^30), z, w)"), "E oo, E oo; L^-30 oo, L^-1 oo");
    assert_eq!(summary("singularities((w - 1)*((1 - z)*w - 2), z, w, at=0)"), format!("T {one}, T oo"));
    assert_eq!(summary("singularities((w - z)^2 - z^3, z, w, at=0)"), "F_2^2 oo");
}

#[test]
fn equal_distances_are_proved_and_nearly_equal_ones_told_apart() {
    let branch =
        |f: &str, at: &str| json(&format!("singularities({f}, z, w, at={at})"))["points"][0]["branches"][0].take();
    for (f, at, count) in
        [("w^2 - z^7 + 2", "0", 7), ("w^2 - (z - 6)*(z - 4 - 4*I)", "1", 2), ("w^2 - z^2 + 2", "I", 2)]
    {
        let tie = branch(f, at)["tie"].take();
        assert!(tie["proved"] == true && list(&tie["points"]).len() == count, "{f}");
    }
    let near = branch("w^2 - (z - 1)*(z + 1 - 1/10^200)", "0");
    assert!(near["tie"].is_null() && number(&near["limited_by"][0]) < 0.0);
}

#[test]
fn radii_have_as_many_digits_as_are_asked_for() {
    let result = json_with_digits("singularities(w^2 - z^2 + 2, z, w, at=0)", 60);
    let root_of_two = "1.41421356237309504880168872420969807856967187537694807317668";
    assert_eq!(result["points"][0]["branches"][0]["radius"], root_of_two);
}

#[test]
fn genus_of_classical_curves() {
    let curves = [
        ("w^2 - z^3 - z^2", "0"),
        ("(z^2 + w^2)^3 - 4*z^2*w^2", "0"),
        ("w^2 - z^3 + I*z", "1"),
        ("w^2 - z^7 - z - 1", "3"),
        ("z^3*w + w^3 + z", "3"),
        ("z^6 + w^6 - 1", "10"),
    ];
    for (f, genus) in curves {
        assert_eq!(text(&format!("genus({f}, z, w)")), genus, "{f}");
    }
    assert!(error("genus(w^2 - 2*z^2, z, w)").to_string().contains("2 components"));
}

/// The inverse of a Chebyshev polynomial has two simple branch points, and is fully ramified at infinity.
#[test]
fn monodromy_of_a_cubic() {
    let source = "monodromy(w^3 - 3*w + z, z, w)";
    let result = json(source);
    let moved = |point: &Json| (1..).zip(list(&point["permutation"])).filter(|(from, to)| *to != from).count();
    assert_eq!(list(&result["points"]).iter().map(moved).collect_vec(), [2, 2, 3]);
    // The sheet that is real and positive far to the left is not ramified at -2.
    assert!(number(&result["points"][0]["value"][0]) == -2.0 && result["points"][0]["permutation"][2] == 3);
    snapshot("monodromy", &transcript([source]));
}

#[test]
fn resultants_and_discriminants() {
    assert_eq!(text("discriminant(x^3 + p*x + q, x)"), "-4*p^3 - 27*q^2");
    assert_eq!(text("resultant(x - a, (x - b)*(x - c), x)"), "a^2 - a*b - a*c + b*c");
    assert_eq!(text("discriminant(x^2/a + sqrt(2)*x + I, x)"), "2 - 4*I/a");
    // The leading term is a hidden zero.
    assert_eq!(text("resultant((I^2 + 1)*x^2 + x - 1, 2*x - I, x)"), "2 - I");
}

#[test]
fn errors_name_their_cause() {
    for (source, cause) in [
        ("puiseux(sin(w) - z, z, w)", "sin(w) is not a polynomial in w"),
        ("puiseux(w^2 - a*z, z, w)", "a is a parameter"),
        ("puiseux(w^2 - z, z, w, pi)", "pi is not known to be an algebraic number"),
        ("puiseux(w^2 - 1 - z, z, w, 0, 10^9)", "order limit"),
        ("puiseux(w^(10^6) - z, z, w)", "degree limit"),
        ("genus(w^2 - z^(10^30), z, w)", "degree limit"),
        ("singularities(w^2 - z, z, w, root_test=3)", "16 or more"),
        ("singularities(w^19000 - z - 1, z, w)", "memory limit"),
        ("singularities(z^2 - 1, z, w)", "does not depend on w"),
        ("genus(w - z, z, z)", "two different variables"),
        ("rootof(x^2 + 1, x, 0)", "equally near"),
        ("discriminant(3, x)", "degree 1 or more"),
    ] {
        assert!(error(source).to_string().contains(cause), "{source}");
    }
}
