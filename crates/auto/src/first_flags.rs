//! Reading the two flags under which version 0.1.0 of this crate recorded a database and escapes. No encoder writes them now
//! that both are wrappers, but stored streams have them.

use byte_filters::escapes::Escapes;
use codec::varint;
use tables::sqlite::Sqlite;

use crate::decode::{Decoder, Stream};
use crate::framing::{self, Form};
use crate::{Codec, Error, MAX_LEN, Output, Result};

/// The general pool went through the filter of JSON escapes.
const ESCAPES: u8 = 0x20;
/// The block went through the SQLite filter, and all the rest describes its result.
const SQLITE: u8 = 0x40;

/// The form of a stream with these `flags`, if they are a combination that was ever written.
pub(crate) fn form(flags: u8) -> Option<Form> {
    [Form::Plain, Form::Flat].into_iter().find(|&form| form as u8 == flags & !(ESCAPES | SQLITE))
}

pub(crate) fn decode(
    mut decoder: Decoder,
    flags: u8,
    form: Form,
    input: &[u8],
    at: &mut usize,
    output: &mut Output<'_>,
) -> Result<()> {
    if flags & ESCAPES != 0 {
        decoder.read_pool = read_escaped_pool;
    }
    if flags & SQLITE == 0 {
        return decoder.block(form, input, at, output);
    }
    let len = output.check_room(varint::read_at_most(input, at, MAX_LEN)? as u64)?;
    decoder.max_len = MAX_LEN.saturating_mul(2);
    decoder.max_general_len = framing::max_general_len(len);
    let limit = if form == Form::Plain { decoder.max_general_len } else { len.saturating_mul(2) };
    let rows = match Output::collect(limit, |rows| decoder.block(form, input, at, rows)) {
        Err(Error::OutputLimit { .. }) => {
            Err(Error::corrupt(*at, "the rows outgrow their database"))
        }
        rows => rows,
    }?;
    if varint::read(&rows, &mut 0) != Ok(len as u64) {
        return Err(Error::corrupt(*at, "the rows are of another database"));
    }
    Stream { offset: 0, bytes: &rows }.decode(|rows| Sqlite::default().decode(rows, output))
}

fn read_escaped_pool(
    codec: &mut dyn Codec,
    input: &[u8],
    output: &mut Output<'_>,
) -> Result<usize> {
    let mut len = 0;
    let shorter = Output::collect(output.limit(), |output| {
        codec.decode_first(input, output).map(|found| len = found)
    })?;
    let start = output.len();
    Escapes::default().decode(&shorter, output)?;
    // Otherwise the stream would pass under a loose limit, and fail under its exact size.
    if shorter.len() > output.len() - start {
        return Err(Error::corrupt(0, "converting the escapes made the text longer"));
    }
    Ok(len)
}
