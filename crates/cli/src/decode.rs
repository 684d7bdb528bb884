//! A script's bytes to text, however an editor saved them.

/// The text, with `\n` for every line end.
///
/// UTF-16 and UTF-32 are known by a byte-order mark or by their zero bytes. Anything else is UTF-8, in which
/// the bytes of a legacy code page become U+FFFD: harmless in a comment, and an error anywhere else.
pub fn decode(bytes: Vec<u8>) -> String {
    let first_zero = bytes.iter().take(64).position(|byte| *byte == 0);
    let text = match (&bytes[..], first_zero) {
        ([0, 0, ..], _) => utf32(&bytes, u32::from_be_bytes),
        ([_, _, 0, 0, ..], _) => utf32(&bytes, u32::from_le_bytes),
        ([0xFF, 0xFE, ..], _) => utf16(&bytes, u16::from_le_bytes),
        ([0xFE, 0xFF, ..], _) => utf16(&bytes, u16::from_be_bytes),
        (_, Some(at)) if at % 2 == 1 => utf16(&bytes, u16::from_le_bytes),
        (_, Some(_)) => utf16(&bytes, u16::from_be_bytes),
        _ => String::from_utf8(bytes).unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned()),
    };
    // DOS ends a file with Ctrl-Z.
    let text = text.trim_start_matches('\u{FEFF}').trim_end_matches('\u{1A}');
    text.replace("\r\n", "\n").replace(branchwise_parser::is_line_end, "\n")
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let (units, rest) = bytes.as_chunks();
    let text = char::decode_utf16(units.iter().copied().map(unit)).map(Result::ok);
    finish(text, rest)
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> String {
    let (units, rest) = bytes.as_chunks();
    finish(units.iter().copied().map(unit).map(char::from_u32), rest)
}

/// Marks what is no character, and a last one that is cut short.
fn finish(text: impl Iterator<Item = Option<char>>, rest: &[u8]) -> String {
    text.chain(rest.first().map(|_| None)).map(|next| next.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}
