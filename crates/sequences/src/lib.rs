//! The general coefficient of a series: its value, its formula, its recurrence and its growth.
//!
//! The differential equation of a D-finite function is a recurrence for its coefficients, which fixes each one past the
//! last root of the leading coefficient. The engine supplies those before it. Such a [`sequence::Sequence`] is an exact
//! object: two agree if they have one recurrence and the same first values. The invariant is that all else is proved in
//! that way. A closed form is a sum of solutions of the recurrence with those first values, and a shorter recurrence is
//! fitted to terms and then shown to follow from the long one. Only [`guess`] is not proved, and its result says so.
//!
//! With parameters, the work is done in the field that they generate. Both sides of such an identity are continuous, so
//! it holds wherever the series has its generic form and no divisor vanishes. That is the proviso.

mod defined;
mod formula;
mod generating;
mod growth;
mod guess;
mod hypergeometric;
mod inversion;
mod least;
mod linear;
mod polynomial;
mod recurrence;
mod sequence;
mod value;

pub use formula::formula;
pub use generating::{Generating, shown};
pub use growth::{MOST_TERMS, first_coefficients, growth};
pub use guess::{Fit, Guess, guess};
pub use least::{Relation, recurrence};
pub use value::far_coefficient;
