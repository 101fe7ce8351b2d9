//! Between UTF-16 and UTF-8, lone surrogates included.

use byte_filters::ByteOrder;

use crate::{Error, Output, Result};

pub(super) const UNIT_LEN: usize = 2;
/// The units that are tested at once for being all ASCII, and then copied by vector code.
const RUN: usize = 16;

const HIGH_SURROGATE: u16 = 0xD800;
const LOW_SURROGATE: u16 = 0xDC00;
const SURROGATE_BITS: u32 = 10;
/// The first character that takes two units.
const SUPPLEMENTARY: u32 = 0x1_0000;

/// Each byte after the first of a UTF-8 sequence has this tag, above so many bits.
const TAIL_TAG: u8 = 0x80;
const TAIL_BITS: u32 = 6;

#[inline(always)]
pub(super) fn unit(bytes: [u8; UNIT_LEN], order: ByteOrder) -> u16 {
    if order == ByteOrder::Big { u16::from_be_bytes(bytes) } else { u16::from_le_bytes(bytes) }
}

#[inline(always)]
fn unit_bytes(unit: u16, order: ByteOrder) -> [u8; UNIT_LEN] {
    if order == ByteOrder::Big { unit.to_be_bytes() } else { unit.to_le_bytes() }
}

/// The payload of `unit`, if it is a surrogate of the half that starts at `first`.
fn surrogate(unit: u16, first: u16) -> Option<u32> {
    unit.checked_sub(first).map(u32::from).filter(|payload| payload >> SURROGATE_BITS == 0)
}

pub(super) fn to_utf8(text: &[u8], order: ByteOrder, output: &mut Output<'_>) -> Result<()> {
    let mut rest = text.as_chunks::<UNIT_LEN>().0;
    while let Some((&first, after)) = rest.split_first() {
        let first = unit(first, order);
        if first < 0x80
            && let Some(run) =
                rest.first_chunk::<RUN>().map(|run| run.map(|bytes| unit(bytes, order)))
            && run.iter().fold(0, |bits, unit| bits | unit) < 0x80
        {
            output.extend(&run.map(|unit| unit as u8))?;
            rest = &rest[RUN..];
            continue;
        }
        let low = || surrogate(unit(*after.first()?, order), LOW_SURROGATE);
        let pair =
            surrogate(first, HIGH_SURROGATE).and_then(|high| Some(high << SURROGATE_BITS | low()?));
        rest = &after[usize::from(pair.is_some())..];
        write_sequence(pair.map_or(first.into(), |payload| SUPPLEMENTARY + payload), output)?;
    }
    Ok(())
}

#[inline(always)]
fn write_sequence(character: u32, output: &mut Output<'_>) -> Result<()> {
    let head = |tag: u8, tails: u32| tag | (character >> (TAIL_BITS * tails)) as u8;
    let tail =
        |later: u32| TAIL_TAG | ((character >> (TAIL_BITS * later)) % (1 << TAIL_BITS)) as u8;
    match character {
        ..0x80 => output.push(character as u8),
        0x80..0x800 => output.extend(&[head(0xC0, 1), tail(0)]),
        0x800..SUPPLEMENTARY => output.extend(&[head(0xE0, 2), tail(1), tail(0)]),
        SUPPLEMENTARY.. => output.extend(&[head(0xF0, 3), tail(2), tail(1), tail(0)]),
    }
}

pub(super) fn from_utf8(mut text: &[u8], order: ByteOrder, output: &mut Output<'_>) -> Result<()> {
    while let Some(&first) = text.first() {
        if first.is_ascii()
            && let Some(run) = text.split_first_chunk::<RUN>().filter(|(run, _)| run.is_ascii())
        {
            output.extend(run.0.map(|byte| unit_bytes(byte.into(), order)).as_flattened())?;
            text = run.1;
            continue;
        }
        let character =
            read_sequence(&mut text).ok_or(Error::corrupt(0, "the contents are not UTF-8"))?;
        match character.checked_sub(SUPPLEMENTARY) {
            None => output.extend(&unit_bytes(character as u16, order))?,
            Some(payload) => {
                let high = HIGH_SURROGATE + (payload >> SURROGATE_BITS) as u16;
                let low = LOW_SURROGATE + (payload % (1 << SURROGATE_BITS)) as u16;
                output.extend([high, low].map(|unit| unit_bytes(unit, order)).as_flattened())?;
            }
        }
    }
    Ok(())
}

#[inline(always)]
fn read_sequence(text: &mut &[u8]) -> Option<u32> {
    let first = *text.split_off_first()?;
    let (tails, least) = match first.leading_ones() {
        0 => return Some(first.into()),
        2 => (1, 0x80),
        3 => (2, 0x800),
        4 => (3, SUPPLEMENTARY),
        _ => return None,
    };
    let head = u32::from(first) % (1 << (TAIL_BITS as usize - tails));
    let character = text.split_off(..tails)?.iter().try_fold(head, |bits, &tail| {
        (tail.leading_ones() == 1).then_some(bits << TAIL_BITS | u32::from(tail ^ TAIL_TAG))
    })?;
    (least..=char::MAX.into()).contains(&character).then_some(character)
}

#[cfg(test)]
mod tests {
    use alloc::{string::String, vec::Vec};

    use super::*;

    fn there_and_back(units: &[u16], order: ByteOrder) -> Vec<u8> {
        let text: Vec<u8> = units.iter().flat_map(|&unit| unit_bytes(unit, order)).collect();
        let contents = Output::collect(usize::MAX, |output| to_utf8(&text, order, output)).unwrap();
        assert!(
            Output::collect(text.len(), |output| from_utf8(&contents, order, output)) == Ok(text)
        );
        contents
    }

    #[test]
    fn every_character_becomes_what_the_standard_library_makes_of_it() {
        let all: String = (char::MIN..=char::MAX).collect();
        for order in ByteOrder::BOTH {
            assert!(there_and_back(&Vec::from_iter(all.encode_utf16()), order) == all.as_bytes());
        }
    }

    #[test]
    fn lone_surrogates_come_back() {
        let contents =
            there_and_back(&[0xDC00, 0xD800, 0xD83D, 0xDE00, 0x41, 0xDBFF], ByteOrder::Little);
        assert_eq!(contents, b"\xED\xB0\x80\xED\xA0\x80\xF0\x9F\x98\x80A\xED\xAF\xBF");
    }

    #[test]
    fn other_bytes_are_refused() {
        for contents in [&b"\x80"[..], b"\xC3", b"\xC3A", b"\xC0\x80", b"\xF4\x90\x80\x80", b"\xFF"]
        {
            assert!(
                Output::collect(99, |output| from_utf8(contents, ByteOrder::Big, output)).is_err()
            );
        }
    }
}
