//! The functions that Branchwise knows, and all that depends on knowing them: reading, derivatives and values.
//!
//! An analytic function is fixed by its derivative or its differential equation and one value; by an identity in
//! simpler functions round each singular point; and by what it does on and across its cuts. An [`Entry`] states these
//! as data, with the function's names and written forms, so that one set of rules can expand, simplify and print any
//! function. The invariant is that a function has one entry and no name has two, and that every identity in an entry
//! holds for principal values, on the cuts too. Other crates ask an entry for a property or match on [`Primitive`];
//! they compare no names.

mod cauchy;
mod derivative;
mod entry;
mod evaluator;
mod extensions;
mod formula;
mod joint;
mod notation;
mod primitive;
mod read;
mod reserved;
mod site;
mod table;
#[cfg(test)]
mod tests;

pub use entry::{
    Arguments, Cut, Entry, Formula, Inverts, Method, Range, Reflection, Sector, Singularities, Solves, Zeros,
};
pub use evaluator::{Evaluator, satisfies};
pub use formula::formula;
pub use joint::{Jet, Joint, Motion};
pub use notation::Latex;
pub use primitive::Primitive;
pub use read::{FORMS, Located, Scope, call, is_function, read};
pub use reserved::is_reserved;
pub use site::Site;
pub use table::{entries, named};

/// The methods of `Expr` and `Function` that need the table.
pub mod prelude {
    pub use crate::extensions::{ExprExt as _, FunctionExt as _};
}
