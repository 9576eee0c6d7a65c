//! An array that lies in a work file if it is large, so that the system can page it.

use std::fs::File;
use std::io::Write;
use std::ops::{Deref, DerefMut};

use anyhow::{Context, Result};
use bytemuck::{Pod, cast_slice, cast_slice_mut};
use memmap2::MmapMut;

use super::scratch::Scratch;

/// An array that is still growing.
pub struct Pile<'a, T> {
    scratch: &'a Scratch,
    /// The most bytes that are held in memory.
    room: usize,
    /// The first items, and their number.
    file: Option<File>,
    written: u64,
    held: Vec<T>,
}

impl<'a, T: Pod> Pile<'a, T> {
    pub fn new(scratch: &'a Scratch, room: usize) -> Self {
        Self { scratch, room, file: None, written: 0, held: Vec::new() }
    }

    pub fn len(&self) -> u64 {
        self.written + self.held.len() as u64
    }

    pub fn extend(&mut self, items: &[T]) -> Result<()> {
        // A vector may have twice the room that it needs.
        if 2 * (size_of_val(&self.held[..]) + size_of_val(items)) > self.room {
            self.write()?;
        }
        self.held.try_reserve(items.len())?;
        self.held.extend_from_slice(items);
        Ok(())
    }

    fn write(&mut self) -> Result<&File> {
        let file = self.file.take().map_or_else(|| self.scratch.file(), Ok)?;
        let file = self.file.insert(file);
        file.write_all(cast_slice(&self.held)).with_context(|| self.scratch.cannot_write())?;
        self.written += self.held.len() as u64;
        self.held.clear();
        Ok(file)
    }

    #[allow(unsafe_code)]
    pub fn finish(mut self) -> Result<Array<T>> {
        if self.written == 0 {
            return Ok(Array::Held(self.held));
        }
        let file = self.write()?;
        // SAFETY: the file has no name, and this map is its only user from now on.
        let map = unsafe { MmapMut::map_mut(file) };
        Ok(Array::Mapped(
            map.context("--top maps its work files, and the address space is limited")?,
        ))
    }
}

pub enum Array<T> {
    Held(Vec<T>),
    Mapped(MmapMut),
}

impl<T: Pod> Deref for Array<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        match self {
            Self::Held(items) => items,
            Self::Mapped(map) => cast_slice(map),
        }
    }
}

impl<T: Pod> DerefMut for Array<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        match self {
            Self::Held(items) => items,
            Self::Mapped(map) => cast_slice_mut(map),
        }
    }
}
