//! Work on the calling thread keeps the promises of work on the library's own.

use branchwise::{ErrorKind, Expr, Format, Limit, Session};

/// With a higher nesting limit, no work is tried on the calling thread.
fn crossing() -> Session {
    let mut session = Session::new();
    session.settings.set_limit(Limit::Nesting, 2000);
    session
}

#[test]
fn results_notes_and_errors_do_not_depend_on_the_thread() {
    let small = ["1 + 1", "series(exp(sin(x))/(2 + x), x, 0, 10)", "1/2x + e", "series(1/0, x)", "1 +", "N(pi)"];
    let outgrowing = [
        "1/2x + 3^100000",
        "series(exp(e*x), x, 0, 300)",
        "assume(a > 0); series(log(a + x), x, 0, 3)",
        "series(1/(a^2 - 1 + x), x, 0, 2)",
        "sqrt(2^70 + 1)",
        "N(besselj(1, 2))",
        "roots(x^3 - 2, x)",
        "discriminant(x^3 + a*x + b, x)",
    ];
    for source in small.into_iter().chain(outgrowing) {
        let outcome = |mut session: Session| {
            // After a long job, the next is not tried on this thread.
            session.run("0")?;
            let answer = session.run(source)?;
            Format::ALL.iter().map(|format| answer.render(*format)).collect::<Result<Vec<_>, _>>()
        };
        // The first runs are slow, as they fill tables.
        let expected = outcome(crossing());
        assert!((0..3).all(|_| outcome(Session::new()) == expected), "{source}");
    }
}

#[test]
fn a_small_stack_serves_for_deep_expressions() {
    let work = || {
        let (mut session, x) = (Session::new(), Expr::symbol("x"));
        let brackets = format!("{}x{}", "(".repeat(500), ")".repeat(500));
        assert_eq!(session.run(&brackets).unwrap().to_string(), "x");
        let nested = |depth| (0..depth).fold(x.clone(), |inner, _| inner.sin());
        assert_eq!(session.series(&nested(900), &x, 0, 4).unwrap().to_string(), "x - 150*x^3 + O(x^4)");
        assert_eq!(session.series(&nested(9000), &x, 0, 4).unwrap_err().kind(), ErrorKind::Limit);
    };
    std::thread::Builder::new().stack_size(128 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
fn small_work_obeys_a_timeout() {
    let mut session = Session::new();
    session.settings.timeout = Some(std::time::Duration::ZERO);
    assert_eq!(session.run("1 + 1").unwrap_err().kind(), ErrorKind::Interrupted);
}
