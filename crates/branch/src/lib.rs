//! Regions of directions, unwinding numbers, and the corrections that they fold into.
//!
//! Round the expansion point, write the base as t = r*exp(I*theta). An [`Atlas`] cuts the directions into
//! cells along edges, which are rays or curves tangent to rays. An unwinding number is constant on each
//! cell, and enters series as a symbol. [`fold`] turns those symbols into as few corrections as will do.

mod atlas;
mod condition;
pub mod data;
mod edge;
mod fold;
mod frame;
mod naming;
mod region;

pub use atlas::{Atlas, Chart, Variable};
pub use condition::Conditions;
pub use edge::{Bend, Edge};
pub use fold::{Leaf, Terms};
pub use frame::{Approach, Frame, monomial};
pub use naming::{Correction, Folded, Names, TELLING_TERMS, fold};
pub use region::{Region, World};
