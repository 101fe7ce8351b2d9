//! The 1987 coder a bit at a time, as the paper describes it: the oracle of the tests and the
//! baseline of the benchmark.

const QUARTER: u32 = 0x4000;
const HALF: u32 = 0x8000;
const END: usize = 257;

/// Symbols are the indices 1 to 257, and index `i` owns `above[i]..above[i - 1]`.
struct Coder {
    counts: [u32; 258],
    above: [u32; 258],
    byte_at: [u8; 258],
    index_of: [usize; 256],
    low: u32,
    high: u32,
}

impl Coder {
    fn new() -> Self {
        use std::array::from_fn;
        Self {
            counts: from_fn(|i| u32::from(i > 0)),
            above: from_fn(|i| (END - i) as u32),
            byte_at: from_fn(|i| i.wrapping_sub(1) as u8),
            index_of: from_fn(|byte| byte + 1),
            low: 0,
            high: 0xFFFF,
        }
    }

    fn narrow(&mut self, index: usize) {
        let range = self.high - self.low + 1;
        self.high = self.low + range * self.above[index - 1] / self.above[0] - 1;
        self.low += range * self.above[index] / self.above[0];
    }

    /// Doubles the interval if it lies within a half, and returns that half's bottom.
    fn double(&mut self) -> Option<u32> {
        let bottom = if self.high < HALF {
            0
        } else if self.low >= HALF {
            HALF
        } else if self.low >= QUARTER && self.high < 3 * QUARTER {
            QUARTER
        } else {
            return None;
        };
        self.low = 2 * (self.low - bottom);
        self.high = 2 * (self.high - bottom) + 1;
        Some(bottom)
    }

    fn learn(&mut self, index: usize) {
        if self.above[0] == 16_383 {
            let mut sum = 0;
            for i in (0..=END).rev() {
                self.counts[i] = self.counts[i].div_ceil(2);
                self.above[i] = sum;
                sum += self.counts[i];
            }
        }
        let mut first = index;
        while self.counts[first - 1] == self.counts[first] {
            first -= 1;
        }
        if first < index {
            self.index_of.swap(self.byte_at[first].into(), self.byte_at[index].into());
            self.byte_at.swap(first, index);
        }
        self.counts[first] += 1;
        self.above[..first].iter_mut().for_each(|sum| *sum += 1);
    }
}

/// Appends the stream for `input` to `out`.
pub(crate) fn encode(input: &[u8], out: &mut Vec<u8>) {
    let mut coder = Coder::new();
    let mut deferred = 0;
    let mut byte = 0u8;
    let mut filled = 0;
    let mut send = |bit: bool, deferred: u32| {
        for at in 0..=deferred {
            byte |= u8::from(bit == (at == 0)) << filled;
            filled += 1;
            if filled == 8 {
                out.push(byte);
                byte = 0;
                filled = 0;
            }
        }
    };
    for at in 0..=input.len() {
        let index = input.get(at).map_or(END, |&byte| coder.index_of[usize::from(byte)]);
        coder.narrow(index);
        while let Some(bottom) = coder.double() {
            match bottom {
                QUARTER => deferred += 1,
                _ => send(bottom == HALF, std::mem::take(&mut deferred)),
            }
        }
        if index != END {
            coder.learn(index);
        }
    }
    send(coder.low >= QUARTER, deferred + 1);
    out.push(byte);
}

/// Appends the data of a sound stream to `out`.
pub(crate) fn decode(stream: &[u8], out: &mut Vec<u8>) {
    let mut bits =
        (0..).map(|at| stream.get(at / 8).map_or(1, |byte| u32::from(byte >> (at % 8) & 1)));
    let mut value = bits.by_ref().take(16).fold(0, |value, bit| 2 * value + bit);
    let mut coder = Coder::new();
    loop {
        let count = ((value - coder.low + 1) * coder.above[0] - 1) / (coder.high - coder.low + 1);
        let index = coder.above.iter().position(|&sum| sum <= count).unwrap();
        if index == END {
            return;
        }
        coder.narrow(index);
        while let Some(bottom) = coder.double() {
            value = 2 * (value - bottom) + bits.next().unwrap();
        }
        out.push(coder.byte_at[index]);
        coder.learn(index);
    }
}
