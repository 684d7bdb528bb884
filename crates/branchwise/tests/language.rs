//! Variables, items and errors.

use crate::common::{error, text};

#[test]
fn variables_and_the_last_result() {
    assert_eq!(text("a = 2; a^10; _ + 1"), "1025");
    assert_eq!(text("v = [3, 4]; v[2]"), "4");
    assert_eq!(error("1 + _").span(), Some(4..5));
}
