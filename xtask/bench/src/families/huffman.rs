//! The methods beside huff0, and the general decoders beside each other.

use anyhow::{Result, ensure};
use huffman::decoders::{Decoder, FirstCode, Skeleton, Table, Tree};
use huffman::{BitReader, BitWriter, Code, Completeness, Msb, Order};
use zstd_sys as _;

use crate::{Bench, Contender, harness::speed};

unsafe extern "C" {
    fn HUF_compress4X_repeat(
        coded: *mut u8,
        room: usize,
        plain: *const u8,
        len: usize,
        max_symbol: u32,
        table_log: u32,
        scratch: *mut u64,
        scratch_len: usize,
        table: *mut usize,
        repeat: *mut i32,
        flags: i32,
    ) -> usize;
    fn HUF_decompress4X_hufOnly_wksp(
        table: *mut u32,
        plain: *mut u8,
        len: usize,
        coded: *const u8,
        coded_len: usize,
        scratch: *mut u64,
        scratch_len: usize,
        flags: i32,
    ) -> usize;
}

/// huff0 in blocks of 32 KiB behind two-byte sizes, with its BMI2 and assembly paths on.
fn huff0() -> Contender {
    const BLOCK: usize = 32 << 10;
    let flags = i32::from(codec::cpu::Avx2::detect().is_some());
    let encode = move |plain: &[u8], coded: &mut Vec<u8>| {
        let mut scratch = [0; 2048];
        let mut table = [0; 258];
        let mut at = 0;
        for block in plain.chunks(BLOCK) {
            let (head, room) = coded[at..].split_at_mut(2);
            // SAFETY: every buffer is passed with its true size, and the table has 257 entries or more.
            let mut size = unsafe {
                HUF_compress4X_repeat(
                    room.as_mut_ptr(),
                    room.len(),
                    block.as_ptr(),
                    block.len(),
                    255,
                    11,
                    scratch.as_mut_ptr(),
                    size_of_val(&scratch),
                    table.as_mut_ptr(),
                    &mut 0,
                    flags,
                )
            };
            ensure!(size <= block.len(), "huff0 failed");
            if size == 0 {
                size = block.len();
                room[..size].copy_from_slice(block);
            }
            head.copy_from_slice(&(size as u16).to_le_bytes());
            at += 2 + size;
        }
        Ok(at)
    };
    let decode = move |mut coded: &[u8], plain: &mut Vec<u8>| {
        let mut scratch = [0; 2048];
        let mut table = [0; 4097];
        for block in plain.chunks_mut(BLOCK) {
            let payload;
            (payload, coded) = coded[2..].split_at(u16::from_le_bytes([coded[0], coded[1]]).into());
            table[0] = 12 * 0x0100_0001;
            match payload.len() {
                1 => block.fill(payload[0]),
                size if size == block.len() => block.copy_from_slice(payload),
                size => {
                    // SAFETY: every buffer is passed with its true size, and the table's header gives its own.
                    unsafe {
                        HUF_decompress4X_hufOnly_wksp(
                            table.as_mut_ptr(),
                            block.as_mut_ptr(),
                            block.len(),
                            payload.as_ptr(),
                            size,
                            scratch.as_mut_ptr(),
                            size_of_val(&scratch),
                            flags,
                        )
                    };
                }
            }
        }
        Ok(plain.len())
    };
    Contender::new("huff0", encode, decode)
}

fn row(bench: &Bench, name: &str, decoder: impl Decoder, coded: &[u8], text: &[u8]) -> Vec<String> {
    let [time] = bench.race([&mut || {
        let mut reader = BitReader::<Msb, _>::new(coded);
        assert!(text.iter().all(|&byte| decoder.read(&mut reader) == Ok(byte.into())));
    }]);
    vec![name.into(), decoder.memory().to_string(), speed(text.len(), time)]
}

pub fn run(bench: &mut Bench) -> Result<()> {
    let contenders = vec![
        huff0(),
        Contender::method("huffman")?,
        Contender::method("range")?,
        Contender::method("rans")?,
        Contender::method("tunstall")?.versus("huffman"),
    ];
    bench.compare("Whole files of both corpora", bench.both, contenders)?;
    bench.compare(
        "Dynamic codes",
        bench.files,
        vec![Contender::method("fgk")?, Contender::method("vitter")?],
    )?;

    let file = &bench.files[0];
    let mut counts = [0; 256];
    let text = &file.data[..file.data.len().min(1 << 20)];
    text.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
    let code = Code::new(
        &huffman::lengths::huffman(&counts),
        Order::ShortestFirst,
        Completeness::Required,
    )?;
    let mut writer = BitWriter::<Msb, _>::new(Vec::new());
    text.iter().try_for_each(|&byte| code.write(&mut writer, byte.into()))?;
    let coded = writer.finish()?;
    let rows = [
        row(bench, "tree", Tree::new(&code), &coded, text),
        row(bench, "firstcode", FirstCode::new(&code), &coded, text),
        row(bench, "skeleton", Skeleton::new(&code)?, &coded, text),
        row(bench, "reduced skeleton", Skeleton::reduced(&code)?, &coded, text),
        row(bench, "table", Table::new(&code), &coded, text),
    ];
    bench.table(
        &format!("The general decoders, on the first MiB of {}", file.name),
        &["", "Bytes of tables", "MB/s"],
        &rows,
    );
    Ok(())
}
