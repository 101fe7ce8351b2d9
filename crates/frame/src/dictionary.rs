//! A dictionary, and the coders that are ready for it.

use alloc::boxed::Box;
use core::fmt;

use codec::memory::Shared;

use crate::{Codec, Pipeline};

pub(crate) type BoxedCodec = Box<dyn Codec + Send>;

/// An identity has so many bits, to fit a varint of four bytes.
pub(crate) const ID_BITS: u32 = 28;

/// Text that short inputs are likely to resemble, such as that from `pressworks-trainer` or `press --train`. Any bytes will do.
///
/// Preparing a method for a dictionary takes milliseconds. So with `std`, a dictionary keeps a few coders that have been used
/// with it, and its clones share them. Make it once, and keep it. No limit on memory counts what it holds.
///
/// ```
/// use frame::{DecodeOptions, Dictionary, EncodeOptions, Error};
///
/// let dictionary = Dictionary::new(br#"{"sensor":"north door","state":"closed","battery":100}"#);
/// let message = br#"{"sensor":"north door","state":"open","battery":97}"#;
/// let coded = frame::compress_with(message, &EncodeOptions::default().with_dictionary(&dictionary)?)?;
/// assert_eq!(frame::decompress_with_dictionary(&coded, &dictionary, DecodeOptions::default())?, message);
/// assert_eq!(frame::decompress(&coded, 100), Err(Error::WrongDictionary { needed: dictionary.id(), given: None }));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone)]
pub struct Dictionary {
    bytes: Shared<[u8]>,
    id: u32,
    #[cfg(feature = "std")]
    idle: Shared<std::sync::Mutex<alloc::vec::Vec<(Pipeline, BoxedCodec)>>>,
}

impl Dictionary {
    /// A dictionary with a copy of `bytes`.
    pub fn new(bytes: &[u8]) -> Self {
        Self {
            bytes: bytes.into(),
            id: crc32fast::hash(bytes) % (1 << ID_BITS),
            #[cfg(feature = "std")]
            idle: Shared::default(),
        }
    }

    /// The number by which a frame names it: the low 28 bits of its CRC-32.
    pub fn id(&self) -> u32 {
        self.id
    }

    /// A codec of `pipeline` under this dictionary.
    pub(crate) fn lend(&self, pipeline: &Pipeline) -> codec::Result<BoxedCodec> {
        #[cfg(feature = "std")]
        if let Ok(mut idle) = self.idle.lock()
            && let Some(index) = idle.iter().position(|(own, _)| own == pipeline)
        {
            return Ok(idle.remove(index).1);
        }
        pipeline.codec_with_dictionary(&self.bytes)
    }

    /// Keeps a codec that was lent, for the next frame.
    #[cfg_attr(not(feature = "std"), expect(unused_variables))]
    pub(crate) fn take_back(&self, pipeline: &Pipeline, codec: BoxedCodec) {
        #[cfg(feature = "std")]
        if let Ok(mut idle) = self.idle.lock() {
            /// About one for each thread of a server.
            const MAX_IDLE: usize = 16;

            idle.truncate(MAX_IDLE - 1);
            idle.insert(0, (pipeline.clone(), codec));
        }
    }
}

impl PartialEq for Dictionary {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id && self.bytes == other.bytes
    }
}

impl Eq for Dictionary {}

impl fmt::Debug for Dictionary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Dictionary({:#09x}, {} bytes)", self.id, self.bytes.len())
    }
}
