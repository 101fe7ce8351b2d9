//! Finding a fixed string quickly.

/// Where `signature`, which has at least five bytes, next starts in `bytes`, from `from` on.
pub(crate) fn find(bytes: &[u8], from: usize, signature: &[u8]) -> Option<usize> {
    /// The places that are tested at once, in vector code, by three of their first five bytes.
    const GROUP: usize = 64;
    const TESTED: [usize; 3] = [0, 2, 4];

    let wanted = TESTED.map(|offset| signature[offset]);
    let may_have = |start: &usize| {
        bytes[*start..].first_chunk::<{ GROUP + TESTED[2] }>().is_none_or(|group| {
            let is_likely = |place: usize| {
                (0..TESTED.len())
                    .fold(true, |all, index| all & (group[place + TESTED[index]] == wanted[index]))
            };
            (0..GROUP).fold(false, |any, place| any | is_likely(place))
        })
    };
    let mut places = (from..bytes.len())
        .step_by(GROUP)
        .filter(may_have)
        .flat_map(|start| start..bytes.len().min(start + GROUP));
    places.find(|&at| bytes[at..].starts_with(signature))
}
