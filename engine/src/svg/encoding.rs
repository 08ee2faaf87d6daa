//! From a file's bytes to XML text that the parser takes.

use super::walk::MAX_DEPTH;
use crate::error::{Error, Result};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;
use std::io::Read;

const MAX_DECOMPRESSED_BYTES: u64 = 256 << 20;

fn gunzip(bytes: &[u8]) -> Result<Cow<'_, [u8]>> {
    if !bytes.starts_with(&[0x1F, 0x8B]) {
        return Ok(bytes.into());
    }
    let mut plain = Vec::new();
    let read = flate2::read::GzDecoder::new(bytes).take(MAX_DECOMPRESSED_BYTES + 1).read_to_end(&mut plain);
    match read.map_err(|error| Error::Decode(format!("the gzip data is broken: {error}")))? as u64 {
        ..=MAX_DECOMPRESSED_BYTES => Ok(plain.into()),
        _ => Err(Error::limit("the file", "decompressed size", MAX_DECOMPRESSED_BYTES)),
    }
}

/// The encoding that the XML declaration names.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(512)]);
    let declaration = head.trim_start().strip_prefix("<?xml")?.split("?>").next()?;
    Encoding::for_label(declaration.split("encoding").nth(1)?.split(['"', '\'']).nth(1)?.as_bytes())
}

fn decode(bytes: &[u8]) -> String {
    let utf32 = |word: fn([u8; 4]) -> u32| {
        bytes.as_chunks().0.iter().map(|&unit| char::from_u32(word(unit)).unwrap_or('\u{FFFD}')).collect()
    };
    let encoding = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [_, 0, 0, 0, ..] => return utf32(u32::from_le_bytes),
        [0, 0, ..] => return utf32(u32::from_be_bytes),
        [_, 0, ..] => UTF_16LE,
        [0, ..] => UTF_16BE,
        // Editors save in another encoding and leave the declaration as it was. Other text is seldom valid UTF-8 by chance.
        _ if std::str::from_utf8(bytes).is_ok() => {
            declared(bytes).filter(|&named| named == encoding_rs::ISO_2022_JP).unwrap_or(UTF_8)
        }
        _ => declared(bytes).filter(|named| named.output_encoding() != UTF_8).unwrap_or(WINDOWS_1252),
    };
    // A byte-order mark overrides all that.
    encoding.decode(bytes).0.into_owned()
}

/// Refuses elements nested so deep that the parser, which recurses, would overflow the stack.
fn check_depth(text: &str) -> Result<()> {
    let (mut rest, mut depth) = (text, 0_u32);
    while let Some((_, tag)) = rest.split_once('<') {
        let skipped =
            [("!--", "-->"), ("![CDATA[", "]]>"), ("?", "?>")].into_iter().find(|(start, _)| tag.starts_with(start));
        rest = skipped.map_or(tag, |(_, end)| tag.split_once(end).map_or("", |(_, after)| after));
        if tag.starts_with('/') {
            depth = depth.saturating_sub(1);
        } else if !tag.starts_with(['!', '?']) {
            // The tag ends at the first `>` outside quotes.
            while let Some(at) = rest.find(['>', '"', '\'']) {
                let (mark, after) = rest[at..].split_at(1);
                if mark == ">" {
                    depth += u32::from(!rest[..at].ends_with('/'));
                    break;
                }
                rest = after.split_once(mark).map_or("", |(_, after)| after);
            }
        }
        if depth > MAX_DEPTH {
            return Err(Error::limit("the drawing", "nesting", MAX_DEPTH.into()));
        }
    }
    Ok(())
}

pub(super) fn text_of(bytes: &[u8]) -> Result<String> {
    let mut text = decode(&gunzip(bytes)?);
    // Blank lines, repeated byte-order marks, padding and end-of-file marks are not XML, but files have them.
    let is_padding = |c: char| c.is_whitespace() || matches!(c, '\u{FEFF}' | '\0' | '\u{1A}');
    text.truncate(text.trim_end_matches(is_padding).len());
    text.drain(..text.len() - text.trim_start_matches(is_padding).len());
    if text.is_empty() {
        return Err(Error::Decode("the file is empty".into()));
    }
    if !text.starts_with('<') {
        return Err(Error::Decode("the file is not SVG: it does not start with a tag".into()));
    }
    check_depth(&text).map(|()| text)
}
