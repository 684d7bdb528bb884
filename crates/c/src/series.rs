//! The terms of a series, and its values.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use branchwise::num_complex::Complex64;
use branchwise::{Answer, Expr, Format, Series, Term};

use crate::boundary::{Fallible, cleared, given, guarded, owned, text};
use crate::error::{Error, Status};
use crate::result::{Outcome, entered};

fn series(result: &Outcome) -> Fallible<Series> {
    let refusal =
        || Error::new(Status::BwInvalid, "this result is not a series in one variable with rational exponents");
    result.answer.written_series()?.ok_or_else(refusal)
}

fn terms(result: &Outcome) -> Fallible<&[Term]> {
    if let Some(terms) = result.terms.get() {
        return Ok(terms);
    }
    let terms = series(result)?.terms().collect();
    Ok(result.terms.get_or_init(|| terms))
}

/// Writes each expression that has a place, or none of them.
fn write<const N: usize>(format: Format, parts: [(Option<&mut *mut c_char>, Expr); N]) -> Fallible<()> {
    let wanted = parts.into_iter().filter_map(|(place, expr)| Some((place?, expr)));
    let texts = wanted.map(|(place, expr)| Ok((place, Answer::from(expr).render(format)?)));
    texts.collect::<Fallible<Vec<_>>>()?.into_iter().for_each(|(place, text)| *place = owned(&text));
    Ok(())
}

/// A series in one variable is the sum of coefficient*base^exponent over its terms, which are all that have an exponent
/// below its order. This writes its variable, point, base and order in a format. Any of the four may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bw_series_describe(
    result: Option<&Outcome>,
    format: *const c_char,
    variable: Option<&mut MaybeUninit<*mut c_char>>,
    point: Option<&mut MaybeUninit<*mut c_char>>,
    base: Option<&mut MaybeUninit<*mut c_char>>,
    order: Option<&mut MaybeUninit<*mut c_char>>,
    error: Option<&mut MaybeUninit<*mut Error>>,
) -> Status {
    guarded(error, || {
        let [variable, point, base, order] = [variable, point, base, order].map(cleared);
        // SAFETY: the header's contract on text.
        let format = unsafe { text(format, "format") }?.parse()?;
        let it = series(entered(result)?)?;
        write(format, [(variable, it.variable()), (point, it.point()), (base, it.base()), (order, it.order().into())])
    })
}

/// How many terms of a series are not zero.
#[unsafe(no_mangle)]
pub extern "C" fn bw_series_term_count(
    result: Option<&Outcome>,
    count: Option<&mut MaybeUninit<usize>>,
    error: Option<&mut MaybeUninit<*mut Error>>,
) -> Status {
    guarded(error, || {
        let place = given(count, "count")?.write(0);
        *place = terms(entered(result)?)?.len();
        Ok(())
    })
}

/// Writes one term in a format, counting from 0. The exponent is rational. The coefficient holds the term's corrections, and
/// any factor such as exp(1/z). Either may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bw_series_term(
    result: Option<&Outcome>,
    index: usize,
    format: *const c_char,
    exponent: Option<&mut MaybeUninit<*mut c_char>>,
    coefficient: Option<&mut MaybeUninit<*mut c_char>>,
    error: Option<&mut MaybeUninit<*mut Error>>,
) -> Status {
    guarded(error, || {
        let [exponent, coefficient] = [exponent, coefficient].map(cleared);
        // SAFETY: the header's contract on text.
        let format = unsafe { text(format, "format") }?.parse()?;
        let missing = || Error::new(Status::BwOutOfRange, format!("the series has no term {index}"));
        let term = terms(entered(result)?)?.get(index).ok_or_else(missing)?;
        write(format, [(exponent, term.exponent.clone().into()), (coefficient, &term.factor * &term.coefficient)])
    })
}

/// The values at `count` points of the terms of a series, of an asymptotic expansion, or of an expression in one symbol or
/// none. Each array has 2*count doubles, laid out as `double complex` is; they may be the same array. A value has a relative
/// error below 1e-12, or is NaN where there is none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bw_result_evaluate(
    result: Option<&Outcome>,
    count: usize,
    points: *const f64,
    values: *mut f64,
    error: Option<&mut MaybeUninit<*mut Error>>,
) -> Status {
    guarded(error, || {
        let (result, points, values) = (entered(result)?, points.cast::<Complex64>(), values.cast::<Complex64>());
        if count == 0 {
            return Ok(());
        }
        given((!points.is_null()).then_some(()), "points")?;
        given((!values.is_null()).then_some(()), "values")?;
        if count > isize::MAX as usize / size_of::<Complex64>() {
            return Err(Error::new(Status::BwInvalid, "no array has so many points"));
        }
        // SAFETY: it is not null and holds `count` pairs of doubles, which is how `Complex64` is laid out.
        let column = unsafe { std::slice::from_raw_parts(points, count) }.to_vec();
        let (found, _) = result.answer.tabulate(vec![column])?;
        // SAFETY: there is a value for each point, and room for them. The points are no longer borrowed.
        unsafe { values.copy_from_nonoverlapping(found.as_ptr(), found.len()) };
        Ok(())
    })
}
