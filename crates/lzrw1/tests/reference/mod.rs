//! LZRW1 a byte at a time, straight from the format's description: the oracle of the tests and
//! the baseline of the benchmark. `max` is the longest copy, 16 or 18.

/// Encodes into `out`, which needs 8 bytes more than `input`, and returns the length.
pub(crate) fn encode(input: &[u8], out: &mut [u8], max: usize) -> usize {
    let mut table = [usize::MAX; 4096];
    let mut at = 0;
    let mut len = 6;
    let mut control_at = 4;
    let mut control = 0u16;
    let mut items = 0;
    out[..4].fill(0);
    while len <= input.len() {
        if at == input.len() {
            out[control_at..control_at + 2].copy_from_slice(&control.to_le_bytes());
            return if items == 0 { control_at } else { len };
        }
        let mut length = 0;
        let mut distance = 0;
        if input.len() - at >= max {
            let [x, y, z] = [0, 1, 2].map(|i| usize::from(input[at + i]));
            let slot = &mut table[((40543 * (x << 8 ^ y << 4 ^ z)) >> 4) & 0xFFF];
            let old = std::mem::replace(slot, at);
            if old < at && at - old < 4096 {
                distance = at - old;
                while length < max && input[old + length] == input[at + length] {
                    length += 1;
                }
            }
        }
        if length >= 3 {
            out[len] = (distance >> 8 << 4 | (length + 15 - max)) as u8;
            out[len + 1] = distance as u8;
            control |= 1 << items;
            at += length;
            len += 2;
        } else {
            out[len] = input[at];
            at += 1;
            len += 1;
        }
        items += 1;
        if items == 16 {
            out[control_at..control_at + 2].copy_from_slice(&control.to_le_bytes());
            control_at = len;
            control = 0;
            items = 0;
            len += 2;
        }
    }
    out[0] = 1;
    out[4..][..input.len()].copy_from_slice(input);
    4 + input.len()
}

/// Decodes a sound stream into `out`, and returns the length.
pub(crate) fn decode(stream: &[u8], out: &mut [u8], max: usize) -> usize {
    if stream[0] == 1 {
        out[..stream.len() - 4].copy_from_slice(&stream[4..]);
        return stream.len() - 4;
    }
    let mut at = 4;
    let mut len = 0;
    let mut control = 1u32;
    while at < stream.len() {
        if control == 1 {
            control = 1 << 16 | u32::from(stream[at]) | u32::from(stream[at + 1]) << 8;
            at += 2;
        }
        if control & 1 == 0 {
            out[len] = stream[at];
            at += 1;
            len += 1;
        } else {
            let distance = usize::from(stream[at] >> 4) << 8 | usize::from(stream[at + 1]);
            for _ in 0..usize::from(stream[at] & 15) + max - 15 {
                out[len] = out[len - distance];
                len += 1;
            }
            at += 2;
        }
        control >>= 1;
    }
    len
}
