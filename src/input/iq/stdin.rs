//! Standard input as a source of samples.

use std::io::{self, Read};

use super::store::Source;

pub(super) struct Pipe {
    position: u64,
}

impl Pipe {
    pub(super) fn open() -> Self {
        Self { position: 0 }
    }
}

impl Read for Pipe {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = io::stdin().read(buffer)?;
        self.position += count as u64;
        Ok(count)
    }
}

impl Source for Pipe {
    fn go_to(&mut self, offset: u64) -> io::Result<()> {
        let skip = offset.saturating_sub(self.position);
        io::copy(&mut self.take(skip), &mut io::sink()).map(drop)
    }
}
