//! A series as plain nested lists, for pickles. The layout is a stored format.

use std::sync::{Arc, OnceLock};

use branchwise_branch::data::{Data, damaged, from_data, to_data};
use branchwise_branch::{Region, record, stored_as};
use branchwise_expr::Expr;
use branchwise_kernel::Result;
use branchwise_scalar::{Domain, Reader, Scalar, Symbol};
use itertools::Itertools;

use super::{Abbreviation, CaseTerms, Findings, GroupedLog, SeriesValue, Solved, Spacing, Summand, Terms, Value};
use crate::request::{Extent, Form, Over, Request};

/// All of a series but what it works out on demand.
struct Whole {
    request: Arc<Request>,
    provided: Expr,
    notes: Vec<String>,
    terms: Arc<Terms>,
    conditions: Vec<Expr>,
    symbols: Vec<Expr>,
}

impl SeriesValue {
    /// Lists of numbers, symbols and expressions, from which [`Self::from_data`] makes the series again. There are none
    /// for a series that holds no terms, such as a sheet of a curve.
    pub fn to_data(&self) -> Result<Option<Expr>> {
        let Self { request, provided, notes, terms, conditions, symbols, .. } = self.clone();
        let whole = Whole { request, provided, notes, terms, conditions, symbols: symbols.to_vec() };
        (!self.terms.cases.is_empty()).then(|| to_data(&whole)).transpose()
    }

    pub fn from_data(data: &Expr) -> Result<Self> {
        let Whole { request, provided, notes, terms, conditions, symbols } = from_data(data)?;
        if terms.cases.is_empty() || terms.cases.len() != conditions.len() {
            return Err(damaged());
        }
        Ok(Self {
            request,
            provided,
            notes,
            uncut: Vec::new(),
            terms,
            conditions,
            symbols: symbols.into(),
            source: None,
            operand: OnceLock::new(),
            written: OnceLock::new(),
        })
    }
}

/// The atom of each abbreviation, and the symbol that stands for it while it is stored.
fn stand_ins(findings: &Findings) -> Vec<[Scalar; 2]> {
    let symbol = |index: usize| Symbol::parameter(&format!("abbreviation {index}"), Domain::default());
    findings
        .abbreviations
        .iter()
        .enumerate()
        .map(|(index, known)| [known.atom.clone(), symbol(index).into()])
        .collect_vec()
}

fn replaced(value: &Value, pairs: &[[Scalar; 2]], from: usize) -> Result<Value> {
    value.map_scalars(|scalar| scalar.replace_atoms(pairs.iter().map(|pair| (&pair[from], &pair[1 - from]))))
}

impl Data for Solved<Value> {
    fn write(&self, symbols: &mut Vec<Symbol>) -> Result<Expr> {
        let value = replaced(&self.value, &stand_ins(&self.findings), 0)?;
        (self.region.clone(), (value.0, self.findings.clone())).write(symbols)
    }

    fn read(data: &Expr, reader: &mut Reader) -> Result<Self> {
        let (region, (parts, findings)) = <(Region, (Vec<Summand>, Findings))>::read(data, reader)?;
        Ok(Self { region, value: replaced(&Value(parts), &stand_ins(&findings), 1)?, findings })
    }
}

stored_as!(Abbreviation => Scalar, |it| it.sum.clone(), |sum| Some(Abbreviation { atom: sum.as_one_atom(), sum }));
stored_as!(Form => usize, |it| *it as usize, |it| [Form::Omega, Form::Phi, Form::Psi].get(it).copied());
stored_as!(Extent => (Option<Expr>, Option<usize>),
    |it| match it {
        Extent::Order(order) => (Some(order.clone().into()), None),
        Extent::Terms(count) => (None, Some(*count)),
        Extent::Known => (None, None),
    },
    |it| match it {
        (Some(order), _) => order.as_number().cloned().map(Extent::Order),
        (_, count) => Some(count.map_or(Extent::Known, Extent::Terms)),
    }
);
stored_as!(Over => (bool, Vec<Expr>), |it| (matches!(it, Over::Ray(_)), it.written()), |(is_ray, angles)| match is_ray {
    true => angles.first().cloned().map(Over::Ray),
    false => Some(Over::read(&angles)),
});
record!(Request: function variable point extent over form real_branch facts equations identities explicit_edges);
record!(Summand: growth series);
record!(GroupedLog: coefficient exponent winding);
record!(Findings: nonzero notes logs abbreviations could_abbreviate has_log has_dropped is_asymptotic has_rivals);
record!(Spacing: grain largest allows_waves);
record!(CaseTerms: request centre atlas spacing regions in_real_roots unknown_logs);
record!(Terms: order cases settled);
record!(Whole: request provided notes terms conditions symbols);

#[cfg(test)]
mod tests {
    use branchwise_functions::formula;

    use super::*;
    use crate::series;

    #[test]
    fn a_series_comes_back_from_its_data() {
        for (function, order) in
            [("log(z^2 + z^3)", 3), ("(z^2 + z^3)^z", 18), ("sqrt(a + z^2)/(b - z)", 3), ("exp(1/z)*asin(2 + z)", 2)]
        {
            let expanded = |function, extent| series(&Request::new(function, "z", 0.into(), extent)).unwrap();
            let original = expanded(formula(function), Extent::Order(order.into()));
            let restored = SeriesValue::from_data(&original.to_data().unwrap().unwrap()).unwrap();
            assert_eq!(restored.written(), original.written(), "{function}");
            let [ours, theirs] =
                [original, restored].map(|it| expanded(it.operand() * formula("1 + z"), Extent::Known));
            assert_eq!(ours.written(), theirs.written(), "{function}");
        }
    }
}
