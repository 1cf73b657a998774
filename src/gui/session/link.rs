//! The window's link to the shop database. Only other threads talk to the database; this one is told what they find.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::Session;
use crate::error::Trouble;
use crate::setup::ReferenceData;
use crate::shop::{Register, Shop};
use crate::text::Message;
use crate::{Error, Result};

/// How often other seats' changes are looked for, and a server that is away.
const WATCH: Duration = Duration::from_millis(500);
const RETRY: Duration = Duration::from_secs(3);
const MOST_IDLE: usize = 3;

/// Changes whenever the database does.
pub(in crate::gui) type Edition = u64;

/// Connections for any thread to borrow.
#[derive(Clone)]
pub(in crate::gui) struct Pool {
    /// `None` is the user's own database.
    address: Option<PathBuf>,
    idle: Arc<Mutex<Vec<Shop>>>,
}

impl Pool {
    pub fn with<T>(&self, work: impl FnOnce(&Shop) -> Result<T>) -> Result<T> {
        let shop = match self.idle.lock().ok().and_then(|mut idle| idle.pop()) {
            Some(shop) => shop,
            // The watcher has told what there is to say on opening.
            None => Shop::open_or_default(self.address.as_deref())
                .inspect(|shop| drop(shop.take_notices()))?
                .with_daily_backups(),
        };
        let done = work(&shop);
        if let Some(mut idle) = self.idle.lock().ok().filter(|idle| idle.len() < MOST_IDLE) {
            idle.push(shop);
        }
        done
    }
}

/// What the watcher has found.
struct Report {
    /// The last request that it answers.
    request: u64,
    /// A copy of the reference data, if they may have changed.
    reference: Option<Shop>,
    fault: Option<Error>,
    notices: Vec<Message>,
}

pub(in crate::gui) struct Link {
    pub pool: Pool,
    pub edition: Edition,
    /// Why the database cannot be used just now.
    pub fault: Option<Error>,
    pub is_password_asked: bool,
    /// To show until the user has read them.
    pub notices: Vec<Message>,
    /// The row that a form has just saved, for its register to select.
    pub saved: Option<(Register, i64)>,
    /// The register that has just been filled, for the screen to show.
    pub filled: Option<Register>,
    /// The data that ship with the program stand in until the database opens.
    reference: Option<Rc<Shop>>,
    watcher: Option<(Sender<u64>, Receiver<Report>)>,
    requested: u64,
    answered: Option<u64>,
}

impl Link {
    /// It holds nothing open, and the window waits until it is replaced.
    pub fn closed(address: Option<PathBuf>) -> Self {
        Self {
            pool: Pool { address, idle: Arc::default() },
            edition: 0,
            fault: None,
            is_password_asked: false,
            notices: Vec::new(),
            saved: None,
            filled: None,
            reference: None,
            watcher: None,
            requested: 0,
            answered: None,
        }
    }

    pub fn address(&self) -> Option<&Path> {
        self.pool.address.as_deref()
    }

    pub fn is_opening(&self) -> bool {
        self.answered.is_none()
    }

    pub(super) fn is_busy(&self) -> bool {
        self.watcher.is_some() && self.answered != Some(self.requested)
    }

    /// After a change of this window's own.
    pub fn refresh(&mut self) {
        self.edition += 1;
        self.requested += 1;
        if let Some((requests, _)) = &self.watcher {
            let _ = requests.send(self.requested);
        }
    }

    pub fn tell(&mut self, notices: Vec<Message>) {
        self.notices.retain(|shown| !notices.contains(shown));
        self.notices.extend(notices);
    }

    pub(super) fn poll(&mut self) {
        while let Some(report) = self.watcher.as_ref().and_then(|(_, reports)| reports.try_recv().ok()) {
            self.reference = report.reference.map(Rc::new).or(self.reference.take());
            self.answered = Some(report.request);
            self.fault = report.fault;
            self.edition += 1;
            self.tell(report.notices);
        }
    }
}

impl Session {
    /// Leaves the database that is open for the one at `address`; `None` is the user's own.
    pub fn connect(&mut self, address: Option<PathBuf>) {
        let (requests, asked) = channel();
        let (answers, reports) = channel();
        let watched = address.clone();
        let context = self.context.clone();
        std::thread::spawn(move || {
            watch(watched.as_deref(), &asked, |report| {
                let _ = answers.send(report);
                context.request_repaint();
            });
        });
        if address.as_deref() != self.link.address() {
            self.lasting.clear();
            self.has_proposal = false;
        }
        let edition = self.link.edition + 1;
        self.link = Link { watcher: Some((requests, reports)), edition, ..Link::closed(address) };
    }

    /// The shop's reference data, for defaults and lists. It is a copy in memory, so asking it takes no time.
    pub fn reference(&self) -> Option<Rc<Shop>> {
        self.link.reference.clone()
    }

    /// What jobs take their figures from. `None` while no database is open.
    pub fn reference_data(&mut self) -> Option<ReferenceData> {
        let shop = self.reference()?;
        self.checked(shop.reference_data())
    }

    /// Does `work` with the database on another thread, then `then` on this one. An error is shown to the user.
    pub fn in_shop<T: Send + 'static>(
        &mut self,
        work: impl FnOnce(&Shop) -> Result<T> + Send + 'static,
        then: impl FnOnce(&mut Self, T) + 'static,
    ) {
        self.in_shop_result(work, |session, result| {
            if let Some(value) = session.checked(result) {
                then(session, value);
            }
        });
    }

    /// The same, where `then` deals with an error itself.
    pub fn in_shop_result<T: Send + 'static>(
        &mut self,
        work: impl FnOnce(&Shop) -> Result<T> + Send + 'static,
        then: impl FnOnce(&mut Self, Result<T>) + 'static,
    ) {
        let pool = self.link.pool.clone();
        let observed = move |shop: &Shop| {
            let before = shop.own_changes();
            let result = work(shop);
            Ok((result, shop.own_changes() != before, shop.take_notices()))
        };
        self.background_result(
            move || pool.with(observed),
            |session, done| {
                let (result, has_changed, notices) = done.unwrap_or_else(|error| (Err(error), false, Vec::new()));
                if has_changed {
                    session.link.refresh();
                }
                session.link.tell(notices);
                then(session, result);
            },
        );
    }
}

/// Reports at first, on request, and whenever the database changes, goes or comes back. Ends with its link.
fn watch(address: Option<&Path>, requests: &Receiver<u64>, report: impl Fn(Report)) {
    let mut open = None::<Shop>;
    let mut request = 0;
    let mut last = None;
    loop {
        let shop = open.take().map_or_else(|| Shop::open_or_default(address), Ok);
        let found = shop.and_then(|shop| {
            let state = (request, Ok(shop.outside_changes()?));
            let reference = (last.as_ref() != Some(&state)).then(|| shop.reference_copy()).transpose()?;
            Ok((state, reference, open.insert(shop).take_notices()))
        });
        let (state, reference, notices) = found.unwrap_or_else(|error| {
            ((request, Err(error)), last.is_none().then(Shop::in_memory).and_then(Result::ok), Vec::new())
        });
        let fault = state.1.clone().err();
        // Trying a wrong password again and again could lock the user out.
        let pause = match &fault {
            None => WATCH,
            Some(fault) if fault.is(Trouble::LoginRefused) => Duration::MAX,
            Some(_) => RETRY,
        };
        if last.replace(state.clone()) != Some(state) {
            report(Report { request, reference, fault, notices });
        }
        match requests.recv_timeout(pause) {
            Ok(next) => request = requests.try_iter().last().unwrap_or(next),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return,
        }
    }
}
