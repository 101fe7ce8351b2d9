//! What the table records about a method.

use alloc::boxed::Box;

use codec::{Codec, OnePass, Resumable};

use crate::{Parameter, Stage};

/// One entry of the method table.
#[derive(Debug)]
pub struct Method {
    /// The method's number in frame headers, 1 to 127. It never changes, and is never reused.
    pub(crate) id: u8,
    pub(crate) name: &'static str,
    pub(crate) summary: &'static str,
    pub(crate) role: Role,
    /// Headers store the values in this order, and leave out trailing zeros. So a new parameter
    /// goes last, and its value 0 must mean the behaviour from before it existed.
    pub(crate) parameters: &'static [Parameter],
    /// The block size that suits the method. A pipeline takes its stages' largest.
    pub(crate) block_size: usize,
    /// Working memory, beyond the input and the output.
    pub(crate) memory: fn(&Stage) -> Memory,
    /// Makes the codec. This also validates a spec, so it must allocate nothing large.
    pub(crate) build: fn(&Stage) -> codec::Result<Built>,
    /// Lays out the steps. Write it with `explainer!`.
    #[cfg_attr(not(feature = "explain"), allow(dead_code))]
    pub(crate) explain: Explainer,
}

#[cfg(feature = "explain")]
type Explainer =
    fn(&Stage, &crate::explain::Subject<'_>, &mut crate::explain::Report) -> codec::Result<()>;
#[cfg(not(feature = "explain"))]
type Explainer = ();

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Compressor,
    /// Rearranges data for a later stage, and does not shrink it.
    Transform,
}

/// Memory use, as a function of the length of the data.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Memory {
    pub(crate) fixed: u64,
    pub(crate) encoding_per_byte: u64,
    pub(crate) decoding_per_byte: u64,
}

impl Memory {
    /// At most `bytes`, however long the data is.
    pub(crate) const fn tables(bytes: u64) -> Self {
        Self { fixed: bytes, encoding_per_byte: 0, decoding_per_byte: 0 }
    }

    /// The same, and so many more bytes for each plain one, in encoding and in decoding.
    pub(crate) const fn and_per_byte(self, encoding: u64, decoding: u64) -> Self {
        Self { encoding_per_byte: encoding, decoding_per_byte: decoding, ..self }
    }
}

impl Method {
    /// The name used in a spec.
    pub const fn name(&self) -> &'static str {
        self.name
    }

    /// The method's number in frame headers.
    pub const fn id(&self) -> u8 {
        self.id
    }

    /// What it is, in one line.
    pub const fn summary(&self) -> &'static str {
        self.summary
    }

    /// Its options.
    pub const fn parameters(&self) -> &'static [Parameter] {
        self.parameters
    }

    /// Whether it only prepares data for a later stage, and does not shrink it alone.
    pub fn is_transform(&self) -> bool {
        self.role == Role::Transform
    }
}

pub(crate) type BoxedCore = Box<dyn Resumable + Send>;

/// A codec whose type is erased.
pub(crate) enum Built {
    Block(Box<dyn Codec + Send>),
    OnePass(Box<dyn AnyOnePass + Send>),
}

pub(crate) trait AnyOnePass: Codec {
    fn boxed_encoder(&self) -> BoxedCore;
    fn boxed_decoder(&self) -> BoxedCore;
}

impl<C: OnePass<Encoder: Send + 'static, Decoder: Send + 'static>> AnyOnePass for C {
    fn boxed_encoder(&self) -> BoxedCore {
        Box::new(self.encoder())
    }

    fn boxed_decoder(&self) -> BoxedCore {
        Box::new(self.decoder())
    }
}

impl Built {
    pub(crate) fn block(codec: impl Codec + Send + 'static) -> Self {
        Self::Block(Box::new(codec))
    }

    pub(crate) fn one_pass(codec: impl AnyOnePass + Send + 'static) -> Self {
        Self::OnePass(Box::new(codec))
    }

    pub(crate) fn into_codec(self) -> Box<dyn Codec + Send> {
        match self {
            Self::Block(codec) => codec,
            Self::OnePass(codec) => codec,
        }
    }
}
