//! The work on a sheet, shared among its parts.

use super::work::WorkCost;
use crate::model::{Job, Layout};
use crate::operations::{RouteWork, Work};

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
/// add up to the sheet's totals.
pub(crate) fn part_figures(job: &Job, layout: &Layout) -> Vec<PartFigures> {
    let numbers = layout.part_numbers(job);
    let mut pieces = vec![0; job.parts.len()];
    numbers.iter().for_each(|&number| pieces[number] += 1);
    let mut own = vec![Work::default(); job.parts.len()];
    let mut common = Work::default();
    if let (Some(route), Some(cutting)) = (&layout.route, &job.cutting) {
        let RouteWork { strokes, between } = RouteWork::new(route, cutting);
        common = between.plus(&Work::added_by_post(job, layout, route, cutting), 1.0);
        for (stroke, work) in route.strokes.iter().zip(strokes) {
            let lengths: Vec<f64> = stroke
                .contours
                .iter()
                .map(|at| job.parts[numbers[at.placement]].shape.contours()[at.contour].length())
                .collect();
            let whole: f64 = lengths.iter().sum();
            common = common.plus(&work, f64::from(stroke.contours.is_empty()));
            for (at, length) in stroke.contours.iter().zip(lengths) {
                own[numbers[at.placement]] = own[numbers[at.placement]].plus(&work, length / whole);
            }
        }
    }
    let whole: f64 = own.iter().map(|work| work.cut).sum();
    let cutting = job.cutting.as_ref().filter(|_| whole > 0.0);
    let figures = |part: usize| {
        let work = own[part].plus(&common, if whole > 0.0 { own[part].cut / whole } else { 0.0 });
        PartFigures {
            part,
            pieces: pieces[part],
            cut_m: work.cut / 1000.0,
            pierces: work.starts,
            minutes: cutting.and_then(|how| work.minutes(how)).map(|minutes| minutes.all),
            cost: cutting.and_then(|how| work.cost(how)).map(WorkCost::all),
        }
    };
    (0..job.parts.len()).filter(|&part| pieces[part] > 0).map(figures).collect()
}
