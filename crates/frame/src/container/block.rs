//! A block's header.

use alloc::vec::Vec;

use codec::varint;

use super::take;
use crate::limits::MAX_BLOCK_SIZE;

/// The first byte of each kind of block.
const CODED: u8 = 0xC1;
const STORED: u8 = 0xD2;
const COPYING: u8 = 0xB7;
const METADATA: u8 = 0xA8;

/// How a block holds the bytes that it keeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BlockKind {
    Coded,
    Stored,
}

/// What the bytes that a block keeps are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// All of its data.
    Data,
    /// Its data without the far copies, whose list comes first in the payload.
    Copying { list_len: usize, kept_len: usize, kept_checksum: u32 },
    /// No part of the data.
    Metadata { tag: u64 },
}

/// What encoding a block yields, beside its payload.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Coded {
    pub(crate) kind: BlockKind,
    pub(crate) role: Role,
    pub(crate) plain_len: usize,
    pub(crate) payload_len: usize,
    /// The CRC-32 of the plain data, or of the metadata.
    pub(crate) checksum: u32,
}

impl Coded {
    pub(crate) const fn is_copying(self) -> bool {
        matches!(self.role, Role::Copying { .. })
    }

    #[cfg(feature = "std")]
    pub(crate) const fn is_metadata(self) -> bool {
        matches!(self.role, Role::Metadata { .. })
    }

    pub(crate) const fn list_len(self) -> usize {
        match self.role {
            Role::Copying { list_len, .. } => list_len,
            Role::Data | Role::Metadata { .. } => 0,
        }
    }

    pub(crate) const fn kept_len(self) -> usize {
        match self.role {
            Role::Data => self.plain_len,
            Role::Copying { kept_len, .. } => kept_len,
            Role::Metadata { .. } => self.payload_len,
        }
    }

    pub(crate) const fn kept_checksum(self) -> u32 {
        match self.role {
            Role::Copying { kept_checksum, .. } => kept_checksum,
            Role::Data | Role::Metadata { .. } => self.checksum,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct BlockHeader {
    /// How many plain bytes of the frame come before the block.
    pub(crate) start: u64,
    pub(crate) data: Coded,
}

impl BlockHeader {
    /// The most for a block that has no copies. One that has any saves more than its longer header costs.
    pub(crate) const MAX_LEN: usize =
        1 + varint::MAX_LEN + 2 * varint::len(MAX_BLOCK_SIZE as u64) + 4 + 2;

    pub(super) fn to_bytes(self) -> Vec<u8> {
        let Coded { kind, role, plain_len, payload_len, checksum } = self.data;
        let plain_len = plain_len as u64;
        let payload_len = payload_len as u64;
        let (first, numbers): (u8, &[u64]) = match (role, kind) {
            (Role::Data, BlockKind::Coded) => (CODED, &[plain_len, payload_len]),
            (Role::Data, BlockKind::Stored) => (STORED, &[plain_len]),
            (Role::Copying { list_len, kept_len, .. }, _) => {
                (COPYING, &[plain_len, payload_len, list_len as u64, kept_len as u64])
            }
            (Role::Metadata { tag }, _) => (METADATA, &[tag, payload_len]),
        };
        let mut bytes = Vec::with_capacity(Self::MAX_LEN);
        bytes.push(first);
        bytes.extend(varint::bytes(self.start));
        bytes.extend(numbers.iter().copied().flat_map(varint::bytes));
        if let Role::Copying { kept_checksum, .. } = role {
            bytes.extend(kept_checksum.to_le_bytes());
        }
        bytes.extend(checksum.to_le_bytes());
        bytes.extend(header_check(&bytes));
        bytes
    }

    /// Reads the header at the start of `input`, and returns it with its length.
    pub(crate) fn read(input: &[u8]) -> codec::Result<(Self, usize)> {
        let mut at = 0;
        let [first] = take(input, &mut at)?;
        let number_count = match first {
            STORED => 1,
            CODED | METADATA => 2,
            COPYING => 4,
            _ => return Err(codec::Error::corrupt(0, "neither a block nor the end mark")),
        };
        let start = varint::read(input, &mut at)?;
        let mut numbers = [0; 4];
        for number in &mut numbers[..number_count] {
            *number = varint::read(input, &mut at)?;
        }
        let kept_checksum = if first == COPYING { take(input, &mut at)? } else { [0; 4] };
        let checksum = u32::from_le_bytes(take(input, &mut at)?);
        if header_check(&input[..at]) != take(input, &mut at)? {
            return Err(codec::Error::corrupt(0, "a block header fails its checksum"));
        }
        let data = describe(first, numbers, u32::from_le_bytes(kept_checksum), checksum)?;
        Ok((Self { start, data }, at))
    }
}

/// Makes sense of the `numbers` that follow the start in a header with this `first` byte.
fn describe(
    first: u8,
    numbers: [u64; 4],
    kept_checksum: u32,
    checksum: u32,
) -> codec::Result<Coded> {
    const IMPOSSIBLE: codec::Error = codec::Error::corrupt(0, "a block's sizes are impossible");

    let limit = MAX_BLOCK_SIZE as u64;
    let too_large = codec::Error::TooLarge { what: "a block's size in bytes", limit };
    let size = |number: u64| if number <= limit { Ok(number as usize) } else { Err(too_large) };
    let at_most = |number: u64, most: usize| {
        if number <= most as u64 { Ok(number as usize) } else { Err(IMPOSSIBLE) }
    };
    if first == METADATA {
        let [tag, len, ..] = numbers;
        let role = Role::Metadata { tag };
        let kind = BlockKind::Stored;
        return Ok(Coded { kind, role, plain_len: 0, payload_len: size(len)?, checksum });
    }
    let [plain_len, payload_len, list_len, kept_len] = numbers;
    let plain_len @ 1.. = size(plain_len)? else { return Err(IMPOSSIBLE) };
    let payload_len = if first == STORED { plain_len } else { at_most(payload_len, plain_len)? };
    let mut is_stored = first == STORED;
    let mut role = Role::Data;
    if first == COPYING {
        let list_len = at_most(list_len, payload_len)?;
        let kept_len = at_most(kept_len, plain_len)?;
        is_stored = at_most((payload_len - list_len) as u64, kept_len)? == kept_len;
        role = Role::Copying { list_len, kept_len, kept_checksum };
    }
    let kind = if is_stored { BlockKind::Stored } else { BlockKind::Coded };
    Ok(Coded { kind, role, plain_len, payload_len, checksum })
}

fn header_check(header: &[u8]) -> [u8; 2] {
    (crc32fast::hash(header) as u16).to_le_bytes()
}
