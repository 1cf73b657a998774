//! Tests against what must not change under us: a post of the first format, and another's interpreter.

use std::process::{Command, Stdio};

use super::tests::{edited, random_sheet, round_trip};
use super::{Post, Standing};
use crate::geometry::Point;

#[test]
fn a_post_of_format_1_writes_what_it_always_did() {
    let post = Post::parse("frozen", include_str!("fixtures/format-1.toml")).unwrap();
    let (program, _) = post.try_out().unwrap();
    assert_eq!((program.name.as_str(), post.standing()), ("TEST-01.UP", Standing::Confirmed));
    assert_eq!(program.text(), include_str!("fixtures/format-1.nc").replace("\r\n", "\n"));
}

/// `.ci/rs274` fetches the interpreter and runs this.
#[test]
#[ignore = "needs LinuxCNC's rs274 on the PATH"]
fn rs274_makes_the_moves_that_we_read() {
    let (job, layout) = random_sheet(3, 200, 15);
    let posts = [edited("linuxcnc", &[]), edited("linuxcnc", &["moves.incremental = true", "codes.start = 'G21 G91'"])];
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
