//! The flags.

use std::io::Write;
use std::path::PathBuf;
use std::time::Duration;

use branchwise::{Format, Limit, Settings};
use clap::builder::PossibleValuesParser;
use clap::error::ErrorKind;
use clap::{Command, ValueHint, arg, value_parser};
use clap_complete::Shell;

pub enum Source {
    Argument(String),
    File(PathBuf),
    Input,
}

pub struct Flags {
    pub source: Source,
    pub format: Format,
    pub settings: Settings,
    pub keep_going: bool,
}

const EXAMPLES: &str = "Examples:
  branchwise 'series((z^2 + z^3)^(3/2), z, 0, 6)'
  branchwise --format latex 'series(log(1 + x), x)'
  branchwise help                 list the statements and functions
  branchwise                      start the REPL";

/// Whether a word of the command line is a statement that starts with a minus sign, and no flag.
fn is_negative(word: &str) -> bool {
    word.starts_with('-') && !word.starts_with("--") && !["-f", "-h", "-V"].contains(&word)
}

fn command() -> Command {
    let defaults = Settings::default();
    let limits: Vec<_> =
        Limit::ALL.iter().map(|limit| format!("{}={}", limit.name(), defaults.limit(*limit))).collect();
    let formats = PossibleValuesParser::new(Format::ALL.iter().map(|format| format.name()));
    Command::new("branchwise")
        .version(env!("CARGO_PKG_VERSION"))
        .about("Series expansions that are right on every branch")
        .after_help(EXAMPLES)
        .args_override_self(true)
        .args([
            arg!([STATEMENTS] "Statements, separated by `;`. Without them or a file, standard input is read")
                .allow_hyphen_values(std::env::args_os().any(|word| is_negative(&word.to_string_lossy()))),
            arg!(-f --file <SCRIPT> "Run the statements in a file")
                .value_parser(value_parser!(PathBuf))
                .value_hint(ValueHint::FilePath),
            arg!(--format <FORMAT> "The syntax of results")
                .value_parser(formats)
                .ignore_case(true)
                .default_value("text"),
            arg!(--digits <N> "Significant digits of decimal values, all of them correct [default: 20]")
                .value_parser(digits),
            arg!(--timeout <SECONDS> "Give up on a statement after this long").value_parser(seconds),
            arg!(--threads <N> "Threads for each statement [default: one for each core]")
                .value_parser(value_parser!(u16).range(1..=1024)),
            arg!(--limit <LIMIT>)
                .help(format!("Raise or lower a limit [defaults: {}]", limits.join(", ")))
                .value_name("NAME=N")
                .action(clap::ArgAction::Append)
                .value_parser(limit),
            arg!(--"keep-going" "Carry on after a statement fails"),
            arg!(--completions <SHELL> "Print a shell's completion script").value_parser(value_parser!(Shell)),
        ])
}

/// Reads the command line, and exits if it is wrong or asks only for help.
pub fn read() -> Flags {
    let mut matches = command().get_matches();
    if let Some(shell) = matches.remove_one::<Shell>("completions") {
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut command(), "branchwise", &mut script);
        let _ = std::io::stdout().write_all(&script);
        std::process::exit(0);
    }
    let source = match (matches.remove_one::<String>("STATEMENTS"), matches.remove_one("file")) {
        (Some(_), Some(_)) => {
            command().error(ErrorKind::ArgumentConflict, "give statements or --file, not both").exit()
        }
        (Some(statements), None) => Source::Argument(statements),
        (None, path) => path.filter(|path: &PathBuf| path.as_os_str() != "-").map_or(Source::Input, Source::File),
    };
    let mut settings = Settings::default();
    settings.digits = matches.remove_one("digits").unwrap_or(settings.digits);
    settings.timeout = matches.remove_one("timeout");
    settings.threads = matches.remove_one::<u16>("threads").map_or(0, usize::from);
    for (limit, value) in matches.remove_many("limit").into_iter().flatten() {
        settings.set_limit(limit, value);
    }
    let format = matches.get_one::<String>("format").and_then(|name| name.parse().ok()).unwrap_or_default();
    Flags { source, format, settings, keep_going: matches.get_flag("keep-going") }
}

/// A number of digits. One that is too large is left for the digits limit to refuse.
pub fn digits(text: &str) -> Result<u32, String> {
    match text.parse() {
        Err(error) if *std::num::ParseIntError::kind(&error) == std::num::IntErrorKind::PosOverflow => Ok(u32::MAX),
        Ok(0) | Err(_) => Err("digits must be a whole number, 1 or more".into()),
        Ok(count) => Ok(count),
    }
}

pub fn seconds(text: &str) -> Result<Duration, String> {
    let time = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.filter(|time| !time.is_zero()).ok_or("a timeout is a positive number of seconds, such as 2.5".into())
}

pub fn limit(text: &str) -> Result<(Limit, u64), String> {
    let (name, value) = text.split_once('=').ok_or("write a name and a number, as in order=5000000")?;
    let limit = name.trim().parse().map_err(|error: branchwise::Error| error.to_string())?;
    Ok((limit, value.trim().parse().map_err(|_| format!("`{value}` is not a whole number"))?))
}
