//! Special functions.

use super::Entry;

pub(super) static ENTRIES: &[Entry] = &[];
