//! The method of `auto`.

use alloc::boxed::Box;

use auto::{Auto, Effort};

use super::{Built, Memory, Method, Role};
use crate::cutting::{Cut, Cutter, MIN_CUT, Planner};
use crate::primed_auto::PrimedAuto;
use crate::{Parameter, Stage};

pub(super) const METHODS: &[Method] = &[Method {
    id: 88,
    name: "auto",
    summary: "finds tables, logs, code, sound and images, and codes each in the way that suits it",
    explain: explainer!(auto::plan),
    role: Role::Planner(&Planner {
        within_extent: |stage, extent| Box::new(valid(stage).within_extent(extent)),
        extent_of: Auto::extent_of,
        cutter: |stage, block_size| Box::new(auto::Cutter::new(valid(stage), block_size)),
    }),
    parameters: &[Parameter::choice(
        "effort",
        &["normal", "faster", "fast", "best", "fastest", "very-fast"],
        0,
    )
    .help("how hard the encoder works")],
    block_size: crate::levels::SORTED_BLOCK,
    // That of the hungriest kind of data. Most needs half of it.
    memory: |stage| {
        let (encoding, decoding) = Auto::MEMORY_PER_BYTE;
        let memory = Memory::tables(3 << 20).and_per_byte(encoding, decoding);
        // Context mixing takes 52 bytes for each, of up to twice the block, until it has its 256 MiB.
        if effort(stage) == Ok(Effort::Best) {
            memory.and_growing_tables(112, 2560 << 10)
        } else {
            memory.and_growing_tables(16, 2 << 20)
        }
    },
    build: |stage| {
        Ok(Built::block(auto(stage)?).with_primer(|stage, dictionary| {
            Ok(Box::new(PrimedAuto::new(auto(stage)?, dictionary)?))
        }))
    },
}];

fn effort(stage: &Stage) -> codec::Result<Effort> {
    stage.choice(
        "effort",
        [
            Effort::Normal,
            Effort::Faster,
            Effort::Fast,
            Effort::Best,
            Effort::Fastest,
            Effort::VeryFast,
        ],
    )
}

pub(crate) fn auto(stage: &Stage) -> codec::Result<Auto> {
    effort(stage).map(|effort| Auto::new(effort).within_its_effort())
}

fn valid(stage: &Stage) -> Auto {
    auto(stage).expect("a stage has been validated")
}

static_assertions::const_assert!(auto::Cutter::MIN_CUT >= MIN_CUT);

impl Cutter for auto::Cutter {
    fn cut(&mut self, pending: &[u8]) -> codec::Result<Cut> {
        let auto::Cut { len, has_contents, codec } = Self::cut(self, pending)?;
        Ok(Cut { len, has_contents, codec: Some(Box::new(codec)) })
    }
}
