//! The lengths that follow from that of a window.

#[derive(Clone, Copy)]
pub(super) struct Shape {
    /// `L`.
    pub(super) window: usize,
    /// It is 0 for windows of one byte, where every position is a sample.
    pub(super) tau: usize,
    /// The bytes from a sample on that are hashed.
    pub(super) context: usize,
    /// The greatest offset at which a window holds a whole context. It is at least `tau - 1`.
    pub(super) slack: usize,
}

impl Shape {
    pub(super) fn new(window: usize) -> Self {
        let tau = window / 3 + usize::from(window % 3 == 2);
        let context = (2 * tau).max(1);
        Self { window, tau, context, slack: window - context }
    }

    /// About the distance between two samples.
    pub(super) fn spacing(self) -> usize {
        (self.tau / 8 * 5 + self.tau % 8 * 5 / 8).max(1)
    }
}
