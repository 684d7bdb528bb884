//! Results of any kind: their text, their notes and their items.

use std::ffi::c_char;
use std::mem::MaybeUninit;
use std::sync::OnceLock;

use branchwise::{Answer, Term};

use crate::boundary::{Fallible, boxed, cleared, given, guarded, owned, text};
use crate::error::{Error, Status};
use crate::session::Cancellations;

/// The result of a statement: an expression, a truth value, a series, or a report such as a curve's branches.
pub struct Outcome {
    pub(crate) answer: Answer,
    cancellations: Cancellations,
    /// The terms of a series, once they have been asked for.
    pub(crate) terms: OnceLock<Vec<Term>>,
}

impl Outcome {
    pub(crate) fn new(answer: Answer, cancellations: &Cancellations) -> Self {
        Self { answer, cancellations: cancellations.clone(), terms: OnceLock::new() }
    }
}

pub(crate) fn entered(result: Option<&Outcome>) -> Fallible<&Outcome> {
    given(result, "result").inspect(|result| result.cancellations.start_call())
}

/// The result in a format: "text", "latex", "json", "sympy", "mathematica", "maple" or "maxima".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bw_result_render(
    result: Option<&Outcome>,
    format: *const c_char,
    written: Option<&mut MaybeUninit<*mut c_char>>,
    error: Option<&mut MaybeUninit<*mut Error>>,
) -> Status {
    guarded(error, || {
        let place = given(cleared(written), "written")?;
        // SAFETY: the header's contract on text.
        let format = unsafe { text(format, "format") }?.parse()?;
        *place = owned(&entered(result)?.answer.render(format)?);
        Ok(())
    })
}

/// The remarks on the statement, and the notes on where the result holds, each on a line. Show them with the result.
#[unsafe(no_mangle)]
pub extern "C" fn bw_result_notes(
    result: Option<&Outcome>,
    notes: Option<&mut MaybeUninit<*mut c_char>>,
    error: Option<&mut MaybeUninit<*mut Error>>,
) -> Status {
    guarded(error, || {
        let (place, answer) = (given(cleared(notes), "notes")?, &entered(result)?.answer);
        let provisos = answer.caveats().into_iter().filter(|caveat| !answer.notes().contains(caveat));
        *place = owned(&answer.notes().iter().cloned().chain(provisos).map(|note| note + "\n").collect::<String>());
        Ok(())
    })
}

/// One item of a list or a report, counting from 0. Past the last, the status is BW_OUT_OF_RANGE.
#[unsafe(no_mangle)]
pub extern "C" fn bw_result_item(
    result: Option<&Outcome>,
    index: usize,
    item: Option<&mut MaybeUninit<*mut Outcome>>,
    error: Option<&mut MaybeUninit<*mut Error>>,
) -> Status {
    guarded(error, || {
        let (place, result) = (given(cleared(item), "item")?, entered(result)?);
        let missing = || Error::new(Status::BwOutOfRange, format!("the result has no item {index}"));
        *place = boxed(Outcome::new(result.answer.item(index)?.ok_or_else(missing)?, &result.cancellations));
        Ok(())
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn bw_result_free(result: Option<Box<Outcome>>) {
    guarded(None, || {
        drop(result);
        Ok(())
    });
}
