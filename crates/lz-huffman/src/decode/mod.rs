//! Decoding. A segment's arrays are decoded in bulk, its sequences are resolved from them a batch at a time, and one loop
//! then only copies.

mod kernel;
mod replay;
mod resolve;

use alloc::vec::Vec;

use byte_filters::planes::Planes;
use codec::matching::SLACK;
use codec::{memory, varint};

use crate::format::{PLANES, SEGMENT_LEN, SEQUENCES, STORED, TRAINED};
use crate::{Dictionary, Error, MAX_LEN, Output, Result, trained};
use replay::Target;
use resolve::Arrays;

#[derive(Clone, Debug, Default)]
pub(crate) struct Decoder {
    arrays: Arrays,
    /// A segment's planes, or a message.
    scratch: Vec<u8>,
}

impl Decoder {
    pub(crate) fn decode(
        &mut self,
        input: &[u8],
        dictionary: Option<&Dictionary>,
        output: &mut Output<'_>,
    ) -> Result<usize> {
        let codes = dictionary.and_then(Dictionary::trained).map(|(codes, _)| codes);
        let dictionary = dictionary.map_or(&[][..], Dictionary::bytes);
        let mut at = 0;
        let len = output.check_room(varint::read_at_most(input, &mut at, MAX_LEN)? as u64)?;
        let truncated = Error::truncated(input.len());
        let byte = |at: &mut usize| input.get(*at).copied().inspect(|_| *at += 1).ok_or(truncated);
        for start in (0..len).step_by(SEGMENT_LEN) {
            let segment_len = SEGMENT_LEN.min(len - start);
            match byte(&mut at)? {
                STORED => {
                    output.extend(input[at..].get(..segment_len).ok_or(truncated)?)?;
                    at += segment_len;
                }
                SEQUENCES => {
                    let window = output.window(segment_len + SLACK)?;
                    self.arrays.decode(
                        input,
                        &mut at,
                        Target { window, at: start, end: start + segment_len, dictionary },
                    )?;
                    output.set_len(start + segment_len);
                }
                PLANES => {
                    let planes = Planes::from_byte(byte(&mut at)?)
                        .ok_or(Error::corrupt(at, "the planes have an unknown layout"))?;
                    memory::lengthen(&mut self.scratch, 0, segment_len + SLACK)?;
                    self.arrays.decode(
                        input,
                        &mut at,
                        Target {
                            window: &mut self.scratch,
                            at: 0,
                            end: segment_len,
                            dictionary: &[],
                        },
                    )?;
                    planes.join(&self.scratch[..segment_len], output.claim(segment_len)?);
                }
                TRAINED if len <= trained::MAX_LEN => {
                    let codes = codes.ok_or(Error::corrupt(
                        at,
                        "the stream needs a dictionary that has codes",
                    ))?;
                    trained::read(codes, dictionary, input, &mut at, len, &mut self.scratch)?;
                    output.extend(&self.scratch[..len])?;
                }
                _ => {
                    return Err(Error::corrupt(
                        at,
                        "a segment is of an unknown kind, and may need a newer decoder",
                    ));
                }
            }
        }
        Ok(at)
    }
}
