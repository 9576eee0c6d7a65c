//! What a transducer's table says about a piece of input.

use super::gamma;

/// The effect of a piece of input: the next state, and the output as `lead` zeros, an encoded
/// `body` that starts and ends with a literal, and `trail` zeros. An output of zeros alone is all
/// trail. An entry of no symbols leaves the work to the transducer's own step.
///
/// The first word is the body. The second holds, from its low end, a byte each: the input's bits,
/// its symbols, the lead, the trail and the body's bits; its top 16 bits are the state.
#[derive(Clone, Copy)]
pub struct TableEntry(pub [u64; 2]);

impl TableEntry {
    /// The longest body. It leaves room for a short zero-run in one store.
    const MAX_BODY: u32 = 50;

    /// The entry for no input in `state`.
    pub const fn start(state: u32) -> Self {
        Self([0, (state as u64) << 48])
    }

    /// The entry after one more transition, unless the body grows too long.
    pub const fn then(self, state: u32, output: u64) -> Option<Self> {
        let (mut body, mut bits) = (self.body(), self.body_bits());
        let (mut lead, mut trail) = (self.lead(), self.trail());
        if output == 0 {
            trail += 1;
        } else {
            if bits == 0 {
                (lead, trail) = (trail, 0);
            }
            let (run_bits, literal_bits) = (gamma::token_bits(trail), gamma::token_bits(output));
            bits += run_bits + literal_bits;
            if bits > Self::MAX_BODY {
                return None;
            }
            body = (body << run_bits | trail) << literal_bits | gamma::token_code(true, output);
            trail = 0;
        }
        let sizes = (self.symbols() + 1) << 8 | lead << 16 | trail << 24 | (bits as u64) << 32;
        Some(Self([body, sizes | (state as u64) << 48]))
    }

    /// The same entry, for an input that is encoded in `bits` bits.
    pub const fn with_input_bits(self, bits: u32) -> Self {
        Self([self.0[0], self.0[1] | bits as u64])
    }

    #[cfg_attr(not(small), inline(always))]
    pub const fn body(self) -> u64 {
        self.0[0]
    }

    #[cfg_attr(not(small), inline(always))]
    pub const fn input_bits(self) -> u32 {
        self.0[1] as u8 as u32
    }

    #[cfg_attr(not(small), inline(always))]
    pub const fn symbols(self) -> u64 {
        self.0[1] >> 8 & 0xff
    }

    #[cfg_attr(not(small), inline(always))]
    pub const fn lead(self) -> u64 {
        self.0[1] >> 16 & 0xff
    }

    #[cfg_attr(not(small), inline(always))]
    pub const fn trail(self) -> u64 {
        self.0[1] >> 24 & 0xff
    }

    #[cfg_attr(not(small), inline(always))]
    pub const fn body_bits(self) -> u32 {
        (self.0[1] >> 32) as u8 as u32
    }

    #[cfg_attr(not(small), inline(always))]
    pub const fn state(self) -> u32 {
        (self.0[1] >> 48) as u32
    }
}
