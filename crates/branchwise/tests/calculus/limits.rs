//! Limits and residues, against textbook values.

use super::{assert_refused, assert_text};

#[test]
fn limits_with_one_value() {
    assert_text(&[
        ("limit((tan(sin(x)) - sin(tan(x)))/x^7, x, 0)", "1/30"),
        ("limit((1 + a/x)^x, x, oo)", "exp(a)"),
        ("limit(sqrt(x^2 + x) + x, x, -oo)", "-1/2"),
        ("limit(x^x, x, 0)", "1"),
        ("limit(abs(x), x, 0)", "0"),
        ("limit(log(log(x))/log(x), x, oo)", "0"),
        ("limit(factorial(n)^(1/n)/n, n, oo)", "exp(-1)"),
        ("limit((3^x + 5^x)^(1/x), x, oo)", "5"),
        ("limit((f(x + h) - f(x))/h, h, 0)", "f'(x)"),
        ("limit(limit(x/(x + y), x, 0), y, 0)", "0"),
        ("limit(1/z, z, 0)", "zoo"),
        ("limit(log(z), z, 0)", "-oo"),
        ("limit(I/x, x, 0, over=left)", "-I*oo"),
        ("limit(x^10 - exp(x), x, oo)", "-oo"),
    ]);
}

#[test]
fn limits_that_no_series_gives() {
    assert_text(&[
        ("limit(exp(x + exp(-x)) - exp(x), x, oo)", "1"),
        ("limit(exp(x)*(exp(1/x - exp(-x)) - exp(1/x)), x, oo)", "-1"),
        ("limit(atan(exp(x^2)), x, oo)", "pi/2"),
        ("limit(exp(sqrt(log(x)))/x, x, oo)", "0"),
        ("limit(x/(x + sin(x)), x, oo)", "1"),
        ("limit(x*(2 + sin(x)), x, oo)", "oo"),
        ("limit(acos(sin(x + 1)/(I*x)), x, -oo)", "pi/2"),
        ("limit(abs(asinh(exp(x))), x, -oo)", "0"),
        ("limit(x*floor(1/x), x, 0, over=real)", "1"),
    ]);
}

#[test]
fn limits_by_cases() {
    assert_text(&[
        ("limit(1/x, x, 0, over=real)", "oo if x > 0 -oo otherwise"),
        ("limit(sqrt(-1 - I*z), z, 0)", "I if re(z) <= 0 -I otherwise"),
        ("limit(1/(1 + exp(1/x)), x, 0, over=real)", "0 if x > 0 1 otherwise"),
        ("assume(real(a)); limit(x^a, x, oo)", "0 if a < 0 oo if a > 0 1 otherwise"),
        (
            "limit(exp(1/z), z, 0)",
            "zoo if re(z) > 0 0 otherwise provided re(z) != 0 \
             note: Where the proviso fails, the function oscillates and has no limit.",
        ),
    ]);
}

#[test]
fn no_limit_is_claimed_where_there_is_none() {
    assert_refused(&[
        ("limit(sin(x), x, oo)", "there is no limit"),
        ("limit(sin(log(x)), x, 0, over=right)", "there is no limit"),
        ("limit(x*sin(x), x, oo)", "oscillate"),
        ("limit(x*(1 + sin(x)), x, oo)", "oscillate"),
        ("limit(x - floor(x), x, oo)", "floor"),
        ("limit(1/(x*sin(x)), x, oo)", "sin(x)"),
        ("limit(gamma(sin(x))/x, x, oo)", "sin(x)"),
        ("limit((series(sin(x), x, 0, 3) - x)/x^3)", "not known"),
    ]);
}

#[test]
fn residues() {
    assert_text(&[
        ("residue(1/(z^2 + 1)^2, z, I)", "-I/4"),
        ("residue(cot(z)/z^4, z, 0)", "-1/45"),
        ("residue(gamma(z), z, -3)", "-1/6"),
        ("residue(exp(a*z)/(z - b)^2, z, b)", "a*exp(a*b)"),
        ("residue(1/(z*(z - a)), z, 0)", "-1/a if a != 0 0 otherwise"),
        ("residue(log(z)/(z - a), z, a)", "log(a) provided a != 0 and arg(a) != pi"),
        ("residue(z^2*sin(1/z), z, 0)", "-1/6"),
        ("residue(z^9*exp(1/z), z, 0)*factorial(10)", "1"),
        ("residue(sqrt(z - 1)*sqrt(z + 1), z, oo)", "1/2"),
    ]);
    assert_refused(&[
        ("residue(log(z)/z, z, 0)", "branch point"),
        ("residue(1/z + sqrt(z), z, 0)", "branch point"),
        ("residue(log(z)/(z + 1), z, -1)", "on a cut"),
        ("residue(exp(1/z)/(1 - z), z, 0)", "infinite sum"),
        ("residue(1/x^3 + O(1/x, [x, 0]))", "remainder"),
    ]);
}
