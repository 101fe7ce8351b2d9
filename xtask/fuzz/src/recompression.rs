//! `redeflate`, on streams and on corrections that are not what they should be.

use redeflate::Error;

/// Whatever is taken of a stream must come back. Then some of the input, as corrections, must do no harm.
pub(crate) fn redeflate(limit: usize, input: &[u8]) {
    let split = match redeflate::split(input, limit) {
        Err(Error::OutputLimit { .. }) => return,
        split => split.unwrap(),
    };
    let restored = redeflate::join(&split.plain, &split.corrections, split.len).unwrap();
    assert!(restored == input[..split.len], "other bits");

    let mut damaged = split.corrections;
    let masks = input[split.len..].iter().chain(input.iter().rev());
    let spared = input.len() % damaged.len();
    damaged[spared..].iter_mut().zip(masks).for_each(|(byte, mask)| *byte ^= mask);
    damaged.extend(&input[split.len..]);
    assert!(redeflate::join(&split.plain, &damaged, limit).map_or(0, |other| other.len()) <= limit);
}
