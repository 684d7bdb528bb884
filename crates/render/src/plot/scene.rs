//! A picture as shapes, in points from its top left corner.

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
    pub title: String,
    pub width: f64,
    pub height: f64,
    pub shapes: Vec<Shape>,
}
