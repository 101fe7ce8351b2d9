//! The method of `samples`.

use samples::{ByteOrder, Effort, Layout, Sample, Samples};

use super::{Built, Memory, Method, Role};
use crate::{Parameter, Stage};

pub(super) const METHODS: &[Method] = &[Method {
    id: 84,
    name: "samples",
    summary: "predictive coding of sound, images and other arrays of numbers",
    explain: explainer!(samples::layout),
    role: Role::Compressor,
    parameters: &[
        Parameter::choice(
            "type",
            &[
                "auto", "u8", "i8", "u16", "i16", "u24", "i24", "u32", "i32", "f32", "f64", "u64",
                "i64",
            ],
            0,
        )
        .help("the type of a sample; auto finds the whole layout in each block"),
        Parameter::choice("order", &["little", "big"], 0).help("which end of a sample comes first"),
        Parameter::integer("channels", 1..=Layout::MAX_CHANNELS as u64, 1)
            .help("the samples in a frame"),
        Parameter::integer("row", Layout::MIN_ROW_LEN as u64..=Layout::MAX_ROW_LEN as u64, 0)
            .zero_is("none")
            .help("the frames in an image's row"),
        Parameter::choice("effort", &["normal", "fast"], 0)
            .help("fast decodes many times as fast, and suits no sound or image"),
    ],
    // Every frame of up to eight bytes divides it, so a given layout holds in every block.
    block_size: 840 << 13,
    memory: |_| Memory::tables(128 << 10).and_per_byte(2, 0).and_growing_tables(32, 512 << 10),
    build: |stage| {
        let effort = stage.choice("effort", [Effort::Normal, Effort::Fast])?;
        Ok(Built::block(
            layout(stage)?.map_or_else(Samples::default, Samples::new).with_effort(effort),
        ))
    },
}];

/// The layout that the options give, if they do.
pub(crate) fn layout(stage: &Stage) -> codec::Result<Option<Layout>> {
    let sample = stage
        .optional("type")?
        .and_then(|index| Sample::ALL.into_iter().chain([Sample::U64, Sample::I64]).nth(index));
    let order = stage.choice("order", ByteOrder::BOTH)?;
    let plain = Layout::new(sample.unwrap_or(Sample::U8), order);
    let layout = plain.with_channels(stage.get("channels")?)?;
    let layout = match stage.get("row")? {
        0 => layout,
        frames => layout.with_row_len(frames)?,
    };
    match sample {
        None if layout == plain && order == ByteOrder::Little => Ok(None),
        None => Err(codec::Error::invalid_option("type", "to be given with the rest of a layout")),
        Some(_) => Ok(Some(layout)),
    }
}
