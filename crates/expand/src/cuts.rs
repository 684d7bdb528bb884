//! Sides of cuts, and unwinding.
//!
//! If U = c*t^a*(1 + h), the argument of U is arg(c) + a*arg(t) + arg(1 + h). Where that meets a multiple of pi, the atlas
//! gets an edge: a ray, or a curve tangent to one if h has an imaginary part there. Between edges the unwinding number
//! of U and its side of the real axis are constant, so each is a variable of the atlas with a value on each cell. Where
//! parameters decide, the variable is free and has a formula. The invariant is that a variable has a value all over the
//! region on which it was made, and that each condition offered for it holds just where it says.

mod argument;
mod crossing;
mod stokes;
mod winding;

pub(crate) use argument::{Bearings, bears, chart, indicator};
pub(crate) use crossing::{crosses, on_cut};
pub(crate) use stokes::{outside, require_sector, sign_of_bearing, stokes_side};
pub(crate) use winding::{offer_free, winding};
