//! Background work that a view waits for.

use super::Session;
use crate::Result;
use crate::gui::task::Task;

/// Background work for the latest key. Work for an earlier key is abandoned.
pub(in crate::gui) struct Latest<Key, Value>(Option<(Key, Task<Value>)>);

impl<Key, Value> Default for Latest<Key, Value> {
    fn default() -> Self {
        Self(None)
    }
}

impl<Key: PartialEq, Value: Send + 'static> Latest<Key, Value> {
    /// Starts what `prepare` returns, unless work for this key is under way. Gives its result once.
    pub fn poll<Work>(
        &mut self,
        session: &mut Session,
        key: Key,
        prepare: impl FnOnce() -> Work,
    ) -> Option<Result<Value>>
    where
        Work: FnOnce() -> Result<Value> + Send + 'static,
    {
        self.0.take_if(|(started, _)| *started != key);
        session.is_waiting = true;
        let result = self.0.get_or_insert_with(|| (key, Task::spawn(&session.context, prepare()))).1.poll()?;
        self.0 = None;
        session.context.request_repaint();
        Some(result)
    }
}
