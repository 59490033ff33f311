//! From a file's bytes to its text, once for all readers: gzip, encodings and line ends.

use std::io::{self, Read};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::bufread::GzDecoder;

use super::error::{ReadError, ReadErrorKind, Result};
use crate::memory;

/// The most bytes that are read from a file or a stream.
const MAX_FILE_BYTES: u64 = 4 << 30;

/// The most bytes that gzip data may expand to.
const MAX_EXPANDED_BYTES: u64 = 1 << 30;

/// How much of a file tells what it is.
const HEAD_BYTES: usize = 4096;

const GZIP_MAGIC: &[u8] = b"\x1f\x8b";

/// Files that users may take for readable: how each starts, what it is and what to do.
const FOREIGN: &[(&[u8], &str)] = &[
    (b"PK\x03\x04", "a workbook or a zip archive: save the sheet as CSV, or unpack the archive"),
    (b"\xd0\xcf\x11\xe0", "an Excel workbook: save the sheet as CSV"),
    (b"\xfd7zXZ\0", "xz data: unpack it first"),
    (b"\x28\xb5\x2f\xfd", "zstd data: unpack it first"),
    (b"BZh91AY&SY", "bzip2 data: unpack it first"),
    (b"\xff\xfe\0\0", "UTF-32 text: save it as UTF-8"),
    (b"\0\0\xfe\xff", "UTF-32 text: save it as UTF-8"),
];

/// The text of `reader` with `\n` for every line end, and the line that made its code page a
/// guess, if one did. `size` is the number of bytes, where known, or else 0.
pub(super) fn decode(reader: &mut dyn Read, size: u64) -> Result<(String, Option<usize>)> {
    let mut bytes = read_all(reader, size)?;
    if bytes.starts_with(GZIP_MAGIC) {
        bytes = expand(&bytes, MAX_EXPANDED_BYTES)?;
    }
    let declared = encoding_of(&bytes)?;
    if let Some(encoding) = declared.filter(|&encoding| encoding != UTF_8) {
        bytes = from_utf16(&bytes, encoding)?.into_bytes();
    }
    unify_line_ends(&mut bytes);
    if bytes.contains(&0) {
        let line = line_after(bytes.split(|&byte| byte == 0).next().unwrap_or_default());
        return Err(ReadError::expected("text", "a NUL byte").on_line(line));
    }
    let (mut text, guessed) = match String::from_utf8(bytes) {
        Ok(text) => (text, None),
        Err(error) => {
            let line = line_after(&error.as_bytes()[..error.utf8_error().valid_up_to()]);
            if declared.is_some() {
                let expected = "UTF-8, as the byte-order mark says";
                return Err(ReadError::expected(expected, "other bytes").on_line(line));
            }
            (from_legacy(error.as_bytes())?, Some(line))
        }
    };
    // Files joined by `cat` have byte-order marks inside, and DOS ends a file with Ctrl-Z.
    if !text.is_ascii() {
        text.retain(|c| !matches!(c, '\u{feff}' | '\u{200b}'));
    }
    text.truncate(text.trim_end_matches(['\x1a', '\n']).len());
    Ok((text, guessed))
}

/// The number of the line on which `bytes` end.
pub(super) fn line_after(bytes: &[u8]) -> usize {
    1 + bytes.iter().filter(|&&byte| byte == b'\n').count()
}

fn read_all(mut reader: impl Read, size: u64) -> Result<Vec<u8>> {
    let too_large = || {
        let message = format!("the file is larger than the limit of {} GiB", MAX_FILE_BYTES >> 30);
        ReadError::new(ReadErrorKind::TooLarge, message)
    };
    if size > MAX_FILE_BYTES {
        return Err(too_large());
    }
    let (mut bytes, mut step) = (Vec::new(), HEAD_BYTES);
    loop {
        memory::check(step as u64)?;
        let refused = |_| crate::error::Error::OutOfMemory { bytes: step as u64 };
        bytes.try_reserve_exact(step).map_err(refused)?;
        let mut part = reader.by_ref().take(step as u64);
        if part.read_to_end(&mut bytes).map_err(ReadError::io)? < step {
            return Ok(bytes);
        }
        // Binary data is refused by its head, however long the rest.
        if !bytes.starts_with(GZIP_MAGIC) {
            encoding_of(&bytes)?;
        }
        let read = bytes.len() as u64;
        let allowed = MAX_FILE_BYTES.checked_sub(read).ok_or_else(too_large)?;
        // The extra byte finds the end.
        let wanted = size.checked_sub(read).unwrap_or(read / 2).min(allowed) + 1;
        step = usize::try_from(wanted).map_err(|_| too_large())?;
    }
}

fn expand(packed: &[u8], limit: u64) -> Result<Vec<u8>> {
    let damaged = |error| {
        let message = format!("the gzip data is damaged or cut short: {error}");
        ReadError::new(ReadErrorKind::Malformed, message)
    };
    // Measuring first costs a second pass, and spares all the memory of a file that is refused.
    let mut measured = Members::new(packed).take(limit + 1);
    let size = io::copy(&mut measured, &mut io::sink()).map_err(damaged)?;
    if size > limit {
        let limit = limit >> 20;
        let message = format!("the gzip data expands past the limit of {limit} MiB");
        return Err(ReadError::new(ReadErrorKind::TooLarge, message));
    }
    let mut bytes = memory::zeroed(size as usize)?;
    Members::new(packed).read_exact(&mut bytes).map_err(damaged)?;
    Ok(bytes)
}

/// The data of one gzip member after another. Tapes and some archivers pad the last with zeros.
struct Members<'a>(GzDecoder<&'a [u8]>);

impl<'a> Members<'a> {
    fn new(packed: &'a [u8]) -> Self {
        Self(GzDecoder::new(packed))
    }
}

impl Read for Members<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let (read, rest) = (self.0.read(buffer)?, *self.0.get_ref());
            if read > 0 || buffer.is_empty() || rest.iter().all(|&byte| byte == 0) {
                return Ok(read);
            }
            *self = Self::new(rest);
        }
    }
}

/// The encoding that the head of a file shows, if any.
fn encoding_of(bytes: &[u8]) -> Result<Option<&'static Encoding>> {
    let foreign =
        |what| ReadError::new(ReadErrorKind::Unsupported, format!("expected text, found {what}"));
    let head = &bytes[..bytes.len().min(HEAD_BYTES)];
    // A text may start with the letters of a signature.
    let is_text = !head.iter().any(|&byte| byte < b'\t')
        && std::str::from_utf8(head).err().is_none_or(|error| error.error_len().is_none());
    if !is_text && let Some((_, what)) = FOREIGN.iter().find(|(magic, _)| head.starts_with(magic)) {
        return Err(foreign(*what));
    }
    if let Some((encoding, _)) = Encoding::for_bom(bytes) {
        return Ok(Some(encoding));
    }
    // In UTF-16, the high byte of every digit and separator is zero.
    let zeros = |from| head.iter().skip(from).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    match even + odd {
        0 => Ok(None),
        _ if odd > 8 * even + head.len() / 8 => Ok(Some(UTF_16LE)),
        _ if even > 8 * odd + head.len() / 8 => Ok(Some(UTF_16BE)),
        _ if head.get(257..262) == Some(b"ustar") => Err(foreign("a tar archive: unpack it first")),
        zeros if 4 * zeros > head.len() || head.iter().any(|byte| (1..8).contains(byte)) => {
            Err(foreign("binary data"))
        }
        // Stray NULs in a text are refused at their line.
        _ => Ok(None),
    }
}

/// Windows-1252 for each byte that is not UTF-8, as a file may have been edited in both.
fn from_legacy(bytes: &[u8]) -> Result<String> {
    // No such byte takes more than three.
    let room = bytes.len() + 2 * bytes.iter().filter(|byte| !byte.is_ascii()).count();
    let mut text = memory::string(room)?;
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        text += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
    }
    Ok(text)
}

fn from_utf16(mut bytes: &[u8], encoding: &'static Encoding) -> Result<String> {
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let mut text = String::new();
    loop {
        // Enough for the rest if it is ASCII, as it mostly is, and for one character of any kind.
        let step = bytes.len() / 2 + 8;
        memory::check(step as u64)?;
        text.try_reserve(step)
            .map_err(|_| crate::error::Error::OutOfMemory { bytes: step as u64 })?;
        let (result, read) = decoder.decode_to_string_without_replacement(bytes, &mut text, true);
        bytes = &bytes[read..];
        match result {
            encoding_rs::DecoderResult::InputEmpty => return Ok(text),
            encoding_rs::DecoderResult::OutputFull => {}
            encoding_rs::DecoderResult::Malformed(..) => {
                let error = ReadError::expected(encoding.name(), "a broken character");
                return Err(error.on_line(line_after(text.as_bytes())));
            }
        }
    }
}

fn unify_line_ends(bytes: &mut Vec<u8>) {
    if bytes.contains(&b'\r') {
        let mut previous = 0;
        bytes.retain_mut(|byte| {
            let ends_pair = previous == b'\r' && *byte == b'\n';
            previous = *byte;
            if *byte == b'\r' {
                *byte = b'\n';
            }
            !ends_pair
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gzip_expands_up_to_the_limit_and_no_further() {
        let mut packed = Vec::new();
        let mut packer = flate2::read::GzEncoder::new(&[b' '; 5000][..], Default::default());
        packer.read_to_end(&mut packed).unwrap();
        assert_eq!(expand(&packed, 5000).unwrap().len(), 5000);
        assert_eq!(expand(&packed, 4999).unwrap_err().kind(), ReadErrorKind::TooLarge);
    }
}
