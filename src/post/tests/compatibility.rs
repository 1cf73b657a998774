//! Tests against what must not change under us: posts as users have stored them, and another's interpreter.

use std::process::{Command, Stdio};

use super::technology::expert_sheet;
use super::{edited, random_sheet, round_trip};
use crate::geometry::Point;
use crate::post::{Post, Standing};

#[test]
fn a_post_of_format_1_writes_what_it_always_did() {
    let post = Post::parse("frozen", include_str!("../fixtures/format-1.toml")).unwrap();
    let (program, _) = post.try_out().unwrap();
    assert_eq!((program.name.as_str(), post.standing()), ("TEST-01.UP", Standing::Confirmed));
    assert_eq!(program.text(), include_str!("../fixtures/format-1.nc").replace("\r\n", "\n"));
}

#[test]
fn a_post_with_heights_and_materials_writes_what_it_always_did() {
    let post = Post::parse("frozen", include_str!("../fixtures/technology.toml")).unwrap();
    let (job, layout) = expert_sheet();
    let program = post.write(&job, &layout, 1).unwrap().remove(0);
    assert_eq!(program.text(), include_str!("../fixtures/technology.nc").replace("\r\n", "\n"));
}

#[test]
fn a_post_with_codes_by_process_writes_what_it_always_did() {
    let post = Post::parse("frozen", include_str!("../fixtures/by-process.toml")).unwrap();
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/format-8/contour.plan.json");
    let plan = crate::import::read_plan(file.as_ref()).unwrap();
    let program = post.write(&plan.job, &plan.layouts[0], 1).unwrap().remove(0);
    assert_eq!(program.text(), include_str!("../fixtures/by-process.nc").replace("\r\n", "\n"));
}

/// `rs274` runs with no HAL to ask for the feed.
const NUMERIC_FEED: &str = "codes.feed = 'F{feed}'";

/// `.ci/rs274` fetches the filter and runs this.
#[test]
#[ignore = "needs LinuxCNC's qtplasmac_gcode on the PATH"]
fn qtplasmac_loads_marking_spots_and_holes_without_a_word() {
    let mut filters = std::env::split_paths(&std::env::var_os("PATH").unwrap())
        .map(|folder| folder.join("qtplasmac_gcode"))
        .collect::<Vec<_>>();
    filters.retain(|filter| filter.exists());
    let folder = tempfile::tempdir().unwrap();
    let (mut job, layout) = expert_sheet();
    let load = |post: &Post, job: &crate::model::Job| {
        let file = folder.path().join("sheet.ngc");
        std::fs::write(&file, &post.write(job, &layout, 1).unwrap()[0].bytes).unwrap();
        let harness = concat!(env!("CARGO_MANIFEST_DIR"), "/.ci/qtplasmac.py");
        let output = Command::new("python3").arg(harness).arg(&filters[0]).arg(file).output().unwrap();
        if output.status.success() { Ok(()) } else { Err(String::from_utf8_lossy(&output.stderr).into_owned()) }
    };
    let row = job.cutting.as_ref().unwrap().technology.clone().unwrap();
    for technology in [None, Some(row.clone()), Some(crate::model::Technology { material_number: Some(7), ..row })] {
        job.cutting.as_mut().unwrap().technology = technology;
        assert_eq!(load(&edited("linuxcnc", &[]), &job), Ok(()));
    }
    assert!(load(&edited("linuxcnc", &[NUMERIC_FEED]), &job).unwrap_err().contains("does not match"));
}

/// `.ci/rs274` fetches the interpreter and runs this.
#[test]
#[ignore = "needs LinuxCNC's rs274 on the PATH"]
fn rs274_makes_the_moves_that_we_read() {
    let (job, layout) = random_sheet(3, 200, 15);
    let incremental = edited("linuxcnc", &[NUMERIC_FEED, "moves.incremental = true", "codes.start = 'G21 G91'"]);
    let posts = [edited("linuxcnc", &[NUMERIC_FEED]), incremental, edited("linuxcnc-laser", &[])];
    for post in posts {
        let home = tempfile::tempdir().unwrap();
        let file = home.path().join("sheet.ngc");
        std::fs::write(&file, &post.write(&job, &layout, 1).unwrap()[0].bytes).unwrap();
        let mut command = Command::new("rs274");
        command.args(["-t", "/dev/null", "-g"]).arg(&file).env("HOME", home.path()).current_dir(home.path());
        let output = command.stdin(Stdio::null()).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));

        let mut ours = round_trip(&post, &job, &layout).steps.into_iter();
        let mut cutting = false;
        for line in String::from_utf8_lossy(&output.stdout).lines() {
            let Some((call, arguments)) = line.split_once('(') else { continue };
            let numbers: Vec<f64> = arguments.split([',', ')']).filter_map(|text| text.trim().parse().ok()).collect();
            match call.rsplit(' ').next().unwrap() {
                "START_SPINDLE_CLOCKWISE" => cutting = true,
                "STOP_SPINDLE_TURNING" => cutting = false,
                call @ ("STRAIGHT_TRAVERSE" | "STRAIGHT_FEED" | "ARC_FEED") => {
                    let step = ours.next().unwrap();
                    assert!(step.edge.end.distance(Point::new(numbers[0], numbers[1])) < 2e-4, "{line}");
                    assert_eq!((step.tool.is_some(), step.rapid), (cutting, call == "STRAIGHT_TRAVERSE"), "{line}");
                    assert_eq!(step.edge.is_line(), call != "ARC_FEED", "{line}");
                    if call == "ARC_FEED" {
                        let centre = Point::new(numbers[2], numbers[3]);
                        assert!(
                            (step.edge.middle().distance(centre) - step.edge.end.distance(centre)).abs() < 1e-3,
                            "{line}"
                        );
                        assert_eq!(step.edge.bulge.signum(), numbers[4], "{line}");
                    }
                }
                _ => {}
            }
        }
        assert_eq!(ours.next(), None);
    }
}
