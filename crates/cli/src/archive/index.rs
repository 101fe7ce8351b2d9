//! The index of an archive's members. `docs/format.md` is its specification.

use std::io::{self, Read, Seek, Write};
use std::ops::Range;

use anyhow::{Context, Result, ensure};
use codec::varint;
use frame::{DecodeOptions, EncodeOptions, Encoder, SeekDecoder};
use tar::EntryType;

use super::member::{Member, RECORD};

/// The tag of its metadata.
const TAG: u64 = 1;
/// A piece has members until it is this long, so a reader needs little memory however many there are.
const PIECE_LEN: usize = 1 << 20;
/// The last member of a piece may have a long name and a long target.
const MAX_PIECE_LEN: u64 = 2 * PIECE_LEN as u64;

/// The numbers and the names of a piece are kept apart, since each compress better among their like.
#[derive(Default)]
struct Piece {
    numbers: Vec<u8>,
    names: Vec<u8>,
    last_modified: i64,
    last_name: Vec<u8>,
}

impl Piece {
    fn add(&mut self, member: &Member, len: u64) {
        let header_records = len / RECORD - member.size.div_ceil(RECORD);
        let change = varint::zigzag(member.modified.wrapping_sub(self.last_modified));
        let shared = self.last_name.iter().zip(&member.name).take_while(|(a, b)| a == b).count();
        // A whole component is a better context for the model than the rest of one.
        let shared =
            member.name[..shared].iter().rposition(|&byte| byte == b'/').map_or(0, |at| at + 1);
        let kind = member.kind.as_byte().into();
        let numbers = [kind, header_records, member.mode.into(), change, member.size];
        self.numbers.extend(numbers.into_iter().flat_map(varint::bytes));
        self.names.extend(varint::bytes(shared as u64));
        for text in [&member.name[shared..], &member.target] {
            self.names.extend(text.iter().chain(&[0]));
        }
        self.last_modified = member.modified;
        self.last_name.clone_from(&member.name);
    }
}

/// Collects an index while the archive is written.
pub(super) struct IndexWriter {
    options: EncodeOptions,
    piece: Piece,
    coded_pieces: Vec<Vec<u8>>,
}

impl IndexWriter {
    pub(super) fn new(max_memory: u64) -> Result<Self> {
        let options = EncodeOptions::new("bwt+weighted-mix".parse()?).with_max_memory(max_memory);
        let options =
            options.or_else(|_| EncodeOptions::level(frame::Level::new(1).unwrap_or_default()))?;
        Ok(Self { options, piece: Piece::default(), coded_pieces: Vec::new() })
    }

    /// Adds the next member, which takes `len` bytes of the tar.
    pub(super) fn add(&mut self, member: &Member, len: u64) -> Result<()> {
        if self.piece.numbers.len() + self.piece.names.len() >= PIECE_LEN {
            self.end_piece()?;
        }
        self.piece.add(member, len);
        Ok(())
    }

    fn end_piece(&mut self) -> Result<()> {
        let Piece { numbers, names, .. } = std::mem::take(&mut self.piece);
        let plain: Vec<u8> =
            varint::bytes(numbers.len() as u64).chain(numbers).chain(names).collect();
        self.coded_pieces.push(frame::compress_with(&plain, &self.options)?);
        Ok(())
    }

    pub(super) fn finish(mut self, encoder: &mut Encoder<impl Write>) -> Result<()> {
        self.end_piece()?;
        Ok(self.coded_pieces.iter().try_for_each(|piece| encoder.write_metadata(TAG, piece))?)
    }
}

/// An index, still compressed.
pub(super) struct Index {
    coded_pieces: Vec<(u64, Vec<u8>)>,
    options: DecodeOptions,
}

impl Index {
    /// That of the frame in `decoder`, if it has one.
    pub(super) fn find(
        decoder: &mut SeekDecoder<impl Read + Seek>,
        options: DecodeOptions,
    ) -> io::Result<Option<Self>> {
        let coded_pieces = decoder.metadata(TAG)?;
        let options = options.with_max_output(MAX_PIECE_LEN);
        Ok((!coded_pieces.is_empty()).then_some(Self { coded_pieces, options }))
    }

    /// Gives `visit` each member, and where its headers and its data are in the tar.
    pub(super) fn for_each(
        &self,
        mut visit: impl FnMut(&Member, Range<u64>) -> Result<()>,
    ) -> Result<()> {
        const DAMAGED: &str = "the index of members is damaged";

        let mut offset = 0u64;
        for (tar_len, coded) in &self.coded_pieces {
            let piece =
                frame::decompress_with(coded, self.options).context("the index of members")?;
            let mut names_at = 0;
            let numbers = varint::read_sized(&piece, &mut names_at).context(DAMAGED)?;
            let mut reader = PieceReader { numbers, names: &piece[names_at..], last: None };
            while !reader.numbers.is_empty() {
                let (member, len) = reader.next().context(DAMAGED)?;
                let end = offset.saturating_add(len);
                ensure!(end <= *tar_len, DAMAGED);
                visit(member, offset..end)?;
                offset = end;
            }
        }
        Ok(())
    }
}

struct PieceReader<'a> {
    numbers: &'a [u8],
    names: &'a [u8],
    last: Option<Member>,
}

fn take_number(bytes: &mut &[u8]) -> Option<u64> {
    let mut at = 0;
    let number = varint::read(bytes, &mut at).ok()?;
    *bytes = &bytes[at..];
    Some(number)
}

fn take_text<'a>(bytes: &mut &'a [u8]) -> Option<&'a [u8]> {
    let len = bytes.iter().position(|&byte| byte == 0)?;
    bytes.split_off(..=len).map(|text| &text[..len])
}

impl PieceReader<'_> {
    /// The next member, and its length in the tar.
    fn next(&mut self) -> Option<(&Member, u64)> {
        let kind = EntryType::new(take_number(&mut self.numbers)?.try_into().ok()?);
        let header_records = take_number(&mut self.numbers).filter(|&count| count > 0)?;
        let mode = take_number(&mut self.numbers)?.try_into().ok()?;
        let change = varint::unzigzag(take_number(&mut self.numbers)?);
        let size = take_number(&mut self.numbers)?;
        let (mut name, modified) =
            self.last.take().map_or((Vec::new(), 0), |last| (last.name, last.modified));
        name.truncate(take_number(&mut self.names)?.try_into().ok()?);
        name.extend(take_text(&mut self.names)?);
        let target = take_text(&mut self.names)?.into();
        let len = header_records.checked_add(size.div_ceil(RECORD))?.checked_mul(RECORD)?;
        let modified = modified.wrapping_add(change);
        Some((self.last.insert(Member { name, kind, mode, size, modified, target }), len))
    }
}
