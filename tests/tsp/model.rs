//! A decoder that follows `docs/tsp.md` sentence by sentence. It panics on a patch that is not sound.

use std::collections::BTreeSet;

use crate::references::{Finder, Reference};

struct Decoder<'a> {
    input: std::slice::Iter<'a, u8>,
    range: u32,
    code: u32,
    weights: Vec<i16>,
    heat: [u32; 9],
    less_likely: Vec<u32>,
}

impl Decoder<'_> {
    fn next_byte(&mut self) -> u32 {
        (*self.input.next().unwrap()).into()
    }

    fn shift(&mut self) {
        assert!(self.code < self.range);
        while self.range < 1 << 24 {
            (self.range, self.code) = (self.range << 8, self.code << 8 | self.next_byte());
        }
    }

    fn bit(&mut self, chance: u32) -> u32 {
        let part = (self.range >> 16) * chance;
        let bit = self.code < part;
        if bit {
            self.range = part;
        } else {
            (self.range, self.code) = (self.range - part, self.code - part);
        }
        self.shift();
        bit.into()
    }

    fn stored(&mut self) -> u8 {
        self.range = 1 << (self.range.ilog2() - 8);
        let byte = self.code / self.range;
        self.code %= self.range;
        self.shift();
        byte.try_into().unwrap()
    }

    /// With no `bits`, a flag.
    fn symbol(&mut self, topic: usize, contexts: &[u32], bits: u32) -> u32 {
        self.heat[topic] -= self.heat[topic] >> 8;
        let base = [120, 120, 120, 72, 200, 100, 200, 100, 160][topic];
        let rate = (base + base * self.heat[topic] / 32_768) as i32;
        let (mut known, mut groups, mut index) = (1, Vec::new(), 0);
        for count in 0..bits.max(1) {
            if count % 4 == 0 {
                let group = |(i, context): (u32, &u32)| {
                    let name: u32 = known << 7 | (topic as u32) << 3 | i;
                    let hash = context.wrapping_mul(0x9e37_79b1) ^ name.wrapping_mul(0x85eb_ca77);
                    let hash = u64::from(hash.rotate_left(15).wrapping_mul(0xc2b2_ae3d));
                    ((hash * (self.weights.len() as u64 - 16)) >> 32) as usize
                };
                (groups, index) = ((0..).zip(contexts).map(group).collect(), bits.min(1) as usize);
            }
            let sum: i32 = groups.iter().map(|group| i32::from(self.weights[group + index])).sum();
            let less = self.less_likely[(sum.unsigned_abs() as usize / 512).min(87)];
            let chance = if sum < 0 { less } else { 65_536 - less };
            let bit = self.bit(chance);
            let step = ((bit as i32 * 65_536 - chance as i32) * rate + 4096).div_euclid(8192);
            for group in &groups {
                let weight = &mut self.weights[group + index];
                *weight = i16::try_from(i32::from(*weight) + step).unwrap_or(*weight);
            }
            (known, index) = (2 * known + bit, 2 * index + bit as usize);
        }
        known - (1 << bits.max(1))
    }

    fn number(&mut self, meaning: u32) -> i64 {
        let len = self.symbol(1, &[meaning], 6);
        let mut number = len.min(1).into();
        for place in (0..len.max(1) - 1).rev() {
            let bit = if place < 3 {
                self.symbol(2, &[place << 3 | meaning], 1)
            } else {
                self.bit(32_768)
            };
            number = 2 * number + i64::from(bit);
        }
        number
    }

    fn signed(&mut self, meaning: u32) -> i64 {
        let magnitude = self.number(meaning);
        if magnitude != 0 && self.symbol(0, &[meaning], 1) == 1 { -magnitude } else { magnitude }
    }
}

struct Patcher<'a> {
    coder: Decoder<'a>,
    finder: Finder<'a>,
    is_large: bool,
    new: Vec<u8>,
    strips: u32,
    /// The differences of the bytes since `M` was last set to 0, latest last.
    differences: Vec<u8>,
    outcomes: u32,
    correction: u32,
    seen: BTreeSet<String>,
}

fn class(value: u32) -> u32 {
    if value < 4 { value } else { 2 + value.ilog2() }
}

impl Patcher<'_> {
    fn literal(&mut self) {
        let position = self.new.len() as u32;
        let x = self.new.iter().rev().take(4).rev().fold(0, |x, &byte| x << 8 | u32::from(byte));
        let odd = position & 1;
        let contexts = match self.is_large {
            false => vec![odd, x & 0xf0 | odd],
            true => {
                vec![odd, x & 0xff, x & 0xffff, x & 0xff00 | odd, x & 0xff00_0000 | position & 3]
            }
        };
        self.new.push(self.coder.symbol(3, &contexts, 8) as u8);
    }

    fn block(&mut self, start: usize, end: usize, shift: i64) {
        let mut at = start;
        self.differences.clear();
        while at < end {
            let references = self.finder.strip(at, start..end, shift as u32);
            let strip_end =
                references.last().map_or(0, |last| last.at + 4).max(end.min(at / 32 * 32 + 32));
            let (s, is_short) = (self.strips, u32::from(strip_end - at < 16));
            let was_wrong = u32::from(self.outcomes & 3 != 0);
            let contexts = [
                s & 7 | u32::from(s >> 3 & 255 != 0) << 3 | u32::from(s >> 11 != 0) << 4,
                references.len().min(3) as u32 | (s & 1) << 2 | is_short << 3 | was_wrong << 4,
            ];
            let flag = self.coder.symbol(4, &contexts, 0);
            let is_skip = flag == 1 && self.coder.symbol(0, &[8 + u32::from(s == 0)], 1) == 1;
            let is_changed = flag == 1 && !is_skip;
            self.strips = s << 1 | u32::from(is_changed);
            if is_skip {
                let len = 32 * (self.coder.number(7) as usize + 1);
                self.new.extend(&self.finder.old[..end][at..at + len]);
                self.differences.clear();
                self.seen.insert("skip".into());
                at += len;
                continue;
            }
            let mut is_first = true;
            while at < strip_end {
                if let Some(reference) = references.iter().find(|reference| reference.at == at) {
                    let word = self.reference(reference);
                    self.new.extend(word.to_le_bytes());
                    self.differences.extend([0; 4]);
                    at += 4;
                } else {
                    let difference =
                        if is_changed { self.plain(at, is_first, strip_end - at) } else { 0 };
                    self.new.push(self.finder.old[at].wrapping_add(difference));
                    self.differences.push(difference);
                    is_first &= difference == 0;
                    at += 1;
                }
            }
        }
    }

    fn plain(&mut self, at: usize, is_first: bool, left: usize) -> u8 {
        let [before, old, after] = [-1, 0, 1].map(|k| self.finder.byte(at, k));
        let back =
            |k: usize| self.differences.iter().rev().nth(k - 1).map_or(0, |&byte| u32::from(byte));
        let m: u32 = (0..32).map(|k| back(k + 1).min(1) << k).sum();
        let above = [4, 8, 24, 12, 16].into_iter().map(back).find(|&above| above != 0).unwrap_or(0);
        let (first, last) = (u32::from(is_first), m & 1);
        let contexts = [
            class(m.trailing_zeros()) | (at as u32 & 3) << 3 | first << 5,
            m & 0x80_888f,
            before,
            old | last << 8,
            after,
            (first * class(left as u32)) | last << 3,
        ];
        if self.coder.symbol(5, &contexts, 0) == 0 {
            return 0;
        }
        self.seen.insert(if above == 0 { "miss" } else { "miss in a row" }.into());
        self.coder.symbol(6, &[last, above | last << 8, old][..2 + usize::from(self.is_large)], 8)
            as u8
    }

    fn reference(&mut self, &Reference { at, form, target, guess }: &Reference) -> u32 {
        let (old, r) = (self.finder.word(at, 0), self.outcomes);
        let kind = form | u32::from(guess == old) << 3;
        let contexts = [
            kind | (self.strips & 3) << 4,
            r & 63 | u32::from(r >> 6 != 0) << 6 | u32::from(form == 0) << 7,
            target >> 8 & 0xffff | kind << 16,
            self.finder.byte(at, -2) | self.finder.byte(at, -1) << 8 | kind << 16,
            guess.wrapping_sub(old),
        ];
        let (outcome, word) = if self.coder.symbol(7, &contexts, 0) == 0 {
            (0, guess)
        } else if guess != old && self.coder.symbol(7, &contexts, 1) == 1 {
            (1, old)
        } else {
            (2, self.correct(form, old, guess))
        };
        self.seen.insert(if outcome == 0 && guess != old {
            format!("form {form}")
        } else {
            format!("outcome {outcome}")
        });
        self.outcomes = r << 2 | outcome;
        word
    }

    fn correct(&mut self, form: u32, old: u32, mut word: u32) -> u32 {
        let (c, mut digits) = (self.correction, 0);
        for place in 0..4 {
            let (b, k) = (8 * place, form << 2 | place);
            let contexts = [
                k | u32::from(digits != 0) << 5,
                c >> b & 255 | place << 8 | u32::from(digits == c % (1 << b)) << 10,
                digits | place << 24,
                old.wrapping_sub(word) >> b & 255 | k << 8,
            ];
            if self.coder.symbol(8, &contexts, 0) == 1 {
                let digit = self.coder.symbol(8, &contexts, 8);
                digits |= digit << b;
                word = word.wrapping_add_signed(i32::from(digit as u8 as i8) << b);
            }
        }
        self.correction = digits;
        word
    }
}

/// The remainder of a long division.
fn crc(bytes: &[u8]) -> u16 {
    let bits =
        bytes.iter().chain(&[0, 0]).flat_map(|byte| (0..8).rev().map(move |at| byte >> at & 1));
    bits.fold(0, |rest, bit| {
        (rest << 1 | u16::from(bit)) ^ if rest >> 15 == 1 { 0x1021 } else { 0 }
    })
}

/// The new image, and the names of the parts of the format that the patch has used.
pub fn apply(old: &[u8], patch: &[u8]) -> (Vec<u8>, BTreeSet<String>) {
    let &[0x89, b'T', b'S', b'P', 1, flags, r, ref rest @ ..] = patch else { panic!("no patch") };
    let mut input = rest.iter();
    let [old_len, new_len, address] = [(); 3].map(|()| {
        let len = input.as_slice().iter().position(|&byte| byte < 128).unwrap() + 1;
        input.by_ref().take(len).fold(0, |number, &byte| number * 128 + usize::from(byte % 128))
    });
    let digests =
        [(); 2].map(|()| (0..8).map(|at| u64::from(*input.next().unwrap()) << (8 * at)).sum());
    let check = crc(&patch[..patch.len() - input.len()]) as u8;
    assert_eq!((input.next(), old_len), (Some(&check), old.len()));
    assert_eq!(patch[patch.len() - 2..], crc(&patch[..patch.len() - 2]).to_be_bytes());

    let odds = std::iter::successors(Some(1u64 << 32), |odds| Some(odds * 57_835 / 65_536));
    let less_likely =
        odds.take(88).map(|odds| (65_536 * odds / ((1 << 32) + odds)) as u32).collect();
    let mut coder = Decoder {
        input,
        range: u32::MAX,
        code: 0,
        weights: vec![],
        heat: [65_535; 9],
        less_likely,
    };
    coder.code = (0..4).fold(0, |code, _| code << 8 | coder.next_byte());
    let (ram, entries) = (
        (8 + usize::from(r) % 8) << (8 + r / 8),
        usize::from(coder.stored()) + 256 * usize::from(coder.stored()),
    );
    let tables = ram - 768 - (32 + ram / 64);
    assert!(8 * entries <= tables / 2);
    coder.weights = vec![0; (tables - 8 * entries) / 2];
    let mut finder = Finder::new(old, flags, (address as u32).swap_bytes());
    for _ in 0..entries {
        let (address, shift) = finder.map.last().copied().unwrap_or((0, 0));
        finder
            .map
            .push((address + coder.number(4) as u32, shift.wrapping_add(coder.signed(5) as u32)));
    }

    let is_large = ram >= 65_536;
    let (new, differences, seen) = Default::default();
    let mut patcher = Patcher {
        coder,
        finder,
        is_large,
        new,
        strips: 0,
        differences,
        outcomes: 0,
        correction: 0,
        seen,
    };
    let (mut kind, mut shifts) = (0, vec![0; 8]);
    while patcher.new.len() < new_len {
        kind = patcher.coder.symbol(0, &[kind], 2);
        patcher.seen.insert(format!("kind {kind}"));
        let len = patcher.coder.number(kind) as usize + 1;
        match kind {
            0 => {
                let named = patcher.coder.symbol(0, &[4], 3) as usize;
                let shift = shifts[named] + patcher.coder.signed(6);
                shifts.remove(if shift == shifts[named] { named } else { 7 });
                shifts.insert(0, shift);
                let start = usize::try_from(patcher.new.len() as i64 - shift).unwrap();
                patcher.block(start, start + len, shift);
            }
            1 => (0..len).for_each(|_| patcher.literal()),
            2 => (0..len).for_each(|_| patcher.new.push(patcher.coder.stored())),
            _ => patcher.new.extend(vec![patcher.coder.stored(); len]),
        }
    }
    assert!(patcher.coder.input.len() == 0 && patcher.new.len() == new_len);
    assert_eq!([old, &patcher.new].map(|image| xxhash_rust::xxh64::xxh64(image, 0)), digests);
    (patcher.new, patcher.seen)
}
