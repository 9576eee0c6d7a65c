//! Whatever marks a walker lists, the positions are those of a roller that lists none.

extern crate std;

use std::vec::Vec;

use super::anchors::Scored;
use super::pattern::top_score;
use super::sampler::{Sampler, Walk};
use super::strands::{Both, Forward, Strands};
use super::threshold::{TWIN_RADIUS, Threshold};
use crate::base::arch::{Backend, Cpu};
use crate::base::error::Error;
use crate::base::text::Text;
use crate::sample::window::roller::{Carry, Roller, Scalar};
use crate::sample::window::rule::Priorities;

/// Random bases, with stretches of a constant plane, runs and copies between them.
fn text(tau: usize) -> Vec<u8> {
    let (mut text, mut state) = (Vec::new(), 1u32);
    let mut below = |bound: usize| {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (state >> 12) as usize % bound
    };
    for piece in 0..90 {
        let (len, period) = (below(6 * tau), 1 + below(if piece % 2 == 0 { tau } else { tau / 8 }));
        for _ in 0..len {
            let earlier = text.len().checked_sub(period).and_then(|at| text.get(at)).copied();
            text.push(match piece % 5 {
                0 => 2 * below(2) as u8,
                1 => earlier.unwrap_or(0),
                _ => below(4) as u8,
            });
        }
    }
    text
}

fn check<S: Strands>(tau: usize) -> Result<(), Error> {
    let bytes = text(tau);
    let (text, all) = (Text::<8>::new(&bytes), 0..bytes.len() + 1 - 2 * tau);
    let priorities = Scored::<S, _, _>::new(text, tau);
    let highest = top_score(tau) + if priorities.radius() < TWIN_RADIUS { 0 } else { 5 };
    let way = (priorities, Scalar::new());
    let expected: Vec<_> =
        Roller::new(text, tau, Cpu::Portable, way, all.clone(), Carry::default()).collect();
    for backend in Backend::available() {
        for (bits, adapts) in (3..=highest).flat_map(|bits| [(bits, false), (bits, true)]) {
            let (cpu, mut threshold) = (Cpu::new(Some(backend))?, Threshold::fixed(tau, bits));
            threshold.adapts = adapts;
            let found = Sampler::<S, _, _>::Walk(Walk::new(text, tau, cpu, all.clone(), threshold));
            assert!(found.eq(expected.iter().copied()), "tau {tau}, {bits} bits, {backend:?}");
        }
    }
    Ok(())
}

#[test]
fn the_threshold_changes_no_position() -> Result<(), Error> {
    for tau in [32, 100, 191, 192, 700, 5000] {
        check::<Forward>(tau)?;
        check::<Both>(tau)?;
    }
    Ok(())
}
