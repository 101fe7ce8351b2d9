//! The layout of an image, as a wrapper knows it.

/// Rows of pixels, each row a whole number of bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Image {
    pub(crate) row_len: usize,
    pub(crate) rows: usize,
    pub(crate) channels: u8,
    /// The bits of one channel. If they are 16, the high byte comes first.
    pub(crate) bits: u8,
    /// Whether its values are indices into a palette.
    pub(crate) is_indexed: bool,
    pub(crate) is_interlaced: bool,
}

impl Image {
    /// Four channels of 16 bits.
    pub(crate) const MAX_PIXEL_LEN: usize = 8;
    /// A block may have to repeat two rows of the block before it.
    const MAX_ROW_LEN: u64 = crate::framing::MAX_LEAD as u64 / 2 - 1;

    /// From the data of a PNG file's first chunk.
    pub(crate) fn of_png_header(header: &[u8]) -> Option<Self> {
        const INDEXED: u8 = 3;
        /// The channels of each colour type: grey, none, RGB, indexed, grey and alpha, none, RGBA.
        const CHANNELS: [u8; 7] = [1, 0, 3, 1, 2, 0, 4];

        let (&width, header) = header.split_first_chunk()?;
        let (&height, header) = header.split_first_chunk()?;
        let &[bits, colour_type, _, _, interlacing] = header.first_chunk()?;
        let channels = *CHANNELS.get(usize::from(colour_type))?;
        let row_len =
            (u64::from(u32::from_be_bytes(width)) * u64::from(channels) * u64::from(bits))
                .div_ceil(8);
        let is_depth = matches!((bits, channels), (8 | 16, _) | (1 | 2 | 4, 1));
        (is_depth && (1..=Self::MAX_ROW_LEN).contains(&row_len)).then_some(Self {
            row_len: row_len as usize,
            rows: u32::from_be_bytes(height) as usize,
            channels,
            bits,
            is_indexed: colour_type == INDEXED,
            is_interlaced: interlacing != 0,
        })
    }

    /// The bytes of a pixel, or 1 if several share a byte.
    pub(crate) fn pixel_len(self) -> usize {
        (usize::from(self.channels) * usize::from(self.bits)).div_ceil(8)
    }

    /// Whether its values are levels, of which neighbours have similar ones.
    pub(crate) fn has_levels(self) -> bool {
        !self.is_indexed && self.bits >= 8
    }

    /// Whether so many of its `pixels` equal the one before them that it may not be a photograph.
    pub(crate) fn may_be_drawn(self, pixels: &[u8]) -> bool {
        /// About so many pixels are looked at. In a photograph, fewer than one in so many repeats.
        const PLACES: usize = 2048;
        const RARITY: usize = 4;

        let len = self.pixel_len();
        let pairs = pixels.chunks_exact(2 * len).step_by((pixels.len() / (2 * len) / PLACES) | 1);
        !self.has_levels()
            || pairs.clone().filter(|pair| pair[..len] == pair[len..]).count() * RARITY
                > pairs.count()
    }
}
