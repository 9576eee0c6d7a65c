//! An ELF file for a machine with no operating system. Its device holds the loaded bytes, not the file.

use object::Endianness;
use object::elf::{self, FileHeader32, FileHeader64};
use object::read::elf::{FileHeader, ProgramHeader};

use super::finding::{AS_FIRMWARE, DISTANT, Finding, REFUSED};

/// Linux loads no program under this address.
const LEAST_ADDRESS: u64 = 0x8000;

/// The segments of a program for Linux are closer than this. Flash and RAM seldom are.
const FAR: u64 = 1 << 24;

pub(super) fn finding(bytes: &[u8]) -> Option<Finding> {
    let is_firmware = is_bare_metal::<FileHeader32<_>>(bytes)
        .or_else(|| is_bare_metal::<FileHeader64<_>>(bytes))?;
    let remedy = format!(
        "{AS_FIRMWARE}, or convert it with your toolchain, as in 'objcopy -O binary --gap-fill 0xff FILE FILE.bin'; {DISTANT}"
    );
    is_firmware.then(|| Finding::new("an ELF file of firmware", REFUSED, remedy))
}

/// `None` if `bytes` are no ELF file of this class.
fn is_bare_metal<H: FileHeader<Endian = Endianness>>(bytes: &[u8]) -> Option<bool> {
    let header = H::parse(bytes).ok()?;
    let order = header.endian().ok()?;
    let segments = header.program_headers(order, bytes).ok()?;
    let of_kind = |kind| segments.iter().filter(move |segment| segment.p_type(order) == kind);
    let loaded = || of_kind(elf::PT_LOAD);
    // A PC's loader takes a kernel as an ELF file, and Linux itself lies in the upper half.
    if loaded().next().is_none()
        || header.e_type(order) == elf::ET_CORE
        || [elf::EM_386, elf::EM_X86_64].contains(&header.e_machine(order))
        || header.e_entry(order).into() >> 63 == 1
        || of_kind(elf::PT_INTERP).next().is_some()
    {
        return Some(false);
    }
    // Every program and library for Linux loads its own headers.
    let loads_headers = loaded().any(|segment| matches!(segment.file_range(order), (0, 1..)));
    // If it has a fixed address, its segments lie together, where they run.
    let address = |segment: &H::ProgramHeader| segment.p_vaddr(order).into();
    let is_misplaced = |segment: &H::ProgramHeader| {
        let stored: u64 = segment.p_paddr(order).into();
        address(segment) < LEAST_ADDRESS || stored != 0 && stored != address(segment)
    };
    let has_gap = loaded().zip(loaded().skip(1)).any(|(one, next)| {
        address(one).saturating_add(one.p_memsz(order).into()).abs_diff(address(next)) > FAR
    });
    let is_fixed = header.e_type(order) == elf::ET_EXEC;
    Some(!loads_headers || is_fixed && (has_gap || loaded().any(is_misplaced)))
}
