//! What `diff` and `patch` show of the library's events: the progress bar, warnings, and their summaries.

use std::ops::ControlFlow;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::advice;
use crate::cli::io::json::{Object, Quoted, list};
use crate::cli::io::progress::Progress;
use crate::cli::io::report::{counted, warn};
use crate::patch::{Event, Stage};

/// What a summary adds, in words and as JSON.
#[derive(Default)]
pub struct Remarks {
    pub words: String,
    pub json: Object,
    warnings: Vec<String>,
}

pub struct Report<'a> {
    /// Those of OLD and NEW.
    names: [&'a str; 2],
    progress: &'a Progress,
    remarks: Mutex<Remarks>,
}

impl<'a> Report<'a> {
    pub fn new(names: [&'a str; 2], progress: &'a Progress) -> Self {
        Self { names, progress, remarks: Mutex::default() }
    }

    pub fn take(&self, event: Event) -> ControlFlow<()> {
        match event {
            Event::Began(stage, len) => self.progress.step_through(name(stage), len),
            Event::Reached(bytes) => self.progress.reach(bytes),
            Event::Reduced { finest_tau, sure_len } => self.add(
                &format!(
                    "to fit --memory, the sets finer than tau {finest_tau} were left out, so matches of under \
                     {sure_len} bytes may be missed"
                ),
                &[("finest_tau", finest_tau), ("sure_len", sure_len)],
            ),
            Event::OldPrefix(len) => {
                self.add(&format!("OLD's first {len} bytes are the old file, and the rest was ignored"), &[]);
            }
            Event::InPlace { plan, .. } => self.add(
                &format!(
                    "in place it takes a journal of {} bytes, {} in the slot (at most 2 a sector) and {} in the journal",
                    plan.journal_len,
                    counted(plan.slot_erases as u64, "erase"),
                    plan.journal_erases
                ),
                &[("journal_len", plan.journal_len), ("slot_erases", plan.slot_erases), ("journal_erases", plan.journal_erases)],
            ),
            _ => {}
        }
        advice::of_event(self.names, event).into_iter().for_each(|warning| self.warn(warning));
        ControlFlow::Continue(())
    }

    pub fn warn(&self, warning: String) {
        warn(&warning);
        self.remarks().warnings.push(warning);
    }

    fn remarks(&self) -> MutexGuard<'_, Remarks> {
        self.remarks.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn add(&self, words: &str, fields: &[(&str, usize)]) {
        let mut remarks = self.remarks();
        remarks.words.extend(["; ", words]);
        for (key, value) in fields {
            remarks.json.set(key, value);
        }
    }

    pub fn finish(self) -> Remarks {
        let mut remarks = std::mem::take(&mut *self.remarks());
        remarks.json.set("warnings", list(remarks.warnings.iter().map(Quoted)));
        remarks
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
