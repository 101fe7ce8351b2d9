//! One coder of `lz-tiny` as firmware would link it, for `.ci/footprint` to measure. `--cfg` names the format and the direction.
#![no_std]

use lz_tiny::{Input, Progress, Result};

#[cfg(heatshrink)]
use lz_tiny::Heatshrink as Format;
#[cfg(lzs)]
use lz_tiny::Lzs as Format;
#[cfg(lzss)]
use lz_tiny::Lzss as Format;

#[cfg(lzs)]
const FORMAT: Format = Format;
#[cfg(not(lzs))]
const FORMAT: Format = Format::DEFAULT;

#[cfg(decoder)]
type Coder = lz_tiny::Decoder<Format, [u8; FORMAT.decoder_len()]>;
#[cfg(encoder)]
type Coder = lz_tiny::Encoder<Format, [u8; FORMAT.encoder_len()]>;

/// The only variable, so that the size of `.bss` is that of the state.
#[unsafe(no_mangle)]
static mut STATE: [u8; size_of::<Coder>()] = [0; size_of::<Coder>()];

#[unsafe(no_mangle)]
fn process(coder: &mut Coder, input: &[u8], kind: Input, output: &mut [u8]) -> Result<Progress> {
    coder.process(input, kind, output)
}

#[panic_handler]
fn halt(_: &core::panic::PanicInfo) -> ! {
    loop {}
}
