//! How a call is written in other systems' syntax and in LaTeX.

use std::borrow::Cow;

use branchwise_expr::{Description, Dialect, Expr};

use crate::Entry;

/// A name or a template for a call with these arguments, if the usual one will not do.
pub type Respelling = fn(Dialect, &[Expr]) -> Option<&'static str>;

/// A call in LaTeX.
#[derive(Clone, Copy)]
pub enum Latex {
    /// Its name in upright letters, or as a Greek letter, and its arguments in brackets.
    Upright,
    /// The same, with the command that LaTeX has under its name.
    Operator,
    /// A [template](branchwise_expr::pieces).
    Template(&'static str),
    /// A template that depends on the arguments.
    Chosen(fn(&[Expr]) -> String),
    /// The same, for a form such as `n!` that needs brackets before it can take an exponent.
    Suffixed(fn(&[Expr]) -> String),
}

impl Latex {
    /// The template for these arguments, unless the call is a name and brackets.
    pub fn template(self, arguments: &[Expr]) -> Option<Cow<'static, str>> {
        match self {
            Latex::Upright | Latex::Operator => None,
            Latex::Template(template) => Some(template.into()),
            Latex::Chosen(choose) | Latex::Suffixed(choose) => Some(choose(arguments).into()),
        }
    }
}

impl Description for Entry {
    fn name(&self) -> &'static str {
        self.name
    }

    fn spelling(&self, dialect: Dialect, arguments: &[Expr]) -> Option<&'static str> {
        let [sympy, mathematica, maple, maxima] = self.foreign;
        let usual = match dialect {
            Dialect::Text => self.name,
            Dialect::Sympy => sympy,
            Dialect::Mathematica => mathematica,
            Dialect::Maple => maple,
            Dialect::Maxima => maxima,
        };
        self.respelled.and_then(|respell| respell(dialect, arguments)).or((!usual.is_empty()).then_some(usual))
    }

    fn defined(&self, arguments: &[Expr]) -> Option<Expr> {
        Some(self.instance(self.definition?, arguments))
    }
}
