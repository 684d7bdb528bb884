//! The command line: statements from an argument, a file, standard input or a prompt.

mod decode;
mod editor;
mod flags;
mod logging;
mod repl;
mod runner;
mod terminal;
mod wrap;

use std::io::{self, IsTerminal};
use std::process::ExitCode;

use flags::Source;
use runner::{Runner, Status};

fn main() -> ExitCode {
    // Past a limit on file size, a write should fail and say so, not end the process.
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Default::default());

    logging::start();
    let flags = flags::read();
    let mut runner = Runner::new(flags.settings, flags.format, flags.keep_going);
    let status = match flags.source {
        Source::Argument(statements) => runner.run(&statements, None),
        Source::File(path) => runner.load(&path),
        Source::Input if io::stdin().is_terminal() => repl::run(&mut runner),
        Source::Input => runner.read(io::stdin(), "standard input"),
    };
    let code = match status {
        Status::Fine => 0,
        Status::Failed => 1,
        Status::Misused => 2,
    };
    // Exiting at once spares the freeing of large results, and the wait for any thread that is inside FLINT.
    std::process::exit(code)
}
