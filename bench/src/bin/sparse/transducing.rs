//! Transducers and the zipper on masks with one symbol in four set, and on the same stretched.

use tausync::Workspace;
use tausync::sparse::{
    Accelerated, Encoded, Encoding, Fast, Plain, TableSize, Tiny, Transducer, Writer, zip,
};

use crate::masks::{ONES, mask};
use crate::race;

/// A transducer with this many states and this step.
#[derive(Clone, Copy)]
struct Machine<F>(u32, F);

impl<F: Fn(u32, [u64; N]) -> (u32, u64), const N: usize> Transducer<N> for Machine<F> {
    fn states(&self) -> u32 {
        self.0
    }

    fn step(&self, state: u32, input: [u64; N]) -> (u32, u64) {
        self.1(state, input)
    }
}

/// Work that can be done with any table size, and that returns the size of its output.
trait Job<const N: usize> {
    fn prepare(&self, size: impl TableSize) -> impl Fn([Encoding; N], Writer) -> u64;
}

impl<F: Copy + Fn(u32, [u64; N]) -> (u32, u64), const N: usize> Job<N> for Machine<F> {
    fn prepare(&self, size: impl TableSize) -> impl Fn([Encoding; N], Writer) -> u64 {
        let runner = Accelerated::new(size, *self, &mut Workspace::heap()).unwrap();
        move |inputs, out| runner.run(inputs, out).unwrap().encoding().bits()
    }
}

struct Zipper;

impl<const N: usize> Job<N> for Zipper {
    fn prepare(&self, size: impl TableSize) -> impl Fn([Encoding; N], Writer) -> u64 {
        move |inputs, out| zip(size, inputs, out).unwrap().bits()
    }
}

fn timed<const N: usize>(
    job: &impl Job<N>,
    size: impl TableSize,
    masks: &[Encoded; N],
) -> impl FnMut() -> u64 {
    let (run, mut bytes) = (job.prepare(size), vec![0; 8 * N * ONES as usize]);
    move || run(masks.each_ref().map(Encoded::encoding), Writer::lend(&mut bytes))
}

fn row<const N: usize>(name: &str, job: impl Job<N>) {
    let masks = |stretch| std::array::from_fn(|seed| mask(seed as u64, 4, stretch));
    let per_bit = |masks: &[Encoded; N], seconds: f64| {
        seconds * 1e9 / masks.iter().map(|mask| mask.encoding().bits()).sum::<u64>() as f64
    };
    let (dense, long) = (masks(1), masks(1000));
    let (mut plain, mut tiny) = (timed(&job, Plain, &dense), timed(&job, Tiny, &dense));
    let (mut fast, mut stretched) = (timed(&job, Fast, &dense), timed(&job, Fast, &long));
    let mut best = [f64::INFINITY; 4];
    // The stretched masks have another output, so they race alone, but in turn with the rest.
    for _ in 0..25 {
        let [a, b, c] = race(1, [&mut plain, &mut tiny, &mut fast]).map(|it| per_bit(&dense, it));
        let [d] = race(1, [&mut stretched]).map(|it| per_bit(&long, it));
        best.iter_mut().zip([a, b, c, d]).for_each(|(best, time)| *best = best.min(time));
    }
    let [plain, tiny, fast, stretched] = best;
    let (gain, cost) = (plain / fast, stretched / fast);
    println!(
        "| {name} | {plain:.2} | {tiny:.2} | {fast:.2} | {gain:.2} | {stretched:.2} | {cost:.2} |"
    );
}

pub fn report() {
    println!("### Transducers and the zipper\n");
    println!("Nanoseconds an encoded input bit, on masks with one symbol in four set. The gain of");
    println!(
        "`Fast` over `Plain` is to be at least 3. With every zero-run 1,000 times as long, the"
    );
    println!("cost of a bit is to be at most 3 times that of `Fast` on the dense mask.\n");
    println!("| job | `Plain` | `Tiny` | `Fast` | gain | `Fast`, stretched | cost |");
    println!("|---|---|---|---|---|---|---|");
    row("copy (1 state)", Machine(1, |state, [bit]: [u64; 1]| (state, bit)));
    let halve = |state: u32, [bit]: [u64; 1]| (state ^ bit as u32 & 1, bit & u64::from(state));
    row("every second one (2 states)", Machine(2, halve));
    let delay = |state, [bit]: [u64; 1]| (bit as u32 & 1, u64::from(state));
    row("delay (2 states, writes on a zero)", Machine(2, delay));
    let thirds = |state, [bit]: [u64; 1]| ((state + 1) % 3, bit * u64::from(state == 0));
    row("every third place (3 states, cycling on zeros)", Machine(3, thirds));
    row("union of 2 masks", Machine(1, |state, [a, b]: [u64; 2]| (state, a | b)));
    row::<2>("zip of 2 masks", Zipper);
    row::<3>("zip of 3 masks", Zipper);
    row::<4>("zip of 4 masks", Zipper);
    println!();
}
