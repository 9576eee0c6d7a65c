//! The records of one input, with their names.

use std::path::Path;

use anyhow::Result;

use crate::cli::io::input::Input;
use crate::cli::io::plot::{Axis, Region, Unit, file_name};
use crate::cli::memory;
use crate::matches::Records;

pub struct Record {
    pub name: Vec<u8>,
    pub len: usize,
    /// The symbols in the file's records before it.
    pub offset: u64,
}

/// Some or all records of a file.
pub struct Side<'a, const BITS: u32> {
    pub records: Vec<Record>,
    pub symbols: Records<'a, BITS>,
    unit: Unit,
}

impl<'a> Side<'a, 8> {
    /// One record, which is named after the file.
    pub fn raw(input: &'a mut Input, path: &Path) -> Result<Self> {
        let text = input.next_record()?.map(|record| record.text).unwrap_or_default();
        let name = file_name(path).replace(|c: char| c.is_whitespace() || c.is_control(), "_");
        Ok(Self {
            records: vec![Record { name: name.into_bytes(), len: text.len(), offset: 0 }],
            symbols: Records::raw(text)?,
            unit: Unit::Bytes,
        })
    }
}

impl<const BITS: u32> Side<'_, BITS> {
    /// For matches of at least `min_len` letters.
    pub fn new(min_len: usize) -> Self {
        // Where every letter matches, they may be a protein's.
        let unit = if BITS == 2 { Unit::Bases } else { Unit::None };
        Self { records: Vec::new(), symbols: Records::new(min_len), unit }
    }

    pub fn clear(&mut self) {
        self.records.clear();
        self.symbols.clear();
    }

    /// The symbols of all its records.
    pub fn len(&self) -> usize {
        self.records.iter().map(|record| record.len).sum()
    }

    /// About the memory that it takes.
    pub fn bytes(&self) -> usize {
        const PER_RECORD: usize = 256;
        self.symbols.packed_len() + PER_RECORD * self.records.len()
    }

    /// Ends the record whose symbols have been taken.
    pub fn end(&mut self, record: Record) -> Result<()> {
        self.symbols.end_record();
        memory::check_headroom(self.records.len())?;
        Ok(memory::push(&mut self.records, record)?)
    }

    /// The user has given any `region` after this `flag`.
    pub fn axis(&self, path: &Path, region: Option<&Region>, flag: &str) -> Result<Axis> {
        let mut axis = Axis::new(&file_name(path), self.unit, region);
        self.records.iter().for_each(|record| axis.push(&record.name, record.len as u64));
        axis.check_region(flag).map(|()| axis)
    }
}
