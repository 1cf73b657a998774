//! What a post refuses, leaves out or only assumes, for one job and route.

use super::slots::Slots;
use crate::model::{Job, Layout, Process, Role, Route, Tool};
use crate::operations::{Start, TouchOff};
use crate::post::dialect::settings::{Kerf, Settings};
use crate::post::dialect::words::{CHOOSE_MATERIAL, sets_feed};
use crate::post::{Post, Standing, nested};
use crate::text::{Message, Origin, Warning, msg};
use crate::{Error, Result};

impl Post {
    /// What the user should know before running this layout's programs.
    pub(crate) fn warnings(&self, job: &Job, layout: &Layout) -> Vec<Warning> {
        if let Some(post) = self.for_job(job) {
            return post.warnings(job, layout);
        }
        if self.writes_drawings() {
            return layout.route.iter().flat_map(nested::warnings).collect();
        }
        let mut warnings = Vec::new();
        match self.standing() {
            Standing::Assumed => {
                warnings.push(Warning::decision(Origin::Output, msg!("post-warning-assumed", post = &self.name)))
            }
            Standing::Sourced => {
                warnings.push(Warning::decision(Origin::Output, msg!("post-warning-sourced", post = &self.name)))
            }
            Standing::Confirmed => {}
        }
        warnings.extend(self.guesses().map(|guesses| Warning::decision(Origin::Output, guesses)));
        let choices = self.settings.code_blocks().into_iter().filter(|block| block.has(b'M', CHOOSE_MATERIAL));
        if choices.filter_map(|block| block.word(b'P')).any(|material| material.value > 0.0) {
            warnings.push(Warning::decision(Origin::Output, msg!("post-warning-material", post = &self.name)));
        }
        if self.naming(job).cuts_chosen_name() {
            let most = self.settings.file.name_length;
            warnings.push(Warning::note(
                Origin::Output,
                msg!("post-warning-name-cut", name = &job.program_name, post = &self.name, most = most),
            ));
        }
        let slots = Slots::new(&self.settings, job, layout);
        warnings.extend(self.warnings_of_technology(job, &slots));
        let Some(route) = &layout.route else { return warnings };
        warnings.extend(self.left_out(job, layout, route, &slots));
        let mut used = optional_codes(route, &self.settings);
        let named = self.settings.codes.named();
        used.extend(named.iter().filter(|(_, code)| Some(*code) == slots.material_code()).map(|(name, _)| name));
        used.retain(|code| self.settings.assumed.iter().any(|name| name == code));
        let mut purposes: Vec<Message> = used.into_iter().map(purpose).collect();
        purposes.dedup();
        if let Some(codes) = Message::list(purposes) {
            let assumed = msg!("post-warning-codes", post = &self.name, codes = codes);
            warnings.push(Warning::decision(Origin::Output, assumed));
        }
        let has_slow_moves = route.strokes.iter().flat_map(|stroke| &stroke.moves).any(|step| step.slow);
        if self.settings.codes.feed.is_empty() && has_slow_moves {
            warnings.push(Warning::note(Origin::Output, msg!("post-warning-no-feed", post = &self.name)));
        }
        warnings.extend(self.warning_of_uncharted(job).map(|figures| Warning::decision(Origin::Output, figures)));
        if let Some(torches) = route.torches.filter(|torches| torches.count > 1) {
            warnings.push(
                Warning::decision(
                    Origin::Output,
                    msg!("post-warning-torches", count = torches.count, pitch = torches.pitch),
                )
                .for_operator(),
            );
        }
        warnings
    }

    /// The figures of the chart's row that the post asks for and the job does not have.
    fn warnings_of_technology(&self, job: &Job, slots: &Slots) -> Vec<Warning> {
        let codes = &self.settings.codes;
        let material = &job.material;
        let mut warnings = Vec::new();
        if codes.sets_material() && slots.material_code().is_none() {
            let code = if codes.material_by_figures.is_empty() {
                &codes.material_by_number
            } else {
                &codes.material_by_figures
            };
            let figures = Message::list(distinct(slots.lacking(code)).into_iter().map(figure));
            warnings.extend(figures.map(|figures| {
                Warning::decision(
                    Origin::Output,
                    msg!(
                        "post-warning-set-material",
                        grade = &material.grade,
                        thickness = material.thickness,
                        figures = figures
                    ),
                )
                .for_operator()
            }));
        }
        let named = codes.named();
        let others = named.iter().filter(|(name, _)| !name.starts_with("material_by"));
        let stand_in = |slot| match slot {
            // The warning of uncharted figures has these.
            "feed" | "dwell" | "dwell_ms" => None,
            "pierce_height" => Some(msg!("lacking-pierce-height", height = self.settings.heights.pierce)),
            "cut_height" => Some(msg!("lacking-cut-height", height = self.settings.heights.cut)),
            _ => Some(msg!("lacking-figure", figure = figure(slot))),
        };
        let of_material = slots.heights_standing_in(slots.material_code().unwrap_or_default());
        let lacking = distinct(others.flat_map(|(_, code)| slots.lacking(code)).chain(of_material));
        warnings.extend(Message::list(lacking.into_iter().filter_map(stand_in)).map(|figures| {
            Warning::decision(
                Origin::Output,
                msg!(
                    "post-warning-uncharted",
                    grade = &material.grade,
                    thickness = material.thickness,
                    figures = figures
                ),
            )
        }));
        if self.settings.probes_as_grbl() && !self.settings.moves.incremental && !self.settings.restates_position() {
            warnings.push(Warning::decision(Origin::Output, msg!("post-warning-probe-rounds", post = &self.name)));
        }
        if codes.probe.contains("{switch_travel}") && self.standing() != Standing::Confirmed {
            warnings.push(
                Warning::decision(
                    Origin::Output,
                    msg!("post-warning-switch", post = &self.name, travel = self.settings.heights.switch_travel),
                )
                .for_operator(),
            );
        }
        warnings
    }

    /// What the route asks for and the post has no code for. The replay tells where a lift is missed.
    fn left_out(&self, job: &Job, layout: &Layout, route: &Route, slots: &Slots) -> Vec<Warning> {
        let codes = &self.settings.codes;
        let used = optional_codes(route, &self.settings);
        let is_plasma = job.cutting.as_ref().is_some_and(|cutting| cutting.process == Process::Plasma);
        let omissions = [
            ("spot_on", codes.spot_on.is_empty(), msg!("left-out-spots")),
            ("pierce_only", !codes.pierces_ahead(), msg!("left-out-pierces")),
            ("overcut_on", is_plasma && codes.overcut_on.is_empty(), msg!("left-out-overcut")),
            ("slow_on", is_plasma && codes.slow_on.is_empty(), msg!("left-out-height-lock")),
            ("edge_start", is_plasma && codes.probe.is_empty(), msg!("left-out-probe")),
        ];
        let omitted = omissions.into_iter().filter(|(code, is_lacking, _)| *is_lacking && used.contains(code));
        let omitted = omitted.map(|(_, _, what)| what).chain(self.left_to_the_panel(job, slots));
        let mut warnings =
            Vec::from_iter(Message::list(omitted).map(|what| {
                Warning::note(Origin::Output, msg!("post-warning-left-out", post = &self.name, what = what))
            }));
        if !codes.probe.is_empty() {
            let touch_off = TouchOff::new(job, layout, &route.strokes, route.torches);
            let mut cuts = route.strokes.iter().enumerate().filter(|(_, stroke)| stroke.tool == Tool::Cutter);
            if cuts.any(|(index, _)| touch_off.point(index).is_none()) {
                warnings.push(Warning::note(Origin::Output, msg!("post-warning-unprobed")).for_operator());
            }
        }
        warnings
    }

    /// The chart's figures that no program of this post states, for the operator to set on the control.
    fn left_to_the_panel(&self, job: &Job, slots: &Slots) -> Vec<Message> {
        let codes = &self.settings.codes;
        let mut figures = Vec::new();
        let Some(chart) = job.cutting.as_ref().and_then(|cutting| cutting.chart) else { return figures };
        // A post that chooses the material has a warning of its own where it cannot.
        if codes.sets_material() {
            return figures;
        }
        if codes.feed.is_empty() && slots.lacking("{feed}").next().is_none() {
            figures.push(msg!("left-out-feed", feed = chart.feed.round()));
        }
        if chart.pierce_seconds > 0.0 && !self.settings.states_dwell() {
            figures.push(msg!("left-out-dwell", seconds = chart.pierce_seconds));
        }
        figures
    }

    /// For what only a tool's path allows.
    pub(in crate::post) fn require_programs(&self) -> Result<()> {
        if self.writes_drawings() { Err(Error::input(msg!("post-only-drawings", post = &self.name))) } else { Ok(()) }
    }

    pub(super) fn refuse_unwritable(&self, route: &Route) -> Result<()> {
        let (codes, used, post) = (&self.settings.codes, optional_codes(route, &self.settings), &self.name);
        // A sheet need not have a spot or a pierce ahead, so their feeds do not count.
        let sets_cutting_feed =
            |(name, code): &(&str, &str)| !matches!(*name, "spot_on" | "pierce_only") && sets_feed(code);
        let cause = if used.contains(&"marker_on") && !self.can_mark() {
            msg!("post-cannot-mark", post = post)
        } else if used.contains(&"bevel") && codes.bevel.is_empty() {
            msg!("post-cannot-bevel", post = post)
        } else if used.contains(&"torches") && codes.torches.is_empty() && !codes.cut_on.contains("{torch}") {
            msg!("post-cannot-torches", post = post)
        } else if self.settings.heights_are_in_doubt() {
            msg!("post-mode-unsaid", post = post)
        } else if codes.is_qtplasmac() && !codes.named().iter().any(sets_cutting_feed) {
            // LinuxCNC does not cut without an F word.
            msg!("post-needs-feed", post = post)
        } else {
            return Ok(());
        };
        Err(Error::input(cause))
    }
}

/// The codes, beyond those of plain cutting, that a route calls for.
fn optional_codes(route: &Route, settings: &Settings) -> Vec<&'static str> {
    let moves = || route.strokes.iter().flat_map(|stroke| &stroke.moves);
    let cuts = || route.strokes.iter().filter(|stroke| stroke.tool == Tool::Cutter);
    let uses: [(&[&str], bool); 11] = [
        (&["spot_on", "spot_off"], route.strokes.iter().any(|stroke| stroke.tool == Tool::Spot)),
        (&["pierce_only"], cuts().any(|stroke| Start::of(stroke) == Start::Ahead)),
        (&["overcut_on", "overcut_off"], moves().any(|step| step.role == Role::Overcut)),
        (&["lift", "cut_off_lifted"], route.strokes.iter().any(|stroke| stroke.lift)),
        (
            &["select_marker", "marker_on", "marker_off", "select_cutter"],
            route.strokes.iter().any(|stroke| stroke.tool == Tool::Marker),
        ),
        (&["pierce"], route.strokes.iter().any(|stroke| stroke.tool == Tool::Cutter && !stroke.from_edge)),
        (&["edge_start"], route.strokes.iter().any(|stroke| stroke.from_edge)),
        (&["slow_on", "slow_off"], moves().any(|step| step.slow)),
        (&["bevel"], moves().any(|step| step.bevel.is_some())),
        (&["torches"], route.torches.is_some_and(|torches| torches.count > 1)),
        (&["kerf_left", "kerf_right", "kerf_off"], settings.moves.kerf == Kerf::Control),
    ];
    uses.into_iter().filter(|(_, used)| *used).flat_map(|(codes, _)| codes).copied().collect()
}

fn distinct<'a>(slots: impl Iterator<Item = &'a str>) -> std::collections::BTreeSet<&'a str> {
    slots.collect()
}

/// What the user calls the work of one of those codes, or of one that chooses the material.
fn purpose(code: &str) -> Message {
    match code {
        "spot_on" | "spot_off" => msg!("purpose-spot"),
        "pierce_only" => msg!("purpose-pierce-ahead"),
        "overcut_on" | "overcut_off" => msg!("purpose-overcut"),
        "lift" | "cut_off_lifted" => msg!("purpose-lift"),
        "select_marker" | "marker_on" | "marker_off" | "select_cutter" => msg!("legend-mark"),
        "pierce" => msg!("purpose-pierce"),
        "edge_start" => msg!("purpose-edge-start"),
        "slow_on" | "slow_off" => msg!("purpose-slow"),
        "bevel" => msg!("legend-bevel"),
        "torches" => msg!("purpose-torches"),
        "kerf_left" | "kerf_right" | "kerf_off" => msg!("purpose-kerf"),
        _ => msg!("purpose-material"),
    }
}

/// What the user calls the figure behind a slot.
fn figure(slot: &str) -> Message {
    match slot {
        "feed" => msg!("slot-feed"),
        "dwell" | "dwell_ms" => msg!("slot-dwell"),
        "pierce_height" => msg!("slot-pierce-height"),
        "cut_height" => msg!("slot-cut-height"),
        "material_number" => msg!("slot-material-number"),
        "current" => msg!("slot-current"),
        "voltage" => msg!("slot-voltage"),
        "power" => msg!("slot-power"),
        "nozzle" => msg!("slot-nozzle"),
        "gas" | "gas_code" => msg!("slot-gas"),
        "family_code" => msg!("slot-family"),
        "thickness_code" => msg!("slot-thickness"),
        _ => msg!("verbatim", text = slot),
    }
}
