//! `trial write FOLDER` stores some data in four formats, and `trial read FOLDER` checks that each holds it.

use std::error::Error;
use std::fs::{self, File};
use std::io::{BufReader, Read, Write};
use std::path::Path;

use async_compression::tokio::{bufread::GzipDecoder, write::GzipEncoder};
use flate2::{Compression, read::GzDecoder, write::GzEncoder};
use tokio::io::{AsyncReadExt, AsyncWriteExt};

type Result<T = ()> = std::result::Result<T, Box<dyn Error>>;

/// The side of the data as a grey picture. That makes it longer than one of the encoder's chunks.
const SIDE: u32 = 1000;

fn data() -> Vec<u8> {
    let text = (0u64..)
        .flat_map(|number| format!("{number} squared is {}\n", number * number).into_bytes());
    text.take((SIDE * SIDE) as usize).collect()
}

async fn write(folder: &Path, data: &[u8]) -> Result {
    let mut zip = zip::ZipWriter::new(File::create(folder.join("data.zip"))?);
    let options = zip::write::SimpleFileOptions::default()
        .compression_method(zip::CompressionMethod::Deflated);
    zip.start_file("data", options)?;
    zip.write_all(data)?;
    zip.finish()?;

    let mut png = png::Encoder::new(File::create(folder.join("data.png"))?, SIDE, SIDE);
    png.set_compression(png::Compression::Balanced);
    png.write_header()?.write_image_data(data)?;

    let mut tar = tar::Builder::new(GzEncoder::new(
        File::create(folder.join("data.tgz"))?,
        Compression::fast(),
    ));
    let mut header = tar::Header::new_gnu();
    header.set_size(data.len() as u64);
    tar.append_data(&mut header, "data", data)?;
    tar.into_inner()?.finish()?;

    let mut gzip = GzipEncoder::new(Vec::new());
    let (messages, bulk) = data.split_at(data.len() / 10);
    for piece in messages.chunks(500).chain([bulk]) {
        gzip.write_all(piece).await?;
        gzip.flush().await?;
    }
    gzip.shutdown().await?;
    Ok(fs::write(folder.join("data.gz"), gzip.into_inner())?)
}

async fn read(folder: &Path) -> Result<[Vec<u8>; 4]> {
    let mut from_zip = Vec::new();
    zip::ZipArchive::new(File::open(folder.join("data.zip"))?)?
        .by_name("data")?
        .read_to_end(&mut from_zip)?;

    let mut from_png = vec![0; (SIDE * SIDE) as usize];
    png::Decoder::new(BufReader::new(File::open(folder.join("data.png"))?))
        .read_info()?
        .next_frame(&mut from_png)?;

    let mut from_tar = Vec::new();
    let mut tar = tar::Archive::new(GzDecoder::new(File::open(folder.join("data.tgz"))?));
    Read::read_to_end(&mut tar.entries()?.next().ok_or("the tar is empty")??, &mut from_tar)?;

    let mut from_gzip = Vec::new();
    GzipDecoder::new(&fs::read(folder.join("data.gz"))?[..]).read_to_end(&mut from_gzip).await?;
    Ok([from_zip, from_png, from_tar, from_gzip])
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result {
    let data = data();
    match &Vec::from_iter(std::env::args())[..] {
        [_, verb, folder] if verb == "write" => write(folder.as_ref(), &data).await,
        [_, verb, folder] if verb == "read" => {
            let is_right = read(folder.as_ref()).await?.map(|found| found == data);
            assert_eq!(is_right, [true; 4], "zip, png, tar and gzip");
            Ok(())
        }
        _ => Err("usage: trial write|read FOLDER".into()),
    }
}
