//! Truncated Puiseux and Laurent series, for Branchwise.
