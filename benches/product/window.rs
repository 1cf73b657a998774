//! On a sheet of 3,000 parts: the CPU time of a frame, the answer to Stop, and the cutting map.
//! With 5,000 different parts: a frame of their lists. On one of 500 contours: a frame of playback with the heat layer.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use egui::{Event, Key, Modifiers, PointerButton, Pos2, RawInput, Rect, pos2, vec2};
use raskroy::geometry::{Contour, Point, Shape, Vertex};
use raskroy::gui::{App, Launch};
use raskroy::model::{Cutting, Job, Layout, Part, Placement, Plan, Quantity, Stock};
use raskroy::text::Language;
use raskroy::{Budget, Control, planner, report};

/// Lugs with an arc and a hole, 100 along by 30 across.
fn dense_plan() -> Plan {
    let outline =
        [(0.0, 0.0, 0.0), (52.0, 0.0, 0.0), (52.0, 20.0, 0.0), (42.0, 26.0, 0.9), (10.0, 26.0, 0.0), (0.0, 20.0, 0.0)];
    let outline = Contour::new(outline.map(|(x, y, bulge)| Vertex::new(x, y, bulge)).into());
    let shape = Shape::new(outline, [Contour::circle(Point::new(26.0, 26.0), 6.0)]);
    let (mut job, mut cutting) = (Job::default(), Cutting::default());
    (cutting.post, cutting.lead_in) = ("linuxcnc".into(), 2.0);
    job.parts = (0..10).map(|kind| Part::new(format!("lug {kind}"), shape.clone(), Quantity::Count(300))).collect();
    (job.stock, job.cutting) = (vec![Stock::sheet("sheet", 6000.0, 1500.0)], Some(cutting));
    (job.spacing, job.margin, job.kerf) = (5.0, 10.0, 0.3);
    let mut layout = Layout::new("sheet", 6000.0, 1500.0);
    let lug = |index: u32| {
        Placement::new(
            format!("lug {}", index / 300),
            20.0 + 59.0 * f64::from(index / 30),
            15.0 + 49.0 * f64::from(index % 30),
            0.0,
        )
    };
    layout.placements = (0..3000).map(lug).collect();
    let mut plan = Plan::new(job);
    plan.layouts.push(layout);
    planner::route(&mut plan, &Control::new(Budget::Work(1000))).unwrap();
    plan
}

struct Window {
    context: egui::Context,
    app: App,
}

impl Window {
    fn showing(plan: &Plan, home: &Path) -> Self {
        let file = home.join("dense.raskroy");
        std::fs::write(&file, plan.to_json()).unwrap();
        Self::opening(vec![file], home)
    }

    fn opening(files: Vec<PathBuf>, home: &Path) -> Self {
        let context = egui::Context::default();
        let launch = Launch {
            files,
            language: Some(Language::English),
            database: Some(home.join("shop.db")),
            home: Some(home.to_owned()),
        };
        let mut window = Self { app: App::new(&context, launch), context };
        (0..3).for_each(|_| drop(window.run_while(App::is_busy)));
        window
    }

    fn output(&mut self, events: Vec<Event>) -> egui::FullOutput {
        let screen_rect = Some(Rect::from_min_size(Pos2::ZERO, vec2(1366.0, 768.0)));
        let mut output =
            self.context.run_ui(RawInput { screen_rect, events, ..RawInput::default() }, |ui| self.app.show(ui));
        output.textures_delta.clear();
        output
    }

    /// Clicks where this text is drawn, and returns the frames until all that it began is done.
    fn click(&mut self, text: &str) -> Vec<f64> {
        let place = self.output(Vec::new()).shapes.into_iter().find_map(|clipped| match clipped.shape {
            egui::Shape::Text(drawn) if drawn.galley.text().ends_with(text) => {
                Some(drawn.visual_bounding_rect().center())
            }
            _ => None,
        });
        for pressed in [true, false] {
            self.frame(button_events(PointerButton::Primary, place.expect(text), pressed));
        }
        (0..3).flat_map(|_| self.run_while(App::is_busy)).collect()
    }

    /// All that the CPU does for a frame, tessellation included, in ms.
    fn frame(&mut self, events: Vec<Event>) -> f64 {
        let started = Instant::now();
        let output = self.output(events);
        std::hint::black_box(self.context.tessellate(output.shapes, output.pixels_per_point));
        started.elapsed().as_secs_f64() * 1e3
    }

    /// At 60 frames a second.
    fn run_while(&mut self, goes_on: impl Fn(&App) -> bool) -> Vec<f64> {
        let mut frames = Vec::new();
        loop {
            let spent = self.frame(Vec::new());
            frames.push(spent);
            if !goes_on(&self.app) {
                return frames;
            }
            std::thread::sleep(Duration::from_secs_f64((16.0 - spent).max(0.0) / 1e3));
        }
    }

    fn press(&mut self, key: Key, modifiers: Modifiers) {
        let event = |pressed| Event::Key { key, physical_key: None, pressed, repeat: false, modifiers };
        self.frame(vec![event(true), event(false)]);
    }

    /// The frames of a drag round a widening spiral.
    fn drag(&mut self, button: PointerButton, from: Pos2) -> Vec<f64> {
        let click = |pos, pressed| button_events(button, pos, pressed);
        let place = |step: u16| from + egui::Vec2::angled(f32::from(step) / 15.0) * (7.0 + f32::from(step) / 4.0);
        self.frame(vec![Event::PointerMoved(from)]);
        self.frame(click(from, true));
        let times = (0..300).map(|step| self.frame(vec![Event::PointerMoved(place(step))])).collect();
        self.frame(click(place(299), false));
        times
    }
}

fn button_events(button: PointerButton, pos: Pos2, pressed: bool) -> Vec<Event> {
    vec![Event::PointerMoved(pos), Event::PointerButton { pos, button, pressed, modifiers: Modifiers::NONE }]
}

fn print_spread(name: &str, mut times: Vec<f64>) {
    times.sort_by(f64::total_cmp);
    let at = |percent: usize| times[(times.len() - 1) * percent / 100];
    println!("{name}: median {:.1} ms, 99th percentile {:.1} ms, worst {:.1} ms", at(50), at(99), at(100));
}

pub fn run() {
    let (plan, home) = (dense_plan(), tempfile::tempdir().unwrap());
    let (started, map) = (Instant::now(), report::cutting_map(&plan, Language::Russian).unwrap());
    println!("cutting map of 3,000 parts with their route: {:.0?}, {} kB", started.elapsed(), map.len() / 1000);

    let mut window = Window::showing(&plan, home.path());

    let times = window.drag(PointerButton::Primary, pos2(655.0, 379.0));
    assert!(window.app.plan().layouts[0].placements != plan.layouts[0].placements, "the mouse missed every part");
    print_spread("frame while dragging a part among 3,000", times);
    window.press(Key::Z, Modifiers::COMMAND);
    window.run_while(App::is_busy);
    print_spread("frame while panning over 3,000 parts", window.drag(PointerButton::Middle, pos2(655.0, 379.0)));

    let answers = [100, 400, 1000, 2500, 5000].map(|milliseconds| {
        window.press(Key::F5, Modifiers::NONE);
        let started = Instant::now();
        window.run_while(|_| started.elapsed().as_millis() < milliseconds);
        let asked = Instant::now();
        window.press(Key::Escape, Modifiers::NONE);
        window.run_while(App::is_solving);
        asked.elapsed().as_secs_f64() * 1e3
    });
    print_spread("answer to Stop while nesting 3,000 parts", answers.into());
}

/// Each part is of another size, and they lie 1,000 to a sheet.
fn varied_plan() -> Plan {
    let mut job = Job::default();
    for number in 0..5000 {
        let size = Point::new(40.0 + f64::from(number % 100) * 0.4, 30.0 + f64::from(number / 100) * 0.4);
        let outline = Shape::rectangle(size.x, size.y).outline().clone();
        let shape = Shape::new(outline, [Contour::circle(Point::new(15.0, 15.0), 6.0)]);
        job.parts.push(Part::new(format!("АБВГ.{number:06} plate"), shape, Quantity::Count(1)));
    }
    job.stock = vec![Stock::sheet("sheet", 6000.0, 1500.0)];
    job.spacing = 5.0;
    let mut plan = Plan::new(job);
    for parts in plan.job.parts.chunks(1000) {
        let mut layout = Layout::new("sheet", 6000.0, 1500.0);
        let place = |(at, part): (u32, &Part)| {
            Placement::new(&part.id, 90.0 * f64::from(at / 25), 58.0 * f64::from(at % 25), 0.0)
        };
        layout.placements = (0..).zip(parts).map(place).collect();
        plan.layouts.push(layout);
    }
    plan
}

pub fn lists() {
    let home = tempfile::tempdir().unwrap();
    let mut window = Window::showing(&varied_plan(), home.path());
    let scroll = |window: &mut Window, at: Pos2| {
        let wheel = Event::MouseWheel {
            unit: egui::MouseWheelUnit::Point,
            delta: vec2(0.0, -150.0),
            phase: egui::TouchPhase::Move,
            source: egui::MouseWheelSource::Wheel,
            modifiers: Modifiers::NONE,
        };
        (0..300).map(|_| window.frame(vec![Event::PointerMoved(at), wheel.clone()])).collect()
    };
    print_spread(
        "frame while scrolling the list of 5,000 parts beside the sheet",
        scroll(&mut window, pos2(110.0, 400.0)),
    );
    window.press(Key::Num1, Modifiers::COMMAND);
    print_spread("frame while scrolling the table of 5,000 parts", scroll(&mut window, pos2(200.0, 300.0)));
    window.press(Key::A, Modifiers::COMMAND);
    print_spread("the same with all of them chosen", scroll(&mut window, pos2(200.0, 300.0)));
    window.click("Search");
    let times = "абвг.0012".chars().map(|letter| window.frame(vec![Event::Text(letter.to_string())])).collect();
    print_spread("frame while typing a search among 5,000 parts", times);
}

pub fn playback() {
    /// Playback takes a minute, and a frame with no clock counts a sixtieth of a second.
    const FRAMES: usize = 3600;
    let (mut plan, home) = (crate::orders::to_cool(500), tempfile::tempdir().unwrap());
    planner::route(&mut plan, &Control::new(Budget::Work(1000))).unwrap();
    let mut window = Window::showing(&plan, home.path());
    for text in ["Route", "Show heat", "▶"] {
        window.click(text);
    }
    let times = (0..FRAMES).map(|_| window.frame(Vec::new())).collect();
    // The legend tells that the whole cut was played with the layer on.
    window.click("min, °C above the shop");
    print_spread("frame of playback with the heat layer, 500 contours", times);
}

/// The week of `week` planned, compared and released at the planner's desk.
pub fn desk() {
    let home = tempfile::tempdir().unwrap();
    crate::week::prepare(&home.path().join("shop.db"));
    let mut window = Window::opening(Vec::new(), home.path());
    window.click("Plan the week");
    for button in ["Plan", "Release all"] {
        let started = Instant::now();
        let frames = window.click(button);
        print_spread(&format!("frame during {button}, which took {:.0?}", started.elapsed()), frames);
    }
    println!("peak memory: {}", crate::peak_memory());
}
