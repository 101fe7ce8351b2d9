//! The public face that every window format has.

/// Defines the codec `$name` for a [`Format`], with its cores and the module's one-liners.
macro_rules! format_codec {
    ($(#[$doc:meta])* $name:ident, $format:ty) => {
        $(#[$doc])*
        #[derive(Clone, Debug)]
        pub struct $name(Encoder);

        /// The resumable encoder.
        #[derive(Clone, Debug)]
        pub struct Encoder($crate::window::Encoder<$format>);

        /// The resumable decoder.
        #[derive(Clone, Debug)]
        pub struct Decoder($crate::window::Decoder<$format>);

        codec::one_liners!($name);
        static_assertions::assert_impl_all!($name: Send, Sync);

        impl $name {
            fn with_format(format: $format, search: $crate::Search) -> Self {
                Self(Encoder($crate::window::Encoder::new(format, search)))
            }

            fn core_decoder(&self) -> $crate::window::Decoder<$format> {
                $crate::window::Decoder::new(self.0.0.initial)
            }

            /// The literals and copies of `stream`, as the decoder reads them.
            ///
            /// # Errors
            /// As for [`Codec::decode`](crate::Codec::decode), with an output limit of `limit`.
            pub fn tokens(
                &self,
                stream: &[u8],
                limit: usize,
            ) -> $crate::Result<alloc::vec::Vec<$crate::Token>> {
                self.core_decoder().tokens(stream, limit)
            }
        }

        impl $crate::Codec for $name {
            fn compress_bound(&self, len: usize) -> usize {
                $crate::window::Format::compress_bound(&self.0.0.initial, len)
            }

            fn encode(&mut self, input: &[u8], output: &mut $crate::Output<'_>) -> $crate::Result<()> {
                codec::Resumable::run(&mut self.0, input, output).map(drop)
            }

            fn decode(&mut self, input: &[u8], output: &mut $crate::Output<'_>) -> $crate::Result<()> {
                self.decode_first(input, output).map(drop)
            }

            fn decode_exact(
                &mut self,
                input: &[u8],
                output: &mut $crate::Output<'_>,
            ) -> $crate::Result<()> {
                self.core_decoder().decode_exact(input, output)
            }

            fn decode_first(
                &mut self,
                input: &[u8],
                output: &mut $crate::Output<'_>,
            ) -> $crate::Result<usize> {
                codec::Resumable::run(&mut self.core_decoder(), input, output)
            }

            fn ending(&self) -> $crate::Ending {
                $crate::window::Format::ending(&self.0.0.initial)
            }
        }

        impl $crate::OnePass for $name {
            type Encoder = Encoder;
            type Decoder = Decoder;

            fn encoder(&self) -> Encoder {
                Self::with_format(self.0.0.initial, self.0.0.search).0
            }

            fn decoder(&self) -> Decoder {
                Decoder(self.core_decoder())
            }
        }

        codec::forward_resumable!(Encoder);
        codec::forward_resumable!(Decoder);
    };
}
pub(crate) use format_codec;
