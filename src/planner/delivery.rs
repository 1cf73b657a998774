//! What goes to the machine on one drive.

use crate::model::Plan;
use crate::post::{Post, Program, usb};
use crate::text::{Language, Message};
use crate::{Result, report};

pub(crate) struct Delivery {
    pub files: Vec<Program>,
    pub warnings: Vec<Message>,
}

impl Delivery {
    /// The verified programs of a routed plan, or their dry runs, and the cutting map if it has a language.
    pub fn new(plan: &Plan, post: &Post, dry_run: bool, map: Option<Language>) -> Result<Self> {
        let mut plan = plan.clone();
        let mut files: Vec<Program> =
            super::programs(&mut plan, post)?.into_iter().map(|(_, program)| program).collect();
        let sheets = (1..).zip(&plan.layouts).filter(|(_, layout)| !layout.placements.is_empty());
        if dry_run {
            files = sheets
                .map(|(sheet, layout)| post.write_dry_run(&plan.job, layout, sheet))
                .collect::<Result<Vec<_>>>()?
                .concat();
        }
        if let Some(language) = map {
            files.push(usb::map_file(&plan.job.name, report::cutting_map(&plan, language)?));
        }
        Ok(Self { files, warnings: super::warnings(&plan, Some(post)) })
    }
}
