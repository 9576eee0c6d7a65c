//! The peer: libsais's suffix and LCP arrays, and the repeats that follow from them.

use libsais_sys::libsais::{libsais, libsais_lcp, libsais_plcp};

pub struct Arrays {
    suffixes: Vec<i32>,
    /// The bytes that each suffix shares with the one before.
    common: Vec<i32>,
}

impl Arrays {
    pub fn of(text: &[u8]) -> Self {
        let len = i32::try_from(text.len()).expect("a text of under 2 GiB");
        let [mut suffixes, mut permuted, mut common] = [(); 3].map(|()| vec![0; text.len()]);
        // SAFETY: the text and each array have `len` items.
        let codes = unsafe {
            [
                libsais(text.as_ptr(), suffixes.as_mut_ptr(), len, 0, std::ptr::null_mut()),
                libsais_plcp(text.as_ptr(), suffixes.as_ptr(), permuted.as_mut_ptr(), len),
                libsais_lcp(permuted.as_ptr(), suffixes.as_ptr(), common.as_mut_ptr(), len),
            ]
        };
        assert_eq!(codes, [0; 3]);
        Self { suffixes, common }
    }

    /// The ranges that repeated windows of `len` bytes cover.
    pub fn ranges(&self, len: usize, keeps_first: bool) -> Vec<[usize; 2]> {
        let (mut is_repeated, mut rest) = (vec![false; self.suffixes.len()], &self.suffixes[..]);
        for common in self.common.chunk_by(|_, &next| next as usize >= len) {
            let equal = rest.split_off(..common.len()).expect("as many suffixes");
            let first = equal.iter().min().filter(|_| keeps_first || equal.len() == 1);
            equal.iter().for_each(|start| is_repeated[*start as usize] = Some(start) != first);
        }
        let mut ranges = Vec::<[usize; 2]>::new();
        for start in (0..is_repeated.len()).filter(|&start| is_repeated[start]) {
            match ranges.last_mut() {
                Some([_, end]) if *end >= start => *end = start + len,
                _ => ranges.push([start, start + len]),
            }
        }
        ranges
    }
}
