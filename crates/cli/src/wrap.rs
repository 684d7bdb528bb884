//! Fits a result to a terminal.

/// The text without the middle of a very long result, and the number of bytes that are left out.
pub fn elided(text: &str, width: usize) -> (String, usize) {
    const MOST_ROWS: usize = 40;
    const MOST_LINES: usize = 400;
    let lines: Vec<_> = text.lines().collect();
    // Each line is cut by itself, so that the corrections under a long series are still shown.
    let room = width * (MOST_ROWS / lines.len().max(1)).max(8);
    let mut kept: Vec<_> = lines.iter().map(|line| shortened(line, room)).collect();
    if kept.len() > MOST_LINES {
        kept.splice(MOST_LINES * 3 / 4..kept.len() - MOST_LINES / 4, ["...".to_owned()]);
    }
    let kept = kept.join("\n");
    let left_out = text.len().saturating_sub(kept.len());
    (kept, left_out)
}

fn shortened(line: &str, room: usize) -> String {
    if line.len() <= room + room / 4 {
        return line.to_owned();
    }
    let boundary = |offset: usize| (offset..).find(|at| line.is_char_boundary(*at)).unwrap_or(offset);
    let (head, tail) = (&line[..boundary(room * 2 / 3)], &line[boundary(line.len() - room / 3)..]);
    let head = joints(head).last().map_or(head, |joint| &head[..joint.end]);
    // Where a term is longer than the tail, its end is shown.
    let first = joints(tail).next().filter(|joint| joint.end < tail.len() / 2);
    format!("{head}...{}", first.map_or(tail, |joint| &tail[joint.end - 3..]))
}

/// A place where a line may be broken.
struct Joint {
    end: usize,
    /// How many more brackets are open here than at the start.
    depth: isize,
}

fn joints(text: &str) -> impl Iterator<Item = Joint> {
    let mut depth = 0;
    text.match_indices(['(', ')', '[', ']', ' ']).filter_map(move |(at, mark)| {
        depth += isize::from("([".contains(mark)) - isize::from(")]".contains(mark));
        let is_joint = mark == " " && at >= 2 && [" +", " -", ","].iter().any(|ending| text[..at].ends_with(ending));
        is_joint.then_some(Joint { end: at + 1, depth })
    })
}

/// Breaks long lines between terms. A broken line ends in its operator, so it can be pasted back.
pub fn wrapped(text: &str, width: usize) -> String {
    let mut out = Vec::new();
    for line in text.lines() {
        let hanging = " ".repeat(line.len() - line.trim_start().len() + 4);
        let (mut rest, mut indent) = (line, "");
        while let Some((room, _)) = rest.char_indices().nth(width.saturating_sub(indent.len()).max(10)) {
            // The outermost joint in the later part of the row; or else any that fits; or else the next.
            let fitting = joints(&rest[..room]).max_by_key(|joint| (joint.end > room / 3, -joint.depth, joint.end));
            let Some(joint) = fitting.or_else(|| joints(rest).next()) else { break };
            out.push(format!("{indent}{}", rest[..joint.end].trim_end()));
            (rest, indent) = (&rest[joint.end..], &hanging);
        }
        out.push(format!("{indent}{rest}"));
    }
    out.join("\n")
}
