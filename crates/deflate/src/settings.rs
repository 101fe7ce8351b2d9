//! What the three codecs have in common.

use codec::memory::Shared;

use crate::checksum::Checksum;
use crate::member::bgzf;
use crate::wrapper::Wrapper;
use crate::{Dialect, Ending, Level, Threads, Window};

#[derive(Clone, Debug)]
pub(crate) struct Dictionary {
    /// As much of its end as any copy can reach.
    pub(crate) tail: Shared<[u8]>,
    /// In the zlib format, the Adler-32 of all of it.
    pub(crate) id: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub(crate) wrapper: Wrapper,
    pub(crate) level: Level,
    pub(crate) dialect: Dialect,
    pub(crate) window: Window,
    pub(crate) dictionary: Option<Dictionary>,
    pub(crate) threads: Threads,
    pub(crate) is_rsyncable: bool,
    pub(crate) is_bgzf: bool,
    pub(crate) ignores_checksum: bool,
    pub(crate) accepts_raw: bool,
}

impl Settings {
    pub(crate) fn new(wrapper: Wrapper, level: Level) -> Self {
        Self {
            wrapper,
            level,
            dialect: Dialect::Standard,
            window: Window::default(),
            dictionary: None,
            threads: Threads::ONE,
            is_rsyncable: false,
            is_bgzf: false,
            ignores_checksum: false,
            accepts_raw: false,
        }
    }

    pub(crate) fn set_dictionary(&mut self, dictionary: &[u8]) {
        let mut id = Checksum::new(&self.wrapper);
        id.update(dictionary);
        let tail = &dictionary[dictionary.len().saturating_sub(Dialect::Deflate64.window())..];
        self.dictionary = Some(Dictionary { tail: tail.into(), id: id.value() });
    }

    pub(crate) fn history(&self) -> &[u8] {
        self.dictionary.as_ref().map_or(&[], |dictionary| &dictionary.tail)
    }

    pub(crate) fn ending(&self) -> Ending {
        match self.wrapper {
            Wrapper::Gzip { members, .. } => members.ending(),
            _ => Ending::Marked,
        }
    }

    pub(crate) fn compress_bound(&self, len: usize) -> usize {
        /// A block is never longer than it would be if stored. That takes five bytes more, and no block is shorter than
        /// this many times five, but the last of a chunk.
        const STORED_SHARE: usize = 128;
        /// The last block, and the longest fixed header and trailer.
        const FIXED: usize = 40;

        let header = match &self.wrapper {
            _ if self.is_bgzf => bgzf::MAX_OVERHEAD,
            Wrapper::Gzip { header, .. } => header.fields_len(),
            _ => 0,
        };
        len.saturating_add(len / STORED_SHARE + FIXED).saturating_add(header)
    }
}

/// Gives a tuple struct of [`Settings`] its constructors and the codec traits.
macro_rules! impl_codec {
    ($codec:ident, $wrapper:expr) => {
        impl $codec {
            /// A codec that writes at `level`.
            pub fn new(level: $crate::Level) -> Self {
                Self(Settings::new($wrapper, level))
            }

            /// Keeps the encoder's copies within `window`. A zlib stream declares its window, and the decoder refuses
            /// a larger one than this.
            #[must_use]
            pub fn with_window(mut self, window: $crate::Window) -> Self {
                self.0.window = window;
                self
            }

            /// Encodes so many chunks of 512 KiB at once. The coded bytes do not depend on it.
            #[must_use]
            pub fn with_threads(mut self, threads: $crate::Threads) -> Self {
                self.0.threads = threads;
                self
            }
        }

        impl Default for $codec {
            fn default() -> Self {
                Self::new($crate::Level::default())
            }
        }

        impl $crate::Codec for $codec {
            fn compress_bound(&self, len: usize) -> usize {
                self.0.compress_bound(len)
            }

            fn encode(
                &mut self,
                input: &[u8],
                output: &mut $crate::Output<'_>,
            ) -> $crate::Result<()> {
                $crate::Resumable::run(&mut $crate::OnePass::encoder(self), input, output).map(drop)
            }

            fn decode(
                &mut self,
                input: &[u8],
                output: &mut $crate::Output<'_>,
            ) -> $crate::Result<()> {
                let len = self.decode_first(input, output)?;
                self.ending().check_rest(input, len)
            }

            fn decode_first(
                &mut self,
                input: &[u8],
                output: &mut $crate::Output<'_>,
            ) -> $crate::Result<usize> {
                $crate::Resumable::run(&mut $crate::OnePass::decoder(self), input, output)
            }

            fn decode_exact(
                &mut self,
                input: &[u8],
                output: &mut $crate::Output<'_>,
            ) -> $crate::Result<()> {
                let outcome = self.decode_first(input, output);
                // A checksum covers all the data, so it cannot vouch for a part.
                if !matches!(self.0.wrapper, $crate::wrapper::Wrapper::None) {
                    outcome?;
                }
                output.ended_by_size(outcome, input.len())
            }

            fn ending(&self) -> $crate::Ending {
                self.0.ending()
            }

            fn set_threads(&mut self, threads: $crate::Threads) {
                self.0.threads = threads;
            }
        }

        impl $crate::OnePass for $codec {
            type Encoder = $crate::Encoder;
            type Decoder = $crate::Decoder;

            fn encoder(&self) -> $crate::Encoder {
                $crate::Encoder::new(self.0.clone())
            }

            fn decoder(&self) -> $crate::Decoder {
                $crate::Decoder::new(self.0.clone())
            }
        }
    };
}
pub(crate) use impl_codec;
