//! The decoder of every format: a ring of the last bytes, and the copy that is under way.

use crate::format::Item;
use crate::{Error, Format, Input, Process, Progress, Result, Status};

/// A streaming decoder. `B` is its window: an array, or a slice that you lend it.
///
/// ```
/// use lz_tiny::{Decoder, Lzs};
///
/// // From QIC-122.
/// let packet = [0x20, 0x90, 0x88, 0x38, 0x1C, 0x21, 0xE2, 0x5C, 0x15, 0x80];
/// let mut window = [0; Lzs.decoder_len()];
/// let mut plain = [0; 16];
/// Decoder::new(Lzs, &mut window[..]).decompress_into(&packet, &mut plain)?;
/// assert_eq!(&plain, b"ABAAAAAACABABABA");
/// # Ok::<(), lz_tiny::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Decoder<F: Format, B> {
    window: B,
    format: F,
    state: State<F>,
}

#[derive(Clone, Debug)]
struct State<F: Format> {
    reading: F::Reading,
    /// Bits that are taken and not yet used, at the top, and their number.
    bits: u32,
    count: u8,
    /// The bytes written, modulo 2¹⁶; and the same, but only up to the window's length.
    position: u16,
    filled: u16,
    distance: u16,
    /// What is left of the copy.
    length: u16,
    has_ended: bool,
}

impl<F: Format> State<F> {
    const START: Self = Self {
        reading: F::READING,
        bits: 0,
        count: 0,
        position: 0,
        filled: 0,
        distance: 0,
        length: 0,
        has_ended: false,
    };
}

impl<F: Format, B> Decoder<F, B> {
    /// A decoder whose `window` has at least the format's `decoder_len`. What that holds does not matter.
    pub const fn new(format: F, window: B) -> Self {
        Self { window, format, state: State::START }
    }

    /// Starts a new stream.
    pub const fn reset(&mut self) {
        self.state = State::START;
    }
}

impl<F: Format, B: AsMut<[u8]>> Decoder<F, B> {
    /// Takes what it can of `input`, and writes what it can to `output`. Either may have any length.
    ///
    /// Pass [`Input::Last`] once `input` is all that remains, and call again with what was not consumed until the status
    /// is [`Status::Finished`]. It takes no byte beyond an end marker.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] if the window is too short; [`Error::Truncated`] or [`Error::Corrupt`], with an offset in
    /// `input`. An error comes after the bytes before it, and then repeats.
    pub fn process(&mut self, input: &[u8], kind: Input, output: &mut [u8]) -> Result<Progress> {
        let Self { window, format, state } = self;
        let window_len = format.limits().window;
        let window = window
            .as_mut()
            .get_mut(..window_len)
            .ok_or(Error::invalid_option("window", "the format's decoder_len"))?;
        let mask = window_len - 1;
        let mut consumed = 0;
        let mut produced = 0;
        let outcome = loop {
            if state.has_ended {
                break Ok(Status::Finished);
            }
            let byte = if state.length > 0 {
                if produced == output.len() {
                    break Ok(Status::NeedsOutput);
                }
                state.length -= 1;
                let source =
                    window.get(usize::from(state.position.wrapping_sub(state.distance)) & mask);
                source
                    .copied()
                    .filter(|_| state.distance <= state.filled)
                    .or(format.fill())
                    .unwrap_or(0)
            } else {
                let mut reading = state.reading;
                let (item, width) = format.read(&mut reading, state.bits, state.position);
                // A byte is taken only once an item needs it.
                if width > state.count.into() {
                    let Some(&byte) = input.get(consumed) else {
                        break match kind {
                            Input::Partial => Ok(Status::NeedsInput),
                            Input::Last if format.may_end(&state.reading, state.count.into()) => {
                                Ok(Status::Finished)
                            }
                            Input::Last => Err(Error::truncated(consumed)),
                        };
                    };
                    state.bits |= (u32::from(byte) << 24).wrapping_shr(state.count.into());
                    state.count += 8;
                    consumed += 1;
                    continue;
                }
                match item {
                    Item::Literal(_) if produced == output.len() => break Ok(Status::NeedsOutput),
                    Item::Literal(_) => {}
                    Item::Distance(distance)
                        if distance > state.filled && format.fill().is_none() =>
                    {
                        break Err(Error::corrupt(consumed, "a copy starts before the data"));
                    }
                    Item::Distance(distance) => state.distance = distance,
                    Item::Length(length) => state.length = length,
                    Item::Copy { distance, length } => {
                        state.distance = distance;
                        state.length = length;
                    }
                    Item::End => state.has_ended = true,
                    Item::Fault(reason) => break Err(Error::corrupt(consumed, reason)),
                }
                state.reading = reading;
                state.bits = state.bits.wrapping_shl(width);
                state.count -= width as u8;
                let Item::Literal(byte) = item else { continue };
                byte
            };
            if let (Some(slot), Some(kept)) =
                (output.get_mut(produced), window.get_mut(usize::from(state.position) & mask))
            {
                *slot = byte;
                *kept = byte;
            }
            produced += 1;
            state.position = state.position.wrapping_add(1);
            state.filled += u16::from(usize::from(state.filled) < window_len);
        };
        let status = if produced > 0 { outcome.unwrap_or(Status::NeedsOutput) } else { outcome? };
        Ok(Progress::new(consumed, produced, status))
    }

    /// Decompresses the whole stream `input` into `output`, and returns the plain length.
    ///
    /// # Errors
    /// As for [`process`](Self::process), and [`Error::OutputLimit`].
    pub fn decompress_into(&mut self, input: &[u8], output: &mut [u8]) -> Result<usize> {
        self.reset();
        let Progress { consumed, produced, .. } = self.process(input, Input::Last, output)?;
        // A second call tells a fault from a full output.
        let rest = self.process(input.get(consumed..).unwrap_or_default(), Input::Last, &mut []);
        match rest.map_err(|error| error.shifted(consumed as u64))?.status {
            Status::Finished => Ok(produced),
            _ => Err(Error::OutputLimit { limit: output.len() as u64 }),
        }
    }

    /// Fills all of `output`, for data of a known size. Whatever follows in `input` is ignored, such as the rest of a
    /// flash page.
    ///
    /// # Errors
    /// As for [`process`](Self::process). A stream that ends early is [`Error::Truncated`].
    pub fn decompress_exact(&mut self, input: &[u8], output: &mut [u8]) -> Result<()> {
        self.reset();
        let progress = self.process(input, Input::Partial, output);
        if progress.map_or(0, |progress| progress.produced) == output.len() {
            return Ok(());
        }
        // Only this tells a fault from a stream that is too short.
        self.decompress_into(input, output).and(Err(Error::truncated(input.len())))
    }
}

impl<F: Format, B: AsMut<[u8]>> Process for Decoder<F, B> {
    type Error = Error;

    fn process(&mut self, input: &[u8], kind: Input, output: &mut [u8]) -> Result<Progress> {
        self.process(input, kind, output)
    }

    /// A decoder holds nothing back.
    fn flush(&mut self) {}
}
