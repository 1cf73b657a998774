use std::collections::BTreeMap;

use super::chain::Chain;
use super::frame::{self, Frame};
use super::network::Network;
use super::parts::Sorting;
use super::rings::WELD;
use super::tracing::Tracing;
use super::{DrawingOptions, Fault, Layer, LayerRole, Remedy, Units, arcs, layers, texts, tracing};
use crate::geometry::{Bounds, BoxIndex, COINCIDENT, Curve, Edge, Point, Shape};
use crate::import::sketch::{Sketch, StatedUnits};
use crate::limits;
use crate::model::{Inscription, Part, Quantity};
use crate::text::{Message, msg};

/// What a drawing holds under some options, in millimetres, where it was drawn.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Reading {
    /// The units that it was read in.
    pub units: Units,
    pub layers: Vec<Layer>,
    /// From left to right.
    pub parts: Vec<DrawnPart>,
    /// Lines on layers to cut that are in no part: open, crossing, or holes of an outline that is.
    pub leftovers: Vec<Curve>,
    /// Lines left out on purpose: ignored layers, a discarded frame, marks that lie on no part.
    pub ignored: Vec<Curve>,
    /// There is at least one if there is no part.
    pub faults: Vec<Fault>,
}

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct DrawnPart {
    pub shape: Shape,
    pub marks: Vec<Curve>,
    pub(crate) texts: Vec<Inscription>,
}

impl Reading {
    /// One of each part. A single part is called `name`; several are `name-1`, `name-2` and so on.
    /// Each carries the drawing's faults.
    pub fn to_parts(&self, name: &str) -> Vec<Part> {
        self.to_parts_of_file(name, name)
    }

    /// The faults, each with the name of the file.
    pub(crate) fn warnings(&self, file: &str) -> Vec<Message> {
        self.faults.iter().map(|fault| msg!("drawing-warning", file = file, text = fault.message.clone())).collect()
    }

    pub(crate) fn to_parts_of_file(&self, name: &str, file: &str) -> Vec<Part> {
        let faults = self.warnings(file);
        let id = |number: usize| if self.parts.len() == 1 { name.to_owned() } else { format!("{name}-{}", number + 1) };
        let part = |(number, drawn): (usize, &DrawnPart)| Part {
            marks: drawn.marks.clone(),
            texts: drawn.texts.clone(),
            faults: faults.clone(),
            ..Part::new(id(number), drawn.shape.clone(), Quantity::default())
        };
        self.parts.iter().enumerate().map(part).collect()
    }

    /// Of everything drawn.
    pub fn bounds(&self) -> Bounds {
        let lines = self.leftovers.iter().chain(&self.ignored).flat_map(Curve::edges).map(|edge| edge.bounds());
        self.parts.iter().map(|part| part.shape.bounds()).chain(lines).fold(Bounds::EMPTY, Bounds::union)
    }

    pub(super) fn new(sketch: &Sketch, units: Units, options: &DrawingOptions) -> Self {
        let (layers, layer_of_pen) = layers::classify(sketch, &options.layers);
        let mut reading = Self { units, layers, ..Self::default() };
        match reading.chains(sketch, &layer_of_pen) {
            Ok(chains) => reading.find_parts(chains, sketch, options),
            Err(fault) => reading.faults.push(*fault),
        }
        reading.note_omissions(sketch);
        reading.faults.sort_by_key(|fault| fault.is_mended);
        reading.faults = Fault::shortened(reading.faults);
        reading
    }

    /// Every figure as lines and arcs in millimetres.
    fn chains(&self, sketch: &Sketch, layer_of_pen: &[usize]) -> Result<Vec<Chain>, Box<Fault>> {
        let (mut chains, mut work) = (Vec::new(), 0);
        for figure in &sketch.figures {
            let mut chain = Chain { edges: Vec::new(), layer: layer_of_pen[figure.pen] };
            for piece in figure.pieces.iter().map(|piece| piece.scaled(self.units.millimetres())) {
                if piece.reach() > limits::COORDINATE / 2.0 {
                    if self.layers[chain.layer].role == LayerRole::Ignore {
                        continue;
                    }
                    let fault = Fault::general(msg!(
                        "drawing-too-far",
                        most = limits::COORDINATE / 2000.0,
                        units = self.units.label()
                    ));
                    return Err(Box::new(if self.units == Units::Mm {
                        fault
                    } else {
                        fault.with(Remedy::SetUnits(Units::Mm))
                    }));
                }
                let (edges, samples) = arcs::edges(&piece);
                work += samples;
                if work > limits::CURVE_SAMPLES {
                    return Err(Box::new(Fault::general(msg!("drawing-too-intricate"))));
                }
                chain.edges.extend(edges.into_iter().filter(|edge| edge.chord().length() > COINCIDENT));
            }
            chains.extend((!chain.edges.is_empty()).then_some(chain));
        }
        let used = chains.iter().filter(|chain| self.layers[chain.layer].role != LayerRole::Ignore);
        if is_tangled(used.flat_map(|chain| &chain.edges).map(Edge::bounds).collect()) {
            return Err(Box::new(Fault::general(msg!("drawing-too-tangled"))));
        }
        Ok(chains)
    }

    fn find_parts(&mut self, mut chains: Vec<Chain>, sketch: &Sketch, options: &DrawingOptions) {
        let mut of_role =
            |role| -> Vec<Chain> { chains.extract_if(.., |chain| self.layers[chain.layer].role == role).collect() };
        let scale = self.units.millimetres();
        let solid_corners: Vec<Point> =
            sketch.solid_corners.iter().map(|at| (at.to_vector() * scale).to_point()).collect();
        let mut tracing = tracing::trace(of_role(LayerRole::Cut), &solid_corners, options);
        let (rings, mut marks) = Network::new(of_role(LayerRole::Mark), WELD).into_runs();
        self.doubt_marked_rings(&rings, options);
        marks.extend(rings);
        chains.append(&mut tracing.dimensions);
        chains.extend(self.settle_frame(&mut tracing, sketch, options));
        let mut sorting = Sorting::new(&tracing.outlines, options.tolerance);
        self.faults.append(&mut sorting.faults);
        self.leftovers.extend(sorting.unused().map(|chain| chain.to_curve()));
        let mut parts = sorting.parts();
        let mut inside = Vec::new();
        for stray in tracing.strays {
            match sorting.part_under(&stray) {
                Some(_) if options.mark_open_lines => {
                    marks.push(stray);
                    continue;
                }
                Some(_) => inside.push(stray.edges[0].middle()),
                None => self.faults.push(Fault::open_line(stray.start(), stray.end())),
            }
            self.leftovers.push(stray.to_curve());
        }
        self.faults.extend(inside.first().map(|at| Fault::lines_in_part(*at, inside.len())));
        for mark in marks {
            let owner = sorting.part_under(&mark).and_then(|part| parts.get_mut(&part));
            owner.map_or(&mut self.ignored, |part| &mut part.marks).push(mark.to_curve());
        }
        self.faults.extend(texts::hand_out(&sketch.labels, scale, options, &sorting, &mut parts));
        self.ignored.extend(chains.iter().map(Chain::to_curve));
        if let Some(largest) = tracing.outlines.first() {
            self.doubt_units(largest.bounds, sketch, options);
        }
        self.faults.append(&mut tracing.faults);
        for part in parts.into_values() {
            match part.shape.edges().count() {
                count if count > limits::VERTICES => {
                    self.faults.push(Fault::general(msg!(
                        "shape-too-many-vertices",
                        count = count,
                        most = limits::VERTICES
                    )));
                }
                _ => self.parts.push(part),
            }
        }
        // Whole millimetres, so that a part keeps its number when the tolerance changes.
        self.parts.sort_by_cached_key(|part| {
            [part.shape.bounds().min.x, part.shape.bounds().min.y].map(|at| at.round() as i64)
        });
    }

    /// Discards the frame and returns its lines, or warns that it or a title block will be cut.
    fn settle_frame(&mut self, tracing: &mut Tracing, sketch: &Sketch, options: &DrawingOptions) -> Vec<Chain> {
        let discarded = match Frame::find(tracing, &self.layers) {
            Some(frame) if options.discard_frame => frame.discard(tracing),
            Some(frame) if frame.is_likely(tracing, sketch.notes()) => {
                self.faults.push(Fault::frame(frame.bounds));
                return Vec::new();
            }
            _ => Vec::new(),
        };
        if let Some(block) = frame::title_block(&tracing.outlines, &self.layers) {
            let name = &self.layers[block.layer].name;
            self.faults.extend((!is_chosen(name, options)).then(|| Fault::title_block(block.bounds.min, name)));
        }
        discarded
    }

    fn doubt_units(&mut self, largest: Bounds, sketch: &Sketch, options: &DrawingOptions) {
        let chosen = options.units.is_some();
        let only_hinted = sketch.units == StatedUnits::InchSettings && !chosen;
        let of_settings = || Fault::of_inch_settings(largest).filter(|_| only_hinted);
        self.faults.extend(Fault::of_size(largest, self.units, chosen).or_else(of_settings));
    }

    /// Closed lines on a layer that only its name makes a layer of marks may be cut-outs, such as stencil letters.
    fn doubt_marked_rings(&mut self, rings: &[Chain], options: &DrawingOptions) {
        let places: BTreeMap<usize, Point> = rings.iter().map(|ring| (ring.layer, ring.start())).collect();
        for (layer, at) in places {
            let name = &self.layers[layer].name;
            if !is_chosen(name, options) {
                self.faults.push(Fault::marked_rings(at, name));
            }
        }
    }

    fn note_omissions(&mut self, sketch: &Sketch) {
        self.faults.extend(sketch.warnings.iter().map(Fault::of_reader));
        if self.parts.is_empty() && self.faults.iter().all(|fault| fault.is_mended) {
            let unused =
                self.layers.iter().filter(|layer| layer.role != LayerRole::Cut).max_by_key(|layer| layer.curves);
            self.faults.push(match unused {
                Some(layer) => Fault::general(msg!("drawing-only-unused", layer = &layer.name))
                    .with(Remedy::SetLayer(layer.name.clone(), LayerRole::Cut)),
                None => Fault::general(msg!("drawing-no-curves")),
            });
        }
    }
}

/// Whether the user has given this layer its role.
fn is_chosen(layer: &str, options: &DrawingOptions) -> bool {
    options.layers.keys().any(|chosen| layer.to_lowercase().starts_with(&chosen.to_lowercase()))
}

/// Each pair of edges whose boxes meet is compared later, so their number is bounded.
pub(super) fn is_tangled(boxes: Vec<Bounds>) -> bool {
    boxes.len().pow(2) > limits::MEETING_EDGES && {
        let index = BoxIndex::new(boxes.iter().copied());
        boxes.iter().flat_map(|bounds| index.meeting(*bounds)).nth(limits::MEETING_EDGES).is_some()
    }
}
