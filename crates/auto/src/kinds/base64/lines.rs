//! How base64 is laid out in lines. What ends a line may be escaped, as in JSON and XML, and may include quotes and indentation.

/// That of MIME, and that for URLs.
pub(super) const ALPHABETS: [&[u8; 64]; 2] = [
    b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/",
    b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_",
];
pub(super) const NO_DIGIT: u8 = u8::MAX;

/// The value of each digit of either alphabet.
pub(super) static VALUES: [u8; 256] = {
    let mut values = [NO_DIGIT; _];
    let mut value = 0;
    while value < 64 {
        values[ALPHABETS[0][value] as usize] = value as u8;
        values[ALPHABETS[1][value] as usize] = value as u8;
        value += 1;
    }
    values
};

/// The most bytes between two lines.
pub(super) const MAX_BREAK: usize = 48;
/// A longer run of digits is taken to be all that there is.
const MAX_WIDTH: usize = 4 << 10;

fn is_digit(byte: &u8) -> bool {
    VALUES[usize::from(*byte)] != NO_DIGIT
}

fn digits(bytes: &[u8]) -> usize {
    bytes.iter().take_while(|byte| is_digit(byte)).count()
}

/// The bytes from the start of `bytes` to the next digit that is not part of an escape, unless they are no line's end.
fn line_end(bytes: &[u8]) -> Option<&[u8]> {
    /// As in `&#x000D;`.
    const MAX_ENTITY: usize = 8;

    let mut len = 0;
    while len <= MAX_BREAK {
        len += match bytes.get(len)? {
            b'=' => return None,
            b'\\' => 2,
            b'&' => 1 + bytes[len..].iter().take(MAX_ENTITY).position(|&byte| byte == b';')?,
            byte if is_digit(byte) => return Some(&bytes[..len]),
            _ => 1,
        };
    }
    None
}

/// Where the lines start that have a digit at `at`.
pub(super) fn start(bytes: &[u8], at: usize) -> usize {
    let run_start = |end: usize| {
        let start = end - bytes[..end].iter().rev().take_while(|byte| is_digit(byte)).count();
        start + usize::from(bytes[..start].ends_with(b"\\"))
    };
    let mut start = run_start(at + 1);
    let width = digits(&bytes[start..]);
    let Some(end) = line_end(&bytes[start + width..]) else { return start };
    while let Some(before) = bytes[..start].strip_suffix(end)
        && let Some(line) = before.len().checked_sub(width)
        && run_start(before.len()) == line
        && width > 0
    {
        start = line;
    }
    start
}

/// Lines of one width, but for the first and the last, which may be shorter.
pub(super) struct Lines<'a> {
    pub(super) first_width: usize,
    /// It is 0 if there is one line.
    pub(super) width: usize,
    pub(super) end: &'a [u8],
    pub(super) digits: usize,
    /// The bytes up to the last digit.
    pub(super) len: usize,
}

impl<'a> Lines<'a> {
    /// The lines that `bytes` start with.
    pub(super) fn of(bytes: &'a [u8]) -> Self {
        let first_width = digits(bytes);
        let mut lines =
            Self { first_width, width: 0, end: &[], digits: first_width, len: first_width };
        let Some(end) = line_end(&bytes[first_width..]).filter(|_| first_width <= MAX_WIDTH) else {
            return lines;
        };
        let width = first_width.max(digits(&bytes[first_width + end.len()..]));
        if width > MAX_WIDTH {
            return lines;
        }
        lines = Self { width, end, ..lines };
        while let Some(rest) = bytes[lines.len..].strip_prefix(end)
            && let count @ 1.. = digits(&rest[..rest.len().min(width + 1)])
            && count <= width
        {
            lines.digits += count;
            lines.len += end.len() + count;
            if count < width {
                break;
            }
        }
        lines
    }

    /// Whether more digits could follow `bytes`, of which these are the lines.
    pub(super) fn may_go_on(&self, bytes: &[u8]) -> bool {
        self.end.starts_with(&bytes[self.len..])
    }

    /// Where the digit with this index is.
    pub(super) fn offset(&self, digit: usize) -> usize {
        let ends = digit
            .checked_sub(self.first_width)
            .and_then(|later| Some(1 + later.checked_div(self.width)?));
        digit + ends.unwrap_or(0) * self.end.len()
    }

    /// The digits of each line.
    pub(super) fn iter(&self, bytes: &'a [u8]) -> impl Iterator<Item = &'a [u8]> {
        let (first, rest) = bytes[..self.len].split_at(self.first_width);
        let end_len = self.end.len();
        core::iter::once(first)
            .chain(rest.chunks((end_len + self.width).max(1)).map(move |line| &line[end_len..]))
    }
}
