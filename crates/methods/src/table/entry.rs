//! What the table records about a method.

use alloc::boxed::Box;
use core::fmt;

use codec::{Codec, OnePass, Resumable};

use crate::cutting::Planner;
use crate::{Parameter, Stage};

/// One entry of the method table. [`MethodTable`](crate::MethodTable) shows how to add your own.
#[derive(Debug)]
pub struct Method {
    /// The method's number in frame headers, 1 to 127. It never changes, and is never reused.
    pub(crate) id: u8,
    pub(crate) name: &'static str,
    pub(crate) summary: &'static str,
    pub(crate) role: Role,
    pub(crate) parameters: &'static [Parameter],
    pub(crate) block_size: usize,
    pub(crate) memory: fn(&Stage) -> Memory,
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

#[derive(Clone, Copy, Debug)]
pub(crate) enum Role {
    Compressor,
    /// Rearranges data for a later stage, and does not shrink it.
    Transform,
    /// Runs transforms of its own choice, and a compressor after them.
    #[cfg_attr(not(feature = "auto"), expect(dead_code))]
    Planner(&'static Planner),
}

/// A method's working memory, as a function of the length of the data.
#[derive(Clone, Copy, Debug)]
pub struct Memory {
    pub(crate) fixed: u64,
    /// So much more of it in encoding.
    pub(crate) encoding_fixed: u64,
    pub(crate) encoding_per_byte: u64,
    pub(crate) decoding_per_byte: u64,
    /// So many more bytes for each of the first so many plain ones, on each thread.
    pub(crate) per_early_byte: (u64, u64),
}

impl Memory {
    /// At most `bytes`, however long the data is.
    pub const fn tables(bytes: u64) -> Self {
        Self {
            fixed: bytes,
            encoding_fixed: 0,
            encoding_per_byte: 0,
            decoding_per_byte: 0,
            per_early_byte: (0, 0),
        }
    }

    /// The same, and so many more bytes for each plain one, in encoding and in decoding.
    #[must_use]
    pub const fn and_per_byte(self, encoding: u64, decoding: u64) -> Self {
        Self { encoding_per_byte: encoding, decoding_per_byte: decoding, ..self }
    }

    /// The same, and tables that take `per_byte` for each plain byte, but stop growing after `len` of them.
    #[must_use]
    pub const fn and_growing_tables(self, per_byte: u64, len: u64) -> Self {
        Self { per_early_byte: (per_byte, len), ..self }
    }

    /// The part of it that decoding needs.
    pub(crate) const fn for_decoding(self) -> Self {
        Self { encoding_fixed: 0, encoding_per_byte: 0, ..self }
    }

    /// What a thread needs for its tables, for `len` bytes.
    pub(crate) fn tables_for(self, len: u64) -> u64 {
        let (per_byte, early) = self.per_early_byte;
        self.fixed
            .saturating_add(self.encoding_fixed)
            .saturating_add(per_byte.saturating_mul(len.min(early)))
    }
}

impl Method {
    /// A compressor with no options and no working memory, for blocks of 1 MiB.
    ///
    /// `build` makes the codec. It also validates each spec and header, so it must allocate nothing
    /// large, and must accept a stage again once it has accepted it.
    pub const fn new(
        id: u8,
        name: &'static str,
        summary: &'static str,
        build: fn(&Stage) -> codec::Result<Built>,
    ) -> Self {
        Self {
            id,
            name,
            summary,
            role: Role::Compressor,
            parameters: &[],
            block_size: 1 << 20,
            memory: |_| Memory::tables(0),
            build,
            #[cfg(feature = "explain")]
            explain: |_, _, _| Ok(()),
            #[cfg(not(feature = "explain"))]
            explain: (),
        }
    }

    /// Sets its options. Headers store their values in this order and leave out trailing zeros, so a
    /// later option goes last, and its value 0 must mean the behaviour from before it existed.
    #[must_use]
    pub const fn with_parameters(self, parameters: &'static [Parameter]) -> Self {
        Self { parameters, ..self }
    }

    /// Sets the block size that suits it. A pipeline takes its stages' largest.
    #[must_use]
    pub const fn with_block_size(self, block_size: usize) -> Self {
        Self { block_size, ..self }
    }

    /// Sets its working memory beyond the input and the output, which memory limits count.
    #[must_use]
    pub const fn with_memory(self, memory: fn(&Stage) -> Memory) -> Self {
        Self { memory, ..self }
    }

    /// Marks it as a [transform](Self::is_transform).
    #[must_use]
    pub const fn transform(self) -> Self {
        Self { role: Role::Transform, ..self }
    }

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
        matches!(self.role, Role::Transform)
    }
}

pub(crate) type BoxedCore = Box<dyn Resumable + Send>;

/// A method's codec, whatever its type.
pub struct Built(Erased, pub(crate) Option<Primer>);

/// Makes a method's codec under a dictionary.
pub(crate) type Primer = fn(&Stage, &[u8]) -> codec::Result<Box<dyn Codec + Send>>;

enum Erased {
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
    /// A codec that takes a whole buffer at a time.
    pub fn block(codec: impl Codec + Send + 'static) -> Self {
        Self(Erased::Block(Box::new(codec)), None)
    }

    /// A codec that also runs as a stream.
    pub fn one_pass<C>(codec: C) -> Self
    where
        C: OnePass<Encoder: Send + 'static, Decoder: Send + 'static> + Send + 'static,
    {
        Self(Erased::OnePass(Box::new(codec)), None)
    }

    #[cfg(any(feature = "auto", feature = "deflate", feature = "lz-huffman", feature = "ppm"))]
    pub(crate) fn with_primer(self, primer: Primer) -> Self {
        Self(self.0, Some(primer))
    }

    pub(crate) fn one_pass_core(&self) -> Option<&dyn AnyOnePass> {
        match &self.0 {
            Erased::Block(_) => None,
            Erased::OnePass(codec) => Some(&**codec),
        }
    }

    pub(crate) fn into_codec(self) -> Box<dyn Codec + Send> {
        match self.0 {
            Erased::Block(codec) => codec,
            Erased::OnePass(codec) => codec,
        }
    }
}

impl fmt::Debug for Built {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Built").finish_non_exhaustive()
    }
}
