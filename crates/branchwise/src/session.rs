//! Statements run one after another, with the variables and facts that they share.

use std::ops::Range;
use std::sync::Arc;

use branchwise_expr::{Comparator, Constant, Function, GREEK, Kind};
use branchwise_functions::prelude::*;
use branchwise_functions::{is_function, is_reserved};
use branchwise_parser::{Node, Syntax};
use branchwise_render::Value;
use itertools::Itertools;

use crate::caveats::Qualified;
use crate::evaluate::{Context, Failure, Outcome, require_depth};
use crate::statements::TABLE;
use crate::{Answer, Error, ErrorKind, Expr, Result, Settings, reading, statements, worker};

/// Runs statements, and remembers variables, definitions and assumptions between them. A statement that fails changes nothing.
///
/// ```
/// let mut session = branchwise::Session::new();
/// session.run("f = 1/(1 - x)")?;
/// assert_eq!(session.run("series(f, x, 0, 3)")?.to_string(), "1 + x + x^2 + O(x^3)");
/// # Ok::<(), branchwise::Error>(())
/// ```
#[derive(Clone)]
pub struct Session {
    /// How the next statements run.
    pub settings: Settings,
    pub(crate) context: Context,
}

impl Session {
    /// A session with no variables and the default settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Runs statements up to the first that fails, and gives the last one's answer.
    pub fn run(&mut self, source: &str) -> Result<Answer> {
        let mut last = Answer::new(Value::Nothing, &self.settings);
        for span in Self::split(source) {
            let earlier = last.remarks();
            last = self.run_at(source, span)?;
            last = Answer::noted(last.result.clone(), [earlier, last.remarks()].concat(), &self.settings);
        }
        Ok(last)
    }

    /// The bytes of each statement in a script, without the comments and blanks between them.
    pub fn split(source: &str) -> Vec<Range<usize>> {
        branchwise_parser::split(source)
    }

    /// Runs one of the statements that [`split`](Self::split) found. An error's place refers to all of `source`.
    pub fn run_at(&mut self, source: &str, span: Range<usize>) -> Result<Answer> {
        let outside = || Error::new(ErrorKind::Invalid, "the statement is not within the source");
        let (text, mut context) = (source.get(span.clone()).ok_or_else(outside)?.to_owned(), self.fresh_context());
        let outcome = worker::run(&self.settings, move || {
            let (target, value) = run_statement(&text, &mut context)?;
            Ok((context, target, value))
        });
        let (context, target, value) = outcome.map_err(|error| error.placed(source, span))?;
        let answer = self.accept(context, value);
        match target {
            Some(name) => {
                self.assign(&name, answer.result.clone());
                return Ok(Answer::noted(Value::Nothing.into(), answer.remarks(), &self.settings));
            }
            None if answer.is_empty() || statements::is_help(&answer.result.value) => {}
            None => self.assign("_", answer.result.clone()),
        }
        Ok(answer)
    }

    /// Runs any statement or function by its name, on values: no text is parsed. In an option, a word such as `right`
    /// is a symbol, and `ray(a)` is a call.
    ///
    /// ```
    /// use branchwise::{Expr, Session};
    ///
    /// let z = Expr::symbol("z");
    /// let answer = Session::new().call("series", &[z.sin().into(), z.into()], &[("terms", 2.into())])?;
    /// assert_eq!(answer.to_series().unwrap().sum().to_string(), "z - 1/6*z^3");
    /// # Ok::<(), branchwise::Error>(())
    /// ```
    pub fn call(&mut self, name: &str, arguments: &[Answer], options: &[(&str, Expr)]) -> Result<Answer> {
        if TABLE.named(name).is_none() && Function::named(name).is_none() {
            return Err(Error::new(ErrorKind::Invalid, format!("there is no statement or function {name}")));
        }
        self.finish_call(name.to_owned(), Vec::new(), arguments, options)
    }

    /// The same for a call whose first arguments are text, since the statement decides how to read them.
    #[doc(hidden)]
    pub fn call_written(&mut self, start: &str, arguments: &[Answer], options: &[(&str, Expr)]) -> Result<Answer> {
        let (source, mut context) = (start.to_owned(), self.fresh_context());
        match worker::run(&self.settings, move || reading::expression(&source, &mut context))?.syntax {
            Syntax::Call(name, written) => self.finish_call(name, written, arguments, options),
            _ => Err(Error::new(ErrorKind::Syntax, "the brackets of an argument do not match")),
        }
    }

    fn finish_call(
        &mut self,
        name: String,
        mut nodes: Vec<Node>,
        arguments: &[Answer],
        options: &[(&str, Expr)],
    ) -> Result<Answer> {
        let arguments = arguments.iter().map(|answer| answer.result.clone()).collect_vec();
        let options = options.iter().map(|(key, value)| (key.to_string(), value.0.clone())).collect_vec();
        self.compute(move |context| {
            context.may_write_files = nodes.is_empty();
            for value in arguments {
                nodes.push(context.hold(value)?);
            }
            let node = |syntax| Node { syntax, span: 0..0 };
            for (key, value) in options {
                let value = match value.kind() {
                    Kind::Call(word, inner) if word.entry().is_none() => {
                        let inner = inner.iter().map(|expr| context.hold(Value::from(expr.clone()))).try_collect()?;
                        node(Syntax::Call(word.name().to_owned(), inner))
                    }
                    Kind::And(none) | Kind::Or(none) if none.is_empty() => node(Syntax::Name(value.to_string())),
                    _ => context.hold(Value::from(value))?,
                };
                nodes.push(node(Syntax::Relation(vec![node(Syntax::Name(key)), value], vec![Comparator::Equal])));
            }
            context.value(&node(Syntax::Call(name, nodes)))
        })
    }

    /// Works out an expression, as the prompt would. Where it holds series, the answer is a series.
    pub fn evaluate(&mut self, expr: &Expr) -> Result<Answer> {
        let expr = expr.0.clone();
        self.compute(move |context| {
            require_depth(&expr)?;
            branchwise_operators::require_none(&expr)?;
            context.language.value_of(expr, context)
        })
    }

    /// Reads one expression as it is written, with this session's variables put in.
    pub fn parse(&self, text: &str) -> Result<Expr> {
        let (source, mut context) = (text.to_owned(), self.fresh_context());
        (context.may_write_files, context.admits_operators) = (false, true);
        let outcome = worker::run(&self.settings, move || {
            let node = reading::expression(&source, &mut context)?;
            context.expr(&node).map(Expr).map_err(|failure| reading::explain(failure, &source))
        });
        outcome.map_err(|error| error.placed(text, 0..text.len()))
    }

    /// Gives a variable a value.
    pub fn set(&mut self, name: &str, value: impl Into<Answer>) {
        self.assign(name, value.into().result);
    }

    /// Every name that has a meaning here, in order: variables, parameters with assumptions, constants, and then with
    /// a `(` after them, definitions, statements and functions.
    pub fn names(&self) -> Vec<String> {
        let constants = Constant::NAMES.iter().map(|row| row.0.name().to_owned());
        let functions = branchwise_functions::entries().map(|entry| entry.name).filter(|name| !name.starts_with('_'));
        let built_in = TABLE.all().map(|statement| statement.name()).chain(functions).map(str::to_owned);
        let calls = self.context.definitions.keys().cloned().chain(built_in).map(|name| name + "(");
        let assumed = self.context.facts.iter().flat_map(|fact| fact.symbols()).map(str::to_owned);
        self.context.variables.keys().cloned().chain(assumed).chain(constants).chain(calls).unique().collect()
    }

    fn fresh_context(&self) -> Context {
        let mut context = self.context.clone();
        (context.digits, context.may_write_files, context.admits_operators) = (self.settings.digits, true, false);
        context
    }

    /// Runs work that is given values, to which no variable applies.
    fn compute(
        &mut self,
        work: impl FnOnce(&mut Context) -> Outcome<Value> + Clone + Send + 'static,
    ) -> Result<Answer> {
        let mut context = self.fresh_context();
        (context.variables, context.definitions) = Default::default();
        let (mut context, value) = worker::run(&self.settings, move || match work(&mut context) {
            Ok(value) => Ok((context, value)),
            Err(Failure { error, .. }) => Err(Error::from_kernel(error)),
        })?;
        (context.variables, context.definitions) = (self.context.variables.clone(), self.context.definitions.clone());
        Ok(self.accept(context, value))
    }

    fn accept(&mut self, mut context: Context, value: Value) -> Answer {
        let (remarks, caveats) = (std::mem::take(&mut context.notes), std::mem::take(&mut context.caveats));
        context.known_calls = Default::default();
        self.context = context;
        Answer::noted(Qualified::new(value, caveats), remarks, &self.settings)
    }

    fn assign(&mut self, name: &str, value: Qualified) {
        if self.context.is_defined(name) {
            Arc::make_mut(&mut self.context.definitions).remove(name);
        }
        Arc::make_mut(&mut self.context.variables).insert(name.to_owned(), value);
    }
}

/// The value of one statement, and the name that is to be given it.
fn run_statement(text: &str, context: &mut Context) -> Result<(Option<String>, Value)> {
    let Some((heading, patterns)) = reading::heading(text) else { return evaluate_statement(text, context) };
    let name = &heading.name;
    if is_reserved(name) && !context.is_defined(name) && heading.may_be_equation {
        // `exp(x) = cosh(x) + sinh(x)` is a question, and `gamma(v) = 1/sqrt(1 - v^2)` a definition.
        let mut tentative = context.clone();
        let asked = evaluate_statement(text, &mut tentative);
        let is_answered =
            matches!(asked, Ok((_, Value::Boolean(_)))) || patterns.iter().all(|it| it.as_symbol().is_none());
        if is_answered || GREEK.iter().all(|letter| letter.0 != name) {
            *context = tentative;
            if !is_answered {
                context.note(format!("this is read as an equation; write := to define {name} anew"));
            }
            return asked;
        }
    }
    if (is_function(name, patterns.len()) || TABLE.named(name).is_some()) && !context.is_defined(name) {
        context.note(format!("{name} is now your own function; clear({name}) brings back the built-in one"));
    }
    reading::define(text, &heading, patterns, context)?;
    Ok((None, Value::Nothing))
}

fn evaluate_statement(text: &str, context: &mut Context) -> Result<(Option<String>, Value)> {
    let statement = reading::statement(text, context)?;
    context.admits_operators = statement.target.is_some() || statement.value.as_name().is_some();
    let value = context.value(&statement.value).map_err(|failure| reading::explain(failure, text))?;
    if statement.target.is_none() && statement.value.as_call().is_some_and(|call| call.0 == "series") {
        statements::advise_on_parameters(&value, context).map_err(Error::from_kernel)?;
    }
    Ok((statement.target.map(|target| target.0), value))
}

impl Default for Session {
    fn default() -> Self {
        Self { settings: Settings::default(), context: Context::new(&TABLE) }
    }
}

impl std::str::FromStr for Expr {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Session::new().parse(text)
    }
}

impl std::fmt::Debug for Session {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let variables = self.context.variables.keys().collect_vec();
        f.debug_struct("Session").field("settings", &self.settings).field("variables", &variables).finish()
    }
}
