//! What the planner does at the desk. All of it runs on other threads.

use std::time::Duration;

use super::state::Desk;
use crate::gui::common::long_run::LongRun;
use crate::gui::document::Document;
use crate::gui::{Session, delivery, posts, widgets};
use crate::model::Plan;
use crate::shop::{Handling, Kept, Proposal, Request, SheetChoice, SheetKey, Shop, Slot, Stretch};
use crate::text::tr;
use crate::{Budget, Control, Result};

/// For the nest and routes of one sheet that has been moved or edited.
const FOR_ONE_SHEET: Duration = Duration::from_secs(3);

/// For what happens between frames, when the desk is not being drawn.
fn at_desk(session: &mut Session, action: impl FnOnce(&mut Desk, &mut Session)) {
    let desk = session.lasting::<Desk>();
    action(&mut desk.borrow_mut(), session);
}

/// The proposal stays as it was if `work` fails.
fn change<T: Send + 'static>(
    desk: &mut Desk,
    session: &mut Session,
    work: impl FnOnce(&Shop, &mut Proposal) -> Result<T> + Send + 'static,
    then: impl FnOnce(&mut Desk, &mut Session, T) + 'static,
) {
    desk.is_changing = true;
    let mut proposal = Proposal::clone(&desk.proposal);
    session.in_shop_result(
        move |shop| work(shop, &mut proposal).map(|done| (proposal, done)),
        |session, changed| {
            at_desk(session, |desk, session| {
                desk.is_changing = false;
                if let Some((proposal, done)) = session.checked(changed) {
                    desk.propose(session, proposal);
                    then(desk, session, done);
                }
            });
        },
    );
}

pub(super) fn plan(
    desk: &mut Desk,
    session: &mut Session,
    request: Request,
    run: impl FnOnce(&Session) -> LongRun + 'static,
) {
    if !desk.is_edited {
        return start(desk, session, request, run(session));
    }
    let language = session.language;
    session.confirm(tr!(language, "week-replan-question"), tr!(language, "week-plan"), |session| {
        at_desk(session, |desk, session| start(desk, session, request, run(session)));
    });
}

fn start(desk: &mut Desk, session: &mut Session, request: Request, run: LongRun) {
    let control = run.control.clone();
    let progress = run.progress.clone();
    desk.run = Some(run);
    session.in_shop_result(
        move |shop| Ok(Some(shop.week().propose(&request, &control, &progress)?).filter(|_| !control.is_stopped())),
        |session, proposed| {
            at_desk(session, |desk, session| {
                desk.run = None;
                let Some(proposal) = session.checked(proposed).flatten() else { return };
                if proposal.is_empty() && proposal.troubles.is_empty() {
                    session.notify(tr!(session.language, "week-nothing-due"));
                }
                desk.is_edited = false;
                desk.refusals.clear();
                desk.propose(session, proposal);
            });
        },
    );
}

pub(super) fn discard(session: &mut Session) {
    let language = session.language;
    session.confirm(tr!(language, "week-discard-question"), tr!(language, "week-discard"), |session| {
        at_desk(session, |desk, session| {
            desk.refusals.clear();
            desk.propose(session, Proposal::default());
        });
    });
}

/// Asks only where metal must be bought.
pub(super) fn release(desk: &mut Desk, session: &mut Session) {
    if desk.purchase.is_none() {
        return book(desk, session, Handling::Release);
    }
    let language = session.language;
    session.dialog(tr!(language, "week-release"), 560.0, move |ui, session| {
        ui.label(tr!(language, "week-buy-question"));
        let [cancel, stocked, all] = widgets::foot(ui, |ui| {
            let all = widgets::primary(ui, &tr!(language, "week-buy-and-release"));
            let stocked = widgets::plain(&tr!(language, "week-release-stocked"));
            [widgets::plain(&tr!(language, "window-cancel")), stocked, all].map(|button| ui.add(button).clicked())
        });
        if stocked || all {
            at_desk(session, |desk, session| {
                book(desk, session, if all { Handling::BuyAndRelease } else { Handling::Release })
            });
        }
        !(cancel || stocked || all)
    });
}

fn book(desk: &mut Desk, session: &mut Session, handling: Handling) {
    let keep = move |shop: &Shop, proposal: &mut Proposal| Ok(shop.week().keep(proposal, handling));
    change(desk, session, keep, |desk, session, Kept { plans, refusals }| {
        session.notify(tr!(session.language, "week-released", count = plans.len()));
        desk.refusals = refusals;
    });
}

pub(super) fn reorder(desk: &mut Desk, session: &mut Session, sheet: SheetKey, before: Option<SheetKey>) {
    let reorder = move |shop: &Shop, proposal: &mut Proposal| shop.week().reorder(proposal, &sheet, before.as_ref());
    change(desk, session, reorder, |_, _, ()| {});
}

pub(super) fn move_sheet(desk: &mut Desk, session: &mut Session, slot: Slot, machine: String) {
    let work = move |shop: &Shop, proposal: &mut Proposal| {
        shop.week().move_sheet(proposal, &slot, &machine, &Control::new(Budget::Time(FOR_ONE_SHEET)))
    };
    change(desk, session, work, |desk, _, ()| desk.is_edited = true);
}

pub(super) fn lock(session: &mut Session, slot: &Slot) {
    let Some(number) = slot.plan.clone() else { return };
    let sheets = SheetChoice { layout: Some(slot.key.layout + 1), ..SheetChoice::default() };
    let is_locked = !slot.is_locked;
    session.in_shop(move |shop| shop.queue().lock(&number, &sheets, is_locked), |_, _| {});
}

/// A proposed sheet opens with its whole plan. A released one opens alone, and is replaced only if it is changed.
pub(super) fn open(desk: &mut Desk, session: &mut Session, slot: &Slot) {
    let layout = slot.key.layout;
    // The desk has the edits of a document that it has opened.
    let is_kept = opened_edition(desk, session) == Some(session.document.edition()) && !desk.has_refused_edit;
    let show = move |session: &mut Session, plan: Plan, first_sheet: usize| {
        let open = move |session: &mut Session| {
            let ticket = plan.job.ticket.clone().unwrap_or_default();
            session.set_document(Document::new(plan, None));
            session.first_sheet = first_sheet;
            session.notify(tr!(session.language, "week-opened"));
            at_desk(session, |desk, session| {
                desk.opened = Some((ticket, session.document.edition()));
                desk.has_refused_edit = false;
            });
        };
        if is_kept { open(session) } else { session.after_saving(open) }
    };
    match (slot.plan.clone(), desk.proposal.plan(&slot.key.ticket)) {
        (Some(number), _) => {
            session
                .in_shop(move |shop| shop.week().lifted(&number, layout), move |session, plan| show(session, plan, 0));
        }
        (None, Some(proposed)) => {
            let plan = proposed.plan.clone();
            session.background(move || Ok(Plan::clone(&plan)), move |session, plan| show(session, plan, layout));
        }
        (None, None) => {}
    }
}

/// The edition that the desk knows of the document, if that is the one that it has opened.
fn opened_edition(desk: &Desk, session: &Session) -> Option<u64> {
    let (ticket, edition) = desk.opened.as_ref()?;
    (session.document.plan().job.ticket.as_ref() == Some(ticket)).then_some(*edition)
}

/// Takes the planner's edits of an opened sheet into the proposal.
pub(super) fn adopt_document(desk: &mut Desk, session: &mut Session) {
    let edition = session.document.edition();
    if opened_edition(desk, session).is_none_or(|known| known == edition) || desk.is_busy() || session.solver.is_some()
    {
        return;
    }
    let Some((ticket, _)) = desk.opened.take() else { return };
    let plan = session.document.plan().clone();
    // A plan that has been released or discarded since is no longer the desk's.
    if desk.proposal.plan(&ticket).is_none() && plan.job.replaces.is_empty() {
        return;
    }
    let adopt = move |_: &Shop, proposal: &mut Proposal| {
        Ok(proposal.adopt(Plan::clone(&plan), &Control::new(Budget::Time(FOR_ONE_SHEET))))
    };
    change(desk, session, adopt, move |desk, session, adopted| {
        desk.is_edited |= adopted.is_ok();
        desk.has_refused_edit = adopted.is_err();
        desk.opened = Some((ticket, edition));
        session.checked(adopted);
    });
}

/// With no `machine`, of all.
pub(super) fn print(session: &mut Session, machine: Option<String>, stretch: Stretch) {
    let language = session.language;
    session.in_shop(
        move |shop| shop.papers().packet(machine.as_deref(), &stretch, language),
        |session, packet| {
            let sheets = packet.sheets;
            let pdf = packet.pdf;
            delivery::print(session, || Ok(pdf), |session| hand_over(session, sheets));
        },
    );
}

pub(super) fn save(session: &mut Session, machine: String) {
    let language = session.language;
    session.in_shop(
        move |shop| shop.papers().packet(Some(&machine), &Stretch::Shift, language),
        |session, packet| {
            let sheets = packet.sheets.clone();
            posts::ask_for_drive(
                session,
                false,
                move |_, _| packet.clone().delivery(),
                |session| hand_over(session, sheets),
            );
        },
    );
}

fn hand_over(session: &mut Session, sheets: Vec<(String, SheetChoice)>) {
    session.in_shop(move |shop| shop.papers().hand_over(&sheets), |_, ()| {});
}
