//! The canonical rule and its keys, written as plainly as they can be.

use crate::model::is_periodic;

const LETTERS: &[u8] = b"ACGTRYKMBVDH";
const PARTNERS: &[u8] = b"TGCAYRMKVBHD";

/// Upper-case letters, with T for U and for the code 3.
pub fn spelled(symbols: &[u16]) -> Vec<u8> {
    let letter = |&symbol: &u16| match (symbol as u8).to_ascii_uppercase() {
        code @ 0..4 => LETTERS[usize::from(code)],
        b'U' => b'T',
        letter => letter,
    };
    symbols.iter().map(letter).collect()
}

pub fn reverse_complement(letters: &[u8]) -> Vec<u8> {
    let partner = |letter: &u8| {
        LETTERS.iter().position(|other| other == letter).map_or(*letter, |at| PARTNERS[at])
    };
    letters.iter().rev().map(partner).collect()
}

/// The letters as digits in base 4, lowest first. Each counts as the first base it stands for.
pub fn number(letters: &[u8]) -> u64 {
    let digit = |letter| match letter {
        b'C' | b'B' | b'S' | b'Y' => 1,
        b'G' | b'K' => 2,
        b'T' => 3,
        _ => 0,
    };
    letters.iter().rev().fold(0, |number, &letter| 4 * number + digit(letter))
}

/// The rank, and a hash of the whole context.
pub fn hashes(context: &[u8]) -> (u16, u32) {
    let lesser = |letters: &[u8]| number(letters).min(number(&reverse_complement(letters)));
    let (radius, reach) = (context.len() / 2, (context.len() / 2).min(4));
    let (near, half) = (lesser(&context[radius - reach..radius + reach]), 4u64.pow(reach as u32));
    let rank = match near / half == near % half {
        true => u16::MAX,
        false => (near * [1, 0x5c3f, 0xbf65, 0x71c1, 0x49b7][reach]) as u16,
    };
    let tie = (!lesser(context)).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32;
    (rank, tie as u32)
}

pub fn canonical(text: &[u16], tau: usize) -> Vec<usize> {
    let steps = [(256, 16), (64, 4), (16, 3), (6, 2), (3, 1), (0, 0)];
    let (_, radius) = steps.into_iter().find(|&(least, _)| tau >= least).unwrap();
    by_all_minima(text, tau, radius, |context| {
        let (rank, hash) = hashes(context);
        (rank, if radius > 4 { hash } else { 0 })
    })
}

/// A rule for which every position is an anchor, and every least one counts.
pub fn by_all_minima<P: Ord + Copy>(
    text: &[u16],
    tau: usize,
    radius: usize,
    priority: impl Fn(&[u8]) -> P,
) -> Vec<usize> {
    let letters = spelled(text);
    let contexts = (0..(text.len() + 1).saturating_sub(2 * radius)).map(|at| &letters[at..]);
    let priorities: Vec<_> = contexts.map(|rest| priority(&rest[..2 * radius])).collect();
    let periodic = |start: usize, len: usize| is_periodic(&text[start..start + len], tau / 3);
    let chosen = |&i: &usize| {
        let window = &priorities[i..=i + 2 * (tau - radius)];
        let places = [0, window.len() / 2, window.len() - 1].map(|place| window[place]);
        places.contains(window.iter().min().unwrap())
            || periodic(i + 1, 2 * tau - 1)
            || periodic(i, 2 * tau - 1)
    };
    let all = 0..(text.len() + 1).saturating_sub(2 * tau);
    all.filter(chosen).filter(|&i| !periodic(i, 2 * tau)).collect()
}
