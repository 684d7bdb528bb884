//! Text that is handed on in pieces, so that a vast result is written while it is still being converted.

use branchwise_expr::{Dialect, Expr, Kind};
use branchwise_kernel::{Result, budget};
use rayon::prelude::*;

pub struct Output<'a> {
    pending: String,
    emit: &'a mut dyn FnMut(String) -> Result<()>,
}

impl Output<'_> {
    /// Runs `write`, and hands all that it writes to `emit`.
    pub fn stream(
        emit: &mut dyn FnMut(String) -> Result<()>,
        write: impl FnOnce(&mut Output) -> Result<()>,
    ) -> Result<()> {
        let mut output = Output { pending: String::new(), emit };
        write(&mut output)?;
        (output.emit)(output.pending)
    }

    pub fn put(&mut self, text: &str) {
        self.pending.push_str(text);
    }

    /// Writes the text of each item, converting on all threads.
    pub fn each<T: Sync>(&mut self, items: &[T], text: impl Fn(usize, &T) -> String + Sync) -> Result<()> {
        const BATCH: usize = 256;
        const PIECE_BYTES: usize = 1 << 16;
        for (batch, items) in items.chunks(BATCH).enumerate() {
            budget::poll()?;
            let texts: Vec<_> = items.par_iter().enumerate().map(|(at, item)| text(batch * BATCH + at, item)).collect();
            self.pending.reserve(texts.iter().map(String::len).sum());
            self.pending.extend(texts);
            if self.pending.len() >= PIECE_BYTES {
                (self.emit)(std::mem::take(&mut self.pending))?;
            }
        }
        Ok(())
    }

    pub fn expr(&mut self, expr: &Expr, dialect: Dialect) -> Result<()> {
        require_printable(expr)?;
        let terms = if let Kind::Sum(terms) = expr.kind() { terms } else { std::slice::from_ref(expr) };
        self.each(terms, |index, term| match terms.len() {
            1 => term.print(dialect),
            _ => term.print_term(dialect, index == 0),
        })
    }
}

/// Fails if the text would pass the memory limit. Sharing can make a small expression's text vast.
pub(crate) fn require_printable(expr: &Expr) -> Result<()> {
    budget::require_bits(8.0 * expr.printed_size())
}
