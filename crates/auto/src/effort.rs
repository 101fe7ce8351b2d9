//! How hard the encoder works.

/// How hard the encoder works. The stream records what it chose, so a decoder needs no setting.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effort {
    /// Only tables and numbers have coders of their own. All the rest goes to `lz-huffman`, which decodes fastest.
    Fastest,
    /// Samples have their own coder too. Machine code goes to `lz-huffman`, and the rest to `bwt+mtf+rle+huffman`.
    VeryFast,
    /// The same, with `bwt+mtf+rle+arith`.
    Faster,
    /// The same, with `bwt+weighted-mix:effort=fast`. JPEG files are opened.
    Fast,
    /// Compressed data, such as ZIP and PNG, is opened. Machine code has a coder of its own, and the rest goes to `bwt+weighted-mix`.
    #[default]
    Normal,
    /// Both go to `cm`, which is ten times as slow and takes up to 256 MiB. Where the normal effort does better, its stream
    /// is written instead.
    Best,
}
