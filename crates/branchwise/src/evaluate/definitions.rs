//! The user's own functions, and derivatives that are written with primes.
//!
//! A body is kept as it was written, and evaluated at each call with the variables of that time. Arguments are put in
//! before it is evaluated, except where it needs a parameter to be a symbol, as `diff(sin(x), x)` does, or uses a
//! variable that holds that symbol. Those are substituted in its value.

use std::sync::Arc;

use branchwise_expr::Expr;
use branchwise_functions::prelude::*;
use branchwise_kernel::Error;
use branchwise_kernel::budget::{self, Limit};
use branchwise_parser::{Comparator, Node, Syntax};
use branchwise_render::Value;
use branchwise_scalar::Reader;
use itertools::Itertools;

use super::{Context, Failure, Outcome};

#[derive(Clone, Default)]
pub(crate) struct Definition {
    /// Those with more numbers among their patterns come first.
    pub clauses: Vec<Arc<Clause>>,
    /// Whether each body is a statement, whose result keeps its form.
    pub(super) is_worked_out: bool,
}

pub(crate) struct Clause {
    /// A symbol for each parameter, or the number that the argument must be.
    pub patterns: Vec<Expr>,
    pub body: Node,
    /// The whole definition, as it was typed.
    pub text: String,
}

impl Clause {
    fn numbers(&self) -> Vec<Option<i64>> {
        self.patterns.iter().map(Expr::as_integer).collect()
    }

    fn fits(&self, arguments: &[Expr]) -> bool {
        let fits = |(pattern, argument): (&Expr, &Expr)| {
            pattern.as_symbol().is_some()
                || pattern == argument
                || Reader::default().holds(&pattern.compare(Comparator::Equal, argument)) == Ok(Some(true))
        };
        self.patterns.len() == arguments.len() && self.patterns.iter().zip(arguments).all(fits)
    }
}

/// The levels of nesting that evaluating a node takes up: one for every four levels of its tree.
fn levels(node: &Node) -> usize {
    fn depth(node: &Node) -> usize {
        1 + node.children().map(depth).max().unwrap_or(0)
    }
    (depth(node) / 4).max(1)
}

fn split_primes(name: &str) -> (&str, usize) {
    let stem = name.trim_end_matches('\'');
    (stem, name.len() - stem.len())
}

impl Context {
    /// Adds a clause to a definition, in place of one for the same arguments.
    pub fn define(&mut self, name: &str, clause: Clause) {
        Arc::make_mut(&mut self.variables).remove(name);
        let mut clauses = Arc::make_mut(&mut self.definitions).remove(name).unwrap_or_default().clauses;
        clauses.retain(|old| old.numbers() != clause.numbers());
        clauses.push(clause.into());
        clauses.sort_by_key(|clause| std::cmp::Reverse(clause.numbers().iter().flatten().count()));
        let is_worked_out =
            clauses.iter().all(|clause| clause.body.as_call().is_some() && self.is_worked_out(&clause.body));
        Arc::make_mut(&mut self.definitions).insert(name.to_owned(), Definition { clauses, is_worked_out });
    }

    pub(super) fn apply(&mut self, name: &str, nodes: &[Node]) -> Outcome<Value> {
        let key = (name.to_owned(), nodes.iter().map(|node| self.expr(node)).try_collect::<_, Vec<_>, _>()?);
        if let Some(known) = self.known_calls.get(&key) {
            return Ok(known.clone());
        }
        budget::require_at_least(Limit::Order, self.known_calls.len() as f64)?;
        let clauses = &self.definitions[name].clauses.clone();
        let Some(clause) = clauses.iter().find(|clause| clause.fits(&key.1)).cloned() else {
            if clauses.iter().any(|clause| clause.patterns.len() == nodes.len()) {
                return Ok(branchwise_functions::call(name, key.1)?.into());
            }
            let error = Error::invalid(format!("{name} is not defined for this number of arguments"));
            return Err(error.with_help(format!("it is {}", clauses[0].text)).into());
        };
        let mut value = self.by_clause(name, &clause, &key.1)?;
        // An index runs through the whole numbers, and so meets the special clauses.
        let mut reader = Reader::new(&self.facts, false);
        if clauses.len() > 1
            && key.1.iter().any(|argument| {
                argument
                    .symbols()
                    .into_iter()
                    .any(|name| reader.read(&Expr::symbol(name)).is_ok_and(|it| it.is_whole()))
            })
        {
            let mut pieces = Vec::new();
            for special in clauses.iter().take_while(|other| !Arc::ptr_eq(other, &clause)) {
                let pairs = special.patterns.iter().zip(&key.1);
                let numbers = pairs.filter(|pair| pair.0.as_number().is_some());
                let condition =
                    Expr::and(numbers.map(|(number, argument)| argument.compare(Comparator::Equal, number)));
                if special.patterns.len() == key.1.len() && reader.holds(&condition) != Ok(Some(false)) {
                    pieces.push((self.by_clause(name, special, &key.1)?.operand()?, condition));
                }
            }
            if !pieces.is_empty() {
                pieces.push((value.operand()?, Expr::truth(true)));
                value = Expr::piecewise(pieces).into();
            }
        }
        self.known_calls.insert(key, value.clone());
        Ok(value)
    }

    fn by_clause(&mut self, name: &str, clause: &Clause, arguments: &[Expr]) -> Outcome<Value> {
        let outer_depth = self.call_depth;
        budget::require_at_least(Limit::Nesting, (outer_depth + levels(&clause.body)) as f64).map_err(|error| {
            error.with_help(format!("{name} may call itself without end; if not, raise it with --limit nesting=N"))
        })?;
        let (early, late) = self.bindings(clause, arguments);
        let symbols = late.iter().map(|binding| (binding.0.clone(), Expr::symbol(&binding.0)));
        let outer_locals = std::mem::replace(&mut self.locals, early.into_iter().chain(symbols).collect());
        self.call_depth += levels(&clause.body);
        // A recursion is worked out at each step, lest its formula double.
        let is_recursive = clause.body.nodes().any(|node| node.as_call().is_some_and(|call| call.0 == name));
        let value = if is_recursive { self.value(&clause.body) } else { self.formula(&clause.body) };
        (self.locals, self.call_depth) = (outer_locals, outer_depth);
        // Places in the body are those of another statement's text.
        let mut value = value.map_err(|failure| Failure::from(failure.error))?;
        if late.iter().any(|(name, argument)| argument.as_symbol() != Some(name)) {
            value = self.language.substitute(value, &late, self)?;
        }
        Ok(value)
    }

    /// The arguments that are put in before the body is evaluated, and those that are put in after.
    fn bindings(&self, clause: &Clause, arguments: &[Expr]) -> (Bindings, Bindings) {
        let named = clause.patterns.iter().zip(arguments);
        let all = named
            .filter_map(|(pattern, argument)| Some((pattern.as_symbol()?.to_owned(), argument.clone())))
            .collect_vec();
        let mut symbols = Vec::new();
        for node in clause.body.nodes() {
            match &node.syntax {
                Syntax::Call(name, arguments) if !self.is_defined(name) => {
                    symbols.extend(self.language.variables(name, arguments).into_iter().flatten().map(str::to_owned));
                }
                Syntax::Name(name) if all.iter().all(|binding| binding.0 != *name) => {
                    let held =
                        self.variables.get(split_primes(name).0).and_then(|variable| variable.value.operand().ok());
                    symbols.extend(held.iter().flat_map(Expr::symbols).map(str::to_owned));
                }
                _ => {}
            }
        }
        let (mut late, mut early): (Vec<_>, Vec<_>) = all.into_iter().partition(|binding| symbols.contains(&binding.0));
        // The substitution must not reach into an argument that is already in place.
        let is_touched = |argument: &Expr, late: &Bindings| {
            late.iter().any(|(name, value)| value.as_symbol() != Some(name) && argument.has_symbol(name))
        };
        while let Some(place) = early.iter().position(|binding| is_touched(&binding.1, &late)) {
            late.push(early.remove(place));
        }
        (early, late)
    }

    /// The piece that applies, if that is known. The others are not evaluated, so that a recursion can end.
    pub(super) fn chosen_piece(&mut self, pieces: &[Node]) -> Outcome<Option<Value>> {
        for piece in pieces {
            let [value, condition] = piece.items() else { break };
            let condition = self.expr(condition)?;
            match branchwise_kernel::attempt(Reader::new(&self.facts, false).holds(&condition))?.flatten() {
                Some(true) => return self.formula(value).map(Some),
                Some(false) => {}
                None => break,
            }
        }
        Ok(None)
    }

    /// `f''(u)`: the derivative of any function in its last argument.
    pub(super) fn derivative(&mut self, name: &str, nodes: &[Node]) -> Outcome<Value> {
        let (stem, order) = split_primes(name);
        budget::require(Limit::Nesting, order as f64)?;
        let (last, others) = nodes.split_last().ok_or_else(|| Error::invalid(format!("{name} needs an argument")))?;
        let (point, variable) = (self.expr(last)?, format!("\0u{}", self.call_depth + self.locals.len()));
        let unknown = Node { syntax: Syntax::Name(variable.clone()), ..last.clone() };
        let call = Node { syntax: Syntax::Call(stem.to_owned(), [others, &[unknown]].concat()), ..last.clone() };
        let mut slope = self.with_local(&variable, Expr::symbol(&variable), |context| context.expr(&call));
        for _ in 0..order {
            slope = Ok(self.language.value_of(slope?.derivative(&variable)?, self)?.operand()?);
        }
        Ok(slope?.substitute(&[(&variable, point)]).into())
    }

    /// `y''`: the derivative of a variable in its only symbol, or of a definition in its parameter.
    pub(super) fn derivative_by_name(&mut self, name: &str) -> Outcome<Value> {
        let (stem, order) = split_primes(name);
        let node = |syntax| Node { syntax, span: 0..0 };
        let last = self.definitions.get(stem).and_then(|definition| definition.clauses.last());
        let value = match last.map(|clause| &clause.patterns[..]) {
            Some([parameter]) if let Some(parameter) = parameter.as_symbol() => {
                self.derivative(name, &[node(Syntax::Name(parameter.to_owned()))])
            }
            _ if self.is_assigned(stem) || self.local(stem).is_some() => {
                let count = vec![node(Syntax::Name("n".into())), node(Syntax::Number(order.to_string()))];
                let arguments =
                    vec![node(Syntax::Name(stem.into())), node(Syntax::Relation(count, vec![Comparator::Equal]))];
                self.value(&node(Syntax::Call("diff".into(), arguments)))
            }
            _ => Err(Error::invalid(format!("{name} needs its argument")).with_help(format!("write {name}(x)")).into()),
        };
        value.map_err(|failure| failure.error.into())
    }
}

type Bindings = Vec<(String, Expr)>;
