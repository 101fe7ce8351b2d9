//! Numbers as digits.
//!
//! Every parser of numbers in this crate goes through [`parse`]. They differ only in the signs, points and padding that they allow.

/// The most digits that [`Digits`] pads to.
pub(crate) const MAX_DIGITS: usize = 48;

/// The value of decimal digits that follow `start`, unless it overflows.
#[inline(always)]
pub(crate) fn parse(start: u64, digits: &[u8]) -> Option<u64> {
    digits.iter().try_fold(start, |value, &digit| {
        value.checked_mul(10)?.checked_add(u64::from(digit.wrapping_sub(b'0')))
    })
}

/// The number of decimal digits that `text` starts with.
#[inline(always)]
pub(crate) fn run_len(text: &[u8]) -> usize {
    text.iter().take_while(|byte| byte.is_ascii_digit()).count()
}

/// A number's decimal digits. Zero has none, unless it is padded.
pub(crate) struct Digits {
    bytes: [u8; MAX_DIGITS],
    start: usize,
}

impl Digits {
    /// With zeros in front, up to `min_len` digits.
    #[inline(always)]
    pub(crate) fn new(mut value: u64, min_len: usize) -> Self {
        let mut digits = Self { bytes: [b'0'; _], start: MAX_DIGITS };
        while value > 0 {
            digits.start -= 1;
            digits.bytes[digits.start] = b'0' + (value % 10) as u8;
            value /= 10;
        }
        digits.start = digits.start.min(MAX_DIGITS.saturating_sub(min_len));
        digits
    }

    #[inline(always)]
    pub(crate) fn as_bytes(&self) -> &[u8] {
        &self.bytes[self.start..]
    }
}
