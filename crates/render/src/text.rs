//! Documents as plain text.

use crate::{Block, Document, Line, Piece};

pub fn lines(document: &Document) -> Vec<String> {
    let mut out = Vec::new();
    for block in &document.0 {
        match block {
            Block::Line(line) => out.push(flat(line)),
            Block::Indented(inner) => out.extend(lines(inner).iter().map(|line| format!("  {line}"))),
            Block::Table { header, rows } => {
                let header = (!header.is_empty()).then(|| header.clone());
                out.extend(aligned(header.into_iter().chain(rows.iter().map(|row| row.iter().map(flat).collect()))));
            }
            Block::Cases { label, cases } => {
                let label = flat(label);
                let signed = !label.is_empty() && cases.iter().any(|case| case.0.without_minus().is_some());
                out.extend(aligned(cases.iter().enumerate().map(|(index, (value, condition))| {
                    let label = if index == 0 { label.clone() } else { " ".repeat(label.chars().count()) };
                    let pad = if signed && value.without_minus().is_none() { " " } else { "" };
                    let condition = if condition.is_true() { "otherwise".into() } else { format!("if {condition}") };
                    vec![format!("{label}{pad}{value}"), condition]
                })));
            }
        }
    }
    out
}

fn flat(line: &Line) -> String {
    let text = |piece: &Piece| match piece {
        Piece::Words(words) => words.clone(),
        Piece::Formula(expr) => expr.to_string(),
    };
    line.iter().map(text).collect()
}

fn aligned(rows: impl Iterator<Item = Vec<String>>) -> Vec<String> {
    let rows: Vec<_> = rows.collect();
    let width = |column| rows.iter().filter_map(|row| row.get(column)).map(|cell: &String| cell.chars().count()).max();
    let widths: Vec<_> = (0..).map_while(width).collect();
    let pad = |(cell, width): (&String, &usize)| cell.clone() + &" ".repeat(width + 2 - cell.chars().count());
    rows.iter().map(|row| row.iter().zip(&widths).map(pad).collect::<String>().trim_end().to_owned()).collect()
}
