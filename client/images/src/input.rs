//! A picture file's bytes, which can be read again without holding a large file in memory.

use std::fs::File;
use std::io::{self, BufReader, Cursor, Read, Seek, SeekFrom};
use std::path::Path;

use anyhow::{Result, ensure};

use crate::limits::{self, FILE_BYTES};

/// A file up to this size is copied, so a looping animation survives its being replaced.
const IN_MEMORY_BYTES: u64 = 4 << 20;

pub trait ReadSeek: Read + Seek {}

impl<T: Read + Seek> ReadSeek for T {}

pub struct Input {
    content: Box<dyn ReadSeek>,
    pub length: u64,
}

impl Input {
    /// Opens a file, or standard input for `-`.
    pub fn open(path: &Path) -> Result<Self> {
        if path == Path::new("-") {
            return Self::copy(io::stdin());
        }
        let file = File::open(path)?;
        match file.metadata()?.len() > IN_MEMORY_BYTES {
            true => Self::new(file),
            false => Self::copy(file),
        }
    }

    /// Keeps what comes from `stream` in memory.
    pub fn copy(mut stream: impl Read) -> Result<Self> {
        let mut bytes = Vec::new();
        while bytes.len() as u64 <= FILE_BYTES {
            if (&mut stream)
                .take(IN_MEMORY_BYTES)
                .read_to_end(&mut bytes)?
                == 0
            {
                break;
            }
            limits::check_memory(bytes.len() as u64)?;
        }
        Self::new(Cursor::new(bytes))
    }

    fn new(mut content: impl ReadSeek + 'static) -> Result<Self> {
        let length = content.seek(SeekFrom::End(0))?;
        ensure!(length > 0, "it is empty");
        ensure!(
            length <= FILE_BYTES,
            "it passes the limit of {} MiB; scale it down first",
            FILE_BYTES >> 20
        );
        let content = Box::new(content);
        Ok(Self { content, length })
    }

    /// Reads from the first byte.
    pub fn reader(&mut self) -> Result<BufReader<&mut dyn ReadSeek>> {
        self.content.rewind()?;
        Ok(BufReader::new(&mut *self.content))
    }

    /// The first `length` bytes, or all if there are fewer.
    pub fn start(&mut self, length: u64) -> Result<Vec<u8>> {
        let length = length.min(self.length);
        limits::check_memory(length)?;
        let mut bytes = Vec::with_capacity(length.try_into()?);
        self.reader()?.take(length).read_to_end(&mut bytes)?;
        Ok(bytes)
    }
}
