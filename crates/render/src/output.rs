//! Text that is handed on in pieces, so that a vast result is written while it is still being converted.

use branchwise_expr::{Dialect, Expr, Kind};
use branchwise_kernel::{Result, budget, parallel};
use itertools::Itertools;

/// Text is handed on once this much has gathered.
const PIECE_BYTES: usize = 1 << 18;
/// A sum this long is written term by term, even inside a bracket.
const VAST_BYTES: f64 = 1e6;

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
            let mut room = BYTES_FOR_EACH_THREAD * parallel::threads() as f64;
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
        let is_sum = matches!(expr.outline(), Kind::Sum(_));
        self.sum(expr, &|term, is_first| match is_first && !is_sum {
            true => term.print(dialect),
            false => term.print_term(dialect, is_first),
        })
    }

    /// Writes the terms, and those of vast sums inside them, on all threads. `text` gives a term with the sign that
    /// joins it to those before it, and is told whether it is the first.
    pub(crate) fn sum(&mut self, expr: &Expr, text: &(impl Fn(&Expr, bool) -> String + Sync)) -> Result<()> {
        require_printable(expr)?;
        let measured = |(index, term): (usize, Expr)| {
            let size = term.printed_size();
            let (term, holes) = if size < VAST_BYTES { (term, Vec::new()) } else { term.without_vast_sums(VAST_BYTES) };
            (term, index == 0, size, holes)
        };
        let mut terms = expr.summands().enumerate().map(measured).peekable();
        loop {
            let whole = terms.peeking_take_while(|term| term.3.is_empty());
            self.each(whole, |term| term.2, |_, term| text(&term.0, term.1))?;
            let Some((term, is_first, _, holes)) = terms.next() else { return Ok(()) };
            let (around, mut written) = (text(&term, is_first), 0);
            let places = holes.iter().flat_map(|(stand_in, sum)| {
                let mark = text(stand_in, true);
                around.match_indices(&mark).map(|(at, _)| (at, at + mark.len(), sum)).collect_vec()
            });
            for (start, end, sum) in places.sorted_by_key(|place| place.0) {
                self.put(&around[written..start]);
                self.sum(sum, text)?;
                written = end;
            }
            self.put(&around[written..]);
        }
    }
}

/// Fails if the text would pass the memory limit. Sharing can make a small expression's text vast.
pub(crate) fn require_printable(expr: &Expr) -> Result<()> {
    budget::require_bits(8.0 * expr.printed_size())
}

#[cfg(test)]
pub(crate) mod tests {
    use branchwise_functions::formula;

    use super::*;

    /// Expressions with sums of some megabytes in brackets, cases and lists.
    pub(crate) fn vast_examples() -> [Expr; 4] {
        let number = Expr::from(branchwise_kernel::Rational::from(7).pow(2400).unwrap());
        let term = |index: i64| &number * Expr::from(1 - 2 * (index % 2)) * Expr::symbol("x").powi(index);
        let sum = Expr::sum((1..700).map(term));
        let product = formula("-2*y*s/(3*z)").substitute(&[("s", sum.clone())]);
        let nested = formula("p + y*(1 + p) - s").substitute(&[("p", product.clone()), ("s", sum.clone())]);
        let cases = Expr::piecewise(vec![(product.clone(), formula("y > 0")), (sum.clone(), Expr::truth(true))]);
        [Expr::list(vec![sum, 1.into(), product.clone()]), product, nested, cases]
    }

    /// All that is written, which must come in short pieces.
    pub(crate) fn streamed(write: impl FnOnce(&mut Output) -> Result<()>) -> String {
        let mut whole = String::new();
        let mut emit = |piece: String| {
            assert!(piece.len() < 2 * PIECE_BYTES);
            whole += &piece;
            Ok(())
        };
        Output::stream(&mut emit, write).unwrap();
        whole
    }

    #[test]
    fn a_vast_sum_in_a_bracket_comes_in_pieces_with_the_same_text() {
        use Dialect::*;
        for (expr, dialect) in vast_examples().iter().cartesian_product([Text, Sympy, Mathematica, Maple, Maxima]) {
            assert!(streamed(|out| out.expr(expr, dialect)) == expr.print(dialect), "{dialect:?}: {}", expr.brief());
        }
    }
}
