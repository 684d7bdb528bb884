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
        ("series(exp(x), x)", r#", orders=[2, 5], title="A < B""#, &["<title>A &lt; B<", "order 2", "order 5"]),
        ("series(1/(4 + x^2), x, over=real)", "", &["radius 2.000"]),
        ("series(sqrt(x^2 + 9), x, oo)", "", &["converges for |x| &gt; 3.000"]),
        ("asymptotic(LambertW(x), x, oo, 3)", ", kind=error", &["Relative error", "3 terms", "10¹²"]),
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

/// The runs of points of each path inside the first chart's frame.
fn paths(picture: &str) -> Vec<Vec<Vec<(f64, f64)>>> {
    let clipped = picture.split("<g ").nth(1).unwrap().split("</g>").next().unwrap();
    let point = |text: &str| text.split_once(',').map(|(x, y)| (x.parse().unwrap(), y.parse().unwrap()));
    let runs = |path: &str| {
        let runs = path.split('"').next().unwrap().split('M').skip(1);
        runs.map(|run| run.split(['Z', ' ']).filter_map(point).collect()).collect()
    };
    clipped.split("<path d=\"").skip(1).map(runs).collect()
}

/// The abscissa at a place in the first chart, whose frame is 330 wide and starts at 72.
fn abscissa(place: f64, [low, high]: [f64; 2]) -> f64 {
    low + (high - low) * (place - 72.0) / 330.0
}

#[test]
fn a_graph_is_broken_at_its_poles_and_jumps_and_nowhere_else() {
    use std::f64::consts::PI;
    for (function, breaks) in
        [("tan(x)", &[-PI / 2.0, PI / 2.0][..]), ("floor(x/2 + 1/2)", &[-1.0, 1.0]), ("atan(999*x)", &[])]
    {
        let picture = svg(&format!("series({function}, x, 0, 4, over=real)"), ", kind=values, range=[-2.5, 2.5]");
        let runs = paths(&picture).remove(0);
        assert_eq!(runs.len(), breaks.len() + 1, "{function}");
        let starts = runs[1..].iter().map(|run| abscissa(run[0].0, [-2.5, 2.5]));
        assert!(starts.zip(breaks).all(|(found, known)| (found - known).abs() < 0.01), "{function}");
    }
}

#[test]
fn partial_sums_meet_the_function_at_the_point_and_part_from_it_in_view() {
    for series in ["series(sin(x), x)", "series(1/(1 + 10^6*x^2), x, 0, 40)", "series(cos(x), x, 5, 9)"] {
        let curves = paths(&svg(series, ", kind=values"));
        let (function, last) = (&curves[0][0], &curves.iter().rfind(|it| it[0].len() > 9).unwrap()[0]);
        let height =
            |run: &[(f64, f64)], share: f64| run.iter().find(|at| abscissa(at.0, [0.0, 1.0]) > share).unwrap().1;
        let gap = |share| (height(function, share) - height(last, share)).abs();
        assert!(gap(0.55) < 2.0 && gap(0.99) > 50.0, "{series}: {} and {}", gap(0.55), gap(0.99));
    }
}

#[test]
fn what_cannot_be_drawn_says_why() {
    for (source, words) in [
        (r#"plot(1, "a.svg")"#, "no picture"),
        (r#"plot(series(x, x), "a.pdf")"#, ".svg or .png"),
        (r#"plot(series(exp(a*x), x), "a.svg")"#, "parameter a"),
        (r#"plot(series(exp(x), x), "a.svg", orders=[7])"#, "has the order 6"),
        (r#"plot(series(exp(x), x), "a.svg", range=[1, 0])"#, "the smaller first"),
        (r#"plot(series(log(x), x, over=right), "a.svg", range=[-2, -1])"#, "outside the directions"),
        (r#"plot(roots(x^2 - 2, x), "a.svg", orders=[1])"#, "for a series"),
        (r#"plot(puiseux(w^2 - z, z, w), "a.svg", kind=root_test)"#, "no root test"),
        (r#"plot(domain(x^3 + x + a, x, 0, 1), "a.svg")"#, "four terms"),
        (r#"plot(roots(x^2 - 2, x), "no such folder/a.svg")"#, "cannot write"),
    ] {
        assert!(error(source).to_string().contains(words), "{source}: {}", error(source));
    }
}
