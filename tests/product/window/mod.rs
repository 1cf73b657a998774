//! Journeys through the window.

mod blanking;
mod day;
mod driver;
mod heat;
mod intake;
mod machines;
mod output;
mod parts;
mod shop;
mod week;

use std::path::{Path, PathBuf};

use driver::Driver;
use egui::{Key, Modifiers};
use raskroy::model::Plan;
use raskroy::text::Language;

const CTRL: Modifiers = Modifiers::COMMAND;

/// Opens a plan with two of six plates, 200 by 100, on a sheet of 1000 by 500.
fn two_plates(home: &Path) -> Driver {
    let plan = r#"{
        "name": "Plates", "material": {"grade": "Ст3", "thickness": 10},
        "parts": [{"id": "plate", "quantity": 6, "rect": [200, 100]}],
        "stock": [{"id": "sheet", "length": 1000, "width": 500}], "spacing": 10, "margin": 10, "kerf": 2,
        "cutting": {"process": "laser", "post": "linuxcnc", "lead_in": 4, "lead_out": 1, "rules": "shortest",
                    "costs": {"cut_per_m": 50, "idle_per_m": 1, "pierce": 10}},
        "layouts": [{"stock": "sheet", "length": 1000, "width": 500,
                     "placements": [{"part": "plate", "x": 100, "y": 100}, {"part": "plate", "x": 600, "y": 300}]}]
    }"#;
    std::fs::write(home.join("plates.raskroy"), plan).unwrap();
    Driver::start(home, Language::English, &[home.join("plates.raskroy")])
}

fn corner(plan: &Plan, index: usize) -> [f64; 2] {
    let placement = &plan.layouts[0].placements[index];
    [placement.x, placement.y].map(|value| (value * 1e4).round() / 1e4)
}

#[test]
fn from_drawings_to_a_map_and_a_program_and_back() {
    let home = tempfile::tempdir().unwrap();
    let (folder, examples) =
        (home.path().join("Заказ 7"), PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("assets/examples/frame"));
    std::fs::create_dir(&folder).unwrap();
    for name in ["gusset.dxf", "lug.dxf"] {
        std::fs::copy(examples.join(name), folder.join(name.replace("lug.dxf", "lug.DXF"))).unwrap();
    }
    let mut window = Driver::start(home.path(), Language::English, &[]);
    window.drop_file(&folder);
    window.fill("Quantity: gusset", "2");
    window.click("Add to the order");
    window.fill("Between parts", "12,5");
    assert_eq!((window.plan().job.name.as_str(), window.plan().job.spacing), ("Заказ 7", 12.5));

    window.press(Modifiers::NONE, Key::F5);
    let nested = window.plan();
    assert!(nested.totals.parts == 3 && nested.layouts[0].route.is_some());
    let first = &nested.layouts[0].placements[0];
    let inside = first.pose().apply(nested.job.part(&first.part).unwrap().shape.inner_point().0);
    window.drag(window.on_sheet(inside.x, inside.y), window.on_sheet(2000.0, 800.0));
    assert!(corner(&window.plan(), 0)[0] > 1500.0);
    window.press(CTRL, Key::Z);
    assert_eq!(window.plan().layouts, nested.layouts);

    window.click("Route");
    assert!(window.shows("Pierces"));
    window.click("Output");
    assert!(window.shows("Verified"));
    for (button, name, mark) in [
        ("Save the map as PDF…", "map.pdf", "%PDF"),
        ("Sheet as DXF…", "sheet.dxf", "PARTS"),
        ("Sheet as SVG…", "sheet.svg", "<svg"),
    ] {
        window.click(button);
        window.choose(&home.path().join(name));
        assert!(String::from_utf8_lossy(&std::fs::read(home.path().join(name)).unwrap()).contains(mark));
    }
    window.click("Save the programs…");
    window.choose(&folder);
    let program = std::fs::read_to_string(folder.join(window.plan().layouts[0].program.as_ref().unwrap())).unwrap();
    assert!(program.contains("G3") && window.shows(program.lines().nth(3).unwrap()));

    window.press(CTRL, Key::S);
    window.choose(&home.path().join("order"));
    let saved = window.plan();
    drop(window);
    std::fs::remove_dir_all(folder).unwrap();
    let mut window = Driver::start(home.path(), Language::English, &[]);
    window.click("order.raskroy");
    assert_eq!(window.plan(), saved);
}

#[test]
fn a_conflict_blocks_output_until_it_is_undone() {
    let home = tempfile::tempdir().unwrap();
    let mut window = two_plates(home.path());
    window.click_sheet(700.0, 350.0);
    window.fill("Left edge, X", "305");
    window.fill("Lower edge, Y", "100");
    window.click("Output");
    assert!(window.shows("Conflicts: 1"));
    assert!(
        ["Save the map as PDF…", "Save the programs…", "Sheet as DXF…"].iter().all(|button| !window.is_enabled(button))
    );
    window.press(CTRL, Key::Z);
    assert!(window.is_enabled("Save the programs…") && !window.shows("Conflicts"));
}

#[test]
fn unsaved_work_survives_a_kill_and_is_not_dropped_unasked() {
    let home = tempfile::tempdir().unwrap();
    let mut window = two_plates(home.path());
    window.click_sheet(700.0, 350.0);
    window.press(Modifiers::SHIFT, Key::ArrowLeft);
    assert_eq!(corner(&window.plan(), 1), [10.0, 300.0]);
    assert!(!Driver::start(home.path(), Language::English, &[]).shows("Unsaved work"), "its window still runs");
    drop(window);

    let mut window = Driver::start(home.path(), Language::English, &[]);
    window.click("Restore");
    window.press(CTRL, Key::N);
    window.click("Cancel");
    assert_eq!(corner(&window.plan(), 1), [10.0, 300.0]);
    window.press(CTRL, Key::N);
    window.click("Save");
    assert!(window.plan().layouts.is_empty());
    assert_eq!(corner(&raskroy::import::read_plan(&home.path().join("plates.raskroy")).unwrap(), 1), [10.0, 300.0]);
    drop(window);
    assert!(!Driver::start(home.path(), Language::English, &[]).shows("Unsaved work"));
}

#[test]
fn parts_are_dragged_from_the_list_along_neighbours_and_between_sheets() {
    let home = tempfile::tempdir().unwrap();
    let mut window = two_plates(home.path());
    window.drag(window.on_sheet(700.0, 350.0), window.on_sheet(380.0, 150.0));
    assert_eq!(corner(&window.plan(), 1)[0], 310.0);
    window.drag(window.middle_of("plate: 2 / 6"), window.on_sheet(200.0, 400.0));
    window.click("Fill a strip along the sheet");
    assert_eq!(window.plan().totals.parts, 6);
    window.click("Add a sheet");
    window.click("Sheet 1");
    window.drag(window.on_sheet(200.0, 150.0), window.middle_of("Sheet 2"));
    assert_eq!(window.plan().layouts.iter().map(|layout| layout.placements.len()).collect::<Vec<_>>(), [5, 1]);
    raskroy::verify::plan(&window.plan()).unwrap();
}

#[test]
fn a_common_cut_makes_a_block_that_moves_as_one_and_saves_money() {
    let home = tempfile::tempdir().unwrap();
    let mut window = two_plates(home.path());
    window.click("Common cut");
    window.click_sheet(600.0, 350.0);
    window.click_sheet(300.0, 150.0);
    assert_eq!(corner(&window.plan(), 1), [302.0, 100.0]);
    assert!(!window.plan().job.cutting.as_ref().unwrap().multi_contour);
    let totals = window.plan().totals.clone();
    assert!(totals.cutting_cost.unwrap() < totals.one_by_one_cost.unwrap());
    window.click("Select");
    window.click_sheet(150.0, 150.0);
    window.press(Modifiers::NONE, Key::ArrowUp);
    assert_eq!([corner(&window.plan(), 0), corner(&window.plan(), 1)], [[100.0, 101.0], [302.0, 101.0]]);
    window.click("Break up the block");
    assert!(window.plan().layouts[0].placements.iter().all(|placement| placement.block.is_none()));
}

#[test]
fn hand_edits_of_the_route_survive_routing_again_and_can_be_undone() {
    let home = tempfile::tempdir().unwrap();
    let mut window = two_plates(home.path());
    let route = |window: &Driver| window.plan().layouts[0].route.clone().unwrap();
    window.click("Route");
    window.click("Order of cutting");
    window.click_sheet(700.0, 350.0);
    window.click("Pierce point");
    let pierce = route(&window).strokes[0].start;
    window.drag(window.on_sheet(pierce.x, pierce.y), window.on_sheet(700.0, 402.0));
    window.click("Tab");
    window.click_sheet(200.0, 100.0);
    let edited = route(&window);
    assert!(edited.strokes[0].start.distance([700.0, 402.0].into()) < 20.0, "{:?}", edited.strokes[0].start);
    // The tab belongs to the part, so the other copy has it too.
    for place in [[200.0, 100.0], [700.0, 300.0]] {
        assert!(edited.tabs.iter().any(|tab| tab.at.distance(place.into()) < 3.0), "{:?}", edited.tabs);
    }
    assert_eq!(edited.tabs.len(), 2);
    window.press(CTRL, Key::Z);
    assert!(route(&window).tabs.is_empty());
}

/// kittest fails on a letter that the font lacks, and on a control with no name.
#[test]
fn every_step_and_dialog_draws_in_russian_and_ukrainian() {
    for (language, example, shape, special, variants) in [
        (
            Language::Russian,
            "Пример: Фигурный раскрой",
            "Типовая деталь…",
            "Специальные резы",
            ["Раскладка", "Сравнить варианты"],
        ),
        (
            Language::Ukrainian,
            "Приклад: Фігурний розкрій",
            "Типова деталь…",
            "Спеціальні різи",
            ["Розкладка", "Порівняти варіанти"],
        ),
    ] {
        let home = tempfile::tempdir().unwrap();
        let mut window = Driver::start(home.path(), language, &[]);
        window.click(example);
        assert!(window.plan().job.parts.len() == 8 && window.plan().job.material.density.is_some());
        for buttons in [&[special][..], &[shape], &variants] {
            buttons.iter().for_each(|button| window.click(button));
            window.press(Modifiers::NONE, Key::Escape);
        }
        window.press(CTRL, Key::Num1);
        window.click(if language == Language::Russian {
            "Изменить деталь…"
        } else {
            "Змінити деталь…"
        });
        window.press(Modifiers::NONE, Key::F1);
        assert!(window.shows(if language == Language::Russian {
            "Дважды щёлкните"
        } else {
            "Double-click the part"
        }));
        (0..2).for_each(|_| window.press(Modifiers::NONE, Key::Escape));
        for key in [Key::Num2, Key::Num3, Key::Num4] {
            window.press(CTRL, key);
        }
        window.press(Modifiers::NONE, Key::F1);
        assert!(window.shows(if language == Language::Russian {
            "Перед записью Raskroy"
        } else {
            "Before a program is saved"
        }));
    }
}
