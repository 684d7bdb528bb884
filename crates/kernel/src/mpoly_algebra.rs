//! Resultants, gcds and substitution for polynomials in several variables.
