//! Fails if a decoder knows a kind of region, a coder, a flag, a type or a filter that no pinned stream has.
//!
//! What a decoder knows is found by giving it forged streams. What a stream has is read as `docs/formats/` describes.

use std::collections::BTreeSet;

use anyhow::{Result, bail};
use codec::varint;
use frame::{Pipeline, methods};

use super::{AUTO_LEVELS, cases, folder};
use crate::project::{read, root};

const CODER_BITS: u8 = 0x0F;
const HAS_PLAN: u8 = 0x10;
const IS_DATABASE: u8 = 0x40;
const IS_NESTED: u8 = 0x80;

const COPY: u64 = 1;
const BINARY: u64 = 2;
const X86: u64 = 3;
const ARM64: u64 = 4;
const SAMPLES: u64 = 5;
const TABLE: u64 = 6;
const NUMBERS: u64 = 7;
const WRAPPERS: [u64; 9] = [8, 9, 10, 11, 12, 13, 14, JPEG, LINE_ENDS];
/// The wrappers that have a link, and then the model of the pictures in them.
const PACKING: [u64; 5] = [11, 12, 13, 14, JPEG];
const DRAWING: u64 = 15;
const JPEG: u64 = 16;
const PLANES: u64 = 17;
const DECIMALS: u64 = 18;
const LINES: u64 = 19;
const LINE_ENDS: u64 = 20;

/// Something that an `auto` stream can use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Feature {
    GeneralCoder(u8),
    Flag(u8),
    Region(u64),
    PoolCoder(u8),
}

/// The streams whose names start with `prefix` and end with `suffix`.
fn streams(prefix: &str, suffix: &str) -> Result<Vec<Vec<u8>>> {
    let folder = folder(&root().join("fixtures"));
    let chosen = cases()
        .into_iter()
        .filter(|case| case.name.starts_with(prefix) && case.name.ends_with(suffix));
    chosen.map(|case| read(&folder.join(case.file_name()))).collect()
}

/// Whether the decoder of `spec` gets further into `stream` than to call something in it unknown.
fn is_known(spec: &str, stream: &[u8]) -> Result<bool> {
    let outcome = spec.parse::<Pipeline>()?.codec().decompress(stream, 1 << 10);
    Ok(!outcome.is_err_and(|error| error.to_string().contains("unknown")))
}

fn known_features() -> Result<BTreeSet<Feature>> {
    const CM: u8 = 3;

    let coders = (0..=CODER_BITS).map(|coder| (Feature::GeneralCoder(coder), vec![coder]));
    let flags = (4..8).map(|bit| (Feature::Flag(1 << bit), vec![1 << bit]));
    // A block of one byte in one region.
    let regions =
        (0..128).map(|kind| (Feature::Region(kind.into()), vec![IS_NESTED, 1, 0, 1, kind, 1]));
    let mut features: Vec<_> = coders.chain(flags).chain(regions).collect();
    let empty_pool = "cm".parse::<Pipeline>()?.codec().compress(&[])?;
    for coder in 0..=u8::MAX {
        let start = [HAS_PLAN | CM, 1, 1, X86 as u8, 1, 1, coder, empty_pool.len() as u8];
        features.push((Feature::PoolCoder(coder), [&start[..], &empty_pool].concat()));
    }
    let mut known = BTreeSet::new();
    for (feature, stream) in features {
        if is_known("auto:effort=best", &stream)? {
            known.insert(feature);
        }
    }
    Ok(known)
}

fn features_of(stream: &[u8]) -> Result<BTreeSet<Feature>> {
    let flags = stream[0];
    let mut features = BTreeSet::from([Feature::GeneralCoder(flags & CODER_BITS)]);
    features.extend((4..8).map(|bit| 1 << bit).filter(|flag| flags & flag != 0).map(Feature::Flag));
    if flags & (HAS_PLAN | IS_NESTED) == 0 {
        return Ok(features);
    }
    let mut at = 1;
    let mut field = || varint::read(stream, &mut at);
    if flags & IS_DATABASE != 0 {
        let _database_len = field()?;
    }
    let _len = field()?;
    if flags & IS_NESTED != 0 {
        let _extent = field()?;
    }
    let mut has_layer = true;
    while core::mem::take(&mut has_layer) {
        for _ in 0..field()? {
            let kind = field()?;
            let _region_len = field()?;
            if [COPY, ARM64, TABLE, NUMBERS, DECIMALS, LINES].contains(&kind)
                || WRAPPERS.contains(&kind)
            {
                let _argument = field()?;
            }
            if PACKING.contains(&kind) {
                let _second_argument = field()?;
            }
            has_layer |= WRAPPERS.contains(&kind);
            features.insert(Feature::Region(kind));
        }
    }
    for pool in [&[BINARY, X86][..], &[ARM64]] {
        if pool.iter().any(|&kind| features.contains(&Feature::Region(kind))) {
            features.insert(Feature::PoolCoder(varint::read_sized(stream, &mut at)?[0]));
        }
    }
    Ok(features)
}

fn pinned_features(suffix: &str) -> Result<BTreeSet<Feature>> {
    let mut features = BTreeSet::new();
    for stream in streams("auto-", suffix)? {
        features.append(&mut features_of(&stream)?);
    }
    Ok(features)
}

#[test]
fn all_that_auto_can_decode_is_pinned() -> Result<()> {
    assert_eq!(pinned_features("")?, known_features()?);
    Ok(())
}

#[test]
fn each_level_pins_every_region_and_flag_that_it_writes() -> Result<()> {
    let known = known_features()?;
    for level in AUTO_LEVELS {
        let is_written = |feature: &&Feature| match feature {
            Feature::GeneralCoder(_) | Feature::PoolCoder(_) => false,
            Feature::Region(JPEG) => level >= 7,
            // Level 9 writes them just as level 8 does.
            Feature::Region(kind) if PACKING.contains(kind) => level == 8,
            Feature::Region(BINARY | DRAWING) => level == 8,
            // Every level that writes them does so in the same way.
            Feature::Region(PLANES | DECIMALS | LINES | LINE_ENDS) => level == 8,
            Feature::Region(SAMPLES) => level > 4,
            Feature::Region(_) | Feature::Flag(_) => true,
        };
        let pinned = pinned_features(&format!("-{level}"))?;
        let missing: Vec<_> = known.difference(&pinned).filter(is_written).collect();
        assert!(missing.is_empty(), "level {level} lacks {missing:?}");
    }
    Ok(())
}

#[test]
fn every_type_of_sample_is_pinned() -> Result<()> {
    const KINDS_OF_A_MODEL: usize = 64;

    let mut pinned = BTreeSet::new();
    for stream in streams("samples-", "")? {
        let mut at = 0;
        let _len = varint::read(&stream, &mut at)?;
        pinned.insert(varint::read(&stream, &mut at)? as usize % KINDS_OF_A_MODEL / 2);
    }
    let Some(samples) = methods().find(|method| method.name() == "samples") else {
        bail!("no such method")
    };
    let types = samples.parameters()[0].notable_values().filter(|name| name != "auto");
    assert_eq!(pinned, (0..types.count()).collect());
    Ok(())
}

#[test]
fn every_filter_of_lz_huffman_is_pinned() -> Result<()> {
    const PLANES: u8 = 2;
    const LEAD_BITS: u8 = 2;

    let mut pinned = BTreeSet::new();
    for stream in streams("lz-huffman-", "")? {
        let mut at = 0;
        let _len = varint::read(&stream, &mut at)?;
        assert_eq!(stream[at], PLANES);
        pinned.insert(stream[at + 1] >> LEAD_BITS);
    }
    let layouts = (0..=u8::MAX).filter(|&byte| filters::planes::Planes::from_byte(byte).is_some());
    assert_eq!(pinned, layouts.map(|byte| byte >> LEAD_BITS).collect());
    Ok(())
}
