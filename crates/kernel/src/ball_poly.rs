//! Polynomials with ball coefficients.
