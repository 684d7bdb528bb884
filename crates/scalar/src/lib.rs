//! Exact coefficients with sound zero and sign tests, for Branchwise.
