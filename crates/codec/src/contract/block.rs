//! The contract of [`Codec`].

use std::{vec, vec::Vec};

use super::samples::{self, Sample};
use crate::{Codec, Ending, Error, Output, parallel::Threads};

/// Streams up to this long are damaged at every byte; longer ones at a few.
const EXHAUSTIVE_DAMAGE: usize = 600;

/// Checks round trips, the size bound, exact limits, reuse, truncation and corruption on the
/// [standard samples](samples::standard).
pub fn check<C: Codec>(new: impl Fn() -> C) {
    check_with(new, &samples::standard());
}

/// Like [`check`], on samples that suit the codec's own alphabet or limits.
pub fn check_with<C: Codec>(new: impl Fn() -> C, samples: &[Sample]) {
    // One value sees every sample and every error, and must still match a new one.
    let mut reused = new();
    reused.set_threads(Threads::new(2));
    for sample in samples {
        let name = &sample.name;
        let coded = new().compress(&sample.data).unwrap_or_else(|e| panic!("{name}: {e}"));
        assert!(coded.len() <= reused.compress_bound(sample.data.len()), "{name}: over the bound");
        check_encoder_limits(&mut reused, sample, &coded);
        check_damage(&mut reused, sample, &coded);
        check_decoder_limits(&mut reused, sample, &coded);
        check_ending(&mut reused, sample, &coded);
        let plain = new().decompress(&coded, usize::MAX);
        assert!(plain.as_ref() == Ok(&sample.data), "{name}: round trip: {:?}", plain.err());
    }
    assert!(reused.compress_bound(usize::MAX) > 0, "the bound must saturate");
}

fn check_encoder_limits(codec: &mut impl Codec, Sample { name, data }: &Sample, coded: &[u8]) {
    let mut buffer = vec![0xA5; coded.len()];
    if let Some(short) = coded.len().checked_sub(1) {
        let result = codec.compress_into(data, &mut buffer[..short]);
        assert_eq!(result, Err(Error::OutputLimit { limit: short as u64 }), "{name}: short buffer");
    }
    assert_eq!(codec.compress_into(data, &mut buffer), Ok(coded.len()), "{name}: exact buffer");
    assert!(buffer == coded, "{name}: a reused encoder differs from a new one");

    let appended = Output::collect(usize::MAX, |output| {
        output.extend(b"head").and_then(|()| codec.encode(data, output))
    });
    assert!(appended == Ok([b"head", coded].concat()), "{name}: encode must append");
}

fn check_decoder_limits(codec: &mut impl Codec, Sample { name, data }: &Sample, coded: &[u8]) {
    if let Some(short) = data.len().checked_sub(1) {
        let error = codec.decompress(coded, short).err();
        assert_eq!(error, Some(Error::OutputLimit { limit: short as u64 }), "{name}: short limit");
    }
    assert!(codec.decompress(coded, data.len()).as_ref() == Ok(data), "{name}: exact limit");
    assert!(codec.decompress_exact(coded, data.len()).as_ref() == Ok(data), "{name}: exact size");
    assert!(codec.decompress_exact(coded, data.len() + 1).is_err(), "{name}: size too large");
}

/// With a second stream after it, a stream must behave as its [`Ending`] says.
fn check_ending(codec: &mut impl Codec, Sample { name, data }: &Sample, coded: &[u8]) {
    let twice = coded.repeat(2);
    match codec.ending() {
        Ending::Unmarked | Ending::Slack => return,
        Ending::Appendable | Ending::Joined => {
            let plain = codec.decompress(&twice, usize::MAX);
            return assert!(plain == Ok(data.repeat(2)), "{name}: two streams in a row");
        }
        Ending::Marked if !data.is_empty() => {
            let error = codec.decompress(&twice, usize::MAX).err();
            let expected = Error::corrupt(coded.len(), "data follows the stream");
            assert_eq!(error, Some(expected), "{name}: a second stream");
        }
        Ending::Marked | Ending::Padded => {}
    }
    for followed in [twice, [coded, &[0; 9]].concat(), [coded, &[0xFF; 9]].concat()] {
        let mut len = 0;
        let plain = Output::collect(usize::MAX, |output| {
            codec.decode_first(&followed, output).map(|found| len = found)
        });
        assert!(plain.as_ref() == Ok(data), "{name}: what follows changes the data");
        assert_eq!(len, coded.len(), "{name}: the stream's length");
    }
}

/// A bare stream has no checksum, so damage may give other bytes. It must not panic, pass the
/// limit, or let the buffer's old contents show.
fn check_damage(codec: &mut impl Codec, Sample { name, data }: &Sample, coded: &[u8]) {
    let mut decode_into = |damaged: &[u8], fill: u8| -> Option<Vec<u8>> {
        let mut buffer = vec![fill; data.len() + 64];
        let len = codec.decompress_into(damaged, &mut buffer).ok()?;
        assert!(len <= buffer.len(), "{name}: output beyond the limit");
        buffer.truncate(len);
        Some(buffer)
    };
    let stride = if coded.len().max(data.len()) <= EXHAUSTIVE_DAMAGE { 1 } else { coded.len() / 3 };
    for at in (0..coded.len()).step_by(stride.max(1)) {
        let mut flipped = coded.to_vec();
        flipped[at] ^= 1 << (at % 8);
        for damaged in [&coded[..at], &flipped] {
            let same = decode_into(damaged, 0x00) == decode_into(damaged, 0xFF);
            assert!(same, "{name}: damage at byte {at} leaks the output buffer or earlier state");
        }
    }
}

/// Decodes `count` variants of the stream of `plain`, each with a few bytes changed, most often near its start,
/// where the headers are. None may panic or pass the limit. Returns how many were refused.
pub fn check_mutations(codec: &mut impl Codec, plain: &[u8], count: usize) -> usize {
    let coded = codec.compress(plain).expect("the sample can be coded");
    let mut words = samples::random(coded.len() as u64);
    let mut is_refused = |round: usize| {
        let mut damaged = coded.clone();
        for word in words.by_ref().take(1 + round % 3) {
            let reach = (coded.len() >> (word % 8)).max(coded.len().min(16));
            let byte = &mut damaged[(word >> 16) as usize % reach];
            *byte = if word >> 3 & 1 == 0 {
                (word >> 8) as u8
            } else {
                *byte ^ (1 << ((word >> 8) % 8))
            };
        }
        let outcome = codec.decompress(&damaged, plain.len());
        outcome.inspect(|decoded| assert!(decoded.len() <= plain.len())).is_err()
    };
    (0..count).filter(|&round| is_refused(round)).count()
}
