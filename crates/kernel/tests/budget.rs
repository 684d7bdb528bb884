//! Limits, deadlines and cancellation.

use std::sync::Arc;
use std::time::Duration;

use branchwise_kernel::budget::{self, Budget, Limit};
use branchwise_kernel::{ErrorKind, Integer};

use crate::refusal;

#[test]
fn a_budget_holds_only_while_it_runs() {
    let [mut strict, mut late, mut cancelled] = [(); 3].map(|()| Budget::default());
    strict.set_limit(Limit::Order, 3);
    late.set_timeout(Duration::ZERO);
    cancelled.set_cancel_flag(Arc::new(true.into()));
    let message = strict.run(|| budget::require(Limit::Order, 4.0)).unwrap_err().message;
    assert_eq!(message, "the order limit is 3, and this needs 4");
    assert_eq!([late, cancelled].map(|budget| refusal(budget.run(budget::poll))), [ErrorKind::Interrupted; 2]);
    assert!(budget::require(Limit::Order, 4.0).and(budget::poll()).is_ok());
    assert_eq!(refusal(budget::require(Limit::Order, f64::NAN)), ErrorKind::Limit);
}

#[test]
fn a_loop_of_operators_stops_when_it_is_cancelled() {
    let mut cancelled = Budget::default();
    cancelled.set_cancel_flag(Arc::new(true.into()));
    let endless =
        || cancelled.run(|| (0..i64::MAX).fold(Integer::default(), |sum, term: i64| sum + Integer::from(term)));
    let payload = std::panic::catch_unwind(std::panic::AssertUnwindSafe(endless)).unwrap_err();
    assert_eq!(payload.downcast::<branchwise_kernel::Error>().unwrap().kind, ErrorKind::Interrupted);
}

#[test]
#[cfg(target_os = "linux")]
fn raising_the_memory_limit_does_not_pass_the_systems() {
    let mut generous = Budget::default();
    generous.set_limit(Limit::Memory, u64::MAX);
    let error = generous.run(|| Integer::from(10).pow(1 << 50)).unwrap_err();
    assert!(error.message.contains("system's memory limit"), "{error}");
}
