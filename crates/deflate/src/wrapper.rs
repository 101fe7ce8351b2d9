//! What surrounds a DEFLATE stream.

use codec::memory::Shared;

use crate::Streams;
use crate::member::Header;

#[derive(Clone, Debug)]
pub(crate) enum Wrapper {
    None,
    Zlib,
    Gzip { header: Shared<Header>, members: Streams },
}
