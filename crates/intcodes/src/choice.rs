//! Choosing a code at run time.

use alloc::vec::Vec;

use bitio::{BitOrder, BitReader, BitWriter, Sink, Source};
use codec::varint;

use crate::code::Parts;
use crate::word::{Found, Word};
use crate::{
    Code, Delta, Epsilon, Error, Fibonacci1, Fibonacci2, Fixed, Gamma, Golomb, MinimalBinary,
    Omega, Polarity, Result, Rice, Unary,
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

impl<P: Polarity> AnyCode<P> {
    /// Names the code and its parameter, in at most 11 bytes, to be stored beside the data. The bit order is not among them.
    ///
    /// ```
    /// use intcodes::{AnyCode, Code, Msb, Zeros, best_code};
    ///
    /// let values = [19, 4, 33, 25, 12, 7];
    /// let (code, _) = best_code(&values, Zeros)?;
    /// let stored = [code.to_bytes(), code.encode::<Msb>(&values)?].concat();
    ///
    /// let (code, len) = AnyCode::<Zeros>::from_bytes(&stored)?;
    /// let mut restored = [0; 6];
    /// code.decode_into::<Msb>(&stored[len..], &mut restored)?;
    /// assert_eq!(restored, values);
    /// # Ok::<(), intcodes::Error>(())
    /// ```
    pub fn to_bytes(&self) -> Vec<u8> {
        let (number, parameter) = match self {
            Self::Unary(_) => (0, None),
            Self::Fixed(code) => (1, Some(code.count)),
            Self::MinimalBinary(code) => (2, Some(code.count)),
            Self::Gamma(_) => (3, None),
            Self::Delta(_) => (4, None),
            Self::Epsilon(_) => (5, None),
            Self::Omega(_) => (6, None),
            Self::Golomb(code) => (7, Some(code.divisor())),
            Self::Rice(code) => (8, Some(code.shift().into())),
            Self::Fibonacci1(_) => (9, None),
            Self::Fibonacci2(_) => (10, None),
        };
        let tag = number << 1 | u8::from(P::RUN_BIT);
        [tag].into_iter().chain(parameter.into_iter().flat_map(varint::bytes)).collect()
    }

    /// The code that `bytes` start with, and how many of them name it.
    ///
    /// # Errors
    /// [`Error::Truncated`], or [`Error::Corrupt`] for an unknown code, a bad parameter or the other polarity.
    pub fn from_bytes(bytes: &[u8]) -> Result<(Self, usize)> {
        let tag = *bytes.first().ok_or(Error::truncated(0))?;
        if tag & 1 != u8::from(P::RUN_BIT) {
            return Err(Error::corrupt(0, "the code has the other polarity"));
        }
        let mut len = 1;
        let mut parameter = || varint::read(bytes, &mut len);
        let code = match tag >> 1 {
            0 => Ok(Self::Unary(Unary::default())),
            1 => Fixed::new(parameter()?).map(Self::Fixed),
            2 => MinimalBinary::new(parameter()?).map(Self::MinimalBinary),
            3 => Ok(Self::Gamma(Gamma::default())),
            4 => Ok(Self::Delta(Delta::default())),
            5 => Ok(Self::Epsilon(Epsilon::default())),
            6 => Ok(Self::Omega(Omega)),
            7 => Golomb::new(parameter()?, P::default()).map(Self::Golomb),
            8 => {
                Rice::new(parameter()?.try_into().unwrap_or(u32::MAX), P::default()).map(Self::Rice)
            }
            9 => Ok(Self::Fibonacci1(Fibonacci1)),
            10 => Ok(Self::Fibonacci2(Fibonacci2)),
            _ => return Err(Error::corrupt(0, "no code has this number")),
        };
        Ok((code.map_err(|_| Error::corrupt(1, "the code's parameter is out of range"))?, len))
    }
}

/// The prefix-free code that is shortest for `values`, and its total in bits. The cost of [naming](AnyCode::to_bytes) it
/// is not counted.
///
/// It tries every code, every useful Rice shift, and Golomb divisors from a half to twice the
/// one that [`Golomb::for_data`] gives.
///
/// # Errors
/// [`InvalidInput`](Error::InvalidInput) for a zero.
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
