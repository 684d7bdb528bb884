//! Tests of the program, as a process.

mod generated;
mod generator;
mod limits;
mod manual;
mod scripts;
mod usage;

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

const PROGRAM: &str = env!("CARGO_BIN_EXE_branchwise");

struct Run {
    status: Option<i32>,
    out: String,
    err: String,
}

fn run(arguments: &[&str], input: &[u8]) -> Run {
    finish(Command::new(PROGRAM).args(arguments), input)
}

/// A command line in which `branchwise` is the program.
fn shell(line: &str, folder: &Path) -> Command {
    let mut command = Command::new("sh");
    let path = format!("{}:{}", Path::new(PROGRAM).parent().unwrap().display(), std::env::var("PATH").unwrap());
    command.args(["-c", line]).env("PATH", path).current_dir(folder);
    command
}

/// The program, with these arguments as a shell reads them, under a cap of 2 GiB where the system has one.
fn capped(arguments: &str, folder: &Path) -> Command {
    shell(&format!("ulimit -v 2097152 2>/dev/null; exec branchwise {arguments}"), folder)
}

fn finish(command: &mut Command, input: &[u8]) -> Run {
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(input).unwrap();
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { status: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
}
