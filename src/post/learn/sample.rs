//! A program of unknown dialect, as lines of words.

use crate::post::modes::Stated;
use crate::post::settings::Syntax;
use crate::post::words::{Block, Word, sets_feed};
use crate::text::msg;
use crate::{Error, Result, limits};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    Rapid,
    Cut,
    /// Anything that does not move in the plane.
    Code,
}

pub(super) struct Line<'a> {
    pub text: &'a str,
    pub block: Block,
    pub action: Action,
}

/// Comments and lines that are not blocks are left out.
pub(super) struct Sample<'a> {
    pub syntax: Syntax,
    pub lines: Vec<Line<'a>>,
    /// Some line, left out or not, takes the feed from a parameter or a formula.
    pub computes_feed: bool,
}

impl<'a> Sample<'a> {
    pub fn new(text: &'a str) -> Result<Self> {
        if text.lines().count() > limits::PROGRAM_LINES {
            return Err(Error::input(msg!("nc-too-long", most = limits::PROGRAM_LINES)));
        }
        let moves = |syntax| {
            text.lines().take(10_000).filter(|line| Block::parse(line, syntax).is_ok_and(|block| block.moves())).count()
        };
        let syntax = match (moves(Syntax::Iso), moves(Syntax::Essi)) {
            (0, 0) => return Err(Error::input(msg!("learn-no-moves"))),
            (iso, essi) if iso >= essi => Syntax::Iso,
            _ => Syntax::Essi,
        };
        let (essi, mut lines) = (syntax == Syntax::Essi, Vec::new());
        let (mut rapid, mut in_comment) = (!essi, false);
        for text in text.lines().map(str::trim) {
            let was_comment = in_comment;
            in_comment = essi && (text == "3" || in_comment && text != "4");
            let Some(block) = Block::parse(text, syntax).ok().filter(|_| !was_comment && !in_comment) else { continue };
            let (letter, fast, slow): (_, _, &[f64]) =
                if essi { (b'M', 5.0, &[6.0]) } else { (b'G', 0.0, &[1.0, 2.0, 3.0]) };
            rapid = block.has(letter, fast) || rapid && !block.values(letter).any(|code| slow.contains(&code));
            let action = [Action::Code, if rapid { Action::Rapid } else { Action::Cut }][usize::from(block.moves())];
            if text.starts_with('%') || block.words.iter().any(|word| word.letter != b'N') {
                lines.push(Line { text, block, action });
            }
        }
        let has_no_number = |line: &str| Block::parse(line, syntax).is_ok_and(|block| block.word(b'F').is_none());
        let computes_feed = text.lines().any(|line| !line.starts_with('%') && sets_feed(line) && has_no_number(line));
        Ok(Self { syntax, lines, computes_feed })
    }

    pub fn moves(&self) -> impl Iterator<Item = &Line<'a>> + Clone {
        self.lines.iter().filter(|line| line.action != Action::Code)
    }

    /// The words with these letters, of all moves.
    pub fn words(&self, letters: &'static [u8]) -> impl Iterator<Item = &Word> + Clone {
        self.moves().flat_map(|line| &line.block.words).filter(|word| letters.contains(&word.letter))
    }

    pub fn has(&self, letter: u8, value: f64) -> bool {
        self.lines.iter().any(|line| line.block.has(letter, value))
    }

    /// The mode and unit in force at the first cut, as far as the program sets them.
    pub fn stated(&self) -> Stated {
        let first_cut =
            self.lines.iter().position(|line| line.action == Action::Cut).map_or(self.lines.len(), |at| at + 1);
        Stated::by(self.lines[..first_cut].iter().map(|line| &line.block), self.syntax)
    }
}
