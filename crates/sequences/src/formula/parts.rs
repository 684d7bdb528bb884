//! The formula of a function from those of its parts.

use branchwise_expr::{Expr, Kind};
use branchwise_functions::Primitive;
use branchwise_functions::prelude::*;
use branchwise_kernel::{Result, attempt};
use branchwise_operators::{Operation, Operator};
use itertools::Itertools;

use super::{Formula, INDEX, closed, powers, tidied};
use crate::defined::{Implicit, in_radicals};
use crate::generating::Generating;
use crate::inversion::{Inversion, power_of_unit};
use crate::polynomial::{Polynomial, common_step, unknown};

/// A formula has at most this many sums, one inside another.
const MOST_SUMS: usize = 2;
/// At most this many parts of a function are tried.
const MOST_PARTS: usize = 200;
/// A polynomial factor with more terms is not multiplied out.
const MOST_SHIFTS: usize = 8;

/// The greatest power of the variable that is taken for a variable of its own.
const MOST_STRIDE: i64 = 1000;

/// A case counts as this many characters of a formula.
const CASE_LENGTH: usize = 16;

/// The exponent of a power that is expanded for all its values at once.
const POWER: &str = "\0_m";
/// The same in Lagrange's formula, which may hold a composition.
const LAGRANGE_POWER: &str = "\0_p";

fn has_power(expr: &Expr) -> bool {
    expr.has_symbol(POWER) || expr.has_symbol(LAGRANGE_POWER)
}

/// The first formula that is found, with the fewest sums.
pub fn any_formula(generating: &Generating, index: &Expr) -> Result<Option<Formula>> {
    let is_free = |name: &&str| !index.has_symbol(name) && !generating.function.has_symbol(name);
    let names =
        ["k", "j", "i", "l", "k1", "k2"].into_iter().filter(is_free).map(|name| format!("\0{name}")).collect_vec();
    let mut search = Search { names, parts_left: MOST_PARTS, known: Vec::new() };
    for sums in 0..=MOST_SUMS.min(search.names.len()) {
        if let Some(formula) = search.formula(generating, sums)? {
            return Ok(Some(formula));
        }
    }
    Ok(None)
}

struct Search {
    /// The indices of sums, from the innermost.
    names: Vec<String>,
    parts_left: usize,
    /// Functions that were found to have no closed form by their recurrence.
    known: Vec<Expr>,
}

impl Formula {
    /// The formula at the index less `shift`, with a value for the exponent.
    fn moved(&self, shift: i64, power: &Expr) -> Self {
        let bindings = [(INDEX, Expr::symbol(INDEX) - Expr::from(shift)), (LAGRANGE_POWER, power.clone())];
        let all = |exprs: &[Expr]| exprs.iter().map(|it| it.substitute(&bindings)).collect_vec();
        let mut classes = all(&self.classes);
        classes.rotate_right(shift.rem_euclid(self.classes.len() as i64) as usize);
        Self { classes, from: self.from + shift, divisors: all(&self.divisors) }
    }

    fn times(mut self, factor: &Expr) -> Self {
        let classes = self.classes.iter_mut().filter(|class| class.as_integer() != Some(0));
        classes.for_each(|class| *class = tidied(&(factor * &*class)));
        self
    }

    fn plus(self, other: Self) -> Self {
        let [ours, theirs] = [&self, &other].map(|it| it.classes.len());
        let pairs = self.classes.iter().cycle().zip(other.classes.iter().cycle());
        let classes = pairs.take(ours * theirs / common_step([ours, theirs])).map(|(a, b)| a + b).collect();
        Self { classes, from: self.from.max(other.from), divisors: [self.divisors, other.divisors].concat() }
    }
}

/// The coefficients of a part, from its first term on.
struct Factor {
    formula: Formula,
    start: i64,
    /// The formula with its cases.
    whole: Expr,
}

impl Factor {
    fn at(&self, index: &Expr) -> Expr {
        self.whole.substitute(&[(INDEX, index.clone())])
    }

    /// The sum of a(k)*other(k) for k up to `last`/`scale`. It runs over one class alone where the others are 0.
    fn sum(&self, name: &str, last: &Expr, scale: i64, other: impl Fn(&Expr) -> Expr) -> Expr {
        let (k, classes) = (Expr::symbol(name), &self.formula.classes);
        let used = (0..).zip(classes).filter(|class| class.1.as_integer() != Some(0)).exactly_one().ok();
        let (step, residue, own) = match used.filter(|_| self.whole == self.formula.general()) {
            Some((residue, class)) => (classes.len() as i64, residue, class),
            None => (1, 0, &self.whole),
        };
        let index = Expr::from(step) * k + Expr::from(residue);
        let body = own.substitute(&[(INDEX, index.clone())]) * other(&index);
        let last = (last - Expr::from(residue * scale)) / Expr::from(step * scale);
        let ends = [
            (self.start - residue + step - 1).div_euclid(step).into(),
            if step * scale == 1 { last } else { last.apply("floor") },
        ];
        Operator { operation: Operation::Sum, body, index: name.to_owned(), ends }.to_expr()
    }
}

impl Search {
    fn formula(&mut self, generating: &Generating, sums: usize) -> Result<Option<Formula>> {
        let inverted = attempt(self.by_inversion(generating, sums))?.flatten();
        // Lagrange's formula has a case for the first term, which that from a recurrence may do without.
        let solved = attempt(self.by_recurrence(generating))?.flatten();
        let cost = |formula: &Formula| formula.length() + if formula.from > 0 { CASE_LENGTH } else { 0 };
        if let Some(formula) = solved.into_iter().chain(inverted).min_by_key(cost) {
            return Ok(Some(formula));
        }
        let ways = [Self::by_stride, Self::by_linearity, Self::by_radicals, Self::by_product, Self::by_composition];
        for way in &ways[..if sums == 0 { 2 } else { 5 }] {
            if let Some(formula) = attempt(way(self, generating, sums))?.flatten() {
                return Ok(Some(formula));
            }
        }
        Ok(None)
    }

    /// The formula of another function, whose conditions the first one takes on.
    fn part(&mut self, whole: &Generating, function: Expr, sums: usize) -> Result<Option<Formula>> {
        let Some(left) = self.parts_left.checked_sub(1) else { return Ok(None) };
        self.parts_left = left;
        let part = whole.beside(function);
        let found = self.formula(&part, sums)?;
        let is_usable = !part.provided().iter().any(has_power);
        Ok(found.filter(|_| is_usable).inspect(|_| whole.require(part.provided())))
    }

    fn factor(&mut self, whole: &Generating, function: Expr, sums: usize) -> Result<Option<Factor>> {
        let Some(formula) = self.part(whole, function.clone(), sums)? else { return Ok(None) };
        let part = whole.beside(function);
        let start = part.leading_term()?.0;
        let with_cases = formula.with_cases(start, &part, &part.terms(formula.from)?)?;
        // A sum cannot stand on a condition about its own index.
        if formula.divisors.iter().chain(&part.provided()).any(|it| it.has_symbol(INDEX) || it.has_symbol(POWER)) {
            return Ok(None);
        }
        whole.require(part.provided());
        Ok(Some(Factor { formula, start, whole: with_cases }))
    }

    fn by_recurrence(&mut self, generating: &Generating) -> Result<Option<Formula>> {
        if self.known.contains(&generating.function) {
            return Ok(None);
        }
        self.known.push(generating.function.clone());
        let Some(sequence) = generating.sequence()? else { return Ok(None) };
        let found = closed(&sequence, generating)?;
        self.known.retain(|function| found.is_none() || *function != generating.function);
        Ok(found)
    }

    /// For a function that is written in a power of the variable.
    fn by_stride(&mut self, generating: &Generating, sums: usize) -> Result<Option<Formula>> {
        let (x, u) = (generating.symbol(), Expr::symbol("\0_u"));
        let exponent = |part: &Expr| match part.kind() {
            Kind::Power(base, exponent) if *base == x => exponent.as_integer(),
            _ => None,
        };
        let stride =
            common_step(generating.function.subexpressions().filter_map(exponent).map(|it| it.unsigned_abs() as usize))
                as i64;
        if !(2..=MOST_STRIDE).contains(&stride) {
            return Ok(None);
        }
        let outer = generating.function.replace(&mut |part| Some(u.powi(exponent(part)? / stride)));
        let outer =
            Some(outer).filter(|it| !it.has_symbol(&generating.variable)).map(|it| it.substitute(&[("\0_u", x)]));
        let Some(inner) = outer.map(|it| self.part(generating, it, sums)).transpose()?.flatten() else {
            return Ok(None);
        };
        let at = |expr: &Expr| tidied(&expr.substitute(&[(INDEX, Expr::symbol(INDEX) / Expr::from(stride))]));
        let spread = |class| [at(class)].into_iter().chain(std::iter::repeat_n(0.into(), stride as usize - 1));
        let (classes, divisors) =
            (inner.classes.iter().flat_map(spread).collect(), inner.divisors.iter().map(at).collect());
        Ok(Some(Formula { classes, from: stride * (inner.from - 1) + 1, divisors }))
    }

    fn by_linearity(&mut self, generating: &Generating, sums: usize) -> Result<Option<Formula>> {
        let (x, mut parts) = (&generating.variable, Vec::new());
        if let Kind::Sum(terms) = generating.function.kind() {
            parts = terms.iter().map(|term| (0, Expr::from(1), term.clone())).collect();
        } else {
            let all = powers(&generating.function).into_iter().map(|(base, exponent)| base.pow(&exponent));
            let is_laurent = |factor: &Expr| {
                let fraction = generating.beside(factor.clone()).fraction().ok().flatten();
                fraction.is_some_and(|[_, below]| below.valuation() == Some(below.degree()))
            };
            let (plain, others): (Vec<_>, Vec<_>) = all.partition(|factor| !factor.has_symbol(x) || is_laurent(factor));
            let multiple = generating.beside(Expr::product(plain.clone()));
            if let (false, false, Some([above, below])) = (plain.is_empty(), others.is_empty(), multiple.fraction()?) {
                multiple.terms(1)?;
                generating.require(multiple.provided());
                let above = above.scale(&below.leading().inverse()?);
                let terms = (-(below.degree() as i64)..).zip(above.coefficients()).filter(|it| !it.1.is_plainly_zero());
                parts = terms.map(|(shift, it)| (shift, it.to_expr(), Expr::product(others.clone()))).collect();
            }
        }
        let mut total: Option<Formula> = None;
        for (shift, multiple, function) in Some(parts).filter(|it| it.len() <= MOST_SHIFTS).unwrap_or_default() {
            let Some(formula) = self.part(generating, function, sums)? else { return Ok(None) };
            let formula = formula.moved(shift, &Expr::symbol(LAGRANGE_POWER)).times(&multiple);
            total = total.into_iter().chain([formula]).reduce(Formula::plus);
        }
        Ok(total)
    }

    /// By Lagrange's theorem in each of its forms, of which the shortest is kept.
    fn by_inversion(&mut self, generating: &Generating, sums: usize) -> Result<Option<Formula>> {
        let Some(inversion) = Inversion::of(generating)?.filter(|_| !has_power(&generating.function)) else {
            return Ok(None);
        };
        let (u, n, name) = (generating.symbol(), Expr::symbol(INDEX), &generating.variable);
        let kernel = inversion.kernel(&u, &Expr::symbol(LAGRANGE_POWER));
        let slope = tidied(&inversion.outer.derivative(name)?);
        let stretch = &u * inversion.inverse.derivative(name)? / &inversion.inverse * &inversion.outer;
        let stretch = generating.reader().read(&stretch)?.to_expr();
        let forms =
            [(&slope * &kernel, 1, n.clone()), (&u * slope * &kernel, 0, n.clone()), (stretch * kernel, 0, 1.into())];
        let mut found = Vec::new();
        for (function, shift, divisor) in forms {
            let Some(formula) = self.part(generating, function, sums)? else { continue };
            let mut formula = formula.moved(shift, &n).times(&(inversion.slope.pow(&-&n) / divisor));
            formula.from = formula.from.max(1);
            // A divisor in the index alone only moves the start, unless it is always zero.
            let (own, others): (Vec<_>, Vec<_>) =
                formula.divisors.iter().map(tidied).partition(|it| it.symbols().iter().all(|name| *name == INDEX));
            let in_index =
                |divisor: &Expr| generating.reader().read(divisor).ok()?.coefficients_in(&unknown(&INDEX[2..]));
            let own: Option<Vec<_>> =
                own.iter().map(|it| Some(Polynomial::from(in_index(it)?)).filter(|it| !it.is_zero())).collect();
            let Some(own) = own.filter(|_| shift == 1 || others.iter().all(|it| !it.has_symbol(INDEX))) else {
                continue;
            };
            for divisor in own {
                formula.from = divisor.root_bound()?.map_or(formula.from, |root| formula.from.max(root + 1));
            }
            found.push(Formula { divisors: others, ..formula });
        }
        Ok(found.into_iter().min_by_key(Formula::length))
    }

    fn by_radicals(&mut self, generating: &Generating, sums: usize) -> Result<Option<Formula>> {
        let explicit = in_radicals(generating)?;
        if explicit == generating.function { Ok(None) } else { self.part(generating, explicit, sums) }
    }

    /// Cauchy's product of one factor and the rest.
    fn by_product(&mut self, generating: &Generating, sums: usize) -> Result<Option<Formula>> {
        let apart = |(base, exponent): (Expr, Expr)| match base.arguments_of(Primitive::Exp) {
            Some([inner]) if exponent.as_integer().is_some() => {
                inner.summands().map(|it| (it * &exponent).apply("exp")).collect()
            }
            _ if exponent.as_integer() == Some(2) => vec![base.clone(), base],
            _ => vec![base.pow(&exponent)],
        };
        let factors = powers(&generating.function).into_iter().flat_map(apart).collect_vec();
        let mut found = Vec::new();
        for place in (0..factors.len()).filter(|place| factors[*place].has_symbol(&generating.variable)) {
            let rest = Expr::product([&factors[..place], &factors[place + 1..]].concat());
            if !rest.has_symbol(&generating.variable) {
                continue;
            }
            let Some(first) = attempt(self.factor(generating, factors[place].clone(), 0))?.flatten() else { continue };
            let Some(second) = attempt(self.factor(generating, rest, sums - 1))?.flatten() else { continue };
            let n = Expr::symbol(INDEX);
            let sum = first.sum(&self.names[sums - 1], &(&n - Expr::from(second.start)), 1, |k| second.at(&(&n - k)));
            let divisors = [first.formula.divisors, second.formula.divisors].concat();
            found.push(Formula { classes: vec![tidied(&sum)], from: first.start + second.start, divisors });
        }
        Ok(found.into_iter().min_by_key(Formula::length))
    }

    /// For g(c + h), where h = s*x^v*p(x) and p(0) = 1: the sum of g_k s^k [x^(n - v*k)] p^k.
    fn by_composition(&mut self, generating: &Generating, sums: usize) -> Result<Option<Formula>> {
        let (x, name, function) = (generating.symbol(), &generating.variable, &generating.function);
        let is_compound = |part: &&Expr| part.has_symbol(name) && **part != x && *part != function;
        let is_opaque = function.has_symbol(POWER)
            || function.subexpressions().any(|part| Implicit::of(part, generating).is_some());
        for inner in function.subexpressions().filter(is_compound).filter(|_| !is_opaque).collect_vec() {
            let outer = function.replace(&mut |part| (part == inner).then(|| Expr::symbol(POWER)));
            let part = generating.beside(inner.clone());
            let Some(first) = (!outer.has_symbol(name)).then(|| attempt(part.terms(1))).transpose()?.flatten() else {
                continue;
            };
            let centre = first.at(0).to_expr();
            let moving = generating.beside(inner - &centre);
            let Some((valuation @ 1.., slope)) = attempt(moving.leading_term())? else { continue };
            let (outer, slope) = (outer.substitute(&[(POWER, centre + &x)]), slope.to_expr());
            let Some(outer) = attempt(self.factor(generating, outer, 0))?.flatten() else { continue };
            let power = power_of_unit(&(&moving.function / (&slope * x.powi(valuation))), &x, &Expr::symbol(POWER));
            let Some(power) = attempt(self.factor(generating, power, sums - 1))?.flatten() else { continue };
            generating.require([part.provided(), moving.provided()].concat());
            let n = Expr::symbol(INDEX);
            let term =
                |k: &Expr| slope.pow(k) * power.at(&(&n - Expr::from(valuation) * k)).substitute(&[(POWER, k.clone())]);
            let sum = outer.sum(&self.names[sums - 1], &n, valuation, term);
            let divisors = [outer.formula.divisors, power.formula.divisors].concat();
            return Ok(Some(Formula { classes: vec![tidied(&sum)], from: outer.start * valuation, divisors }));
        }
        Ok(None)
    }
}
