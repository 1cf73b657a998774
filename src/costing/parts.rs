//! The work on a sheet, shared among its parts.

use super::blanking;
use super::work::{Posted, WorkCost};
use crate::model::{Job, Layout};
use crate::operations::Work;
use crate::post::Post;

/// What cutting takes for all pieces of one part on one sheet.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct PartFigures {
    /// The part's index in the job.
    pub part: usize,
    pub pieces: u32,
    pub cut_m: f64,
    /// A pierce that serves several parts is shared among them.
    pub pierces: f64,
    pub minutes: Option<f64>,
    pub cost: Option<f64>,
}

/// One entry for each part on the layout. Idle moves, crop lines and the like are shared by cut length, so the entries
/// add up to the sheet's totals. The work of a saw, shears or a press is shared by the count of pieces.
pub(crate) fn part_figures(job: &Job, layout: &Layout, post: Option<&Post>) -> Vec<PartFigures> {
    let numbers = layout.part_numbers(job);
    let mut pieces = vec![0; job.parts.len()];
    for &number in &numbers {
        pieces[number] += 1;
    }
    let mut own = vec![Work::default(); job.parts.len()];
    let mut common = Work::default();
    if let Some(posted) = Posted::new(job, layout, post) {
        common = posted.work.between;
        for (stroke, work) in posted.strokes.iter().zip(&posted.work.strokes) {
            if stroke.contours.is_empty() {
                common = common.plus(work, 1.0);
            }
            // A stroke that cuts several contours is shared by their lengths.
            let contours = stroke.contours.iter();
            let lengths: Vec<f64> =
                contours.map(|at| job.parts[numbers[at.placement]].shape.contours()[at.contour].length()).collect();
            let whole: f64 = lengths.iter().sum();
            for (at, length) in stroke.contours.iter().zip(lengths) {
                let part = numbers[at.placement];
                own[part] = own[part].plus(work, length / whole);
            }
        }
    }
    let whole: f64 = own.iter().map(|work| work.cut).sum();
    let cutting = if whole > 0.0 { job.cutting.as_ref() } else { None };
    let for_piece = blanking::minutes(job, layout).map(|minutes| minutes / numbers.len() as f64);
    let mut figures = Vec::new();
    for part in (0..job.parts.len()).filter(|&part| pieces[part] > 0) {
        let share = if whole > 0.0 { own[part].cut / whole } else { 0.0 };
        let work = own[part].plus(&common, share);
        let blanking_minutes = for_piece.map(|each| each * f64::from(pieces[part]));
        figures.push(PartFigures {
            part,
            pieces: pieces[part],
            cut_m: work.cut / 1000.0,
            pierces: work.starts,
            minutes: cutting.and_then(|how| work.minutes(how)).map(|minutes| minutes.all).or(blanking_minutes),
            cost: cutting.and_then(|how| work.cost(how)).map(WorkCost::all).or(blanking::cost(job, blanking_minutes)),
        });
    }
    figures
}
