//! A rule that supplies only its priorities must get the right positions from every way to search.

extern crate std;

use std::vec::Vec;

use super::dispatch::WindowSampler;
use super::roller::Carry;
use super::rule::{Priorities, WindowRule};
use super::sampler::Sample;
use crate::base::arch::{Backend, Cpu};
use crate::base::text::{Bytes, Text};

/// The rank is the symbol before an anchor, and the tie-break the symbol after it.
#[derive(Clone)]
enum Neighbours {}

#[derive(Clone)]
struct Symbols<'a, const BITS: u32, const WORD: u32>(Text<'a, BITS, WORD>);

impl WindowRule for Neighbours {
    type Priorities<'a, const BITS: u32, const WORD: u32> = Symbols<'a, BITS, WORD>;

    fn priorities<const BITS: u32, const WORD: u32>(
        text: Text<'_, BITS, WORD>,
        _: usize,
    ) -> Symbols<'_, BITS, WORD> {
        Symbols(text)
    }
}

impl<const BITS: u32, const WORD: u32> Priorities for Symbols<'_, BITS, WORD> {
    fn text_len(&self) -> usize {
        self.0.len()
    }

    fn radius(&self) -> usize {
        1
    }

    fn rank(&self, position: usize) -> u16 {
        self.0.get(position - 1).unwrap()
    }

    fn tie_break(&mut self, position: usize) -> u32 {
        self.0.get(position).unwrap().into()
    }
}

#[test]
fn the_defaults_serve_every_way() {
    let step = |state: &u32| Some(state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223));
    let states = core::iter::successors(Some(1), step).skip(1).take(6000);
    let text: Vec<_> = states.map(|state| (state >> 25) as u8).collect();
    for tau in [3, 20, 100, 200, 1100] {
        // The text has no run that is long enough to have edges.
        let is_sampled = |context: &[u8]| {
            let least = (1..2 * tau).min_by_key(|&anchor| &context[anchor - 1..=anchor]);
            [1, tau, 2 * tau - 1].map(Some).contains(&least)
        };
        let contexts = text.windows(2 * tau).enumerate();
        let expected: Vec<_> = contexts.filter(|one| is_sampled(one.1)).map(|one| one.0).collect();
        for backend in Backend::available() {
            let (cpu, all) = (Cpu::new(Some(backend)).unwrap(), 0..text.len() + 1 - 2 * tau);
            let (text, carry) = (Bytes::new(&text), Carry::default());
            let found = WindowSampler::<Neighbours, _, _>::new(text, tau, cpu, all, carry);
            assert_eq!(found.collect::<Vec<_>>(), expected, "tau {tau}, {backend:?}");
        }
    }
}
