//! Look-ups that can miss only through a bug of ours.
//!
//! The library may not panic, and firmware links it with no panic path, so it cannot index a slice.
//! It uses `get` and its kin instead. But a miss that passes in silence turns a wrong index into wrong
//! positions. These methods stop a build with debug assertions there, and cost nothing in any other.
//!
//! Where a miss is allowed, as past the end of a text, use the methods of `Option` and say why.

pub(crate) trait OrBug<T> {
    /// The option as it is, for a caller that has a way to carry on without a value.
    fn none_is_bug(self) -> Option<T>;

    /// The value. After a bug, a release build goes on with the default.
    fn or_bug(self) -> T
    where
        T: Default;
}

impl<T> OrBug<T> for Option<T> {
    #[inline(always)]
    #[cfg_attr(debug_assertions, track_caller)]
    fn none_is_bug(self) -> Self {
        debug_assert!(self.is_some(), "a bug in tausync: a look-up that must succeed has missed");
        self
    }

    #[inline(always)]
    #[cfg_attr(debug_assertions, track_caller)]
    fn or_bug(self) -> T
    where
        T: Default,
    {
        self.none_is_bug().unwrap_or_default()
    }
}

#[cfg(all(test, debug_assertions))]
mod tests {
    use super::OrBug;

    #[test]
    #[should_panic = "a bug in tausync"]
    fn a_miss_stops_a_debug_build() {
        [0u8; 4].get(5..).or_bug();
    }
}
