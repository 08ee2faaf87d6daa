//! Which of a pass's colour attachments is drawn into.

use crate::error::{Error, Result};
use ash::vk;

/// What nearly every device allows.
const MAX_ATTACHMENTS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ColorAttachments {
    /// Only the first `count` mean anything.
    formats: [vk::Format; MAX_ATTACHMENTS],
    count: usize,
    drawn: usize,
}

impl ColorAttachments {
    pub fn one(format: vk::Format) -> Self {
        Self { formats: [format; MAX_ATTACHMENTS], count: 1, drawn: 0 }
    }

    pub fn several(before: &[vk::Format], drawn: vk::Format, after: &[vk::Format]) -> Result<Self> {
        let (all, mut formats) = ([before, &[drawn], after].concat(), [vk::Format::UNDEFINED; MAX_ATTACHMENTS]);
        let too_many = || Error::limit("the pass", "colour attachments", MAX_ATTACHMENTS as u64);
        formats.get_mut(..all.len()).ok_or_else(too_many)?.copy_from_slice(&all);
        Ok(Self { formats, count: all.len(), drawn: before.len() })
    }

    pub fn with_drawn_format(mut self, format: vk::Format) -> Self {
        self.formats[self.drawn] = format;
        self
    }

    pub fn formats(&self) -> &[vk::Format] {
        &self.formats[..self.count]
    }

    /// The index of the one that is drawn into.
    pub fn drawn(&self) -> usize {
        self.drawn
    }
}

/// Sends the colour output of a fragment shader, which has at most one, to the attachment `location`.
///
/// A location cannot be a specialisation constant, so this edits the SPIR-V.
pub(super) fn move_output(code: &mut [u32], location: u32) {
    const HEADER_WORDS: usize = 5;
    const OP_VARIABLE: u32 = 59;
    const OP_DECORATE: u32 = 71;
    const DECORATION_LOCATION: u32 = 30;
    const STORAGE_CLASS_OUTPUT: u32 = 3;

    // Decorations come before variables, so each id with a location is noted with the index of that location's word.
    let (mut start, mut located) = (HEADER_WORDS, Vec::new());
    while let Some(&first) = code.get(start) {
        match (first & 0xFFFF, &code[start + 1..]) {
            (OP_DECORATE, &[id, DECORATION_LOCATION, _, ..]) => located.push((id, start + 3)),
            (OP_VARIABLE, &[_, id, STORAGE_CLASS_OUTPUT, ..]) => {
                if let Some(&(_, word)) = located.iter().find(|&&(known, _)| known == id) {
                    code[word] = location;
                }
            }
            _ => {}
        }
        start += (first as usize >> 16).max(1);
    }
}
