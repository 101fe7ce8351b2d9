//! The built-in methods, together with a user's own.

use alloc::vec::Vec;
use core::ops::RangeInclusive;

use crate::limits::MAX_PARAMETERS;
use crate::{Method, Pipeline, SpecError, Stage, methods};

/// The methods that a spec or a header may name: those of this build, and any of your own.
///
/// ```
/// use methods::{Built, Codec, Method, MethodTable, Output, Result};
///
/// struct Reverse;
///
/// impl Codec for Reverse {
///     fn compress_bound(&self, len: usize) -> usize {
///         len
///     }
///
///     fn encode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
///         input.iter().rev().try_for_each(|&byte| output.push(byte))
///     }
///
///     fn decode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
///         self.encode(input, output)
///     }
/// }
///
/// static OWN: [Method; 1] =
///     [Method::new(112, "reverse", "the bytes from last to first", |_| Ok(Built::block(Reverse)))];
///
/// let pipeline = MethodTable::with(&OWN)?.parse("reverse")?;
/// assert_eq!(pipeline.codec().compress(b"stressed")?, b"desserts");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct MethodTable {
    own: &'static [Method],
}

impl MethodTable {
    /// Only the methods of this build.
    pub const BUILT_IN: Self = Self { own: &[] };

    /// The numbers for methods of your own. No release will use them, so what one means in a frame
    /// is between its writer and its reader.
    pub const PRIVATE_IDS: RangeInclusive<u8> = 112..=127;

    /// The methods of this build, and `own`. One of `own` hides a built-in method of its name from
    /// specs, so a later release cannot change what your specs mean.
    ///
    /// # Errors
    /// [`SpecError::InvalidMethod`] for a number outside [`PRIVATE_IDS`](Self::PRIVATE_IDS), a
    /// number or name used twice, a name or key that a spec cannot spell, more than 32 options, or
    /// a default that its option does not allow.
    pub fn with(own: &'static [Method]) -> Result<Self, SpecError> {
        for (index, method) in own.iter().enumerate() {
            if let Some(reason) = objection(method, &own[..index]) {
                return Err(SpecError::InvalidMethod { method: method.name, reason });
            }
        }
        Ok(Self { own })
    }

    /// Every method, starting with your own.
    pub fn methods(self) -> impl Iterator<Item = &'static Method> + Clone {
        self.own.iter().chain(methods())
    }

    /// Reads a spec such as `bwt+mtf+rle+huffman`.
    ///
    /// # Errors
    /// If a name, key or value is unknown, or a method refuses its options.
    pub fn parse(self, spec: &str) -> Result<Pipeline, SpecError> {
        let stages = spec.split('+').map(|stage| Stage::parse(self, stage));
        Pipeline::new(stages.collect::<Result<_, _>>()?)
    }

    /// The stage that a container stored as a method's number and its
    /// [values](Stage::stored_values).
    ///
    /// # Errors
    /// If the method or one of its options is not in the table, or a value is refused.
    pub fn stage(self, id: u8, values: Vec<u64>) -> Result<Stage, SpecError> {
        Stage::from_values(self, id, values)
    }
}

impl PartialEq for MethodTable {
    fn eq(&self, other: &Self) -> bool {
        let identity = |method: &Method| (method.id, method.name);
        self.own.iter().map(identity).eq(other.own.iter().map(identity))
    }
}

impl Eq for MethodTable {}

/// Why `method` cannot follow `earlier` in a table.
fn objection(method: &Method, earlier: &[Method]) -> Option<&'static str> {
    let clashes =
        |other: &Method| other.id == method.id || other.name.eq_ignore_ascii_case(method.name);
    let parameters = method.parameters;
    if !MethodTable::PRIVATE_IDS.contains(&method.id) {
        Some("its number is not 112 to 127")
    } else if earlier.iter().any(clashes) {
        Some("its number or its name is taken")
    } else if !is_word(method.name) || !parameters.iter().all(|option| is_word(option.key())) {
        Some("names and keys are letters, digits and hyphens")
    } else if parameters.len() > MAX_PARAMETERS {
        Some("it has more than 32 options")
    } else if !parameters.iter().all(|option| option.allows(option.default)) {
        Some("an option does not allow its own default")
    } else {
        None
    }
}

fn is_word(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-')
}
