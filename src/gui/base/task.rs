//! Work off the window's thread, and values kept from frame to frame.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, TryRecvError, channel};

use crate::text::msg;
use crate::{Error, Result};

/// A result that is being worked out on a thread of its own. Dropping the task discards it.
pub(in crate::gui) struct Task<T>(Receiver<Result<T>>);

impl<T: Send + 'static> Task<T> {
    /// A panic in `work` comes back as an error.
    pub fn spawn(context: &egui::Context, work: impl FnOnce() -> Result<T> + Send + 'static) -> Self {
        let (sender, receiver) = channel();
        let context = context.clone();
        // If no thread can start, the sender is dropped, and `poll` reports that.
        let _ = std::thread::Builder::new().stack_size(16 << 20).spawn(move || {
            let _ = sender.send(guarded(work).flatten());
            context.request_repaint();
        });
        Self(receiver)
    }

    /// The result once it is ready. After that the task is spent.
    pub fn poll(&self) -> Option<Result<T>> {
        match self.0.try_recv() {
            Ok(result) => Some(result),
            Err(TryRecvError::Empty) => None,
            Err(TryRecvError::Disconnected) => Some(Err(internal(&"no thread"))),
        }
    }
}

/// Turns a panic into an error.
pub(in crate::gui) fn guarded<T>(work: impl FnOnce() -> T) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|payload| internal(&*payload))
}

fn internal(payload: &dyn Any) -> Error {
    let text = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied());
    Error::system(msg!("window-internal-error", detail = text.unwrap_or_default()))
}

/// A value that is made again only when its key changes.
pub(in crate::gui) struct Cached<Key, Value>(Option<(Key, Value)>);

impl<Key, Value> Default for Cached<Key, Value> {
    fn default() -> Self {
        Self(None)
    }
}

impl<Key: PartialEq, Value> Cached<Key, Value> {
    pub fn get(&mut self, key: Key, make: impl FnOnce() -> Value) -> &mut Value {
        self.0.take_if(|(kept, _)| *kept != key);
        &mut self.0.get_or_insert_with(|| (key, make())).1
    }
}
