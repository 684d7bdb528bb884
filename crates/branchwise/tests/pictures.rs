//! Pictures: what their legends say, and where their regions lie.

use crate::common::{error, text};

fn drawn(result: &str, options: &str, ending: &str) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(format!("picture.{ending}"));
    text(&format!("plot({result}, \"{}\"{options})", path.display()));
    std::fs::read(path).unwrap()
}

fn svg(result: &str, options: &str) -> String {
    String::from_utf8(drawn(result, options, "svg")).unwrap()
}

#[test]
fn each_result_has_its_picture() {
    for (result, options, words) in [
        ("series(log(z^2 + z^3), z, 0, 3)", "", &["Ω = 0", "Ω = 2·π", "Ω = −2·π", "with it"][..]),
        ("series(sqrt(-1 - I*x), x, 0, 3, over=real)", "", &["imaginary part", "without the correction"]),
        ("series(sqrt(z^2 + 1), z, zoo, 3)", "", &["at z = ∞", "L = −1"]),
        ("series(1/(2 - x), x, 0, 40)", ", kind=root_test", &["1/m"]),
        ("singularities(z*w^2 - w + 1, z, w, at=0)", "", &["radius 0.2500", "limiting point"]),
        ("puiseux(z*w^2 - w + 1, z, w, root_test=100)", ", only=2", &["proved radius 0.2500"]),
        ("puiseux(w^3 - z, z, w)", ", part=im", &["Im w", "V₃"]),
        ("puiseux(w^2 - z^3, z, w)[1]", "", &["Re z"]),
        ("roots(x^5 - 5*x + 1, x)", "", &["(0, 1) series", "(1, 5) series"]),
        ("domain(a + x + x^2 + c*x^4, x, 1, 2)", "", &["b₀ = |a|", "necessary"]),
    ] {
        let picture = svg(result, options);
        assert!(words.iter().all(|word| picture.contains(word)) && !picture.contains("NaN"), "{result}");
    }
    assert!(drawn("roots(x^2 - 2, x)", "", "png").starts_with(b"\x89PNG"));
}

#[test]
fn the_regions_of_a_square_root_are_half_discs() {
    let picture = svg("series(sqrt(z^2 + z^6), z, 0, 3)", ", kind=regions, radius=0.1");
    let clipped = picture.split("<g ").nth(1).unwrap();
    let spans = clipped.split("<path d=\"").skip(1).take(2).map(|path| {
        let points = path.split('"').next().unwrap().split(['M', 'Z', ' ']).filter_map(|point| point.split_once(','));
        points
            .map(|(x, _)| x.parse::<f64>().unwrap())
            .fold((f64::MAX, f64::MIN), |(low, high), x| (low.min(x), high.max(x)))
    });
    let [right, left] = spans.collect::<Vec<_>>()[..] else { panic!("two regions") };
    assert!(
        (right.0 - left.1).abs() < 1.0 && ((right.1 - right.0) - (left.1 - left.0)).abs() < 1.0,
        "{left:?} {right:?}"
    );
}

#[test]
fn what_cannot_be_drawn_says_why() {
    for (source, words) in [
        (r#"plot(1, "a.svg")"#, "no picture"),
        (r#"plot(series(x, x), "a.pdf")"#, ".svg or .png"),
        (r#"plot(series(exp(a*x), x), "a.svg")"#, "parameter a"),
        (r#"plot(puiseux(w^2 - z, z, w), "a.svg", kind=root_test)"#, "no root test"),
        (r#"plot(domain(x^3 + x + a, x, 0, 1), "a.svg")"#, "four terms"),
        (r#"plot(roots(x^2 - 2, x), "no such folder/a.svg")"#, "cannot write"),
    ] {
        assert!(error(source).to_string().contains(words), "{source}: {}", error(source));
    }
}
