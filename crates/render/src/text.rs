//! Documents as plain text.

use branchwise_expr::{Dialect, Expr};
use branchwise_kernel::Result;

use crate::output::require_printable;
use crate::{Block, Document, Line, Output, Piece};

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
        let rows = match block {
            Block::Indented(inner) => {
                blocks(inner, &format!("{indent}  "), is_first, out)?;
                continue;
            }
            Block::Line(line) => {
                start_line(out);
                for piece in line {
                    match piece {
                        Piece::Words(words) => out.put(words),
                        Piece::Formula(expr) => out.expr(expr, Dialect::Text)?,
                    }
                }
                continue;
            }
            Block::Table { header, rows } => {
                let header = (!header.is_empty()).then(|| Ok(header.clone()));
                header.into_iter().chain(rows.iter().map(|row| row.iter().map(flat).collect())).collect()
            }
            Block::Cases { label, cases } => case_rows(&flat(label)?, cases),
        };
        for row in aligned(&rows?) {
            start_line(out);
            out.put(&row);
        }
    }
    Ok(())
}

fn case_rows(label: &str, cases: &[(Expr, Expr)]) -> Result<Vec<Vec<String>>> {
    let signed = !label.is_empty() && cases.iter().any(|case| case.0.without_minus().is_some());
    let row = |(index, (value, condition)): (usize, &(Expr, Expr))| {
        require_printable(value).and(require_printable(condition))?;
        let label = if index == 0 { label.to_owned() } else { " ".repeat(label.chars().count()) };
        let value = value.to_string();
        let pad = if signed && !value.starts_with('-') { " " } else { "" };
        let condition = if condition.is_true() { "otherwise".into() } else { format!("if {condition}") };
        Ok(vec![format!("{label}{pad}{value}"), condition])
    };
    cases.iter().enumerate().map(row).collect()
}

fn flat(line: &Line) -> Result<String> {
    let text = |piece: &Piece| match piece {
        Piece::Words(words) => Ok(words.clone()),
        Piece::Formula(expr) => require_printable(expr).map(|()| expr.to_string()),
    };
    line.iter().map(text).collect()
}

/// Pads each cell to the width of its column, to which a very long cell does not count.
fn aligned(rows: &[Vec<String>]) -> Vec<String> {
    const WIDEST: usize = 100;
    let lengths = |column: usize| rows.iter().filter_map(move |row| Some(row.get(column)?.chars().count()));
    let columns = rows.iter().map(Vec::len).max().unwrap_or(0);
    let widths: Vec<_> = (0..columns).map(|at| lengths(at).filter(|length| *length <= WIDEST).max()).collect();
    let pad = |(cell, width): (&String, &Option<usize>)| {
        cell.clone() + &" ".repeat(2 + width.unwrap_or(0).saturating_sub(cell.chars().count()))
    };
    rows.iter().map(|row| row.iter().zip(&widths).map(pad).collect::<String>().trim_end().to_owned()).collect()
}
