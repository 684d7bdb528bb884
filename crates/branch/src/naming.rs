//! Scales the factors that depend on the world, names them, and defines each by cases or by a formula.

use std::collections::BTreeSet;

use branchwise_expr::Expr;
use branchwise_kernel::{Rational, Result};
use branchwise_scalar::{Domain, Exponent, Role, Scalar, Symbol, Traits};
use itertools::Itertools;

use crate::condition::is_weak;
use crate::fold::{Summand, add_multiple, ratio, separate};
use crate::{Approach, Atlas, Conditions, Leaf, Terms, Variable};

/// A correction with more values than this is given by its formula, where it has one.
const MOST_LISTED: usize = 6;
/// Between two forms of a long series, this many of its first terms decide.
pub const TELLING_TERMS: usize = 12;

/// A value that depends on the direction, such as `L` or `Omega`.
#[derive(Clone, Debug, PartialEq)]
pub struct Correction {
    pub name: String,
    /// A piecewise expression, or a formula with `floor`.
    pub value: Expr,
    /// The value that leaves the series uncorrected: 1 for a factor, 0 for a summand.
    pub neutral: Expr,
}

/// What corrections are called.
pub struct Names<'a> {
    /// The name of a correction that is an angle.
    pub angle: &'a str,
    /// The names that the user has taken.
    pub taken: &'a BTreeSet<String>,
}

/// common + the sum of multiplier*terms, where each multiplier is a product of named corrections.
#[derive(Clone, Debug, Default)]
pub struct Folded {
    pub common: Terms,
    pub groups: Vec<(Scalar, Terms)>,
    pub corrections: Vec<Correction>,
}

impl Folded {
    /// One coefficient, with its corrections by name.
    pub fn coefficient(&self, key: &(usize, Exponent)) -> Scalar {
        let multiples = self.groups.iter().filter_map(|(multiplier, terms)| Some(multiplier * terms.get(key)?));
        Scalar::sum(self.common.get(key).cloned().into_iter().chain(multiples))
    }
}

/// The leaves as one series, in those of the worlds of `conditions` that they cover.
pub fn fold(atlas: &Atlas, leaves: &[&Leaf], conditions: &Conditions, names: &Names) -> Result<Folded> {
    let covered = |index: &usize| leaves.iter().any(|leaf| atlas.contains(&leaf.region, &conditions.worlds[*index]));
    let indices: Vec<_> = (0..conditions.worlds.len()).filter(covered).collect();
    let worlds: Vec<_> = indices.iter().map(|index| conditions.worlds[*index].clone()).collect();
    let (mut common, summands) = separate(atlas, leaves, &worlds)?;
    let distance = |place: &usize| {
        let (from, to) = atlas.span(worlds[*place].cell);
        let middle = (from + to).rough();
        (worlds[*place].distance(), (middle.abs() * 1e6) as i64, atlas.ray(worlds[*place].cell).is_none(), middle < 0.0)
    };
    // The direction in which a factor is 1: the positive real axis, or the nearest to it.
    let reference = (0..worlds.len()).min_by_key(distance).unwrap_or(0);

    // Each product of corrections so far, as indices into `named`, with its values and its terms.
    let (mut named, mut groups) = (Vec::<(Summand, bool)>::new(), Vec::<(Vec<usize>, Vec<Scalar>, Terms)>::new());
    'summands: for mut summand in summands {
        for (group, (index, (factor, _))) in (0..groups.len()).cartesian_product(named.iter().enumerate()) {
            let values: Vec<_> = groups[group].1.iter().zip(&factor.values).map(|(a, b)| a * b).collect();
            if let Some(scale) = ratio(summand.values.iter().zip(&values))? {
                let mut terms = Terms::new();
                add_multiple(&mut terms, &scale, &summand.terms)?;
                groups.push(([&groups[group].0[..], &[index]].concat(), values, terms));
                continue 'summands;
            }
        }
        let is_angle = normalise(&mut summand, &mut common, reference)?;
        groups.push((vec![named.len()], summand.values.clone(), std::mem::take(&mut summand.terms)));
        named.push((summand, is_angle));
    }

    let mut corrections = Vec::new();
    // A factor that is 0 somewhere switches its terms on and off, and has a letter of its own.
    let letter = |(summand, is_angle): &(Summand, bool)| match summand.values.iter().any(Scalar::is_plainly_zero) {
        _ if *is_angle => names.angle,
        true => "H",
        false => "L",
    };
    for (index, (summand, is_angle)) in named.iter().enumerate() {
        let mut name = letter(&named[index]).to_owned();
        let alike = |list: &[(Summand, bool)]| list.iter().filter(|other| letter(other) == name).count();
        if alike(&named) > 1 {
            name += &alike(&named[..=index]).to_string();
        }
        while names.taken.contains(&name) {
            name.push('_');
        }
        let neutral = Scalar::from(i64::from(!is_angle));
        let value = define(atlas, summand, &neutral, conditions, &indices)?;
        corrections.push(Correction { name, value, neutral: neutral.to_expr() });
    }
    let symbol = |index: &usize| {
        Scalar::from(Symbol::new(Role::Named, Expr::symbol(&corrections[*index].name), Domain::default()))
    };
    let multiplier =
        |factors: &[usize]| factors.iter().map(symbol).fold(Scalar::from(1), |product, factor| product * factor);
    Ok(Folded {
        common,
        groups: groups.into_iter().map(|group| (multiplier(&group.0), group.2)).collect(),
        corrections,
    })
}

/// Shifts C so that the common terms are fewest, and scales it. Tells whether C is then an angle.
fn normalise(summand: &mut Summand, common: &mut Terms, reference: usize) -> Result<bool> {
    let size = |terms: &Terms| {
        terms.values().map(|term| term.term_count() + usize::from(!term.is_polynomial())).sum::<usize>()
    };
    let telling: Terms = summand.terms.iter().take(TELLING_TERMS).map(|(key, term)| (*key, term.clone())).collect();
    let has_pi =
        |coefficient: &Scalar| coefficient.coefficients_in(&Scalar::pi()).is_some_and(|list| list[0].is_plainly_zero());
    let is_angle =
        summand.terms.values().all(has_pi) && summand.values.iter().all(|value| value.as_rational().is_some());
    let mut shifts = vec![Scalar::default()];
    if let Some((a, b)) = summand.values.iter().unique().collect_tuple().filter(|_| !is_angle) {
        shifts.insert(0, -(a + b).half());
    }
    for (key, coefficient) in telling.iter().take(1).chain(telling.iter().next_back()) {
        let Some(ours) = common.get(key) else { continue };
        let (number, rest) = coefficient.terms().swap_remove(0);
        shifts.extend(
            ours.terms()
                .iter()
                .filter(|term| term.1 == rest)
                .filter_map(|term| term.0.div(&number).ok().map(Scalar::from)),
        );
        shifts.extend(ratio([(ours, coefficient)].into_iter())?.filter(|_| !is_angle));
    }
    let mut choices = Vec::new();
    for shift in shifts.into_iter().unique() {
        let mut rest = telling.keys().filter_map(|key| Some((*key, common.get(key)?.clone()))).collect();
        add_multiple(&mut rest, &-&shift, &telling)?;
        // A factor whose values have an odd ratio is harder to read than a further term.
        let is_odd = summand.values.iter().unique().collect_tuple().is_some_and(|(a, b)| {
            let (a, b) = (a + &shift, b + &shift);
            !is_angle && a.is_constant() && b.is_constant() && a.div(&b).is_ok_and(|it| it.has(Traits::TRANSCENDENTAL))
        });
        choices.push((shift, (is_odd, size(&rest))));
    }
    if let Some((shift, _)) = choices.into_iter().min_by_key(|choice| choice.1) {
        summand.transform(&1.into(), &shift)?;
        add_multiple(common, &-shift, &summand.terms)?;
    }
    let scale = match summand.terms.values().exactly_one() {
        Ok(only) if is_angle => Scalar::pi().scale(&only.terms()[0].0),
        _ if is_angle
            && summand.values.iter().all(|value| value.as_integer().is_some_and(|whole| whole.abs() == 1)) =>
        {
            Scalar::pi()
        }
        _ if is_angle => Scalar::pi().scale(&Rational::from(2)),
        _ => {
            let mut values = std::iter::once(&summand.values[reference]).chain(&summand.values);
            let unit = values.find(|value| value.is_constant() && matches!(value.is_zero(), Ok(false)));
            unit.map_or_else(|| Ok(1.into()), Scalar::inverse)?
        }
    };
    summand.transform(&scale, &Scalar::default())?;
    let terms = std::mem::take(&mut summand.terms);
    add_multiple(&mut summand.terms, &scale.inverse()?, &terms)?;
    Ok(is_angle)
}

/// The shorter of a list of cases and a formula. `indices` gives the world of each value.
fn define(
    atlas: &Atlas,
    summand: &Summand,
    neutral: &Scalar,
    conditions: &Conditions,
    indices: &[usize],
) -> Result<Expr> {
    let formula = summand.formula.as_ref().filter(|_| conditions.point.is_none()).and_then(|formula| {
        let variables = Variable::all_in(formula).into_iter();
        let formulas: Option<Vec<_>> =
            variables.map(|variable| Some((variable.symbol(), atlas.variables[variable.0].formula.clone()?))).collect();
        let formulas = formulas?;
        Some(
            formula
                .to_expr()
                .substitute(&formulas.iter().map(|pair| (pair.0.name(), pair.1.clone())).collect::<Vec<_>>()),
        )
    });
    let mut values: Vec<&Scalar> = Vec::new();
    let mut classes = vec![None; conditions.worlds.len()];
    for (value, index) in summand.values.iter().zip(indices) {
        let class = values.iter().position(|known| {
            *known == value || (value.as_rational().is_none() && known.equals(value).unwrap_or(false))
        });
        classes[*index] = Some(class.unwrap_or(values.len()));
        values.extend(class.is_none().then_some(value));
        if let Some(formula) = formula.as_ref().filter(|_| values.len() > MOST_LISTED) {
            return Ok(formula.clone());
        }
    }
    let rank = |class: &usize| {
        (values[*class] != neutral, values[*class].as_rational().is_none(), values[*class].looks_negative())
    };
    let order: Vec<_> = (0..values.len()).sorted_by_key(rank).collect();
    // Each value is tried as the one that holds "otherwise". That is best 0, or for a sign -1.
    let is_usual = |class: usize| {
        values[class].is_plainly_zero()
            || (!neutral.is_plainly_zero() && (values[class] != neutral || values.len() > 2))
    };
    let mut forms = Vec::new();
    for last in order.iter().rev().take(MOST_LISTED).copied() {
        let mut pieces = Vec::new();
        let listed: Vec<_> = order.iter().copied().filter(|class| *class != last).collect();
        for (place, class) in listed.iter().enumerate() {
            let wanted = |world: usize| {
                classes[world].filter(|found| !listed[..place].contains(found)).map(|found| found == *class)
            };
            match conditions.describe(wanted) {
                Ok(condition) => pieces.push((values[*class].to_expr(), condition)),
                Err(error) => return formula.filter(|_| !error.is_fatal()).ok_or(error),
            }
        }
        pieces.push((values[last].to_expr(), Expr::truth(true)));
        // For a real variable, strict inequalities are enough.
        let weak = pieces.iter().filter(|piece| atlas.frame.approach == Approach::Real && is_weak(&piece.1)).count();
        let form = Expr::piecewise(pieces);
        forms.push((100 * weak + form.text_length() / 4 + if is_usual(last) { 0 } else { 5 }, form));
    }
    // Cases are easier to read than a floor, and are worth some length.
    let length = |form: &Expr| form.text_length();
    let listed = forms.into_iter().min_by_key(|form| form.0).map_or_else(|| neutral.to_expr(), |form| form.1);
    let is_nested = |formula: &Expr| {
        formula.subexpressions().any(|part| matches!(part.kind(), branchwise_expr::Kind::Piecewise(_)))
    };
    Ok(formula.filter(|formula| !is_nested(formula) && length(formula) + 60 < length(&listed)).unwrap_or(listed))
}
