//! Text that is handed on in pieces, so that a vast result is written while it is still being converted.

use branchwise_expr::{Dialect, Expr};
use branchwise_kernel::{Result, budget, parallel};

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

    /// Like `put`, but hands on what has gathered once that is long.
    pub fn put_in_turn(&mut self, text: &str) -> Result<()> {
        const PIECE_BYTES: usize = 1 << 18;
        self.put(text);
        if self.pending.len() < PIECE_BYTES { Ok(()) } else { (self.emit)(std::mem::take(&mut self.pending)) }
    }

    /// Writes the text of each item, converting on all threads. `size` estimates its bytes.
    pub fn each<T: Send>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        size: impl Fn(&T) -> f64,
        text: impl Fn(usize, T) -> String + Sync,
    ) -> Result<()> {
        const BYTES_FOR_EACH_THREAD: f64 = 2e6;
        const BYTES_FOR_EACH_ITEM: f64 = 512.0;
        let mut rest = items.into_iter().enumerate().peekable();
        while rest.peek().is_some() {
            let mut room = BYTES_FOR_EACH_THREAD * rayon::current_num_threads() as f64;
            let batch = std::iter::from_fn(|| {
                rest.next_if(|_| room > 0.0).inspect(|item| room -= BYTES_FOR_EACH_ITEM + size(&item.1))
            });
            for text in parallel::map(batch, |(index, item)| Ok(text(index, item)))? {
                self.put_in_turn(&text)?;
            }
        }
        Ok(())
    }

    pub fn expr(&mut self, expr: &Expr, dialect: Dialect) -> Result<()> {
        require_printable(expr)?;
        let terms = expr.summands();
        let is_alone = terms.len() == 1;
        self.each(terms, Expr::printed_size, |index, term| match is_alone {
            true => term.print(dialect),
            false => term.print_term(dialect, index == 0),
        })
    }
}

/// Fails if the text would pass the memory limit. Sharing can make a small expression's text vast.
pub(crate) fn require_printable(expr: &Expr) -> Result<()> {
    budget::require_bits(8.0 * expr.printed_size())
}
