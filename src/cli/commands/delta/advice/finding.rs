//! What is wrong with an input.

pub(super) const LARGER: &str = "the patch may be many times larger than need be";
pub(super) const REFUSED: &str = "a device, which has other bytes, cannot use the patch";

/// The remedy for a file that holds an image in another form.
pub(super) const AS_FIRMWARE: &str = "add --input firmware";

/// What every advice on converting ends with.
pub(super) const DISTANT: &str = "before you convert, take out any section far from the code, such as a configuration word, or the file spans the gap";

/// What an input looks like, the harm of that, and what to give instead.
#[derive(PartialEq)]
pub(super) struct Finding {
    kind: String,
    harm: &'static str,
    remedy: String,
}

impl Finding {
    pub(super) fn new(
        kind: impl Into<String>,
        harm: &'static str,
        remedy: impl Into<String>,
    ) -> Self {
        Self { kind: kind.into(), harm, remedy: remedy.into() }
    }

    /// `subject` ends with "looks" or "look".
    pub(super) fn message(&self, subject: &str) -> String {
        format!("{subject} like {}, so {}; {}", self.kind, self.harm, self.remedy)
    }
}
