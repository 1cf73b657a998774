//! The step and the sheet in view, and the parts that are chosen.

use std::rc::Rc;

use super::board::Board;
use crate::edit::sheet::pieces_of;
use crate::geometry::Point;
use crate::gui::Session;
use crate::gui::canvas::Canvas;
use crate::gui::task::Cached;
use crate::model::{Job, Layout, Plan};
use crate::text::{Message, Origin, Subject, Warning};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::gui::contour) enum Step {
    Order,
    Nest,
    Route,
    Output,
}

/// Counts how often a step was entered and a sheet was brought into view. A step compares it with the one that it saw
/// last, and so knows when to drop what it had picked.
#[derive(Clone, Copy, Default, PartialEq)]
pub(in crate::gui::contour) struct Visit {
    pub step: u64,
    pub sheet: u64,
}

/// A request to show the chosen part on the Order step.
#[derive(Clone, Copy)]
pub(in crate::gui::contour) struct Wanted {
    /// In its drawing.
    pub place: Option<Point>,
}

#[derive(Default)]
pub(in crate::gui::contour) struct Focus {
    /// `None` until the first frame has seen the document.
    step: Option<Step>,
    /// The index of the layout in view.
    sheet: usize,
    visit: Visit,
    /// Indices into its placements, in order, with whole blocks.
    selection: Vec<usize>,
    /// How many placements the layout had when the selection was made. Undo may change that.
    selected_among: usize,
    board: Cached<(u64, usize), Option<Rc<Board>>>,
    /// The part chosen in the table or the list.
    pub part: usize,
    /// The table is to bring that part into view.
    pub wanted: Option<Wanted>,
    pub canvas: Canvas,
}

impl Focus {
    /// Chooses the first step by how far the document has come. Later calls change nothing.
    pub fn open(&mut self, session: &Session) {
        if self.step.is_none() {
            self.step = Some(if session.plan().layouts.is_empty() { Step::Order } else { Step::Nest });
            self.sheet = session.first_sheet;
        }
    }

    pub fn step(&self) -> Step {
        self.step.unwrap_or(Step::Order)
    }

    pub fn go_to(&mut self, step: Step, session: &Session) {
        self.step = Some(step);
        self.visit.step += 1;
        session.context.request_repaint();
    }

    pub fn sheet(&self) -> usize {
        self.sheet
    }

    pub fn show_sheet(&mut self, sheet: usize) {
        if sheet != self.sheet {
            self.sheet = sheet;
            self.selection.clear();
            self.canvas.fit();
            self.renew_sheet();
        }
    }

    pub fn show_part(&mut self, part: usize, place: Option<Point>, session: &Session) {
        self.part = part;
        self.wanted = Some(Wanted { place });
        self.go_to(Step::Order, session);
    }

    /// Goes to the drawing, the piece or the sheet that a warning is of.
    pub fn show_place_of(&mut self, warning: &Warning, session: &Session) {
        let plan = session.plan();
        let place = warning.message.place().map(Point::from);
        let is_of_route = matches!(warning.origin, Origin::Routing | Origin::Output);
        let (sheet, id) = match &warning.subject {
            Subject::Order | Subject::Folder => return,
            Subject::Sheets(sheets) => (sheets.first().map(|sheet| sheet.saturating_sub(1)), None),
            Subject::Part(id) => {
                (plan.layouts.iter().position(|layout| is_of_route && !pieces_of(layout, id).is_empty()), Some(id))
            }
        };
        let Some((sheet, layout)) = sheet.and_then(|sheet| Some((sheet, plan.layouts.get(sheet)?))) else {
            if let Some(part) = plan.job.parts.iter().position(|part| Some(&part.id) == id) {
                self.show_part(part, place.filter(|_| !is_of_route), session);
            }
            return;
        };
        self.go_to(if is_of_route { Step::Route } else { Step::Nest }, session);
        self.show_sheet(sheet);
        let piece = id.and_then(|id| layout.placements.iter().position(|piece| piece.part == *id));
        let piece = piece.zip(self.board(session)).map(|(piece, board)| board.sheet.bounds[piece]);
        match (place, piece) {
            (Some(place), _) => self.canvas.look_at(place, layout.width / 6.0),
            (None, Some(piece)) => self.canvas.look_at(piece.centre(), piece.span()),
            (None, None) => self.canvas.fit(),
        }
    }

    /// Says that another layout, or other metal, now stands under the same number.
    pub fn renew_sheet(&mut self) {
        self.visit.sheet += 1;
    }

    pub fn visit(&self) -> Visit {
        self.visit
    }

    pub fn selection(&self) -> &[usize] {
        &self.selection
    }

    pub fn select(&mut self, placements: Vec<usize>) {
        self.selection = placements;
    }

    /// Keeps what is chosen within the plan, whatever undo or a solver has done to it.
    pub fn fit_to_plan(&mut self, session: &Session) {
        let plan = session.plan();
        self.sheet = self.sheet.min(plan.layouts.len().saturating_sub(1));
        self.part = self.part.min(plan.job.parts.len().saturating_sub(1));
        let count = self.placement_count(&plan);
        if self.selected_among != count || session.solver.is_some() {
            self.selection.clear();
        }
        self.selected_among = count;
    }

    /// `None` while the plan has no layout.
    pub fn board(&mut self, session: &Session) -> Option<Rc<Board>> {
        self.fit_to_plan(session);
        let key = (session.revision(), self.sheet);
        self.board.get(key, || Board::new(session.plan(), self.sheet).map(Rc::new)).clone()
    }

    /// Edits the sheet in view. `change` gets its number and the selection. It returns the next selection, or else the
    /// reason why it has changed nothing, which the user is told.
    pub fn change(
        &mut self,
        session: &mut Session,
        name: Message,
        change: impl FnOnce(&mut Plan, usize, &[usize]) -> Result<Vec<usize>, Message>,
    ) {
        match session.edit(name, |plan| change(plan, self.sheet, &self.selection)) {
            Some(Ok(selection)) => {
                self.selection = selection;
                self.selected_among = self.placement_count(&session.plan());
            }
            Some(Err(reason)) => session.refuse(&reason),
            None => {}
        }
    }

    /// An edit that keeps the selection.
    pub fn rearrange(
        &mut self,
        session: &mut Session,
        name: Message,
        edit: impl FnOnce(&Job, &mut Layout, &[usize]) -> Result<(), Message>,
    ) {
        self.change(session, name, |plan, sheet, chosen| {
            edit(&plan.job, &mut plan.layouts[sheet], chosen)?;
            Ok(chosen.to_vec())
        });
    }

    fn placement_count(&self, plan: &Plan) -> usize {
        plan.layouts.get(self.sheet).map_or(0, |layout| layout.placements.len())
    }
}
