//! What goes to standard error: errors, notes and progress; and what the terminal can do.

use std::io::{self, IsTerminal, Write};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use branchwise::Settings;

use crate::runner::Place;

fn is_capable(stream: &impl IsTerminal) -> bool {
    stream.is_terminal() && std::env::var_os("TERM").is_none_or(|kind| kind != "dumb")
}

pub fn has_colour(stream: &impl IsTerminal) -> bool {
    is_capable(stream) && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

/// The columns of standard output, if it is a terminal.
pub fn width() -> Option<usize> {
    let columns = || terminal_size::terminal_size_of(io::stdout()).map_or(80, |size| usize::from(size.0.0));
    io::stdout().is_terminal().then(|| columns().max(20))
}

/// Nothing more can be said if standard error is closed.
pub fn say(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

pub fn note(text: &str) {
    say(&if has_colour(&io::stderr()) { format!("\x1b[2mnote: {text}\x1b[0m\n") } else { format!("note: {text}\n") });
}

pub struct Diagnostic<'a> {
    pub message: &'a str,
    pub help: Option<&'a str>,
    pub place: Option<&'a Place<'a>>,
}

impl Diagnostic<'_> {
    pub fn show(&self) {
        let mut group = Group::with_title(Level::ERROR.primary_title(self.message));
        if let Some(Place { source, origin, span }) = self.place {
            // Only the first line of the span is shown, and of a vast line only a part.
            const REACH: usize = 400;
            let boundary = |offset: usize| (0..=offset).rev().find(|at| source.is_char_boundary(*at)).unwrap_or(0);
            let line_start = source[..span.start].rfind('\n').map_or(0, |at| at + 1);
            let line_end = source[span.start..].find('\n').map_or(source.len(), |at| span.start + at);
            let start = boundary(line_start.max(span.start.saturating_sub(REACH)));
            let end = boundary(line_end.min(span.start + REACH));
            let snippet = Snippet::source(&source[start..end])
                .line_start(1 + source[..start].matches('\n').count())
                .path(*origin)
                .annotation(AnnotationKind::Primary.span(span.start - start..span.end.min(end) - start));
            group = group.element(snippet);
        }
        let group = group.elements(self.help.map(|help| Level::HELP.message(help)));
        let renderer = if has_colour(&io::stderr()) { Renderer::styled() } else { Renderer::plain() };
        say(&(renderer.term_width(width().unwrap_or(140).max(60)).render(&[group]) + "\n"));
    }
}

/// A bar on the last line of the terminal, for work that has gone on for a while.
pub struct Progress {
    /// When the present statement first told of progress.
    since: Arc<Mutex<Option<Instant>>>,
}

const PATIENCE: Duration = Duration::from_millis(300);

impl Progress {
    pub fn attach(settings: &mut Settings) -> Self {
        let since = Arc::new(Mutex::new(None));
        if is_capable(&io::stderr()) {
            let since = since.clone();
            settings.on_progress(move |task, done, total| {
                const CELLS: usize = 24;
                let mut since = since.lock().unwrap_or_else(PoisonError::into_inner);
                if since.get_or_insert_with(Instant::now).elapsed() >= PATIENCE {
                    let full = (CELLS * done / total.max(1)).min(CELLS);
                    let line = format!("{}{} {done}/{total} {task}", "█".repeat(full), "░".repeat(CELLS - full));
                    say(&format!("\r{}\x1b[K", line.chars().take(width().unwrap_or(80) - 1).collect::<String>()));
                }
            });
        }
        Self { since }
    }

    pub fn clear(&self) {
        let since = self.since.lock().unwrap_or_else(PoisonError::into_inner).take();
        if since.is_some_and(|since| since.elapsed() >= PATIENCE) {
            say("\r\x1b[K");
        }
    }
}
