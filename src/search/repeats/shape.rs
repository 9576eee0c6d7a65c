//! The lengths that follow from that of a window.

#[derive(Clone, Copy)]
pub(crate) struct Shape {
    /// `L`.
    pub(crate) window: usize,
    /// It is 0 for windows of one byte, where every position is a sample.
    pub(crate) tau: usize,
    /// The bytes from a sample on that are hashed.
    pub(crate) context: usize,
    /// The greatest offset at which a window holds a whole context. It is at least `tau - 1`.
    pub(crate) slack: usize,
}

impl Shape {
    pub(crate) fn new(window: usize) -> Self {
        let tau = window / 3 + usize::from(window % 3 == 2);
        let context = (2 * tau).max(1);
        Self { window, tau, context, slack: window - context }
    }

    /// About the distance between two samples.
    pub(crate) fn spacing(self) -> usize {
        (self.tau / 8 * 5 + self.tau % 8 * 5 / 8).max(1)
    }
}
