//! One drawing on its way into an order.

use std::path::PathBuf;
use std::sync::Arc;

use unicode_normalization::UnicodeNormalization;

use super::sources::File;
use crate::import::ReadingTables;
use crate::import::formats::Format;
use crate::import::particulars::{Particulars, Source};
use crate::import::{Drawing, DrawingOptions, Reading, Remedy, clues};
use crate::model::{Part, Quantity};
use crate::setup::{Grades, is_same_thickness};
use crate::text::{Message, Origin, Warning, msg};
use crate::{Result, files};

pub(crate) struct Entry {
    /// What its part is called: the file's name, less what that says of material and quantity.
    pub name: String,
    /// Its whole name.
    pub file: String,
    /// `None` for one from an archive or a table.
    path: Option<PathBuf>,
    pub drawing: Result<Arc<Drawing>>,
    pub options: DrawingOptions,
    /// Those that `reading` was made with.
    pub read_with: DrawingOptions,
    pub reading: Reading,
    /// One for each part. A quantity of 0 leaves it out.
    pub particulars: Vec<Particulars>,
    /// Why its parts were given no quantity.
    pub aside: Option<Message>,
    pub(super) format: Option<Format>,
    is_frame_guessed: bool,
    /// What the names of the file and its folders say.
    named: Particulars,
}

impl Entry {
    pub(super) fn open(File { path, folders, unpacked }: File, tables: &ReadingTables) -> Self {
        let on_disk = unpacked.is_none().then(|| path.clone());
        let bytes = unpacked.unwrap_or_else(|| files::read(&path));
        let format = bytes.as_ref().ok().and_then(|bytes| Format::of(bytes));
        let drawing = bytes.and_then(|bytes| Drawing::parse(&bytes)).map_err(|error| error.in_file(&path));
        // A Mac writes й as и and a breve.
        let stem: String = path.file_stem().unwrap_or_default().to_string_lossy().nfc().collect();
        let of_name = |name: &str| {
            let mut own = clues::of_name(name);
            let is_named = own.grade.as_ref().is_some_and(|grade| grade.source == Source::Name);
            if !is_named && let Some(grade) = tables.grades.among(name) {
                own.grade = Source::Name.states(grade);
            }
            own
        };
        // A folder's name speaks of the material of all in it, but its count is not that of each.
        let of_folders = folders.iter().map(|folder| Particulars { quantity: None, ..of_name(folder) });
        let named = of_folders.fold(of_name(&stem), |named, folder| in_folder(named, &folder, &tables.grades));
        let file = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let name = named.name.clone().unwrap_or(stem);
        Self { format, path: on_disk, ..Self::new(name, file, drawing, named, tables) }
    }

    pub(super) fn new(
        name: String,
        file: String,
        drawing: Result<Drawing>,
        named: Particulars,
        tables: &ReadingTables,
    ) -> Self {
        let (drawing, mut options) =
            (drawing.map(|drawing| Arc::new(drawing.bent_by(&tables.k_factors))), DrawingOptions::default());
        let read = |options: &DrawingOptions| drawing.as_ref().map(|drawing| drawing.read(options)).unwrap_or_default();
        let mut reading = read(&options);
        // A rectangle that looks like a frame and has a title block that can be read is one.
        let has_frame = reading.faults.iter().any(|fault| fault.remedy == Some(Remedy::DiscardFrame));
        let is_frame_guessed = has_frame && reading.parts.iter().any(|part| part.particulars.is_guessed());
        if is_frame_guessed {
            options.apply(&Remedy::DiscardFrame);
            reading = read(&options);
        }
        let mut entry = Self {
            name,
            file,
            path: None,
            drawing,
            read_with: options.clone(),
            options,
            reading: Reading::default(),
            particulars: Vec::new(),
            aside: None,
            is_frame_guessed,
            format: None,
            named,
        };
        entry.take_reading(reading, tables);
        entry
    }

    /// What the user has entered stays: with each part while their number does, and else where all parts had the same.
    pub(super) fn take_reading(&mut self, reading: Reading, tables: &ReadingTables) {
        let entered: Vec<Particulars> = self.particulars.iter().map(Particulars::entered).collect();
        let is_same_count = entered.len() == reading.parts.len();
        let common = entered.first().filter(|first| entered.iter().all(|other| other == *first));
        let particulars = reading.parts.iter().enumerate().map(|(number, part)| {
            let mut own = part.particulars.clone().in_file_named(&self.named);
            own.grade.iter_mut().for_each(|grade| grade.value = tables.grades.usual(&grade.value));
            let entered = if is_same_count { entered.get(number) } else { common };
            Particulars {
                name: own.name.clone(),
                section: own.section.clone(),
                ..entered.cloned().unwrap_or_default().or(&own)
            }
        });
        self.particulars = particulars.collect();
        (self.reading, self.read_with) = (reading, self.options.clone());
    }

    pub(super) fn set_aside(&mut self, cause: Message) {
        self.particulars.iter_mut().for_each(|own| own.quantity = Source::User.states(0));
        self.aside = Some(cause);
    }

    /// What the list of drawings calls it.
    pub fn title(&self) -> &str {
        match &self.particulars[..] {
            _ if self.aside.is_some() || self.drawing.is_err() => &self.file,
            [only] => only.name.as_deref().unwrap_or(&self.name),
            _ => &self.name,
        }
    }

    pub fn is_set_aside(&self) -> bool {
        self.aside.is_some() && self.particulars.iter().all(|own| own.quantity() == Some(0))
    }

    pub fn needs_a_look(&self) -> bool {
        let has_faults = !self.reading.faults.is_empty()
            || (0..self.particulars.len()).any(|part| self.remarks(part).next().is_some());
        self.drawing.is_err() || (has_faults && !self.is_set_aside())
    }

    /// What has been decided for a part here, beside the faults of its drawing.
    pub fn remarks(&self, part: usize) -> impl Iterator<Item = Message> {
        let frame = (self.is_frame_guessed && self.read_with.discard_frame).then(|| msg!("intake-frame-discarded"));
        let usual = self.particulars[part].grade.as_ref().filter(|grade| grade.source == Source::Family);
        let usual = usual.map(|grade| msg!("intake-usual-grade", grade = &grade.value));
        self.conflict(part).into_iter().chain(frame).chain(usual)
    }

    /// Where the drawing and its name give different thicknesses, until the user enters one.
    fn conflict(&self, part: usize) -> Option<Message> {
        let taken = self.particulars[part].thickness.as_ref().filter(|fact| fact.source != Source::User)?;
        let (own, named) = (self.reading.parts[part].particulars.thickness()?, self.named.thickness()?);
        (!is_same_thickness(own, named))
            .then(|| msg!("intake-two-thicknesses", own = own, named = named, taken = taken.value))
    }

    /// Each part that is wanted, with what is known of it.
    pub(super) fn parts(&self) -> impl Iterator<Item = (Part, &Particulars)> {
        let parts =
            self.reading.to_parts_of_file(&self.name, &self.file).into_iter().zip(&self.particulars).enumerate();
        let source = self.path.as_ref().map(|path| self.read_with.source(path));
        parts.filter(|(_, (_, own))| own.quantity() != Some(0)).map(move |(number, (mut part, own))| {
            part.source.clone_from(&source);
            part.quantity = own.quantity().map_or(Quantity::default(), Quantity::Count);
            part.faults
                .extend(self.remarks(number).map(|text| msg!("drawing-warning", file = &self.file, text = text)));
            (part, own)
        })
    }

    /// What it holds that gives no part, and so has none to carry the reason.
    pub(super) fn left_out(&self) -> Vec<Warning> {
        let causes = match &self.drawing {
            Err(error) => vec![error.clone().without_file().to_message()],
            Ok(_) if self.is_set_aside() => Vec::new(),
            Ok(_) => self.reading.omissions.clone(),
        };
        let with_parts = !self.reading.parts.is_empty();
        let said = |cause| match with_parts {
            true => msg!("drawing-partly-left-out", file = &self.file, cause = cause),
            false => msg!("drawing-left-out", file = &self.file, cause = cause),
        };
        causes.into_iter().map(|cause| Warning::decision(Origin::Drawing, said(cause))).collect()
    }
}

/// With what a folder's name adds. Its grade also stands for a name that gives only that kind of metal.
fn in_folder(mut named: Particulars, folder: &Particulars, grades: &Grades) -> Particulars {
    let family = |own: &Particulars| Some(grades.find(own.grade()?)?.grade.family.clone());
    let is_vague = |own: &Particulars| own.grade.as_ref().is_some_and(|grade| grade.source == Source::Family);
    // Galvanised sheet is of the family of plain steel, and yet is not the folder's plain steel.
    let is_same_kind = family(&named).is_some_and(|own| own != "carbon" && Some(own) == family(folder));
    if is_vague(&named) && !is_vague(folder) && is_same_kind {
        named.grade = None;
    }
    named.or(folder)
}
