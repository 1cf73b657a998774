use std::collections::HashMap;
use std::sync::Arc;

use super::roles::picks::{Curves, Selection};
use super::{DrawingOptions, Fault, Layer, Units};
use crate::geometry::{Bounds, Curve, Point, Shape};
use crate::import::particulars::Particulars;
use crate::import::sketch::Sketch;
use crate::model::{Bend, Inscription, Part, Quantity};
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
    /// What every size was multiplied by, beside its units.
    pub(crate) scale: f64,
    /// That an NC program's path has been given back.
    pub(crate) kerf: Option<f64>,
    /// For each page or solid that gives no part, why not.
    pub(crate) omissions: Vec<Message>,
    /// Of each sketch.
    pub(super) curves: Vec<Curves>,
}

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct DrawnPart {
    pub shape: Shape,
    pub marks: Vec<Curve>,
    pub(crate) bends: Vec<Bend>,
    pub(crate) texts: Vec<Inscription>,
    pub(crate) particulars: Particulars,
    /// Of its own page or solid.
    pub(super) faults: Arc<[Message]>,
}

impl DrawnPart {
    pub(super) fn new(shape: Shape) -> Self {
        Self {
            shape,
            marks: Vec::new(),
            bends: Vec::new(),
            texts: Vec::new(),
            particulars: Particulars::default(),
            faults: Arc::default(),
        }
    }

    fn to_part(&self, id: String, file: &str) -> Part {
        let quantity = self.particulars.quantity.as_ref().filter(|fact| fact.source.is_certain());
        let quantity = quantity.map_or(Quantity::default(), |fact| Quantity::Count(fact.value));
        let faults = self.faults.iter().map(|fault| in_file(fault, file)).collect();
        if self.particulars.section.is_some() {
            let bar = Part { faults, ..Part::bar(id, self.shape.bounds().size().x, quantity) };
            // Rolling a piece over makes no other part where its section allows it.
            return match self.particulars.ends {
                Some(ends) => Part { mitres: ends.mitres, section: Some(ends.section), mirror: true, ..bar },
                None => bar,
            };
        }
        Part {
            marks: self.marks.clone(),
            bends: self.bends.clone(),
            texts: self.texts.clone(),
            faults,
            ..Part::new(id, self.shape.clone(), quantity)
        }
    }
}

fn in_file(fault: &Message, file: &str) -> Message {
    msg!("drawing-warning", file = file, text = fault.clone())
}

impl Reading {
    /// One of each part, or as many as the file states. Unless the file names them, a single part is called `name`, and
    /// several are `name-1`, `name-2` and so on. Each carries the faults of its drawing.
    pub fn to_parts(&self, name: &str) -> Vec<Part> {
        self.to_parts_of_file(name, name)
    }

    /// The faults, each with the name of the file.
    pub(crate) fn warnings(&self, file: &str) -> Vec<Message> {
        self.faults.iter().map(|fault| in_file(&fault.message, file)).collect()
    }

    pub(crate) fn to_parts_of_file(&self, name: &str, file: &str) -> Vec<Part> {
        let names: Vec<&str> = self.parts.iter().map(|part| part.particulars.name.as_deref().unwrap_or(name)).collect();
        let mut counts: HashMap<&str, usize> = HashMap::new();
        for name in names.iter() {
            *counts.entry(name).or_default() += 1;
        }
        let ids = (1..)
            .zip(names)
            .map(|(number, name)| if counts[name] == 1 { name.to_owned() } else { format!("{name}-{number}") });
        self.parts.iter().zip(ids).map(|(drawn, id)| drawn.to_part(id, file)).collect()
    }

    /// Of everything drawn.
    pub fn bounds(&self) -> Bounds {
        let lines = self.leftovers.iter().chain(&self.ignored).flat_map(Curve::edges).map(|edge| edge.bounds());
        self.parts.iter().map(|part| part.shape.bounds()).chain(lines).fold(Bounds::EMPTY, Bounds::union)
    }

    /// Of the largest part.
    pub(crate) fn longest_side(&self) -> Option<f64> {
        let sizes = self.parts.iter().map(|part| part.shape.bounds().size());
        sizes.map(|size| size.x.max(size.y)).max_by(f64::total_cmp)
    }

    /// The curve nearest to a point, alone or with the rest of its contour.
    pub(crate) fn select(&self, point: Point, reach: f64, contour: bool, tolerance: f64) -> Option<Selection> {
        self.curves.iter().find_map(|curves| curves.select(point, reach, contour, tolerance))
    }

    /// Each sketch is read by itself, and its faults stay with its own parts.
    pub(super) fn new(sketches: &[Sketch], units: Units, options: &DrawingOptions) -> Self {
        let mut whole = Self { units, scale: options.scale.unwrap_or(1.0), ..Self::default() };
        let mut unmet = options.curves.clone();
        let mut work = 0;
        for sketch in sketches {
            let mut own = Self { units, scale: whole.scale, ..Self::default() };
            own.read_sketch(sketch, options, &mut unmet, &mut work);
            // A page of text among the drawings is no fault.
            if sketches.len() == 1 || !sketch.figures.is_empty() || !sketch.warnings.is_empty() {
                whole.add(own);
            }
        }
        whole.faults.extend(unmet.iter().map(|choice| Fault::no_curve(choice.at)));
        if whole.parts.is_empty() && whole.faults.is_empty() {
            whole.add(Self { faults: vec![Fault::general(msg!("drawing-no-curves"))], ..Self::default() });
        }
        whole.faults.sort_by_key(|fault| fault.is_mended);
        whole
    }

    fn add(&mut self, mut other: Self) {
        let faults: Arc<[Message]> = other.faults.iter().map(|fault| fault.message.clone()).collect();
        if other.parts.is_empty() {
            self.omissions.extend(faults.first().cloned());
        }
        for mut part in other.parts {
            // The like bodies of one product are one part.
            let is_same = |known: &&mut DrawnPart| {
                let [own, its] = [&part, &**known].map(|part| (&part.particulars.name, part.particulars.thickness()));
                own.0.is_some() && own == its && part.shape.poses_on(&known.shape).next().is_some()
            };
            match part
                .particulars
                .is_in_assembly()
                .then(|| self.parts.iter_mut().find(is_same)?.particulars.quantity.as_mut())
                .flatten()
            {
                Some(count) => count.value = count.value.saturating_add(part.particulars.quantity().unwrap_or(1)),
                None => {
                    part.faults = faults.clone();
                    self.parts.push(part);
                }
            }
        }
        for layer in other.layers {
            match self.layers.binary_search_by(|known| known.name.cmp(&layer.name)) {
                Ok(known) => self.layers[known].curves += layer.curves,
                Err(place) => self.layers.insert(place, layer),
            }
        }
        other.faults.retain(|fault| !self.faults.contains(fault));
        self.faults.append(&mut other.faults);
        self.leftovers.append(&mut other.leftovers);
        self.ignored.append(&mut other.ignored);
        self.curves.append(&mut other.curves);
        self.kerf = self.kerf.or(other.kerf);
    }
}
