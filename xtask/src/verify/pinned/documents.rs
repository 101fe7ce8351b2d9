//! Generated prose, tables, logs and databases.

use codec::contract::kinds;
use codec::contract::samples::{self, Sample, random};
use codec::varint;

use super::{LONG, cut};

/// A short, noisy file of every kind, which takes the rare paths through each model.
pub(super) fn archive() -> Vec<u8> {
    /// Enough for a member to have a region of its own.
    const MEMBER_LEN: usize = 17_000;

    let mut members = kinds::all(MEMBER_LEN);
    members.push(Sample::new("text", samples::text(MEMBER_LEN)));
    kinds::tar(&members)
}

/// Paragraphs from a small stock, in an order that now and then skips one.
fn paragraphs(len: usize, spell: impl Fn(&str) -> String) -> Vec<u8> {
    const STOCK: usize = 24;
    const PARAGRAPH_LEN: usize = 90;

    let text = samples::text(STOCK * PARAGRAPH_LEN);
    let stock: Vec<_> =
        text.chunks(PARAGRAPH_LEN).map(|bytes| spell(&String::from_utf8_lossy(bytes))).collect();
    let mut place = 0;
    let paragraph = |(index, word): (usize, u64)| {
        place = (place + 1 + usize::from(word.is_multiple_of(100))) % STOCK;
        // A label with a long period keeps every repeat too short for the filter of long repeats.
        let label = [index % 23, index / 23 % 19].map(|letter| char::from(b'A' + letter as u8));
        let heading =
            if index.is_multiple_of(4) { String::from_iter(label) } else { String::new() };
        heading + &stock[place]
    };
    cut(len, random(31).enumerate().map(paragraph))
}

/// Long enough for the largest table of `cm`, and for a second part of `weighted-mix`.
pub(super) fn prose() -> Vec<u8> {
    paragraphs(6 << 20, str::to_owned)
}

pub(super) fn escaped_prose() -> Vec<u8> {
    paragraphs(LONG, |text| text.replace('o', r"\u043e").replace('a', r"\u0430"))
}

/// One of `choices` values, which is 0 but for one time in `rarity`.
fn rare(word: u64, rarity: u64, choices: u64) -> u64 {
    if word.is_multiple_of(rarity) { 1 + (word >> 32) % (choices - 1) } else { 0 }
}

/// Readings of many meters. Each column follows from others, so each has thousands of contexts and few surprises.
pub(super) fn table() -> Vec<u8> {
    const METERS: usize = 61;
    const STATES: [&str; 3] = ["ok", "low", "off"];

    let mut totals: Vec<_> = random(32).take(METERS).map(|word| word % 50_000).collect();
    let row = |(index, word): (usize, u64)| {
        let meter = index % METERS;
        totals[meter] += 7 + rare(word, 200, 4);
        let zone = meter * meter % 11;
        let state = STATES[(zone + rare(word >> 8, 300, 3) as usize) % STATES.len()];
        format!("{index},{},{zone},{state},{}\n", meter * 13, totals[meter])
    };
    cut(LONG, random(33).enumerate().map(row))
}

/// The table, and then its start again.
pub(super) fn repeated_table() -> Vec<u8> {
    let mut table = table();
    table.extend_from_within(..LONG / 16);
    table
}

/// Counters that take turns, so that a row is predicted from the last with the same key.
pub(super) fn groups() -> Vec<u8> {
    /// The first two pairs share a slot in a table of groups with 2¹⁵ and 2¹⁶ slots, and in no larger one. The other two do
    /// in a table of guesses with 2¹⁴ and 2¹⁵.
    const COLLIDING_KEYS: [[u64; 2]; 4] =
        [[1200, 9910], [7100, 24520], [350, 21490], [90210, 157078]];
    const OTHER_KEYS: usize = 22;

    let others = random(37).take(OTHER_KEYS).map(|word| word % 1_000_000);
    let keys: Vec<_> = COLLIDING_KEYS.into_iter().flatten().chain(others).collect();
    let mut totals: Vec<_> = random(36).take(keys.len()).map(|word| word % 500_000).collect();
    let mut counter = 0;
    let row = |word: u64| {
        counter = (counter + 1 + rare(word, 150, 9) as usize) % keys.len();
        totals[counter] += 1 + (counter as u64 / 2).pow(2) % 61;
        format!("{},{},{}\n", keys[counter], keys[counter].pow(2) % 13, totals[counter])
    };
    cut(LONG, random(38).map(row))
}

/// More columns than one of them may refer to.
pub(super) fn wide_table() -> Vec<u8> {
    const COLUMNS: u64 = 40;

    let row = |(index, word): (u64, u64)| {
        let key = index * 7 % 97 + rare(word, 50, 5);
        let cells: Vec<_> =
            (1..=COLUMNS).map(|column| (key * key * column % 89).to_string()).collect();
        format!("{key},{},{index}\n", cells.join(","))
    };
    cut(LONG / 4, (0..).zip(random(34)).map(row))
}

/// More distinct keys than a column's index holds, and then a few of the last that it does hold, over and over.
pub(super) fn many_keys() -> Vec<u8> {
    const DISTINCT: u64 = 66_000;
    const FAVOURITES: [u64; 5] = [9_001, 65_530, 31_337, 65_535, 50_000];

    let key = |index: u64| match index {
        ..DISTINCT => index,
        _ => FAVOURITES[(index * index % 11) as usize % FAVOURITES.len()],
    };
    cut(LONG, (0..).map(|index| format!("{},{},x\n", key(index), index * 3)))
}

/// A log of many kinds of line, whose numbers nearly all follow from earlier ones.
pub(super) fn log() -> Vec<u8> {
    const MESSAGES: usize = 61;
    /// More numbers than a line has ranks for.
    const LONG_LINE: u64 = 30;

    let text = String::from_utf8_lossy(&samples::text(2000)).into_owned();
    let words: Vec<_> = text.split_whitespace().collect();
    let mut clock = 0;
    let line = |(index, word): (usize, u64)| {
        let message = index * index % MESSAGES;
        clock += 3 + rare(word, 300, 6);
        let subject = words[message * 3..][..1 + message % 4].join(" ");
        let details = match message % 5 {
            0 => format!(" after {} tries", index / 1000 % 4),
            1 => format!(" id={:08x}, queue {}", index / 500 + 0xA000_0000, message % 7),
            2 if message < 20 => (0..LONG_LINE).map(|rank| format!(":{}", rank % 3)).collect(),
            3 => format!(
                " {} was the last to ask for a place in the queue: {}",
                words[message],
                message * 9
            ),
            _ => String::new(),
        };
        format!("[{clock}] {subject} {index}{details}\n")
    };
    cut(LONG, random(35).enumerate().map(line))
}

/// A file for each kind of wrapper, and one inside another.
pub(super) fn nested() -> Vec<u8> {
    const MEMBER_LEN: usize = LONG / 8;

    let utf16 = |text: &[u8], bytes: fn(u16) -> [u8; 2]| {
        let text = String::from_utf8_lossy(&text[..MEMBER_LEN])
            .replace("low", "нет")
            .replace("off", "止🛑");
        let lone_surrogates = [0xDC00, 0xD800, b'\n'.into()];
        Vec::from_iter(text.encode_utf16().chain(lone_surrogates).flat_map(bytes))
    };
    kinds::tar(&[
        Sample::new("database", &database()[..2 * MEMBER_LEN]),
        Sample::new("table", utf16(&table(), u16::to_le_bytes)),
        Sample::new("log", utf16(&log(), u16::to_be_bytes)),
        Sample::new("escapes", utf16(&escaped_prose(), u16::to_le_bytes)),
    ])
}

/// A file for each way of spelling floats.
pub(super) fn embeddings() -> Vec<u8> {
    /// Enough for a member to have a region of its own.
    const MEMBER_LEN: usize = 17_000;

    let spellings: [fn(f64) -> String; _] = [
        |number| f64::from(number as f32).to_string(),
        |number| (number as f32).to_string(),
        |number| format!("{:.18e}", number as f32),
        |number| format!("{number:.18e}").replace("e-", "e-0"),
    ];
    let prose = Sample::new("prose", samples::text(MEMBER_LEN));
    let members = spellings
        .map(|spell| [Sample::new("vectors", kinds::embeddings(MEMBER_LEN, spell)), prose.clone()]);
    kinds::tar(members.as_flattened())
}

/// Records of four lines, which end in a bare CR.
pub(super) fn reads() -> Vec<u8> {
    kinds::reads(LONG / 32)
        .into_iter()
        .map(|byte| if byte == b'\n' { b'\r' } else { byte })
        .collect()
}

/// The leaf pages of an SQLite table, as <https://sqlite.org/fileformat2.html> lays them out.
pub(super) fn database() -> Vec<u8> {
    const ROWS_PER_PAGE: u64 = 150;

    let page =
        |number: u64| leaf_page((number * ROWS_PER_PAGE..).take(ROWS_PER_PAGE as usize).map(cell));
    cut(LONG, (1..).map(page))
}

fn leaf_page(cells: impl Iterator<Item = Vec<u8>>) -> Vec<u8> {
    const PAGE_LEN: usize = 4096;
    const TABLE_LEAF: u8 = 13;
    const HEADER_LEN: usize = 8;

    let mut page = vec![0; PAGE_LEN];
    let mut start = PAGE_LEN;
    let mut count = 0;
    for cell in cells {
        start -= cell.len();
        page[start..][..cell.len()].copy_from_slice(&cell);
        page[HEADER_LEN + 2 * count..][..2].copy_from_slice(&(start as u16).to_be_bytes());
        count += 1;
    }
    page[0] = TABLE_LEAF;
    page[3..5].copy_from_slice(&(count as u16).to_be_bytes());
    page[5..7].copy_from_slice(&(start as u16).to_be_bytes());
    page
}

/// A row with a 32-bit number and a word.
fn cell(row_id: u64) -> Vec<u8> {
    const INTEGER_32: u8 = 4;
    const FIRST_TEXT_TYPE: u8 = 13;

    let name = ["harbour", "summit", "old mill"][(row_id * row_id % 7 % 3) as usize];
    let time = (1_700_000_000 + 60 * row_id as u32).to_be_bytes();
    let header = [3, INTEGER_32, FIRST_TEXT_TYPE + 2 * name.len() as u8];
    let record = [&header[..], &time, name.as_bytes()].concat();
    // SQLite puts a varint's high bits first.
    let mut id: Vec<_> = varint::bytes(row_id).map(|byte| byte | 0x80).collect();
    id[0] &= 0x7F;
    id.reverse();
    [&[record.len() as u8][..], &id, &record].concat()
}
