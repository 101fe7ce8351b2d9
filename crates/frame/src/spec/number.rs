//! Sizes as text, with no floating point.

use alloc::{format, string::String};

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
}
