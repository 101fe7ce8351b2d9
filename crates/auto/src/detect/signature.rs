//! Finding a fixed string quickly.

/// Where `signature`, which has at least three bytes, next starts in `bytes`, from `from` on.
pub(crate) fn find(bytes: &[u8], from: usize, signature: &[u8]) -> Option<usize> {
    codec::cpu::accelerated(
        #[inline(always)]
        || search(bytes, from, signature),
    )
}

#[inline(always)]
fn search(bytes: &[u8], from: usize, signature: &[u8]) -> Option<usize> {
    /// The places that are tested at once, in vector code, by their first three bytes.
    const GROUP: usize = 64;

    let [first, second, third] = [signature[0], signature[1], signature[2]];
    let mut start = from;
    while start < bytes.len() {
        let mut may_have = true;
        if let Some(group) = bytes[start..].first_chunk::<{ GROUP + 2 }>() {
            may_have = false;
            for place in 0..GROUP {
                may_have |= (group[place] == first)
                    & (group[place + 1] == second)
                    & (group[place + 2] == third);
            }
        }
        let mut places = start..bytes.len().min(start + GROUP);
        if may_have && let Some(at) = places.find(|&at| bytes[at..].starts_with(signature)) {
            return Some(at);
        }
        start += GROUP;
    }
    None
}
