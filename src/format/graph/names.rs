//! The names of vertices, each of which gets a number as it first comes.

use std::collections::HashMap;

use crate::error::Error;
use crate::format::error::Result;
use crate::format::labels::labels;
use crate::memory;
use crate::problem::{Edge, Graph};

pub(in crate::format) struct Names<'a> {
    names: Vec<&'a str>,
    by_name: HashMap<&'a str, u32>,
    /// For each name that is a small number, its vertex plus 1. That spares most files all hashing.
    by_number: Vec<u32>,
    /// The numbers from this on are hashed too.
    small: usize,
}

/// The value of a name that is a number as programs write one. `07` is another name than `7`.
pub(in crate::format) fn as_number(name: &str) -> Option<u64> {
    let is_plain = name == "0" || name.starts_with(|first| matches!(first, '1'..='9'));
    name.parse().ok().filter(|_| is_plain)
}

impl<'a> Names<'a> {
    /// For a text of this many bytes.
    pub(in crate::format) fn new(bytes: usize) -> Self {
        Self { names: Vec::new(), by_name: HashMap::new(), by_number: Vec::new(), small: bytes / 4 }
    }

    pub(in crate::format) fn len(&self) -> usize {
        self.names.len()
    }

    #[inline]
    pub(in crate::format) fn vertex(&mut self, name: &'a str) -> Result<u32> {
        let known = match as_number(name).filter(|&number| number < self.small as u64) {
            Some(number) => {
                let missing = (number as usize + 1).saturating_sub(self.by_number.len());
                memory::reserve(&mut self.by_number, missing)?;
                self.by_number.extend(std::iter::repeat_n(0, missing));
                &mut self.by_number[number as usize]
            }
            None => {
                let bytes = 2 * size_of_val(&*self.names) as u64;
                self.by_name.try_reserve(1).map_err(|_| Error::OutOfMemory { bytes })?;
                self.by_name.entry(name).or_default()
            }
        };
        if *known == 0 {
            Graph::check_size(self.names.len() + 1)?;
            memory::push(&mut self.names, name)?;
            *known = self.names.len() as u32;
        }
        Ok(*known - 1)
    }

    /// The labels, in the order in which they came.
    pub(in crate::format) fn labels(&self) -> Result<Vec<String>> {
        Ok(labels(self.names.iter().copied())?)
    }

    /// The labels. If all are numbers, the vertices are put in their order, in `arcs` too.
    pub(in crate::format) fn into_labels(self, arcs: &mut [Edge]) -> Result<Vec<String>> {
        let mut names = memory::collected(self.names.into_iter().enumerate())?;
        if names.iter().all(|(_, name)| as_number(name).is_some()) {
            names.sort_by_cached_key(|(_, name)| as_number(name));
            let mut renumbered = memory::zeroed(names.len())?;
            (0..).zip(&names).for_each(|(new, &(old, _))| renumbered[old] = new);
            for (from, to, _) in arcs {
                (*from, *to) = (renumbered[*from as usize], renumbered[*to as usize]);
            }
        }
        Ok(labels(names.into_iter().map(|(_, name)| name))?)
    }
}
