//! The sections of a specification by ГОСТ 2.106, whose headings stand among its rows.

use super::header::Header;
use crate::import::table::Line;
use crate::shop::database::fold;

/// What the rows under a heading are.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Section {
    /// Items of the kind with this code.
    Of(&'static str),
    Documents,
    /// Counted by mass or length, and not cut to a drawing.
    Materials,
}

const HEADINGS: [(Section, &str); 5] = [
    (Section::Documents, "документация|документація|documentation"),
    (Section::Of("assembly"), "комплексы|комплекси|сборочные единицы|складальні одиниці|assemblies|subassemblies"),
    (Section::Of("part"), "детали|деталі|parts"),
    (
        Section::Of("bought"),
        "стандартные изделия|стандартні вироби|прочие изделия|інші вироби|покупные изделия|комплекты|комплекти|\
         standard parts|standard items|other items",
    ),
    (Section::Materials, "материалы|матеріали|materials"),
];

/// The section that a line is the heading of.
pub(super) fn heading(line: &Line) -> Option<Section> {
    let mut filled = line.cells.iter().filter(|cell| !cell.text.is_empty());
    let (Some(cell), None) = (filled.next(), filled.next()) else { return None };
    let text = fold::letters(&cell.text);
    HEADINGS
        .iter()
        .find(|(_, names)| names.split('|').any(|name| fold::letters(name) == text))
        .map(|(section, _)| *section)
}

/// What the specification is of, by its assembly drawing: `АБВГ.301.100` for `АБВГ.301.100 СБ`.
pub(super) fn assembly(header: &Header, lines: &[&Line]) -> Option<String> {
    let documents = lines.iter().skip_while(|line| heading(line) != Some(Section::Documents)).skip(1);
    let mut designations =
        documents.take_while(|line| heading(line).is_none()).filter_map(|line| header.text(line, "designation"));
    let without_code = |designation: &str| {
        let (at, _) = designation.char_indices().nth_back(1)?;
        let own = designation[..at].trim_end_matches([' ', '.', '-']);
        (["СБ", "СК"].contains(&fold::fold(&designation[at..]).as_str()) && !own.is_empty()).then(|| own.to_owned())
    };
    designations.find_map(without_code)
}

/// A long name runs on in lines of its own, which have nothing else.
pub(super) fn run_on<'a>(header: &Header, line: &'a Line) -> Option<&'a str> {
    let is_alone = line.cells.iter().filter(|cell| !cell.text.is_empty()).count() == 1;
    let is_specification = header.has("position") && header.has("designation");
    header.text(line, "name").filter(|_| is_specification && is_alone && heading(line).is_none())
}
