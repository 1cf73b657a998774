//! The system's window, and what draws in it.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::base::{theme, widgets};
use super::{App, Launch};
use crate::text::{Language, msg};
use crate::{Error, Result};

/// Set, it has the window drawn without OpenGL, on Windows. Elsewhere the system's OpenGL draws in software by itself.
const WITHOUT_OPENGL: &str = "RASKROY_NO_OPENGL";

/// Opens the window, and returns when it is closed.
pub(crate) fn run(launch: Launch) -> Result<()> {
    let language = launch.language.unwrap_or_else(Language::of_system);
    let in_reserve = cfg!(windows) && std::env::var_os(WITHOUT_OPENGL).is_some();
    let has_opened = Cell::new(false);
    let create = Box::new(|created: &eframe::CreationContext| {
        has_opened.set(true);
        Ok(Box::new(App::new(&created.egui_ctx, launch)) as Box<dyn eframe::App>)
    });
    // With no driver, OpenGL's libraries panic as often as they return an error.
    let cause = match catch_unwind(AssertUnwindSafe(|| eframe::run_native("Raskroy", options(in_reserve), create))) {
        Ok(Ok(())) => return Ok(()),
        Ok(Err(error)) => error.to_string(),
        Err(panic) if has_opened.get() => std::panic::resume_unwind(panic),
        Err(_) => "OpenGL".to_owned(),
    };
    if cfg!(windows) && !in_reserve && !has_opened.get() {
        start_again_without_opengl();
    }
    let error = Error::system(msg!("window-failed", cause = cause));
    // Started by a double click, the program has no console to complain to.
    if cfg!(windows) {
        let text = widgets::sentence(&error.to_text(language));
        rfd::MessageDialog::new().set_title("Raskroy").set_description(text).show();
    }
    Err(error)
}

/// In a new process, as a failed attempt leaves the event loop in no known state. Returns only if none can be started.
fn start_again_without_opengl() {
    let again = |program| {
        std::process::Command::new(program).args(std::env::args_os().skip(1)).env(WITHOUT_OPENGL, "1").status()
    };
    if let Ok(status) = std::env::current_exe().and_then(again) {
        std::process::exit(status.code().unwrap_or(1));
    }
}

fn options(in_reserve: bool) -> eframe::NativeOptions {
    let viewport = egui::ViewportBuilder::default()
        .with_app_id("raskroy")
        .with_icon(theme::icon())
        .with_inner_size([1366.0, 768.0])
        .with_min_inner_size([900.0, 560.0])
        .with_maximized(true)
        .with_drag_and_drop(true);
    let renderer = match in_reserve {
        #[cfg(windows)]
        true => eframe::Renderer::Wgpu,
        _ => eframe::Renderer::Glow,
    };
    eframe::NativeOptions { viewport, renderer, ..Default::default() }
}
