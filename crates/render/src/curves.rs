//! Reports on algebraic curves.
