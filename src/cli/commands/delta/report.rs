//! What `diff` and `patch` show of the library's events: the progress bar, warnings, and a remark for the summary.

use std::ops::ControlFlow;
use std::sync::OnceLock;

use super::advice;
use crate::cli::io::progress::Progress;
use crate::cli::io::report::warn;
use crate::patch::{Event, Stage};

pub struct Report<'a> {
    /// Those of OLD and NEW.
    names: [&'a str; 2],
    progress: &'a Progress,
    remark: OnceLock<String>,
}

impl<'a> Report<'a> {
    pub fn new(names: [&'a str; 2], progress: &'a Progress) -> Self {
        Self { names, progress, remark: OnceLock::new() }
    }

    pub fn take(&self, event: Event) -> ControlFlow<()> {
        match event {
            Event::Began(stage, len) => self.progress.step_through(name(stage), len),
            Event::Reached(bytes) => self.progress.reach(bytes),
            Event::Reduced { finest_tau, sure_len } => {
                self.remark.get_or_init(|| {
                    format!(
                        "; to fit --memory, the sets finer than tau {finest_tau} were left out, so \
                         matches of under {sure_len} bytes may be missed"
                    )
                });
            }
            Event::OldPrefix(len) => {
                self.remark.get_or_init(|| {
                    format!("; OLD's first {len} bytes are the old file, and the rest was ignored")
                });
            }
            _ => advice::of_event(self.names, event).into_iter().for_each(warn),
        }
        ControlFlow::Continue(())
    }

    /// What the summary adds.
    pub fn remark(self) -> String {
        self.remark.into_inner().unwrap_or_default()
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
