//! `verify` on right and wrong candidates of many kinds.

use crate::common::{json, rendered, text};

fn assert_verdicts(verdict: &str, sources: &[&str]) {
    let other: Vec<_> = sources.iter().filter(|source| json(source)["verdict"] != verdict).collect();
    let shown: Vec<_> = other.iter().map(|source| format!("{source}\n{}", text(source))).collect();
    assert!(other.is_empty(), "not {verdict}:\n{}", shown.join("\n"));
}

#[test]
fn an_essential_factor_excuses_only_a_candidate_that_has_it() {
    assert_verdicts(
        "wrong",
        &[
            "verify(exp(x)/x^2, 0, x, oo, 2)",
            "verify(x^(5 - pi), 0, x, 0, 3)",
            "verify(x, x + x^5*exp(1/x), x, 0, 3, over=right)",
            "verify(exp(-x), 2*exp(-x), x, oo, 3)",
            "verify(exp(x + 1/x), exp(x)*(1 + 2/x), x, oo, 2)",
            "verify(exp(exp(x)), 0, x, oo, 1)",
        ],
    );
    assert_verdicts(
        "right",
        &[
            "verify(x^pi, 0, x, 0, 3)",
            "verify(exp(-x), 0, x, oo, 30)",
            "verify(erf(x), 1, x, oo, 3)",
            "verify(exp(x), exp(x)*(1 + 1/x^3), x, oo, 3)",
            "verify(exp(x + 1/x), exp(x)*(1 + 1/x), x, oo, 2)",
            "verify(gamma(x), sqrt(2*pi)*x^(x - 1/2)*exp(-x), x, oo, 3/2)",
        ],
    );
}

#[test]
fn recessive_parts_are_tested() {
    assert_verdicts(
        "wrong",
        &[
            "verify(erf(x), 1 + exp(-x^2)*(5/x + O(1/x^3)), x, oo)",
            "verify(erf(x), 1 - exp(-x^2)/sqrt(pi)*(1/x + 1/(2*x^3) + O(1/x^5)), x, oo)",
            "verify(erf(x), 1 + 5*exp(-x^2)/x, x, oo, 3)",
            "verify(tanh(x), 1 - exp(-2*x)*(3 + O(1/x)), x, oo)",
            "verify(zeta(x), 1 + 3^(-x)*(1 + O(1/x)), x, oo)",
            "verify(1 + exp(x - 1/x), 1 + exp(-1/x)*(1 - x + O(x^2)), x, 0, over=right)",
        ],
    );
    assert_verdicts(
        "right",
        &[
            "verify(erf(x), 1 - exp(-x^2)/sqrt(pi)*(1/x - 1/(2*x^3) + O(1/x^5)), x, oo)",
            "verify(tanh(x), 1 - exp(-2*x)*(2 + O(1/x)), x, oo)",
            "verify(1 + exp(x - 1/x), 1 + exp(-1/x)*(1 + x + O(x^2)), x, 0, over=right)",
            "verify(series(erf(x), x, oo, 20))",
            "verify(1 + exp(-x)*sin(x)/(1 + x), 1 + exp(-x)*sin(x)*(1/x + O(1/x^2)), x, oo)",
        ],
    );
}

#[test]
fn large_and_small_numbers_set_the_radii() {
    assert_verdicts(
        "wrong",
        &[
            "verify(exp(x)/10^80, 0, x, 0, 1)",
            "verify(1 + x/10^200, 1, x, 0, 2, over=right)",
            "verify(sin(x), x + x^2/10^100, x, 0, 3, over=right)",
            "verify(sin(x), x + exp(-1000)*x^2, x, 0, 3, over=right)",
            "verify(sin(pi*x), 3.14159265358979323846264338327950288*x, x, 0, 2, over=right)",
            "verify(1/(1 - 10^70*x), 0, x, 0, 1, over=right)",
            "verify(abs(x - 10^-90), x, x, 0, 1, over=right)",
        ],
    );
    assert_verdicts(
        "right",
        &[
            "verify(series(1/(1 - 10^35*x), x, 0, 2))",
            "verify(series(log(x + 10^-120), x, 0, 3))",
            "verify(series(sqrt(x + 10^60), x, oo, 2))",
            "verify(1/(1 - exp(300)*sqrt(x)), 1, x, 0, 1/2, over=right)",
            "verify(10^100*x^3, 0, x, 0, 3)",
        ],
    );
}

#[test]
fn a_small_power_is_told_from_a_logarithm() {
    assert_verdicts(
        "wrong",
        &[
            "verify(x^(299/100), 0, x, 0, 3, over=right)",
            "verify(x^pi, 0, x, 0, 22/7, over=right)",
            "verify(x^(29/10)/log(x)^9, 0, x, 0, 3, over=right)",
            "verify(exp(2.95*log(x)), 0, x, 0, 3, over=right)",
        ],
    );
    assert_verdicts(
        "right",
        &[
            "verify(x^3*log(x)^60, 0, x, 0, 3, over=right)",
            "verify(x^3*log(-log(x)), 0, x, 0, 3, over=right)",
            "verify(x*Ci(x), 0, x, 0, 1, over=right)",
            "verify(x^3*(log(x) - 1000), 0, x, 0, 3, over=right)",
            "verify(x^3 + x^pi, 0, x, 0, 3)",
        ],
    );
}

#[test]
fn waves_neither_hide_an_error_nor_make_one() {
    assert_verdicts(
        "wrong",
        &[
            "verify(sin(pi*x), 0, x, oo, 3)",
            "verify(x*sin(pi/x), 0, x, 0, 2, over=real)",
            "verify(floor(sin(x)), 0, x, oo, 1)",
            "verify(x - floor(x), 0, x, oo, 1)",
            "verify(Si(x), pi/2 - cos(x)/x + O(1/x^3), x, oo)",
        ],
    );
    assert_verdicts(
        "right",
        &[
            "verify(sin(pi*x)/x^3, 0, x, oo, 3)",
            "verify(x^2*sin(log(x)), 0, x, 0, 2, over=right)",
            "verify(x - floor(x), 0, x, oo, 0)",
            "verify(Si(x), pi/2 - cos(x)/x + O(1/x^2), x, oo)",
        ],
    );
}

#[test]
fn poles_between_the_samples_are_found() {
    for function in ["tan(x)", "tan(x)/x", "1/sin(x^2)", "log(abs(sin(x)))", "tan(log(x))", "2 + 1/(1 + cos(x))"] {
        assert_ne!(json(&format!("verify({function}, 0, x, oo, 0)"))["verdict"], "right", "{function}");
    }
    assert_ne!(json("verify(x*tan(1/x), 0, x, 0, 1)")["verdict"], "right");
    assert_verdicts(
        "right",
        &[
            "verify(1/(1.01 + sin(x)), 0, x, oo, 0)",
            "verify(sin(x)^20 + sin(pi*x), 0, x, oo, 0)",
            "verify(atan(tan(x)), 0, x, oo, 0)",
            "verify(1 - sqrt(abs(sin(x))), 0, x, oo, 0)",
        ],
    );
}

#[test]
fn parameters_take_their_special_values() {
    assert_verdicts(
        "wrong",
        &[
            "verify(1/(a - 17 + x), 1/(a - 17), x, 0, 1, over=right)",
            "verify(1/(a*b - 1 + x), 1/(a*b - 1), x, 0, 1, over=right)",
            "verify(exp(a*x), Piecewise((1, a = 5), (1 + a*x, True)), x, 0, 2, over=right)",
            "assume(a > 10); verify(sqrt(a + x), sqrt(a) + x/a, x, 0, 2)",
            "assume(real(a)); verify(sqrt((a - 40)^2) + x, 40 - a, x, 0, 1, over=right)",
        ],
    );
    assert_verdicts(
        "right",
        &[
            "verify(1/(a - 17 + x), Piecewise((1/x, a = 17), (1/(a - 17), True)), x, 0, 1, over=right)",
            "assume(a > 10); verify(series(sqrt(a + x), x, 0, 2))",
            "assume(100 < a < 100.01, b < -50); verify(series(log(a*b + x), x, 0, 2))",
            "assume(a != 17); verify(1/(a - 17 + x), 1/(a - 17), x, 0, 1, over=right)",
        ],
    );
    let wrong = &json("verify(1/(a - 17 + x), 1/(a - 17), x, 0, 1, over=right)")["wrong"];
    assert_eq!(wrong[0]["parameters"]["a"], "17");
}

#[test]
fn a_remainder_counts_wherever_it_is_written() {
    assert_verdicts(
        "wrong",
        &["verify(sin(x), x*(1 + O(x^3)), x)", "verify(cos(x), exp(O(x^3)), x)", "verify(1/cos(x), 1/(1 + O(x^3)), x)"],
    );
    assert_verdicts(
        "right",
        &[
            "verify(sin(x), x*(1 + O(x^2)), x)",
            "verify(cos(x), exp(-x^2/2 + O(x^4)), x)",
            "verify(sin(x)^2, (x + O(x^3))^2, x)",
            "verify(sin(x), x + O(x^9), x, 0, 3)",
            "verify(sin(x), series(x, x, 0, 3))",
            "verify(series(exp(rootof(t^5 - t + 1, t, -1)*x), x, 0, 3))",
        ],
    );
}

#[test]
fn what_the_samples_cannot_settle_is_undecided() {
    // The first is right and the others are wrong, but only at radii that no precision reaches.
    let sources = [
        "verify(1 + exp(-x^2)/(x + 10^6), 1 + exp(-x^2)*(1/x + O(1/x^2)), x, oo)",
        "verify(erf(x), 1 - exp(-x^2)*(0.564189583547756/x + O(1/x^3)), x, oo)",
        "verify(erfc(x), exp(-x^2)/sqrt(pi)*(1/x + x^(-8/3)/10^9 + O(1/x^3)), x, oo)",
        "verify(exp(2.99999*log(x)), 0, x, 0, 3, over=right)",
    ];
    assert_verdicts("undecided", &sources);
    assert!(json(sources[0])["value"].is_null());
    assert!(text(sources[0]).starts_with("undecided in 1 of 1 directions"));
    assert_eq!(rendered(sources[0], branchwise::Format::Sympy, 20), "Symbol('undecided')");
}
