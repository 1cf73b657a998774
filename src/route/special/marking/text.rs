//! What is written on a part or a remnant, how large, and where.

use super::font::{Lettering, TextPlace};
use super::room::{Room, upright};
use crate::geometry::{Edge, Point, Pose, Shape, Vector};
use crate::model::{Inscription, Job, Part, Process};
use crate::route::site::Site;
use crate::text::{Message, Origin, Warning, msg};

/// How far chords may stray from a marked line that text keeps off, mm.
const MARK_TOLERANCE: f64 = 0.2;
/// Between a text that is placed by itself and an edge: this share of its height, beyond the kerf.
const CLEARANCE: f64 = 0.3;
/// A drawing's text is set in a font other than its own, so it may need shrinking to these shares of its height.
const DRAWN_SCALES: [f64; 5] = [1.0, 0.85, 0.7, 0.6, 0.5];
/// A remnant's name is looked for on a rack, so it is tried this many times larger first.
const REMNANT_SCALE: f64 = 2.0;
/// These part a designation's groups, as in `АБВГ.301111.012`.
const SEPARATORS: [char; 5] = ['.', '-', '_', ' ', '/'];
/// No part has room for a longer designation or order at a height that can be read.
const MOST_LETTERS: usize = 200;

/// Heights of capitals to try, mm. They are assumed: the wider the marker's line, the larger the least that can be read.
fn heights(process: Process) -> [f64; 4] {
    match process {
        Process::Laser => [8.0, 6.0, 4.0, 3.0],
        Process::Plasma | Process::Waterjet => [15.0, 12.0, 8.0, 6.0],
        Process::Oxyfuel => [20.0, 15.0, 10.0, 8.0],
    }
}

/// A text with its place, in the coordinates of its part.
pub(super) struct PlacedText {
    lettering: Lettering,
    text_place: TextPlace,
    /// A drawing's text keeps its direction on the part; one placed by itself turns to be read on the map.
    keeps_direction: bool,
}

impl PlacedText {
    pub fn centre(&self) -> Point {
        self.text_place.centre
    }

    /// On a mirrored part it covers the mirrored place, but is not itself mirrored.
    pub fn lines(&self, pose: &Pose) -> impl Iterator<Item = Vec<Edge>> {
        let along = pose.direct(self.text_place.baseline);
        let baseline = match (self.keeps_direction, pose.is_mirrored()) {
            (false, _) => upright(along),
            (true, false) => along,
            (true, true) => -along,
        };
        self.lettering.lines(TextPlace { centre: pose.apply(self.text_place.centre), baseline, ..self.text_place })
    }
}

pub(super) fn note(message: Message) -> Warning {
    Warning::note(Origin::Output, message)
}

/// The texts of the part's drawing, then its designation and order. What is shortened or left out goes into `notes`.
pub(super) fn on_part(
    job: &Job,
    part: &Part,
    order: &str,
    process: Process,
    notes: &mut Vec<Warning>,
) -> Vec<PlacedText> {
    let mut room = Room::new(&part.shape);
    let margin = job.kerf + job.bevel_room(part);
    let mut texts = Vec::new();
    for inscription in &part.texts {
        let Some(lettering) = Lettering::of(&inscription.text) else { continue };
        match drawn_place(&room, inscription, lettering.size, margin) {
            Some(text_place) => texts.push(PlacedText { lettering, text_place, keeps_direction: true }),
            None => notes.push(
                note(msg!("route-text-off-part", part = &part.id, text = inscription.text.replace('\n', " ")))
                    .of_part(&part.id),
            ),
        }
    }
    for text in texts.iter() {
        room.take(text.text_place, text.lettering.size);
    }
    for mark in &part.marks {
        room.avoid(&mark.flatten(MARK_TOLERANCE));
    }
    let marking = part.marking.as_deref().cloned().unwrap_or_default();
    let whole = match marking.text.trim() {
        "" if order.is_empty() => vec![part.id.clone()],
        "" => vec![format!("{}\n{order}", part.id), format!("{}  {order}", part.id)],
        own => vec![own.to_owned()],
    };
    let heights = marking.height.map_or(heights(process).to_vec(), |height| vec![height]);
    let fit = |wordings: &[String]| {
        let placed = marking.at.and_then(|at| fit_at(&room, wordings, &heights, margin, at, marking.angle));
        placed.or_else(|| largest_fit(&room, wordings, &heights, margin))
    };
    let own = fit(&whole).or_else(|| {
        let mut shorter = shorter_designations(job, part).into_iter();
        let (wording, placed_text) = shorter.find_map(|wording| Some((wording, fit(&[wording.to_owned()])?)))?;
        notes.push(note(msg!("route-text-shortened", part = &part.id, text = wording)).of_part(&part.id));
        Some(placed_text)
    });
    if own.as_ref().is_some_and(|text| marking.at.is_some_and(|at| at != text.centre())) {
        notes.push(note(msg!("route-text-moved", part = &part.id)).of_part(&part.id));
    }
    if own.is_none() {
        notes.push(note(msg!("route-text-no-room", part = &part.id)).of_part(&part.id).for_operator());
    }
    texts.extend(own);
    if texts.iter().any(|text| text.lettering.lacks_letters) {
        notes.push(note(msg!("route-text-letters", name = &part.id)));
    }
    texts
}

/// The strokes of the texts that a part would be marked with, in its own drawing.
#[cfg(feature = "window")]
pub(crate) fn texts_of(job: &Job, part: &Part, notes: &mut Vec<Warning>) -> Vec<Vec<Edge>> {
    let process = job.cutting.as_ref().map_or(Process::Plasma, |cutting| cutting.process);
    let order = job.order_of(part, part.orders.first().map(|share| share.order.as_str()));
    on_part(job, part, &order, process, notes).iter().flat_map(|text| text.lines(&Pose::IDENTITY)).collect()
}

/// Its name, and under it the grade and thickness where they fit.
pub(super) fn on_remnant(site: &Site, metal: &Shape, name: &str, notes: &mut Vec<Warning>) -> Option<PlacedText> {
    let job = site.job;
    let process = site.cutting.process;
    let mut room = Room::new(metal);
    for zone in &site.keep_outs {
        room.take(TextPlace { centre: zone.centre(), baseline: Vector::new(1.0, 0.0), height: 1.0 }, zone.size());
    }
    let usual = heights(process);
    let heights = [&[REMNANT_SCALE * usual[0]][..], &usual].concat();
    let material = format!("{} s{}", job.material.grade, job.material.thickness);
    let with_material = (job.material.thickness > 0.0).then(|| format!("{name}\n{}", material.trim()));
    let mut wordings = with_material.into_iter().chain([name.to_owned()]);
    let placed_text = wordings.find_map(|wording| largest_fit(&room, &[wording], &heights, job.kerf));
    match &placed_text {
        None => notes.push(note(msg!("route-remnant-unmarked", name = name)).for_operator()),
        Some(text) => notes.extend(text.lettering.lacks_letters.then(|| note(msg!("route-text-letters", name = name)))),
    }
    placed_text
}

/// Where the drawing has it, shrunk towards its anchor if need be.
fn drawn_place(room: &Room, inscription: &Inscription, size: Vector, clearance: f64) -> Option<TextPlace> {
    let baseline = Vector::at_angle(inscription.angle.to_radians());
    let [along, up] = inscription.anchor;
    let to_centre = Vector::new((0.5 - along) * size.x, (0.5 - up) * size.y);
    let text_place = |scale: f64| {
        let at_anchor = TextPlace { centre: inscription.at, baseline, height: scale * inscription.height };
        TextPlace { centre: at_anchor.place(to_centre), ..at_anchor }
    };
    DRAWN_SCALES.into_iter().map(text_place).find(|text_place| room.holds(*text_place, size, clearance))
}

/// The same as [`largest_fit`] with the middle of the text at one place.
fn fit_at(room: &Room, wordings: &[String], heights: &[f64], margin: f64, at: Point, angle: f64) -> Option<PlacedText> {
    heights.iter().find_map(|&height| {
        let text_place = TextPlace { centre: at, baseline: Vector::at_angle(angle.to_radians()), height };
        let mut letterings = wordings.iter().filter_map(|wording| Lettering::of(wording));
        let lettering = letterings.find(|lettering| room.holds(text_place, lettering.size, margin))?;
        Some(PlacedText { lettering, text_place, keeps_direction: true })
    })
}

/// The first of the wordings that fits at the greatest height at which any does.
fn largest_fit(room: &Room, wordings: &[String], heights: &[f64], margin: f64) -> Option<PlacedText> {
    let short = wordings.iter().filter(|wording| wording.chars().count() <= MOST_LETTERS);
    let mut letterings: Vec<Lettering> = short.filter_map(|wording| Lettering::of(wording)).collect();
    let (number, text_place) = heights.iter().find_map(|&height| {
        let text_place = |lettering: &Lettering| room.find(lettering.size, height, margin + CLEARANCE * height);
        letterings.iter().enumerate().find_map(|(number, lettering)| Some((number, text_place(lettering)?)))
    })?;
    Some(PlacedText { lettering: letterings.swap_remove(number), text_place, keeps_direction: false })
}

/// The designation, then ever shorter ends of it, as long as no other part of the job ends so.
fn shorter_designations<'p>(job: &Job, part: &'p Part) -> Vec<&'p str> {
    let ends = part.id.match_indices(SEPARATORS).map(|(at, separator)| &part.id[at + separator.len()..]);
    let is_telling = |end: &&str| job.parts.iter().all(|other| other.id == part.id || !other.id.ends_with(end));
    [part.id.as_str()].into_iter().chain(ends.take_while(is_telling)).collect()
}
