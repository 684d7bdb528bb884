//! Scripts as people save them.

use crate::run;

const CLEAN: &str = "# Café\nα = 2 - 5\n\n(α +\n  1)*3  # so far\nα^2\n";

#[test]
fn every_way_to_save_a_script_gives_the_same_results() {
    let marked = format!("\u{FEFF}{}", CLEAN.replace('\n', "\r\n"));
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
    let utf32 = |bytes: fn(u32) -> [u8; 4]| marked.chars().map(u32::from).flat_map(bytes).collect::<Vec<_>>();
    for bytes in [
        CLEAN.into(),
        marked.clone().into(),
        CLEAN.replace('\n', "\r").into(),
        CLEAN.replace('\n', "\u{2028}").into(),
        CLEAN.replace(' ', "\u{A0}").replace('-', "−").into(),
        CLEAN.replace('-', "–").trim_end().into(),
        [b"# Caf\xe9 \x93\xff\x94\n", CLEAN.as_bytes(), b"\x1a"].concat(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        utf16(CLEAN, u16::to_be_bytes),
        utf32(u32::to_le_bytes),
        utf32(u32::to_be_bytes),
    ] {
        let run = run(&[], &bytes);
        assert_eq!((run.status, run.out.as_str(), run.err.as_str()), (Some(0), "-6\n9\n", ""), "{bytes:?}");
    }
}

#[test]
fn a_legacy_code_page_outside_a_comment_is_refused() {
    let run = run(&[], b"1\ncaf\xe9 = 2\n");
    assert!(run.status == Some(2) && run.err.contains("input:2:4") && run.err.contains("UTF-8"), "{}", run.err);
}

#[test]
fn colour_codes_and_decimal_commas_are_named() {
    for (script, words) in [
        ("\x1b[32m# green\x1b[0m\n1", "colour code"),
        ("a = 1,5", "decimal comma"),
        ("series(exp(0,5*x), x)", "write 0.5"),
        ("a = (1,5)", "written 1.5"),
        ("N(1,5)", "written 1.5"),
    ] {
        let run = run(&[], script.as_bytes());
        assert!(run.err.contains(words), "{script}: {}", run.err);
    }
}

#[test]
fn an_error_gives_its_line_and_stops_the_script_unless_it_is_to_keep_going() {
    let script = b"1\r\n\r\nsin(1, x)\r\n(2\r\n3\r\n";
    let stopped = run(&[], script);
    assert!(stopped.status == Some(1) && stopped.out == "1\n" && stopped.err.contains("input:3:1"), "{}", stopped.err);
    let continued = run(&["--keep-going"], script);
    assert!(continued.status == Some(2) && continued.out == "1\n3\n" && continued.err.contains("input:4:1"));
}

#[test]
fn an_error_in_a_vast_line_is_short() {
    let run = run(&[], format!("{}x{}", "(".repeat(100_000), ")".repeat(100_000)).as_bytes());
    assert!(run.status == Some(1) && run.err.contains("nesting limit") && run.err.len() < 1000, "{}", run.err);
}
