use std::f64::consts::PI;

use super::*;
use crate::import::{KFactor, KFactors};

pub(crate) fn solid(name: &str) -> String {
    std::fs::read_to_string(format!("{}/tests/fixtures/solids/{name}.step", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

#[test]
fn what_a_through_cut_cannot_make_is_named_and_its_metal_left() {
    for (name, holes, features) in [("machined", 2.0, "pockets"), ("countersunk", 1.0, "countersinks")] {
        let reading = read(solid(name));
        assert_near(only(&reading).area(), 6000.0 - holes * PI * 25.0, 1e-6);
        assert_eq!(reading.parts[0].particulars.thickness(), Some(10.0));
        let [fault] = &reading.faults[..] else { panic!("{:?}", reading.faults) };
        assert!(
            fault.message.to_string().contains(features) && fault.message.to_string().contains(": 2,"),
            "{fault:?}"
        );
    }
}

#[test]
fn a_plate_written_in_splines_gets_its_lines_and_arcs_back() {
    let reading = read(solid("splines"));
    assert_near(only(&reading).area(), 6000.0 - PI * 25.0, 0.1);
    assert_eq!((only(&reading).vertex_count(), faults(&reading)), (6, vec![]));
}

#[test]
fn a_bent_part_is_as_long_as_its_neutral_layer() {
    let cases = [
        ("z", 3.0, 200.0, 100.0, PI, 3.0, 2),
        ("hem", 1.0, 80.0, 60.0, PI, 0.5, 1),
        ("hem-in-splines", 1.0, 80.0, 60.0, PI, 0.5, 1),
        ("sharp-z", 2.0, 50.0, 90.0, PI, 0.0, 2),
        ("rolled", 4.0, 150.0, 0.0, PI * 5.0 / 3.0, 100.0, 1),
    ];
    for (name, thickness, width, straight, angle, radius, bends) in cases {
        for k_factor in [0.3, 0.5] {
            let reading =
                read_with(solid(name), DrawingOptions { k_factor: Some(k_factor), ..DrawingOptions::default() });
            assert_near(only(&reading).area() / width, straight + angle * (radius + k_factor * thickness), 1e-3);
            assert_eq!((only(&reading).vertex_count(), reading.parts[0].marks.len()), (4, bends), "{name}");
            assert_eq!(
                (reading.parts[0].particulars.thickness(), faults(&reading)),
                (Some(thickness), vec!["step-unfolded"])
            );
        }
    }
}

#[test]
fn the_k_factor_comes_from_the_table_by_the_radius() {
    let table =
        KFactors::new(vec![KFactor { radius_ratio: 2.0, share: 0.5 }, KFactor { radius_ratio: 0.0, share: 0.2 }]);
    let reading = Drawing::parse(solid("z").as_bytes()).unwrap().bent_by(&table).read(&DrawingOptions::default());
    assert_near(only(&reading).area() / 200.0, 100.0 + PI * (3.0 + 0.35 * 3.0), 1e-3);
    assert_eq!(KFactors::default().at(1e3), 0.5);
}

#[test]
fn an_assembly_gives_its_plates_with_their_counts_and_names_the_rest() {
    let reading = read(solid("assembly"));
    let parts: Vec<_> = reading
        .to_parts("frame")
        .into_iter()
        .map(|part| (part.id, part.quantity.required(), part.faults.len()))
        .collect();
    assert_eq!(parts, [("Ребро".into(), 7, 0), ("Плита".into(), 1, 0)]);
    let left_out: Vec<String> = reading.omissions.iter().map(ToString::to_string).collect();
    assert!(left_out.len() == 2 && left_out[0].contains("Труба") && left_out[1].contains("Уголок"), "{left_out:?}");
}

#[test]
fn a_job_takes_the_plates_of_its_thickness_for_so_many_assemblies() {
    let job = r#"{"material": {"thickness": 6}, "stock": [], "parts": [{"id": "rib", "quantity": 3, "drawing": "assembly.step"}]}"#;
    let folder = format!("{}/tests/fixtures/solids", env!("CARGO_MANIFEST_DIR"));
    let plan = crate::import::parse_plan(job.as_bytes(), folder.as_ref()).unwrap();
    assert_eq!(plan.job.parts.iter().map(|part| part.quantity.required()).collect::<Vec<_>>(), [21]);
    assert!(plan.warnings.iter().any(|warning| warning.to_string().contains("“Плита” is 10 mm thick")));
    let other = crate::import::parse_plan(job.replace("assembly", "hem").as_bytes(), folder.as_ref()).unwrap();
    assert!(other.job.parts[0].faults.iter().any(|fault| fault.to_string().contains("the job is for 6 mm")));
}

#[test]
fn a_broken_structure_is_refused_with_its_place() {
    let whole = solid("hem");
    assert!(refusal(&whole[..whole.len() / 2]).contains("truncated"));
    assert!(refusal(whole.replacen("= CLOSED_SHELL('',(#", "= CLOSED_SHELL('',(#9999", 1)).starts_with("object #9999"));
    let nested = format!("= CLOSED_SHELL('',{}", "(".repeat(100_000));
    assert!(refusal(whole.replacen("= CLOSED_SHELL('',(", &nested, 1)).contains("cannot be read"));
    let products = "#1=PRODUCT_DEFINITION('','',$,$);#2=PRODUCT_DEFINITION('','',$,$);";
    let usages =
        "#3=NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',#1,#2,$);#4=NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',#2,#1,$);";
    assert!(
        refusal(format!("ISO-10303-21;DATA;{products}{usages}ENDSEC;END-ISO-10303-21;")).contains("contains itself")
    );
}

#[test]
fn a_collar_gets_a_pilot_hole_and_a_lance_a_mark() {
    let reading = read(solid("formed"));
    // The collar's wall has the volume of the ring between its bore and its pilot.
    assert_near(only(&reading).area(), 6000.0 - PI * (16.0 - (25.0 - 16.0)), 1e-3);
    let part = &reading.parts[0];
    assert_eq!((part.marks.len(), part.particulars.thickness(), faults(&reading)), (2, Some(1.0), vec!["step-formed"]));
}

#[test]
fn a_blank_takes_no_metal_from_its_solid() {
    let reading = read(solid("slanted"));
    assert_eq!((only(&reading).area().round(), reading.parts[0].marks.len()), (6000.0, 1));
    assert_eq!(faults(&reading), ["step-uncut"]);
    assert!(refusal(solid("stem")).contains("neither a plate"));
}

#[test]
fn one_usage_may_count_many_parts() {
    let whole = solid("assembly");
    let total = |file: &str| read(file).to_parts("").iter().map(|part| part.quantity.required()).sum::<u32>();
    let usage = regex_lite::Regex::new(r"NEXT_ASSEMBLY_USAGE_OCCURRENCE(\([^;]*)\);").unwrap();
    let counted = |count: u32| {
        let measure = format!("DATA;#99999=MEASURE_WITH_UNIT(COUNT_MEASURE({count}.),#1);");
        usage.replace_all(&whole, "QUANTIFIED_ASSEMBLY_COMPONENT_USAGE$1,#99999);").replacen("DATA;", &measure, 1)
    };
    // Six of the ribs are two levels down.
    assert_eq!([total(&counted(1)), total(&counted(2))], [8, 6 * 4 + 2 + 2]);
}

#[test]
fn bend_lines_have_their_way_angle_and_radius() {
    let bends = |name: &str| {
        let mut bends: Vec<_> = read(solid(name)).parts[0].bends.iter().map(|bend| (bend.angle, bend.radius)).collect();
        bends.sort_by(|a, b| a.0.total_cmp(&b.0));
        bends
    };
    assert_eq!(bends("z"), [(-90.0, Some(3.0)), (90.0, Some(3.0))]);
    assert_eq!(bends("sharp-z"), [(-90.0, Some(0.0)), (90.0, Some(0.0))]);
    // The hem lies above the long flange, whose upper face is the one that is seen.
    assert_eq!(bends("hem"), [(180.0, Some(0.5))]);
}
