//! Choosing a code at run time.

use alloc::vec::Vec;

use bitio::{BitOrder, BitReader, BitWriter, Sink, Source};

use crate::code::Parts;
use crate::word::{Found, Word};
use crate::{
    Code, Delta, Epsilon, Fibonacci1, Fibonacci2, Fixed, Gamma, Golomb, MinimalBinary, Omega,
    Polarity, Result, Rice, Unary,
};

macro_rules! any_code {
    ($($name:ident($code:ty),)*) => {
        /// Any one of the codes.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum AnyCode<P> {
            $(#[doc = concat!("See [`", stringify!($name), "`].")] $name($code),)*
        }

        impl<P: Polarity> Parts for AnyCode<P> {
            fn measure(&self, value: u64) -> Result<u64> {
                match self { $(Self::$name(code) => code.measure(value),)* }
            }

            fn put<O: BitOrder, S: Sink>(
                &self,
                writer: &mut BitWriter<O, S>,
                value: u64,
            ) -> Result<(), S::Error> {
                match self { $(Self::$name(code) => code.put(writer, value),)* }
            }

            fn get<O: BitOrder, S: Source>(
                &self,
                reader: &mut BitReader<O, S>,
            ) -> Result<u64, S::Error> {
                match self { $(Self::$name(code) => code.get(reader),)* }
            }

            #[inline(always)]
            fn word<O: BitOrder>(&self, value: u64) -> Word {
                match self { $(Self::$name(code) => code.word::<O>(value),)* }
            }

            fn reads_ahead(&self) -> bool {
                match self { $(Self::$name(code) => code.reads_ahead(),)* }
            }

            #[inline(always)]
            fn find<O: BitOrder>(&self, window: u64) -> Found {
                match self { $(Self::$name(code) => code.find::<O>(window),)* }
            }
        }
    };
}

any_code! {
    Unary(Unary<P>),
    Fixed(Fixed),
    MinimalBinary(MinimalBinary),
    Gamma(Gamma<P>),
    Delta(Delta<P>),
    Epsilon(Epsilon<P>),
    Omega(Omega),
    Golomb(Golomb<P>),
    Rice(Rice<P>),
    Fibonacci1(Fibonacci1),
    Fibonacci2(Fibonacci2),
}

/// The prefix-free code that is shortest for `values`, and its total in bits. The parameter's own
/// cost is not counted.
///
/// It tries every code, every useful Rice shift, and Golomb divisors from a half to twice the
/// one that [`Golomb::for_data`] gives.
///
/// # Errors
/// [`InvalidInput`](crate::Error::InvalidInput) for a zero.
pub fn best_code<P: Polarity>(values: &[u64], polarity: P) -> Result<(AnyCode<P>, u64)> {
    let divisor = u128::from(Golomb::for_data(values, polarity)?.divisor());
    let max = values.iter().copied().max().unwrap_or(1);
    let mut codes = Vec::from([
        AnyCode::Unary(Unary(polarity)),
        AnyCode::Delta(Delta::default()),
        AnyCode::Epsilon(Epsilon::default()),
        AnyCode::Omega(Omega),
        AnyCode::Fibonacci1(Fibonacci1),
        AnyCode::MinimalBinary(MinimalBinary::new(max)?),
    ]);
    codes.extend(
        (1..=max.ilog2()).filter_map(|shift| Rice::new(shift, polarity).ok()).map(AnyCode::Rice),
    );
    let divisors = (8..=32).filter_map(|sixteenths| (divisor * sixteenths / 16).try_into().ok());
    codes.extend(
        divisors.filter_map(|divisor| Golomb::new(divisor, polarity).ok()).map(AnyCode::Golomb),
    );

    let gamma = AnyCode::Gamma(Gamma::default());
    let priced = codes.into_iter().filter_map(|code| Some((code, code.total_length(values).ok()?)));
    Ok(priced.fold(
        (gamma, gamma.total_length(values)?),
        |best, next| if next.1 < best.1 { next } else { best },
    ))
}
