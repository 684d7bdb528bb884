//! An expression with its vast sums taken out, so that they can be printed term by term in their places.

use crate::{Expr, Kind};

impl Expr {
    /// The expression with a stand-in for each sum of about `bytes` or more that is a factor, an item or a case of
    /// it; and each (stand-in, sum). A stand-in is bracketed as a sum is, and no other expression has its text.
    pub fn without_vast_sums(&self, bytes: f64) -> (Expr, Vec<(Expr, Expr)>) {
        let mut holes = Vec::new();
        (cut_out(self, bytes, &mut holes), holes)
    }
}

fn cut_out(expr: &Expr, bytes: f64, holes: &mut Vec<(Expr, Expr)>) -> Expr {
    let mut inner = |part: &Expr| cut_out(part, bytes, holes);
    Expr::new(match expr.outline() {
        // A packed sum prints fastest as a whole.
        _ if expr.packed().is_some() || expr.printed_size() < bytes => return expr.clone(),
        Kind::Product(factors) => Kind::Product(factors.iter().map(inner).collect()),
        Kind::List(items) => Kind::List(items.iter().map(inner).collect()),
        Kind::Piecewise(cases) => Kind::Piecewise(cases.iter().map(|case| (inner(&case.0), case.1.clone())).collect()),
        Kind::Sum(_) => {
            let mark = Expr::new(Kind::Decimal(format!("\0{}\0", holes.len()).into()));
            let stand_in = Expr::new(Kind::Sum(vec![mark]));
            holes.push((stand_in.clone(), expr.clone()));
            return stand_in;
        }
        _ => return expr.clone(),
    })
}
