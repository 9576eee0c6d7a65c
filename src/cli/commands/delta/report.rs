//! What `diff` and `patch` show of the library's events: the progress bar, warnings, and a remark for the summary.

use std::ops::ControlFlow;
use std::sync::{Mutex, PoisonError};

use super::advice;
use crate::cli::io::progress::Progress;
use crate::cli::io::report::{counted, warn};
use crate::patch::{Event, Stage};

pub struct Report<'a> {
    /// Those of OLD and NEW.
    names: [&'a str; 2],
    progress: &'a Progress,
    remark: Mutex<String>,
}

impl<'a> Report<'a> {
    pub fn new(names: [&'a str; 2], progress: &'a Progress) -> Self {
        Self { names, progress, remark: Mutex::default() }
    }

    pub fn take(&self, event: Event) -> ControlFlow<()> {
        match event {
            Event::Began(stage, len) => self.progress.step_through(name(stage), len),
            Event::Reached(bytes) => self.progress.reach(bytes),
            Event::Reduced { finest_tau, sure_len } => self.add(&format!(
                "to fit --memory, the sets finer than tau {finest_tau} were left out, so matches of under \
                 {sure_len} bytes may be missed"
            )),
            Event::OldPrefix(len) => {
                self.add(&format!("OLD's first {len} bytes are the old file, and the rest was ignored"));
            }
            Event::InPlace { plan, .. } => self.add(&format!(
                "in place it takes a journal of {} bytes, {} in the slot (at most 2 a sector) and {} in the journal",
                plan.journal_len,
                counted(plan.slot_erases as u64, "erase"),
                plan.journal_erases
            )),
            _ => {}
        }
        advice::of_event(self.names, event).into_iter().for_each(warn);
        ControlFlow::Continue(())
    }

    fn add(&self, remark: &str) {
        self.remark.lock().unwrap_or_else(PoisonError::into_inner).extend(["; ", remark]);
    }

    /// What the summary adds.
    pub fn remark(self) -> String {
        self.remark.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}

fn name(stage: Stage) -> &'static str {
    match stage {
        Stage::Sampling => "sampling OLD",
        Stage::Searching => "searching NEW",
        Stage::Compressing => "compressing",
        Stage::Trying => "trying the patch",
        Stage::Applying => "patching",
    }
}
