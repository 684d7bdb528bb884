//! The typed API.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use branchwise::num_bigint::BigInt;
use branchwise::num_complex::{Complex, Complex64};
use branchwise::num_rational::BigRational;
use branchwise::{Answer, Error, ErrorKind, Expr, Format, Limit, Over, Series, Session, View};

#[test]
fn numbers_go_in_and_come_out_exactly() {
    let (x, big) = (Expr::symbol("x"), BigRational::new(-BigInt::from(3).pow(500), BigInt::from(2).pow(129)));
    let series = Session::new().series(&(1 / (1 - big.clone() * &x)), &x, 0, 4).unwrap();
    let terms: Vec<_> = series.terms().map(|term| (term.exponent, term.coefficient.to_rational().unwrap())).collect();
    assert_eq!(terms, (0..4).map(|n| (BigRational::from_integer(n.into()), big.pow(n))).collect::<Vec<_>>());
    assert_eq!(Expr::from(Complex::new(1, -2)).to_string(), "1 - 2*I");
}

#[test]
fn a_series_has_the_functions_value_in_the_directions_asked_for() {
    let z = Expr::symbol("z");
    let f = (z.pow(2) + z.pow(3)).log();
    let sector = Over::Sector(Expr::pi() / 3, Expr::pi());
    for (over, angle) in [(Over::Complex, -2.0), (Over::Right, 0.0), (sector, 2.5)] {
        let place = Complex64::from_polar(0.01, angle);
        let value = Session::new().series_over(&f, &z, 0, 5, over).unwrap().evaluate(place).unwrap();
        assert!((value - (place.powu(2) + place.powu(3)).ln()).norm() < 1e-10);
    }
}

#[test]
fn an_expression_is_rebuilt_from_its_view() {
    fn rebuilt(expr: &Expr) -> Expr {
        match expr.view() {
            View::Rational(value) => value.into(),
            View::Symbol(name) => Expr::symbol(&name),
            View::Apply(name, operands) => Expr::apply(&name, operands.iter().map(rebuilt)).unwrap(),
            View::Unspecified(name, order, operands) => {
                Expr::unspecified(&name, order, operands.iter().map(rebuilt)).unwrap()
            }
            other => panic!("{other:?}"),
        }
    }
    let expr: Expr = "Piecewise((f(x)^2/3, 0 < arg(x) <= pi or x != E), (I + log(x), True))".parse().unwrap();
    assert_eq!(rebuilt(&expr), expr);
}

#[test]
fn radii_of_the_catalan_curve() {
    let (z, w) = (Expr::symbol("z"), Expr::symbol("w"));
    let points = Session::new().singularities(&(&z * w.pow(2) - &w + 1), &z, &w).unwrap();
    assert_eq!((points[0].point, &points[0].branches[..]), (Some(0.0.into()), &[(1, 0.25), (1, 0.25)][..]));
}

#[test]
fn errors_are_typed_and_change_nothing() {
    let (mut session, x) = (Session::new(), Expr::symbol("x"));
    session.set("a", 7);
    assert_eq!(session.series(&Expr::ratio(1, 0), &x, 0, 2).unwrap_err().kind(), ErrorKind::Undefined);
    assert_eq!(session.series(&x, &x.sin(), 0, 2).unwrap_err().kind(), ErrorKind::Invalid);
    assert_eq!(session.series(&x.exp(), &x, 0, 1_000_000_000).unwrap_err().kind(), ErrorKind::Limit);
    assert!(session.run("a = series(1/0, x)").is_err());
    assert_eq!(session.run("a").unwrap().to_string(), "7");
    let full = session.run("1000").unwrap().write(Format::Text, &mut [0; 2][..]).unwrap_err();
    assert_eq!(full.kind(), ErrorKind::Io(std::io::ErrorKind::WriteZero));
}

#[test]
fn a_deep_or_vast_expression_is_refused_and_dropped() {
    let x = Expr::symbol("x");
    let deep = (0..100_000).fold(x.clone(), |inner, _| inner.sin());
    assert_eq!(Session::new().series(&deep, &x, 0, 2).unwrap_err().kind(), ErrorKind::Limit);
    let vast = Answer::from((0..80).fold(x, |inner, _| inner.sin() + inner.cos()));
    assert!(Format::ALL.iter().all(|format| vast.render(*format).unwrap_err().kind() == ErrorKind::Limit));
}

#[test]
fn cancelling_stops_work_that_has_begun() {
    let (mut session, asked) = (Session::new(), Arc::new(AtomicUsize::new(0)));
    session.settings.cancel_when(move || asked.fetch_add(1, Ordering::Relaxed) == 2);
    assert_eq!(session.run("series(exp(exp(x) - 1), x, 0, 9000)").unwrap_err().kind(), ErrorKind::Interrupted);
    assert_eq!(session.run("1 + 1").unwrap().to_string(), "2");
}

#[test]
fn every_limit_has_its_own_name() {
    let names: Vec<_> = Limit::ALL.iter().map(|limit| (limit.name(), format!("{limit:?}").to_lowercase())).collect();
    assert!(names.iter().all(|(name, variant)| name == variant));
    assert_eq!(names.len(), branchwise_kernel::budget::Limit::TABLE.len());
}

#[test]
fn results_cross_threads() {
    fn is_shared<T: Send + Sync>() {}
    is_shared::<(Session, Answer, Series, Expr, Error)>();
    let expand = |n: i32| std::thread::spawn(move || Session::new().run(&format!("series((1 + x)^{n}, x, 0, 2)")));
    for (n, thread) in (2..6).zip((2..6).map(expand).collect::<Vec<_>>()) {
        assert_eq!(thread.join().unwrap().unwrap().to_string(), format!("1 + {n}*x + O(x^2)"));
    }
}

#[test]
fn operators_agree_with_expanding_the_whole() {
    let (mut session, x, a) = (Session::new(), Expr::symbol("x"), Expr::symbol("a"));
    let (f, g) = (x.exp(), (&x + 4).sqrt());
    let [s, t] = [&f, &g].map(|function| session.series(function, &x, 0, 4).unwrap());
    for (found, whole) in [
        (&s + &t, &f + &g),
        (&s - t.clone(), &f - &g),
        (s.clone() * &a, &f * &a),
        (&s / &t, &f / &g),
        (1 - &s, 1 - &f),
        (&a / t.clone(), &a / &g),
        (-&s, -&f),
        (s.pow(&t), f.pow(&g)),
        (t.apply("log"), g.log()),
    ] {
        assert_eq!(found.unwrap().to_string(), session.series(&whole, &x, 0, 4).unwrap().to_string());
    }
    assert_eq!((&s / 0).unwrap_err().kind(), ErrorKind::Undefined);
    assert_eq!(s.truncate(2).unwrap().coefficients().unwrap(), [1.into(), 1.into()]);
}

#[test]
fn a_series_keeps_its_place_its_facts_and_its_notes() {
    let (mut session, x, a) = (Session::new(), Expr::symbol("x"), Expr::symbol("a"));
    let plain = session.series(&x.exp(), &x, 0, 2).unwrap();
    session.assume(&"a > 0".parse().unwrap()).unwrap();
    let positive = session.series(&(&a + &x), &x, 0, 2).unwrap();
    assert_eq!((&plain / &positive).unwrap().regions().unwrap().len(), 1);
    assert_eq!(positive.subs(&[(a, 2.into())]).unwrap().sum().to_string(), "2 + x");
    let far = session.series(&x.atan(), &x, Expr::infinity(), 2).unwrap();
    assert_eq!((far.variable(), far.point()), (x, Expr::infinity()));
    let noted = (&plain * session.run("coefficient(exp(1/t), 0)").unwrap()).unwrap();
    assert!(plain.notes().is_empty() && (-noted).unwrap().notes()[0].contains("exp(1/t)"));
}

#[test]
fn just_one_region_holds_at_each_point() {
    let (mut session, z) = (Session::new(), Expr::symbol("z"));
    let regions = session.series(&(z.pow(2) + z.pow(3)).log(), &z, 0, 4).unwrap().regions().unwrap();
    for (re, im) in [(1, 0), (-1, 0), (0, 1), (0, -1), (-1, 1), (-1, -1)] {
        let at = [(z.clone(), Expr::from(Complex::new(re, im)) / 1000)];
        let mut holding = regions.iter().filter(|it| session.subs(&it.condition, &at).unwrap().to_string() == "True");
        let (region, second) = (holding.next().unwrap(), holding.next());
        let (sum, z) = (session.subs(&region.sum, &at).unwrap(), Complex64::new(re.into(), im.into()) / 1000.0);
        let exact = (z * z * (1.0 + z) + Complex64::ZERO).ln();
        assert!(second.is_none() && (session.approximate(&sum).unwrap() - exact).norm() < 1e-11, "{z}");
    }
}

#[test]
fn many_values_are_those_of_one_at_a_time() {
    use rand::{Rng, SeedableRng};
    let mut random = rand::rngs::SmallRng::seed_from_u64(21);
    for function in
        ["log(z^2 + z^3)", "acosh(z - 2)", "z^z", "(z^7 - z^8)^(2/5)", "cos(log(z))*exp(z)", "sqrt(z^2)/sin(z)"]
    {
        let series = Session::new().run(&format!("series({function}, z, 0, 4)")).unwrap().to_series().unwrap();
        let mut part = || [0.0, f64::from(random.random_range(-999..999)) / 1024.0][random.random_range(0..4).min(1)];
        let points = Vec::from_iter((0..12).map(|_| Complex64::new(part(), part())).filter(|z| z.norm() > 0.0));
        for (point, value) in points.iter().zip(series.evaluate_many(&points).unwrap()) {
            assert!((value / series.evaluate(*point).unwrap() - 1.0).norm() < 1e-12, "{function} at {point}");
        }
    }
}

#[test]
fn everyday_statements_are_typed() {
    let (mut session, [x, k]) = (Session::new(), ["x", "k"].map(Expr::symbol));
    let square = session.det(&[[x.clone(), 1.into()], [1.into(), x.clone()]]).unwrap();
    let factors = session.factor(&square).unwrap();
    assert_eq!(factors.to_string(), "(x - 1)*(x + 1)");
    assert_eq!(session.expand(&factors).unwrap().to_string(), "x^2 - 1");
    assert_eq!(session.simplify(&(x.sin().pow(2) + x.cos().pow(2))).unwrap(), 1.into());
    assert_eq!(session.decimals(&Expr::pi(), 3).unwrap().to_string(), "3.14");
    assert_eq!(session.product(&k, &k, 1, 5).unwrap(), 120.into());
    assert_eq!(session.integrate(&x.pow(2), &x, 0, 3).unwrap(), 9.into());

    let series = session.asymptotic(&(x.exp() + 1).log(), &x, Expr::infinity(), 3, Over::Complex).unwrap();
    let (coefficient, monomial) = series.terms().remove(2);
    assert_eq!((coefficient, monomial.to_string()), (Expr::ratio(-1, 2), "exp(-2*x)".into()));
    assert_eq!((series.remainder().unwrap().to_string(), series.provided()), ("exp(-3*x)".into(), None));
}
