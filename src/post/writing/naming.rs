//! The file names of a job's programs: order, thickness and sheet, within the control's length.

use crate::model::Job;
use crate::post::dialect::names::plain;
use crate::post::dialect::settings::File;

/// As many as two letters can name.
pub(super) const MOST_PIECES: usize = 26 * 26;
/// With less room than this for the order, its words are not set apart.
const ROOMY: usize = 12;
/// No I or O, which pass for digits, and no S, which stands before the thickness in a name that is whole.
const CHECK_LETTERS: &[u8] = b"ABCDEFGHJKLMNPQRTUVWXYZ";
/// The most digits of a sheet's number that a name is searched for.
const SHEET_DIGITS: usize = 4;

/// Whether a program cuts, or makes the same moves with every tool off.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pass {
    Cut,
    Dry,
}

/// Names the programs of one job for one control, and knows such names again.
#[derive(Clone, Debug)]
pub(crate) struct Naming {
    file: File,
    /// The user's own name for the programs, in Latin letters.
    chosen: Option<String>,
    /// Order and thickness, unshortened.
    whole: String,
    /// The order's name without the material that the shop appends to it.
    order: String,
    thickness: String,
    /// Of order, grade and thickness: it tells apart what shortening would make alike.
    checksum: u32,
    /// The contour that the programs restart from.
    restart: Option<usize>,
}

impl Naming {
    pub(in crate::post) fn new(job: &Job, file: &File) -> Self {
        let material = &job.material;
        let thickness = if material.thickness > 0.0 { material.thickness.to_string() } else { String::new() };
        let name = job.name.trim();
        let with_grade = name.strip_suffix(&format!(" s{thickness}")).unwrap_or(name);
        let order = with_grade.strip_suffix(&format!(" {}", material.grade)).unwrap_or(with_grade);
        let thickness = thickness.replace('.', "p");
        let whole = if thickness.is_empty() { name.to_owned() } else { format!("{with_grade} s{thickness}") };
        Self {
            file: file.clone(),
            chosen: Some(plain(&job.program_name, usize::MAX)).filter(|name| !name.is_empty()),
            whole: plain(&whole, usize::MAX),
            order: plain(order, usize::MAX),
            checksum: checksum(&format!("{name} {} {thickness}", material.grade)),
            thickness,
            restart: None,
        }
    }

    /// `R12_Frame_17_s10-03`: a restart must never pass for the sheet's whole program.
    pub(super) fn restarting(self, restart: Option<usize>) -> Self {
        Self { restart, ..self }
    }

    /// `Frame_17_s10-03`, or `Frame_17_s10-03AB` for the second piece of a split program. The number keeps it from
    /// being a name that Windows reserves.
    pub(in crate::post) fn stem(&self, pass: Pass, sheet: usize, piece: Option<usize>) -> String {
        let mut tail = format!("{sheet:02}");
        if let Some(piece) = piece {
            let letter = |number: usize| char::from(b'A' + (number % 26) as u8);
            tail.extend([letter(piece / 26), letter(piece)]);
        }
        let stem = self.head(pass, self.file.name_length.saturating_sub(tail.len())) + &tail;
        if self.file.capitals { stem.to_uppercase() } else { stem }
    }

    pub(in crate::post) fn with_extension(&self, stem: &str) -> String {
        if self.file.extension.is_empty() { stem.to_owned() } else { format!("{stem}.{}", self.file.extension) }
    }

    /// The sheet whose program has this file name, if it is one of this job's. FAT and the controls ignore case.
    pub fn sheet_of(&self, name: &str, pass: Pass) -> Option<usize> {
        let stem = name.split('.').next()?.to_ascii_uppercase();
        let numbered = stem.trim_end_matches(|letter: char| letter.is_ascii_uppercase());
        let piece = match stem.as_bytes()[numbered.len()..] {
            [] => None,
            [high, low] => Some(usize::from(high - b'A') * 26 + usize::from(low - b'A')),
            _ => return None,
        };
        (2..=SHEET_DIGITS)
            .filter_map(|digits| numbered.get(numbered.len().checked_sub(digits)?..)?.parse().ok())
            .find(|&sheet| self.with_extension(&self.stem(pass, sheet, piece)).eq_ignore_ascii_case(name))
    }

    /// The name of a sheet's first program, which had this `name` by another naming.
    pub fn in_place_of(&self, former: &Self, sheet: usize, name: &str) -> String {
        let is_split = name != former.with_extension(&former.stem(Pass::Cut, sheet, None));
        self.with_extension(&self.stem(Pass::Cut, sheet, is_split.then_some(0)))
    }

    /// The name of the cutting map that goes beside the programs.
    pub fn map(&self) -> String {
        const LENGTH: usize = 60;
        format!("{}.pdf", plain(&format!("map {}", self.chosen.as_ref().unwrap_or(&self.whole)), LENGTH))
    }

    /// Whether the user's own name is longer than the control allows.
    pub(super) fn cuts_chosen_name(&self) -> bool {
        self.chosen.as_ref().is_some_and(|name| name.len() + "-01".len() > self.file.name_length)
    }

    /// All that stands before the sheet's number, in at most `room` characters.
    fn head(&self, pass: Pass, room: usize) -> String {
        let restart = self.restart.map(|contour| format!("R{contour}")).unwrap_or_default();
        let prefix = if pass == Pass::Dry { format!("DRY{restart}") } else { restart };
        let full = plain(&format!("{prefix} {}", self.chosen.as_ref().unwrap_or(&self.whole)), usize::MAX);
        if self.chosen.is_some() || full.len() < room {
            let head = plain(&full, room.saturating_sub(1));
            return if head.is_empty() { head } else { head + "-" };
        }
        let prefix = &prefix[..prefix.len().min(room)];
        // The order's digits must not run on from the contour's.
        let joint = if self.restart.is_some() && prefix.len() < room { "_" } else { "" };
        format!("{prefix}{joint}{}", self.shortened(room - prefix.len() - joint.len()))
    }

    /// `17K10-`: the order, a check letter and the thickness. Where the order's digits leave no room for the thickness,
    /// `1017KM`: two check letters stand for it.
    fn shortened(&self, room: usize) -> String {
        let base = CHECK_LETTERS.len();
        let checksum = self.checksum as usize;
        let [first, second] = [checksum, checksum / base].map(|number| char::from(CHECK_LETTERS[number % base]));
        let joint = if room >= ROOMY { "_" } else { "" };
        let digits = self.order.bytes().filter(u8::is_ascii_digit).count();
        let with_thickness = format!("{joint}{first}{}-", self.thickness);
        let fits = !self.thickness.is_empty() && digits.max(1) + with_thickness.len() <= room;
        let mut ending = if fits { with_thickness } else { format!("{joint}{first}{second}") };
        ending.truncate(room);
        let head = abbreviated(&self.order, room - ending.len(), joint) + &ending;
        head.trim_start_matches('_').to_owned()
    }
}

/// Cuts the longest words first and numbers last. Of numbers the end is kept, where serial numbers differ.
fn abbreviated(text: &str, room: usize, joint: &str) -> String {
    let runs = text.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit() && *a != b'_' && *b != b'_');
    let mut words: Vec<String> =
        runs.filter(|run| *run != b"_").map(|run| String::from_utf8_lossy(run).into_owned()).collect();
    // No word can keep more than the whole room, and no more words than that can stay.
    words.drain(..words.len().saturating_sub(2 * room));
    let is_number = |word: &str| word.starts_with(|letter: char| letter.is_ascii_digit());
    for word in words.iter_mut().filter(|word| !is_number(word)) {
        word.truncate(room);
    }
    while words.join(joint).len() > room {
        let longest = words.iter_mut().rev().filter(|word| !is_number(word)).max_by_key(|word| word.len());
        let Some(longest) = longest else { break };
        longest.pop();
        words.retain(|word| !word.is_empty());
    }
    let joined = words.join(joint);
    joined[joined.len().saturating_sub(room)..].to_owned()
}

/// FNV-1a. Names on users' drives depend on it, so it must never change.
fn checksum(text: &str) -> u32 {
    text.bytes().fold(0x811c_9dc5, |sum, byte| (sum ^ u32::from(byte)).wrapping_mul(0x0100_0193))
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::post::dialect::names::is_portable;

    fn naming(order: &str, thickness: f64, name_length: usize) -> Naming {
        let mut job = Job { name: order.to_owned(), ..Job::default() };
        job.material.grade = "09Г2С".to_owned();
        job.material.thickness = thickness;
        Naming::new(&job, &File { name_length, ..File::default() })
    }

    fn first(order: &str, thickness: f64, name_length: usize) -> String {
        naming(order, thickness, name_length).stem(Pass::Cut, 1, None)
    }

    #[test]
    fn a_name_with_room_is_the_order_the_thickness_and_the_sheet() {
        assert_eq!(first("Заказ 17", 1.5, 24), "Zakaz_17_s1p5-01");
        assert_eq!(first("17 09Г2С s10", 10.0, 24), "17_09G2S_s10-01");
        assert_eq!(first("", 0.0, 8), "01");
    }

    #[test]
    fn a_short_name_keeps_the_orders_number_and_the_thickness() {
        for order in ["Заказ 17", "17 09Г2С s20"] {
            let name = first(order, 20.0, 8);
            assert!(name.starts_with("17") && name.ends_with("20-01"), "{name}");
        }
        assert!(first("Заказ 2024-0315", 20.0, 8).starts_with("0315"));
        assert!(first("Металлоконструкции склада, заказ 4711", 8.0, 24).contains("_4711_"));
    }

    #[test]
    fn orders_and_thicknesses_get_names_of_their_own_that_are_known_again() {
        let orders = [
            "Заказ 17",
            "Заказ 18",
            "Заказ 117",
            "Заказ 1017",
            "Заказ 2017",
            "Рама левая",
            "Рама правая",
            "Кронштейн опоры трубопровода, исполнение 1",
            "Кронштейн опоры трубопровода, исполнение 2",
        ];
        for length in [8, 12, 24] {
            let mut seen = BTreeSet::new();
            for order in orders {
                for thickness in [1.5, 10.0, 15.0, 20.0] {
                    let naming = naming(order, thickness, length);
                    assert!(seen.insert(naming.stem(Pass::Cut, 1, None).to_uppercase()), "{order} {thickness}");
                    for (pass, sheet, piece) in [(Pass::Cut, 7, None), (Pass::Dry, 120, None), (Pass::Cut, 3, Some(30))]
                    {
                        let stem = naming.stem(pass, sheet, piece);
                        assert!(stem.len() <= length && is_portable(&stem), "{stem}");
                        assert_eq!(naming.sheet_of(&naming.with_extension(&stem).to_lowercase(), pass), Some(sheet));
                    }
                }
            }
        }
    }

    #[test]
    fn names_that_only_resemble_the_jobs_are_not_its_own() {
        let naming = naming("Рама", 10.0, 24);
        for name in ["Rama_s10-02.nc.bak", "Rama_s10-02.dxf", "Rama_s10-old.nc", "Rama_2_s10-02.nc", "Рама-02.nc", ""]
        {
            assert_eq!(naming.sheet_of(name, Pass::Cut), None, "{name}");
        }
    }
}
