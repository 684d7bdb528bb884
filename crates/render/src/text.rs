//! Documents as plain text.

use branchwise_expr::{Dialect, Expr};
use branchwise_kernel::Result;

use crate::output::require_printable;
use crate::{Block, Document, Line, Output, Piece, line};

/// Writes the document, with no line end after its last line.
pub fn write(document: &Document, out: &mut Output) -> Result<()> {
    blocks(document, "", &mut true, out)
}

fn blocks(document: &Document, indent: &str, is_first: &mut bool, out: &mut Output) -> Result<()> {
    for block in &document.0 {
        let mut start_line = |out: &mut Output| {
            out.put(if std::mem::take(is_first) { "" } else { "\n" });
            out.put(indent);
        };
        match block {
            Block::Indented(inner) => blocks(inner, &format!("{indent}  "), is_first, out)?,
            Block::Line(line) => {
                start_line(out);
                pieces(line, out)?;
            }
            Block::Table { header, rows } => {
                let header = (!header.is_empty()).then(|| header.iter().map(|title| line![&**title]).collect());
                aligned(&header.into_iter().chain(rows.iter().cloned()).collect::<Vec<_>>(), start_line, out)?;
            }
            Block::Cases { label, cases } => aligned(&case_rows(label, cases), start_line, out)?,
        }
    }
    Ok(())
}

fn pieces(line: &Line, out: &mut Output) -> Result<()> {
    line.iter().try_for_each(|piece| match piece {
        Piece::Words(words) => out.put_in_turn(words),
        Piece::Formula(expr) => out.expr(expr, Dialect::Text),
    })
}

fn case_rows(label: &Line, cases: &[(Expr, Expr)]) -> Vec<Vec<Line>> {
    let width = short_text(label).map_or(0, |text| text.chars().count());
    let signed = width > 0 && cases.iter().any(|case| case.0.without_minus().is_some());
    let row = |(index, (value, condition)): (usize, &(Expr, Expr))| {
        let mut cell = if index == 0 { label.clone() } else { line![" ".repeat(width)] };
        cell.extend(line![if signed && !value.brief().starts_with('-') { " " } else { "" }, value]);
        vec![cell, if condition.is_true() { line!["otherwise"] } else { line!["if ", condition] }]
    };
    cases.iter().enumerate().map(row).collect()
}

/// The text, unless it is surely wider than any column.
fn short_text(line: &Line) -> Option<String> {
    let text = |piece: &Piece| match piece {
        Piece::Words(words) => Some(words.clone()),
        Piece::Formula(expr) => (expr.printed_size() < 1e4).then(|| expr.to_string()),
    };
    line.iter().map(text).collect()
}

/// Pads each cell to the width of its column, to which a very long cell does not count.
fn aligned(rows: &[Vec<Line>], mut start_line: impl FnMut(&mut Output), out: &mut Output) -> Result<()> {
    const WIDEST: usize = 100;
    // A table that is refused is not written in part.
    for piece in rows.iter().flatten().flatten() {
        if let Piece::Formula(expr) = piece {
            require_printable(expr)?;
        }
    }
    let length = |cell: &Line| short_text(cell).map_or(usize::MAX, |text| text.chars().count());
    let lengths: Vec<Vec<_>> = rows.iter().map(|row| row.iter().map(length).collect()).collect();
    let width = |at: usize| lengths.iter().filter_map(|row| row.get(at)).filter(|length| **length <= WIDEST).max();
    let widths: Vec<_> = (0..rows.iter().map(Vec::len).max().unwrap_or(0)).map(|at| *width(at).unwrap_or(&0)).collect();
    for (row, lengths) in rows.iter().zip(&lengths) {
        start_line(out);
        let mut gap = 0;
        for ((cell, length), width) in row.iter().zip(lengths).zip(&widths) {
            if *length > 0 {
                out.put(&" ".repeat(std::mem::take(&mut gap)));
                pieces(cell, out)?;
            }
            gap += 2 + width.saturating_sub(*length);
        }
    }
    Ok(())
}
