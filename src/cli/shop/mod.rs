//! `raskroy shop`: the shop database, for people and for the plant's systems.

mod arguments;
mod call;
mod keeping;
mod quotes;
mod week;
mod work;

use std::path::Path;

pub(super) use arguments::command;
use clap::ArgMatches;
use serde_json::{Value, json};

use self::call::{Call, aligned, register_named};
use super::{Context, Outcome, say};
use crate::import::PlanFile;
use crate::model::Plan;
use crate::shop::{Batch, Import, ImportKind, Movement, Paper, Query, Register, Shop, Shortage, Subject};
use crate::text::{msg, tr};
use crate::{Error, Result, files};

pub(super) fn execute(matches: &ArgMatches, context: &Context) -> Result<Outcome> {
    let Some((name, matches)) = matches.subcommand() else { return Ok(Outcome::Done) };
    let started = std::time::Instant::now();
    let call = Call { matches, language: context.language };
    match name {
        // These are wanted most when the shop does not open.
        "backups" => keeping::list(&call, context.database.as_deref()),
        "restore" => keeping::restore(&call, context.database.as_deref()),
        _ => {
            let shop = context.open_shop()?.with_daily_backups();
            let done = match name {
                "plan" => week::plan(&call, &shop, started),
                _ => carry_out(name, &call, &shop).map(|()| Outcome::Done),
            };
            context.tell_notices(&shop);
            return done;
        }
    }?;
    Ok(Outcome::Done)
}

fn carry_out(name: &str, call: &Call, shop: &Shop) -> Result<()> {
    let Call { matches, language } = *call;
    match name {
        "list" => call.show(shop.list(call.register(), &call.query()?)?),
        "set" => call.done(json!({"id": shop.put(call.register(), &call.record()?)?})),
        "delete" => {
            let id = shop
                .registers()
                .find(call.register(), &call.record()?)?
                .ok_or_else(|| Error::input(msg!("shop-no-row")))?;
            shop.delete(call.register(), id).and_then(|()| call.done(json!({"id": id})))
        }
        "import" => import(call, shop),
        "keep-parts" => {
            let job = crate::import::read_plan(&call.path("file"))?.job;
            shop.registers().keep_parts(&job).and_then(|()| call.done(json!({"parts": job.parts.len()})))
        }
        "tree" => call.show(shop.archive().structure(call.text("item"))?),
        "route" => call.show(shop.papers().route(call.text("item"))?),
        "move" => move_stock(call, shop),
        "batches" => call.show(Batch::grid(&shop.orders().batches(&call.texts("order"))?)),
        "jobs" => jobs(call, shop),
        "reserve" | "accept" => {
            let shortage = if matches.get_flag("receive") { Shortage::Receive } else { Shortage::Refuse };
            let plan = plan(call, shop)?;
            call.booked(&if name == "accept" {
                shop.accept(&plan, shortage)
            } else {
                shop.queue().reserve(&plan, shortage)
            }?)
        }
        "reverse" => shop.reverse(call.text("plan")).and_then(|()| call.done(json!({"plan": call.text("plan")}))),
        "save" => shop
            .archive()
            .save_plan(&plan(call, shop)?)
            .and_then(|number| call.answer(json!({"plan": number}), &number)),
        "extract" => call.write(&PlanFile::of(&shop.archive().plan(call.text("plan"))?)?.bytes),
        "norms" => call.show(on_subject(call, shop, |subject| shop.papers().norms(subject))?),
        "balance" => call.show(shop.papers().sheet_balance(&plan(call, shop)?)?),
        "buy" => week::buy(call, shop),
        "lock" => week::lock(call, shop),
        "packet" => week::packet(call, shop),
        "spares" => call.show(shop.papers().spares()?),
        "trace" => call.show(shop.papers().trace(call.text("name"))?),
        "turnover" => call.show(shop.papers().turnover(call.text("from"), call.text("to"))?),
        "costs" => call.show(shop.papers().charges(call.text("plan"))?),
        "history" => call.show(shop.archive().kim_history(matches.get_flag("daily"))?),
        "labels" => call.write(&shop.papers().stock_labels(&call.texts("lot"), language)?),
        "queue" => call.show(shop.queue().schedule(call.optional("machine"))?),
        "cut" => work::cut(call, shop),
        "send-back" => work::send_back(call, shop),
        "spoil" => work::spoil(call, shop),
        "unspoil" => shop
            .spoilage()
            .take_back(call.text("record"))
            .and_then(|()| call.done(json!({"record": call.text("record")}))),
        "timed" => work::timed(call, shop, &plan(call, shop)?),
        "measure" => work::measure(call, shop),
        "count" => work::count(call, shop),
        "cancel" => work::cancel(call, shop),
        "quote" => quotes::quote(call, shop),
        "prices" => quotes::prices(call, shop, call.text("quote")),
        "order-quote" => quotes::order(call, shop),
        "backup" => keeping::backup(call, shop),
        "copy" => keeping::copy(call, shop),
        _ => {
            let paper = Paper::ALL.iter().find(|paper| paper.name() == call.text("paper")).unwrap_or(&Paper::Norms);
            call.write(&on_subject(call, shop, |subject| shop.papers().document(*paper, subject, language))?)
        }
    }
}

/// From a file, or by its number from the archive.
fn plan(call: &Call, shop: &Shop) -> Result<Plan> {
    let path = Path::new(call.text("plan"));
    if path.exists() || path.extension().is_some() {
        crate::import::read_plan(path)
    } else {
        shop.archive().plan(call.text("plan"))
    }
}

fn on_subject<T>(call: &Call, shop: &Shop, action: impl FnOnce(Subject) -> Result<T>) -> Result<T> {
    match (call.text("item"), call.text("plan")) {
        ("", "") => action(Subject::Orders(&call.texts("order"))),
        ("", _) => action(Subject::Plan(&plan(call, shop)?)),
        (item, _) => action(Subject::Item(item)),
    }
}

fn import(call: &Call, shop: &Shop) -> Result<()> {
    let kind = match register_named(call.text("kind")) {
        Some(Register::Orders) => ImportKind::Orders,
        Some(register) => ImportKind::Rows(register),
        None => ImportKind::BillOfMaterials,
    };
    let mut table = Import::open(&call.path("file"), kind)?;
    table.order = call.matches.get_one("order").cloned().unwrap_or(table.order);
    table.assembly = call.text("into").to_owned();
    table.sheet = call.matches.get_one("sheet").cloned();
    table.again = call.matches.get_flag("again");
    let only_preview = call.matches.get_flag("preview");
    let preview = if only_preview { shop.registers().preview(&table) } else { shop.registers().import(&table) }?;
    let notes: Vec<String> = preview.notes.iter().map(|note| note.to_text(call.language)).collect();
    let faults =
        preview.faults.iter().map(|(line, cause)| json!({"line": line, "cause": cause.to_text(call.language)}));
    let mut json = preview.rows.to_json();
    json["faults"] = faults.collect();
    json["notes"] = json!(notes);
    let text = if only_preview {
        aligned(preview.rows, call.language)
    } else {
        tr!(call.language, "shop-imported", count = preview.rows.total)
    };
    call.answer(json, &text)?;
    for note in &notes {
        say(note);
    }
    let mut faults =
        preview.faults.into_iter().map(|(line, cause)| Error::input(cause).at_line(line).in_file(&call.path("file")));
    let last = faults.next_back();
    for fault in faults {
        say(&format!("raskroy: {}", fault.to_text(call.language)));
    }
    last.map_or(Ok(()), Err)
}

fn move_stock(call: &Call, shop: &Shop) -> Result<()> {
    let movement = match call.text("movement") {
        "receipt" => Movement::Receipt,
        "reserve" => Movement::Reserve,
        "release" => Movement::Release,
        _ => Movement::WriteOff,
    };
    shop.store().enter(
        call.text("lot"),
        movement,
        call.matches.get_one("count").copied().unwrap_or(0),
        call.text("note"),
    )?;
    call.done(shop.list(Register::Stock, &Query::default().filter("number", call.text("lot")))?.to_json())
}

/// Writes `job-1.json` and so on, numbered as `batches` lists them.
fn jobs(call: &Call, shop: &Shop) -> Result<()> {
    let batches = shop.orders().batches(&call.texts("order"))?;
    let only = call.matches.get_one::<usize>("batch");
    let mut paths = Vec::new();
    let mut chosen = Vec::new();
    for (number, batch) in (1..).zip(&batches).filter(|(number, _)| only.is_none_or(|only| only == number)) {
        if batch.parts.is_empty() {
            say(&tr!(call.language, "shop-unready", parts = batch.unready.join(", ")));
            continue;
        }
        paths.push(call.path("out").join(format!("job-{number}.json")));
        chosen.push(batch);
    }
    let jobs: Vec<_> = paths.into_iter().zip(shop.orders().jobs(&chosen, call.optional("machine"))?).collect();
    if jobs.is_empty() {
        return Err(Error::input(msg!("shop-nothing-to-nest")));
    }
    files::create_folder(&call.path("out"))?;
    jobs.iter().try_for_each(|(path, plan)| files::write(path, &PlanFile::of(plan)?.bytes))?;
    let warnings = jobs.iter().flat_map(|(_, plan)| plan.stored_warnings());
    warnings.for_each(|warning| super::destination::warn(&warning, call.language));
    let json = jobs.iter().map(|(path, plan)| {
        let warnings: Value = plan.warnings.iter().map(|warning| warning.to_text(call.language)).collect();
        json!({"file": path.to_string_lossy(), "name": plan.job.name, "kind": plan.job.kind, "warnings": warnings})
    });
    let lines: Vec<String> = jobs.iter().map(|(path, plan)| format!("{}  {}", path.display(), plan.job.name)).collect();
    call.answer(json!({"jobs": json.collect::<Value>()}), &lines.join("\n"))
}
