//! Series expansions that are right on every branch.

// Until every family has its statements, some ways to read an argument have no caller.
#![allow(dead_code)]

mod answer;
mod call;
mod error;
mod evaluate;
mod session;
mod settings;
mod statements;
mod worker;

pub use answer::{Answer, Format};
pub use error::{Error, ErrorKind, Result};
pub use session::Session;
pub use settings::Settings;
