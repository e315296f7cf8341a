//! A file that is being read, and how.

use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use jiff::civil::DateTime;

use super::error::ImportError;
use super::options::Options;
use crate::shop::{Clock, Shop};

/// The largest file, and the most that a workbook may unpack to.
pub const MAX_BYTES: u64 = 256 << 20;

#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub path: &'a Path,
    pub options: &'a Options,
}

impl Source<'_> {
    pub fn fault(self, why: impl Display) -> ImportError {
        ImportError::new(self.path.display(), why)
    }

    pub fn fault_on(self, line: usize, why: impl Display) -> ImportError {
        ImportError::new(format_args!("{}, line {line}", self.path.display()), why)
    }

    pub fn too_large(self) -> ImportError {
        self.fault(format_args!("it holds more than the limit of {} MB", MAX_BYTES >> 20))
    }

    /// For a second file, which the first one or a flag names.
    pub fn load(self) -> Result<Vec<u8>, ImportError> {
        let mut bytes = Vec::new();
        let read = |file: File| file.take(MAX_BYTES + 1).read_to_end(&mut bytes);
        File::open(self.path).and_then(read).map_err(|why| self.fault(why))?;
        Ok(bytes)
    }

    pub fn empty_shop(self, start: Option<DateTime>) -> Shop {
        let name = self.path.file_stem().unwrap_or_default().to_string_lossy();
        Shop::new(&name, start.map(Clock::new))
    }
}
