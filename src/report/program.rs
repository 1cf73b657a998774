//! An NC program as a picture and as figures.

use super::figures;
use super::picture::{Form, Ink, Picture};
use crate::geometry::{Bounds, Edge, Point};
use crate::model::Tool;
use crate::post::Reading;
use crate::text::{Language, tr};

pub(crate) fn picture(reading: &Reading) -> Picture {
    let bounds =
        reading.steps.iter().map(|step| step.edge.bounds()).fold(Bounds::around([Point::ORIGIN]), Bounds::union);
    let mut picture = Picture { bounds: bounds.grown(1.0), ..Picture::default() };
    for step in reading.steps.iter().filter(|step| step.tool.is_none()) {
        picture.line(Ink::Idle, &[step.edge]);
    }
    for stroke in &reading.route.strokes {
        let edges: Vec<Edge> = stroke.edges().collect();
        if stroke.tool == Tool::Marker {
            picture.line(Ink::Marked, &edges);
            continue;
        }
        // With no part drawn under it, a cut must show on paper, as a lead does.
        picture.line(Ink::Lead, &edges);
        if let Some(edge) = edges.iter().max_by(|a, b| a.length().total_cmp(&b.length())) {
            let arrow = Form::Arrow { at: edge.middle(), along: edge.direction_at(0.5), room: stroke.length() / 4.0 };
            picture.add(Ink::Direction, arrow);
        }
        picture.add(Ink::Pierce, Form::Spot(stroke.start));
    }
    picture
}

/// Captions and values.
pub(crate) fn measures(reading: &Reading, language: Language) -> Vec<(String, String)> {
    let metres = |tool| language.fixed(reading.length(tool) / 1e3, 3);
    let size = Some(reading.bounds()).filter(|bounds| !bounds.is_empty());
    let mut fields = vec![
        (tr!(language, "nc-size"), size.map_or("—".to_owned(), |bounds| figures::size(bounds.size(), language))),
        (tr!(language, "figure-cut"), metres(Some(Tool::Cutter))),
        (tr!(language, "figure-idle"), metres(None)),
        (tr!(language, "figure-pierces"), reading.pierces().to_string()),
        (tr!(language, "figure-time"), figures::duration(reading.minutes(), language)),
    ];
    if reading.length(Some(Tool::Marker)) > 0.0 {
        fields.push((tr!(language, "nc-marked"), metres(Some(Tool::Marker))));
    }
    fields
}
