//! Dates, times and other groups of digits with fixed text between them, as one number.
//!
//! The groups are the digits of a mixed radix, which is found from the column: each has the range and the step that
//! its values have, and the one that changes least often is the most significant. So `31/12/1999 23:45` is one less
//! than `01/01/2000 00:00` in a column of quarter hours, in any order of day and month, with no calendar.

use alloc::vec::Vec;

use codec::varint;

use crate::digits::{self, Digits};
use crate::{Error, Output, Result};

/// Enough for a date, a time with its fraction, and a zone.
const MAX_GROUPS: usize = 10;
const MAX_GROUP_LEN: usize = 12;
const MAX_SEPARATOR_LEN: usize = 4;

#[derive(Clone, Debug, PartialEq, Eq)]
struct Group {
    /// The text before it, which the first lacks.
    separator: Vec<u8>,
    min_len: usize,
    least: u64,
    step: u64,
    /// The number of its values, and what one step of it adds to the whole.
    radix: u64,
    weight: u64,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Pattern(Vec<Group>);

/// The groups' values in one cell, and where they start and end.
pub(super) struct Reading {
    pub(super) start: usize,
    pub(super) end: usize,
    values: [u64; MAX_GROUPS],
}

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

impl Pattern {
    /// The groups and separators of `cell` from `from` on, if it has several. Their ranges are yet to be learnt.
    pub(super) fn like(cell: &[u8], from: usize) -> Option<Self> {
        let rest = &cell[from + cell[from..].iter().position(u8::is_ascii_digit)?..];
        let mut runs = rest.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
        let mut groups = Vec::new();
        let mut separator: &[u8] = &[];
        while let Some(digits) = runs
            .next()
            .filter(|_| separator.len() <= MAX_SEPARATOR_LEN && groups.len() < MAX_GROUPS)
        {
            groups.push(Group {
                separator: separator.into(),
                min_len: digits.len(),
                least: 0,
                step: 1,
                radix: 1,
                weight: 1,
            });
            separator = runs.next().unwrap_or_default();
        }
        (groups.len() > 1).then_some(Self(groups))
    }

    /// Shortens the groups' padding to what `cell` has, if it has their separators.
    pub(super) fn admit_shorter(&mut self, cell: &[u8], from: usize) {
        let Some(other) = Self::like(cell, from).filter(|other| other.0.len() == self.0.len())
        else {
            return;
        };
        if self.0.iter().zip(&other.0).all(|(ours, theirs)| ours.separator == theirs.separator) {
            self.0
                .iter_mut()
                .zip(other.0)
                .for_each(|(ours, theirs)| ours.min_len = ours.min_len.min(theirs.min_len));
        }
    }

    /// The values in `cell`, if [`write`](Self::write) would give its groups back.
    #[inline(always)]
    pub(super) fn read(&self, cell: &[u8], from: usize) -> Option<Reading> {
        let start = from + cell[from..].iter().position(u8::is_ascii_digit)?;
        let mut rest = &cell[start..];
        let mut values = [0; MAX_GROUPS];
        for (group, value) in self.0.iter().zip(&mut values) {
            rest = rest
                .get(group.separator.len()..)
                .filter(|_| group.separator.iter().zip(rest).all(|(a, b)| a == b))?;
            let (digits, after) = rest.split_at(digits::run_len(rest));
            if !(group.min_len..=MAX_GROUP_LEN).contains(&digits.len())
                || digits.len() > group.min_len && digits[0] == b'0'
            {
                return None;
            }
            *value = digits::parse(0, digits)?;
            rest = after;
        }
        Some(Reading { start, end: cell.len() - rest.len(), values })
    }

    /// Sets the radix from all the `readings` of a column, unless their numbers would not fit.
    pub(super) fn learn(mut self, mut readings: impl Iterator<Item = Reading>) -> Option<Self> {
        let first = readings.next()?.values;
        let mut last = first;
        let mut ranges = first.map(|value| (value, value));
        let mut steps = [0; MAX_GROUPS];
        let mut changes = [0usize; MAX_GROUPS];
        for Reading { values, .. } in readings {
            for index in (0..self.0.len()).filter(|&index| values[index] != last[index]) {
                let value = values[index];
                ranges[index] = (ranges[index].0.min(value), ranges[index].1.max(value));
                changes[index] += 1;
                if steps[index] != 1 {
                    steps[index] = gcd(steps[index], value.abs_diff(first[index]));
                }
            }
            last = values;
        }
        // In a shuffled column every group changes, so only a clear difference overrules the written order.
        let mut order: Vec<_> = (0..self.0.len()).collect();
        order.sort_by_key(|&index| (changes[index] + 1).ilog2());
        let mut weight = 1u64;
        for index in order.into_iter().rev() {
            let (least, most) = ranges[index];
            let step = steps[index].max(1);
            let radix = (most - least) / step + 1;
            self.0[index] = Group { least, step, radix, weight, ..self.0[index].clone() };
            weight = weight.checked_mul(radix).filter(|&weight| i64::try_from(weight).is_ok())?;
        }
        Some(self)
    }

    /// The number of a reading that [`learn`](Self::learn) has seen.
    #[inline(always)]
    pub(super) fn number(&self, reading: &Reading) -> i64 {
        let term =
            |(group, value): (&Group, u64)| (value - group.least) / group.step * group.weight;
        self.0.iter().zip(reading.values).map(term).sum::<u64>() as i64
    }

    #[inline(always)]
    pub(super) fn write(&self, number: i64, output: &mut Output<'_>) -> Result<()> {
        for group in &self.0 {
            let steps =
                if group.radix == 1 { 0 } else { number as u64 / group.weight % group.radix };
            let digits = Digits::new(
                steps.wrapping_mul(group.step).wrapping_add(group.least),
                group.min_len,
            );
            let slots = output.claim(group.separator.len() + digits.as_bytes().len())?;
            slots
                .iter_mut()
                .zip(group.separator.iter().chain(digits.as_bytes()))
                .for_each(|(slot, &byte)| *slot = byte);
        }
        Ok(())
    }

    pub(super) fn write_schema(&self, output: &mut Output<'_>) -> Result<()> {
        varint::write(output, self.0.len() as u64)?;
        for group in &self.0 {
            varint::write_sized(output, &group.separator)?;
            let fields =
                [group.min_len as u64, group.least, group.step, group.radix - 1, group.weight - 1];
            fields.into_iter().try_for_each(|field| varint::write(output, field))?;
        }
        Ok(())
    }

    pub(super) fn read_schema(input: &[u8], at: &mut usize) -> Result<Self> {
        let mut groups = Vec::new();
        for _ in 0..varint::read_at_most(input, at, MAX_GROUPS)? {
            let separator = Some(varint::read_sized(input, at)?)
                .filter(|separator| separator.len() <= MAX_SEPARATOR_LEN);
            groups.push(Group {
                separator: separator.ok_or(Error::corrupt(*at, "a separator is too long"))?.into(),
                min_len: varint::read_at_most(input, at, MAX_GROUP_LEN)?,
                least: varint::read(input, at)?,
                step: varint::read(input, at)?,
                radix: varint::read(input, at)?.saturating_add(1),
                weight: varint::read(input, at)?.saturating_add(1),
            });
        }
        Ok(Self(groups))
    }
}
