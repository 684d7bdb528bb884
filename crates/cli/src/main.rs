//! The command line.

use std::process::ExitCode;
use std::time::Duration;

use branchwise::{ErrorKind, Format, Session};

fn main() -> Result<ExitCode, Box<dyn std::error::Error>> {
    let (mut session, mut format, mut source) = (Session::new(), Format::Text, None);
    let mut arguments = std::env::args().skip(1);
    while let Some(argument) = arguments.next() {
        let mut value = || arguments.next().ok_or("a value is missing");
        match argument.as_str() {
            "--format" => format = if value()? == "json" { Format::Json } else { Format::Text },
            "--digits" => session.settings.digits = value()?.parse()?,
            "--timeout" => session.settings.timeout = Some(Duration::try_from_secs_f64(value()?.parse()?)?),
            "--file" => source = Some(std::fs::read_to_string(value()?)?),
            _ => source = Some(argument),
        }
    }
    let source = source.map_or_else(|| std::io::read_to_string(std::io::stdin()), Ok)?;
    for span in Session::split(&source) {
        match session.run_at(&source, span) {
            Ok(answer) => {
                answer.notes().iter().for_each(|note| eprintln!("note: {note}"));
                if !answer.is_empty() {
                    println!("{}", answer.render(format)?);
                }
            }
            Err(error) => {
                eprintln!("error: {error}");
                error.span().inspect(|span| eprintln!("  at {}", &source[span.clone()]));
                error.help().inspect(|help| eprintln!("  help: {help}"));
                if format == Format::Json {
                    println!("{}", error.to_json());
                }
                return Ok(ExitCode::from(1 + u8::from(error.kind() == ErrorKind::Syntax)));
            }
        }
    }
    Ok(ExitCode::SUCCESS)
}
