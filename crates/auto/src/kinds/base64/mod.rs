//! Base64, whose contents are the bytes that it spells. Any padding stays outside.
//!
//! The record has the alphabet, the length of the first line and of the others, and the bytes that end a line.

mod lines;

use codec::varint;

use super::row::{Kind, Role, WRAPPER_MEMORY};
use super::wrapper::{Ending, Found, Lead, Rebuild, Unwrapped, Wrapper};
use crate::content::Hint;
use crate::framing::Link;
use crate::{Effort, Error, Output, Result};
use lines::{ALPHABETS, Lines, NO_DIGIT, VALUES};

pub(super) static KIND: Kind = Kind {
    number: 14,
    name: "base64",
    max_argument: Some(Link::MAX_ARGUMENT),
    memory: WRAPPER_MEMORY,
    golden: "packed",
    role: Role::Wrapper(Wrapper {
        find,
        max_percent: 75,
        unwrap,
        rebuild: Rebuild::Alone(wrap),
        packed_from: Some(Effort::Normal),
    }),
};

/// Four digits of six bits spell three bytes.
const DIGIT_BITS: usize = 6;
const QUANTUM: usize = 4;
const QUANTUM_BYTES: usize = 3;

fn find(bytes: &[u8], _: Hint, found: Found<'_>) -> Result<()> {
    /// The probes are so far apart, which is no multiple of a usual line, and each wants so many digits in a row.
    const INTERVAL: usize = 181;
    const PROBE_LEN: usize = 16;
    /// Fewer bytes gain too little to make up for cutting the text around them in two.
    const MIN_LEN: usize = 512;

    let mut floor = 0;
    let mut at = 0;
    while let Some(probe) = bytes.get(at..at + PROBE_LEN) {
        if probe.iter().fold(0, |all, &byte| all | VALUES[usize::from(byte)]) != NO_DIGIT {
            let start = floor + lines::start(&bytes[floor..], at - floor);
            let end = start + Lines::of(&bytes[start..]).len;
            let is_cut = end + lines::MAX_BREAK >= bytes.len();
            if (end - start >= MIN_LEN || is_cut)
                && is_varied(&bytes[start..end])
                && !is_name(&bytes[start..end])
            {
                found(start..bytes.len(), Hint::Unknown)?;
            }
            // What has been walked is not probed again, which keeps the time linear.
            floor = end.max(at);
            at = floor;
        }
        at += INTERVAL;
    }
    Ok(())
}

/// Whether `text` uses most of the digits. A gene, a protein or a hexadecimal number does not.
fn is_varied(text: &[u8]) -> bool {
    const MIN_DIGITS: u32 = 48;
    /// So many places are looked at.
    const PLACES: usize = 2048;

    let values =
        text.iter().step_by((text.len() / PLACES) | 1).map(|&byte| VALUES[usize::from(byte)]);
    values.fold(0, |seen, value| seen | 1u64.unbounded_shl(value.into())).count_ones() >= MIN_DIGITS
}

/// Whether `text` is a long name, such as a mangled symbol. It has underscores, but not the other digit that URLs use.
fn is_name(text: &[u8]) -> bool {
    /// Base64 has as many of one as of the other, so this many are no chance.
    const MIN_UNDERSCORES: usize = 10;
    const SAMPLE_LEN: usize = 4 << 10;

    let sample = &text[..text.len().min(SAMPLE_LEN)];
    !sample.contains(&b'-')
        && sample.iter().filter(|&&byte| byte == b'_').nth(MIN_UNDERSCORES).is_some()
}

/// The whole bytes that so many digits spell.
fn spelt_len(digits: usize) -> usize {
    (digits as u64 * DIGIT_BITS as u64 / 8) as usize
}

fn unwrap(bytes: &[u8], _: Hint, contents: &mut Output<'_>) -> Result<Option<Unwrapped>> {
    /// A lead has at least so many lines, or digits if there is only one, so that their shape shows.
    const LEAD_LINES: usize = 3;
    const LEAD_DIGITS: usize = 64;

    let lines = Lines::of(bytes);
    let is_cut = lines.may_go_on(bytes);
    let mut pending = 0;
    let mut pending_bits = 0;
    let mut slots = contents.claim(spelt_len(lines.digits))?.iter_mut();
    for &byte in lines.iter(bytes).flatten() {
        pending = pending << DIGIT_BITS | u32::from(VALUES[usize::from(byte)]);
        pending_bits += DIGIT_BITS;
        if pending_bits >= 8
            && let Some(slot) = slots.next()
        {
            pending_bits -= 8;
            *slot = (pending >> pending_bits) as u8;
        }
    }
    // A last quantum that is not whole is taken only if its spare bits are zeros.
    let is_tidy = pending_bits < DIGIT_BITS && pending % (1 << pending_bits) == 0;
    let digits = if is_tidy && !is_cut { lines.digits } else { lines.digits / QUANTUM * QUANTUM };
    contents.set_len(spelt_len(digits));

    let ending = if is_cut {
        let first =
            digits.saturating_sub(LEAD_DIGITS.max(LEAD_LINES * lines.width)) / QUANTUM * QUANTUM;
        let repeated = (digits - first) / QUANTUM * QUANTUM_BYTES;
        Ending::Cut(Lead { bytes: bytes[lines.offset(first)..].into(), repeated })
    } else {
        Ending::Whole
    };
    let alphabet = lines.iter(bytes).flatten().any(|byte| ALPHABETS[1][62..].contains(byte));
    let fields =
        [alphabet.into(), lines.first_width, lines.width].map(|field| varint::bytes(field as u64));
    let record = fields.into_iter().flatten().chain(lines.end.iter().copied()).collect();
    let len = digits.checked_sub(1).map(|last| lines.offset(last) + 1);
    Ok(len.map(|len| Unwrapped {
        len,
        overhang: 0,
        extent: 0,
        record,
        hint: Hint::Unknown,
        ending,
    }))
}

fn wrap(contents: &[u8], record: &[u8], output: &mut Output<'_>) -> Result<()> {
    let mut at = 0;
    let alphabet = ALPHABETS[varint::read_at_most(record, &mut at, ALPHABETS.len() - 1)?];
    let mut left = varint::read_at_most(record, &mut at, crate::MAX_LEN)?;
    let width = varint::read_at_most(record, &mut at, crate::MAX_LEN)?;
    let mut digits = contents.chunks(QUANTUM_BYTES).flat_map(|bytes| {
        let bits = bytes.iter().fold(0, |bits, &byte| bits << 8 | usize::from(byte))
            << (8 * (QUANTUM_BYTES - bytes.len()));
        (0..=bytes.len()).map(move |place| {
            alphabet[(bits >> (DIGIT_BITS * (QUANTUM - 1 - place))) % alphabet.len()]
        })
    });
    let mut total = (8 * contents.len() as u64).div_ceil(DIGIT_BITS as u64) as usize;
    loop {
        left = left.min(total);
        output.claim(left)?.iter_mut().zip(&mut digits).for_each(|(slot, digit)| *slot = digit);
        total -= left;
        left = width;
        if total == 0 {
            return Ok(());
        } else if width == 0 {
            return Err(Error::corrupt(0, "the lines do not hold all of the digits"));
        }
        output.extend(&record[at..])?;
    }
}
