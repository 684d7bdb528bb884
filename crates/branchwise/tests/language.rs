//! How text is read: precedence, variables, pasted input, notes and errors.

use branchwise::{ErrorKind, Expr, Limit, Session};
use branchwise_functions::Evaluator;
use branchwise_functions::prelude::*;
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use crate::common::{error, text};

fn read(source: &str) -> Expr {
    source.parse().unwrap_or_else(|error| panic!("{source}: {error}"))
}

#[test]
fn precedence() {
    for (source, value) in [
        ("2^3^2", "512"),
        ("-2^2", "-4"),
        ("2^-1*6", "3"),
        ("2**-2**2", "1/16"),
        ("8/4/2", "1"),
        ("1 - 2 - 3", "-4"),
        ("2*-3 + --1", "-5"),
        ("2(3)(4)", "24"),
        ("-3²", "-9"),
        ("0.1 + .25 + 1e-2 + 2.E1", "509/25"),
    ] {
        assert_eq!(text(source), value, "{source}");
    }
}

#[test]
fn variables_items_and_the_last_result() {
    assert_eq!(text("a = 2; a^10; _ + 1"), "1025");
    assert_eq!(text("v = [3, 4]; v[2]"), "4");
    assert_eq!(text("a: 3$ a; help; % + 1"), "4");
    assert_eq!(text("a = 3; clear(a); a"), "a");
}

#[test]
fn pasted_expressions() {
    for (pasted, ours) in [
        ("2x + 3(x + 1)", "2*x + 3*(x + 1)"),
        ("x(1 + x)^2 + (x (2))", "x*(1 + x)^2 + x*2"),
        ("ln(x)**2 + arctan(x)", "log(x)^2 + atan(x)"),
        ("Sin[Pi x] + Log[2, x] + Sqrt[E]", "sin(pi*x) + log(x)/log(2) + sqrt(E)"),
        ("%e^(%i*%pi)", "E^(I*pi)"),
        ("2πx² − √2·y⁻¹ + ∞", "2*pi*x^2 - sqrt(2)/y + oo"),
        ("𝑥𝜋 × 𝛼 ÷ 2", "x*pi*α/2"),
        ("0 < a ≤ 1 && b ≠ 2", "And(0 < a, a <= 1, Ne(b, 2))"),
        ("a > 0 and b > 0 or orbit = android", "Or(And(a > 0, b > 0), Eq(orbit, android))"),
    ] {
        assert_eq!(read(pasted), read(ours), "{pasted}");
    }
}

#[test]
fn pasted_statements() {
    for (pasted, ours) in [
        ("Series[Exp[x], {x, 0, 3}]", "series(exp(x), x, 0, 4)"),
        ("taylor(%e^x, x, 0, 3)$", "series(exp(x), x, 0, 4)"),
        ("taylor(%e^x, x, 0, 3, over=right)", "series(exp(x), x, 0, 4)"),
        ("taylor(%e^x, x, 0, terms=3)", "series(exp(x), x, 0, 3)"),
        ("series(ln(x), x = 1, 3);", "series(log(x), x, 1, 3)"),
        ("series(1/(1 + n), n = infinity, 3)", "series(1/(1 + n), n, oo, 3)"),
        ("puiseux(w^2 = z^3, z, w)", "puiseux(w^2 - z^3, z, w)"),
        ("p = x^3 = x + 1; roots(p, x)", "roots(x^3 - x - 1, x)"),
        ("roots(x = x^3 - 1, x)", "roots(x - x^3 + 1, x)"),
    ] {
        assert_eq!(text(pasted), text(ours), "{pasted}");
    }
}

#[test]
fn an_ambiguous_reading_is_noted() {
    let notes = |source| Session::new().run(source).unwrap().notes().join("\n");
    for (source, words) in [
        ("e^x", "e is read as a parameter"),
        ("2i", "i is read as a parameter"),
        ("1/2x", "factor of the numerator"),
        ("y^2x", "(y^2)*x"),
        ("a(x + 1)", "unspecified function"),
        ("x(x + 1)", "x*(...)"),
        ("series(exp(x), x, 0,5)", "0,5 is read as two values"),
    ] {
        assert!(notes(source).contains(words), "{source}: {}", notes(source));
    }
    for source in ["e = 2; e^x", "2x + 1/2*x", "sin(x)cos(x)", "f(x)", "series(exp(x),x,0,5)"] {
        assert_eq!(notes(source), "", "{source}");
    }
}

#[test]
fn an_error_points_at_its_cause_and_says_what_to_do() {
    use ErrorKind::{Invalid, Syntax};
    for (source, kind, culprit, words) in [
        ("1; 2 + * 3", Syntax, "*", "a value is missing"),
        ("sin(x]", Syntax, "]", "use `)`"),
        ("2 3", Syntax, "3", "put `*`"),
        ("5!!", Syntax, "!", "factorial(n)"),
        ("xⁿ", Syntax, "ⁿ", "not part of the language"),
        ("0,5 + x", Syntax, ",", "decimal comma"),
        ("sin(0,5*x)", Invalid, "sin(0,5*x)", "write 0.5"),
        ("series(exp(x), x, 0,5, 3)", Invalid, "3", "write 0.5"),
        ("x(x) + sni(x)", Invalid, "sni(x)", "did you mean sin?"),
        ("Seires[x]", Invalid, "Seires[x]", "did you mean series?"),
        ("sin x", Invalid, "sin", "sin(x)"),
        ("puiseux(x)", Invalid, "puiseux(x)", "needs its argument z"),
        ("series(x, 2*x)", Invalid, "2*x", "must be a symbol"),
        ("z = 1; series(z, z)", Invalid, "z", "clear(z)"),
        ("series(x, x, ovre=real)", Invalid, "ovre=real", "did you mean `over`?"),
        ("f = x^2; f(2)", Invalid, "f(2)", "not a function"),
        ("pi = 3", Invalid, "pi", "constant"),
        ("1 + _", Invalid, "_", "none yet"),
        ("[1, 2][3]", Invalid, "3", "from 1 to 2"),
    ] {
        let error = error(source);
        let said = format!("{error}; {}", error.help().unwrap_or_default());
        assert_eq!((error.kind(), &source[error.span().unwrap()]), (kind, culprit), "{source}: {said}");
        assert!(said.contains(words), "{source}: {said}");
    }
}

#[test]
fn vast_input_is_refused_by_name_and_large_input_works() {
    let nested = |open: &str, depth: usize| format!("{}x{}", open.repeat(depth), ")".repeat(depth));
    let chains = ["x^", "√", "-x^"].map(|link| link.repeat(100_000) + "x");
    for source in chains.into_iter().chain([nested("(", 100_000), format!("x{}", "² ".repeat(100_000))]) {
        assert!(error(&source).to_string().contains("nesting limit"), "{}", &source[..6]);
    }
    assert_eq!(text(&nested("f(", 1000)), nested("f(", 1000));
    assert_eq!(text(&["1"; 100_000].join(" + ")), "100000");
    // A grammar that backtracks would try 2^900 readings of this.
    assert_eq!(error(&nested("f(", 900).replace('x', "x +")).kind(), ErrorKind::Syntax);

    let mut session = Session::new();
    session.settings.set_limit(Limit::Nesting, 5000);
    assert_eq!(session.run(&nested("(", 5000)).unwrap().to_string(), "x");
    session.settings.set_limit(Limit::Input, 4);
    assert!(session.run("1 + 2").unwrap_err().to_string().contains("input limit"));
}

fn random_expr(random: &mut SmallRng, depth: u32) -> branchwise_expr::Expr {
    use branchwise_expr::Expr;
    use branchwise_functions::formula;
    if depth == 0 {
        return formula(["x", "y", "2", "-3", "2/3", "-1/2", "1/2", "-1", "I", "pi"].choose(random).unwrap());
    }
    let [left, right] = [depth - 1, random.random_range(0..depth)].map(|depth| random_expr(random, depth));
    match random.random_range(0..8) {
        0 => left + right,
        1 => left - right,
        2 => left * right,
        3 => left / right,
        4 => Expr::fraction(left, right),
        5 => left.pow(&right),
        6 => -left,
        _ => left.apply("log"),
    }
}

#[test]
fn what_is_printed_reads_back_with_the_same_value() {
    let (mut random, mut compared) = (SmallRng::seed_from_u64(1), 0);
    let value = |expr: &branchwise_expr::Expr| {
        let mut evaluator = Evaluator::new(200, false);
        evaluator.bind("x", branchwise_kernel::Ball::from_f64(0.7, 0.3, 200));
        evaluator.bind("y", branchwise_kernel::Ball::from_f64(-1.1, 0.4, 200));
        evaluator.value(expr)
    };
    for _ in 0..3000 {
        let expr = random_expr(&mut random, 4);
        let Ok(wanted) = value(&expr) else { continue };
        for dialect in [branchwise_expr::Dialect::Text, branchwise_expr::Dialect::Sympy] {
            let back = branchwise_functions::formula(expr.print(dialect).leak());
            assert!(value(&back).is_ok_and(|value| value.overlaps(&wanted)), "{expr} reads as {back}");
        }
        compared += 1;
    }
    assert!(compared > 2000);
}

#[test]
fn any_text_is_read_or_refused_with_a_place() {
    let pieces = "x 2 .5 e f( sin( Sin[ Series[ series( help x( ( ) ) ) [ ] { } , , + - * / ^ ! = < : ; # \" \n % _ π √ ² − and -> 𝑥";
    let (pieces, mut random) = (pieces.split(' ').chain([" "]).collect::<Vec<_>>(), SmallRng::seed_from_u64(2));
    for _ in 0..10_000 {
        let source: String = (0..random.random_range(1..12)).map(|_| *pieces.choose(&mut random).unwrap()).collect();
        if let Err(error) = Session::new().parse(&source) {
            assert!(error.kind() != ErrorKind::Internal && source.get(error.span().unwrap()).is_some(), "{source}");
        }
        assert!(Session::split(&source).into_iter().all(|span| source.get(span).is_some()));
    }
}
