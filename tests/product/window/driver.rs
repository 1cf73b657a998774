//! Works the window as a user does, with no display.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use egui::accesskit::Role;
use egui::{Event, Key, Modifiers, PointerButton, Pos2, vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::{NodeT, Queryable};
use raskroy::gui::{App, Launch};
use raskroy::model::Plan;
use raskroy::text::Language;

pub struct Driver {
    pub harness: Harness<'static, App>,
}

#[derive(Debug)]
struct Dropped(PathBuf);

impl egui::DroppedFile for Dropped {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        std::fs::read(&self.0).map_err(|error| error.to_string())
    }
}

impl Driver {
    /// A window of 1366 by 768 that keeps its settings and database in `home`.
    pub fn start(home: &Path, language: Language, files: &[PathBuf]) -> Self {
        Self::start_with(home, language, files, Some(home.join("shop.db")))
    }

    /// With no `database`, the settings must name one.
    pub fn start_with(home: &Path, language: Language, files: &[PathBuf], database: Option<PathBuf>) -> Self {
        let settings = home.join("settings.json");
        if !settings.exists() {
            std::fs::write(settings, r#"{"own_file_dialog": true, "seconds": 1}"#).unwrap();
        }
        let home = Some(home.to_owned());
        let launch = Launch { files: files.to_vec(), language: Some(language), database, home };
        let builder = Harness::builder().with_size([1366.0, 768.0]).with_max_steps(10_000);
        let mut driver = Self { harness: builder.build_eframe(|created| App::new(&created.egui_ctx, launch)) };
        driver.settle();
        driver
    }

    pub fn plan(&self) -> Arc<Plan> {
        self.harness.state().plan()
    }

    /// Draws frames until nothing has run in the background for a few in a row.
    pub fn settle(&mut self) {
        let mut quiet = 0;
        for _ in 0..20_000 {
            self.harness.step();
            quiet = if self.harness.state().is_busy() { 0 } else { quiet + 1 };
            match quiet {
                0 => std::thread::sleep(std::time::Duration::from_millis(15)),
                3 => return,
                _ => {}
            }
        }
        panic!("the window stays busy");
    }

    /// Clicks the last control of that name, which is the one in a dialog if one is open.
    pub fn click(&mut self, label: &str) {
        self.harness
            .get_all_by_label(label)
            .rfind(|node| node.accesskit_node().role() != Role::Label)
            .expect(label)
            .click();
        self.settle();
    }

    pub fn click_containing(&mut self, text: &str) {
        self.harness.get_all_by_label_contains(text).next_back().expect(text).click();
        self.settle();
    }

    /// Opens the list under the line of warnings, if there are any.
    pub fn open_warnings(&mut self) {
        if let Some(count) = ["No program: ", "To decide: ", "Notes: "].into_iter().find(|count| self.shows(count)) {
            self.click_containing(count);
        }
    }

    pub fn shows(&self, text: &str) -> bool {
        self.harness.query_all_by_label_contains(text).next().is_some()
    }

    pub fn is_enabled(&self, label: &str) -> bool {
        !self.harness.get_by_label(label).accesskit_node().is_disabled()
    }

    pub fn press(&mut self, modifiers: Modifiers, key: Key) {
        self.harness.key_press_modifiers(modifiers, key);
        self.settle();
    }

    /// Replaces the text of a field, and presses Enter.
    pub fn fill(&mut self, label: &str, text: &str) {
        let is_field =
            |role| matches!(role, Role::SpinButton | Role::TextInput | Role::PasswordInput | Role::MultilineTextInput);
        self.harness.get_all_by_label(label).rfind(|node| is_field(node.accesskit_node().role())).expect(label).focus();
        self.harness.run_steps(2);
        self.harness.key_press_modifiers(Modifiers::COMMAND, Key::A);
        self.harness.event(Event::Text(text.to_owned()));
        self.press(Modifiers::NONE, Key::Enter);
    }

    /// Answers the file dialog that is open.
    pub fn choose(&mut self, path: &Path) {
        self.fill("Name or full path", path.to_str().unwrap());
    }

    pub fn drop_file(&mut self, path: &Path) {
        self.harness.input_mut().dropped_files.push(Arc::new(Dropped(path.to_owned())));
        self.settle();
    }

    pub fn middle_of(&self, label: &str) -> Pos2 {
        self.harness.get_by_label_contains(label).rect().center()
    }

    /// Where a point of the first sheet is on screen, while the whole sheet shows.
    pub fn on_sheet(&self, x: f64, y: f64) -> Pos2 {
        let (canvas, plan) = (self.harness.get_by_role(Role::Canvas).rect().shrink(26.0), self.plan());
        let size = vec2(plan.layouts[0].length as f32, plan.layouts[0].width as f32);
        canvas.center() + vec2(x as f32 - size.x / 2.0, size.y / 2.0 - y as f32) * (canvas.size() / size).min_elem()
    }

    fn button(&mut self, pos: Pos2, pressed: bool) {
        self.harness.event(Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        });
    }

    pub fn click_sheet(&mut self, x: f64, y: f64) {
        self.click_at(self.on_sheet(x, y));
    }

    pub fn click_without_waiting(&mut self, place: Pos2) {
        self.harness.hover_at(place);
        self.button(place, true);
        self.button(place, false);
        self.harness.step();
    }

    fn click_at(&mut self, place: Pos2) {
        self.click_without_waiting(place);
        self.settle();
    }

    /// That of a dialog, where there is one over the workspace's.
    pub fn click_middle_of_last_canvas(&mut self) {
        let place = self.harness.get_all_by_role(Role::Canvas).last().unwrap().rect().center();
        self.click_at(place);
    }

    pub fn drag(&mut self, from: Pos2, to: Pos2) {
        self.harness.hover_at(from);
        self.button(from, true);
        (1..=6).for_each(|step| self.harness.hover_at(from.lerp(to, step as f32 / 6.0)));
        self.button(to, false);
        self.settle();
    }
}
