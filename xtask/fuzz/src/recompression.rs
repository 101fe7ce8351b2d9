//! `redeflate` and `rejpeg`, on files and on records that are not what they should be.

use redeflate::Error;
use rejpeg::{Codec, Effort, Rejpeg};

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

/// Any file must come back. Then its stream, with one byte changed, must do no harm. The input's last bytes choose how.
pub(crate) fn rejpeg(input: &[u8]) {
    let Some((file, &[effort, high, low, mask])) = input.split_last_chunk() else { return };
    let mut codec = Rejpeg::new(if effort % 2 == 0 { Effort::Normal } else { Effort::Best });
    let mut coded = codec.compress(file).unwrap();
    assert!(codec.decompress(&coded, file.len()).unwrap() == file, "other bytes");

    let at = usize::from(u16::from_be_bytes([high, low])) % coded.len();
    coded[at] ^= mask;
    assert!(codec.decompress(&coded, file.len()).map_or(0, |other| other.len()) <= file.len());
}
