//! JSON and XML as tables: a column for each common key, tag or attribute.
//!
//! Keys are recognised from the bytes around them, with no parser, so the text may start anywhere and need not be
//! valid. A cell runs from its key to the next common one. A key that does not come later in the row than the last
//! starts a new row.

use alloc::vec::Vec;

use codec::memory::{collect, push};

use super::cells::Cells;
use crate::Result;

const MAX_KEY_LEN: usize = 64;
const MAX_KEYS: usize = 256;
/// A key has a column if it comes at least once for every so many of the commonest, and so often at all.
const MAX_RARITY: usize = 16;
const MIN_USES: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Syntax {
    Json,
    Xml,
}

/// A hash of a key's name. Names that are numbers are data, and all count as one.
fn identity(name: &[u8]) -> u32 {
    /// The prime of the FNV hash.
    const MULTIPLIER: u32 = 0x0100_0193;

    let name = if name.iter().all(u8::is_ascii_digit) { &[] } else { name };
    name.iter()
        .fold(name.len() as u32, |hash, &byte| (hash ^ u32::from(byte)).wrapping_mul(MULTIPLIER))
}

impl Syntax {
    /// The key whose cell starts at `at`.
    #[inline(always)]
    fn key_at(self, text: &[u8], at: usize) -> Option<u32> {
        let rest = &text[at + 1..text.len().min(at + MAX_KEY_LEN)];
        match self {
            Self::Json => {
                let len = rest.iter().position(|&byte| byte == b'"')?;
                let is_key = rest[len + 1..].trim_ascii_start().starts_with(b":");
                is_key.then(|| identity(&rest[..len]))
            }
            Self::Xml => {
                let is_in_name =
                    |byte: &&u8| byte.is_ascii_alphanumeric() || b":_-.".contains(byte);
                let (name, after) = rest.split_at(rest.iter().take_while(is_in_name).count());
                let is_key = text[at] == b'<' || matches!(after, [b'=', b'"' | b'\'', ..]);
                (is_key && !name.is_empty()).then(|| identity(name) ^ u32::from(text[at]))
            }
        }
    }

    /// Each key's start and identity.
    fn keys(self, text: &[u8]) -> impl Iterator<Item = (usize, u32)> {
        /// The bytes that are tested at once, in vector code.
        const GROUP: usize = 64;

        let marks = match self {
            Self::Json => [b'"'; 2],
            Self::Xml => [b'<', b' '],
        };
        let marked = text.chunks(GROUP).enumerate().flat_map(move |(index, group)| {
            let mut flags = [0; GROUP];
            for (flag, &byte) in flags.iter_mut().zip(group) {
                *flag = u8::from((byte == marks[0]) | (byte == marks[1]));
            }
            let mut places = codec::pack_flags(&flags);
            core::iter::from_fn(move || {
                let place = (places != 0).then(|| places.trailing_zeros() as usize)?;
                places &= places - 1;
                Some(index * GROUP + place)
            })
        });
        let may_start = move |&at: &usize| match self {
            Self::Json => {
                matches!(text[..at].iter().rfind(|&&byte| byte > b' '), Some(b'{' | b','))
            }
            Self::Xml => text[at] == b'<' || text.get(at + 1).is_some_and(u8::is_ascii_alphabetic),
        };
        marked.filter(may_start).filter_map(move |at| Some((at, self.key_at(text, at)?)))
    }

    /// The syntax in which `text` has many keys.
    pub(super) fn find(text: &[u8]) -> Option<Self> {
        /// At least one key in so many bytes.
        const MAX_SPACING: usize = 256;

        let enough = MIN_USES * MIN_USES + text.len() / MAX_SPACING;
        // Counting a byte is many times as fast as finding keys.
        let count =
            |wanted: u8| text.iter().map(|&byte| u32::from(byte == wanted)).sum::<u32>() as usize;
        let has_marks = |syntax: Self| match syntax {
            Self::Json => count(b'"') > 2 * enough && count(b':') > enough,
            Self::Xml => count(b'<') > enough / 4,
        };
        let has_keys =
            |&syntax: &Self| has_marks(syntax) && syntax.keys(text).nth(enough).is_some();
        [Self::Json, Self::Xml].into_iter().find(has_keys)
    }

    /// The common keys, in the order in which they come.
    fn template(self, text: &[u8]) -> Result<Vec<u32>> {
        /// The keys that are looked at, in each of so many places.
        const SAMPLE: usize = 1024;
        const PLACES: usize = 4;

        let places = text.chunks(text.len() / PLACES + 1);
        let sample =
            collect(places.flat_map(|place| self.keys(place).take(SAMPLE)).map(|(_, key)| key))?;
        let mut sorted = sample.clone();
        sorted.sort_unstable();
        let most = sorted.chunk_by(u32::eq).map(<[u32]>::len).max().unwrap_or(0);
        let runs =
            sorted.chunk_by(u32::eq).filter(|run| run.len() >= MIN_USES.max(most / MAX_RARITY));
        let common = collect(runs.map(|run| run[0]).take(MAX_KEYS))?;

        let mut template = Vec::new();
        let mut next = 0;
        for key in sample.into_iter().filter(|key| common.binary_search(key).is_ok()) {
            if let Some(place) = template.iter().position(|&known| known == key) {
                next = place + 1;
            } else {
                push(&mut template, key)?;
                template[next..].rotate_right(1);
                next += 1;
            }
        }
        Ok(template)
    }

    pub(super) fn cells(self, text: &[u8]) -> Result<Option<Cells<'_>>> {
        let template = self.template(text)?;
        let mut cells = Cells::new(text, template.len().max(1));
        for (start, key) in self.keys(text) {
            // It is most often the key after that of the cell which is open.
            let expected = cells.next_column() + 1;
            let column = match template.get(expected) {
                Some(&next) if next == key => Some(expected),
                _ => template.iter().position(|&known| known == key),
            };
            if let Some(column) = column {
                cells.push(start)?;
                cells.skip_to(column, start)?;
            }
        }
        cells.finish()
    }
}
