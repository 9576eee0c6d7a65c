use proptest::prelude::*;
use tausync::{Dna, Error, Text};

use crate::texts::{Packed, config, repetitive};

fn check<const BITS: u32, const WORD: u32>(seed: u64, [i, j, max]: [usize; 3]) {
    let symbols = repetitive(seed as usize % 300, 1 << BITS, 40, seed);
    let (packed, mut buffer) = (Packed::<BITS, WORD>::new(&symbols), [0xa5; 600]);
    let (i, j) = (i % (symbols.len() + 1), j % (symbols.len() + 1));
    let same = |pair: &(&u16, &u16)| pair.0 == pair.1;
    for text in [packed.text(), Text::pack(symbols.iter().copied(), &mut buffer).unwrap()] {
        assert!((0..=symbols.len()).all(|at| text.get(at) == symbols.get(at).copied()));
        for j in [j, i.saturating_sub(1), i.saturating_sub(2), i.saturating_sub(13)] {
            let after = symbols[i..].iter().zip(&symbols[j..]).take_while(same).count();
            assert_eq!(text.common_prefix(i, j, max), after.min(max));
            let before = symbols[..i].iter().rev().zip(symbols[..j].iter().rev()).take_while(same);
            assert_eq!(text.common_suffix(i, j, max), before.count().min(max));
            let order = symbols[i..].iter().take(max).cmp(symbols[j..].iter().take(max / 2));
            assert_eq!(text.compare(i..i + max, j..j + max / 2), order);
        }
    }
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn comparisons_match_slices(seed: u64, places in [0..300usize, 0..300, 0..300]) {
        macro_rules! for_bits {
            ($($bits:literal)+) => {$(
                check::<$bits, 16>(seed, places);
                check::<$bits, 32>(seed, places);
                check::<$bits, 64>(seed, places);
            )+};
        }
        for_bits!(1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16);
    }
}

#[test]
fn places_outside_the_text_match_nothing() {
    let text = tausync::Bytes::new(b"aaaa");
    assert_eq!(text.common_prefix(usize::MAX, 0, usize::MAX), 0);
    assert_eq!(text.common_suffix(5, 4, usize::MAX), 0);
    assert!(text.compare(9..usize::MAX, 0..0).is_eq());
    assert_eq!(text.get(usize::MAX), None);
}

#[test]
fn packing_names_what_is_wrong() {
    let bad = Dna::from_letters(b"acGN", &mut [0]).unwrap_err();
    assert_eq!(bad, Error::BadSymbol { position: 3, symbol: b'N'.into() });
    assert!(matches!(Dna::from_letters(b"ACGTA", &mut [0]), Err(Error::NoRoom(_))));
    assert_eq!(Dna::from_packed(&[0], 5).unwrap_err(), Error::ShortText { needed: 2, given: 1 });
    assert_eq!(Dna::from_letters(b"ACGT", &mut [0]).unwrap().as_packed(), [0b11_10_01_00]);
    assert_eq!(
        Dna::from_letters(b"tgcaGc", &mut [9; 3]).unwrap().as_packed(),
        [0b00_01_10_11, 0b01_10]
    );
    let letters = (0..=255).filter(|&letter| Dna::from_letters(&[letter], &mut [0]).is_ok());
    assert!(letters.eq(*b"ACGTacgt"));
}
