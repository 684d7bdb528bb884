//! The prompt.

use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{Behavior, ColorMode, CompletionType, Config, Editor};

use crate::editor::Assistant;
use crate::runner::{Runner, Status};
use crate::terminal::{self, Diagnostic};

pub fn run(runner: &mut Runner) -> Status {
    converse(runner).unwrap_or_else(|cause| {
        Diagnostic { message: &format!("cannot use the terminal: {cause}"), help: None, place: None }.show();
        Status::Failed
    })
}

fn converse(runner: &mut Runner) -> rustyline::Result<Status> {
    let colour = if terminal::has_colour(&io::stderr()) { ColorMode::Forced } else { ColorMode::Disabled };
    // The prompt stays on the terminal when results are sent elsewhere.
    let behavior = if terminal::width().is_some() { Behavior::Stdio } else { Behavior::PreferTerm };
    let config = Config::builder().max_history_size(10_000)?.completion_type(CompletionType::List);
    let mut editor =
        Editor::<Assistant, FileHistory>::with_config(config.color_mode(colour).behavior(behavior).build())?;
    let mut history = history_file().filter(|path| editor.load_history(path).is_ok());

    // This comes after the editor is made, which would replace an earlier handler with its own.
    let interrupted = Arc::new(AtomicBool::new(false));
    signal_hook::flag::register(signal_hook::consts::SIGINT, interrupted.clone())?;
    let flag = interrupted.clone();
    runner.session.settings.cancel_when(move || flag.load(Ordering::Relaxed));

    let version = env!("CARGO_PKG_VERSION");
    let _ =
        writeln!(io::stderr(), "Branchwise {version}. Try series(log(z^2 + z^3), z), help or :help. Ctrl-D leaves.");
    while !runner.has_quit {
        editor.set_helper(Some(Assistant { names: runner.session.names() }));
        let line = match editor.readline("» ") {
            Ok(line) if matches!(line.trim(), "quit" | "exit" | "quit()" | "exit()") => break,
            Ok(line) => line,
            Err(ReadlineError::Eof) => break,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Io(cause)) if cause.kind() == io::ErrorKind::InvalidData => {
                terminal::note("that was not UTF-8, so the line is dropped");
                continue;
            }
            Err(other) => return Err(other),
        };
        // Each line is appended at once, under a lock, so that REPLs that run together lose none.
        if editor.add_history_entry(line.trim_end())?
            && let Some(Err(cause)) = history.as_ref().map(|path| editor.append_history(path))
        {
            terminal::note(&format!("the history cannot be saved: {cause}"));
            history = None;
        }
        interrupted.store(false, Ordering::Relaxed);
        runner.run(&line, None);
    }
    Ok(Status::Fine)
}

/// The history file, which exists once this returns: two REPLs that each made it would overwrite each other.
fn history_file() -> Option<PathBuf> {
    let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let state = || variable("XDG_STATE_HOME").or_else(|| Some(std::env::home_dir()?.join(".local/state")));
    let path = variable("BRANCHWISE_HISTORY").or_else(|| Some(state()?.join("branchwise/history")))?;
    fs::create_dir_all(path.parent()?).ok()?;
    OpenOptions::new().append(true).create(true).open(&path).ok()?;
    path.is_file().then_some(path)
}
