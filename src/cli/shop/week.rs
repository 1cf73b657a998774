//! The commands of the planner: the week, the metal to buy, locks and packets.

use std::path::PathBuf;
use std::time::Instant;

use clap::{Arg, ArgAction, Command};
use serde_json::json;

use super::call::{Call, aligned};
use super::work;
use crate::cli::destination::{self, flag};
use crate::cli::{Outcome, budget, path_argument, say};
use crate::model::Plan;
use crate::planner::{Delivery, Permission};
use crate::post::usb::Drive;
use crate::shop::{Comparison, Handling, Kept, Proposal, Request, Shop, Stretch};
use crate::text::{Language, machine_name, tr};
use crate::{Result, setup};

fn option(id: &'static str, value_name: &'static str, help: String) -> Arg {
    Arg::new(id).long(id).value_name(value_name).help(help)
}

/// Those that [`request`] reads.
pub(super) fn request_arguments(language: Language) -> [Arg; 3] {
    [
        Arg::new("order").value_name("ORDER").action(ArgAction::Append).help(tr!(language, "cli-week-orders")),
        option("through", "DATE", tr!(language, "cli-week-through")),
        option("machine", "NAME", tr!(language, "cli-week-machine")),
    ]
}

pub(super) fn commands(language: Language) -> [Command; 2] {
    [
        Command::new("plan").about(tr!(language, "cli-week-plan")).args(request_arguments(language)).args([
            budget::time_argument("60", language),
            flag("release", tr!(language, "cli-week-release")),
            flag("buy", tr!(language, "cli-week-buy")).requires("release"),
            flag("compare", tr!(language, "cli-week-compare")),
            path_argument("out", "DIR").long("out").help(tr!(language, "cli-week-out")),
        ]),
        Command::new("packet").about(tr!(language, "cli-week-packet")).args(destination::arguments(language)).args([
            option("machine", "NAME", tr!(language, "cli-shop-machine-option")).required(true),
            option("through", "DATE", tr!(language, "cli-week-packet-through")),
            flag("all", tr!(language, "cli-week-packet-all")).conflicts_with("through"),
        ]),
    ]
}

fn request(call: &Call) -> Request {
    let [through, machine] = ["through", "machine"].map(|id| call.optional(id).map(str::to_owned));
    Request { orders: call.texts("order"), through, machine }
}

pub(super) fn buy(call: &Call, shop: &Shop) -> Result<()> {
    let papers = shop.papers();
    let request = request(call);
    call.show(if call.matches.get_flag("by-day") {
        papers.purchase_by_day(&request)
    } else {
        papers.purchase(&request)
    }?)
}

pub(super) fn plan(call: &Call, shop: &Shop, started: Instant) -> Result<Outcome> {
    let Call { matches, language } = *call;
    let control = budget::of_time(matches, started);
    let mut proposal = budget::with_progress(|progress| shop.week().propose(&request(call), &control, progress))?;
    let purchase = proposal.purchase_by_day();
    let decisions = proposal.decisions();
    let comparison = matches.get_flag("compare").then(|| Comparison::of(&proposal, &control).grid(language));
    let handling = match (matches.get_flag("release"), matches.get_flag("buy")) {
        (false, _) => Handling::Archive,
        (true, false) => Handling::Release,
        (true, true) => Handling::BuyAndRelease,
    };
    let Kept { plans, refusals } = shop.week().keep(&mut proposal, handling);
    // What cannot be released yet is too dear to lose.
    let held = if handling == Handling::Archive {
        Kept::default()
    } else {
        shop.week().keep(&mut proposal, Handling::Archive)
    };
    if let Some(folder) = matches.get_one::<PathBuf>("out") {
        plans.iter().try_for_each(|(number, plan)| save(plan, folder.join(number), language))?;
    }
    let Proposal { troubles, notes, .. } = proposal;
    let troubles = [troubles, refusals, held.refusals].concat();
    let warnings = [&troubles[..], &notes, &decisions].concat();
    for warning in &warnings {
        say(&tr!(language, "cli-run-warning", text = warning.clone()));
    }
    let numbers = |plans: &[(String, Plan)]| plans.iter().map(|(number, _)| number.clone()).collect::<Vec<_>>();
    let mut json = json!({
        "plans": numbers(&plans),
        "held": numbers(&held.plans),
        "buy": purchase.to_json()["rows"],
        "warnings": warnings.iter().map(|warning| warning.to_text(language)).collect::<Vec<_>>(),
    });
    let mut lines: Vec<String> = plans.iter().map(|(number, plan)| line(number, plan, language)).collect();
    lines.extend(
        held.plans.iter().map(|(number, plan)| tr!(language, "cli-week-held", plan = line(number, plan, language))),
    );
    if lines.is_empty() && troubles.is_empty() {
        lines.push(tr!(language, "week-nothing-due"));
    }
    if purchase.total > 0 {
        lines.push(format!("\n{}\n{}", purchase.title.to_text(language), aligned(purchase, language)));
    }
    if let Some(comparison) = comparison {
        json["comparison"] = comparison.to_json()["rows"].take();
        lines.push(format!("\n{}", aligned(comparison, language)));
    }
    call.answer(json, &lines.join("\n"))?;
    Ok(if troubles.is_empty() { Outcome::Done } else { Outcome::PartsUnplaced })
}

fn line(number: &str, plan: &Plan, language: Language) -> String {
    let machine = plan.job.machine_name().map(|name| format!(" ({})", machine_name(name).to_text(language)));
    format!("{number}  {}{}: {}", plan.job.name, machine.unwrap_or_default(), crate::cli::run::summary(plan, language))
}

fn save(plan: &Plan, folder: PathBuf, language: Language) -> Result<()> {
    let delivery = Delivery::of_sound_sheets(plan.clone(), setup::post_of(&plan.job).as_ref())?;
    delivery.save_results(&Drive::folder(folder), Permission::default(), language).map(drop)
}

pub(super) fn lock(call: &Call, shop: &Shop) -> Result<()> {
    let count = shop.queue().lock(call.text("plan"), &work::sheets(call), !call.matches.get_flag("undo"))?;
    call.done(json!({"plan": call.text("plan"), "sheets": count}))
}

pub(super) fn packet(call: &Call, shop: &Shop) -> Result<()> {
    let stretch = match call.optional("through") {
        Some(day) => Stretch::Through(day.to_owned()),
        None if call.matches.get_flag("all") => Stretch::All,
        None => Stretch::Shift,
    };
    let packet = shop.papers().packet(call.optional("machine"), &stretch, call.language)?;
    let sheets = packet.sheets.clone();
    let delivery = packet.delivery()?;
    let drive = destination::drive(call.matches);
    delivery.save(&drive, destination::permission(call.matches))?;
    shop.papers().hand_over(&sheets)?;
    let files: Vec<String> =
        delivery.files.iter().map(|file| drive.path.join(&file.name).display().to_string()).collect();
    call.answer(json!({"files": files}), &files.join("\n"))
}
