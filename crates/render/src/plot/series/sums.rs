//! The partial sums that a picture shows.

use branchwise_expand::{Case, Expansion};
use branchwise_expr::Expr;
use branchwise_kernel::{Error, Rational, Result};
use itertools::Itertools;

use super::probe::corrected;
use crate::plot::scene::{Colour, Style};

/// How many are shown, unless they are named.
const USUAL_COUNT: usize = 4;

pub struct Sum {
    pub label: String,
    pub value: Expr,
    pub style: Style,
}

fn numbered(index: usize, label: String, value: Expr) -> Sum {
    let style = Style::line(Colour::numbered(index % 6), 1.4);
    Sum { label, value, style: if index < 6 { style } else { style.dashed() } }
}

/// A few counts up to `count`, each about half the next.
fn spread(count: usize) -> Vec<usize> {
    if count <= USUAL_COUNT {
        return (1..=count).collect();
    }
    let usual = if count <= 8 { [1, 2, (count + 2) / 2, count] } else { [count / 8, count / 4, count / 2, count] };
    usual.into()
}

/// The sums to these orders, rising; by default, to a few that end with the series' own.
pub fn by_order(series: &Expansion, orders: Option<&[Rational]>) -> Result<Vec<Sum>> {
    let exponents = series.parts.iter().flat_map(|part| &part.terms).map(|term| &term.exponent);
    let exponents = exponents.sorted().dedup().collect_vec();
    let usual = || {
        let lower = spread(exponents.len()).into_iter().filter_map(|count| exponents.get(count).copied());
        lower.chain([&series.order]).cloned().collect_vec()
    };
    let orders = orders.map_or_else(usual, |orders| orders.iter().cloned().sorted().dedup().collect());
    if let Some(order) = orders.iter().find(|order| **order > series.order) {
        return Err(Error::invalid(format!("the series has the order {}, which is less than {order}", series.order))
            .with_help("expand it further"));
    }
    let sum = |(index, order): (usize, &Rational)| {
        let mut lower = series.clone();
        lower.parts.iter_mut().for_each(|part| part.terms.retain(|term| term.exponent < *order));
        numbered(index, format!("order {order}").replace('-', "−"), lower.sum())
    };
    Ok(orders.iter().enumerate().map(sum).collect())
}

/// The sums of so many of the terms, which are pairs of a coefficient and a monomial.
pub fn by_count(terms: &[[Expr; 2]], case: &Case, counts: Option<&[Rational]>) -> Result<Vec<Sum>> {
    let count = |given: &Rational| {
        let count = given.to_i64().and_then(|count| usize::try_from(count).ok());
        count.filter(|count| (1..=terms.len()).contains(count)).ok_or_else(|| {
            Error::invalid(format!("orders must be numbers of terms, from 1 to {}, and {given} is not", terms.len()))
        })
    };
    let counts = match counts {
        Some(counts) => counts.iter().sorted().dedup().map(count).try_collect()?,
        None if terms.is_empty() => vec![0],
        None => spread(terms.len()),
    };
    let sum = |(index, count): (usize, usize)| {
        let sum = Expr::sum(terms[..count].iter().map(|[coefficient, monomial]| coefficient * monomial));
        numbered(index, format!("{count} term{}", if count == 1 { "" } else { "s" }), corrected(&sum, case, true))
    };
    Ok(counts.into_iter().enumerate().map(sum).collect())
}
