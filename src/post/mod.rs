//! Posts: editable descriptions of a control's dialect, which both write NC programs and read them back.
//!
//! ```
//! use raskroy::post::{Library, test_figure};
//!
//! let post = Library::shipped().find("linuxcnc")?;
//! let (job, layout) = test_figure();
//! let programs = post.write(&job, &layout, 1)?;
//! assert_eq!(post.read_back(&job, &layout, &programs)?.route.strokes.len(), 2);
//! # Ok::<(), raskroy::Error>(())
//! ```

mod blocks;
mod check;
mod figure;
mod frame;
mod grid;
mod interpreter;
mod kerf;
mod library;
mod names;
mod reading;
mod settings;
mod template;
#[cfg(test)]
mod tests;
mod words;
mod write;

pub use figure::test_figure;
pub use library::Library;
pub use reading::{Reading, Step};
use settings::Settings;
pub use settings::Standing;

use crate::Result;
use crate::text::{Message, msg};

/// Written, with a warning, where the job has no cut chart. mm/min.
const DEFAULT_FEED: f64 = 1000.0;
const DEFAULT_RAPID: f64 = 6000.0;

/// The dialect of one control, as its file describes it.
#[derive(Clone, Debug, PartialEq)]
pub struct Post {
    name: String,
    text: String,
    settings: Settings,
}

/// An NC program as it goes to the machine.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Program {
    /// A file name that the control and FAT accept.
    pub name: String,
    pub bytes: Vec<u8>,
}

impl Program {
    pub fn new(name: impl Into<String>, bytes: Vec<u8>) -> Self {
        Self { name: name.into(), bytes }
    }

    /// Decoded, with one `\n` after each line that [`Step::line`] counts.
    pub fn text(&self) -> String {
        crate::files::decode(&self.bytes).replace("\r\n", "\n").replace('\r', "\n")
    }
}

impl Post {
    /// The user's post of this name, or else the shipped one.
    pub fn find(name: &str) -> Result<Self> {
        Library::of_user().find(name)
    }

    /// Reads the text of a post's file. An error names the line.
    pub fn parse(name: &str, text: &str) -> Result<Self> {
        Ok(Self { name: name.to_owned(), text: text.to_owned(), settings: check::parse(text)? })
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// The control and machine that it is for.
    pub fn title(&self) -> &str {
        &self.settings.title
    }

    /// The text of its file.
    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn standing(&self) -> Standing {
        self.settings.standing
    }

    /// The step to which positions are rounded, mm.
    pub fn resolution(&self) -> f64 {
        self.settings.numbers.step()
    }

    /// How far a chord written in place of an arc may stray from it, mm. A program follows its route within the
    /// resolution plus this.
    pub fn chord_tolerance(&self) -> f64 {
        self.settings.arcs.chord_tolerance
    }
}

impl Standing {
    pub fn label(self) -> Message {
        match self {
            Self::Assumed => msg!("post-standing-assumed"),
            Self::Sourced => msg!("post-standing-sourced"),
            Self::Confirmed => msg!("post-standing-confirmed"),
        }
    }
}
