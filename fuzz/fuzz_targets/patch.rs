//! Applying BSDIFF40 and detools patches, sound and unsound, against a plain model of their steps.

#![no_main]

use std::io::Write;
use std::sync::LazyLock;

use arbitrary::Arbitrary;
use libfuzzer_sys::fuzz_target;
use tausync::patch::apply;
use xxhash_rust::xxh64::xxh64;

/// Mostly small, so that many steps are sound.
#[derive(Arbitrary, Clone, Copy, Debug)]
enum Number {
    Small(u8),
    Negative(u8),
    Any(i64),
}

impl Number {
    fn get(self) -> i64 {
        match self {
            Self::Small(number) => i64::from(number % 16),
            Self::Negative(number) => -i64::from(number % 16),
            Self::Any(number) => number.max(-i64::MAX),
        }
    }
}

#[derive(Arbitrary, Debug)]
enum Patch<'a> {
    /// Of the prepared streams. `damage` is a byte of the finished patch, and the bits to flip there.
    Bsdiff {
        steps: u8,
        lens: [u8; 2],
        damage: Option<(u8, u8)>,
    },
    Detools {
        steps: Vec<[Number; 3]>,
    },
    /// What follows the first bytes of a detools or an ESP patch.
    Bytes {
        is_esp: bool,
        rest: &'a [u8],
    },
}

#[derive(Arbitrary, Debug)]
struct Case<'a> {
    patch: Patch<'a>,
    /// What the header states beyond the steps' bytes.
    surplus: Option<Number>,
    old: &'a [u8],
}

/// The new file, if the steps give it and read nothing outside `old`.
fn model(
    old: &[u8],
    len: i64,
    steps: &[[i64; 3]],
    [mut added, mut inserted]: [&[u8]; 2],
) -> Option<Vec<u8>> {
    let (mut new, mut at) = (Vec::new(), 0i64);
    for &[add, insert, seek] in steps {
        if new.len() as i64 == len {
            break;
        }
        (add >= 0).then_some(())?;
        for _ in 0..add {
            new.push(old.get(usize::try_from(at).ok()?)?.wrapping_add(*added.split_off_first()?));
            at += 1;
        }
        new.extend(inserted.split_off(..usize::try_from(insert).ok()?)?);
        at = at.wrapping_add(seek);
    }
    (new.len() as i64 == len).then_some(new)
}

/// The differences and the inserted bytes of every patch are a start of these.
fn counting(len: usize) -> Vec<u8> {
    (0..len).map(|at| at as u8).collect()
}

fn stated_len(steps: &[[i64; 3]], surplus: i64) -> i64 {
    steps
        .iter()
        .flat_map(|step| &step[..2])
        .fold(surplus, |sum, &len| sum.saturating_add(len))
        .max(-i64::MAX)
}

fn applied(old: &[u8], patch: &[u8]) -> Option<Vec<u8>> {
    let mut new = Vec::new();
    assert_eq!(apply(old, patch, &mut new).ok()?, new.len() as u64);
    Some(new)
}

fn bsdiff_number(number: i64) -> [u8; 8] {
    (number.unsigned_abs() | u64::from(number < 0) << 63).to_le_bytes()
}

/// One of 64 lists of steps, which have all kinds of numbers.
fn prepared_steps(seed: u8) -> Vec<[i64; 3]> {
    let number = |step, column| match xxh64(&[seed, step, column], 0) {
        hash if hash % 32 == 0 => Number::Any(hash as i64),
        hash if hash % 32 < if column == 2 { 12 } else { 2 } => Number::Negative((hash >> 8) as u8),
        hash => Number::Small((hash >> 8) as u8),
    };
    (0..seed % 5).map(|step| [0, 1, 2].map(|column| number(step, column).get())).collect()
}

/// For each seed, its steps and so many counting bytes. bzip2's encoder is too slow to run for each input.
static STREAMS: LazyLock<Vec<[Vec<u8>; 2]>> = LazyLock::new(|| {
    let compress = |plain: Vec<u8>| {
        let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
        encoder.write_all(&plain).unwrap();
        encoder.finish().unwrap()
    };
    let steps = |seed| prepared_steps(seed).into_iter().flatten().flat_map(bsdiff_number).collect();
    (0..64).map(|seed| [steps(seed), counting(seed.into())].map(compress)).collect()
});

fn check_bsdiff(old: &[u8], seed: u8, lens: [usize; 2], surplus: i64, damage: Option<(u8, u8)>) {
    let steps = prepared_steps(seed);
    let len = stated_len(&steps, surplus);
    let streams = [&STREAMS[usize::from(seed)][0][..], &STREAMS[lens[0]][1], &STREAMS[lens[1]][1]];
    let sizes = [streams[0].len() as i64, streams[1].len() as i64, len].map(bsdiff_number);
    let mut patch = [b"BSDIFF40", sizes.as_flattened(), &streams.concat()].concat();
    // The header has no checksum, so damage there can give another file.
    let damage = damage.map(|(at, flipped)| (usize::from(at) % patch.len(), flipped));
    damage.iter().for_each(|&(at, flipped)| patch[at] ^= flipped);
    let (outcome, expected) =
        (applied(old, &patch), model(old, len, &steps, [&counting(lens[0]), &counting(lens[1])]));
    assert!(
        outcome == expected
            || damage.is_some_and(|(at, _)| at < 32 || outcome.is_none() || expected.is_none())
    );
}

/// A sign and six bits, and then seven bits a byte.
fn detools_number(number: i64) -> Vec<u8> {
    let (mut bytes, mut rest) = (
        vec![u8::from(number < 0) << 6 | number.unsigned_abs() as u8 & 63],
        number.unsigned_abs() >> 6,
    );
    while rest > 0 {
        *bytes.last_mut().unwrap() |= 128;
        bytes.push(rest as u8 & 127);
        rest >>= 7;
    }
    bytes
}

fn check_detools(old: &[u8], steps: &[[i64; 3]], surplus: i64) {
    let (len, bytes) = (stated_len(steps, surplus), counting(999));
    let (mut plain, mut unused, mut left) = (vec![0], [&bytes[..]; 2], len);
    // Unlike BSDIFF40, this format may have no step after the last byte.
    for step in steps {
        if left == 0 {
            break;
        }
        for (&number, unused) in step.iter().zip(&mut unused) {
            plain.extend(detools_number(number));
            plain
                .extend(unused.split_off(..number.clamp(0, unused.len() as i64) as usize).unwrap());
            left = left.wrapping_sub(number);
        }
        plain.extend(detools_number(step[2]));
    }
    // In heatshrink, a set bit and then eight stand for one byte.
    let bits: Vec<_> = plain
        .iter()
        .flat_map(|byte| (0..9).rev().map(move |bit| (256 | u16::from(*byte)) >> bit & 1))
        .collect();
    let body = bits
        .chunks(8)
        .map(|bits| bits.iter().zip((0..8).rev()).map(|(&bit, at)| (bit as u8) << at).sum());
    let mut patch = [&[4], &detools_number(len)[..]].concat();
    patch.extend([0x44].into_iter().chain(body).filter(|_| len != 0));
    assert_eq!(applied(old, &patch), model(old, len, steps, [&bytes; 2]));
}

fuzz_target!(|case: Case| {
    let (old, surplus) = (case.old, case.surplus.map_or(0, Number::get));
    match case.patch {
        Patch::Bsdiff { steps, lens, damage } => {
            check_bsdiff(old, steps % 64, lens.map(|len| usize::from(len % 64)), surplus, damage)
        }
        Patch::Detools { steps } => {
            // The format's numbers have 62 bits, and the model's streams 999 bytes.
            let number = |number: Number| number.get() % (1 << 62);
            let steps: Vec<_> = steps.iter().take(32).map(|step| step.map(number)).collect();
            if steps.iter().flat_map(|step| &step[..2]).all(|&len| len < 30) {
                check_detools(old, &steps, surplus % (1 << 61));
            }
        }
        Patch::Bytes { is_esp, rest } => {
            let magic: &[u8] = if is_esp { b"\x10\xde\xcd\xfc" } else { b"\x04" };
            applied(old, &[magic, rest].concat());
        }
    }
});
