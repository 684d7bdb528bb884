//! The C interface. `cbindgen.toml` states its contract, which opens the header.
//!
//! A C pointer that may be null is an `Option` of a reference or a box, which has the same layout. So the only raw pointers
//! are those to text and to arrays. The invariant is that all work runs inside `boundary::guarded`.

mod boundary;
mod error;
mod result;
mod series;
mod session;

use std::ffi::{CString, c_char};

/// The version of the library, such as "0.1.0". It is not to be freed.
#[unsafe(no_mangle)]
pub extern "C" fn bw_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// Frees text that the library gave out as `char *`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bw_string_free(text: *mut c_char) {
    if !text.is_null() {
        // SAFETY: by the contract, it came from `boundary::owned` and is freed once.
        drop(unsafe { CString::from_raw(text) });
    }
}
