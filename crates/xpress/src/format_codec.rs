//! The public face that every format has.

/// Defines the codec `$name`, and the module's one-liners. The module has a function `parse`, which gives each
/// block and its sequences to a closure. A second field holds any state of its decoder.
macro_rules! format_codec {
    ($(#[$doc:meta])* $name:ident $(, $decoding:ty)?) => {
        $(#[$doc])*
        #[derive(Clone, Debug, Default)]
        pub struct $name($crate::parse::Parser $(, $decoding)?);

        codec::one_liners!($name);

        impl $name {
            /// A codec with the given effort, which only its encoder needs.
            pub fn new(effort: $crate::Effort) -> Self {
                Self($crate::parse::Parser::new(effort) $(, <$decoding>::default())?)
            }

            /// The encoder's parse of `input`.
            ///
            /// # Errors
            /// As for [`Codec::encode`](crate::Codec::encode).
            pub fn sequences(&mut self, input: &[u8]) -> $crate::Result<alloc::vec::Vec<$crate::Sequence>> {
                let mut all = alloc::vec::Vec::new();
                parse(&mut self.0, input, |_, sequences| codec::memory::extend(&mut all, sequences))?;
                Ok(all)
            }
        }
    };
}
pub(crate) use format_codec;
