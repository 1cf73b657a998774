//! The commands of the shop floor.

use serde_json::json;

use super::call::Call;
use crate::model::Plan;
use crate::model::Taped;
use crate::number::{self, Unit};
use crate::shop::{Query, Register, SheetChoice, Shop, Spoiled, fit_timing};
use crate::text::{msg, tr};
use crate::{Error, Result};

fn count_given(call: &Call) -> Option<i64> {
    call.matches.get_one::<u32>("count").map(|count| i64::from(*count))
}

pub(super) fn sheets(call: &Call) -> SheetChoice {
    SheetChoice {
        layout: call.matches.get_one("layout").copied(),
        lot: call.optional("lot").map(str::to_owned),
        count: count_given(call),
        ..SheetChoice::default()
    }
}

/// The digits of a bar code stand for one sheet, unless a count is given.
pub(super) fn cut(call: &Call, shop: &Shop) -> Result<()> {
    let named = SheetChoice { used: call.optional("used").map(str::to_owned), ..sheets(call) };
    let (plan, sheets) = match shop.queue().sheet_with_code(call.text("plan"))? {
        Some((plan, coded)) => {
            (plan, SheetChoice { layout: named.layout.or(coded.layout), count: named.count.or(coded.count), ..named })
        }
        None => (call.text("plan").to_owned(), named),
    };
    call.booked(&shop.queue().report_cut(&plan, &sheets)?)
}

pub(super) fn send_back(call: &Call, shop: &Shop) -> Result<()> {
    let count = shop.queue().send_back(call.text("plan"), &sheets(call))?;
    call.answer(
        json!({"plan": call.text("plan"), "sheets": count}),
        &tr!(call.language, "store-sent-back", count = count),
    )
}

pub(super) fn spoil(call: &Call, shop: &Shop) -> Result<()> {
    let [part, cause, note] = ["part", "cause", "note"].map(|id| call.text(id).to_owned());
    let record = shop
        .spoilage()
        .record(call.text("plan"), &Spoiled { part, count: count_given(call).unwrap_or(0), cause, note })?;
    call.answer(json!({"record": record}), &record)
}

pub(super) fn timed(call: &Call, shop: &Shop, plan: &Plan) -> Result<()> {
    let minutes = number::read(call.text("minutes"), Unit::Minute).map_err(Error::input)?;
    let layout = call.matches.get_one::<u32>("sheet").map_or(0, |sheet| *sheet as usize - 1);
    let fitted = fit_timing(shop, plan, layout, minutes)?;
    call.answer(json!(fitted.timing), &fitted.summary.to_text(call.language))
}

pub(super) fn measure(call: &Call, shop: &Shop) -> Result<()> {
    let size = |text: &str| number::read(text, Unit::Millimetre).map_err(Error::input);
    let sizes = |id: &str| call.texts(id).iter().map(|text| size(text)).collect::<Result<Vec<f64>>>();
    let lot = match call.optional("length") {
        Some(length) => {
            let width = call.optional("width").map(size).transpose()?;
            shop.store().measure(call.text("lot"), size(length)?, width, call.text("note"))?
        }
        None => {
            let steps = Taped::Steps(sizes("step")?.as_chunks().0.to_vec());
            let taped = sizes("sides")?.try_into().map_or(steps, Taped::Sides);
            shop.store().tape(call.text("lot"), &taped, call.text("note"))?
        }
    };
    call.answer(shop.list(Register::Stock, &Query::default().filter("number", &lot))?.to_json(), &lot)
}

pub(super) fn count(call: &Call, shop: &Shop) -> Result<()> {
    let mut counts = Vec::new();
    for (lot, text) in call.fields()? {
        let count = number::count(&text, 0)
            .map_err(|cause| Error::input(msg!("place-and-cause", place = &lot, cause = cause)))?;
        counts.push((lot, i64::from(count)));
    }
    let changes = shop.store().count(&counts, call.text("note"))?;
    let summary = tr!(call.language, "store-counted", count = changes.len());
    call.answer(json!({"changes": changes}), &[&changes[..], &[summary]].concat().join("\n"))
}

pub(super) fn cancel(call: &Call, shop: &Shop) -> Result<()> {
    shop.orders().set_cancelled(call.text("order"), !call.matches.get_flag("undo"))?;
    call.done(shop.list(Register::Orders, &Query::default().filter("number", call.text("order")))?.to_json())
}
