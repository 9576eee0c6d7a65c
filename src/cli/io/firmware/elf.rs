//! What a programmer writes of an ELF file: its sections with contents, each where it is stored.

use anyhow::{Result, anyhow, ensure};
use object::elf::{self, FileHeader32, FileHeader64};
use object::read::elf::{FileHeader, ProgramHeader, SectionHeader};
use object::{Endianness, FileKind};

use super::pieces::{Piece, Source};
use crate::cli::io::input::quoted;

pub(super) const MAGIC: &[u8] = b"\x7fELF";

pub(super) fn pieces(file: &[u8]) -> Result<Vec<Piece<'_>>> {
    let pieces = match FileKind::parse(file) {
        Ok(FileKind::Elf64) => of_class::<FileHeader64<_>>(file),
        _ => of_class::<FileHeader32<_>>(file),
    };
    let pieces = pieces.map_err(|error| anyhow!("the ELF file is cut or damaged: {error}"))?;
    ensure!(
        !pieces.is_empty(),
        "the ELF file loads nothing; give the linked program, and not an object or debug file"
    );
    Ok(pieces)
}

fn of_class<H: FileHeader<Endian = Endianness>>(file: &[u8]) -> Result<Vec<Piece<'_>>, String> {
    let explain = |error: object::Error| error.to_string();
    let header = H::parse(file).map_err(explain)?;
    let order = header.endian().map_err(explain)?;
    let segments = header.program_headers(order, file).map_err(explain)?;
    let loaded: Vec<_> =
        segments.iter().filter(|segment| segment.p_type(order) == elf::PT_LOAD).collect();
    if loaded.is_empty() {
        return Ok(Vec::new());
    }
    // Initialised variables are stored at another address than they run at. Some linkers give only the latter.
    let has_stored =
        loaded.len() == 1 || loaded.iter().any(|segment| segment.p_paddr(order).into() != 0);
    let stored = |segment: &H::ProgramHeader| -> u64 {
        if has_stored { segment.p_paddr(order).into() } else { segment.p_vaddr(order).into() }
    };

    // A segment may also hold the file's own headers, and zeros between sections. So it counts only if there are none.
    let sections = header.sections(order, file).map_err(explain)?;
    if sections.is_empty() {
        let piece = |(number, segment): (usize, &&H::ProgramHeader)| {
            let bytes = segment.data(order, file).or(Err("a segment ends after the file"))?;
            Ok(Piece {
                address: stored(segment),
                bytes: bytes.into(),
                source: Source::Segment(number),
            })
        };
        return loaded.iter().enumerate().map(piece).collect();
    }
    let mut pieces = Vec::new();
    for section in
        sections.iter().filter(|section| section.sh_flags(order).contains(elf::SHF_ALLOC))
    {
        let Some((offset, 1..)) = section.file_range(order) else { continue };
        let address = loaded.iter().find_map(|segment| {
            let (start, len) = segment.file_range(order);
            offset
                .checked_sub(start)
                .filter(|&inside| inside < len)
                .map(|inside| stored(segment).wrapping_add(inside))
        });
        pieces.push(Piece {
            address: address.unwrap_or(section.sh_addr(order).into()),
            bytes: section.data(order, file).map_err(explain)?.into(),
            source: Source::Section(quoted(
                sections.section_name(order, section).map_err(explain)?,
            )),
        });
    }
    Ok(pieces)
}
