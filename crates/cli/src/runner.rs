//! Runs scripts: their statements, and the commands that start with `:`.

use std::fs::File;
use std::io::{self, Read, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use branchwise::{Answer, Error, ErrorKind, Format, Limit, Session, Settings};

use crate::decode::decode;
use crate::terminal::{self, Diagnostic, Progress};
use crate::{flags, wrap};

/// How a run went; the later, the worse.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Fine,
    Failed,
    Misused,
}

/// (name, argument, what it does)
pub const COMMANDS: &[(&str, &str, &str)] = &[
    (":format", "NAME", "write results as text, latex, json, sympy, mathematica, maple or maxima"),
    (":digits", "N", "give N significant digits in decimal values"),
    (":timeout", "SECONDS", "give up on a statement after this long; `off` never does"),
    (":limit", "NAME=N", "raise or lower a limit"),
    (":load", "FILE", "run a script"),
    (":save", "FILE", "write the statements that have succeeded, as a script"),
    (":variables", "", "list the variables, definitions and assumptions"),
    (":full", "", "show the last result with nothing left out"),
    (":help", "", "show this list"),
    (":quit", "", "leave, as Ctrl-D does"),
];

pub struct Runner {
    pub session: Session,
    pub has_quit: bool,
    format: Format,
    keep_going: bool,
    progress: Progress,
    last: Option<Answer>,
    /// The script that leads to the present state.
    log: String,
    /// The files that are being run, outermost first.
    loading: Vec<PathBuf>,
}

impl Runner {
    pub fn new(settings: Settings, format: Format, keep_going: bool) -> Self {
        let mut session = Session::new();
        session.settings = settings;
        let progress = Progress::attach(&mut session.settings);
        let digits = session.settings.digits;
        let log = if digits == Settings::default().digits { String::new() } else { format!(":digits {digits}\n") };
        Self { session, has_quit: false, format, keep_going, progress, last: None, log, loading: Vec::new() }
    }

    pub fn load(&mut self, path: &Path) -> Status {
        let real = path.canonicalize().ok();
        if self.loading.iter().any(|outer| outer.canonicalize().ok() == real) {
            return self.refuse(Status::Failed, &format!("{} loads itself", path.display()), None);
        }
        self.loading.push(path.to_owned());
        let status = match File::open(path) {
            Ok(file) => self.read(file, &path.to_string_lossy()),
            Err(cause) => self.refuse(Status::Misused, &format!("cannot read {}: {cause}", path.display()), None),
        };
        self.loading.pop();
        status
    }

    pub fn read(&mut self, script: impl Read, name: &str) -> Status {
        // The script is held in memory, and a device may never end.
        let (mut bytes, most) = (Vec::new(), self.session.settings.limit(Limit::Memory).saturating_mul(1 << 18));
        match script.take(most).read_to_end(&mut bytes) {
            Ok(size) if (size as u64) < most => self.run(&decode(bytes), Some(name)),
            Ok(_) => self.refuse(Status::Failed, &format!("{name} is longer than a quarter of the memory limit"), None),
            Err(cause) => self.refuse(Status::Misused, &format!("cannot read {name}: {cause}"), None),
        }
    }

    /// Runs a script, which errors call by its `origin`.
    pub fn run(&mut self, source: &str, origin: Option<&str>) -> Status {
        let mut worst = Status::Fine;
        for span in Session::split(source) {
            let place = Place { source, origin, span };
            let status = if place.text().starts_with(':') { self.command(&place) } else { self.statement(&place) };
            worst = worst.max(status);
            if self.has_quit || (status != Status::Fine && !self.keep_going) {
                break;
            }
        }
        worst
    }

    fn statement(&mut self, place: &Place) -> Status {
        let outcome = self.session.run_at(place.source, place.span.clone());
        self.progress.clear();
        let shown = outcome.and_then(|answer| {
            self.log.extend([place.text(), "\n"]);
            answer.notes_beside(self.format).iter().for_each(|note| terminal::note(note));
            if answer.is_empty() {
                return Ok(Status::Fine);
            }
            self.last = Some(answer.clone());
            self.show(&answer, true)
        });
        shown.unwrap_or_else(|error| self.report(&error, place))
    }

    fn show(&mut self, answer: &Answer, may_elide: bool) -> Result<Status, Error> {
        let Some(width) = terminal::width().filter(|_| self.format == Format::Text) else {
            return match answer.write(self.format, io::stdout()) {
                Ok(()) => Ok(self.print("")),
                Err(error) => match error.kind() {
                    ErrorKind::Io(kind) => Ok(self.lose_output(&io::Error::new(kind, error))),
                    _ => Err(error),
                },
            };
        };
        let text = answer.render(Format::Text)?;
        let (text, left_out) = if may_elide { wrap::elided(&text, width) } else { (text, 0) };
        let status = self.print(&wrap::wrapped(&text, width));
        if left_out > 0 {
            terminal::note(&format!("{left_out} characters are left out; `:full` or a pipe shows them"));
        }
        Ok(status)
    }

    fn print(&mut self, line: &str) -> Status {
        writeln!(io::stdout(), "{line}").map_or_else(|cause| self.lose_output(&cause), |()| Status::Fine)
    }

    fn lose_output(&mut self, cause: &io::Error) -> Status {
        self.has_quit = true;
        if cause.kind() == io::ErrorKind::BrokenPipe {
            return Status::Fine;
        }
        Diagnostic { message: &format!("cannot write the result: {cause}"), help: None, place: None }.show();
        Status::Failed
    }

    fn report(&mut self, error: &Error, statement: &Place) -> Status {
        let place = Place { span: error.span().unwrap_or(statement.span.clone()), ..*statement };
        Diagnostic { message: &error.to_string(), help: error.help(), place: Some(&place) }.show();
        if self.format == Format::Json {
            self.print(&error.to_json());
        }
        if error.kind() == ErrorKind::Syntax { Status::Misused } else { Status::Failed }
    }

    /// Reports a failure of the front's own.
    fn refuse(&mut self, status: Status, message: &str, place: Option<&Place>) -> Status {
        Diagnostic { message, help: None, place }.show();
        if self.format == Format::Json {
            self.print(&serde_json::json!({"kind": "error", "message": message, "cause": "invalid"}).to_string());
        }
        status
    }

    fn command(&mut self, place: &Place) -> Status {
        let text = place.text().split(" #").next().unwrap_or_default();
        let (name, argument) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
        self.obey(name, argument.trim()).unwrap_or_else(|(status, message)| self.refuse(status, &message, Some(place)))
    }

    fn obey(&mut self, name: &str, argument: &str) -> Result<Status, (Status, String)> {
        let misused = |message: String| (Status::Misused, message);
        let settings = &mut self.session.settings;
        match (name, argument) {
            (":format", "") => return Ok(self.print(self.format.name())),
            (":format", _) => self.format = argument.parse().map_err(|error: Error| misused(error.to_string()))?,
            (":digits", "") => return Ok(self.print(&self.session.settings.digits.to_string())),
            (":digits", _) => {
                let (digits, most) = (flags::digits(argument).map_err(misused)?, settings.limit(Limit::Digits));
                if u64::from(digits) > most {
                    return Err((Status::Failed, format!("the digits limit is {most}; raise it with :limit digits=N")));
                }
                settings.digits = digits;
                self.log += &format!(":digits {digits}\n");
            }
            (":timeout", "off") => settings.timeout = None,
            (":timeout", _) => settings.timeout = Some(flags::seconds(argument).map_err(misused)?),
            (":limit", _) => {
                let (limit, value) = flags::limit(argument).map_err(misused)?;
                settings.set_limit(limit, value);
                self.log += &format!(":limit {argument}\n");
            }
            (":load" | ":save", "") => return Err(misused(format!("write {name} FILE"))),
            (":load", _) => return Ok(self.load(&self.path(argument))),
            (":save", _) => {
                let written = branchwise_render::file::write_atomically(&self.path(argument), self.log.as_bytes());
                written.map_err(|error| (Status::Failed, error.message))?;
            }
            (":variables" | ":vars", _) => {
                let listed =
                    self.session.clone().run("variables()").map_err(|error| (Status::Failed, error.to_string()))?;
                return self.show(&listed, false).map_err(|error| (Status::Failed, error.to_string()));
            }
            (":full", _) => {
                let last = self.last.clone().ok_or((Status::Failed, "there is no result yet".to_owned()))?;
                return self.show(&last, false).map_err(|error| (Status::Failed, error.to_string()));
            }
            (":help" | ":h" | ":?", _) => {
                let row = |(name, argument, meaning): &_| format!("{:18}{meaning}\n", format!("{name} {argument}"));
                let rows: String = COMMANDS.iter().map(row).collect();
                return Ok(self.print(&format!("{rows}\n`help` lists the statements and functions.")));
            }
            (":quit" | ":q" | ":exit", _) => self.has_quit = true,
            _ => {
                let names: Vec<_> = COMMANDS.iter().map(|command| command.0).collect();
                return Err(misused(format!("there is no command {name}; choose from {}", names.join(" "))));
            }
        }
        Ok(Status::Fine)
    }

    /// The file that a command names. In a script, a relative path starts from the script's folder.
    fn path(&self, argument: &str) -> PathBuf {
        let written = argument.trim_matches(['"', '\'']);
        match (written.strip_prefix("~/"), std::env::home_dir()) {
            (Some(rest), Some(home)) => home.join(rest),
            _ => self.loading.last().and_then(|script| script.parent()).unwrap_or(Path::new("")).join(written),
        }
    }
}

/// A part of a script.
pub struct Place<'a> {
    pub source: &'a str,
    pub origin: Option<&'a str>,
    pub span: Range<usize>,
}

impl Place<'_> {
    fn text(&self) -> &str {
        &self.source[self.span.clone()]
    }
}
