//! Reading a tar member by member, in bounded memory.
//!
//! The crate `tar` decodes the fields of a header. Its own reader is not used, because that holds extended headers of any length in
//! memory, and loses a pax record that has a line feed in it, as a name may.

use std::io::{self, ErrorKind, Read};
use std::ops::Range;
use std::str::FromStr;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use anyhow::{Context, Result, ensure};
use tar::{EntryType, GnuExtSparseHeader, Header};

use super::member::{self, Member, RECORD};
use crate::convert::attributes::Attributes;

const DAMAGED: &str = "the tar is damaged";
/// No real extended header, or map of a sparse file, is longer.
const MAX_EXTENSION_LEN: u64 = 4 << 20;

/// The data of a member. It fails if that is cut short.
pub(super) struct Data<'a> {
    stored: io::Take<&'a mut dyn Read>,
    /// The parts that are stored and still to come, the last first. Zeros lie between them.
    parts: Vec<Range<u64>>,
    position: u64,
    len: u64,
    pub(super) has_failed: bool,
}

impl Read for Data<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.parts.pop_if(|part| part.end <= self.position).is_some() {}
        let next = self.parts.last().cloned().unwrap_or(self.len..self.len);
        let is_hole = self.position < next.start;
        let end = if is_hole { next.start } else { next.end };
        let len = (end - self.position).min(buffer.len() as u64) as usize;
        let count = if is_hole || len == 0 {
            buffer[..len].fill(0);
            Ok(len)
        } else {
            self.stored
                .read(&mut buffer[..len])
                .and_then(|count| if count > 0 { Ok(count) } else { Err(cut_short()) })
        };
        self.has_failed |= count.is_err();
        count.inspect(|&count| self.position += count as u64)
    }
}

fn cut_short() -> io::Error {
    io::Error::new(ErrorKind::UnexpectedEof, "the archive ends inside a member")
}

fn skip(tar: impl Read, len: u64) -> io::Result<()> {
    if io::copy(&mut tar.take(len), &mut io::sink())? == len { Ok(()) } else { Err(cut_short()) }
}

fn padding(len: u64) -> u64 {
    len.wrapping_neg() % RECORD
}

fn number<T: FromStr>(text: &[u8]) -> Option<T> {
    str::from_utf8(text).ok()?.parse().ok()
}

/// A pax record's time, which is decimal and may have a sign and a fraction.
fn parse_time(text: &[u8]) -> Option<SystemTime> {
    let text = str::from_utf8(text).ok()?;
    let digits = text.trim_start_matches('-');
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let nanoseconds = format!("{fraction:0<9}").get(..9)?.parse::<u32>().ok()?;
    let span = Duration::new(whole.parse().ok()?, nanoseconds);
    if text.starts_with('-') { UNIX_EPOCH.checked_sub(span) } else { UNIX_EPOCH.checked_add(span) }
}

/// What the headers before a member's own say of it.
#[derive(Default)]
struct Extensions {
    name: Option<Vec<u8>>,
    target: Option<Vec<u8>>,
    size: Option<u64>,
    user: Option<u32>,
    group: Option<u32>,
    modified: Option<SystemTime>,
    /// The name and the length of a sparse file whose data starts with its map.
    sparse_name: Option<Vec<u8>>,
    sparse_len: Option<u64>,
    /// Whether it is sparse in one of GNU tar's two early forms for pax, which we do not read.
    has_old_map: bool,
}

impl Extensions {
    /// Each record is its length in decimal, a space, a key, `=`, a value and a line feed.
    fn add_pax(&mut self, mut records: &[u8]) -> Option<()> {
        while !records.is_empty() {
            let space = records.iter().position(|&byte| byte == b' ')?;
            let len: usize = number(&records[..space])?;
            let record = records.split_off(..len)?.get(space + 1..)?.strip_suffix(b"\n")?;
            let (key, value) = record.split_at(record.iter().position(|&byte| byte == b'=')?);
            let value = &value[1..];
            match key {
                b"path" => self.name = Some(value.into()),
                b"linkpath" => self.target = Some(value.into()),
                b"size" => self.size = Some(number(value)?),
                b"uid" => self.user = number(value),
                b"gid" => self.group = number(value),
                b"mtime" => self.modified = parse_time(value),
                b"GNU.sparse.name" => self.sparse_name = Some(value.into()),
                b"GNU.sparse.realsize" => self.sparse_len = Some(number(value)?),
                b"GNU.sparse.size" => self.has_old_map = true,
                _ => {}
            }
        }
        Some(())
    }

    fn describe(self, header: &Header, size: u64) -> (Member, Attributes) {
        let name = self.sparse_name.or(self.name).unwrap_or_else(|| header.path_bytes().into());
        let kind = match header.entry_type() {
            _ if self.has_old_map => EntryType::GNUSparse,
            // The first tars marked a folder only by its slash, and GNU's incremental ones have a kind of their own.
            EntryType::Regular if name.ends_with(b"/") => EntryType::Directory,
            kind if kind.as_byte() == b'D' => EntryType::Directory,
            EntryType::Continuous | EntryType::GNUSparse => EntryType::Regular,
            kind => kind,
        };
        // GNU tar has a time before 1970 in two's complement.
        let stated = || parse_time(header.mtime().ok()?.cast_signed().to_string().as_bytes());
        // To a change of owner, the highest number means none.
        let id =
            |id: io::Result<u64>| id.ok().and_then(|id| id.try_into().ok()).unwrap_or(u32::MAX);
        let mut attributes = Attributes {
            mode: header.mode().unwrap_or(0o644) & Attributes::MODE_BITS,
            user: self.user.unwrap_or_else(|| id(header.uid())),
            group: self.group.unwrap_or_else(|| id(header.gid())),
            modified: self.modified.or_else(stated),
        };
        if attributes.user == u32::MAX || attributes.group == u32::MAX {
            attributes.mode &= !Attributes::SET_ID_BITS;
        }
        let target =
            self.target.unwrap_or_else(|| header.link_name_bytes().unwrap_or_default().into());
        let modified = attributes.modified.map_or(0, member::seconds);
        (Member { name, kind, mode: attributes.mode, size, modified, target }, attributes)
    }
}

/// The next header, unless the tar has ended. Anything else is the error `fault`.
fn read_header(tar: impl Read, fault: &'static str) -> Result<Option<Header>> {
    /// The checksum counts its own field as spaces.
    const CHECKSUM: Range<usize> = 148..156;

    let mut record = Vec::new();
    tar.take(RECORD).read_to_end(&mut record)?;
    let is_whole = record.len() as u64 == RECORD;
    // Some writers leave the end mark out.
    if record.iter().all(|&byte| byte == 0) && (is_whole || fault == DAMAGED) {
        return Ok(None);
    }
    ensure!(is_whole, fault);
    let header = Header::from_byte_slice(&record).clone();
    record[CHECKSUM].fill(b' ');
    ensure!(header.cksum().ok() == Some(record.into_iter().map(u32::from).sum()), fault);
    Ok(Some(header))
}

fn read_extension(mut tar: impl Read, len: u64) -> Result<Vec<u8>> {
    ensure!(len <= MAX_EXTENSION_LEN, "an extended header is too long");
    let mut bytes = vec![0; len as usize];
    tar.read_exact(&mut bytes).context(DAMAGED)?;
    skip(tar, padding(len))?;
    Ok(bytes)
}

/// The offset and the length of each stored part of a GNU sparse file, from its header and those after it.
fn read_gnu_map(header: &tar::GnuHeader, mut tar: impl Read) -> Option<Vec<u64>> {
    let mut map = Vec::new();
    let mut add = |parts: &[tar::GnuSparseHeader]| {
        for part in parts.iter().filter(|part| !part.is_empty()) {
            map.extend([part.offset().ok()?, part.length().ok()?]);
        }
        Some(())
    };
    add(&header.sparse)?;
    let mut goes_on = header.is_extended();
    for _ in 0..MAX_EXTENSION_LEN / RECORD {
        if !goes_on {
            return Some(map);
        }
        let mut more = GnuExtSparseHeader::new();
        tar.read_exact(more.as_mut_bytes()).ok()?;
        add(more.sparse())?;
        goes_on = more.is_extended();
    }
    None
}

/// The same from the start of a pax member's data, which has their count and then them, in lines of decimal.
fn read_pax_map(stored: impl Read) -> Option<Vec<u64>> {
    let mut stored = stored.take(MAX_EXTENSION_LEN);
    let mut next = || {
        let mut line = Vec::new();
        let mut byte = [0];
        while stored.read_exact(&mut byte).ok().map(|()| byte)? != *b"\n" {
            line.extend(byte);
        }
        number::<u64>(&line)
    };
    let map = (0..next()?.checked_mul(2)?).map(|_| next()).collect();
    let len = MAX_EXTENSION_LEN - stored.limit();
    skip(stored, padding(len)).ok().and(map)
}

/// The parts of `map`, the last first, if they are in order and lie within `len`.
fn parts(map: &[u64], len: u64) -> Option<Vec<Range<u64>>> {
    let mut next_start = len;
    let part = |&[start, len]: &[u64; 2]| {
        let end = start.checked_add(len).filter(|&end| end <= next_start)?;
        next_start = start;
        Some(start..end)
    };
    map.as_chunks().0.iter().rev().map(part).collect()
}

/// Gives `visit` each member of `tar`, up to its end mark.
pub(super) fn for_each_member(
    mut tar: impl Read,
    mut visit: impl FnMut(Member, Attributes, &mut Data<'_>) -> Result<()>,
) -> Result<()> {
    let mut extensions = Extensions::default();
    let mut fault = "not a tar archive";
    while let Some(header) = read_header(&mut tar, fault)? {
        fault = DAMAGED;
        let len = header.entry_size().ok().context(DAMAGED)?;
        let text = |tar| {
            read_extension(tar, len)
                .map(|text| text.into_iter().take_while(|&byte| byte != 0).collect())
        };
        match header.entry_type().as_byte() {
            b'x' => extensions.add_pax(&read_extension(&mut tar, len)?).context(DAMAGED)?,
            b'L' => extensions.name = Some(text(&mut tar)?),
            b'K' => extensions.target = Some(text(&mut tar)?),
            // These two describe the archive, and not a member.
            b'g' | b'V' => _ = read_extension(&mut tar, len)?,
            _ => visit_member(&header, len, std::mem::take(&mut extensions), &mut tar, &mut visit)?,
        }
    }
    Ok(())
}

fn visit_member(
    header: &Header,
    stated_len: u64,
    extensions: Extensions,
    tar: &mut dyn Read,
    visit: impl FnOnce(Member, Attributes, &mut Data<'_>) -> Result<()>,
) -> Result<()> {
    // A folder's size may be that on its disk.
    let stored_len =
        if header.entry_type().is_dir() { 0 } else { extensions.size.unwrap_or(stated_len) };
    let gnu = header.as_gnu().filter(|_| header.entry_type().is_gnu_sparse());
    let gnu_map = gnu.map(|gnu| gnu.real_size().ok().zip(read_gnu_map(gnu, &mut *tar)));
    let mut stored = tar.take(stored_len);
    let map = match (gnu_map, extensions.sparse_len) {
        (Some(map), _) => map,
        (None, Some(len)) => read_pax_map(&mut stored).map(|map| (len, map)),
        (None, None) => Some((stored_len, vec![0, stored_len])),
    };
    let (len, map) = map.context(DAMAGED)?;
    let parts = parts(&map, len).context(DAMAGED)?;
    let (member, attributes) = extensions.describe(header, len);
    let mut data = Data { stored, parts, position: 0, len, has_failed: false };
    visit(member, attributes, &mut data)?;
    let unread = data.stored.limit();
    Ok(skip(data.stored.into_inner(), unread.saturating_add(padding(stored_len)))?)
}
