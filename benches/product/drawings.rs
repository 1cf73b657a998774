//! Reading drawings of ten times the size, to show that the time grows in step.

use std::fmt::Write;
use std::time::Instant;

use raskroy::import::{Drawing, DrawingOptions};

/// Plates of loose lines with small gaps, each with a round hole and an elliptical one.
fn plates(count: u32) -> String {
    let mut file = "0\nSECTION\n2\nENTITIES\n".to_owned();
    for plate in 0..count {
        let (x, y) = (f64::from(plate % 100) * 120.0, f64::from(plate / 100) * 70.0);
        let corners = [(x, y), (x + 100.0, y), (x + 100.0, y + 50.0), (x, y + 50.0), (x, y + 0.03)];
        for side in corners.windows(2) {
            writeln!(file, "0\nLINE\n10\n{}\n20\n{}\n11\n{}\n21\n{}", side[0].0, side[0].1, side[1].0, side[1].1)
                .unwrap();
        }
        writeln!(file, "0\nCIRCLE\n10\n{}\n20\n{}\n40\n8", x + 20.0, y + 25.0).unwrap();
        writeln!(file, "0\nELLIPSE\n10\n{}\n20\n{}\n11\n20\n21\n0\n40\n0.5", x + 65.0, y + 25.0).unwrap();
    }
    file + "0\nENDSEC\n0\nEOF\n"
}

pub fn run() {
    for count in [200, 2000, 20_000] {
        let (file, started) = (plates(count), Instant::now());
        let drawing = Drawing::parse(file.as_bytes()).unwrap();
        let parsing = started.elapsed();
        let reading = drawing.read(&DrawingOptions::default());
        assert_eq!(reading.parts.len(), count as usize);
        println!(
            "{:7} entities: parsed in {parsing:.1?}, parts found in {:.1?}",
            6 * count,
            started.elapsed() - parsing
        );
    }
}
