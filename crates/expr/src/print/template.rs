//! Text with places for the arguments of a call.

use crate::Expr;

pub enum Piece<'a> {
    Text(&'a str),
    /// `#1`: the first argument.
    Argument(&'a Expr),
    /// `@1`: the same, with the brackets that an operand may need.
    Operand(&'a Expr),
    /// `~1`: the items of the first argument, with commas between them.
    Items(&'a [Expr]),
}

pub(super) const MARKS: [char; 3] = ['#', '@', '~'];

/// The pieces of a template, in order.
///
/// # Panics
/// If a mark is not followed by the number of an argument.
pub fn pieces<'a>(mut template: &'a str, arguments: &'a [Expr]) -> impl Iterator<Item = Piece<'a>> {
    std::iter::from_fn(move || {
        let argument = || &arguments[usize::from(template.as_bytes()[1] - b'1')];
        let (piece, length) = match template.chars().next()? {
            '#' => (Piece::Argument(argument()), 2),
            '@' => (Piece::Operand(argument()), 2),
            '~' => (Piece::Items(argument().items()), 2),
            _ => {
                let length = template.find(MARKS).unwrap_or(template.len());
                (Piece::Text(&template[..length]), length)
            }
        };
        template = &template[length..];
        Some(piece)
    })
}
