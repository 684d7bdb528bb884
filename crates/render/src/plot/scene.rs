//! A picture as shapes, in points from its top left corner.

use std::sync::LazyLock;

use ttf_parser::Face;

pub type Point = (f64, f64);

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Colour {
    pub rgb: [u8; 3],
    pub opacity: f64,
}

impl Colour {
    pub const INK: Self = Self::hex(0x222222);
    pub const GRID: Self = Self::hex(0xe6e6e6);
    pub const WHITE: Self = Self::hex(0xffffff);

    const fn hex(code: u32) -> Self {
        let [_, red, green, blue] = code.to_be_bytes();
        Self { rgb: [red, green, blue], opacity: 1.0 }
    }

    /// Okabe and Ito's colours, which readers with any common colour blindness can tell apart.
    pub fn numbered(index: usize) -> Self {
        Self::hex([0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x555555][index % 7])
    }

    pub fn faded(self, opacity: f64) -> Self {
        Self { opacity, ..self }
    }

    pub fn mixed(self, other: Self, share: f64) -> Self {
        let mix = |at: usize| (f64::from(self.rgb[at]) * (1.0 - share) + f64::from(other.rgb[at]) * share) as u8;
        Self { rgb: [0, 1, 2].map(mix), ..self }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Style {
    pub fill: Option<Colour>,
    pub stroke: Option<Colour>,
    pub width: f64,
    pub dashes: &'static [f64],
}

impl Style {
    pub fn line(colour: Colour, width: f64) -> Self {
        Self { stroke: Some(colour), width, ..Self::default() }
    }

    pub fn solid(colour: Colour) -> Self {
        Self { fill: Some(colour), ..Self::default() }
    }

    pub fn filled(self, colour: Colour) -> Self {
        Self { fill: Some(colour), ..self }
    }

    pub fn dashed(self) -> Self {
        Self { dashes: &[5.0, 3.0], ..self }
    }
}

#[derive(Clone, Debug)]
pub struct Text {
    /// A point on the baseline.
    pub at: Point,
    pub words: String,
    pub size: f64,
    /// The share of the text that comes before that point.
    pub anchor: f64,
    /// Whether it reads upwards.
    pub is_turned: bool,
}

#[derive(Clone, Debug)]
pub enum Shape {
    /// Runs of points. If the style has a fill, each run is closed, and the even-odd rule applies.
    Path(Vec<Vec<Point>>, Style),
    Circle(Point, f64, Style),
    Text(Text),
    /// Shapes that show only between two corners.
    Clipped([Point; 2], Vec<Shape>),
}

impl Shape {
    pub fn text(at: Point, words: &str, size: f64, anchor: f64) -> Self {
        Self::Text(Text { at, words: words.to_owned(), size, anchor, is_turned: false })
    }

    pub fn rectangle([(left, top), (right, bottom)]: [Point; 2], style: Style) -> Self {
        Self::Path(vec![vec![(left, top), (right, top), (right, bottom), (left, bottom), (left, top)]], style)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Scene {
    pub width: f64,
    pub height: f64,
    pub shapes: Vec<Shape>,
}

/// The font travels with the program, so that a picture is the same on every machine.
pub static FONT: LazyLock<Face> =
    LazyLock::new(|| Face::parse(dejavu::sans::regular(), 0).expect("the embedded font parses"));

pub fn text_width(words: &str, size: f64) -> f64 {
    let advance = |letter| FONT.glyph_hor_advance(FONT.glyph_index(letter).unwrap_or_default()).map_or(0.0, f64::from);
    words.chars().map(advance).sum::<f64>() * size / f64::from(FONT.units_per_em())
}

/// The words, cut short if they are wider than `room`.
pub fn fitted(words: &str, size: f64, room: f64) -> String {
    let mut kept: String = words.chars().take(300).collect();
    if text_width(&kept, size) <= room {
        return kept;
    }
    while text_width(&kept, size) + size > room && kept.pop().is_some() {}
    kept + "…"
}

/// A formula with the signs that print has and a keyboard lacks.
pub fn typeset(formula: &branchwise_expr::Expr) -> String {
    let mut text = formula.brief();
    for (typed, printed) in [("<=", "≤"), (">=", "≥"), ("!=", "≠"), ("-", "−"), ("*", "·")] {
        text = text.replace(typed, printed);
    }
    let (mut out, mut rest, mut closers) = (String::new(), text.as_str(), Vec::new());
    while let Some(first) = rest.chars().next() {
        let word = rest.find(|next: char| !next.is_alphanumeric() && next != '_').unwrap_or(rest.len());
        let (token, after) = rest.split_at(word.max(first.len_utf8()));
        let greek = branchwise_expr::GREEK.iter().find(|letter| letter.0 == token && !after.starts_with('('));
        let digits = after.find(|next: char| !next.is_ascii_digit()).unwrap_or(after.len());
        rest = after;
        match token {
            "^" if digits > 0 => {
                out += &raised(&after[..digits]);
                rest = &after[digits..];
            }
            "abs" if after.starts_with('(') => {
                out.push('|');
                closers.push('|');
                rest = &after[1..];
            }
            "(" => {
                out.push('(');
                closers.push(')');
            }
            ")" => out.extend(closers.pop()),
            "^" => out.push('^'),
            "oo" | "zoo" => out.push('∞'),
            _ => out += &greek.map_or_else(|| indexed(token), |letter| letter.1.to_string()),
        }
    }
    out
}

fn with_digits(text: &str, digits: &str) -> String {
    text.chars()
        .map(|sign| sign.to_digit(10).and_then(|value| digits.chars().nth(value as usize)).unwrap_or('⁻'))
        .collect()
}

/// An integer as an exponent.
pub fn raised(integer: &str) -> String {
    with_digits(integer, "⁰¹²³⁴⁵⁶⁷⁸⁹")
}

/// `b4` as b₄, `V_2` as V₂, and `P_4^-1` as P₄⁻¹. Any other name is left as it is.
pub fn indexed(name: &str) -> String {
    let (name, exponent) = name.split_once('^').unwrap_or((name, ""));
    let stem = name.trim_end_matches(|last: char| last.is_ascii_digit());
    let letter = stem.strip_suffix('_').filter(|_| stem != name).unwrap_or(stem);
    let name = if letter.chars().count() == 1 {
        letter.to_owned() + &with_digits(&name[stem.len()..], "₀₁₂₃₄₅₆₇₈₉")
    } else {
        name.to_owned()
    };
    name + &raised(exponent.trim_matches(['(', ')']))
}
