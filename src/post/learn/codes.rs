//! The codes of a sample: its header and footer, and what it writes as each cut starts and ends.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::Notes;
use super::sample::{Action, Line, Sample};
use crate::post::settings::{Codes, Guess, Syntax};
use crate::post::template::{self, Pattern, UNNUMBERED};
use crate::post::words::{Block, CHOOSE_MATERIAL};
use crate::text::msg;
use crate::{Error, Result};

/// Functions that switch a cutter on and off on the controls that we know.
const USUAL_SWITCHES: [(u32, u32); 5] = [(71, 74), (53, 54), (3, 5), (4, 5), (7, 8)];

/// The wait for a choice of material to take effect.
const AWAIT_MATERIAL: f64 = 66.0;

/// The codes between two moves.
struct Gap<'a> {
    before: Option<Action>,
    lines: &'a [Line<'a>],
    after: Option<Action>,
}

impl Gap<'_> {
    fn position(&self, function: u32) -> Option<usize> {
        self.lines.iter().position(|line| line.block.has(b'M', function.into()))
    }
}

pub(super) fn learn(sample: &Sample, like: &Codes, notes: &mut Notes) -> Result<Codes> {
    let mut gaps = Vec::new();
    let (mut before, mut start) = (None, 0);
    for (index, line) in sample.lines.iter().enumerate().filter(|(_, line)| line.action != Action::Code) {
        gaps.push(Gap { before, lines: &sample.lines[start..index], after: Some(line.action) });
        (before, start) = (Some(line.action), index + 1);
    }
    gaps.push(Gap { before, lines: &sample.lines[start..], after: None });
    let (on, off) = switches(sample, &gaps).ok_or_else(|| Error::input(msg!("learn-no-tool-codes")))?;
    let numbered = sample.words(b"N").next().is_some();
    // The sample's choice of material would cut any other sheet at the wrong settings.
    let chooses_material = sample.syntax == Syntax::Iso && sample.has(b'M', CHOOSE_MATERIAL);
    let is_general = |line: &&Line| {
        !(chooses_material && [CHOOSE_MATERIAL, AWAIT_MATERIAL].iter().any(|code| line.block.has(b'M', *code)))
    };
    let written = |lines: &[Line]| -> Vec<String> {
        lines.iter().filter(is_general).filter_map(|line| rewrite(line, sample.syntax, numbered)).collect()
    };
    let mut codes = Codes::default();

    let fit = |code: &str, lines: &[Line]| {
        let pattern = Pattern::of_switch(code, sample.syntax)?;
        lines.iter().filter_map(|line| pattern.fit(&line.block)).max()
    };
    let marks =
        |gap: &Gap| gap.after == Some(Action::Cut) && fit(&like.marker_on, gap.lines) > fit(&like.cut_on, gap.lines);
    if gaps.iter().any(marks) && fit(&like.cut_on, &sample.lines).is_some() {
        (codes.marker_on, codes.marker_off) = (like.marker_on.clone(), like.marker_off.clone());
    }
    // A gap that leads to a marked line is passed over, and so is the one that ends it.
    let mut marking = false;
    let cutting = gaps.iter().filter(|gap| {
        let was_marking = marking;
        marking = !codes.marker_on.is_empty() && marks(gap)
            || marking && gap.after == Some(Action::Cut) && gap.position(on).is_none();
        !was_marking && !marking
    });
    let cutting: Vec<&Gap> = cutting.collect();

    let starts: Vec<[Vec<String>; 3]> = cutting
        .iter()
        .filter_map(|gap| {
            let at = gap.position(on)?;
            let from = gap
                .position(off)
                .filter(|end| *end < at)
                .map_or(if gap.before.is_none() { at } else { 0 }, |end| end + 1);
            let to = if gap.after == Some(Action::Rapid) { at + 1 } else { gap.lines.len() };
            Some([written(&gap.lines[from..at]), written(&gap.lines[at..=at]), written(&gap.lines[at + 1..to])])
        })
        .collect();
    let [before_cut, cut_on, then] = commonest(starts.iter().cloned()).unwrap_or_default();
    let (pierce, after_pierce): (Vec<_>, Vec<_>) = then.into_iter().partition(|line| line.contains("{dwell"));
    let first_cut: Vec<String> =
        starts.iter().take(1).flat_map(|[first, ..]| first.clone()).filter(|line| !before_cut.contains(line)).collect();

    let ends = cutting.iter().filter(|gap| gap.before.is_some()).filter_map(|gap| Some((gap, gap.position(off)?)));
    let cut_off = commonest(ends.clone().map(|(gap, at)| written(&gap.lines[at..=at]))).unwrap_or_default();
    let between = ends.filter(|(gap, _)| gap.after == Some(Action::Rapid));
    let after_cut = commonest(between.map(|(gap, at)| written(&gap.lines[at + 1..]))).unwrap_or_default();

    let header = &gaps[0];
    let mut start = written(&header.lines[..header.position(on).unwrap_or(header.lines.len())]);
    // Modes that the sample sets on its first moves go into the header.
    let early = sample
        .moves()
        .take(2)
        .flat_map(|line| line.block.values(b'G'))
        .filter(|code| [20., 21., 70., 71., 90., 91.].contains(code));
    start.extend(early.map(|code| format!("G{code}")));
    let last_cut = gaps.iter().rposition(|gap| gap.before == Some(Action::Cut)).unwrap_or(gaps.len() - 1);
    let mut end: Vec<String> = gaps[last_cut..].iter().flat_map(|gap| written(gap.lines)).collect();
    for line in cut_off.iter().chain(&after_cut) {
        end.iter().position(|found| found == line).map(|at| end.remove(at));
    }
    if end.is_empty() {
        notes.guess(Guess::End, msg!("learn-no-end"));
        end.push(if sample.syntax == Syntax::Essi { "63" } else { "M02" }.to_owned());
    }

    let or_plain = |lines: Vec<String>, function: u32| match sample.syntax {
        _ if !lines.is_empty() => lines.join("\n"),
        Syntax::Iso => format!("M{function:02}"),
        Syntax::Essi => function.to_string(),
    };
    (codes.cut_on, codes.cut_off) = (or_plain(cut_on, on), or_plain(cut_off, off));
    [codes.start, codes.first_cut, codes.before_cut, codes.pierce, codes.after_pierce, codes.after_cut, codes.end] =
        [start, first_cut, before_cut, pierce, after_pierce, after_cut, end].map(|lines| lines.join("\n"));
    // A laser program may give the power on its cuts, and rely on rapid moves to put the beam out.
    let power = commonest(sample.words(b"S").map(|word| word.value as u64).filter(|power| *power > 0));
    if let Some(power) = power.filter(|_| !codes.cut_on.contains('S') || codes.cut_on.ends_with("S0")) {
        codes.cut_on = format!("{} S{power}", codes.cut_on.trim_end_matches("S0").trim_end());
    }
    feeds(sample, &mut codes);
    if sample.lines.iter().any(|line| compensates(line, sample.syntax)) {
        notes.tell(msg!("learn-kerf-dropped"));
    }
    if sample.lines.iter().any(|line| line.block.word(b'Z').is_some()) {
        notes.guess(Guess::Heights, msg!("learn-heights-copied"));
    }
    if starts.is_empty() || !USUAL_SWITCHES.contains(&(on, off)) {
        notes.guess(Guess::Switches, msg!("learn-guess-switches", on = &codes.cut_on, off = &codes.cut_off));
    }
    let dropped = dropped_functions(sample, &codes);
    if !dropped.is_empty() {
        notes.tell(msg!("learn-codes-dropped", codes = dropped.join(", ")));
    }
    Ok(codes)
}

/// The M codes of an ISO sample that the post never writes.
fn dropped_functions(sample: &Sample, codes: &Codes) -> Vec<String> {
    if sample.syntax == Syntax::Essi {
        return Vec::new();
    }
    let written: Vec<Block> =
        codes.named().into_iter().flat_map(|(_, code)| template::blocks(code, sample.syntax)).collect();
    let functions = sample.lines.iter().flat_map(|line| line.block.values(b'M'));
    let dropped = functions.filter(|function| !written.iter().any(|block| block.has(b'M', *function)));
    let dropped: BTreeSet<u32> = dropped.map(|function| function as u32).collect();
    dropped.into_iter().map(|function| format!("M{function}")).collect()
}

/// A usual pair that the sample has, or else the functions that most often come before and after its cuts.
fn switches(sample: &Sample, gaps: &[Gap]) -> Option<(u32, u32)> {
    let count = |function: u32| sample.lines.iter().filter(|line| line.block.has(b'M', function.into())).count();
    let starts_cuts =
        |function| gaps.iter().any(|gap| gap.after == Some(Action::Cut) && gap.position(function).is_some());
    let usual = USUAL_SWITCHES.into_iter().filter(|(on, off)| count(*on) > 0 && count(*off) > 0);
    let voted = |before, after| {
        let around = gaps
            .iter()
            .filter(|gap| (gap.before == Some(Action::Cut), gap.after == Some(Action::Cut)) == (before, after));
        let functions = around.flat_map(|gap| gap.lines).filter(|line| rewrite(line, sample.syntax, false).is_some());
        commonest(functions.flat_map(|line| line.block.values(b'M')).map(|function| function as u32))
    };
    let unusual = || voted(false, true).zip(voted(true, false)).filter(|(on, off)| on != off);
    usual
        .clone()
        .find(|(on, _)| starts_cuts(*on))
        .or_else(|| unusual().filter(|_| usual.clone().next().is_none()))
        .or_else(|| usual.clone().next())
}

/// Of equally common ones the last, since the first cut of a program often has codes of its own.
fn commonest<T: Ord>(items: impl Iterator<Item = T>) -> Option<T> {
    let mut tally = BTreeMap::new();
    for (index, item) in items.enumerate() {
        let (count, last) = tally.entry(item).or_insert((0, 0));
        (*count, *last) = (*count + 1, index);
    }
    tally.into_iter().min_by_key(|(_, rank)| Reverse(*rank)).map(|(item, _)| item)
}

fn feeds(sample: &Sample, codes: &mut Codes) {
    let feed = |line: &Line| line.block.word(b'F');
    if sample.syntax == Syntax::Essi && sample.has(b'M', 39.0) {
        codes.feed = "39+{feed}".to_owned();
    } else if sample.computes_feed
        || sample
            .lines
            .iter()
            .any(|line| line.action != Action::Rapid && line.text.contains(['F', 'f']) && !line.text.starts_with('%'))
    {
        codes.feed = "F{feed}".to_owned();
    }
    let rapids = sample.moves().filter(|line| line.action == Action::Rapid).filter_map(feed);
    let rapid =
        commonest(rapids.map(|word| format!("F{:01$}", word.value.round(), word.digits - word.decimals.unwrap_or(0))));
    codes.rapid_feed = rapid.unwrap_or_default();
}

fn compensates(line: &Line, syntax: Syntax) -> bool {
    match syntax {
        Syntax::Essi => line.block.values(b'M').any(|function| [29.0, 30.0, 40.0].contains(&function)),
        Syntax::Iso => {
            line.block.values(b'G').any(|code| [41.0, 42.0].contains(&code.floor()))
                || line.block.has(b'G', 43.0) && line.block.word(b'X').is_some()
        }
    }
}

/// A line as a template: without its number, comment and this job's values. `None` for one that the post writes by
/// itself, or that would offset a path already offset.
fn rewrite(line: &Line, syntax: Syntax, numbered: bool) -> Option<String> {
    let block = &line.block;
    if line.text.starts_with('%') {
        return Some(if line.text.len() > 1 { "%{name}" } else { "%" }.to_owned());
    }
    if syntax == Syntax::Essi {
        return match block.word(b'M')?.value as u32 {
            5 | 6 | 39 => None,
            41 => Some("41+{dwell_ms}".to_owned()),
            _ => Some(line.text.to_owned()).filter(|_| !compensates(line, syntax)),
        };
    }
    let (waits, lowers) = (block.has(b'G', 4.0), block.word(b'Z').is_some());
    let is_kerf = |letter, value: f64| letter == b'G' && (41.0..44.0).contains(&value) || b"XDK".contains(&letter);
    let kept = block
        .words
        .iter()
        .filter(|word| word.letter != b'N' && !(compensates(line, syntax) && is_kerf(word.letter, word.value)));
    let words = kept.map(|word| match word.letter {
        // Where the wait is a whole number of 50 or more, the control counts milliseconds.
        b'P' if waits && word.decimals.is_none() && word.value >= 50.0 => "P{dwell_ms}".to_owned(),
        b'P' | b'X' | b'F' if waits => format!("{}{{dwell}}", char::from(word.letter)),
        b'F' if !lowers => "F{feed}".to_owned(),
        letter => {
            let sign = if word.value < 0.0 {
                "-"
            } else if word.plus {
                "+"
            } else {
                ""
            };
            let (decimals, point) = (word.decimals.unwrap_or(0), if word.decimals == Some(0) { "." } else { "" });
            let width = word.digits + usize::from(decimals > 0);
            format!("{}{sign}{:0width$.decimals$}{point}", char::from(letter), word.value.abs())
        }
    });
    let text = words.collect::<Vec<_>>().join(if line.text.contains(' ') { " " } else { "" });
    let mark = if numbered && block.word(b'N').is_none() { UNNUMBERED.to_string() } else { String::new() };
    (!text.is_empty() && text != "F{feed}").then(|| mark + &text)
}
