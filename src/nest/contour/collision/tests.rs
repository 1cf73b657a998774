use super::boxes::Boxes;
use super::item::{Allowances, Item};
use super::placed_item::PlacedItem;
use super::pressure::Pressure;
use super::raster::{Raster, Weight};
use crate::geometry::samples::random_shape;
use crate::geometry::{Bounds, Contour, Point, Shape, Vector};
use crate::model::{Part, Quantity};

fn item(shape: Shape, gap: f64) -> Item {
    let allowances = Allowances { gap, reach: gap + 8.0, least_hole: 0.0 };
    Item::new(&Part::new("part", shape, Quantity::Count(1)), 0.0, allowances, &[])
}

fn placed(item: &Item, at: Point, degrees: f64) -> PlacedItem<'_> {
    PlacedItem::new(item, 0, 0, at).turned_to(degrees)
}

fn square(corner: f64, side: f64) -> Bounds {
    Bounds::around([Point::new(corner, corner), Point::new(corner + side, corner + side)])
}

#[test]
fn the_quick_pressure_is_that_of_the_exact_contacts() {
    let mut random = fastrand::Rng::with_seed(4);
    // Its walls are thinner than a cell of its field.
    let frame = Shape::new(Contour::rectangle(square(0.0, 120.0)), [Contour::rectangle(square(1.5, 117.0))]);
    let mut touching = 0;
    for case in 0..12 {
        let gap = [0.0, 4.0][case % 2];
        let one = item(random_shape(&mut random, 100.0), gap);
        let other = item(if case < 4 { frame.clone() } else { random_shape(&mut random, 100.0) }, gap);
        for _ in 0..300 {
            let at = (Vector::at_angle(random.f64() * 7.0) * (50.0 + 70.0 * random.f64())).to_point();
            let (one, other) =
                (placed(&one, at, 360.0 * random.f64()), placed(&other, Point::ORIGIN, 360.0 * random.f64()));
            let mut contacts = Vec::new();
            one.contacts(&other, 0.01, |contact| contacts.push(contact));
            let deepest = contacts.iter().map(|contact| contact.depth).fold(0.0, f64::max);
            let quick = Pressure::between(&one, &other, 0.01);
            // Deep in the metal both are rough.
            let slack = if deepest < gap + 1.0 { 0.03 } else { 5.0 };
            assert!((quick.deepest - deepest).abs() < slack, "case {case}: {} for {deepest}", quick.deepest);
            if let [contact] = contacts[..]
                && (0.3..gap - 0.3).contains(&deepest)
            {
                touching += 1;
                for (force, easing) in quick.force.into_iter().zip(one.easing(contact.at, contact.away)) {
                    assert!((force / (contact.weight * contact.depth) - easing).abs() < 0.3, "case {case}");
                }
            }
        }
    }
    assert!(touching > 10);
}

#[test]
fn tips_that_cross_are_felt() {
    let corners = [(0.0, 0.0), (-200.0, 55.0), (-200.0, -55.0)];
    let spike = item(Shape::new(Contour::polygon(corners.map(|(x, y)| Point::new(x, y))), []), 0.0);
    for past in [4.0, 6.0, 9.0, 13.0, 18.0] {
        let one = placed(&spike, Point::new(past - 100.0, 0.0), 0.0);
        let other = placed(&spike, Point::new(0.0, past - 100.0), 90.0);
        assert!(one.crosses(&other));
        assert!(Pressure::between(&one, &other, 0.0).deepest > 0.1, "{past} mm past each other");
    }
}

#[test]
fn the_raster_finds_the_place_of_an_item_that_is_taken_away() {
    let block = item(Shape::rectangle(100.0, 100.0), 0.0);
    let walls = square(0.0, 300.0);
    let corner = |number: usize| Point::new(100.0 * (number % 3) as f64, 100.0 * (number / 3) as f64);
    let blocks: Vec<_> = (0..9).map(|number| placed(&block, corner(number) + Vector::new(50.0, 50.0), 0.0)).collect();
    let probe = placed(&block, Point::ORIGIN, 0.0);
    let mask = super::mask::Mask::new(probe.collider, probe.bounds(), |point| probe.locate(point), 10.0, 0);
    let play = Vector::new(200.0, 200.0);
    let mut raster = Raster::new(10.0, 0);
    // What was drawn before, on the sheet or off it, leaves no trace.
    let strays = [(-400.0, 30.0), (130.0, 140.0), (290.0, 900.0), (900.0, 310.0)];
    raster
        .redraw(walls, &[blocks.clone(), strays.map(|(x, y)| placed(&block, Point::new(x, y), 20.0)).into()].concat());
    raster.redraw(walls, &blocks);
    for number in 0..9 {
        raster.prepare(0..30, 100.0, std::iter::once(Weight { number, times: 0.0 }));
        let mut spots = Vec::new();
        raster.scan(&mask, play, 1, 0, &mut spots);
        let best = spots.into_iter().min_by(|a, b| a.score.total_cmp(&b.score)).unwrap();
        let found = raster.pinpoint(best, &mask, play, 0, number % 2 == 0);
        let near = raster.best_near(corner(number), &mask, play).unwrap();
        assert_eq!([found, near].map(|spot| raster.corner_of(spot)), [corner(number); 2]);
        assert!(found.score < mask.graze());
    }
}

#[test]
fn boxes_meet_as_their_bounds_do() {
    let mut random = fastrand::Rng::with_seed(5);
    let mut any = || square(f64::from(random.u8(..)), f64::from(random.u8(..20)));
    let all: Vec<Bounds> = (0..150).map(|_| any()).collect();
    let mut boxes = Boxes::default();
    all.iter().enumerate().for_each(|(number, bounds)| boxes.set(number, *bounds));
    for wanted in (0..50).map(|_| any()) {
        assert!(boxes.meeting(wanted).eq((0..all.len()).filter(|&number| all[number].meets(wanted))));
    }
}
