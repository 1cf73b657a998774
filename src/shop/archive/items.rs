//! Products, assemblies and parts, with their drawings and blanks.

use std::path::Path;

use serde::Deserialize;

use crate::shop::store::stock::to_microns;

use crate::geometry::{Contour, Shape};
use crate::import::particulars::Particulars;
use crate::import::{Drawing, DrawingOptions};
use crate::model::{Kind, Material, Measure, Part, Quantity};
use crate::number::{self, Unit};
use crate::setup::{is_same_thickness, kg_per_m};
use crate::shop::database::failure::{Outcome, require};
use crate::shop::database::register::{self, Register, parse};
use crate::shop::reference::materials;

use crate::Error;
use crate::shop::database::{Connection, or_default, params};
use crate::text::{Message, msg};

/// A row of the archive with its drawing read.
#[derive(Clone, Debug)]
pub(crate) struct Item {
    pub id: i64,
    pub designation: String,
    pub name: String,
    pub revision: String,
    pub is_part: bool,
    pub cutting: Kind,
    /// With its density, price and mass per metre.
    pub material: Material,
    /// The finished part, if its shape is known. A piece of a bar is a strip of its length.
    pub drawn: Option<Part>,
    pub allowance: f64,
    /// Of the finished part as its designer states it, kg.
    pub mass: Option<f64>,
}

/// An item as the database holds it.
#[derive(Deserialize)]
struct Row {
    designation: String,
    #[serde(deserialize_with = "or_default")]
    name: String,
    #[serde(deserialize_with = "or_default")]
    revision: String,
    kind: String,
    cutting: Option<Kind>,
    #[serde(deserialize_with = "or_default")]
    grade: String,
    #[serde(deserialize_with = "or_default")]
    thickness: f64,
    density: Option<f64>,
    price: Option<f64>,
    section: Option<String>,
    /// Of the section, in steel.
    kg_per_m: Option<f64>,
    length: Option<f64>,
    width: Option<f64>,
    diameter: Option<f64>,
    mitres: Option<String>,
    #[serde(deserialize_with = "or_default")]
    allowance: f64,
    rotation: Option<String>,
    mass: Option<f64>,
    /// The JSON of a job's part.
    part: Option<String>,
}

impl Row {
    /// From its drawing, or else from its sizes.
    fn drawn(&self, cutting: Kind) -> Option<Part> {
        let mut stored = self.part.as_ref().and_then(|json| serde_json::from_str::<Part>(json).ok());
        let of_bar = stored.take_if(|_| cutting.cuts_bars());
        let plain = match (self.length, self.width, self.diameter) {
            (Some(length), _, _) if cutting.cuts_bars() => Some(Shape::rectangle(length, 1.0)),
            (_, _, Some(diameter)) => Some(Shape::disc(diameter)),
            (Some(length), Some(width), _) => Some(Shape::rectangle(length, width)),
            _ => None,
        };
        let mut part = stored.or(plain.map(|shape| Part::new("", shape, Quantity::default())))?;
        part.id.clone_from(&self.designation);
        if cutting.cuts_bars() {
            part.mitres = self.mitres.as_ref().and_then(|text| mitres(text).ok()).unwrap_or_default();
            part.section = of_bar.as_ref().and_then(|bar| bar.section);
            part.mirror = of_bar.is_some_and(|bar| bar.mirror);
        }
        match self.rotation.as_deref() {
            Some("any") => part.angles = None,
            Some("quarter") => part.angles = Some(vec![0.0, 90.0, 180.0, 270.0]),
            Some("half") => part.angles = Some(vec![0.0, 180.0]),
            Some("none") => part.angles = Some(vec![0.0]),
            _ => {}
        }
        Some(part)
    }
}

/// From such a text as `45 / -30`.
fn mitres(text: &str) -> Result<[f64; 2], Message> {
    let angles = text.split(['/', ';', ' ']).filter(|angle| !angle.is_empty());
    let angles = angles.map(|angle| number::read(angle, Unit::Degree).ok()).collect::<Option<Vec<f64>>>();
    let mitres: [f64; 2] =
        angles.and_then(|angles| angles.try_into().ok()).ok_or_else(|| msg!("shop-bad-mitres", value = text))?;
    mitres.iter().try_for_each(|angle| Part::MITRE.check(*angle))?;
    Ok(mitres)
}

/// As the archive keeps them. Square ends are kept as nothing.
fn mitres_text([near, far]: [f64; 2]) -> Option<String> {
    ([near, far] != [0.0; 2]).then(|| format!("{near} / {far}"))
}

impl Item {
    pub(in crate::shop) fn named(database: &Connection, designation: &str) -> Outcome<Self> {
        Self::load(database, parse::existing(database, Register::Items, designation)?)
    }

    pub(in crate::shop) fn load(database: &Connection, id: i64) -> Outcome<Self> {
        let sql = "SELECT designation, i.name, revision, kind, cutting, g.name || coalesce(variety, '') AS grade,
                          g.density, g.price, thickness, s.name AS section, s.kg_per_m,
                          i.length, width, diameter, mitres, allowance, rotation, mass, d.part
                   FROM items i LEFT JOIN grades g ON g.id = i.grade LEFT JOIN sections s ON s.id = i.section
                   LEFT JOIN drawings d ON d.item = i.id WHERE i.id = :id";
        let row: Row = database.one(sql, params![id])?;
        let cutting = row.cutting.unwrap_or(if row.section.is_some() { Kind::Linear } else { Kind::Contour });
        let drawn = row.drawn(cutting);
        let mut material =
            Material { grade: row.grade, density: row.density, price_per_kg: row.price, ..Material::default() };
        if cutting.cuts_bars() {
            material.section = row.section;
            material.kg_per_m = row.kg_per_m.zip(row.density).map(|(in_steel, density)| kg_per_m(in_steel, density));
        } else {
            material.thickness = row.thickness;
        }
        Ok(Self {
            id,
            designation: row.designation,
            name: row.name,
            revision: row.revision,
            is_part: row.kind == "part",
            cutting,
            material,
            drawn,
            allowance: row.allowance,
            mass: row.mass,
        })
    }

    /// What is cut from the stock: the part with its allowance on every edge, or for a bar on its length.
    /// Holes that the allowance closes are left to machining. `None` while the shape or the material is unknown.
    pub fn blank(&self) -> Option<Part> {
        let material = &self.material;
        let known = if self.cutting.cuts_bars() { material.kg_per_m.is_some() } else { material.thickness > 0.0 };
        if !known || material.density.is_none() {
            return None;
        }
        let part = self.drawn.clone()?;
        if self.allowance == 0.0 {
            return Some(part);
        }
        let shape = match self.cutting.measure() {
            Measure::Length => Shape::rectangle(part.shape.bounds().size().x + self.allowance, 1.0),
            // A plain rectangle keeps its sharp corners.
            Measure::Outline | Measure::Width
                if part.shape.area() >= (1.0 - 1e-9) * Contour::rectangle(part.shape.bounds()).area() =>
            {
                Shape::new(Contour::rectangle(part.shape.bounds().grown(self.allowance)), [])
            }
            Measure::Outline | Measure::Width => {
                let outline = part
                    .shape
                    .outline()
                    .offset(self.allowance)
                    .into_iter()
                    .max_by(|a, b| a.area().total_cmp(&b.area()))?;
                Shape::new(outline, part.shape.holes().iter().flat_map(|hole| hole.offset(self.allowance)))
            }
        };
        Some(part.reshaped(shape))
    }
}

pub(in crate::shop) fn cutting_code(kind: Kind) -> String {
    serde_json::json!(kind).as_str().unwrap_or_default().to_owned()
}

/// `drawing` is the path of a file to read, or empty to forget the drawing.
pub(in crate::shop) fn settle_item(database: &Connection, id: i64, drawing: Option<&str>) -> Outcome<()> {
    let assembled =
        "SELECT 1 FROM items i, components WHERE i.id = :id AND kind IN ('part', 'bought') AND parent = i.id";
    require(!database.exists(assembled, params![id])?, || msg!("shop-part-has-components"))?;
    if let Some(typed) = database.one::<Option<String>>("SELECT mitres FROM items WHERE id = :id", params![id])? {
        database.update("items", id, params![mitres = mitres_text(mitres(&typed)?)])?;
    }
    match drawing {
        // The sizes of a drawn part are those of its drawing, whatever has been typed.
        None if has_drawing(database, id)? => {
            Item::load(database, id)?.drawn.map_or(Ok(()), |part| set_sizes(database, id, &part))
        }
        None => Ok(()),
        Some("") => database.execute("DELETE FROM drawings WHERE item = :id", params![id]).map(drop),
        Some(path) => read_drawing(database, id, Path::new(path)),
    }
}

pub(in crate::shop) fn has_drawing(database: &Connection, item: i64) -> Outcome<bool> {
    database.exists("SELECT 1 FROM drawings WHERE item = :item", params![item])
}

fn read_drawing(database: &Connection, id: i64, path: &Path) -> Outcome<()> {
    let refused = |cause: Message| Err(Error::input(cause).in_file(path).into());
    let drawing = Drawing::open(path)?.bent_by(&materials::k_factors(database)?);
    let reading = drawing.read_strictly(&DrawingOptions::default()).map_err(|error| error.in_file(path))?;
    // Remedies are chosen in the preview of a drawing, which there is none of here.
    if let Some(fault) = reading.faults.iter().find(|fault| !fault.is_mended) {
        return refused(msg!("shop-doubtful-drawing", cause = fault.message.clone()));
    }
    let file = path.file_name().unwrap_or_default().to_string_lossy();
    let [part] = &reading.to_parts_of_file("", &file)[..] else {
        return refused(msg!("shop-several-parts", count = reading.parts.len()));
    };
    if let Some(cause) = take_material(database, id, &reading.parts[0].particulars)? {
        return refused(cause);
    }
    keep_drawing(database, id, part, &file)
}

/// An item with no thickness takes the one that its file states. Returns how the two contradict each other, if they do.
fn take_material(database: &Connection, id: i64, stated: &Particulars) -> Outcome<Option<Message>> {
    #[derive(Deserialize)]
    struct Stock {
        thickness: Option<f64>,
        is_bar: bool,
    }
    let sql = "UPDATE items SET thickness = CASE WHEN section IS NULL THEN coalesce(thickness, :own) ELSE thickness END
               WHERE id = :id RETURNING thickness, section IS NOT NULL AS is_bar";
    let own = stated.thickness.as_ref().filter(|fact| fact.source.is_certain()).map(|fact| fact.value);
    let Stock { thickness, is_bar } = database.one(sql, params![own, id])?;
    if !is_bar && let Some(section) = &stated.section {
        return Ok(Some(msg!("shop-drawing-is-bar", section = section)));
    }
    let differing = own.zip(thickness).filter(|(own, its)| !is_same_thickness(*own, *its));
    Ok(differing.map(|(own, its)| msg!("shop-drawing-other-thickness", own = own, item = its)))
}

pub(in crate::shop) fn keep_drawing(database: &Connection, id: i64, part: &Part, name: &str) -> Outcome<()> {
    let keep = "INSERT INTO drawings VALUES (:id, :part) ON CONFLICT (item) DO UPDATE SET part = excluded.part";
    let of_no_order = Part { orders: Vec::new(), ..part.clone() };
    database.execute(keep, params![id, part = serde_json::json!(of_no_order).to_string()])?;
    database.update("items", id, params![drawing = name, mitres = mitres_text(part.mitres)])?;
    set_sizes(database, id, part)
}

fn set_sizes(database: &Connection, id: i64, part: &Part) -> Outcome<()> {
    let size = part.shape.bounds().size();
    let sizes = "UPDATE items SET length = :length, width = CASE WHEN section IS NULL THEN :width END, diameter = NULL
                 WHERE id = :id";
    database.execute(sizes, params![length = to_microns(size.x), width = to_microns(size.y), id])?;
    register::index(database, Register::Items, id)
}
