//! Reading the fields of a header, without trusting any size in it.

use std::io::{Read, SeekFrom};

use super::input::ReadSeek;
use crate::Result;
use crate::io::failure::{truncated, unreadable};

/// A place in a file, and the byte order of its numbers.
pub struct Header<'a> {
    input: &'a mut dyn ReadSeek,
    position: u64,
    length: u64,
    pub big_endian: bool,
}

impl<'a> Header<'a> {
    /// Starts at the file's first byte.
    pub fn new(input: &'a mut dyn ReadSeek) -> Result<Self> {
        let length = input.seek(SeekFrom::End(0)).map_err(unreadable)?;
        input.rewind().map_err(unreadable)?;
        Ok(Self { input, position: 0, length, big_endian: true })
    }

    pub fn position(&self) -> u64 {
        self.position
    }

    pub fn remaining(&self) -> u64 {
        self.length - self.position
    }

    /// Goes to a position, or to the end of the file if that comes first.
    pub fn go_to(&mut self, position: u64) -> Result<()> {
        let position = position.min(self.length);
        self.input.seek_relative(position as i64 - self.position as i64).map_err(unreadable)?;
        self.position = position;
        Ok(())
    }

    pub fn skip(&mut self, bytes: u64) -> Result<()> {
        self.go_to(self.position.saturating_add(bytes))
    }

    /// Up to `count` bytes, which stay unread.
    pub fn peek(&mut self, count: usize) -> Result<Vec<u8>> {
        let mut bytes = Vec::with_capacity(count);
        (&mut *self.input).take(count as u64).read_to_end(&mut bytes).map_err(unreadable)?;
        self.input.seek_relative(-(bytes.len() as i64)).map_err(unreadable)?;
        Ok(bytes)
    }

    pub fn bytes<const N: usize>(&mut self) -> Result<[u8; N]> {
        if self.remaining() < N as u64 {
            return Err(truncated("it ends inside its header"));
        }
        let mut bytes = [0; N];
        self.input.read_exact(&mut bytes).map_err(unreadable)?;
        self.position += N as u64;
        Ok(bytes)
    }

    pub fn u16(&mut self) -> Result<u16> {
        self.most_significant_first().map(u16::from_be_bytes)
    }

    pub fn u32(&mut self) -> Result<u32> {
        self.most_significant_first().map(u32::from_be_bytes)
    }

    pub fn u64(&mut self) -> Result<u64> {
        self.most_significant_first().map(u64::from_be_bytes)
    }

    fn most_significant_first<const N: usize>(&mut self) -> Result<[u8; N]> {
        let mut bytes = self.bytes()?;
        if !self.big_endian {
            bytes.reverse();
        }
        Ok(bytes)
    }

    /// Goes to the chunk after one that ends at `end`.
    ///
    /// Writers leave out the pad byte after an odd size, fill it with anything, or add spare zeros.
    pub fn go_to_next_chunk(&mut self, end: u64) -> Result<()> {
        const MOST_PADDING: usize = 8;
        const EXPECTED: [&[u8]; 4] = [b"fmt ", b"data", b"COMM", b"SSND"];
        self.go_to(end)?;
        let next = self.peek(MOST_PADDING + 8)?;
        let name_at = |at: usize| next.get(at..at + 4).unwrap_or(b"\0");
        let is_name = |at: usize| {
            name_at(at)[0] != b' ' && name_at(at).iter().all(|byte| (b' '..=b'~').contains(byte))
        };
        let fits = |at: usize| {
            let size = next.get(at + 4..).and_then(<[u8]>::first_chunk).copied();
            let read = if self.big_endian { u32::from_be_bytes } else { u32::from_le_bytes };
            size.is_some_and(|size| u64::from(read(size)) <= self.remaining())
        };
        let expected = (0..=1).find(|&at| EXPECTED.contains(&name_at(at)));
        let plausible = || (0..=MOST_PADDING).find(|&at| is_name(at) && fits(at));
        self.skip(expected.or_else(plausible).unwrap_or(0) as u64)
    }

    /// Passes the ID3 tags that some taggers put before any kind of file.
    pub fn skip_id3_tags(&mut self) -> Result<()> {
        const HAS_FOOTER: u8 = 0x10;
        while let [b'I', b'D', b'3', version, _, flags, size @ ..] = &self.peek(10)?[..] {
            // The size counts neither the header nor the footer, which version 2.4 brought.
            let frame_bytes = if *version >= 4 && flags & HAS_FOOTER != 0 { 20 } else { 10 };
            let size = size.iter().fold(0, |sum, byte| sum << 7 | u64::from(byte & 0x7f));
            self.skip(frame_bytes + size)?;
        }
        Ok(())
    }
}
