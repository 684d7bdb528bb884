//! The methods of `Expr` and `Function` that need the table.

use std::any::Any;

use branchwise_expr::{Expr, Function, Kind};
use branchwise_kernel::{Ball, Error, Result};

use crate::{Arguments, Entry, Formula, Primitive, table};

pub trait ExprExt {
    /// A call of a function in the table; any other name is an unspecified function.
    fn call(name: &str, arguments: impl Into<Vec<Expr>>) -> Expr;

    /// The named function of this expression.
    fn apply(&self, name: &str) -> Expr;

    /// The function and its arguments, if this is a call of a primitive one.
    fn as_primitive(&self) -> Option<(Primitive, &[Expr])>;

    /// The arguments, if this is a call of the primitive.
    fn arguments_of(&self, primitive: Primitive) -> Option<&[Expr]> {
        self.as_primitive().filter(|call| call.0 == primitive).map(|call| call.1)
    }

    fn is_call_of(&self, primitive: Primitive) -> bool {
        self.arguments_of(primitive).is_some()
    }

    /// The derivative, which holds wherever the expression is analytic.
    fn derivative(&self, variable: &str) -> Result<Expr>;
}

impl ExprExt for Expr {
    fn call(name: &str, arguments: impl Into<Vec<Expr>>) -> Expr {
        Expr::new(Kind::Call(Function::named_or_unspecified(name), arguments.into()))
    }

    fn apply(&self, name: &str) -> Expr {
        Expr::call(name, [self.clone()])
    }

    fn as_primitive(&self) -> Option<(Primitive, &[Expr])> {
        let Kind::Call(function, arguments) = self.outline() else { return None };
        Some((function.primitive()?, arguments))
    }

    fn derivative(&self, variable: &str) -> Result<Expr> {
        crate::derivative::derivative(self, variable)
    }
}

pub trait FunctionExt {
    /// The function in the table that has this name or alias.
    fn named(name: &str) -> Option<Function> {
        table::find(name).map(Function::from)
    }

    fn named_or_unspecified(name: &str) -> Function {
        Self::named(name).unwrap_or_else(|| Function::unspecified(name))
    }

    fn entry(&self) -> Option<&'static Entry>;

    fn primitive(&self) -> Option<Primitive> {
        self.entry()?.primitive()
    }

    /// The numerical value, if the table has a way to find it.
    fn numeric(&self, arguments: &Arguments) -> Option<Ball>;

    /// The derivative in the last argument.
    fn derivative(&self, arguments: &[Expr]) -> Option<Expr>;

    /// The call, if the arguments are of the right number and kind.
    fn call(&self, arguments: Vec<Expr>) -> Result<Expr>;
}

impl FunctionExt for Function {
    #[inline]
    fn entry(&self) -> Option<&'static Entry> {
        let entry = (self.description()? as &dyn Any).downcast_ref();
        debug_assert!(entry.is_some(), "only the table describes functions");
        entry
    }

    fn numeric(&self, arguments: &Arguments) -> Option<Ball> {
        match self.derivative_order() {
            0 => Some(self.entry()?.numeric?(arguments)),
            order => Some(self.entry()?.numeric_derivative?(arguments.last(), order)),
        }
    }

    fn derivative(&self, arguments: &[Expr]) -> Option<Expr> {
        let Some(entry) = self.entry().filter(|_| self.derivative_order() == 0) else {
            return Some(Expr::new(Kind::Call(self.differentiated(1), arguments.to_vec())));
        };
        Some(match entry.derivative? {
            Formula::Text(text) => entry.instance(text, arguments),
            Formula::Built(build) => build(arguments),
        })
    }

    fn call(&self, arguments: Vec<Expr>) -> Result<Expr> {
        let (name, arity) = (self.name(), self.entry().map_or(1..=usize::MAX, |entry| entry.arity.clone()));
        if !arity.contains(&arguments.len()) {
            let wanted = match (*arity.start(), *arity.end()) {
                (1, 1) => "1 argument".to_owned(),
                (_, usize::MAX) => "an argument or more".to_owned(),
                (least, most) if least == most => format!("{least} arguments"),
                (least, most) => format!("{least} or {most} arguments"),
            };
            let error = Error::invalid(format!("{name} takes {wanted}, not {}", arguments.len()));
            let split_decimal = arguments.len() == arity.end().saturating_add(1);
            return Err(if split_decimal {
                error.with_help("if a decimal comma split one, write a point")
            } else {
                error
            });
        }
        let takes_lists = self.entry().is_some_and(|entry| entry.takes_lists);
        for argument in &arguments {
            let items = if takes_lists { argument.items() } else { std::slice::from_ref(argument) };
            if items
                .iter()
                .any(|item| matches!(item.kind(), Kind::List(_) | Kind::Relation(..) | Kind::And(_) | Kind::Or(_)))
            {
                return Err(Error::invalid(format!("{name} cannot take {}", argument.brief())));
            }
        }
        let other = self.entry().and_then(|entry| entry.read_as).map(|read_as| read_as(&arguments)).transpose()?;
        Ok(other.flatten().unwrap_or_else(|| Expr::new(Kind::Call(self.clone(), arguments))))
    }
}

impl From<&'static Entry> for Function {
    fn from(entry: &'static Entry) -> Self {
        Self::known(entry)
    }
}
