//! Scenes as SVG.

use itertools::Itertools;

use super::scene::{Colour, Scene, Shape, Style, Text};

pub fn encode(Scene { title, width, height, shapes }: &Scene) -> String {
    let mut out = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" \
         viewBox=\"0 0 {width:.0} {height:.0}\" font-family=\"DejaVu Sans, Verdana, sans-serif\" \
         fill-rule=\"evenodd\" stroke-linejoin=\"round\">\n<title>{}</title>\n\
         <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n",
        escaped(title)
    );
    shapes.iter().for_each(|next| shape(next, &mut out));
    out + "</svg>\n"
}

fn escaped(words: &str) -> String {
    words.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

fn shape(next: &Shape, out: &mut String) {
    let element = match next {
        Shape::Path(runs, look) => {
            let close = if look.fill.is_some() { "Z" } else { "" };
            let run = |run: &Vec<_>| format!("M{}{close}", run.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).join(" "));
            format!("<path d=\"{}\"{}/>\n", runs.iter().filter(|run| !run.is_empty()).map(run).join(""), style(look))
        }
        Shape::Circle((x, y), radius, look) => {
            format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius:.1}\"{}/>\n", style(look))
        }
        Shape::Text(Text { at: (x, y), words, size, anchor, is_turned }) => {
            let anchor = ["start", "middle", "end"][(anchor * 2.0) as usize];
            let turn = if *is_turned { format!(" transform=\"rotate(-90 {x:.1} {y:.1})\"") } else { String::new() };
            let words = escaped(words);
            let ink = paint("fill", Some(Colour::INK));
            format!(
                "<text x=\"{x:.1}\" y=\"{y:.1}\" font-size=\"{size}\" text-anchor=\"{anchor}\"{ink}{turn}>{words}</text>\n"
            )
        }
        Shape::Clipped([(left, top), (right, bottom)], inner) => {
            let (id, width, height) = (out.len(), right - left, bottom - top);
            *out += &format!(
                "<clipPath id=\"c{id}\"><rect x=\"{left:.1}\" y=\"{top:.1}\" width=\"{width:.1}\" height=\"{height:.1}\"/>\
                 </clipPath>\n<g clip-path=\"url(#c{id})\">\n"
            );
            inner.iter().for_each(|next| shape(next, out));
            "</g>\n".to_owned()
        }
    };
    *out += &element;
}

fn style(look: &Style) -> String {
    let mut out = paint("fill", look.fill);
    if look.stroke.is_some() {
        out += &format!("{} stroke-width=\"{}\"", paint("stroke", look.stroke), look.width);
    }
    if !look.dashes.is_empty() {
        out += &format!(" stroke-dasharray=\"{}\"", look.dashes.iter().join(" "));
    }
    out
}

fn paint(what: &str, colour: Option<Colour>) -> String {
    let Some(Colour { rgb: [red, green, blue], opacity }) = colour else { return format!(" {what}=\"none\"") };
    let opacity = if opacity < 1.0 { format!(" {what}-opacity=\"{opacity:.2}\"") } else { String::new() };
    format!(" {what}=\"#{red:02x}{green:02x}{blue:02x}\"{opacity}")
}
