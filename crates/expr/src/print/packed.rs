//! The text of a packed sum, from the text of its factors.

use branchwise_kernel::parallel;

use super::{Binding, Printer};
use crate::{Expr, Kind, Packed};

/// Each thread writes this many terms at a time.
const RUN: usize = 2048;

impl Printer {
    pub(super) fn packed(&mut self, sum: &Packed) {
        let dialect = self.dialect;
        let text = |(factor, is_below): &(Expr, bool)| {
            let mut printer = Printer::new(dialect);
            let is_plain = match factor.kind() {
                Kind::Power(..) => self.binding(factor) > Binding::Product,
                kind => matches!(kind, Kind::Symbol(_) | Kind::Constant(_) | Kind::Call(..)),
            };
            printer.write(factor, Binding::Product);
            (is_plain && !is_below).then_some(printer.out)
        };
        let texts: Vec<_> = sum.factors.iter().map(text).collect();
        let runs = parallel::map_plain((0..sum.length().min(self.most)).step_by(RUN), |start| {
            let mut printer = Printer::new(dialect);
            (start..sum.length().min(start + RUN)).for_each(|index| printer.packed_term(sum, index, &texts));
            printer.out
        });
        self.out.reserve(runs.iter().map(String::len).sum());
        self.out.extend(runs);
    }

    /// `texts` has the factors that are written alike in any product.
    fn packed_term(&mut self, sum: &Packed, index: usize, texts: &[Option<String>]) {
        let (number, places) = sum.parts(index);
        let factors = places.iter().map(|place| texts[*place as usize].as_deref());
        if index == 0 || places.is_empty() || factors.clone().any(|text| text.is_none()) {
            return self.term(&sum.term(index), index == 0);
        }
        self.out.push_str(if number.sign().is_lt() { " - " } else { " + " });
        if number.numerator().bits() > 1 {
            self.put(number.numerator().abs());
            self.out.push('*');
        }
        factors.flatten().for_each(|text| self.out.extend([text, "*"]));
        self.out.pop();
        if !number.is_integer() {
            self.out.push('/');
            self.put(number.denominator());
        }
    }
}
