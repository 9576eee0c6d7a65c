//! A model of a NOR flash that tears, and a device that updates itself in it.
//!
//! A cut write leaves any mix of its bits, which may read differently each time. A cut erase leaves any bytes.
//! The model panics at a write to a word that is not freshly erased, and at any call that is not aligned.

use tausync::tsp::PatchError;
use tausync::tsp::in_place::{self, Area, Flash, Geometry, Sectors, Updater};

#[derive(Clone, Copy, Debug)]
pub struct Sizes {
    pub slot: usize,
    pub sector: usize,
    pub journal_sector: usize,
    pub page: usize,
    pub ram: usize,
}

impl Sizes {
    pub fn slot(self) -> Sectors {
        Sectors::new(self.slot, self.sector).unwrap()
    }

    pub fn journal(self) -> usize {
        2 * self.ram.next_multiple_of(self.journal_sector)
    }

    pub fn geometry(self) -> Geometry {
        let journal = Sectors::new(self.journal(), self.journal_sector).unwrap();
        Geometry::new(self.slot(), journal, self.page).unwrap()
    }
}

/// How torn bits read until the next cut.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mood {
    Written,
    Erased,
    /// Each read is like one of those two, or has a random mix.
    Fickle,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Failure {
    Cut,
    Busy,
}

#[derive(Clone, Copy)]
struct Cell {
    value: u8,
    /// The zeros of `value` that may read as ones.
    torn: u8,
    is_blank: bool,
}

const BLANK: Cell = Cell { value: 0xff, torn: 0, is_blank: true };

fn cells(bytes: impl IntoIterator<Item = u8>) -> Vec<Cell> {
    bytes.into_iter().map(|value| Cell { value, torn: 0, is_blank: false }).collect()
}

#[derive(Clone)]
pub struct TornFlash {
    pub sizes: Sizes,
    areas: [Vec<Cell>; 3],
    /// With a cache: the areas at the last sync. A cut takes any pages back to that.
    synced: Option<[Vec<Cell>; 3]>,
    /// The writes and erases that succeed before the cut.
    pub power: usize,
    pub mood: Mood,
    /// Whether every other call fails as busy.
    pub is_slow: bool,
    was_busy: bool,
    /// The offset of a byte of the slot that no write changes.
    pub stuck: Option<usize>,
    /// The area and the offset of each erase, and the count of writes and erases.
    pub erased: Vec<(Area, usize)>,
    pub changes: usize,
    pub seed: u64,
}

impl TornFlash {
    /// The rest of the slot, and the journal, hold noise.
    pub fn new(sizes: Sizes, old: &[u8], patch: &[u8], seed: u64) -> Self {
        let mut flash = Self {
            sizes,
            areas: Default::default(),
            synced: None,
            power: usize::MAX,
            mood: Mood::Fickle,
            is_slow: false,
            was_busy: false,
            stuck: None,
            erased: Vec::new(),
            changes: 0,
            seed,
        };
        flash.areas = [sizes.slot, 0, sizes.journal()]
            .map(|len| cells(std::iter::repeat_with(|| flash.random() as u8).take(len)));
        flash.put(Area::Slot, old);
        flash.areas[Area::Patch as usize] = cells(patch.iter().copied().chain([0xff; 200]));
        flash
    }

    pub fn with_cache(self) -> Self {
        Self { synced: Some(self.areas.clone()), ..self }
    }

    /// Overwrites the start of an area, as a debugger would.
    pub fn put(&mut self, area: Area, bytes: &[u8]) {
        self.areas[area as usize][..bytes.len()].copy_from_slice(&cells(bytes.iter().copied()));
    }

    pub fn bytes(&self, area: Area) -> Vec<u8> {
        self.areas[area as usize].iter().map(|cell| cell.value).collect()
    }

    pub fn len(&self, area: Area) -> usize {
        self.areas[area as usize].len()
    }

    /// Whether the slot starts with `image`, and will at every read.
    pub fn holds(&self, image: &[u8]) -> bool {
        self.areas[0].iter().zip(image).all(|(cell, &byte)| (cell.value, cell.torn) == (byte, 0))
    }

    fn random(&mut self) -> u64 {
        self.seed = self.seed.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(1);
        self.seed >> 33
    }

    fn wait(&mut self) -> Result<(), Failure> {
        self.was_busy = self.is_slow && !self.was_busy;
        if self.was_busy { Err(Failure::Busy) } else { Ok(()) }
    }

    /// Puts `cells` at `offset`. If the power fails now, `tear` gives each cell from its old and its new state.
    fn change(
        &mut self,
        (area, offset): (Area, usize),
        cells: impl Iterator<Item = Cell>,
        tear: fn([Cell; 2], style: u64, random: u8) -> Cell,
    ) -> Result<(), Failure> {
        assert_ne!(area, Area::Patch);
        let style = self.random();
        for (at, mut cell) in (offset..).zip(cells) {
            if self.power == 0 {
                cell = tear([self.areas[area as usize][at], cell], style, self.random() as u8);
                cell.is_blank = false;
            }
            if area == Area::Slot && self.stuck == Some(at) {
                cell.value = 0xff;
            }
            self.areas[area as usize][at] = cell;
        }
        self.changes += 1;
        if self.power == 0 {
            self.lose_cache();
            return Err(Failure::Cut);
        }
        self.power -= 1;
        Ok(())
    }

    fn lose_cache(&mut self) {
        let Some(synced) = self.synced.take() else { return };
        let (page, share) = (self.sizes.page, self.random() % 4);
        for area in [Area::Slot as usize, Area::Journal as usize] {
            for (at, cells) in (0..).step_by(page).zip(synced[area].chunks(page)) {
                if self.random() % 4 <= share {
                    self.areas[area][at..at + page].copy_from_slice(cells);
                }
            }
        }
        self.synced = Some(self.areas.clone());
    }
}

impl Flash for TornFlash {
    type Error = Failure;

    fn read(&mut self, area: Area, offset: usize, bytes: &mut [u8]) -> Result<(), Failure> {
        assert!(bytes.len() <= 256);
        self.wait()?;
        let mood = match self.mood {
            Mood::Fickle => [Mood::Written, Mood::Written, Mood::Erased, Mood::Fickle]
                [self.random() as usize % 4],
            mood => mood,
        };
        for (at, byte) in (offset..).zip(bytes) {
            let Cell { value, torn, .. } = self.areas[area as usize][at];
            *byte = match mood {
                _ if torn == 0 => value,
                Mood::Written => value,
                Mood::Erased => value | torn,
                Mood::Fickle => value | torn & self.random() as u8,
            };
        }
        Ok(())
    }

    fn write(&mut self, area: Area, offset: usize, bytes: &[u8]) -> Result<(), Failure> {
        assert!(bytes.len() == self.sizes.page && offset.is_multiple_of(bytes.len()));
        let is_blank =
            self.areas[area as usize][offset..][..bytes.len()].iter().all(|cell| cell.is_blank);
        assert!(is_blank, "{area:?} is written twice at {offset}");
        self.wait()?;
        let cells = bytes.iter().map(|&value| Cell { value, torn: 0, is_blank: false });
        self.change((area, offset), cells, |[_, new], style, random| match style % 8 {
            0 => new,
            1 => BLANK,
            2 => Cell { value: new.value | random, ..new },
            3 => Cell { torn: !new.value & random, ..new },
            _ => Cell { torn: !new.value, ..new },
        })
    }

    fn erase(&mut self, area: Area, offset: usize, len: usize) -> Result<(), Failure> {
        let sector = if area == Area::Slot { self.sizes.sector } else { self.sizes.journal_sector };
        assert!(len == sector && offset.is_multiple_of(len));
        self.wait()?;
        self.erased.push((area, offset));
        self.change((area, offset), std::iter::repeat_n(BLANK, len), |[old, new], style, random| {
            match style % 4 {
                0 => old,
                1 => new,
                2 if random > 1 => old,
                _ => Cell { value: random, ..new },
            }
        })
    }

    fn sync(&mut self) -> Result<(), Failure> {
        if let Some(synced) = &mut self.synced {
            synced.clone_from(&self.areas);
        }
        Ok(())
    }

    fn is_busy(error: &Failure) -> bool {
        *error == Failure::Busy
    }
}

pub type Outcome<T> = Result<T, PatchError<Failure>>;

/// Makes `call` again for as long as the flash is busy.
pub fn patiently<T>(mut call: impl FnMut() -> Outcome<T>) -> Outcome<T> {
    loop {
        match call() {
            Err(PatchError::Storage(Failure::Busy)) => {}
            outcome => return outcome,
        }
    }
}

/// The four calls of an updater. The patcher in C99 meets the same cuts through this.
pub trait Updates<F> {
    fn check(&mut self, flash: &mut F, len: usize, new: &mut Vec<u8>) -> Outcome<()>;
    fn begin(&mut self, flash: &mut F) -> Outcome<()>;
    fn is_under_way(&mut self, flash: &mut F) -> Outcome<bool>;
    fn resume(&mut self, flash: &mut F) -> Outcome<bool>;
}

impl<F: Flash<Error = Failure>> Updates<F> for Updater<'_> {
    fn check(&mut self, flash: &mut F, len: usize, new: &mut Vec<u8>) -> Outcome<()> {
        self.check(flash, len, |bytes| new.extend_from_slice(bytes)).map(drop)
    }

    fn begin(&mut self, flash: &mut F) -> Outcome<()> {
        self.begin(flash)
    }

    fn is_under_way(&mut self, flash: &mut F) -> Outcome<bool> {
        self.is_under_way(flash)
    }

    fn resume(&mut self, flash: &mut F) -> Outcome<bool> {
        self.resume(flash)
    }
}

/// One life of a device, from its reset until it has the new image or loses its power. `model` finds the
/// model in `flash`. It gives `false` if the device has lost its update, or would boot a broken image.
pub fn live<F: Flash<Error = Failure>>(
    flash: &mut F,
    model: fn(&F) -> &TornFlash,
    images: [&[u8]; 2],
) -> bool {
    let sizes = model(flash).sizes;
    let mut memory = vec![0xa5; in_place::memory_len(sizes.ram, sizes.page)];
    let mut updater: Updater = Updater::new(&mut memory, sizes.geometry()).unwrap();
    live_with(&mut updater, flash, model, images)
}

/// The same, with any fresh `updater`.
pub fn live_with<F>(
    updater: &mut impl Updates<F>,
    flash: &mut F,
    model: fn(&F) -> &TornFlash,
    [old, new]: [&[u8]; 2],
) -> bool {
    let patch_len = model(flash).len(Area::Patch);
    let mut work = || loop {
        let is_installed =
            patiently(|| updater.is_under_way(flash))? && patiently(|| updater.resume(flash))?;
        if is_installed || model(flash).holds(new) || !model(flash).holds(old) {
            return Ok(model(flash).holds(new));
        }
        let mut visited = Vec::new();
        patiently(|| updater.check(flash, patch_len, &mut visited))?;
        assert!(visited == new);
        patiently(|| updater.begin(flash))?;
    };
    work().unwrap_or_else(|error: PatchError<_>| error == PatchError::Storage(Failure::Cut))
}
