//! The steps of a computation on standard error, if `BRANCHWISE_LOG` names a level.

use log::{LevelFilter, Log, Metadata, Record};

use crate::terminal::say;

struct StandardError;

impl Log for StandardError {
    /// The line editor has records too, of every key.
    fn enabled(&self, metadata: &Metadata) -> bool {
        metadata.target().starts_with("branchwise")
    }

    fn log(&self, record: &Record) {
        if self.enabled(record.metadata()) {
            let place = record.target().trim_start_matches("branchwise_");
            say(&format!("[{} {place}] {}\n", record.level().as_str().to_lowercase(), record.args()));
        }
    }

    fn flush(&self) {}
}

pub fn start() {
    let Some(name) = std::env::var_os("BRANCHWISE_LOG").filter(|name| !name.is_empty()) else { return };
    match name.to_string_lossy().parse::<LevelFilter>() {
        Ok(level) if log::set_logger(&StandardError).is_ok() => log::set_max_level(level),
        _ => say("note: BRANCHWISE_LOG is left aside; choose from off, error, warn, info, debug, trace\n"),
    }
}
