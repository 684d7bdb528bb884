//! Random statements, by the grammar. Each has the shape of an example from `help`, with its parts drawn anew, so
//! that a new statement or function is covered as soon as it exists.

use std::collections::BTreeSet;

use branchwise_parser::{Node, Syntax};
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use crate::run;

const COMMON: &str = "0 0 1 1 1 2 2 3 4 5 7 -1 -1 -2 1/2 -1/2 1/3 3/2 -2/3";
const CONSTANTS: &str = "I -I pi pi/2 E 1+I sqrt(2) a a b 0.1 log(2) 2*pi*I (-1)^(1/3) EulerGamma";
const EXTREME: &str = "oo -oo zoo 0/0 100 1000 10^5 10^9 -10^9 1/10^9 2^31 2^32 2^62 2^63-1 -2^63 2^64 1/2^63 \
                       1e400 1e-400 10^30*I 1/999983 exp(10^20) pi^(10^9) sin(1)^2+cos(1)^2-1";
const MISFITS: &str = "[] [x] [1,2] [[x,y],0] x<1 x=y True \"text\" _ _[1] O(x^2) O(1) O(y^(1/2)) f(x) x! \
                       Piecewise((x,x>0),(1,True)) series(1/x,x) series(log(x),x,oo,2) roots(x^2,x)";
const WORDS: &str = "complex real right left ray(pi) ray(1) sector(0,pi) sector(-pi/2,a) sector(1,1) \
                     omega phi psi explicit true false error regions surface discs root_test im";
const ELEMENTARY: &str = "sqrt log log exp sin cos tan asin acos atan acosh atanh abs";

/// What `help` says that there is.
pub struct Vocabulary {
    /// Each statement's name and options.
    statements: Vec<(String, Vec<String>)>,
    /// Each function's name, and its least number of arguments.
    functions: Vec<(String, usize)>,
    examples: Vec<String>,
}

impl Vocabulary {
    pub fn from_help() -> Self {
        let overview = run(&["help"], b"").out;
        let (statements, functions) = overview.split_once("\nFunctions\n").unwrap();
        let help = |name: &str| run(&[&format!("help({name})")], b"").out;
        let mut known = Self { statements: Vec::new(), functions: Vec::new(), examples: Vec::new() };
        for (name, _) in statements.split_whitespace().filter_map(|word| word.split_once('(')) {
            let page = help(name);
            let (about, examples) = page.split_once("Examples\n").unwrap();
            let options = about.lines().skip(3).filter_map(|line| line.split_whitespace().next());
            known.statements.push((name.into(), options.map(String::from).collect()));
            // Series have by far the most paths.
            let weight = if name == "series" { 8 } else { 1 };
            known.examples.extend(examples.repeat(weight).lines().map(|line| line.trim().to_owned()));
        }
        for name in functions.split("\n\n").next().unwrap().split_whitespace() {
            known.functions.push((name.into(), help(name).split(')').next().unwrap().split(',').count()));
        }
        known
    }
}

pub struct Generator<'a> {
    known: &'a Vocabulary,
    random: SmallRng,
}

impl<'a> Generator<'a> {
    pub fn new(known: &'a Vocabulary, seed: u64) -> Self {
        Self { known, random: SmallRng::seed_from_u64(seed) }
    }

    /// One line of statements.
    pub fn line(&mut self) -> String {
        if self.one_in(10) {
            return format!("{}({})", self.pick("N +"), self.expr(&[], 3));
        }
        let example = self.known.examples.choose(&mut self.random).unwrap();
        let mut statements = Vec::new();
        for span in branchwise_parser::split(example) {
            let mut statement = branchwise_parser::parse(example, span.clone(), 100).unwrap();
            let target = &example[span.start..statement.value.span.start];
            statements.push(format!("{target}{}", self.like(&mut statement.value, example)));
        }
        statements.join("; ") + if self.one_in(3) { "; forget(); clear()" } else { "" }
    }

    /// Text of the same kind as a part of an example, or now and then of a wrong kind.
    fn like(&mut self, node: &mut Node, example: &str) -> String {
        if self.one_in(50) {
            return self.pick(MISFITS).into();
        }
        let (written, known) = (&example[node.span.clone()], self.known);
        let (mut symbols, mut is_polynomial, mut has_statement) = (BTreeSet::new(), true, false);
        let options = |name: &str| known.statements.iter().find(|known| known.0 == name).map(|known| &known.1);
        node.visit(&mut |part| match &part.syntax {
            Syntax::Name(name)
                if name.len() < 3 && name.starts_with(char::is_lowercase) && name != "pi" && name != "oo" =>
            {
                symbols.insert(name.clone());
            }
            Syntax::Call(name, _) => (is_polynomial, has_statement) = (false, has_statement || options(name).is_some()),
            Syntax::Reciprocal(_) => is_polynomial = false,
            _ => {}
        });
        let symbols = Vec::from_iter(symbols);
        match &mut node.syntax {
            Syntax::Call(name, arguments) if options(name).is_some() => {
                let mut texts = self.all_like(arguments, example);
                if let Some(option) = options(name).unwrap().choose(&mut self.random).filter(|_| self.one_in(3)) {
                    let value = if self.one_in(4) { self.number() } else { self.word_for(option) };
                    texts.push(format!("{option}={value}"));
                }
                format!("{name}({})", texts.join(", "))
            }
            Syntax::List(items) => format!("[{}]", self.all_like(items, example).join(", ")),
            _ if self.one_in(5) => written.into(),
            _ if has_statement => {
                let (mut text, mut from) = (String::new(), node.span.start);
                let end = node.span.end;
                for child in node.children_mut() {
                    text += &format!("{}({})", &example[from..child.span.start], self.like(child, example));
                    from = child.span.end;
                }
                text + &example[from..end]
            }
            // The right side of an equation may hold its unknowns.
            Syntax::Relation(sides, _) if example.contains("solve_series") && !symbols.is_empty() && self.one_in(2) => {
                format!("{} = {}", &example[sides[0].span.clone()], self.expr(&symbols, 2))
            }
            Syntax::Relation(sides, _) => {
                let last = sides.last_mut().unwrap();
                format!("{}{}", &example[node.span.start..last.span.start], self.like(last, example))
            }
            Syntax::Name(_) | Syntax::Text(_) if written != "oo" => written.into(),
            _ if symbols.is_empty() => self.number(),
            _ if is_polynomial && !self.one_in(8) => self.polynomial(&symbols),
            _ => self.expr(&symbols, 3),
        }
    }

    fn all_like(&mut self, nodes: &mut [Node], example: &str) -> Vec<String> {
        let mut texts: Vec<_> = nodes.iter_mut().map(|node| self.like(node, example)).collect();
        match self.random.random_range(0..40) {
            0 => drop(texts.pop()),
            1 => texts.push(self.number()),
            _ => {}
        }
        texts
    }

    fn word_for(&mut self, option: &str) -> String {
        match option {
            "over" => self.pick(&WORDS[..WORDS.find("omega").unwrap()]),
            "branch" => "real",
            "form" => self.pick("omega phi psi"),
            "near" => self.pick("0 0 1 -1 oo oo x 1/x sqrt(x) log(x) [0,1] [oo,0]"),
            "by" => self.pick("x 1/x exp(-x) exp(x^2) 1/log(x) sin(x)"),
            "parameters" => self.pick("positive real generic"),
            "exact" => self.pick("true false"),
            "range" | "orders" => self.pick("[0,1] [-2,2] [1,3,5] [2,1] [0,oo]"),
            "terms" | "at" | "only" | "power" | "radius" => self.pick(COMMON),
            _ => self.pick(WORDS),
        }
        .into()
    }

    fn expr(&mut self, symbols: &[String], depth: u32) -> String {
        if depth == 0 || self.one_in(7) {
            return match symbols.choose(&mut self.random) {
                _ if self.one_in(60) => format!("({})", self.pick(MISFITS)),
                Some(symbol) if !self.one_in(3) => symbol.clone(),
                _ => self.number(),
            };
        }
        let inner = self.expr(symbols, depth - 1);
        match self.random.random_range(0..12) {
            0..=4 => format!("({inner} {} {})", self.pick("+ + - * * / / ^"), self.expr(symbols, depth - 1)),
            5 | 6 => format!("({inner})^{}", self.number()),
            7..=9 => format!("{}({inner})", self.pick(ELEMENTARY)),
            _ => {
                let (name, arity) = self.known.functions.choose(&mut self.random).unwrap();
                let mut arguments = Vec::new();
                for _ in 1..arity + usize::from(self.one_in(10)) {
                    let listed = name == "hyper" || self.one_in(20);
                    arguments.push(if listed {
                        format!("[{}, {}]", self.number(), self.number())
                    } else {
                        self.number()
                    });
                }
                arguments.insert(if self.one_in(10) { 0 } else { arguments.len() }, inner);
                format!("{name}({})", arguments.join(", "))
            }
        }
    }

    fn polynomial(&mut self, symbols: &[String]) -> String {
        let mut terms = Vec::new();
        for _ in 0..self.random.random_range(1..6) {
            let mut term = if self.one_in(6) { self.number() } else { format!("({})", self.pick(COMMON)) };
            for symbol in symbols {
                let power = if self.one_in(60) { self.number() } else { self.pick("0 0 0 1 1 2 2 3 4 5").into() };
                term += &format!("*{symbol}^{power}");
            }
            terms.push(term);
        }
        format!("({})^{}", terms.join(" + "), self.pick("1 1 1 1 1 1 2"))
    }

    fn number(&mut self) -> String {
        let kind = match self.random.random_range(0..20) {
            0 => EXTREME,
            1..=3 => CONSTANTS,
            _ => COMMON,
        };
        format!("({})", self.pick(kind))
    }

    fn pick(&mut self, words: &'static str) -> &'static str {
        words.split_whitespace().collect::<Vec<_>>().choose(&mut self.random).unwrap()
    }

    fn one_in(&mut self, odds: u32) -> bool {
        self.random.random_ratio(1, odds)
    }
}
