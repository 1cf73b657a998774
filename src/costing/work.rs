//! The money that a route's work takes, and the work that a post adds to it.

use crate::model::{Cutting, Job, Layout, Route};
use crate::operations::Work;
use crate::post::Post;

#[derive(Clone, Copy)]
pub(super) struct WorkCost {
    pub cutting: f64,
    pub idle: f64,
    pub pierces: f64,
}

impl WorkCost {
    pub fn all(self) -> f64 {
        self.cutting + self.idle + self.pierces
    }
}

impl Work {
    /// The idle moves that the job's post adds to a route. A post that cannot be found is reported on output.
    pub(super) fn added_by_post(job: &Job, layout: &Layout, route: &Route, cutting: &Cutting) -> Self {
        let idle = Post::find(&cutting.post).map_or(0.0, |post| post.added_idle(job, layout, route));
        Self { idle, ..Self::default() }
    }

    /// All that the machine does for a route as the job's post writes it.
    pub(crate) fn as_posted(job: &Job, layout: &Layout, route: &Route, cutting: &Cutting) -> Self {
        Self::of_route(route, cutting).plus(&Self::added_by_post(job, layout, route, cutting), 1.0)
    }

    pub(super) fn cost(&self, cutting: &Cutting) -> Option<WorkCost> {
        cutting.costs.map(|costs| WorkCost {
            cutting: self.cut / 1000.0 * costs.cut_per_m,
            idle: self.idle / 1000.0 * costs.idle_per_m,
            pierces: self.starts * costs.pierce,
        })
    }
}
