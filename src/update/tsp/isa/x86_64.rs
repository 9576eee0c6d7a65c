//! x86-64: the 32-bit distances of calls, of jumps and of operands relative to RIP.

use super::site::{BEHIND, Reference, Site};
use crate::base::bits::OrBug;

const CALL: u8 = 1;
const JUMP: u8 = 2;
const BRANCH: u8 = 3;
const OPERAND: u8 = 4;

/// A bit for each of the 32 places from [`BEHIND`] in `window` that follow a byte which may be such an
/// opcode. The compiler makes vector code of the tests.
#[inline(always)]
pub(super) fn candidates(window: &[u8]) -> u32 {
    let mut flags = [0u8; 32];
    let bytes = |from: usize| window.get(from..from + 32).or_bug();
    for (flag, (&prefix, &opcode)) in
        flags.iter_mut().zip(bytes(BEHIND - 2).iter().zip(bytes(BEHIND - 1)))
    {
        *flag = u8::from(
            (opcode & 0xfe == 0xe8)
                | (prefix == 0x0f) & (opcode & 0xf0 == 0x80)
                | (opcode & 0xc7 == 0x05),
        );
    }
    let gather = |flags: &[u8; 8]| {
        (u64::from_le_bytes(*flags).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u32
    };
    flags.as_chunks().0.iter().rfold(0, |mask, flags| mask << 8 | gather(flags))
}

/// Here `site` is the distance itself, after its opcode.
#[inline(always)]
pub(super) fn find(site: Site<'_>) -> Option<Reference> {
    let [_, _, prefix, opcode, ..] = *site.around;
    let form = match opcode {
        0xe8 => CALL,
        0xe9 => JUMP,
        0x80..=0x8f if prefix == 0x0f => BRANCH,
        _ if opcode & 0xc7 == 0x05 => OPERAND,
        _ => return None,
    };
    let origin = site.address.wrapping_add(4);
    let write = |_, target: u32, origin| target.wrapping_sub(origin);
    Some(Reference { form, target: origin.wrapping_add(site.word()), origin: Some(origin), write })
}
