//! What the model looks at, for each kind of data.

use super::matches::Matches;
use crate::HistoryTable;

/// The hashed contexts. How many of the first few have been seen before shows how far the others can be trusted.
pub(super) const CONTEXTS: usize = 8;
pub(super) const TELLING: usize = 4;

/// The kinds of data that have contexts of their own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Kind {
    #[default]
    Text,
    Binary,
}

impl Kind {
    pub(super) fn of(bytes: &[u8]) -> Self {
        /// Text has fewer control codes than one byte in so many. Runs of zeros pad archives, and do not count.
        const SHARE: usize = 32;

        let is_control = |&&[before, byte]: &&[u8; 2]| {
            byte < b' ' && !byte.is_ascii_whitespace() && before | byte != 0
        };
        if bytes.array_windows().filter(is_control).count() * SHARE > bytes.len() {
            Self::Binary
        } else {
            Self::Text
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Contexts {
    /// The last eight bytes, the latest lowest.
    pub(super) recent: u64,
    /// Hashes of the word so far, which may be empty, and of the two before it.
    words: [u64; 3],
    column: u32,
    last_line_len: u32,
}

impl Contexts {
    #[inline(always)]
    pub(super) fn push(&mut self, byte: u8) {
        use core::hint::select_unpredictable as select;

        self.recent = self.recent << u8::BITS | u64::from(byte);
        let [word, last, earlier] = self.words;
        let is_letter = byte.is_ascii_alphabetic() | !byte.is_ascii();
        let has_ended = !is_letter & (word != 0);
        let longer = HistoryTable::hash(word, byte.to_ascii_lowercase().into());
        self.words = [
            select(is_letter, longer, 0),
            select(has_ended, word, last),
            select(has_ended, last, earlier),
        ];
        self.column = self.column.wrapping_add(1);
        if byte == b'\n' {
            self.last_line_len = core::mem::take(&mut self.column);
        }
    }

    #[inline(always)]
    pub(super) fn hashes(&self, kind: Kind, matches: &Matches) -> [u64; CONTEXTS] {
        /// Sparse contexts, as masks of the last bytes. They skip an instruction's operand, or a record's last field.
        const THIRD_AND_FOURTH: u64 = 0xFFFF_0000;
        const SECOND_AND_THIRD: u64 = 0x00FF_FF00;
        const SAME_PLACE_IN_TWO_WORDS: u64 = 0xFF00_0000_FF00_00F0;
        const HIGH_NIBBLES: u64 = 0xF0F0_F0F0;

        let order = |bytes: u32| self.recent & !(u64::MAX << (8 * bytes));
        let mut values = match kind {
            Kind::Text => {
                let [word, last, earlier] = self.words;
                let above = u64::from(matches.back(self.last_line_len));
                [
                    order(2),
                    order(3),
                    order(4),
                    order(6),
                    word ^ order(1),
                    HistoryTable::hash(last, word) ^ order(1),
                    HistoryTable::hash(HistoryTable::hash(earlier, last), word) ^ order(1),
                    u64::from(self.column.min(255)) << 16 | above << 8 | order(1),
                ]
            }
            Kind::Binary => {
                let expected = matches.expected().map_or(0, |byte| 256 | u64::from(byte));
                let phase = u64::from(matches.position() % 4);
                [
                    order(2),
                    order(3),
                    order(4),
                    self.recent & THIRD_AND_FOURTH,
                    self.recent & SECOND_AND_THIRD | phase,
                    self.recent & SAME_PLACE_IN_TWO_WORDS | phase,
                    self.recent & HIGH_NIBBLES,
                    expected << 16 | order(2),
                ]
            }
        };
        for (index, value) in values.iter_mut().enumerate() {
            *value = HistoryTable::hash(*value, ((2 * index + kind as usize) as u64) << 56);
        }
        values
    }
}
