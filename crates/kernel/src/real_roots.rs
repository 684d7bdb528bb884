//! Real roots of polynomials over Q.
