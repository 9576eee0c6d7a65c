//! The patcher with pieces of any size, wrong images, damaged patches and failing storage.

use proptest::prelude::*;
use tausync::tsp::{self, Header, Isa, Options, PatchError, Patcher, Storage, memory_len};

use crate::noise;
use crate::programs::{MACHINES, releases, rough_releases};
use crate::texts::config;

/// A slot that may be longer than its image, and that fails at one of its calls.
#[derive(Default)]
struct Device {
    old: Vec<u8>,
    new: Vec<u8>,
    announced: Option<u64>,
    calls: usize,
    failing_call: usize,
}

impl Device {
    fn with(old: &[u8]) -> Self {
        Self { old: old.into(), ..Self::default() }
    }

    fn call(&mut self) -> Result<(), usize> {
        self.calls += 1;
        if self.calls == self.failing_call { Err(self.calls) } else { Ok(()) }
    }

    fn update(&mut self, patch: &[u8], piece: usize) -> Result<Header, PatchError<usize>> {
        let mut patcher = Patcher::<_>::new([0xa5; memory_len(4096)]);
        let pushed = patch.chunks(piece).try_for_each(|piece| patcher.push(self, piece));
        let outcome = pushed.and_then(|()| patcher.finish(self));
        assert_eq!(patcher.push(self, b"more"), Err(PatchError::Ended));
        assert_eq!(patcher.finish(self), Err(PatchError::Ended));
        outcome
    }
}

impl Storage for Device {
    type Error = usize;

    fn may_have(&self, len: u64) -> bool {
        len <= self.old.len() as u64
    }

    fn read_old(&mut self, position: u64, bytes: &mut [u8]) -> Result<(), usize> {
        bytes.copy_from_slice(&self.old[position as usize..][..bytes.len()]);
        self.call()
    }

    fn start_new(&mut self, len: u64) -> Result<(), usize> {
        assert_eq!(self.announced.replace(len), None);
        self.call()
    }

    fn write_new(&mut self, position: u64, bytes: &[u8]) -> Result<(), usize> {
        assert_eq!(position, self.new.len() as u64);
        self.new.extend(bytes);
        assert!(Some(self.new.len() as u64) <= self.announced);
        self.call()
    }
}

fn small(old: &[u8], new: &[u8]) -> Vec<u8> {
    tsp::diff(old, new, Options::new().ram(4096)).unwrap()
}

proptest! {
    #![proptest_config(config(30))]

    #[test]
    fn the_pieces_change_nothing(machine in 0..5usize, piece in 2..300usize, seed: u32) {
        let [old, new] = rough_releases(MACHINES[machine], seed);
        let patch = small(&old, &new);
        for piece in [1, piece] {
            let mut device = Device::with(&[&old[..], b"the rest of the slot"].concat());
            prop_assert_eq!(device.update(&patch, piece), Ok(Header::parse(&patch).unwrap()));
            prop_assert!(device.new == new);
        }
    }

    /// Its numbers are then anything, and may lead anywhere.
    #[test]
    fn a_body_of_noise_is_refused(len in 0..300usize, kept in 33..60usize, seed: u64) {
        let [old, new] = releases(MACHINES[seed as usize % 5], 1);
        let patch = [&small(&old, &new)[..kept], &noise(len, seed)].concat();
        let outcome = Device::with(&old).update(&patch, 7);
        prop_assert!(matches!(outcome, Err(PatchError::Cut | PatchError::Damaged)), "{outcome:?}");
    }
}

#[test]
fn every_cut_every_flipped_bit_and_every_added_byte_is_refused() {
    let [old, new] = releases(MACHINES[0], 2);
    let with_stored = [&old[..300], &noise(100, 1)].concat();
    for (old, new) in [(&old[..], &new[..]), (&old[..300], &with_stored), (&[], &[])] {
        let patch = small(old, new);
        let is_refused = |patch: &[u8]| {
            [1, 999].map(|piece| Device::with(old).update(patch, piece).is_err()) == [true; 2]
        };
        assert!(Device::with(old).update(&patch, 1).is_ok());
        for at in 0..patch.len() {
            assert!(is_refused(&patch[..at]), "cut at {at}");
            for bit in 0..8 {
                let mut damaged = patch.clone();
                damaged[at] ^= 1 << bit;
                assert!(is_refused(&damaged), "bit {bit} at {at}");
            }
        }
        for len in [1, 2, 3, 4, 79, 80, 200] {
            assert!(
                [0, 0xff]
                    .iter()
                    .all(|&byte| is_refused(&[patch.clone(), vec![byte; len]].concat()))
            );
        }
    }
}

#[test]
fn a_wrong_image_is_refused_before_any_write() {
    let [old, new] = releases(MACHINES[1], 3);
    let (patch, mut altered) = (small(&old, &new), old.clone());
    altered[5000] ^= 1;
    for (image, error) in [
        (&altered[..], PatchError::WrongOld),
        (&old[1..], PatchError::WrongOld),
        (&new, PatchError::AlreadyNew),
    ] {
        let mut device = Device::with(image);
        assert_eq!(device.update(&patch, 20), Err(error));
        assert_eq!(device.announced, None);
    }
    // A file has just one length.
    let longer = [&old[..], b"!"].concat();
    assert_eq!(tsp::patch(&longer, &patch), Err(PatchError::WrongOld));
    assert_eq!(tsp::patch(&longer, &small(&old, &longer)), Err(PatchError::AlreadyNew));
}

#[test]
fn a_patch_that_needs_more_is_refused_at_its_header() {
    let [old, new] = releases(MACHINES[1], 4);
    let (mut device, patch) = (Device::with(&old), small(&old, &new));
    let header = &patch[..Header::MAX_LEN];
    let mut thumb = Patcher::<_, { Isa::Thumb2.bit() }>::new([0; memory_len(4096)]);
    assert_eq!(thumb.push(&mut device, header), Err(PatchError::NeedsIsa(Isa::RiscV)));
    let mut short = Patcher::<_>::new([0; memory_len(4096) - 1]);
    assert_eq!(short.push(&mut device, header), Err(PatchError::NeedsRam { ram: 4096 }));
    assert_eq!(
        device.update(b"\x89TSP\x02 and so on", 1),
        Err(PatchError::NewerVersion { version: 2 })
    );
    assert_eq!(device.update(b"BSDIFF40", 1), Err(PatchError::NotTsp));
    assert_eq!(device.calls, 0);

    let (mut bare, patch) = (
        Patcher::<_, 0>::new(vec![0; 9999]),
        tsp::diff(&old, &new, Options::new().ram(2048).isa(None)),
    );
    bare.push(&mut device, &patch.unwrap()).and_then(|()| bare.finish(&mut device)).unwrap();
    assert!(device.new == new);
}

#[test]
fn each_failure_of_the_storage_comes_back() {
    let [old, new] = rough_releases(MACHINES[0], 5);
    let (patch, mut sound) = (small(&old, &new), Device::with(&old));
    sound.update(&patch, 50).unwrap();
    for failing_call in (1..20).chain((20..sound.calls).step_by(11)).chain([sound.calls]) {
        let mut device = Device { failing_call, ..Device::with(&old) };
        assert_eq!(device.update(&patch, 50), Err(PatchError::Storage(failing_call)));
        assert_eq!(device.calls, failing_call);
    }
}

#[test]
fn a_new_file_that_no_heap_holds_is_refused_at_once() {
    let outcome = tsp::patch(&[], include_bytes!("../cli/data/huge.tsp"));
    assert!(matches!(outcome, Err(PatchError::Storage(_) | PatchError::TooLarge)));
}
