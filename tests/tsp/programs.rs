//! Two releases of a made-up program, for each processor. The golden patches are for these bytes.

use tausync::tsp::Isa;

use super::fields::*;

/// A processor: its instruction set, or none with big-endian pointers; and its load address.
pub type Machine = (Option<Isa>, u32);

pub const MACHINES: [Machine; 5] = [
    (Some(Isa::Thumb2), 0x0802_0000),
    (Some(Isa::RiscV), 0x8000_0000),
    (Some(Isa::Aarch64), 0x4008_0000),
    (Some(Isa::X86_64), 0x0040_0000),
    (None, 0x0010_0000),
];

const FUNCTIONS: u32 = 120;

/// A number that `key` alone decides.
fn draw(key: [u32; 3]) -> u32 {
    let mix = |hash: u64, part: u32| {
        ((hash ^ hash >> 29) + u64::from(part)).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 1
    };
    (key.into_iter().chain([0, 0]).fold(1, mix) >> 24) as u32
}

/// Code at `here` that refer to `target`, in one of four ways.
fn refer(isa: Option<Isa>, way: u32, here: u32, target: u32) -> Vec<u8> {
    let from = |origin: u32| target.wrapping_sub(here + origin);
    let x86 = |opcode: &[u8]| [opcode, &from(opcode.len() as u32 + 4).to_le_bytes()].concat();
    let words = match (isa, way) {
        (None, _) => vec![target.swap_bytes()],
        (Some(Isa::Thumb2), 0 | 1) => {
            vec![set(0x9000_f000 | way << 30, THUMB_BRANCH, thumb_twist(from(4)))]
        }
        (Some(Isa::Thumb2), _) => vec![
            set(0xf240 | way << 24, THUMB_MOVE, target),
            set(0xf2c0 | way << 24, THUMB_MOVE, target >> 16),
        ],
        (Some(Isa::RiscV), 0) => vec![set(0xef, RISCV_JUMP, from(0))],
        (Some(Isa::RiscV), 1) => vec![
            set(0x97, RISCV_UPPER, from(0).wrapping_add(0x800)),
            set(0x80e7, RISCV_LOAD, from(0)),
        ],
        (Some(Isa::RiscV), 2) => {
            vec![set(0x537, RISCV_UPPER, target + 0x800), set(0x5_0513, RISCV_LOAD, target)]
        }
        (Some(Isa::RiscV), _) => {
            vec![set(0x5b7, RISCV_UPPER, target + 0x800), set(0xa5_a023, RISCV_STORE, target)]
        }
        (Some(Isa::Aarch64), 0 | 1) => vec![set(0x1400_0000 | way << 31, ARM_BRANCH, from(0))],
        (Some(Isa::Aarch64), _) => {
            let (user, scale) = if way == 2 { (0x9100_0021, 0) } else { (0xb940_0020, 2) };
            vec![
                set(0x9000_0001, ARM_PAGE, (target >> 12).wrapping_sub(here >> 12)),
                set(user, ARM_OFFSET, (target % 4096) >> scale),
            ]
        }
        _ => return x86([&[0xe8][..], &[0xe9], &[0x0f, 0x84], &[0x48, 0x8d, 0x35]][way as usize]),
    };
    words.into_iter().flat_map(u32::to_le_bytes).collect()
}

/// The image, and where each function starts, if those are at `starts`.
fn link((isa, load): Machine, seed: u32, is_new: bool, starts: &[u32]) -> (Vec<u8>, Vec<u32>) {
    let (mut image, mut found) = (Vec::new(), Vec::new());
    let address = |function: u32| load + starts.get((function % FUNCTIONS) as usize).unwrap_or(&0);
    for function in 0..FUNCTIONS {
        found.push(image.len() as u32);
        // Three functions grow in the new release.
        for item in 0..12 + if is_new && function % 40 == 7 { 3 } else { 0 } {
            let [a, b, c] = [0, 1, 2].map(|part| draw([seed, function, 3 * item + part]));
            image.extend((a & 0x3c3c_3c3c).to_le_bytes());
            if b % 2 == 0 {
                // A variable moves so far that the high parts of its address change.
                let (way, variable) = (b / 2 % 4, load + if is_new { 0x1_1008 } else { 0xfff8 });
                let target = if way > 1 && c % 8 == 0 { variable } else { address(c) };
                image.extend(refer(isa, way, load + image.len() as u32, target));
            }
        }
        image.resize(image.len().next_multiple_of(4), 0);
    }
    for function in 0..FUNCTIONS {
        let pointer = address(function * 7);
        image.extend(if isa.is_some() { pointer.to_le_bytes() } else { pointer.to_be_bytes() });
    }
    (image, found)
}

/// The old and the new image, which differ by three longer functions and all that has moved with them.
pub fn releases(machine: Machine, seed: u32) -> [Vec<u8>; 2] {
    [false, true].map(|is_new| link(machine, seed, is_new, &link(machine, seed, is_new, &[]).1).0)
}

/// [`releases`] with every other kind of change too.
pub fn rough_releases(machine: Machine, seed: u32) -> [Vec<u8>; 2] {
    let [mut old, mut new] = releases(machine, seed);
    let noise = |key: u32, len: u32| (0..len).map(move |at| draw([seed, !key, at]) as u8);
    let len = new.len();
    for at in (100..len).step_by(251) {
        new[at] = new[at].wrapping_add(at as u8 % 3 + 1);
    }
    // Some pointers stay as they were.
    new[len - 200..len - 180].copy_from_slice(&old[old.len() - 200..old.len() - 180]);
    let mut table: Vec<_> = noise(0, 800).collect();
    old.extend(table.iter().copied().chain(noise(1, 20_000)));
    table.iter_mut().step_by(8).for_each(|byte| *byte = byte.wrapping_add(5));
    new.extend(table.into_iter().chain(noise(1, 20_000)).chain(noise(2, 150)));
    new.extend_from_within(1000..1100);
    new.extend_from_slice(&old[old.len() - 100..]);
    new.extend(noise(3, 300).map(|byte| b'a' + byte % 4));
    new.extend_from_slice(&old[old.len() - 300..old.len() - 200]);
    new.extend([0xff; 3000]);
    [old, new]
}
