//! A method's options. Every value is held as a `u64`, which is what a header stores.

use alloc::{format, string::String};
use core::ops::RangeInclusive;

use super::number::{format_size, parse_size};

/// One option of a method.
#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    key: &'static str,
    help: &'static str,
    kind: Kind,
    min: u64,
    max: u64,
    pub(crate) default: u64,
    /// A word for the value 0, which is then allowed whatever the range.
    zero: Option<&'static str>,
}

#[derive(Clone, Copy, Debug)]
enum Kind {
    Integer,
    Size,
}

impl Parameter {
    pub(crate) const fn integer(
        key: &'static str,
        range: RangeInclusive<u64>,
        default: u64,
    ) -> Self {
        let (min, max) = (*range.start(), *range.end());
        Self { key, help: "", kind: Kind::Integer, min, max, default, zero: None }
    }

    /// A number of bytes, which may carry a unit.
    pub(crate) const fn size(key: &'static str, range: RangeInclusive<u64>, default: u64) -> Self {
        Self { kind: Kind::Size, ..Self::integer(key, range, default) }
    }

    /// Names the value 0, as in `auto` or `none`.
    pub(crate) const fn zero_is(self, word: &'static str) -> Self {
        Self { zero: Some(word), ..self }
    }

    pub(crate) const fn help(self, help: &'static str) -> Self {
        Self { help, ..self }
    }

    /// The key used in a spec.
    pub const fn key(&self) -> &'static str {
        self.key
    }

    /// What it does, in one line.
    pub const fn summary(&self) -> &'static str {
        self.help
    }

    /// The value it has when a spec does not give one.
    pub fn default_value(&self) -> String {
        self.format(self.default)
    }

    /// The values it takes, as in `none|1K..56K`.
    pub fn allowed_values(&self) -> String {
        let values = format!("{}..{}", self.format(self.min), self.format(self.max));
        self.zero.map_or(values.clone(), |word| format!("{word}|{values}"))
    }

    /// Values worth testing, such as the ends of the range.
    pub fn notable_values(&self) -> impl Iterator<Item = String> {
        self.zero.map(|_| 0).into_iter().chain([self.min, self.max]).map(|value| self.format(value))
    }

    pub(crate) fn allows(&self, value: u64) -> bool {
        (self.min..=self.max).contains(&value) || (value == 0 && self.zero.is_some())
    }

    pub(crate) fn parse(&self, text: &str) -> Option<u64> {
        if self.zero.is_some_and(|word| word.eq_ignore_ascii_case(text)) {
            return Some(0);
        }
        let value = match self.kind {
            Kind::Integer => text.parse().ok(),
            Kind::Size => parse_size(text),
        };
        value.filter(|value| (self.min..=self.max).contains(value))
    }

    pub(crate) fn format(&self, value: u64) -> String {
        match (self.zero, self.kind) {
            (Some(word), _) if value == 0 => word.into(),
            (_, Kind::Integer) => format!("{value}"),
            (_, Kind::Size) => format_size(value),
        }
    }
}
