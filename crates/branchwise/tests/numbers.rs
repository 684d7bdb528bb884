//! Facts about numbers that a ball, a sample or a partial factorisation would get wrong.

use branchwise::{ErrorKind, Format, Limit, Session};

use crate::common::{error, json, rendered, text};

fn assert_true(sources: &[&str]) {
    sources.iter().for_each(|source| assert_eq!(text(source), "true", "{source}"));
}

#[test]
fn a_cofactor_is_not_taken_for_a_prime() {
    assert_true(&[
        "sqrt(557!) = sqrt(557)*sqrt(556!)",
        "sqrt(2^2000*547^2) = 547*2^1000",
        "sqrt(5003!) = sqrt(5003)*sqrt(5002!)",
        "log(3001!) = log(3001) + log(3000!)",
    ]);
    for (relation, truth) in [
        ("sqrt(p*q) = sqrt(p)*sqrt(q)", "true"),
        ("sqrt(p^2*q) = p*sqrt(q)", "true"),
        ("(p^5*q^5)^(1/5) = p*q", "true"),
        ("exp(pi*log(p*q)) = p^pi*q^pi", "true"),
        ("gamma(sqrt(p*q)/p) = gamma(sqrt(q)/sqrt(p))", "true"),
        ("sqrt(p*q) = sqrt(p)*sqrt(q + 2)", "false"),
    ] {
        assert_eq!(text(&format!("p = 2^521 - 1; q = 2^607 - 1; {relation}")), truth, "{relation}");
    }
}

#[test]
fn a_small_imaginary_part_on_a_cut_is_kept() {
    assert_eq!(text("N(im(polylog(30, 2)))"), text("N(-pi*log(2)^29/29!)"));
    assert_eq!(text("N(im(elliptic_k(1 + 10^-40)))"), text("N(-pi/2)"));
    // W(-1/E - h) = -1 + I*sqrt(2*E*h) + O(h).
    assert_eq!(text("N(im(LambertW(-1/E - 10^-90)))"), text("N(sqrt(2*E)/10^45)"));
    assert_ne!(text("im(zeta(1/2 + 10^20*I))"), "0");
}

#[test]
fn a_conjugate_follows_the_cuts_and_the_branch() {
    assert_eq!(text("conjugate(polylog(3, 2 + I))"), "polylog(3, 2 - I)");
    assert_eq!(text("conjugate(LambertW(1 + I, 2))"), "LambertW(1 - I, -2)");
    for point in ["-1", "-1/E", "-1/5"] {
        let (conjugate, across) = (format!("N(conjugate(LambertW({point}, 1)))"), format!("N(LambertW({point}, -2))"));
        assert_eq!(text(&conjugate), text(&across), "{point}");
    }
}

#[test]
fn a_wide_ball_decides_nothing() {
    assert_eq!(error("gamma(10^60*(sin(1)^2 + cos(1)^2 - 1) - 1)").kind(), ErrorKind::Undefined);
    assert_eq!(error("floor(exp(10^6))").kind(), ErrorKind::Undecided);
}

#[test]
fn a_positive_algebraic_number_has_fractional_powers() {
    // r = 1.1673039782614186843, and r^5 = r + 1.
    let root = "r = rootof(x^5 - x - 1, x, 1)";
    assert_eq!(text(&format!("{root}; N(1/sqrt(r), 15)")), text("N(1/sqrt(1.1673039782614186843), 15)"));
    assert_true(&[&format!("{root}; (sqrt(r)*r^4)*(r + 2) = sqrt(r)*(2*r^4 + r + 1)")]);
}

#[test]
fn a_root_is_exact_and_is_shown_as_a_decimal() {
    assert_true(&[
        "r = roots(x^2 - 2, x); residue(1/(x^2 - 2), x, r[1])^2 = 1/8",
        "r = roots(3*x - 1, x); 3*r[1] = 1",
        "r = roots(x^5 - x + 1, x); residue(1/(x^5 - x + 1), x, r[2]) = 1/(5*r[2]^4 - 1)",
        "r = roots(x^3 - I*x + sqrt(2), x); r[3]^3 - I*r[3] + sqrt(2) = 0",
        "r = roots((x - 1)*(x - 1 - 10^-40), x); abs(r[1] - r[2]) = 10^-40",
        "r = roots(x^2 - pi*x + 1, x); r[1] + r[2] = pi",
        "r = roots(pi*x^3 - 2*pi, x); r[2]^3 = 2",
    ]);
    assert_eq!(text("N(roots(x^2 - 2, x)[1], 50)"), text("N(sqrt(2), 50)"));
    assert_eq!(text("r = roots(x*(x - 2)^2, x); series(exp(x), x, r[1], r[2])"), "1 + x + O(x^2)");
    for format in Format::ALL {
        assert_eq!(rendered("roots(x^2 + 2, x)[1]", *format, 20), rendered("N(sqrt(-2))", *format, 20));
    }
    for place in 1..=5 {
        let root = format!("roots(x^5 - I*x + 1, x)[{place}]");
        assert_eq!(text(&format!("N({root})")), text(&root));
    }
    assert!(json("roots(x^3 - pi*x + 1, x)[1]")["notes"][0].as_str().unwrap().contains("rounded"));
}

#[test]
fn a_series_in_several_variables_is_refused_before_it_is_found() {
    for function in ["exp(x + y)", "1/(1 - x - y)", "sin(x)*cos(y)", "atan(x + y)", "exp(x^4 + y^4)"] {
        let mut session = Session::new();
        session.settings.timeout = Some(std::time::Duration::from_secs(5));
        let refusal = session.run(&format!("series({function}, [x, y], [0, 0], 5000)")).unwrap_err();
        assert_eq!(refusal.kind(), ErrorKind::Limit, "{function}");
    }
    assert_true(&["coefficient(series(exp(x*y), [x, y], [0, 0], 5000), [2499, 2499]) = 1/2499!"]);
    assert_eq!(text("series(sqrt((1 + x + y)^2), [x, y], [0, 0], 5000)"), "1 + x + y");
}

#[test]
fn the_memory_limit_does_not_name_a_running_total_as_the_need() {
    let mut session = Session::new();
    session.settings.set_limit(Limit::Memory, 10);
    let message = session.run("series(exp(x), x, 0, 20000)").unwrap_err().to_string();
    assert_eq!(message, "the memory limit is 10 MiB, and this needs more");
    assert!(session.run("2^(10^9)").unwrap_err().to_string().contains("this needs at least"));
}

#[test]
fn a_comma_that_is_needed_is_no_decimal_comma() {
    let notes = |source| Session::new().run(source).unwrap().notes().join("\n");
    for source in [
        "series(log(x), x, 0, 1, over=sector(-pi/3,2*pi/3))",
        "series(besselj(0,2*x), x, 0, 1)",
        "hyper([1/2,1/2], [1], x)",
        "root_series(x^3 - x + t, x, 0,1)",
    ] {
        assert_eq!(notes(source), "", "{source}");
    }
    assert!(notes("series(besselj(0,2*x), x, 0,5)").contains("0,5 is read as two values"));
}
