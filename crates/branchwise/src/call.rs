//! What a statement is, and its arguments: found by the names in its signature and evaluated on demand.

use branchwise_expr::{Comparator, Expr, Kind};
use branchwise_functions::formula;
use branchwise_kernel::{Error, Rational};
use branchwise_parser::{Node, Syntax};
use branchwise_render::{ExactRoot, Value};
use itertools::Itertools;

use crate::evaluate::{Context, Failure, Outcome};
use crate::spelling;

pub(crate) struct Statement {
    /// The name and the parameters, as in `series(f, z, z0=0, n=6)`. [`Call`] finds arguments by these
    /// names and supplies these defaults. `n?` may be left out, and a last `facts...` takes any number.
    pub signature: &'static str,
    /// Each `key=value` option, as (key, what it means).
    pub options: &'static [(&'static str, &'static str)],
    /// One sentence.
    pub summary: &'static str,
    /// Statements that `help` shows, and that the tests run.
    pub examples: &'static [&'static str],
    pub run: fn(&mut Call) -> Outcome<Value>,
}

impl Statement {
    pub fn name(&self) -> &'static str {
        self.signature.split('(').next().unwrap_or_default()
    }

    /// The places of the arguments that are its variables.
    pub fn variable_places(&self) -> impl Iterator<Item = usize> {
        parameters(self).into_iter().positions(|parameter| ["x", "z", "w"].contains(&parameter.name))
    }

    /// How many arguments it cannot do without.
    pub fn required_count(&self) -> usize {
        parameters(self).iter().filter(|parameter| parameter.required).count()
    }
}

/// Every statement, in families that have titles.
pub(crate) struct Table(pub &'static [(&'static str, &'static [Statement])]);

impl Table {
    pub fn all(&self) -> impl Iterator<Item = &'static Statement> + use<> {
        self.0.iter().flat_map(|family| family.1)
    }

    pub fn named(&self, name: &str) -> Option<&'static Statement> {
        self.all().find(|statement| statement.signature.strip_prefix(name).is_some_and(|rest| rest.starts_with('(')))
    }
}

pub(crate) struct Call<'a> {
    pub context: &'a mut Context,
    pub table: &'a Table,
    statement: &'static Statement,
    given: Vec<(&'static str, &'a Node)>,
}

struct Parameter {
    name: &'static str,
    default: Option<&'static str>,
    required: bool,
    repeats: bool,
}

fn parameters(statement: &Statement) -> Vec<Parameter> {
    let list = statement.signature[statement.name().len()..].trim_matches(['(', ')']);
    let parameter = |text: &'static str| {
        let name = text.split(['=', '?', '.']).next().unwrap_or(text);
        let default = text.split_once('=').map(|sides| sides.1);
        Parameter { name, default, required: name == text, repeats: text.ends_with("...") }
    };
    list.split(", ").filter(|text| !text.is_empty()).map(parameter).collect()
}

/// The two sides of `key=value`.
fn keyed(node: &Node) -> Option<(&str, &Node)> {
    let (key, value) = node.as_equation()?;
    Some((key.as_name()?, value))
}

impl<'a> Call<'a> {
    pub fn new(
        table: &'a Table,
        statement: &'static Statement,
        nodes: &'a [Node],
        context: &'a mut Context,
    ) -> Outcome<Self> {
        let parameters = parameters(statement);
        let options = statement.options.iter().map(|option| option.0);
        // The first two arguments may be equations, so that `q = x^2` there is no keyword.
        let by_name = parameters.iter().enumerate().filter(|(place, parameter)| *place >= 2 || !parameter.required);
        let keys = by_name.filter(|entry| !entry.1.repeats).map(|entry| entry.1.name).chain(options).collect_vec();
        let usage = || match statement.options.iter().map(|option| option.0).join(", ") {
            options if options.is_empty() => format!("write {}", statement.signature),
            options => format!("write {}; the options are {options}", statement.signature),
        };
        let (mut given, mut place) = (Vec::<(&'static str, &Node)>::new(), 0);
        for (index, node) in nodes.iter().enumerate() {
            let refuse = |message: String| Failure::at(node, Error::invalid(message).with_help(usage()));
            let repeats = parameters.get(place).is_some_and(|parameter| parameter.repeats);
            let keyword = keyed(node).filter(|_| index > 0);
            let known = keyword.and_then(|(key, value)| Some((*keys.iter().find(|known| **known == key)?, value)));
            let (name, value) = match (known, keyword, parameters.get(place)) {
                (Some(known), ..) => known,
                (_, Some((key, _)), next) if !repeats && (index >= 2 || next.is_none()) => {
                    let mut failure = refuse(format!("{} has no option `{key}`", statement.name()));
                    if let Some(meant) = spelling::nearest(key, keys.iter().copied().filter(|key| key.len() > 2)) {
                        failure.error.help = Some(format!("did you mean `{meant}`?"));
                    }
                    return Err(failure);
                }
                (.., Some(parameter)) => {
                    place += usize::from(!repeats);
                    (parameter.name, node)
                }
                (.., None) => return Err(refuse(format!("this is one argument too many for {}", statement.name()))),
            };
            if !repeats && given.iter().any(|argument| argument.0 == name) {
                return Err(refuse(format!("{name} is given twice")));
            }
            given.push((name, value));
        }
        let call = Self { context, table, statement, given };
        match parameters.iter().find(|parameter| parameter.required && !call.has(parameter.name)) {
            Some(missing) => {
                let message = format!("{} needs its argument {}", statement.name(), missing.name);
                Err(Error::invalid(message).with_help(usage()).into())
            }
            None => Ok(call),
        }
    }

    /// The argument or option as it was written, if it was.
    pub fn node(&self, name: &str) -> Option<&'a Node> {
        self.given.iter().find(|argument| argument.0 == name).map(|argument| argument.1)
    }

    pub fn has(&self, name: &str) -> bool {
        self.node(name).is_some()
    }

    /// Takes an argument for another parameter, where a statement has a shorter form.
    pub fn rename(&mut self, name: &str, other: &'static str) {
        self.given.iter_mut().filter(|argument| argument.0 == name).for_each(|argument| argument.0 = other);
    }

    /// Whether the statement has this option.
    pub fn takes(&self, option: &str) -> bool {
        self.statement.options.iter().any(|known| known.0 == option)
    }

    /// An error that points at this argument.
    pub fn blame(&self, name: &str, error: Error) -> Failure {
        Failure { error, span: self.node(name).map(|node| node.span.clone()) }
    }

    /// The error that the argument "must be `what`".
    pub fn must_be(&self, name: &str, what: &str) -> Failure {
        let error = Error::invalid(format!("{name} must be {what}"));
        self.blame(name, error.with_help(format!("see help({})", self.statement.name())))
    }

    /// The argument as an expression, or its default. A series becomes its operand.
    pub fn expr(&mut self, name: &str) -> Outcome<Expr> {
        if let Some(node) = self.node(name) {
            return self.context.expr(node);
        }
        let default = parameters(self.statement).iter().find(|known| known.name == name).and_then(|it| it.default);
        default.map(formula).ok_or_else(|| self.must_be(name, "given"))
    }

    /// The argument as a result: a series, a report, or the value of a plain expression.
    pub fn value(&mut self, name: &str) -> Outcome<Value> {
        match self.node(name) {
            Some(node) => self.context.value(node),
            None => self.expr(name).map(Value::from),
        }
    }

    /// The same, without passing on those of its caveats that the statement settles.
    pub fn value_settling(&mut self, name: &str, is_settled: fn(&Value, &str) -> bool) -> Outcome<Value> {
        let earlier = self.context.caveats.len();
        let value = self.value(name)?;
        let gained = self.context.caveats.split_off(earlier);
        self.context.caveats.extend(gained.into_iter().filter(|caveat| !is_settled(&value, caveat)));
        Ok(value)
    }

    /// An option read by another method: `call.optional("terms", Call::count)`.
    pub fn optional<T>(&mut self, name: &str, read: fn(&mut Self, &str) -> Outcome<T>) -> Outcome<Option<T>> {
        self.has(name).then(|| read(self, name)).transpose()
    }

    /// Every argument of a parameter that repeats.
    pub fn all(&mut self, name: &str) -> Outcome<Vec<Expr>> {
        self.nodes(name).into_iter().map(|node| self.context.expr(node)).collect()
    }

    pub fn nodes(&self, name: &str) -> Vec<&'a Node> {
        self.given.iter().filter(|argument| argument.0 == name).map(|argument| argument.1).collect()
    }

    /// An expression that stands for an equation: `f = g` gives `f - g`.
    pub fn equation(&mut self, name: &str) -> Outcome<Expr> {
        let expr = self.expr(name)?;
        match expr.kind() {
            Kind::Relation(Comparator::Equal, left, right) => Ok(left - right),
            Kind::Relation(..) | Kind::And(_) | Kind::Or(_) | Kind::List(_) => {
                Err(self.must_be(name, "an expression or an equation"))
            }
            _ => Ok(expr),
        }
    }

    pub fn symbol(&mut self, name: &str) -> Outcome<String> {
        let expr = self.expr(name)?;
        self.variable(name, &expr)
    }

    /// A symbol, or a list of different ones.
    pub fn symbols(&mut self, name: &str) -> Outcome<Vec<String>> {
        let list = self.expr(name)?;
        let symbols: Vec<_> = list.items().iter().map(|item| self.variable(name, item)).try_collect()?;
        if symbols.is_empty() || !symbols.iter().all_unique() {
            return Err(self.must_be(name, "a list of different symbols"));
        }
        Ok(symbols)
    }

    fn variable(&self, name: &str, expr: &Expr) -> Outcome<String> {
        expr.as_symbol().map(str::to_owned).ok_or_else(|| {
            let help = match self
                .node(name)
                .and_then(Node::as_name)
                .filter(|name| self.context.is_assigned(name) && !name.starts_with('\0'))
            {
                Some(assigned) => format!("{assigned} was given a value; free it with clear({assigned})"),
                None => "use a name such as z".to_owned(),
            };
            let message = format!("the variable must be a symbol, and {} is not one", expr.brief());
            self.blame(name, Error::invalid(message).with_help(help))
        })
    }

    fn number(&mut self, name: &str) -> Outcome<Option<Rational>> {
        Ok(match self.value(name)? {
            Value::Expr(expr) => expr.as_number().cloned(),
            root if root.downcast::<ExactRoot>().is_some() => root.operand()?.as_number().cloned(),
            _ => None,
        })
    }

    pub fn rational(&mut self, name: &str) -> Outcome<Rational> {
        self.number(name)?.ok_or_else(|| self.must_be(name, "a rational number"))
    }

    pub fn integer(&mut self, name: &str) -> Outcome<i64> {
        let value = self.number(name)?.filter(Rational::is_integer).ok_or_else(|| self.must_be(name, "an integer"))?;
        value.to_i64().ok_or_else(|| self.must_be(name, "smaller than 2^63"))
    }

    /// An integer that is not negative.
    pub fn count(&mut self, name: &str) -> Outcome<usize> {
        usize::try_from(self.integer(name)?).map_err(|_| self.must_be(name, "0 or more"))
    }

    /// A word such as `real` or `sector(a, b)`, with its arguments. Variables do not apply to the word.
    pub fn word(&mut self, name: &str) -> Outcome<(&'a str, Vec<Expr>)> {
        match self.node(name).map(|node| &node.syntax) {
            Some(Syntax::Name(word) | Syntax::Text(word)) => Ok((word, Vec::new())),
            Some(Syntax::Call(word, nodes)) => {
                Ok((word, nodes.iter().map(|node| self.context.expr(node)).try_collect()?))
            }
            _ => Err(self.must_be(name, "a word")),
        }
    }
}
