//! Expands inserts, nested and arrayed, into plain figures.

use std::collections::{BTreeMap, BTreeSet};

use super::document::{COLOUR_BY_BLOCK, COLOUR_BY_LAYER, Document, Entity, LayerStyle};
use super::entity::{Body, Dimension, Insert};
use crate::geometry::{Point, Vector};
use crate::import::clues;
use crate::import::sketch::{Affine, Colour, Label, Measure, Pen, Piece, Sketch, Units, Warning, measures};
use crate::text::msg;
use crate::{Result, limits};

/// Names of the usual broken linetypes, for files that use them without defining them.
const DASHED_NAMES: [&str; 9] = ["DASH", "DOT", "CENTER", "HIDDEN", "PHANTOM", "DIVIDE", "BORDER", "AXLE", "ACAD_ISO"];
/// Inventor saves each view of a sheet as a block on this layer, and all in one place.
const INVENTOR_VIEWS: &str = "*IDW_BlockReferenceLayer";

pub(super) fn expand(document: &Document, entities: &[Entity]) -> Result<Sketch> {
    let mut expansion = Expansion {
        document,
        sketch: Sketch::new(document.units()),
        unread: BTreeMap::new(),
        missing: BTreeSet::new(),
        tilted: false,
        open_blocks: Vec::new(),
        work: 0,
    };
    let is_view =
        |entity: &Entity| matches!(entity.body, Body::Insert(_)) && entity.layer.eq_ignore_ascii_case(INVENTOR_VIEWS);
    if entities.len() > 1 && entities.iter().all(is_view) {
        expansion.add_views(entities)?;
    } else {
        expansion.add(entities, &Affine::IDENTITY, None)?;
    }
    expansion.sketch.warnings = expansion.warnings();
    bring_to_true_size(&mut expansion.sketch);
    Ok(expansion.sketch)
}

/// Most drawings are at their true size whatever their title block says, so the dimensions must bear its scale out.
fn bring_to_true_size(sketch: &mut Sketch) {
    let is_in_millimetres = sketch.units.declared().is_none_or(|units| units == Units::Mm);
    if is_in_millimetres
        && let Some(factor) = measures::agreed_factor(&sketch.measures, 1.0)
        && let Some([drawn, real]) = clues::scale(&sketch.labels)
        && (real / drawn - factor).abs() < 1e-9
    {
        sketch.carry(&Affine::scale(factor, factor));
        sketch.warnings.push(Warning::Mended(msg!("drawing-stated-scale", drawn = drawn, real = real)));
    }
}

struct Expansion<'a> {
    document: &'a Document,
    sketch: Sketch,
    /// Entities that may hold a contour but cannot be read as curves, counted by type.
    unread: BTreeMap<String, usize>,
    /// Blocks that are inserted but not defined, as external references are.
    missing: BTreeSet<String>,
    /// Some curve does not lie parallel to the plane that the sketch is read in.
    tilted: bool,
    open_blocks: Vec<String>,
    work: u64,
}

impl Expansion<'_> {
    fn warnings(&self) -> Vec<Warning> {
        let unread = self.unread.iter().map(|(kind, count)| msg!("drawing-unread", entity = kind, count = *count));
        let missing = self.missing.iter().map(|block| msg!("drawing-missing-block", block = block));
        let tilted = self.tilted.then(|| msg!("drawing-tilted"));
        unread.chain(missing).chain(tilted).map(Warning::Lost).collect()
    }

    /// Puts them side by side.
    fn add_views(&mut self, views: &[Entity]) -> Result<()> {
        let mut sketches = Vec::new();
        for view in views {
            self.add(std::slice::from_ref(view), &Affine::IDENTITY, None)?;
            let mut sketch = std::mem::replace(&mut self.sketch, Sketch::new(self.document.units()));
            if !sketch.figures.is_empty() {
                sketch.carry(&Affine::shift(Point::ORIGIN - sketch.bounds().min));
                sketches.push(sketch);
            }
        }
        Sketch::line_up(&mut sketches);
        for sketch in sketches {
            for figure in sketch.figures {
                self.sketch.draw(&sketch.pens[figure.pen], figure.pieces);
            }
            self.sketch.labels.extend(sketch.labels);
        }
        self.sketch.is_of_views = true;
        Ok(())
    }

    fn add(&mut self, entities: &[Entity], map: &Affine, owner: Option<&Pen>) -> Result<()> {
        for entity in entities {
            match &entity.body {
                Body::Curve(pieces) if !pieces.is_empty() => {
                    self.spend(pieces.iter().map(Piece::weight).sum::<usize>() as u64, entity)?;
                    let pen = self.pen(entity, owner);
                    self.sketch.draw(&pen, pieces.iter().map(|piece| piece.mapped(map)).collect());
                }
                Body::Insert(insert) => self.add_insert(entity, insert, map, &self.pen(entity, owner))?,
                other => {
                    self.spend(1, entity)?;
                    match other {
                        Body::Unread(kind) => *self.unread.entry(kind.clone()).or_default() += 1,
                        Body::Solid(corners) => {
                            self.sketch.solid_corners.extend(corners.iter().map(|at| map.apply(*at)))
                        }
                        Body::Text(text) => {
                            let pen = self.pen(entity, owner);
                            self.sketch.labels.push(Label { pen, text: map.carry(text) });
                        }
                        Body::Dimension(dimension) => self.add_dimension(dimension, map),
                        _ => self.sketch.other_notes += 1,
                    }
                }
            }
            self.tilted |= entity.tilted;
        }
        Ok(())
    }

    fn add_insert(&mut self, entity: &Entity, insert: &Insert, map: &Affine, pen: &Pen) -> Result<()> {
        self.spend(insert.columns.saturating_mul(insert.rows), entity)?;
        let name = self.document.name(&insert.block);
        let key = name.to_uppercase();
        let Some(block) = self.document.blocks.get(&key).filter(|block| !block.external) else {
            self.missing.insert(name);
            return Ok(());
        };
        // An exploded dimension keeps its picture in a block named *D and a number.
        if key.strip_prefix("*D").is_some_and(|number| number.bytes().all(|byte| byte.is_ascii_digit())) {
            self.sketch.other_notes += 1;
            return Ok(());
        }
        if self.open_blocks.contains(&key) {
            return Err(entity.place.error(msg!("dxf-block-cycle", block = name)));
        }
        if self.open_blocks.len() >= limits::BLOCK_DEPTH {
            return Err(entity.place.error(msg!("dxf-blocks-too-deep", most = limits::BLOCK_DEPTH)));
        }
        self.open_blocks.push(key);
        let placing = map.after(&insert.placing);
        let content = insert.scale.after(&Affine::shift(Point::ORIGIN - block.base));
        for cell in 0..insert.columns * insert.rows {
            let column = (cell % insert.columns) as f64;
            let row = (cell / insert.columns) as f64;
            let step = Affine::shift(Vector::new(insert.pitch.x * column, insert.pitch.y * row));
            self.add(&block.entities, &placing.after(&step).after(&content), Some(pen))?;
        }
        self.open_blocks.pop();
        Ok(())
    }

    fn add_dimension(&mut self, dimension: &Dimension, map: &Affine) {
        /// A dimension's picture has a few lines and arrows before its text.
        const MOST_ENTITIES: usize = 32;
        self.sketch.other_notes += 1;
        let picture = self.document.blocks.get(&self.document.name(&dimension.block).to_uppercase());
        let mut entities = picture.into_iter().flat_map(|block| &block.entities).take(MOST_ENTITIES);
        let written = entities.find_map(|entity| match &entity.body {
            Body::Text(text) => measures::size_in(&text.text),
            _ => None,
        });
        let ends = dimension.ends.map(|end| map.apply(end));
        self.sketch.measures.extend(written.map(|written| Measure { ends, written }));
    }

    fn spend(&mut self, amount: u64, entity: &Entity) -> Result<()> {
        self.work = self.work.saturating_add(amount);
        if self.work > limits::DRAWING_ENTITIES as u64 {
            return Err(entity.place.error(msg!("dxf-too-many-entities", most = limits::DRAWING_ENTITIES)));
        }
        Ok(())
    }

    /// What lies on layer 0 of a block takes the layer of the insert, as do "by block" linetype and colour.
    /// So does everything in a block inserted on a frozen layer, which hides it all.
    fn pen(&self, entity: &Entity, owner: Option<&Pen>) -> Pen {
        let is_frozen =
            |owner: &Pen| owner.hidden && self.document.layer(&owner.layer).is_some_and(|style| style.frozen);
        let layer =
            owner.filter(|owner| entity.layer == "0" || is_frozen(owner)).map_or(&entity.layer, |owner| &owner.layer);
        let plain = LayerStyle::default();
        let style = self.document.layer(layer).unwrap_or(&plain);
        let linetype = match entity.linetype.as_str() {
            "" => style.linetype.clone(),
            "BYBLOCK" => owner.map(|owner| owner.linetype.clone()).unwrap_or_default(),
            own => own.to_owned(),
        };
        let colour = match entity.colour {
            COLOUR_BY_BLOCK => owner.and_then(|owner| owner.colour),
            own => Some(own).filter(|own| ![COLOUR_BY_LAYER, style.colour].contains(own)).map(Colour::Number),
        };
        let dashed = self.document.dashed.get(&linetype) == Some(&true)
            || DASHED_NAMES.iter().any(|name| linetype.contains(name));
        let layer = if style.name.is_empty() { layer } else { &style.name }.clone();
        Pen { layer, linetype, dashed, colour, hidden: style.hidden }
    }
}
