use ::dxf::entities::EntityType;

use super::*;
use crate::geometry::{Contour, Point, Shape, Vector};
use crate::model::{ContourRef, Job, Move, Part, Placement, Quantity, Role, Route, Stock, Stroke, Zone};

/// `count` plates of `kinds` names, each with a hole to drill, in columns on one sheet.
fn plan(count: usize, kinds: usize) -> Plan {
    let side = (6000.0 * 1500.0 / count as f64).sqrt().min(700.0) * 0.8;
    let outline = Contour::circle(Point::ORIGIN, side / 2.0);
    let shape = Shape::new(outline, [Contour::circle(Point::new(side / 4.0, 0.0), 2.0)]);
    let mut job =
        Job { name: "Рама <17> & Ко".into(), stock: vec![Stock::sheet("s", 6000.0, 1500.0)], ..Job::default() };
    job.parts =
        (0..kinds).map(|kind| Part::new(format!("Косынка-{kind}"), shape.clone(), Quantity::Count(1))).collect();
    (job.material.grade, job.material.thickness, job.material.density) = ("09Г2С".into(), 10.0, Some(7850.0));
    let mut layout = Layout::new("s", 6000.0, 1500.0);
    let mut route =
        Route { zones: vec![Zone { min: Point::ORIGIN, max: Point::new(1500.0, 1500.0) }], ..Route::default() };
    let rows = (1500.0 / (1.2 * side)) as usize;
    for placement in 0..count {
        let at = Vector::new((placement / rows) as f64 + 0.5, (placement % rows) as f64 + 0.5) * (1.2 * side);
        layout.placements.push(Placement::new(&job.parts[placement % kinds].id, at.x, at.y, 0.0));
        let outline = shape.outline().posed(&layout.placements[placement].pose());
        let lead = Move { to: outline.edge(0).start, role: Role::LeadIn, ..Move::default() };
        let moves = [lead].into_iter().chain(outline.edges().map(|edge| Move::along(&edge, Role::Contour))).collect();
        route.strokes.push(Stroke { start: lead.to + Vector::new(8.0, 0.0), moves, ..Stroke::default() });
        route.drilled.push(ContourRef { placement, contour: 1 });
    }
    layout.route = Some(route);
    Plan { layouts: vec![layout], ..Plan::new(job) }
}

fn page_texts(pdf: &[u8]) -> Vec<String> {
    let document = lopdf::Document::load_mem(pdf).unwrap();
    document.get_pages().into_keys().map(|page| document.extract_text(&[page]).unwrap().replace('\n', " ")).collect()
}

#[test]
fn the_map_is_one_small_page_of_searchable_cyrillic() {
    let pdf = cutting_map(&plan(5, 2), Language::Russian).unwrap();
    let pages = page_texts(&pdf);
    assert_eq!(pages.len(), 1);
    for expected in ["Карта раскроя", "Рама <17> & Ко", "09Г2С", "Косынка-1", "КИМ", "сверлить"]
    {
        assert!(pages[0].contains(expected), "no {expected} in {}", pages[0]);
    }
    assert!(pdf.len() < 40_000, "{} bytes", pdf.len());
}

#[test]
fn a_long_table_flows_on_and_a_dense_sheet_is_enlarged() {
    let pages = page_texts(&cutting_map(&plan(3000, 150), Language::English).unwrap());
    let all = pages.join(" ");
    assert!((0..150).all(|kind| all.contains(&format!("Косынка-{kind} "))));
    assert!(pages[1].contains("continued") && all.contains("Enlarged"));
    assert!(pages.iter().any(|page| page.contains("numbers of the contours")));
}

#[test]
fn an_empty_plan_and_unprintable_names_still_make_a_map() {
    let mut plan = plan(1, 1);
    plan.layouts.clear();
    plan.job.name = "板\u{0}".repeat(500);
    assert_eq!(page_texts(&cutting_map(&plan, Language::Ukrainian).unwrap()).len(), 1);
}

#[test]
fn svg_keeps_arcs_and_escapes_names() {
    let svg = layout_svg(&plan(5, 2), 0).unwrap();
    assert!(svg.contains("<title>Рама &lt;17&gt; &amp; Ко</title>") && svg.contains("A280 280 0 0 0"));
    assert!(layout_svg(&plan(5, 2), 1).is_err());
}

#[test]
fn dxf_keeps_arcs_and_layers() {
    let drawing = ::dxf::Drawing::load(&mut layout_dxf(&plan(5, 2), 0).unwrap().as_slice()).unwrap();
    let on = |layer: &'static str| drawing.entities().filter(move |entity| entity.common.layer == layer);
    assert_eq!(["SHEET", "PARTS", "HOLES", "ROUTE", "DRILL"].map(|layer| on(layer).count()), [1, 5, 5, 5, 5]);
    assert!(on("PARTS").all(|entity| matches!(&entity.specific, EntityType::Circle(circle) if circle.radius == 280.0)));
    let curved = |line: &::dxf::entities::Polyline| line.vertices().any(|vertex| vertex.bulge == 1.0);
    assert!(on("ROUTE").all(|entity| matches!(&entity.specific, EntityType::Polyline(line) if curved(line))));
}

#[test]
fn dxf_has_only_the_groups_of_release_12() {
    let file = String::from_utf8(layout_dxf(&plan(5, 2), 0).unwrap()).unwrap();
    let codes: Vec<u16> = file.lines().step_by(2).map(|code| code.trim().parse().unwrap()).collect();
    assert!(file.is_ascii() && file.contains("AC1009") && codes.iter().all(|code| *code < 100 && *code != 5));
}

#[test]
fn money_sets_thousands_apart() {
    assert_eq!(figures::price(1_234_567.5, Language::Russian), "1\u{a0}234\u{a0}567,50");
    let written = [12.5, 1234.4, -123_456.0, 1_234_567.0].map(|amount| figures::money(amount, Language::Russian));
    assert_eq!(written.map(|text| text.replace('\u{a0}', " ")), ["12,50", "1 234", "-123 456", "1 234 567"]);
}

#[test]
fn the_map_tells_the_operator_the_zero_the_mode_the_programs_and_a_remnants_sides() {
    let text = r#"{"parts": [{"id": "plate", "quantity": 2, "rect": [980, 480]}], "spacing": 10, "kerf": 2,
        "stock": [{"id": "s", "length": 3000, "width": 1400}],
        "cutting": {"process": "plasma", "machine": "Plasma 3015", "post": "linuxcnc", "technology": {"current": 85},
                    "chart": {"feed": 1234, "rapid": 9000, "pierce_seconds": 0.5}},
        "layouts": [{"stock": "s", "length": 3000, "width": 1400, "repeat": 2, "program": "A-01.ngc",
                     "placements": [{"part": "plate", "x": 8, "y": 8}]}]}"#;
    let plan = crate::import::parse_plan(text.as_bytes(), "".as_ref()).unwrap();
    let [sheet, summary] = &page_texts(&cutting_map(&plan, Language::Russian).unwrap())[..] else {
        panic!("two pages")
    };
    for expected in ["Плазма 3015", " 85 ", " 1234 ", "Проверил", "Резал", " X ", " Y ", " 2000 ", " 900 "]
    {
        assert!(sheet.contains(expected), "no {expected} in {sheet}");
    }
    assert!(summary.contains("Листы и программы") && summary.contains("A-01.ngc"));
}

#[test]
fn the_operators_map_has_a_large_sheet_and_neither_costs_nor_the_technologists_warnings() {
    use crate::text::{Origin, Warning};
    let text = r#"{"parts": [{"id": "plate", "rect": [980, 480]}], "stock": [{"id": "s", "length": 3000, "width": 1500}],
        "material": {"thickness": 10, "density": 7850, "price_per_kg": 70}, "cutting": {"process": "plasma", "post": "mach3"},
        "layouts": [{"stock": "s", "length": 3000, "width": 1500, "placements": [{"part": "plate", "x": 8, "y": 8}]}]}"#;
    let mut plan = crate::import::parse_plan(text.as_bytes(), "".as_ref()).unwrap();
    let said = |text: &str| Warning::decision(Origin::Drawing, msg!("verbatim", text = text));
    plan.warn([said("GAP"), said("TORCHES").for_operator(), said("ELSEWHERE").for_operator().of_sheet(2)]);
    let words = |plan: &Plan| page_texts(&cutting_map(plan, Language::English).unwrap()).join(" ");
    let plain = words(&plan);
    assert!(["TORCHES", "Mach3 Plasma", "1:11.5"].iter().all(|wanted| plain.contains(wanted)), "{plain}");
    assert!(["GAP", "ELSEWHERE", "728"].iter().all(|unwanted| !plain.contains(unwanted)), "{plain}");
    plan.job.map = crate::model::MapOptions { a3: true, route: true, costs: true };
    let full = words(&plan);
    assert!(full.contains("1:8") && full.contains("728"), "{full}");
}
