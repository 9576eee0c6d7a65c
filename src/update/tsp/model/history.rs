//! The topics of the model, and what it remembers of each.

use crate::update::tsp::fields::Fields;

/// What is being coded. Each topic has weights and a rate of its own.
#[derive(Clone, Copy)]
pub(super) enum Topic {
    Choice,
    Length,
    LowBit,
    Literal,
    Strip,
    Miss,
    Difference,
    Reference,
    Correction,
}

impl Topic {
    const COUNT: usize = 9;

    /// How fast its weights learn in the long run.
    pub(super) fn rate(self) -> u8 {
        match self {
            Self::Choice | Self::Length | Self::LowBit => 120,
            Self::Literal => 72,
            Self::Strip | Self::Difference => 200,
            Self::Miss | Self::Reference => 100,
            Self::Correction => 160,
        }
    }
}

/// What the model remembers beside its weights.
#[repr(C)]
pub(in crate::update::tsp) struct History {
    pub(super) strips: PastStrips,
    /// For each topic, how much of its early, faster rate it has lost.
    pub(super) cooling: [u16; Topic::COUNT],
    pub(super) steps: PastSteps,
}

impl History {
    pub(in crate::update::tsp) const fn new() -> Self {
        Self { cooling: [0; _], steps: PastSteps::new(), strips: PastStrips::new() }
    }

    #[inline(always)]
    pub(in crate::update::tsp) fn exchange(&mut self, fields: &mut Fields<'_>) {
        let Self { strips, cooling, steps } = self;
        fields.numbers(cooling);
        fields.number(&mut strips.strips);
        fields.number(&mut strips.misses);
        fields.number(&mut strips.references);
        fields.number(&mut strips.correction);
        fields.bytes(&mut strips.differences);
        steps.shifts.iter_mut().for_each(|shift| fields.size(shift));
        steps.kind = Kind::of(fields.code(steps.kind as u8));
    }
}

/// How a step gives its bytes.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::update::tsp) enum Kind {
    /// From the old image, with changes.
    Block,
    /// Each by the model.
    Literal,
    /// Each in eight bits.
    Stored,
    /// One byte, repeated.
    Fill,
}

impl Kind {
    pub(super) fn of(code: u8) -> Self {
        match code {
            0 => Self::Block,
            1 => Self::Literal,
            2 => Self::Stored,
            _ => Self::Fill,
        }
    }
}

pub(super) struct PastSteps {
    pub(super) kind: Kind,
    /// The shifts of the last blocks, latest first.
    pub(super) shifts: [usize; 8],
}

impl PastSteps {
    pub(super) const fn new() -> Self {
        Self { kind: Kind::Block, shifts: [0; _] }
    }
}

/// Each history has its latest event in its lowest bits.
#[repr(C)]
pub(super) struct PastStrips {
    /// A bit for each strip: whether it had [`Change::Some`].
    pub(super) strips: u32,
    /// A bit for each byte of the block: whether it was plain and has changed.
    pub(super) misses: u32,
    /// Two bits for each reference: 0 if the guess was right, 1 if the old word was, and else 2.
    pub(super) references: u32,
    /// The digits of the last correction.
    pub(super) correction: u32,
    /// By how much the misses have changed, by their old positions.
    pub(super) differences: [u8; 32],
}

impl PastStrips {
    pub(super) const fn new() -> Self {
        Self { strips: 0, misses: 0, differences: [0; _], references: 0, correction: 0 }
    }

    pub(super) fn start_block(&mut self) {
        self.misses = 0;
    }

    /// Notes `len` bytes that are no misses.
    #[inline(always)]
    pub(super) fn pass(&mut self, len: u8) {
        self.misses = self.misses.unbounded_shl(len.into());
    }
}
