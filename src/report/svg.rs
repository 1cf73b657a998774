//! A picture as SVG, a millimetre to the millimetre, with a group for each layer.

use std::fmt::Write;

use super::picture::{Figure, Form, Ink, Picture, arrowhead};
use crate::geometry::{Edge, Point};
use crate::text::Language;

pub(super) fn write(picture: &Picture, title: &str) -> String {
    // Lines and letters are as heavy as on a page 400 mm across.
    let unit = picture.bounds.size().length() / 400.0;
    let view = picture.bounds.grown(2.0 * unit);
    let [left, top, width, height] = [view.min.x, -view.max.y, view.size().x, view.size().y].map(number);
    let mut svg = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}mm\" \
         height=\"{height}mm\" viewBox=\"{left} {top} {width} {height}\" fill-rule=\"evenodd\" \
         stroke-linejoin=\"round\">\n<title>{}</title>\n",
        escape(title)
    );
    let mut layers: Vec<(&str, String)> = Vec::new();
    for figure in &picture.figures {
        let name = figure.ink.layer();
        let index = layers.iter().position(|layer| layer.0 == name).unwrap_or_else(|| {
            layers.push((name, String::new()));
            layers.len() - 1
        });
        layers[index].1 += &element(figure, unit);
    }
    for (name, elements) in layers {
        let _ = write!(svg, "<g id=\"{name}\">\n{elements}</g>\n");
    }
    svg += "<g id=\"LABELS\" font-family=\"DejaVu Sans, Arial, sans-serif\" text-anchor=\"middle\">\n";
    for (label, at, size) in picture.legible_labels(view, 1.0, 1.5 * unit, 5.0 * unit) {
        let [x, y, size] = [at.x, 0.36 * size - at.y, size].map(number);
        let _ = writeln!(svg, "<text x=\"{x}\" y=\"{y}\" font-size=\"{size}\">{}</text>", escape(&label.text));
    }
    svg + "</g>\n</svg>\n"
}

fn element(figure: &Figure, unit: f64) -> String {
    let pen = figure.ink.pen();
    let grey = |level: f64| format!("#{0:02x}{0:02x}{0:02x}", (level * 255.0) as u8);
    let polygon =
        |corners: &[Point]| format!("M{}Z", corners.iter().map(|&at| place(at)).collect::<Vec<_>>().join("L"));
    let (data, fill) = match &figure.form {
        Form::Area(shape, pose) => {
            (shape.contours().iter().map(|contour| path(contour.posed(pose).edges()) + "Z").collect(), grey(pen.fill))
        }
        Form::Line(curve) => (path(curve.edges()), "none".to_owned()),
        Form::Spot(at) => (polygon(&figure.ink.symbol(*at, pen.spot * unit)), grey(pen.fill)),
        Form::Arrow { at, along, room } => (polygon(&arrowhead(*at, *along, (1.6 * unit).min(room / 3.0))), grey(0.0)),
    };
    let stroke = if matches!(figure.ink, Ink::Cut | Ink::Lead) { "#0072b2".to_owned() } else { grey(pen.grey) };
    let dashes: Vec<String> = pen.dashes.iter().map(|dash| number(dash * unit)).collect();
    let dashes = if dashes.is_empty() { String::new() } else { format!(" stroke-dasharray=\"{}\"", dashes.join(" ")) };
    format!(
        "<path d=\"{data}\" fill=\"{fill}\" stroke=\"{stroke}\" stroke-width=\"{}\"{dashes}/>\n",
        number(pen.width * unit)
    )
}

fn path(edges: impl Iterator<Item = Edge>) -> String {
    let mut data = String::new();
    for edge in edges {
        if data.is_empty() {
            data = format!("M{}", place(edge.start));
        }
        // SVG finds an arc's centre from its rounded ends, which near a half circle puts it far out; quarters are safe.
        let pieces =
            if edge.bulge.abs() > 0.5 { vec![edge.between(0.0, 0.5), edge.between(0.5, 1.0)] } else { vec![edge] };
        for piece in pieces {
            let _ = match piece.arc() {
                Some(arc) => write!(
                    data,
                    "A{0} {0} 0 0 {1} {2}",
                    number(arc.radius),
                    u8::from(piece.bulge < 0.0),
                    place(piece.end)
                ),
                None => write!(data, "L{}", place(piece.end)),
            };
        }
    }
    data
}

fn place(point: Point) -> String {
    format!("{} {}", number(point.x), number(-point.y))
}

fn number(value: f64) -> String {
    Language::English.number(value, 3)
}

fn escape(text: &str) -> String {
    let allowed = |letter: char| !letter.is_control() && !matches!(letter, '\u{fffe}' | '\u{ffff}');
    text.replace(|letter| !allowed(letter), " ").replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
