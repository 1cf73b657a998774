use super::*;
use crate::{Budget, Control, import, planner, report};

fn example(text: &str) -> Plan {
    let job = import::parse_plan(text.as_bytes(), "".as_ref()).unwrap().job;
    planner::plan(&job, &Control::new(Budget::Work(300)), &|_| {}).unwrap()
}

#[test]
fn each_example_is_planned_whole_and_has_its_map_and_drawing() {
    for text in [
        include_str!("../../../assets/examples/blanking/bars.json"),
        include_str!("../../../assets/examples/blanking/coils.json"),
        include_str!("../../../assets/examples/blanking/shears.json"),
        include_str!("../../../assets/examples/blanking/stamping.json"),
    ] {
        let plan = example(text);
        assert!(
            plan.unplaced.is_empty() && (plan.totals.kim..=1.0).contains(&(plan.totals.net_kim.unwrap() + 1e-9)),
            "{}",
            plan.job.name
        );
        assert!(report::cutting_map(&plan, Language::Ukrainian).unwrap().starts_with(b"%PDF"));
        assert!(String::from_utf8_lossy(&report::layout_dxf(&plan, 0).unwrap()).contains("PARTS"));
    }
}

#[test]
fn the_operator_is_told_when_to_turn_the_piece() {
    let plan = example(
        r#"{"kind": "guillotine", "parts": [{"id": "p", "rect": [600, 400]}], "stock": [{"id": "s", "length": 1000, "width": 500}]}"#,
    );
    assert_eq!(facts::handling(&plan.job, &plan.layouts[0], Language::English), ["take the piece", "turn 90°"]);
    assert_eq!(plan.layouts[0].cuts.iter().map(|cut| cut.gauge).sum::<f64>(), 1000.0);
}
