//! Flags, exit statuses, pipes and files.

use std::fs;

use crate::{finish, run, shell};

#[test]
fn exit_statuses() {
    for (arguments, status, words) in [
        (&["-1 + 3"][..], 0, ""),
        (&["series(log(0) + x, x)"], 1, "log(0)"),
        (&["--digits", "1000000000", "N(pi)"], 1, "digits limit"),
        (&["--limit", "nesting=1", "((1))"], 1, "nesting limit is 1"),
        (&["--timeout", "0.05", "series(exp(exp(x) - 1), x, 0, 9000)"], 1, "timed out"),
        (&["1 +"], 2, "stops too early"),
        (&["--formt", "json"], 2, "--format"),
        (&["--limit", "size=1", "1"], 2, "choose from input"),
        (&["--digits", "0", "1"], 2, "1 or more"),
        (&["--file", "no such file"], 2, "cannot read"),
    ] {
        let run = run(arguments, b"");
        assert_eq!(run.status, Some(status), "{arguments:?}: {}", run.err);
        assert!(run.err.contains(words) && run.out.is_empty() == (status != 0), "{arguments:?}: {}", run.err);
    }
}

#[test]
fn json_has_a_line_for_each_result_and_each_error() {
    let run = run(&["--format", "json", "--keep-going"], b"a = 2\na/6\n1 + * 2\na");
    let lines: Vec<serde_json::Value> = run.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!((run.status, lines.len()), (Some(2), 3));
    assert_eq!(lines[0], serde_json::json!({"kind": "expression", "sympy": "1/3"}));
    assert_eq!(
        [&lines[1]["kind"], &lines[1]["line"], &lines[1]["span"][0]].map(ToString::to_string),
        ["\"error\"", "3", "14"]
    );
}

#[test]
fn results_do_not_depend_on_the_number_of_threads() {
    let statements = "series(tan(x), x, 0, 700); singularities(w^3 - z*w + z^3, z, w)";
    let [one, three] = ["1", "3"].map(|threads| run(&["--threads", threads, statements], b""));
    assert!(one.status == Some(0) && one.out == three.out);
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let run = finish(&mut shell("(branchwise '7^(10^6); 1'; echo status $? >&2) | head -c 3", ".".as_ref()), b"");
    assert_eq!((run.out.as_str(), run.err.as_str()), ("109", "status 0\n"));
}

#[test]
fn completions_name_the_flags() {
    for kind in ["bash", "zsh", "fish"] {
        assert!(run(&["--completions", kind], b"").out.contains("keep-going"));
    }
}

#[test]
fn a_failed_write_leaves_the_old_file_whole() {
    let folder = tempfile::tempdir().unwrap();
    for (name, statements) in [("old.svg", r#"plot(roots(x^2 - 2, x), "old.svg")"#), ("old.bw", "a = 1; :save old.bw")]
    {
        fs::write(folder.path().join(name), "precious").unwrap();
        let run = finish(&mut shell(&format!("ulimit -f 0; branchwise '{statements}'"), folder.path()), b"");
        assert!(run.status == Some(1) && run.err.contains(&format!("cannot write {name}")), "{}", run.err);
        assert_eq!(fs::read_to_string(folder.path().join(name)).unwrap(), "precious");
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}

#[test]
fn a_script_loads_others_from_its_own_folder_but_not_itself() {
    let folder = tempfile::tempdir().unwrap();
    for (name, script) in [("main.bw", ":load a (1).bw\na + 1\n:load main.bw"), ("a (1).bw", "a = 1")] {
        fs::write(folder.path().join(name), script).unwrap();
    }
    let run = run(&["--file", folder.path().join("main.bw").to_str().unwrap()], b"");
    assert!(run.status == Some(1) && run.out == "2\n" && run.err.contains("loads itself"), "{}", run.err);
}

#[test]
fn the_log_shows_each_step_once_and_only_if_asked() {
    let folder = tempfile::tempdir().unwrap();
    let logged = |level: &str| {
        finish(&mut shell(&format!("BRANCHWISE_LOG={level} branchwise 'series(exp(sin(x)), x)'"), folder.path()), b"")
    };
    let (quiet, watched) = (logged(""), logged("debug"));
    assert_eq!((quiet.err.as_str(), &quiet.out), ("", &watched.out));
    assert_eq!(watched.err.matches("] sin(x) to order 6").count(), 1, "{}", watched.err);
    assert!(logged("loud").err.contains("choose from"));
}
