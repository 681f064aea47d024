//! Strs. A long one is a range of a buffer that can grow at both ends, so that a loop which
//! builds a Str piece by piece takes linear time. No byte in use ever changes.

use std::ops::{Index, Range};

use crate::arena::{Arena, OVERHEAD, Object};

/// The length from which a joined Str gets a buffer.
const LONG: usize = 256;

#[derive(Default)]
pub(in crate::soma) struct Strings {
    texts: Arena<Text>,
    buffers: Arena<Buffer>,
}

enum Text {
    Own(Box<str>),
    Shared { buffer: u32, range: Range<usize> },
}

#[derive(Default)]
struct Buffer {
    text: String,
    /// How many bytes at the front no Str uses yet.
    room: usize,
}

impl Strings {
    pub(super) fn add(&mut self, text: Box<str>) -> usize {
        self.texts.add(Text::Own(text))
    }

    /// Returns the new Str, and how many bytes were copied for it.
    pub(super) fn join(&mut self, front: usize, back: usize) -> (usize, usize) {
        let (front_length, back_length) = (self[front].len(), self[back].len());
        let length = front_length + back_length;
        let (extended, piece) = if length < LONG {
            (None, length)
        } else if front_length >= back_length {
            (self.append(front, back), back_length)
        } else {
            (self.prepend(front, back), front_length)
        };
        let bytes_copied = if extended.is_some() { piece } else { length };
        // Only a Str that grows at its front needs room there.
        let room = if front_length < back_length { length / 2 } else { 0 };
        let text = extended.unwrap_or_else(|| self.copy(front, back, room));
        (self.texts.add(text), bytes_copied)
    }

    /// Joins in place, if `front` ends where its buffer does.
    fn append(&mut self, front: usize, back: usize) -> Option<Text> {
        let (buffer, range) = self.place(front)?;
        if range.end != self.buffers[buffer].text.len() {
            return None;
        }
        let piece = self[back].to_owned();
        self.buffers[buffer].text.push_str(&piece);
        Some(Text::shared(buffer, range.start..range.end + piece.len()))
    }

    /// Joins in place, if `back` begins where its buffer's room ends, and that suffices.
    fn prepend(&mut self, front: usize, back: usize) -> Option<Text> {
        let (buffer, range) = self.place(back)?;
        let start = range.start.checked_sub(self[front].len())?;
        if range.start != self.buffers[buffer].room {
            return None;
        }
        let piece = self[front].to_owned();
        self.buffers[buffer].text.replace_range(start..range.start, &piece);
        self.buffers[buffer].room = start;
        Some(Text::shared(buffer, start..range.end))
    }

    fn copy(&mut self, front: usize, back: usize, room: usize) -> Text {
        let length = self[front].len() + self[back].len();
        let room = if length < LONG { 0 } else { room };
        let mut text = String::with_capacity(room + length);
        text.extend(std::iter::repeat_n(' ', room));
        text.push_str(&self[front]);
        text.push_str(&self[back]);
        if length < LONG {
            return Text::Own(text.into_boxed_str());
        }
        Text::shared(self.buffers.add(Buffer { text, room }), room..room + length)
    }

    fn place(&self, index: usize) -> Option<(usize, Range<usize>)> {
        match &self.texts[index] {
            Text::Own(_) => None,
            Text::Shared { buffer, range } => Some((*buffer as usize, range.clone())),
        }
    }

    pub(super) fn used_bytes(&self) -> usize {
        self.texts.used_bytes() + self.buffers.used_bytes()
    }

    pub(super) fn total_bytes(&self) -> usize {
        self.texts.total_bytes() + self.buffers.total_bytes()
    }

    pub(super) fn clear_marks(&mut self) {
        self.texts.clear_marks();
        self.buffers.clear_marks();
    }

    pub(super) fn mark(&mut self, index: usize) {
        if self.texts.mark(index)
            && let Some((buffer, _)) = self.place(index)
        {
            self.buffers.mark(buffer);
        }
    }

    pub(super) fn sweep(&mut self) -> usize {
        self.texts.sweep() + self.buffers.sweep()
    }
}

impl Index<usize> for Strings {
    type Output = str;

    fn index(&self, index: usize) -> &str {
        match &self.texts[index] {
            Text::Own(text) => text,
            Text::Shared { buffer, range } => &self.buffers[*buffer as usize].text[range.clone()],
        }
    }
}

impl Text {
    fn shared(buffer: usize, range: Range<usize>) -> Self {
        Self::Shared { buffer: buffer as u32, range }
    }
}

impl Object for Text {
    fn release(&mut self) {
        *self = Self::Own(Box::default());
    }

    fn owned_bytes(&self) -> usize {
        match self {
            Self::Own(text) => text.owned_bytes(),
            Self::Shared { .. } => 0,
        }
    }
}

impl Object for Buffer {
    fn release(&mut self) {
        *self = Self::default();
    }

    fn owned_bytes(&self) -> usize {
        OVERHEAD + self.text.len()
    }
}
