//! Writing a program of 20,000 moves, and reading it back.

use std::time::Instant;

use raskroy::geometry::{Contour, Point};
use raskroy::model::{Move, Role, Stroke};
use raskroy::post::{Library, test_figure};

pub fn run() {
    let ((job, mut layout), mut random) = (test_figure(), fastrand::Rng::with_seed(1));
    let stroke = |_| {
        let centre = Point::new(100.0 + 5000.0 * random.f64(), 100.0 + 1300.0 * random.f64());
        let (circle, mut stroke) = (Contour::circle(centre, 3.0 + 90.0 * random.f64()), Stroke::default());
        stroke.start = circle.edge(0).start;
        for (number, edge) in circle
            .edges()
            .flat_map(|half| {
                (0..10).map(move |tenth| half.between(f64::from(tenth) / 10.0, f64::from(tenth + 1) / 10.0))
            })
            .enumerate()
        {
            stroke.moves.push(Move::along(&edge, Role::Contour));
            stroke.moves[number].bulge *= (number % 2) as f64;
        }
        stroke
    };
    layout.route.get_or_insert_default().strokes = (0..1000).map(stroke).collect();
    for name in Library::shipped().names() {
        let (post, started) = (Library::shipped().find(&name).unwrap(), Instant::now());
        let programs = post.write(&job, &layout, 1).unwrap();
        let written = started.elapsed();
        let moves = post.read_back(&job, &layout, &programs).unwrap().steps.len();
        println!("post {name}: {moves} moves written in {written:.1?}, read in {:.1?}", started.elapsed() - written);
    }
}
