//! A syntax tree to a value: variables, definitions, statements and items.

pub(crate) mod definitions;

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use branchwise_expr::Expr;
use branchwise_functions::{Located, Scope, is_function, read};
use branchwise_kernel::{Error, budget};
use branchwise_parser::{Node, Span, Syntax};
use branchwise_render::Value;

use self::definitions::Definition;
use crate::caveats::Qualified;

/// An error, and the text that it is about. Without a span it is about the whole call.
pub(crate) struct Failure {
    pub error: Error,
    pub span: Option<Span>,
}

pub(crate) type Outcome<T> = Result<T, Failure>;

impl Failure {
    pub fn at(node: &Node, error: Error) -> Self {
        Self { error, span: Some(node.span.clone()) }
    }

    fn within(self, node: &Node) -> Located {
        Located { error: self.error, span: self.span.unwrap_or_else(|| node.span.clone()) }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self { error, span: None }
    }
}

impl From<Located> for Failure {
    fn from(located: Located) -> Self {
        Self { error: located.error, span: Some(located.span) }
    }
}

/// What evaluation needs of the statements, which in turn evaluate their arguments.
pub(crate) trait Language: Sync {
    /// The value of a call, if it is one of a statement.
    fn run(&self, name: &str, arguments: &[Node], context: &mut Context) -> Option<Outcome<Value>>;

    /// The value of an expression that is not a statement.
    fn value_of(&self, expr: Expr, context: &mut Context) -> Outcome<Value>;

    /// The value with these values for its symbols, all at once.
    fn substitute(&self, value: Value, bindings: &[(String, Expr)], context: &mut Context) -> Outcome<Value>;

    /// The names that a call needs to be symbols, if it is one of a statement.
    fn variables<'a>(&self, name: &str, arguments: &'a [Node]) -> Option<Vec<&'a str>>;

    /// Whether a statement gives an expression that is not yet worked out, since it may be a part of a larger one.
    fn gives_formula(&self, name: &str) -> bool;

    /// Why a name cannot be taken for an unspecified function, if it cannot.
    fn objection(&self, name: &str) -> Option<Error>;

    /// The function or statement that an unknown name was meant to be.
    fn intended_call(&self, name: &str) -> Option<&'static str>;
}

/// Holds an expression that was built, not read, to the nesting limit.
pub(crate) fn require_depth(expr: &Expr) -> branchwise_kernel::Result<()> {
    budget::require(budget::Limit::Nesting, (expr.depth() / 4) as f64)
}

/// What a statement can see and change. Its changes are kept only if it succeeds.
#[derive(Clone)]
pub(crate) struct Context {
    pub language: &'static dyn Language,
    /// Significant digits of decimal values.
    pub digits: u32,
    /// What has been assumed of parameters.
    pub facts: Vec<Expr>,
    pub variables: Arc<BTreeMap<String, Qualified>>,
    pub definitions: Arc<BTreeMap<String, Definition>>,
    /// The arguments of the definition that is being applied, and the indices of sums. The last of a name counts.
    pub locals: Vec<(String, Expr)>,
    /// The levels of nesting that the definitions which are being applied take up.
    call_depth: usize,
    /// The calls of definitions that this statement has worked out.
    pub known_calls: HashMap<(String, Vec<Expr>), Value>,
    /// Whether an expression may hold a sum, product or integral that has no value until it is expanded.
    pub admits_operators: bool,
    pub notes: Vec<String>,
    /// Those of every value that the statement has used.
    pub caveats: Vec<String>,
    pub may_write_files: bool,
}

impl Context {
    pub fn new(language: &'static dyn Language) -> Self {
        let (facts, variables, definitions, locals, known_calls, notes, caveats) = Default::default();
        let (digits, call_depth, admits_operators, may_write_files) = Default::default();
        Self {
            language,
            digits,
            facts,
            variables,
            definitions,
            locals,
            call_depth,
            known_calls,
            admits_operators,
            notes,
            caveats,
            may_write_files,
        }
    }

    /// Does work during which a name has a value.
    pub fn with_local<T>(&mut self, name: &str, value: Expr, work: impl FnOnce(&mut Self) -> T) -> T {
        self.locals.push((name.to_owned(), value));
        let outcome = work(self);
        self.locals.pop();
        outcome
    }

    /// Puts other facts in force, and gives the old ones.
    pub fn replace_facts(&mut self, facts: Vec<Expr>) -> Vec<Expr> {
        self.known_calls.clear();
        std::mem::replace(&mut self.facts, facts)
    }

    pub fn local(&self, name: &str) -> Option<&Expr> {
        self.locals.iter().rfind(|local| local.0 == name).map(|local| &local.1)
    }

    pub fn is_defined(&self, name: &str) -> bool {
        self.definitions.contains_key(name)
    }

    /// Tells the user something besides the result.
    pub fn note(&mut self, note: impl Into<String>) {
        let note = note.into();
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    pub fn is_assigned(&self, name: &str) -> bool {
        self.variables.contains_key(name)
    }

    /// A node that stands for a value which a program gave. A symbol keeps its name, as it may be a word.
    pub fn hold(&mut self, value: impl Into<Qualified>) -> Outcome<Node> {
        let held = value.into();
        let mut name = format!("\0{}", self.variables.len());
        if let Value::Expr(expr) = &held.value {
            require_depth(expr)?;
            name = expr.as_symbol().map_or(name, str::to_owned);
        }
        self.caveats.extend(held.inherited);
        Arc::make_mut(&mut self.variables).insert(name.clone(), held.value.into());
        Ok(Node { syntax: Syntax::Name(name), span: 0..0 })
    }

    pub fn expr(&mut self, node: &Node) -> Outcome<Expr> {
        let expr = read(node, self)?;
        self.admit(&expr).map_err(|error| Failure::at(node, error))?;
        Ok(expr)
    }

    fn admit(&self, expr: &Expr) -> branchwise_kernel::Result<()> {
        if self.admits_operators { Ok(()) } else { branchwise_operators::require_none(expr) }
    }

    pub fn value(&mut self, node: &Node) -> Outcome<Value> {
        let value = self.formula(node).and_then(|value| {
            let Value::Expr(expr) = value else { return Ok(value) };
            if self.is_worked_out(node) { Ok(expr.into()) } else { self.language.value_of(expr, self) }
        });
        let value = value.map_err(|failure| failure.within(node))?;
        if let Value::Expr(expr) = &value {
            self.admit(expr).map_err(|error| Failure::at(node, error))?;
        }
        Ok(self.used(value))
    }

    /// The value, in which arithmetic is not yet worked out.
    fn formula(&mut self, node: &Node) -> Outcome<Value> {
        match self.result(node)? {
            Some(value) => Ok(value),
            None => Ok(read(node, self)?.into()),
        }
    }

    /// Whether the node stands for a result, whose form is kept.
    pub fn is_worked_out(&self, node: &Node) -> bool {
        match &node.syntax {
            Syntax::Name(name) => self.is_assigned(name) && !name.starts_with('\0') && self.local(name).is_none(),
            Syntax::Call(name, _) if let Some(definition) = self.definitions.get(name) => definition.is_worked_out,
            Syntax::Call(name, arguments) => {
                self.language.variables(name, arguments).is_some() && !self.language.gives_formula(name)
            }
            Syntax::Index(..) => true,
            _ => false,
        }
    }

    /// The value, whose caveats the statement's result now inherits.
    pub fn used(&mut self, value: Value) -> Value {
        self.caveats.extend(Qualified::from(value.clone()).caveats());
        value
    }

    /// The value of a variable, a statement or an item, if the node is one.
    fn result(&mut self, node: &Node) -> Outcome<Option<Value>> {
        budget::poll()?;
        match &node.syntax {
            Syntax::Name(name) if let Some(value) = self.local(name) => Ok(Some(value.clone().into())),
            Syntax::Name(name) if name.ends_with('\'') => self.derivative_by_name(name).map(Some),
            Syntax::Call(name, arguments) if name.ends_with('\'') => self.derivative(name, arguments).map(Some),
            Syntax::Call(name, arguments) if self.is_defined(name) => self.apply(name, arguments).map(Some),
            Syntax::Call(name, pieces) if name == "Piecewise" && !self.locals.is_empty() => self.chosen_piece(pieces),
            Syntax::Name(name) => match self.variables.get(name) {
                None if name == "_" => Err(Error::invalid("`_` is the last result, and there is none yet").into()),
                None => Ok(None),
                Some(found) => {
                    self.caveats.extend(found.inherited.iter().cloned());
                    Ok(Some(found.value.clone()))
                }
            },
            Syntax::Call(name, arguments) => match self.language.run(name, arguments, self) {
                Some(outcome) => outcome.map(Some),
                None if name.starts_with('_') => Err(Error::invalid("a function's name cannot start with `_`").into()),
                None if is_function(name, arguments.len()) => Ok(None),
                None if self.is_assigned(name) => Err(Error::invalid(format!("{name} is a value, not a function"))
                    .with_help(format!("write {name}*(...) to multiply, or evaluate({name}, point) for a series"))
                    .into()),
                None => self.language.objection(name).map_or(Ok(None), |error| Err(error.into())),
            },
            Syntax::Index(head, indices) => {
                if let Some(name) =
                    head.as_name().filter(|name| !self.is_assigned(name) && self.local(name).is_none() && *name != "_")
                {
                    let help = self
                        .language
                        .intended_call(name)
                        .map_or("call or group with round brackets".to_owned(), |meant| {
                            format!("did you mean {meant}?")
                        });
                    return Err(Error::invalid(format!("{name} is neither a function nor a list"))
                        .with_help(help)
                        .into());
                }
                let whole = self.value(head)?;
                indices.iter().try_fold(whole, |value, index| self.item(&value, index)).map(Some)
            }
            _ => Ok(None),
        }
    }

    fn item(&mut self, whole: &Value, index: &Node) -> Outcome<Value> {
        let place = self.expr(index)?.as_integer().and_then(|place| usize::try_from(place).ok()?.checked_sub(1));
        place.and_then(|place| whole.item(place)).ok_or_else(|| match (0..).map_while(|at| whole.item(at)).count() {
            0 => Error::invalid("this has no items").with_help("group with round brackets").into(),
            count => Failure::at(index, Error::invalid(format!("the items are numbered from 1 to {count}"))),
        })
    }
}

impl Scope for Context {
    fn resolve(&mut self, node: &Node) -> Result<Option<Expr>, Located> {
        let Some(value) = self.result(node).map_err(|failure| failure.within(node))? else { return Ok(None) };
        self.used(value).operand().map(Some).map_err(|error| Failure::from(error).within(node))
    }
}
