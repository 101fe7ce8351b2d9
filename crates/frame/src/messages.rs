//! A checked form for messages that are too short for a frame.

use core::fmt;

use codec::{Error, Output, Result};

use crate::container::{Composer, Format};
use crate::dictionary::BoxedCodec;
use crate::{Codec, Dictionary, Pipeline};

/// A byte that has seven bits of the identity and says if the message is stored, and a CRC-32.
const HEADER_LEN: usize = 5;
const IS_STORED: u8 = 1;

/// Codes messages one by one, with five bytes of checks on each where a frame takes thirty.
///
/// A message names neither its method nor its length, so both ends must agree on the pipeline and the dictionary, and must
/// keep the messages apart. Damage, or another pipeline or dictionary, is an error. One value serves both directions, for any
/// number of messages.
///
/// ```
/// use frame::{Codec, Dictionary, Messages};
///
/// let dictionary = Dictionary::new(br#"{"sensor":"north door","state":"closed","battery":100}"#);
/// let mut messages = Messages::new(&"lz-huffman".parse()?, Some(&dictionary))?;
/// let message = br#"{"sensor":"north door","state":"open","battery":97}"#;
/// let coded = messages.compress(message)?;
/// assert!(coded.len() < 35);
/// assert_eq!(messages.decompress(&coded, 1000)?, message);
/// # Ok::<(), frame::Error>(())
/// ```
pub struct Messages {
    codec: BoxedCodec,
    /// The checksum that a frame's header would have. It covers the pipeline and the dictionary.
    identity: u32,
}

impl Messages {
    /// A coder of messages under `pipeline`, and under `dictionary` if there is one.
    ///
    /// # Errors
    /// As for [`Pipeline::codec_with_dictionary`].
    pub fn new(pipeline: &Pipeline, dictionary: Option<&Dictionary>) -> Result<Self> {
        let header = Composer::frame_header(pipeline, Format::First, dictionary);
        let identity =
            u32::from_le_bytes(*header.last_chunk().expect("a header ends in its checksum"));
        let codec = dictionary
            .map_or_else(|| Ok(pipeline.codec()), |dictionary| dictionary.lend(pipeline))?;
        Ok(Self { codec, identity })
    }

    fn mark(&self) -> u8 {
        self.identity as u8 & !IS_STORED
    }

    fn checksum(&self, plain: &[u8]) -> [u8; 4] {
        let mut hasher = crc32fast::Hasher::new_with_initial(self.identity);
        hasher.update(plain);
        hasher.finalize().to_le_bytes()
    }
}

impl Codec for Messages {
    fn compress_bound(&self, len: usize) -> usize {
        len.saturating_add(HEADER_LEN)
    }

    fn encode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        let room = output.room().saturating_sub(HEADER_LEN).min(input.len().saturating_sub(1));
        let start = output.len();
        let window = &mut output.window(HEADER_LEN + room)?[start..];
        let mut payload =
            Output::fixed(window.get_mut(HEADER_LEN..HEADER_LEN + room).unwrap_or_default());
        let outcome = self.codec.encode(input, &mut payload).map(|()| payload.len());
        output.push(self.mark())?;
        output.extend(&self.checksum(input))?;
        match outcome {
            Ok(len) => output.claim(len).map(drop),
            Err(Error::OutputLimit { .. }) => {
                output.written_mut()[start] |= IS_STORED;
                output.extend(input)
            }
            Err(error) => Err(error),
        }
    }

    fn decode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        let ([first, checksum @ ..], payload) =
            input.split_first_chunk::<HEADER_LEN>().ok_or(Error::truncated(input.len()))?;
        if first & !IS_STORED != self.mark() {
            return Err(Error::corrupt(
                0,
                "the message needs another dictionary or method, or is damaged",
            ));
        } else if first & IS_STORED == 0 {
            self.codec.decode(payload, output).map_err(|error| error.shifted(HEADER_LEN as u64))?;
        } else {
            output.extend(payload)?;
        }
        if self.checksum(output.written()) != *checksum {
            return Err(Error::corrupt(
                1,
                "the message is damaged, or needs another dictionary or method",
            ));
        }
        Ok(())
    }
}

impl fmt::Debug for Messages {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Messages").finish_non_exhaustive()
    }
}
