//! What a job can state of its parts' technology and of its plates, from JSON to the programs.

use std::path::Path;

use raskroy::geometry::{Bounds, Point};
use raskroy::model::{Plan, Role, Tool};
use raskroy::post::Post;
use raskroy::{Budget, Control, import, planner, verify};
use serde_json::{Value, json};

fn job(parts: Value, stock: Value) -> Value {
    json!({"material": {"grade": "Ст3", "thickness": 10}, "parts": parts, "stock": [stock], "spacing": 10, "margin": 10, "kerf": 2,
        "cutting": {"process": "plasma", "post": "linuxcnc", "lead_in": 5, "lead_out": 2,
                    "chart": {"feed": 1500, "rapid": 9000, "pierce_seconds": 0.5}}})
}

fn sheet() -> Value {
    json!({"id": "sheet", "length": 1000, "width": 500})
}

fn read(job: &Value) -> raskroy::Result<Plan> {
    import::parse_plan(job.to_string().as_bytes(), Path::new(""))
}

/// Verified, and the same once it has been saved and opened.
fn planned(job: &Value) -> Plan {
    let mut plan = planner::plan(&read(job).unwrap().job, &Control::new(Budget::Work(150)), &|_| {}).unwrap();
    assert!(plan.unplaced.is_empty(), "{:?}", plan.reasons);
    planner::programs(&mut plan, &Post::find("linuxcnc").unwrap()).unwrap();
    assert_eq!(import::parse_plan(plan.to_json().as_bytes(), Path::new("")).unwrap().job, plan.job);
    plan
}

fn boxes(plan: &Plan) -> Vec<Bounds> {
    let placements = plan.layouts.iter().flat_map(|layout| &layout.placements);
    placements.map(|at| plan.job.part(&at.part).unwrap().shape.posed(&at.pose()).bounds()).collect()
}

fn flange(more: Value) -> Value {
    let mut part = json!({"id": "flange", "quantity": 3,
        "contours": [[[0, 0], [200, 0], [200, 200], [0, 200]], [[160, 100, 1], [40, 100, 1]], [[30, 20, 1], [10, 20, 1]]]});
    part.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    part
}

#[test]
fn a_bore_left_for_drilling_is_cut_on_no_copy_and_holds_no_part() {
    let washers = json!({"id": "washer", "quantity": 3, "circle": 60});
    let mut plan = planned(&job(json!([flange(json!({"edits": [{"contour": 1, "drill": true}]})), washers]), sheet()));
    assert_eq!((plan.layouts[0].route.as_ref().unwrap().drilled.len(), plan.totals.pierces), (3, 9));
    let layout = &mut plan.layouts[0];
    let bore = layout.placements.iter().find(|at| at.part == "flange").unwrap().pose().apply(Point::new(100.0, 100.0));
    let washer = layout.placements.iter_mut().find(|at| at.part == "washer").unwrap();
    [washer.x, washer.y] = [bore.x, bore.y];
    assert!(
        verify::conflicts(&plan.job, &plan.layouts[0])
            .iter()
            .map(|conflict| conflict.reason.to_string())
            .collect::<String>()
            .contains("left for drilling")
    );
}

#[test]
fn holes_have_their_own_leads_and_a_part_its_own_marking() {
    let mut order = job(json!([flange(json!({"marking": {"text": "I", "height": 12, "at": [100, 20]}}))]), sheet());
    order["cutting"]["hole_leads"] = json!({"lead_in": 9, "lead_out": 0});
    order["cutting"]["lead_shape"] = "straight".into();
    let plan = planned(&order);
    let layout = &plan.layouts[0];
    let strokes = &layout.route.as_ref().unwrap().strokes;
    for stroke in strokes.iter().filter(|stroke| stroke.contours.iter().any(|at| at.contour < 2)) {
        let lead = |role| -> f64 {
            stroke.edges().zip(&stroke.moves).filter(|(_, step)| step.role == role).map(|(edge, _)| edge.length()).sum()
        };
        let expected = if stroke.contours[0].contour == 1 { [9.0, 0.0] } else { [5.0, 2.0] };
        assert_eq!([lead(Role::LeadIn), lead(Role::LeadOut)].map(f64::round), expected);
    }
    for piece in &layout.placements {
        let place = piece.pose().apply(Point::new(100.0, 20.0));
        assert!(strokes.iter().any(|stroke| stroke.tool == Tool::Marker && stroke.start.distance(place) < 10.0));
    }
}

#[test]
fn parts_keep_each_edges_margin_and_keep_off_zones_and_the_head_goes_round_clamps() {
    let mut stock = sheet();
    stock["margins"] = json!({"left": 60, "top": 35});
    stock["zones"] = json!([{"x": 300, "y": 0, "length": 60, "width": 380, "clamp": true, "room": 20},
                            {"x": 100, "y": 200, "length": 80, "width": 40}]);
    let mut plan = planned(&job(json!([{"id": "pad", "quantity": 20, "rect": [100, 70], "angles": [0, 90]}]), stock));
    let is_apart = |part: Bounds, [left, bottom, right, top]: [f64; 4]| {
        let across = (left - part.max.x).max(part.min.x - right).max(0.0);
        across.hypot((bottom - part.max.y).max(part.min.y - top).max(0.0)) > 9.99
    };
    for part in boxes(&plan) {
        assert!(part.min.x > 59.99 && part.max.y < 465.01, "{part:?}");
        assert!(
            is_apart(part, [280.0, -20.0, 380.0, 400.0]) && is_apart(part, [100.0, 200.0, 180.0, 240.0]),
            "{part:?}"
        );
    }
    let post = Post::find("linuxcnc").unwrap();
    let (_, program) = planner::programs(&mut plan, &post).unwrap().remove(0);
    let route = post.read(&program).unwrap().route;
    let clamp = Bounds::around([Point::new(280.0, -20.0), Point::new(380.0, 400.0)]);
    for leg in route.idle_moves().filter(|leg| leg.end != Point::ORIGIN) {
        assert!((0..=200).all(|step| !clamp.contains(leg.point_at(f64::from(step) / 200.0))), "{leg:?}");
    }
    let pad = &mut plan.layouts[0].placements[0];
    [pad.x, pad.y, pad.angle] = [290.0, 100.0, 0.0];
    assert!(
        verify::conflicts(&plan.job, &plan.layouts[0])
            .iter()
            .map(|conflict| conflict.reason.to_string())
            .collect::<String>()
            .contains("clamp")
    );
}

#[test]
fn a_taped_remnant_is_one_plate_of_that_shape() {
    let pads = json!([{"id": "pad", "quantity": 7, "rect": [180, 180], "angles": [0]}]);
    let plan = planned(&job(pads.clone(), json!({"id": "R", "taped": {"steps": [[400, 600], [400, 200]]}})));
    assert_eq!((plan.job.stock[0].count, plan.job.stock[0].shape.as_ref().unwrap().area()), (Some(1), 320_000.0));
    let error =
        read(&job(pads, json!({"id": "R", "taped": {"sides": [400, 300, 400, 300, 900]}}))).unwrap_err().to_string();
    assert!(error.contains("stock[0].taped") && error.contains("diagonal"), "{error}");
}

#[test]
fn kits_multiply_the_order_and_an_oversize_part_is_split_to_fit() {
    let mut order = job(json!([{"id": "deck", "rect": [1500, 400], "split": {"seaming": {"allowance": 2}}}]), sheet());
    order["kits"] = 3.into();
    let plan = planned(&order);
    let pieces: Vec<_> =
        plan.job.parts.iter().map(|part| (part.id.as_str(), part.quantity.required(), part.length())).collect();
    assert_eq!(pieces, [("deck/1", 3, 752.0), ("deck/2", 3, 752.0)]);
    assert!(plan.layouts[0].route.as_ref().unwrap().strokes.iter().any(|stroke| stroke.tool == Tool::Marker));
    order["parts"][0]["split"] = json!({"sectors": 4});
    assert!(read(&order).unwrap_err().to_string().contains("parts[0].split"));
}

#[test]
fn overlapping_contours_of_a_drawing_are_joined_when_asked() {
    let folder = tempfile::tempdir().unwrap();
    let drawing = r#"<svg xmlns="http://www.w3.org/2000/svg" width="400mm" height="300mm" viewBox="0 0 400 300" fill="none" stroke="black">
        <rect x="50" y="50" width="200" height="100"/><circle cx="250" cy="100" r="40"/><circle cx="250" cy="100" r="10"/>
        <circle cx="100" cy="100" r="10"/><rect x="100" y="96" width="30" height="8"/></svg>"#;
    std::fs::write(folder.path().join("lug.svg"), drawing).unwrap();
    let order = job(json!([{"id": "lug", "drawing": "lug.svg", "join_overlaps": true}]), sheet());
    let plan = import::parse_plan(order.to_string().as_bytes(), folder.path()).unwrap();
    let [lug] = &plan.job.parts[..] else { panic!("one part") };
    assert_eq!((lug.shape.holes().len(), plan.warnings.len()), (2, 0));
    assert!((lug.shape.outline().area() - 20_000.0 - std::f64::consts::PI * 800.0).abs() < 0.01);
}
