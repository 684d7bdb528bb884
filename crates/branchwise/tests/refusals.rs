//! What has no answer says why.

use branchwise::ErrorKind::{Invalid, Undecided, Undefined};

use crate::common::{error, text};

/// Zero, by the formula for the dilogarithm of the golden ratio, which is not known here.
const UNPROVED_ZERO: &str = "(polylog(2, (3 - sqrt(5))/2) - pi^2/15 + log((1 + sqrt(5))/2)^2)";

#[test]
fn the_message_names_the_cause() {
    for (source, kind, words) in [
        ("series(sin(1/x), x)", Undefined, "oscillates"),
        ("series(1/(sin(x)^2 + cos(x)^2 - 1), x)", Undefined, "division by zero: sin(x)^2 + cos(x)^2 - 1 is 0"),
        ("series(x/(log(6) - log(2) - log(3)), x)", Undefined, "log(6) - log(2) - log(3) is 0"),
        ("log(0)", Undefined, "log(0) has no value"),
        ("tan(pi/2)", Undefined, "pole"),
        (&format!("series(abs(x + {UNPROVED_ZERO}), x, over=real)"), Undecided, "cannot decide whether"),
        (&format!("series(1/(x + {UNPROVED_ZERO}), x)"), Undecided, "cannot decide whether"),
        ("sin(1, 2)", Invalid, "sin takes 1 argument, not 2"),
        ("series()", Invalid, "needs its argument f"),
        ("series(x, x, 0, 1, 2)", Invalid, "one argument too many"),
        ("series(x, pi)", Invalid, "must be a symbol, and pi is not one"),
    ] {
        let error = error(source);
        assert!(error.kind() == kind && error.to_string().contains(words), "{source}: {:?}, {error}", error.kind());
    }
}

#[test]
fn an_order_below_a_powers_first_term_is_no_error() {
    assert_eq!(text("series(cos(x)^7, x, 0, -2)"), "O(1/x^2)");
    assert_eq!(text("series(sin(x)^5, x, 0, 3)"), "O(x^3)");
}
