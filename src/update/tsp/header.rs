//! The header of a patch. `docs/tsp.md` specifies it.

use super::coder::crc;
use super::error::Fault;
use super::fields::Fields;
use super::{Isa, PatchError};
use crate::base::bits::OrBug;

/// The version of the format that this release writes, and the latest that it reads.
const VERSION: u8 = 1;

/// The flag for big-endian pointers. The three bits under it hold the instruction set.
const BIG_ENDIAN: u8 = 8;

/// The code of the greatest RAM.
pub(super) const LAST_RAM: u8 = 104;

/// A length takes at most seven bytes, of seven bits each.
#[cfg(feature = "alloc")]
pub(super) const NUMBER_BITS: u32 = 49;

/// References are predicted in images of less than this length.
pub(super) const ADDRESSED: usize = 1 << 30;

/// What a patch says about itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Header {
    /// The version of the format.
    pub version: u8,
    /// The length of the old image.
    pub old_len: u64,
    /// The length of the new image.
    pub new_len: u64,
    /// The [`Digest`](crate::set::Digest) of the old image.
    pub old_digest: u64,
    /// That of the new image.
    pub new_digest: u64,
    /// The bytes that a patcher needs, its own included.
    pub ram: usize,
    /// The instruction set that a patcher must know, if any.
    pub isa: Option<Isa>,
    /// The address of the old image's first byte, as its pointers tell; else 0.
    pub load_address: u32,
    /// Whether its pointers have their highest byte first.
    pub is_big_endian: bool,
}

impl Header {
    /// The first bytes of every patch.
    pub const MAGIC: [u8; 4] = *b"\x89TSP";

    /// No header is longer.
    pub const MAX_LEN: usize = 39;

    pub(super) const EMPTY: Self = Self {
        version: 0,
        old_len: 0,
        new_len: 0,
        old_digest: 0,
        new_digest: 0,
        ram: 0,
        isa: None,
        load_address: 0,
        is_big_endian: false,
    };

    /// The header that `patch` starts with.
    ///
    /// # Errors
    ///
    /// [`PatchError::NotTsp`], [`NewerVersion`](PatchError::NewerVersion), [`Cut`](PatchError::Cut)
    /// and [`Damaged`](PatchError::Damaged).
    pub fn parse(patch: &[u8]) -> Result<Self, PatchError> {
        Self::of(patch)
    }

    /// [`parse`](Self::parse), with the error type of any storage.
    pub(super) fn of<E>(patch: &[u8]) -> Result<Self, PatchError<E>> {
        let mut header = Self::EMPTY;
        header.read(patch).map_err(|fault| fault.explain(&header, None))?;
        Ok(header)
    }

    /// Becomes the header that `patch` starts with, and gives its length.
    pub(super) fn read(&mut self, patch: &[u8]) -> Result<u8, Fault> {
        if patch.iter().zip(&Self::MAGIC).any(|(byte, magic)| byte != magic) {
            return Err(Fault::NotTsp);
        }
        let Some((&[.., version, flags, ram], mut rest)) = patch.split_first_chunk::<7>() else {
            return Err(Fault::Cut);
        };
        self.version = version;
        if version > VERSION {
            return Err(Fault::NewerVersion);
        }
        let mut address = 0;
        for number in [&mut self.old_len, &mut self.new_len, &mut address] {
            *number = 0;
            loop {
                let byte = *rest.split_off_first().ok_or(Fault::Cut)?;
                *number = *number << 7 | u64::from(byte & 0x7f);
                if patch.len() - rest.len() >= Self::MAX_LEN {
                    return Err(Fault::Damaged);
                } else if byte < 0x80 {
                    break;
                }
            }
        }
        for digest in [&mut self.old_digest, &mut self.new_digest] {
            let (bytes, later) = rest.split_first_chunk().ok_or(Fault::Cut)?;
            (*digest, rest) = (u64::from_le_bytes(*bytes), later);
        }
        let (bytes, &last) =
            (patch.get(..patch.len() - rest.len()).or_bug(), rest.first().ok_or(Fault::Cut)?);
        let isa = usize::from(flags & !BIG_ENDIAN);
        if version == 0 || isa > Isa::ALL.len() || ram > LAST_RAM || check(bytes) != last {
            return Err(Fault::Damaged);
        }
        (self.ram, self.isa) = (ram_of(ram), Isa::ALL.get(isa.wrapping_sub(1)).copied());
        (self.load_address, self.is_big_endian) =
            ((address as u32).swap_bytes(), flags & BIG_ENDIAN != 0);
        Ok(bytes.len() as u8 + 1)
    }

    #[inline(always)]
    pub(super) fn exchange(&mut self, fields: &mut Fields<'_>) {
        fields.number(&mut self.old_len);
        fields.number(&mut self.new_len);
        fields.number(&mut self.old_digest);
        fields.number(&mut self.new_digest);
        fields.size(&mut self.ram);
        fields.number(&mut self.load_address);
        fields.number(&mut self.version);
        let flags = fields.code(self.flags());
        self.isa = Isa::ALL.get(usize::from(flags & !BIG_ENDIAN).wrapping_sub(1)).copied();
        self.is_big_endian = flags & BIG_ENDIAN != 0;
    }

    fn flags(&self) -> u8 {
        self.isa.map_or(0, |isa| isa as u8) | if self.is_big_endian { BIG_ENDIAN } else { 0 }
    }

    /// Whether the images are small enough for addresses of 32 bits. If not, nothing is predicted.
    pub(super) fn has_addresses(&self) -> bool {
        (self.old_len | self.new_len) < ADDRESSED as u64
    }

    /// Whether code could refer to `address`: it lies in the old image, or in the variables after it.
    #[inline(always)]
    pub(super) fn is_in_reach(&self, address: u32) -> bool {
        address.wrapping_sub(self.load_address) < 2 * self.old_len as u32 + (1 << 20)
    }
}

impl Fault {
    /// The error, from as much of the `header` as was read, and from what the storage has failed with.
    pub(super) fn explain<E>(self, header: &Header, failure: Option<E>) -> PatchError<E> {
        let error = match self {
            Self::NotTsp => Some(PatchError::NotTsp),
            Self::NewerVersion => Some(PatchError::NewerVersion { version: header.version }),
            Self::Cut => Some(PatchError::Cut),
            Self::Damaged => Some(PatchError::Damaged),
            Self::WrongOld => Some(PatchError::WrongOld),
            Self::AlreadyNew => Some(PatchError::AlreadyNew),
            Self::NeedsRam => Some(PatchError::NeedsRam { ram: header.ram }),
            Self::NeedsIsa => header.isa.map(PatchError::NeedsIsa),
            Self::TooLarge => Some(PatchError::TooLarge),
            Self::Ended => Some(PatchError::Ended),
            Self::BadState => Some(PatchError::BadState),
            Self::WrongNew => Some(PatchError::WrongNew),
            Self::OtherPatch => Some(PatchError::OtherPatch),
            Self::OtherSlot => Some(PatchError::OtherSlot),
            Self::NotChecked => Some(PatchError::NotChecked),
            // The updater explains these, since it knows their lengths.
            Self::NeedsSlot | Self::NeedsJournal => None,
            Self::Storage => failure.map(PatchError::Storage),
        };
        error.none_is_bug().unwrap_or(PatchError::Ended)
    }
}

#[cfg(feature = "alloc")]
impl Header {
    /// A header that predicts only pointers, for the greatest RAM that can be stated up to `ram`.
    pub(super) fn new(old: &[u8], new: &[u8], ram: usize) -> Self {
        use crate::base::digest::Digest;

        Self {
            version: VERSION,
            old_len: old.len() as u64,
            new_len: new.len() as u64,
            old_digest: Digest::of(old),
            new_digest: Digest::of(new),
            ram: ram_of(ram_code(ram)),
            ..Self::EMPTY
        }
    }

    pub(super) fn write(&self, mut put: impl FnMut(u8)) {
        let numbers = [self.old_len, self.new_len, self.load_address.swap_bytes().into()];
        // Seven bits a byte, highest first. The top bit says that another byte follows.
        let number = |number: u64| {
            let places = (0..=(number | 1).ilog2() / 7).rev();
            places.map(move |place| (number >> (7 * place)) as u8 & 0x7f | u8::from(place > 0) << 7)
        };
        let bytes: heapless::Vec<u8, 64> = (Self::MAGIC.into_iter())
            .chain([self.version, self.flags(), ram_code(self.ram)])
            .chain(numbers.into_iter().flat_map(number))
            .chain([self.old_digest, self.new_digest].into_iter().flat_map(u64::to_le_bytes))
            .collect();
        debug_assert!(bytes.len() < Self::MAX_LEN);
        bytes.iter().chain([&check(&bytes)]).for_each(|&byte| put(byte));
    }
}

/// Eight values to each power of two, from 2 KiB on.
pub(super) const fn ram_of(code: u8) -> usize {
    (8 + code as usize % 8) << (8 + code / 8)
}

#[cfg(feature = "alloc")]
fn ram_code(ram: usize) -> u8 {
    (1..=LAST_RAM).take_while(|&code| ram_of(code) <= ram).count() as u8
}

/// The last byte of a header, from those before it.
fn check(bytes: &[u8]) -> u8 {
    bytes.iter().copied().fold(0, crc) as u8
}
