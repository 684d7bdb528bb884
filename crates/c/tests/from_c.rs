//! The header, and C programs that link the installed library.

use std::path::Path;
use std::process::Command;

const CRATE: &str = env!("CARGO_MANIFEST_DIR");

#[test]
fn the_header_is_what_cbindgen_makes() {
    let config = cbindgen::Config::from_file(format!("{CRATE}/cbindgen.toml")).unwrap();
    let builder = cbindgen::Builder::new().with_config(config).with_src(format!("{CRATE}/src/lib.rs"));
    let (mut made, path) = (Vec::new(), format!("{CRATE}/include/branchwise.h"));
    builder.generate().unwrap().write(&mut made);
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(&path, &made).unwrap();
    }
    assert!(std::fs::read(path).unwrap() == made, "branchwise.h is out of date: test with UPDATE_DOCS=1");
}

/// Installs the library, builds the program as the manual says, runs it after `runner`, and gives its output.
fn built_and_run(source: &str, runner: &str) -> String {
    let (prefix, test) = (tempfile::tempdir().unwrap(), std::env::current_exe().unwrap());
    std::fs::write(prefix.path().join("program.c"), source).unwrap();
    let script = format!(
        r#"set -e
        "$CRATE/install" "$BUILT" .
        export PKG_CONFIG_PATH=$PWD/lib/pkgconfig
        cc -std=c11 -Wall -Wextra -Werror -pedantic -g -pthread program.c $(pkg-config --cflags --libs branchwise) \
            -Wl,-rpath,"$PWD/lib" -lm -o program
        {runner} ./program"#
    );
    let mut shell = Command::new("sh");
    shell.args(["-c", &script]).current_dir(&prefix).env("CRATE", CRATE).env("BUILT", test.parent().unwrap());
    let output = shell.output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn a_c_program_runs_clean_under_valgrind() {
    // The library's idle threads keep FLINT's caches, which valgrind can only call possibly lost.
    let valgrind = "valgrind -q --error-exitcode=1 --fair-sched=yes --leak-check=full \
                    --show-leak-kinds=definite,indirect --errors-for-leak-kinds=definite,indirect";
    assert_eq!(built_and_run(include_str!("program.c"), if cfg!(target_os = "linux") { valgrind } else { "" }), "ok\n");
}

#[test]
fn the_manuals_program_prints_what_it_shows() {
    let page = std::fs::read_to_string(Path::new(CRATE).join("../../docs/c.md")).unwrap();
    let block = |opening| page.split_once(opening).unwrap().1.split_once("```").unwrap().0;
    assert_eq!(built_and_run(block("```c\n"), ""), block("```text\n"));
}
