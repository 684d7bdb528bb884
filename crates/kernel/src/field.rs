//! Number fields, and polynomials over them.
