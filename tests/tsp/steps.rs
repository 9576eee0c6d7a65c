//! The patcher in bounded steps, and resuming from a saved state.

use proptest::prelude::*;
use tausync::tsp::{
    self, Header, Next, Options, PatchError, Patcher, Step, Storage, memory_len, saved_len,
};
use xxhash_rust::xxh64::xxh64;

use crate::noise;
use crate::programs::{MACHINES, rough_releases};
use crate::texts::config;

const RAM: usize = 2048;

type Small = Patcher<[u8; memory_len(RAM)]>;

/// Two slots that can be busy at every other call.
#[derive(Clone, Default)]
struct Device {
    old: Vec<u8>,
    new: Vec<u8>,
    is_slow: bool,
    calls: usize,
    /// The bytes that were read and written.
    moved: usize,
}

impl Device {
    fn with(old: &[u8]) -> Self {
        Self { old: old.into(), ..Self::default() }
    }

    fn call(&mut self, len: usize) -> Result<(), ()> {
        (self.calls, self.moved) = (self.calls + 1, self.moved + len);
        if self.is_slow && self.calls % 2 == 1 { Err(()) } else { Ok(()) }
    }

    /// Steps through `patch` in packets, and shows `visit` each step.
    fn update<M: AsMut<[u8]>>(
        &mut self,
        patcher: &mut Patcher<M>,
        patch: &[u8],
        packet: usize,
        mut visit: impl FnMut(&mut Patcher<M>, Step),
    ) -> Result<Step, PatchError<()>> {
        let (mut packets, mut rest) = (patch.chunks(packet), &[][..]);
        loop {
            self.moved = 0;
            let step = match patcher.step(self, &mut rest, packets.len() == 0) {
                Err(PatchError::Storage(())) => continue,
                outcome => outcome?,
            };
            assert!(step.written == self.new.len() as u64 && self.moved <= 1 << 13);
            visit(patcher, step);
            match step.next {
                Next::Again => {}
                Next::MoreBytes if rest.is_empty() => rest = packets.next().unwrap(),
                Next::MoreBytes => panic!("it has not taken all bytes"),
                Next::Done => return Ok(step),
            }
        }
    }
}

impl Storage for Device {
    type Error = ();

    fn may_have(&self, len: u64) -> bool {
        len <= self.old.len() as u64
    }

    fn read_old(&mut self, position: u64, bytes: &mut [u8]) -> Result<(), ()> {
        assert!(bytes.len() <= 128);
        self.call(bytes.len())?;
        bytes.copy_from_slice(&self.old[position as usize..][..bytes.len()]);
        Ok(())
    }

    fn start_new(&mut self, _: u64) -> Result<(), ()> {
        self.call(0)
    }

    fn resume_new(&mut self, _: u64, written: u64) -> Result<(), ()> {
        self.new.resize(written.min(1 << 20) as usize, 0);
        if written < 1 << 20 { Ok(()) } else { Err(()) }
    }

    fn write_new(&mut self, position: u64, bytes: &[u8]) -> Result<(), ()> {
        assert!(position == self.new.len() as u64 && (1..=128).contains(&bytes.len()));
        self.call(bytes.len()).map(|()| self.new.extend(bytes))
    }
}

/// Images whose patch has every kind of step, and a skip.
fn images(machine: usize, seed: u32) -> [Vec<u8>; 2] {
    let ([old, new], same) = (rough_releases(MACHINES[machine], seed), noise(17_000, 1));
    let added = [noise(1500, 2), vec![7; 3000], b"some words, and ".repeat(100)].concat();
    [[&old[..6000], &same].concat(), [&new[..6000], &same, &added].concat()]
}

/// The patch, and each state that can be saved, with its step.
fn states([old, new]: &[Vec<u8>; 2]) -> (Vec<u8>, Vec<(Step, Vec<u8>)>) {
    let (patch, mut states) = (tsp::diff(old, new, Options::new().ram(RAM)).unwrap(), Vec::new());
    let save = |patcher: &mut Small, step: Step| {
        if step.can_save {
            let mut state = vec![0; saved_len(RAM)];
            (0..)
                .step_by(100)
                .zip(state.chunks_mut(100))
                .for_each(|(at, part)| patcher.save(at, part).unwrap());
            states.push((step, state));
        }
    };
    Device::with(old).update(&mut Small::new([0xa5; _]), &patch, 51, save).unwrap();
    (patch, states)
}

fn resumed(
    state: &[u8],
    piece: usize,
    device: &mut Device,
) -> Result<(Small, Step), PatchError<()>> {
    let mut patcher = Small::new([0x5a; _]);
    (0..).step_by(piece).zip(state.chunks(piece)).for_each(|(at, part)| patcher.load(at, part));
    patcher.resume(device).map(|step| (patcher, step))
}

proptest! {
    #![proptest_config(config(10))]

    #[test]
    fn packets_padding_and_a_busy_storage_change_nothing(
        (machine, seed) in (0..5usize, any::<u32>()),
        (packet, padding, is_slow) in (1..300usize, 0..300usize, any::<bool>()),
        ram in prop::sample::select(vec![RAM, 4096, 1 << 20]),
    ) {
        let [old, new] = images(machine, seed);
        let patch = tsp::diff(&old, &new, Options::new().ram(ram)).unwrap();
        let padded = [patch.clone(), noise(padding, 3)].concat();
        let (mut device, mut patcher) = (Device { is_slow, ..Device::with(&old) }, Patcher::new(vec![1; memory_len(ram)]));
        let end = device.update(&mut patcher, &padded, packet, |_, _| ()).unwrap();
        prop_assert!(end.read == patch.len() as u64 && device.new == new);
        prop_assert_eq!(patcher.header(), Some(&Header::parse(&patch).unwrap()));
    }

    #[test]
    fn it_goes_on_from_every_saved_state(machine in 0..5usize, seed: u32, piece in 1..3000usize) {
        let images @ [old, new] = &images(machine, seed);
        let (patch, states) = states(images);
        prop_assert_eq!(states.len(), (new.len() - 1) / 256);
        for (saved, state) in states {
            let mut device = Device { new: new[..saved.written as usize].into(), ..Device::with(old) };
            let (mut patcher, step) = resumed(&[state, vec![0xff; 40]].concat(), piece, &mut device).unwrap();
            prop_assert_eq!((step.read, step.written), (saved.read, saved.written));
            let end = device.update(&mut patcher, &patch[step.read as usize..], 40, |_, _| ()).unwrap();
            prop_assert!(end.read == patch.len() as u64 && device.new == *new);
        }
    }

    /// Such a state says anything, and must neither panic nor leave an image.
    #[test]
    fn an_altered_state_with_a_right_checksum_never_gives_another_image(seed: u32) {
        let images @ [old, new] = &images(seed as usize % 5, seed);
        let (patch, states) = states(images);
        for (at, byte) in (16..407).zip(noise(400, seed.into())) {
            let (saved, mut state) = states[(at * 7 + seed as usize) % states.len()].clone();
            state[at] = byte;
            let checksum = xxh64(&state[16..], 0);
            state[8..16].copy_from_slice(&checksum.to_le_bytes());
            let mut device = Device { new: new[..saved.written as usize].into(), ..Device::with(old) };
            let Ok((mut patcher, _)) = resumed(&state, 999, &mut device) else { continue };
            let mut rest = &patch[saved.read as usize..];
            let mut steps = (0..999).map_while(|_| patcher.step(&mut device, &mut rest, true).ok());
            prop_assert!(!steps.any(|step| step.next == Next::Done) || device.new == *new);
        }
    }
}

#[test]
fn a_state_has_the_layout_of_its_page_in_the_manual() {
    let images @ [old, new] = &images(0, 1);
    let (_, states) = states(images);
    let (step, state) = &states[9];
    let number = |at: usize| u64::from_le_bytes(*state[at..].first_chunk().unwrap());
    assert!(state.starts_with(b"\x89TSS\x01\0\0\0") && state[407..448] == [0; 41]);
    let lens = [old, new].map(|image| image.len() as u64);
    let expected =
        [xxh64(&state[16..], 0), lens[0], lens[1], xxh64(old, 0), xxh64(new, 0), RAM as u64];
    assert_eq!([8, 16, 24, 32, 40, 48].map(number), expected);
    assert_eq!([64, 82].map(number), [step.read, step.written]);
    assert_eq!(
        state[448..][..number(90) as usize],
        new[step.written as usize..][..number(90) as usize]
    );
}

#[test]
fn a_torn_state_is_refused() {
    let images @ [old, _] = &images(1, 2);
    let (_, state) = states(images).1.swap_remove(9);
    let mut torn: Vec<_> =
        [0, 100, 448, 1000].map(|len| [&state[..len], &[0xff; RAM]].concat()).into();
    // The upper half of a size does not count on a machine of 32 bits.
    for at in [0, 4, 8, 16, 48, 64, 82, 150, 400, 448, state.len() - 1] {
        torn.push(state.clone());
        torn.last_mut().unwrap()[at] ^= 1;
    }
    for state in torn {
        assert_eq!(resumed(&state, 32, &mut Device::with(old)).err(), Some(PatchError::BadState));
    }
    assert_eq!(resumed(&state, 32, &mut Device::with(&old[1..])).err(), Some(PatchError::WrongOld));
    assert_eq!(Small::new([0; _]).save(0, &mut [0; 32]), Err(PatchError::BadState));
}

#[test]
fn steps_refuse_what_pushes_do() {
    let [old, new] = images(0, 3);
    let patch = tsp::diff(&old, &new, Options::new().ram(RAM)).unwrap();
    let mut altered = patch.clone();
    *altered.last_mut().unwrap() ^= 1;
    for (image, patch, error) in [
        (&old[..], &patch[..patch.len() - 1], PatchError::Cut),
        (&old, &patch[..20], PatchError::Cut),
        (&old, &altered, PatchError::Damaged),
        (&old[1..], &patch, PatchError::WrongOld),
        (&new, &patch, PatchError::AlreadyNew),
    ] {
        let (mut device, mut patcher) = (Device::with(image), Small::new([0; _]));
        assert_eq!(device.update(&mut patcher, patch, 51, |_, _| ()), Err(error));
        assert_eq!(patcher.step(&mut device, &mut &[][..], true), Err(PatchError::Ended));
    }
}
