//! Sizes and decimals as text, with no floating point.

use alloc::{format, string::String};

/// Decimals are held in millionths.
pub(crate) const DECIMAL_ONE: u64 = 1_000_000;

/// Reads a size such as `4096`, `64K`, `1.5 MiB` or `900kB`, in any letter case.
///
/// `K`, `M`, `G` and `T` alone or with `i` or `iB` are powers of 1024; with `B` they are powers
/// of 1000. Returns `None` for anything else, or beyond 64 bits.
pub fn parse_size(text: &str) -> Option<u64> {
    let text = text.trim().to_ascii_lowercase();
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    if matches!(unit, "" | "b") {
        return number.trim_end().parse().ok();
    }
    let (prefix, suffix) = unit.split_at_checked(1)?;
    let base: u64 = match suffix {
        "" | "i" | "ib" => 1024,
        "b" => 1000,
        _ => return None,
    };
    scale(number.trim_end(), base.pow("kmgt".find(prefix)? as u32 + 1))
}

/// Reads a whole number, in hexadecimal after `0x`.
pub(super) fn parse_integer(text: &str) -> Option<u64> {
    match text.split_at_checked(2) {
        Some(("0x" | "0X", digits)) => u64::from_str_radix(digits, 16).ok(),
        _ => text.parse().ok(),
    }
}

/// Reads a decimal of up to six places, in millionths.
pub(super) fn parse_decimal(text: &str) -> Option<u64> {
    let places = text.split_once('.').map_or(0, |(_, places)| places.trim_end_matches('0').len());
    scale(text, DECIMAL_ONE).filter(|_| places <= DECIMAL_ONE.ilog10() as usize)
}

/// A decimal number times `unit`, rounded down.
fn scale(number: &str, unit: u64) -> Option<u64> {
    let (whole, places) = number.split_once('.').unwrap_or((number, ""));
    let digits: u128 = format!("{whole}{places}").parse().ok()?;
    let divisor = 10u128.checked_pow(places.len().try_into().ok()?)?;
    (digits.checked_mul(unit.into())? / divisor).try_into().ok()
}

pub(super) fn format_size(size: u64) -> String {
    let mut units = [(30, 'G'), (20, 'M'), (10, 'K')].into_iter();
    match units.find(|&(shift, _)| size != 0 && size.trailing_zeros() >= shift) {
        Some((shift, unit)) => format!("{}{unit}", size >> shift),
        None => format!("{size}"),
    }
}

pub(super) fn format_decimal(millionths: u64) -> String {
    let text = format!("{}.{:06}", millionths / DECIMAL_ONE, millionths % DECIMAL_ONE);
    text.trim_end_matches('0').trim_end_matches('.').into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes() {
        let good = [("7", 7), ("7B", 7), ("2k", 2048), ("900kB", 900_000), ("1.5 MiB", 3 << 19)];
        for (text, size) in good {
            assert_eq!(parse_size(text), Some(size), "{text}");
            assert_eq!(parse_size(&format_size(size)), Some(size));
        }
        for text in ["", "K", "1.5", "-1", "1X", "1KK", "1é", "1..2M", "99999999T", "1,5M"] {
            assert_eq!(parse_size(text), None, "{text}");
        }
    }

    #[test]
    fn decimals() {
        for (text, value) in [("0", 0), ("0.25", 250_000), ("10", 10_000_000), ("0.000001", 1)] {
            assert_eq!(parse_decimal(text), Some(value));
            assert_eq!(&*format_decimal(value), text);
        }
        assert_eq!(parse_decimal(".5"), Some(500_000));
        assert_eq!(["", ".", "1e3", "0.0000001"].map(parse_decimal), [None; 4]);
    }
}
