//! The identities of the sampling rules.

use core::fmt;

/// The rule that chose a set's positions.
///
/// A rule's output for a text and a tau never changes: other output gets another rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
#[repr(u8)]
pub enum Rule {
    /// The paper's rule on levels of the hashed cut.
    Classic = 1,
    /// The paper's rule on levels of the greedy cut.
    ClassicGreedy = 2,
    /// The paper's rule on a level where the greedy cut had taken over from the hashed one.
    ClassicFallback = 3,
    /// The thin rule on levels of the hashed cut.
    Thin = 4,
    /// The thin rule on levels of the greedy cut.
    ThinGreedy = 5,
    /// The thin rule on a level where the greedy cut had taken over from the hashed one.
    ThinFallback = 6,
    /// The scanner's rule.
    Scan = 7,
    /// The rule that samples both strands of DNA alike.
    Canonical = 8,
    /// The rule that finds its samples a word at a time.
    Bitscan = 9,
    /// Its form that samples both strands of DNA alike.
    BitscanCanonical = 10,
}

impl Rule {
    /// The number that stands for this rule in stored sets.
    pub const fn id(self) -> u8 {
        self as u8
    }

    /// The rule with this [`id`](Self::id), if this release knows it.
    pub const fn from_id(id: u8) -> Option<Self> {
        Some(match id {
            1 => Self::Classic,
            2 => Self::ClassicGreedy,
            3 => Self::ClassicFallback,
            4 => Self::Thin,
            5 => Self::ThinGreedy,
            6 => Self::ThinFallback,
            7 => Self::Scan,
            8 => Self::Canonical,
            9 => Self::Bitscan,
            10 => Self::BitscanCanonical,
            _ => return None,
        })
    }

    /// Whether the rule reads nothing but a position's context, so that two texts sampled by it
    /// with one tau agree on every passage that they share.
    pub const fn is_content_defined(self) -> bool {
        matches!(
            self,
            Self::Classic
                | Self::Thin
                | Self::Scan
                | Self::Canonical
                | Self::Bitscan
                | Self::BitscanCanonical
        )
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Classic => "classic",
            Self::ClassicGreedy => "classic-greedy",
            Self::ClassicFallback => "classic-fallback",
            Self::Thin => "thin",
            Self::ThinGreedy => "thin-greedy",
            Self::ThinFallback => "thin-fallback",
            Self::Scan => "scan",
            Self::Canonical => "canonical",
            Self::Bitscan => "bitscan",
            Self::BitscanCanonical => "bitscan-canonical",
        })
    }
}
