//! The section "References" of `docs/tsp.md`, for the plain decoder.

use std::ops::Range;

use crate::fields::*;

pub struct Reference {
    pub at: usize,
    pub form: u32,
    pub target: u32,
    pub guess: u32,
}

/// The form, the target, the origin, and the word for another target and origin.
type Found = (u32, u32, Option<u32>, Box<dyn Fn(u32, u32) -> u32>);

pub struct Finder<'a> {
    pub old: &'a [u8],
    flags: u8,
    load_address: u32,
    pub map: Vec<(u32, u32)>,
    /// The register, the word and the address of each kept instruction.
    slots: [Option<(u32, u32, u32)>; 8],
    second_half: u32,
}

fn get(word: u32, field: Field) -> u32 {
    places(field).map(|(from, to)| (word >> from & 1) << to).sum()
}

fn get_signed(word: u32, field: Field) -> u32 {
    let (value, top) = (get(word, field), places(field).map(|(_, to)| to).max().unwrap());
    if value >> top == 1 { value | u32::MAX << top } else { value }
}

fn riscv_user(w: u32) -> Option<Field> {
    match w & 127 {
        0x23 | 0x27 => Some(RISCV_STORE),
        3 | 7 | 0x67 => Some(RISCV_LOAD),
        opcode => (opcode == 0x13 && w >> 12 & 7 == 0).then_some(RISCV_LOAD),
    }
}

/// The scale and the offset.
fn arm_user(w: u32) -> Option<(u32, u32)> {
    let scale = match (w & 0xffc0_0000, w & 0x3b00_0000, w & 0x0480_0000) {
        (0x9100_0000, ..) => 0,
        (_, 0x3900_0000, 0x0480_0000) => 4,
        (_, 0x3900_0000, _) => w >> 30,
        _ => return None,
    };
    Some((scale, get(w, ARM_OFFSET) << scale)).filter(|&(_, offset)| offset < 4096)
}

impl<'a> Finder<'a> {
    pub fn new(old: &'a [u8], flags: u8, load_address: u32) -> Self {
        Self { old, flags, load_address, map: Vec::new(), slots: [None; 8], second_half: 0 }
    }

    pub fn byte(&self, at: usize, offset: isize) -> u32 {
        self.old.get(at.wrapping_add_signed(offset)).map_or(0, |&byte| byte.into())
    }

    pub fn word(&self, at: usize, offset: isize) -> u32 {
        (0..4).map(|k| self.byte(at, offset + k) << (8 * k)).sum()
    }

    /// The references of the strip at `from`.
    pub fn strip(&mut self, from: usize, block: Range<usize>, shift: u32) -> Vec<Reference> {
        let mut references = Vec::<Reference>::new();
        for at in (from..from / 32 * 32 + 32).filter(|at| at + 4 <= block.end) {
            if references.last().is_some_and(|last| at < last.at + 4) {
                continue;
            }
            let (a, w) = (self.load_address.wrapping_add(at as u32), self.word(at, 0));
            let code = match self.flags & 7 {
                1 if a % 2 == 0 => self.thumb(at, a, w),
                2 if a % 2 == 0 => self.riscv(at, a, w),
                3 if a % 4 == 0 => self.aarch64(at, a, w),
                4 => self.x86(at, a, w),
                _ => None,
            };
            let order = if self.flags & 8 == 0 { |word| word } else { u32::swap_bytes };
            let pointer: Found = (0, order(w), None, Box::new(move |target, _| order(target)));
            let guess = |(form, target, origin, write): Found| {
                let offset = target.wrapping_sub(self.load_address) as usize;
                let mapped =
                    self.map.iter().rfind(|entry| entry.0 <= target).map_or(0, |entry| entry.1);
                let moved = match origin {
                    None if mapped == 0 => return None,
                    Some(_) if offset >= 2 * self.old.len() + (1 << 20) => return None,
                    Some(_) if block.contains(&offset) => shift,
                    _ => mapped,
                };
                let origin = origin.map_or(0, |origin| origin.wrapping_add(shift));
                Some(Reference {
                    at,
                    form,
                    target,
                    guess: write(target.wrapping_add(moved), origin),
                })
            };
            references
                .extend(code.into_iter().chain((a % 4 == 0).then_some(pointer)).find_map(guess));
        }
        references
    }

    fn keep(&mut self, register: u32, w: u32, a: u32) {
        self.slots[register as usize % 8] = Some((register, w, a));
    }

    /// The kept word and address that serve `register` at `a`.
    fn kept(&mut self, register: u32, a: u32, empties: bool) -> Option<(u32, u32)> {
        let slot = &mut self.slots[register as usize % 8];
        let (_, word, address) =
            slot.filter(|kept| kept.0 == register && a.wrapping_sub(kept.2) < 256)?;
        slot.take_if(|_| empties);
        Some((word, address))
    }

    fn thumb(&mut self, at: usize, a: u32, w: u32) -> Option<Found> {
        let register = w >> 24 & 15;
        if w & 0x9000_f800 == 0x9000_f000 {
            let (z, distance) = (a.wrapping_add(4), thumb_twist(get_signed(w, THUMB_BRANCH)));
            let write = move |t: u32, z| set(w, THUMB_BRANCH, thumb_twist(t.wrapping_sub(z)));
            Some((1, z.wrapping_add(distance), Some(z), Box::new(write)))
        } else if w & 0x8000_fbf0 == 0xf240 {
            self.keep(register, w, a);
            let mut later = (4..=28).step_by(2).map(|offset| self.word(at, offset));
            let high = later.find(|w| w & 0x8000_fbf0 == 0xf2c0 && w >> 24 & 15 == register)?;
            let target = get(high, THUMB_MOVE) << 16 | get(w, THUMB_MOVE);
            Some((2, target, None, Box::new(move |t, _| set(w, THUMB_MOVE, t))))
        } else if w & 0x8000_fbf0 == 0xf2c0 {
            let target =
                get(w, THUMB_MOVE) << 16 | get(self.kept(register, a, false)?.0, THUMB_MOVE);
            Some((3, target, None, Box::new(move |t, _| set(w, THUMB_MOVE, t >> 16))))
        } else {
            None
        }
    }

    fn riscv(&mut self, at: usize, a: u32, w: u32) -> Option<Found> {
        if w & 3 != 3 || a == self.second_half {
            return None;
        }
        self.second_half = a.wrapping_add(2);
        let (destination, source) = (w >> 7 & 31, |w: u32| w >> 15 & 31);
        let (form, (upper, address), low, field, round) = match w & 127 {
            0x6f => {
                let write = move |t: u32, z| set(w, RISCV_JUMP, t.wrapping_sub(z));
                return Some((
                    1,
                    a.wrapping_add(get_signed(w, RISCV_JUMP)),
                    Some(a),
                    Box::new(write),
                ));
            }
            0x17 | 0x37 => {
                self.keep(destination, w, a);
                let next = |&offset: &isize| {
                    Some(offset + if self.word(at, offset) & 3 == 3 { 4 } else { 2 })
                };
                let offsets =
                    std::iter::successors(Some(4), next).take_while(|&offset| offset <= 28);
                let mut later = offsets
                    .map(|offset| self.word(at, offset))
                    .filter(|&w| source(w) == destination);
                (
                    2,
                    (w, a),
                    later.find_map(|w| Some(get_signed(w, riscv_user(w)?))).unwrap_or(0),
                    RISCV_UPPER,
                    0x800,
                )
            }
            _ => {
                let field = riscv_user(w)?;
                let kept =
                    self.kept(source(w), a, field == RISCV_LOAD && destination == source(w))?;
                (3, kept, get_signed(w, field), field, 0)
            }
        };
        let origin = (upper & 127 == 0x17).then_some(address);
        let target = origin.unwrap_or(0).wrapping_add(get(upper, RISCV_UPPER)).wrapping_add(low);
        Some((
            form,
            target,
            origin,
            Box::new(move |t, z| set(w, field, t.wrapping_sub(z).wrapping_add(round))),
        ))
    }

    fn aarch64(&mut self, at: usize, a: u32, w: u32) -> Option<Found> {
        let page =
            |w, a: u32| (a / 4096 * 4096).wrapping_add(get_signed(w, ARM_PAGE).wrapping_mul(4096));
        let (destination, source) = (w & 31, |w: u32| w >> 5 & 31);
        if w >> 26 & 31 == 5 {
            let write = move |t: u32, z| set(w, ARM_BRANCH, t.wrapping_sub(z));
            Some((
                2 - (w >> 31),
                a.wrapping_add(get_signed(w, ARM_BRANCH)),
                Some(a),
                Box::new(write),
            ))
        } else if w & 0x9f00_0000 == 0x9000_0000 {
            self.keep(destination, w, a);
            let later =
                (1..=7).map(|words| self.word(at, 4 * words)).filter(|&w| source(w) == destination);
            let offset = later.filter_map(arm_user).next().map_or(0x800, |(_, offset)| offset);
            let write = move |t: u32, z: u32| {
                set(w, ARM_PAGE, (((t >> 12).wrapping_sub(z >> 12) << 12) as i32 >> 12) as u32)
            };
            Some((3, page(w, a) + offset, Some(a), Box::new(write)))
        } else {
            let (scale, offset) = arm_user(w)?;
            let (upper, address) = self.kept(source(w), a, destination == source(w))?;
            let write = move |t: u32, _| set(w, ARM_OFFSET, (t % 4096) >> scale);
            Some((4, page(upper, address) + offset, Some(address), Box::new(write)))
        }
    }

    fn x86(&self, at: usize, a: u32, w: u32) -> Option<Found> {
        let (prefix, opcode, z) = (self.byte(at, -2), self.byte(at, -1), a.wrapping_add(4));
        let forms =
            [opcode == 0xe8, opcode == 0xe9, prefix == 15 && opcode >> 4 == 8, opcode & 0xc7 == 5];
        let form = forms.iter().position(|&is| is)? as u32 + 1;
        Some((form, z.wrapping_add(w), Some(z), Box::new(u32::wrapping_sub)))
    }
}
