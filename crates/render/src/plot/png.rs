//! Scenes as PNG, at print resolution.

use branchwise_kernel::{Error, Result, budget};
use tiny_skia::{FillRule, LineJoin, Mask, Paint, Path, PathBuilder, Pixmap, Rect, Stroke, StrokeDash, Transform};

use super::lettering::{FONT, text_width};
use super::scene::{Colour, Scene, Shape, Style, Text};

const PIXELS_IN_A_POINT: f32 = 3.0;

pub fn encode(scene: &Scene) -> Result<Vec<u8>> {
    let [width, height] = [scene.width, scene.height].map(|side| (side as f32 * PIXELS_IN_A_POINT) as u32);
    let mut pixmap = Pixmap::new(width, height).ok_or_else(|| Error::invalid("the picture is too large"))?;
    pixmap.fill(tiny_skia::Color::WHITE);
    draw(&scene.shapes, &mut pixmap, None)?;
    pixmap.encode_png().map_err(|cause| Error::invalid(format!("cannot encode the picture: {cause}")))
}

fn draw(shapes: &[Shape], pixmap: &mut Pixmap, mask: Option<&Mask>) -> Result<()> {
    let scale = Transform::from_scale(PIXELS_IN_A_POINT, PIXELS_IN_A_POINT);
    for shape in shapes {
        budget::poll()?;
        let (path, style, rule) = match shape {
            Shape::Path(runs, style) => (polyline(runs, style.fill.is_some()), *style, FillRule::EvenOdd),
            Shape::Circle((x, y), radius, style) => {
                (PathBuilder::from_circle(*x as f32, *y as f32, *radius as f32), *style, FillRule::EvenOdd)
            }
            Shape::Text(text) => (outline(text), Style::solid(Colour::INK), FillRule::Winding),
            Shape::Clipped([(left, top), (right, bottom)], inner) => {
                let frame = Rect::from_ltrb(*left as f32, *top as f32, *right as f32, *bottom as f32);
                if let Some((frame, mut mask)) = frame.zip(Mask::new(pixmap.width(), pixmap.height())) {
                    mask.fill_path(&PathBuilder::from_rect(frame), FillRule::Winding, false, scale);
                    draw(inner, pixmap, Some(&mask))?;
                }
                continue;
            }
        };
        let Some(path) = path else { continue };
        if let Some(colour) = style.fill {
            pixmap.fill_path(&path, &paint(colour), rule, scale, mask);
        }
        if let Some(colour) = style.stroke {
            let dash = StrokeDash::new(style.dashes.iter().map(|length| *length as f32).collect(), 0.0);
            let stroke = Stroke { width: style.width as f32, dash, line_join: LineJoin::Round, ..Stroke::default() };
            pixmap.stroke_path(&path, &paint(colour), &stroke, scale, mask);
        }
    }
    Ok(())
}

fn paint(Colour { rgb: [red, green, blue], opacity }: Colour) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, (opacity * 255.0) as u8);
    paint
}

fn polyline(runs: &[Vec<(f64, f64)>], is_closed: bool) -> Option<Path> {
    let mut builder = PathBuilder::new();
    for (first, rest) in runs.iter().filter_map(|run| run.split_first()) {
        builder.move_to(first.0 as f32, first.1 as f32);
        rest.iter().for_each(|(x, y)| builder.line_to(*x as f32, *y as f32));
        if is_closed {
            builder.close();
        }
    }
    builder.finish()
}

fn outline(text: &Text) -> Option<Path> {
    let (mut line, mut advance) = (PathBuilder::new(), 0.0);
    for glyph in text.words.chars().map(|letter| FONT.glyph_index(letter).unwrap_or_default()) {
        let mut pen = Pen(PathBuilder::new());
        FONT.outline_glyph(glyph, &mut pen);
        if let Some(path) = pen.0.finish().and_then(|path| path.transform(Transform::from_translate(advance, 0.0))) {
            line.push_path(&path);
        }
        advance += FONT.glyph_hor_advance(glyph).map_or(0.0, f32::from);
    }
    let size = text.size as f32 / f32::from(FONT.units_per_em());
    let placed = Transform::from_scale(size, -size)
        .post_translate(-(text.anchor * text_width(&text.words, text.size)) as f32, 0.0)
        .post_rotate(if text.is_turned { -90.0 } else { 0.0 })
        .post_translate(text.at.0 as f32, text.at.1 as f32);
    line.finish()?.transform(placed)
}

struct Pen(PathBuilder);

impl ttf_parser::OutlineBuilder for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to(x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0.quad_to(x1, y1, x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0.cubic_to(x1, y1, x2, y2, x, y);
    }

    fn close(&mut self) {
        self.0.close();
    }
}
