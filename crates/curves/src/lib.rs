//! Puiseux branches of algebraic curves and their radii of convergence, for Branchwise.
