//! Equations among constants: roots of one, and systems that elimination solves.

use branchwise_kernel::{Algebraic, Error, Poly, Rational, Result, attempt, budget};
use branchwise_scalar::{Domain, Exponent, Scalar, Symbol, Traits};
use itertools::Itertools;

pub(crate) struct Roots {
    /// Each with its multiplicity, if the function is a polynomial.
    pub found: Vec<(Scalar, Option<usize>)>,
    pub is_complete: bool,
}

fn at(function: &Scalar, unknown: &Symbol, value: &Scalar) -> Result<Scalar> {
    function.substitute(&|symbol| (symbol == unknown).then(|| value.clone()))
}

fn vanishes_at(function: &Scalar, unknown: &Symbol, value: &Scalar) -> Result<bool> {
    Ok(attempt(at(function, unknown, value).and_then(|value| value.is_zero()))? == Some(true))
}

/// The roots of an irreducible polynomial, if they can be written.
fn of_factor(coefficients: &[Scalar]) -> Result<Option<Vec<Scalar>>> {
    let step = coefficients
        .iter()
        .positions(|it| !it.is_plainly_zero())
        .fold(0, |step, degree| Exponent::whole(step).gcd((degree as i64).into()).numerator());
    let rationals: Option<Vec<Rational>> = coefficients.iter().map(|it| it.as_rational().cloned()).collect();
    Ok(match &coefficients.iter().step_by(step.max(1) as usize).collect_vec()[..] {
        [_, _] | [_, _, _] if step > 1 && coefficients.len() > 3 || step > 2 => {
            let Some(powers) = of_factor(&coefficients.iter().step_by(step as usize).cloned().collect_vec())? else {
                return Ok(None);
            };
            let principal: Vec<_> =
                powers.iter().map(|power| power.tidy()?.pow(Exponent::new(1, step))).try_collect()?;
            Some(
                itertools::iproduct!(&principal, 0..step)
                    .map(|(root, k)| root * Scalar::unity(Exponent::new(2 * k, step)))
                    .collect(),
            )
        }
        _ => match coefficients {
            [c, b] => Some(vec![(-c).div(b)?]),
            [c, b, a] => {
                let middle = (-b).div(a)?.half();
                let spread = square_root(&(&middle * &middle - c.div(a)?).tidy()?)?;
                Some(vec![&middle + &spread, middle - spread])
            }
            _ => rationals
                .map(|it| Algebraic::roots(&Poly::from_coefficients(&it)).iter().map(Scalar::algebraic).collect()),
        },
    })
}

/// One of the two square roots, with as little under the root as can be.
fn square_root(square: &Scalar) -> Result<Scalar> {
    let (mut inside, mut outside) = (square.clone(), Scalar::from(1));
    for factor in square.vanishing_factors() {
        while let Some(rest) = Some(inside.div(&(&factor * &factor))?)
            .filter(|rest| rest.term_count() <= inside.term_count() && rest.written_length() < inside.written_length())
        {
            (inside, outside) = (rest, outside * &factor);
        }
    }
    let is_negative = inside.looks_negative();
    Ok(outside * if is_negative { (-inside).pow(Exponent::HALF)? * Scalar::i() } else { inside.pow(Exponent::HALF)? })
}

/// The zeros of a function of an unknown, which is a parameter of any value.
pub(crate) fn roots(function: &Scalar, unknown: &Symbol) -> Result<Roots> {
    let (symbol, mut found, mut is_complete) = (Scalar::from(unknown.clone()), Vec::new(), true);
    for factor in function.vanishing_factors().into_iter().filter(|factor| factor.symbols().contains(unknown)) {
        budget::poll()?;
        if let Some(coefficients) = factor.coefficients_in(&symbol) {
            let own = of_factor(&coefficients)?;
            is_complete &= own.is_some();
            found.extend(own.into_iter().flatten());
        } else if let Some(own) = under_radicals(&factor, unknown)? {
            is_complete &= own.is_complete;
            found.extend(own.found.into_iter().map(|root| root.0));
        } else {
            is_complete = false;
            found.extend(plain_roots(&factor, unknown)?);
        }
    }
    let (is_polynomial, mut counted) = (function.coefficients_in(&symbol).is_some(), Vec::<(Scalar, _)>::new());
    for root in found {
        let root = root.tidy()?;
        let (mut multiplicity, mut derived) = (1, function.derivative(unknown)?);
        while is_polynomial && !derived.is_plainly_zero() && at(&derived, unknown, &root)?.is_zero()? {
            (multiplicity, derived) = (multiplicity + 1, derived.derivative(unknown)?);
        }
        let is_new =
            !counted.iter().map(|known| known.0.equals(&root)).process_results(|mut same| same.any(|it| it))?;
        if is_new && (is_polynomial || vanishes_at(function, unknown, &root)?) {
            counted.push((root, is_polynomial.then_some(multiplicity)));
        }
    }
    // Real roots come first, and the greatest of them.
    let key = |root: &Scalar| {
        let (re, im) =
            if root.is_constant() { root.ball(64).to_f64() } else { (f64::from(!root.looks_negative()), 0.0) };
        (im.abs() > 1e-12, -(re * 1e9) as i64, -(im * 1e9) as i64)
    };
    counted.sort_by_cached_key(|root| key(&root.0));
    Ok(Roots { found: counted, is_complete })
}

/// The zeros of a polynomial in a root of the unknown, and perhaps other values.
fn under_radicals(function: &Scalar, unknown: &Symbol) -> Result<Option<Roots>> {
    let radical = Scalar::from(Symbol::parameter("\0_radical", Domain::above(0)));
    for degree in [2, 3, 4, 5, 6, 12] {
        let Some(coefficients) = at(function, unknown, &radical.powi(degree)?)?.coefficients_in(&radical) else {
            continue;
        };
        let polynomial = coefficients
            .into_iter()
            .rev()
            .fold(Scalar::default(), |sum, term| sum * Scalar::from(unknown.clone()) + term);
        let Roots { found, is_complete } = roots(&polynomial, unknown)?;
        let found = found.into_iter().map(|root| Ok::<_, Error>((root.0.powi(degree)?, None))).try_collect()?;
        return Ok(Some(Roots { found, is_complete }));
    }
    Ok(None)
}

/// Values that may be zeros of a transcendental function: 0 and 1, and those of an exponential or a logarithm.
fn plain_roots(function: &Scalar, unknown: &Symbol) -> Result<Vec<Scalar>> {
    let (symbol, mut found) = (Scalar::from(unknown.clone()), vec![Scalar::default(), Scalar::from(1)]);
    let real = Scalar::from(Symbol::parameter("\0_real", Domain::real()));
    let positive = Scalar::from(Symbol::parameter("\0_positive", Domain::above(0)));
    for (other, value, is_log) in [(&positive, positive.log()?, true), (&real, real.exp()?, false)] {
        let Some(coefficients) = attempt(at(function, unknown, &value))?.and_then(|it| it.coefficients_in(other))
        else {
            continue;
        };
        let polynomial = coefficients.into_iter().rev().fold(Scalar::default(), |sum, term| sum * &symbol + term);
        for (root, _) in roots(&polynomial, unknown)?.found {
            found.extend(attempt(if is_log { root.log() } else { root.exp() })?);
        }
    }
    Ok(found)
}

/// Values of some unknowns, in which the others may stand.
#[derive(Clone, Default)]
pub(crate) struct Values {
    pub found: Vec<(Symbol, Scalar)>,
    /// The functions of parameters that were divided by.
    pub divisors: Vec<Scalar>,
}

impl Values {
    pub fn put_in(&self, scalar: &Scalar) -> Result<Scalar> {
        scalar.substitute(&|symbol| self.found.iter().find(|known| known.0 == *symbol).map(|known| known.1.clone()))
    }

    fn with(&self, unknown: &Symbol, value: Scalar) -> Result<Self> {
        let earlier = self.found.iter().map(|known| Ok::<_, Error>((known.0.clone(), at(&known.1, unknown, &value)?)));
        let found = earlier.chain([Ok((unknown.clone(), value.clone()))]).try_collect()?;
        Ok(Self { found, divisors: self.divisors.clone() })
    }
}

/// Each way to make the equations zero, for all values of the other symbols. Earlier unknowns are solved for first.
pub(crate) fn solve_for(equations: &[Scalar], unknowns: &[Symbol], known: Values) -> Result<Vec<Values>> {
    budget::poll()?;
    let mut open = Vec::new();
    for equation in equations {
        let equation = known.put_in(equation)?.cleared();
        let own = unknowns.iter().filter(|unknown| equation.symbols().contains(unknown)).collect_vec();
        match equation.is_zero()? {
            true => {}
            false if own.is_empty() => return Ok(Vec::new()),
            false => open.push((equation, own)),
        }
    }
    let rest = open.iter().map(|equation| equation.0.clone()).collect_vec();
    for (unknown, (equation, _)) in itertools::iproduct!(unknowns, &open) {
        if let Some([c, b]) = equation.coefficients_in(&unknown.clone().into()).as_deref()
            && unknowns.iter().all(|other| !b.symbols().contains(other))
            && !b.is_zero()?
        {
            let mut next = known.with(unknown, (-c).div(b)?.tidy()?)?;
            next.divisors.extend(b.has(Traits::PARAMETER).then(|| b.clone()));
            return solve_for(&rest, unknowns, next);
        }
    }
    let Some((first, _)) = open.first() else { return Ok(vec![known]) };
    let refusal = || Error::unsupported(format!("the constants cannot be found from {} = 0", first.to_expr().brief()));
    let (equation, own) = open.iter().find(|equation| equation.1.len() == 1).ok_or_else(refusal)?;
    let Roots { found, is_complete: true } = roots(equation, own[0])? else { return Err(refusal()) };
    let ways = found.into_iter().map(|root| solve_for(&rest, unknowns, known.with(own[0], root.0)?));
    ways.flatten_ok().collect()
}

/// Brings the rows to reduced echelon form in their first `width` columns. Gives the columns of the pivots, and the pivots.
pub(super) fn reduce(rows: &mut [Vec<Scalar>], width: usize) -> Result<(Vec<usize>, Vec<Scalar>)> {
    let (mut columns, mut pivots) = (Vec::new(), Vec::new());
    for column in 0..width {
        budget::poll()?;
        let (top, mut usable) = (columns.len(), Vec::new());
        for (place, row) in rows.iter().enumerate().skip(top) {
            usable.extend((!row[column].is_zero()?).then_some(place));
        }
        let cost = |place: &usize| (!rows[*place][column].is_constant(), rows[*place][column].term_count());
        let Some(place) = usable.into_iter().min_by_key(cost) else { continue };
        rows.swap(top, place);
        let (pivot, scale) = (rows[top][column].clone(), rows[top][column].inverse()?);
        let unit = rows[top].iter().map(|entry| entry * &scale).collect_vec();
        for row in rows.iter_mut().filter(|row| !row[column].is_plainly_zero()) {
            *row = row.iter().zip(&unit).map(|(ours, theirs)| ours - &row[column] * theirs).collect();
        }
        rows[top] = unit;
        columns.push(column);
        pivots.push(pivot);
    }
    Ok((columns, pivots))
}
