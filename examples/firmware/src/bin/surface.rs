//! Calls the library's allocator-free interface with arguments that the compiler cannot see.
//!
//! This image is never run. That it links shows that none of the calls has a panic path.

#![no_std]
#![no_main]

use core::hint::black_box;

use embedded_storage::nor_flash::{ErrorType, NorFlash, NorFlashErrorKind, ReadNorFlash};
use tausync::encoded::Encoder;
use tausync::runs::{self, Runs};
use tausync::set::{Compact, Digest, File, FileWriter, Set};
use tausync::sparse::{self, Accelerated, Encoding, Fast, Plain, TableSize, Tiny, Transducer};
use tausync::veb::Veb;
use tausync::{Dna, Index, LeanIndex, Text, bitscan, canonical, chunk, scan, tsp, verify};

/// A value that the compiler knows nothing about.
fn any<T>() -> T {
    loop {
        if let Some(value) = black_box(None) {
            return value;
        }
    }
}

/// Keeps the code that makes `value`.
fn keep<T>(value: T) {
    black_box(value);
}

/// A sequence that the compiler knows nothing about.
fn any_items<T>() -> impl Iterator<Item = T> + Clone {
    core::iter::from_fn(any)
}

#[board::entry]
fn main() -> ! {
    keep(Dna::from_letters(any(), any()));
    texts::<2>();
    texts::<8>();
    chunks();
    encodings();
    tables(Plain);
    tables(Tiny);
    tables(Fast);
    sets();
    patches();
    board::exit(any::<Result<(), tausync::Error>>())
}

fn texts<const BITS: u32>() {
    let text = any::<Text<'_, BITS>>;
    keep(Text::<BITS>::from_packed(any(), any()));
    keep(Text::<BITS>::pack(any_items(), any()));
    keep(text().get(any()));

    keep(scan::positions(text(), any()));
    keep(any::<scan::Positions<'_, BITS>>().next());
    keep(scan::fill(text(), any(), any()));
    keep(scan::Scanner::<&mut [u8], BITS>::new(any(), any()));
    let mut scanner = any::<scan::Scanner<&mut [u8], BITS>>();
    scanner.push(text(), keep);
    keep(scanner.finish(keep));

    keep((bitscan::positions(text(), any()), bitscan::fill(text(), any(), any())));
    keep(any::<&mut bitscan::Positions<'_, BITS>>().next());
    any::<&mut bitscan::Scanner<&mut [u8], BITS>>().push(text(), keep);
    keep(bitscan::canonical::fill(text(), any(), any()));
    any::<&mut bitscan::canonical::Scanner<&mut [u8], BITS>>().push(text(), keep);

    keep(canonical::positions(text(), any()));
    keep(any::<canonical::Positions<'_, BITS>>().next());
    keep((canonical::fill(text(), any(), any()), canonical::key(text(), any(), any())));
    keep(canonical::Scanner::<&mut [u8], BITS>::new(any(), any()));
    any::<&mut canonical::Scanner<&mut [u8], BITS>>().push(text(), keep);

    keep(LeanIndex::build(text(), any(), any()));
    keep(any::<&mut LeanIndex<'_, BITS>>().sample(any(), any(), keep));
    keep(Index::build(text(), any(), any()));
    let index = any::<&Index<'_, BITS>>();
    keep(index.sync_set_with(any(), any()));
    let set = any::<&tausync::SyncSet<'_, BITS>>();
    set.positions().for_each(keep);
    keep((set.rule(), set.write_bitmask(any())));
    keep(index.encode(any(), any(), any()));
    keep(index.succinct_set(any(), any(), any()));
    index.level(any()).for_each(keep);
    keep(verify(text(), any(), any(), any()));
    keep(tausync::verify_list(text(), any(), any::<&[u32]>(), any()));

    keep((index.runs(any(), any()), Runs::new(text(), any(), any())));
    keep(any::<Runs<'_, BITS>>().next());
    keep(runs::extend(text(), any()));
    keep(runs::periodic_windows(text(), any(), any(), any()));
}

fn chunks() {
    keep(chunk::Bounds::new(any(), any(), any()));
    chunk::ends(any(), any(), any()).for_each(keep);
    keep(chunk::Chunker::<&mut [u8]>::new(any(), any()));
    let mut chunker = any::<chunk::Chunker<&mut [u8]>>();
    chunker.push(any(), keep);
    keep(chunker.finish(keep));
}

fn encodings() {
    let writer = any::<sparse::Writer<'_>>;
    keep(writer().encode_symbols(any_items()));
    keep(writer().encode_pairs(any_items(), any()));
    keep(writer().encode_positions(any_items(), any()));
    keep(writer().encode_bitmask(any(), any()));
    keep(Encoding::new(any(), any()));
    any::<Encoding<'_>>().tokens().for_each(keep);
    any::<Encoding<'_>>().pairs().for_each(keep);
    keep(sparse::unzip(any(), any(), [writer(), writer()]));
    keep(Opaque.run([any(), any()], writer()));
}

struct Opaque;

impl<const STREAMS: usize> Transducer<STREAMS> for Opaque {
    fn states(&self) -> u32 {
        any()
    }

    fn step(&self, state: u32, input: [u64; STREAMS]) -> (u32, u64) {
        keep((state, input));
        any()
    }
}

fn tables<S: TableSize>(size: S) {
    let (encoding, writer) = (any::<Encoding<'_>>, any::<sparse::Writer<'_>>);
    keep(encoding().decode_symbols(size, any()));
    keep(encoding().decode_bitmask(size, any()));
    keep(encoding().decode_positions(size, any()));
    keep(sparse::zip(size, [encoding(), encoding()], writer()).map(|it| keep(it.encoding())));
    keep(Accelerated::<S, Opaque, 1>::new(size, Opaque, any()));
    keep(Accelerated::<S, Opaque, 1>::baked(size, Opaque, any()));
    keep(any::<Accelerated<'_, S, Opaque, 1>>().run([encoding()], writer()));
    keep(any::<Accelerated<'_, S, Opaque, 3>>().run([encoding(); 3], writer()));
    keep(Encoder::new(size, any::<&Index<'_, 8>>(), any()));
    keep(Encoder::for_taus(size, any::<&Index<'_, 8>>(), any(), any()));
    keep(any::<&Encoder<'_, S, 8>>().encode(any(), any(), writer()));
}

fn sets() {
    keep(Veb::new(any(), any(), any()));
    let tree = any::<&Veb<'_>>();
    keep((tree.rank(any()), tree.pred(any()), tree.succ(any())));
    tree.rank_many(any(), keep);
    tree.pred_many(any(), keep);

    keep((Set::new(any(), any()), Set::from_positions(any_items(), any(), any())));
    let set = any::<&Set<'_>>();
    keep((set.rank(any()), set.select(any()), set.contains(any())));
    keep((set.pred(any()), set.succ(any()), set.is_well_formed(any())));
    set.iter().chain(set.iter_from(any())).for_each(keep);
    keep(Set::from_list(any::<&[u32]>(), any(), any()));
    keep(set.view::<u32>().map(|view| (view.rank(any()), view.select(any()))));

    keep((Compact::from_set(set, any()), Compact::from_list(any::<&[u32]>(), any(), any())));
    let compact = any::<&Compact<'_>>();
    keep((compact.pred(any()), compact.contains(any()), compact.iter_from(any()).next()));
    compact.pred_many(any(), keep);

    keep(File::open(any()).map(|file| file.find(any())));
    let digest = any::<&mut Digest>();
    digest.update(any());
    keep(digest.finish());
    let sink = |part: &[u8]| black_box(Err::<(), _>(part.len()));
    if let Ok(mut writer) = FileWriter::new(any(), any(), sink) {
        keep(writer.push(any(), any(), any(), any(), set));
        keep(writer.finish());
    }
}

/// A flash that the compiler knows nothing about.
struct Flash;

impl ErrorType for Flash {
    type Error = NorFlashErrorKind;
}

impl ReadNorFlash for Flash {
    const READ_SIZE: usize = 4;

    fn read(&mut self, address: u32, bytes: &mut [u8]) -> Result<(), Self::Error> {
        keep((address, bytes));
        any()
    }

    fn capacity(&self) -> usize {
        any()
    }
}

impl NorFlash for Flash {
    const WRITE_SIZE: usize = 8;
    const ERASE_SIZE: usize = 4096;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), Self::Error> {
        keep((from, to));
        any()
    }

    fn write(&mut self, address: u32, bytes: &[u8]) -> Result<(), Self::Error> {
        keep((address, bytes));
        any()
    }
}

fn patches() {
    keep(tsp::Header::parse(any()));
    if let Ok(mut slots) = tsp::nor_flash::Slots::<_>::new(Flash, any(), any()) {
        let mut patcher = black_box(tsp::Patcher::<&mut [u8]>::new(any()));
        keep(patcher.push(&mut slots, any()));
        keep(patcher.finish(&mut slots));
        keep(slots.check_new(any()));
    }
    if let Ok(mut slots) = tsp::nor_flash::Slots::<_>::apart(Flash, Flash) {
        let mut patcher = black_box(tsp::Patcher::<&mut [u8]>::new(any()));
        patcher.load(any(), any());
        keep(patcher.resume(&mut slots));
        keep(patcher.step(&mut slots, any(), any()));
        keep(patcher.save(any(), any()));
    }
    let mut areas = tsp::nor_flash::Areas { slot: Flash, patch: Flash, journal: Flash };
    keep(areas.geometry());
    keep(tsp::in_place::Sectors::new(any(), any()).map(|slot| slot.least_slot(any(), any())));
    if let Some(mut updater) = black_box(<tsp::in_place::Updater>::new(any(), any())) {
        keep(updater.check(&mut areas, any(), |bytes| keep(bytes)));
        keep(updater.begin(&mut areas));
        keep(updater.is_under_way(&mut areas));
        keep(updater.resume(&mut areas));
    }
}
