//! The two patchers side by side, on any bytes.

use tausync::tsp::{self, Header, Next, PatchError, Patcher};

use crate::ffi::{Info, Step, plain};
use crate::patcher::{CPatcher, Outcome, Slots};

/// The most memory that a patch gets. The fuzzer would spend its time on filling more.
const MOST_RAM: usize = if cfg!(feature = "sanitize") { 1 << 17 } else { 1 << 20 };

/// Panics unless both patchers take the same steps on `patch`, in packets of `packet` bytes, and write the same
/// bytes. So must they if they swap their saved states, and if they are pushed. It gives what they have written.
pub fn agree(slots: &Slots, patch: &[u8], packet: usize) -> (Outcome<()>, Vec<u8>) {
    let header = Header::parse(patch).ok();
    assert_eq!(CPatcher::describe(patch).ok(), header.as_ref().map(Info::from));
    let ram = header.map_or(tsp::LEAST_RAM, |header| header.ram.min(MOST_RAM));
    let mut pushed = slots.clone();
    let in_c = push_in_c(&mut pushed, patch, packet, ram);
    if header.is_some_and(|header| header.old_len.max(header.new_len) >= 1 << 30) {
        assert_eq!(in_c, Err(PatchError::TooLarge));
        return (in_c, pushed.new);
    }

    let mut stepped = slots.clone();
    let read = step_both(&mut stepped, patch, packet, ram);
    // Steps ignore what follows the patch, and pushes refuse it.
    let outcome =
        read.and_then(|read| (read == patch.len()).then_some(()).ok_or(PatchError::Damaged));
    // How the bytes arrive decides how many are still in the buffer at a failure.
    let is_out_of_room = [in_c, outcome].contains(&Err(PatchError::Storage(())));
    assert!(
        in_c == outcome || is_out_of_room && in_c.or(outcome).is_err(),
        "{in_c:?}, {outcome:?}"
    );
    let common = if outcome.is_ok() { usize::MAX } else { pushed.new.len().min(stepped.new.len()) };
    assert!(pushed.new.iter().take(common).eq(stepped.new.iter().take(common)));
    (outcome, stepped.new)
}

fn push_in_c(slots: &mut Slots, patch: &[u8], packet: usize, ram: usize) -> Outcome<()> {
    let mut patcher = CPatcher::new(ram);
    patch.chunks(packet).try_for_each(|bytes| patcher.push(slots, bytes))?;
    patcher.finish(slots)
}

/// It gives the bytes that they have read.
fn step_both(slots: &mut Slots, patch: &[u8], packet: usize, ram: usize) -> Outcome<usize> {
    let (mut rust, mut c) =
        (Patcher::<_>::new(vec![0xa5; tsp::memory_len(ram)]), CPatcher::new(ram));
    let (mut slots_of_c, mut taken, mut saves) = (slots.clone(), 0, 0usize);
    loop {
        let (bytes, before) = (&patch[taken..][..packet.min(patch.len() - taken)], slots.new.len());
        let (mut rest, is_last) = (bytes, taken + bytes.len() == patch.len());
        let expected = rust.step(slots, &mut rest, is_last).map_err(plain).map(|step| Step {
            info: rust.header().map(Info::from).unwrap_or_default(),
            read: step.read,
            written: step.written,
            taken: bytes.len() - rest.len(),
            next: step.next as u32,
            can_save: step.can_save.into(),
        });
        assert_eq!(c.step(&mut slots_of_c, bytes, is_last), expected);
        assert!(slots_of_c.new[before..] == slots.new[before..]);
        let step = expected?;
        taken += step.taken;
        saves += step.can_save as usize;
        if step.next == Next::Done as u32 {
            return Ok(step.read as usize);
        } else if step.can_save != 0 && saves.is_power_of_two() {
            let mut state = vec![0; tsp::saved_len(ram)];
            rust.save(0, &mut state).unwrap();
            rust.load(0, &c.save(ram).unwrap());
            (c, taken) = (CPatcher::new(ram), rust.resume(slots).unwrap().read as usize);
            assert_eq!(c.resume(&mut slots_of_c, &state), Ok(taken));
        }
    }
}
