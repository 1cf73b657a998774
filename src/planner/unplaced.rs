//! Why a part was left out.

use crate::model::{Job, Part, Plan, Stock};
use crate::text::{Message, msg};

/// Gives each unplaced part its reason.
pub(super) fn explain(plan: &mut Plan, stopped: bool) {
    for part in plan.job.parts.iter().filter(|part| plan.unplaced.contains_key(&part.id)) {
        let left = |stock: &Stock| {
            let taken: u32 =
                plan.layouts.iter().filter(|layout| layout.stock == stock.id).map(|layout| layout.repeat).sum();
            stock.count.is_none_or(|count| count > taken)
        };
        plan.reasons.insert(part.id.clone(), reason(&plan.job, part, stopped, left));
    }
}

fn reason(job: &Job, part: &Part, stopped: bool, left: impl Fn(&Stock) -> bool) -> Message {
    let size = part.shape.bounds().size();
    let any_angle: Vec<f64> = (0..360).map(|step| f64::from(step) / 2.0).collect();
    let takes = |stock: &Stock, angles: &[f64]| {
        job.table().holds(stock.far_corner()) && angles.iter().any(|&angle| job.fits(part, stock, angle))
    };
    let fitting: Vec<&Stock> =
        job.stock.iter().filter(|stock| takes(stock, part.angles.as_deref().unwrap_or(&any_angle))).collect();
    if fitting.is_empty() && job.kind.is_routed() && job.stock.iter().any(|stock| takes(stock, &any_angle)) {
        msg!("unplaced-angles")
    } else if fitting.is_empty() {
        msg!(
            "unplaced-too-large",
            length = (size.x * 10.0).round() / 10.0,
            width = (size.y * 10.0).round() / 10.0,
            margin = job.margin
        )
    } else if stopped {
        msg!("unplaced-stopped")
    } else if fitting.iter().all(|stock| left(stock) && !stock.zones.is_empty()) {
        msg!("unplaced-zones")
    } else if fitting.into_iter().any(left) {
        msg!("unplaced-no-room")
    } else {
        msg!("unplaced-no-stock")
    }
}
