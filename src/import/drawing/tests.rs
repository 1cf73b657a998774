mod exports;
mod files;
mod geometry;
mod healing;
mod mutation;

use super::*;
use crate::model::{Job, Stock};

/// Groups written as `code value` pairs with spaces between; `~` in a value stands for a space.
fn groups(text: &str) -> String {
    text.split_whitespace().map(|word| word.replace('~', " ") + "\n").collect()
}

fn file_with(sections: &str, entities: &str) -> String {
    groups(&format!("{sections} 0 SECTION 2 ENTITIES {entities} 0 ENDSEC 0 EOF"))
}

fn line(layer: &str, [x, y, to_x, to_y]: [f64; 4]) -> String {
    format!(" 0 LINE 8 {layer} 10 {x} 20 {y} 11 {to_x} 21 {to_y}")
}

fn lines(points: &[[f64; 2]]) -> String {
    points.windows(2).map(|pair| line("0", [pair[0][0], pair[0][1], pair[1][0], pair[1][1]])).collect()
}

fn rectangle(x: f64, y: f64, length: f64, width: f64) -> String {
    lines(&[[x, y], [x + length, y], [x + length, y + width], [x, y + width], [x, y]])
}

fn circle(x: f64, y: f64, radius: f64) -> String {
    format!(" 0 CIRCLE 10 {x} 20 {y} 40 {radius}")
}

/// Whatever is read must make a valid job.
fn read_with(file: impl AsRef<[u8]>, options: &DrawingOptions) -> Result<Reading> {
    let reading = Drawing::parse(file.as_ref())?.read(options);
    assert!(!reading.parts.is_empty() || !reading.faults.is_empty());
    let job = Job { parts: reading.to_parts("part"), stock: vec![Stock::sheet("s", 1.0, 1.0)], ..Job::default() };
    if !job.parts.is_empty() {
        assert_eq!(job.validate(), Ok(()), "{}", String::from_utf8_lossy(file.as_ref()).replace('\n', " "));
    }
    Ok(reading)
}

fn read(entities: &str) -> Reading {
    read_with(file_with("", entities), &DrawingOptions::default()).unwrap()
}

fn fault_keys(reading: &Reading) -> Vec<&str> {
    reading.faults.iter().map(|fault| fault.message.key()).collect()
}

/// The numbers of parts and of holes.
fn counts(reading: &Reading) -> [usize; 2] {
    [reading.parts.len(), reading.parts.iter().map(|part| part.shape.holes().len()).sum()]
}

/// Reads again with the remedy of the first fault.
fn remedied(entities: &str) -> Reading {
    let mut options = DrawingOptions::default();
    options.apply(read(entities).faults[0].remedy.as_ref().unwrap());
    read_with(file_with("", entities), &options).unwrap()
}

#[track_caller]
fn assert_near(found: f64, expected: f64, within: f64) {
    assert!((found - expected).abs() <= within, "{found} is not {expected}");
}

/// One of everything: tables, nested blocks, a polyline with a bulge, a spline and an ellipse.
fn sampler() -> String {
    let sections = "0 SECTION 2 HEADER 9 $DWGCODEPAGE 3 ANSI_1251 9 $INSUNITS 70 4 0 ENDSEC
        0 SECTION 2 TABLES 0 LTYPE 2 AXIS 73 2 49 5.5 49 -2.5 0 LAYER 2 Гибка 70 0 62 3 6 CONTINUOUS 0 ENDSEC
        0 SECTION 2 BLOCKS 0 BLOCK 2 HOLE 10 1 20 1 0 CIRCLE 8 0 10 1 20 1 40 2.5 0 ENDBLK
        0 BLOCK 2 PAIR 10 0 20 0 0 INSERT 2 hole 10 0 20 0 70 2 44 10.5 0 ENDBLK 0 ENDSEC";
    let entities = "0 LWPOLYLINE 8 0 90 4 70 1 10 0 20 0 10 200 20 0 42 0.5 10 200 20 100 10 0 20 100
        0 INSERT 2 PAIR 10 30 20 20 41 -1 50 30 0 ELLIPSE 10 100 20 70 11 20.5 21 0 40 0.5
        0 SPLINE 70 1 71 3 11 150 21 20 11 170 21 25 11 165 21 45 11 145 21 40
        0 SPLINE 71 2 40 0 40 0 40 0 40 1 40 1 40 1 10 60 20 10 10 70 20 40 10 80 20 10
        0 POLYLINE 70 0 0 VERTEX 10 80 20 10 0 VERTEX 10 60 20 10 0 SEQEND
        0 ARC 10 -20 20 70 40 8 50 0 51 180 230 -1 0 LINE 10 12 20 70 11 28 21 70
        0 LINE 6 AXIS 10 -5 20 50 11 230 21 50 0 LINE 8 Гибка 10 130 20 0 11 130 21 100";
    file_with(sections, entities)
}
