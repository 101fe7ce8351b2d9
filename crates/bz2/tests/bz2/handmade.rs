//! Streams that no encoder here writes, assembled field by field. The `bzip2` crate vouches for the valid ones.

use bitio::{BitWriter, Msb};

use super::crossing::{their_decoding, theirs};
use super::*;

const BLOCK_MARK: u64 = 0x3141_5926_5359;

/// The block for "a", whose symbols are RUNA and the end.
struct Block {
    is_randomised: bool,
    row: u64,
    /// The ranks of the selectors.
    selectors: Vec<u64>,
    tables: Vec<[u64; 3]>,
    /// Bits, and their number.
    symbols: Vec<(u64, u32)>,
}

impl Default for Block {
    fn default() -> Self {
        Self {
            is_randomised: false,
            row: 0,
            selectors: vec![0],
            tables: vec![[1, 2, 2]; 2],
            symbols: vec![(0b011, 3)],
        }
    }
}

impl Block {
    fn stream(&self) -> Vec<u8> {
        let checksum = u32::from_be_bytes(*theirs(b"a", 1)[10..].first_chunk().unwrap()).into();
        let mut fields =
            vec![(BLOCK_MARK, 48), (checksum, 32), (self.is_randomised.into(), 1), (self.row, 24)];
        fields.extend([
            (0x8000 >> 6, 16),
            (0x8000 >> 1, 16),
            (self.tables.len() as u64, 3),
            (self.selectors.len() as u64, 15),
        ]);
        fields.extend(self.selectors.iter().map(|&rank| (!1, rank as u32 + 1)));
        for table in &self.tables {
            fields.push((table[0], 5));
            for (from, &to) in [table[0], table[0], table[1]].into_iter().zip(table) {
                fields.extend(
                    (0..from.abs_diff(to)).map(|_| (if to > from { 0b10 } else { 0b11 }, 2)),
                );
                fields.push((0, 1));
            }
        }
        fields.extend(self.symbols.iter().chain(&[(0x1772_4538_5090, 48), (checksum, 32)]));
        let mut writer = BitWriter::<Msb, _>::new(b"BZh1".to_vec());
        fields.into_iter().for_each(|(value, width)| writer.write(value, width).unwrap());
        writer.finish().unwrap()
    }
}

/// Selectors that are never used, whose bits spell a block's mark.
fn false_mark() -> Block {
    let ranks = format!("{BLOCK_MARK:048b}").split('0').map(|ones| ones.len() as u64).collect();
    Block { selectors: [vec![0], ranks].concat(), tables: vec![[1, 2, 2]; 6], ..Block::default() }
}

#[test]
fn odd_but_valid_blocks_decode() {
    let blocks = [
        ("plain", Block::default()),
        ("spare selectors", Block { selectors: vec![1; 32_767], ..Block::default() }),
        (
            "an unused table that is no code",
            Block { tables: vec![[1, 2, 2], [1, 1, 1]], ..Block::default() },
        ),
        (
            "an incomplete code of 20 bits",
            Block { tables: vec![[20; 3]; 2], symbols: vec![(0, 20), (2, 20)], ..Block::default() },
        ),
        ("a false mark", false_mark()),
    ];
    for (name, block) in blocks {
        let coded = block.stream().repeat(5);
        assert_eq!(their_decoding(&coded).as_deref(), Some(&b"aaaaa"[..]), "{name}");
        assert_eq!(
            level_one().with_threads(Threads::new(2)).decompress(&coded, 5).as_deref(),
            Ok(&b"aaaaa"[..]),
            "{name}"
        );
    }
}

#[test]
fn each_broken_rule_is_named() {
    let blocks = [
        ("randomised", Block { is_randomised: true, ..Block::default() }),
        ("row is beyond", Block { row: 1, ..Block::default() }),
        ("number of tables", Block { tables: vec![[1, 2, 2]], ..Block::default() }),
        ("selectors run out", Block { selectors: vec![], ..Block::default() }),
        ("names no table", Block { selectors: vec![2], ..Block::default() }),
        ("not 1 to 20", Block { tables: vec![[1, 2, 21]; 2], ..Block::default() }),
        ("no prefix code", Block { tables: vec![[1, 1, 1]; 2], ..Block::default() }),
        (
            "no codeword",
            Block { tables: vec![[2, 2, 2]; 2], symbols: vec![(3, 2)], ..Block::default() },
        ),
        ("longer than its level", Block { symbols: vec![(0, 49), (3, 2)], ..Block::default() }),
        ("checksum", Block { symbols: vec![(0b1011, 4)], ..Block::default() }),
    ];
    for (reason, block) in blocks {
        let message = bz2::decompress(&block.stream(), usize::MAX).unwrap_err().to_string();
        assert!(message.contains(reason), "{reason}: {message}");
        assert!(message.contains("in block 1"), "{message}");
    }
}
