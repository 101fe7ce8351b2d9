//! The stage of a filter that rewrites bytes where they stand.

/// Defines the codec `$name` for the module's `convert` and `restore`, with its one-liners.
macro_rules! in_place_codec {
    ($(#[$doc:meta])* $name:ident) => {
        /// [`convert`] as a stage. Its output has no header, and is as long as its input.
        ///
        $(#[$doc])*
        #[derive(Clone, Debug, Default)]
        #[non_exhaustive]
        pub struct $name {}

        codec::one_liners!($name);

        impl $crate::Codec for $name {
            fn compress_bound(&self, len: usize) -> usize {
                len
            }

            fn encode(&mut self, input: &[u8], output: &mut $crate::Output<'_>) -> $crate::Result<()> {
                output.append(input).map(convert)
            }

            fn decode(&mut self, input: &[u8], output: &mut $crate::Output<'_>) -> $crate::Result<()> {
                output.append(input).map(restore)
            }
        }
    };
}
pub(crate) use in_place_codec;
