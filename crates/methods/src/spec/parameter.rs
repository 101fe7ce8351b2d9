//! A method's options. Every value is held as a `u64`, which is what a header stores.

use alloc::{format, string::String, string::ToString};
use core::ops::RangeInclusive;

use super::number::{format_decimal, format_size, parse_decimal, parse_integer, parse_size};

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
    /// An integer that may be left out. The value is one more, so that 0 can mean "auto".
    #[cfg_attr(not(feature = "lz-family"), expect(dead_code))]
    Optional,
    Size,
    Decimal,
    /// The value is an index, so new names go last.
    Choice(&'static [&'static str]),
}

const FLAG: &[&str] = &["off", "on"];

impl Parameter {
    const fn new(key: &'static str, kind: Kind, range: RangeInclusive<u64>, default: u64) -> Self {
        Self { key, help: "", kind, min: *range.start(), max: *range.end(), default, zero: None }
    }

    /// A whole number, which a spec gives in decimal or hexadecimal.
    pub const fn integer(key: &'static str, range: RangeInclusive<u64>, default: u64) -> Self {
        Self::new(key, Kind::Integer, range, default)
    }

    #[cfg(feature = "lz-family")]
    pub(crate) const fn optional(key: &'static str, range: RangeInclusive<u64>) -> Self {
        Self::new(key, Kind::Optional, *range.start() + 1..=*range.end() + 1, 0).zero_is("auto")
    }

    /// `off` or `on`, whose values are 0 and 1.
    pub const fn flag(key: &'static str, default: bool) -> Self {
        Self::choice(key, FLAG, default as u64)
    }

    /// A number of bytes, which may carry a unit.
    pub const fn size(key: &'static str, range: RangeInclusive<u64>, default: u64) -> Self {
        Self::new(key, Kind::Size, range, default)
    }

    /// A decimal number. The range, the default and the value are in millionths.
    pub const fn decimal(key: &'static str, range: RangeInclusive<u64>, default: u64) -> Self {
        Self::new(key, Kind::Decimal, range, default)
    }

    /// One of `names`; `default` is an index.
    pub const fn choice(key: &'static str, names: &'static [&'static str], default: u64) -> Self {
        match names.len() as u64 {
            // An empty range, which no table admits.
            0 => Self::new(key, Kind::Integer, RangeInclusive::new(1, 0), default),
            count => Self::new(key, Kind::Choice(names), 0..=count - 1, default),
        }
    }

    /// Names the value 0, as in `auto` or `none`.
    #[must_use]
    pub const fn zero_is(self, word: &'static str) -> Self {
        Self { zero: Some(word), ..self }
    }

    /// Sets what it does, in one line.
    #[must_use]
    pub const fn help(self, help: &'static str) -> Self {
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

    /// The values it takes, as in `9..16` or `greedy|lazy`.
    pub fn allowed_values(&self) -> String {
        let values = match self.kind {
            Kind::Choice(names) => names.join("|"),
            _ => format!("{}..{}", self.format(self.min), self.format(self.max)),
        };
        self.zero.map_or(values.clone(), |word| format!("{word}|{values}"))
    }

    /// Values worth testing: every choice, or the ends of the range.
    pub fn notable_values(&self) -> impl Iterator<Item = String> {
        let stride = if let Kind::Choice(_) = self.kind {
            1
        } else {
            self.max.saturating_sub(self.min).max(1)
        };
        let values = (self.min..=self.max).step_by(stride.try_into().unwrap_or(usize::MAX));
        self.zero.map(|_| 0).into_iter().chain(values).map(|value| self.format(value))
    }

    pub(crate) fn allows(&self, value: u64) -> bool {
        (self.min..=self.max).contains(&value) || (value == 0 && self.zero.is_some())
    }

    pub(crate) fn parse(&self, text: &str) -> Option<u64> {
        let index_in =
            |names: &[&str]| names.iter().position(|name| name.eq_ignore_ascii_case(text));
        if index_in(self.zero.as_slice()).is_some() {
            return Some(0);
        }
        let value = match self.kind {
            Kind::Integer => parse_integer(text)?,
            Kind::Optional => parse_integer(text)?.checked_add(1)?,
            Kind::Choice(FLAG) => {
                index_in(&["off", "on", "0", "1", "no", "yes", "false", "true"])? as u64 % 2
            }
            Kind::Size => parse_size(text)?,
            Kind::Decimal => parse_decimal(text)?,
            Kind::Choice(names) => index_in(names)? as u64,
        };
        (self.min..=self.max).contains(&value).then_some(value)
    }

    pub(crate) fn format(&self, value: u64) -> String {
        match (self.kind, self.zero) {
            (_, Some(word)) if value == 0 => word.into(),
            (Kind::Optional, _) => (value - 1).to_string(),
            (Kind::Size, _) => format_size(value),
            (Kind::Decimal, _) => format_decimal(value),
            (Kind::Choice(names), _) if value <= self.max => names[value as usize].into(),
            _ => value.to_string(),
        }
    }
}
