//! Others' libraries at work on a user's file, kept from bringing the program down with them.

use std::sync::{Once, mpsc};
use std::time::Duration;
use std::{panic, thread};

use crate::text::msg;
use crate::{Error, Result, limits};

const THREAD: &str = "guarded reader";
/// Room for a parser that descends as deep as its file. Only what is used is taken from memory.
const STACK: usize = 64 << 20;

/// Runs `read` on a thread of its own. A panic there, or no answer in time, is a fault of the file.
pub(super) fn contained<T: Send + 'static>(
    bytes: &[u8],
    read: impl FnOnce(&[u8]) -> Result<T> + Send + 'static,
) -> Result<T> {
    let seconds = limits::READING_SECONDS + limits::READING_SECONDS_A_MEGABYTE * (bytes.len() >> 20) as u64;
    // Unoptimised libraries are that much slower.
    let patience = Duration::from_secs(if cfg!(debug_assertions) { 20 * seconds } else { seconds });
    within(patience, bytes.to_vec(), read)
}

fn within<T: Send + 'static>(
    patience: Duration,
    bytes: Vec<u8>,
    read: impl FnOnce(&[u8]) -> Result<T> + Send + 'static,
) -> Result<T> {
    static QUIET: Once = Once::new();
    QUIET.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |report| {
            if thread::current().name() != Some(THREAD) {
                usual(report);
            }
        }));
    });
    let (sender, receiver) = mpsc::channel();
    thread::Builder::new()
        .name(THREAD.to_owned())
        .stack_size(STACK)
        .spawn(move || drop(sender.send(read(&bytes))))
        .map_err(|error| Error::system(msg!("verbatim", text = error.to_string())))?;
    receiver.recv_timeout(patience).unwrap_or_else(|failure| {
        Err(Error::input(match failure {
            mpsc::RecvTimeoutError::Timeout => msg!("format-too-slow", seconds = patience.as_secs()),
            mpsc::RecvTimeoutError::Disconnected => msg!("format-reader-failed"),
        }))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_or_a_hang_is_a_fault_of_the_file() {
        let failed = contained(b"x", |bytes| Ok(bytes[bytes.len()])).unwrap_err();
        assert_eq!(failed.cause().key(), "format-reader-failed");
        let (_release, held) = mpsc::channel::<()>();
        let hung = within(Duration::from_millis(1), Vec::new(), move |_| Ok(held.recv().is_ok())).unwrap_err();
        assert_eq!(hung.cause().key(), "format-too-slow");
    }
}
