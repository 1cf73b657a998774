//! Nesting of true shapes, for one torch or several.

use crate::Result;
use crate::control::{Control, Meter};
use crate::model::{Job, Layout};
use crate::nest::contour;

pub(super) fn nest(
    job: &Job,
    control: &Control,
    meter: &mut Meter,
    report: &(dyn Fn(Vec<Layout>) + Sync),
) -> Result<Vec<Layout>> {
    Ok(contour::nest(job, control, meter, report))
}
