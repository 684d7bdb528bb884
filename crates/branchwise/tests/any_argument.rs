//! Functions that are expanded in an argument before the last, or in several.

use branchwise::{ErrorKind, Expr, Format, View};

use crate::common::{error, rendered, text};
use crate::more_functions::{assert_close_at, assert_same_digits, assert_vanishes_at, assert_verified_at};

#[test]
fn whole_parameters_give_polylogarithms() {
    assert_eq!(text("coefficient(series(hyper([1, -t], [1 - t], 1/3), t, 0, 6), 5)"), "-polylog(5, 1/3)");
    assert_eq!(text("coefficient(series(hyper([1, 1, 1 + t], [2, 2], 1), t, 0, 3), 2)"), "pi^4/90");
    // Euler's transformation, and a 3F2 that is a quotient of gamma functions.
    assert_vanishes_at(
        &[
            ("hyper([2 + z, 3*z], [3 - z], 1/2) - 2^(5*z - 1)*hyper([1 - 2*z, 3 - 4*z], [3 - z], 1/2)", "0"),
            ("hyper([1, 1 + z, 1 + 2*z], [2, 3 - z], 1) - (2 - z)/(2*z^2)*(hyper([z, 2*z], [2 - z], 1) - 1)", "0"),
        ],
        5,
    );
    assert_close_at(&[("hyper([z/2, z], [1 - z/2], 3)", "0"), ("hyper([z, 2*z], [1 - z], -2)", "0")], 6);
    assert_close_at(&[("hyper([3 + z, 2 + 3*z], [-1 - z], 2 + I)", "0")], 3);
}

#[test]
fn several_arguments_may_vary_on_cuts_and_at_singular_points() {
    assert_verified_at(
        &[
            ("hyper([z, 2*z], [1 - z], 3 + z)", "0"),
            ("hyper([1/2], [z], z)", "0"),
            ("besselj(z, z) + besselk(z, z)", "0"),
            ("bessely(z, z - 2)", "0"),
            ("polylog(2 + z, 3 + z)", "0"),
            ("uppergamma(z, z)", "0"),
            ("lowergamma(z, 2)", "0, oo"),
            ("zeta(z, 1/3 + z)", "0, 1"),
            ("lerchphi(1/3, 2, z)", "-1, oo"),
            ("elliptic_f(1 + z, z) + elliptic_e(2, z)", "0, 1/3"),
            ("sn(1, z) + cn(z, z)", "0, 1"),
        ],
        "2",
    );
    assert_close_at(&[("hyper([1 + z, 1 - z], [2], 1 - z)", "0")], 3);
}

#[test]
fn named_derivatives_have_values() {
    assert_same_digits(&[
        ("hyper_derivative([1, 0], [0], [1/2, 1/2], [1], 3/10)", "-elliptic_k(3/10)*log(7/10)/pi"),
        ("hyper_derivative([1, 1], [0], [0, 0], [1], 3)", "polylog(2, 3)"),
        ("hyper_derivative([0, 0, 2], [0, 0], [1, 1, 1], [2, 2], 1)", "pi^4/45"),
        ("besselj_derivative(1, 1/2, 3)", "sqrt(2/(3*pi))*(Ci(6)*sin(3) - Si(6)*cos(3))"),
        ("besselk_derivative(1, 1/2, 3)", "sqrt(pi/6)*E1(6)*exp(3)"),
        ("uppergamma_derivative(1, 1, 2)", "exp(-2)*log(2) + E1(2)"),
        ("3*lerchphi_derivative(2, 1/3, 2, 1)/9", "polylog_derivative(2, 2, 1/3)"),
        ("hurwitz_zeta_derivative(1, 2, 1/2)", "2*pi^2*log(2)/3 + 3*coefficient(series(zeta(s), s, 2, 2), 1)"),
    ]);
    assert_eq!(text("limit(uppergamma(n, 1)/gamma(n), n, oo)"), "1");
    assert_eq!(text("limit((besselj(x, 3) - besselj(0, 3))/x, x, 0)"), "pi*bessely(0, 3)/2");
}

#[test]
fn unspecified_functions_give_partial_derivatives() {
    let scheme = "series((f(x + h, t) - 2*f(x, t) + f(x - h, t))/h^2, h, 0, 3)";
    assert_eq!(text(scheme), "f^(2, 0)(x, t) + f^(4, 0)(x, t)*h^2/12 + O(h^3)");
    assert!(rendered(scheme, Format::Sympy, 20).contains("Subs(Derivative(f(_u1, t), (_u1, 4)), _u1, x)"));
    assert_eq!(text("diff(diff(f(x, y), x), y) - diff(diff(f(x, y), y), x)"), "0");
    assert_eq!(text("coefficient(series(f(h, 2*h) - f(h, 0) - f(0, 2*h), h, 0, 3), 2)"), "2*f^(1, 1)(0, 0)");
    assert!(text("series(f(x, y), [x, y], [0, 0], 3)").contains("f^(1, 1)(0, 0)*x*y"));

    let call = Expr::unspecified("f", 0, [Expr::symbol("x"), Expr::symbol("y")]).unwrap();
    let operands = vec![Expr::apply("List", [2.into(), 1.into()]).unwrap(), call];
    let partial = Expr::apply("partial_derivative", operands.clone()).unwrap();
    assert_eq!(partial.to_string(), "f^(2, 1)(x, y)");
    assert_eq!(partial.view(), View::Apply("partial_derivative".into(), operands));
}

#[test]
fn what_is_not_known_is_refused() {
    for (source, kind, cause) in [
        ("series(polygamma(x, 1), x)", ErrorKind::Unsupported, "last argument"),
        ("series(bessely(x, 1), x, oo)", ErrorKind::Unsupported, "unbounded"),
        ("series(besselj(x, x), x, oo)", ErrorKind::Unsupported, "grow in this way"),
        ("series(hyper([1], [-x], 1), x, oo)", ErrorKind::Undefined, "negative axis"),
        ("series(hyper([1, 1], [2 + x], 1), x)", ErrorKind::Undefined, "diverges"),
    ] {
        let error = error(source);
        assert!(error.kind() == kind && error.to_string().contains(cause), "{source}: {:?}, {error}", error.kind());
    }
    // A branch point has no residue, also where the function is known under another name.
    for (function, point) in [("legendre(1/3, z)", "-1"), ("lerchphi(z, 3, 1/3)", "1"), ("elliptic_f(z, 4)", "pi/6")] {
        error(&format!("residue({function}/(z - ({point})), z, {point})"));
    }
}
