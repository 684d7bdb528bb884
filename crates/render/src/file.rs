//! Writes a file all at once or not at all.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

use branchwise_kernel::{Error, Result};

/// Replaces the file by renaming a finished copy over it, so that a failure leaves the old one whole.
pub fn write_atomically(path: &Path, content: &[u8]) -> Result<()> {
    replace(path, content).map_err(|cause| {
        let error = Error::invalid(format!("cannot write {}: {cause}", path.display()));
        if path.is_file() { error.with_help("the file that was there is unchanged") } else { error }
    })
}

fn replace(path: &Path, content: &[u8]) -> io::Result<()> {
    static WRITES: AtomicUsize = AtomicUsize::new(0);
    // A link stays a link, and what it points to is replaced.
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let old = fs::metadata(&path).ok();
    match &old {
        Some(old) if !old.is_file() => return Err(io::Error::other("it is not a regular file")),
        Some(old) if old.permissions().readonly() => return Err(io::Error::other("it is read-only")),
        _ => {}
    }
    let serial = WRITES.fetch_add(1, Ordering::Relaxed);
    let copy = path.with_file_name(format!(".branchwise-{}-{serial}.tmp", std::process::id()));
    let mut file = File::create_new(&copy)?;
    let written = old.map_or(Ok(()), |old| file.set_permissions(old.permissions()));
    let written = written.and_then(|()| file.write_all(content)).and_then(|()| file.sync_all());
    written.and_then(|()| fs::rename(&copy, &path)).inspect_err(|_| drop(fs::remove_file(&copy)))
}
