//! Documents as LaTeX for math mode. It needs amsmath and nothing more, so MathJax and KaTeX read it too.

mod formula;
mod names;

use branchwise_expr::{Expr, Kind};
use branchwise_kernel::Result;
use itertools::Itertools;

use crate::{Block, Document, Line, Output, Piece};

pub fn write(document: &Document, out: &mut Output) -> Result<()> {
    if let [only] = &document.0[..] {
        return block(only, out);
    }
    out.put(r"\begin{aligned} &");
    rows(document, 0, out)?;
    out.put(r" \end{aligned}");
    Ok(())
}

fn rows(document: &Document, indent: usize, out: &mut Output) -> Result<()> {
    for (index, next) in document.0.iter().enumerate() {
        out.put(if index == 0 { "" } else { r" \\ &" });
        match next {
            Block::Indented(inner) => rows(inner, indent + 1, out)?,
            _ => {
                out.put(&r"\quad ".repeat(indent));
                block(next, out)?;
            }
        }
    }
    Ok(())
}

fn block(block: &Block, out: &mut Output) -> Result<()> {
    match block {
        Block::Line(pieces) => line(pieces, out),
        Block::Indented(inner) => write(inner, out),
        Block::Cases { label, cases } => {
            line(label, out)?;
            expression(&Expr::new(Kind::Piecewise(cases.clone())), out)
        }
        Block::Table { header, rows } => {
            let columns = rows.iter().map(Vec::len).fold(header.len().max(1), usize::max);
            out.put(&format!(r"\begin{{array}}{{{}}} ", "l".repeat(columns)));
            if !header.is_empty() {
                out.put(&header.iter().map(|title| names::words(title)).join(" & "));
                out.put(r" \\ \hline ");
            }
            for (index, row) in rows.iter().enumerate() {
                out.put(if index == 0 { "" } else { r" \\ " });
                for (column, cell) in row.iter().enumerate() {
                    out.put(if column == 0 { "" } else { " & " });
                    line(cell, out)?;
                }
            }
            out.put(r" \end{array}");
            Ok(())
        }
    }
}

fn line(pieces: &Line, out: &mut Output) -> Result<()> {
    pieces.iter().try_for_each(|piece| match piece {
        Piece::Formula(expr) => expression(expr, out),
        Piece::Words(words) => {
            out.put(&if words == " = " { words.clone() } else { names::words(words) });
            Ok(())
        }
    })
}

fn expression(expr: &Expr, out: &mut Output) -> Result<()> {
    out.sum(expr, &formula::term)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::output::tests::{streamed, vast_examples};

    #[test]
    fn a_vast_sum_in_a_bracket_comes_in_pieces_with_the_same_text() {
        for expr in vast_examples() {
            assert!(streamed(|out| expression(&expr, out)) == formula::term(&expr, true), "{}", expr.brief());
        }
    }
}
