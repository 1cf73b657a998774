//! The reading of one sketch: a drawing, or one page or solid of a file.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::lines::chain::Chain;
use super::lines::network::{Network, Runs};
use super::lines::rings::WELD;
use super::outlines::frame::{self, Frame};
use super::outlines::tracing::{self, Tracing};
use super::outlines::{countersinks, lettering, outline};
use super::parts::sorting::Sorting;
use super::parts::{bends, kerf, texts};
use super::roles::layers;
use super::roles::picks::Curves;
use super::views::{self, Border, Dimensions};
use super::{CurveRole, DrawingOptions, Fault, LayerRole, Reading, Remedy, Units};
use crate::geometry::{Bounds, COINCIDENT, Point};
use crate::import::sketch::{Affine, LATER_WORK, Measure, Sketch, StatedUnits, Warning, arcs, measures};
use crate::limits;
use crate::model::Inscription;
use crate::text::msg;

/// A dimension of a part begins this near to it, mm.
const MEASURE_REACH: f64 = 1.0;

impl Reading {
    /// Takes the choices that name a curve of this sketch out of `unmet`. `work` counts the points computed on curves.
    pub(super) fn read_sketch(
        &mut self,
        sketch: &Sketch,
        options: &DrawingOptions,
        unmet: &mut Vec<CurveRole>,
        work: &mut usize,
    ) {
        let options = &*self.options_for(sketch, options);
        let texts = self.texts(sketch);
        let (layers, layer_of_pen) = layers::classify(sketch, &options.layers);
        self.layers = layers;
        match self.chains(sketch, &layer_of_pen, work) {
            Ok(chains) => {
                let mut curves = Curves::new(chains, &self.layers);
                let is_sheet = self.settle_sheet(&mut curves, &texts, sketch, options);
                curves.choose(unmet, options.tolerance);
                self.find_parts(&curves, sketch, options, is_sheet);
                self.curves.push(curves);
            }
            Err(fault) => self.faults.push(*fault),
        }
        self.give_kerf_back(sketch, options);
        let millimetres = self.millimetres();
        bends::hand_out(&mut self.parts, sketch, &texts, millimetres);
        texts::describe(&mut self.parts, sketch, millimetres);
        let is_scale_sure = options.scale.is_some() || options.units.is_some() || self.check_dimensions(&texts, sketch);
        self.note_omissions(sketch, is_scale_sure);
        self.faults.sort_by_key(|fault| fault.is_mended);
        self.faults = Fault::shortened(std::mem::take(&mut self.faults));
    }

    /// In one unit of the sketch.
    fn millimetres(&self) -> f64 {
        self.units.millimetres() * self.scale
    }

    /// Unless the user has set one, the tolerance grows with a drawing that is only as precise as its page.
    fn options_for<'a>(&self, sketch: &Sketch, options: &'a DrawingOptions) -> Cow<'a, DrawingOptions> {
        let tolerance = (sketch.precision * self.millimetres()).min(limits::JOIN_TOLERANCE);
        if options.tolerance == DrawingOptions::default().tolerance && tolerance > options.tolerance {
            Cow::Owned(DrawingOptions { tolerance, ..options.clone() })
        } else {
            Cow::Borrowed(options)
        }
    }

    /// Those that show, in millimetres.
    fn texts(&self, sketch: &Sketch) -> Vec<Inscription> {
        let map = Affine::scale(self.millimetres(), self.millimetres());
        sketch.labels.iter().filter(|label| !label.pen.hidden).map(|label| map.carry(&label.text)).collect()
    }

    fn solid_corners(&self, sketch: &Sketch) -> Vec<Point> {
        sketch.solid_corners.iter().map(|at| (at.to_vector() * self.millimetres()).to_point()).collect()
    }

    /// Leaves to be cut only the views that show a part. Returns whether it is a drawing sheet.
    fn settle_sheet(
        &mut self,
        curves: &mut Curves,
        texts: &[Inscription],
        sketch: &Sketch,
        options: &DrawingOptions,
    ) -> bool {
        let may_be_sheet = sketch.is_of_views || !texts.is_empty() || options.discard_frame;
        if !may_be_sheet || curves.is_tangled() {
            return false;
        }
        let border = Border::find(&curves.chains, texts, options.discard_frame);
        if let Some(border) = &border
            && border.set_aside(curves)
            && !options.discard_frame
        {
            self.faults.push(Fault::border_left_out());
        }
        // With no dimensions, all that is within the border is there to be cut.
        if sketch.is_of_views || (border.is_some() && sketch.has_dimensions()) {
            let solid_corners = self.solid_corners(sketch);
            self.faults.extend(views::set_other_views_aside(
                curves,
                texts,
                &solid_corners,
                sketch.is_of_views,
                options,
            ));
        }
        sketch.is_of_views || border.is_some()
    }

    /// Whether the dimensions on the sheet bear out the size of its one part.
    fn check_dimensions(&mut self, texts: &[Inscription], sketch: &Sketch) -> bool {
        let [part] = &self.parts[..] else { return false };
        let bounds = part.shape.bounds();
        if !sketch.has_dimensions() || self.units != Units::Mm {
            return false;
        }
        let dimensions = Dimensions::among(texts);
        let millimetres = self.millimetres();
        let is_on_part = |measure: &&Measure| {
            bounds.grown(MEASURE_REACH).contains((measure.ends[0].to_vector() * millimetres).to_point())
        };
        let measures: Vec<Measure> = sketch.measures.iter().filter(is_on_part).copied().collect();
        let factor = if measures.is_empty() {
            dimensions.true_factor(bounds.size())
        } else {
            measures::agreed_factor(&measures, millimetres)
        };
        self.faults.extend(factor.map(|factor| Fault::other_scale(bounds, factor)));
        dimensions.confirm(bounds.size())
    }

    /// Every figure as lines and arcs in millimetres.
    fn chains(&self, sketch: &Sketch, layer_of_pen: &[usize], work: &mut usize) -> Result<Vec<Chain>, Box<Fault>> {
        let mut chains = Vec::new();
        for figure in &sketch.figures {
            let mut chain = Chain { edges: Vec::new(), layer: layer_of_pen[figure.pen] };
            for piece in figure.pieces.iter().map(|piece| piece.scaled(self.millimetres())) {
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
                let arcs::Fitted { edges, work: samples } = arcs::of_piece(&piece);
                *work += samples;
                if *work > limits::CURVE_SAMPLES {
                    return Err(Box::new(Fault::general(msg!("drawing-too-intricate"))));
                }
                chain.edges.extend(edges.into_iter().filter(|edge| edge.chord().length() > COINCIDENT));
            }
            if !chain.edges.is_empty() {
                chains.push(chain);
            }
        }
        Ok(chains)
    }

    /// A sheet's border has been set aside, so a rectangle round all else is its part.
    fn find_parts(&mut self, curves: &Curves, sketch: &Sketch, options: &DrawingOptions, is_sheet: bool) {
        if curves.is_tangled() {
            return self.faults.push(Fault::general(msg!("drawing-too-tangled")));
        }
        let of_role = |role| -> Vec<Chain> { curves.with_role(role).cloned().collect() };
        let mut chains = of_role(LayerRole::Ignore);
        let scale = self.millimetres();
        let mut tracing = tracing::trace(of_role(LayerRole::Cut), &self.solid_corners(sketch), options);
        let Runs { rings, open: mut marks } = Network::new(of_role(LayerRole::Mark), WELD).into_runs();
        self.doubt_marked_rings(&rings, options);
        marks.extend(rings);
        chains.append(&mut tracing.dimensions);
        if !is_sheet {
            chains.extend(self.settle_frame(&mut tracing, sketch, options));
        }
        if options.join_overlaps {
            outline::join_overlaps(&mut tracing.outlines);
        }
        let (mut countersinks, doubt) = countersinks::take(&mut tracing.outlines, options);
        chains.append(&mut countersinks);
        self.faults.extend(doubt);
        let (mut letters, doubt) = lettering::take(&mut tracing.outlines, options);
        marks.append(&mut letters);
        self.faults.extend(doubt);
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
            if !is_chosen(name, options) {
                self.faults.push(Fault::title_block(block.bounds.min, name));
            }
        }
        discarded
    }

    fn doubt_units(&mut self, largest: Bounds, sketch: &Sketch, options: &DrawingOptions) {
        // A bar is as long as it is rolled, and its file is always in millimetres.
        if sketch.particulars.section.is_some() {
            return;
        }
        let chosen = options.units.is_some() || options.scale.is_some();
        let only_hinted = sketch.units == StatedUnits::InchSettings && !chosen;
        let mut fault = Fault::of_size(largest, self.units, chosen);
        if fault.is_none() && only_hinted {
            fault = Fault::of_inch_settings(largest);
        }
        self.faults.extend(fault);
    }

    /// Closed lines on a layer that only its name makes a layer of marks may be cut-outs, such as stencil letters.
    fn doubt_marked_rings(&mut self, rings: &[Chain], options: &DrawingOptions) {
        let places: BTreeMap<usize, Point> = rings.iter().map(|ring| (ring.layer, ring.start())).collect();
        for (layer, at) in places {
            let name = &self.layers[layer].name;
            if self.layers[layer].role == LayerRole::Mark && name != LATER_WORK && !is_chosen(name, options) {
                self.faults.push(Fault::marked_rings(at, name));
            }
        }
    }

    fn give_kerf_back(&mut self, sketch: &Sketch, options: &DrawingOptions) {
        let Some(shown) = &sketch.kerf else { return };
        let width = *self.kerf.insert(options.program_kerf.unwrap_or(shown.width));
        if options.program_kerf.is_none()
            && let Some(doubt) = &shown.doubt
        {
            self.faults.push(Fault::of_kerf(doubt.clone(), width));
        }
        if width > 0.0 {
            self.faults
                .extend(self.parts.iter_mut().filter_map(|part| kerf::give_back(part, width, options.tolerance)));
        }
    }

    fn note_omissions(&mut self, sketch: &Sketch, is_scale_sure: bool) {
        let millimetres = self.millimetres();
        let said = sketch.warnings.iter().filter(|warning| !(is_scale_sure && matches!(warning, Warning::Scale(_))));
        self.faults.extend(said.map(|warning| Fault::of_reader(warning, millimetres)));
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
