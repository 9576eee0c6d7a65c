//! Whatever marks a walker lists, the positions are those of a roller that lists none.

extern crate std;

use std::vec::Vec;

use super::anchors::Scored;
use super::found::Found;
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

/// Tables of several widths whose rows differ in a few bases, with runs, blanks and letters that are no bases.
fn tables(tau: usize) -> Vec<u8> {
    let (mut rows, noise) = (Vec::new(), text(tau));
    let mut noise = noise.iter().copied().cycle();
    for (table, width) in (0..24).zip([5, 13, 22, 32, tau / 3, tau / 3 + 1].into_iter().cycle()) {
        let row: Vec<_> =
            (0..width).map(|at: usize| ((at + table).pow(3) % 1009 % 4) as u8).collect();
        for number in 0..(1 + table % 4 * 9) * tau / width {
            rows.extend(&row);
            if number % (1 + table / 6 * 5) == 0 {
                rows.extend(
                    [number as u8 % 4, (number / 4) as u8 % 4, b'N'].iter().take(2 + table % 2),
                );
            }
        }
        rows.extend(noise.by_ref().take(table % 5 * tau));
    }
    rows
}

fn check_crowd<S: Strands>(bytes: &[u8], tau: usize) -> Result<(), Error> {
    let (text, all, cpu) = (Text::<8>::new(bytes), 0..bytes.len() + 1 - 2 * tau, Cpu::new(None)?);
    let way = (Scored::<S, _, _>::new(text, tau), Scalar::new());
    let expected: Vec<_> =
        Roller::new(text, tau, cpu, way, all.clone(), Carry::default()).collect();
    let (mut rest, mut found, mut alone) = (all.clone(), Found::new(), Vec::new());
    while !rest.is_empty() {
        let _ = super::crowd::sample::<S, _, _>(text, tau, cpu, &mut rest, &mut found);
        alone.extend(&mut found);
    }
    assert!(alone == expected, "the crowd alone, at tau {tau}");
    let walk = Walk::new(text, tau, cpu, all, Threshold::first(tau));
    assert!(Sampler::<S, _, _>::Walk(walk).eq(expected), "tau {tau}");
    Ok(())
}

#[test]
fn a_search_among_crowds_changes_no_position() -> Result<(), Error> {
    for tau in [32, 47, 64, 100, 175, 176, 191, 192, 300, 700, 2500] {
        for bytes in [text(tau), tables(tau)] {
            check_crowd::<Forward>(&bytes, tau)?;
            check_crowd::<Both>(&bytes, tau)?;
        }
    }
    Ok(())
}
