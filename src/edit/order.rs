//! Changes to the order, and keeping the rest of a plan in step with any change.

use crate::model::Plan;

pub(crate) fn settle(_before: &Plan, _after: &mut Plan) {}
