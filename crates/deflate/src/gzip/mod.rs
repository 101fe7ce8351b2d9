//! The gzip format (RFC 1952): a row of *members*, each a header, DEFLATE, a CRC-32 and a length.

mod recover;

pub use crate::member::Header;
pub use recover::recover;

use crate::Streams;
use crate::settings::{self, Settings};
use crate::wrapper::Wrapper;

codec::one_liners!(Gzip);

/// The gzip format. It writes one member, and reads all that follow one another.
///
/// ```
/// use deflate::Codec;
/// use deflate::gzip::{Gzip, Header};
///
/// let mut header = Header::default();
/// header.name = Some(b"notes.txt".to_vec());
/// let file = Gzip::default().with_header(header.clone()).compress(b"a note")?;
/// assert_eq!(Header::read(&file)?, header);
/// assert_eq!(deflate::gzip::decompress(&file, 100)?, b"a note");
/// # Ok::<(), deflate::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Gzip(Settings);

settings::impl_codec!(
    Gzip,
    Wrapper::Gzip { header: Header::default().into(), members: Streams::All }
);

impl Gzip {
    /// Writes this header. By default it has no name and no time, so that equal data gives equal files.
    #[must_use]
    pub fn with_header(mut self, new: Header) -> Self {
        if let Wrapper::Gzip { header, .. } = &mut self.0.wrapper {
            *header = new.into();
        }
        self
    }

    /// Ends blocks at places that the data decides, about 40 KiB apart, as `gzip --rsyncable` does. A change to the data
    /// then changes only the coded bytes near it, which is what rsync needs.
    #[must_use]
    pub fn rsyncable(mut self) -> Self {
        self.0.is_rsyncable = true;
        self
    }

    /// Writes BGZF, the blocked gzip of BAM and tabix files, which any gzip decoder reads.
    ///
    /// Each member holds at most 65,280 bytes and states its own size, so that a reader can seek. A flush ends a member,
    /// and an empty member ends the file. The format fixes the header, so [`with_header`](Self::with_header) has no effect.
    #[must_use]
    pub fn bgzf(mut self) -> Self {
        self.0.is_bgzf = true;
        self
    }

    /// Sets whether decoding goes on into a member that follows the first.
    #[must_use]
    pub fn with_streams(mut self, streams: Streams) -> Self {
        if let Wrapper::Gzip { members, .. } = &mut self.0.wrapper {
            *members = streams;
        }
        self
    }
}
