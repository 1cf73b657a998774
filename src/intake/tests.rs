use std::io::Write;
use std::path::Path;

use super::*;
use crate::import::tests::{nc1, solid};
use crate::model::{Job, Kind, Plan};
use crate::setup::first_job;
use crate::shop::Shop;
use crate::text::Language;

pub(crate) fn drawn(body: &str) -> String {
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="500mm" height="500mm" viewBox="0 0 500 500">{body}</svg>"#
    )
}

const ELL: &str = r#"<path d="M0 0H90V20H30V60H0Z"/>"#;

/// From files by their paths in a folder called "Order".
pub(crate) fn intake(files: &[(&str, &[u8])]) -> Intake {
    let home = tempfile::tempdir().unwrap();
    let folder = home.path().join("Order");
    for (name, bytes) in files {
        std::fs::create_dir_all(folder.join(name).parent().unwrap()).unwrap();
        std::fs::write(folder.join(name), bytes).unwrap();
    }
    Intake::open(&[folder], Shop::in_memory().unwrap().reading_tables().unwrap()).unwrap()
}

fn orders(intake: &Intake, open: Option<&Job>) -> Vec<String> {
    let order = |batch: &Batch| {
        let lines = batch.lines.iter().map(|line| format!("{} ×{}", line.part.id, line.part.quantity.required()));
        let title = if batch.joins_open { "open".to_owned() } else { batch.metal.to_text(Language::English) };
        format!("{title}: {}", lines.collect::<Vec<_>>().join(", "))
    };
    intake.batches(open).iter().map(order).collect()
}

fn mixed() -> Intake {
    intake(&[
        ("К-12 s10 09Г2С 12шт.svg", drawn(ELL).as_bytes()),
        ("6 mm/Blade_QTY-47.svg", drawn(r#"<circle r="40"/>"#).as_bytes()),
        ("frame 2 pcs.stp", solid("assembly").as_bytes()),
        ("no extension", nc1("P1", "PL12", "B", "").as_bytes()),
        ("beam.nc1", nc1("B1", "Швеллер 14", "U", "").as_bytes()),
        ("broken.dwg", b"AC1018 and no more"),
        ("letter.txt", b"Please cut these."),
    ])
}

#[test]
fn a_mixed_folder_becomes_one_order_for_each_material() {
    let intake = mixed();
    let data = Shop::in_memory().unwrap().reference_data().unwrap();
    let wanted = [
        "6 mm: Blade ×47, Ребро ×14",
        "10 mm 09Г2С: К-12 ×12, Плита ×2",
        "12 mm S355J2: P1 ×4",
        "Швеллер 14 S355J2: B1 ×4",
    ];
    assert_eq!(orders(&intake, None), wanted);
    let plans = intake.plans(&intake.batches(None), &first_job(Some(&data)), &data, Language::English).unwrap();
    assert!(plans[0].job.kerf < plans[2].job.kerf, "each has the figures of its own thickness");
    assert_eq!((plans[3].job.kind, plans[3].job.material.kg_per_m), (Kind::Linear, Some(12.3)));
    let said = |plan: &Plan, text: &str| plan.warnings.iter().any(|warning| warning.to_string().contains(text));
    assert!(["broken.dwg", "Труба", "letter.txt"].iter().all(|text| plans.iter().all(|plan| said(plan, text))));
    assert!(said(&plans[0], "No grade is stated") && said(&plans[1], "put in this order: Плита"));

    let folder = tempfile::tempdir().unwrap();
    let [first, again] = [(); 2].map(|()| save_all(&plans, folder.path(), "json").unwrap());
    assert_eq!(
        [&first[0], &again[0]].map(|file| file.file_name().unwrap()),
        ["Order, 6 mm.json", "Order, 6 mm (2).json"].map(Path::new)
    );
    assert_eq!(crate::import::read_job(&first[1]).unwrap().job, plans[1].job);
}

#[test]
fn the_open_order_takes_only_its_own_material() {
    let mut open = first_job(None);
    open.add_parts([crate::model::Part::bar("old", 50.0, Default::default())]);
    let found = orders(&mixed(), Some(&open));
    assert_eq!((found[0].as_str(), found.len()), ("open: Плита ×2", 5));
}

#[test]
fn turned_copies_merge_and_mirror_images_do_not() {
    let posed = |transform: &str| drawn(&format!(r#"<g transform="{transform}">{ELL}</g>"#));
    let two = drawn(&format!(r#"{ELL}<g transform="translate(200 200) rotate(33)">{ELL}</g>"#));
    let mut intake = intake(&[
        ("a.svg", two.as_bytes()),
        ("b 3pcs.svg", posed("rotate(90)").as_bytes()),
        ("c.svg", posed("scale(-1 1)").as_bytes()),
    ]);
    assert_eq!(orders(&intake, None), [": a-1 + b ×5, c ×1"]);
    intake.merges = false;
    assert_eq!(intake.batches(None)[0].lines.len(), 4);
}

#[test]
fn a_part_in_two_formats_is_taken_once() {
    let intake = intake(&[("lid 5pcs.svg", drawn(ELL).as_bytes()), ("lid.step", solid("hem").as_bytes())]);
    assert_eq!(orders(&intake, None), ["1 mm: lid ×5"]);
    assert!(intake.entries[0].is_set_aside());
}

#[test]
fn a_name_that_contradicts_its_file_is_told_of() {
    let intake = intake(&[("lid s3.step", solid("hem").as_bytes())]);
    let batch = intake.batches(None).remove(0);
    assert_eq!(batch.metal.thickness, Some(1.0));
    assert!(batch.lines[0].part.faults.iter().any(|fault| fault.to_string().contains("its name says 3 mm")));
}

#[test]
fn a_zip_archive_is_read_as_a_folder() {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, text) in [("s8/../Ребро 3шт.svg", drawn(ELL)), ("__MACOSX/._a.svg", "x".into())] {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    let bytes = archive.finish().unwrap().into_inner();
    let intake = intake(&[("whole.zip", &bytes), ("torn.zip", &bytes[..60])]);
    assert_eq!(orders(&intake, None), ["8 mm: Ребро ×3"]);
    assert!(intake.omissions()[0].to_string().contains("torn.zip"));
}

#[test]
fn rows_correct_drawings_and_add_plain_parts() {
    let mut intake = intake(&[("K-12.svg", drawn(ELL).as_bytes())]);
    let rows = "Обозначение\tКол.\tМатериал\tДлина\tШирина\nк-12\t4\tЛист 8 Ст3сп\nK-12.svg\t2\nПланка\t10\tЛист 8 Ст3\t120,5\t40\nГайка\t8\n";
    intake.take_table(Table::read(rows.as_bytes()).unwrap());
    assert_eq!(orders(&intake, None), ["8 mm Ст3сп: K-12 ×6, Планка ×10"]);
    assert!(intake.notes[0].to_string().starts_with("row 5, “Гайка”"));
    intake.take_table(Table::read(b"K-12\t9\n").unwrap());
    intake.take_table(Table::read(b"300;200;5").unwrap());
    assert_eq!(orders(&intake, None), ["8 mm Ст3сп: K-12 ×9, Планка ×10, 300×200 ×5"]);
    assert!(Table::read(b"a\t1\nb\t2,5").err().unwrap().to_string().starts_with("line 2: 2.5 is no quantity"));
}

#[test]
fn files_of_one_name_are_one_part_only_while_their_metals_agree() {
    let dxf = include_bytes!("../../assets/examples/frame/gusset.dxf");
    let svg = drawn(ELL);
    let same = intake(&[("Gusset s6 Ст3 4pcs.dxf", dxf), ("Gusset s6 Ст3.svg", svg.as_bytes())]);
    assert_eq!(orders(&same, None), ["6 mm Ст3: Gusset ×4"]);
    let other = intake(&[("Gusset s6 Ст3 4pcs.dxf", dxf), ("Gusset s12 Ст3 10pcs.svg", svg.as_bytes())]);
    assert_eq!(orders(&other, None), ["6 mm Ст3: Gusset ×4", "12 mm Ст3: Gusset ×10"]);
}

#[test]
fn varieties_make_orders_of_their_own_and_a_plain_grade_joins_the_only_one() {
    let svg = drawn(ELL);
    let of = |names: &[&str]| {
        let mut intake = intake(&names.iter().map(|name| (*name, svg.as_bytes())).collect::<Vec<_>>());
        intake.merges = false;
        orders(&intake, None)
    };
    assert_eq!(of(&["a s3 Д16 1pcs.svg", "b s3 Д16АТ 2pcs.svg"]), ["3 mm Д16АТ: b ×2, a ×1"]);
    assert_eq!(of(&["a s3 Д16АМ 1pcs.svg", "b s3 Д16АТ 2pcs.svg"]), ["3 mm Д16АМ: a ×1", "3 mm Д16АТ: b ×2"]);
}

#[test]
fn names_are_composed_and_listed_by_their_numbers() {
    let discs = [20, 30, 40].map(|radius| drawn(&format!(r#"<circle r="{radius}"/>"#)));
    let names = ["КМ-10.svg", "КМ-2.svg", "Стои\u{306}ка.svg"];
    let intake = intake(&[0, 1, 2].map(|number| (names[number], discs[number].as_bytes())));
    assert_eq!(intake.entries.iter().map(Entry::title).collect::<Vec<_>>(), ["КМ-2", "КМ-10", "Стойка"]);
}

#[test]
fn a_kind_of_metal_makes_its_own_order_and_a_beam_s_mark_no_thickness() {
    let disc = drawn(r#"<circle r="40"/>"#);
    let beams = ["T2", "S3"].map(|mark| nc1(mark, "Швеллер 14", "U", ""));
    let intake = intake(&[
        ("Лоток нерж 2мм.svg", disc.as_bytes()),
        ("Ушко Ст3 2мм.svg", drawn(ELL).as_bytes()),
        ("T2.nc1", beams[0].as_bytes()),
        ("S3.nc1", beams[1].as_bytes()),
    ]);
    assert_eq!(intake.batches(None).len(), 3, "{:?}", orders(&intake, None));
    let remarks: Vec<_> =
        intake.entries.iter().flat_map(|entry| entry.remarks(0)).map(|text| text.to_string()).collect();
    assert!(matches!(&remarks[..], [only] if only.contains("AISI 304")), "{remarks:?}");
}

#[test]
fn a_folder_s_grade_stands_for_its_kind_of_metal() {
    let plate = drawn(r#"<rect width="90" height="50"/>"#);
    let files = ["12Х18Н10Т s2/Лоток нерж.svg", "Ст3 s2/Щиток оцинк.svg"].map(|name| (name, plate.as_bytes()));
    let intake = intake(&files);
    let mut grades: Vec<_> = intake.entries.iter().map(|entry| entry.particulars[0].grade().unwrap()).collect();
    grades.sort_unstable();
    assert_eq!(grades, ["12Х18Н10Т", "DX51D"]);
}
