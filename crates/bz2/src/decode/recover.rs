//! Saving the intact blocks of a damaged file.

use alloc::vec::Vec;

use super::parser::{Event, Parser};
use crate::format::{BLOCK_MARK, MARK_BITS};
use crate::{Error, Input, Salvage, Streams};

/// Failed blocks may be searched for marks until so many times the input has been read again. That keeps the time
/// linear, even if the input is nothing but marks.
const REREADINGS: u64 = 8;

/// Passes on each block whose checksum holds, and a fault for each stretch between them, in order.
///
/// After a fault it searches for the next block's mark, at any bit. One that occurs by chance fails its checksum.
///
/// ```
/// let mut coded = [bz2::compress(b"lost")?, bz2::compress(b"kept")?].concat();
/// coded[12] ^= 1;
/// let mut saved = Vec::new();
/// bz2::recover(&coded, |salvage| {
///     match salvage {
///         bz2::Salvage::Data(bytes) => saved.extend_from_slice(bytes),
///         bz2::Salvage::Fault(fault) => eprintln!("{fault}"),
///     }
///     Ok::<(), bz2::Error>(())
/// })?;
/// assert_eq!(saved, b"kept");
/// # Ok::<(), bz2::Error>(())
/// ```
///
/// # Errors
/// Those of `take`, and [`Error::OutOfMemory`].
pub fn recover<E: From<Error>>(
    input: &[u8],
    mut take: impl FnMut(Salvage<'_>) -> Result<(), E>,
) -> Result<(), E> {
    let mut parser = Parser::new(Streams::All);
    let mut piece = Vec::new();
    let mut reread_budget = REREADINGS * 8 * input.len() as u64;
    let mut is_lost = false;
    loop {
        let start = parser.position();
        let mut consumed = (start / 8) as usize;
        let fault = match parser.next(input, &mut consumed, Input::Last) {
            Ok(Event::Block(mut block)) => {
                let outcome = block.pour(&mut piece, |bytes| take(Salvage::Data(bytes)))?;
                parser.recycle(Some(block));
                outcome.err()
            }
            Ok(_) => match Streams::All.ending().check_rest(input, consumed) {
                Ok(()) => return Ok(()),
                Err(fault) => Some(fault),
            },
            Err(Error::Truncated { .. }) => Some(Error::truncated(input.len())),
            Err(fault) => Some(fault.shifted(consumed as u64)),
        };
        match fault {
            Some(error @ Error::OutOfMemory { .. }) => return Err(error.into()),
            Some(fault) if !is_lost => take(Salvage::Fault(fault))?,
            _ => {}
        }
        is_lost = fault.is_some();
        if is_lost {
            // Damage may have led the parser through blocks that are whole.
            reread_budget = reread_budget.saturating_sub(parser.position() - start);
            let from =
                (parser.last_mark() + 1).max(if reread_budget > 0 { 0 } else { parser.position() });
            let Some(mark) = find_mark(input, from) else { return Ok(()) };
            parser.jump_to_block(mark);
        }
    }
}

/// The first bit, from `from`, at which a block's mark starts.
fn find_mark(input: &[u8], from: u64) -> Option<u64> {
    let words =
        input.get((from / 8) as usize..)?.array_windows().map(|&bytes| u64::from_be_bytes(bytes));
    (from / 8..).zip(words).find_map(|(offset, word)| {
        let is_mark = |&shift: &u64| word << shift >> (u64::BITS - MARK_BITS) == BLOCK_MARK;
        (0..8).filter(is_mark).map(|shift| 8 * offset + shift).find(|&position| position >= from)
    })
}
