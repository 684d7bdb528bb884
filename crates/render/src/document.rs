//! The layout of a result for people: lines, tables and cases, made of words and formulas.

use branchwise_expand::{Case, Expansion};
use branchwise_expr::{Expr, Kind};

#[derive(Clone, Debug)]
pub enum Piece {
    Words(String),
    Formula(Expr),
}

pub type Line = Vec<Piece>;

/// A [`Line`] of strings and expressions: `line!["radius ", &radius]`.
#[macro_export]
macro_rules! line {
    ($($piece:expr),* $(,)?) => { vec![$($crate::Piece::from($piece)),*] };
}

#[derive(Clone, Debug)]
pub enum Block {
    Line(Line),
    /// Aligned columns. The header may be empty.
    Table {
        header: Vec<String>,
        rows: Vec<Vec<Line>>,
    },
    /// A label, such as `w = `, and then values, each with the condition under which it holds.
    Cases {
        label: Line,
        cases: Vec<(Expr, Expr)>,
    },
    Indented(Document),
}

#[derive(Clone, Debug, Default)]
pub struct Document(pub Vec<Block>);

impl Document {
    fn with(mut self, block: Block) -> Self {
        self.0.push(block);
        self
    }

    pub fn line(self, line: Line) -> Self {
        self.with(Block::Line(line))
    }

    pub fn table(self, header: &[&str], rows: Vec<Vec<Line>>) -> Self {
        self.with(Block::Table { header: header.iter().map(ToString::to_string).collect(), rows })
    }

    pub fn indented(self, inner: Document) -> Self {
        if inner.0.is_empty() { self } else { self.with(Block::Indented(inner)) }
    }

    /// An expression; a piecewise one takes a line for each piece.
    pub fn expression(self, expr: &Expr) -> Self {
        self.labelled(Vec::new(), expr)
    }

    fn labelled(self, mut label: Line, expr: &Expr) -> Self {
        if let Kind::Piecewise(cases) = expr.outline() {
            return self.with(Block::Cases { label, cases: cases.clone() });
        }
        label.push(expr.into());
        self.line(label)
    }

    /// A label, which may be empty, and then a series with its corrections, proviso and notes.
    pub fn series(self, label: Line, series: &Expansion) -> Self {
        self.cases(label, &series.cases, &series.provided, &series.notes)
    }

    /// A value that has no corrections, with its proviso and notes.
    pub(crate) fn conditional(self, value: Expr, provided: &Expr, notes: &[String]) -> Self {
        let case = Case { condition: Expr::truth(true), sum: value, corrections: Vec::new() };
        self.cases(Vec::new(), &[case], provided, notes)
    }

    pub(crate) fn cases(mut self, label: Line, cases: &[Case], provided: &Expr, notes: &[String]) -> Self {
        // Cases are aligned in one block until corrections come between them.
        for run in cases.split_inclusive(|case| !case.corrections.is_empty()) {
            self = match run {
                [only] if cases.len() == 1 && only.condition.is_true() => self.labelled(label.clone(), &only.sum),
                _ => self.with(Block::Cases {
                    label: label.clone(),
                    cases: run.iter().map(|case| (case.sum.clone(), case.condition.clone())).collect(),
                }),
            };
            let mut corrections = Document::default();
            for (index, correction) in run.iter().flat_map(|case| &case.corrections).enumerate() {
                let word = if index == 0 { "where " } else { "  and " };
                corrections =
                    corrections.labelled(line![word, Expr::symbol(&correction.name), " = "], &correction.value);
            }
            self = self.indented(corrections);
        }
        let provided = (!provided.is_true()).then(|| Block::Line(line!["provided ", provided]));
        self.indented(Document(Vec::from_iter(provided))).notes(notes)
    }

    /// A line for each note, below all else.
    pub fn notes(self, notes: &[String]) -> Self {
        self.indented(Document(notes.iter().map(|note| Block::Line(line![format!("note: {note}")])).collect()))
    }
}

impl From<&str> for Piece {
    fn from(words: &str) -> Self {
        Self::Words(words.to_owned())
    }
}

impl From<String> for Piece {
    fn from(words: String) -> Self {
        Self::Words(words)
    }
}

impl From<Expr> for Piece {
    fn from(expr: Expr) -> Self {
        Self::Formula(expr)
    }
}

impl From<&Expr> for Piece {
    fn from(expr: &Expr) -> Self {
        Self::Formula(expr.clone())
    }
}
