//! The Fuss-Catalan generating function, and Gruzdov's names for it.

use super::Entry;

pub(super) static ENTRIES: &[Entry] = &[];
