//! Everyday algebra: substitution, other forms of an expression, and determinants.

use branchwise_expr::{Expr, Kind, PolynomialRing};
use branchwise_kernel::{Integer, MPoly, Rational, Result, attempt};
use branchwise_render::Value;
use branchwise_scalar::Reader;
use itertools::Itertools;

use super::coefficientwise::changed;
use crate::call::{Call, Statement};
use crate::evaluate::Outcome;

pub(super) const STATEMENTS: &[Statement] = &[
    Statement {
        signature: "subs(e, values...)",
        options: &[],
        summary: "Puts values in place of symbols, all at once. For the variable of a series, it composes.",
        examples: &[
            "subs(x^2 + y, x=y, y=2)",
            "subs(series(1/(a + z), z, 0, 2), a, 0)",
            "subs(series(exp(x), x, 0, 3), x=t^2)",
        ],
        run: super::substitution::subs,
    },
    Statement {
        signature: "expand(e)",
        options: &[],
        summary: "An expression, or each coefficient of a series, multiplied out.",
        examples: &["expand((1 + x)^3)"],
        run: |call| reform(call, expanded),
    },
    Statement {
        signature: "factor(e)",
        options: &[],
        summary: "An expression, or each coefficient of a series, in factors over the rationals.",
        examples: &["factor(x^4 - 1)", "factor(series((1 + x)^a, x, 0, 4))"],
        run: factor,
    },
    Statement {
        signature: "simplify(e)",
        options: &[],
        summary: "An expression, or each coefficient of a series, in the shortest form that is found.",
        examples: &["simplify(sin(x)^2 + cos(x)^2)"],
        run: |call| reform(call, simplified),
    },
    Statement {
        signature: "det(rows)",
        options: &[],
        summary: "The determinant of a list of rows.",
        examples: &["det([[a, b], [c, d]])"],
        run: determinant,
    },
];

fn reform(call: &mut Call, form: fn(&Expr, &[Expr]) -> Result<Expr>) -> Outcome<Value> {
    let value = call.value("e")?;
    if let Value::Boolean(_) = value {
        return Ok(value);
    }
    changed(&value, &|expr| form(expr, &call.context.facts)).map_err(|error| call.blame("e", error))
}

/// The expression in FLINT's form, if it is a polynomial in symbols over Q.
fn as_polynomial(expr: &Expr) -> Result<Option<(PolynomialRing, MPoly)>> {
    let ring = PolynomialRing::containing(&[expr], &[])?;
    let is_plain =
        ring.generators().iter().all(|generator| generator.as_symbol().is_some()) && !ring.generators().is_empty();
    is_plain.then(|| Ok((ring.clone(), ring.read(expr)?))).transpose()
}

fn expanded(expr: &Expr, facts: &[Expr]) -> Result<Expr> {
    match as_polynomial(expr)? {
        Some((ring, polynomial)) => Ok(ring.write(&polynomial)),
        None => Ok(Reader::new(facts, false).read(expr)?.expanded()),
    }
}

fn factored(expr: &Expr, facts: &[Expr]) -> Result<Expr> {
    let Some((ring, polynomial)) = as_polynomial(expr)? else {
        return Reader::new(facts, false).read(expr)?.in_factors();
    };
    let (number, mut factors) = polynomial.factors()?;
    factors.sort_by_cached_key(|factor| {
        (
            factor.0.term_count() > 1,
            factor.0.exponents().map(|powers| powers.iter().sum::<u64>()).max(),
            ring.write(&factor.0).to_string().replace('-', "!"),
        )
    });
    let powers = factors.iter().map(|(factor, count)| ring.write(factor).powi(*count as i64));
    Ok(Expr::over_one_bar(&number, powers.collect(), Vec::new()))
}

fn simplified(expr: &Expr, facts: &[Expr]) -> Result<Expr> {
    let normal = Reader::new(facts, false).read(expr)?.tidy()?;
    let forms = [
        Some(normal.to_expr()),
        attempt(normal.in_factors()).ok().flatten(),
        Some(normal.expanded()),
        Some(expr.clone()),
    ];
    Ok(forms.into_iter().flatten().min_by_key(Expr::text_length).unwrap_or_else(|| expr.clone()))
}

fn factor(call: &mut Call) -> Outcome<Value> {
    let value = call.value("e")?;
    let Some(number) = (if let Value::Expr(expr) = &value { expr.as_number() } else { None }) else {
        return changed(&value, &|expr| factored(expr, &call.context.facts)).map_err(|error| call.blame("e", error));
    };
    let [above, below] = [number.numerator(), number.denominator()].map(Integer::smooth_factors);
    if above.iter().chain(&below).any(|factor| factor.0.bits() > Integer::PROVED_PRIME_BITS) {
        call.context.caveats.push(format!("A factor above 2^{} is not proved prime.", Integer::PROVED_PRIME_BITS));
    }
    let power = |(prime, count): (Integer, u64), sign: i64| match sign * count as i64 {
        1 => Rational::from(prime).into(),
        count => Expr::new(Kind::Power(Rational::from(prime).into(), count.into())),
    };
    let mut factors =
        above.into_iter().map(|it| power(it, 1)).chain(below.into_iter().map(|it| power(it, -1))).collect_vec();
    if number.sign().is_lt() {
        factors.insert(0, (-1).into());
    }
    Ok(if factors.len() < 2 {
        factors.pop().map_or(value, Value::from)
    } else {
        Expr::new(Kind::Product(factors)).into()
    })
}

fn determinant(call: &mut Call) -> Outcome<Value> {
    let matrix = call.expr("rows")?;
    let rows = matrix.items();
    let is_list = |expr: &Expr| matches!(expr.kind(), Kind::List(_));
    if !is_list(&matrix) || !rows.iter().all(|row| is_list(row) && row.items().len() == rows.len()) {
        return Err(call.must_be("rows", "a square matrix, such as [[a, b], [c, d]]"));
    }
    // The determinant is a polynomial in the entries, so relations among the generators do no harm.
    let entries = rows.iter().flat_map(Expr::items).collect_vec();
    let ring = PolynomialRing::containing(&entries, &[])?;
    let rows =
        rows.iter().map(|row| row.items().iter().map(|entry| ring.read(entry)).collect()).collect::<Result<_>>()?;
    Ok(ring.write(&MPoly::determinant(ring.generators().len(), rows)?).into())
}

/// Mathematica and Maple keep binomial(n, k) = binomial(n, n - k) at negative whole numbers, where SymPy has 0.
pub(super) fn symmetric_binomial(call: &mut Call) -> Outcome<Value> {
    let (n, k) = (call.expr("n")?, call.expr("k")?);
    let whole = |expr: &Expr| Reader::default().read(expr).ok()?.as_rational().filter(|it| it.is_integer()).cloned();
    let is_mirrored = whole(&n).zip(whole(&k)).is_some_and(|(n, k)| k <= n && n.sign().is_lt());
    let lower = if is_mirrored { &n - k } else { k };
    Ok(branchwise_functions::call("binomial", vec![n, lower]).map_err(|error| call.blame("n", error))?.into())
}
