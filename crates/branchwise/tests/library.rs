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
