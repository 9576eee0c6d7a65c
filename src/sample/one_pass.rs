//! The rules that need no index, as a value, and the one dispatch from that value to a rule's module.
//!
//! The command, the Python package and the C library choose a rule only through this module. Every
//! `match` on these rules lists them all, so a new rule does not compile until each has its arm.
//!
//! It is public only for those crates, and is no part of the API.

use super::bitscan;
use crate::base::rule::Rule;

/// A module that samples in one pass. Each has `positions`, `append`, `fill` and a `Scanner`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OnePass {
    Scan,
    Canonical,
    Bitscan,
    BitscanCanonical,
}

/// Evaluates `$body` with `$module` as the module of the rule `$choice`. A `$constant`, if one is named,
/// is that choice as a constant.
#[doc(hidden)]
#[macro_export]
macro_rules! __with_rule {
    (@$($path:ident)::+, $variant:ident, $module:ident $($constant:ident)? => $body:expr) => {{
        use $crate::$($path)::+ as $module;
        $(const $constant: $crate::one_pass::OnePass = $crate::one_pass::OnePass::$variant;)?
        $body
    }};
    ($choice:expr, $module:ident $(, $constant:ident)? => $body:expr) => {{
        use $crate::__with_rule as arm;
        use $crate::one_pass::OnePass as Choice;
        match $choice {
            Choice::Scan => arm!(@scan, Scan, $module $($constant)? => $body),
            Choice::Canonical => arm!(@canonical, Canonical, $module $($constant)? => $body),
            Choice::Bitscan => arm!(@bitscan, Bitscan, $module $($constant)? => $body),
            Choice::BitscanCanonical => {
                arm!(@bitscan::canonical, BitscanCanonical, $module $($constant)? => $body)
            }
        }
    }};
}
pub use __with_rule as with_rule;

impl OnePass {
    pub const ALL: [Self; 4] = [Self::Scan, Self::Canonical, Self::Bitscan, Self::BitscanCanonical];

    /// The module that has this `rule`, unless it needs an index.
    pub const fn of(rule: Rule) -> Option<Self> {
        match rule {
            Rule::Scan => Some(Self::Scan),
            Rule::Canonical => Some(Self::Canonical),
            Rule::Bitscan => Some(Self::Bitscan),
            Rule::BitscanCanonical => Some(Self::BitscanCanonical),
            Rule::Classic
            | Rule::ClassicGreedy
            | Rule::ClassicFallback
            | Rule::Thin
            | Rule::ThinGreedy
            | Rule::ThinFallback => None,
        }
    }

    /// The rule whose positions it gives for `tau`, to store with a set.
    pub const fn rule(self, tau: usize) -> Rule {
        match self {
            Self::Scan => Rule::Scan,
            Self::Canonical => Rule::Canonical,
            Self::Bitscan => bitscan::rule(tau),
            Self::BitscanCanonical => bitscan::canonical::rule(tau),
        }
    }

    /// The name by which users ask for it, with or without "canonical".
    pub const fn method(self) -> &'static str {
        match self {
            Self::Scan | Self::Canonical => "scan",
            Self::Bitscan | Self::BitscanCanonical => "bitscan",
        }
    }

    /// Whether it samples both strands of DNA alike.
    pub const fn is_canonical(self) -> bool {
        match self {
            Self::Scan | Self::Bitscan => false,
            Self::Canonical | Self::BitscanCanonical => true,
        }
    }
}

// `ALL` lacks none of them, and has them in their order.
const _: () = {
    let mut id = 0;
    while id < u8::MAX {
        if let Some(rule) = Rule::from_id(id)
            && let Some(choice) = OnePass::of(rule)
        {
            let (_, from_there) = OnePass::ALL.split_at(choice as usize);
            assert!(matches!(from_there, [listed, ..] if *listed as u8 == choice as u8));
        }
        id += 1;
    }
};
