//! A deterministic dictionary for keys of up to 32 bits.
//!
//! A fixed multiplier spreads the keys over a table that is at most half full. Keys that share a
//! slot are told apart by branches, each of which looks at one hexadecimal digit in which two of
//! them differ. No path looks at a digit twice, so whatever the keys are, an operation on `b`-bit
//! keys passes at most `b / 4` branches, and each insertion adds at most one.
//!
//! A slot is 0 if empty, `2 * value` for a key, or `64 * cell + 2 * shift + 1` for a branch.
//! Keys are not stored: the caller can tell a value's key.

use super::cells::{Arena, Cells, Full};

const MULTIPLIER: u64 = 0x9E37_79B9_7F4A_7C15;
const DIGIT_BITS: u32 = 4;
const BRANCH_CELLS: u64 = 1 << DIGIT_BITS;
const MAX_BRANCHES: u32 = 32 / DIGIT_BITS;

/// The most cells that a key costs: four in the table, and a branch.
pub(super) const CELLS_PER_KEY: u64 = 4 + BRANCH_CELLS;

/// A table of `2^order` slots from the cell `first` on.
#[derive(Clone, Copy)]
pub(super) struct Dictionary {
    pub(super) first: u64,
    pub(super) order: u32,
}

impl Dictionary {
    /// An empty dictionary for `keys` keys, at least one.
    pub(super) fn new(arena: &mut Arena<'_>, keys: u64) -> Result<Self, Full> {
        let order = 1 + u64::BITS - keys.saturating_sub(1).leading_zeros();
        Ok(Self { first: arena.take(1u64.checked_shl(order).ok_or(Full)?)?, order })
    }

    /// The cell after the table.
    #[inline]
    pub(super) fn end(self) -> u64 {
        self.first.wrapping_add(1u64.wrapping_shl(self.order))
    }

    #[inline]
    fn home(self, key: u64) -> u64 {
        let hash = key.wrapping_mul(MULTIPLIER).wrapping_shr(self.order.wrapping_neg());
        self.first.wrapping_add(hash)
    }

    /// The cell where the search for `key` ends.
    #[inline]
    fn locate(self, key: u64, get: impl Fn(u64) -> u64) -> u64 {
        let mut cell = self.home(key);
        for _ in 0..MAX_BRANCHES {
            let slot = get(cell);
            if slot & 1 == 0 {
                break;
            }
            cell = below(slot, key);
        }
        cell
    }

    /// The only value that can belong to `key`.
    #[inline]
    pub(super) fn candidate(self, cells: Cells<'_>, key: u64) -> Option<u64> {
        let slot = cells.get(self.locate(key, |cell| cells.get(cell, 0)), 0);
        (slot != 0).then_some(slot / 2)
    }

    /// Adds a positive `value`, whose key `key_of` tells, and which no other value has.
    pub(super) fn insert(
        self,
        arena: &mut Arena<'_>,
        value: u64,
        key_of: impl Fn(&Arena<'_>, u64) -> u64,
    ) -> Result<(), Full> {
        let key = key_of(arena, value);
        let mut cell = self.locate(key, |cell| arena.get(cell));
        let tenant = arena.get(cell);
        if tenant != 0 {
            let other = key_of(arena, tenant / 2);
            let shift = (key ^ other).trailing_zeros() / DIGIT_BITS * DIGIT_BITS;
            let branch = arena.take(BRANCH_CELLS)? << 6 | u64::from(shift) << 1 | 1;
            arena.set(cell, branch);
            arena.set(below(branch, other), tenant);
            cell = below(branch, key);
        }
        arena.set(cell, value << 1);
        Ok(())
    }
}

/// The cell to which a branch sends `key`.
#[inline]
fn below(branch: u64, key: u64) -> u64 {
    (branch >> 6) + (key >> (branch >> 1 & 31)) % BRANCH_CELLS
}
